"""The works schedule as a Gantt chart."""

from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from acueducto.costs.schedule import Task
from acueducto.outputs.figures.canvas import BLUE, as_svg, canvas, legend, panel
from acueducto.outputs.figures.model import Figure
from acueducto.outputs.figures.names import one_line
from acueducto.words import Language, say

_ROW_MM, _TALLEST_MM = 3.6, 190.0
_PALE = "#9cc3e4"


def draw_gantt(tasks: tuple[Task, ...], language: Language) -> Figure:
    """Bars are numbered as the rows of the schedule's table are."""
    row_mm = min(_ROW_MM, _TALLEST_MM / len(tasks))
    sheet = canvas(19 + row_mm * len(tasks))
    axes = panel(sheet, 62, 4, 17, 2)
    rows = range(len(tasks))
    starts, ends = [t.start_day for t in tasks], [t.start_day + t.days for t in tasks]
    colours = [_PALE if task.assumed else BLUE for task in tasks]
    axes.hlines(rows, 0, max(ends), colors="#e4e7eb", lw=0.4)
    axes.hlines(rows, starts, ends, colors=colours, lw=1.8 * row_mm)
    place = {"size": min(6, 2 * row_mm), "va": "center", "transform": axes.get_yaxis_transform()}
    for row, task in enumerate(tasks):
        axes.text(-0.645, row, one_line(f"{row + 1}. {task.name.say(language)}", 48), **place)
    axes.set(xlim=(0, max(*ends, 1)), ylim=(len(tasks) - 0.4, -0.6), yticks=[])
    axes.set_xlabel(say("drawn.working_days", language))
    axes.xaxis.set_major_locator(MaxNLocator(8, steps=[1, 2, 5, 10], integer=True))
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(axis="x")
    kinds = ((BLUE, "drawn.stated_output"), (_PALE, "drawn.assumed_output"))
    legend(sheet, [(Patch(color=c), say(key, language)) for c, key in kinds if c in colours])
    return Figure("gantt", "", say("drawn.gantt", language), as_svg(sheet))
