"""The summits and sags of a network, told from mere bumps by how far they stand out."""

from collections.abc import Mapping

from acueducto.design.distribution.paths import Ways


def summits(ways: Ways, height_m: Mapping[str, float], least_m: float) -> list[str]:
    """Nodes from which one must go down `least_m` before reaching any higher one.

    The network is flooded from the top down, and a hill is measured when it joins a higher one.
    """
    above: dict[str, str] = {}
    drop_m: dict[str, float] = {}

    def top_of(node: str) -> str:
        while above[node] != node:
            above[node] = above[above[node]]
            node = above[node]
        return node

    order = sorted(ways, key=lambda node: -height_m[node])
    rank = {node: i for i, node in enumerate(order)}
    for node in order:
        above[node] = node
        tops = {node, *(top_of(other) for _, other in ways[node] if other in above)}
        highest = min(tops, key=rank.__getitem__)
        for top in tops:
            above[top], drop_m[top] = highest, height_m[top] - height_m[node]
    return [node for node in ways if drop_m[node] >= least_m]
