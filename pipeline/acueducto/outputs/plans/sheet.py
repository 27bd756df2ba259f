"""A sheet: its size and scale, its frame, the side panel, and the layouts from which it prints."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count

from acueducto.outputs.plans.lettering import measure, wrapped
from acueducto.outputs.plans.pen import LEFT, TOP_LEFT, Pen, Point
from acueducto.outputs.spots import Spot
from acueducto.words import say

A1 = (841.0, 594.0)
PAPERS = ((420.0, 297.0), (594.0, 420.0), A1, (1189.0, 841.0))
MARGIN, PANEL_WIDTH = 10.0, 100.0
_SCALE_STEPS = (1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 6, 7.5)
_PADDING = 4.0
_ENTRY_PITCH = 6.0
_NOTE_HEIGHT, _HEADING_HEIGHT, _TITLE_HEIGHT = 2.0, 2.8, 3.8
_SIGNATURE_HEIGHT = 18.0


@dataclass(frozen=True)
class Entry:
    """A row of the legend: a sign, or else a length of line, as its layer draws it."""

    words: str
    layer: str
    sign: str | None = None


@dataclass(frozen=True)
class Panel:
    title: str
    subtitle: str
    legend: Sequence[Entry]
    notes: Sequence[str]
    warnings: Sequence[str]

    @property
    def height(self) -> float:
        """The least that holds it all."""
        prose = sum(_paragraph(n, _NOTE_HEIGHT)[1] for n in (*self.notes, *self.warnings))
        titles = _paragraph(self.title, _TITLE_HEIGHT)[1] + _paragraph(self.subtitle, 2.8)[1]
        return len(self.legend) * _ENTRY_PITCH + prose + titles + _SIGNATURE_HEIGHT + 60


def round_scale(least: float) -> int:
    """The first usual scale whose denominator is at least `least`.

    >>> round_scale(1830), round_scale(2001), round_scale(3)
    (2000, 2500, 10)
    """
    usual: Iterator[int] = (
        math.ceil(step * 10**power) for power in count(1) for step in _SCALE_STEPS
    )
    return next(scale for scale in usual if scale >= least)


def field_of(paper: Point) -> Point:
    """The width and height that a sheet leaves for its drawing."""
    return paper[0] - 2 * MARGIN - PANEL_WIDTH, paper[1] - 2 * MARGIN


def draw_frame(pen: Pen, paper: Point, panel: Panel, scale_words: str, top: float) -> None:
    """`top` is where the panel starts, which on a plan of several sheets is one sheet's height."""
    frame, notes = pen.layer("frame"), pen.layer("notes")
    east = paper[0] - MARGIN
    west = east - PANEL_WIDTH
    pen.box(frame, MARGIN, MARGIN, east, paper[1] - MARGIN)
    pen.line(frame, [(west, MARGIN), (west, paper[1] - MARGIN)])
    left = west + _PADDING

    def write(words: str, height: float, y: float, layer: str = notes) -> float:
        lines, depth = _paragraph(words, height)
        pen.text(layer, lines, Spot(left, y), height, TOP_LEFT)
        return y - depth

    y = write(say("plans.legend", pen.language), _HEADING_HEIGHT, top - MARGIN - _PADDING) - 3
    for entry in panel.legend:
        if entry.sign:
            lift = {"air_valve": -1.6, "washout": 1.6}.get(entry.sign, 0)
            pen.sign(entry.layer, entry.sign, Spot(left + 6, y + lift))
        else:
            pen.line(entry.layer, [(left, y), (left + 12, y)])
        pen.text(notes, entry.words, Spot(left + 16, y), _NOTE_HEIGHT, LEFT)
        y -= _ENTRY_PITCH
    y = write(say("plans.notes", pen.language), _HEADING_HEIGHT, y - 2)
    for warning in panel.warnings:
        y = write(warning, _NOTE_HEIGHT, y, pen.layer("warning"))
    for note in panel.notes:
        y = write(note, _NOTE_HEIGHT, y)

    y = MARGIN + _SIGNATURE_HEIGHT
    write(say("plans.signed", pen.language), _NOTE_HEIGHT, y - 3)
    rows = ((scale_words, _NOTE_HEIGHT), (panel.subtitle, 2.8), (panel.title, _TITLE_HEIGHT))
    for words, height in rows:
        pen.line(frame, [(west, y), (east, y)])
        y += _paragraph(words, height)[1] + 3
        write(words, height, y - 3)
    pen.line(frame, [(west, y), (east, y)])


def add_layout(pen: Pen, name: str, paper: Point) -> None:
    """A page that shows the whole sheet at its scale."""
    _page(pen, name, paper, [((0, 0), paper, (0, 0))])


def add_tile(pen: Pen, name: str, paper: Point, corner: Point) -> None:
    """An A1 page with the part of a larger sheet that starts at `corner`, and its panel."""
    width, height = field_of(A1)
    panel = (paper[0] - MARGIN - PANEL_WIDTH, MARGIN)
    windows = [
        ((MARGIN, MARGIN), (width, height), corner),
        ((MARGIN + width, MARGIN), (PANEL_WIDTH, height), panel),
    ]
    _page(pen, name, A1, windows)
    page = pen.doc.paperspace(name)
    east, north = A1[0] - MARGIN, A1[1] - MARGIN
    corners = [(MARGIN, MARGIN), (east, MARGIN), (east, north), (MARGIN, north)]
    page.add_lwpolyline(corners, close=True, dxfattribs={"layer": pen.layer("frame")})
    edge = [(east - PANEL_WIDTH, MARGIN), (east - PANEL_WIDTH, north)]
    page.add_lwpolyline(edge, dxfattribs={"layer": pen.layer("frame")})
    label = {"layer": pen.layer("notes"), "insert": (east - PANEL_WIDTH, 5)}
    page.add_text(name, height=3, dxfattribs=label)


def _page(pen: Pen, name: str, paper: Point, windows: Sequence[tuple[Point, Point, Point]]) -> None:
    """Each window is its corner on the page, its size, and its corner on the sheet."""
    page = pen.doc.layouts.new(name)
    page.page_setup(size=(round(paper[0]), round(paper[1])), margins=(0, 0, 0, 0), units="mm")
    layer = pen.layer("viewport")
    pen.doc.layers.get(layer).dxf.plot = 0
    for number, ((x, y), (width, height), (left, bottom)) in enumerate(windows):
        page.add_viewport(
            center=(x + width / 2, y + height / 2),
            size=(width, height),
            view_center_point=pen.in_model(left + width / 2, bottom + height / 2),
            view_height=height * pen.metres_per_mm,
            status=number + 2,
            dxfattribs={"layer": layer},
        )


def _paragraph(words: str, height: float) -> tuple[str, float]:
    lines = wrapped(words, height, PANEL_WIDTH - 2 * _PADDING)
    return lines, measure(lines, height)[1] + 1.8
