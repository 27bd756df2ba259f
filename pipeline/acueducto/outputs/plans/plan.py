"""The plan: everything at its true coordinates, inside a frame with a grid."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import product

import geopandas as gpd
import numpy as np
import shapely
from ezdxf.document import Drawing

from acueducto.core.rounding import round_step
from acueducto.outputs.layers import Bounds
from acueducto.outputs.plans.features import Features
from acueducto.outputs.plans.lettering import Room, measure
from acueducto.outputs.plans.pen import Pen, Point
from acueducto.outputs.plans.sheet import (
    A1,
    MARGIN,
    PAPERS,
    Panel,
    add_layout,
    add_tile,
    draw_frame,
    field_of,
    round_scale,
)
from acueducto.outputs.spots import Spot, around
from acueducto.outputs.symbology import MapKey
from acueducto.words import say

_LEAST_PIPE_MM = 45.0  # of a typical pipe as drawn, for its label and its nodes' to fit
_BORDER_MM = 20.0  # inside the frame, for the labels of what lies at the edge
_MOST_TILES = 400
_GRID_MM, _GRID_REACH_MM = 70.0, 200.0


def plan_paper(extent: Bounds, pipe_m: float | None) -> tuple[Point, int]:
    """The smallest paper, and its scale, that holds the extent with room for the labels.

    Past A0, the paper is a whole number of A1 sheets.

    >>> plan_paper((0, 0, 300, 500), 80)
    ((594.0, 420.0), 1500)
    """
    size_m = (extent[2] - extent[0], extent[3] - extent[1])
    coarsest = pipe_m * 1000 / _LEAST_PIPE_MM if pipe_m else math.inf
    for paper in PAPERS[1:]:
        sides = zip(size_m, field_of(paper), strict=True)
        scale = round_scale(max(1000 * m / (mm - 2 * _BORDER_MM) for m, mm in sides))
        # One crowded A0 is handier than several sheets.
        if scale <= coarsest * (2 if paper == PAPERS[-1] else 1):
            return paper, scale
    tile = field_of(A1)
    scale = round_scale(
        max(
            0.8 * coarsest,
            *(1000 * m / mm / _MOST_TILES**0.5 for m, mm in zip(size_m, tile, strict=True)),
        )
    )
    width, height = (
        (math.ceil((1000 * m / scale + 2 * _BORDER_MM) / mm) - 1) * mm + whole
        for m, mm, whole in zip(size_m, tile, A1, strict=True)
    )
    return (width, height), scale


def draw_plan(
    doc: Drawing,
    layers: Mapping[str, gpd.GeoDataFrame],
    extent: Bounds,
    key: MapKey,
    panel: Panel,
    *,
    schematic: bool,
) -> tuple[Pen, Point]:
    """Gives the pen and the paper, beside which the profiles go."""
    lengths_m = shapely.length(layers["pipes"].geometry.to_numpy()) if "pipes" in layers else []
    paper, scale = plan_paper(extent, float(np.median(lengths_m)) if len(lengths_m) else None)
    width, height = field_of(paper)
    centre = ((extent[0] + extent[2]) / 2, (extent[1] + extent[3]) / 2)
    west, south = (
        c - (MARGIN + mm / 2) * scale / 1000 for c, mm in zip(centre, (width, height), strict=True)
    )
    pen = Pen(doc, key.language, (round(west, 2), round(south, 2)), scale)
    frame = shapely.box(MARGIN, MARGIN, MARGIN + width, MARGIN + height)

    features = Features(pen, layers, frame)
    legend = features.draw(key.limits)
    to_scale = not schematic or "contours" in layers
    if to_scale:
        _compass_and_bar(pen, features.room, frame)
    features.label()
    if to_scale:
        _grid(
            pen, features.room, frame, None if paper in PAPERS else shapely.STRtree(features.works)
        )

    words = (
        say("plans.scale", key.language, scale=scale)
        if to_scale
        else say("plans.no_scale", key.language)
    )
    whole = paper in PAPERS
    draw_frame(pen, paper, replace(panel, legend=legend), words, paper[1] if whole else A1[1])
    tab = say("plans.plan_tab", key.language)
    if whole:
        add_layout(pen, tab, paper)
    else:
        for name, corner in _tiles(paper, features.works):
            add_tile(pen, f"{tab} {name}", paper, corner)
    return pen, paper


def _tiles(paper: Point, works: Sequence[shapely.Geometry]) -> Iterator[tuple[str, Point]]:
    """Those with something to build, named by row from the north and column from the west."""
    (width, height), tree = field_of(A1), shapely.STRtree(works)
    columns, rows = (
        round(all_ / one) for all_, one in zip(field_of(paper), (width, height), strict=True)
    )
    for row, column in product(range(rows), range(columns)):
        x, y = MARGIN + column * width, MARGIN + (rows - 1 - row) * height
        if tree.query(shapely.box(x, y, x + width, y + height), "intersects").size:
            yield f"{row + 1}-{column + 1}", (x, y)


def _compass_and_bar(pen: Pen, room: Room, frame: shapely.Polygon) -> None:
    west, south, east, north = frame.bounds
    notes = pen.layer("notes")
    pen.sign(notes, "north", Spot(east - 11, north - 19))
    pen.text(notes, say("layers.north", pen.language), Spot(east - 11, north - 8), 3.5)
    room.reserve(shapely.box(east - 16, north - 26, east - 6, north - 4))
    step_m = round_step(12 * pen.metres_per_mm)
    step, left, y = step_m / pen.metres_per_mm, west + 8, south + 6
    for index in range(3):
        pen.box(notes, left + index * step, y, left + (index + 1) * step, y + 1.5)
    for index in range(4):
        words = f"{index * step_m:g}{' m' * (index == 3)}"
        pen.text(notes, words, Spot(left + index * step, y + 4), 2, mask=True)
    room.reserve(shapely.box(left - 3, y - 1, left + 3 * step + 8, y + 6))


def _grid(pen: Pen, room: Room, frame: shapely.Polygon, tiled: shapely.STRtree | None) -> None:
    """Crosses at round coordinates, which are written along the north and west edges.

    The sheets of a tiled plan may show neither edge, so there each cross has its own, and
    those far from the works, which `tiled` indexes, are left out.
    """
    west, south, east, north = frame.bounds
    layer, step_m = pen.layer("grid"), round_step(_GRID_MM * pen.metres_per_mm)

    def marks(axis: int, low: float, high: float) -> dict[float, float]:
        first, last = (pen.in_model(mm, mm)[axis] / step_m for mm in (low + 4, high - 4))
        values = (index * step_m for index in range(math.ceil(first), math.floor(last) + 1))
        return {value: (value - pen.origin[axis]) / pen.metres_per_mm for value in values}

    eastings, northings = marks(0, west, east), marks(1, south, north)
    for easting, x in eastings.items():
        pen.line(layer, [(x, north), (x, north - 2)])
        size = measure(words := f"E {easting:.0f}", 2)
        if spot := room.claim([Spot(x, north - 4.2)], size):
            pen.text(layer, words, spot, 2, mask=True)
    for northing, y in northings.items():
        pen.line(layer, [(west, y), (west + 2, y)])
        size = measure(words := f"N {northing:.0f}", 2)
        if spot := room.claim([Spot(west + 4.2, y, 90)], size):
            pen.text(layer, words, spot, 2, mask=True)
    for (easting, x), (northing, y) in product(eastings.items(), northings.items()):
        if (
            tiled is not None
            and not tiled.query(shapely.Point(x, y), "dwithin", _GRID_REACH_MM).size
        ):
            continue
        if room.claim([Spot(x, y)], (4, 4)):
            pen.line(layer, [(x - 2, y), (x + 2, y)])
            pen.line(layer, [(x, y - 2), (x, y + 2)])
            size = measure(words := f"E {easting:.0f}\nN {northing:.0f}", 1.6)
            if tiled is not None and (
                spot := room.claim(around(shapely.Point(x, y), size, [3]), size)
            ):
                pen.text(layer, words, spot, 1.6, mask=True)
