"""From mixed sizes to whole ones."""

import numpy as np

from acueducto.design.sizing.polish import Found, judged
from acueducto.design.sizing.relaxation import Point, Relaxation

DIVES, REPAIRS = 3, 6
_NEGLIGIBLE = 0.02  # of a step between two sizes
_REACH = 0.1


def rounded(relaxation: Relaxation, point: Point) -> Found | None:
    """Rounds up the mixes that are nearly whole, lets the others take up the slack, and repeats.

    In a loop a wider pipe can lower another node's head, so what is then short is raised again.
    """
    model = relaxation.model
    lowest = np.zeros(len(model.choices))
    for _ in range(DIVES):
        whole = np.ceil(point.position - _NEGLIGIBLE)
        missing = whole - point.position
        mixed = np.flatnonzero(missing > _NEGLIGIBLE)
        settled = mixed[np.argsort(missing[mixed], kind="stable")[: (len(mixed) + 1) // 2]]
        lowest[settled] = whole[settled]
        if not len(mixed) or not (after := relaxation.step(point, _REACH, lowest=lowest)):
            break
        point = after

    whole, best = np.ceil(point.position - _NEGLIGIBLE) + 0.0, None
    for _ in range(REPAIRS):
        found = judged(model, model.choices.hull[np.arange(len(whole)), whole.astype(np.intp)])
        if found is None:
            break
        best = found if best is None or found.rank < best.rank else best
        raised = found.violation and relaxation.step(
            Point(whole, found.state, np.inf), _REACH, lowest=whole, refit=False
        )
        if not raised or (np.ceil(raised.position) == whole).all():
            break
        whole = np.ceil(raised.position)
    return best
