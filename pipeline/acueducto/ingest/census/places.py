"""Where each lot is: from coordinates, latitudes and longitudes, a form's geopoint or WKT."""

import math
import re
from contextlib import suppress
from statistics import fmean

import numpy as np
import pandas as pd
import shapely

from acueducto.core.arrays import Floats
from acueducto.core.findings import Finding, InputRefused
from acueducto.ingest.census.checks import flagged, warning
from acueducto.ingest.census.layers import points_of
from acueducto.ingest.crs import (
    WGS84,
    fits,
    is_placed,
    parse_crs,
    parse_degrees,
    parse_latitude_longitude,
    transform,
)
from acueducto.ingest.table.folding import is_blank
from acueducto.ingest.table.model import CellError, Mark, Table
from acueducto.ingest.table.numbers import parse_number, split_quantity
from acueducto.ingest.table.units import factor, split_unit
from acueducto.words import text

FARTHEST_M = 50_000  # from the middle of the village
# A phone under trees is good to 10 or 30 m. Past this it has likely placed itself by masts.
POOREST_FIX_M = 50
_FIGURE = r"(-?\d{1,3}\.\d+|0)"
_DECIMAL = re.compile(_FIGURE)
# Latitude, longitude, altitude and accuracy, as KoBo and ODK write a point; or KoBo's [lat, lon].
_GEOPOINT = re.compile(rf"\[?{_FIGURE},? {_FIGURE}(?: -?[\d.]+(?: (\d+(?:\.\d+)?))?)?\]?")
_WKT = re.compile(r"(?i)(?:srid=\d+; ?)?((?:multi)?(?:point|polygon)) ?[zm]{0,2} ?\(")
_SAME_PLACE_DEG = 1e-4  # some ten metres


def locate(
    table: Table, lots: pd.DataFrame, file_crs: str | None, crs: str | None
) -> tuple[pd.DataFrame, list[Finding]]:
    """The lots with x and y in `crs`, NaN where not known; with no CRS, latitude and longitude."""
    frame = table.frame.loc[lots.index]
    x, y = (np.array(frame.get(axis, lots["row"] * np.nan), dtype=float) for axis in "xy")
    (longitude, latitude, precision_m), disagree = _fixes(table, frame)
    if not _all_degrees(longitude, latitude) and "latitude" not in frame:  # WKT on a grid
        on_grid = np.isfinite(longitude + latitude) & np.isnan(x) & (np.abs(longitude) > 360)
        x[on_grid], y[on_grid] = longitude[on_grid], latitude[on_grid]
    given = np.isfinite(x) | np.isfinite(y) | ~np.isnan(longitude) | ~np.isnan(latitude)
    if file_crs is None and is_placed(crs) and _all_degrees(x, y):
        longitude, latitude, x, y = x, y, x * np.nan, y * np.nan
    poor = given & (precision_m > POOREST_FIX_M)
    found = flagged(
        table,
        lots[poor],
        "census.location",
        lambda lot: text("census.poor_fix", lot=lot["lot"], most=POOREST_FIX_M),
    )
    if disagree:
        found.append(Finding("census.location", "warn", text("census.two_places"), file=table.file))
    x, y, longitude, latitude = (
        np.where(poor, np.nan, axis) for axis in (x, y, longitude, latitude)
    )
    given &= ~poor
    # A phone with no fix writes zeros.
    sound = (np.abs(latitude) <= 90) & (np.abs(longitude) <= 180)
    sound &= (latitude != 0) | (longitude != 0)
    longitude, latitude = (np.where(sound, angle, np.nan) for angle in (longitude, latitude))
    if np.isfinite(x).any() and (crs or not file_crs):
        x, y = (np.array(axis) for axis in transform(x, y, file_crs, crs))
    lacking = sound & ~np.isfinite(x + y)
    if lacking.any() and is_placed(crs):
        angular = file_crs and is_placed(file_crs) and parse_crs(file_crs).is_geographic
        datum = file_crs if angular else WGS84
        x[lacking], y[lacking] = transform(longitude[lacking], latitude[lacking], datum, crs)
    elif lacking.any():
        found.append(Finding("census.location", "warn", text("census.no_crs"), file=table.file))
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


def _fixes(table: Table, frame: pd.DataFrame) -> tuple[Floats, bool]:
    """Each lot's longitude or x, latitude or y, and precision; and whether two columns disagree.

    NaN where blank, infinite where written but not understood. A form whose question changed has
    the position in one column or in another.
    """
    columns = []
    if "latitude" in frame and "longitude" in frame:
        angles = [frame[name].map(_angle) for name in ("longitude", "latitude")]
        columns.append(np.array([*angles, frame["row"] * np.nan], float))
    # A geopoint's header is the form's own question, so it is known by its cells.
    others = table.extra if len(frame) == len(table.extra) else table.extra.loc[frame.index]
    for header, cells in (*frame.filter(["location"]).items(), *others.items()):
        own = header == "location"
        split = f"_{table.headers.get('location') if own else header}_precision"
        twin = columns and table.headers.get("precision") == split
        if twin and ((frame["precision"] != "") | (cells == "")).all():
            continue  # KoBo gives the same point again, figure by figure
        written = cells[cells != ""].iloc[:200].tolist()
        points = sum(own or bool(_GEOPOINT.match(cell) or _WKT.match(cell)) for cell in written)
        if 2 * points > len(written):
            found = _points(cells.tolist())
            if np.isfinite(found).any():  # "Ubicación" may hold an address
                columns.insert(0 if own else len(columns), found)
    fixes, disagree = np.full((3, len(frame)), np.nan), False
    for found in columns:
        with np.errstate(invalid="ignore"):
            apart = np.abs(found[:2] - fixes[:2]).max(axis=0)
        disagree |= bool((np.isfinite(apart) & (apart > _SAME_PLACE_DEG)).any())
        fixes[2] = np.where(np.isnan(fixes[2]) & (apart <= _SAME_PLACE_DEG), found[2], fixes[2])
        fixes = np.where(np.isnan(fixes[:2]).all(axis=0), found, fixes)
    if "precision" in frame:
        unit = split_unit(table.headers["precision"])[1] or "m"
        stated = {
            cell: _precision_m(cell, unit, table.decimal) for cell in frame["precision"].unique()
        }
        fixes[2] = np.where(np.isnan(fixes[2]), frame["precision"].map(stated), fixes[2])
    return fixes, disagree


def _precision_m(cell: str, unit: str, decimal: Mark | None) -> float:
    """
    >>> [_precision_m(cell, "m", ",") for cell in ("± 4,5 m", "3 km", "3.000", "buena")]
    [4.5, 3000.0, 3000.0, nan]
    """
    figure, own_unit = split_quantity(cell.lstrip("±+/-<>~ "))
    try:
        return parse_number(figure, decimal) * (factor(own_unit or unit, "m") or 1.0)
    except CellError:
        return math.nan


def _angle(cell: str) -> float:
    if _DECIMAL.fullmatch(cell):
        return float(cell)
    if is_blank(cell):
        return math.nan
    angle = parse_degrees(cell)
    return math.inf if angle is None else angle


def _points(cells: list[str]) -> Floats:
    points = np.full((len(cells), 3), np.nan)
    shapes = {}
    for at, cell in enumerate(cells):
        if drawn := _WKT.match(cell):
            shapes[at] = cell[drawn.start(1) :]
        else:
            points[at] = _point(cell)
    if shapes:
        xy = points_of(shapely.from_wkt(list(shapes.values()), on_invalid="ignore"))
        points[list(shapes), :2] = np.where(np.isnan(xy), np.inf, xy)
    return points.T


def _point(cell: str) -> tuple[float, float, float]:
    if is_blank(cell) or cell == "[None, None]":
        return math.nan, math.nan, math.nan
    if point := _GEOPOINT.fullmatch(cell):
        return float(point[2]), float(point[1]), float(point[3] or "nan")
    # A form's outline is its corners' geopoints, and closes on the first.
    corners = [corner.strip() for corner in dict.fromkeys(cell.split(";")) if corner]
    if corners and all(map(_GEOPOINT.fullmatch, corners)):
        x, y, precision = zip(*map(_point, corners), strict=True)
        return fmean(x), fmean(y), max(precision)
    with suppress(InputRefused):
        return *parse_latitude_longitude(cell)[::-1], math.nan
    return math.inf, math.inf, math.nan
