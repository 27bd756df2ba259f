"""The terrain as GeoTIFF: its heights, and a shaded relief to draw under the map."""

from pathlib import Path

import numpy as np

from acueducto.core.arrays import Floats
from acueducto.ingest.crs import is_placed, parse_crs
from acueducto.terrain.grid import Grid, sample_grid
from acueducto.terrain.surface import Terrain

NO_HEIGHT = -9999.0


def write_terrain(terrain: Terrain, path: Path) -> None:
    """Heights in metres, with no value where the ground is not known."""
    grid = sample_grid(terrain)
    band = np.nan_to_num(grid.z, nan=NO_HEIGHT).astype(np.float32)
    _write(path, grid, band, NO_HEIGHT, terrain.crs)


def write_hillshade(terrain: Terrain, path: Path) -> None:
    """Greys from 1 to 255, and 0 where the ground is not known."""
    grid = sample_grid(terrain)
    band = np.nan_to_num(1 + 254 * hillshade(grid.z, grid.cell_m)).round().astype(np.uint8)
    _write(path, grid, band, 0, terrain.crs)


def hillshade(z: Floats, cell_m: float) -> Floats:
    """The cosine between the ground's normal and a sun 45° high in the north-west, from 0 to 1.

    >>> float(hillshade(np.zeros((2, 2)), 1.0)[0, 0].round(3))
    0.707
    """
    southward, eastward = np.gradient(z, cell_m)
    lit = (np.sqrt(0.5) + (eastward + southward) / 2) / np.sqrt(1 + eastward**2 + southward**2)
    return np.asarray(lit.clip(0, 1))


def _write(path: Path, grid: Grid, band: np.ndarray, nodata: float, crs: str | None) -> None:
    from rasterio.io import MemoryFile
    from rasterio.transform import Affine

    half = grid.cell_m / 2
    with MemoryFile() as memory:
        with memory.open(
            driver="GTiff",
            width=grid.x.size,
            height=grid.y.size,
            count=1,
            dtype=band.dtype,
            crs=parse_crs(crs).to_wkt() if crs and is_placed(crs) else None,
            transform=Affine(grid.cell_m, 0, grid.x[0] - half, 0, -grid.cell_m, grid.y[0] + half),
            nodata=nodata,
            compress="deflate",
            tiled=True,
        ) as raster:
            raster.write(band, 1)
        path.write_bytes(memory.read())
