"""What resizing each of a few pipes would cost, and what it would do to the limits that bind."""

from dataclasses import dataclass

import numpy as np

from acueducto.core.arrays import Floats, Ints
from acueducto.design.sizing.choices import picked
from acueducto.design.sizing.linear import Response
from acueducto.design.sizing.model import METRES_PER_SPEED_RATIO, Model, State

STEPS = np.arange(-2, 3)
MOST_LIMITS = 48


@dataclass(frozen=True)
class Moves:
    """A row for each decision, a column for each of STEPS; the middle column changes nothing."""

    options: Ints
    cost: Floats  # infinite where there is no such option
    effect: Floats  # on the slack of each limit, along a third axis
    slack: Floats


class Neighbourhood:
    """A solved design and its linearised surroundings."""

    def __init__(self, model: Model, design: Ints, state: State) -> None:
        self.model, self.design, self.state = model, design, state
        self.responses = [Response(model, state, k) for k in range(len(state.head_m))]
        low, self.high, self.fast = model.slacks(state)
        self.low = np.array([_undominated(model, state, k, row) for k, row in enumerate(low)])

    def moves(self, decisions: Ints) -> Moves:
        model, choices = self.model, self.model.choices
        wanted = self.design[decisions, None] + STEPS
        options = wanted.clip(0, choices.last[decisions, None])
        cost = choices.cost[decisions[:, None], options]
        cost = np.where(options == wanted, cost - cost[:, [len(STEPS) // 2]], np.inf)
        parts = [self._effects(k, decisions, options) for k in range(len(self.responses))]
        effect, slack = (np.concatenate(part, axis=-1) for part in zip(*parts, strict=True))
        at_stake = _tightest(slack, np.maximum(-effect[:, 1:-1].min(axis=1), 0))
        model.work += 600 * len(parts) + 0.02 * len(decisions) * len(model.start) * len(parts)
        return Moves(options, cost, effect[:, :, at_stake], slack[at_stake])

    def _effects(self, loading: int, decisions: Ints, options: Ints) -> tuple[Floats, Floats]:
        model, state, response = self.model, self.state, self.responses[loading]
        links = model.link[decisions]
        heads, flows = response.to_loss_in(links)
        flow = state.flow_m3s[loading]
        own = picked(flows, links)
        extra = self._extra_loss_m(decisions, options, flow[links], own, response.gradient[links])
        typical = np.abs(extra[:, 1:-1]).max(axis=1)[:, None]
        effects, slacks = [], []
        for sign, slack in ((1.0, self.low[loading]), (-1.0, self.high[loading])):
            nodes = np.flatnonzero(np.isfinite(slack))
            nodes = nodes[_tightest(slack[nodes], np.abs(heads[:, nodes]) * typical)]
            effects.append(sign * extra[:, :, None] * heads[:, None, nodes])
            slacks.append(slack[nodes])

        limit = model.target.max_velocity_ms[loading]
        if np.isfinite(limit).any():
            fast = self.fast[loading]
            near = fast < 0.4 * METRES_PER_SPEED_RATIO
            near[links] |= fast[links] < 0.9 * METRES_PER_SPEED_RATIO
            pipes = np.flatnonzero(near)
            inner_mm = np.where(
                links[:, None, None] == pipes,
                model.choices.size[decisions[:, None], options][:, :, None],
                state.inner_mm[pipes],
            )
            carried = np.abs(flow[pipes] + extra[:, :, None] * flows[:, None, pipes])
            ratio = carried / (np.pi / 4e6 * inner_mm**2 * limit[pipes])
            effects.append(METRES_PER_SPEED_RATIO * (1 - ratio) - fast[pipes])
            slacks.append(fast[pipes])
        return np.concatenate(effects, axis=2), np.concatenate(slacks)

    def _extra_loss_m(
        self, decisions: Ints, options: Ints, flow: Floats, own: Floats, gradient: Floats
    ) -> Floats:
        """The loss e that, added to the linear network, acts as each option would.

        The resized pipe keeps its true curve, h(q + t·e) = h₀ + g·t·e + e, where t is the change of
        its own flow for each metre added. Only the rest of the network is taken as linear.
        """
        losses = self.model.option_losses_m(decisions, options, flow)
        now, power = losses[:, [len(STEPS) // 2]], self.model.exponent
        looped = self.model.in_loop[self.model.link[decisions]] & self.model.is_pipe[decisions]
        shift = np.where(looped, own * flow / np.maximum(flow**2, 1e-18), 0.0)[:, None]
        kept = np.maximum(1 + np.where(looped, gradient * own, 0.0), 1e-6)[:, None]
        extra = np.zeros_like(losses)
        for _ in range(5):
            share = np.maximum(1 + shift * extra, 1e-3)
            bent = losses * share ** (power - 1)
            extra -= (bent * share - now - kept * extra) / (power * bent * shift - kept)
        return extra


def _tightest(slack: Floats, threats: Floats) -> Ints:
    """The limits that a few of the moves together could break, the closest first."""
    reach = np.sqrt((threats**2).sum(axis=0)) + 1e-9
    order = np.argsort(slack / reach, kind="stable")[:MOST_LIMITS]
    at_stake: Ints = order[slack[order] < 2 * reach[order]]
    return at_stake


def _undominated(model: Model, state: State, loading: int, slack: Floats) -> Floats:
    """Lifts the limit of each node that feeds, through a pipe, one that needs more head."""
    forwards = state.flow_m3s[loading] > 0
    upper = np.where(forwards, model.start, model.end)
    lower = np.where(forwards, model.end, model.start)
    needed = model.target.min_head_m[loading]
    covered = np.isfinite(state.inner_mm) & (needed[lower] >= needed[upper])
    covered &= slack[lower] < slack[upper]
    kept = slack.copy()
    kept[upper[covered]] = np.inf
    return kept
