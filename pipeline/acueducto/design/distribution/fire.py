"""Fire flow: where the hydrants stand, and the network with a fire at each."""

from collections.abc import Collection, Mapping, Sequence

from acueducto.design.distribution.limits import BURIED_M, NetworkLimits
from acueducto.design.distribution.model import FireCase
from acueducto.design.distribution.paths import shortest_paths, tanks_of, ways_of
from acueducto.design.sizing.problem import Loading
from acueducto.hydraulics.epanet.steady import Solver
from acueducto.hydraulics.network import Network


def place_hydrants(
    network: Network, served: Collection[str], limits: NetworkLimits
) -> tuple[str, ...]:
    """Nodes, the farthest from a tank first, that leave no served node over half a spacing away.

    Each stands as far back towards the tank as it can, which keeps it off the thin dead ends.
    """
    reach_m, allowed = limits.hydrant_spacing_m / 2, set(served)
    routes = shortest_paths(ways_of(network, reducers=True), tanks_of(network))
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
    peak: Loading, hydrants: Sequence[str], fire_m3s: float, day_share: float
) -> dict[str, Loading]:
    """By hydrant: the fire on top of the peak day, which is `day_share` of the peak hour."""
    day_m3s = {node: day_share * flow for node, flow in peak.demands_m3s.items()}
    return {
        node: Loading(day_m3s | {node: day_m3s.get(node, 0.0) + fire_m3s}, peak.min_pressure_m)
        for node in hydrants
    }


def fire_cases(
    solver: Solver, loadings: Mapping[str, Loading], heads_m: Mapping[str, float]
) -> tuple[FireCase, ...]:
    cases = []
    for hydrant, loading in loadings.items():
        pressure_m = solver.solve(loading.demands_m3s, heads_m=heads_m).pressure_m
        judged = (n for n, p in pressure_m.items() if n in loading.min_pressure_m or p < -BURIED_M)
        critical = min(judged, key=pressure_m.__getitem__, default=None)
        lowest_m = None if critical is None else pressure_m[critical]
        cases.append(FireCase(hydrant, pressure_m.get(hydrant), lowest_m, critical))
    return tuple(cases)
