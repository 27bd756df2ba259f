"""A sheet's cells as columns of text, so that a million rows are handled without a loop."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import zip_longest
from typing import Any, TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from acueducto.core.arrays import Ints, Mask
from acueducto.ingest.table.model import Mark

Cells: TypeAlias = Any  # an Arrow array of large strings, with no nulls

_PADDING = " \t\n\v\f\xa0\u2007\u2009\u200b\u200e\u200f\u202f\u2060\u3000\ufeff"
_PIECE = 1 << 16  # small enough to stay in the processor's cache


@dataclass(frozen=True)
class Grid:
    name: str  # empty for a text file
    columns: list[Cells]
    numbers: Ints  # of each row, as an editor or a spreadsheet shows it
    widths: Ints | None = None  # how many fields each line of a text file had
    separator: str = ""
    merged: tuple[tuple[int, int, int, int], ...] = ()  # top, left, bottom, right; inclusive
    hidden: bool = False
    # In a workbook, what the numbers typed as text show; stored numbers say nothing of the mark.
    typed_marks: frozenset[Mark] | None = None
    comments: tuple[tuple[int, str], ...] = ()  # of its cells, each with its row's number

    def __len__(self) -> int:
        return len(self.numbers)

    def row(self, index: int) -> list[str]:
        return [column[index].as_py() for column in self.columns]

    def rows(self, stop: int | None = None) -> list[list[str]]:
        return [list(r) for r in zip(*(c[:stop].to_pylist() for c in self.columns), strict=True)]

    @cached_property
    def initials(self) -> NDArray[np.uint8]:
        """The first byte of every cell, by column and row; 0 where the cell is empty."""
        return np.array([initials(c) for c in self.columns], np.uint8).reshape(-1, len(self) or 1)

    @cached_property
    def figures(self) -> Mask:
        """By column and row, whether the cell starts as a number does."""
        first = self.initials
        # "+,-./0123456789" are neighbours in ASCII, and a byte below them wraps round.
        figures: Mask = first - np.uint8(ord("+")) < 15
        figures |= (first == ord("<")) | (first == ord(">"))
        return figures


def as_cells(values: Sequence[str]) -> Cells:
    return pa.array(values, pa.large_string())


def blanks(count: int) -> Cells:
    offsets = pa.py_buffer(np.zeros(count + 1, np.int64))
    return pa.Array.from_buffers(pa.large_string(), count, [None, offsets, pa.py_buffer(b"")])


def columns_of(rows: Sequence[Sequence[str]], width: int = 0) -> list[Cells]:
    columns = [as_cells(column) for column in zip_longest(*rows, fillvalue="")]
    return columns + [blanks(len(rows))] * (width - len(columns))


def trimmed(cells: Cells) -> Cells:
    """Without padding, and with accents and spaces in one form, so that names compare equal."""
    offsets, data = _buffers(cells)
    # Read as signed, spaces, controls and all that is not ASCII fall below "!".
    least = data.view(np.int8)[offsets[0] : offsets[-1]].min(initial=127) if len(data) else 127
    if least > ord(" "):
        return cells
    # In UTF-8 a combining accent starts with the first byte, and a no-break space with the second.
    if least < 0 and (_has_byte(cells, b"\xcc") or _has_byte(cells, b"\xc2")):
        cells = pc.replace_substring(pc.utf8_normalize(cells, "NFC"), "\xa0", " ")
    return pc.utf8_trim(cells, _PADDING)


def initials(cells: Cells) -> NDArray[np.uint8]:
    offsets, data = _buffers(cells)
    if not len(data):
        return np.zeros(len(cells), np.uint8)
    first: NDArray[np.uint8] = data.take(offsets[:-1], mode="clip") * is_filled(cells)
    return first


def is_filled(cells: Cells) -> Mask:
    offsets = _buffers(cells)[0]
    return offsets[1:] > offsets[:-1]


def holds(cells: Cells, character: str) -> bool:
    """Whether any cell has this ASCII character."""
    return _has_byte(cells, character.encode())


def _has_byte(cells: Cells, wanted: bytes) -> bool:
    offsets, data = _buffers(cells)
    pieces = range(offsets[0], offsets[-1], _PIECE)
    return any(wanted in data[at : min(at + _PIECE, offsets[-1])].tobytes() for at in pieces)


def matching(cells: Cells, pattern: str) -> Mask:
    found: Mask = pc.match_substring_regex(cells, pattern).to_numpy(zero_copy_only=False)
    return found


def taken(cells: Cells, rows: Ints) -> Cells:
    """The cells of these rows, which ascend; without a copy where they run unbroken."""
    run = as_run(rows)
    return cells[run] if isinstance(run, slice) else cells.take(rows)


def as_run(rows: Ints) -> Ints | slice:
    """Ascending rows as a slice, if none is missing between them."""
    unbroken = len(rows) and rows[-1] - rows[0] + 1 == len(rows)
    return slice(int(rows[0]), int(rows[-1]) + 1) if unbroken else rows


def column_letter(position: int) -> str:
    """As a spreadsheet names it.

    >>> column_letter(0), column_letter(27)
    ('A', 'AB')
    """
    before, last = divmod(position, 26)
    return (column_letter(before - 1) if before else "") + chr(ord("A") + last)


def column_position(letters: str) -> int:
    return sum((ord(c) - ord("A") + 1) * 26**i for i, c in enumerate(reversed(letters))) - 1


def _buffers(cells: Cells) -> tuple[NDArray[np.int64], NDArray[np.uint8]]:
    _, offsets, data = cells.buffers()
    bounds = np.frombuffer(offsets, np.int64)[cells.offset : cells.offset + len(cells) + 1]
    return bounds, np.frombuffer(data or b"", np.uint8)
