"""Text on a drawing: kept literal, measured, and placed where it covers nothing. Lengths are mm."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import product

import shapely
from shapely.ops import substring

from acueducto.outputs.spots import SHARES_OF_LINE, Spot, padded_box, parallel

LINE_PITCH = 5 / 3  # of MTEXT, in heights of a capital
_ESCAPES = str.maketrans({"\\": "\\\\", "{": "\\{", "}": "\\}", "^": "^ ", "\n": "\\P"})
_CLEARANCE = 0.35
_SIGN_REACH = 3.6
_CELL = 25.0


def literal(words: str) -> str:
    r"""MTEXT that shows `words` as they are. An empty group parts a %%, which would be a code.

    >>> print(literal("50%%d {\\P} ^J"))
    50%{}%d \{\\P\} ^ J
    """
    printable = "".join(c if c.isprintable() or c == "\n" else " " for c in words)
    return re.sub(r"%(?=[%<])", "%{}", printable.translate(_ESCAPES))


def measure(words: str, height: float) -> tuple[float, float]:
    """Width and height, allowing for a font rather wider than Arial, which may stand in for it."""
    lines = words.split("\n")
    width = max(sum(map(_advance, line)) for line in lines)
    return width * height, (1.25 + LINE_PITCH * (len(lines) - 1)) * height


def wrapped(words: str, height: float, width: float) -> str:
    """
    >>> wrapped("uno dos tres", 1, 7).split("\\n")
    ['uno dos', 'tres']
    """
    lines = []
    for rest in words.splitlines():
        line = ""
        for character in rest:
            if measure(line + character, height)[0] > width and character != " ":
                whole, _, begun = line.rpartition(" ")
                lines.append(whole or begun)
                line = begun if whole else ""
            line += character
        lines.append(line.rstrip())
    return "\n".join(lines)


def _advance(character: str) -> float:
    if character in " .,:;'|!ijlI·/()-ft″r":
        return 0.52
    if character in "MWmw@%+=<>#" or ord(character) > 0x2E80:
        return 1.36
    return 1.04 if character.isupper() else 0.88


class Room:
    """The free parts of a sheet. First come, first placed; a grid keeps that linear in time."""

    def __init__(
        self,
        frame: shapely.Polygon,
        lines: Sequence[shapely.Geometry],
        dots: Sequence[shapely.Geometry],
    ) -> None:
        self._frame = frame
        self._lines, self._dots = shapely.STRtree(lines), shapely.STRtree(dots)
        self._taken: dict[tuple[int, int], list[shapely.Geometry]] = defaultdict(list)

    def reserve(self, shape: shapely.Geometry) -> None:
        for cell in _cells(shape):
            self._taken[cell].append(shape)

    def claim(self, spots: Iterable[Spot], size: tuple[float, float]) -> Spot | None:
        """The first spot clear of lines and labels: clear of the dots too, if there is one."""
        best: tuple[Spot, shapely.Polygon] | None = None
        for spot in spots:
            box = outline(spot, size)
            if self._is_free(box):
                clear = not self._dots.query(box, "intersects").size
                if clear or best is None:
                    best = spot, box
                if clear:
                    break
        if best is None:
            return None
        self.reserve(best[1])
        return best[0]

    def crosses_label(self, leader: shapely.LineString) -> bool:
        """Past its first millimetres, which are inside the sign that it points at."""
        outer = substring(leader, min(_SIGN_REACH, leader.length), leader.length)
        return self._is_taken(outer)

    def _is_free(self, box: shapely.Polygon) -> bool:
        if self._lines.query(box, "intersects").size or not self._frame.contains(box):
            return False
        return not self._is_taken(box)

    def _is_taken(self, shape: shapely.Geometry) -> bool:
        near = [taken for cell in _cells(shape) for taken in self._taken.get(cell, ())]
        return bool(near) and bool(shapely.intersects(shape, near).any())


def outline(spot: Spot, size: tuple[float, float]) -> shapely.Polygon:
    return padded_box(spot, size, _CLEARANCE)


def along(
    line: shapely.LineString, size: tuple[float, float], shifts: Sequence[float]
) -> Iterator[Spot]:
    """Parallel to a line, where the label overhangs neither end."""
    length, reach = line.length, size[0] / 2
    for share in SHARES_OF_LINE:
        if reach <= (at := share * length) <= length - reach:
            yield from parallel(line, at, size[0], shifts)


def spread(wanted: Sequence[float], pitch: float, least: float, most: float) -> list[float]:
    """Ascending places moved apart until they are `pitch` from each other, within two ends.

    >>> spread([0, 0, 9, 10], 2, 0, 10)
    [0, 2, 8, 10]
    """
    places: list[float] = []
    for place in wanted:
        places.append(max(place, places[-1] + pitch if places else least))
    for index in reversed(range(len(places))):
        places[index] = min(places[index], most)
        most = places[index] - pitch
    return places


def _cells(shape: shapely.Geometry) -> Iterable[tuple[int, int]]:
    west, south, east, north = (math.floor(side / _CELL) for side in shape.bounds)
    return product(range(west, east + 1), range(south, north + 1))
