"""A result's text as a known parameter and a value in that parameter's own unit."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

from acueducto.ingest.lab.blocks import Entry
from acueducto.ingest.lab.headers import Vocabulary
from acueducto.ingest.lab.model import Result
from acueducto.ingest.lab.parameters import Parameter, is_dissolved_part
from acueducto.ingest.lab.units import conversion, is_unitless, split_name
from acueducto.ingest.lab.values import Cell, parse_cell
from acueducto.ingest.table.model import Mark
from acueducto.ingest.table.numbers import parse_number

# What no water can pass, in the parameter's own unit; for the rest, only a negative is impossible.
_POSSIBLE = {"ph": (0.0, 14.0), "temperature": (-2.0, 100.0), "air_temperature": (-60.0, 60.0)}


@dataclass(frozen=True)
class Dialect:
    words: Vocabulary
    decimal: Mark | None
    units: Mapping[str, str]  # stated by parameter; they overrule the file's


def understood(entry: Entry, dialect: Dialect) -> Result:
    """Raises CellError for a number that could be read in two ways."""
    parameter, basis, name_unit = dialect.words.parameter(entry.name)
    cell = parse_cell(entry.cell) or Cell("?")
    if cell.qualifier == "ND":
        cell = _with_limit(cell, entry, parameter)
    written_units = [u for u in (cell.unit, entry.unit, name_unit) if u]
    unit = next((u for u in written_units if not is_unitless(u)), next(iter(written_units), ""))
    value = _number(cell, parameter, dialect.decimal)
    result = Result(
        entry.source,
        parameter.id if parameter else split_name(entry.name)[0],
        cell.qualifier,
        value,
        unit,
        sample=entry.sample,
        written=entry.cell[:60],
        sheet=entry.sheet,
        row=entry.row,
    )
    if parameter is None:
        return replace(result, fault="parameter")
    result = replace(result, dissolved=is_dissolved_part(entry.name, parameter))
    if cell.qualifier == "?" or not _suits(cell, parameter):
        return replace(result, qualifier="?", fault="value")
    if value is None:
        return replace(result, unit=parameter.full_unit)
    if parameter.id in dialect.units:
        unit = dialect.units[parameter.id]
    elif is_unitless(unit):
        unit = dialect.units.get("value", unit)
    scale = conversion(parameter, unit, basis)
    if scale is None:
        return replace(result, unit=unit, fault="unit")
    value = float(f"{value * scale.size + scale.offset:.10g}")
    least, most = _POSSIBLE.get(parameter.id, (0.0, math.inf))
    if not least <= value <= most:
        return replace(result, qualifier="?", value=None, fault="value")
    return replace(result, value=value, unit=parameter.full_unit)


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
    return bool(cell.figure) or parameter.id not in _POSSIBLE


def _number(cell: Cell, parameter: Parameter | None, decimal: Mark | None) -> float | None:
    if not cell.figure:
        return None
    marks: list[Mark] = [mark for mark in (".", ",") if mark in cell.figure]
    if decimal is None and len(marks) == 1:
        # No pH or mantissa is in the thousands, and no count has three decimals.
        if cell.exponent or (parameter and parameter.id in _POSSIBLE):
            decimal = marks[0]
        elif parameter and parameter.counted:
            decimal = "," if marks[0] == "." else "."
    return float(f"{parse_number(cell.figure, decimal) * 10.0**cell.exponent:.10g}")
