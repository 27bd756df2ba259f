"""A sheet divided into blocks: each a header and the rows that it governs."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeAlias

import numpy as np

from acueducto.ingest.table.folding import fold
from acueducto.ingest.table.grid import Grid
from acueducto.ingest.table.headers import (
    SEARCHED_ROWS,
    Header,
    best_header,
    header_at,
    is_datum,
    is_whole,
    panel_spans,
)
from acueducto.ingest.table.matching import Fit, Heading, Match, Matcher, stated_position
from acueducto.ingest.table.numbers import is_number, split_quantity
from acueducto.ingest.table.rows import Rows, Sorting

_WORDED = ("title", "note", "footer")
_MOST_NOTES, _LONGEST_NOTE = 30, 500

# Given the first rows of a file with no header, a column's name for each position, or None.
Headerless: TypeAlias = Callable[[list[list[str]]], Sequence[str] | None]


@dataclass(frozen=True)
class Block:
    grid: Grid
    header: Header
    rows: Sorting
    letterhead: tuple[int, ...]  # the rows above the header that are no part of another block

    @cached_property
    def notes(self) -> list[tuple[int, str]]:
        """The words of its titles, remarks and footer, by row."""
        rows = sorted(r for r, kind in self.rows.skipped.items() if kind in _WORDED)
        ends = dict.fromkeys([*rows[:_MOST_NOTES], *rows[-_MOST_NOTES:]])
        return [(row, " ".join(filter(None, self.grid.row(row)))[:_LONGEST_NOTE]) for row in ends]


def find_blocks(grid: Grid, matcher: Matcher) -> list[Block]:
    """In reading order: page by page, and on a page from left to right."""
    blocks = _within(grid, matcher, range(len(grid.columns)), 0)
    return sorted(blocks, key=lambda block: (block.header.rows.stop, block.header.span.start))


def _within(grid: Grid, matcher: Matcher, span: range, start: int) -> list[Block]:
    header = best_header(grid, matcher, span, start)
    if header is None or not is_whole(header, matcher):
        return []
    blocks: list[Block] = []
    above = _filled(grid, span, start, header.rows.start)
    view = Rows(grid, header, matcher)
    while True:
        if len(spans := _side_by_side(grid, header, matcher)) > 1:
            top = header.rows.start if blocks else start
            return blocks + [b for part in spans for b in _within(grid, matcher, part, top)]
        if header.headings != view.header.headings:
            view = Rows(grid, header, matcher)
        following = _next_header(view, header)
        rows = view.sort(header.rows.stop, following.rows.start if following else len(grid))
        if blocks:
            rows.skipped.update(dict.fromkeys(header.rows, "header"))
        rows.skipped.update(dict.fromkeys(above, "title"))
        blocks.append(Block(grid, header, rows, (*above, *header.rows[:-1])))
        if following is None:
            return blocks
        last = rows.data[-1] if len(rows.data) else header.rows.stop - 1
        loose = (row for row, kind in rows.skipped.items() if kind in ("note", "footer"))
        header, above = following, sorted(row for row in loose if row > last)


def _side_by_side(grid: Grid, header: Header, matcher: Matcher) -> list[range]:
    spans = panel_spans(header, matcher)
    if len(spans) > 1:
        return spans
    # A neighbouring panel may have its header a few rows lower.
    span = header.span
    headed = [position for position in span if header.headings[position].parts]
    for cut, side in (
        (headed[0], range(span.start, headed[0])),
        (headed[-1] + 1, range(headed[-1] + 1, span.stop)),
    ):
        beside = best_header(grid, matcher, side, header.rows.start) if len(side) > 1 else None
        if beside and is_whole(beside, matcher) and beside.match.sure > 1:
            own = list(header.match.positions.values())
            if grid.figures[own, beside.rows[-1]].any():
                return [range(span.start, cut), range(cut, span.stop)]
    return spans


def _next_header(view: Rows, header: Header) -> Header | None:
    grid, matcher, span = view.grid, view.matcher, header.span
    top = _folded(grid, span, header.rows.start)
    candidates = view.repeats
    for row in map(int, candidates[np.searchsorted(candidates, header.rows.stop) :]):
        cells = _folded(grid, span, row)
        stop = row + len(header.rows)
        if cells == top and stop <= len(grid):
            if _folded(grid, span, stop - 1) == _folded(grid, span, header.rows[-1]):
                return replace(header, rows=range(row, stop))
        elif cells == _folded(grid, span, header.rows[-1]):
            return replace(header, rows=range(row, row + 1))
        if is_datum(grid, matcher, header, row):
            continue
        other = header_at(grid, matcher, span, row, header.rows.stop)
        if is_whole(other, matcher) and other.match.sure >= max(2, header.match.sure / 2):
            named = sum(bool(heading.parts) for heading in other.headings.values())
            if 3 * other.match.sure >= min(named, 2 * header.match.sure):
                return other
    return None


def headerless_block(grid: Grid, matcher: Matcher, namer: Headerless | None) -> Block | None:
    """The sheet read by position: as the `columns` setting says, else as `namer` does."""
    head = grid.rows(2 * SEARCHED_ROWS)
    counts = [sum(is_number(split_quantity(cell)[0]) for cell in row) for row in head]
    ((usual, _),) = Counter([count for count in counts if count] or [0]).most_common(1)
    stated = {name: stated_position(header) for name, header in matcher.stated.items()}
    first = next((at for at, count in enumerate(counts) if count >= max(1, min(usual, 3))), None)
    if first is None:
        return None
    # A first row with a slip in it is still data, and must be refused rather than passed over.
    while first and counts[first - 1] >= 2 and counts[first - 1] >= usual - 1:
        first -= 1
    data = [row for row, count in zip(head[first:], counts[first:], strict=True) if count >= usual]
    width = _width(data, spaced=grid.separator == " ")
    if stated:
        positions = {n: p for n, p in stated.items() if p is not None and p < len(grid.columns)}
    elif namer is None or usual < 2 or (first and _is_unknown_header(head[first - 1], width, grid)):
        return None
    else:
        names = namer([row[:width] for row in data]) or ()
        positions = {name: at for at, name in enumerate(names[: len(grid.columns)]) if name}
    match = Match(positions, dict.fromkeys(positions, Fit.POSITION), {})
    if not positions or matcher.missing(match):
        return None
    span = range(len(grid.columns))
    header = Header(range(first, first), span, dict.fromkeys(span, Heading()), match)
    rows = Rows(grid, header, matcher).sort(first, len(grid))
    above = _filled(grid, span, 0, first)
    rows.skipped.update(dict.fromkeys(above, "title"))
    return Block(grid, header, rows, tuple(above))


def _width(rows: list[list[str]], spaced: bool) -> int:
    """Between spaces, all the words after the last column of figures are one description."""
    columns = list(zip(*rows, strict=True))
    width = max(at for at, column in enumerate(columns) if any(column)) + 1
    figures = [at for at, column in enumerate(columns) if all(map(is_number, column))]
    return min(width, figures[-1] + 2) if spaced and figures else width


def _is_unknown_header(row: list[str], width: int, grid: Grid) -> bool:
    """A header that we do not understand may give another order than we would assume."""
    cells = [cell for cell in row if cell]
    prose = grid.separator == " " and sum(map(len, cells)) > 5 * len(cells)
    return len(cells) == width and not cells[0].startswith("#") and not prose


def _filled(grid: Grid, span: range, start: int, stop: int) -> list[int]:
    filled = grid.initials[span.start : span.stop, start:stop].any(axis=0)
    return [int(row) + start for row in np.flatnonzero(filled)]


def _folded(grid: Grid, span: range, row: int) -> list[str]:
    return [fold(cell) for cell in grid.row(row)[span.start : span.stop]]
