"""Placing labels so that none covers another, a symbol or the frame. Lengths are in points."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import shapely
from shapely import affinity

_AROUND = ((1, 1), (-1, 1), (1, -1), (-1, -1), (1, 0), (-1, 0), (0, 1), (0, -1))
_MARGIN = 0.8


@dataclass(frozen=True)
class Spot:
    """A label's centre, and its slope in degrees."""

    x: float
    y: float
    angle: float = 0.0


class Labeller:
    """First come, first placed. A label that finds no room is left out."""

    def __init__(self, width: float, height: float, lines: shapely.Geometry) -> None:
        self._frame = shapely.box(1, 1, width - 1, height - 1)
        self._lines = lines
        shapely.prepare(lines)
        self.taken: list[shapely.Geometry] = []

    def reserve(self, x: float, y: float, width: float, height: float) -> None:
        self.taken.append(_box(Spot(x, y), width, height))

    def beside(self, x: float, y: float, gap: float, width: float, height: float) -> Spot | None:
        """Around a symbol: clear of the lines if it can be, and else over them."""
        spots = [
            Spot(x + i * (width / 2 + reach), y + j * (height / 2 + reach))
            for reach in (gap + 2 * _MARGIN + 0.2, gap + 6)
            for i, j in _AROUND
        ]
        return self._first(spots, width, height, True) or self._first(spots, width, height, False)

    def along(self, line: shapely.LineString, width: float, height: float) -> Spot | None:
        """Beside a line and parallel to it, if the line is long enough to own the label."""
        if line.length < width + 4:
            return None
        return self._first(list(_along(line, width, height)), width, height, True)

    def _first(self, spots: list[Spot], width: float, height: float, clear: bool) -> Spot | None:
        for spot in spots:
            box = _box(spot, width, height)
            if not self._frame.contains(box) or (clear and self._lines.intersects(box)):
                continue
            if not self.taken or not shapely.intersects(box, self.taken).any():
                self.taken.append(box)
                return spot
        return None


def _along(line: shapely.LineString, width: float, height: float) -> Iterator[Spot]:
    for share in (0.5, 0.35, 0.65, 0.2, 0.8):
        at = share * line.length
        a, b = (line.interpolate(max(0, at + step)) for step in (-width / 2, width / 2))
        slope = (math.degrees(math.atan2(b.y - a.y, b.x - a.x)) + 90) % 180 - 90
        across = (-math.sin(math.radians(slope)), math.cos(math.radians(slope)))
        for side in (1, -1, 1.7, -1.7):
            reach = side * (height / 2 + 2.2)
            yield Spot(
                (a.x + b.x) / 2 + reach * across[0], (a.y + b.y) / 2 + reach * across[1], slope
            )


def _box(spot: Spot, width: float, height: float) -> shapely.Geometry:
    across, up = width / 2 + _MARGIN, height / 2 + _MARGIN
    box = shapely.box(spot.x - across, spot.y - up, spot.x + across, spot.y + up)
    return affinity.rotate(box, spot.angle) if spot.angle else box
