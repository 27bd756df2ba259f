"""Where each lot is: from coordinates, latitudes and longitudes, or a form's geopoint."""

import math
import re
from contextlib import suppress

import numpy as np
import pandas as pd

from acueducto.core.arrays import Floats
from acueducto.core.findings import Finding, InputRefused
from acueducto.ingest.census.checks import warning
from acueducto.ingest.crs import (
    WGS84,
    fits,
    is_placed,
    parse_degrees,
    parse_latitude_longitude,
    transform,
)
from acueducto.ingest.table.folding import is_blank
from acueducto.ingest.table.model import Table
from acueducto.words import text

FARTHEST_M = 50_000  # from the middle of the village
_FIGURE = r"(-?\d{1,3}\.\d+|0)"
# Latitude, longitude, altitude and accuracy, as KoBo and ODK write a point; or KoBo's [lat, lon].
_GEOPOINT = re.compile(rf"\[?{_FIGURE},? {_FIGURE}(?: -?[\d.]+ [\d.]+)?\]?")


def locate(
    table: Table, lots: pd.DataFrame, file_crs: str | None, crs: str | None
) -> tuple[pd.DataFrame, list[Finding]]:
    """The lots with x and y in `crs`, NaN where not known; with no CRS, latitude and longitude."""
    frame = table.frame.loc[lots.index]
    x, y = (np.array(frame.get(axis, lots["row"] * np.nan), dtype=float) for axis in "xy")
    longitude, latitude = _degrees(table, frame)
    given = np.isfinite(x) | np.isfinite(y) | ~np.isnan(longitude) | ~np.isnan(latitude)
    if file_crs is None and is_placed(crs) and _all_degrees(x, y):
        longitude, latitude, x, y = x, y, x * np.nan, y * np.nan
    # A phone with no fix writes zeros.
    sound = (np.abs(latitude) <= 90) & (np.abs(longitude) <= 180)
    sound &= (latitude != 0) | (longitude != 0)
    longitude, latitude = (np.where(sound, angle, np.nan) for angle in (longitude, latitude))
    if np.isfinite(x).any() and (crs or not file_crs):
        x, y = (np.array(axis) for axis in transform(x, y, file_crs, crs))
    lacking, found = sound & ~np.isfinite(x + y), []
    if lacking.any() and is_placed(crs):
        datum = file_crs if file_crs and "x" not in frame else WGS84
        x[lacking], y[lacking] = transform(longitude[lacking], latitude[lacking], datum, crs)
    elif lacking.any():
        found = [Finding("census.location", "warn", text("census.no_crs"), file=table.file)]
        lots, given = lots.assign(latitude=latitude, longitude=longitude), given & ~lacking
    placed = np.isfinite(x + y)
    if crs is not None and is_placed(crs) and placed.any():
        placed[placed] = fits(x[placed], y[placed], crs)
    if placed.any():
        placed &= np.hypot(x - np.median(x[placed]), y - np.median(y[placed])) <= FARTHEST_M
    found += warning(table, "census.location", "census.misplaced", lots[given & ~placed])
    return lots.assign(x=np.where(placed, x, np.nan), y=np.where(placed, y, np.nan)), found


def _all_degrees(x: Floats, y: Floats) -> bool:
    given = np.isfinite(x + y)
    return bool(given.any() and ((np.abs(x) <= 180) & (np.abs(y) <= 90))[given].mean() > 0.9)


def _degrees(table: Table, frame: pd.DataFrame) -> Floats:
    """Longitudes and latitudes: NaN where blank, infinite where written but not understood."""
    angles = np.full((2, len(frame)), np.nan)
    if "latitude" in frame and "longitude" in frame:
        return np.array([frame[name].map(_angle) for name in ("longitude", "latitude")], float)
    # A geopoint's header is the form's own question, so it is known by its cells.
    for cells in (frame.get("location"), *(c for _, c in table.extra.loc[frame.index].items())):
        written = [] if cells is None else [cell for cell in cells[:200] if cell]
        own = cells is not None and cells.name == "location"
        points = sum(own or bool(_GEOPOINT.fullmatch(cell)) for cell in written)
        if cells is not None and 2 * points > len(written):
            found = np.array([_point(cell) for cell in cells]).T
            if np.isfinite(found).any():  # "Ubicación" may hold an address
                return found
    return angles


def _angle(cell: str) -> float:
    if is_blank(cell):
        return math.nan
    angle = parse_degrees(cell)
    return math.inf if angle is None else angle


def _point(cell: str) -> tuple[float, float]:
    if is_blank(cell) or cell == "[None, None]":
        return math.nan, math.nan
    if point := _GEOPOINT.fullmatch(cell):
        return float(point[2]), float(point[1])
    with suppress(InputRefused):
        return parse_latitude_longitude(cell)[::-1]
    return math.inf, math.inf
