"""Any table file as grids of text."""

import csv

from acueducto.campaign.inputs import InputFile
from acueducto.ingest.table.decoding import read_text
from acueducto.ingest.table.model import Sheet


def read_sheets(file: InputFile, family: str) -> tuple[Sheet, ...]:
    rows = list(csv.reader(read_text(file, family).splitlines()))
    width = max(map(len, rows))
    rows = [row + [""] * (width - len(row)) for row in rows]
    return (Sheet("", rows, list(range(1, len(rows) + 1)), "."),)
