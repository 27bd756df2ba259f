"""Fire flow: where the hydrants stand, and the network with a fire at each."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from acueducto.design.distribution.control_points import LoadCase
from acueducto.design.distribution.limits import BURIED_M, NetworkLimits
from acueducto.design.distribution.model import FireCase
from acueducto.design.distribution.paths import routes_of, shortest_paths, ways_of
from acueducto.hydraulics.epanet.steady import Solver
from acueducto.hydraulics.network import Network


def place_hydrants(
    network: Network, served: Collection[str], limits: NetworkLimits
) -> tuple[str, ...]:
    """Nodes, the farthest from a tank first, that leave no served node over half a spacing away.

    Each stands as far back towards the tank as it can, which keeps it off the thin dead ends.
    """
    reach_m, allowed = limits.hydrant_spacing_m / 2, set(served)
    routes = routes_of(network)
    ways = ways_of(network, reducers=True)
    for reducer in network.reducers:  # a hose crosses from one zone to another either way
        ways[reducer.to_node].append((reducer, reducer.from_node))
    hydrants: list[str] = []
    covered: set[str] = set()
    for node in reversed(routes.distance_m):
        if node in covered or node not in allowed:
            continue
        site = node
        for _, upstream in routes.back_from(node):
            if routes.distance_m[node] - routes.distance_m[upstream] > reach_m:
                break
            site = upstream if upstream in allowed else site
        hydrants.append(site)
        covered.update(shortest_paths(ways, [site], reach_m).distance_m)
    return tuple(dict.fromkeys(hydrants))


def fire_loadings(
    peak: LoadCase, hydrants: Sequence[str], fire_m3s: float, day_share: float
) -> dict[str, LoadCase]:
    """By hydrant: the fire on top of the peak day, which is `day_share` of the peak hour."""
    day_m3s = {node: day_share * flow for node, flow in peak.demands_m3s.items()}
    return {
        node: replace(peak, demands_m3s=day_m3s | {node: day_m3s.get(node, 0.0) + fire_m3s})
        for node in hydrants
    }


def fire_cases(
    solver: Solver, loadings: Mapping[str, LoadCase], heads_m: Mapping[str, float]
) -> tuple[FireCase, ...]:
    cases = []
    for hydrant, loading in loadings.items():
        solution = solver.solve(loading.demands_m3s, heads_m=heads_m)
        pressure_m = solution.pressure_m
        judged = [
            (m, n) for n, m in pressure_m.items() if n in loading.min_pressure_m or m < -BURIED_M
        ]
        between = ((point.pressure_m(solution.head_m), point) for point in loading.points)
        judged += [
            (m, point.pipe) for m, point in between if m < (math.inf if point.house else -BURIED_M)
        ]
        lowest_m, critical = min(judged, key=lambda pair: pair[0]) if judged else (None, None)
        cases.append(FireCase(hydrant, pressure_m.get(hydrant), lowest_m, critical))
    return tuple(cases)
