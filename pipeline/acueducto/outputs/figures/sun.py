"""A solar pump's water by month, against the demand."""

from acueducto.design.power.solar import SolarPump
from acueducto.outputs.figures.canvas import BLUE, INK, RED, as_svg, canvas, chart, legend
from acueducto.outputs.figures.model import Figure
from acueducto.words import Language, say


def draw_solar(main: str, pump: SolarPump, language: Language) -> Figure:
    sheet, need = canvas(58), pump.needed_m3_day
    axes = chart(sheet, say("power.column.month", language), "m³/d", top=5)
    for key, colour, short in (("water", BLUE, False), ("short", RED, True)):
        if bars := [(at, m3) for at, m3 in enumerate(pump.m3_day) if (m3 < need) == short]:
            label = say(f"power.column.{key}", language)
            axes.bar([at for at, _ in bars], [m3 for _, m3 in bars], 0.6, fc=colour, label=label)
    axes.axhline(need, c=INK, lw=1, ls="--", label=say("power.column.need", language))
    axes.set_xticks(range(12), [say(f"power.month.{m}", language)[:3] for m in range(1, 13)])
    axes.set_ylim(0, 1.1 * max(need, *pump.m3_day))
    legend(sheet)
    return Figure("sun", main, say("power.caption.chart", language, id=main), as_svg(sheet))
