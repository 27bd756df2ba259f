"""The pumping schedule: when each rate started, and the steps that the rates make."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from acueducto.core.arrays import Floats
from acueducto.ingest.pumptest.model import Period, PumpTest

# A flow meter's scatter; rates closer than this are one period.
_SAME_RATE = 0.02
# Superposition costs one term a period, so a noisier log is smoothed until it has this few.
_MOST_PERIODS = 40
# A rate that differs by more than this is a new step, not drift.
_NEW_STEP = 0.10


@dataclass(frozen=True)
class Step:
    """A stretch at a nearly constant rate, which is 0 during recovery."""

    start_s: float
    end_s: float
    flow_m3s: float


def periods_of(time_s: Floats, flow_m3s: Floats, drawdown_m: Floats) -> tuple[Period, ...]:
    """The periods of a log in time order, each row of which has the rate in force at its time.

    >>> periods_of(*np.array([[60, 120, 180, 240], [0.01, 0.01, 0, 0], [1, 1.2, 0.4, 0.2]]))
    (Period(start_s=0.0, flow_m3s=0.01), Period(start_s=120.0, flow_m3s=0.0))
    """
    # A zero written beside the reading at rest says nothing of the rate that follows.
    kept = (time_s > 0) | (flow_m3s > 0)
    time_s, flow_m3s, drawdown_m = time_s[kept], flow_m3s[kept], drawdown_m[kept]
    if not len(time_s):
        return ()
    tolerance = _SAME_RATE
    while len(firsts := _first_rows(flow_m3s, tolerance)) > _MOST_PERIODS and tolerance < 1:
        tolerance *= 2
    starts = [0.0, *(_change_time(time_s, drawdown_m, row) for row in firsts[1:])]
    weights = np.maximum(np.diff(time_s, prepend=0.0), 1e-9)
    return tuple(
        Period(start, round(float(np.average(flow_m3s[a:b], weights=weights[a:b])), 12))
        for start, a, b in zip(starts, firsts, [*firsts[1:], len(time_s)], strict=True)
    )


def _first_rows(flow_m3s: Floats, tolerance: float) -> list[int]:
    firsts, total = [0], 0.0
    for row, flow in enumerate(flow_m3s.tolist()):
        mean = total / (row - firsts[-1]) if row else flow
        if abs(flow - mean) > tolerance * mean or (flow == 0) != (mean == 0):
            firsts.append(row)
            total = 0.0
        total += flow
    return firsts


def _change_time(time_s: Floats, drawdown_m: Floats, row: int) -> float:
    """When the rate first written on `row` began: as a rule, at the reading before it."""
    before, at = float(time_s[row - 1]), float(time_s[row])
    if row + 1 == len(time_s):
        return before
    gap_before, gap_after = at - before, float(time_s[row + 1]) - at
    moved_before, moved_after = np.abs(np.diff(drawdown_m[row - 1 : row + 2]))
    # Some crews write the new rate on the last reading of the old one: the level moves only after.
    if before == 0 or (gap_after <= gap_before and moved_after > 3 * moved_before):
        return at
    # Readings quicken after a change, so after a long silence the change was a moment ago.
    return at - gap_after if 0 < 10 * gap_after < gap_before else before


def steps_of(test: PumpTest) -> tuple[Step, ...]:
    """The test's periods with drift merged away, up to its last reading."""
    steps: list[Step] = []
    ends = [*(period.start_s for period in test.periods[1:]), test.end_s]
    for period, end in zip(test.periods, ends, strict=False):
        if end <= period.start_s:
            continue
        step = Step(period.start_s, end, period.flow_m3s)
        if steps and abs(step.flow_m3s - steps[-1].flow_m3s) <= _NEW_STEP * steps[-1].flow_m3s:
            last = steps.pop()
            volume = sum(part.flow_m3s * (part.end_s - part.start_s) for part in (last, step))
            step = Step(last.start_s, end, volume / (end - last.start_s))
        steps.append(step)
    return tuple(steps)


def flow_at(periods: Sequence[Period], time_s: Floats) -> Floats:
    """The rate in force up to each time: a reading at a change belongs to the period that ends."""
    index = np.searchsorted([period.start_s for period in periods], time_s, side="left") - 1
    return np.array([period.flow_m3s for period in periods])[np.maximum(index, 0)]
