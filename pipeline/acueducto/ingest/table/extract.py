"""A PDF's text as a workbook, which nobody may design from until a person has confirmed it."""

import io
from collections.abc import Sequence
from dataclasses import replace

import pyarrow as pa

from acueducto.campaign.inputs import InputFile
from acueducto.ingest.limits import refusal
from acueducto.ingest.table.folding import fold
from acueducto.ingest.table.grid import Grid, blanks
from acueducto.words import LANGUAGES, Language, say, text


def extracted(rows: Sequence[Sequence[str]], language: Language) -> bytes:
    """Every cell is text, so that a spreadsheet neither runs one nor makes 1.6 of 1.600."""
    import xlsxwriter

    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.set_column(0, 0, 44, book.add_format({"num_format": "@"}))
        sheet.set_column(1, 20, 18, book.add_format({"num_format": "@"}))
        sheet.set_row(0, 48)
        ask = book.add_format({"bold": True, "text_wrap": True, "valign": "top"})
        sheet.write_string(0, 0, say("table.format.confirm", language), ask)
        sheet.write_blank(0, 1, None, book.add_format({"bg_color": "#FFF2A8", "border": 1}))
        for number, row in enumerate(rows, start=2):
            for position, cell in enumerate(row):
                if cell:
                    sheet.write_string(number, position, cell)
    return stream.getvalue()


def confirmed(grid: Grid, file: InputFile, family: str) -> Grid:
    """An extracted sheet without its first row, once that is filled in. Any other as it is."""
    first, *answer = grid.row(0)
    if not any(first == say("table.format.confirm", language) for language in LANGUAGES):
        return grid
    if fold("".join(answer)) in ("", "no"):
        raise refusal(file, family, text("table.format.unconfirmed"), 1)
    columns = [pa.concat_arrays([blanks(1), column[1:]]) for column in grid.columns]
    return replace(grid, columns=columns)
