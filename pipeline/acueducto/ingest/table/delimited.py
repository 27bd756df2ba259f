"""Text cut into a grid."""

import csv
import re
from collections.abc import Callable
from dataclasses import replace
from typing import TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray
from pyarrow import csv as arrow_csv

from acueducto.core.arrays import Ints
from acueducto.ingest.table.grid import Cells, Grid, blanks, columns_of, trimmed
from acueducto.ingest.table.separators import (
    SPACES,
    WIDE_SPACES,
    find_separator,
    split_line,
    split_spaced,
)

CheckSize: TypeAlias = Callable[[int, int], None]  # rows and columns; raises past the limits

_Pieces: TypeAlias = tuple[list[list[Cells]], Ints]  # each column's pieces, each line's width

BULK_FROM_BYTES = 200_000
_EDGE_LINES = 100  # titles and footers lie within this many lines of either end
_DECLARED = re.compile(rb'"?sep=([,;|:\t])"?[,;\t]*\n', re.IGNORECASE)


def text_grid(content: bytes, check_size: CheckSize) -> Grid:
    """The cells of UTF-8 text whose lines end in LF."""
    declared = _DECLARED.match(content)
    if declared:
        content = content[declared.end() - 1 :]
    head = content[:BULK_FROM_BYTES].decode(errors="ignore").split("\n")[: 2 * _EDGE_LINES]
    separator = declared[1].decode() if declared else find_separator(head)
    spaced = separator in (SPACES, WIDE_SPACES)
    cut = _in_bulk(content, separator, check_size) if len(content) > BULK_FROM_BYTES else None
    if cut is None:
        check_size(content.count(b"\n") - 1, 1)
        lines = content.decode().removesuffix("\n").split("\n")
        if spaced:
            rows, numbers = split_spaced(lines, separator), list(range(1, len(lines) + 1))
        else:
            rows, numbers = _records(lines, separator)
        widths = np.fromiter(map(len, rows), np.intp, len(rows))
        check_size(len(rows) - 1, int(widths.max(initial=0)))
        cut = columns_of(rows), np.array(numbers, np.intp), widths
    columns = [trimmed(column) for column in cut[0]]
    grid = Grid("", columns, cut[1], cut[2], SPACES if spaced else separator)
    if ((grid.initials == ord("=")) | (grid.initials == ord("'"))).any():
        return replace(grid, columns=[_unguarded(column) for column in columns])
    return grid


def _records(lines: list[str], separator: str) -> tuple[list[list[str]], list[int]]:
    """The rows and the line on which each starts. A quoted cell may run over several lines."""
    rows, numbers, at = [], [], 0
    while at < len(lines):
        row, length = split_line(lines[at], separator), 1
        if lines[at].count('"') % 2:
            row, length = _over_lines(lines[at : at + _EDGE_LINES], separator) or (row, 1)
        rows.append(row)
        numbers.append(at + 1)
        at += length
    return rows, numbers


def _over_lines(lines: list[str], separator: str) -> tuple[list[str], int] | None:
    ended = (line + "\n" for line in lines)
    reader = csv.reader(ended, delimiter=separator, skipinitialspace=True, strict=True)
    try:
        row = next(reader)
    except csv.Error:
        return None
    # Two stray quotes enclose whole rows, which a real cell of several lines does not.
    if any("\n" in cell and cell.count(separator) >= max(2, len(row) - 1) for cell in row):
        return None
    return row, reader.line_num


def _in_bulk(
    content: bytes, separator: str, check_size: CheckSize
) -> tuple[list[Cells], Ints, Ints] | None:
    """The same cut as line by line, with the middle lines left to Arrow; None if they are odd."""
    start, stop = 0, len(content) - 1
    for _ in range(_EDGE_LINES):
        start, stop = content.find(b"\n", start) + 1, content.rfind(b"\n", 0, stop)
        if not 0 < start < stop:
            return None
    head = content[: start - 1].decode().split("\n")
    edges = [*head, *content[stop + 1 :].decode().removesuffix("\n").split("\n")]
    lines = _line_ends(np.frombuffer(content, np.uint8)[start : stop + 1])
    check_size(lines + len(edges) - 1, 1)
    middle, quoted = pa.py_buffer(content)[start : stop + 1], b'"' in content
    if separator in (SPACES, WIDE_SPACES):
        rows = split_spaced(edges, separator)
        bare = not quoted and all(content.find(c, start, stop) < 0 for c in (b"(", b"["))
        cut = _cut_unquoted(middle, separator, check_size) if bare else None
        if cut and np.ptp(cut[1]):  # a short line may have a gap, which only its place shows
            return None
    elif quoted and (any(e.count('"') % 2 for e in edges) or f'{separator} "'.encode() in content):
        return None
    else:
        rows = [split_line(line, separator) for line in edges]
        width = len(split_line(content[start : content.find(b"\n", start)].decode(), separator))
        check_size(lines, width)
        cut = _cut_even(middle, separator, width, lines)
        cut = cut or (None if quoted else _cut_unquoted(middle, separator, check_size))
    if cut is None:
        return None
    check_size(lines, max(map(len, rows)))
    columns = []
    for position, edge in enumerate(columns_of(rows, len(cut[0]))):
        between = cut[0][position] if position < len(cut[0]) else [blanks(lines)]
        columns.append(pa.concat_arrays([edge[: len(head)], *between, edge[len(head) :]]))
    ends = np.array([len(row) for row in rows], np.intp)
    widths = np.concatenate([ends[: len(head)], cut[1], ends[len(head) :]], dtype=np.intp)
    return columns, np.arange(1, len(widths) + 1), widths


def _line_ends(content: NDArray[np.uint8]) -> int:
    """In pieces that stay in the processor's cache, several times faster than `bytes.count`."""
    pieces = np.array_split(content, len(content) // 250_000 + 1)
    return sum(int(np.count_nonzero(piece == ord("\n"))) for piece in pieces)


def _cut_even(lines: pa.Buffer, separator: str, width: int, count: int) -> _Pieces | None:
    """None unless each of the `count` lines is a row of `width` cells."""
    names = [str(position) for position in range(width)]
    try:
        table = arrow_csv.read_csv(
            lines,
            arrow_csv.ReadOptions(column_names=names, block_size=1 << 22),
            arrow_csv.ParseOptions(delimiter=separator, ignore_empty_lines=False),
            arrow_csv.ConvertOptions(
                column_types=dict.fromkeys(names, pa.large_string()), check_utf8=False
            ),
        )
    except pa.ArrowInvalid:
        return None
    columns = [column.chunks for column in table.columns]
    return (columns, np.broadcast_to(width, count)) if table.num_rows == count else None


def _cut_unquoted(lines: pa.Buffer, separator: str, check_size: CheckSize) -> _Pieces:
    """Lines of any width, none of which has a quote."""
    whole = pa.array([lines.to_pybytes()[:-1]], pa.large_binary()).view(pa.large_string())
    each = pc.split_pattern(whole, "\n").values
    if separator == SPACES:
        rows = pc.utf8_split_whitespace(pc.utf8_trim_whitespace(each))
    elif separator == WIDE_SPACES:
        rows = pc.split_pattern_regex(pc.utf8_trim_whitespace(each), r"\s\s+|\t")
    else:
        rows = pc.split_pattern(each, separator)
    offsets = rows.offsets.to_numpy()
    widths = np.diff(offsets)
    check_size(len(widths), int(widths.max()))
    cells, blank = pa.concat_arrays([rows.values, blanks(1)]), len(rows.values)
    picks = (np.where(at < widths, offsets[:-1] + at, blank) for at in range(widths.max()))
    return [[cells.take(pick)] for pick in picks], widths


def _unguarded(cells: Cells) -> Cells:
    """Without the wrappers that keep a spreadsheet from interpreting text: '=1+1 and ="02"."""
    cells = pc.replace_substring_regex(cells, r'^="([^"]*)"$', r"\1")
    return pc.replace_substring_regex(cells, r"^'('*[=+\-@])", r"\1")
