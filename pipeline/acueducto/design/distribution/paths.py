"""Ways through a network: its pressure zones, and the shortest routes from its tanks."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from heapq import heapify, heappop, heappush
from typing import TypeAlias

from acueducto.hydraulics.network import Network, Pipe, Reducer

Link: TypeAlias = Pipe | Reducer
Ways: TypeAlias = Mapping[str, list[tuple[Link, str]]]  # by node, each link and its other end


@dataclass(frozen=True)
class ShortestPaths:
    """Shortest routes. Both tables are in order of distance, so a node follows its parent."""

    distance_m: dict[str, float]
    parent: dict[str, tuple[Link, str]]  # the link by which a node is reached, and from where

    def back_from(self, node: str) -> Iterator[tuple[Link, str]]:
        while node in self.parent:
            link, node = self.parent[node]
            yield link, node

    def beyond(self, at_nodes: Mapping[str, int]) -> Counter[str]:
        """By node, what is counted at it and at all that is reached through it."""
        counts = Counter(at_nodes)
        for node, (_, above) in reversed(self.parent.items()):
            counts[above] += counts[node]
        return counts


def tanks_of(network: Network) -> list[str]:
    return [node.id for node in network.nodes if node.kind == "tank"]


def ways_of(network: Network, *, reducers: bool) -> Ways:
    """Pipes lead both ways; reducers, if they are counted, only downstream."""
    ways: dict[str, list[tuple[Link, str]]] = {node.id: [] for node in network.nodes}
    for pipe in network.pipes:
        ways[pipe.from_node].append((pipe, pipe.to_node))
        ways[pipe.to_node].append((pipe, pipe.from_node))
    for reducer in network.reducers if reducers else ():
        ways[reducer.from_node].append((reducer, reducer.to_node))
    return ways


def shortest_paths(
    ways: Ways, starts: Iterable[str], within_m: float = float("inf")
) -> ShortestPaths:
    """Dijkstra's method from all the starts at once."""
    routes = ShortestPaths({}, {})
    steps: list[tuple[Link, str]] = []
    queue = [(0.0, -1, node) for node in starts]
    heapify(queue)
    while queue:
        distance_m, step, node = heappop(queue)
        if node in routes.distance_m:
            continue
        routes.distance_m[node] = distance_m
        if step >= 0:
            routes.parent[node] = steps[step]
        for link, other in ways[node]:
            further_m = distance_m + (link.length_m if isinstance(link, Pipe) else 0.0)
            if other not in routes.distance_m and further_m <= within_m:
                heappush(queue, (further_m, len(steps), other))
                steps.append((link, node))
    return routes


def zones_of(network: Network) -> dict[str, int]:
    """The number of each node's pressure zone: nodes joined by pipes alone share one."""
    ways, zone = ways_of(network, reducers=False), dict[str, int]()
    for number, node in enumerate(ways):
        if node not in zone:
            zone |= dict.fromkeys(shortest_paths(ways, [node]).distance_m, number)
    return zone


def feeder_nodes(
    network: Network, demands_m3s: Mapping[str, float], transit: Iterable[str]
) -> set[str]:
    """Those in `transit`, and from a tank or reducer up to the first that draws or branches."""
    ways, passing = ways_of(network, reducers=False), _passing(network, demands_m3s)
    starts = [*tanks_of(network), *(reducer.to_node for reducer in network.reducers)]
    feeders = set(starts)
    while starts:
        for _, other in ways[starts.pop()]:
            if other in passing and other not in feeders:
                feeders.add(other)
                starts.append(other)
    return feeders.union(transit)


def served_nodes(
    network: Network, demands_m3s: Mapping[str, float], transit: Iterable[str]
) -> tuple[str, ...]:
    """The junctions that limits of service apply to.

    One that draws nothing and only joins two pipes is a point on a pipe, and is judged as one.
    """
    carrying = feeder_nodes(network, demands_m3s, transit) | _passing(network, demands_m3s)
    return tuple(
        node.id
        for node in network.nodes
        if node.kind == "junction" and (node.id not in carrying or demands_m3s.get(node.id))
    )


def _passing(network: Network, demands_m3s: Mapping[str, float]) -> set[str]:
    inlets = {reducer.from_node for reducer in network.reducers}
    return {
        node
        for node, ways in ways_of(network, reducers=False).items()
        if len(ways) + (node in inlets) == 2 and not demands_m3s.get(node)
    }


def branches_of(network: Network, routes: ShortestPaths) -> dict[str, str]:
    """The links that are the only way to what lies beyond, each with its far node.

    Any link outside the shortest `routes` marks both its ends. The marks cancel where the two ways
    back meet, so a link with none beyond it is in no loop, nor between two tanks.
    """
    in_tree = {(link.id, link.from_node, link.to_node) for link, _ in routes.parent.values()}
    marks = dict.fromkeys(routes.distance_m, 0)
    links: tuple[Link, ...] = (*network.pipes, *network.reducers)
    chords = (k for k in links if (k.id, k.from_node, k.to_node) not in in_tree)
    for number, link in enumerate(chords):
        for node in marks.keys() & {link.from_node, link.to_node}:
            marks[node] ^= 1 << number
    for node, (_, above) in reversed(routes.parent.items()):
        marks[above] ^= marks[node]
    return {link.id: node for node, (link, _) in routes.parent.items() if not marks[node]}


def routes_of(network: Network) -> ShortestPaths:
    return shortest_paths(ways_of(network, reducers=True), tanks_of(network))


def is_branched(network: Network) -> bool:
    """Every node has one way to one tank."""
    links = len(network.pipes) + len(network.reducers)
    return len(branches_of(network, routes_of(network))) == links
