"""The census as an XLSForm, for KoboToolbox and ODK. It asks for nobody's name.

Its questions are named and labelled as the census reader expects, so an export reads under either.
"""

from io import BytesIO

from acueducto.outputs.templates.blanks import STATUSES, USES
from acueducto.outputs.workbook.page import HEADER, open_book, write_cell
from acueducto.words import Language, has, say

_SURVEY = ("type", "name", "label", "hint", "required", "relevant", "constraint", "calculation")
_COUNT = {"type": "integer", "relevant": "${status} = 'occupied'", "constraint": ". >= 0"}
_QUESTIONS = {
    "lot": {"type": "text", "required": "yes"},
    "block": {"type": "text"},
    "use": {"type": "select_one use", "required": "yes"},
    "status": {"type": "select_one status", "required": "yes"},
    "men": _COUNT | {"required": "yes"},
    "women": _COUNT | {"required": "yes"},
    "people": {
        "type": "calculate",
        "relevant": _COUNT["relevant"],
        "calculation": "${men} + ${women}",
    },
    "location": {"type": "geopoint"},
}


def census_form(language: Language) -> bytes:
    def question(name: str) -> list[str]:
        hint = f"templates.hint.census.{name}"
        cells = {"name": name, **_QUESTIONS[name]}
        if cells["type"] != "calculate":
            cells["label"] = say(f"templates.column.{name}", language)
            cells["hint"] = say(hint, language) if has(hint) else ""
        return [cells.get(column, "") for column in _SURVEY]

    choices = [
        [group, name, say(f"templates.{group}.{name}", language)]
        for group, names in (("use", USES), ("status", STATUSES))
        for name in names
    ]
    sheets = {
        "survey": [list(_SURVEY), *map(question, _QUESTIONS)],
        "choices": [["list_name", "name", "label"], *choices],
        "settings": [["form_title", "form_id"], [say("templates.form", language), "census"]],
    }
    stream = BytesIO()
    with open_book(stream, language) as book:
        for title, rows in sheets.items():
            sheet = book.workbook.add_worksheet(title)
            sheet.set_column(0, len(rows[0]) - 1, 24)
            for row, cells in enumerate(rows):
                for column, cell in enumerate(cells):
                    write_cell(sheet, row, column, cell, book.format({} if row else HEADER))
    return stream.getvalue()
