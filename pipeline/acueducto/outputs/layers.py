"""The design as map layers: the one source of the GeoPackage, the plans and the report's maps."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import geopandas as gpd
import pandas as pd
import shapely

from acueducto.core.frames import Frame
from acueducto.core.units import LITRES_PER_M3
from acueducto.demand.allocation.model import Allocation
from acueducto.design.distribution.model import Distribution
from acueducto.design.mains.model import MainDesign, Mains
from acueducto.design.tanks import Tanks
from acueducto.ingest.crs import is_placed, parse_crs
from acueducto.ingest.survey.model import Survey
from acueducto.materials.fittings import Fitting
from acueducto.outputs.network_layers import line_layer, network_layers
from acueducto.terrain.contours import Contours
from acueducto.terrain.sites import Sites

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
        geometry = shapely.from_wkb(table["wkb"].to_numpy(object, na_value=None))
        return gpd.GeoDataFrame(table.drop(columns="wkb"), geometry=geometry, crs=crs)


def map_layers(
    crs: str | None,
    survey: Survey,
    contours: Contours,
    sites: Sites,
    source_kinds: Mapping[str, str],
    tanks: Tanks,
    mains: Mains,
    distribution: Distribution,
    allocation: Allocation,
    network_fittings: tuple[Fitting, ...],
) -> MapLayers:
    network = network_layers(distribution.network, distribution.peak, distribution.static, None)
    schematic = distribution.network.schematic
    points = survey.points.rename(columns={"z": "elevation_m"})
    fittings = [*(f for main in mains.by_id.values() for f in main.fittings), *network_fittings]
    tables = {
        **{name: _as_table(layer).assign(schematic=schematic) for name, layer in network.items()},
        "survey_points": at_points(
            points[["id", "x", "y", "elevation_m", "description", "suspect"]]
        ),
        "facilities": at_points(_facilities(sites, source_kinds, tanks)),
        "mains": _mains(list(mains.by_id.values())),
        "fittings": at_points(_table((vars(f) | {"on_id": f.on} for f in fittings), _FITTING)),
        "households": at_points(
            allocation.households.drop(columns="along").rename(columns={"lot": "id"})
        ),
        "service_areas": allocation.service_areas.rename(columns={"node": "id"}),
        "contours": contours.lines,
    }
    return MapLayers(crs, {name: table for name, table in tables.items() if len(table)})


def at_points(table: pd.DataFrame) -> pd.DataFrame:
    """`x` and `y` turned into `wkb`, which is null where the place is not known."""
    points = shapely.points(table[["x", "y"]].to_numpy(float))
    points[table[["x", "y"]].isna().any(axis=1).to_numpy()] = None
    return table.drop(columns=["x", "y"]).assign(wkb=shapely.to_wkb(points))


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
        vars(main) | main.summary() | {"flow_lps": main.flow_m3s * LITRES_PER_M3} for main in mains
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
