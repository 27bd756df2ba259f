"""Houses drawn as points or footprints: a layer's attributes as a sheet, with their positions."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import shapely

from acueducto.campaign.inputs import InputFile
from acueducto.core.arrays import Floats
from acueducto.core.findings import Finding
from acueducto.ingest.census.columns import COUNTS, POSITIONS, census_columns
from acueducto.ingest.census.ids import lot_ids
from acueducto.ingest.crs import is_placed, parse_crs
from acueducto.ingest.gis.formats import format_of
from acueducto.ingest.gis.model import Features, as_text
from acueducto.ingest.limits import refusal
from acueducto.ingest.table.grid import Grid, as_cells
from acueducto.ingest.table.matching import Heading, Matcher
from acueducto.ingest.vector import about, in_own_units, left_out, read_features, simple_parts
from acueducto.words import text

_PEOPLE = "personas|habitantes|pessoas|moradores|people|persons|residents"
# As typed in a placemark's balloon, or as a GIS exports its attributes there.
_PEOPLE_IN_NOTE = re.compile(
    rf"(?i)\b(?:{_PEOPLE})\s*[:=]?\s*(\d+)\b|(?<![\d.,:-])\b(\d{{1,3}}) (?:{_PEOPLE})\b"
)


def layer_grid(file: InputFile) -> tuple[InputFile, Grid, tuple[Finding, ...]]:
    """A row for each house, numbered as its feature is, and the settings to read it with."""
    features = _only_layer(file)
    xy = points_of(features.shapes)
    attributes = _attributes(features.attributes, file)
    lines = shapely.get_dimensions(features.shapes) == 1
    # A record with no sound shape is still a household; in a drawing it is a title or a hatch.
    told = (attributes.drop(columns="layer", errors="ignore") != "").any(axis=1).to_numpy()
    kept = np.flatnonzero(np.isfinite(xy[:, 0]) | (told & ~lines))
    if not np.isfinite(xy).any():
        raise refusal(file, "census", text("gis.no_points"))
    findings = features.findings + left_out(features, kept, file, "census", "points")
    attributes = attributes.iloc[kept]
    if "layer" in attributes and (count := attributes["layer"].nunique()) > 1:
        if format_of(file, "census") == "dxf":
            raise refusal(file, "census", text("census.which_layer"))
        words = text("census.folders", count=count)
        findings += (Finding("census.table", "warn", words, file=file.name),)
    with about(file, "census"):
        xy = in_own_units(xy[kept], features.metres_per_unit, features.crs)
        angular = is_placed(features.crs) and parse_crs(features.crs or "").is_geographic
    # The position stands first, so that no house is taken for a heading or a total.
    axes = ("longitude", "latitude") if angular else ("x", "y")
    columns = [[axis, *map(as_text, xy[:, at].tolist())] for at, axis in enumerate(axes)]
    columns += [[str(name), *cells.tolist()] for name, cells in attributes.items()]
    grid = Grid("", list(map(as_cells, columns)), np.append(0, kept + 1), typed_marks=frozenset())
    stated = {name: header for name, header in file.spec.columns.items() if name not in POSITIONS}
    spec = file.spec.model_copy(update={"crs": features.crs, "units": {}, "columns": stated})
    return replace(file, spec=spec), grid, findings


def points_of(shapes: np.ndarray) -> Floats:
    """One x and y for each shape: inside it, if it is a footprint. NaN for an open line or none."""
    parts, owners = simple_parts(shapes)
    for at in np.flatnonzero(shapely.is_closed(parts) & (shapely.get_num_points(parts) > 3)):
        parts[at] = shapely.Polygon(parts[at].coords)
    sound = (shapely.get_dimensions(parts) != 1) & np.isfinite(shapely.bounds(parts)).all(axis=1)
    # Of a house and its outbuildings, the largest is written last, and stays.
    order = np.flatnonzero(sound)[np.argsort(shapely.area(parts[sound]), kind="stable")]
    inside, at = shapely.get_coordinates(shapely.point_on_surface(parts[order]), return_index=True)
    xy = np.full((len(shapes), 2), np.nan)
    xy[owners[order][at]] = inside
    return xy


def _only_layer(file: InputFile) -> Features:
    """Beside a layer of footprints, one of points may as well be the survey as the houses."""
    points = read_features(file, "census", 0)
    if file.spec.sheet is None and format_of(file, "census") == "gpkg":
        areas = read_features(file, "census", 2)
        if not np.array_equal(*(shapely.get_type_id(f.shapes) for f in (points, areas))):
            raise refusal(file, "census", text("census.which_layer"))
    return points


def _attributes(attributes: pd.DataFrame, file: InputFile) -> pd.DataFrame:
    """Without coordinates, which go stale when a house is moved, or an `Id` that nobody filled."""
    matcher = Matcher(census_columns(), {})
    roles = {
        header: next((name for *_, name in matcher.options(Heading((header,)))), "")
        for header in map(str, attributes)
    }
    idle = [
        header
        for header, role in roles.items()
        if role in POSITIONS
        or (header.lower() == "id" and attributes[header].nunique() < min(2, len(attributes)))
    ]
    attributes = attributes.drop(columns=idle)
    found = {roles[str(header)] for header in attributes} | set(file.spec.columns)
    if "lot" not in found and "name" in attributes:
        names = attributes["name"]
        if names.is_unique and (lot_ids(names) != "").mean() > 0.5:
            attributes = attributes.assign(lot=names)
    if found.isdisjoint(COUNTS) and "description" in attributes:
        notes = attributes["description"].str.replace(r"<[^<>]*>", " ", regex=True)
        counts = [{a or b for a, b in _PEOPLE_IN_NOTE.findall(note)} for note in notes]
        if any(counts):
            attributes = attributes.assign(people=[c.pop() if len(c) == 1 else "" for c in counts])
    return attributes
