"""Isolating valves, placed so that a repair shuts off about twenty houses."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field

from acueducto.design.distribution.paths import ShortestPaths
from acueducto.hydraulics.network import Network, Pipe

HOUSES_PER_SECTOR = 20.0
USUAL_SECTOR_M = 500.0
# Streets do not divide evenly. With this much room, sectors hold about twenty on average.
_MOST_HOUSES = 1.3 * HOUSES_PER_SECTOR


@dataclass(frozen=True)
class Valve:
    pipe: Pipe
    node: str  # the end that `share` is measured from
    share: float  # of the pipe's length; 0 is beside the node


@dataclass
class Sector:
    """What one set of valves shuts off."""

    houses: float = 0.0
    length_m: float = 0.0
    nodes: list[str] = field(default_factory=list)

    def absorb(self, other: "Sector") -> None:
        self.houses += other.houses
        self.length_m += other.length_m
        self.nodes += other.nodes


def isolate(
    network: Network, routes: ShortestPaths, houses_by_pipe: Mapping[str, float], longest_m: float
) -> tuple[list[Valve], list[Sector]]:
    """Sectors grow from the far ends towards the tanks, and a valve closes each when it is full."""
    valves: list[Valve] = []
    sectors: list[Sector] = []
    branches: dict[str, list[tuple[Pipe, Sector]]] = defaultdict(list)

    def fullness(*parts: Sector) -> float:
        houses, length_m = sum(p.houses for p in parts), sum(p.length_m for p in parts)
        return max(houses / _MOST_HOUSES, length_m / longest_m)

    def lay(pipe: Pipe, near: str, far: str, beyond: Sector) -> None:
        """Hangs the pipe, and what is still open beyond it, on its nearer node."""
        whole = Sector(houses_by_pipe.get(pipe.id, 0.0), pipe.length_m)
        pieces = max(1, math.ceil(fullness(whole)))
        if fullness(beyond, Sector(whole.houses / pieces, whole.length_m / pieces)) > 1:
            valves.append(Valve(pipe, far, 0.0))
            sectors.append(beyond)
            beyond = Sector()
        for piece in reversed(range(pieces)):
            beyond.absorb(Sector(whole.houses / pieces, whole.length_m / pieces))
            if piece:
                valves.append(Valve(pipe, near, piece / pieces))
                sectors.append(beyond)
                beyond = Sector()
        branches[near].append((pipe, beyond))

    in_tree = {link.id for link, _ in routes.parent.values() if isinstance(link, Pipe)}
    chords = []
    for pipe in network.pipes:
        if pipe.id not in in_tree and pipe.from_node in routes.distance_m:
            near, far = sorted((pipe.from_node, pipe.to_node), key=routes.distance_m.__getitem__)
            lay(pipe, near, far, Sector())
            chords.append((pipe, near, far))
    for node in reversed(routes.distance_m):
        link, parent = routes.parent.get(node, (None, ""))
        sector = Sector(nodes=[node])
        for pipe, branch in sorted(branches[node], key=lambda pair: fullness(pair[1])):
            if isinstance(link, Pipe) and fullness(sector, branch) <= 1:
                sector.absorb(branch)
            else:  # too much for one sector, or the outlet of a tank or reducer
                valves.append(Valve(pipe, node, 0.0))
                sectors.append(branch)
        if isinstance(link, Pipe):
            lay(link, parent, node, sector)
    number = {node: i for i, sector in enumerate(sectors) for node in sector.nodes}
    valved = {valve.pipe.id for valve in valves}
    for pipe, near, far in chords:  # one that closes a loop inside a sector needs no valve
        if pipe.id in valved or number.get(near, near) != number.get(far, far):
            valves.append(Valve(pipe, far, 0.0))
    return valves, sectors
