"""Taps opened at random, each drawing what its pressure gives."""

from collections import defaultdict
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import pandas as pd

from acueducto.core.arrays import Floats, Mask
from acueducto.design.distribution.limits import BURIED_M
from acueducto.design.distribution.model import Distribution
from acueducto.design.distribution.paths import branches_of, routes_of
from acueducto.hydraulics.epanet.emitters import outflows_m3s
from acueducto.hydraulics.epanet.text import spare_ids
from acueducto.hydraulics.network import Network, Node
from acueducto.system.flows import FLOW_TOLERANCE

# Fewer draws for more taps. Past the last, a town's peak hour says all that there is to say.
_TAP_DRAWS, _LEAST_DRAWS, _MOST_DRAWS = 60_000, 400, 1000
_MOST_PLACES = 2500
_SAME_PLACE_M = 0.1


@dataclass(frozen=True)
class Trial:
    """By tap, over the draws in which it was open; NaN if there was none."""

    chance: Floats
    mean_m3s: Floats
    draws: int


def open_at_random(
    design: Distribution, taps: pd.DataFrame, open_share: float, tap_m3s: float, seed: int
) -> Trial:
    """`taps` has each one's `pipe`, `along`, `ground_m`, `count`, and `coefficient` in Q = C·√p."""
    if not 0 < len(taps) <= _MOST_PLACES:
        return Trial(np.full(len(taps), np.nan), np.full(len(taps), np.nan), 0)
    draws = min(max(_TAP_DRAWS // len(taps), _LEAST_DRAWS), _MOST_DRAWS)
    random = np.random.default_rng(seed)
    opened = random.binomial(taps["count"].to_numpy(), open_share, (draws, len(taps)))
    network, outlets = _with_outlets(design.network, taps)
    coefficients = taps["coefficient"].to_numpy(np.float64) * opened.astype(np.float64)
    flows_m3s, pressures_m = outflows_m3s(
        network, design.heads_m, design.friction, outlets, coefficients
    )
    # A draw that does not balance counts as one in which nobody got water.
    flows_m3s = np.nan_to_num(flows_m3s) * (opened > 0)
    times = np.where(opened.any(axis=0), opened.sum(axis=0), np.nan)
    enough = opened * (flows_m3s >= (1 - FLOW_TOLERANCE) * tap_m3s * opened)
    enough *= ~_starved(design.network, taps, pressures_m)
    return Trial(enough.sum(axis=0) / times, flows_m3s.sum(axis=0) / times, draws)


def _starved(network: Network, taps: pd.DataFrame, pressures_m: Floats) -> Mask:
    """By draw and tap: its water came through suction, which a box or air valve would break."""
    under = {node.id: pressures_m[:, at] < -BURIED_M for at, node in enumerate(network.nodes)}
    routes = routes_of(network)
    branches = branches_of(network, routes)
    for node, (link, above) in routes.parent.items():
        if link.id in branches:
            under[node] = under[node] | under[above]
    ends = {pipe.id: (pipe.from_node, pipe.to_node) for pipe in network.pipes}
    return np.column_stack([under[ends[p][0]] & under[ends[p][1]] for p in taps["pipe"]])


def _with_outlets(network: Network, taps: pd.DataFrame) -> tuple[Network, list[str]]:
    """Each tap is a junction in its pipe, at the level of its own ground."""
    spare = spare_ids(network)
    outlets = [next(spare) for _ in range(len(taps))]
    nodes = (Node(name, m, 0.0, 0.0) for name, m in zip(outlets, taps["ground_m"], strict=True))
    along = defaultdict(list)
    for name, pipe, share in zip(outlets, taps["pipe"], taps["along"], strict=True):
        along[pipe].append((share, name))
    pipes = []
    for pipe in network.pipes:
        stops = [(0.0, pipe.from_node), *sorted(along[pipe.id]), (1.0, pipe.to_node)]
        for (first, start), (last, end) in pairwise(stops):
            length_m = max((last - first) * pipe.length_m, _SAME_PLACE_M)
            piece = replace(pipe, id=next(spare), from_node=start, to_node=end, vertices=())
            pipes.append(replace(piece, length_m=length_m, minor_k=(last - first) * pipe.minor_k))
    return Network((*network.nodes, *nodes), tuple(pipes), network.reducers), outlets
