"""A tank's mass curve, and its level through days of operation."""

from collections.abc import Iterator

import numpy as np

from acueducto.design.distribution.operation import TankRun
from acueducto.design.storage.mass_curve import MassCurve
from acueducto.outputs.figures.canvas import BLUE, GREY, ORANGE, RED, as_svg, canvas, chart, legend
from acueducto.outputs.figures.model import Figure
from acueducto.outputs.figures.subjects import TankDays
from acueducto.words import Language, say


def draw_tank(tank: TankDays, language: Language) -> Iterator[Figure]:
    if tank.mass_curve:
        caption = say("drawn.mass_curve", language, id=tank.id, volume=tank.mass_curve.balancing_m3)
        yield Figure("mass_curve", tank.id, caption, _mass_curve(tank.mass_curve, language))
    if tank.run:
        caption = say("drawn.tank_level", language, id=tank.id)
        yield Figure("tank_level", tank.id, caption, _level(tank, tank.run, language))


def _mass_curve(curve: MassCurve, language: Language) -> bytes:
    sheet = canvas(58)
    axes = chart(sheet, say("drawn.hour", language), say("drawn.volume", language))
    axes.plot(curve.inflow_m3, c=BLUE, label=say("drawn.inflow", language))
    axes.plot(curve.outflow_m3, c=ORANGE, label=say("drawn.outflow", language))
    axes.set(xlim=(0, 24), xticks=range(0, 25, 4), ylim=(0, None))
    legend(sheet)
    return as_svg(sheet)


def _level(tank: TankDays, run: TankRun, language: Language) -> bytes:
    sheet = canvas(58)
    axes = chart(sheet, say("drawn.days", language), say("drawn.level_axis", language))
    days = np.arange(len(run.level_m)) / 24
    axes.fill_between(days, 0, run.level_m, color=BLUE, alpha=0.12, lw=0)
    axes.plot(days, run.level_m, c=BLUE, label=say("drawn.level", language))
    for level_m, colour, key in (
        (tank.depth_m, GREY, "overflow"),
        (tank.dead_depth_m, RED, "outlet"),
    ):
        if level_m:
            axes.axhline(level_m, c=colour, lw=0.8, ls="--", label=say(f"drawn.{key}", language))
    axes.set(xlim=(0, days[-1]), ylim=(0, axes.get_ylim()[1] * 1.05))
    legend(sheet)
    return as_svg(sheet)
