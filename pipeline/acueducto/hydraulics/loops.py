"""Independent loops of a network, and the paths between its tanks, found automatically."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import networkx as nx

from acueducto.hydraulics.network import Pipe

_ROOT = ("root",)  # joins the tanks, so that a path between two is a loop too; no id equals it


@dataclass(frozen=True)
class Loop:
    steps: tuple[tuple[Pipe, int], ...]  # +1 or −1 as the loop runs with a pipe or against it
    fall_m: float  # from the first tank to the last, on a path between two; 0 on a closed loop


@dataclass(frozen=True)
class Loops:
    tree: tuple[tuple[Pipe, str, str], ...]  # (pipe, nearer node, farther node), from the tanks out
    loops: tuple[Loop, ...]


def short_loops(pipes: Sequence[Pipe], heads_m: Mapping[str, float]) -> Loops:
    """The loops that an engineer would draw: each is the shortest that adds one more pipe."""
    whole = _graph(pipes, heads_m, lambda pipe: pipe.length_m)
    parents, distance_m = nx.dijkstra_predecessor_and_distance(whole, _ROOT)
    tree = nx.Graph()
    for node, (parent, *_) in ((n, p) for n, p in parents.items() if p):
        tree.add_edge(parent, node, **whole.edges[parent, node])

    def outward(pipe: Pipe) -> float:
        return float(distance_m[pipe.from_node] + distance_m[pipe.to_node] + pipe.length_m)

    return _closed(tree, sorted(pipes, key=outward), heads_m, shortcuts=True)


def loops_sharing_least(
    pipes: Sequence[Pipe], heads_m: Mapping[str, float], weight: Callable[[Pipe], float]
) -> Loops:
    """Loops that have in common only the pipes of least weight."""
    tree = nx.minimum_spanning_tree(_graph(pipes, heads_m, weight))
    return _closed(tree, pipes, heads_m, shortcuts=False)


def _graph(
    pipes: Sequence[Pipe], heads_m: Mapping[str, float], weight: Callable[[Pipe], float]
) -> Any:
    """Of pipes side by side it keeps the lightest; the others close loops."""
    graph = nx.Graph()
    graph.add_edges_from(((_ROOT, tank) for tank in heads_m), weight=0.0, pipe=None)
    for pipe in sorted(pipes, key=weight, reverse=True):
        graph.add_edge(pipe.from_node, pipe.to_node, weight=weight(pipe), pipe=pipe)
    return graph


def _closed(
    graph: Any, pipes: Sequence[Pipe], heads_m: Mapping[str, float], *, shortcuts: bool
) -> Loops:
    """Each pipe outside the tree closes a loop. With `shortcuts`, later loops may run along it."""
    edges = [(graph.edges[edge]["pipe"], *edge) for edge in nx.bfs_edges(graph, _ROOT)]
    tree = tuple(edge for edge in edges if edge[0] is not None)
    in_tree = {pipe.id for pipe, _, _ in tree}
    loops = []
    for chord in (pipe for pipe in pipes if pipe.id not in in_tree):
        steps, fall_m = [(chord, 1)], 0.0
        _, back = nx.bidirectional_dijkstra(graph, chord.to_node, chord.from_node)
        for one, other in pairwise(back):
            if (pipe := graph.edges[one, other]["pipe"]) is not None:
                steps.append((pipe, 1 if pipe.from_node == one else -1))
            else:
                fall_m += heads_m[other] if one == _ROOT else -heads_m[one]
        loops.append(Loop(tuple(steps), fall_m))
        if shortcuts and not graph.has_edge(chord.from_node, chord.to_node):
            graph.add_edge(chord.from_node, chord.to_node, weight=chord.length_m, pipe=chord)
    return Loops(tree, tuple(loops))
