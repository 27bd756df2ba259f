"""The budget, the works schedule and the environmental screening."""

from collections.abc import Iterator

from acueducto.core.findings import some
from acueducto.costs.budget import Budget
from acueducto.costs.pricing import Item
from acueducto.costs.tariff import Tariff
from acueducto.ingest.environment import Effect
from acueducto.outputs.figures.names import one_line
from acueducto.outputs.report.blocks import (
    NOT_KNOWN,
    Banner,
    Block,
    Cell,
    Column,
    Heading,
    Paragraph,
    Row,
    Tone,
    Words,
    figure_column,
    fixed,
    money,
    rounded,
    table,
    text_column,
)
from acueducto.outputs.report.calculations import equations, inputs
from acueducto.outputs.report.study import Study
from acueducto.words import text

_CRITERIA = ("intensity", "extent", "recovery", "duration", "affected")
_RANK_TONES: dict[int, Tone] = {1: "fail", 2: "warn", 3: "pass"}


def budget(study: Study) -> Iterator[Block]:
    costs = study.budget
    if not costs.items:
        return
    yield Paragraph(text("report.about.budget"))
    if costs.total is None:
        yield Banner(text("report.about.no_prices"), "unknown")
    elif costs.unpriced:
        yield Banner(text("report.about.partial", count=len(costs.unpriced)), "warn")
    if costs.left_out:
        yield Banner(costs.left_out, "warn")
    yield from inputs(study, text("report.subject.quantities"), costs.givens)
    yield from table(text("report.caption.budget"), _priced_columns(costs.currency), _items(costs))
    if costs.tariff.lines:
        yield from table(
            text("report.caption.running"), _priced_columns(costs.currency), _running(costs.tariff)
        )
    yield from equations(costs.workings)


def _priced_columns(currency: str) -> tuple[Column, ...]:
    return (
        _titled("budget.column.description", 4.6, left=True),
        _titled("budget.column.unit", 1, left=True),
        _titled("budget.column.quantity"),
        Column(text("budget.column.price"), currency, 1.3),
        Column(text("budget.column.amount"), currency, 1.4),
    )


def _items(costs: Budget) -> Iterator[Row]:
    priced = costs.total is not None
    for chapter in costs.chapters:
        subtotal = money(chapter.amount) if chapter.amount is not None else ""
        yield Cell(chapter.name, "group", span=4), Cell(subtotal, "group")
        for item in chapter.items:
            price = _price(item) if priced else ""
            yield item.description, item.unit, fixed(item.quantity), price, money(item.amount)
    if not priced:
        return
    yield (Cell(text("report.totals"), "group", span=5),)
    yield _sum(text("budget.totals.direct"), costs.direct)
    for name in ("overhead", "profit", "tax"):
        if percent := getattr(costs, f"{name}_percent"):
            label = text("report.at_rate", name=text(f"budget.totals.{name}"), percent=percent)
            yield Cell(label, span=4), money(getattr(costs, name))
    yield _sum(
        text("report.partial_total" if costs.unpriced or costs.left_out else "report.total"),
        costs.total,
    )


def _price(item: Item) -> Words | Cell:
    if item.unpriced:
        return Cell(text("report.unpriced"), "warn")
    return (
        Cell(text("report.included"), "muted")
        if item.unit_price is None
        else money(item.unit_price)
    )


def _running(tariff: Tariff) -> Iterator[Row]:
    for line in tariff.lines:
        price = (
            Cell(text("report.unpriced"), "warn")
            if line.unit_price is None
            else money(line.unit_price)
        )
        yield line.description, line.unit, fixed(line.quantity), price, money(line.amount)
    for name in ("monthly", "per_household", "per_m3"):
        if (amount := getattr(tariff, name)) is not None:
            label = text(f"budget.running.{name}")
            yield _sum(text("report.priced_only", name=label) if tariff.unpriced else label, amount)


def _sum(name: Words, amount: float | None) -> Row:
    return Cell(name, "total", span=4), Cell(money(amount), "total")


def schedule(study: Study) -> Iterator[Block]:
    works = study.schedule
    if not works.tasks:
        return
    yield Paragraph(text("report.about.schedule", days=works.days))
    yield from study.pictures("gantt")
    yield from table(text("report.caption.schedule"), _task_columns(), _tasks(study))
    if works.unscheduled:
        said = (name.say(study.settings.language) for name in works.unscheduled)
        names = some(dict.fromkeys(one_line(name, 50) for name in said), 6)
        yield Paragraph(text("report.about.unscheduled", names=names), small=True)


def _task_columns() -> tuple[Column, ...]:
    return (
        _titled("budget.column.number", 0.5, left=True),
        _titled("budget.column.task", 3, left=True),
        _titled("budget.column.quantity"),
        _titled("budget.column.unit", 0.9, left=True),
        _titled("budget.column.output", 1.3),
        _titled("budget.column.crews", 1.1),
        _titled("budget.column.days", 0.6),
        _titled("budget.column.start", 0.7),
        text_column("origin"),
    )


def _tasks(study: Study) -> Iterator[Row]:
    chapter = None
    for index, task in enumerate(study.schedule.tasks, 1):
        if task.chapter != chapter:
            chapter = task.chapter
            yield (Cell(chapter, "group", span=9),)
        origin = text("finding.origin.assumed" if task.assumed else "finding.origin.stated")
        yield (
            str(index),
            task.name,
            fixed(task.quantity),
            task.unit,
            rounded(task.output_per_day),
            *map(str, (task.crews, task.days, task.start_day + 1)),
            Cell(origin, "warn" if task.assumed else ""),
        )


def environment(study: Study) -> Iterator[Block]:
    screening = study.environment
    if screening.effects:
        yield Paragraph(text("report.about.environment"))
    for with_project, scenario in ((False, "without"), (True, "with")):
        yield from table(
            text(f"report.caption.effects_{scenario}"),
            (
                *_worded(factor=2, effect=4),
                *(figure_column(name, width=0.45) for name in _CRITERIA),
                _titled("environment.column.mean", 1.2),
                *_worded(impact=1.1),
            ),
            (_effect(each) for each in screening.effects if each.with_project == with_project),
        )
    yield from table(
        text("report.caption.mitigation"),
        (
            *_worded(effect=2, measure=3, stage=1.3, owner=1.4),
            Column(text("environment.column.cost"), study.settings.currency, 1.1),
        ),
        (
            (
                each.effect,
                each.measure or Cell(text("report.lacking"), "warn"),
                each.stage,
                each.owner,
                money(each.cost),
            )
            for each in screening.mitigation
        ),
    )
    if screening.contingencies and screening.effects:
        yield Heading(text("report.heading.contingencies"))
    yield from table(
        text("report.caption.contingencies"),
        _worded(component=1.3, hazard=2, response=3, owner=1.3),
        (
            (each.component, each.hazard, each.response, each.owner)
            for each in screening.contingencies
        ),
    )


def _effect(effect: Effect) -> Row:
    rank: Words | Cell = NOT_KNOWN
    if effect.rank is not None:
        rank = Cell(text(f"environment.rank.{effect.rank}"), _RANK_TONES[effect.rank])
    scores = (fixed(score, 0) for score in effect.scores)
    return effect.factor, effect.effect, *scores, fixed(effect.mean, 1), rank


def _worded(**widths: float) -> list[Column]:
    return [
        _titled(f"environment.column.{name}", width, left=True) for name, width in widths.items()
    ]


def _titled(key: str, width: float = 1.0, left: bool = False) -> Column:
    return Column(text(key), "", width, "left" if left else "right")
