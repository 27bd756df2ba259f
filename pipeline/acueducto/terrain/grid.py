"""The terrain sampled on square cells, for the raster and the contours."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import shapely

from acueducto.core.arrays import Floats
from acueducto.core.rounding import round_step
from acueducto.terrain.surface import Terrain, widened

_FEWEST_CELLS, _MOST_CELLS = 250_000, 2_000_000
_FINEST_M = 0.1
_BATCH = 250_000


@dataclass(frozen=True)
class Grid:
    x: Floats  # cell centres, west to east
    y: Floats  # north to south
    z: Floats  # by row and column; NaN where the ground is not known
    cell_m: float


@lru_cache(maxsize=1)  # the contours, both rasters and the project all ask for it
def sample_grid(terrain: Terrain) -> Grid:
    west, south, east, north = terrain.bounds
    cells = min(max(4 * len(terrain.points), _FEWEST_CELLS), _MOST_CELLS)
    finest_m = terrain.dem.cell_m / 4 if terrain.points.empty else _FINEST_M
    width_m, height_m = east - west, north - south
    cell_m = round_step(
        max(math.sqrt(width_m * height_m / cells), max(width_m, height_m) / 20_000, finest_m)
    )
    west, south, east, north = widened(terrain.bounds, cell_m)
    x = (np.arange(math.floor(west / cell_m), math.ceil(east / cell_m)) + 0.5) * cell_m
    y = (np.arange(math.floor(south / cell_m), math.ceil(north / cell_m))[::-1] + 0.5) * cell_m
    every_x, every_y = (axis.ravel() for axis in np.meshgrid(x, y))
    wanted = np.arange(every_x.size)
    # One cell of slack, so that a point on the survey's edge still falls in a cell with a height.
    if terrain.dem.empty:
        wanted = wanted[shapely.contains_xy(terrain.tin.outline().buffer(cell_m), every_x, every_y)]
        # Most of the hull of a winding route is far from it, and slow to interpolate for nothing.
        places = np.column_stack([every_x[wanted], every_y[wanted]])
        wanted = wanted[terrain.tin.reaches(places, cell_m)]
    z = np.full(every_x.size, np.nan)
    for batch in np.array_split(wanted, wanted.size // _BATCH + 1):
        heights = terrain.heights(every_x[batch], every_y[batch], slack_m=cell_m)
        z[batch] = np.where(heights.inside, heights.z, np.nan)
    return Grid(x, y, z.reshape(y.size, x.size), cell_m)
