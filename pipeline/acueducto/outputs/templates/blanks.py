"""The blank field files. They hold headers and hints, and no example that could pass for data."""

from collections.abc import Iterator
from io import BytesIO
from typing import Any

from acueducto.ingest.environment import CRITERIA, SCORES
from acueducto.ingest.prices.keys import UNITS_OF_KIND
from acueducto.outputs.workbook.page import HEADER, Book, open_book, write_cell
from acueducto.words import Language, has, say, text

_EFFECT = ("scenario", "factor", "effect", *CRITERIA, "measure", "stage", "cost", "owner")
_PRICE = ("key", "description", "unit", "price", "quantity", "chapter", "includes", "output")
# By the key of campaign.toml that names the file: each sheet, with its columns.
BLANKS: dict[str, dict[str, tuple[str, ...]]] = {
    "survey": {"survey": ("point", "x", "y", "z", "description")},
    "census": {"census": ("lot", "block", "use", "status", "men", "women", "people", "x", "y")},
    "lab": {"lab": ("source", "date", "parameter", "unit", "result")},
    "pump_test": {"pump_test": ("time", "drawdown", "rate")},
    "nodes": {"nodes": ("node", "point", "x", "y", "z", "weight")},
    "pipes": {"pipes": ("pipe", "from", "to", "length", "catalog", "size", "existing")},
    "streets": {"streets": ("street", "points")},
    "prices": {"prices": (*_PRICE, "crews")},
    "environment": {
        "effects": _EFFECT,
        "contingency": ("component", "hazard", "response", "owner"),
    },
}
USES = ("dwelling", "school", "church", "health", "community", "commercial", "other")
STATUSES = ("occupied", "vacant", "under_construction", "empty_lot", "unknown")
_CHOICES = {
    "use": [f"templates.use.{use}" for use in USES],
    "status": [f"templates.status.{status}" for status in STATUSES],
    "existing": ["templates.yes", "templates.no"],
    "scenario": ["environment.scenario.without", "environment.scenario.with"],
}
# Any other column is text, or Excel would turn the id 02 into 2 and the size 1/2 into a date.
_FIGURES = frozenset(
    {"x", "y", "z", "men", "women", "people", "time", "drawdown", "rate", "weight", "length"}
    | {"price", "quantity", "output", "crews", "cost", *CRITERIA}
)
_WIDE = frozenset({"description", "parameter", "points", "effect", "measure", "hazard", "response"})
_HEADINGS = {"prices": "budget", "effects": "environment", "contingency": "environment"}
# The items that have no size, and so can be listed before there is a design.
_UNSIZED = (
    "setting_out", "excavation", "bedding", "backfill", "pressure_test", "thrust_block",
    "connection", "service_pipe", "tank", "tower", "pump", "chlorinator", "hypochlorite",
)  # fmt: skip
_LAST_ROW = 100_000


def blank_name(role: str, language: Language) -> str:
    return say(f"templates.file.{role}", language) + ".xlsx"


def blank(role: str, language: Language) -> bytes:
    stream = BytesIO()
    with open_book(stream, language) as book:
        for name, columns in BLANKS[role].items():
            _sheet(book, name, columns)
    return stream.getvalue()


def printed_cells(role: str) -> int:
    """How many cells are filled in a blank that nobody has written in."""
    listed = sum(map(len, _price_rows("en"))) if role == "prices" else 0
    return listed + sum(map(len, BLANKS[role].values()))


def _sheet(book: Book, name: str, columns: tuple[str, ...]) -> None:
    language = book.language
    sheet = book.workbook.add_worksheet(say(f"templates.sheet.{name}", language))
    sheet.freeze_panes(1, 0)
    sheet.set_row(0, 24)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    for at, column in enumerate(columns):
        heading = say(f"{_HEADINGS.get(name, 'templates')}.column.{column}", language)
        form = "General" if column in _FIGURES else "yyyy-mm-dd" if column == "date" else "@"
        width = 42 if column in _WIDE else max(17, len(heading) + 4)
        sheet.set_column(at, at, width, book.format({"num_format": form}))
        write_cell(sheet, 0, at, heading, book.format(HEADER))
        if rule := _guidance(name, column, language):
            sheet.data_validation(1, at, _LAST_ROW, at, rule)
    for row, cells in enumerate(_price_rows(language) if name == "prices" else (), start=1):
        sheet.write_row(row, 0, cells)


def _guidance(sheet: str, column: str, language: Language) -> dict[str, Any]:
    """A hint that shows when a cell is chosen, and its usual values."""
    rule: dict[str, Any] = {}
    scored = sheet == "effects" and column in CRITERIA
    hint = f"templates.hint.{sheet}.{'score' if scored else column}"
    if has(hint):
        rule = {"validate": "any", "input_message": say(hint, language)}
    if scored:
        rule |= {"validate": "list", "source": list(SCORES)}
    elif column in _CHOICES:
        choices = [say(key, language) for key in _CHOICES[column]]
        rule |= {"validate": "list", "source": choices, "show_error": False}
    return rule


def _price_rows(language: Language) -> Iterator[tuple[str, str, str]]:
    for kind in _UNSIZED:
        own = f"templates.item.{kind}"
        name = text(own if has(own) else f"budget.item.{kind}")
        yield kind, name.say(language), say(f"budget.unit.{UNITS_OF_KIND[kind][0]}", language)
