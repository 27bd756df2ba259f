"""The loops of any network, held against the norm's perimeter and spacing of nodes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import networkx as nx

from acueducto.core.findings import Finding
from acueducto.core.norms import check_rule
from acueducto.hydraulics.network import Pipe
from acueducto_rules import Pack, Rule


@dataclass(frozen=True)
class Loop:
    pipes: tuple[str, ...]
    perimeter_m: float


def smallest_loops(pipes: Sequence[Pipe]) -> list[Loop]:
    """The shortest loop through each pipe that is on one, each loop once."""
    # A pipe is a vertex between its nodes, so that two pipes side by side make a loop.
    graph = nx.Graph()
    for at, pipe in enumerate(pipes):
        graph.add_edge(pipe.from_node, at, weight=pipe.length_m / 2)
        graph.add_edge(at, pipe.to_node, weight=pipe.length_m / 2)
    graph.remove_edges_from(list(nx.bridges(graph)))
    loops: dict[frozenset[int], Loop] = {}
    on_a_run: set[int] = set()
    for at, pipe in enumerate(pipes):
        if graph.degree[at] < 2 or at in on_a_run:
            continue
        graph.remove_edge(pipe.from_node, at)
        way_m, way = nx.bidirectional_dijkstra(graph, at, pipe.from_node)
        graph.add_edge(pipe.from_node, at, weight=pipe.length_m / 2)
        members = [step for step in way if isinstance(step, int)]
        loop = Loop(tuple(pipes[member].id for member in members), way_m + pipe.length_m / 2)
        loops.setdefault(frozenset(members), loop)
        # The pipes up to the next junction have this same loop.
        fork = next((i for i, step in enumerate(way) if graph.degree[step] > 2), len(way))
        on_a_run.update(step for step in way[:fork] if isinstance(step, int))
    return list(loops.values())


def check_loops(pipes: Sequence[Pipe], loops: Sequence[Loop], norm: Pack) -> list[Finding]:
    findings = []
    if loops and (rule := norm.limit("network.loop_perimeter")):
        named = {", ".join(loop.pipes[:4]) + "…" * (len(loop.pipes) > 4): loop for loop in loops}
        checked = _offenders(rule, {name: loop.perimeter_m for name, loop in named.items()})
        findings += [replace(f, subject=named[f.subject].pipes[0]) for f in checked]
    if loops and (rule := norm.limit("network.node_spacing")):
        on_loops = {name for loop in loops for name in loop.pipes}
        findings += _offenders(rule, {p.id: p.length_m for p in pipes if p.id in on_loops})
    return findings


def _offenders(rule: Rule, values: Mapping[str, float]) -> list[Finding]:
    """A finding for each value that breaks the rule; with none, a pass for the largest."""
    checked = [check_rule(rule, name, value) for name, value in values.items()]
    offending = [finding for finding in checked if finding.status != "pass"]
    return offending or [max(checked, key=lambda finding: finding.value or 0.0)]
