"""The volume that bridges the hours in which water arrives and those in which it leaves."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate


@dataclass(frozen=True)
class MassCurve:
    """Volumes since midnight, at each hour from 0 to 24 of the peak day."""

    inflow_m3: tuple[float, ...]
    outflow_m3: tuple[float, ...]

    @property
    def surplus_m3(self) -> float:
        return max(i - o for i, o in zip(self.inflow_m3, self.outflow_m3, strict=True))

    @property
    def deficit_m3(self) -> float:
        return max(o - i for i, o in zip(self.inflow_m3, self.outflow_m3, strict=True))

    @property
    def balancing_m3(self) -> float:
        return self.surplus_m3 + self.deficit_m3


def mass_curve(inflow: Sequence[float], outflow_m3: Sequence[float]) -> MassCurve:
    """From hourly volumes. The inflow gives only the timing: over a day it equals the outflow.

    >>> mass_curve([1] * 12 + [0] * 12, [1] * 24).balancing_m3
    12.0
    """
    scale = sum(outflow_m3) / sum(inflow)
    return MassCurve(
        tuple(accumulate((scale * hour for hour in inflow), initial=0.0)),
        tuple(accumulate(outflow_m3, initial=0.0)),
    )


def deepest_draw_m3(inflow_m3: Sequence[float], outflow_m3: Sequence[float]) -> float:
    """How far a tank falls when its mains give all that they can: Rippl's sequent peak.

    >>> deepest_draw_m3([9] * 12 + [0] * 12, [1] * 24), deepest_draw_m3([2] * 24, [1] * 24)
    (12.0, 0.0)
    """
    net_m3 = [out - arrives for arrives, out in zip(inflow_m3, outflow_m3, strict=True)]
    # Two days, so that a fall through midnight is counted whole.
    return max(accumulate(2 * net_m3, lambda low, net: max(0.0, low + net), initial=0.0))
