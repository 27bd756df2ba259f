"""The decisions of a sizing as arrays: a row for each pipe or tower, a column for each option."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from acueducto.core.arrays import Floats, Ints
from acueducto.hydraulics.epanet.codes import REFERENCE_VISCOSITY_M2S, Formula
from acueducto.hydraulics.epanet.losses import pipe_loss_m

_Entry = TypeVar("_Entry", bound=np.generic)

RESISTANCE_EXPONENT = 4.87  # at a given flow, head loss falls about as this power of the diameter


@dataclass(frozen=True)
class Ladder:
    """One decision's options, from the one that leaves least head to the one that leaves most."""

    size: tuple[float, ...]  # a pipe's inner diameter in mm, or a tower's head in m
    roughness: tuple[float, ...]
    cost: tuple[float, ...]
    loss: tuple[float, ...]  # in any measure that is about proportional to the head lost

    def times(self, length_m: float) -> "Ladder":
        return replace(self, cost=tuple(price * length_m for price in self.cost))


def pipe_ladder(
    formula: Formula, inner_mm: Floats, roughness: Floats, price_per_m: Floats
) -> tuple[Ladder, list[int]]:
    """The ladder of a metre of pipe, and where each of its rungs was among the options given."""
    flow_m3s = np.full(len(inner_mm), np.pi / 4e6 * np.median(inner_mm) ** 2)  # at 1 m/s
    one = np.ones(len(inner_mm))
    loss = pipe_loss_m(
        formula, REFERENCE_VISCOSITY_M2S, flow_m3s, one, inner_mm, roughness, 0 * one
    )
    order = np.lexsort((-price_per_m, -loss))
    columns = (inner_mm, roughness, price_per_m, loss)
    return Ladder(*(tuple(column[order].tolist()) for column in columns)), order.tolist()


@dataclass(frozen=True)
class Choices:
    """Short rows are padded with their last option. Pipes come first, then towers."""

    size: Floats
    roughness: Floats
    cost: Floats
    last: Ints  # the column of each row's last real option
    # The options worth mixing, which are those on the lower convex hull of cost against loss.
    hull: Ints
    hull_last: Ints

    @classmethod
    def of(cls, ladders: Sequence[Ladder]) -> "Choices":
        hulls = [lower_hull(ladder.loss, ladder.cost) for ladder in ladders]
        return cls(
            size=_padded([ladder.size for ladder in ladders]),
            roughness=_padded([ladder.roughness for ladder in ladders]),
            cost=_padded([ladder.cost for ladder in ladders]),
            last=np.array([len(ladder.size) - 1 for ladder in ladders], np.intp),
            hull=_padded(hulls).astype(np.intp),
            hull_last=np.array([len(hull) - 1 for hull in hulls], np.intp),
        )

    def __len__(self) -> int:
        return len(self.last)

    def cost_of(self, design: Ints) -> float:
        return float(picked(self.cost, design).sum())

    @property
    def top(self) -> Floats:
        """The last position on each hull."""
        return self.hull_last.astype(np.float64)

    def on_hull(self, table: Floats) -> Floats:
        return np.take_along_axis(table, self.hull, axis=1)


def picked(table: NDArray[_Entry], columns: Ints) -> NDArray[_Entry]:
    """One entry of each row."""
    return table[np.arange(len(columns)), columns]


def lower_hull(loss: Sequence[float], cost: Sequence[float]) -> list[int]:
    """From the cheapest option on, those that no mix of two others beats. Losses must not rise.

    >>> lower_hull([9, 5, 3, 1], [1, 4, 4.2, 8])
    [0, 2, 3]
    """
    hull = [min(range(len(cost)), key=lambda i: (cost[i], loss[i]))]
    for new in range(hull[0] + 1, len(cost)):
        if loss[new] >= loss[hull[-1]]:
            continue
        while len(hull) > 1:
            before, last = hull[-2:]
            to_last = (cost[last] - cost[before]) / (loss[before] - loss[last])
            if to_last <= (cost[new] - cost[before]) / (loss[before] - loss[new]) * (1 + 1e-9):
                break
            hull.pop()
        hull.append(new)
    return hull


def _padded(rows: Sequence[Sequence[float]]) -> Floats:
    width = max([2, *map(len, rows)])
    table = [[*row, *[row[-1]] * (width - len(row))] for row in rows]
    return np.array(table, np.float64).reshape(len(rows), width)
