"""A column of text turned into numbers or dates, with the fault of every cell that is neither."""

import math
import re
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from acueducto.core.arrays import Floats, Ints, Mask
from acueducto.core.units import SECONDS_PER_DAY
from acueducto.ingest.table.columns import Column
from acueducto.ingest.table.dates import orders_shown, parse_clock, parse_date
from acueducto.ingest.table.folding import is_blank
from acueducto.ingest.table.grid import Cells, holds, is_filled, matching
from acueducto.ingest.table.model import CellError, Mark
from acueducto.ingest.table.numbers import (
    AMBIGUOUS,
    marks_shown,
    parse_decimal,
    parse_number,
    split_quantity,
)
from acueducto.ingest.table.units import factor, measure
from acueducto.words import Text, text

_ON_TWO_CORES_FROM = 200_000  # cells
_PLAIN = r"^-?\d{1,18}(?:[.,]\d+)?$"
_SAMPLE = 200
_NIGHT_S = 4 * 3600
DITTO = re.compile(r"""(?i)["”“〃]|''|[ií]dem\.?|ditto""")
_DURATION = re.compile(r"(?i)(\d{1,3}) ?h(?:rs?|oras?)?\.? ?(?:y |e )?([0-5]?\d) ?min\w*\.?")
_DIAL = re.compile(r"(?:0?[1-9]|1[0-2]):\d\d(?::\d\d)?")
_FEET_AND_INCHES = re.compile(r"""(\d{1,5}) ?(?:['’′]|ft) ?-? ?(\d[\d./ ]*?) ?(?:["”″]|''|in)""")


@dataclass
class Values:
    values: NDArray[Any]
    faults: dict[int, Text] = field(default_factory=dict)  # by position in the column
    clock: bool = False
    twelve_hour: bool = False
    unit: str | None = None  # one that the cells themselves carry


@dataclass(frozen=True)
class Notation:
    """How the file writes numbers, beyond what one column shows."""

    stated: Mark | None
    elsewhere: Callable[[], Mark | None]  # what the rest of the file shows; slow, and seldom needed
    stored: bool = False  # a workbook, whose stored numbers are spelled with a point regardless
    stopwatch: bool = False  # 1:30 is a minute and a half


def read_numbers(cells: Cells, column: Column, scale: Floats, notation: Notation) -> Values:
    """Numbers in the column's unit. `scale` converts each cell that has no unit of its own."""
    if (measure(column.unit or "") or ("",))[0] == "time" and _has_clocks(cells):
        unit = column.unit or "s"
        return _stopwatch(cells, unit) if notation.stopwatch else _clocks(cells, unit)
    result, odd = plain_numbers(cells)
    figures: dict[int, str] = {}
    scale = scale.copy() if len(odd) else scale  # it may be one value, broadcast
    known: dict[str, tuple[float, str, str] | CellError] = {}
    dittos = []
    for at, cell in zip(odd.tolist(), cells.take(odd).to_pylist(), strict=True):
        if at and DITTO.fullmatch(cell):
            dittos.append(at)
            continue
        if cell not in known:
            known[cell] = _quantity(cell, column)
        read = known[cell]
        if isinstance(read, CellError):
            result.faults[at] = read.words
            continue
        result.values[at], figures[at], unit = read
        if unit and column.unit:
            scale[at], result.unit = factor(unit, column.unit), unit
    _settle_marks(result, cells, figures, column, scale, notation)
    if (scale != 1).any():
        result.values = result.values * scale
    for at in dittos:
        result.values[at] = result.values[at - 1]
        if math.isnan(result.values[at]):
            result.faults[at] = text("table.not_number", cell=cells[at].as_py())
    if column.kind == "count":
        for at in np.flatnonzero((result.values < 0) | (result.values % 1 > 0)).tolist():
            result.faults.setdefault(at, text("table.not_count", cell=cells[at].as_py()))
    return result


def plain_numbers(cells: Cells) -> tuple[Values, Ints]:
    """The plain numbers, any mark taken as the decimal one; and where the other cells are."""
    filled = is_filled(cells)
    pointed = pc.replace_substring(cells, ",", ".") if holds(cells, ",") else cells
    try:
        values = _floats(pointed, filled)
    except pa.ArrowInvalid:
        values = _floats(pointed, matching(cells, _PLAIN))
    odd = np.flatnonzero(filled & ~np.isfinite(values))
    return Values(np.where(np.isfinite(values), values, np.nan) if len(odd) else values), odd


def _floats(cells: Cells, wanted: Mask) -> Floats:
    if len(cells) > _ON_TWO_CORES_FROM and wanted.all():
        halves = (cells[: len(cells) // 2], cells[len(cells) // 2 :])
        with ThreadPoolExecutor(len(halves)) as pool:  # Arrow releases the interpreter's lock
            return np.concatenate(
                [*pool.map(lambda half: half.cast(pa.float64()).to_numpy(), halves)]
            )
    if len(cells) and wanted.all():
        # Arrow's own memory is writable, though the usual view of it is not.
        return np.frombuffer(cells.cast(pa.float64()).buffers()[1], np.float64, len(cells))
    values = np.full(len(cells), np.nan)
    values[wanted] = cells.filter(wanted).cast(pa.float64()).to_numpy()
    return values


def _quantity(cell: str, column: Column) -> tuple[float, str, str] | CellError:
    """A cell's value with any mark taken as the decimal one, its figure, and its unit."""
    if is_blank(cell):
        return math.nan, "", ""
    if re.fullmatch(r"#[¡¿]?[A-Z/0]+[!?]", cell):
        return CellError(text("table.failed_formula", cell=cell))
    figure, unit = split_quantity(cell)
    try:
        if column.unit and (both := _FEET_AND_INCHES.fullmatch(cell)):
            return int(both[1]) + parse_number(both[2], ".") / 12, "", "ft"
        if factor("min", column.unit or "") and (both := _DURATION.fullmatch(cell)):
            return 60.0 * int(both[1]) + int(both[2]), "", "min"
        value = parse_decimal(figure)
    except CellError:
        return CellError(text("table.not_number", cell=cell[:40]))
    if not unit or (column.unit and factor(unit, column.unit)):
        return value, figure, unit
    if column.kind == "count" and re.fullmatch(r"(?i)(?:pers|pess|people|hab|un|u\b)\w*\.?", unit):
        return value, figure, ""
    if column.unit and measure(unit):
        return CellError(text("table.cell_unit", cell=cell[:40], unit=column.unit))
    return CellError(text("table.not_number", cell=cell[:40]))


def _settle_marks(
    result: Values,
    cells: Cells,
    figures: dict[int, str],
    column: Column,
    scale: Floats,
    notation: Notation,
) -> None:
    """Makes 1234 of each 1.234 or 1,234 whose mark groups thousands, and faults the unsettled."""
    present = {mark for mark in ".," if holds(cells, mark)}
    if not present:
        return
    shown: set[Mark] = set()
    if not notation.stored:
        shown = marks_shown([*cells[:_SAMPLE].to_pylist(), *figures.values()])
    # The usual case, decided without a look at every cell: one mark, and it is the decimal one.
    if len(present) == 1 and len(shown) < 2:
        (mark,) = present
        if mark == (notation.stated or next(iter(shown), None) or notation.elsewhere()):
            return
    doubtful = matching(cells, f"^{AMBIGUOUS}$")
    doubtful[[at for at, figure in figures.items() if re.fullmatch(AMBIGUOUS, figure)]] = True
    if not doubtful.any():
        return
    if not notation.stored:
        shown = marks_shown(pc.unique(cells.filter(~doubtful)).to_pylist())
    decimal = notation.stated or (next(iter(shown)) if len(shown) == 1 else None)
    if not decimal and not shown:
        decimal = notation.elsewhere()
    size = np.abs(result.values * scale)
    grouping = ~matching(cells, f"\\d[{decimal}]") if decimal else np.ones(len(cells), bool)
    unsettled = np.zeros(len(cells), bool)
    if not notation.stated:
        too_large = size * 1000 > (column.at_most or math.inf)
        if decimal is None:
            # One column is written one way, so a single impossible thousand settles them all.
            alike = len(present) == 1 and too_large[doubtful].any()
            grouping &= ~(too_large | alike)
            unsettled = grouping
        else:
            # 1,549 among 0.864 and 1.6 is more likely another hand's decimal comma.
            others = np.nanmax(size[~(doubtful & grouping)], initial=0.0) or math.inf
            unsettled = grouping & (too_large | (size * 1000 > 100 * others))
    result.values[doubtful & grouping] = np.round(result.values[doubtful & grouping] * 1000)
    for at in np.flatnonzero(doubtful & unsettled).tolist():
        result.faults[at] = text("table.ambiguous_number", cell=cells[at].as_py())


def _has_clocks(cells: Cells) -> bool:
    return bool(2 * matching(cells, r"\d[:h]\d\d").sum() > np.count_nonzero(is_filled(cells)))


def _stopwatch(cells: Cells, unit: str) -> Values:
    result = Values(np.full(len(cells), np.nan))
    for at, cell in enumerate(cells.to_pylist()):
        try:
            if not is_blank(cell):
                result.values[at] = parse_clock(cell) / (60 if cell.count(":") == 1 else 1)
        except CellError as error:
            result.faults[at] = error.words
    result.values /= factor(unit, "s") or 1.0
    return result


def _clocks(cells: Cells, unit: str) -> Values:
    """Time since the first day's midnight.

    A clock that falls back hours, and stays back, has passed another; or, if it only ever shows
    1:00 to 12:59, has gone once round its dial.
    """
    result = Values(np.full(len(cells), np.nan), clock=True)
    written = cells.to_pylist()
    order = orders_shown(written) != {False}
    dial = all(_DIAL.fullmatch(cell) or is_blank(cell) for cell in written)
    turn = SECONDS_PER_DAY / 2 if dial else SECONDS_PER_DAY
    midnight, previous, day = None, 0.0, 0.0
    for at, cell in enumerate(written):
        if is_blank(cell):
            continue
        try:
            if len(cell) > 8 and re.search(r"\d[-/.]\d+[-/.]\d|\d{4}", cell[:-3]):
                moment = parse_date(cell, order)
                midnight = midnight or moment.replace(hour=0, minute=0, second=0)
                days, seconds = divmod((moment - midnight).total_seconds(), SECONDS_PER_DAY)
                day = days * SECONDS_PER_DAY
            else:
                seconds = parse_clock(cell)
                fall = previous - seconds if previous <= SECONDS_PER_DAY else 0.0
                if fall > turn / 2 or (fall >= _NIGHT_S and not _resumes(written, at, previous)):
                    day, result.twelve_hour = day + turn, dial
        except CellError as error:
            result.faults[at] = error.words
            continue
        result.values[at], previous = day + seconds, seconds
    result.values /= factor(unit, "s") or 1.0
    return result


def _resumes(written: list[str], at: int, previous: float) -> bool:
    """Whether the next time follows on from the one before this, which is then only a slip."""
    try:
        return at + 1 < len(written) and parse_clock(written[at + 1]) > previous
    except CellError:
        return False


def without_float_marks(cells: Cells) -> Cells:
    """Ids that have been through a column of floats, and so are all written like 12.0."""
    # The first few spare a large file the search.
    if all(matching(some, r"^(?:\d+[.,]0)?$").all() for some in (cells[:_SAMPLE], cells)):
        return pc.utf8_slice_codeunits(cells, 0, -2)
    return cells


def read_dates(cells: Cells, day_first: bool | None) -> Values:
    encoded = cells.dictionary_encode()
    codes, distinct = encoded.indices.to_numpy(), encoded.dictionary.to_pylist()
    dates = np.full(len(distinct), np.datetime64("NaT", "us"))
    faults = {}
    for code, cell in enumerate(distinct):
        try:
            if not is_blank(cell):
                dates[code] = parse_date(cell, day_first)
        except CellError as error:
            faults[code] = error.words
    faulty = np.flatnonzero(np.isin(codes, list(faults))).tolist()
    return Values(dates[codes], {at: faults[codes[at]] for at in faulty})
