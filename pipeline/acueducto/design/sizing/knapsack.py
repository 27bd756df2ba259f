"""A cheap combination of moves that keeps every slack, by tabu search on their summed effects."""

import numpy as np

from acueducto.core.arrays import Ints
from acueducto.design.sizing.moves import Moves

HEAVIER, LIGHTER = 1.3, 0.75  # how a limit's weight changes in a turn
LONGEST_REST = 5  # turns, beyond two, for which a pipe just resized is left alone


def combine(moves: Moves, turns: int, random: np.random.Generator) -> Ints | None:
    """The column of each row's move in the best combination met; None if none kept the limits.

    It walks along the edge of what is feasible: a broken limit weighs more at each turn, and all
    weigh less while none is broken. Changing nothing is never the answer.
    """
    rows, width = moves.cost.shape
    row_of, column_of = np.nonzero(np.isfinite(moves.cost))
    first = np.searchsorted(row_of, np.arange(rows + 1)).tolist()
    cost = moves.cost[row_of, column_of]
    harm = -moves.effect[row_of, column_of].astype(np.float32)  # from the move now taken
    slack = moves.slack.astype(np.float32)
    taken = np.full(rows, width // 2)
    resting = np.where(column_of == width // 2, np.inf, 0.0)  # infinite for the moves now taken
    free_at = np.zeros(len(cost))
    worth = np.abs(cost).sum() / max(float(np.abs(harm).max(axis=1, initial=0).sum()), 1e-9)
    weights = np.full(len(slack), worth * np.exp(random.normal(0, 0.5)), np.float32)
    tenures = (2 + random.integers(1 + min(LONGEST_REST, rows // 3), size=turns)).tolist()
    total, best, least = 0.0, None, np.inf
    short = np.empty_like(harm)
    for turn in range(turns):
        np.maximum(np.subtract(harm, slack, out=short), 0, out=short)
        penalty = short @ weights
        score = cost + resting
        # Any move that is feasible and beats the best is noted, tabu or not.
        feasible = np.where(penalty > 0, np.inf, score)
        move = int(feasible.argmin())
        if total + feasible[move] < least:
            found = taken.copy()
            found[row_of[move]] = column_of[move]
            if (found != width // 2).any():
                best, least = found, total + feasible[move]
        score += penalty
        score[free_at > turn] = np.inf
        move = int(score.argmin())
        if score[move] == np.inf:
            continue
        row = row_of[move]
        own = slice(first[row], first[row + 1])
        total += cost[move]
        slack -= harm[move]
        harm[own] -= harm[move].copy()
        cost[own] -= cost[move]
        resting[own], resting[move] = 0.0, np.inf
        free_at[own] = turn + tenures[turn]
        taken[row] = column_of[move]
        if penalty[move] > 0:
            weights[slack < 0] *= HEAVIER
        else:
            weights *= LIGHTER
    return best
