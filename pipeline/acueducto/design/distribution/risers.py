"""The pipe that comes down a tower, whose length is not known until the tower is designed."""

import math
from collections.abc import Callable, Collection, Mapping
from dataclasses import replace

from acueducto.core.workings import Given
from acueducto.design.distribution.model import Distribution
from acueducto.design.tanks import LOWEST_TOWER_M
from acueducto.hydraulics.network import Network
from acueducto.words import text

_SPARE = 1.1  # the riser's own friction raises the tower, and each new try costs a sizing


def with_risers(
    design: Callable[[Network], Distribution], network: Network, outlets: Mapping[str, str]
) -> Distribution:
    """Designs again until each of `outlets`, a tank by pipe, is long enough to climb its tower."""
    ground_m = {node.id: node.elevation_m for node in network.nodes}
    risers_m = dict.fromkeys(outlets.values(), 0.0)
    while True:
        result = design(_lengthened(network, {p: risers_m[tank] for p, tank in outlets.items()}))
        short = {
            tank: float(math.ceil(_SPARE * tower_m))
            for tank, riser_m in risers_m.items()
            if (tower_m := result.floors_m[tank] - ground_m[tank]) > max(riser_m, LOWEST_TOWER_M)
        }
        if not short:
            break
        risers_m |= short
    givens = (
        Given(text("distribution.riser", tank=tank), riser_m, "m", "designed")
        for tank, riser_m in risers_m.items()
        if riser_m
    )
    return replace(result, givens=(*result.givens, *givens))


def outlets_of(network: Network, tanks: Collection[str], stated: Collection[str]) -> dict[str, str]:
    """The tank of each laid-out pipe that leaves one of these. A stated pipe keeps its length."""
    leaving = (pipe for pipe in network.pipes if pipe.from_node in tanks)
    return {pipe.id: pipe.from_node for pipe in leaving if pipe.id not in stated}


def _lengthened(network: Network, by_m: Mapping[str, float]) -> Network:
    pipes = (
        replace(p, length_m=p.length_m + by_m[p.id]) if p.id in by_m else p for p in network.pipes
    )
    return replace(network, pipes=tuple(pipes))
