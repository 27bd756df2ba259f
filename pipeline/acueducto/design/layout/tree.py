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
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
from scipy.sparse.csgraph import dijkstra

from acueducto.design.layout.land import Going
from acueducto.design.layout.limits import ZoneLimits
from acueducto.design.layout.plan import Plan
from acueducto.design.layout.routes import RouteGraph, way_back

TURN_M = 30.0  # a right angle on a street: it keeps mains straight and branches parallel
SHORT_GAP_M = 45.0


@dataclass(frozen=True)
class Habit:
    """How a tree grows."""

    directness: float = 0.25  # 0 gives the shortest tree, 1 the shortest way to every house
    climb_m: float = 0.0  # in pipe, each metre back up from a zone that lies lower


@dataclass(frozen=True, order=True)
class _Reached:
    root: int
    back_m: float  # the distance to it
    lowest_m: float  # of the terminals on the way
    climbed_m: float  # from there, beyond what one zone spans
    heading: complex = field(default=0j, compare=False)


@dataclass(frozen=True)
class _Way:
    """The shortest route between two neighbouring terminals, through the link `near`-`far`."""

    to: int
    near: int
    far: int
    weight: float
    length_m: float


def grow_tree(
    plan: Plan, routes: RouteGraph, terminals: Mapping[int, float], habit: Habit, limits: ZoneLimits
) -> None:
    """Joins each terminal, given with its highest house, to a root that can serve it."""
    ways, towards = _ways(routes, sorted({*terminals, *plan.roots}))
    state = {root: _Reached(root, 0.0, math.inf, 0.0) for root in plan.roots}
    waiting: list[tuple[float, int, int, int, _Reached]] = []
    span_m = (limits.pressure_max_m - limits.supply_m) / 2

    def offer(start: int) -> None:
        here = state[start]
        root = plan.roots[here.root]
        for number, way in enumerate(ways[start]):
            if way.to in state or terminals[way.to] + limits.pressure_min_m > root.ceiling_m:
                continue
            course = complex(*plan.xy[way.to]) - complex(*plan.xy[start])
            turn = abs(cmath.phase(course / here.heading)) if here.heading else 0.0
            turn_m = TURN_M * (1 - math.cos(turn)) if way.to < plan.street_places else 0.0
            lowest_m, climbed_m = min(here.lowest_m, plan.z[way.to]), 0.0
            if lowest_m < limits.lowest_m(root.static_m):
                climbed_m = max(plan.z[way.to] - lowest_m - span_m, 0.0)
            key = way.weight + habit.climb_m * max(climbed_m - here.climbed_m, 0.0)
            key += habit.directness * (here.back_m + turn_m)
            back_m = here.back_m + way.length_m + turn_m
            reached = _Reached(here.root, back_m, lowest_m, climbed_m, course)
            heapq.heappush(waiting, (key, way.to, start, number, reached))

    for place in plan.roots:
        offer(place)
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
    graph = routes.matrix(routes.weight)
    weight, towards, owner = dijkstra(
        graph, directed=False, indices=terminals, min_only=True, return_predecessors=True
    )
    step_m = np.hypot(
        np.hypot(*(routes.xy - routes.xy[towards.clip(0)]).T), routes.z - routes.z[towards.clip(0)]
    )
    steps, length_m = towards.tolist(), [0.0] * len(towards)
    for place in np.argsort(weight, kind="stable").tolist():
        if steps[place] >= 0:
            length_m[place] = length_m[steps[place]] + float(step_m[place])
    ways, owners = defaultdict(list), owner.tolist()
    for link in np.flatnonzero(np.diff(owner[routes.ends], axis=1)).tolist():
        a, b = routes.ends[link].tolist()
        whole = (
            float(weight[a] + routes.weight[link] + weight[b]),
            length_m[a] + float(routes.length_m[link]) + length_m[b],
        )
        ways[owners[a]].append(_Way(owners[b], a, b, *whole))
        ways[owners[b]].append(_Way(owners[a], b, a, *whole))
    return ways, steps


def join_stubs(
    plan: Plan, stretches: Sequence[Sequence[int]], going: Going, limits: ZoneLimits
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
        levels_m = [plan.z[place] for place in stretch]
        one_zone = (
            min(levels_m) >= limits.lowest_m(plan.static_m(root))
            or np.ptp(levels_m) < limits.friction_m
        )
        branched = any(set(below[place]) - set(stretch) for place in stretch[1:-1])
        xy = np.array([plan.xy[place] for place in gap])
        blocked = going.along(xy[:-1], xy[1:]).excess_m.max() > 0
        if zone[stretch[-1]] == root and one_zone and not (branched or blocked):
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
