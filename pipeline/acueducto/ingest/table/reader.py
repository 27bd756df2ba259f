"""A file read into the columns that are asked of it."""

from collections.abc import Callable, Sequence

import pandas as pd

from acueducto.campaign.inputs import InputFile
from acueducto.ingest.table.columns import Column
from acueducto.ingest.table.folding import fold
from acueducto.ingest.table.model import Table
from acueducto.ingest.table.sheets import read_sheets
from acueducto.ingest.table.units import factor, split_unit


def read_table(
    file: InputFile,
    columns: Sequence[Column],
    family: str,
    *,
    headerless: Callable[[list[list[str]]], Sequence[str] | None] | None = None,
    private: bool = False,
) -> Table:
    (sheet,) = read_sheets(file, family)
    extra = pd.DataFrame(sheet.rows[1:], columns=sheet.rows[0], dtype="str")
    frame, headers, units = pd.DataFrame(index=extra.index), {}, {}
    for column in columns:
        for header in list(extra):
            label, unit = split_unit(str(header))
            if {fold(label), fold(str(header))} & set(map(fold, (column.name, *column.aliases))):
                frame[column.name], headers[column.name] = extra.pop(header), str(header)
                if column.numeric:
                    scale = factor(unit, column.unit) if unit and column.unit else 1.0
                    frame[column.name] = pd.to_numeric(frame[column.name]) * (scale or 1.0)
                    units |= {column.name: unit} if unit else {}
                elif column.kind == "date":
                    frame[column.name] = pd.to_datetime(frame[column.name])
                break
    frame = frame.assign(row=sheet.numbers[1:], sheet="", panel=0)
    return Table(file.name, frame, extra, headers=headers, units=units, decimal=".")
