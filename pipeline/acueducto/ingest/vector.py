"""Points and lines from GeoPackage, Shapefile, GeoJSON, KML, KMZ, GPX and DXF."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
import shapely

from acueducto.campaign.inputs import InputFile
from acueducto.core.arrays import Floats
from acueducto.core.findings import Finding, InputRefused, some
from acueducto.ingest.crs import WGS84, crs_label, fits, is_placed, parse_crs, same_crs, transform
from acueducto.ingest.gis.dxf import read_dxf
from acueducto.ingest.gis.formats import VECTOR_FORMATS, format_of
from acueducto.ingest.gis.geojson import read_geojson
from acueducto.ingest.gis.markup import read_gpx, read_kml, read_kmz
from acueducto.ingest.gis.model import Features, composed
from acueducto.ingest.gis.ogr import read_geopackage, read_shapefile, read_zipped_shapefile
from acueducto.ingest.limits import check_grid, refusal
from acueducto.ingest.table.folding import fold
from acueducto.ingest.table.units import factor, split_unit
from acueducto.words import text


@dataclass(frozen=True)
class Line:
    vertices: Floats  # (n, 2), in the campaign's CRS
    attributes: dict[str, str]  # under the file's own names; "" where blank
    row: int  # the feature's number, from 1; the parts of one feature share it


@dataclass(frozen=True)
class Lines:
    lines: tuple[Line, ...]
    findings: tuple[Finding, ...]


@dataclass(frozen=True)
class Points:
    frame: pd.DataFrame  # x, y, z (NaN if none), row
    attributes: pd.DataFrame  # as text, with the same index
    findings: tuple[Finding, ...]


def is_vector(file: InputFile, family: str = "network") -> bool:
    return format_of(file, family) in VECTOR_FORMATS


def read_features(file: InputFile, family: str, dimension: int) -> Features:
    """As the file has them. `dimension` picks among layers: 0 points, 1 lines, 2 areas."""
    found = format_of(file, family)
    if found in ("gpkg", "gpx"):
        features = (read_geopackage if found == "gpkg" else read_gpx)(file, family, dimension)
    else:
        readers = {
            "shp": read_shapefile,
            "zipped_shp": read_zipped_shapefile,
            "geojson": read_geojson,
            "kml": read_kml,
            "kmz": read_kmz,
            "dxf": read_dxf,
        }
        features = readers[found](file, family)
    check_grid(file, family, int(shapely.get_num_coordinates(features.shapes).sum()))
    unit = stated_length(file, family, "x") or features.metres_per_unit
    attributes = features.attributes.rename(columns=composed)
    for at in range(attributes.shape[1]):
        attributes.isetitem(at, attributes.iloc[:, at].str.normalize("NFC").array)
    # GeoJSON's degrees are the format's default, and no statement of the file's.
    declared = None if found == "geojson" and features.crs == WGS84 else features.crs
    findings = features.findings + overruled(file, family, declared)
    return Features(features.shapes, attributes, file.spec.crs or features.crs, unit, findings)


def overruled(file: InputFile, family: str, declared: str | None) -> tuple[Finding, ...]:
    """A warning where the crs stated for a file is not the one that it declares."""
    stated = file.spec.crs
    with suppress(InputRefused):  # stating a crs is the way round one that cannot be read
        if stated and declared and not same_crs(stated, declared):
            words = text("gis.other_crs", own=crs_label(declared), stated=crs_label(stated))
            return (Finding(f"{family}.crs", "warn", words, file=file.name),)
    return ()


def read_lines(file: InputFile, crs: str | None, family: str = "network") -> Lines:
    features = read_features(file, family, 1)
    parts, owners = simple_parts(features.shapes)
    keep = shapely.get_dimensions(parts) == 1
    parts, owners = parts[keep], owners[keep]
    if not parts.size:
        raise refusal(file, family, text("gis.no_lines"))
    placed = _placed(shapely.get_coordinates(parts), features, file, crs, family)
    runs = np.split(placed, np.cumsum(shapely.get_num_coordinates(parts))[:-1])
    names, cells = list(map(str, features.attributes)), features.attributes.to_numpy().tolist()
    lines = tuple(
        Line(run, dict(zip(names, cells[owner], strict=True)), int(owner) + 1)
        for run, owner in zip(runs, owners, strict=True)
    )
    return Lines(lines, features.findings + left_out(features, owners, file, family, "lines"))


def read_points(file: InputFile, crs: str | None, family: str = "network") -> Points:
    """A polygon, such as a lot or a roof, counts as a point inside it."""
    features = read_features(file, family, 0)
    parts, owners = simple_parts(features.shapes)
    dimensions = shapely.get_dimensions(parts)
    parts[dimensions == 2] = shapely.point_on_surface(parts[dimensions == 2])
    keep = (dimensions == 0) | ((dimensions == 2) & (np.diff(owners, prepend=-1) > 0))
    parts, owners = parts[keep], owners[keep]
    if not parts.size:
        raise refusal(file, family, text("gis.no_points"))
    xyz = shapely.get_coordinates(parts, include_z=True)
    x, y = _placed(xyz[:, :2], features, file, crs, family).T
    z = xyz[:, 2] * (features.metres_per_unit or 1) if np.nan_to_num(xyz[:, 2]).any() else np.nan
    return Points(
        pd.DataFrame({"x": x, "y": y, "z": z, "row": owners + 1}),
        features.attributes.iloc[owners].reset_index(drop=True),
        features.findings + left_out(features, owners, file, family, "points"),
    )


def read_area(file: InputFile, crs: str | None, family: str) -> tuple[Any, tuple[Finding, ...]]:
    """All its polygons as one shape. A closed line, as a drawing has them, counts as one."""
    features = read_features(file, family, 2)
    parts, owners = simple_parts(features.shapes)
    for at in np.flatnonzero(shapely.is_closed(parts) & (shapely.get_num_points(parts) > 3)):
        parts[at] = shapely.Polygon(parts[at].coords)
    keep = shapely.get_dimensions(parts) == 2
    if not keep.any():
        raise refusal(file, family, text("gis.no_areas"))
    placed = shapely.transform(parts[keep], lambda xy: _placed(xy, features, file, crs, family))
    whole = shapely.union_all(shapely.buffer(shapely.make_valid(placed), 0))
    return whole, features.findings + left_out(features, owners[keep], file, family, "areas")


def attribute_named(names: Sequence[str], aliases: Sequence[str]) -> str | None:
    """The attribute that the earliest alias names, whatever its case, accents or unit.

    >>> attribute_named(["FID", "Elevación (m)"], ["cota", "elevacion"])
    'Elevación (m)'
    """
    known = {fold(split_unit(name)[0]): name for name in reversed(names)}
    known |= {fold(name): name for name in reversed(names)}
    return next((known[alias] for alias in map(fold, aliases) if alias in known), None)


def simple_parts(shapes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Every single point, line and polygon, with the position of the feature that it is part of."""
    owners = np.arange(len(shapes))
    while (shapely.get_type_id(shapes) > shapely.GeometryType.POLYGON).any():
        shapes, within = shapely.get_parts(shapes, return_index=True)
        owners = owners[within]
    real = shapely.get_num_coordinates(shapes) > 0
    return shapes[real], owners[real]


def left_out(
    features: Features, used: np.ndarray, file: InputFile, family: str, wanted: str
) -> tuple[Finding, ...]:
    rows = np.setdiff1d(np.arange(len(features.shapes)), used) + 1
    if not rows.size:
        return ()
    words = text(f"gis.skipped.{wanted}", count=rows.size, rows=some(map(str, rows)))
    return (Finding(f"{family}.skipped", "warn", words, value=rows.size, file=file.name),)


def stated_length(file: InputFile, family: str, name: str) -> float | None:
    """Metres in the unit that the campaign states for x or z."""
    unit = file.spec.units.get(name)
    metres = factor(unit, "m") if unit else None
    if unit and metres is None:
        raise refusal(file, family, text("gis.not_a_length", unit=unit))
    return metres


def in_own_units(values: Floats, metres_per_unit: float | None, crs: str | None) -> Floats:
    """Coordinates in the unit of their CRS, which is the metre where there is none."""
    system = parse_crs(crs) if crs and is_placed(crs) else None
    if metres_per_unit is None or (system and system.is_geographic):
        return values
    ratio = metres_per_unit / (system.axis_info[0].unit_conversion_factor if system else 1.0)
    # A file in "feet" on a grid in US survey feet is in the grid's feet: 2 ppm is metres there.
    return values if abs(ratio - 1) < 1e-5 else values * ratio


@contextmanager
def about(file: InputFile, family: str) -> Iterator[None]:
    """Puts the file's name on a refusal that is about its CRS."""
    try:
        yield
    except InputRefused as refused:
        raise InputRefused(
            found if found.file else replace(found, check=f"{family}.crs", file=file.name)
            for found in refused.findings
        ) from None


def look_like_degrees(x: Floats, y: Floats) -> bool:
    """No village fits in two metres, so such small figures so close together are angles."""
    xy = np.abs(np.column_stack([x, y]))
    middle = np.median(xy, axis=0)
    return bool(0 < middle.max() <= 180 and np.median(abs(xy - middle), axis=0).max() < 0.4)


def _placed(
    xy: Floats, features: Features, file: InputFile, crs: str | None, family: str
) -> Floats:
    with about(file, family):
        source = features.crs
        if source is None and is_placed(crs) and look_like_degrees(*xy.T):
            source = WGS84
        x, y = in_own_units(xy, features.metres_per_unit, source).T
        if crs is not None or (source and is_placed(source) and parse_crs(source).is_geographic):
            x, y = transform(x, y, source, crs)
        sound = fits(x, y, crs) if crs and is_placed(crs) else np.isfinite(x + y)
    if not sound.all():
        first_x, first_y = xy[np.argmin(sound)].tolist()
        words = text("gis.outside", x=first_x, y=first_y, name=crs_label(crs or "local"))
        raise refusal(file, family, words)
    return np.column_stack([x, y])
