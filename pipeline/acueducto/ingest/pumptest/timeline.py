"""One well's rows, put on one clock, with a drawdown and a rate for each."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from acueducto.core.arrays import Floats, Mask
from acueducto.core.findings import Finding, Status
from acueducto.words import Text, text

# A clock that restarts falls to under this share of its last reading.
_RESTART = 0.5
# A level that ends under this share of its peak, with no rate written, is recovering.
_RECOVERED = 0.6
_LEAST_SPIKE_M = 0.1
_ROUNDING_M = 0.02
# A 100 mm casing that gives 4 L/s from its own storage empties this fast.
_FASTEST_FALL_M_MIN = 30.0


@dataclass
class Notes:
    """Collects what was made of a file's rows."""

    file: str
    findings: list[Finding] = field(default_factory=list)

    def add(self, check: str, status: Status, words: Text, row: "pd.Series[str]") -> None:
        sheet, number, blocking = row["sheet"] or None, int(row["row"]), status == "fail"
        found = Finding(
            check, status, words, file=self.file, sheet=sheet, row=number, blocking=blocking
        )
        self.findings.append(found)


def from_start(rows: pd.DataFrame) -> pd.DataFrame:
    """Clock times as minutes since pumping began."""
    start = rows["start"].iloc[0]
    if np.isnan(start):
        return rows
    minutes = rows["time"] - start
    # A well that is listed after another seems to begin a day later, as its clock ran back.
    minutes -= 1440 * max(minutes.iloc[0] // 1440, 0)
    # So does h:mm elapsed time that restarts at zero.
    if start == 0 and ((minutes.diff() > 360) & (minutes % 1440).between(0, 15, "neither")).any():
        minutes %= 1440
    return rows.assign(time=minutes)


def with_drawdown(
    rows: pd.DataFrame, static_m: float | None, notes: Notes
) -> tuple[pd.DataFrame, float | None]:
    """The rows with `drawdown` positive downwards, and the static depth if they show one."""
    at_rest = rows[(rows["time"] <= 0) & ~rows["recovering"]].drop_duplicates("time")
    drawdown = rows["drawdown"].fillna(rows["residual"])
    depth_m = _first(rows["static"], at_rest["depth"].iloc[::-1])
    if drawdown.isna().all() or (drawdown.isna() & rows["depth"].notna()).any():
        datum_m = static_m if depth_m is None else depth_m
        head_m = _first(at_rest["head"].iloc[::-1], rows["static"])
        if datum_m is not None and rows["depth"].notna().any():
            drawdown = drawdown.fillna(rows["depth"] - datum_m)
        elif head_m is not None or rows["head"].median() < 0:
            drawdown = drawdown.fillna((head_m or 0.0) - rows["head"])
        elif drawdown.isna().all() and rows["recovery"].isna().all():
            notes.add("pump_test.level", "fail", text("pump_test.no_static"), rows.iloc[0])
    elif (offset := _first(at_rest["drawdown"])) and _is_datum(offset, drawdown):
        drawdown -= offset
        notes.add("pump_test.level", "warn", text("pump_test.offset", level=offset), rows.iloc[0])
    if depth_m is not None and rows["drawdown"].notna().any():
        drawdown = _against_depths(rows, drawdown, rows["depth"] - depth_m, notes)
    if -drawdown.min() > drawdown.max():
        # Depths that all lie far above the one at rest were not measured as it was.
        apart = drawdown.min() < 0 and -drawdown[rows["time"] > 0].max() > np.ptp(drawdown.dropna())
        doubtful = apart and rows["drawdown"].isna().all() and at_rest.empty
        drawdown, depth_m = 0.0 - drawdown, None
        words = text("pump_test.above_static" if doubtful else "pump_test.flipped")
        notes.add("pump_test.sign", "fail" if doubtful else "pass", words, rows.iloc[0])
    recovering = rows["recovering"] | (rows["drawdown"].isna() & rows["residual"].notna())
    only_recovery = drawdown.isna() & rows["recovery"].notna()
    if only_recovery.any():
        drawdown = drawdown.fillna(_residual(rows["recovery"][only_recovery], drawdown, depth_m))
    return rows.assign(drawdown=drawdown, recovering=recovering | only_recovery), depth_m


def _against_depths(
    rows: pd.DataFrame, drawdown: "pd.Series[float]", measured: "pd.Series[float]", notes: Notes
) -> "pd.Series[float]":
    """A sheet that has both worked its drawdowns out from its depths, and not always rightly."""
    differs = (drawdown.abs() - measured.abs()).abs() > _ROUNDING_M + 0.02 * measured.abs()
    if not differs.any():
        return drawdown
    first = int(differs.to_numpy().argmax())
    if not ((drawdown.abs() - measured.diff().abs()).abs() > _ROUNDING_M).any():
        notes.add("pump_test.level", "warn", text("pump_test.increments"), rows.iloc[first])
        return measured
    words = text(
        "pump_test.disagree",
        drawdown=float(drawdown.iloc[first]),
        from_depth=float(measured.iloc[first]),
        count=int(differs.sum()),
    )
    notes.add("pump_test.level", "warn", words, rows.iloc[first])
    return drawdown


def _first(*columns: "pd.Series[float]") -> float | None:
    return next((float(value) for column in columns for value in column.dropna()[:1]), None)


def _is_datum(first_m: float, levels_m: "pd.Series[float]") -> bool:
    """Whether the reading at time 0 is a level at rest, and not the first of a recovery."""
    return abs(first_m) > 0.05 and abs(first_m) <= levels_m.abs().median()


def _residual(
    values: "pd.Series[float]", drawdown: "pd.Series[float]", static_m: float | None
) -> "pd.Series[float]":
    """A column headed "recovery" holds the rise, the drawdown left, or the depth to water."""
    at_stop_m = _first(drawdown.iloc[::-1])
    if values.iloc[-1] > values.iloc[0]:
        return values if at_stop_m is None else at_stop_m - values
    deeper_than_stop = static_m and at_stop_m is not None and values.min() >= 0.9 * static_m
    return values - (static_m or 0.0) if deeper_than_stop else values


def in_time_order(rows: pd.DataFrame, notes: Notes) -> pd.DataFrame:
    """Sorted, if the rows were merely out of order; else with each restart of the clock undone."""
    time = rows["time"].to_numpy()
    drops = np.flatnonzero(np.diff(time) < 0) + 1
    rows = rows.assign(restart=False)
    if len(repeats := np.flatnonzero(np.diff(time) == 0) + 1) > max(2, len(time) / 4):
        notes.add("pump_test.order", "warn", text("pump_test.same_times"), rows.iloc[repeats[0]])
    if not len(drops):
        return rows
    ordered = rows.sort_values("time", kind="stable")
    # Sorting the two sides of a restart would shuffle them together and make the level zigzag.
    if _zigzag(ordered) <= _zigzag(rows) + 1e-9:
        notes.add("pump_test.order", "warn", text("pump_test.sorted"), rows.iloc[drops[0]])
        return ordered
    offset, restart = np.zeros(len(time)), np.zeros(len(time), dtype=bool)
    for drop in drops:
        resumes = drop + 1 < len(time) and time[drop + 1] > time[drop - 1]
        spike = drop > 1 and time[drop] > time[drop - 2]
        if resumes or spike or time[drop] > _RESTART * time[drop - 1]:
            words = text("pump_test.time_goes_back", time=time[drop], previous=time[drop - 1])
            notes.add("pump_test.order", "fail", words, rows.iloc[drop])
            continue
        offset[drop:], restart[drop] = offset[drop - 1] + time[drop - 1], True
        words = text("pump_test.restarted", time=offset[drop])
        notes.add("pump_test.restart", "pass", words, rows.iloc[drop])
    return rows.assign(time=time + offset, restart=restart).sort_values("time", kind="stable")


def note_spikes(rows: pd.DataFrame, notes: Notes) -> None:
    """A reading that leaps out and back by more than all the others span is a slip of the pen."""
    rows = rows[rows["drawdown"].notna()]
    level = rows["drawdown"].to_numpy()
    if len(level) < 6:
        return
    before, after = level[1:-1] - level[:-2], level[1:-1] - level[2:]
    leap = np.where(before * after > 0, np.minimum(np.abs(before), np.abs(after)), 0.0)
    at = int(leap.argmax()) + 1
    if leap[at - 1] > max(np.ptp(np.delete(level, at)), _LEAST_SPIKE_M):
        words = text("pump_test.spike", level=float(level[at]), before=float(level[at - 1]))
        notes.add("pump_test.level", "warn", words, rows.iloc[at])


def note_unlikely(rows: pd.DataFrame, notes: Notes) -> None:
    """Drawdowns that no well gives, and that a wrong unit or a wrong level at rest does."""
    rows = rows[rows["drawdown"].notna() & (rows["time"] > 0) & (rows["rate"] != 0)]
    if rows.empty:
        return
    level, first = rows["drawdown"].to_numpy(), rows.iloc[0]
    if level.min() < -max(_LEAST_SPIKE_M, 0.05 * level.max()):
        words = text("pump_test.rises", level=float(level.min()))
        notes.add("pump_test.level", "warn", words, rows.iloc[int(level.argmin())])
    if level[0] > _FASTEST_FALL_M_MIN * max(first["time"], 1) or level[0] > max(
        _FASTEST_FALL_M_MIN, 10 * np.ptp(level)
    ):
        words = text("pump_test.plunges", level=float(level[0]), time=float(first["time"]))
        notes.add("pump_test.level", "warn", words, first)


def _zigzag(rows: pd.DataFrame) -> float:
    return float(rows["drawdown"].dropna().diff().abs().sum())


def with_rates(rows: pd.DataFrame, rate_lps: float | None, notes: Notes) -> pd.DataFrame:
    """Each rate carried down until the next, and 0 from where the level shows the pump stopped."""
    # A recovery sheet often repeats the rate of the test that it belongs to.
    written = rows["rate"].mask(rows["recovering"], 0.0)
    rate = written.ffill()
    # Rows above the first rate: the meter is often first read a few minutes in.
    rate = rate.fillna(_first(written[written > 0]) or rate_lps or np.nan)
    stop = _stop_row(rows, written.notna().to_numpy())
    if stop is not None and rate.iloc[stop] != 0 and rate.iloc[stop:].nunique() <= 1:
        rate.iloc[stop:] = 0.0
        words = text("pump_test.inferred_stop", time=rows["time"].iloc[stop - 1])
        notes.add("pump_test.rate", "warn", words, rows.iloc[stop])
    return rows.assign(rate=rate)


def _stop_row(rows: pd.DataFrame, has_rate: Mask) -> int | None:
    """The first row of a recovery that the rates do not show."""
    level: Floats = rows["drawdown"].ffill().fillna(0.0).to_numpy()
    if len(level) < 6 or np.median(level[-3:]) >= _RECOVERED * np.sort(level)[-2]:
        return None
    restarts = np.flatnonzero(rows["restart"])
    if len(restarts):
        stop = int(restarts[-1])
        return stop if level[-1] < level[stop] else None
    last = int(np.flatnonzero(level >= 0.97 * np.sort(level)[-2])[-1])
    # Readings quicken at the stop, which finds it even in a distant well that is slow to answer.
    gaps = np.diff(rows["time"].to_numpy())
    quickens = np.flatnonzero(gaps[:-1] > 5 * gaps[1:]) + 1
    quickens = quickens[(quickens <= last) & (level[quickens] >= 0.9 * level[last])]
    stop = (int(quickens[-1]) if len(quickens) else last) + 1
    return stop if 2 < stop < len(level) and not has_rate[stop:].any() else None
