"""A cheap tree through the places that must be reached.

Those places are joined by their shortest routes (Mehlhorn), and the tree grows over these as Prim's
does, except that a share of the distance back to the tank counts too (Prim-Dijkstra). The shortest
tree of all winds, and so needs larger pipes and a higher tank than one a little longer.
"""

import cmath
import heapq
import math
from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from acueducto.design.layout.limits import ZoneLimits
from acueducto.design.layout.plan import Plan
from acueducto.design.layout.routes import ABOVE_HEAD_M, RouteGraph, way_back

DIRECTNESS = 0.25  # 0 gives the shortest tree, 1 the shortest way to every house
# In metres of pipe.
TURN_M = 30.0  # a right angle on a street: it keeps mains straight and branches parallel
BREAK_M = 400.0  # a box or a valve
CLIMB_BACK_M = 1500.0  # going up into a zone after leaving it
SHORT_GAP_M = 45.0


@dataclass(frozen=True)
class _Way:
    """The shortest route between two neighbouring terminals, through the link `near`-`far`."""

    to: int
    near: int
    far: int
    weight: float
    length_m: float
    top_m: float


def grow_tree(
    plan: Plan,
    routes: RouteGraph,
    terminals: Mapping[int, float],
    heads_m: Mapping[int, float],
    limits: ZoneLimits,
) -> None:
    """Joins each terminal, given with its highest house, to a root that can serve it.

    `heads_m` has, by root, the head that its pressure zones are counted down from.
    """
    ways, towards = _ways(routes, sorted({*terminals, *plan.roots}))
    # By terminal: its root, the distance back to it, the breaks on the way, and its heading.
    state = {root: (root, 0.0, 0, 0j) for root in plan.roots}
    waiting: list[tuple[float, int, int, int, tuple[int, float, int, complex]]] = []

    def offer(start: int) -> None:
        root, back_m, zone, heading = state[start]
        ceiling_m = plan.roots[root].ceiling_m
        for number, way in enumerate(ways[start]):
            if way.to in state or way.top_m > ceiling_m + ABOVE_HEAD_M:
                continue
            if terminals[way.to] + limits.pressure_min_m > ceiling_m:
                continue
            course = complex(*plan.xy[way.to]) - complex(*plan.xy[start])
            turn = abs(cmath.phase(course / heading)) if heading else 0.0
            turn_m = TURN_M * (1 - math.cos(turn)) if way.to < plan.street_places else 0.0
            band = limits.band(heads_m[root], plan.z[way.to])
            zoning_m = BREAK_M * (band > zone) + CLIMB_BACK_M * (band < zone)
            key = way.weight + zoning_m + DIRECTNESS * (back_m + turn_m)
            reached = (root, back_m + way.length_m + turn_m, max(band, zone), course)
            heapq.heappush(waiting, (key, way.to, start, number, reached))

    for root in plan.roots:
        offer(root)
    while waiting:
        _, end, start, number, reached = heapq.heappop(waiting)
        if end not in state:
            state[end], way = reached, ways[start][number]
            path = [*reversed(way_back(way.near, towards)), *way_back(way.far, towards)]
            for above, place in pairwise(path):
                plan.parent.setdefault(place, above)
            offer(end)


def _ways(routes: RouteGraph, terminals: Sequence[int]) -> tuple[dict[int, list[_Way]], list[int]]:
    """The ways out of each terminal, and for each place the next one towards its terminal."""
    count = len(routes.xy)
    graph = sparse.csr_array((routes.weight, routes.ends.T), shape=(count, count))
    weight, towards, owner = (
        found.tolist()
        for found in dijkstra(
            graph, directed=False, indices=terminals, min_only=True, return_predecessors=True
        )
    )
    figures = zip(
        *(a.tolist() for a in (routes.weight, routes.length_m, routes.top_m)), strict=True
    )
    links = dict(zip(map(tuple, routes.ends.tolist()), figures, strict=True))
    length_m, top_m = [0.0] * count, [-math.inf] * count
    for place in np.argsort(weight, kind="stable").tolist():
        if (last := towards[place]) >= 0:
            _, step_m, step_top_m = links[min(place, last), max(place, last)]
            length_m[place], top_m[place] = length_m[last] + step_m, max(top_m[last], step_top_m)
    ways = defaultdict(list)
    for (a, b), (step, step_m, step_top_m) in links.items():
        if owner[a] != owner[b]:
            whole = (
                weight[a] + step + weight[b],
                length_m[a] + step_m + length_m[b],
                max(top_m[a], step_top_m, top_m[b]),
            )
            ways[owner[a]].append(_Way(owner[b], a, b, *whole))
            ways[owner[b]].append(_Way(owner[a], b, a, *whole))
    return ways, towards


def join_stubs(
    plan: Plan, stretches: Sequence[Sequence[int]], heads_m: Mapping[int, float], limits: ZoneLimits
) -> None:
    """Where two branches nearly meet in mid-block, the longer takes the whole block."""
    below, zone = plan.children(), plan.zones()
    for drawn in stretches:
        stretch = max(drawn, drawn[::-1], key=lambda way: _stub(plan, way))
        first, last = _stub(plan, stretch), _stub(plan, stretch[::-1])
        gap = stretch[first : len(stretch) - last]
        if not last or len(gap) < 2 or sum(map(plan.length_m, gap, gap[1:])) > SHORT_GAP_M:
            continue
        root = zone[stretch[0]]
        bands = {limits.band(heads_m[root], plan.z[place]) for place in stretch}
        branched = any(set(below[place]) - set(stretch) for place in stretch[1:-1])
        high = max(plan.z[place] for place in gap) > plan.roots[root].ceiling_m
        if zone[stretch[-1]] == root and len(bands) == 1 and not (branched or high):
            plan.parent.update((place, above) for above, place in pairwise(stretch[first:-1]))


def _stub(plan: Plan, stretch: Sequence[int]) -> int:
    """How many places of a stretch are fed from its first."""
    fed = (plan.parent.get(place) == above for above, place in pairwise(stretch))
    return next((count for count, is_fed in enumerate(fed) if not is_fed), len(stretch) - 1)


def prune(plan: Plan, choices: Collection[Sequence[int]]) -> None:
    """Trims each dead end for as long as its houses have another place to connect to."""
    houses_at = defaultdict(list)
    for house, places in enumerate(choices):
        for place in places:
            houses_at[place].append(house)
    left = [sum(map(plan.has, places)) for places in choices]
    branches = Counter(plan.parent.values())
    ends = sorted(place for place in plan.parent if not branches[place])
    while ends:
        end = ends.pop()
        if end in plan.parent and all(left[house] > 1 for house in houses_at[end]):
            above = plan.parent.pop(end)
            for house in houses_at[end]:
                left[house] -= 1
            branches[above] -= 1
            if not branches[above]:
                ends.append(above)
