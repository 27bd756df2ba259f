"""An elevation raster, kept in its own grid and CRS so that it is interpolated only once."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from acueducto.core.arrays import Floats
from acueducto.core.findings import Finding
from acueducto.core.frames import Frame
from acueducto.ingest.crs import transform

Bounds: TypeAlias = tuple[float, float, float, float]  # west, south, east, north


@dataclass(frozen=True)
class Dem:
    # One column, z, row after row; NaN in the voids.
    cells: Frame = field(default_factory=lambda: pd.DataFrame({"z": np.empty(0, np.float32)}))
    width: int = 0
    # (a, b, c, d, e, f): a cell's corner is at x = a·column + b·row + c, y = d·column + e·row + f.
    affine: tuple[float, ...] = ()
    crs: str | None = None  # None where it is the campaign's
    bounds: Bounds = (0, 0, 0, 0)  # in the campaign's CRS
    works: Bounds | None = None  # of all that the campaign locates
    cell_m: float = 0
    file: str = ""
    findings: tuple[Finding, ...] = ()

    @property
    def empty(self) -> bool:
        return self.width == 0

    @cached_property
    def grid(self) -> np.ndarray:
        return self.cells["z"].to_numpy().reshape(-1, self.width)

    def heights(self, x: Floats, y: Floats, crs: str | None) -> Floats:
        """Bilinear between cell centres, at places given in `crs`; NaN off it and in its voids."""
        column, row = self._cell_at(x, y, crs)
        height, width = self.grid.shape
        on = (column >= 0) & (column <= width) & (row >= 0) & (row <= height)
        column = np.where(on, column - 0.5, 0).clip(0, width - 1)
        row = np.where(on, row - 0.5, 0).clip(0, height - 1)
        left, top = column.astype(int), row.astype(int)
        total, weights = np.zeros(len(x)), np.zeros(len(x))
        for down, across in ((0, 0), (0, 1), (1, 0), (1, 1)):
            z = self.grid[np.minimum(top + down, height - 1), np.minimum(left + across, width - 1)]
            weight = (1 - abs(row - top - down)) * (1 - abs(column - left - across)) * ~np.isnan(z)
            total += weight * np.nan_to_num(z)
            weights += weight
        return np.where(on & (weights >= 0.5), total / np.maximum(weights, 0.5), np.nan)

    def nearest_heights(self, x: Floats, y: Floats, crs: str | None) -> Floats:
        """The height of the nearest cell that has one."""
        column, row = np.nan_to_num(self._cell_at(x, y, crs))
        tree, z = self._rim
        return np.asarray(z[tree.query(np.column_stack([row, column]) - 0.5)[1]], dtype=float)

    @cached_property
    def _rim(self) -> tuple[Any, np.ndarray]:
        from scipy.ndimage import binary_erosion
        from scipy.spatial import KDTree

        known = ~np.isnan(self.grid)
        rim = known & ~binary_erosion(known)
        return KDTree(np.argwhere(rim)), self.grid[rim]

    def _cell_at(self, x: Floats, y: Floats, crs: str | None) -> tuple[Floats, Floats]:
        if self.crs is not None:
            x, y = transform(x, y, crs, self.crs)
        a, b, c, d, e, f = self.affine
        determinant = a * e - b * d
        return (e * (x - c) - b * (y - f)) / determinant, (a * (y - f) - d * (x - c)) / determinant

    def summary(self) -> dict[str, Any]:
        if self.empty:
            return {}
        return {"data": {"dem": {"cells": len(self.cells), "cell_m": self.cell_m}}}
