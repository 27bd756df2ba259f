"""Improving a design of whole sizes, a few dozen pipes at a time."""

from dataclasses import dataclass, replace

import numpy as np

from acueducto.core.arrays import Ints
from acueducto.design.sizing.choices import picked
from acueducto.design.sizing.knapsack import combine
from acueducto.design.sizing.model import MARGIN_M, Model, State
from acueducto.design.sizing.moves import Neighbourhood

REGION = 40  # decisions changed together
TURNS = 100
REPAIRS = 3
WARMTH = 0.1  # the extra cost first accepted, as a share of a typical step between two sizes


@dataclass(frozen=True)
class Found:
    design: Ints
    state: State
    cost: float
    violation: float

    @property
    def rank(self) -> tuple[float, float]:
        return self.violation, self.cost


def judged(model: Model, design: Ints) -> Found | None:
    state = model.solve(design)
    if state is None:
        return None
    return Found(design, state, model.choices.cost_of(design), model.violation(state))


def polish(model: Model, start: Found, until: float, random: np.random.Generator) -> Found:
    """The best design met. Early on it accepts dearer ones, to get out of local optima."""
    if not start.violation and not model.confirms(start.design):
        start = replace(start, violation=MARGIN_M)
    begun, best, current = model.work, start, start
    around = Neighbourhood(model, start.design, start.state)
    step = np.diff(model.choices.cost)[np.arange(len(start.design)), (start.design - 1).clip(min=0)]
    heat = WARMTH * float(np.abs(step).mean())
    stalled, patience = 0, 4 + len(start.design) // 6
    while model.work < until:
        allowed = heat * (until - model.work) / (until - begun) * random.exponential()
        dearest = np.inf if current.violation else current.cost + allowed
        found = _attempt(around, _region(around, random), dearest, random)
        if found is None or (found.violation, found.cost - allowed) >= current.rank:
            stalled += 1
            if stalled < patience:
                continue
            found = _shaken(model, best.design, random) or best
        current, stalled = found, 0
        around = Neighbourhood(model, found.design, found.state)
        if found.rank < best.rank and (found.violation or model.confirms(found.design)):
            best = found
    return best


def _shaken(model: Model, design: Ints, random: np.random.Generator) -> Found | None:
    """A few sizes changed blindly, for when no forecast leads anywhere new."""
    shaken, few = design.copy(), random.integers(len(design), size=2 + random.integers(3))
    shaken[few] += random.choice((-3, -2, -1, 1, 2, 3), len(few))
    return judged(model, shaken.clip(0, model.choices.last))


def _attempt(
    around: Neighbourhood, region: Ints, dearest: float, random: np.random.Generator
) -> Found | None:
    """Resizes the region by the linear forecast, and again from there if EPANET finds it short."""
    model, found = around.model, None
    for repair in range(REPAIRS):
        if found:
            around = Neighbourhood(model, found.design, found.state)
        moves = around.moves(region)
        turns = min(TURNS, 5 * len(region)) // (3 if repair else 1)
        columns = combine(moves, turns, random)
        model.work += turns * (20 + 0.002 * moves.effect.size)
        if columns is None:
            break
        design = around.design.copy()
        design[region] = picked(moves.options, columns)
        if model.choices.cost_of(design) > dearest:
            break
        found = judged(model, design)
        if found is None or not found.violation:
            break
    return found


def _region(around: Neighbourhood, random: np.random.Generator) -> Ints:
    """Decisions that bear on one of the tightest nodes, and their neighbours."""
    model, count = around.model, len(around.design)
    if count <= REGION:
        # Were it always all of them, a forecast that flatters one design would win every time.
        return random.permutation(count)[: random.integers(min(2, count), 2 * count + 1)]
    slack = np.minimum(around.low, around.high)
    tight = np.argsort(slack, axis=None, kind="stable")
    broken = int((slack < 0).sum())
    rank = random.integers(broken or max(1, int(np.isfinite(slack).sum() * random.random() ** 2)))
    loading, node = np.unravel_index(tight[rank], slack.shape)
    influence = np.abs(around.responses[loading].influence_on(int(node)))
    at_node = np.zeros(len(model.fixed))
    for _ in range(random.integers(4)):  # spreads to the branches that could make up for a change
        np.maximum.at(at_node, model.start, influence)
        np.maximum.at(at_node, model.end, influence)
        beside = np.maximum(at_node[model.start], at_node[model.end])
        influence = np.maximum(influence, beside / 2)
    weight = (influence[model.link] + 1e-3 / count) ** (0.2 + random.random())
    weight[around.design == 0] /= 4  # at the smallest size there is nothing to save
    weight[(around.fast.min(axis=0) < 0)[model.link]] = 1e3
    model.work += 100 + 0.2 * count
    return np.argsort(random.exponential(size=count) / weight, kind="stable")[:REGION]
