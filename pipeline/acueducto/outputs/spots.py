"""Where a label may go, best place first: for the plans and the figures, each in its own unit."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import product

import shapely

SHARES_OF_LINE = (0.5, 0.35, 0.65, 0.2, 0.8)
_AROUND = ((1, 1), (-1, 1), (1, -1), (-1, -1), (1, 0), (-1, 0), (0, 1), (0, -1))


@dataclass(frozen=True)
class Spot:
    """A label's centre, and its slope in degrees."""

    x: float
    y: float
    angle: float = 0.0


def padded_box(spot: Spot, size: tuple[float, float], margin: float) -> shapely.Polygon:
    across, up = (side / 2 + margin for side in size)
    cos, sin = math.cos(math.radians(spot.angle)), math.sin(math.radians(spot.angle))
    corners = ((-across, -up), (across, -up), (across, up), (-across, up))
    return shapely.polygons(
        [(spot.x + a * cos - b * sin, spot.y + a * sin + b * cos) for a, b in corners]
    )


def around(
    point: shapely.Point, size: tuple[float, float], gaps: Iterable[float]
) -> Iterator[Spot]:
    x, y = point.x, point.y
    for gap, (i, j) in product(gaps, _AROUND):
        yield Spot(x + i * (size[0] / 2 + gap), y + j * (size[1] / 2 + gap))


def parallel(
    line: shapely.LineString, at: float, width: float, shifts: Sequence[float]
) -> Iterator[Spot]:
    """Upright and parallel to a line, `at` from its start, at each of `shifts` to one side."""
    ends = (line.interpolate(max(0, at + step)) for step in (-width / 2, width / 2))
    (ax, ay), (bx, by) = (end.coords[0] for end in ends)
    slope = (math.atan2(by - ay, bx - ax) + math.pi / 2) % math.pi - math.pi / 2
    for shift in shifts:
        x, y = (ax + bx) / 2 - shift * math.sin(slope), (ay + by) / 2 + shift * math.cos(slope)
        yield Spot(x, y, math.degrees(slope))
