"""The results of one table of a lab report, once its header is found."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from acueducto.ingest.lab.headers import Vocabulary, holds_no_results, result_suffix
from acueducto.ingest.lab.units import conversion, is_unitless, parse_unit, split_name
from acueducto.ingest.lab.values import is_unmeasured, parse_cell
from acueducto.ingest.table.dates import parse_date
from acueducto.ingest.table.folding import fold, is_blank
from acueducto.ingest.table.model import CellError

Row = list[str]


@dataclass(frozen=True)
class Entry:
    """One result's cell and all that the sheet says of it, still as text."""

    name: str = ""
    cell: str = ""
    unit: str = ""
    source: str = ""
    date: str = ""
    sample: str = ""
    detection: str = ""
    quantification: str = ""
    sheet: str = ""
    row: int = 0


@dataclass
class Scan:
    entries: list[Entry] = field(default_factory=list)
    skipped: list[int] = field(default_factory=list)  # rows of a table that hold no result
    unmeasured: list[int] = field(default_factory=list)  # rows with an empty result
    stray: list[int] = field(default_factory=list)  # rows with a result that no table accounts for
    aside: list[str] = field(default_factory=list)  # headers taken for limits or coordinates
    unused: list[str] = field(default_factory=list)  # headers of columns that were not read


def parameter_column(rows: list[Row], words: Vocabulary) -> int | None:
    counts = [
        sum(words.parameter(cell)[0] is not None for cell in column if cell)
        for column in zip(*rows, strict=True)
    ]
    return counts.index(max(counts)) if any(counts) else None


def is_result(cell: str) -> bool:
    parsed = parse_cell(cell)
    return parsed is not None and (not parsed.unit or parse_unit(parsed.unit) is not None)


def is_figure(cell: str) -> bool:
    return is_result(cell) and ("." in cell or "," in cell or "<" in cell)


def is_date(cell: str) -> bool:
    try:
        return not cell.isdigit() and bool(parse_date(cell))
    except CellError:
        return False


@dataclass(frozen=True)
class Block:
    header: Row
    rows: list[Row]
    numbers: list[int]
    words: Vocabulary

    def columns(self, role: str) -> list[int]:
        """Best first."""
        roles = [(self.words.role(label), index) for index, label in enumerate(self.header)]
        return [
            i for _, i in sorted((found[1], i) for found, i in roles if found and found[0] == role)
        ]

    def panels(self) -> Iterator["Block"]:
        """The tables that stand side by side, each starting at its own column of parameters."""
        named = self.columns("parameter")
        starts = [i for i in named if self.header[i] == self.header[named[0]]]
        lefts = [0, *starts[1:]]
        for left, right in zip(lefts, [*lefts[1:], len(self.header)], strict=True):
            rows = [row[left:right] for row in self.rows]
            yield replace(self, header=self.header[left:right], rows=rows)

    def holds_results(self, column: int) -> bool:
        cells = [row[column] for row in self.rows if not is_unmeasured(row[column])]
        return 2 * sum(parse_cell(cell) is not None for cell in cells) > len(cells)

    def described(self, letterhead: Entry, skip: int = -1) -> Iterator[tuple[Row, Entry]]:
        """Each row with what its own cells say; a source and date are written once for many."""
        roles = ("source", "date", "unit", "basis", "detection", "quantification", "period")
        at = {role: [i for i in self.columns(role) if i != skip] for role in roles}
        source, date = letterhead.source, letterhead.date
        for row, number in zip(self.rows, self.numbers, strict=True):
            own = {role: row[columns[0]] if columns else "" for role, columns in at.items()}
            if own["source"] and own["source"] != source:
                source, date = own["source"], letterhead.date
            date = own["date"] or date
            sample = " ".join(row[i] for i in (*at["period"], *at["source"][1:]) if row[i])
            limits = own["detection"], own["quantification"]
            yield (
                row,
                Entry(
                    "",
                    "",
                    _with_basis(own["unit"], own["basis"]),
                    source,
                    date,
                    sample,
                    *limits,
                    letterhead.sheet,
                    number,
                ),
            )


def _with_basis(unit: str, basis: str) -> str:
    """A column headed "expressed as" holds the basis beside a unit, or else the unit itself."""
    if is_blank(unit) or parse_unit(basis):
        return basis or unit
    known = parse_unit(unit)
    return (
        f"{unit} as {basis}"
        if known and known.dimension == "mass" and not is_blank(basis)
        else unit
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
    pattern = r"(?:limite|limit|lmp|lma|norma|valor (?:guia|maximo|recomendado))s?\b.*"
    return bool(re.fullmatch(rf"{pattern}|promedio|media|mean|maximo|minimo", fold(label)))


def entries_by_parameter(table: Block, letterhead: Entry, scan: Scan) -> Iterator[Entry]:
    words = table.words
    named = table.columns("parameter")
    known = parameter_column(table.rows[:200], words)
    # "Análisis" may head the group, beside the "Parámetro" that heads the names.
    at = known if known is not None and (known in named or not named) else next(iter(named), None)
    if at is None:
        return
    table, columns = _result_columns(table, at, scan)
    signs = table.columns("qualifier")
    own = [i for role in ("date", "source") for i in table.columns(role) if i != at]
    name = ""
    for row, entry in table.described(letterhead, skip=at):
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
        for index, column in columns.items():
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


def _signed(qualifier: str, cell: str) -> str:
    if is_blank(qualifier):
        return cell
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
        elif spanning and holds_no_results(spanning):
            joined.append(f"{spanning} {lower}")
        elif table.words.kind(spanning) == "value" and table.words.kind(lower) in ("", "source"):
            joined.append(f"result {lower}")
        elif is_date(lower) and spanning:
            joined.append(f"{spanning} @ {lower}")
        else:
            joined.append(lower)
    return Block(joined, table.rows[1:], table.numbers[1:], table.words)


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
    for index, label in labels.items():
        name, unit = split_name(label)
        unit = unit or split_name(header[index])[1]
        if parse_unit(name):
            name, unit = "", name
        source, _, date = ("", "", name) if is_date(name) else name.partition(" @ ")
        sample = str(index) if len(labels) > 1 else ""
        columns[index] = Entry("", "", unit, source, date, sample)
    return table, columns
