"""A result's text as a known parameter and a value in that parameter's own unit."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace

from acueducto.ingest.lab.blocks import Entry
from acueducto.ingest.lab.evidence import Reading, reading_of
from acueducto.ingest.lab.headers import Vocabulary
from acueducto.ingest.lab.likely import IN_THOUSANDS, LEAST_LIKELY, POSSIBLE, guideline
from acueducto.ingest.lab.model import BEYOND_ANY_LIMIT, Result
from acueducto.ingest.lab.notes import Notes
from acueducto.ingest.lab.parameters import Parameter, is_dissolved_part
from acueducto.ingest.lab.units import Unit, conversion, is_unitless, split_name
from acueducto.ingest.lab.values import Cell, parse_cell, verdict_in
from acueducto.ingest.table.model import CellError, Mark
from acueducto.ingest.table.numbers import AMBIGUOUS, parse_number
from acueducto.words import Text, Value, text

_ROUNDING = 1.05  # between a figure and its copy in another unit
_WITH_FLOORS = ("ph", "free_chlorine", "total_chlorine", "dissolved_oxygen", "fluoride")


@dataclass(frozen=True)
class Dialect:
    words: Vocabulary
    decimal: Mark | None
    units: Mapping[str, str]  # stated by parameter; they overrule the file's
    notes: Notes = field(default_factory=Notes)
    marks_stated: bool = False  # the decimal mark is the user's word
    thousandths: bool = False  # a major ion has three decimals, so 1.240 may well be under 2
    # A long table says the same of a parameter's unit on row after row.
    readings: dict[tuple[object, ...], Reading] = field(default_factory=dict)


def understood(entry: Entry, dialect: Dialect, date: str) -> Result:
    """Raises CellError for a number that could be read in two ways."""
    parameter, _, name_unit = dialect.words.parameter(entry.name)
    cell = parse_cell(entry.cell) or Cell("?")
    if cell.qualifier == "ND":
        cell = _with_limit(cell, entry, parameter)
    written = [u for u in (cell.unit, entry.unit, name_unit, entry.column_unit) if u]
    value = _number(cell, parameter, dialect)
    result = Result(
        entry.source,
        parameter.id if parameter else split_name(entry.name)[0],
        cell.qualifier,
        value,
        next((u for u in written if not is_unitless(u)), next(iter(written), "")),
        date,
        entry.sample,
        written=entry.cell[:60],
        sheet=entry.sheet,
        row=entry.row,
        dissolved=parameter is not None and is_dissolved_part(entry.name, parameter),
    )
    if parameter is None:
        return replace(result, fault="parameter")
    if cell.qualifier == "?" or not _suits(cell, parameter):
        return replace(result, qualifier="?", fault="value")
    if value is None and not (parameter.counted and cell.qualifier == "absent"):
        return replace(result, unit=parameter.full_unit)
    stated, default = (dialect.units.get(name, "") for name in (parameter.id, "value"))
    marks = tuple(dialect.notes.on(entry.cell))
    said = (entry.name, entry.unit, entry.header, entry.column_unit, entry.remarks, entry.limits)
    if (key := (*said, cell.unit, marks)) not in dialect.readings:
        dialect.readings[key] = reading_of(
            parameter, entry, cell.unit, dialect.notes, stated, default
        )
    reading = dialect.readings[key]
    if parameter.counted and not value and reading.scale and reading.scale.size > 1:
        # None in 1 mL shows only that 100 mL has fewer than 100.
        return replace(result, qualifier="<", value=reading.scale.size, unit=parameter.full_unit)
    if value is None:
        return replace(result, unit=parameter.full_unit)
    if reading.scale is None:
        return replace(result, unit=reading.written, fault="unit")
    converted = _converted(value, reading.scale)
    least, most = POSSIBLE.get(parameter.id, (0.0, math.inf))
    if not least <= converted <= most:
        return replace(result, qualifier="?", value=None, fault="value")
    written_in = "" if (reading.scale.size, reading.scale.offset) == (1, 0) else reading.written
    result = replace(result, value=converted, unit=parameter.full_unit, converted_from=written_in)
    if converted < LEAST_LIKELY.get(parameter.id, 0) and _may_be_thousands(
        cell, parameter, dialect
    ):
        words = text("lab.as_thousands", name=parameter.name, cell=cell.figure, id=parameter.id)
        thousands = _converted(value * 1000, reading.scale)
        return replace(result, value=thousands, otherwise=converted, doubt=words)
    doubts = list(_doubts(parameter, entry, cell, value, dialect, reading.scale))
    if reading.otherwise and reading.doubt:
        doubts.append((_converted(value, reading.otherwise), reading.doubt))
    if not doubts:
        return result
    otherwise, doubt = max(doubts, key=lambda found: found[0])
    return replace(result, otherwise=otherwise, doubt=doubt)


def _converted(value: float, scale: Unit) -> float:
    return float(f"{value * scale.size + scale.offset:.10g}")


def _doubts(
    parameter: Parameter, entry: Entry, cell: Cell, figure: float, dialect: Dialect, scale: Unit
) -> Iterator[tuple[float, Text]]:
    """Each other value that the result could have, and why."""
    value, name = _converted(figure, scale), parameter.name
    if entry.like_limits:
        yield BEYOND_ANY_LIMIT, text("lab.like_limits")
    if not cell.qualifier and 0 < value < LEAST_LIKELY.get(parameter.id, 0):
        if parameter.id not in dialect.units:
            values: dict[str, Value] = {"id": parameter.id, "own": parameter.unit, "value": value}
            yield value * 1000, text("lab.unlikely", name=name, **values)
    elif _may_be_thousands(cell, parameter, dialect) and figure < 1000 and not dialect.thousandths:
        yield value * 1000, text("lab.thousands", name=name, cell=cell.figure, id=parameter.id)
    for header, written in entry.unexplained:
        if (other := parse_cell(written)) and other.figure:
            with suppress(CellError):
                unit = conversion(parameter, other.unit) if other.unit else None
                found = _converted(_number(other, parameter, dialect) or 0.0, unit or scale)
                if found > _ROUNDING * value:
                    yield found, text("lab.unexplained", name=name, column=header, cell=written)
    # The lab's own verdict is a check on our reading of its figures.
    limits = [read for written in entry.limits if (read := parse_cell(written)) and read.figure]
    if False in map(verdict_in, entry.remarks) and parameter.id not in _WITH_FLOORS:
        with suppress(CellError):
            own = [_number(limit, parameter, dialect) or 0.0 for limit in limits]
            if figure < min(own) if own else value < (guideline(parameter) or 0.0):
                yield BEYOND_ANY_LIMIT, text("lab.said_to_fail", name=name, cell=entry.cell)


def _may_be_thousands(cell: Cell, parameter: Parameter, dialect: Dialect) -> bool:
    large = parameter.counted or parameter.id in IN_THOUSANDS
    open_to_doubt = large and not dialect.marks_stated and not cell.exponent
    return open_to_doubt and bool(re.fullmatch(AMBIGUOUS, cell.figure))


def has_thousandths(entries: Iterable[Entry], words: Vocabulary) -> bool:
    """Whether the lab gives three decimals even for a major ion, as in 12.345 or 0.870."""
    figures = (
        entry.cell
        for entry in entries
        if (parameter := words.parameter(entry.name)[0]) and parameter.id in IN_THOUSANDS | {"ph"}
    )
    return any(re.fullmatch(r"(?:0|\d{2,3})[.,]\d{3}", cell) for cell in figures)


def _with_limit(cell: Cell, entry: Entry, parameter: Parameter | None) -> Cell:
    """A result under a limit that another column gives is under that figure."""
    # What was not detected is under the limit of quantification too, but not the reverse.
    columns = [entry.quantification] if cell.quantified else [entry.detection, entry.quantification]
    for written in columns:
        if (limit := parse_cell(written)) and limit.figure:
            return replace(limit, qualifier="<")
    counted = parameter is not None and parameter.counted
    return Cell("absent") if counted and cell.spelled_out else cell


def _suits(cell: Cell, parameter: Parameter) -> bool:
    """ "Acceptable" is an answer for odour or taste; for arsenic it is the lab's opinion."""
    if cell.qualifier in ("acceptable", "objectionable"):
        return parameter.unit == "dilution factor"
    return bool(cell.figure) or parameter.id not in POSSIBLE


def _number(cell: Cell, parameter: Parameter | None, dialect: Dialect) -> float | None:
    if not cell.figure:
        return None
    decimal = dialect.decimal
    marks: list[Mark] = [mark for mark in (".", ",") if mark in cell.figure]
    if len(marks) == 1 and (cell.exponent or (parameter and parameter.id in POSSIBLE)):
        decimal = decimal or marks[0]  # no pH or mantissa is in the thousands
    elif len(marks) == 1 and parameter and _may_be_thousands(cell, parameter, dialect):
        # No count has three decimals.
        decimal = ("," if marks[0] == "." else ".") if parameter.counted else decimal
    return float(f"{parse_number(cell.figure, decimal) * 10.0**cell.exponent:.10g}")
