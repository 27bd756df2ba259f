"""A table with a row for each parameter, and one column of results or one for each sample."""

import re
from collections.abc import Iterator
from dataclasses import replace

from acueducto.ingest.lab.blocks import (
    Block,
    Entry,
    Row,
    Scan,
    is_result,
    parameter_column,
)
from acueducto.ingest.lab.columns import (
    sorted_columns,
    with_second_header,
    with_spanned_results,
    with_stated_letters,
)
from acueducto.ingest.lab.headers import MARK, is_control, is_derived
from acueducto.ingest.lab.units import is_unitless, split_name
from acueducto.ingest.lab.values import Cell, is_unmeasured, parse_cell
from acueducto.ingest.table.folding import fold, is_blank

_MICROBE = re.compile(
    r"\b(?:bacterias?|coliform\w+|vibrio|salmonel+a|shigel+a|parasitos?|amebas?)\b"
)
_BOUND = re.compile("[<>≤≥=]")


def entries_by_parameter(table: Block, letterhead: Entry, scan: Scan) -> Iterator[Entry]:
    words = table.words
    named = table.columns("parameter")
    known = parameter_column(table.rows[:200], words)
    # "Análisis" may head the group, beside the "Parámetro" that heads the names.
    at = known if known is not None and (known in named or not named) else next(iter(named), None)
    if at is None:
        return
    table = with_stated_letters(with_spanned_results(with_second_header(table, at)))
    found = sorted_columns(table, at, scan)
    columns = _labelled_above(table, found.results)
    unit_columns = sorted({i for i in found.units.values() if i is not None})
    read = {"parameter": [at], "value": list(columns), "unit": unit_columns}
    scan.findings += [table.account(read)] if columns else []
    scan.unmeasured += table.numbers if found.limits and not columns else []  # the norm's own table
    # A column of results that is headed "Pozo" does not name each row's source.
    table = replace(table, header=["" if i in columns else h for i, h in enumerate(table.header)])
    # "Operador" may be the person.
    signs = [i for i in table.columns("qualifier") if all(_is_flag(row[i]) for row in table.rows)]
    signs = signs or _unheaded_signs(table)
    own = [i for role in ("date", "source") for i in table.columns(role) if i != at]
    units = {index: table.units(column) for index, column in found.units.items()}
    taken = {at, *columns, *found.limits, *signs}
    remarks = [
        i for i, label in enumerate(table.header) if i not in taken and not words.role(label)
    ]
    name = section_unit = ""
    rows = zip(table.described(letterhead, at), _name_asides(table, at), strict=True)
    for line, ((row, entry), aside) in enumerate(rows):
        # A parameter is often written once, beside the first of its samples.
        name = row[at] or (name if any(row[i] for i in own) else "")
        role = words.kind(name)
        if role in ("source", "date") and not any(row[i] for i in unit_columns):
            for index in (index for index in columns if row[index]):
                column, cell = columns[index], row[index]
                is_source = role == "source"
                columns[index] = (
                    replace(column, source=cell) if is_source else replace(column, date=cell)
                )
            continue
        recognised = words.parameter(name)[0]
        if sum(map(bool, row)) == 1 and not recognised and not MARK.match("".join(row)):
            section_unit = split_name("".join(row))[1]  # as in "Metales (µg/L)"
        if is_derived(name) or any(
            is_control(cell) for i, cell in enumerate(row) if i not in taken
        ):
            scan.unmeasured.append(entry.row)
            continue
        if aside and recognised and words.parameter(f"{name} {aside}")[0] == recognised:
            name = f"{name} {aside}"
        # The same result again in another unit, as meq/L beside mg/L, is no second sample.
        given = [i for i, c in columns.items() if not c.sample and not is_unmeasured(row[i])]
        others = [(table.header[i] or "—", row[i]) for i in found.unexplained]
        others += [(table.header[i], f"{row[i]} {columns[i].column_unit}") for i in given[1:]]
        for index, column in columns.items():
            if index in given[1:]:
                continue
            cell = table.notes.spelled(_signed(row[signs[0]] if signs else "", row[index]))
            if is_blank(cell) and len(columns) == 1:  # a presence is often noted as a remark
                cell = next(
                    (row[i] for i in remarks if parse_cell(row[i]) == Cell("present")), cell
                )
            if not name or is_unmeasured(cell):
                scan.unmeasured += [entry.row] if recognised else []
                continue
            unit = units[index][line]
            # Under the table, "Analista: ..." and the like fall in the same columns.
            plausible = name[-1] != ":" and (parse_cell(cell) or _MICROBE.search(fold(name)))
            if recognised or not is_unitless(unit) or plausible:
                yield replace(
                    entry,
                    name=name,
                    cell=cell,
                    unit=unit,
                    source=column.source or entry.source,
                    date=column.date or entry.date,
                    sample=f"{entry.sample} {column.sample}".strip(),
                    header=column.header,
                    column_unit=section_unit or column.column_unit,
                    remarks=tuple(row[i] for i in remarks if row[i]),
                    limits=tuple(row[i] for i in found.limits if row[i]),
                    unexplained=tuple(others),
                    like_limits=column.like_limits,
                )


def _name_asides(table: Block, at: int) -> Iterator[str]:
    """What may give each row's basis: its formula, or a `(como N)` that ran on to the next row."""
    symbols = table.columns("symbol")
    for row, below in zip(table.rows, [*table.rows[1:], None], strict=False):
        run_on = below and sum(map(bool, below)) == 1 and re.match(r"\(|como |as ", below[at])
        yield below[at] if below and run_on else " ".join(row[index] for index in symbols)


def _is_flag(cell: str) -> bool:
    return len(cell) < 4 or is_blank(cell) or parse_cell(f"{cell} 1") is not None or is_result(cell)


def _unheaded_signs(table: Block) -> list[int]:
    held = ({row[index] for row in table.rows} - {""} for index in range(len(table.header)))
    return [index for index, cells in enumerate(held) if cells and cells <= set("<>≤≥=")]


def _labelled_above(table: Block, columns: dict[int, Entry]) -> dict[int, Entry]:
    """Each column with the source and date that stand over it, where each has its own."""
    first, best = min(columns, default=0), dict[str, tuple[int, Row]]()
    for row in table.above if len(columns) > 1 else ():
        role = table.words.role(next((cell for cell in reversed(row[:first]) if cell), ""))
        cells = [row[index] for index in columns]
        if role and all(cells) and not any(cell.endswith(":") for cell in cells):
            best[role[0]] = min((role[1], row), best.get(role[0], (role[1], row)))
    source, date = (best[role][1] if role in best else None for role in ("source", "date"))
    return {
        index: replace(
            column,
            source=column.source or (source[index] if source else ""),
            date=column.date or (date[index] if date else ""),
        )
        for index, column in columns.items()
    }


def _signed(qualifier: str, cell: str) -> str:
    if is_blank(qualifier):
        return cell
    if qualifier.upper() in ("U", "UJ"):  # undetected, at the figure beside it
        return f"< {cell}" if cell[:1].isdigit() else cell
    if qualifier.upper() in ("J", "B", "D", "*", "**"):
        return cell  # an estimate, a trace in the blank, a dilution: the figure is as it is
    qualifier = {"GT": ">", "LT": "<"}.get(qualifier.upper(), qualifier)
    worded = qualifier[0].isalpha() and cell
    return f"{qualifier} ({cell} )" if worded else f"{qualifier} {cell}".strip()
