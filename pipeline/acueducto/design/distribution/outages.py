"""Who loses water when each pipe is closed."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import networkx as nx

from acueducto.core.units import LITRES_PER_M3
from acueducto.design.distribution.model import Distribution
from acueducto.design.distribution.paths import tanks_of
from acueducto.hydraulics.epanet.steady import open_network
from acueducto.hydraulics.network import Network

MOST_SOLVED_PIPES = 500  # beyond this, one solve a pipe takes too long, and only cuts are found
_SOURCE = ("source", "")


@dataclass(frozen=True)
class Outage:
    """One pipe closed at peak hour."""

    pipe: str
    nodes: int  # left with no way to a tank
    demand_m3s: float  # of those nodes
    houses: float  # on this pipe, and on those beyond it
    first: int  # where those nodes start in Outages.order
    # Served nodes that still get water but fall under the minimum pressure; None if not solved.
    low_nodes: tuple[str, ...] | None = None
    min_pressure_m: float | None = None


@dataclass(frozen=True)
class Outages:
    closures: tuple[Outage, ...] = ()
    # Each closure cuts off one run of this list, so that n pipes need no n² names.
    order: tuple[str, ...] = ()

    @cached_property
    def by_pipe(self) -> dict[str, Outage]:
        return {outage.pipe: outage for outage in self.closures}

    def cut_off(self, pipe: str) -> tuple[str, ...]:
        outage = self.by_pipe[pipe]
        return self.order[outage.first : outage.first + outage.nodes]

    def summary(self) -> dict[str, Any]:
        if not self.closures:
            return {}
        worst = max(self.closures, key=lambda outage: (outage.demand_m3s, outage.nodes))
        figures = {
            "pipes_with_no_other_way": sum(outage.nodes > 0 for outage in self.closures),
            "worst_pipe": worst.pipe,
            "worst_demand_lps": worst.demand_m3s * LITRES_PER_M3,
            "worst_houses": round(worst.houses),
        }
        return {"network": {"outages": figures}}


def close_each_pipe(design: Distribution) -> Outages:
    """A pipe cuts off what it dominates: all that every route from a tank reaches through it."""
    network = design.network
    if not network.pipes:
        return Outages()
    children = _dominated(network)
    visits, stack = [], [_SOURCE]
    while stack:
        visits.append(stack.pop())
        stack += children[visits[-1]]
    order, first = list[str](), {}
    for kind, name in visits:
        first[kind, name] = len(order)
        order += [name] if kind == "node" else []
    totals: dict[tuple[str, str], list[float]] = {}
    for kind, name in reversed(visits):
        own = [0.0, 0.0, design.houses_by_pipe.get(name, 0.0) if kind == "pipe" else 0.0]
        if kind == "node":
            own[:2] = 1, design.demands_m3s.get(name, 0.0)
        below = (totals[child] for child in children[kind, name])
        totals[kind, name] = [sum(column) for column in zip(own, *below, strict=True)]
    solved = _pressures(design)
    closures = []
    for pipe in network.pipes:
        nodes, demand_m3s, houses = totals.get(("pipe", pipe.id), (0, 0.0, 0.0))
        start, (low, least_m) = first.get(("pipe", pipe.id), 0), solved.get(pipe.id, (None, None))
        closures.append(Outage(pipe.id, int(nodes), demand_m3s, houses, start, low, least_m))
    return Outages(tuple(closures), tuple(order))


def _dominated(network: Network) -> dict[tuple[str, str], list[tuple[str, str]]]:
    """The dominator tree of nodes and pipes. Unlike bridges, it knows a reducer is one-way."""
    graph = nx.DiGraph()
    graph.add_edges_from((_SOURCE, ("node", tank)) for tank in tanks_of(network))
    for pipe in network.pipes:
        for end in (("node", pipe.from_node), ("node", pipe.to_node)):
            graph.add_edges_from([(end, ("pipe", pipe.id)), (("pipe", pipe.id), end)])
    graph.add_edges_from((("node", r.from_node), ("node", r.to_node)) for r in network.reducers)
    children = defaultdict(list)
    for item, dominator in sorted(nx.immediate_dominators(graph, _SOURCE).items()):
        if item != _SOURCE:
            children[dominator].append(item)
    return children


def _pressures(design: Distribution) -> dict[str, tuple[tuple[str, ...], float | None]]:
    network, least_m = design.network, design.min_pressure_m
    if design.peak is None or len(network.pipes) > MOST_SOLVED_PIPES:
        return {}
    before_m = design.peak.pressure_m
    solved = {}
    with open_network(network, design.heads_m, design.friction) as solver:
        for pipe in network.pipes:
            solution = solver.solve(design.demands_m3s, closed=[pipe.id])
            wet_m = design.served_pressures_m(solution)
            low = tuple(n for n, m in wet_m.items() if m < min(least_m, before_m[n]) - 0.01)
            if solution.converged:
                solved[pipe.id] = low, min(wet_m.values(), default=None)
    return solved
