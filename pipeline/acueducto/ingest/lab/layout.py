"""Finding the results in a sheet, however it is laid out.

A table has either a column of parameters, with one column of results (long) or one for each site
or date (transposed); or a row of parameters, with one row for each sample (wide).
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from acueducto.ingest.lab.blocks import (
    Block,
    Entry,
    Row,
    Scan,
    is_date,
    is_figure,
    is_result,
    parameter_column,
)
from acueducto.ingest.lab.headers import MARK, Vocabulary
from acueducto.ingest.lab.listed import entries_by_parameter
from acueducto.ingest.lab.notes import notes_of
from acueducto.ingest.lab.wide import wide_entries
from acueducto.ingest.table.folding import fold
from acueducto.ingest.table.model import Sheet

# How far below a row to look for the parameters that would make it a header.
_LOOK_AHEAD = 12
_MOST_PROSE_CELLS = 4
_QUALITY_CONTROL = re.compile(
    r"(?:controle?s? de (?:calidad|qualidade)|quality control|qa qc)(?: interno| analitico)?"
)


def scan_sheet(sheet: Sheet, words: Vocabulary) -> Scan:
    rows, scan = _unmerged(sheet), Scan()
    comments = defaultdict[int, tuple[str, ...]](tuple)
    for number, comment in sheet.comments:
        comments[number] += (comment,)
    starts = _header_rows(rows, words)
    letterhead, above = Entry(sheet=sheet.name), 0
    scan.notes = notes_of(_prose(rows, {start for start, _ in starts}, words))
    for (start, wide), (end, _) in zip(starts, [*starts[1:], (len(rows), False)], strict=False):
        letterhead = _with_letterhead(letterhead, rows[above:start], words)
        body = slice(start + 1, end)
        table = Block(rows[start], rows[body], sheet.numbers[body], words, rows[above:start])
        table = replace(table, notes=scan.notes, number=sheet.numbers[start])
        before = len(scan.entries)
        if start and _is_of_controls(rows[start - 1], table):
            # The laboratory's blanks and spikes are no samples of the water.
            scan.skipped += table.numbers
            scan.unmeasured += table.numbers
            continue
        for panel in [table] if wide else table.panels():
            scan.entries += (wide_entries if wide else entries_by_parameter)(
                panel, letterhead, scan
            )
        read = {entry.row for entry in scan.entries[before:]}
        if start and _QUALITY_CONTROL.match(title := fold(" ".join(rows[start - 1]))):
            scan.entries = _with_repeats(scan.entries[:before], scan.entries[before:], title)
            scan.unmeasured += read
        above = 1 + max((i for i in range(start, end) if sheet.numbers[i] in read), default=start)
        scan.skipped += [
            sheet.numbers[i]
            for i in range(start + 1, end)
            if sheet.numbers[i] not in read and _looks_like_data(rows[i], words)
            # More of the header: units, or the names of the sites.
            if i > start + 1 or rows[i][0] or any(map(is_result, rows[i]))
        ]
    scan.entries = [
        replace(entry, remarks=entry.remarks + comments[entry.row])
        if entry.row in comments
        else entry
        for entry in scan.entries
    ]
    accounted = {entry.row for entry in scan.entries} | {sheet.numbers[i] for i, _ in starts}
    accounted |= set(scan.unmeasured)
    scan.stray = [
        number
        for row, number in zip(rows, sheet.numbers, strict=True)
        if number not in accounted and _has_result(row, words)
    ]
    scan.noted = [
        number
        for row, number in zip(rows, sheet.numbers, strict=True)
        if number not in accounted and number not in scan.skipped and _notes_result(row, words)
    ]
    return scan


def _is_of_controls(title: Row, table: Block) -> bool:
    """A utility's samples go by `Control de calidad` too, so it must show blanks or spikes."""
    if not _QUALITY_CONTROL.match(fold(" ".join(title))):
        return False
    said = fold(" ".join([*title, *table.header, *(cell for row in table.rows for cell in row)]))
    return bool(re.search(r"\b(?:blanco|blank|recupera|recovery|spike|fortific|patron\b)", said))


def _with_repeats(results: list[Entry], controls: list[Entry], title: str) -> list[Entry]:
    """A control of a parameter already given may be a spike or a sample: it is a second value."""
    again = {entry.name: (title, f"{entry.cell} {entry.unit}") for entry in controls}
    given = {entry.name for entry in results}
    kept = [
        replace(e, unexplained=(*e.unexplained, again[e.name])) if e.name in again else e
        for e in results
    ]
    return kept + [entry for entry in controls if entry.name not in given]


def _notes_result(row: Row, words: Vocabulary) -> bool:
    """As `Cloro residual: 0,3 mg/L` in a letterhead. Its temperature is the cool box's."""
    parts = [part.strip() for cell in row for part in re.split("[:=;]", cell) if part.strip()]
    found = (
        words.parameter(label)[0]
        for label, cell in pairwise(parts)
        if len(label) > 1 and is_result(cell)
    )
    return any(parameter and parameter.unit != "°C" for parameter in found)


def _prose(rows: list[Row], headers: set[int], words: Vocabulary) -> Iterator[str]:
    """The rows that are titles, footnotes and legends."""
    for index, row in enumerate(rows):
        filled = list(dict.fromkeys(filter(None, row)))
        if not 0 < len(filled) <= _MOST_PROSE_CELLS or index in headers or _has_result(row, words):
            continue
        if len(filled) == 2 and len(filled[0]) < 7 and filled[0].isupper():
            yield f"{filled[0].rstrip(':=')}: {filled[1]}"  # a legend in two columns
        elif len(filled) == 1 or not words.parameter(filled[0])[0]:
            yield " ".join(filled) if len(filled[0]) < 7 else "; ".join(filled)


def _has_result(row: Row, words: Vocabulary) -> bool:
    """A parameter and then a figure. With a colon, it is a letterhead's note on the sample."""
    named = (i for i, cell in enumerate(row) if len(cell) > 1 and words.parameter(cell)[0])
    first = next((i for i in named if ":" not in row[i]), None)
    return first is not None and any(map(is_result, row[first + 1 :]))


def _unmerged(sheet: Sheet) -> list[Row]:
    """A cell merged down several rows belongs to each of them."""
    rows = [[" ".join(cell.split()) for cell in row] for row in sheet.rows]
    for top, left, bottom, _ in sheet.merged:
        for row in rows[top + 1 : bottom + 1]:
            if left < len(row):
                row[left] = rows[top][left]
    return rows


def _looks_like_data(row: Row, words: Vocabulary) -> bool:
    """As against a heading, a footer or the next report's letterhead."""
    filled = [cell for cell in row if cell]
    if len(filled) == 1:
        noted = MARK.match(filled[0]) or re.search(r"(?i)\b(?:como|as|expres\w+)\b", filled[0])
        return words.parameter(filled[0])[0] is not None and not noted
    if any(words.parameter(cell)[0] for cell in filled):
        return True
    return bool(filled) and not words.role(filled[0].partition(":")[0])


def _header_rows(rows: list[Row], words: Vocabulary) -> list[tuple[int, bool]]:
    """Each header's index, and whether its table is wide."""
    found: list[tuple[int, bool]] = []
    for index, row in enumerate(rows):
        filled = [cell for cell in row if cell]
        if len(filled) < 2 or any(is_figure(cell) for cell in filled[:2]):
            continue
        roles = {role[0] for cell in filled if (role := words.role(cell))}
        if not roles and any(map(is_result, filled)):
            continue
        named = {known.id for cell in filled if (known := words.parameter(cell)[0])}
        below = rows[index + 1 : index + 1 + _LOOK_AHEAD]
        follows_header = bool(found) and found[-1][0] == index - 1
        # Under a list of parameters, a row with one is a parameter that has no result.
        in_list = bool(found) and not found[-1][1]
        if "parameter" in roles and len(named) < 2:
            # In a letterhead, "Análisis: físico-químico" is a label.
            if not follows_header and (
                len(roles) > 1 or parameter_column(below, words) is not None
            ):
                found += [] if filled[0].endswith(":") else [(index, False)]
        elif len(named) >= (1 if roles & {"source", "date"} and not in_list else 2):
            if not any(map(is_result, filled)):
                found.append((index, True))
        elif not found and not named and _heads_parameters(row, below, roles, words):
            found.append((index, False))
    return found


def _heads_parameters(row: Row, below: list[Row], roles: set[str], words: Vocabulary) -> bool:
    """A header that leaves its column of parameters unnamed, or names it after the sites."""
    column = parameter_column(below, words)
    if column is None or row[column].endswith(":") or roles == {"date"}:
        return False
    for following in below:
        if words.parameter(following[column])[0]:
            return True
        if words.kind(following[column]) != "date":
            return False
    return False


def _with_letterhead(known: Entry, rows: list[Row], words: Vocabulary) -> Entry:
    """The source and date that labels above a table give; failing that, those of the last table."""
    labelled = []
    for row in rows:
        cells = [cell for cell in row if cell]
        for cell, following in zip(cells, [*cells[1:], ""], strict=False):
            label, _, value = cell.partition(":")
            value = value.strip() or (
                "" if ":" in following and not is_date(following) else following
            )
            # A bare "Nombre" in a letterhead is the client's.
            if (role := words.role(label)) and value and fold(label) not in ("nombre", "name"):
                # A comment line is the exporting program's, whose "source" is no well.
                labelled.append((role[0], role[1] + 100 * label.startswith("#"), value))
    best = {role: value for role, _, value in sorted(labelled, key=lambda item: -item[1])}
    return replace(
        known, source=best.get("source", known.source), date=best.get("date", known.date)
    )
