"""The works schedule as a Gantt chart."""

from itertools import groupby
from typing import Any

from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from acueducto.costs.schedule import Task
from acueducto.outputs.figures.canvas import BLUE, WIDTH_MM, as_svg, canvas, legend, panel
from acueducto.outputs.figures.model import Figure
from acueducto.outputs.figures.names import one_line
from acueducto.words import Language, Text, say

_ROW_MM, _TALLEST_MM, _NAMES_MM = 3.4, 190.0, 54.0
_PALE = "#9cc3e4"


def draw_gantt(tasks: tuple[Task, ...], language: Language) -> Figure:
    """Bars are numbered as the rows of the schedule's table are."""
    rows: list[int] = []  # of the tasks, as each chapter's title takes a row too
    titles: list[tuple[int, Text]] = []
    for chapter, alike in groupby(tasks, lambda task: task.chapter):
        titles.append((len(rows) + len(titles), chapter))
        rows += range(titles[-1][0] + 1, titles[-1][0] + 1 + len(list(alike)))
    count = rows[-1] + 1
    row_mm = min(_ROW_MM, _TALLEST_MM / count)
    sheet = canvas(17 + row_mm * count)
    axes = panel(sheet, _NAMES_MM, 4, 15, 2)
    starts, ends = [t.start_day for t in tasks], [t.start_day + t.days for t in tasks]
    colours = [_PALE if task.assumed else BLUE for task in tasks]
    axes.hlines(rows, 0, max(ends), colors="#e4e7eb", lw=0.4)
    axes.hlines(rows, starts, ends, colors=colours, lw=1.8 * row_mm)
    place: dict[str, Any] = {
        "size": min(6, 2 * row_mm),
        "va": "center",
        "transform": axes.get_yaxis_transform(),
    }
    left = -_NAMES_MM / (WIDTH_MM - _NAMES_MM - 4)
    for row, title in titles:
        axes.text(left + 0.005, row, one_line(title.say(language), 36), weight="bold", **place)
    for index, (row, task) in enumerate(zip(rows, tasks, strict=True), 1):
        axes.text(left + 0.025, row, one_line(f"{index}. {task.name.say(language)}", 40), **place)
    axes.set(xlim=(0, max(*ends, 1)), ylim=(count - 0.4, -0.6), yticks=[])
    axes.set_xlabel(say("drawn.working_days", language))
    axes.xaxis.set_major_locator(MaxNLocator(8, steps=[1, 2, 5, 10], integer=True))
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(axis="x")
    kinds = ((BLUE, "drawn.stated_output"), (_PALE, "drawn.assumed_output"))
    legend(sheet, [(Patch(color=c), say(key, language)) for c, key in kinds if c in colours])
    return Figure("gantt", "", say("drawn.gantt", language), as_svg(sheet))
