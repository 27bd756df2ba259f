"""The whole search for the cheapest design, within a counted amount of work."""

from dataclasses import dataclass

import numpy as np

from acueducto.core.arrays import Floats, Ints
from acueducto.design.sizing.branched import Tree, as_tree, optimum
from acueducto.design.sizing.flows import explore
from acueducto.design.sizing.frontier import cheapest
from acueducto.design.sizing.model import MARGIN_M, LoadingLimits, Model, State
from acueducto.design.sizing.polish import Found, judged, polish
from acueducto.design.sizing.relaxation import Point, Relaxation
from acueducto.design.sizing.rounding import rounded

# Where a limit cannot be met, the design may miss it by this much more than it must, so that
# one node too high to serve does not put the largest pipe all the way from the tank.
ALLOWANCE_M = 0.5
_LINEAR_ERROR_M = 0.1  # what a relaxed design may miss a limit by that can in fact be met
LARGEST_FOR_HIGHS = 150  # decisions; beyond, branch and bound takes minutes to close the gap


@dataclass(frozen=True)
class Outcome:
    design: Found
    proven_optimal: bool


def standard_work(decisions: int) -> float:
    """The work of effort 1, in nominal microseconds."""
    return 1e6 + 5e3 * decisions


def search(model: Model, work: float, seed: int, *, settle: bool = True) -> Outcome | None:
    """The best design found. None if EPANET cannot balance the network even with the largest.

    If the limits cannot be met, it is a cheap design that comes close to them, or, unless `settle`,
    the closest whatever its cost.
    """
    choices, random = model.choices, np.random.default_rng(seed)
    largest = judged(model, choices.last)
    if largest is None:
        return None
    if not len(choices):
        return Outcome(largest, not largest.violation)
    if smallest := _feasible(model, choices.hull[:, 0]):
        return Outcome(smallest, True)

    until = model.work + work
    relaxation = Relaxation(model, largest.state)
    points = _relaxed(relaxation, model.work + 0.35 * work, random)
    attainable = not (largest.violation and points and points[0].short_m > 1e-6)
    if not attainable and not settle:
        closest = min(largest, rounded(relaxation, points[0]) or largest, key=lambda x: x.rank)
        return Outcome(polish(model, closest, model.work + 0.1 * work, random), False)
    if not attainable:
        model.aim_at(_eased(model.limits, points[0].state, largest.state))
        points = _relaxed(relaxation, model.work + 0.1 * work, random)
    fallback = Found(largest.design, largest.state, largest.cost, model.violation(largest.state))

    if tree := as_tree(model, largest.state):
        outcome = _branched(tree, relaxation, points, fallback, until, random)
        return Outcome(outcome.design, outcome.proven_optimal and attainable)
    return Outcome(_best_of(relaxation, points, fallback, until, random), False)


def _branched(
    tree: Tree,
    relaxation: Relaxation,
    points: list[Point],
    fallback: Found,
    until: float,
    random: np.random.Generator,
) -> Outcome:
    """HiGHS proves the optimum of a small tree, and dynamic programming that of a large one."""
    model, work = tree.model, until - tree.model.work
    best, proven = None, False
    for loading in range(len(tree.extra_m)):
        most_points = int(50 * work / len(model.choices) / len(tree.extra_m))
        design, proven = cheapest(tree, loading, max(most_points, 2000))
        # What is cheapest for one loading and meets all the other limits too is cheapest for all.
        if best := _feasible(model, design):
            break
    if best and len(model.choices) > LARGEST_FOR_HIGHS:
        return Outcome(best, proven)
    if not best:
        share = 0.2 if len(model.choices) <= LARGEST_FOR_HIGHS else 0.6
        best = _best_of(relaxation, points, fallback, model.work + share * work, random)
        proven = False
    design, closed = optimum(tree, None if best.violation else best.design, until + work)
    exact = _feasible(model, design)
    if exact and (best.violation or exact.cost <= best.cost * (1 + 1e-12)):
        return Outcome(exact, closed or proven)
    return Outcome(best, proven)


def _feasible(model: Model, design: Ints | None) -> Found | None:
    found = None if design is None else judged(model, design)
    meets = found and not model.violation(found.state, MARGIN_M / 2)
    return found if found and meets and model.confirms(found.design) else None


def _eased(limits: LoadingLimits, closest: State, largest: State) -> LoadingLimits:
    """The limits, with those that the closest design misses moved just past what it reaches."""

    def eased(most: Floats, reached: Floats, by_largest: Floats, allowance: float) -> Floats:
        missed = (reached > most) & ((by_largest > most) | (reached > most + _LINEAR_ERROR_M))
        return np.where(missed, reached + allowance, most)

    return LoadingLimits(
        -eased(-limits.min_head_m, -closest.head_m, -largest.head_m, ALLOWANCE_M),
        eased(limits.max_head_m, closest.head_m, largest.head_m, ALLOWANCE_M),
        eased(limits.max_velocity_ms, closest.velocity_ms, largest.velocity_ms, 0.01),
    )


def _relaxed(relaxation: Relaxation, until: float, random: np.random.Generator) -> list[Point]:
    model = relaxation.model
    if model.in_loop.any():
        return explore(relaxation, until, random)
    point = relaxation.at(model.choices.top)
    point = point and relaxation.step(point, 0.0)
    return [point] if point else []


def _best_of(
    relaxation: Relaxation,
    points: list[Point],
    fallback: Found,
    until: float,
    random: np.random.Generator,
) -> Found:
    """Rounds and polishes the best points, then gives the better third of them more work, twice."""
    model = relaxation.model
    # On a large network the linear programmes may overrun, and the polish is needed all the same.
    work = max(until - model.work, 1e3 * len(model.choices))
    least_useful = 1e4 + 2e3 * len(model.choices)
    count = int(np.clip(work / 3 / least_useful, 1, len(points) or 1))
    field = [found for point in points[:count] if (found := rounded(relaxation, point))]
    field, until = field or [fallback], max(until, model.work + work / 2)
    for heats_left in (3, 2, 1) if count > 1 else (1,):
        share = (until - model.work) / heats_left / len(field)
        field = [polish(model, found, model.work + share, random) for found in field]
        field = sorted(field, key=lambda found: found.rank)[: (len(field) + 2) // 3]
    best = field[0]
    for start in (best, fallback):
        if fallback.violation < best.violation:
            best = polish(model, start, model.work + work / 2, random)
    return best
