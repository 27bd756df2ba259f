"""What the user is told of how a table was read, or of why it could not be."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np

from acueducto.campaign.inputs import InputFile
from acueducto.core.findings import Finding, InputRefused, Status, problem, some
from acueducto.ingest.table.account import accounted, quoted, read_as
from acueducto.ingest.table.blocks import Block
from acueducto.ingest.table.folding import unaccented
from acueducto.ingest.table.gathering import Gathering
from acueducto.ingest.table.grid import Grid, column_letter
from acueducto.ingest.table.headers import Header, best_header
from acueducto.ingest.table.matching import Fit, Matcher
from acueducto.ingest.table.rivals import contenders, versions
from acueducto.ingest.table.rows import Skip
from acueducto.words import Text, Value, text

_SAMPLE_ROWS = 2000
# A note that changes what figures mean: an offset, a scale, a local unit, a code, an erratum.
_QUALIFIES = re.compile(
    r"\b(?:(?:sumar|restar)(?:se|les?)?|multiplic\w+|dividi\w+|en (?:miles|millones|cientos|tubos)"
    r"|varas|brazas|imperial\w*|(?:desde el|partir del) sur|declinacion|erratas?|debe decir"
    r"|no (?:responde|contesta|sabe)|ya (?:estan|fueron) (?:contad|incluid)\w+"
    r"|factor de (?:escala|correccion))\b"
    r"|(?:^|[:;,(] ?)-?\d+ ?= ?[a-z]"
)
MOST_FAULTS = 20  # listed for one column; the rest are counted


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
            taken = self.named(header, position)
            for other, standing in contenders(block, self.matcher, name):
                values: dict[str, Value] = {"name": name, "taken": taken}
                values["column"] = self.named(header, other)
                if standing == "tied":
                    letters = {"first": column_letter(position), "second": column_letter(other)}
                    words = text("table.rival_columns", **values, **letters)
                    yield self.at_header(block, "fail", words)
                else:
                    yield self.at_header(block, "warn", text("table.passed_over", **values))
            if match.fits[name] == Fit.CONTAINED:
                yield self.at_header(block, "warn", text("table.loose", column=taken, name=name))
        yield from self._unread(block)
        for row, note in block.notes:
            if _QUALIFIES.search(unaccented(note)):
                yield self.finding("table", "warn", text("table.qualified"), block.grid, row)

    def _unread(self, block: Block) -> Iterator[Finding]:
        """Columns of figures that mention a quantity which no column gave."""
        header, taken = block.header, block.header.match.positions
        figured = np.count_nonzero(block.grid.figures[:, block.rows.data[:200]], axis=1)
        free = {p: h for p, h in header.headings.items() if figured[p] and p not in taken.values()}
        for name, column in self.matcher.columns.items():
            if column.kind == "number" and name not in taken:
                for position in [p for p, h in free.items() if self.matcher.mentions(h, column)][
                    :1
                ]:
                    words = text("table.unread", column=self.named(header, position), name=name)
                    yield self.at_header(block, "warn", words)

    def account(self, block: Block, units: Mapping[str, str]) -> Finding:
        """Which column and unit gave each quantity, and which columns gave none."""
        header, read, used = block.header, [], set[int]()
        for name, position in sorted(header.match.positions.items(), key=lambda item: item[1]):
            own = (position, *versions(block, name))
            used.update(own)
            default = self.matcher.columns[name].unit
            unit = units.get(name) or (default and text("table.by_default", unit=default))
            read.append(read_as(name, tuple(self._quoted(header, p) for p in own), unit or ""))
        first = block.rows.data[:_SAMPLE_ROWS]
        unread = [p for p in header.span if p not in used and block.grid.initials[p, first].any()]
        words = accounted(read, [self._quoted(header, position) for position in unread])
        return self.finding("columns", "pass", words, block.grid, max(header.rows, default=None))

    def _quoted(self, header: Header, position: int) -> Text:
        heading, match = header.headings[position], header.match
        # A header that is nothing but one of our own names can be nobody's.
        fits = [match.fits[name] for name, at in match.positions.items() if at == position]
        ours = fits == [Fit.WHOLE] and len(heading.parts) == 1 and heading.unit is None
        return quoted(heading.written if ours or not self.private else "", position)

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
