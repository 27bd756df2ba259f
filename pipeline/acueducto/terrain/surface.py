"""The ground: the survey's triangles, an elevation raster, or the first set into the second."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from acueducto.core.arrays import Floats, Mask
from acueducto.core.findings import Finding
from acueducto.core.frames import Frame
from acueducto.core.workings import Given
from acueducto.ingest.dem_model import Bounds, Dem
from acueducto.ingest.survey.model import SAME_PLACE_M
from acueducto.words import text

if TYPE_CHECKING:
    from acueducto.terrain.tin import Tin

_BLEND_CELLS = 3  # the survey's edge fades into the DEM over this many cells
_MARGIN_M = 200.0  # of DEM drawn round the village
_CLOSE_M = 2.0  # an offset or a scatter beyond this is worth the engineer's attention
_SIGMA_PER_MAD = 1.4826
# A survey says little of ground this far from its points. A DEM takes over from the first figure,
# and without one a level past the second is only an even slope between distant points.
_GAP_M, _SPANNED_M = 50.0, 150.0


@dataclass(frozen=True)
class Heights:
    z: Floats  # outside, the height of the nearest known ground; NaN only with no terrain at all
    inside: Mask  # False where z was carried over from elsewhere: flag it
    measured: Mask  # inside, and on the DEM or near a point of the survey


@dataclass(frozen=True)
class Offset:
    """Survey minus DEM, at the survey's points."""

    median_m: float
    scatter_m: float  # a standard deviation that outliers do not move
    points: int


@dataclass(frozen=True, eq=False)  # hashed by identity, so that its grid can be remembered
class Terrain:
    points: Frame = field(default_factory=lambda: pd.DataFrame(columns=[*"xyz"], dtype=float))
    dem: Dem = field(default_factory=Dem)
    crs: str | None = None
    bounds: Bounds = (0, 0, 0, 0)  # what is worth drawing
    offset: Offset | None = None
    givens: tuple[Given, ...] = ()
    findings: tuple[Finding, ...] = ()

    @property
    def empty(self) -> bool:
        return self.points.empty and self.dem.empty

    @cached_property
    def tin(self) -> "Tin":
        from acueducto.terrain.tin import Tin

        return Tin(self.points[["x", "y"]].to_numpy(), self.points["z"].to_numpy())

    def heights(self, x: ArrayLike, y: ArrayLike, slack_m: float = SAME_PLACE_M) -> Heights:
        """Ground levels. A place within `slack_m` of the surveyed area counts as inside it."""
        x, y = np.broadcast_arrays(np.asarray(x, dtype=float), np.asarray(y, dtype=float))
        z, inside = np.full(x.shape, np.nan), np.zeros(x.shape, dtype=bool)
        measured, placed = inside.copy(), np.isfinite(x) & np.isfinite(y)
        if placed.any() and not self.empty:
            found = self._heights(x[placed], y[placed], slack_m)
            z[placed], inside[placed], measured[placed] = found
        return Heights(z, inside, measured)

    def _heights(self, x: Floats, y: Floats, slack_m: float) -> tuple[Floats, Mask, Mask]:
        if self.points.empty:
            z = self.dem.heights(x, y, self.crs)
            off = np.isnan(z)
            if off.any():
                z[off] = self.dem.nearest_heights(x[off], y[off], self.crs)
            return z, ~off, ~off
        read = self.tin.read(np.column_stack([x, y]))
        z, inside = read.z, read.beyond_m <= slack_m
        measured = inside & (read.from_point_m <= _SPANNED_M)
        if not self.dem.empty:
            gap_m = max(_GAP_M, 2 * self.dem.cell_m)
            out = np.flatnonzero((read.beyond_m > SAME_PLACE_M) | (read.from_point_m > gap_m))
            offset_m = self.offset.median_m if self.offset else 0.0
            raster = self.dem.heights(x[out], y[out], self.crs) + offset_m
            at_edge = self.dem.heights(read.at[out, 0], read.at[out, 1], self.crs) + offset_m
            fade = (1 - read.beyond_m[out] / (_BLEND_CELLS * self.dem.cell_m)).clip(0, 1)
            fade *= (2 - read.from_point_m[out] / gap_m).clip(0, 1)
            joined = raster + fade * np.nan_to_num(z[out] - at_edge)
            covered = ~np.isnan(raster)
            z[out[covered]], inside[out[covered]] = joined[covered], True
            measured[out[covered]] = True
        return z, inside, measured

    def summary(self) -> dict[str, Any]:
        if self.empty:
            return {}
        figures: dict[str, Any] = {"points": len(self.points)}
        if self.offset:
            figures["dem_offset_m"] = self.offset.median_m
            figures["dem_scatter_m"] = self.offset.scatter_m
        return {"terrain": figures}


def build_terrain(survey: pd.DataFrame, dem: Dem, crs: str | None) -> Terrain:
    """The surface through the sound points of a survey."""
    sound = survey.loc[~survey["suspect"] & survey["z"].notna(), ["x", "y", "z"]]
    points = sound.drop_duplicates(["x", "y"]).reset_index(drop=True)
    givens = [Given(text("terrain.points"), len(points), "", "measured")] if len(points) else []
    if dem.empty:
        bounds = bounds_of(points["x"], points["y"]) or (0, 0, 0, 0)
        return Terrain(points, crs=crs, bounds=bounds, givens=tuple(givens))
    givens.append(Given(text("terrain.dem_cell"), dem.cell_m, "m", "measured"))
    offset = measure_offset(points, dem, crs)
    if offset:
        givens.append(Given(text("terrain.dem_offset"), offset.median_m, "m", "measured"))
    drawn = widened(dem.works or dem.bounds, max(_MARGIN_M, 3 * dem.cell_m))
    x, y = (np.clip(drawn[axis::2], dem.bounds[axis], dem.bounds[axis + 2]) for axis in (0, 1))
    bounds = bounds_of(np.append(x, points["x"]), np.append(y, points["y"])) or drawn
    finding = _dem_finding(dem, offset, surveyed=not points.empty)
    return Terrain(points, replace(dem, findings=()), crs, bounds, offset, (*givens,), (finding,))


def measure_offset(points: pd.DataFrame, dem: Dem, crs: str | None) -> Offset | None:
    x, y, z = (points[axis].to_numpy() for axis in "xyz")
    differences = z - dem.heights(x, y, crs)
    differences = differences[~np.isnan(differences)]
    if not differences.size:
        return None
    median = float(np.median(differences))
    scatter = _SIGMA_PER_MAD * float(np.median(abs(differences - median)))
    return Offset(median, scatter, differences.size)


def bounds_of(x: ArrayLike, y: ArrayLike) -> Bounds | None:
    """
    >>> bounds_of([1, 5, np.nan], [2, 3, 9])
    (1.0, 2.0, 5.0, 3.0)
    """
    places = np.column_stack([np.asarray(x, dtype=float), np.asarray(y, dtype=float)])
    places = places[np.isfinite(places).all(axis=1)]
    if not places.size:
        return None
    (west, south), (east, north) = places.min(axis=0).tolist(), places.max(axis=0).tolist()
    return west, south, east, north


def widened(bounds: Bounds, margin_m: float) -> Bounds:
    west, south, east, north = bounds
    return west - margin_m, south - margin_m, east + margin_m, north + margin_m


def _dem_finding(dem: Dem, offset: Offset | None, surveyed: bool) -> Finding:
    if not surveyed:
        words = text("terrain.dem_alone", cell=dem.cell_m)
        return Finding("terrain.dem_only", "warn", words, value=dem.cell_m, unit="m", file=dem.file)
    if offset is None:
        return Finding("terrain.dem_offset", "unknown", text("terrain.no_overlap"), file=dem.file)
    close = max(abs(offset.median_m), offset.scatter_m) <= _CLOSE_M
    words = text(
        "terrain.offset_small" if close else "terrain.offset_large",
        offset=offset.median_m,
        scatter=offset.scatter_m,
        count=offset.points,
    )
    return Finding(
        "terrain.dem_offset",
        "pass" if close else "warn",
        words,
        value=offset.median_m,
        unit="m",
        file=dem.file,
    )
