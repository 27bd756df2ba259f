"""The cheapest mix of pipes along a gravity line, as a linear programme."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from acueducto.core.arrays import Floats
from acueducto.materials.pipes import SHORTEST_PIECE_M, PipeSize

# Among mixes of one cost, this much favour for a high grade line puts the wide pipe upstream.
_TIE_BREAK = 1e-4
_USED = 1e-6


@dataclass(frozen=True)
class Offer:
    pipe: PipeSize
    cost_per_m: float
    gradient: float


def cheapest_mix(
    offers: Sequence[Sequence[Offer]], lengths_m: Floats, spare_m: Floats
) -> list[PipeSize] | None:
    """A pipe for each segment, such that the head lost by its end is at most its `spare_m`.

    The unknowns are the share of each segment in each pipe, and the loss so far. The optimum splits
    about one segment for each point that binds; that one is laid whole in its wider pipe.
    """
    from scipy.optimize import linprog
    from scipy.sparse import coo_array

    offers = [_worth_laying(segment) for segment in offers]
    least_m = np.cumsum([segment[-1].gradient for segment in offers] * lengths_m)
    if (least_m > spare_m).any():
        return None
    if (np.cumsum([segment[0].gradient for segment in offers] * lengths_m) <= spare_m).all():
        return [segment[0].pipe for segment in offers]
    flat = [offer for segment in offers for offer in segment]
    count, steps = len(offers), np.arange(len(offers))
    segment_of = np.repeat(steps, [len(segment) for segment in offers])
    shares, losses = np.arange(len(flat)), len(flat) + steps
    lost_m = np.array([offer.gradient for offer in flat]) * lengths_m[segment_of]
    costs = np.array([offer.cost_per_m for offer in flat]) * lengths_m[segment_of]
    costs *= count / (costs.sum() or 1.0)
    favour = _TIE_BREAK / max(float(spare_m.max()), 1e-3)
    entries = (
        (np.ones(len(flat)), segment_of, shares),  # the shares of a segment make one
        (lost_m, count + segment_of, shares),  # its loss, and the loss before it, make the next
        (np.ones(count - 1), count + steps[1:], losses[:-1]),
        (-np.ones(count), count + steps, losses),
    )
    values, rows, columns = (np.concatenate(part) for part in zip(*entries, strict=True))
    solved = linprog(
        np.append(costs, np.full(count, favour)),
        A_eq=coo_array((values, (rows, columns))),
        b_eq=np.append(np.ones(count), np.zeros(count)),
        bounds=[(0.0, 1.0)] * len(flat) + [(0.0, spare) for spare in spare_m.tolist()],
    )
    if solved.x is None:  # feasible only to within the solver's tolerance
        return [segment[-1].pipe for segment in offers]
    used = np.flatnonzero(solved.x[: len(flat)] > _USED)
    widest = {int(segment_of[share]): flat[share].pipe for share in used}
    return _without_scraps([widest[segment] for segment in range(count)], offers, lengths_m)


def _without_scraps(
    pipes: list[PipeSize], offers: Sequence[Sequence[Offer]], lengths_m: Floats
) -> list[PipeSize]:
    """The wider pipe goes on in place of a short piece of a narrower."""
    laid = list(pipes)
    for pipe, run in groupby(range(len(pipes)), key=pipes.__getitem__):
        at = list(run)
        beside = [laid[n] for n in (at[0] - 1, at[-1] + 1) if 0 <= n < len(laid)]
        fit = [
            other
            for other in beside
            if other.inner_mm > pipe.inner_mm
            and all(any(offer.pipe == other for offer in offers[n]) for n in at)
        ]
        if fit and lengths_m[at].sum() < SHORTEST_PIECE_M:
            laid[at[0] : at[-1] + 1] = [min(fit, key=lambda other: other.inner_mm)] * len(at)
    return laid


def _worth_laying(offers: Sequence[Offer]) -> list[Offer]:
    """From the cheapest up, each losing less head than the one before."""
    kept: list[Offer] = []
    for offer in sorted(offers, key=lambda offer: (offer.cost_per_m, offer.gradient)):
        if not kept or offer.gradient < kept[-1].gradient:
            kept.append(offer)
    return kept
