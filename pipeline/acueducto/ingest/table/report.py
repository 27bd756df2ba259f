"""What the user is told of how a table was read, or of why it could not be."""

import re
from collections import defaultdict
from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np

from acueducto.campaign.inputs import InputFile
from acueducto.core.findings import Finding, InputRefused, Status, problem, some
from acueducto.ingest.table.blocks import Block
from acueducto.ingest.table.gathering import Gathering
from acueducto.ingest.table.grid import Grid, column_letter
from acueducto.ingest.table.headers import Header, best_header
from acueducto.ingest.table.matching import Fit, Heading, Matcher
from acueducto.ingest.table.rows import Skip
from acueducto.ingest.table.units import factor
from acueducto.ingest.table.values import plain_numbers
from acueducto.words import Text, text

MOST_FAULTS = 20  # listed for one column; the rest are counted
_UNIT_IN_NOTE = re.compile(r"(?i)\b(?:en|em|in|unidad\w*|units?)[\s:=]+([^\W\d][\w/³]+)")
_UNITS_LABEL = re.compile(r"(?i)(?:unidad\w*|units?|unid|und)\b")
_ROUNDING = 0.02  # of a column's largest figure, between it and its copy in another unit


@dataclass(frozen=True)
class Reporter:
    file: InputFile
    family: str
    matcher: Matcher
    private: bool  # no cell or header is quoted, since any of them could be a person's name

    def finding(
        self, kind: str, status: Status, words: Text, grid: Grid, row: int | None = None
    ) -> Finding:
        number = None if row is None else int(grid.numbers[row])
        found = problem(
            f"{self.family}.{kind}", words, file=self.file.name, sheet=grid.name or None, row=number
        )
        return replace(found, status=status, blocking=status == "fail")

    def named(self, header: Header, position: int) -> Text:
        written = header.headings[position].written
        if self.private or not written:
            names = [name for name, at in header.match.positions.items() if at == position]
            return text(
                "table.column_at",
                letter=column_letter(position) + "".join(f" ({n})" for n in names),
            )
        return text("table.column_headed", header=written)

    def at_header(self, block: Block, status: Status, words: Text) -> Finding:
        rows = block.header.rows
        return self.finding("table", status, words, block.grid, rows[-1] if rows else None)

    def no_header(self, grids: Sequence[Grid]) -> InputRefused:
        """The columns that the likeliest header lacks, and what it has."""
        nearest = [(best_header(g, self.matcher, range(len(g.columns)), 0), g) for g in grids]
        header, grid = max(nearest, key=lambda pair: pair[0].score if pair[0] else (0, 0))
        if header and header.match.sure < 2 and grid.figures[:, header.rows[-1]].any():
            header = None
        needed = [*self.matcher.needed, *self.matcher.one_of[:1]] or list(self.matcher.columns)[:3]
        lacking = (self.matcher.missing(header.match) if header else []) or needed
        row = header.rows[-1] if header else int((grid.initials[:, :100] > 0).sum(axis=0).argmax())
        faults = [self._lacks(name) for name in dict.fromkeys(lacking)]
        if not self.private:
            cells = some(cell[:40] for cell in grid.row(row) if cell)
            faults[-1] = text("table.with_headers", fault=faults[-1], headers=cells)
        return InputRefused(self.finding("table", "fail", words, grid, row) for words in faults)

    def _lacks(self, name: str) -> Text:
        if name in self.matcher.stated:
            return text("table.no_stated_column", name=name, header=self.matcher.stated[name])
        return text(
            "table.no_column", name=name, aliases=(name, *self.matcher.columns[name].aliases[:4])
        )

    def doubts(self, block: Block) -> Iterator[Finding]:
        """Headers that were taken on a partial likeness, that tie, or that were nearly taken."""
        header, match = block.header, block.header.match
        for name, position in match.positions.items():
            column, first = self.matcher.columns[name], self.named(header, position)
            rival = match.rivals.get(name)
            if rival is not None and not _say_the_same(block, position, rival):
                letters = (column_letter(position), column_letter(rival))
                words = text("table.rival_columns", name=name, letters=letters, first=letters[0])
                grave = column.numeric or column.required
                if grave or match.fits[name] != Fit.FORM_PATH:
                    yield self.at_header(block, "fail" if grave else "warn", words)
            elif match.fits[name] == Fit.CONTAINED:
                yield self.at_header(block, "warn", text("table.loose", column=first, name=name))
        yield from self._unread(block)

    def _unread(self, block: Block) -> Iterator[Finding]:
        header, taken = block.header, block.header.match.positions
        figured = np.count_nonzero(block.grid.figures[:, block.rows.data[:200]], axis=1)
        free = {p: h for p, h in header.headings.items() if figured[p] and p not in taken.values()}
        for name, column in self.matcher.columns.items():
            if column.numeric and name in taken:
                own, key = header.headings[taken[name]], "table.passed_over"
                near = [p for p, h in free.items() if self.matcher.outranks(h, own, column)]
                values = {"taken": self.named(header, taken[name])}
            elif column.kind == "number":
                key, values = "table.unread", {}
                near = [p for p, h in free.items() if self.matcher.mentions(h, column)]
            else:
                continue
            if near:
                words = text(key, column=self.named(header, near[0]), name=name, **values)
                yield self.at_header(block, "warn", words)

    def units_elsewhere(self, block: Block, stated: Container[str]) -> Iterator[Finding]:
        """A note such as `Cotas en pies`, or a column of units, where a column itself has none."""
        positions = block.header.match.positions
        columns = [c for c in self.matcher.columns.values() if c.unit and c.name in positions]
        for column in (column for column in columns if column.name not in stated):
            mentions = list(_units_beside(block, positions[column.name]))
            for row in sorted(block.rows.skipped)[:MOST_FAULTS]:
                note = " ".join(block.grid.row(row))
                for unit in _UNIT_IN_NOTE.findall(note):
                    # "Units: m" is not said of the diameters, where there are lengths too.
                    for_all = bool(_UNITS_LABEL.match(note.lstrip("# "))) and not any(
                        factor(unit, other.unit or "") == 1 for other in columns
                    )
                    meant = for_all or self.matcher.mentions(Heading((note,)), column)
                    mentions.append((row, unit, meant))
            for row, unit, meant in mentions:
                if factor(unit, column.unit or "") not in (None, 1):
                    named = self.named(block.header, positions[column.name])
                    words = text("table.noted_unit", column=named, name=column.name, unit=unit)
                    yield self.finding("table", "fail" if meant else "warn", words, block.grid, row)

    def faults(self, gathered: Gathering, faults: Mapping[int, Text], name: str) -> list[Finding]:
        """One column's bad cells; with no `name`, faults of whole rows."""
        found = []
        for at in sorted(faults)[:MOST_FAULTS]:
            block, words = gathered.blocks[gathered.panels[at]], faults[at]
            if self.private and "cell" in words.values and words.key != "table.failed_formula":
                words = Text(words.key, {**words.values, "cell": "…"})
            if (position := block.header.match.positions.get(name)) is not None:
                words = text("table.in", column=self.named(block.header, position), fault=words)
            finding = self.finding("cell", "fail", words, block.grid)
            found.append(replace(finding, row=int(gathered.numbers[at])))
        if len(faults) > MOST_FAULTS:
            words = text("table.more_faults", count=len(faults) - MOST_FAULTS)
            found.append(replace(found[-1], text=words, row=None))
        return found

    def skipped(self, blocks: Sequence[Block], unread: Sequence[Grid]) -> tuple[int, list[Finding]]:
        """How many rows that hold anything were not data, and a finding for each kind of them."""
        count, findings = 0, []
        for _, group in groupby(blocks, key=lambda block: id(block.grid)):
            on_sheet = list(group)
            grid = on_sheet[0].grid
            kinds = {row: kind for block in on_sheet for row, kind in block.rows.skipped.items()}
            by_kind: dict[Skip, list[int]] = defaultdict(list)
            for row in sorted(kinds):
                by_kind[kinds[row]].append(row)
            count += len(kinds)
            findings += [self._skipped_rows(grid, kind, rows) for kind, rows in by_kind.items()]
        for grid in unread:
            rows = int(grid.initials.any(axis=0).sum())
            count += rows
            status: Status = "warn" if grid.figures.any(axis=0).sum() > 1 else "pass"
            words = text("table.skipped_sheet", count=rows)
            findings.append(replace(self.finding("skipped", status, words, grid), value=rows))
        return count, findings

    def _skipped_rows(self, grid: Grid, kind: Skip, rows: list[int]) -> Finding:
        # A title has a date or two; many figures, or a note amid the data, may be lost data.
        figured = int((grid.figures[:, rows].sum(axis=0) > 1).sum())
        full = bool((np.count_nonzero(grid.initials[:, rows], axis=0) > 3).any())
        doubts = {"note": True, "title": figured > 2, "footer": figured > 0 or full}
        doubtful = doubts.get(kind, False)
        words = text(
            "table.skipped",
            count=len(rows),
            what=text(f"table.rows.{kind}"),
            rows=some(str(number) for number in grid.numbers[rows]),
        )
        finding = self.finding("skipped", "warn" if doubtful else "pass", words, grid)
        return replace(finding, value=len(rows))


def _units_beside(block: Block, position: int) -> Iterator[tuple[int, str, bool]]:
    """Each unit in a column of units that follows this one, at the first row that has it."""
    heading = block.header.headings.get(position + 1, Heading())
    read = position + 1 in block.header.match.positions.values()
    if not read and _UNITS_LABEL.match(heading.written):
        cells = block.grid.columns[position + 1].take(block.rows.data)
        for unit in cells.unique()[:MOST_FAULTS]:
            yield int(block.rows.data[cells.index(unit).as_py()]), unit.as_py(), True


def _say_the_same(block: Block, one: int, other: int) -> bool:
    """Whether two columns are alike, or are one quantity in two units."""
    first, second = (block.grid.columns[p].take(block.rows.data) for p in (one, other))
    units = [block.header.headings[p].unit or "" for p in (one, other)]
    if (scale := factor(units[1], units[0])) in (None, 1):
        return bool(first.equals(second))
    taken, copy = plain_numbers(first)[0].values, plain_numbers(second)[0].values * scale
    near = np.abs(taken - copy) <= _ROUNDING * np.nanmax(np.abs(taken), initial=0)
    return bool(near.any() and (near | np.isnan(copy)).all())
