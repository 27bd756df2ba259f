"""The length of each size in each pipe, at least cost, as a linear programme.

With its flow known, a pipe's loss is linear in those lengths. So this is exact on a branched
network, and with loops it gives the least cost that keeps the present flows.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from acueducto.core.arrays import Floats, Ints, Mask
from acueducto.design.distribution.candidates import CandidateDiameters, coefficients_of
from acueducto.design.distribution.control_points import LoadCase
from acueducto.design.distribution.supply import HeadRange
from acueducto.design.sizing.programme import Programme, is_optimal, quiet_highs
from acueducto.hydraulics.epanet.losses import pipe_loss_m
from acueducto.hydraulics.epanet.steady import speed_ms
from acueducto.hydraulics.epanet.text import SHORTEST_M, formula_of, roughness
from acueducto.hydraulics.friction import Friction
from acueducto.hydraulics.network import Network, Pipe
from acueducto.materials.pipes import SHORTEST_PIECE_M, STOCK_LENGTH_M, PipeSize

_SPARE_M = 0.005  # against round-off, here and in EPANET
_NEEDLESS_GRADIENT = 1e-5  # no size is offered past the first that loses as little
# Against the mean cost of a pipe: a metre of head lacking, and one to spare. The second puts the
# wider of two sizes upstream where the cost is the same either way.
_LACK, _FAVOUR = 1e4, 1e-6


@dataclass(frozen=True)
class Flowing:
    """A load case with the flow that it gives each pipe."""

    case: LoadCase
    flow_m3s: Mapping[str, float]


@dataclass(frozen=True)
class Lengths:
    by_pipe: dict[str, list[tuple[PipeSize, float]]]  # in metres, the narrowest first
    heads_m: dict[str, float]
    cost: float  # of the pipes


@dataclass(frozen=True)
class Reduction:
    """The far part of a pipe, laid in a narrower size."""

    size: PipeSize
    length_m: float


def cheapest_lengths(
    network: Network,
    candidates: CandidateDiameters,
    ranges: Sequence[HeadRange],
    loads: Sequence[Flowing],
    friction: Friction,
) -> Lengths | None:
    """A place that cannot have its pressure gets as near as it can. None if nothing is found."""
    offers = [(i, size) for i, p in enumerate(network.pipes) for size in _sizes(p, candidates)]
    owner = np.array([i for i, _ in offers])
    gradients = np.array([_gradients(network, offers, load, friction) for load in loads])
    kept = np.flatnonzero(_worth_offering(network, offers, gradients, loads))
    offers, owner, gradients = [offers[at] for at in kept], owner[kept], gradients[:, kept]
    length_m = np.array([pipe.length_m for pipe in network.pipes])
    free = np.array([pipe.id in candidates.by_pipe for pipe in network.pipes])
    costs = np.array([candidates.cost_per_m(size) for _, size in offers]) * (free * length_m)[owner]
    unit = float(costs.mean()) or 1.0
    programme = Programme()
    shares = programme.columns(costs / unit, 0.0, 1.0)
    whole = programme.rows(np.ones(len(length_m)), 1.0)
    programme.put(whole[owner], shares, 1.0)
    prices = [(r.tower_price_per_m or 0.0) / unit for r in ranges]
    tanks = programme.columns(prices, [r.lowest_m for r in ranges], [r.highest_m for r in ranges])
    of_tanks = dict(zip((r.tank for r in ranges), tanks.tolist(), strict=True))
    for load, gradient in zip(loads, gradients, strict=True):
        head = _heads(programme, network, load.case, of_tanks)
        energy = programme.rows(np.zeros(len(length_m)), 0.0)
        programme.put(energy, [head[pipe.from_node] for pipe in network.pipes], 1.0)
        programme.put(energy, [head[pipe.to_node] for pipe in network.pipes], -1.0)
        programme.put(energy[owner], shares, -gradient * length_m[owner])
    highs = quiet_highs()
    programme.load(highs)
    highs.run()
    if not is_optimal(highs):
        return None
    found = np.array(highs.getSolution().col_value)
    by_pipe = defaultdict(list)
    for (i, size), share in zip(offers, found[shares].tolist(), strict=True):
        if free[i] and share > 1e-9:
            by_pipe[network.pipes[i].id].append((size, share * network.pipes[i].length_m))
    heads_m = {r.tank: r.within(float(found[of_tanks[r.tank]])) for r in ranges}
    return Lengths(dict(by_pipe), heads_m, float(costs @ found[shares]))


def as_laid(
    lengths: Lengths, splittable: Collection[str]
) -> tuple[dict[str, PipeSize], dict[str, Reduction]]:
    """Each pipe in its widest size, but for whole stock lengths of its narrowest at the far end."""
    sizes, reductions = {}, {}
    for pipe, pieces in lengths.by_pipe.items():
        sizes[pipe], (narrow, narrow_m) = pieces[-1][0], pieces[0]
        room_m = sum(length_m for _, length_m in pieces) - STOCK_LENGTH_M
        narrow_m = STOCK_LENGTH_M * math.floor(min(narrow_m, room_m) / STOCK_LENGTH_M)
        if len(pieces) > 1 and pipe in splittable and narrow_m >= SHORTEST_PIECE_M:
            reductions[pipe] = Reduction(narrow, narrow_m)
    return sizes, reductions


def _sizes(pipe: Pipe, candidates: CandidateDiameters) -> tuple[PipeSize, ...]:
    return candidates.by_pipe.get(pipe.id) or (PipeSize(None, None, None, pipe.inner_mm or 0.0),)


def _gradients(
    network: Network, offers: Sequence[tuple[int, PipeSize]], load: Flowing, friction: Friction
) -> Floats:
    """With the sign of the flow, and a pipe's fittings spread along it."""
    rows = []
    for i, size in offers:
        pipe = network.pipes[i]
        coefficient = roughness(friction, *coefficients_of(pipe, size))
        minor_k = pipe.minor_k / max(pipe.length_m, SHORTEST_M)
        rows.append((load.flow_m3s[pipe.id], 1.0, size.inner_mm, coefficient, minor_k))
    return pipe_loss_m(formula_of(friction), friction.viscosity_m2s, *np.array(rows).T)


def _worth_offering(
    network: Network,
    offers: Sequence[tuple[int, PipeSize]],
    gradients: Floats,
    loads: Sequence[Flowing],
) -> Mask:
    """Not too fast, unless it is the widest; nor wider than one that already loses nothing."""
    owner = np.array([i for i, _ in offers])
    inner_mm = np.array([size.inner_mm for _, size in offers])
    slow = np.ones(len(offers), np.bool_)
    for load in loads:
        flow_m3s = np.array([load.flow_m3s[pipe.id] for pipe in network.pipes])
        most_ms = np.array([load.case.max_velocity_ms.get(p.id, np.inf) for p in network.pipes])
        slow &= speed_ms(flow_m3s[owner], inner_mm) <= most_ms[owner]
    same = owner[1:] == owner[:-1]
    idle = np.abs(gradients).max(axis=0) < _NEEDLESS_GRADIENT
    worth: Mask = (slow | np.r_[~same, True]) & ~np.r_[False, same & (idle & slow)[:-1]]
    return worth


def _heads(
    programme: Programme, network: Network, case: LoadCase, tanks: Mapping[str, int]
) -> dict[str, int]:
    """A variable for each node's head, under the limits of the case and of the reducers."""
    junctions = [node for node in network.nodes if node.id not in tanks]
    settings_m = {r.to_node: r.outlet_pressure_m for r in network.reducers}
    most_m = [node.elevation_m + settings_m.get(node.id, np.inf) for node in junctions]
    columns = programme.columns(-_FAVOUR, -np.inf, most_m)
    head = {**tanks, **dict(zip((node.id for node in junctions), columns.tolist(), strict=True))}

    def at_least(levels_m: Sequence[float]) -> Ints:
        rows = programme.rows(np.array(levels_m), np.inf)
        programme.put(rows, programme.columns(np.full(len(rows), _LACK), 0.0, np.inf), 1.0)
        return rows

    least_m = [n.elevation_m + case.min_pressure_m.get(n.id, 0.0) + _SPARE_M for n in junctions]
    programme.put(at_least(np.minimum(least_m, most_m).tolist()), columns, 1.0)
    if points := case.points:
        rows = at_least([point.ground_m + point.least_m + _SPARE_M for point in points])
        programme.put(rows, [head[p.from_node] for p in points], [1 - p.share for p in points])
        programme.put(rows, [head[p.to_node] for p in points], [p.share for p in points])
    if reducers := network.reducers:
        rows = programme.rows(np.zeros(len(reducers)), np.inf)
        programme.put(rows, [head[r.from_node] for r in reducers], 1.0)
        programme.put(rows, [head[r.to_node] for r in reducers], -1.0)
    return head
