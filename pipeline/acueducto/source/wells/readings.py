"""The readings that a model is fitted to, as arrays."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from acueducto.core.arrays import Floats, Ints, Mask
from acueducto.ingest.pumptest.model import Period, PumpTest, Series
from acueducto.ingest.pumptest.schedule import Step, flow_at, steps_of
from acueducto.source.wells.fit import CannotFit, Curve
from acueducto.source.wells.functions import agarwal_time_s
from acueducto.words import text

# Stands in for an unknown well radius. It scales S, which is then not reported, and never T.
NOMINAL_RADIUS_M = 0.1
# A logger's readings are thinned to about this many a step, evenly in log time.
_MOST_A_STEP = 300


@dataclass(frozen=True)
class Readings:
    wells: tuple[Series, ...]
    periods: tuple[Period, ...]
    well: Ints  # the index in `wells` of each reading
    time_s: Floats
    drawdown_m: Floats

    @property
    def distance_m(self) -> Floats:
        return np.array([well.distance_m or NOMINAL_RADIUS_M for well in self.wells])[self.well]

    @property
    def distances_known(self) -> bool:
        return all(well.distance_m for well in self.wells)

    def where(self, kept: Mask) -> Self:
        return replace(
            self, well=self.well[kept], time_s=self.time_s[kept], drawdown_m=self.drawdown_m[kept]
        )

    def curves(self, fitted_m: Floats) -> tuple[Curve, ...]:
        columns = (self.time_s / 60, self.drawdown_m, fitted_m)
        return tuple(
            Curve(well.name, well.distance_m, *(tuple(c[self.well == i].tolist()) for c in columns))
            for i, well in enumerate(self.wells)
            if (self.well == i).any()
        )


def aquifer_wells(test: PumpTest) -> tuple[Series, ...]:
    """The observation wells if there are any: the pumped well's own losses would bias a fit."""
    return tuple(well for well in test.series if not well.pumped) or test.series


def since_change_s(steps: Sequence[Step], time_s: Floats) -> Floats:
    starts = np.array([step.start_s for step in steps])
    return np.asarray(time_s - starts[np.maximum(np.searchsorted(starts, time_s) - 1, 0)])


def while_pumping(test: PumpTest, wells: Sequence[Series]) -> Readings:
    parts = []
    for well in wells:
        time_s, drawdown_m = np.array(well.time_s), np.array(well.drawdown_m)
        kept = (time_s > 0) & (flow_at(test.periods, time_s) > 0)
        parts.append(_thinned(steps_of(test), time_s[kept], drawdown_m[kept]))
    return _joined(wells, test.periods, parts)


def while_recovering(
    test: PumpTest, wells: Sequence[Series], *, residual: bool = False
) -> Readings:
    """The rise since the last stop, or the drawdown that is left, against Agarwal time."""
    *pumping, rest = steps_of(test) or [Step(0, 0, 0)]
    if rest.flow_m3s or not pumping:
        raise CannotFit(text("pump_test.cannot.no_recovery"))
    flow_m3s = pumping[-1].flow_m3s
    # After several rates, the time that the last one would have taken to pump the same volume.
    pumped_s = sum(step.flow_m3s * (step.end_s - step.start_s) for step in pumping) / flow_m3s
    parts = []
    for well in wells:
        time_s, drawdown_m = np.array(well.time_s), np.array(well.drawdown_m)
        values_m = drawdown_m if residual else _rise_m(time_s, drawdown_m, pumping[-1])
        if values_m is None:
            parts.append((np.empty(0), np.empty(0)))
            continue
        after = time_s > rest.start_s
        # A reading of zero says that the level is back, but not since when.
        back = after & (drawdown_m <= 0) & (np.maximum.accumulate(drawdown_m) > 0)
        after &= time_s < time_s[back].min(initial=np.inf)
        time_s, values_m = _thinned([rest], time_s[after], values_m[after])
        parts.append((agarwal_time_s(pumped_s, time_s - rest.start_s), values_m))
    return _joined(wells, (Period(0.0, flow_m3s),), parts)


def _rise_m(time_s: Floats, drawdown_m: Floats, last: Step) -> Floats | None:
    """None if the level at the stop, from which a rise is measured, was not read."""
    after = drawdown_m[time_s > last.end_s]
    if len(after) > 1 and after[-1] > max(2 * after[0], 0) and after[-1] >= 0.9 * after.max():
        return drawdown_m  # written as the rise already
    near_the_stop = (time_s <= last.end_s) & (time_s >= (last.start_s + 3 * last.end_s) / 4)
    return drawdown_m[near_the_stop][-1] - drawdown_m if near_the_stop.any() else None


def _thinned(steps: Sequence[Step], time_s: Floats, values: Floats) -> tuple[Floats, Floats]:
    """Without it, a logger's thousands of late readings would outweigh all the early ones."""
    if len(time_s) <= _MOST_A_STEP:
        return time_s, values
    log_time = np.log(since_change_s(steps, time_s))
    bins = np.floor(log_time * _MOST_A_STEP / max(float(np.ptp(log_time)), 1e-9))
    first = np.diff(bins, prepend=np.nan) != 0
    return time_s[first], values[first]


def _joined(
    wells: Sequence[Series], periods: tuple[Period, ...], parts: Sequence[tuple[Floats, Floats]]
) -> Readings:
    index = np.repeat(np.arange(len(parts)), [len(time_s) for time_s, _ in parts])
    time_s, values = (np.concatenate(column) for column in zip(*parts, strict=True))
    return Readings(tuple(wells), periods, index, time_s, values)
