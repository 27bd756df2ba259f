"""Which columns of a table of parameters hold the results, and which their limits and units."""

import re
from dataclasses import dataclass, replace
from itertools import islice, pairwise

from acueducto.core.findings import Finding, problem
from acueducto.ingest.lab.blocks import Block, Entry, Scan, is_date, is_figure
from acueducto.ingest.lab.headers import (
    describes_site,
    holds_no_results,
    names_extreme,
    names_limits,
    result_suffix,
    unmarked,
)
from acueducto.ingest.lab.likely import are_measured, is_range, like_limits
from acueducto.ingest.lab.units import parse_unit, split_name
from acueducto.ingest.lab.values import is_unmeasured, parse_cell, verdict_in
from acueducto.ingest.table.folding import fold, is_blank
from acueducto.ingest.table.grid import column_letter
from acueducto.words import text

_SAMPLE_ROWS = 200
_MEANS = ("promedio", "media", "mean", "average")


@dataclass(frozen=True)
class Columns:
    results: dict[int, Entry]  # what each says of its cells
    units: dict[int, int | None]  # each one's column of units
    limits: list[int]
    unexplained: list[int]  # figures that could be results too


def sorted_columns(table: Block, at: int, scan: Scan) -> Columns:
    """`at` is the column of parameters."""
    header, words = table.header, table.words
    free = [
        i
        for i in range(len(header))
        if i != at and words.kind(header[i]) in ("", "value", "source")
    ]
    stated = [i for i in free if words.role(header[i]) == ("value", -1)]
    limits = [i for i in free if i not in stated and _is_limits(table, at, i)]
    free = [i for i in free if i not in limits]
    labels = {i: suffix for i in free if (suffix := _suffix(table, i)) is not None}
    others = [
        i for i in free if i not in labels and table.holds_results(i) and _has_results(table, i)
    ]
    others = [i for i in others if _may_be_results(header[i], i > at)]
    others = [i for i in others if not _locates(header[i], _cells(table, i))]
    # A site may well be called "Pozo" or "Muestra".
    sites = [i for i in others if i > at or not words.role(header[i])]
    # A column that is headed with a unit alone holds the results; those beside it, their workings.
    labels = labels or {i: header[i] for i in sites if parse_unit(header[i])}
    sites, others = ([i for i in columns if i not in labels] for columns in (sites, others))
    if stated:
        labels, others = dict.fromkeys(stated, ""), []
    elif sites or any(_has_results(table, i) for i in labels):
        # Beside "Valor obtenido", a "Resultado" may be the lab's verdict.
        labels = {i: suffix for i, suffix in labels.items() if _has_results(table, i)}
    if not stated and len(candidates := [*labels, *sites]) > 1:
        alike = [i for i in candidates if _like_limits(table, at, i, among_rivals=i in labels)]
        # One figure on a limit does not make limits of a column called "Resultado".
        sure = [i for i in alike if _like_limits(table, at, i) or not _says_result(header[i])]
        if len(sure) < len(candidates):
            limits += sure
            for index in sure:
                said = text("lab.taken_for_limits", column=table.quoted(index))
                scan.findings.append(Finding("lab.unused_column", "warn", said, row=table.number))
            labels = {i: suffix for i, suffix in labels.items() if i not in sure}
            sites, others = ([i for i in found if i not in sure] for found in (sites, others))
    _refuse_rivals(table, [i for i, suffix in labels.items() if not suffix], scan)
    # The worst and the best of several samples are of the one water.
    extremes = [i for i in sites if names_extreme(header[i]) or fold(header[i]) in _MEANS]
    samples = [i for i in (*labels, *sites) if i not in extremes]
    summaries = [i for i in extremes if _sums_up(table, i, samples)]
    sites, others, extremes = (
        [i for i in c if i not in summaries] for c in (sites, others, extremes)
    )
    unexplained = [i for i in others if i not in extremes and not words.role(header[i])]
    if not labels:
        labels, unexplained = {i: header[i] for i in sites}, []
    labels |= dict.fromkeys(extremes, "")
    scan.unused += [header[i] or column_letter(table.left + i) for i in unexplained]
    results = _described(table, dict(sorted(labels.items())))
    for index in [] if stated else results:
        results[index] = replace(results[index], like_limits=_like_limits(table, at, index))
    return Columns(results, _units_of(table, list(results), limits, scan), limits, unexplained)


def _may_be_results(header: str, after_names: bool) -> bool:
    return (not holds_no_results(header) or names_extreme(header)) if header else after_names


def _locates(header: str, cells: list[str]) -> bool:
    """A site's latitude or depth is written again on each of its rows; `Norte` may be a site."""
    plain = re.match(r"lat|lon|coord|utm|alt", fold(header))
    return describes_site(header) and bool(plain or 2 * len(set(cells)) <= len(cells))


def _sums_up(table: Block, index: int, samples: list[int]) -> bool:
    """Whether a mean, a least or a greatest is only that of the samples beside it."""
    if len(samples) < 2 or fold(table.header[index]) in _MEANS:
        return len(samples) > 1
    return all(is_unmeasured(r[index]) or r[index] in (r[i] for i in samples) for r in table.rows)


def with_spanned_results(table: Block) -> Block:
    """One `Resultados` may stand over several samples, which are named further up."""
    header = list(table.header)
    for index in range(1, len(header)):
        follows = not header[index] and table.words.kind(header[index - 1]) == "value"
        if follows and table.holds_results(index) and _has_results(table, index):
            header[index] = header[index - 1]
    return replace(table, header=header)


def _suffix(table: Block, index: int) -> str | None:
    header = table.header[index]
    return "" if table.words.kind(header) == "value" else result_suffix(unmarked(header))


def _says_result(header: str) -> bool:
    return fold(unmarked(split_name(header)[0])) not in (
        "valor",
        "valores",
        "value",
        "concentracion",
    )


def _cells(table: Block, index: int) -> list[str]:
    """The first that are filled, however far down: a site may be sampled in the last year only."""
    filled = (row[index] for row in table.rows if not is_unmeasured(row[index]))
    return list(islice(filled, _SAMPLE_ROWS))


def _has_results(table: Block, index: int) -> bool:
    """As against opinions on them."""
    cells = _cells(table, index)
    read = [
        parse_cell(table.notes.meaning(cell) or cell) for cell in cells if verdict_in(cell) is None
    ]
    opinions = ("acceptable", "objectionable", "?")
    return any(cell and cell.qualifier not in opinions for cell in read)


def _like_limits(table: Block, at: int, index: int, among_rivals: bool = False) -> bool:
    rows = table.rows[:_SAMPLE_ROWS]
    return like_limits(((table.words.parameter(r[at])[0], r[index]) for r in rows), among_rivals)


def _is_limits(table: Block, at: int, index: int) -> bool:
    """By its header, by the header's footnote or legend, or by the heading above it."""
    header = table.header[index]
    if names_extreme(header):
        beside = any(names_limits(h) and not names_extreme(h) for h in table.header)
        own = table.columns("value") or not beside
        return _like_limits(table, at, index, among_rivals=True) or bool(
            own and not are_measured(_cells(table, index))
        )
    if holds_no_results(header):
        return names_limits(header)
    acidity = (row[index] for row in table.rows[:_SAMPLE_ROWS] if fold(row[at]) == "ph")
    if _suffix(table, index) is None and any(map(is_range, acidity)):
        return True
    above = table.above[-1][index] if table.above and sum(map(bool, table.above[-1])) > 1 else ""
    said = [
        *table.notes.on(header),
        table.notes.meaning(split_name(header)[0]),
        above if ":" not in above else "",
    ]
    # "Resultado*" may call a note on the norm that it is compared with.
    named = _suffix(table, index) is not None and _says_result(header)
    return not named and any(names_limits(" ".join(note.split()[:4])) for note in said)


def _refuse_rivals(table: Block, columns: list[int], scan: Scan) -> None:
    """Columns of one header are samples. Two names for the result, with other figures, are not."""
    named = [i for i in columns if table.words.kind(table.header[i]) == "value"]
    for one, other in pairwise(named):
        if split_name(table.header[one])[0] == split_name(table.header[other])[0]:
            continue
        pairs = ((row[one], row[other]) for row in table.rows)
        if any(a != b and not (is_unmeasured(a) or is_unmeasured(b)) for a, b in pairs):
            _refuse(table, "value", one, other, scan)


def _refuse(table: Block, name: str, one: int, other: int, scan: Scan) -> None:
    taken, column = (text("table.column_headed", header=table.header[i]) for i in (one, other))
    first, second = (column_letter(table.left + i) for i in (one, other))
    values = {"name": name, "first": first, "second": second}
    words = text("table.rival_columns", taken=taken, column=column, **values)
    scan.findings.append(problem("lab.table", words, row=table.number))


def _units_of(
    table: Block, results: list[int], limits: list[int], scan: Scan
) -> dict[int, int | None]:
    """A limit may have a column of units of its own, and so may each sample."""
    units = sorted(table.columns("unit"))
    stated = [i for i in units if table.words.role(table.header[i]) == ("unit", -1)]
    if stated or len(units) < 2 or not results:
        return dict.fromkeys(results, next(iter(stated or units), None))
    for limit in (*limits, *table.columns("detection"), *table.columns("quantification")):
        # Of two beside it, a limit has the one that is further from the results.
        beside = [i for i in units if abs(i - limit) == 1]
        if beside and len(units) > 1:
            units.remove(max(beside, key=lambda i: min(abs(i - r) for r in results)))
    if len(units) == len(results):
        return dict(zip(results, units, strict=True))
    for one, other in pairwise(units):
        if any(row[one] and row[other] and row[one] != row[other] for row in table.rows):
            _refuse(table, "unit", one, other, scan)
    return dict.fromkeys(results, units[0])


def _described(table: Block, labels: dict[int, str]) -> dict[int, Entry]:
    columns, headers = {}, [table.header[i] for i in labels]
    units = [split_name(h)[1] or label for h, label in zip(headers, labels.values(), strict=True)]
    units_only = all(map(parse_unit, units)) and len(set(units)) == len(units)
    for index, label in labels.items():
        name, unit = split_name(unmarked(label))
        unit = unit or split_name(unmarked(table.header[index]))[1]
        if parse_unit(name.strip("()")):
            name, unit = "", name.strip("()")
        source, _, date = ("", "", name) if is_date(name) else name.partition(" @ ")
        sample = str(index) if len(labels) > 1 and (source or date or not units_only) else ""
        columns[index] = Entry(
            "", "", "", source, date, sample, header=table.header[index], column_unit=unit
        )
    return columns


def with_second_header(table: Block, at: int) -> Block:
    """Joins a second row of headers, such as the sites under one "Resultados"."""
    first = table.rows[0] if table.rows else []
    if not any(first) or first[at] not in ("", table.header[at]) or any(map(is_figure, first)):
        return table
    spanning, joined = "", []
    for upper, lower in zip(table.header, first, strict=True):
        spanning = upper or spanning
        if lower == upper or is_blank(lower):
            joined.append(upper)
        elif upper and parse_unit(unit := lower.strip("()[]")) and not split_name(upper)[1]:
            joined.append(f"{upper} ({unit})")
        elif spanning and (holds_no_results(spanning) or holds_no_results(lower)):
            joined.append(lower if holds_no_results(lower) else f"{spanning} {lower}")
        elif table.words.kind(spanning) == "value" and table.words.kind(lower) in ("", "source"):
            unit = "" if split_name(lower)[1] else split_name(spanning)[1]
            joined.append(f"result {lower} ({unit})" if unit else f"result {lower}")
        elif is_date(lower) and spanning:
            joined.append(f"{spanning} @ {lower}")
        else:
            joined.append(lower)
    return replace(table, header=joined, rows=table.rows[1:], numbers=table.numbers[1:])


def with_stated_letters(table: Block) -> Block:
    """`columns` may give a letter, which alone tells apart two columns of one header."""
    header = list(table.header)
    for name, position in table.words.positions.items():
        if 0 <= position - table.left < len(header):
            header[position - table.left] = f"{header[position - table.left]} [{name}]"
    return replace(table, header=header)
