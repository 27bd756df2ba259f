"""A pump test's table as one row per well and reading, before its clock and levels are settled."""

import re

import numpy as np
import pandas as pd

from acueducto.campaign.inputs import InputFile
from acueducto.core.findings import Finding, InputRefused, problem, some
from acueducto.ingest.table.columns import Column
from acueducto.ingest.table.dates import parse_clock
from acueducto.ingest.table.folding import fold, is_blank
from acueducto.ingest.table.model import CellError, Mark, Table
from acueducto.ingest.table.numbers import is_number, parse_number, split_quantity
from acueducto.ingest.table.reader import read_table
from acueducto.ingest.table.units import factor, split_unit
from acueducto.words import text


def _names(names: str) -> tuple[str, ...]:
    return tuple(names.split(", "))


_RATE = _names(
    "caudal, caudal de bombeo, caudal de prueba, caudal constante, gasto, vazão, pumping rate, "
    "flow rate, flow, discharge, rate, q"
)
_STATIC = _names(
    "nivel estático, nivel estático del agua, profundidad del nivel estático, nivel inicial, "
    "static level, static water level, static depth, nea, ne, n e, swl"
)
_DISTANCE = _names(
    "distancia, distancia al pozo, distancia al pozo de bombeo, distance, distance to well, r"
)
_START = _names("hora de inicio, inicio, inicio del bombeo, hora inicial, start, start time")
_TIME = _names(
    "tiempo acumulado, tiempo transcurrido, tiempo de bombeo, tiempo, tempo, elapsed time, "
    "elapsed, minutos, minutes, min, t"
)
_SINCE_STOP = _names(
    "tiempo de recuperación, tiempo desde la parada, tempo de recuperação, recovery time, t'"
)
_DRAWDOWN = _names("abatimiento, descenso, depresión, rebaixamento, abat, s")
_DEPTH = _names(
    "nivel dinámico, profundidad del agua, profundidad del nivel, depth to water, nivel del agua, "
    "nivel de bombeo, water level, profundidad, profundidade, nivel, level, nd, dtw"
)
_LEVELS = ("drawdown", "residual", "depth", "head", "recovery")
COLUMNS = (
    Column("time", "number", _TIME, unit="min"),
    Column("since_stop", "number", _SINCE_STOP, unit="min"),
    Column("clock", "number", _names("hora, fecha y hora, date time, timestamp, hour"), unit="min"),
    Column("date", "date", ("fecha", "data")),
    Column("drawdown", "number", _DRAWDOWN, unit="m", at_most=900),
    Column(
        "residual",
        "number",
        _names(
            "abatimiento residual, descenso residual, rebaixamento residual, residual drawdown, s'"
        ),
        unit="m",
        at_most=900,
    ),
    Column("depth", "number", _DEPTH, unit="m", at_most=900),
    Column("head", "number", _names("cota del agua, nivel piezométrico, carga, cota"), unit="m"),
    Column("recovery", "number", _names("recuperación, recuperação, ascenso"), unit="m"),
    Column("static", "number", _STATIC, unit="m", at_most=900),
    Column("rate", "number", _RATE, unit="l/s"),
    Column("distance", "number", _DISTANCE, unit="m"),
    Column("well", aliases=_names("pozo, piezómetro, pozo de observación, poço, piezometer")),
    Column("phase", aliases=_names("fase, etapa, stage")),
)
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
    log = table.frame.reindex(columns=["rate", "static", "distance", *_LEVELS, "row", "sheet"])
    findings = list(table.findings)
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
    log["start"] = _start_min(table, log) if clocked and _has_clock(table) else np.nan
    if log["rate"].notna().any() and "rate" not in table.units:
        findings.append(problem("pump_test.unit", text("pump_test.rate_unit"), file=file.name))
    for panel, rows in table.frame.groupby("panel").groups.items():
        _add_letterhead(log, rows, table, int(str(panel)))
    log = _with_observation_columns(log, table, findings)
    if log[list(_LEVELS)].isna().all(axis=None):
        words = text("pump_test.no_levels", found=some(map(str, table.extra.columns)) or "—")
        explained = any(finding.blocking for finding in findings)
        fault = [] if explained else [problem("pump_test.table", words, file=file.name)]
        raise InputRefused([*findings, *fault])
    return log, table, findings


def _positions(rows: list[list[str]]) -> tuple[str, ...] | None:
    width = len(rows[0]) if rows else 0
    return _BY_POSITION[:width] if 2 <= width <= len(_BY_POSITION) else None


def _text(table: Table, name: str) -> "pd.Series[str]":
    return table.frame.get(name, pd.Series("", index=table.frame.index, dtype="str"))


def _has_clock(table: Table) -> bool:
    return bool(table.clocks & {"time", "clock"}) or "clock" not in table.frame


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
        # A clock cannot show that a whole day went by between two readings; a date can.
        missed = 0 if days is None else (days // 1 - minutes // 1440).fillna(0).clip(0).cummax()
        return minutes.add(1440 * missed)
    if name in table.units or fold(table.headers.get(name, "")).startswith("min"):
        return minutes
    if name == "clock":
        return minutes * 60
    findings.append(Finding("pump_test.unit", "warn", text("pump_test.time_unit"), file=table.file))
    return minutes


def _start_min(table: Table, log: pd.DataFrame) -> float:
    """The time of day at which pumping began: as the letterhead says, else the first reading's."""
    first = float(log["time"].dropna().iloc[0]) if log["time"].notna().any() else 0.0
    try:
        stated = parse_clock(table.stated(0, *_START) or "") / 60
    except CellError:
        # Elapsed time written as h:mm starts within minutes of zero.
        return 0.0 if first < 15 else first
    return stated - 1440 if stated - first > 720 else stated


def _add_letterhead(log: pd.DataFrame, rows: "pd.Index[int]", table: Table, panel: int) -> None:
    above = table.letterhead.get(panel, ())
    titles = [str(log["sheet"][rows[0]]), *(" ".join(row) for row in above[-1:])]
    if any(_RECOVERY.search(t) and not _PUMPING.search(t) for t in map(fold, titles)):
        log.loc[rows, "recovering"] = True
    for name, labels, unit in (
        ("rate", _RATE, "l/s"),
        ("static", _STATIC, "m"),
        ("distance", _DISTANCE, "m"),
    ):
        value = _stated(above, labels, unit, table.decimal)
        if value is not None and log.loc[rows, name].isna().all():
            # A rate holds from the first row on, as if written there; the rest is for every row.
            log.loc[rows[:1] if name == "rate" else rows, name] = value


def _stated(
    above: tuple[tuple[str, ...], ...], labels: tuple[str, ...], unit: str, decimal: Mark | None
) -> float | None:
    """A figure of the letterhead. Its unit follows the label or the figure; a rate needs one."""
    wanted = set(map(fold, labels))
    for row in above:
        cells = [part.strip() for cell in row for part in re.split("[:=]", cell) if part.strip()]
        for index, cell in enumerate(cells[:-1]):
            label, label_unit = split_unit(cell.lstrip("# "))
            if fold(label) not in wanted:
                continue
            figure, figure_unit = split_quantity(cells[index + 1])
            units = [figure_unit or label_unit or "", *cells[index + 2 : index + 3]]
            scale = next(filter(None, (factor(written, unit) for written in units)), None)
            scale = scale or (1.0 if unit == "m" and not units[0] else None)
            try:
                return parse_number(figure, decimal) * scale if scale else None
            except CellError:
                continue
    return None


def _header_distance_m(header: str) -> float | None:
    found = _HEADER_DISTANCE.search(header.casefold())
    return float(found[1].replace(",", ".")) * (factor(found[2], "m") or 1) if found else None


def _with_observation_columns(
    log: pd.DataFrame, table: Table, findings: list[Finding]
) -> pd.DataFrame:
    """Wells side by side, each headed with its distance, put one under another."""
    base, parts = log.assign(**dict.fromkeys((*_LEVELS, "static"), np.nan)), [log]
    for name in _LEVELS:
        header = table.headers.get(name, "")
        if distance_m := _header_distance_m(header):
            parts.append(base.assign(well=header, distance=distance_m, **{name: log[name]}))
            log[name] = np.nan
        elif _OBSERVATION.search(fold(header)) and log["distance"].isna().all():
            words = text("pump_test.no_distance", column=header)
            findings.append(Finding("pump_test.column", "warn", words, file=table.file))
            log[name] = np.nan
    for header in map(str, table.extra.columns):
        folded, distance_m = fold(header), _header_distance_m(header)
        observation = _OBSERVATION.search(folded)
        if distance_m and (observation or _LEVEL_WORD.search(folded) or len(folded.split()) <= 3):
            levels = {"depth" if _DEPTH_WORD.search(folded) else "drawdown": _metres(table, header)}
            parts.append(base.assign(well=header, distance=distance_m, **levels))
        elif (observation or _LEVEL_WORD.search(folded)) and table.extra[header][:50].map(
            is_number
        ).any():
            words = text("pump_test.no_distance", column=header)
            findings.append(Finding("pump_test.column", "warn", words, file=table.file))
    if len(parts) == 1:
        return log
    parts = [part for part in parts if part[list(_LEVELS)].notna().any(axis=None)]
    return pd.concat(parts or [log], ignore_index=True)


def _metres(table: Table, header: str) -> list[float]:
    scale = factor(split_unit(header)[1] or "m", "m") or 1.0
    values, faults = [], []
    for index, cell in zip(table.extra.index, table.extra[header], strict=True):
        try:
            values.append(np.nan if is_blank(cell) else parse_number(cell, table.decimal) * scale)
        except CellError as error:
            faults.append(table.problem("pump_test.cell", error.words, index))
    if faults:
        raise InputRefused(faults)
    return values
