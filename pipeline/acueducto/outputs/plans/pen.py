"""Drawing on one sheet in millimetres of paper, into a model space that is in metres."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
import shapely
from ezdxf.document import Drawing
from ezdxf.entities.layer import Layer
from ezdxf.layouts.blocklayout import BlockLayout

from acueducto.outputs.legend import FACILITIES
from acueducto.outputs.plans.lettering import literal
from acueducto.outputs.spots import Spot
from acueducto.outputs.symbology import EARTH, GREY, ORANGE, RED, WATER
from acueducto.words import Language, say

Point: TypeAlias = tuple[float, float]

TEXT_STYLE = "ACUEDUCTO"
CENTRE, LEFT, RIGHT, TOP_LEFT = 5, 4, 6, 1  # the point of a text that is put at its place
DASHES = {"DASHED": [4.5, 3.0, -1.5], "DASHDOT": [8.0, 5.0, -1.25, 0.5, -1.25]}
_UNBROKEN_DASHES = 128  # a pattern runs on through a polyline's vertices
_FOREGROUND = 7  # black on paper, and white on a dark screen
# Each layer's colour and line weight in hundredths of a millimetre, where it is not plain.
_LAYERS: dict[str, tuple[str | None, int]] = {
    "frame": (None, 35),
    "warning": (RED, 25),
    "grid": (GREY, 13),
    "minor": ("#c9b594", 9),
    "major": (EARTH, 18),
    "contour_text": (EARTH, 13),
    "survey": (EARTH, 13),
    "pipe_text": ("#1f78c1", 18),
    "off_limits": (RED, 35),
    "mains": (ORANGE, 70),
    "broken": (RED, 70),
    "leaders": (GREY, 9),
    "main_text": (ORANGE, 18),
    "facilities": (None, 35),
    "plant": (None, 35),
    "fittings": (GREY, 13),
    "profile_grid": ("#c3c9d0", 9),
    "profile_ground": (EARTH, 35),
    "profile_pipe": (ORANGE, 60),
    "profile_grade": (WATER, 40),
    "profile_static": (GREY, 25),
}
_LINETYPES = {"broken": "DASHED", "profile_grade": "DASHED", "profile_static": "DASHDOT"}


def _ring(radius: float, x: float = 0, y: float = 0, sides: int = 24) -> list[Point]:
    turns = (2 * math.pi * side / sides + math.pi / 2 for side in range(sides + 1))
    return [(x + radius * math.cos(turn), y + radius * math.sin(turn)) for turn in turns]


def _square(half: float) -> list[Point]:
    return [(-half, -half), (half, -half), (half, half), (-half, half), (-half, -half)]


_BOW_TIE: list[Point] = [(-1.2, -0.8), (1.2, 0.8), (1.2, -0.8), (-1.2, 0.8), (-1.2, -0.8)]
_SHAPES: dict[str, list[list[Point]]] = {
    "tank": [_square(2.4), _square(1.6)],
    "circle": [_ring(2.2), _ring(1.1)],
    "triangle": [[(-2.4, 1.6), (2.4, 1.6), (0, -2.4), (-2.4, 1.6)]],
    "pentagon": [_ring(2.4, sides=5)],
    "hexagon": [_ring(2.4, sides=6)],
    "diamond": [_ring(2.6, sides=4), _ring(1.3, sides=4)],
}
# Each sign's strokes. Those that share a node's place stand off it on a stem.
_SIGNS: dict[str, list[list[Point]]] = {
    "node": [_ring(0.7)],
    "off_limits": [_ring(0.7), _ring(1.6, sides=4)],
    "lot": [_square(0.5)],
    "survey_point": [[(-0.6, 0), (0.6, 0)], [(0, -0.6), (0, 0.6)]],
    "flow": [[(-0.9, 0.7), (0.9, 0), (-0.9, -0.7)]],
    **{entry.key: _SHAPES[entry.shape] for entry in FACILITIES},
    "break_box": [_square(1.6), [(-1.6, -1.6), (1.6, 1.6)], [(-1.6, 1.6), (1.6, -1.6)]],
    "reducing_valve": [_BOW_TIE, _ring(1.8)],
    "gate_valve": [_BOW_TIE],
    "air_valve": [[(0, 0), (0, 1.6)], [(-1, 1.6), (1, 1.6), (0, 3.3), (-1, 1.6)]],
    "washout": [[(0, 0), (0, -1.6)], [(-1, -1.6), (1, -1.6), (0, -3.3), (-1, -1.6)]],
    "hydrant": [[(0, 0), (-3.4, 0)], _ring(0.9, -2.5), [(-2.5, -0.9), (-2.5, 0.9)]],
    "other_valve": [_BOW_TIE, [(0, 0), (0, 1.4)], [(-0.6, 1.4), (0.6, 1.4)]],
    "other_fitting": [_square(0.35)],
    "north": [[(0, 7), (2.2, -5), (0, -2.5), (-2.2, -5), (0, 7), (0, -2.5)]],
}


def sign_outline(sign: str, x: float, y: float) -> shapely.Geometry:
    return shapely.multipoints([(x + a, y + b) for s in _SIGNS[sign] for a, b in s]).convex_hull


@dataclass(frozen=True)
class Pen:
    doc: Drawing
    language: Language
    origin: Point  # where the sheet's lower left corner is in the model
    scale: float  # the denominator

    @property
    def metres_per_mm(self) -> float:
        return self.scale / 1000

    def in_model(self, x: float, y: float) -> Point:
        unit = self.metres_per_mm
        return round(self.origin[0] + x * unit, 6), round(self.origin[1] + y * unit, 6)

    def on_sheet(self, shapes: np.ndarray) -> np.ndarray:
        moved = shapely.transform(shapes, lambda xy: (xy - self.origin) / self.metres_per_mm)
        return np.asarray(moved)

    def layer(self, key: str, colour: str | None = None) -> str:
        """The name of a layer of the catalogue. A layer exists only once something is on it."""
        name = say(f"plans.layer.{key}", self.language)
        if name not in self.doc.layers:
            layer = self.add_layer(name, *_LAYERS.get(key, (colour, 18)))
            layer.dxf.linetype = _LINETYPES.get(key, "Continuous")
        return name

    def add_layer(self, name: str, colour: str | None, weight: int) -> Layer:
        true_colour = int(colour[1:], 16) if colour else None
        return self.doc.layers.add(
            name, color=_FOREGROUND, true_color=true_colour, lineweight=weight
        )

    def line(self, layer: str, points: Iterable[Sequence[float]], level_m: float = 0) -> None:
        attributes = {"layer": layer, "elevation": level_m, "flags": _UNBROKEN_DASHES}
        course = [self.in_model(x, y) for x, y in points]
        self.doc.modelspace().add_lwpolyline(course, "xy", dxfattribs=attributes)

    def box(self, layer: str, west: float, south: float, east: float, north: float) -> None:
        self.line(
            layer, [(west, south), (east, south), (east, north), (west, north), (west, south)]
        )

    def sign(self, layer: str, sign: str, spot: Spot, level_m: float = 0) -> None:
        name = sign.upper()
        if name not in self.doc.blocks:
            _draw_sign(self.doc.blocks.new(name), sign)
        sizes = dict.fromkeys(("xscale", "yscale", "zscale"), self.metres_per_mm)
        attributes = {"layer": layer, "rotation": round(spot.angle, 3), **sizes}
        place = (*self.in_model(spot.x, spot.y), level_m)
        self.doc.modelspace().add_blockref(name, place, attributes)

    def text(
        self,
        layer: str,
        words: str,
        spot: Spot,
        height: float,
        at: int = CENTRE,
        mask: bool = False,
    ) -> None:
        """MTEXT, since plain TEXT has no way to show a %% or a \\U+ that every reader honours."""
        attributes = {
            "layer": layer,
            "style": TEXT_STYLE,
            "insert": self.in_model(spot.x, spot.y),
            "char_height": height * self.metres_per_mm,
            "rotation": round(spot.angle, 3),
            "attachment_point": at,
        }
        written = self.doc.modelspace().add_mtext(literal(words), attributes)
        if mask:
            written.set_bg_color("canvas", scale=1.1)


def _draw_sign(block: BlockLayout, sign: str) -> None:
    for stroke in _SIGNS[sign]:
        block.add_lwpolyline([(round(x, 4), round(y, 4)) for x, y in stroke])
