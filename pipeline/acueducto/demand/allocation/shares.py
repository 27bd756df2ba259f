"""Each way of sharing demand. All give weights by node, which `conserved` turns into flows."""

import math
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence

import networkx as nx

from acueducto.hydraulics.network import Network, Pipe


def conserved(weights: Mapping[str, float], total: float) -> dict[str, float]:
    """`total` in proportion to the weights, the largest part taking up the rounding.

    >>> math.fsum(conserved({"a": 1, "b": 1, "c": 1}, 0.1).values())
    0.1
    """
    whole = math.fsum(weights.values())
    parts = {name: total * weight / whole for name, weight in weights.items()}
    largest = max(parts, key=parts.__getitem__)
    parts[largest] += math.fsum([total, *(-part for part in parts.values())])
    return parts


def halved(
    pipes: Sequence[Pipe], by_pipe: Mapping[str, float], transit: Collection[str]
) -> dict[str, float]:
    """Half of each pipe's weight to each end, or all to one where the other draws no water."""
    weights: dict[str, float] = defaultdict(float)
    for pipe in pipes:
        ends = [end for end in (pipe.from_node, pipe.to_node) if end not in transit]
        for end in ends:
            weights[end] += by_pipe.get(pipe.id, 0.0) / len(ends)
    return dict(weights)


def served_lengths(pipes: Sequence[Pipe], transit: Collection[str]) -> dict[str, float]:
    """The length of each pipe that has houses along it: not those that only feed the network."""
    inner = [pipe for pipe in pipes if not (pipe.from_node in transit or pipe.to_node in transit)]
    reached = {end for pipe in inner for end in (pipe.from_node, pipe.to_node)}
    lone = [
        pipe
        for pipe in pipes
        if any(end not in transit and end not in reached for end in (pipe.from_node, pipe.to_node))
    ]
    return {pipe.id: pipe.length_m for pipe in (*inner, *lone)}


def lot_shares(
    lots_by_pipe: Mapping[str, Mapping[str, float]], share_by_use: Mapping[str, float]
) -> tuple[dict[str, float], list[str]]:
    """Each pipe's share: a use's demand is spread evenly over all the lots of that use.

    Also gives the uses that no pipe counts, whose demand is spread over every lot.

    >>> lot_shares({"a": {"dwelling": 3}, "b": {"dwelling": 1, "school": 1}},
    ...            {"dwelling": 0.5, "school": 0.5})
    ({'a': 0.375, 'b': 0.625}, [])
    """
    totals: dict[str, float] = defaultdict(float)
    for lots in lots_by_pipe.values():
        for use, count in lots.items():
            totals[use] += count
    uncounted = [use for use, share in share_by_use.items() if share > 0 and not totals[use]]
    spread = sum(share_by_use[use] for use in uncounted) if share_by_use else 1.0
    per_lot = {
        use: share_by_use.get(use, 0.0) / count + spread / sum(totals.values())
        for use, count in totals.items()
        if count
    }
    shares = {
        pipe: sum(count * per_lot.get(use, 0.0) for use, count in lots.items())
        for pipe, lots in lots_by_pipe.items()
    }
    return shares, uncounted


def tank_shares(network: Network, weights: Mapping[str, float]) -> dict[str, float]:
    """Each tank's share of the demand: that of the nodes nearest to it along the pipes."""
    graph = nx.MultiGraph()
    graph.add_weighted_edges_from((p.from_node, p.to_node, p.length_m) for p in network.pipes)
    graph.add_weighted_edges_from((r.from_node, r.to_node, 0.0) for r in network.reducers)
    tanks = [node.id for node in network.nodes if node.kind == "tank"]
    cells = nx.voronoi_cells(graph, tanks)
    totals = {t: math.fsum(weights.get(node, 0.0) for node in cells.get(t, ())) for t in tanks}
    return conserved(totals, 1.0)
