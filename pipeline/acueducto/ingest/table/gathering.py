"""The blocks' cells gathered into whole columns, in reading order."""

import operator
import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import takewhile

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from acueducto.core.arrays import Floats, Ints, Mask
from acueducto.ingest.table.blocks import Block
from acueducto.ingest.table.columns import Column
from acueducto.ingest.table.grid import (
    Cells,
    as_cells,
    as_run,
    blanks,
    column_letter,
    is_filled,
    matching,
    taken,
)
from acueducto.ingest.table.noted_units import units_column
from acueducto.ingest.table.rivals import versions
from acueducto.ingest.table.units import factor

_SHAPED_ROWS = 200


@dataclass(frozen=True)
class Gathering:
    blocks: Sequence[Block]
    rows: Sequence[Ints]  # those wanted of each block

    @cached_property
    def panels(self) -> Ints:
        if len(self.rows) == 1:
            return np.zeros(len(self.rows[0]), np.intp)
        return np.repeat(np.arange(len(self.blocks)), [len(rows) for rows in self.rows])

    @cached_property
    def numbers(self) -> Ints:
        pairs = zip(self.blocks, self.rows, strict=True)
        return np.concatenate([block.grid.numbers[as_run(rows)] for block, rows in pairs])

    def repeated(self, by_block: Sequence[float]) -> Floats:
        """One value for each block, as one for each row. Not to be written to."""
        if len(by_block) == 1:
            return np.broadcast_to(float(by_block[0]), len(self.panels))
        return np.array(by_block, np.float64)[self.panels]

    def places(self) -> dict[str, object]:
        names = [block.grid.name for block in self.blocks]
        sheets = as_cells(names).take(self.panels) if any(names) else blanks(len(self.panels))
        return {"row": self.numbers, "sheet": sheets.to_pandas(), "panel": self.panels}

    def column(self, column: Column) -> Cells:
        def cells(block: Block, rows: Ints) -> Cells | None:
            position = block.header.match.positions.get(column.name)
            if position is None:
                return None
            # A merged count is not repeated, or it would be counted twice.
            own = rows if column.kind == "count" else _merged_from(block, position, rows)
            found = block.grid.columns[position]
            found = taken(found, rows) if own is rows else found.take(own)
            for other in versions(block, column.name):
                found = pc.if_else(is_filled(found), found, taken(block.grid.columns[other], rows))
            if column.unit and (units := units_column(block, position)) is not None:
                found = _with_units(found, taken(block.grid.columns[units], rows), column.unit)
            return _with_overflow(block, position, rows, found) if column.kind == "text" else found

        return self._joined(cells)

    def extra(self) -> pd.DataFrame:
        """The columns that nobody asked for, under their headers; unheaded ones by letter."""
        named = {id(block): _unasked(block) for block in self.blocks}

        def column(header: str) -> Cells:
            def cells(block: Block, rows: Ints) -> Cells | None:
                position = named[id(block)].get(header)
                return None if position is None else taken(block.grid.columns[position], rows)

            return self._joined(cells)

        headers = dict.fromkeys(header for found in named.values() for header in found)
        columns = {header: column(header).to_pandas() for header in headers}
        return pd.DataFrame(columns, index=pd.RangeIndex(len(self.panels)))

    def _joined(self, cells: Callable[[Block, Ints], Cells | None]) -> Cells:
        parts = []
        for block, rows in zip(self.blocks, self.rows, strict=True):
            found = cells(block, rows)
            parts.append(blanks(len(rows)) if found is None else found)
        return parts[0] if len(parts) == 1 else pa.concat_arrays(parts)


def _unasked(block: Block) -> dict[str, int]:
    header, named = block.header, {}
    seen: Counter[str] = Counter()
    positions = header.match.positions
    read = {*positions.values(), *(p for name in positions for p in versions(block, name))}
    for position in header.span:
        written = header.headings[position].written
        if position in read:
            continue
        if written or block.grid.initials[position, block.rows.data].any():
            name = written or column_letter(position)
            seen[name] += 1
            named[name if seen[name] == 1 else f"{name} ({seen[name]})"] = position
    return named


def _with_units(cells: Cells, units: Cells, wanted: str) -> Cells:
    """Each bare figure with the unit beside it, where that is a unit of its kind."""
    suiting = [unit for unit in units.unique().to_pylist() if factor(unit, wanted)]
    suits = np.asarray(pc.is_in(units, as_cells(suiting))) & matching(cells, r"\d$")
    joined = pc.binary_join_element_wise(cells, units, pa.scalar(" ", pa.large_string()))
    return pc.if_else(suits, joined, cells)


def _merged_from(block: Block, position: int, rows: Ints) -> Ints:
    """For each row, the one that holds its cell: the top of a merged range, or itself."""
    ranges = [(t, b) for t, left, b, _ in block.grid.merged if left == position and b > t]
    own = rows.copy() if ranges else rows
    for top, bottom in ranges:
        if top >= block.header.rows.stop:
            own[np.searchsorted(rows, top) : np.searchsorted(rows, bottom, "right")] = top
    return own


def _fields(block: Block) -> int:
    """How many fields a line of a text file should have."""
    header, widths = block.header, block.grid.widths
    if widths is None or header.span.stop < len(block.grid.columns):
        return len(block.grid.columns)
    if header.rows:
        return int(widths[header.rows].max())
    spaced = block.grid.separator == " "
    return max(header.match.positions.values()) + 1 if spaced else len(block.grid.columns)


def _with_overflow(block: Block, position: int, rows: Ints, cells: Cells) -> Cells:
    """A last column of text, rejoined where it holds the separator itself."""
    grid = block.grid
    if position + 1 != _fields(block) or grid.separator not in (" ", ","):
        return cells
    glue = pa.scalar(" " if grid.separator == " " else ", ", pa.large_string())
    for following in range(position + 1, len(grid.columns)):
        if (filled := grid.initials[following, rows] > 0).any():
            joined = pc.binary_join_element_wise(cells, taken(grid.columns[following], rows), glue)
            cells = pc.if_else(filled, joined, cells)
    return cells


def shifted(block: Block, numeric: Sequence[str]) -> Mask:
    """Which data rows have more or fewer fields than the header, so that their cells may have slid.

    An unquoted decimal comma in a comma-separated file is the usual cause.
    """
    grid, rows, fields = block.grid, block.rows.data, _fields(block)
    slid = np.zeros(len(rows), bool)
    if grid.widths is None:
        return slid
    positions = [p for name, p in block.header.match.positions.items() if name in numeric]
    if fields < len(grid.columns) and block.header.rows:
        slid |= grid.figures[fields, rows]
        if fields - 1 not in positions:
            slid |= grid.figures[fields - 1, rows] & (grid.initials[fields, rows] > 0)
    last = block.header.headings.get(fields - 1)
    if fields < len(grid.columns) and block.header.rows and last and not last.parts:
        slid |= grid.figures[fields - 1, rows] & (grid.widths[rows] > fields)
    if grid.separator == " " and positions:
        slid |= grid.widths[rows] <= max(positions)
    elif block.header.rows:
        slid |= _lost_a_cell(block, fields)
    return slid


def _lost_a_cell(block: Block, fields: int) -> Mask:
    """Short rows that end as the whole rows do: what they lack is in the middle, not at the end."""
    grid, rows = block.grid, block.rows.data
    assert grid.widths is not None
    widths, lost = grid.widths[rows], np.zeros(len(rows), bool)
    whole = rows[widths >= fields][:_SHAPED_ROWS]
    short = np.flatnonzero(widths < fields)
    if not len(short) or not len(whole):
        return lost
    usual = [set(map(_shape, grid.columns[p].take(whole).to_pylist())) for p in range(fields)]
    # Rows that merely leave out a blank remark are many, and are not worth a look each.
    for at in (
        short.tolist() if "" not in usual[-1] and grid.figures[fields - 1, whole].any() else ()
    ):
        shapes = [_shape(cell) for cell in grid.row(rows[at])[: widths[at]]]
        ends = (usual[: len(shapes)], usual[-len(shapes) :])
        as_is, slid = (
            sum(1 for _ in takewhile(bool, map(operator.contains, end[::-1], shapes[::-1])))
            for end in ends
        )
        lost[at] = slid > as_is
    return lost


def _shape(cell: str) -> str:
    return re.sub(r"[^\W\d][\w ]*", "a", re.sub(r"-?\d[\d.,]*", "9", cell))
