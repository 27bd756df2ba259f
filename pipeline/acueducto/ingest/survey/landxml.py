"""LandXML: its survey points (CgPoint) and the points of one surface. Northing comes first."""

import math
from xml.etree.ElementTree import Element

import numpy as np

from acueducto.campaign.inputs import InputFile
from acueducto.core.findings import Finding, problem, some
from acueducto.core.units import M_PER_FOOT
from acueducto.ingest.gis.dxf import US_SURVEY_FOOT_M
from acueducto.ingest.gis.markup import xml_root
from acueducto.ingest.gis.model import chosen_layer, composed, layers_left
from acueducto.ingest.limits import check_grid, read_bytes, refusal
from acueducto.ingest.survey.layers import designed, repeats_a_point
from acueducto.ingest.survey.raw import Observed, RawSurvey, points_of
from acueducto.ingest.vector import overruled, stated_length
from acueducto.words import text

_METRES = {
    "meter": 1.0,
    "millimeter": 0.001,
    "centimeter": 0.01,
    "kilometer": 1000.0,
    "foot": M_PER_FOOT,
    "feet": M_PER_FOOT,
    "ussurveyfoot": US_SURVEY_FOOT_M,
    "inch": M_PER_FOOT / 12,
}
_UNREAD = ("Alignments", "Parcels", "PipeNetworks", "PlanFeatures", "Roadways", "GradeModel")


def read_landxml(file: InputFile) -> RawSurvey:
    root = xml_root(read_bytes(file, "survey"), file, "survey")
    across = stated_length(file, "survey", "x") or _unit(root, "linearUnit")
    if across is None:
        raise refusal(file, "survey", text("survey.no_units"))
    up = stated_length(file, "survey", "z") or _unit(root, "elevationUnit") or across
    marks, vertices, findings = _chosen(root, file)
    elements = [*marks, *vertices]
    check_grid(file, "survey", len(elements))
    observed: list[Observed] = []
    for row, element in enumerate(elements, start=1):
        name, written = composed(element.get("name", "")), (element.text or "").strip()
        try:
            north, east, height, *_ = [*map(float, written.split()), math.nan]
        except ValueError:
            north = east = height = math.nan
        if math.isfinite(north + east):
            note = element.get("desc") or element.get("code", "")
            observed.append((name, east, north, height * up, note, row))
        else:
            words = text("survey.bad_record", written=f"{name} {written}"[:80].strip())
            findings.append(problem("survey.cell", words, subject=name, file=file.name, row=row))
    points = points_of(observed)
    points = points[~repeats_a_point(points, np.asarray(points["row"] <= len(marks)))]
    system = root.find("CoordinateSystem")
    crs = None if system is None else system.get("epsgCode") or system.get("ogcWktCode") or None
    findings += overruled(file, "survey", crs)
    return RawSurvey(points.reset_index(drop=True), crs, across, findings=tuple(findings))


def _chosen(root: Element, file: InputFile) -> tuple[list[Element], list[Element], list[Finding]]:
    """The survey points, and the vertices of the one surface: two would not be the same ground."""
    surfaces: dict[str, Element] = {}
    for number, surface in enumerate(root.iter("Surface"), start=1):
        name = surface.get("name") or str(number)
        surfaces[f"{name} ({number})" if name in surfaces else name] = surface
    groups = {g.attrib["name"]: g for g in root.iter("CgPoints") if g.get("name")}
    layer = chosen_layer(file, "survey", [*surfaces, *groups])
    if layer is None and len(surfaces) > 1:
        raise refusal(file, "survey", text("survey.which_surface", surfaces=some(surfaces)))
    read = [name for name in surfaces if layer in (None, name)]
    vertices = [vertex for name in read for vertex in surfaces[name].iterfind(".//Pnts/P")]
    # A point with `pntRef` and no figures only lists another in a group.
    marks = [e for e in root.iter("CgPoint") if (e.text or "").strip() or not e.get("pntRef")]
    findings = designed(file, [*read, *groups])
    if layer is not None:
        findings += layers_left(file, "survey", layer, [*surfaces, *(() if read else groups)])
        if not read:
            own = set(groups[layer].iter("CgPoint"))
            listed = {element.get("pntRef") for element in own} - {None}
            marks = [mark for mark in marks if mark in own or mark.get("name") in listed]
    unread = [*(() if vertices else read), *(t for t in _UNREAD if root.find(f"{t}/*") is not None)]
    if unread:
        words = text("survey.parts_left", parts=some(unread))
        findings.append(Finding("survey.skipped", "warn", words, file=file.name))
    return marks, vertices, findings


def _unit(root: Element, quantity: str) -> float | None:
    units = root.find(f"Units/*[@{quantity}]")
    return None if units is None else _METRES.get(units.attrib[quantity].lower())
