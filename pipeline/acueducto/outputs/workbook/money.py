"""The sheets of money: the budget, what it lacks a price for, and the tariff. All are live."""

from collections.abc import Sequence

from acueducto.costs.budget import Budget, Chapter
from acueducto.costs.tariff import Tariff
from acueducto.outputs.workbook.page import (
    ALERT,
    ALERT_TINT,
    BAND,
    COUNT,
    HEADER,
    MONEY,
    WARNING,
    Book,
    Field,
    Formula,
    Page,
)
from acueducto.words import Text, text

_UNKNOWN, _UNPRICED = text("budget.totals.unknown"), text("workbook.unpriced")
_UNPRICED_LOOK = {"bg_color": ALERT_TINT, "font_color": ALERT}


def _field(name: str, width: float, figures: str | None = None, currency: str = "") -> Field:
    heading = text(f"budget.column.{name}")
    if currency:
        heading = text("workbook.in_unit", name=heading, unit=currency)
    return Field(heading, width, figures)


def budget_sheet(book: Book, budget: Budget) -> None:
    fields = (
        _field("number", 7),
        _field("description", 54),
        _field("unit", 12),
        _field("quantity", 11, MONEY),
        _field("price", 15, MONEY, budget.currency),
        _field("amount", 15, MONEY, budget.currency),
        _field("key", 30),
        _field("source", 27),
    )
    page, chapters = Page(book, "budget", fields), budget.chapters
    # The sums stand above the items, where they are seen first.
    first = page.row + len(_SUMS) + 3
    last = first + len(chapters) + len(budget.items) - 1
    page.note(_completeness(book, f"F{first}:F{last}", len(budget.unpriced)), WARNING)
    if budget.left_out:
        page.note(budget.left_out, WARNING)
    _sums(page, budget, f"D{first}:D{last}", f"E{first}:E{last}")
    page.row += 1
    page.sheet.repeat_rows(page.row - 1)
    page.add([field.heading for field in fields], HEADER)
    for number, chapter in enumerate(chapters, start=1):
        _chapter(page, number, chapter)
    page.mark(f"E{first}:F{last}", f"=$F{first}={book.quoted(_UNPRICED)}", _UNPRICED_LOOK)
    page.row += 1
    page.note(text("workbook.note.budget"))


_SUMS = ("direct", "overhead", "profit", "subtotal", "tax", "total")


def _sums(page: Page, budget: Budget, quantities: str, prices: str) -> None:
    row = {name: page.row + offset for offset, name in enumerate(_SUMS)}
    direct, subtotal = f"F{row['direct']}", f"F{row['subtotal']}"
    expressions = {
        "direct": f"SUMPRODUCT({quantities},{prices})",
        "overhead": f"{direct}*E{row['overhead']}",
        "profit": f"{direct}*E{row['profit']}",
        "subtotal": f"SUM({direct}:F{row['profit']})",
        "tax": f"{subtotal}*E{row['tax']}",
        "total": f"{subtotal}+F{row['tax']}",
    }
    for name, expression in expressions.items():
        amount = _if_known(page.book, f"COUNT({prices})>0", expression, getattr(budget, name))
        label = text(f"budget.totals.{name}")
        page.add([None, label, None, None, None, amount], BAND if name == "total" else None)
        if (percent := getattr(budget, f"{name}_percent", None)) is not None:
            page.restyle(4, percent / 100, {"num_format": "0.00%"})
    page.book.workbook.define_name("total", "=" + page.address(f"$F${row['total']}"))


def _chapter(page: Page, number: int, chapter: Chapter) -> None:
    book, amounts = page.book, f"F{page.row + 1}:F{page.row + len(chapter.items)}"
    value = "" if chapter.amount is None else chapter.amount
    amount = Formula(f'=IF(COUNT({amounts})>0,SUM({amounts}),"")', value)
    page.add([str(number), chapter.name, None, None, None, amount], BAND)
    for position, item in enumerate(chapter.items, start=1):
        lack = text("workbook.included") if item.included else _UNPRICED
        page.add(
            [
                f"{number}.{position}",
                item.description,
                item.unit,
                item.quantity,
                item.unit_price,
                _product(book, f"D{page.row}", f"E{page.row}", item.amount, lack),
                item.key or item.code,
                None if item.unpriced else item.source,
            ]
        )


def unpriced_sheet(book: Book, budget: Budget) -> None:
    """In the shape of a price list, each key once."""
    items = {item.key: item for item in budget.unpriced if item.key}
    if not items:
        return
    fields = (_field("key", 32), _field("description", 58), _field("unit", 11))
    page = Page(book, "unpriced", (*fields, _field("price", 14, MONEY)))
    page.note(text("workbook.note.unpriced"))
    page.header()
    for key, item in items.items():
        page.add([key, item.description, item.unit])


def tariff_sheet(book: Book, tariff: Tariff, currency: str) -> None:
    fields = (
        _field("description", 48),
        _field("unit", 10),
        _field("quantity", 12, MONEY),
        _field("price", 14, "#,##0.00##", currency),
        _field("amount", 16, MONEY, currency),
    )
    page = Page(book, "tariff", fields)
    first = page.row + 3
    amounts = f"E{first}:E{first + len(tariff.lines) - 1}"
    page.note(_completeness(book, amounts, len(tariff.unpriced)), WARNING)
    page.header(repeated=False)
    for line in tariff.lines:
        amount = _product(book, f"C{page.row}", f"D{page.row}", line.amount, _UNPRICED)
        page.add([line.description, line.unit, line.quantity, line.unit_price, amount])
    page.mark(f"D{first}:E{page.row - 1}", f"=$E{first}={book.quoted(_UNPRICED)}", _UNPRICED_LOOK)
    monthly, volume, households = (f"E{page.row + offset}" for offset in (0, 1, 3))

    def shared(among: str, value: float | None) -> Formula:
        return _if_known(book, f"COUNT({monthly},{among})=2", f"{monthly}/{among}", value)

    results: Sequence[tuple[str, Formula | Text | float, dict[str, object]]] = (
        (
            "monthly",
            _if_known(book, f"COUNT({amounts})>0", f"SUM({amounts})", tariff.monthly),
            BAND,
        ),
        ("volume", tariff.m3_month, {}),
        ("per_m3", shared(volume, tariff.per_m3), {}),
        ("households", tariff.households or _UNKNOWN, {"num_format": COUNT}),
        ("per_household", shared(households, tariff.per_household), BAND),
    )
    for name, value, style in results:
        page.add([text(f"budget.running.{name}"), None, None, None, value], style)
    page.row += 1
    page.note(text("workbook.note.tariff"))


def _product(book: Book, quantity: str, price: str, amount: float | None, lack: Text) -> Formula:
    expression = f"=IF(ISNUMBER({price}),{quantity}*{price},{book.quoted(lack)})"
    return Formula(expression, book.worded(lack) if amount is None else amount)


def _if_known(book: Book, condition: str, expression: str, value: float | None) -> Formula:
    shown = book.worded(_UNKNOWN) if value is None else value
    return Formula(f"=IF({condition},{expression},{book.quoted(_UNKNOWN)})", shown)


def _completeness(book: Book, amounts: str, unpriced: int) -> Formula:
    """Says how many items have no price, until the user has typed the last of them."""
    count, partial = f"COUNTIF({amounts},{book.quoted(_UNPRICED)})", text("workbook.partial")
    shown = f"{book.worded(partial)} {unpriced}" if unpriced else ""
    return Formula(f'=IF({count}>0,{book.quoted(partial)}&" "&{count},"")', shown)
