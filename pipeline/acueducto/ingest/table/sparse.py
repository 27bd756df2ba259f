"""A sheet with cells far from the rest, closed up so that it costs what its cells do.

calamine holds a sheet as its whole rectangle: one stray cell in the last row takes gigabytes.
"""

import io
import re
import zipfile
from bisect import bisect_right
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from itertools import pairwise

from acueducto.ingest.table.grid import column_letter, column_position

_SMALL = 200_000  # cells; a rectangle that costs nothing to speak of
_LONGEST_GAP = 26  # what is left of a run of empty rows or columns
_EMPTY_CELL = re.compile(rb"<(?:\w+:)?c [^>]*/>")
_PLACE = re.compile(rb'\b(r|ref)="([A-Z]{0,3}\d{1,9}(?::[A-Z]{1,3}\d{1,9})?)"')


@dataclass(frozen=True)
class Axis:
    """The filled rows or columns, from 0: where each was, and where it is once closed up."""

    was: list[int]
    now: list[int]

    @classmethod
    def of(cls, filled: Collection[int]) -> "Axis":
        was, now = [-1, *sorted(filled)], [-1]
        for before, at in pairwise(was):
            now.append(now[-1] + min(at - before, _LONGEST_GAP))
        return cls(was, now)

    def closed(self, index: int) -> int:
        return _moved(index, self.was, self.now)

    def opened(self, index: int) -> int:
        return _moved(index, self.now, self.was)


def _moved(index: int, origin: list[int], target: list[int]) -> int:
    at = max(bisect_right(origin, index) - 1, 0)
    return target[at] + min(index - origin[at], _LONGEST_GAP - 1)


@dataclass(frozen=True)
class Extent:
    rows: Axis
    columns: Axis

    @property
    def sparse(self) -> bool:
        whole = (self.rows.was[-1] + 1) * (self.columns.was[-1] + 1)
        return whole > max(_SMALL, 2 * (self.rows.now[-1] + 1) * (self.columns.now[-1] + 1))

    def closed(self, row: int, column: int) -> tuple[int, int]:
        return self.rows.closed(row), self.columns.closed(column)

    def moved(self, reference: bytes) -> bytes:
        def place(found: re.Match[str]) -> str:
            column = (
                column_letter(self.columns.closed(column_position(found[1]))) if found[1] else ""
            )
            return f"{column}{self.rows.closed(int(found[2]) - 1) + 1}"

        return re.sub(r"([A-Z]*)(\d+)", place, reference.decode()).encode()


def closed_up(archive: zipfile.ZipFile, extents: Mapping[str, Extent]) -> io.BytesIO:
    """A copy of the workbook, with these members closed up."""
    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w") as written:
        for member in dict.fromkeys(archive.namelist()):
            data = archive.read(member)
            written.writestr(member, _closed(data, extents[member]) if member in extents else data)
    copy.seek(0)
    return copy


def _closed(sheet: bytes, extent: Extent) -> bytes:
    return _PLACE.sub(
        lambda at: b'%s="%s"' % (at[1], extent.moved(at[2])), _EMPTY_CELL.sub(b"", sheet)
    )
