"""A table with a column for each parameter and a row for each sample."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace

from acueducto.ingest.lab.blocks import (
    Block,
    Entry,
    Row,
    Scan,
    is_date,
    is_result,
)
from acueducto.ingest.lab.headers import (
    describes_site,
    holds_no_results,
    is_control,
    names_extreme,
    names_limits,
    names_remarks,
)
from acueducto.ingest.lab.likely import are_measured, like_limits
from acueducto.ingest.lab.parameters import Parameter
from acueducto.ingest.lab.units import parse_unit, split_name
from acueducto.ingest.lab.values import is_unmeasured, parse_cell
from acueducto.ingest.table.folding import fold
from acueducto.ingest.table.grid import column_letter

_SUMMARY = re.compile(
    r"(?:limite|limit|lmp|lma|vmp|vma|mcl|norma|oms|who|capre|nton|inen|coguanor|nom|eca|epa"
    r"|portaria|guideline|desv|desviacion|desvio)s?\b.*"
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
        elif not table.words.role(label) and not label.startswith("_"):  # a form's own fields
            aside = holds_no_results(label) or describes_site(label)
            measured = parse_unit(units[index] or split_name(label)[1]) or not aside
            if label and measured and table.holds_results(index):
                columns.append(index)
            elif any(row[index] for row in table.rows) and not (label and names_remarks(label)):
                scan.unused.append(label or column_letter(index))
    scan.findings += [table.account({"value": columns})] if columns else []
    named = {index: table.words.parameter(table.header[index])[0] for index in columns}
    bounds = [row for row in table.rows if names_limits(next(filter(None, row), ""))]
    worded = [i for i, label in enumerate(table.header) if names_remarks(label)]
    row_units = table.units(next(iter(table.columns("unit")), None))
    for (row, entry), row_unit in zip(table.described(letterhead), row_units, strict=True):
        cells = [table.notes.spelled(row[index]) for index in columns]
        labels = [cell for i, cell in enumerate(row) if cell and i not in columns]
        label = next(iter(labels), "")
        worst = names_extreme(label) and _shows_more(table, row, named)
        if not any(map(parse_cell, cells)) or any(map(is_control, labels)):
            continue
        site = names_limits(label) and len(cells) > 3 and are_measured(cells)  # `Límite norte`
        if _is_summary(label) and not (worst or site):
            continue
        sample = entry.sample or str(entry.row)
        whole = replace(
            entry,
            source=letterhead.source if worst else entry.source,
            sample=sample,
            remarks=tuple(row[i] for i in worded if " " in row[i] and not is_result(row[i])),
            like_limits=like_limits(zip(named.values(), cells, strict=True)),
        )
        for index, cell in zip(columns, cells, strict=True):
            if not is_unmeasured(cell):
                limits = tuple(bound[index] for bound in bounds if bound[index])
                unit = units[index] or row_unit
                yield replace(whole, name=table.header[index], cell=cell, unit=unit, limits=limits)


def _shows_more(table: Block, row: Row, named: Mapping[int, Parameter | None]) -> bool:
    """Whether a row of extremes is of samples that the table does not list, and not of limits."""
    new = (row[i] and all(r[i] != row[i] for r in table.rows if r is not row) for i in named)
    return any(new) and not like_limits(((p, row[i]) for i, p in named.items()), among_rivals=True)


def _is_summary(label: str) -> bool:
    """A row of the norm's limits or of statistics, which is no sample."""
    limits = names_limits(label) and fold(label).startswith(("valor", "maxim", "requisito"))
    return limits or bool(_SUMMARY.fullmatch(fold(label)))
