"""The sheets of the works: how the pipework was measured, and the schedule."""

from itertools import groupby

from acueducto.core.findings import some
from acueducto.core.workings import Given
from acueducto.costs.measures import stock_lengths, whole
from acueducto.costs.quantities import Takeoff
from acueducto.costs.schedule import LONGEST_TASK_DAYS, Schedule
from acueducto.outputs.workbook.page import (
    BAND,
    COUNT,
    HEADER,
    INK,
    MONEY,
    Book,
    Cell,
    Field,
    Formula,
    Page,
)
from acueducto.words import Text, text
from acueducto_rules import Pack

_RUN_FIGURES = ("length", "lengths", "trench", "width", "depth", "dug", "bedding", "backfill")
_BARS, _BARS_PER_TICK = 40, 5
_TASK_FIELDS = (
    ("task", 38, None),
    ("unit", 9, None),
    ("quantity", 10, MONEY),
    ("output", 13, MONEY),
    ("crews", 11, COUNT),
    ("days", 6, COUNT),
    ("start", 7, COUNT),
    ("finish", 7, COUNT),
)


def quantities_sheet(book: Book, takeoff: Takeoff, norm: Pack) -> None:
    figures = [
        Field(text(f"workbook.run.{name}"), 15, COUNT if name == "lengths" else MONEY)
        for name in _RUN_FIGURES
    ]
    page = Page(book, "quantities", [Field(text("budget.column.description"), 52), *figures])
    page.header()
    chapter = None
    for run in takeoff.runs:
        if run.chapter != chapter:
            page.add([chapter := run.chapter], BAND)
        cells: list[Cell] = [run.description, run.length_m, stock_lengths(run.length_m)]
        if (trench := run.trench).length_m:
            cells += (trench.length_m, trench.width_m, trench.depth_m)
            cells += (trench.excavation_m3, trench.bedding_m3, trench.backfill_m3)
        page.add(cells)
    page.row += 1
    page.note(text("workbook.note.quantities"))
    for given in takeoff.givens:
        page.note(_stated(given, norm))


def _stated(given: Given, norm: Pack) -> Text:
    cited = norm if given.norm == norm.id else Pack(given.norm or "")
    origin = text(f"workbook.origin.{given.origin}", norm=cited.code)
    unit = f" {given.unit}".rstrip()
    return text("workbook.given", label=given.label, value=given.value, unit=unit, origin=origin)


def schedule_sheet(book: Book, schedule: Schedule) -> None:
    fields = [Field(text(f"budget.column.{n}"), width, form) for n, width, form in _TASK_FIELDS]
    page = Page(book, "schedule", [*fields, *[Field("", 1.0, COUNT)] * _BARS])
    page.header()
    chapters = len(list(groupby(task.chapter for task in schedule.tasks)))
    first = page.row
    total = first + len(schedule.tasks) + chapters
    step = f"ROUNDUP($F${total}/{_BARS},0)"
    _ticks(page, step, whole(schedule.days / _BARS))
    chapter, before = None, "0"
    for task in schedule.tasks:
        if task.chapter != chapter:
            page.add([chapter := task.chapter], BAND)
        row, name = (
            page.row,
            text("workbook.assumed", name=task.name) if task.assumed else task.name,
        )
        timing = (
            Formula(f"=ROUNDUP(ROUND(C{row}/(D{row}*E{row}),9),0)", task.days),
            Formula(f"={before}+1", task.start_day + 1),
            Formula(f"=G{row}+F{row}-1", task.start_day + task.days),
        )
        page.add([name, task.unit, task.quantity, task.output_per_day, task.crews, *timing])
        before = f"H{row}"
    bar = f"(COLUMN()-{len(fields)})"
    during = f"=AND(ISNUMBER($H{first}),$G{first}<={bar}*{step},$H{first}>({bar}-1)*{step})"
    page.mark(f"I{first}:AV{total - 1}", during, {"bg_color": INK})
    days = Formula(f"=SUM(F{first}:F{total - 1})", schedule.days)
    page.add([text("workbook.working_days"), None, None, None, None, days], BAND)
    page.row += 1
    page.note(text("workbook.note.schedule"))
    if any(task.assumed for task in schedule.tasks):
        page.note(text("workbook.note.assumed", days=LONGEST_TASK_DAYS))
    if schedule.unscheduled:
        names = some((_brief(book.worded(name)) for name in schedule.unscheduled), 6)
        page.note(text("workbook.note.unscheduled", count=len(schedule.unscheduled), names=names))


def _ticks(page: Page, step: str, days_per_bar: int) -> None:
    """Over each group of bars, the day on which it ends."""
    look = HEADER | {"align": "right", "right": 1, "right_color": "#FFFFFF"}
    form, row = page.book.format(look), page.row - 2
    for bars in range(_BARS_PER_TICK, _BARS + 1, _BARS_PER_TICK):
        end = len(_TASK_FIELDS) + bars
        page.sheet.merge_range(row, end - _BARS_PER_TICK, row, end - 1, "", form)
        page.restyle(end - _BARS_PER_TICK, Formula(f"={bars}*{step}", bars * days_per_bar), look)


def _brief(name: str, most: int = 60) -> str:
    return f"«{name if len(name) <= most else name[:most].rstrip() + '…'}»"
