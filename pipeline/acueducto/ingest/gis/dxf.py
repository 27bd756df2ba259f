"""The model space of a DXF drawing. External references are never loaded."""

import logging
import re
from collections import Counter
from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from acueducto.campaign.inputs import InputFile
from acueducto.core.findings import Finding
from acueducto.core.units import M_PER_FOOT
from acueducto.ingest.gis.model import Features, Record, gather, on_chosen_layer, with_findings
from acueducto.ingest.limits import check_grid, refusal
from acueducto.words import text

US_SURVEY_FOOT_M = 1200 / 3937
_FEET = {2: M_PER_FOOT, 21: US_SURVEY_FOOT_M}  # by $INSUNITS
_UNITS = {1: "in", 2: "ft", 4: "mm", 5: "cm", 21: "ft"}
_SAG = 0.02  # in drawing units, between an arc and its chords
_HEIGHT = re.compile(r"[-+]?\d+[.,]\d+")
_POINT_NUMBER = re.compile(r"[A-Za-z]{0,4}[-_ ]?\d+[A-Za-z]?")


def read_dxf(file: InputFile, family: str) -> Features:
    drawing = _drawing(file, family)
    entities = list(drawing.modelspace())
    check_grid(file, family, len(entities))
    labels = [entity for entity in entities if entity.dxftype() in ("TEXT", "MTEXT")]
    records = [_record(e) for e in entities if e.dxftype() not in ("TEXT", "MTEXT")]
    records, left = on_chosen_layer(file, family, records)
    points = [record for record in records if isinstance(record[0], shapely.Point)]
    _label(points, labels, _POINT_NUMBER, "name")
    _label(points, labels, _HEIGHT, "elevation")
    unit = drawing.header.get("$INSUNITS", 0)
    return with_findings(_scaled(gather(records), unit, file, family), left)


def _scaled(features: Features, code: int, file: InputFile, family: str) -> Features:
    """A drawing's unit is often its template's, whatever was drawn, so only feet are believed."""
    if code not in _UNITS or "x" in file.spec.units:
        return features
    eastings = shapely.get_coordinates(features.shapes)[:, 0]
    as_utm = eastings.size and not file.spec.crs and 160_000 < np.median(eastings) < 840_000
    feet = None if as_utm else _FEET.get(code)
    words = text("gis.drawing_feet") if feet else text("gis.drawing_units", unit=_UNITS[code])
    doubt = Finding(f"{family}.unit", "warn", words, file=file.name)
    return replace(features, metres_per_unit=feet, findings=(doubt,))


def _drawing(file: InputFile, family: str) -> Any:
    from ezdxf import recover
    from ezdxf.filemanagement import readfile
    from ezdxf.lldxf.const import DXFError

    logging.getLogger("ezdxf").setLevel(logging.ERROR)
    faults = (DXFError, OSError, ValueError, LookupError, StopIteration, TypeError, AssertionError)
    try:
        return readfile(file.path, encoding=file.spec.encoding, errors="replace")
    except faults:
        try:  # slower, and copes with what other programs than AutoCAD write
            return recover.readfile(file.path, errors="replace")[0]
        except faults as error:
            raise refusal(file, family, text("gis.damaged", why=str(error))) from error


def _record(entity: Any) -> Record:
    # The objects of add-ons such as Civil 3D are opaque, down to their layer.
    layer = entity.dxf.layer if entity.dxf.is_supported("layer") else ""
    kind, values = entity.dxftype(), {"layer": layer}
    if kind == "POINT":
        return shapely.Point(entity.dxf.location.xyz), values
    if kind == "INSERT":
        values |= {attribute.dxf.tag: attribute.dxf.text.strip() for attribute in entity.attribs}
        place = entity.ocs().to_wcs(entity.dxf.insert)
        # A bare block at height 0 is a north arrow or a title, not a surveyed point.
        return shapely.Point(place.xyz) if entity.attribs or place.z else None, values
    vertices = [vertex.xyz for vertex in _vertices(entity)]
    return shapely.LineString(vertices) if len(vertices) > 1 else None, values


def _vertices(entity: Any) -> list[Any]:
    from ezdxf.path import make_path

    kind = entity.dxftype()
    if kind == "3DFACE":
        return list(entity.wcs_vertices(close=True))
    if kind not in ("LINE", "LWPOLYLINE", "POLYLINE", "ARC", "SPLINE"):
        return []
    try:
        return list(make_path(entity).flattening(_SAG))
    except (TypeError, ValueError, ArithmeticError):  # a mesh, or a curve with no shape
        return []


def _label(points: list[Record], labels: list[Any], pattern: re.Pattern[str], name: str) -> None:
    """Gives points the texts that stand at one same offset from them, as survey programs draw them.

    The nearest text is not enough: among close points it is often a neighbour's.
    """
    from scipy.spatial import KDTree

    written = [(label.plain_text().strip(), label.dxf.insert) for label in labels]
    written = [(words, place) for words, place in written if pattern.fullmatch(words)]
    if not points or not written:
        return
    places = shapely.get_coordinates([shape for shape, _ in points])
    anchors = np.array([(place.x, place.y) for _, place in written])
    if not (np.isfinite(places).all() and np.isfinite(anchors).all()):
        return
    tree = KDTree(anchors)
    offsets = (anchors[tree.query(places)[1]] - places).round(2)
    (usual, _), *_ = Counter(map(tuple, offsets.tolist())).most_common(1)
    distances, nearest = tree.query(places + usual)
    matched = np.flatnonzero(distances < 0.02)
    if 2 * matched.size > len(points):
        for at in matched:
            points[at][1].setdefault(name, written[nearest[at]][0])
