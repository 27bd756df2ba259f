"""The page's map as SVG paths, and the data with which its script makes it answer clicks.

All the features of one legend entry make a single path, so 10,000 households are three elements.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import geopandas as gpd
import numpy as np
import shapely

from acueducto.core.findings import Finding
from acueducto.core.rounding import round_length
from acueducto.outputs.layers import Bounds, MapLayers, design_extent
from acueducto.outputs.page.listing import outcome_of
from acueducto.outputs.page.marks import Marks, alarms, marks_of
from acueducto.outputs.symbology import MapKey
from acueducto.words import Language, number

Box: TypeAlias = tuple[int, int, int, int]  # left, top, right, bottom

UNITS_PER_M = 10  # whole decimetres from the map's corner: short, and exact in a browser's floats
_STUBS = {
    "dot": "h.1",
    "square": "h.1",
    "diamond": "l.1.1",
    "tank": "h0",
    "plant": "h0",
    "source": "h0",
}
_CONTOUR_TOLERANCE_M = 0.25
_ASPECTS = (1.1, 1.7)  # of the map as it is printed
_STILL_PX = 700  # its usual width
_PIN_PX = 18
_CROWDED_PX = 30  # between nodes
_MOST_WARNINGS_SHOWN = 12  # more would bury the failures, so they start switched off
_MOST_VALVES_FROM_AFAR = 20


@dataclass(frozen=True)
class Path:
    marks: Marks
    d: str
    set: int | None  # its place in the script's `sets`; halos have none


@dataclass(frozen=True)
class Pin:
    """A facility on the still map, in percent of its sides."""

    form: str
    label: str
    x: float
    y: float
    shift_px: int = 0  # to the side of one that would cover it


@dataclass(frozen=True)
class Drawing:
    layers: dict[str, list[Path]]  # from the bottom up
    hidden: tuple[str, ...]  # until the reader asks for them
    details: tuple[str, ...]  # shown only from close by
    view_box: str
    crowded: bool
    pins: list[Pin]
    ruler: tuple[str, float] | None  # its length in words, and in percent of the width
    schematic: bool
    spots: frozenset[int]  # the numbers of the findings that have a place
    data: dict[str, Any]


def draw(tables: MapLayers, findings: Sequence[Finding], key: MapKey) -> Drawing | None:
    """None for a campaign with nothing to show on a map."""
    placed = ((name, layer[layer.geometry.notna()]) for name, layer in tables.every().items())
    layers = {name: layer for name, layer in placed if len(layer)}
    extent = design_extent(layers)
    if extent is None or not {"pipes", "mains", "contours", "households"} & set(layers):
        return None
    corner = np.array([extent[0], extent[3]])
    spots, marks = _spots(tables, findings), marks_of(layers, key)
    paths = [Path(m, _path(m, corner), index) for index, m in enumerate(marks)]
    halos = [Path(m, _path(m, corner), None) for m in alarms(spots, key.language)]
    by_layer: dict[str, list[Path]] = {}
    for path in sorted([*halos, *paths], key=lambda path: path.marks.layer != "contours"):
        by_layer.setdefault(path.marks.layer, []).append(path)
    whole = _box(extent, corner)
    left, top, width, height = _still(whole)
    spacing = _spacing_m(layers, extent) * UNITS_PER_M
    pins = [
        Pin(m.form, label, round(100 * (x - left) / width, 2), round(100 * (y - top) / height, 2))
        for m in marks
        if m.layer == "facilities"
        for label, (x, y) in zip(m.features["label"], _units(m.features, corner), strict=True)
    ]
    places = {name: sum(len(p.marks.features) for p in held) for name, held in by_layer.items()}
    to_scale = not tables.schematic or "contours" in layers
    return Drawing(
        by_layer,
        ("warn",) if places.get("warn", 0) > _MOST_WARNINGS_SHOWN else (),
        ("valves",) if places.get("valves", 0) > _MOST_VALVES_FROM_AFAR else (),
        f"{left} {top} {width} {height}",
        spacing * _STILL_PX / width < _CROWDED_PX,
        _apart(pins),
        _ruler(width / UNITS_PER_M) if to_scale else None,
        tables.schematic,
        frozenset(spots["number"].tolist()),
        {
            "unitsPerMetre": UNITS_PER_M,
            "whole": whole,
            "village": _village(layers, whole, corner),
            "spacing": round(spacing),
            "sets": [_set(m, key.language) for m in marks],
            "spots": [
                (spot.number, *place, spot.outcome, spot.subject, spot.message)
                for spot, place in zip(spots.itertuples(), _units(spots, corner), strict=True)
            ],
        },
    )


def _apart(pins: Sequence[Pin]) -> list[Pin]:
    """A well often stands at the foot of its tank."""
    return [
        replace(pin, shift_px=-_PIN_PX) if any(_covers(o, pin) for o in pins[:index]) else pin
        for index, pin in enumerate(pins)
    ]


def _covers(one: Pin, other: Pin) -> bool:
    return math.hypot(one.x - other.x, one.y - other.y) / 100 * _STILL_PX < _PIN_PX


def _spots(tables: MapLayers, findings: Sequence[Finding]) -> gpd.GeoDataFrame:
    """The findings layer has a row for each finding that did not pass, in the same order."""
    numbers = [index for index, finding in enumerate(findings) if finding.status != "pass"]
    outcomes = [outcome_of(findings[index]) for index in numbers]
    spots = tables.layer("findings").assign(number=numbers, outcome=outcomes)
    return spots[spots.geometry.notna()]


def _set(marks: Marks, language: Language) -> dict[str, Any]:
    fields, rows = marks.described(language)
    symbol = {"symbol": marks.form} if marks.layer == "facilities" else {}
    return {"layer": marks.layer, "title": marks.title, "fields": fields, "rows": rows, **symbol}


def _units(shapes: Any, corner: Any) -> Any:
    """Of every vertex, with y downwards."""
    metres = shapely.get_coordinates(getattr(shapes, "geometry", shapes)) - corner
    return np.rint(metres * (UNITS_PER_M, -UNITS_PER_M)).astype(int).tolist()


def _path(marks: Marks, corner: Any) -> str:
    shapes = marks.features.geometry.to_numpy()
    if marks.layer == "contours":
        shapes = shapely.simplify(shapes, _CONTOUR_TOLERANCE_M)
    vertices = [f"{x} {y}" for x, y in _units(shapes, corner)]
    counts, stub = shapely.get_num_coordinates(shapes), _STUBS.get(marks.form, "")
    spans = zip(np.cumsum(counts).tolist(), counts.tolist(), strict=True)
    return "".join(f"M{' '.join(vertices[end - count : end])}{stub}" for end, count in spans)


def _box(bounds: Bounds, corner: Any) -> Box:
    """With room for the symbols and names at its edges."""
    west, south, east, north = bounds
    margin_m = 0.04 * max(east - west, north - south)
    corners = [(west - margin_m, north + margin_m), (east + margin_m, south - margin_m)]
    (left, top), (right, bottom) = _units(shapely.points(corners), corner)
    return left, top, right, bottom


def _still(box: Box) -> tuple[int, int, int, int]:
    """The left, top, width and height of the smallest well-shaped view around the box.

    >>> _still((0, 0, 1700, 200)), _still((0, 0, 100, 1000))
    ((0, -400, 1700, 1000), (-500, 0, 1100, 1000))
    """
    left, top, right, bottom = box
    width = max(right - left, round((bottom - top) * _ASPECTS[0]))
    height = max(bottom - top, round(width / _ASPECTS[1]))
    return (left + right - width) // 2, (top + bottom - height) // 2, width, height


def _village(layers: Mapping[str, gpd.GeoDataFrame], whole: Box, corner: Any) -> Box | None:
    """The network's own extent, where a long main leaves it small in the whole."""
    if "pipes" not in layers or not (extent := design_extent({"pipes": layers["pipes"]})):
        return None
    box = _box(extent, corner)
    sides = [max(right - left, bottom - top) for left, top, right, bottom in (box, whole)]
    return box if sides[0] < 0.6 * sides[1] else None


def _spacing_m(layers: Mapping[str, gpd.GeoDataFrame], extent: Bounds) -> float:
    """How far apart things stand, which decides how large they can be drawn."""
    if "pipes" in layers:
        return max(5.0, float(np.median(shapely.length(layers["pipes"].geometry.to_numpy()))))
    return max(extent[2] - extent[0], extent[3] - extent[1]) / 5


def _ruler(width_m: float) -> tuple[str, float]:
    """A round length of at most a quarter of the map's width.

    >>> _ruler(1000), _ruler(10_000)
    (('200 m', 20.0), ('2 km', 20.0))
    """
    length_m = round_length(width_m / 4)
    words = f"{number(length_m)} m" if length_m < 1000 else f"{number(length_m / 1000)} km"
    return words, round(100 * length_m / width_m, 2)
