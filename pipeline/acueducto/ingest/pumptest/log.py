"""A pump test's table as one row per well and reading, before its clock and levels are settled."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from acueducto.campaign.inputs import InputFile
from acueducto.core.findings import Finding, InputRefused, problem, some
from acueducto.ingest.pumptest.columns import COLUMNS, LEVELS, START_LABELS
from acueducto.ingest.pumptest.letterhead import stated_figure
from acueducto.ingest.pumptest.levels import level_unit, with_flowing_levels
from acueducto.ingest.table.account import with_unit
from acueducto.ingest.table.dates import parse_clock
from acueducto.ingest.table.folding import fold, is_blank
from acueducto.ingest.table.model import CellError, Table
from acueducto.ingest.table.numbers import is_number, parse_number
from acueducto.ingest.table.reader import read_table
from acueducto.ingest.table.units import factor, split_unit
from acueducto.words import Text, text

_LATEST_ELAPSED_START_H = 3
_AT_REST_M = 0.02
_BY_POSITION = ("time", "drawdown", "rate", "distance")
_RECOVERY = re.compile(r"recupera|recovery")
_PUMPING = re.compile(r"bombe|pumping|descenso")
_OBSERVATION = re.compile(r"\b(?:pz|po|ow|obs|piez\w*|observa\w*)\d*\b")
_LEVEL_WORD = re.compile(r"\b(?:abat|descenso|drawdown|rebaix|nivel|level|depth|profund|s\b)")
_DEPTH_WORD = re.compile(r"nivel|level|depth|profund")
_HEADER_DISTANCE = re.compile(r"(?:^|[\s=(_@]|\br)(\d+(?:[.,]\d+)?) ?(m|ft|pies)(?![a-z³/0-9])")


def read_log(file: InputFile) -> tuple[pd.DataFrame, Table, list[Finding]]:
    """Minutes, metres and L/s, with NaN for what a row does not give.

    The columns are `well`, `distance`, `time`, `start`, `rate`, `static`, `recovering`, `row`,
    `sheet` and each way of giving the level. `start` is set only where `time` is a clock.
    """
    table = read_table(file, COLUMNS, "pump_test", headerless=_positions)
    log = table.frame.reindex(columns=["rate", "static", "distance", *LEVELS, "row", "sheet"])
    findings = [found for found in table.findings if not _is_of_another_well(found)]
    unit, doubts = level_unit(table)
    taken = [name for name in ("static", *LEVELS) if name not in table.units]
    log[taken] *= factor(unit, "m") or 1.0
    findings = [with_unit(found, taken if unit != "m" else (), unit) for found in findings] + doubts
    table = _with_clock_figures(table)
    log["time"] = _minutes(table, findings)
    log["well"] = _text(table, "well").replace("", None).ffill().fillna("")
    log["distance"] = log["distance"].groupby(log["well"]).ffill()
    log["recovering"] = _text(table, "phase").map(fold).str.contains(_RECOVERY)
    if "since_stop" in table.frame:
        log["recovering"] |= table.frame["since_stop"] > 0
        log["time"] = log["time"].fillna(table.frame["since_stop"])
    clocked = "time" in table.clocks or (
        "time" not in table.frame and "since_stop" not in table.frame
    )
    log["start"] = _start_min(table, log, findings) if clocked and _has_clock(table) else np.nan
    if log["rate"].notna().any() and "rate" not in table.units:
        findings.append(problem("pump_test.unit", text("pump_test.rate_unit"), file=file.name))
    for panel, rows in table.frame.groupby("panel").groups.items():
        _add_letterhead(log, rows, table, int(str(panel)), unit)
    log = _with_observation_columns(with_flowing_levels(log, table), table, findings, unit)
    if log[list(LEVELS)].isna().all(axis=None):
        words = text("pump_test.no_levels", found=some(map(str, table.extra.columns)) or "—")
        explained = any(finding.blocking for finding in findings)
        fault = [] if explained else [problem("pump_test.table", words, file=file.name)]
        raise InputRefused([*findings, *fault])
    return log, table, findings


def _is_of_another_well(finding: Finding) -> bool:
    """A column headed with its distance is an observation well's, and is no rival of the first."""
    column = finding.text.values.get("column")
    header = str(column.values.get("header", "")) if isinstance(column, Text) else ""
    rival = finding.text.key in ("table.rival_columns", "table.passed_over")
    return rival and _header_distance_m(header) is not None


def _positions(rows: list[list[str]]) -> tuple[str, ...] | None:
    width = len(rows[0]) if rows else 0
    return _BY_POSITION[:width] if 2 <= width <= len(_BY_POSITION) else None


def _text(table: Table, name: str) -> "pd.Series[str]":
    return table.frame.get(name, pd.Series("", index=table.frame.index, dtype="str"))


def _has_clock(table: Table) -> bool:
    return bool(table.clocks & {"time", "clock"}) or "clock" not in table.frame


def _with_clock_figures(table: Table) -> Table:
    """Under `Hora`, 0830 and 8.30 are times of day: hours since the start begin near zero."""
    if "clock" not in table.frame or "clock" in table.clocks or table.frame["clock"].count() < 2:
        return table
    figures = table.frame["clock"].dropna()
    packed = figures if figures.max() >= 100 else (figures * 100).round(6)
    possible = (packed % 1 == 0) & (packed % 100 < 60) & packed.between(0, 2400)
    if packed.iloc[0] < _LATEST_ELAPSED_START_H * 100 or not possible.all():
        return table
    minutes = packed // 100 * 60 + packed % 100
    minutes += 1440 * (minutes.diff() < -720).cumsum()
    return replace(table, frame=table.frame.assign(clock=minutes), clocks=table.clocks | {"clock"})


def _minutes(table: Table, findings: list[Finding]) -> "pd.Series[float]":
    frame = table.frame
    name = next((name for name in ("time", "since_stop", "clock") if name in frame), None)
    days = None
    if "date" in frame and frame["date"].notna().any():
        days = (frame["date"] - frame["date"].min().normalize()) / pd.Timedelta(days=1)
    if name is None:
        if days is None or not (days % 1).any():
            words = text("pump_test.no_time", found=some(map(str, table.extra.columns)) or "—")
            raise InputRefused([problem("pump_test.table", words, file=table.file)])
        return pd.Series(days * 1440, dtype=float)
    minutes = frame[name]
    if name in table.clocks:
        steps = minutes.diff()
        # Under "min", 0:30 and 1:00 may be either; 0:01 and 0:02 are hours and minutes.
        if factor(table.units.get(name, ""), "min") == 1 and steps[steps > 0].min() >= 15:
            findings.append(
                problem("pump_test.unit", text("pump_test.clock_unit"), file=table.file)
            )
        # A clock cannot show that a whole day went by between two readings; a date can.
        latest = (minutes + 720 * table.twelve_hour) // 1440
        missed = 0 if days is None else (days // 1 - latest).fillna(0).clip(0).cummax()
        return minutes.add(1440 * missed)
    if name == "time" and "clock" in frame and "clock" not in table.clocks:
        hours = frame["clock"].ffill().fillna(0) / (60 if "clock" in table.units else 1)
        # Hours in one column, and the minutes past them in another.
        if (hours % 1 == 0).all() and minutes.max() < 60 and (minutes.diff() < 0).any():
            return hours * 60 + minutes.fillna(0)
    if name in table.units or fold(table.headers.get(name, "")).startswith("min"):
        return minutes
    if name == "clock":
        return minutes * 60
    findings.append(Finding("pump_test.unit", "warn", text("pump_test.time_unit"), file=table.file))
    return minutes


def _start_min(table: Table, log: pd.DataFrame, findings: list[Finding]) -> float:
    """The time of day at which pumping began: as the letterhead says, else as the readings do."""
    first = float(log["time"].dropna().iloc[0]) if log["time"].notna().any() else 0.0
    try:
        stated = parse_clock(table.stated(0, *START_LABELS) or "") / 60
    except CellError:
        # Elapsed time written as h:mm starts within minutes of zero.
        return 0.0 if first < 15 else _start_shown(log, table.file, findings)
    return stated - 1440 if stated - first > 720 else stated


def _start_shown(log: pd.DataFrame, file: str, findings: list[Finding]) -> float:
    """A crew often reads the level at rest well before it starts the pump."""
    rows = log[log["time"].notna() & (log["well"] == log["well"].iloc[0])]
    time = rows["time"].to_numpy()
    level = rows[list(LEVELS)].bfill(axis=1).iloc[:, 0].to_numpy()
    moved = np.flatnonzero(np.abs(level - level[0]) > _AT_REST_M)
    if not len(moved) or moved[0] + 1 >= len(time):
        return float(time[0])
    at, rated = int(moved[0]), np.flatnonzero(rows["rate"] > 0)
    if len(rated) and rated[0] < at:
        return float(time[rated[0]])
    wait, step = time[at] - time[at - 1], time[at + 1] - time[at]
    # Readings are closest at the start, so a long wait before the first is no pumping.
    if 0 < 10 * step < wait:
        findings.append(
            Finding("pump_test.order", "warn", text("pump_test.start", step=step), file=file)
        )
        return float(time[at] - step)
    # A distant well is slow to answer, so its level at rest says nothing.
    return float(time[0 if rows["distance"].notna().any() else at - 1])


def _add_letterhead(
    log: pd.DataFrame, rows: "pd.Index[int]", table: Table, panel: int, unit: str
) -> None:
    above = table.letterhead.get(panel, ())
    titles = [str(log["sheet"][rows[0]]), *(" ".join(row) for row in above[-1:])]
    if any(_RECOVERY.search(t) and not _PUMPING.search(t) for t in map(fold, titles)):
        log.loc[rows, "recovering"] = True
    # A rate needs its unit; a level with none is in that of the other levels.
    usual_units = {"rate": None, "static": unit, "distance": "m"}
    for column in (column for column in COLUMNS if column.name in usual_units):
        name = column.name
        value = stated_figure(above, column, table.decimal, usual_units[name])
        if value is not None and log.loc[rows, name].isna().all():
            # A rate holds from the first row on, as if written there; the rest is for every row.
            log.loc[rows[:1] if name == "rate" else rows, name] = value


def _header_distance_m(header: str) -> float | None:
    found = _HEADER_DISTANCE.search(header.casefold())
    return float(found[1].replace(",", ".")) * (factor(found[2], "m") or 1) if found else None


def _with_observation_columns(
    log: pd.DataFrame, table: Table, findings: list[Finding], unit: str
) -> pd.DataFrame:
    """Wells side by side, each headed with its distance, put one under another."""
    base, parts = log.assign(**dict.fromkeys((*LEVELS, "static"), np.nan)), [log]
    for name in LEVELS:
        header = table.headers.get(name, "")
        if distance_m := _header_distance_m(header):
            parts.append(base.assign(well=header, distance=distance_m, **{name: log[name]}))
            log[name] = np.nan
        elif _OBSERVATION.search(fold(header)) and log["distance"].isna().all():
            words = text("pump_test.no_distance", column=header)
            findings.append(Finding("pump_test.unused_column", "warn", words, file=table.file))
            log[name] = np.nan
    for header in map(str, table.extra.columns):
        if "/" in header and not _header_distance_m(header):
            continue  # a rate or a specific capacity, whose `s` is no drawdown
        folded, distance_m = fold(header), _header_distance_m(header)
        observation = _OBSERVATION.search(folded)
        if distance_m and (observation or _LEVEL_WORD.search(folded) or len(folded.split()) <= 3):
            name = "depth" if _DEPTH_WORD.search(folded) else "drawdown"
            levels = {name: _metres(table, header, unit)}
            # One well may have a column of depths and one of drawdowns.
            last, same = parts[-1], len(parts) > 1 and parts[-1]["distance"].iloc[0] == distance_m
            if same and last[name].isna().all():
                parts[-1] = last.assign(**levels)
            else:
                parts.append(base.assign(well=header, distance=distance_m, **levels))
        elif (observation or _LEVEL_WORD.search(folded)) and table.extra[header][:50].map(
            is_number
        ).any():
            words = text("pump_test.no_distance", column=header)
            findings.append(Finding("pump_test.unused_column", "warn", words, file=table.file))
    if len(parts) == 1:
        return log
    parts = [part for part in parts if part[list(LEVELS)].notna().any(axis=None)]
    return pd.concat(parts or [log], ignore_index=True)


def _metres(table: Table, header: str, usual_unit: str) -> list[float]:
    # In "PZ1 30 m" the unit is the distance's.
    own = split_unit(_HEADER_DISTANCE.sub("", header.casefold()))[1]
    scale = factor(own or usual_unit, "m") or factor(usual_unit, "m") or 1.0
    values, faults = [], []
    for index, cell in zip(table.extra.index, table.extra[header], strict=True):
        try:
            values.append(np.nan if is_blank(cell) else parse_number(cell, table.decimal) * scale)
        except CellError as error:
            faults.append(table.problem("pump_test.cell", error.words, index))
    if faults:
        raise InputRefused(faults)
    return values
