"""The results of one table of a lab report, once its header is found."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache

from acueducto.core.findings import Finding
from acueducto.ingest.lab.headers import Vocabulary
from acueducto.ingest.lab.notes import Notes
from acueducto.ingest.lab.units import parse_unit, split_name
from acueducto.ingest.lab.values import is_unmeasured, parse_cell
from acueducto.ingest.table.account import accounted, quoted, read_as
from acueducto.ingest.table.dates import parse_date
from acueducto.ingest.table.folding import is_blank
from acueducto.ingest.table.model import CellError
from acueducto.ingest.table.values import DITTO
from acueducto.words import Text

Row = list[str]


@dataclass(frozen=True)
class Entry:
    """One result's cell and all that the sheet says of it, still as text."""

    name: str = ""
    cell: str = ""
    unit: str = ""
    source: str = ""
    date: str = ""
    sample: str = ""
    detection: str = ""
    quantification: str = ""
    sheet: str = ""
    row: int = 0
    header: str = ""  # of its column
    column_unit: str = ""
    remarks: tuple[str, ...] = ()  # the row's other words
    limits: tuple[str, ...] = ()  # the norm's, as the lab gives them
    unexplained: tuple[tuple[str, str], ...] = ()  # each header and cell that may be a result too
    like_limits: bool = False  # its column, or its row of samples, repeats a norm's limits


@dataclass
class Scan:
    entries: list[Entry] = field(default_factory=list)
    skipped: list[int] = field(default_factory=list)  # rows of a table that hold no result
    unmeasured: list[int] = field(default_factory=list)  # rows with an empty result
    stray: list[int] = field(default_factory=list)  # rows with a result that no table accounts for
    findings: list[Finding] = field(default_factory=list)
    notes: Notes = field(default_factory=Notes)
    noted: list[int] = field(default_factory=list)  # rows that give one in passing, after a colon
    unused: list[str] = field(default_factory=list)  # headers of columns that were not read


def parameter_column(rows: list[Row], words: Vocabulary) -> int | None:
    counts = [
        sum(words.parameter(cell)[0] is not None for cell in column if cell)
        for column in zip(*rows, strict=True)
    ]
    return counts.index(max(counts)) if any(counts) else None


@lru_cache(maxsize=65536)
def is_result(cell: str) -> bool:
    parsed = parse_cell(cell)
    return parsed is not None and (not parsed.unit or parse_unit(parsed.unit) is not None)


def is_figure(cell: str) -> bool:
    return is_result(cell) and ("." in cell or "," in cell or "<" in cell)


def is_date(cell: str) -> bool:
    try:
        return not cell.isdigit() and bool(parse_date(cell))
    except CellError:
        return False


@dataclass(frozen=True)
class Block:
    header: Row
    rows: list[Row]
    numbers: list[int]
    words: Vocabulary
    above: Sequence[Row] = ()  # the letterhead
    notes: Notes = field(default_factory=Notes)
    number: int = 0  # of the header's row
    left: int = 0  # the sheet's column at which it starts

    def columns(self, role: str) -> list[int]:
        """Best first."""
        roles = [(self.words.role(label), index) for index, label in enumerate(self.header)]
        return [
            i for _, i in sorted((found[1], i) for found, i in roles if found and found[0] == role)
        ]

    def panels(self) -> Iterator["Block"]:
        """The tables that stand side by side, each starting at its own column of parameters."""
        named = self.columns("parameter")
        starts = [i for i in named if self.header[i] == self.header[named[0]]]
        lefts = [0, *starts[1:]]
        for left, right in zip(lefts, [*lefts[1:], len(self.header)], strict=True):
            rows = [row[left:right] for row in self.rows]
            above = [row[left:right] for row in self.above]
            yield replace(self, header=self.header[left:right], rows=rows, above=above, left=left)

    def quoted(self, column: int) -> Text:
        return quoted(self.header[column], self.left + column)

    def holds_results(self, column: int) -> bool:
        """Most of its cells read as results; or a third are figures, among strange words."""
        cells = [row[column] for row in self.rows if not is_unmeasured(row[column])]
        if 2 * sum(parse_cell(cell) is not None for cell in cells) > len(cells):
            return True
        return 3 * sum(map(is_figure, cells)) >= max(len(cells), 1)

    def described(self, letterhead: Entry, skip: int = -1) -> Iterator[tuple[Row, Entry]]:
        """Each row with what its own cells say; a source and date are written once for many."""
        roles = ("source", "date", "detection", "quantification", "period")
        at = {role: [i for i in self.columns(role) if i != skip] for role in roles}
        source, date = letterhead.source, letterhead.date
        for row, number in zip(self.rows, self.numbers, strict=True):
            own = {role: row[columns[0]] if columns else "" for role, columns in at.items()}
            if own["source"] and own["source"] != source:
                source, date = own["source"], letterhead.date
            date = own["date"] or date
            sample = " ".join(row[i] for i in (*at["period"], *at["source"][1:]) if row[i])
            limits = (
                self._with_unit(own["detection"], at["detection"]),
                self._with_unit(own["quantification"], at["quantification"]),
            )
            yield row, Entry("", "", "", source, date, sample, *limits, letterhead.sheet, number)

    def _with_unit(self, cell: str, columns: list[int]) -> str:
        """The limit of detection may have a unit of its own, in its header."""
        unit = split_name(self.header[columns[0]])[1] if columns else ""
        return f"{cell} {unit}" if parse_unit(unit) and cell[-1:].isdigit() else cell

    def units(self, column: int | None) -> list[str]:
        """Each row's unit, from this column of units and from any of bases."""
        bases, unit, found = self.columns("basis"), "", []
        for row in self.rows:
            written = "" if column is None else row[column]
            unit = unit if DITTO.fullmatch(written) else written
            found.append(_with_basis(unit, row[bases[0]]) if bases else unit)
        return found

    def account(self, read: Mapping[str, Sequence[int]]) -> Finding:
        """Which columns gave what. `read` has those beyond the source's and the date's."""
        roles = ("source", "date", "basis", "detection", "quantification")
        given = {i for columns in read.values() for i in columns}
        own = {role: [i for i in self.columns(role)[:1] if i not in given] for role in roles}
        found = {name: columns for name, columns in (own | dict(read)).items() if columns}
        used = {i for columns in found.values() for i in columns}
        words = accounted(
            [read_as(name, tuple(map(self.quoted, columns))) for name, columns in found.items()],
            [self.quoted(i) for i, label in enumerate(self.header) if label and i not in used],
        )
        return Finding("lab.columns", "pass", words, row=self.number)


def _with_basis(unit: str, basis: str) -> str:
    """A column headed "expressed as" holds the basis beside a unit, or else the unit itself."""
    if is_blank(unit) or parse_unit(basis):
        return basis or unit
    known = parse_unit(unit)
    return (
        f"{unit} as {basis}"
        if known and known.dimension == "mass" and not is_blank(basis)
        else unit
    )
