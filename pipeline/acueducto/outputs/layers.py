"""The design as map layers: the one source of the GeoPackage, the plans and the report's maps."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from acueducto.core.frames import Frame
from acueducto.core.units import LITRES_PER_M3
from acueducto.demand.allocation.model import Allocation
from acueducto.design.distribution.households import house_pressures
from acueducto.design.distribution.model import Distribution
from acueducto.design.mains.model import MainDesign, Mains
from acueducto.design.plant.model import PlantDesign
from acueducto.design.tanks import TankDesign, Tanks
from acueducto.design.taps.model import TapService
from acueducto.hydraulics.epanet.steady import Solution
from acueducto.ingest.crs import is_placed, parse_crs
from acueducto.ingest.survey.model import Survey
from acueducto.materials.fittings import Fitting
from acueducto.materials.names import diameter_name
from acueducto.outputs.network_layers import line_layer, network_layers
from acueducto.outputs.plant_shapes import footprints
from acueducto.outputs.schema import BLOCK_SIDES, LAYERS
from acueducto.system.scheme import Scheme
from acueducto.terrain.contours import Contours
from acueducto.terrain.sites import Site, Sites

Bounds: TypeAlias = tuple[float, float, float, float]  # west, south, east, north

_LEAST_MARGIN_M = 15.0


@dataclass(frozen=True)
class MapLayers:
    """Only the layers that have features. Each is a table with its geometry in `wkb`."""

    crs: str | None = None
    tables: dict[str, Frame] = field(default_factory=dict)

    def layer(self, name: str) -> gpd.GeoDataFrame:
        table = self.tables[name]
        crs = parse_crs(self.crs) if self.crs and is_placed(self.crs) else None
        geometry = shapely.from_wkb(np.where(table["wkb"].notna(), table["wkb"], np.array(None)))
        return gpd.GeoDataFrame(table.drop(columns="wkb"), geometry=geometry, crs=crs)

    def every(self) -> dict[str, gpd.GeoDataFrame]:
        return {name: self.layer(name) for name in self.tables}

    @property
    def schematic(self) -> bool:
        """Whether any position was drawn for reading rather than surveyed."""
        return any(t["schematic"].any() for t in self.tables.values() if "schematic" in t)


def map_layers(
    crs: str | None,
    survey: Survey,
    contours: Contours,
    sites: Sites,
    scheme: Scheme,
    tanks: Tanks,
    mains: Mains,
    distribution: Distribution,
    allocation: Allocation,
    network_fittings: tuple[Fitting, ...],
    plants: tuple[PlantDesign, ...],
) -> MapLayers:
    points = survey.points.rename(columns={"z": "elevation_m"})
    fittings = [*(f for main in mains.by_id.values() for f in main.fittings), *network_fittings]
    areas = allocation.service_areas.rename(columns={"node": "id"})
    facilities = [_facility(site, scheme.kind_of(site.id), tanks) for site in sites.by_id.values()]
    facilities += (
        _facility(_site_of(p), "plant", tanks) for p in plants if p.id not in sites.by_id
    )
    tables = {
        **_network(distribution),
        "survey_points": point_table("survey_points", points),
        "facilities": point_table("facilities", facilities),
        "treatment_units": _units(plants),
        "mains": _mains(list(mains.by_id.values())),
        "fittings": point_table("fittings", list(map(_fitting, fittings))),
        "households": point_table("households", _households(distribution, network_fittings)),
        "service_areas": LAYERS["service_areas"].table(areas, shapely.from_wkb(areas["wkb"])),
        "contours": LAYERS["contours"].table(
            contours.lines, shapely.from_wkb(contours.lines["wkb"])
        ),
    }
    return MapLayers(crs, {name: table for name, table in tables.items() if len(table)})


def design_extent(layers: Mapping[str, gpd.GeoDataFrame]) -> Bounds | None:
    """What a map should show: the works and those whom they serve, or else the sound survey.

    A blunder or an unserved house far away does not widen it. None if nothing has a place.
    """

    def shapes(name: str, query: str | None = None) -> list[Any]:
        if name not in layers:
            return []
        layer = layers[name].query(query) if query else layers[name]
        return list(layer.geometry.dropna())

    lines = shapes("pipes") + shapes("mains")
    around = shapes("households", "served") if lines else shapes("survey_points", "not suspect")
    shown = lines + around + shapes("facilities") or shapes("contours") or shapes("households")
    if not shown:
        return None
    west, south, east, north = map(float, shapely.total_bounds(shown))
    margin_m = max(0.06 * max(east - west, north - south), _LEAST_MARGIN_M)
    return west - margin_m, south - margin_m, east + margin_m, north + margin_m


def point_table(layer: str, rows: pd.DataFrame | list[dict[str, Any]]) -> pd.DataFrame:
    """A layer from rows with `x` and `y`. Its geometry is null where the place is not known."""
    places = pd.DataFrame(rows, columns=["x", "y"]).to_numpy(float)
    points = shapely.points(places)
    points[np.isnan(places).any(axis=1)] = None
    return LAYERS[layer].table(rows, points)


def _diameters(main: MainDesign) -> str:
    """Every size that is laid, in order: one alone would mislead a builder."""
    laid = [s.pipe for s in main.stretches if not s.column] or [main.principal.pipe]
    return ", ".join(dict.fromkeys(diameter_name(p.size, p.nominal_mm, p.inner_mm) for p in laid))


def _network(design: Distribution) -> dict[str, pd.DataFrame]:
    network = design.network
    nodes, pipes = network_layers(network, design.peak, design.static, None).values()
    nodes["served"] = nodes["id"].isin(design.served)
    nodes = _with_taps(
        nodes.assign(x=nodes.geometry.x, y=nodes.geometry.y),
        design.taps,
        bool(design.houses.by_node),
    )
    flow_m3s = (design.together or design.peak or Solution(False)).flow_m3s
    pipes["design_flow_lps"] = pipes["id"].map(flow_m3s).astype(float) * LITRES_PER_M3
    names = [diameter_name(p.size, p.nominal_mm, p.inner_mm or 0.0) for p in network.pipes]
    pipes["diameter"] = pd.Series(names, dtype="str")  # the reducers, which come last, have none
    return {
        name: LAYERS[name].table(layer.assign(schematic=network.schematic), list(layer["geometry"]))
        for name, layer in (("nodes", nodes), ("pipes", pipes))
    }


def _with_taps(places: pd.DataFrame, taps: TapService, theirs: bool) -> pd.DataFrame:
    """Lots may share a name, so a tap is known by its place too."""
    rows = {(t["id"], t["x"], t["y"]): t for t in taps.taps.to_dict("records") if theirs}
    found = [rows.get(key, {}) for key in zip(places["id"], places["x"], places["y"], strict=True)]
    figures = pd.DataFrame(found, places.index, ["orifice_mm", "chance_percent", "mean_lps"])
    names = {"chance_percent": "tap_chance_percent", "mean_lps": "tap_flow_lps"}
    return places.join(figures.astype(float).rename(columns=names))


def _households(design: Distribution, fittings: Sequence[Fitting]) -> pd.DataFrame:
    """Pressure is at each house's own ground level, and unknown off the known ground."""
    lots = design.ground.houses
    known = lots.assign(ground_m=lots["ground_m"].where(lots["known"]))
    valved = {(f.on, f.x, f.y) for f in fittings if f.kind == "reducing_valve"}
    known["reducing_valve"] = [
        lot in valved for lot in zip(lots["lot"], lots["x"], lots["y"], strict=True)
    ]
    houses = house_pressures(known, design).rename(columns={"lot": "id", "ground_m": "elevation_m"})
    return _with_taps(houses, design.taps, not design.houses.by_node)


def _site_of(plant: PlantDesign) -> Site:
    at = plant.place
    return Site(plant.id, at.x, at.y, at.ground_m, at.schematic, not plant.existing)


def _units(plants: Sequence[PlantDesign]) -> pd.DataFrame:
    rows, shapes = [], []
    for plant in plants:
        for number, (unit, shape) in enumerate(footprints(plant), 1):
            named = {"id": f"{plant.id}-{number}", "plant": plant.id, "process": unit.process}
            sides = {"count": unit.count, "length_m": unit.length_m, "width_m": unit.width_m}
            sizes = {"area_m2": unit.area_m2, "depth_m": unit.depth_m, "rate_mh": unit.rate_mh}
            flags = {"existing": plant.existing, "schematic": plant.place.schematic}
            rows.append({**named, **sides, **sizes, "headloss_m": unit.head_m, **flags})
            shapes.append(shape)
    return LAYERS["treatment_units"].table(rows, shapes)


def _facility(site: Site, kind: str | None, tanks: Tanks) -> dict[str, Any]:
    tank = tanks.by_id.get(site.id) or TankDesign(site.id)
    return {
        "id": site.id,
        "kind": kind or "tank",  # the layout may have proposed one
        "x": site.x,
        "y": site.y,
        "elevation_m": site.elevation_m,
        "floor_m": tank.floor_m,
        "overflow_m": tank.overflow_m,
        "tower_height_m": tank.tower_height_m,
        "volume_m3": tank.volume_m3,
        "proposed": site.proposed,
        "schematic": site.schematic,
    }


def _fitting(fitting: Fitting) -> dict[str, Any]:
    return {
        "id": fitting.id,
        "kind": fitting.kind,
        "x": fitting.x,
        "y": fitting.y,
        "on_id": fitting.on,
        "size": fitting.size,
        "count": fitting.count,
        "elevation_m": fitting.elevation_m,
        "chainage_m": fitting.chainage_m,
        "thrust_kn": fitting.thrust_kn,
        "bearing_m2": fitting.bearing_m2,
        "setting_m": fitting.setting_m,
        "level_m": fitting.level_m,
        "inlet_pressure_m": fitting.inlet_pressure_m,
        "inlet_static_m": fitting.inlet_static_m,
        **dict(zip(BLOCK_SIDES, fitting.block_m or (None,) * 3, strict=True)),
        "opens_m": fitting.opens_m,
        "volume_l": fitting.volume_l,
        "air_l": fitting.air_l,
        "closure_s": fitting.closure_s,
    }


def _mains(mains: Sequence[MainDesign]) -> pd.DataFrame:
    rows = [
        {
            "id": main.id,
            "kind": main.kind,
            "from_id": main.from_id,
            "to_id": main.to_id,
            "pipe": main.principal.pipe.label,
            "diameter": _diameters(main),
            "length_m": main.length_m,
            "inner_mm": main.principal.pipe.inner_mm,
            "flow_lps": main.flow_m3s * LITRES_PER_M3,
            "velocity_ms": main.principal.velocity_ms,
            "headloss_m": main.headloss_m,
            "total_head_m": main.total_head_m,
            "max_pressure_m": main.max_pressure_m,
            "works": main.works,
            "schematic": main.schematic,
            "buried_m": main.buried_m,
            "surge_max_m": max((max(run.max_pressure_m) for run in main.envelopes), default=None),
            "surge_min_m": min((min(run.min_pressure_m) for run in main.envelopes), default=None),
        }
        for main in mains
    ]
    lines = line_layer({}, [main.vertices for main in mains], None).geometry
    return LAYERS["mains"].table(rows, lines)
