"""Closing loops on the tree, each inside one pressure zone and within the norm's perimeters."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import pairwise

import networkx as nx
import numpy as np
import shapely
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from acueducto.demand.allocation.geometry import pipe_lines
from acueducto.design.layout.land import STEP_M, Land
from acueducto.design.layout.limits import LEAST_FRICTION_M, ZoneLimits
from acueducto.design.layout.plan import Plan
from acueducto.design.layout.routes import RouteGraph, neighbours, way_back
from acueducto.hydraulics.network import Network

# The most new pipe that a loop is worth, as a share of its perimeter.
WORTH = 0.15
WORTH_AT_DEAD_END = 0.3
# Where the norm sets no shortest perimeter.
SMALLEST_BLOCK_M = 100.0
SMALLEST_FIELD_LOOP_M = 500.0


@dataclass(frozen=True)
class _Gap:
    places: list[int]  # from one place of the tree to another
    length_m: float


def close_loops(
    plan: Plan, routes: RouteGraph, stated: Network, land: Land, limits: ZoneLimits
) -> int:
    """Closes the gaps that are short for the loop that they make; gives the count of loops.

    A loop may run through the `stated` pipes, which join the roots.
    """
    graph = nx.Graph()
    graph.add_weighted_edges_from((a, b, plan.length_m(a, b)) for a, b in plan.parent.items())
    on_streets = bool(routes.on_street.any())
    paths = _street_gaps(plan, routes) if on_streets else _field_gaps(plan, graph, land)
    joins = _stated_joins(plan, stated)
    graph.add_edges_from(joins.edges(data=True))
    gaps = _usable(plan, _not_beside(plan, paths, stated), joins, limits)
    shortest_m = limits.perimeter_min_m or (
        SMALLEST_BLOCK_M if on_streets else SMALLEST_FIELD_LOOP_M
    )
    longest_m = limits.perimeter_max_m or math.inf
    shortest_m = min(shortest_m, longest_m / 2) if limits.perimeter_min_m is None else shortest_m
    closed, dear = 0, []
    while gaps:
        too_long, before = [], closed
        for gap in gaps:
            ends = (gap.places[0], gap.places[-1])
            dead_end = any(graph.degree[end] == 1 for end in ends)
            if any(place in graph for place in gap.places[1:-1]) or not (on_streets or dead_end):
                continue
            perimeter_m = gap.length_m + nx.bidirectional_dijkstra(graph, *ends)[0]
            worth = WORTH_AT_DEAD_END if dead_end and on_streets else WORTH
            if perimeter_m > longest_m:
                too_long.append(gap)  # a loop closed later may shorten it
            elif perimeter_m >= shortest_m and gap.length_m > worth * perimeter_m:
                dear.append((gap.length_m / perimeter_m, gap))
            elif perimeter_m >= shortest_m:
                closed += _close(plan, graph, gap)
        gaps = too_long if closed > before else []
    if dear and not closed:
        closed = _close(plan, graph, min(dear, key=lambda pair: pair[0])[1])
    return closed


def _close(plan: Plan, graph: nx.Graph, gap: _Gap) -> int:
    plan.closures += pairwise(gap.places)
    graph.add_weighted_edges_from((a, b, plan.length_m(a, b)) for a, b in pairwise(gap.places))
    return 1


def _stated_joins(plan: Plan, stated: Network) -> nx.Graph:
    place, joins = {root.id: at for at, root in plan.roots.items()}, nx.Graph()
    joins.add_weighted_edges_from(
        (place[pipe.from_node], place[pipe.to_node], pipe.length_m)
        for pipe in stated.pipes
        if pipe.from_node in place and pipe.to_node in place
    )
    return joins


def _not_beside(plan: Plan, paths: list[list[int]], stated: Network) -> list[list[int]]:
    """Without the gaps along a street that has a stated pipe already."""
    if not stated.pipes or not paths:
        return paths
    lines = [shapely.LineString([plan.xy[place] for place in path]) for path in paths]
    middles = shapely.line_interpolate_point(lines, 0.5, normalized=True)
    index = shapely.STRtree(pipe_lines(stated, stated.pipes))
    beside = set(index.query(middles, "dwithin", STEP_M / 2)[0].tolist())
    return [path for at, path in enumerate(paths) if at not in beside]


def _usable(
    plan: Plan, paths: Collection[list[int]], joins: nx.Graph, limits: ZoneLimits
) -> list[_Gap]:
    """The gaps whose ends share a zone, and whose ground that zone can serve; shortest first."""
    first: dict[int, int] = {}
    for roots in nx.connected_components(joins):
        first |= dict.fromkeys(roots, min(roots))
    zone = {place: first.get(start, start) for place, start in plan.zones().items()}
    transit, gaps = plan.transit(limits.pressure_min_m), []
    top_m: dict[int, float] = {}
    for place, start in zone.items():
        if place not in transit:
            top_m[start] = max(top_m.get(start, -math.inf), plan.z[place])
    for path in paths:
        start, ground = zone[path[0]], [plan.z[place] for place in path]
        if start != zone[path[-1]] or {path[0], path[-1]} & (transit | plan.breaks.keys()):
            continue
        spare_m = plan.head_m(start) - limits.pressure_min_m - LEAST_FRICTION_M
        highest_m = max(ground[0], ground[-1], min(top_m[start] + 1, spare_m))
        if max(ground) <= highest_m and plan.static_m(start) - min(ground) <= limits.pressure_max_m:
            gaps.append(_Gap(path, sum(map(plan.length_m, path, path[1:]))))
    # Gaps of one step are alike, and are taken street by street so that loops come out regular.
    return sorted(gaps, key=lambda gap: (round(gap.length_m / STEP_M), gap.places))


def _street_gaps(plan: Plan, routes: RouteGraph) -> list[list[int]]:
    """The shortest ways along streets without a pipe, from the tree back to the tree."""
    count, ends = plan.street_places, routes.ends[routes.on_street]
    laid = [place for place in range(count) if plan.has(place)]
    if not laid:
        return []
    graph = sparse.csr_array((routes.length_m[routes.on_street], ends.T), shape=(count, count))
    _, towards, owner = dijkstra(
        graph, directed=False, indices=laid, min_only=True, return_predecessors=True
    )

    steps = towards.tolist()
    return [
        [*reversed(way_back(a, steps)), *way_back(b, steps)]
        for a, b in ends[owner[ends[:, 0]] != owner[ends[:, 1]]].tolist()
        if not _in_tree(plan, a, b)
    ]


def _in_tree(plan: Plan, a: int, b: int) -> bool:
    """Whether a street's link has a pipe already, with or without a break on it."""

    def above(place: int) -> int | None:
        found = plan.parent.get(place)
        while found is not None and found >= plan.street_places:
            found = plan.parent.get(found)
        return found

    return above(a) == b or above(b) == a


def _field_gaps(plan: Plan, graph: nx.Graph, land: Land) -> list[list[int]]:
    """Straight lines from each dead end to the pipes around it, crossing none."""
    places = np.array(sorted(graph))
    xy = np.array(plan.xy)
    pairs = [
        (a, b)
        for a, b in places[neighbours(xy[places])].tolist()
        if 1 in (graph.degree[a], graph.degree[b]) and not graph.has_edge(a, b)
    ]
    if not pairs:
        return []
    laid = shapely.STRtree(shapely.linestrings(xy[np.array(graph.edges)]))
    crossing = set(laid.query(shapely.linestrings(xy[np.array(pairs)]), "crosses")[0].tolist())
    crossing |= set(np.flatnonzero(land.crosses_barred(*xy[np.array(pairs).T])).tolist())
    first = len(plan.z)
    paths = [_stepped(plan, pair) for i, pair in enumerate(pairs) if i not in crossing]
    plan.read_ground(first, land.terrain)
    return paths


def _stepped(plan: Plan, ends: Sequence[int]) -> list[int]:
    start, end = plan.xy[ends[0]], plan.xy[ends[1]]
    between = np.linspace(start, end, math.ceil(math.dist(start, end) / STEP_M) + 1)[1:-1]
    return [ends[0], *(plan.add((x, y), math.nan) for x, y in between.tolist()), ends[1]]
