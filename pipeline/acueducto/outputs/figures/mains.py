"""A main's profile, and the curves of its pump."""

from collections.abc import Iterator
from itertools import groupby
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from acueducto.core.units import LITRES_PER_M3
from acueducto.design.mains.model import MainDesign, Protection, PumpDuty
from acueducto.hydraulics.transient import Transient
from acueducto.materials.names import diameter_name
from acueducto.outputs.figures.canvas import (
    BLUE,
    EARTH,
    GREEN,
    GREY,
    INK,
    ORANGE,
    PURPLE,
    RED,
    SAND,
    SMALL_PT,
    as_svg,
    canvas,
    chart,
    legend,
    width_pt,
)
from acueducto.outputs.figures.model import Figure
from acueducto.outputs.figures.names import one_line
from acueducto.words import Language, number, say

_FITTINGS = {
    "air_valve": ("^", GREEN),
    "washout": ("v", EARTH),
    "break_box": ("D", INK),
    "air_vessel": ("H", ORANGE),
}
_EVENTS = {"pump_trip": RED, "valve_closure": PURPLE, "float_closure": GREEN}


def draw_main(main: MainDesign, language: Language) -> Iterator[Figure]:
    if len(main.profile) > 1:
        key = "drawn.profile_assumed" if main.profile_assumed else "drawn.profile"
        yield Figure("profile", main.id, say(key, language, id=main.id), _profile(main, language))
    if main.protection and main.protection.changes_anything:
        caption = say("surge.figure.caption", language, id=main.id)
        yield Figure("surge", main.id, caption, _protected(main, main.protection, language))
    if main.pump and main.pump.system_curve:
        caption = say("drawn.pump" if main.pump.curve else "drawn.system", language, id=main.id)
        yield Figure("pump", main.id, caption, _curves(main, main.pump, language))


def _profile(main: MainDesign, language: Language) -> bytes:
    sheet = canvas(95)
    titles = say("drawn.chainage", language), say("drawn.elevation", language)
    axes = chart(sheet, *titles, bottom=26, top=7)
    chainage, ground, head, static = np.array(
        [(at.chainage_m, at.ground_m, at.head_m, at.static_head_m) for at in main.profile]
    ).T
    column_m = max((stretch.end_m for stretch in main.stretches if stretch.column), default=0.0)
    in_well = chainage <= column_m
    surface = np.where(in_well, np.interp(column_m, chainage, ground), ground)
    if column_m:
        name = say("drawn.column", language)
        axes.plot(chainage[in_well], ground[in_well], c=INK, lw=0.9, ls=":", label=name)
    if tower := next((stretch for stretch in main.stretches if stretch.riser), None):
        course = (tower.start_m, main.length_m), (ground[-1], main.end_level_m)
        axes.plot(*course, c=INK, lw=0.9, ls=":", label=say("surge.figure.riser", language))
    axes.plot(
        chainage,
        surface,
        c=EARTH,
        label=say("drawn.route" if main.profile_assumed else "drawn.ground", language),
    )
    axes.plot(chainage, head, c=BLUE, lw=1.5, zorder=4, label=say("drawn.grade_line", language))
    axes.plot(chainage, static, c=GREY, lw=0.8, ls="-.", label=say("drawn.static", language))
    _envelopes(axes, main, language)
    for kind, (marker, colour) in _FITTINGS.items():
        at = [f.chainage_m for f in main.fittings if f.kind == kind and f.chainage_m is not None]
        if at:
            name = say(f"materials.fitting.{kind}", language)
            axes.plot(at, np.interp(at, chainage, ground), marker, c=colour, zorder=5, label=name)
    for at_m, level_m, marker, key, name in (
        (chainage[0], main.start_level_m, "o", "drawn.start", main.from_id),
        (chainage[-1], main.end_level_m, "s", "drawn.end", main.to_id),
    ):
        label = say(key, language, id=one_line(name, 16), level=level_m)
        axes.plot(at_m, level_m, marker, c=INK, mfc="white", ms=4.5, zorder=6, label=label)
    axes.margins(x=0.015, y=0.08)
    low, high = axes.get_ylim()
    axes.fill_between(chainage, low, surface, color=SAND, lw=0, zorder=0)
    axes.set_ylim(low, high)
    _pipe_band(axes, main, language)
    if not main.works:
        words = say("layers.legend.broken", language).upper()
        axes.text(0.5, 0.04, words, c=RED, weight="bold", ha="center", transform=axes.transAxes)
    legend(sheet, columns=3)
    return as_svg(sheet)


def _envelopes(axes: Axes, main: MainDesign, language: Language) -> None:
    for run in main.envelopes:
        colour, name = _EVENTS[run.event], say(f"surge.figure.{run.event}", language)
        axes.plot(run.chainage_m, run.max_head_m, c=colour, lw=0.8, ls="--", label=name)
        axes.plot(run.chainage_m, run.min_head_m, c=colour, lw=0.8, ls="--")
        if run.separation:
            at = run.separation.chainage_m
            level = np.interp(at, run.chainage_m, run.min_head_m)
            axes.plot(at, level, "X", c=RED, ms=7, label=say("drawn.separation", language))


def _protected(main: MainDesign, protection: Protection, language: Language) -> bytes:
    """The highest and lowest pressure of all the events, without the protection and with it."""
    sheet = canvas(70)
    titles = say("drawn.chainage", language), say("surge.figure.pressure", language)
    axes = chart(sheet, *titles, bottom=19)
    for key, colour, style in (("before", RED, "--"), ("after", BLUE, "-")):
        runs: tuple[Transient, ...] = getattr(protection, key)
        at_m = np.unique(np.concatenate([run.chainage_m for run in runs]))
        for extreme, name in ((np.nanmax, "max_pressure_m"), (np.nanmin, "min_pressure_m")):
            each = [np.interp(at_m, r.chainage_m, getattr(r, name), np.nan, np.nan) for r in runs]
            label = say(f"surge.figure.{key}", language)
            axes.plot(at_m, extreme(each, axis=0), c=colour, lw=1.1, ls=style, label=label)
    ends_m = [m for stretch in main.stretches for m in (stretch.start_m, stretch.end_m)]
    ratings_m = np.repeat([stretch.pipe.rating_m or np.nan for stretch in main.stretches], 2)
    low, high = axes.get_ylim()
    if (near := ratings_m[ratings_m < 1.5 * high]).size:
        axes.plot(ends_m, ratings_m, c=INK, lw=0.9, label=say("surge.figure.rating", language))
        axes.set_ylim(low, max(high, 1.05 * near.max()))
    axes.axhline(0, c=GREY, lw=0.6)
    legend(sheet, columns=3)
    return as_svg(sheet)


def _pipe_band(axes: Axes, main: MainDesign, language: Language) -> None:
    """Over the profile, the stretch of each pipe, named where its name fits."""
    left, right = axes.get_xlim()
    points_per_m = axes.bbox.width / (right - left)
    band: dict[str, Any] = {"transform": axes.get_xaxis_transform(), "clip_on": False}
    for pipe, alike in groupby(main.stretches, lambda stretch: stretch.pipe):
        stretches = list(alike)
        start, end = stretches[0].start_m, stretches[-1].end_m
        axes.plot([start, end], [1.02, 1.02], "|-", c=INK, lw=0.6, mew=0.6, **band)
        size = "Ø " + diameter_name(pipe.size, pipe.nominal_mm, pipe.inner_mm)
        names = (one_line(name, 40) for name in (pipe.name.say(language), size))
        fitting = [name for name in names if width_pt(name) + 3 < (end - start) * points_per_m]
        if fitting:
            axes.text((start + end) / 2, 1.04, fitting[0], size=SMALL_PT, ha="center", **band)


def _curves(main: MainDesign, pump: PumpDuty, language: Language) -> bytes:
    sheet = canvas(70)
    axes = chart(sheet, say("drawn.flow", language), say("drawn.head", language), bottom=19)
    for curve, colour, key in ((pump.system_curve, BLUE, "system"), (pump.curve, ORANGE, "pump")):
        if curve:
            flows, heads = np.array(curve).T
            axes.plot(
                flows * LITRES_PER_M3, heads, c=colour, label=say(f"drawn.{key}_curve", language)
            )
    for flow_m3s, head_m, key, style in (
        (main.flow_m3s, main.total_head_m, "design_point", {"mfc": "white", "ms": 6}),
        (pump.operating_flow_m3s, pump.operating_head_m, "operating_point", {"ms": 4.5}),
    ):
        if flow_m3s is not None and head_m is not None:
            flow = flow_m3s * LITRES_PER_M3
            name = say(f"drawn.{key}", language, flow=number(flow, 3), head=number(head_m, 3))
            axes.plot(flow, head_m, "o", c=INK, label=name, **style)
    axes.set_xlim(left=0)
    axes.set_ylim(min(0, axes.get_ylim()[0]), axes.get_ylim()[1] * 1.08)
    legend(sheet, columns=2)
    return as_svg(sheet)
