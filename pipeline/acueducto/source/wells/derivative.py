"""The derivative of drawdown against log time, whose shape tells what the aquifer is doing."""

import math
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from acueducto.core.arrays import Floats
from acueducto.ingest.pumptest.model import PumpTest, Series
from acueducto.ingest.pumptest.schedule import steps_of
from acueducto.source.wells.readings import while_pumping

Regime: TypeAlias = Literal["radial", "flattening", "steepening", "undetermined"]

_SMOOTHING = 0.2  # in ln t, on each side of a reading
# The late slope over the one before it. A straight barrier doubles it; leakage takes it to zero.
_FLATTENS, _STEEPENS = 0.5, 1.25
# The late window is the last half of a log cycle, and the one before it is a whole cycle.
_LATE, _MIDDLE = math.sqrt(10), 10.0


@dataclass(frozen=True)
class Diagnostic:
    """One well, during the first rate of the test."""

    well: str
    distance_m: float | None
    time_min: tuple[float, ...]
    derivative_m: tuple[float, ...]  # ds/d(ln t)
    regime: Regime
    late_slope_m: float | None = None


def diagnose(test: PumpTest, well: Series) -> Diagnostic:
    readings = while_pumping(test, [well])
    first = next((step for step in steps_of(test) if step.flow_m3s), None)
    readings = readings.where(readings.time_s <= (first.end_s if first else 0))
    time_s, index = np.unique(readings.time_s - (first.start_s if first else 0), return_index=True)
    drawdown_m = readings.drawdown_m[index]
    at_s, derivative_m = bourdet(time_s, drawdown_m)
    regime, late_slope_m = _regime(time_s, drawdown_m)
    points = tuple((at_s / 60).tolist()), tuple(derivative_m.tolist())
    return Diagnostic(well.name, well.distance_m, *points, regime, late_slope_m)


def bourdet(time_s: Floats, drawdown_m: Floats) -> tuple[Floats, Floats]:
    """ds/d(ln t) as the weighted mean of the slopes to either side; the end readings have none.

    >>> time_s = np.array([1.0, 10.0, 100.0])
    >>> bourdet(time_s, 2 * np.log(time_s))
    (array([10.]), array([2.]))
    """
    x = np.log(time_s)
    left = np.searchsorted(x, x - _SMOOTHING, side="right") - 1
    right = np.searchsorted(x, x + _SMOOTHING)
    inner = (left >= 0) & (right < len(x))
    left, right, s = left[inner], right[inner], drawdown_m
    before, after = x[inner] - x[left], x[right] - x[inner]
    weighted = (s[inner] - s[left]) / before * after + (s[right] - s[inner]) / after * before
    return time_s[inner], weighted / (before + after)


def _regime(time_s: Floats, drawdown_m: Floats) -> tuple[Regime, float | None]:
    late_from_s = time_s.max(initial=0) / _LATE
    is_late = time_s >= late_from_s
    is_middle = ~is_late & (time_s >= late_from_s / _MIDDLE)
    if is_late.sum() < 3:
        return "undetermined", None
    late, late_error = _slope(time_s[is_late], drawdown_m[is_late])
    if is_middle.sum() < 3:
        return "undetermined", late
    middle, middle_error = _slope(time_s[is_middle], drawdown_m[is_middle])
    noise = 3 * math.hypot(late_error, middle_error)
    if late < _FLATTENS * middle and middle - late > noise:
        return "flattening", late
    if late > _STEEPENS * middle and late - middle > noise:
        # Far from the well the slope is still growing until the straight line is reached, which
        # is when the drawdown is about 2.5 slopes (u = 0.05). That is no boundary.
        straight = drawdown_m[is_middle].mean() > 2.5 * middle
        return "steepening" if straight else "undetermined", late
    steady = middle > noise and _FLATTENS <= late / middle <= _STEEPENS
    return "radial" if steady else "undetermined", late


def _slope(time_s: Floats, drawdown_m: Floats) -> tuple[float, float]:
    """The least-squares slope against ln t, and its standard error."""
    x, y = np.log(time_s) - np.log(time_s).mean(), drawdown_m - drawdown_m.mean()
    slope = float(x @ y / (x @ x))
    return slope, math.sqrt(float(np.sum((y - slope * x) ** 2) / (len(x) - 2) / (x @ x)))
