"""The design as map layers: the one source of the GeoPackage, the plans and the report's maps."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from acueducto.core.frames import Frame
from acueducto.core.units import LITRES_PER_M3
from acueducto.demand.allocation.model import Allocation
from acueducto.design.distribution.model import Distribution
from acueducto.design.layout.households import house_heads_m
from acueducto.design.mains.model import MainDesign, Mains
from acueducto.design.tanks import Tanks
from acueducto.ingest.crs import is_placed, parse_crs
from acueducto.ingest.survey.model import Survey
from acueducto.materials.fittings import Fitting
from acueducto.materials.names import diameter_name
from acueducto.outputs.network_layers import line_layer, network_layers
from acueducto.terrain.contours import Contours
from acueducto.terrain.sites import Sites
from acueducto.terrain.surface import Terrain

Bounds: TypeAlias = tuple[float, float, float, float]  # west, south, east, north

_LEAST_MARGIN_M = 15.0
_FACILITY = {
    "id": "str",
    "kind": "str",
    "elevation_m": "float64",
    "floor_m": "float64",
    "overflow_m": "float64",
    "tower_height_m": "float64",
    "volume_m3": "float64",
    "proposed": "bool",
    "schematic": "bool",
}
_MAIN = {
    "id": "str",
    "kind": "str",
    "from_id": "str",
    "to_id": "str",
    "pipe": "str",
    "diameter": "str",
    "length_m": "float64",
    "inner_mm": "float64",
    "flow_lps": "float64",
    "velocity_ms": "float64",
    "headloss_m": "float64",
    "total_head_m": "float64",
    "max_pressure_m": "float64",
    "works": "bool",
    "schematic": "bool",
}
_FITTING = {
    "id": "str",
    "kind": "str",
    "on_id": "str",
    "size": "str",
    "count": "int64",
    "elevation_m": "float64",
    "chainage_m": "float64",
    "thrust_kn": "float64",
    "bearing_m2": "float64",
}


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
    terrain: Terrain,
    contours: Contours,
    sites: Sites,
    source_kinds: Mapping[str, str],
    tanks: Tanks,
    mains: Mains,
    distribution: Distribution,
    allocation: Allocation,
    network_fittings: tuple[Fitting, ...],
) -> MapLayers:
    points = survey.points.rename(columns={"z": "elevation_m"})
    fittings = [*(f for main in mains.by_id.values() for f in main.fittings), *network_fittings]
    tables = {
        **_network(distribution),
        "survey_points": at_points(
            points[["id", "x", "y", "elevation_m", "description", "suspect"]]
        ),
        "facilities": at_points(_facilities(sites, source_kinds, tanks)),
        "mains": _mains(list(mains.by_id.values())),
        "fittings": at_points(_table((vars(f) | {"on_id": f.on} for f in fittings), _FITTING)),
        "households": at_points(_households(allocation.households, distribution, terrain)),
        "service_areas": allocation.service_areas.rename(columns={"node": "id"}),
        "contours": contours.lines,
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


def at_points(table: pd.DataFrame) -> pd.DataFrame:
    """`x` and `y` turned into `wkb`, which is null where the place is not known."""
    points = shapely.points(table[["x", "y"]].to_numpy(float))
    points[table[["x", "y"]].isna().any(axis=1).to_numpy()] = None
    return table.drop(columns=["x", "y"]).assign(wkb=shapely.to_wkb(points))


def _diameters(main: MainDesign) -> str:
    """Every size that is laid, in order: one alone would mislead a builder."""
    laid = [s.pipe for s in main.stretches if not s.column] or [main.principal.pipe]
    return ", ".join(dict.fromkeys(diameter_name(p.size, p.nominal_mm, p.inner_mm) for p in laid))


def _network(design: Distribution) -> dict[str, pd.DataFrame]:
    network = design.network
    nodes, pipes = network_layers(network, design.peak, design.static, None).values()
    nodes["served"] = nodes["id"].isin(design.served)
    names = [diameter_name(p.size, p.nominal_mm, p.inner_mm or 0.0) for p in network.pipes]
    pipes["diameter"] = pd.Series(names, dtype="str")  # the reducers, which come last, have none
    return {
        "nodes": _as_table(nodes.assign(schematic=network.schematic)),
        "pipes": _as_table(pipes.assign(schematic=network.schematic)),
    }


def _households(lots: pd.DataFrame, design: Distribution, terrain: Terrain) -> pd.DataFrame:
    """Pressure is at each house's own ground level, and unknown off the known ground."""
    table = lots.drop(columns="along").rename(columns={"lot": "id"}).assign(pressure_m=np.nan)
    if design.peak and len(lots) and not terrain.empty:
        ground = terrain.heights(lots["x"], lots["y"])
        head_m = house_heads_m(lots, design.network.pipes, design.peak.head_m)
        table["pressure_m"] = (head_m - ground.z).where(ground.inside)
    return table


def _facilities(sites: Sites, source_kinds: Mapping[str, str], tanks: Tanks) -> pd.DataFrame:
    rows = (
        (vars(tanks.by_id[name]) if name in tanks.by_id else {})
        | vars(site)
        | {"kind": source_kinds.get(name, "tank")}
        for name, site in sites.by_id.items()
    )
    return _table(rows, _FACILITY)


def _mains(mains: Sequence[MainDesign]) -> pd.DataFrame:
    rows = (
        vars(main)
        | main.summary()
        | {"flow_lps": main.flow_m3s * LITRES_PER_M3, "diameter": _diameters(main)}
        for main in mains
    )
    lines = line_layer({}, [main.vertices for main in mains], None).geometry
    return _table(rows, _MAIN).drop(columns=["x", "y"]).assign(wkb=shapely.to_wkb(lines.to_numpy()))


def _table(rows: Iterable[Mapping[str, Any]], types: dict[str, str]) -> pd.DataFrame:
    """A column keeps its type even when it is all null."""
    located = types | {"x": "float64", "y": "float64"}
    return pd.DataFrame(list(rows), columns=list(located)).astype(located)


def _as_table(layer: gpd.GeoDataFrame) -> pd.DataFrame:
    table = pd.DataFrame(layer.drop(columns="geometry"))
    return table.assign(wkb=shapely.to_wkb(layer.geometry.to_numpy()))
