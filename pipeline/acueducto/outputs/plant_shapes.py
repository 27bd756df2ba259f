"""A plant in plan and in section, in metres: the one drawing of the layers, plans and report."""

from collections.abc import Iterator
from dataclasses import dataclass

import shapely
from shapely import affinity

from acueducto.design.plant.model import PlantDesign, Unit

WALL_M, _WALKWAY_M, _FREEBOARD_M = 0.2, 1.5, 0.3
_BESIDE_MAIN_M = 2.0
_TRAYS = 4
_VESSEL_OVER_BED = 1.5  # room for the bed to swell while it is washed
COLOURS = {
    "water": "#bfe0f5",
    "sand": "#e8d39a",
    "gravel": "#b5b0a6",
    "adsorbent": "#b5651d",
    "catalytic": "#4f6b52",
    "coke": "#55585c",
}


@dataclass(frozen=True)
class UnitShapes:
    """x runs with the flow from the plant's inlet."""

    unit: Unit
    cells: tuple[shapely.Polygon, ...]  # in plan, inside their walls; y is across
    shell: shapely.Polygon  # in section; y is the level
    fills: tuple[tuple[str, shapely.Polygon], ...]  # in section, by key of `COLOURS`
    inlet_m: float | None  # of its water; None under pressure

    @property
    def middle_m(self) -> float:
        return float(self.shell.centroid.x)


def shapes_of(plant: PlantDesign) -> Iterator[UnitShapes]:
    """Levels are from the outlet, or the ground, where the plant's own are not known."""
    place, x = plant.place, 0.0
    datum_m = (place.ground_m if place.outlet_m is None else place.outlet_m) or 0.0
    level_m = datum_m + plant.head_m
    for unit in plant.units:
        east, pitch = x + unit.length_m, unit.width_m + (0.6 if unit.round else WALL_M)
        cells = tuple(
            shapely.Point((x + east) / 2, y + unit.width_m / 2).buffer(unit.width_m / 2, 8)
            if unit.round
            else shapely.box(x, y, east, y + unit.width_m)
            for y in (index * pitch for index in range(unit.count))
        )
        bands = list(_bands(unit, level_m, datum_m))
        top_m = max(top for _, _, top in bands) + _FREEBOARD_M * (unit.process != "arsenic_removal")
        yield UnitShapes(
            unit,
            cells,
            shapely.box(x, min(bottom for _, bottom, _ in bands), east, top_m),
            tuple((key, shapely.box(x, bottom, east, top)) for key, bottom, top in bands),
            None if unit.process == "arsenic_removal" else level_m,
        )
        x, level_m = east + _WALKWAY_M, level_m - unit.head_m


def _bands(unit: Unit, level_m: float, datum_m: float) -> Iterator[tuple[str, float, float]]:
    """What fills it, from the top down, each with its bottom and its top."""
    if unit.process == "aeration":
        tops = (level_m - tray * unit.head_m / _TRAYS for tray in range(_TRAYS))
        yield from (("coke", top - unit.depth_m / _TRAYS, top) for top in tops)
        return
    water_m = unit.water_m if unit.layers else unit.depth_m
    if unit.process == "arsenic_removal":
        water_m = (_VESSEL_OVER_BED - 1) * unit.depth_m
        level_m = datum_m + _VESSEL_OVER_BED * unit.depth_m
    for key, depth_m in (("water", water_m), *((a.material, a.depth_m) for a in unit.layers)):
        if depth_m:
            yield key, level_m - depth_m, level_m
        level_m -= depth_m


def footprints(plant: PlantDesign) -> Iterator[tuple[Unit, shapely.MultiPolygon | None]]:
    """On the map: in a row beside the main, ending at the plant's place."""
    drawn, place = list(shapes_of(plant)), plant.place
    for one in drawn:
        if place.x is None or place.y is None:
            yield one.unit, None
            continue
        cells = shapely.MultiPolygon(one.cells)
        moved = affinity.translate(
            cells, place.x - drawn[-1].shell.bounds[2], place.y + _BESIDE_MAIN_M
        )
        yield one.unit, affinity.rotate(moved, place.heading, (place.x, place.y), use_radians=True)
