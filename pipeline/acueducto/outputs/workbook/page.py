"""A worksheet written from the top down, in the project's one look, ready to print."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from textwrap import wrap
from typing import IO, Any, TypeAlias

from acueducto.campaign.outputs import Paper
from acueducto.words import Language, Text, say

INK, TINT, RULE, ALERT, ALERT_TINT = "#1F4E6B", "#E3EEF5", "#C9D3DA", "#A8321E", "#FDF0D9"
MONEY, COUNT = "#,##0.00", "#,##0"
Style: TypeAlias = dict[str, Any]
HEADER: Style = {"bold": True, "bg_color": INK, "font_color": "#FFFFFF", "valign": "vcenter"}
BAND: Style = {"bold": True, "bg_color": TINT}
WARNING: Style = {"bold": True, "font_color": ALERT}
_BASE: Style = {"font_name": "Arial", "font_size": 10, "valign": "top", "text_wrap": True}
_PAPER_CODES: dict[Paper, int] = {"letter": 1, "a4": 9}
_MARGIN_IN, _LINE_PT, _TALLEST_ROW_PT = 0.55, 13.0, 409
_PORTRAIT_WIDTH = 125  # in characters; anything wider is printed on its side


@dataclass(frozen=True)
class Formula:
    """With its value, for the readers that do not calculate."""

    expression: str
    value: float | str


@dataclass(frozen=True)
class Field:
    heading: Text | str
    width: float
    figures: str | None = None  # the number format; None for text


Cell: TypeAlias = Formula | Text | str | float | None


class Book:
    def __init__(self, workbook: Any, language: Language, title: str = "") -> None:
        self.workbook, self.language, self.title = workbook, language, title
        self.paper: Paper = "letter"
        self.notices: tuple[Text, ...] = ()  # repeated on every sheet, for each prints alone
        self._formats: dict[tuple[tuple[str, Any], ...], Any] = {}

    def format(self, style: Style) -> Any:
        key = tuple(sorted(style.items()))
        if key not in self._formats:
            self._formats[key] = self.workbook.add_format(_BASE | style)
        return self._formats[key]

    def worded(self, words: Text | str) -> str:
        return words if isinstance(words, str) else words.say(self.language)

    def quoted(self, words: Text) -> str:
        """As a string inside a formula."""
        return '"' + self.worded(words).replace('"', '""') + '"'


@contextmanager
def open_book(target: Path | IO[bytes], language: Language, title: str = "") -> Iterator[Book]:
    import xlsxwriter

    with xlsxwriter.Workbook(target, {"in_memory": True}) as workbook:
        # A fixed date, so that the same design gives the same bytes.
        workbook.set_properties({"created": datetime(2000, 1, 1)})
        yield Book(workbook, language, title)


class Page:
    """`row` is the number, as a spreadsheet shows it, of the next row to be written."""

    def __init__(self, book: Book, name: str, fields: Sequence[Field]) -> None:
        self.book, self.row = book, 1
        self.sheet = book.workbook.add_worksheet(say(f"workbook.sheet.{name}", book.language))
        self._fields = fields
        self._width = sum(field.width for field in fields)
        self._last = len(fields) - 1
        for column, field in enumerate(fields):
            self.sheet.set_column(column, column, field.width)
        self._set_up_printing()
        heading = say(f"workbook.title.{name}", book.language)
        self.note(heading, {"bold": True, "font_size": 14, "font_color": INK})
        self.note(book.title, {"font_size": 11})
        for notice in book.notices:
            self.note(notice, WARNING)

    def note(self, words: Text | str | Formula, style: Style | None = None) -> None:
        """A paragraph across the page."""
        form, at = self.book.format(style or {}), self.row - 1
        self.sheet.merge_range(at, 0, at, self._last, "", form)
        self._write(0, words, form)
        scale = (_BASE | (style or {}))["font_size"] / _BASE["font_size"]
        self._fit(scale * self._lines(words, self._width / scale))
        self.row += 1

    def header(self, *, repeated: bool = True) -> None:
        """If `repeated`, it stays in sight on the screen and heads each printed page."""
        self.row += 1
        if repeated:
            self.sheet.freeze_panes(self.row, 0)
            self.sheet.repeat_rows(self.row - 1)
        self.add([field.heading for field in self._fields], HEADER)

    def add(self, cells: Sequence[Cell], style: Style | None = None) -> None:
        ruled = {"bottom": 1, "bottom_color": RULE}
        for column, field in enumerate(self._fields):
            own = (
                {"num_format": field.figures, "align": "right"}
                if field.figures
                else {"align": "left", "indent": 1}
            )
            form = self.book.format(ruled | own | (style or {}))
            self._write(column, cells[column] if column < len(cells) else None, form)
        lines = max(self._lines(c, f.width) for c, f in zip(cells, self._fields, strict=False))
        if lines > 1:
            self._fit(lines)
        self.row += 1

    def restyle(self, column: int, cell: Cell, style: Style) -> None:
        """Writes one cell of the last row again."""
        self.row -= 1
        self._write(column, cell, self.book.format({"bottom": 1, "bottom_color": RULE} | style))
        self.row += 1

    def mark(self, cells: str, condition: str, style: Style) -> None:
        """A look that follows a formula, and so whatever the user changes."""
        form = self.book.workbook.add_format(style)
        self.sheet.conditional_format(
            cells, {"type": "formula", "criteria": condition, "format": form}
        )

    def address(self, cell: str) -> str:
        return f"'{self.sheet.name}'!{cell}"

    def _lines(self, cell: Cell, width: float) -> int:
        shown = cell.value if isinstance(cell, Formula) else cell
        if not isinstance(shown, Text | str):
            return 1
        room, lines = max(1, int(width) - 1), self.book.worded(shown).split("\n")
        return sum(1 if len(line) <= room else len(wrap(line, room)) for line in lines)

    def _fit(self, lines: float) -> None:
        """Not every program fits a row to its text on opening, and none fits a merged one."""
        self.sheet.set_row(self.row - 1, min(_TALLEST_ROW_PT, 2 + lines * _LINE_PT))

    def _write(self, column: int, cell: Cell, form: Any) -> None:
        write_cell(
            self.sheet,
            self.row - 1,
            column,
            self.book.worded(cell) if isinstance(cell, Text) else cell,
            form,
        )

    def _set_up_printing(self) -> None:
        sheet = self.sheet
        sheet.hide_gridlines(2)
        sheet.set_paper(_PAPER_CODES[self.book.paper])
        sheet.fit_to_pages(1, 0)
        sheet.set_margins(_MARGIN_IN, _MARGIN_IN, _MARGIN_IN, 0.75)
        sheet.set_footer("&L&8&A&R&8&P / &N")
        if self._width > _PORTRAIT_WIDTH:
            sheet.set_landscape()


def write_cell(
    sheet: Any, row: int, column: int, cell: Formula | str | float | None, form: Any
) -> None:
    """Text is written as text, whatever it looks like."""
    if isinstance(cell, Formula):
        sheet.write_formula(row, column, cell.expression, form, cell.value)
    elif cell is None or cell == "":
        sheet.write_blank(row, column, None, form)
    elif not isinstance(cell, str):
        sheet.write_number(row, column, cell, form)
    elif cell.startswith("<r>") and cell.endswith("</r>"):  # xlsxwriter would take it for markup
        sheet.write_rich_string(row, column, cell[0], cell[1], cell[2:], form)
    else:
        sheet.write_string(row, column, cell, form)
