"""The heads that feed a network: the lowest floors that serve it, and its pressures at rest."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from acueducto.campaign.tanks import Tank
from acueducto.design.distribution.control_points import LoadCase, within_reach
from acueducto.design.distribution.limits import LEVEL_M
from acueducto.design.distribution.paths import zones_of
from acueducto.design.tanks import is_existing
from acueducto.hydraulics.epanet.steady import Solution, Solver
from acueducto.hydraulics.network import Network

USUAL_MAX_TOWER_M = 30.0
USUAL_DEPTH_M = 2.5  # of a tank whose volume is unknown, so that static pressure is not understated
TRICKLE_M3S = 1e-6  # a smaller flow into a tank is round-off
_CM = 100


@dataclass(frozen=True)
class HeadRange:
    """The range of a tank's head at peak hour: one level, unless its floor is to be designed."""

    tank: str
    ground_m: float
    lowest_m: float
    highest_m: float
    depth_m: float  # from that head up to the one at rest
    tower_price_per_m: float | None = None

    @property
    def free(self) -> bool:
        return self.highest_m > self.lowest_m

    def within(self, head_m: float) -> float:
        return min(max(head_m, self.lowest_m), self.highest_m)


def head_range(
    tank: Tank, ground_m: float, depth_m: float | None, supply_head_m: float | None
) -> HeadRange:
    if supply_head_m is not None:
        return HeadRange(tank.id, ground_m, supply_head_m, supply_head_m, 0.0)
    depth_m = depth_m or USUAL_DEPTH_M
    if tank.floor_m is not None:
        return HeadRange(tank.id, ground_m, tank.floor_m, tank.floor_m, depth_m)
    tower_m = USUAL_MAX_TOWER_M if tank.max_tower_m is None else tank.max_tower_m
    highest_m = ground_m if is_existing(tank) else ground_m + tower_m
    return HeadRange(tank.id, ground_m, ground_m, highest_m, depth_m, tank.tower_price_per_m)


def lowest_heads_m(
    solver: Solver,
    supplies: Sequence[HeadRange],
    loadings: Sequence[LoadCase],
    start_m: Mapping[str, float] | None = None,
) -> dict[str, float]:
    """The lowest heads, to the centimetre, at which every node, crest and house is served.

    Tanks come down from the top, or from the heads that sizing chose, `start_m`. They do so first
    to one level, and then each alone for as long as it does not start to drain another. No pipe may
    become too fast on the way, and a node that lacks pressure at the top keeps what it has there.
    """
    top_m = {s.tank: start_m[s.tank] if start_m else s.highest_m for s in supplies}
    free = [supply for supply in supplies if top_m[supply.tank] > supply.lowest_m]
    at_top = [solver.solve(loading.demands_m3s, heads_m=top_m) for loading in loadings if free]
    if not at_top or not all(solution.converged for solution in at_top):
        return {s.tank: start_m[s.tank] if start_m else s.lowest_m for s in supplies}
    cases = [_attainable(*pair) for pair in zip(loadings, at_top, strict=True)]

    def serves(heads_m: Mapping[str, float]) -> bool:
        for i, case in enumerate(cases):
            if not _meets(solver.solve(case.demands_m3s, heads_m=heads_m), case):
                cases.insert(0, cases.pop(i))  # what failed once is the likeliest to fail next
                return False
        return True

    def filling(heads_m: Mapping[str, float]) -> set[str]:
        drawn_m3s = solver.solve(loadings[0].demands_m3s, heads_m=heads_m).demand_m3s
        return {tank for tank in heads_m if drawn_m3s.get(tank, 0.0) > TRICKLE_M3S}

    heads_m = _lowered(top_m, free, serves)
    if len(free) > 1:
        filled = filling(heads_m)
        for supply in free:
            heads_m = _lowered(heads_m, [supply], lambda h: filling(h) <= filled and serves(h))
    return heads_m


def _attainable(loading: LoadCase, at_top: Solution) -> LoadCase:
    least_m = {}
    for node, pressure_m in at_top.pressure_m.items():
        wanted_m = loading.min_pressure_m.get(node, -LEVEL_M)
        least_m[node] = wanted_m if pressure_m >= wanted_m else pressure_m - 0.1 / _CM
    speeds = loading.max_velocity_ms.items()
    fastest_ms = {pipe: most for pipe, most in speeds if at_top.velocity_ms[pipe] <= most}
    points = within_reach(loading.points, at_top.head_m)
    return LoadCase(loading.demands_m3s, least_m, max_velocity_ms=fastest_ms, points=points)


def _meets(solution: Solution, loading: LoadCase) -> bool:
    return (
        solution.converged
        and all(solution.pressure_m[n] >= least for n, least in loading.min_pressure_m.items())
        and all(point.is_met(solution.head_m) for point in loading.points)
        and all(solution.velocity_ms[p] <= most for p, most in loading.max_velocity_ms.items())
    )


def _lowered(
    heads_m: dict[str, float],
    group: Sequence[HeadRange],
    serves: Callable[[dict[str, float]], bool],
) -> dict[str, float]:
    def capped(level_cm: int) -> dict[str, float]:
        return heads_m | {s.tank: min(heads_m[s.tank], s.within(level_cm / _CM)) for s in group}

    low = math.floor(_CM * min(supply.lowest_m for supply in group))
    high = math.ceil(_CM * max(heads_m[supply.tank] for supply in group))
    if serves(capped(low)):
        return capped(low)
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if serves(capped(middle)) else (middle, high)
    return capped(high)


def zone_heads_m(network: Network, heads_m: Mapping[str, float]) -> dict[str, float]:
    """The head at each node that water reaches, at rest: the highest that feeds its zone."""
    zone = zones_of(network)
    ground_m = {node.id: node.elevation_m for node in network.nodes}
    level_m: dict[int, float] = {}
    rising = [(zone[tank], head_m) for tank, head_m in heads_m.items()]
    while rising:
        number, head_m = rising.pop()
        if head_m > level_m.get(number, -math.inf):
            level_m[number] = head_m
            rising += [
                (zone[r.to_node], min(head_m, ground_m[r.to_node] + r.outlet_pressure_m))
                for r in network.reducers
                if zone[r.from_node] == number
            ]
    return {node: level_m[zone[node]] for node in ground_m if zone[node] in level_m}


def at_rest(network: Network, overflows_m: Mapping[str, float]) -> Solution:
    """No demand and full tanks. Nothing flows, since a full tank's float valve is shut."""
    head_m = zone_heads_m(network, overflows_m) | dict(overflows_m)
    still = dict.fromkeys([p.id for p in network.pipes] + [r.id for r in network.reducers], 0.0)
    return Solution(
        converged=True,
        head_m=head_m,
        pressure_m={
            node.id: 0.0 if node.kind == "tank" else head_m[node.id] - node.elevation_m
            for node in network.nodes
            if node.id in head_m
        },
        demand_m3s={node.id: 0.0 for node in network.nodes},
        flow_m3s=still,
        velocity_ms=still,
        headloss_m=still,
        cut_off=tuple(node.id for node in network.nodes if node.id not in head_m),
    )
