"""The sheets of the environmental screening. Every score and measure in them is the user's."""

from acueducto.costs.environment import Screening
from acueducto.ingest.environment import CRITERIA, SCORES, Effect
from acueducto.outputs.workbook.page import (
    ALERT,
    ALERT_TINT,
    BAND,
    COUNT,
    MONEY,
    Book,
    Cell,
    Field,
    Formula,
    Page,
)
from acueducto.words import text

_ALARM = {"bg_color": ALERT_TINT, "font_color": ALERT}


def _field(name: str, width: float, figures: str | None = None) -> Field:
    return Field(text(f"environment.column.{name}"), width, figures)


def screening_sheets(book: Book, screening: Screening, currency: str) -> None:
    if screening.effects:
        _effects(book, screening.effects)
    if screening.mitigation:
        _mitigation(book, screening.mitigation, currency)
    if screening.contingencies:
        widths = {"component": 20, "hazard": 30, "response": 48, "owner": 20}
        page = Page(book, "contingency", [_field(name, width) for name, width in widths.items()])
        page.header()
        for plan in screening.contingencies:
            page.add([plan.component, plan.hazard, plan.response, plan.owner])


def _effects(book: Book, effects: tuple[Effect, ...]) -> None:
    scores = (_field(name, 13, COUNT) for name in CRITERIA)
    results = (_field("mean", 10, "0.0"), _field("rank", 13, COUNT), _field("impact", 15))
    page = Page(book, "effects", [_field("factor", 20), _field("effect", 42), *scores, *results])
    page.header()
    unknown, first, scenario = text("budget.totals.unknown"), page.row, None
    names = ",".join(book.quoted(text(f"environment.rank.{rank}")) for rank in SCORES)
    for effect in effects:
        if effect.with_project != scenario:
            scenario = effect.with_project
            page.add([text(f"environment.scenario.{'with' if scenario else 'without'}")], BAND)
        row, impact = page.row, text(f"environment.rank.{effect.rank}") if effect.rank else unknown
        given = f"C{row}:G{row}"
        ranking = (
            Formula(f'=IF(COUNT({given})={len(CRITERIA)},AVERAGE({given}),"")', effect.mean or ""),
            Formula(f'=IF(ISNUMBER(H{row}),ROUND(H{row},0),"")', effect.rank or ""),
            Formula(
                f"=IF(ISNUMBER(I{row}),CHOOSE(I{row},{names}),{book.quoted(unknown)})",
                book.worded(impact),
            ),
        )
        page.add([effect.factor, effect.effect, *effect.scores, *ranking])
    page.mark(f"I{first}:J{page.row - 1}", f"=OR($I{first}=1,$I{first}=2)", _ALARM)
    page.row += 1
    page.note(text("workbook.note.effects"))


def _mitigation(book: Book, effects: tuple[Effect, ...], currency: str) -> None:
    cost = text("environment.column.cost")
    fields = (
        _field("effect", 36),
        _field("rank", 13, COUNT),
        _field("measure", 48),
        _field("stage", 16),
        Field(text("workbook.in_unit", name=cost, unit=currency) if currency else cost, 14, MONEY),
        _field("owner", 20),
    )
    page = Page(book, "mitigation", fields)
    page.header()
    first, lacking = page.row, text("workbook.lacking")
    for effect in effects:
        parts = (effect.measure, effect.stage, effect.cost, effect.owner)
        cells: list[Cell] = [
            lacking if effect.needs_measure and p in ("", None) else p for p in parts
        ]
        page.add([effect.effect, effect.rank, *cells])
    page.mark(f"C{first}:F{page.row - 1}", f"=C{first}={book.quoted(lacking)}", _ALARM)
    if costs := [effect.cost for effect in effects if effect.cost is not None]:
        total = Formula(f"=SUM(E{first}:E{page.row - 1})", sum(costs))
        page.add([text("workbook.stated_costs"), None, None, None, total], BAND)
    page.row += 1
    page.note(text("workbook.note.mitigation"))
