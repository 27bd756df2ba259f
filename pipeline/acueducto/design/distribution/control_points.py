"""Places between the nodes that must have a head: the crests of the ground, and the houses.

The optimiser knows only nodes. So what these places ask is turned into heads at the ends of their
pipes, once a first sizing has shown which of them are short.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from acueducto.design.distribution.ground import NetworkGround, head_along, shares_of
from acueducto.design.distribution.limits import BURIED_M
from acueducto.design.sizing.problem import Loading
from acueducto.hydraulics.network import FLOAT_VALVE_M, Network

CREST_M = 0.1 - BURIED_M  # the pressure at the ground that a crest is designed for
WET_M = 1.0  # for a house that cannot have the minimum pressure, so that its tap still runs
_SPARE_M = 0.005  # against the solver's round-off


@dataclass(frozen=True)
class ControlPoint:
    pipe: str
    from_node: str
    to_node: str
    share: float  # of the way along the pipe
    ground_m: float
    least_m: float  # pressure
    house: bool = False

    def pressure_m(self, head_m: Mapping[str, float]) -> float:
        """NaN where no water reaches."""
        start_m, end_m = (head_m.get(node, math.nan) for node in (self.from_node, self.to_node))
        return head_along(start_m, end_m, self.share) - self.ground_m

    def is_met(self, head_m: Mapping[str, float]) -> bool:
        return self.pressure_m(head_m) >= self.least_m


@dataclass(frozen=True)
class LoadCase(Loading):
    """A loading with the places between nodes that it must serve too."""

    points: tuple[ControlPoint, ...] = ()


def crests(network: Network, ground: NetworkGround) -> tuple[ControlPoint, ...]:
    """The points at which a straight grade line would first touch each pipe's ground."""
    points = []
    for pipe in network.pipes:
        if (profile := ground.profiles.get(pipe.id)) is None:
            continue
        shares, levels_m = shares_of(profile).tolist(), profile.ground_m.tolist()
        for at in _upper_hull(shares, levels_m)[1:-1]:
            ends = pipe.from_node, pipe.to_node
            points.append(ControlPoint(pipe.id, *ends, shares[at], levels_m[at], CREST_M))
    return tuple(points)


def houses(network: Network, ground: NetworkGround, least_m: float) -> tuple[ControlPoint, ...]:
    ends = {pipe.id: (pipe.from_node, pipe.to_node) for pipe in network.pipes}
    lots = ground.houses[ground.houses["served"] & ground.houses["known"]]
    rows = zip(*(lots[name].tolist() for name in ("pipe", "along", "ground_m")), strict=True)
    return tuple(ControlPoint(p, *ends[p], along, m, least_m, house=True) for p, along, m in rows)


def box_inlets(network: Network) -> tuple[ControlPoint, ...]:
    """The water must arrive over a box's own, with head to pass its float valve."""
    boxes = {r.from_node: r.outlet_pressure_m for r in network.reducers if r.kind == "break_box"}
    level_m = {node.id: node.elevation_m for node in network.nodes}
    return tuple(
        ControlPoint(
            pipe.id, pipe.from_node, pipe.to_node, share, level_m[end], boxes[end] + FLOAT_VALVE_M
        )
        for pipe in network.pipes
        for share, end in ((0.0, pipe.from_node), (1.0, pipe.to_node))
        if end in boxes
    )


def within_reach(
    points: Iterable[ControlPoint], best_m: Mapping[str, float]
) -> tuple[ControlPoint, ...]:
    """Those that the best heads serve, some with less than they ask. The rest bloat no pipe."""

    def eased(point: ControlPoint) -> ControlPoint:
        return replace(point, least_m=WET_M if point.house else _SPARE_M - BURIED_M)

    asked = [point if point.is_met(best_m) else eased(point) for point in points]
    # A pipe that cannot pass its ridge gains nothing from clearing the slopes.
    blocked = {point.pipe for point in asked if not (point.house or point.is_met(best_m))}
    return tuple(p for p in asked if p.is_met(best_m) and (p.house or p.pipe not in blocked))


def held_at_nodes(
    case: LoadCase, network: Network, sized_m: Mapping[str, float], widest_m: Mapping[str, float]
) -> LoadCase:
    """The case with pressures at the nodes that are enough for every point, and can be had.

    A point that is short asks both ends of its pipe to go the same part of the way from the heads
    as sized to those with the widest pipes. Any other lets them fall by what it has to spare.
    """
    junctions = {node.id: node.elevation_m for node in network.nodes if node.kind == "junction"}
    least_m = dict(case.min_pressure_m)
    for point in within_reach(case.points, widest_m):
        now_m = point.pressure_m(sized_m)
        lack_m, gain_m = point.least_m + _SPARE_M - now_m, point.pressure_m(widest_m) - now_m
        for node in junctions.keys() & {point.from_node, point.to_node}:
            room_m = widest_m[node] - sized_m[node]
            rise_m = lack_m if lack_m <= 0 else room_m * lack_m / max(gain_m, lack_m)
            wanted_m = sized_m[node] + min(rise_m, room_m - _SPARE_M / 10) - junctions[node]
            if wanted_m > least_m.get(node, 0.0):
                least_m[node] = wanted_m
    return replace(case, min_pressure_m=least_m)


def _upper_hull(x: Sequence[float], y: Sequence[float]) -> list[int]:
    """Andrew's monotone chain, for points in order of x.

    >>> _upper_hull([0, 1, 2, 3, 4], [0, 3, 1, 2, 0])
    [0, 1, 3, 4]
    """
    hull: list[int] = []
    for c in range(len(x)):
        while len(hull) > 1:
            a, b = hull[-2:]
            if (x[b] - x[a]) * (y[c] - y[a]) < (y[b] - y[a]) * (x[c] - x[a]):
                break
            hull.pop()
        hull.append(c)
    return hull
