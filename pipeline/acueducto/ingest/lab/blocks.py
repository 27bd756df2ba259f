"""The results of one table of a lab report, once its header is found."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from acueducto.ingest.lab.headers import Vocabulary
from acueducto.ingest.lab.units import parse_unit
from acueducto.ingest.lab.values import is_unmeasured, parse_cell
from acueducto.ingest.table.dates import parse_date
from acueducto.ingest.table.folding import is_blank
from acueducto.ingest.table.model import CellError
from acueducto.ingest.table.values import DITTO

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


@dataclass
class Scan:
    entries: list[Entry] = field(default_factory=list)
    skipped: list[int] = field(default_factory=list)  # rows of a table that hold no result
    unmeasured: list[int] = field(default_factory=list)  # rows with an empty result
    stray: list[int] = field(default_factory=list)  # rows with a result that no table accounts for
    aside: list[str] = field(default_factory=list)  # headers taken for limits or coordinates
    unused: list[str] = field(default_factory=list)  # headers of columns that were not read


def parameter_column(rows: list[Row], words: Vocabulary) -> int | None:
    counts = [
        sum(words.parameter(cell)[0] is not None for cell in column if cell)
        for column in zip(*rows, strict=True)
    ]
    return counts.index(max(counts)) if any(counts) else None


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
            yield replace(self, header=self.header[left:right], rows=rows, above=above)

    def holds_results(self, column: int) -> bool:
        cells = [row[column] for row in self.rows if not is_unmeasured(row[column])]
        return 2 * sum(parse_cell(cell) is not None for cell in cells) > len(cells)

    def described(
        self, letterhead: Entry, skip: int = -1, results: int = -2
    ) -> Iterator[tuple[Row, Entry]]:
        """Each row with what its own cells say; a source and date are written once for many."""
        roles = ("source", "date", "unit", "basis", "detection", "quantification", "period")
        at = {role: [i for i in self.columns(role) if i != skip] for role in roles}
        # The norm's limit may have a column of units of its own.
        at["unit"].sort(key=lambda index: (index != results + 1, index != results - 1))
        source, date, unit = letterhead.source, letterhead.date, ""
        for row, number in zip(self.rows, self.numbers, strict=True):
            own = {role: row[columns[0]] if columns else "" for role, columns in at.items()}
            if own["source"] and own["source"] != source:
                source, date = own["source"], letterhead.date
            date = own["date"] or date
            unit = unit if DITTO.fullmatch(own["unit"]) else own["unit"]
            sample = " ".join(row[i] for i in (*at["period"], *at["source"][1:]) if row[i])
            limits = own["detection"], own["quantification"]
            yield (
                row,
                Entry(
                    "",
                    "",
                    _with_basis(unit, own["basis"]),
                    source,
                    date,
                    sample,
                    *limits,
                    letterhead.sheet,
                    number,
                ),
            )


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
