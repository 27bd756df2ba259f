"""The `nodes` and `pipes` layers of design.gpkg. A figure that is not known is null."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from acueducto.core.units import LITRES_PER_M3
from acueducto.hydraulics.epanet.steady import Solution
from acueducto.hydraulics.network import Network

Point: TypeAlias = tuple[float, float]

_TEXT = ("id", "kind", "from_node", "to_node", "catalog", "size", "material", "status")
_HAIR = 1e-6  # a line of no length is invalid, so a valve's is drawn this long


def network_layers(
    network: Network, peak: Solution | None, static: Solution | None, crs: Any
) -> dict[str, gpd.GeoDataFrame]:
    """Reducers are among the pipes, under their own `kind`, so that flows balance at every node."""
    peak, static = peak or Solution(False), static or Solution(False)
    nodes, pipes, reducers = network.nodes, network.pipes, network.reducers
    node_ids = [node.id for node in nodes]
    link_ids = [pipe.id for pipe in pipes] + [reducer.id for reducer in reducers]
    place = {node.id: (node.x, node.y) for node in nodes}

    def of_pipes(name: str, reducers_have: object = None) -> list[Any]:
        return [getattr(pipe, name) for pipe in pipes] + [reducers_have] * len(reducers)

    node_columns = {
        "id": node_ids,
        "kind": [node.kind for node in nodes],
        "elevation_m": [node.elevation_m for node in nodes],
        "demand_lps": _looked_up(peak.demand_m3s, node_ids) * LITRES_PER_M3,
        "head_m": _looked_up(peak.head_m, node_ids),
        "pressure_m": _looked_up(peak.pressure_m, node_ids),
        "static_pressure_m": _looked_up(static.pressure_m, node_ids),
    }
    link_columns = {
        "id": link_ids,
        "kind": ["pipe"] * len(pipes) + [reducer.kind for reducer in reducers],
        "from_node": [p.from_node for p in pipes] + [r.from_node for r in reducers],
        "to_node": [p.to_node for p in pipes] + [r.to_node for r in reducers],
        "length_m": of_pipes("length_m", 0.0),
        "inner_mm": of_pipes("inner_mm"),
        "flow_lps": _looked_up(peak.flow_m3s, link_ids) * LITRES_PER_M3,
        "velocity_ms": _looked_up(peak.velocity_ms, link_ids),
        "headloss_m": _looked_up(peak.headloss_m, link_ids),
        **{name: of_pipes(name) for name in ("catalog", "size", "material", "nominal_mm")},
        "existing": of_pipes("existing", False),
    }
    courses = [(place[p.from_node], *p.vertices, place[p.to_node]) for p in pipes]
    courses += [(place[r.from_node], place[r.to_node]) for r in reducers]
    return {
        "nodes": point_layer(node_columns, list(place.values()), crs),
        "pipes": line_layer(link_columns, courses, crs),
    }


def point_layer(columns: Mapping[str, Any], points: Sequence[Point], crs: Any) -> gpd.GeoDataFrame:
    geometry = shapely.points(np.array(points, np.float64).reshape(-1, 2))
    return gpd.GeoDataFrame(_typed(columns), geometry=geometry, crs=crs)


def line_layer(
    columns: Mapping[str, Any], courses: Sequence[Sequence[Point]], crs: Any
) -> gpd.GeoDataFrame:
    drawn = [c if len(set(c)) > 1 else (c[0], (c[0][0] + _HAIR, c[0][1])) for c in courses]
    points = np.array([point for course in drawn for point in course], np.float64).reshape(-1, 2)
    owner = np.repeat(np.arange(len(drawn)), [len(course) for course in drawn])
    geometry = shapely.linestrings(points, indices=owner) if drawn else []
    return gpd.GeoDataFrame(_typed(columns), geometry=geometry, crs=crs)


def _looked_up(values: Mapping[str, float], ids: list[str]) -> Any:
    return np.array([values.get(name, np.nan) for name in ids], np.float64)


def _typed(columns: Mapping[str, Any]) -> pd.DataFrame:
    """A column keeps its type even when it is empty or all null."""
    kinds = dict.fromkeys(_TEXT, "str") | {"existing": "bool"}
    typed = {name: pd.Series(v, dtype=kinds.get(name, "float64")) for name, v in columns.items()}
    return pd.DataFrame(typed)
