"""The Hardy Cross tables, from which a reviewer can redo the network's balance by hand."""

from collections.abc import Iterator

from acueducto.core.units import LITRES_PER_M3
from acueducto.design.distribution.second_check import HardyCross
from acueducto.hydraulics.hardy_cross import LoopTable
from acueducto.outputs.report.blocks import (
    Block,
    Cell,
    Heading,
    Paragraph,
    Row,
    figure_column,
    fixed,
    litres,
    table,
    text_column,
)
from acueducto.words import text

_FIRST_ITERATIONS = 4  # shown with the last
_MOST_ROWS = 90  # over all iterations; beyond that, the first and last of the first loops


def hardy_cross(check: HardyCross) -> Iterator[Block]:
    balance = check.balance
    if balance is None or not balance.tables:
        return
    yield Heading(text("report.heading.hardy_cross"))
    figures = {"loops": balance.loops, "iterations": len(balance.corrections_m3s)}
    yield Paragraph(text("report.about.hardy_cross", n=balance.exponent, **figures))
    shown = tables_to_show(balance.tables)
    if (loops := len({loop.loop for loop in shown})) < balance.loops:
        yield Paragraph(text("report.about.some_loops", count=loops))
    if len(shown) < len(balance.tables):
        yield Paragraph(text("report.about.all_iterations"))
    yield from table(
        text("report.caption.hardy_cross"),
        (
            text_column("pipe_id", 1.2),
            figure_column("q", "L/s"),
            figure_column("h", "m"),
            figure_column("h_over_q", "m/(L/s)"),
            figure_column("delta_q", "L/s"),
            figure_column("corrected", "L/s"),
        ),
        (row for loop in shown for row in _loop(loop)),
    )


def tables_to_show(tables: tuple[LoopTable, ...]) -> list[LoopTable]:
    opening = (*range(1, _FIRST_ITERATIONS + 1), tables[-1].iteration)
    if _rows(first := tuple(loop for loop in tables if loop.iteration in opening)) <= _MOST_ROWS:
        return list(first)
    ends = [
        loop for loop in tables if loop.iteration in (tables[0].iteration, tables[-1].iteration)
    ]
    numbers = sorted({loop.loop for loop in ends})
    while len(numbers) > 1 and _rows(tuple(t for t in ends if t.loop in numbers)) > _MOST_ROWS:
        numbers.pop()
    return [loop for loop in ends if loop.loop in numbers]


def _rows(tables: tuple[LoopTable, ...]) -> int:
    return sum(len(loop.rows) + 2 for loop in tables)


def _loop(loop: LoopTable) -> Iterator[Row]:
    title = "report.path" if loop.fall_m else "report.loop"
    yield (
        Cell(
            text(title, iteration=loop.iteration, number=loop.loop, fall=loop.fall_m),
            "group",
            span=6,
        ),
    )
    correction = litres(loop.correction_m3s, decimals=4)
    for row in loop.rows:
        yield (
            row.pipe,
            litres(row.flow_m3s, decimals=4),
            fixed(row.headloss_m, 4),
            fixed(row.loss_per_flow / LITRES_PER_M3, 4),
            correction,
            litres(row.flow_m3s + loop.correction_m3s, decimals=4),
        )
    lost_m = sum(row.headloss_m for row in loop.rows)
    slope = sum(row.loss_per_flow for row in loop.rows) / LITRES_PER_M3
    yield tuple(
        Cell(words, "total") for words in ("Σ", "", fixed(lost_m, 4), fixed(slope, 4), "", "")
    )
