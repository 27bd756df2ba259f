"""A pump test: the readings as they were taken, and on log scales with the fit and derivative."""

from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator
from numpy.typing import ArrayLike

from acueducto.outputs.figures.canvas import INK, SERIES, WIDTH_MM, as_svg, canvas, chart, legend
from acueducto.outputs.figures.model import Figure
from acueducto.outputs.figures.names import one_line
from acueducto.source.wells.analysis import Analysis
from acueducto.words import Language, number, say, text

_MOST_MARKERS = 150  # a logger's thousands of readings would only blacken the line


def draw_drawdown(source: str, analysis: Analysis, language: Language) -> Figure:
    sheet = canvas(72)
    minutes, metres = say("drawn.minutes", language), say("drawn.drawdown_axis", language)
    fit, half = analysis.fit, WIDTH_MM / 2
    logged = bool(fit or analysis.diagnostics)
    plain = chart(sheet, minutes, metres, right=half + 3 if logged else 4, bottom=18)
    wells = [(series.name, series.distance_m) for series in analysis.test.series]
    colours = dict(zip(wells, cycle(SERIES)))
    for well, series in zip(wells, analysis.test.series, strict=True):
        style = {"c": colours[well], "label": _well_name(*well, language)}
        _mark(plain, np.array(series.time_s) / 60, series.drawdown_m, "o", **style)
    plain.invert_yaxis()
    if logged:
        recovery = fit is not None and fit.model == "recovery"
        titles = (
            ("drawn.agarwal", "drawn.recovery") if recovery else ("drawn.minutes", "drawn.both")
        )
        across, up = (say(title, language) for title in titles)
        log = chart(sheet, across, up, left=half + 14, bottom=18)
        log.set(xscale="log", yscale="log")
        for curve in fit.curves if fit else ():
            colour = colours.get((curve.well, curve.distance_m), INK)
            _mark(log, *_positive(curve.time_min, curve.observed_m), "o", c=colour)
            name = say("drawn.fit", language, model=text(f"pump_test.model.{analysis.model}"))
            log.plot(*_positive(curve.time_min, curve.fitted_m), c=INK, lw=0.9, label=name)
        for found in () if recovery else analysis.diagnostics:
            colour = colours.get((found.well, found.distance_m), INK)
            style = {"c": colour, "label": say("drawn.derivative", language)}
            _mark(log, *_positive(found.time_min, found.derivative_m), "+", **style)
        _decades(log)
    legend(sheet)
    return Figure("drawdown", source, say("drawn.drawdown", language, id=source), as_svg(sheet))


def _well_name(name: str, distance_m: float | None, language: Language) -> str:
    if not distance_m:
        return say("drawn.pumped_well", language)
    return say("drawn.observation_well", language, name=one_line(name, 12), distance=distance_m)


def _mark(axes: Axes, x: ArrayLike, y: ArrayLike, marker: str, **style: Any) -> None:
    times, values = np.asarray(x), np.asarray(y)
    kept = np.arange(len(times))
    if len(kept) > _MOST_MARKERS:
        early = np.geomspace(1, len(kept), _MOST_MARKERS // 2) - 1
        even = np.linspace(0, len(kept) - 1, _MOST_MARKERS // 2)
        kept = np.unique(np.concatenate([early, even]).round().astype(int))
    axes.plot(times[kept], values[kept], marker, ms=3, mfc="none", mew=0.6, **style)


def _positive(x: ArrayLike, y: ArrayLike) -> tuple[ArrayLike, ArrayLike]:
    """A millimetre is the least that a sounder reads."""
    times, values = np.asarray(x), np.asarray(y)
    shown = (times > 0) & (values >= 0.001)
    return times[shown], values[shown]


def _decades(axes: Axes) -> None:
    """Whole decades, written as plain figures."""
    for axis, limit in ((axes.xaxis, axes.set_xlim), (axes.yaxis, axes.set_ylim)):
        low, high = axis.get_data_interval()
        low, high = (low, high) if 0 < low <= high < np.inf else (1, 1)
        limit(10 ** np.floor(np.log10(low * 0.95)), 10 ** np.ceil(np.log10(high * 1.05)))
        axis.set_major_locator(LogLocator(numticks=8))
        axis.set_major_formatter(FuncFormatter(lambda value, _: number(value)))
        axis.set_minor_locator(NullLocator())
