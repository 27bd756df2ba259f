"""GeoJSON. A `crs` member is honoured when it is a name, and never followed when it is a link."""

import json
from dataclasses import replace
from typing import Any

import numpy as np
import shapely
from shapely.errors import ShapelyError
from shapely.geometry import shape

from acueducto.campaign.inputs import InputFile
from acueducto.ingest.crs import WGS84
from acueducto.ingest.gis.model import Features, Record, as_text, gather
from acueducto.ingest.limits import check_grid, refusal
from acueducto.ingest.table.decoding import read_text
from acueducto.words import text


def read_geojson(file: InputFile, family: str) -> Features:
    try:
        document = json.loads(read_text(file, family))
    except (ValueError, RecursionError) as error:
        row = getattr(error, "lineno", None)
        raise refusal(file, family, text("gis.damaged", why=str(error)), row) from error
    listed = document.get("features", [document])
    if "type" not in document or not isinstance(listed, list):
        raise refusal(file, family, text("gis.not_its_format", suffix=".geojson"))
    check_grid(file, family, len(listed))
    features = gather([_record(feature) for feature in listed])
    if document.get("crs") and not file.spec.crs:
        return replace(features, crs=_named_crs(document["crs"], file, family))
    # The standard says degrees, but files in UTM that do not say so are common.
    sizes = np.abs(shapely.get_coordinates(features.shapes))
    return replace(features, crs=None if sizes.size and np.median(sizes) > 360 else WGS84)


def _named_crs(member: Any, file: InputFile, family: str) -> str:
    properties = member.get("properties") if isinstance(member, dict) else None
    name = isinstance(properties, dict) and (properties.get("name") or properties.get("code"))
    if not name:
        raise refusal(file, family, text("gis.crs_link"))
    return str(name)


def _record(feature: Any) -> Record:
    if not isinstance(feature, dict):
        return None, {}
    properties = feature.get("properties")
    values = {k: as_text(v) for k, v in properties.items()} if isinstance(properties, dict) else {}
    if "id" in feature:
        values.setdefault("feature_id", as_text(feature["id"]))
    try:
        return shape(feature.get("geometry", feature)), values
    except (ShapelyError, AttributeError, LookupError, TypeError, ValueError, RecursionError):
        return None, values
