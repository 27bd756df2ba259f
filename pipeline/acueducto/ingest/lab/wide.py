"""A table with a column for each parameter and a row for each sample."""

import re
from collections.abc import Iterator
from dataclasses import replace

from acueducto.ingest.lab.blocks import (
    Block,
    Entry,
    Scan,
    is_date,
    is_result,
)
from acueducto.ingest.lab.headers import holds_no_results
from acueducto.ingest.lab.units import parse_unit, split_name
from acueducto.ingest.lab.values import is_unmeasured, parse_cell
from acueducto.ingest.table.folding import fold

_SUMMARY = re.compile(
    r"(?:limite|limit|lmp|lma|vmp|vma|mcl|norma|valor (?:guia|maximo|recomendado)|oms|who|capre"
    r"|nton|inen|coguanor|nom|eca|epa|portaria|guideline|desv|desviacion|desvio)s?\b.*"
    r"|promedio|media|mediana|mean|average|maximo|minimo|max|min|l ?[dcq]|blanco|blank"
)


def _with_sites_named(table: Block, letterhead: Entry) -> Block:
    """In a wide table with no column headed as its sites', they are the first column of text."""
    for index, label in enumerate([] if table.columns("source") else table.header):
        if table.words.parameter(label)[0] or (label and letterhead.source):
            break
        cells = [row[index] for row in table.rows if row[index]]
        unnamed = table.words.kind(label) in ("", "parameter")
        if unnamed and cells and not (table.holds_results(index) or is_date(cells[0])):
            return replace(
                table, header=[*table.header[:index], "source", *table.header[index + 1 :]]
            )
    return table


def wide_entries(table: Block, letterhead: Entry, scan: Scan) -> Iterator[Entry]:
    table = _with_sites_named(table, letterhead)
    units = [""] * len(table.header)
    first = table.rows[0] if table.rows else []
    bare = [cell.strip("()[]") for cell in first]
    if any(map(parse_unit, bare)) and not any(map(is_result, first)):
        units = [
            unit if unit != label else "" for unit, label in zip(bare, table.header, strict=True)
        ]
        table = replace(table, rows=table.rows[1:], numbers=table.numbers[1:])
    columns = []
    for index, label in enumerate(table.header):
        if table.words.parameter(label)[0]:
            columns.append(index)
        elif not table.words.role(label):
            measured = parse_unit(units[index] or split_name(label)[1]) or not holds_no_results(
                label
            )
            if label and measured and table.holds_results(index):
                columns.append(index)
            elif any(row[index] for row in table.rows):
                scan.unused.append(label or "—")
    for row, entry in table.described(letterhead):
        cells = [row[index] for index in columns]
        labels = [cell for i, cell in enumerate(row) if cell and i not in columns]
        if not any(map(parse_cell, cells)) or (labels and _is_summary(labels[0])):
            continue
        sample = entry.sample or str(entry.row)
        for index, cell in zip(columns, cells, strict=True):
            if not is_unmeasured(cell):
                unit = units[index] or entry.unit
                yield replace(entry, name=table.header[index], cell=cell, unit=unit, sample=sample)


def _is_summary(label: str) -> bool:
    """A row of the norm's limits or of statistics, which is no sample."""
    return bool(_SUMMARY.fullmatch(fold(label)))
