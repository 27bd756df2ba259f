"""A map's frame, with its scale, north arrow, coordinates and legend. It is drawn in points."""

import math
from typing import Any, TypeAlias

import numpy as np
import shapely
from matplotlib.artist import Artist
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from acueducto.core.rounding import round_length
from acueducto.outputs.figures.canvas import (
    INK,
    PT_PER_MM,
    SMALL_PT,
    WIDTH_MM,
    as_svg,
    canvas,
    legend,
    panel,
    width_pt,
)
from acueducto.outputs.figures.labels import Labeller
from acueducto.outputs.spots import Spot

Shapes: TypeAlias = NDArray[Any]  # of shapely geometries

_LEFT_MM, _RIGHT_MM, _TOP_MM, _TICKS_MM = 5.0, 1.0, 1.0, 6.0
_LEGEND_KEY_PT, _LEGEND_ROW_MM = 24.0, 3.5
_PAD_PT = 30.0  # around the works, for their labels and for the scale bar
_LEAST_SPAN_M = 40.0
_LEAST_HEIGHT_MM = 60.0


class MapSheet:
    """Fits `extent` at one scale in both directions, in a frame of at most `tallest_mm`."""

    def __init__(self, extent: Shapes, obstacles: Shapes, tallest_mm: float) -> None:
        west, south, east, north = shapely.total_bounds(extent)
        across, up = max(east - west, _LEAST_SPAN_M), max(north - south, _LEAST_SPAN_M)
        self.width = (WIDTH_MM - _LEFT_MM - _RIGHT_MM) * PT_PER_MM
        room = tallest_mm * PT_PER_MM
        self.scale = min((self.width - 2 * _PAD_PT) / across, (room - 2 * _PAD_PT) / up)
        self.height = max(up * self.scale + 2 * _PAD_PT, _LEAST_HEIGHT_MM * PT_PER_MM)
        centre = np.array([west + east, south + north]) / 2
        self._origin = centre - np.array([self.width, self.height]) / 2 / self.scale
        self._canvas = canvas(tallest_mm)
        self._axes = panel(self._canvas, 0, 0, 0, 0)
        self._legend: list[tuple[Artist, str]] = []
        lines = shapely.geometrycollections(self.placed(obstacles))
        self.labeller = Labeller(self.width, self.height, lines)
        self.labeller.reserve(self.width - 14, self.height - 18, 16, 30)

    def placed(self, shapes: Shapes) -> Shapes:
        moved: Shapes = shapely.transform(shapes, lambda xy: (xy - self._origin) * self.scale)
        return moved

    def lines(self, shapes: Shapes, name: str = "", **style: Any) -> None:
        """As one path, which keeps a town's worth of pipes light."""
        seen = shapely.clip_by_rect(self.placed(shapes), 0, 0, self.width, self.height)
        parts = shapely.simplify(shapely.get_parts(seen), 0.15)
        xy, part = shapely.get_coordinates(parts, return_index=True)
        if len(xy):
            broken = np.insert(xy, np.flatnonzero(np.diff(part)) + 1, np.nan, axis=0)
            (line,) = self._axes.plot(*broken.T, solid_capstyle="round", **style)
            self._name(line, name)

    def dots(self, shapes: Shapes, name: str, colour: str, size: float, zorder: float) -> None:
        """As strokes of no length in one path: thousands of markers would each be an object."""
        xy = self._within(shapes)
        if len(xy):
            strokes = np.stack([xy, xy + 0.02, np.full_like(xy, np.nan)], axis=1).reshape(-1, 2)
            style: dict[str, Any] = {
                "color": colour,
                "lw": size,
                "zorder": zorder,
                "solid_capstyle": "round",
            }
            (line,) = self._axes.plot(*strokes.T, snap=False, **style)
            line.get_path().should_simplify = False
            key = Line2D([], [], ls="", marker="o", ms=max(size, 3), mew=0.3, mec=INK, c=colour)
            self._name(key, name)

    def symbols(self, shapes: Shapes, name: str, marker: str, size: float, **style: Any) -> None:
        xy = self._within(shapes)
        if len(xy):
            (line,) = self._axes.plot(*xy.T, ls="", marker=marker, ms=size, **style)
            self._name(line, name)

    def keep_clear(self, shapes: Shapes, size: float) -> None:
        for x, y in self._within(shapes):
            self.labeller.reserve(x, y, size, size)

    def label(self, shape: Any, words: str, size: float = SMALL_PT, **style: Any) -> None:
        """Beside a point, or along a line. A point's label starts `gap` from its centre."""
        rows = words.split("\n")
        bold = 1.15 if style.get("weight") else 1.0
        box = (bold * max(width_pt(row, size) for row in rows), 1.15 * size * len(rows))
        gap, at = style.pop("gap", 2.0), self.placed(shape)
        if isinstance(at, shapely.Point):
            spot = self.labeller.beside(at.x, at.y, gap, *box)
            style["bbox"] = {"fc": "white", "ec": "none", "alpha": 0.88, "pad": 0.5}
        else:
            spot = self.labeller.along(at, *box) if isinstance(at, shapely.LineString) else None
        if spot:
            self._write(spot, words, size, **style)

    def remark(self, words: str, colour: str) -> None:
        """In the top left corner, under any earlier remark."""
        width = width_pt(words, 6.5)
        y = self.height - 8 - 9 * sum(text.get_gid() == "remark" for text in self._axes.texts)
        self.labeller.reserve(5 + width / 2, y, width, 8)
        self._write(Spot(5 + width / 2, y), words, 6.5, color=colour, gid="remark")

    def orient(self) -> None:
        """The scale bar, the north arrow and the coordinates, which a schematic has no use for."""
        metres = round_length(self.width / 4 / self.scale)
        end, middle = 10 + metres * self.scale, 10 + metres * self.scale / 2
        bar: dict[str, Any] = {"solid_capstyle": "butt", "zorder": 9}
        self._axes.plot([9.5, end + 0.5], [8, 8], color=INK, lw=3.5, **bar)
        self._axes.plot([middle, end], [8, 8], color="white", lw=2.5, **bar)
        for x, words in ((10, "0"), (middle, f"{metres / 2:g}"), (end, f"{metres:g} m")):
            self._write(Spot(x, 15), words, SMALL_PT)
        self.labeller.reserve(middle + 5, 11, end + 10, 16)
        x, y = self.width - 14, self.height - 30
        self._axes.fill([x, x + 4.5, x, x - 4.5], [y + 17, y, y + 4, y], color=INK, lw=0, zorder=9)
        self._write(Spot(x, y + 22), "N", 7.5, weight="bold")
        spans = (self.width, self.height)
        for axis, start, span in zip(
            (self._axes.xaxis, self._axes.yaxis), self._origin, spans, strict=True
        ):
            locator = MaxNLocator(max(2, int(span / 80)), steps=[1, 2, 5, 10], integer=True)
            values = locator.tick_values(start, start + span / self.scale)
            shown = [v for v in values if 18 < (v - start) * self.scale < span - 18]
            axis.set_ticks([(v - start) * self.scale for v in shown], [f"{v:.0f}" for v in shown])
        self._axes.tick_params(labelsize=5.5, pad=1.5)
        for label in self._axes.get_yticklabels():
            label.set(rotation=90, va="center")

    def finish(self, oriented: bool) -> bytes:
        """The frame takes its final size here, once the legend's rows are known."""
        names = {name for _, name in self._legend}
        widest = max(map(width_pt, names), default=0.0) * 1.1 + _LEGEND_KEY_PT
        columns = max(1, min(len(names), int(self.width / widest)))
        rows = math.ceil(len(names) / columns)
        bottom = _TICKS_MM + rows * _LEGEND_ROW_MM
        frame = self.height / PT_PER_MM
        total = bottom + frame + _TOP_MM
        self._canvas.set_figheight(total * PT_PER_MM / 72)
        self._axes.set_position(
            (_LEFT_MM / WIDTH_MM, bottom / total, self.width / PT_PER_MM / WIDTH_MM, frame / total)
        )
        if not oriented:
            self._axes.set(xticks=[], yticks=[])
        self._axes.set(xlim=(0, self.width), ylim=(0, self.height))
        if self._legend:
            legend(self._canvas, self._legend, columns)
        return as_svg(self._canvas)

    def _within(self, shapes: Shapes) -> NDArray[np.float64]:
        xy: NDArray[np.float64] = shapely.get_coordinates(self.placed(shapes))
        return xy[((xy >= 0) & (xy <= (self.width, self.height))).all(axis=1)]

    def _name(self, artist: Artist, name: str) -> None:
        if name:
            self._legend.append((artist, name))

    def _write(self, spot: Spot, words: str, size: float, **style: Any) -> None:
        place: dict[str, Any] = {
            "ha": "center",
            "va": "center",
            "rotation": spot.angle,
            "zorder": 10,
        }
        self._axes.text(spot.x, spot.y, words, size=size, **place, **style)
