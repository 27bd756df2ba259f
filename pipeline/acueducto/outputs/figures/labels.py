"""Placing labels so that none covers another, a symbol or the frame. Lengths are in points."""

import shapely

from acueducto.outputs.spots import SHARES_OF_LINE, Spot, around, padded_box, parallel

_MARGIN = 0.8


class Labeller:
    """First come, first placed. A label that finds no room is left out."""

    def __init__(self, width: float, height: float, lines: shapely.Geometry) -> None:
        self._frame = shapely.box(1, 1, width - 1, height - 1)
        self._lines = lines
        shapely.prepare(lines)
        self.taken: list[shapely.Geometry] = []

    def reserve(self, x: float, y: float, width: float, height: float) -> None:
        self.taken.append(padded_box(Spot(x, y), (width, height), _MARGIN))

    def beside(self, x: float, y: float, gap: float, width: float, height: float) -> Spot | None:
        """Around a symbol: clear of the lines if it can be, and else over them."""
        gaps = (gap + 2 * _MARGIN + 0.2, gap + 6)
        spots = list(around(shapely.Point(x, y), (width, height), gaps))
        return self._first(spots, width, height, True) or self._first(spots, width, height, False)

    def along(self, line: shapely.LineString, width: float, height: float) -> Spot | None:
        """Beside a line and parallel to it, if the line is long enough to own the label."""
        if line.length < width + 4:
            return None
        shifts = [side * (height / 2 + 2.2) for side in (1, -1, 1.7, -1.7)]
        places = (share * line.length for share in SHARES_OF_LINE)
        spots = [spot for at in places for spot in parallel(line, at, width, shifts)]
        return self._first(spots, width, height, True)

    def _first(self, spots: list[Spot], width: float, height: float, clear: bool) -> Spot | None:
        for spot in spots:
            box = padded_box(spot, (width, height), _MARGIN)
            if not self._frame.contains(box) or (clear and self._lines.intersects(box)):
                continue
            if not self.taken or not shapely.intersects(box, self.taken).any():
                self.taken.append(box)
                return spot
        return None
