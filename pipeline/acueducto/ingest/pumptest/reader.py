"""A pump test's file as drawdowns on one clock, and the rates that caused them."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from acueducto.campaign.inputs import InputFile
from acueducto.core.findings import Finding, problem, some
from acueducto.core.units import LITRES_PER_M3
from acueducto.ingest.pumptest.log import read_log
from acueducto.ingest.pumptest.model import WELL_RADIUS_UNDER_M, PumpTest, Series
from acueducto.ingest.pumptest.schedule import periods_of
from acueducto.ingest.pumptest.timeline import (
    Notes,
    from_start,
    in_time_order,
    note_spikes,
    note_unlikely,
    with_drawdown,
    with_rates,
)
from acueducto.words import text

# A static level this far from the campaign's is more than the height of a casing's rim explains.
_STATIC_TOLERANCE_M = 2.0


@dataclass(frozen=True)
class Setup:
    """What is known of a test from outside its file. The file's own figures come first."""

    rate_lps: float | None = None
    distance_m: float | None = None
    static_depth_m: float | None = None


def read_pump_test(file: InputFile, setup: Setup) -> PumpTest:
    log, test = _settled(file, setup)
    rated = log[log["rate"].notna()].sort_values("time", kind="stable")
    # The well read most often times each change best, and one well's levels show when it came.
    fullest = max(
        _wells(rated), key=lambda rows: (rows["rate"].nunique(), len(rows)), default=rated
    )
    periods = periods_of(
        fullest["time"].to_numpy(float) * 60,
        fullest["rate"].to_numpy(float) / LITRES_PER_M3,
        fullest["drawdown"].ffill().fillna(0.0).to_numpy(float),
    )
    series = tuple(
        Series(
            str(rows["well"].iloc[0]),
            float(distance) if (distance := rows["distance"].iloc[0]) > 0 else None,
            tuple((rows["time"] * 60).tolist()),
            tuple(rows["drawdown"].tolist()),
        )
        for rows in _wells(log[log["drawdown"].notna()])
    )
    return replace(test, series=series, periods=periods)


def printed(file: InputFile, crs: str | None) -> tuple[pd.DataFrame, tuple[Finding, ...]]:
    log, test = _settled(file, Setup())
    names = {"time": "time_min", "drawdown": "drawdown_m", "rate": "rate_lps"}
    if log["distance"].notna().any():
        names["distance"] = "distance_m"
    if log["well"].nunique() > 1:
        names["well"] = "well"
    return log[list(names)].rename(columns=names).round(6), test.findings


def _wells(log: pd.DataFrame) -> list[pd.DataFrame]:
    return [rows for _, rows in log.groupby(["well", "distance"], sort=False, dropna=False)]


def _settled(file: InputFile, setup: Setup) -> tuple[pd.DataFrame, PumpTest]:
    log, table, findings = read_log(file)
    notes = Notes(file.name, findings)
    if setup.distance_m is not None:
        log["distance"] = log["distance"].fillna(setup.distance_m)
    untimed, negative = log["time"].isna(), (log["rate"] < 0) | (log["distance"] < 0)
    for check, faulty in (("untimed", untimed), ("negative", negative)):
        for _, row in log[faulty].drop_duplicates(["sheet", "row"]).head(50).iterrows():
            notes.add("pump_test.cell", "fail", text(f"pump_test.{check}"), row)
    log = log[~untimed & ~negative]
    wells, static_m, skipped = [], None, table.skipped_rows
    for rows in _wells(log):
        pumped = not rows["distance"].iloc[0] >= WELL_RADIUS_UNDER_M
        known_m = setup.static_depth_m if pumped else None
        settled, depth_m = with_drawdown(from_start(rows), known_m, notes)
        settled = with_rates(in_time_order(settled, notes), setup.rate_lps, notes)
        note_spikes(settled, notes)
        note_unlikely(settled, notes)
        static_m = depth_m if pumped else static_m
        # A row with no level is kept only where it tells of a change of rate.
        changes = settled["rate"].diff().fillna(0).ne(0) | settled["rate"].diff(-1).fillna(0).ne(0)
        kept = (settled["time"] >= 0) & (settled["drawdown"].notna() | changes)
        if not kept.all() and settled["drawdown"].notna().any():
            skipped += int((~kept).sum())
            words = text("pump_test.unread", rows=some(map(str, settled["row"][~kept])))
            notes.add("pump_test.skipped", "warn", words, settled[~kept].iloc[0])
        wells.append(settled[kept])
    log = pd.concat(wells or [log], ignore_index=True)
    if log["drawdown"].isna().all() and not any(found.blocking for found in findings):
        findings.append(problem("pump_test.table", text("pump_test.empty"), file=file.name))
    findings += _against_setup(log, static_m, setup, file.name)
    return log, PumpTest(file.name, (), (), static_m, skipped, tuple(findings))


def _against_setup(
    log: pd.DataFrame, static_m: float | None, setup: Setup, file: str
) -> list[Finding]:
    findings = []
    if sum(not rows["distance"].iloc[0] > 0 for rows in _wells(log)) > 1:
        words = text("pump_test.several_pumped", wells=some(log["well"].unique()))
        findings.append(problem("pump_test.distance", words, file=file))
    rate_lps = float(log["rate"].max())
    if setup.rate_lps and rate_lps > 0 and not np.isclose(rate_lps, setup.rate_lps, rtol=0.05):
        words = text("pump_test.other_rate", found=rate_lps, stated=setup.rate_lps)
        findings.append(Finding("pump_test.rate", "warn", words, file=file))
    stated_m = setup.static_depth_m
    if (
        static_m is not None
        and stated_m is not None
        and abs(static_m - stated_m) > _STATIC_TOLERANCE_M
    ):
        words = text("pump_test.other_static", found=static_m, stated=stated_m)
        findings.append(Finding("pump_test.level", "warn", words, file=file))
    return findings
