"""Sizing as if a pipe could be part one size and part the next, by successive linear programmes.

With the flows held, that is Alperovits and Shamir's linear programme. Here each programme may also
shift the flows a little round the loops, and EPANET then solves the design that it proposes.
A position is a place along a decision's hull: 1.25 is a quarter of the way from its second option
to its third.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from acueducto.core.arrays import Floats, Ints, Mask
from acueducto.design.sizing.choices import RESISTANCE_EXPONENT, picked
from acueducto.design.sizing.linear import tangents
from acueducto.design.sizing.model import METRES_PER_SPEED_RATIO, Model, State
from acueducto.design.sizing.programme import Programme, is_optimal, quiet_highs
from acueducto.hydraulics.epanet import codes
from acueducto.hydraulics.epanet.codes import LinkKind

MOST_LOSS_M = 1e4  # an option that loses more is of no use, and would spoil the programme's scaling


@dataclass(frozen=True)
class Point:
    position: Floats
    state: State
    value: float  # the cost, with a heavy price on the limits missed, that led to it
    short_m: float = 0.0  # by how much, in all, that programme still missed the limits


class Relaxation:
    def __init__(self, model: Model, largest: State) -> None:
        self.model = model
        choices = model.choices
        self._every = np.arange(len(choices))
        self._cost = choices.on_hull(choices.cost)
        self._size = choices.on_hull(choices.size)
        self._roughness = choices.on_hull(choices.roughness)
        is_pipe = model.is_pipe[:, None]
        self._resistance = np.where(is_pipe, self._size, 1.0) ** -RESISTANCE_EXPONENT
        # Costs are scaled to about one a pipe, and a metre short is dearer than all of them.
        self._scale = float(np.mean(self._cost[:, 1] + self._cost[:, 0])) / 2 or 1.0
        self._penalty = float(self._cost[:, -1].sum()) or 1.0
        self._outlet_m = outlet_heads_m(model, largest)
        self._highs = quiet_highs(simplex_dual_edge_weight_strategy=1)
        self._basis: Any = None

    def at(self, position: Floats, value: float = np.inf, short_m: float = 0.0) -> Point | None:
        """Solves the design in which each mix is one pipe of the same resistance."""
        resistance = _between(self._resistance, position)
        size = np.where(
            self.model.is_pipe,
            resistance ** (-1 / RESISTANCE_EXPONENT),
            _between(self._size, position),
        )
        state = self.model.solve_sizes(size, _between(self._roughness, position))
        return Point(position, state, value, short_m) if state else None

    def step(
        self,
        point: Point,
        reach: float,
        *,
        lowest: Floats | None = None,
        highest: Floats | None = None,
        ignored: Mask | None = None,
        refit: bool = True,
    ) -> Point | None:
        """The best design within the bounds, if no flow changes by more than the share `reach`.

        The head that `ignored` links lose is left free, as if they were not there.
        """
        model, state, programme = self.model, point.state, Programme()
        segment = np.arange(self._cost.shape[1] - 1)
        top = model.choices.hull_last if highest is None else highest
        floor = self._slowest(state)
        floor = np.minimum(floor if lowest is None else np.maximum(floor, lowest), top)
        losses = [
            model.option_losses_m(self._every, model.choices.hull, flow[model.link])
            for flow in state.flow_m3s
        ]
        useless = np.max(np.abs(losses), axis=0)[:, :-1] > MOST_LOSS_M
        upper = (top[:, None] - segment).clip(0, 1)
        lower = np.where(useless, upper, (floor[:, None] - segment).clip(0, 1))
        # A variable is how much more of a step up its decision takes than it does now.
        held = (point.position[:, None] - segment).clip(0, 1)
        ups = programme.columns(np.diff(self._cost) / self._scale, lower - held, upper - held)
        movable = (lower != held) | (upper != held)
        blocks = [
            self._add_loading(programme, state, k, ups, np.diff(loss) * movable, reach, ignored)
            for k, loss in enumerate(losses)
        ]
        solution = self._run(programme)
        if solution is None:
            return None
        position = (held + solution[ups]).sum(axis=1)
        cost = float(_between(self._cost, point.position).sum())
        value = cost + self._highs.getObjectiveValue() * self._scale
        short_m = (value - float(_between(self._cost, position).sum())) / self._penalty
        if reach and refit:
            heads, flows = (solution[np.array(part)] for part in zip(*blocks, strict=True))
            position = self._refitted(state, position, heads, flows)
        position = np.where(abs(position - position.round()) < 1e-6, position.round(), position)
        return self.at(position.clip(floor, top), value, short_m)

    def _add_loading(
        self,
        programme: Programme,
        state: State,
        loading: int,
        ups: Ints,
        gains_m: Floats,
        reach: float,
        ignored: Mask | None,
    ) -> tuple[Ints, Ints]:
        """One loading's equations and limits. Returns the columns of its heads and loop flows."""
        model = self.model
        slopes, flow = tangents(model, state, loading), state.flow_m3s[loading]
        head, loss = state.head_m[loading], model.losses_m(state, loading)
        price = self._penalty / self._scale
        shut = state.status[loading] == codes.CLOSED
        unbound = shut | (slopes.gradient > 1e9) | (False if ignored is None else ignored)
        # Off the loops, a reducing valve is exactly: no higher than its inlet or than its setting.
        throttles = (model.kind == LinkKind.PRV) & ~model.in_loop & ~shut
        ceiling = np.where(model.fixed, 0.0, np.inf)
        ceiling[model.end[throttles]] = (self._outlet_m - head[model.end])[throttles].clip(min=0)
        heads = programme.columns(0.0, np.where(model.fixed, 0.0, -np.inf), ceiling)
        links = programme.rows(
            np.where(unbound, -np.inf, np.where(throttles, -loss, 0.0)),
            np.where(unbound | throttles, np.inf, 0.0),
        )
        programme.put(links, heads[model.start], np.where(throttles, 1.0, slopes.at_start))
        programme.put(links, heads[model.end], -np.where(throttles, 1.0, slopes.at_end))
        programme.put(links[model.link, None], ups, -gains_m)

        looped = np.flatnonzero(model.in_loop)
        unit = _flow_unit(model, flow)
        span = reach * (np.abs(flow[looped]) / unit + 0.1) * ~unbound[looped]
        flows = programme.columns(0.0, -span, span)
        programme.put(links[looped], flows, -(slopes.gradient * ~unbound)[looped] * unit)
        ends = np.r_[model.start[looped], model.end[looped]]
        nodes, place = np.unique(ends, return_inverse=True)
        spare = np.where(model.fixed[nodes], np.inf, 0.0)
        balance = programme.rows(-spare, spare)
        programme.put(balance[place], np.tile(flows, 2), np.repeat([1.0, -1.0], len(looped)))

        low, high, _ = (slack[loading] for slack in model.slacks(state))
        for sign, slack in ((1.0, low), (-1.0, high)):
            limited = np.flatnonzero(np.isfinite(slack))
            rows = programme.rows(-slack[limited], np.inf)
            programme.put(rows, heads[limited], sign)
            programme.put(rows, programme.columns(price, np.zeros(len(rows)), np.inf), 1.0)

        # v ≤ limit is resistance · (q / limit)^2.435 ≤ a constant, linearised in both.
        ratio = (state.velocity_ms / model.target.max_velocity_ms)[loading]
        watched = np.isfinite(model.target.max_velocity_ms[loading, looped])
        pipes, power = looped[watched], RESISTANCE_EXPONENT / 2
        share = ratio[pipes] ** power
        rows = programme.rows(-np.inf, 1 - share)
        relative = unit * flow[pipes] / np.maximum(flow[pipes] ** 2, 1e-14)
        programme.put(rows, flows[watched], power * share * relative)
        row_of = np.full(len(flow), -1)
        row_of[pipes] = np.arange(len(pipes))
        sized = np.flatnonzero(row_of[model.link] >= 0)
        own = row_of[model.link[sized]]
        per_resistance = share[own] * state.inner_mm[model.link[sized]] ** RESISTANCE_EXPONENT
        steps = np.diff(self._resistance[sized]) * per_resistance[:, None] * (gains_m[sized] != 0)
        programme.put(rows[own, None], ups[sized], steps)
        excess = programme.columns(price * METRES_PER_SPEED_RATIO, np.zeros(len(rows)), np.inf)
        programme.put(rows, excess, -power)
        return heads, flows

    def _run(self, programme: Programme) -> Floats | None:
        highs = self._highs
        programme.load(highs)
        for warm in (True, False) if self._basis else (False,):
            highs.setBasis(self._basis) if warm else highs.clearSolver()
            highs.run()
            pivots = highs.getInfo().simplex_iteration_count
            self.model.work += 1500 + 1.2 * programme.column_count
            self.model.work += max(pivots, 0) * (10 + 0.035 * programme.row_count)
            if is_optimal(highs):
                self._basis = highs.getBasis()
                return np.array(highs.getSolution().col_value)
        return None

    def _slowest(self, state: State) -> Floats:
        """The lowest position at which each pipe off the loops keeps to its velocity."""
        model = self.model
        area = (np.abs(state.flow_m3s) / model.target.max_velocity_ms).max(axis=0)[model.link]
        too_small = np.pi / 4e6 * self._size**2 < area[:, None]
        lowest: Floats = too_small.sum(axis=1) * (model.is_pipe & ~model.in_loop[model.link]) * 1.0
        return lowest

    def _refitted(self, state: State, position: Floats, heads: Floats, flows: Floats) -> Floats:
        """Positions that lose the programme's heads at its flows, which undoes its linear error."""
        model = self.model
        loading = np.abs(state.flow_m3s[:, model.link]).argmax(axis=0)
        flow = state.flow_m3s.copy()
        flow[:, model.in_loop] += flows * np.c_[[_flow_unit(model, q) for q in state.flow_m3s]]
        head = state.head_m + heads
        flow = flow[loading, model.link]
        wanted = head[loading, model.start[model.link]] - head[loading, model.end[model.link]]
        losses = np.abs(model.option_losses_m(self._every, model.choices.hull, flow))
        gains = np.maximum(-np.diff(losses), 1e-12)
        fitted = ((losses[:, :-1] - np.abs(wanted)[:, None]) / gains).clip(0, 1).sum(axis=1)
        refit = model.in_loop[model.link] & model.is_pipe & (position > 0) & (wanted * flow > 0)
        return np.where(refit & (len(state.flow_m3s) == 1), fitted, position)


def outlet_heads_m(model: Model, largest: State) -> Floats:
    """By link, the head that a reducing valve holds, if it ever does with the largest pipes."""
    holds = (largest.status == codes.ACTIVE) & (model.kind == LinkKind.PRV)
    heads: Floats = np.where(holds, largest.head_m[:, model.end], np.inf).min(axis=0)
    return heads


def _flow_unit(model: Model, flow_m3s: Floats) -> float:
    """A typical flow in the loops, in which the programme measures the others."""
    looped = np.abs(flow_m3s[model.in_loop])
    return max(float(looped.mean()) if len(looped) else 0.0, 1e-6)


def _between(table: Floats, position: Floats) -> Floats:
    below = np.minimum(position.astype(np.intp), table.shape[1] - 2)
    low, high = picked(table, below), picked(table, below + 1)
    mixed: Floats = low + (position - below) * (high - low)
    return mixed
