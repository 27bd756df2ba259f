"""Allocation on the map: households to their nearest pipes, and the area that each node serves."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray

from acueducto.core.arrays import Ints
from acueducto.demand.allocation.model import AREA_TYPES, HOUSEHOLD_TYPES, empty_frame
from acueducto.hydraulics.network import Network, Pipe


def pipe_lines(network: Network, pipes: Sequence[Pipe]) -> NDArray[Any]:
    at = {node.id: (node.x, node.y) for node in network.nodes}
    lines = [shapely.LineString([at[p.from_node], *p.vertices, at[p.to_node]]) for p in pipes]
    return np.array(lines, dtype=object)


def connect_households(
    lots: pd.DataFrame,
    network: Network,
    transit: Collection[str],
    unserved: Collection[int],
    zones: Sequence[tuple[Collection[str], Sequence[int]]] = (),
) -> pd.DataFrame:
    """Each located lot with its nearest pipe, within its zone if one of the `zones` lists it.

    Those and `unserved` give lots by their positions in the census.
    """
    lots = lots.reset_index(drop=True)
    lots = lots[lots["x"].notna() & lots["y"].notna()]
    pipes = [p for p in network.pipes if not (p.from_node in transit and p.to_node in transit)]
    if lots.empty or not pipes:
        return empty_frame(HOUSEHOLD_TYPES)
    lines, points = pipe_lines(network, pipes), shapely.points(lots[["x", "y"]].to_numpy(float))
    nearest = _nearest(lines, points)
    for nodes, positions in zones:
        own = np.flatnonzero([pipe.from_node in nodes for pipe in pipes])
        if len(own):
            theirs = lots.index.isin(list(positions))
            nearest[theirs] = own[_nearest(lines[own], points[theirs])]
    along = shapely.line_locate_point(lines[nearest], points, normalized=True)
    served = ~lots.index.isin(list(unserved))
    households = lots.assign(
        pipe=pd.Series(np.array([p.id for p in pipes])[nearest], lots.index).where(served),
        along=np.where(served, np.nan_to_num(along, nan=0.5), np.nan),
        distance_m=np.where(served, shapely.distance(lines[nearest], points), np.nan),
        served=served,
    )
    return households[list(HOUSEHOLD_TYPES)].astype(HOUSEHOLD_TYPES).reset_index(drop=True)


def _nearest(lines: NDArray[Any], points: NDArray[Any]) -> Ints:
    """Of lines equally near, the first listed, so that the index's order never shows."""
    point, line = shapely.STRtree(lines).query_nearest(points)
    return np.array(pd.Series(line).groupby(point).min(), np.intp)


def household_weights(
    households: pd.DataFrame,
    pipes: Sequence[Pipe],
    share_by_use: Mapping[str, float],
    transit: Collection[str],
) -> dict[str, float]:
    """Each household's share, split between its pipe's ends as a load on a beam is.

    A use's demand goes by people. An empty lot counts as its use's mean, since growth fills it.
    """
    served = households[households["served"]]
    people = served["people"].where(served["people"] > 0)
    people = people.fillna(people.groupby(served["use"]).transform("mean")).fillna(1.0)
    share = served["use"].map(share_by_use).astype(float).fillna(0.0)
    share *= people / people.groupby(served["use"]).transform("sum")
    if not share.sum():
        share = people
    start = served["pipe"].map({pipe.id: pipe.from_node for pipe in pipes})
    end = served["pipe"].map({pipe.id: pipe.to_node for pipe in pipes})
    along = served["along"].mask(start.isin(transit), 1.0).mask(end.isin(transit), 0.0)
    weights = pd.concat([share * (1 - along), share * along]).groupby(
        pd.concat([start, end]).to_numpy()
    )
    return {str(node): float(weight) for node, weight in weights.sum().items() if weight}


def service_areas(network: Network, transit: Collection[str], reach_m: float) -> pd.DataFrame:
    """The ground nearest to each node, within `reach_m` of a pipe or inside a loop."""
    # Of nodes that stand on one spot, the last takes the area: it is the one downstream.
    nodes = {(node.x, node.y): node.id for node in network.nodes if node.id not in transit}
    if not nodes:
        return empty_frame(AREA_TYPES)
    pipes = [p for p in network.pipes if not (p.from_node in transit or p.to_node in transit)]
    points = shapely.multipoints(list(nodes))
    shapes = np.r_[pipe_lines(network, pipes), shapely.get_parts(points)]
    near = shapely.get_parts(shapely.union_all(shapely.buffer(shapes, reach_m, quad_segs=4)))
    region = shapely.union_all(shapely.polygons(shapely.get_exterior_ring(near)))
    cells = np.array([region])
    if len(nodes) > 1:
        cells = shapely.get_parts(shapely.voronoi_polygons(points, extend_to=region, ordered=True))
        shapely.prepare(region)
        edge = ~shapely.contains(region, cells)
        cells[edge] = shapely.intersection(shapely.make_valid(cells[edge]), region)
    areas = {"node": list(nodes.values()), "area_m2": shapely.area(cells)}
    return pd.DataFrame({**areas, "wkb": shapely.to_wkb(cells)}).astype(AREA_TYPES)
