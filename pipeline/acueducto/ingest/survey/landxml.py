"""LandXML: its survey points (CgPoint) and the points of its surfaces. Northing comes first."""

import math
from xml.etree.ElementTree import Element

import numpy as np

from acueducto.campaign.inputs import InputFile
from acueducto.core.findings import Finding, problem
from acueducto.core.units import M_PER_FOOT
from acueducto.ingest.gis.dxf import US_SURVEY_FOOT_M
from acueducto.ingest.gis.markup import xml_root
from acueducto.ingest.limits import check_grid, read_bytes, refusal
from acueducto.ingest.survey.layers import repeats_a_point
from acueducto.ingest.survey.raw import Observed, RawSurvey, points_of
from acueducto.ingest.vector import stated_length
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


def read_landxml(file: InputFile) -> RawSurvey:
    root = xml_root(read_bytes(file, "survey"), file, "survey")
    across = stated_length(file, "survey", "x") or _unit(root, "linearUnit")
    if across is None:
        raise refusal(file, "survey", text("survey.no_units"))
    up = stated_length(file, "survey", "z") or _unit(root, "elevationUnit") or across
    # A point with `pntRef` and no figures only lists another in a group.
    marks = [e for e in root.iter("CgPoint") if (e.text or "").strip() or not e.get("pntRef")]
    elements = [*marks, *root.iterfind(".//Pnts/P")]
    check_grid(file, "survey", len(elements))
    observed: list[Observed] = []
    findings: list[Finding] = []
    for row, element in enumerate(elements, start=1):
        name, written = element.get("name", ""), (element.text or "").strip()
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
    return RawSurvey(points.reset_index(drop=True), crs, across, findings=tuple(findings))


def _unit(root: Element, quantity: str) -> float | None:
    units = root.find(f"Units/*[@{quantity}]")
    return None if units is None else _METRES.get(units.attrib[quantity].lower())
