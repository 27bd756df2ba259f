"""From a plan's many places to few nodes, and the pipes between them.

A node stands at each junction, dead end and corner, at each summit and sag, where the pressure is
worst, and often enough along a run to honour the norm's spacing.
"""

import cmath
import math
from bisect import bisect_left
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, count, pairwise

import networkx as nx
import numpy as np
import shapely

from acueducto.design.layout.frontage import SIMPLIFIED_M
from acueducto.design.layout.land import STEP_M
from acueducto.design.layout.limits import ZoneLimits
from acueducto.design.layout.plan import Plan
from acueducto.design.layout.stated import SHORTEST_PIPE_M
from acueducto.hydraulics.network import BOX_WATER_M, Network, Node, Pipe, Reducer
from acueducto.ingest.network.model import XY
from acueducto.system.profile import turning_points

BEYOND_ENDS_M = 0.3  # a slighter summit or sag counts if it passes both of its pipe's ends by this
CORNER = math.radians(60)


@dataclass(frozen=True)
class Assembled:
    network: Network  # the roots' nodes are not in it
    transit: tuple[str, ...]
    unheld: tuple[str, ...]
    express: tuple[str, ...]
    names: dict[int, str]  # of the places that became nodes


def assemble(plan: Plan, limits: ZoneLimits, model: Pipe, taken: Collection[str]) -> Assembled:
    """Every pipe is a copy of `model`. No name in `taken` is used."""
    order = {place: rank for rank, place in enumerate(plan.downstream())}
    graph = nx.Graph()
    graph.add_nodes_from(order)
    graph.add_edges_from((a, b) for b, a in plan.parent.items() if b not in plan.breaks)
    graph.add_edges_from(plan.closures)
    transit = plan.transit(limits.pressure_min_m)
    fixed = {*plan.roots, *plan.breaks, *(plan.parent[b] for b in plan.breaks)}
    fixed |= {
        place
        for place in graph
        if graph.degree[place] != 2
        or (place not in transit and any(other in transit for other in graph[place]))
        or (place < plan.street_places and _turn(plan, place, *graph[place]) > CORNER)
    }
    runs = [part for run in _runs(graph, fixed) for part in _divided(plan, run, limits.spacing_m)]
    ends = {place for run in runs for place in (run[0], run[-1])} | (fixed - plan.roots.keys())
    places = sorted(ends - plan.roots.keys(), key=lambda place: (order.get(place, math.inf), place))
    names = dict(zip(places, _names("N", taken), strict=False))
    names |= {place: root.id for place, root in plan.roots.items()}
    nodes = [Node(names[p], round(plan.z[p], 3), *_rounded(plan.xy[p])) for p in places]
    pipes = [
        _pipe(plan, run, replace(model, id=name, from_node=names[run[0]], to_node=names[run[-1]]))
        for run, name in zip(runs, _names("T", taken), strict=False)
    ]
    reducers = [
        Reducer(
            name,
            plan.breaks[outlet].kind,
            names[plan.parent[outlet]],
            names[outlet],
            _outlet_pressure_m(plan, outlet),
        )
        for outlet, name in zip(
            sorted(plan.breaks, key=order.__getitem__), _names("R", taken), strict=False
        )
    ]
    network = Network(tuple(nodes), tuple(pipes), tuple(reducers))
    express = (p.id for p, run in zip(pipes, runs, strict=True) if plan.express >= set(run[1:]))
    dry = (names[place] for place in places if place in transit)
    unheld = (names[place] for place in places if place in plan.unheld)
    return Assembled(network, tuple(dry), tuple(unheld), tuple(express), names)


def _names(prefix: str, taken: Collection[str]) -> Iterator[str]:
    return (name for number in count(1) if (name := f"{prefix}{number}") not in taken)


def _rounded(xy: XY) -> XY:
    return round(xy[0], 3), round(xy[1], 3)


def _outlet_pressure_m(plan: Plan, outlet: int) -> float:
    if plan.breaks[outlet].kind == "break_box":
        return BOX_WATER_M
    return math.floor(10 * (plan.breaks[outlet].head_m - plan.z[outlet]) + 1e-6) / 10


def _turn(plan: Plan, place: int, before: int, after: int) -> float:
    a, b, c = (complex(*plan.xy[p]) for p in (before, place, after))
    return abs(cmath.phase((c - b) * (b - a).conjugate()))


def _runs(graph: nx.Graph, fixed: Collection[int]) -> Iterator[list[int]]:
    """Each chain of places between two fixed ones, once, from its end nearer the tank."""
    walked = set()
    for start in graph:
        for second in graph[start] if start in fixed else ():
            if (start, second) in walked:
                continue
            run = [start, second]
            while run[-1] not in fixed:
                run.append(next(place for place in graph[run[-1]] if place != run[-2]))
            walked.add((run[-1], run[-2]))
            yield run


def _divided(plan: Plan, run: list[int], spacing_m: float) -> Iterator[list[int]]:
    turns = _extremes([plan.z[place] for place in run])
    for first, last in pairwise([0, *turns, len(run) - 1]):
        part = run[first : last + 1]
        chainage = [0.0, *accumulate(map(plan.length_m, part, part[1:]))]
        pieces = 3 if part[0] == part[-1] else 1
        if chainage[-1] > spacing_m:
            pieces = max(pieces, math.ceil(chainage[-1] / max(spacing_m - 1.5 * STEP_M, STEP_M)))
        cuts = {bisect_left(chainage, chainage[-1] * piece / pieces) for piece in range(pieces)}
        yield from (part[a : b + 1] for a, b in pairwise(sorted(cuts | {len(part) - 1})))


def _extremes(z: Sequence[float]) -> list[int]:
    """The summits and sags of a profile, without its ends.

    >>> _extremes([10, 12, 15, 14.5, 14.8, 9, 11, 10.5, 20])
    [2, 5]
    >>> _extremes([10, 10.5, 10.1])
    [1]
    """
    summits, sags = turning_points(z)
    found = {*summits, *sags}
    for first, last in pairwise([0, *sorted(found), len(z) - 1]):
        for sign in (1, -1):
            at = max(range(first, last + 1), key=lambda i: sign * z[i])
            if sign * z[at] > max(sign * z[first], sign * z[last]) + BEYOND_ENDS_M:
                found.add(at)
    return sorted(found)


def _pipe(plan: Plan, run: Sequence[int], named: Pipe) -> Pipe:
    on_street = any(place < plan.street_places for place in run[1:-1])
    line = shapely.LineString([plan.xy[place] for place in run])
    # On a slope, a line drawn a little aside lies on other ground.
    sloping = np.ptp([plan.z[place] for place in run]) > 1 or run[0] in plan.breaks
    drawn = shapely.simplify(line, 0.05 if on_street else 1.0 if sloping else SIMPLIFIED_M)
    riser_m = plan.roots[run[0]].riser_m if run[0] in plan.roots else 0.0
    length_m = max(sum(map(plan.length_m, run, run[1:])) + riser_m, SHORTEST_PIPE_M)
    vertices = tuple(_rounded(xy) for xy in drawn.coords[1:-1])
    return replace(named, length_m=round(length_m, 2), vertices=vertices)
