"""A table as it was understood, and the raw grid that it came from."""

from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

import pandas as pd

from acueducto.core.findings import Finding, problem
from acueducto.ingest.table.folding import fold
from acueducto.words import Text

Mark: TypeAlias = Literal[".", ","]


class CellError(ValueError):
    """A cell that cannot be read. `words` names the cause and the way out."""

    def __init__(self, words: Text) -> None:
        super().__init__(words.key)
        self.words = words


@dataclass(frozen=True)
class Sheet:
    name: str  # empty for a text file
    rows: list[list[str]]  # all of one length, every cell trimmed
    numbers: list[int]  # of each row, as an editor or a spreadsheet shows it
    decimal: Mark | None = None  # stated, or shown by the file's numbers
    merged: tuple[tuple[int, int, int, int], ...] = ()  # top, left, bottom, right; inclusive
    day_first: bool | None = None  # None if nothing in the file or its settings says
    findings: tuple[Finding, ...] = ()  # about the whole file, on its first sheet
    comments: tuple[tuple[int, str], ...] = ()  # of its cells, each with its row's number


@dataclass(frozen=True)
class Table:
    file: str
    frame: pd.DataFrame  # each column found, then `row`, `sheet` and `panel`
    extra: pd.DataFrame  # the other columns as text, under their own headers
    asides: pd.DataFrame = field(default_factory=pd.DataFrame)  # subtotals and headings
    headers: dict[str, str] = field(default_factory=dict)  # as written, by our name
    units: dict[str, str] = field(default_factory=dict)  # where the file or its settings state one
    clocks: frozenset[str] = frozenset()  # time columns that held clock times
    twelve_hour: bool = False  # they lack a.m. and p.m., so only their differences are known
    decimal: Mark | None = None
    letterhead: dict[int, tuple[tuple[str, ...], ...]] = field(default_factory=dict)  # by panel
    notes: tuple[str, ...] = ()  # the words of its titles, remarks and footers
    cells: dict[str, Any] = field(default_factory=dict)  # of each column of numbers, as written
    headerless: bool = False
    skipped_rows: int = 0
    findings: tuple[Finding, ...] = ()

    def stated(self, panel: int, *labels: str) -> str | None:
        """The value that follows one of these labels above a panel's header."""
        for label in map(fold, labels):
            for row in self.letterhead.get(panel, ()):
                cells = [cell for cell in row if cell]
                for cell, following in zip(cells, [*cells[1:], ""], strict=False):
                    name, _, value = cell.partition(":")
                    value = value.strip() or ("" if following.endswith(":") else following)
                    if value and fold(name) == label:
                        return value
        return None

    def problem(self, check: str, words: Text, index: int, subject: str = "") -> Finding:
        """A fault that stops the run, placed at one of the frame's rows."""
        sheet, row = self.frame["sheet"].loc[index], self.frame["row"].loc[index]
        return problem(
            check, words, subject=subject, file=self.file, sheet=sheet or None, row=int(row)
        )
