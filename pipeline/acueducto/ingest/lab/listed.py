"""A table with a row for each parameter, and one column of results or one for each sample."""

import re
from collections.abc import Iterator
from dataclasses import replace

from acueducto.ingest.lab.blocks import (
    Block,
    Entry,
    Row,
    Scan,
    is_date,
    is_figure,
    parameter_column,
)
from acueducto.ingest.lab.headers import holds_no_results, result_suffix
from acueducto.ingest.lab.units import conversion, is_unitless, parse_unit, split_name
from acueducto.ingest.lab.values import is_unmeasured, parse_cell
from acueducto.ingest.table.folding import is_blank

_BOUND = re.compile("[<>≤≥=]")


def entries_by_parameter(table: Block, letterhead: Entry, scan: Scan) -> Iterator[Entry]:
    words = table.words
    named = table.columns("parameter")
    known = parameter_column(table.rows[:200], words)
    # "Análisis" may head the group, beside the "Parámetro" that heads the names.
    at = known if known is not None and (known in named or not named) else next(iter(named), None)
    if at is None:
        return
    table, columns = _result_columns(table, at, scan)
    columns = _labelled_above(table, columns)
    signs = table.columns("qualifier") or _unheaded_signs(table)
    own = [i for role in ("date", "source") for i in table.columns(role) if i != at]
    name = ""
    described = table.described(letterhead, at, min(columns, default=-2))
    for (row, entry), aside in zip(described, _name_asides(table, at), strict=True):
        # A parameter is often written once, beside the first of its samples.
        name = row[at] or (name if any(row[i] for i in own) else "")
        role = words.kind(name)
        if role in ("source", "date") and not entry.unit:
            for index in (index for index in columns if row[index]):
                column, cell = columns[index], row[index]
                is_source = role == "source"
                columns[index] = (
                    replace(column, source=cell) if is_source else replace(column, date=cell)
                )
            continue
        recognised = words.parameter(name)[0]
        if aside and recognised and words.parameter(f"{name} {aside}")[0] == recognised:
            name = f"{name} {aside}"
        # The same result again in another unit, as meq/L beside mg/L, is no second sample.
        given = [i for i, c in columns.items() if not c.sample and not is_unmeasured(row[i])]
        for index, column in columns.items():
            if index in given[1:]:
                continue
            cell = _signed(row[signs[0]] if signs else "", row[index])
            if not name or is_unmeasured(cell):
                scan.unmeasured += [entry.row] if recognised else []
                continue
            # "Resultado (mg/L)" does not speak for the pH below it.
            suits = recognised is None or conversion(recognised, column.unit)
            # Under the table, "Analista: ..." and the like fall in the same columns.
            if recognised or not is_unitless(entry.unit) or (parse_cell(cell) and name[-1] != ":"):
                yield replace(
                    entry,
                    name=name,
                    cell=cell,
                    unit=entry.unit or (column.unit if suits else ""),
                    source=column.source or entry.source,
                    date=column.date or entry.date,
                    sample=f"{entry.sample} {column.sample}".strip(),
                )


def _name_asides(table: Block, at: int) -> Iterator[str]:
    """What may give each row's basis: its formula, or a `(como N)` that ran on to the next row."""
    symbols = table.columns("symbol")
    for row, below in zip(table.rows, [*table.rows[1:], None], strict=False):
        run_on = below and sum(map(bool, below)) == 1 and re.match(r"\(|como |as ", below[at])
        yield below[at] if below and run_on else " ".join(row[index] for index in symbols)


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
    if not _BOUND.match(qualifier) and parse_cell(qualifier) is None and len(qualifier) < 3:
        return cell  # a flag that leaves the figure as it is, such as J for an estimate
    worded = qualifier[0].isalpha() and cell
    return f"{qualifier} ({cell} )" if worded else f"{qualifier} {cell}".strip()


def _with_second_header(table: Block, at: int) -> Block:
    """Joins a second row of headers, such as the sites under one "Resultados"."""
    first = table.rows[0] if table.rows else []
    if not any(first) or first[at] not in ("", table.header[at]) or any(map(is_figure, first)):
        return table
    spanning, joined = "", []
    for upper, lower in zip(table.header, first, strict=True):
        spanning = upper or spanning
        if lower in ("", upper):
            joined.append(upper)
        elif spanning and (holds_no_results(spanning) or holds_no_results(lower)):
            joined.append(lower if holds_no_results(lower) else f"{spanning} {lower}")
        elif table.words.kind(spanning) == "value" and table.words.kind(lower) in ("", "source"):
            joined.append(f"result {lower}")
        elif is_date(lower) and spanning:
            joined.append(f"{spanning} @ {lower}")
        else:
            joined.append(lower)
    return replace(table, header=joined, rows=table.rows[1:], numbers=table.numbers[1:])


def _result_columns(table: Block, at: int, scan: Scan) -> tuple[Block, dict[int, Entry]]:
    """The table below its whole header, and what each column of results says of its cells."""
    table = _with_second_header(table, at)
    header, words = table.header, table.words
    valued = [i for i in table.columns("value") if header[i] == header[table.columns("value")[0]]]
    labels = dict.fromkeys(valued, "") | {
        i: suffix
        for i, label in enumerate(header)
        if (suffix := result_suffix(label)) is not None and i not in valued
    }
    others = [i for i, label in enumerate(header) if i != at and i not in labels]
    others = [i for i in others if table.holds_results(i)]
    # Among sites, one could be called like a limit, so say which columns were taken for that.
    aside = [i for i in others if holds_no_results(header[i]) and not words.role(header[i])]
    scan.aside += [] if labels else [header[i] or "—" for i in aside]
    others = [i for i in others if not holds_no_results(header[i])]
    if labels:
        scan.unused += [header[i] for i in others if not words.role(header[i])]
    else:
        # A site may well be called "Pozo" or "Muestra".
        sites = [i for i in others if words.kind(header[i]) in ("", "source")]
        sites = [i for i in sites if i > at or not words.role(header[i])]
        labels = {i: header[i] for i in sites}
        table = replace(table, header=["" if i in labels else h for i, h in enumerate(header)])
    columns = {}
    units_only = all(map(parse_unit, labels.values())) and len(set(labels.values())) == len(labels)
    for index, label in labels.items():
        name, unit = split_name(label)
        unit = unit or split_name(header[index])[1]
        if parse_unit(name):
            name, unit = "", name
        source, _, date = ("", "", name) if is_date(name) else name.partition(" @ ")
        sample = str(index) if len(labels) > 1 and not units_only else ""
        columns[index] = Entry("", "", unit, source, date, sample)
    return table, columns
