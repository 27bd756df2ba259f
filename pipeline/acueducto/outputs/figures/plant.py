"""A treatment plant in plan, and its section with the water's levels."""

from typing import Any

from matplotlib.axes import Axes
from shapely import Polygon

from acueducto.design.plant.model import PlantDesign
from acueducto.outputs.figures.canvas import GREY, INK, SMALL_PT, as_svg, canvas, legend, panel
from acueducto.outputs.figures.model import Figure
from acueducto.outputs.plant_shapes import COLOURS, shapes_of
from acueducto.words import Language, say


def draw_plant(plant: PlantDesign, language: Language) -> Figure:
    sheet, drawn = canvas(105), list(shapes_of(plant))
    plan, section = panel(sheet, 18, 4, 62, 3), panel(sheet, 18, 4, 15, 50)
    for number, one in enumerate(drawn, 1):
        for cell in one.cells:
            _fill(plan, cell, facecolor=COLOURS["water"], edgecolor=INK, linewidth=0.8)
        for key, band in one.fills:
            name = say(f"plant.media.{key}", language)
            _fill(section, band, facecolor=COLOURS[key], edgecolor="white", lw=0.3, label=name)
        _fill(section, one.shell, facecolor="none", edgecolor=INK, linewidth=0.8)
        words = str(number) + ("" if one.inlet_m is None else f"\n{one.inlet_m:.2f}")
        for axes, said, y in (
            (plan, str(number), one.cells[-1].bounds[3]),
            (section, words, one.shell.bounds[3]),
        ):
            where: dict[str, Any] = {"textcoords": "offset points", "ha": "center", "va": "bottom"}
            axes.annotate(said, (one.middle_m, y), (0, 2), size=SMALL_PT, **where)
    plan.set_aspect("equal", "datalim")
    plan.set_ylabel(say("drawn.plant_plan", language))
    section.set_ylabel(say("drawn.plant_section", language))
    for axes in (plan, section):
        axes.margins(0.03, 0.22)
        axes.spines[["top", "right"]].set_visible(False)
    plan.apply_aspect()
    section.set_xlim(plan.get_xlim())
    if plant.place.outlet_m is not None:
        name = say("drawn.plant_outlet", language)
        section.axhline(plant.place.outlet_m, c=GREY, lw=0.7, ls="--", label=name, zorder=0)
    legend(sheet, columns=5)
    return Figure("plant", plant.id, say("drawn.plant", language, id=plant.id), as_svg(sheet))


def _fill(axes: Axes, shape: Polygon, **style: Any) -> None:
    axes.fill(*shape.exterior.xy, **style)
