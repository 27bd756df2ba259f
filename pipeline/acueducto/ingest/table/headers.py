"""Finding a header: under a title, over up to three rows, repeated down or across the sheet."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from acueducto.ingest.table.folding import fold, is_blank, tidy
from acueducto.ingest.table.grid import Grid, matching
from acueducto.ingest.table.matching import Fit, Heading, Match, Matcher
from acueducto.ingest.table.numbers import is_number
from acueducto.ingest.table.units import measure, split_unit

SEARCHED_ROWS = 100
_MOST_ROWS = 3
_LETTERHEAD_ROWS = 15


@dataclass(frozen=True)
class Header:
    rows: range  # empty where the file has none
    span: range  # of columns
    headings: dict[int, Heading]
    match: Match

    @property
    def score(self) -> tuple[int, int]:
        return self.match.sure, len(self.match.positions)


def best_header(grid: Grid, matcher: Matcher, span: range, start: int) -> Header | None:
    """The first whole header from `start` on; failing that, the row that comes nearest."""
    filled = grid.initials[span.start : span.stop, start:].any(axis=0)
    rows = (np.flatnonzero(filled)[:SEARCHED_ROWS] + start).tolist()
    seen: list[Header] = []
    first: Header | None = None
    for row in rows:
        if first and row >= first.rows.stop + _LETTERHEAD_ROWS:
            break
        header = header_at(grid, matcher, span, row, start)
        if _is_title(grid, span, header):
            continue
        if header.match.sure:
            seen.append(header)
        if is_whole(header, matcher) and (first is None or _displaces(header, first, grid)):
            first = header
    return first or max(seen, key=lambda header: header.score, default=None)


def _is_title(grid: Grid, span: range, header: Header) -> bool:
    """A sentence alone over a wider table, which happens to hold a column's phrase."""
    row = header.rows.start
    if set(header.match.fits.values()) != {Fit.PHRASE} or row + 1 >= len(grid):
        return False
    return len(_cells(grid, span, row)) == 1 and len(_cells(grid, span, row + 1)) > 2


def is_whole(header: Header, matcher: Matcher) -> bool:
    match = header.match
    enough = 1 if len(matcher.needed) + bool(matcher.one_of) == 1 else 2
    return bool(match.sure) and len(match.positions) >= enough and not matcher.missing(match)


def _displaces(later: Header, earlier: Header, grid: Grid) -> bool:
    """Whether the earlier row was only a title or a letterhead that uses a column's word."""
    if later.rows.start < earlier.rows.stop:
        return later.score > earlier.score
    if _has_numbers(grid, later) and later.score <= earlier.score:
        return False
    labels = [earlier.headings[p].written for p in earlier.match.positions.values()]
    if all(label.endswith(":") for label in labels) and later.score >= earlier.score:
        return True
    columns = list(earlier.match.positions.values())
    no_data = not grid.figures[columns, earlier.rows.stop : later.rows.start].any()
    weak = len(labels) == 1 or no_data or _has_numbers(grid, earlier)
    return weak and later.score > earlier.score


def _has_numbers(grid: Grid, header: Header) -> bool:
    return bool(grid.figures[header.span.start : header.span.stop, header.rows[-1]].any())


def header_at(grid: Grid, matcher: Matcher, span: range, row: int, floor: int) -> Header:
    """This row read as a header, with the rows below and above it that belong to it."""
    header = _stacked(grid, matcher, span, range(row, row + 1))
    if not header.match.positions:
        return header
    while len(header.rows) < _MOST_ROWS and _is_labels(grid, span, header.rows.stop):
        taller = _stacked(grid, matcher, span, range(row, header.rows.stop + 1))
        if not _continues(grid, matcher, header, taller):
            break
        header = taller
    if len(header.rows) < _MOST_ROWS and row > floor and _is_groups(grid, span, row - 1):
        taller = _stacked(grid, matcher, span, range(row - 1, header.rows.stop))
        kept = set(header.match.positions.values()) <= set(taller.match.positions.values())
        before, after = ((h.match.positions, h.match.rivals) for h in (header, taller))
        # A first row of data may hold a column's word too, such as `X` or `Ocupada`.
        counted = [p for n, p in taller.match.positions.items() if matcher.columns[n].numeric]
        kept &= not any(is_number(grid.row(row)[position]) for position in counted)
        kept &= not is_datum(grid, matcher, _stacked(grid, matcher, span, range(row - 1, row)), row)
        if kept and (before != after or _gives_unit(grid, span, row - 1)):
            header = taller
    return header


def _stacked(grid: Grid, matcher: Matcher, span: range, rows: range) -> Header:
    lines = [grid.row(row) for row in rows]
    shared: set[int] = set()
    for depth, row in enumerate(rows[:-1]):
        for left, right in _groups(grid, lines[depth], lines[depth + 1], row, span):
            lines[depth][left : right + 1] = [lines[depth][left]] * (right + 1 - left)
            shared.update(range(left, right + 1))
    if len(lines) > 1:
        lines[-1] = _units_bracketed(lines[-1], matcher, span)
    headings = {}
    for position in span:
        parts = tuple(dict.fromkeys(tidy(x[position]) for x in lines if x[position]))
        twice = (
            sum(cell == lines[0][position] for cell in lines[0]) > 1 if len(parts) > 1 else False
        )
        headings[position] = Heading(parts, twice or position in shared)
    named = {p: Heading() if is_number(h.written) else h for p, h in headings.items()}
    asked = [position for position, heading in named.items() if matcher.options(heading)]
    for position in [p for p in asked if _is_tick(grid, headings, p, rows.stop)]:
        named[position] = Heading()
    below = slice(rows.stop, rows.stop + SEARCHED_ROWS)
    worded = {
        p for p in asked if grid.initials[p, below].any() and not grid.figures[p, below].any()
    }
    empty = {position for position in asked if not grid.initials[position, rows.stop :].any()}
    return Header(rows, span, headings, matcher.match(named, empty, worded))


def _is_tick(grid: Grid, headings: Mapping[int, Heading], position: int, below: int) -> bool:
    """Whether a column is one option of a form's multiple choice, headed `question/option`."""
    question, stroke, _ = headings[position].written.rpartition("/")
    if not stroke or not (
        question.endswith("?") or any(question == other.written for other in headings.values())
    ):
        return False
    return bool(matching(grid.columns[position][below:], "^(?i:[01]|true|false|)$").all())


def _units_bracketed(line: list[str], matcher: Matcher, span: range) -> list[str]:
    """In a row of units, a word that names no column is a unit too, though we do not know it."""
    cells = [cell for cell in line[span.start : span.stop] if cell]
    known = sum(bool(measure(cell.strip("()[] "))) for cell in cells)
    strange = {
        c for c in cells if c.isalpha() and not (measure(c) or matcher.options(Heading((c,))))
    }
    if 2 * known < len(cells) and len(cells) > 1:
        return line
    return [f"({cell})" if cell in strange else cell for cell in line]


def _groups(
    grid: Grid, upper: Sequence[str], lower: Sequence[str], row: int, span: range
) -> list[tuple[int, int]]:
    """The columns that each upper cell covers: as merged, else the blanks that follow it."""
    merged = [(left, right) for top, left, _, right in grid.merged if top == row and right > left]
    if merged:
        return [(left, min(right, len(upper) - 1)) for left, right in merged if left < len(upper)]
    groups = []
    for left in span:
        right = left
        while upper[left] and lower[left] and right + 1 < span.stop:
            if upper[right + 1] or not lower[right + 1]:
                break
            right += 1
        if right > left:
            groups.append((left, right))
    return groups


def _cells(grid: Grid, span: range, row: int) -> list[str]:
    return [cell for cell in grid.row(row)[span.start : span.stop] if cell]


def _is_labels(grid: Grid, span: range, row: int) -> bool:
    cells = _cells(grid, span, row) if row < len(grid) else []
    return bool(cells) and not any(map(is_number, cells))


def _is_groups(grid: Grid, span: range, row: int) -> bool:
    """Whether a row could name groups of columns: not a title, nor a `label: value` pair."""
    alone_at_left = len(_cells(grid, span, row)) == 1 and grid.initials[span.start, row]
    labels = _is_labels(grid, span, row) and not alone_at_left
    return labels and not any(":" in cell for cell in _cells(grid, span, row))


def _gives_unit(grid: Grid, span: range, row: int) -> bool:
    units = (split_unit(cell)[1] or cell for cell in _cells(grid, span, row))
    return any(measure(unit) and unit not in ("S", "D", "H", "L", "M") for unit in units)


def _continues(grid: Grid, matcher: Matcher, header: Header, taller: Header) -> bool:
    """Whether the row under a header is more of it, and not the first row of data."""
    row = taller.rows[-1]
    cells = _cells(grid, header.span, row)
    if any(cell.endswith(":") for cell in cells) or not _is_labels(grid, header.span, row - 1):
        return False
    above = _cells(grid, header.span, row - 1)
    if any(cell.endswith(":") for cell in above[:-1]) and any(c[0].isdigit() for c in above):
        return False  # a letterhead's labels and their values
    if is_datum(grid, matcher, header, row):
        return False
    if _subdivides(grid, header, row) or _only_under_measures(grid, matcher, header, row):
        return True
    if taller.score < header.score:
        return False
    if not _is_groups(grid, header.span, header.rows[-1]) and len(header.match.positions) < 2:
        return False
    units = [
        cell for cell in cells if measure(cell.strip("()[] ")) or cell[0] in "([" or cell == "-"
    ]
    named = [cell for cell in cells if matcher.options(Heading((cell,)))]
    if any(c.isdigit() for cell in set(cells) - {*units, *named} for c in cell):
        return taller.match.sure > header.match.sure + 1
    if len(units) == len(cells) or any(t < row <= bottom for t, _, bottom, _ in grid.merged):
        return True
    # Words where every number should be: a first row of data would not be so.
    numeric = [p for n, p in taller.match.positions.items() if matcher.columns[n].numeric]
    worded = bool(numeric) and all(grid.initials[p, row] for p in numeric)
    return taller.match.sure > header.match.sure or (
        (worded or len(named) > 1) and 2 * len({*units, *named}) >= len(set(cells))
    )


def is_datum(grid: Grid, matcher: Matcher, header: Header, row: int) -> bool:
    """Whether a row of words under a whole header is a record that has an id and no figures yet."""
    if not is_whole(header, matcher) or header.match.rivals:
        return False
    first = next(position for position in header.span if header.headings[position].parts)
    cells = grid.row(row)
    numeric = [p for n, p in header.match.positions.items() if matcher.columns[n].numeric]
    named = cells[first] == header.headings[first].written or is_blank(cells[first])
    named |= len(cells[first]) > 2 and bool(matcher.options(Heading((cells[first],))))
    return bool(numeric) and not named and all(is_blank(cells[p]) for p in numeric)


def _subdivides(grid: Grid, header: Header, row: int) -> bool:
    """Whether a row with no id of its own names the columns that the header leaves blank."""
    headed = [position for position in header.span if header.headings[position].parts]
    gaps = [p for p in range(headed[0], headed[-1] + 2) if p in header.span and p not in headed]
    filled = grid.initials[:, row] > 0
    return bool(gaps) and not filled[headed[0]] and all(filled[p] and filled[p - 1] for p in gaps)


def _only_under_measures(grid: Grid, matcher: Matcher, header: Header, row: int) -> bool:
    """Whether a row has words under quantities and nothing else: their units, known or not."""
    measures = {p for name, p in header.match.positions.items() if matcher.columns[name].unit}
    filled = {position for position in header.span if grid.initials[position, row]}
    worded = not grid.figures[list(filled), row].any() and len(header.rows) == 1
    return worded and filled <= measures and header.span.start not in filled


def panel_spans(header: Header, matcher: Matcher) -> list[range]:
    """The header's columns, cut wherever the table starts again beside itself."""
    span, headings = header.span, header.headings
    labels = {p: fold(split_unit(h.parts[-1])[0]) if h.parts else "" for p, h in headings.items()}

    def whole(part: range) -> bool:
        match = matcher.match({position: headings[position] for position in part})
        return len(match.positions) > 1 and match.sure > 0 and not matcher.missing(match)

    def names(part: range) -> set[str]:
        options = (matcher.options(headings[position]) for position in part)
        return {found[0][2] for found in options if found and found[0][0] < Fit.CONTAINED}

    def leads(position: int) -> bool:
        return names(range(position, position + 1)) == {next(iter(matcher.columns))}

    cuts = [next((position for position in span if labels[position]), span.start)]
    for position in range(cuts[0] + 2, span.stop):
        left, right = range(cuts[-1], position), range(position, span.stop)
        if not labels[position]:
            continue
        if labels[position - 1]:
            again = {labels[p] for p in left} & {labels[p] for p in right}
            restarts = labels[position] == labels[left.start] and len(again) > 1
            restarts |= leads(position) and headings[position] in (headings[p] for p in left)
        else:
            # A recovery beside its pumping has a clock of its own, and may share one column only.
            units = {measure(headings[p].unit or "") for p in (left.start, position)}
            shared = len(names(left) & names(right)) + (len(units) == 1 and None not in units)
            restarts = shared > 1 or bool(matcher.stated)
        if restarts and whole(left) and whole(right):
            cuts.append(position)
    return [range(*ends) for ends in pairwise([span.start, *cuts[1:], span.stop])]
