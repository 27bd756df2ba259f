"""Contour lines of the known ground."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
import shapely
from contourpy import contour_generator

from acueducto.core.frames import Frame
from acueducto.core.rounding import round_step
from acueducto.terrain.grid import sample_grid
from acueducto.terrain.surface import Terrain

_MOST_LEVELS = 40
_FINEST_INTERVAL_M = 0.5
_MAJOR_EVERY = 5
# Ground that is level at exactly a contour's height would be drawn as rounding noise.
_NUDGE_M = 1e-6


def _lines(levels: list[float], major: list[bool], shapes: list[bytes]) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "elevation_m": pd.Series(levels, dtype=float),
            "major": pd.Series(major, dtype=bool),
            "wkb": pd.Series(shapes, dtype=object),
        }
    )


@dataclass(frozen=True)
class Contours:
    lines: Frame = field(default_factory=lambda: _lines([], [], []))  # one LineString a row
    interval_m: float | None = None

    def summary(self) -> dict[str, Any]:
        return {"terrain": {"contour_interval_m": self.interval_m}} if self.interval_m else {}


def trace_contours(terrain: Terrain) -> Contours:
    if terrain.empty:
        return Contours()
    grid = sample_grid(terrain)
    if np.isnan(grid.z).all():
        return Contours()
    low, high = float(np.nanmin(grid.z)), float(np.nanmax(grid.z))
    interval_m = round_step(max((high - low) / _MOST_LEVELS, _FINEST_INTERVAL_M))
    tracer = contour_generator(grid.x, grid.y, np.ma.masked_invalid(grid.z), line_type="Separate")
    levels, major, shapes = [], [], []
    for step in range(math.ceil(low / interval_m), math.floor(high / interval_m) + 1):
        for vertices in tracer.lines(step * interval_m + _NUDGE_M):
            line = shapely.LineString(vertices).simplify(grid.cell_m / 20)
            if line.length > 2 * grid.cell_m:
                levels.append(step * interval_m)
                major.append(step % _MAJOR_EVERY == 0)
                shapes.append(line.wkb)
    return Contours(_lines(levels, major, shapes), interval_m)
