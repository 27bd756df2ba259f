"""A file read into the columns that are asked of it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from acueducto.campaign.inputs import InputFile
from acueducto.core.findings import Finding, InputRefused, Status, problem
from acueducto.ingest.limits import refusal
from acueducto.ingest.table.blocks import Block, Headerless, find_blocks, headerless_block
from acueducto.ingest.table.columns import Column
from acueducto.ingest.table.gathering import Gathering, shifted
from acueducto.ingest.table.grid import Cells, Grid, is_filled
from acueducto.ingest.table.matching import Matcher
from acueducto.ingest.table.model import Mark, Table
from acueducto.ingest.table.noted_units import noted_units
from acueducto.ingest.table.numbers import decimal_mark
from acueducto.ingest.table.report import Reporter
from acueducto.ingest.table.sheets import day_first, file_decimal, read_grids, sample
from acueducto.ingest.table.units import factor, measure, without_datum
from acueducto.ingest.table.values import (
    Notation,
    Values,
    read_dates,
    read_numbers,
    without_float_marks,
)
from acueducto.words import text


def read_table(
    file: InputFile,
    columns: Sequence[Column],
    family: str,
    *,
    headerless: Headerless | None = None,
    one_of: Sequence[str] = (),
    private: bool = False,
    grids: list[Grid] | None = None,
) -> Table:
    """Every row of data under every header, on every sheet that has the columns.

    The first of `columns` is the one that identifies a row. A header must have all the required
    ones, and at least one of `one_of`. If `private`, no finding quotes the file. `grids` stand
    for the file's own sheets, as a GIS layer's attributes do.
    """
    matcher = Matcher(columns, file.spec.columns, one_of)
    _check_settings(file, family, matcher)
    grids, decoding = (grids, ()) if grids else read_grids(file, family, private)
    reporter = Reporter(file, family, matcher, private)
    blocks = [block for grid in grids for block in find_blocks(grid, matcher)]
    if not blocks:
        blocks = [b for grid in grids if (b := headerless_block(grid, matcher, headerless))]
    if not blocks:
        raise reporter.no_header(grids)
    if not any(len(block.rows.data) for block in blocks):
        raise refusal(file, family, text("table.no_rows"))
    reading = _Reading(reporter, grids, blocks)
    gathered = Gathering(blocks, [block.rows.data for block in blocks])
    frame, extra = reading.frame(gathered), gathered.extra()
    if reading.faulty:
        sound = np.delete(np.arange(len(frame)), list(reading.faulty))
        frame, extra = (whole.iloc[sound].reset_index(drop=True) for whole in (frame, extra))
        reading.cells = {name: cells.take(sound) for name, cells in reading.cells.items()}
    used = {id(block.grid) for block in blocks}
    skipped, notes = reporter.skipped(blocks, [grid for grid in grids if id(grid) not in used])
    return Table(
        file.name,
        frame,
        extra,
        reading.asides(),
        headers={
            name: block.header.headings[position].written
            for block in reversed(blocks)
            for name, position in block.header.match.positions.items()
        },
        units=reading.units,
        clocks=frozenset(reading.clocks),
        twelve_hour=reading.twelve_hour,
        decimal=file_decimal(file, grids, (cells for grid in grids for cells in grid.columns)),
        letterhead={
            panel: tuple(tuple(block.grid.row(row)) for row in block.letterhead)
            for panel, block in enumerate(blocks)
        },
        notes=tuple(dict.fromkeys(note for block in blocks for _, note in block.notes)),
        cells=reading.cells,
        headerless=not blocks[0].header.rows,
        skipped_rows=skipped + len(reading.faulty),
        findings=(*decoding, *reading.findings, *reading.accounts(), *notes),
    )


def _check_settings(file: InputFile, family: str, matcher: Matcher) -> None:
    known = tuple(matcher.columns)
    faults = [
        text("table.unknown_name", name=name, known=known)
        for name in dict.fromkeys([*file.spec.columns, *file.spec.units])
        if name not in known
    ]
    for name, unit in file.spec.units.items():
        wanted = matcher.columns[name].unit if name in known else None
        if wanted and factor(unit, wanted) is None:
            faults.append(text("table.stated_unit", name=name, stated=unit, unit=wanted))
    if faults:
        raise InputRefused(problem(f"{family}.table", words, file=file.name) for words in faults)


@dataclass
class _Reading:
    """The conversion of the blocks' cells, and what it finds on the way."""

    reporter: Reporter
    grids: list[Grid]
    blocks: list[Block]
    findings: list[Finding] = field(default_factory=list)
    faulty: set[int] = field(default_factory=set)
    units: dict[str, str] = field(default_factory=dict)
    cells: dict[str, Cells] = field(default_factory=dict)
    clocks: set[str] = field(default_factory=set)
    scales: dict[tuple[int, str], float | None] = field(default_factory=dict)  # by block and column
    block_units: dict[tuple[int, str], str] = field(default_factory=dict)
    cell_units: dict[str, str] = field(default_factory=dict)
    twelve_hour: bool = False

    @property
    def found(self) -> list[Column]:
        names = {name for block in self.blocks for name in block.header.match.positions}
        return [column for name, column in self.reporter.matcher.columns.items() if name in names]

    def frame(self, gathered: Gathering) -> pd.DataFrame:
        distinct = {id(block.header.match): block for block in reversed(self.blocks)}
        for block in reversed(distinct.values()):
            self.findings += self.reporter.doubts(block)
        numeric = [column.name for column in self.found if column.numeric]
        slid = np.flatnonzero(np.concatenate([shifted(block, numeric) for block in self.blocks]))
        self.faulty.update(slid.tolist())
        faults = dict.fromkeys(self.faulty, text("table.shifted"))
        self.findings += self.reporter.faults(gathered, faults, "")
        cells = {column.name: gathered.column(column) for column in self.found}
        self.cells = {name: cells[name] for name in numeric}
        notation = self._notation(list(self.cells.values()))
        values: dict[str, Any] = {}
        for column in self.found:
            read = self._values(gathered, column, cells[column.name], notation)
            if column.required and not column.blank_ok:
                text_kind = column.kind == "text"
                blank = ~is_filled(cells[column.name]) if text_kind else pd.isna(read.values)
                for at in np.flatnonzero(blank).tolist():
                    read.faults.setdefault(at, text("table.blank"))
            own = {at: words for at, words in read.faults.items() if at not in faults}
            self.findings += self.reporter.faults(gathered, own, column.name)
            self.faulty.update(own)
            values[column.name] = read.values
        return pd.DataFrame(values | gathered.places(), copy=False)

    def accounts(self) -> list[Finding]:
        """One for each different way in which a block was read."""
        found: dict[str, Finding] = {}
        for block in {id(block.header.match): block for block in self.blocks}.values():
            own = {name: unit for (at, name), unit in self.block_units.items() if at == id(block)}
            finding = self.reporter.account(block, self.cell_units | own)
            found.setdefault(repr(finding.text), finding)
        return list(found.values())

    def asides(self) -> pd.DataFrame:
        """Subtotals and headings. A cell of theirs that does not read is only left blank."""
        rows = [np.array(sorted(block.rows.labels), np.intp) for block in self.blocks]
        gathered, values = Gathering(self.blocks, rows), {}
        notation = self._notation([])
        for column in self.found:
            if column.numeric:
                scale = gathered.repeated([self._scale(b, column) or 1.0 for b in self.blocks])
                read = read_numbers(gathered.column(column), column, scale, notation)
                read.values[list(read.faults)] = np.nan
                values[column.name] = read.values
        labels = [b.rows.labels[row] for b in self.blocks for row in sorted(b.rows.labels)]
        return pd.DataFrame({"label": pd.Series(labels, dtype="str")} | values | gathered.places())

    def _values(
        self, gathered: Gathering, column: Column, cells: Cells, notation: Notation
    ) -> Values:
        scales = [self._scale(block, column) for block in self.blocks]
        if column.kind == "text":
            return Values(without_float_marks(cells).to_pandas())
        if column.kind == "date":
            return self._dates(cells)
        scale = gathered.repeated([1.0 if scale is None else scale for scale in scales])
        stopwatch = self.units.get(column.name, "").casefold() == "mm:ss"
        read = read_numbers(cells, column, scale, replace(notation, stopwatch=stopwatch))
        if read.clock:
            self.clocks.add(column.name)
        if read.twelve_hour:
            self.twelve_hour = True
            words = text("table.twelve_hour")
            self.findings.append(self.reporter.at_header(self.blocks[0], "warn", words))
        if read.unit:
            self.units.setdefault(column.name, read.unit)
            self.cell_units[column.name] = read.unit
        if None in scales:
            block = self.blocks[scales.index(None)]
            named = self.reporter.named(block.header, block.header.match.positions[column.name])
            words = text(
                "table.header_unit", column=named, name=column.name, unit=column.unit or ""
            )
            self.findings.append(self.reporter.at_header(block, "fail", words))
            self.faulty.update(np.flatnonzero(gathered.repeated([s is None for s in scales])))
        return read

    def _dates(self, cells: Cells) -> Values:
        order = day_first(self.reporter.file, self.grids)
        read = read_dates(cells, order)
        if any(words.key == "table.ambiguous_date" for words in read.faults.values()):
            words = text("table.assumed_day_first")
            self.findings.append(self.reporter.at_header(self.blocks[0], "warn", words))
            return read_dates(cells, True)
        return read

    def _scale(self, block: Block, column: Column) -> float | None:
        """The factor from the block's unit to the column's; None if its header's is wrong."""
        if (key := (id(block), column.name)) not in self.scales:
            unit = (
                self._unit(block, column) if column.name in block.header.match.positions else None
            )
            self.scales[key] = 1.0
            if unit:
                self.units.setdefault(column.name, unit)
                self.block_units[key] = unit
                self.scales[key] = (
                    factor(unit, column.unit) if column.unit and column.numeric else 1.0
                )
        return self.scales[key]

    def _unit(self, block: Block, column: Column) -> str | None:
        """As stated, else the header's, else a note's. A note that says otherwise is reported."""
        reporter, own = self.reporter, self._own_unit(block, column)
        if column.name in reporter.file.spec.units or not (column.unit and column.numeric):
            return own
        # A title on the first page holds for the pages that repeat its header.
        first = next(b for b in self.blocks if b.header.match is block.header.match)
        noted = noted_units(block, reporter.matcher, column)
        unit = own or next((note.unit for note in noted if note.meant), None)
        unit = unit or self.block_units.get((id(first), column.name))
        named = reporter.named(block.header, block.header.match.positions[column.name])
        for note in noted:
            if factor(note.unit, unit or column.unit) not in (None, 1) and (note.meant or not unit):
                key = "table.two_units" if note.meant else "table.noted_unit"
                words = text(key, column=named, name=column.name, unit=note.unit, own=unit or "")
                status: Status = "fail" if note.meant else "warn"
                self.findings.append(reporter.finding("table", status, words, block.grid, note.row))
        return unit

    def _own_unit(self, block: Block, column: Column) -> str | None:
        matcher = self.reporter.matcher
        heading = block.header.headings[block.header.match.positions[column.name]]
        unit = self.reporter.file.spec.units.get(column.name) or heading.unit
        if unit and column.unit == "m" and not without_datum(unit):
            return None  # "(W)" is no watt
        if unit and not measure(unit) and unit != column.unit:
            # As in "(m s. n. m., WGS 84)" and "(X)": a unit or none, among words that say nothing.
            words = [word for word in re.split(r"[\s,;]+", without_datum(unit)) if word]
            known = [word for word in words if measure(word)]
            rest = " ".join(word for word in words if not measure(word))
            if len(known) <= 1 and matcher.is_label(rest, column.name):
                unit = known[0] if known else None
        if unit and unit == heading.unit and column.unit and not factor(unit, column.unit):
            footnote = re.fullmatch(r"\d|\*+", unit)
            return None if footnote or matcher.is_label(heading.written, column.name) else unit
        return unit

    def _notation(self, numeric: Sequence[Cells]) -> Notation:
        file, grids = self.reporter.file, self.grids

        @cache
        def elsewhere() -> Mark | None:
            # Not the columns of text, in which 1.1 is an id and says nothing of the mark.
            texts = {
                (id(block.grid), block.header.match.positions.get(column.name))
                for block in self.blocks
                for column in self.found
                if column.kind == "text"
            }
            others = (c for g in grids for p, c in enumerate(g.columns) if (id(g), p) not in texts)
            shown = None if stored else decimal_mark(c for cells in numeric for c in sample(cells))
            return shown or file_decimal(file, grids, others)

        stored = grids[0].typed_marks is not None
        return Notation(file.spec.decimal, elsewhere, stored)
