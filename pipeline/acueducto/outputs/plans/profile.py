"""A main's profile: ground, pipe and grade line, its fittings above and its figures below."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np
from ezdxf.document import Drawing

from acueducto.core.rounding import round_step
from acueducto.core.units import LITRES_PER_M3
from acueducto.design.mains.model import MainDesign, Station
from acueducto.materials.fittings import Fitting
from acueducto.materials.names import diameter_name
from acueducto.outputs.figures.names import one_line
from acueducto.outputs.glossary import value_names
from acueducto.outputs.legend import fitting_sign
from acueducto.outputs.plans.lettering import measure, spread
from acueducto.outputs.plans.pen import LEFT, RIGHT, Pen, Point
from acueducto.outputs.plans.sheet import (
    MARGIN,
    PAPERS,
    Entry,
    Panel,
    add_layout,
    draw_frame,
    field_of,
    round_scale,
)
from acueducto.outputs.spots import Spot
from acueducto.words import Language, number, say

_TEXT_MM = 1.8
_ROWS = (("pipe", 9.0), ("pressure", 15.0), ("head", 17.0), ("ground", 17.0), ("chainage", 19.0))
_TABLE_MM = sum(height for _, height in _ROWS)
_HEADINGS_MM, _INSET_MM, _CALLOUTS_MM = 34.0, 6.0, 78.0
_CALLOUT_PITCH_MM, _COLUMN_PITCH_MM = 3.2, 6.0
_LONG_M = 1000.0  # a main longer than this starts from A2
_LEGEND = {"ground": "ground", "pipe": "pipe", "grade": "grade_line", "static": "static"}


def chainage(metres: float) -> str:
    """
    >>> chainage(2204.3), chainage(999.999)
    ('2+204.30', '1+000.00')
    """
    kilometres, rest = divmod(round(metres * 100), 100_000)
    return f"{kilometres}+{rest / 100:06.2f}"


@dataclass(frozen=True)
class _Axes:
    """Chainage and level as millimetres of the sheet."""

    pen: Pen
    vertical: int  # the denominator of the vertical scale
    datum_m: float
    column_m: float  # of pipe that hangs in a well, and so is drawn upright at the start
    foot_m: float  # the chainage past which it climbs a tower, and is drawn upright too
    top: float = 0.0
    left: float = MARGIN + 4 + _HEADINGS_MM + _INSET_MM
    bottom: float = MARGIN + 4 + _TABLE_MM

    def x(self, chainage_m: float) -> float:
        return (
            self.left
            + max(min(chainage_m, self.foot_m) - self.column_m, 0) / self.pen.metres_per_mm
        )

    def y(self, level_m: float) -> float:
        return self.bottom + (level_m - self.datum_m) * 1000 / self.vertical


def draw_profile(
    doc: Drawing, main: MainDesign, panel: Panel, language: Language, origin: Point, tab: str
) -> float:
    """Chainage is true in the model, and levels are exaggerated. Gives the sheet's width there."""
    fittings = sorted((f for f in main.fittings if f.chainage_m is not None), key=_chainage_of)
    layer = Pen(doc, language, origin, 1).layer
    legend = [Entry(say(f"plans.{w}", language), layer(f"profile_{k}")) for k, w in _LEGEND.items()]
    legend += _sign_entries(fittings, layer("profile_fittings"), language)
    panel = replace(panel, legend=legend, notes=[*_notes(main, language), *panel.notes])
    paper = _paper(main, len(fittings), panel.height)
    width, height = _chart_of(paper)
    column_m = sum(stretch.length_m for stretch in main.stretches if stretch.column)
    pen = Pen(doc, language, origin, round_scale(1000 * max(main.buried_m, 1) / width))
    levels = [
        m
        for s in main.profile
        for m in (s.ground_m - main.cover_m, s.ground_m, s.head_m, s.static_head_m)
    ]
    vertical = round_scale(max(1000 * (max(levels) - min(levels)) / (height - 40), 50))
    step_m = round_step(10 * vertical / 1000)
    datum_m = math.floor(min(levels) / step_m - 0.4) * step_m
    axes = _Axes(pen, vertical, datum_m, column_m, column_m + main.buried_m)
    axes = replace(axes, top=axes.y(max(levels)) + 8)

    _level_grid(axes, step_m, main.length_m)
    _table(axes, main)
    for name, at, side in ((main.from_id, 0, 1), (main.to_id, main.length_m, -1)):
        spot = Spot(axes.x(at) + 2 * side, axes.top - 3.5)
        pen.text(
            pen.layer("profile_text"), one_line(name, 24), spot, 2.5, LEFT if side > 0 else RIGHT
        )
    pipe = _pipe_levels(main)
    courses = {
        "ground": [(s.chainage_m, s.ground_m) for s in main.profile if not _in_well(s, main)],
        "static": [(s.chainage_m, s.static_head_m) for s in main.profile],
        "grade": [(s.chainage_m, s.head_m) for s in main.profile],
        "pipe": pipe,
    }
    _callouts(axes, fittings, pipe, axes.left + width)  # first, or a leader would hide the riser
    for name, course in courses.items():
        pen.line(pen.layer(f"profile_{name}"), [(axes.x(c), axes.y(m)) for c, m in course])
    scales = say("plans.scales", language, horizontal=pen.scale, vertical=vertical)
    draw_frame(pen, paper, panel, scales, paper[1])
    add_layout(pen, tab, paper)
    return paper[0] * pen.metres_per_mm


def _chainage_of(fitting: Fitting) -> float:
    return fitting.chainage_m or 0.0


def _chart_of(paper: Point) -> Point:
    width, height = field_of(paper)
    return width - _HEADINGS_MM - 2 * _INSET_MM - 8, height - _TABLE_MM - _CALLOUTS_MM - 4


def _paper(main: MainDesign, fittings: int, panel_mm: float) -> Point:
    """The smallest that names every fitting and holds the panel; past A0, as large as it takes."""
    width = fittings * _CALLOUT_PITCH_MM
    for paper in PAPERS[main.length_m > _LONG_M :]:
        if _chart_of(paper)[0] >= width and paper[1] >= panel_mm:
            return paper
    return paper[0] + max(0, width - _chart_of(paper)[0]), max(paper[1], panel_mm)


def _sign_entries(fittings: Sequence[Fitting], layer: str, language: Language) -> list[Entry]:
    entries = {}
    for fitting in fittings:
        sign = fitting_sign(fitting.kind)
        own = sign == fitting.kind
        words = fitting.label.say(language) if own else say(f"layers.legend.{sign}", language)
        entries[sign] = Entry(words, layer, sign)
    return list(entries.values())


def _notes(main: MainDesign, language: Language) -> Iterator[str]:
    kind = value_names("kind", [main.kind], language)[main.kind]
    yield say("plans.ends", language, kind=kind, start=main.from_id, end=main.to_id)
    flow_lps = main.flow_m3s * LITRES_PER_M3
    yield say("plans.flow", language, flow=flow_lps, hours=main.hours_per_day)
    yield say("plans.levels", language, start=main.start_level_m, end=main.end_level_m)
    yield say("plans.figures", language, length=main.length_m, loss=main.headloss_m)
    if main.total_head_m is not None:
        yield say("plans.total_head", language, head=main.total_head_m)
    for index, stretch in enumerate(main.stretches, 1):
        yield say(
            "plans.stretch",
            language,
            number=index,
            start=chainage(stretch.start_m),
            end=chainage(stretch.end_m),
            pipe=stretch.name,
            length=stretch.length_m,
            velocity=stretch.velocity_ms,
            pressure=stretch.max_pressure_m,
        )
    yield say("plans.cover", language, cover=main.cover_m)
    for device in main.protection.devices if main.protection else ():
        at = chainage(_chainage_of(device))
        yield say("plans.protection", language, device=device.description, at=at)


def _in_well(station: Station, main: MainDesign) -> bool:
    return any(s.column and station.chainage_m < s.end_m - 0.005 for s in main.stretches)


def _pipe_levels(main: MainDesign) -> list[Point]:
    return [
        (s.chainage_m, s.ground_m + (s.raised_m or (0 if _in_well(s, main) else -main.cover_m)))
        for s in main.profile
    ]


def _level_grid(axes: _Axes, step_m: float, length_m: float) -> None:
    pen, west, east = axes.pen, axes.left - _INSET_MM, axes.x(length_m) + _INSET_MM
    level_m = axes.datum_m + step_m
    while (y := axes.y(level_m)) <= axes.top:
        pen.line(pen.layer("profile_grid"), [(west, y), (east, y)])
        pen.text(
            pen.layer("profile_text"), number(level_m, 6), Spot(west - 1.5, y), _TEXT_MM, RIGHT
        )
        level_m += step_m
    pen.box(pen.layer("profile_text"), west, axes.bottom, east, axes.top)


def _table(axes: _Axes, main: MainDesign) -> None:
    pen, layer = axes.pen, axes.pen.layer("profile_text")
    west, east = axes.left - _INSET_MM, axes.x(main.length_m) + _INSET_MM
    columns, y = _columns(axes, main), axes.bottom - _TABLE_MM
    for stations in columns:
        x = axes.x(stations[0].chainage_m)
        highest = max(max(s.head_m, s.ground_m) for s in stations)
        pen.line(pen.layer("profile_grid"), [(x, axes.bottom), (x, axes.y(highest))])
    for row, height in _ROWS:
        pen.box(layer, west - _HEADINGS_MM, y, west, y + height)
        pen.box(layer, west, y, east, y + height)
        heading = Spot(west - _HEADINGS_MM + 2, y + height / 2)
        pen.text(layer, say(f"plans.row.{row}", pen.language), heading, _TEXT_MM, LEFT)
        if row == "pipe":
            _stretches(axes, main, y, height)
        for stations in () if row == "pipe" else columns:
            cells = dict.fromkeys(_cell(row, station) for station in stations)
            spot = Spot(axes.x(stations[0].chainage_m), y + height / 2, 90)
            pen.text(layer, "\n".join(cells), spot, _TEXT_MM)
        y += height


def _cell(row: str, station: Station) -> str:
    return {
        "chainage": chainage(station.chainage_m),
        "ground": f"{station.ground_m:.2f}",
        "head": f"{station.head_m:.2f}",
        "pressure": f"{round(station.head_m - station.ground_m, 2) + 0:.2f}",
    }[row]


def _columns(axes: _Axes, main: MainDesign) -> list[list[Station]]:
    """The stations that have room: the ends first, then boxes, changes of pipe and valves.

    A box's column has two stations, as the water arrives and as it leaves.
    """
    laid = (s for s in main.profile if not (_in_well(s, main) or s.raised_m))
    groups = [list(same) for _, same in groupby(laid, lambda s: round(s.chainage_m, 2))]
    notable = {round(stretch.start_m, 2) for stretch in main.stretches}
    notable |= {
        round(_chainage_of(f), 2) for f in main.fittings if f.kind in ("air_valve", "washout")
    }
    inner = sorted(
        groups[1:-1], key=lambda g: (len(g) == 1, round(g[0].chainage_m, 2) not in notable)
    )
    chosen: list[list[Station]] = []
    for group in (groups[0], groups[-1], *inner):
        x = axes.x(group[0].chainage_m)
        if all(abs(x - axes.x(other[0].chainage_m)) >= _COLUMN_PITCH_MM for other in chosen):
            chosen.append([group[0], group[-1]])
    return chosen


def _stretches(axes: _Axes, main: MainDesign, y: float, height: float) -> None:
    """Each is named in full where that fits, else by its number in the notes."""
    pen, layer = axes.pen, axes.pen.layer("profile_text")
    for index, stretch in enumerate(main.stretches, 1):
        start, end = axes.x(stretch.start_m), axes.x(stretch.end_m)
        for x in (start, end):
            pen.line(layer, [(x, y), (x, y + height)])
        full = f"({index}) {stretch.name.say(pen.language)}"
        for words in (f"{full}, {stretch.length_m:.2f} m", full, f"({index})", str(index)):
            if measure(words, _TEXT_MM)[0] + 1 < end - start:
                pen.text(layer, words, Spot((start + end) / 2, y + height / 2), _TEXT_MM)
                break


def _callouts(axes: _Axes, fittings: Sequence[Fitting], pipe: Sequence[Point], east: float) -> None:
    """Names stand upright over the chart, parted where they crowd, each on a line to its place."""
    pen, layer = axes.pen, axes.pen.layer("profile_fittings")
    places = [axes.x(_chainage_of(fitting)) for fitting in fittings]
    parted = spread(places, _CALLOUT_PITCH_MM, axes.left - _INSET_MM, east + _INSET_MM)
    chainages, levels = np.array(pipe).T
    for fitting, x, name_x in zip(fittings, places, parted, strict=True):
        y = axes.y(float(np.interp(_chainage_of(fitting), chainages, levels)))
        pen.sign(layer, fitting_sign(fitting.kind), Spot(x, y))
        pen.line(pen.layer("leaders"), [(x, y), (x, axes.top), (name_x, axes.top + 7)])
        times = f"{fitting.count} × " * (fitting.count > 1)
        size = f"Ø {diameter_name(fitting.size, fitting.nominal_mm, 0)}" if fitting.size else ""
        if fitting.block_m:
            size = "×".join(f"{side_m:.1f}" for side_m in fitting.block_m) + " m"
        elif fitting.volume_l:
            size = f"{number(fitting.volume_l)} L"
        name = f"{times}{fitting.label.say(pen.language)} {size}"
        words = one_line(f"{chainage(_chainage_of(fitting))} {name}", 46)
        pen.text(layer, words, Spot(name_x, axes.top + 8, 90), _TEXT_MM, LEFT)
