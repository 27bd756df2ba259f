"""From a length of pipe to its trench, the lengths to buy and its tests."""

import math
from dataclasses import dataclass

from acueducto.core.units import MM_PER_INCH
from acueducto.materials.pipes import STOCK_LENGTH_M

WASTE_PERCENT = 6.0
TEST_LENGTH_M = 300.0
_WIDTH_M_UP_TO_INCHES = ((1.0, 0.40), (1.5, 0.55), (8.0, 0.60))
_WORKING_ROOM_M = 0.50


def whole(count: float) -> int:
    """Rounded up, but not for a float's last digit."""
    return math.ceil(round(count, 9))


def trench_width_m(nominal_mm: float) -> float:
    """0.40 m up to 1", 0.55 m up to 1 1/2", 0.60 m up to 8", and beyond it D + 0.50 m.

    >>> [trench_width_m(mm) for mm in (25.4, 38.1, 203.2, 250)]
    [0.4, 0.55, 0.6, 0.75]
    """
    inches = round(nominal_mm / MM_PER_INCH, 6)
    widths = (width_m for most, width_m in _WIDTH_M_UP_TO_INCHES if inches <= most)
    return next(widths, nominal_mm / 1000 + _WORKING_ROOM_M)


def stock_lengths(length_m: float) -> int:
    """n = ⌈1.06 L / 6⌉: lengths of 6 m, with 6 % of waste.

    >>> stock_lengths(99.09)
    18
    """
    return whole(length_m * (1 + WASTE_PERCENT / 100) / STOCK_LENGTH_M)


def pressure_tests(length_m: float) -> int:
    """n = ⌈L / 300⌉.

    >>> pressure_tests(300), pressure_tests(301)
    (1, 2)
    """
    return whole(length_m / TEST_LENGTH_M)


@dataclass(frozen=True)
class Trench:
    """Upright walls, and volumes in place: neither bulking nor shoring is allowed for.

    >>> trench = Trench(100, width_m=0.6, cover_m=1.2, outer_m=0.06, bedding_m=0.1)
    >>> [round(m3, 2) for m3 in (trench.excavation_m3, trench.bedding_m3, trench.backfill_m3)]
    [81.6, 6.0, 75.32]
    """

    length_m: float
    width_m: float
    cover_m: float
    outer_m: float
    bedding_m: float

    @property
    def depth_m(self) -> float:
        return self.cover_m + self.outer_m + self.bedding_m

    @property
    def excavation_m3(self) -> float:
        return self.length_m * self.width_m * self.depth_m

    @property
    def bedding_m3(self) -> float:
        return self.length_m * self.width_m * self.bedding_m

    @property
    def backfill_m3(self) -> float:
        return self.excavation_m3 - self.bedding_m3 - self.length_m * math.pi * self.outer_m**2 / 4
