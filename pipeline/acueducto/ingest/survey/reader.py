"""The survey's files, read into one checked set of points."""

from dataclasses import replace

import numpy as np
import pandas as pd

from acueducto.campaign.inputs import InputFile
from acueducto.core.findings import Finding, InputRefused, problem, setting_problem, some
from acueducto.ingest.crs import crs_fault, is_placed, transform
from acueducto.ingest.gis.formats import VECTOR_FORMATS, format_of
from acueducto.ingest.limits import MAX_ROWS, refusal
from acueducto.ingest.survey.blunders import Known, find_blunders
from acueducto.ingest.survey.instruments import read_gsi, read_sdr
from acueducto.ingest.survey.landxml import read_landxml
from acueducto.ingest.survey.layers import read_layer
from acueducto.ingest.survey.model import COLUMNS, LAND_M, Survey
from acueducto.ingest.survey.placing import Placed, own_crs, place
from acueducto.ingest.survey.raw import RawSurvey
from acueducto.ingest.survey.tables import read_tabular
from acueducto.ingest.vector import about
from acueducto.words import text


def read_survey(files: tuple[InputFile, ...], crs: str | None, known: Known) -> Survey:
    if not files:
        return Survey()
    if fault := crs_fault(crs):
        raise InputRefused([setting_problem("crs", fault)])
    placed: list[Placed] = []
    refused: list[Finding] = []
    for file in files:
        try:
            with about(file, "survey"):
                placed.append(_placed(_with_origin(file, placed, crs), crs, len(files) == 1))
        except InputRefused as refusal_:
            refused += refusal_.findings
        if sum(len(part.points) for part in placed) > MAX_ROWS:
            raise refusal(file, "survey", text("survey.too_many", limit=MAX_ROWS))
    findings = [found for part in placed for found in part.findings]
    if refused:
        raise InputRefused([*refused, *(found for found in findings if found.blocking)])
    points = pd.concat(
        [part.points.assign(source=at) for at, part in enumerate(placed)], ignore_index=True
    )
    points["named"] = points["id"] != ""
    # Not a bare number, or `point = "30"` would find whichever point came thirtieth.
    points["id"] = points["id"].where(points["named"], "_" + (points.index + 1).astype("str"))
    faults, blunders = find_blunders(points, [part.own_crs for part in placed], crs, known)
    points = points.assign(fault=faults, suspect=faults != "")[list(COLUMNS)].astype(COLUMNS)
    return Survey(points, tuple(part.record for part in placed), (*findings, *blunders))


def printed(file: InputFile, crs: str | None) -> tuple[pd.DataFrame, tuple[Finding, ...]]:
    """What `acueducto read survey` shows."""
    if fault := crs_fault(crs):
        raise InputRefused([problem("survey.crs", fault)])
    survey = read_survey((file,), crs, Known())
    shown = survey.points[["id", "x", "y", "z", "description", "fault"]]
    return shown.round(4).rename(columns={"fault": "suspect"}), survey.findings


def _with_origin(file: InputFile, earlier: list[Placed], crs: str | None) -> InputFile:
    """A known point that is only named takes its place from an earlier file."""
    origin = []
    for known in file.spec.origin:
        if known.x is not None or known.z is not None:
            origin.append(known)
            continue
        seen = [part.points[part.points["id"] == known.point] for part in earlier]
        if sum(map(len, seen)) == 0:
            raise refusal(file, "survey", text("book.origin_unknown", id=known.point or "—"))
        x, y, z = next(points for points in seen if len(points))[[*"xyz"]].to_numpy()[0].tolist()
        if file.spec.crs:
            x, y = (float(axis[0]) for axis in transform([x], [y], crs, file.spec.crs))
        origin.append(known.model_copy(update={"x": x, "y": y, "z": None if np.isnan(z) else z}))
    return replace(file, spec=file.spec.model_copy(update={"origin": tuple(origin)}))


def _placed(file: InputFile, crs: str | None, alone: bool) -> Placed:
    raw = _raw(file, crs)
    if raw.points.empty:
        nothing = problem("survey.table", text("survey.no_points"), file=file.name)
        raise InputRefused([found for found in raw.findings if found.blocking] or [nothing])
    raw = _with_heights_counted(raw, file)
    usual = raw.points["z"].median()
    if is_placed(crs) and abs(usual) > LAND_M[1]:
        raise refusal(file, "survey", text("survey.not_heights", z=usual))
    source = own_crs(raw, file, crs)
    # A single file that says which grid it is on needs no other to be read.
    target = source if crs is None and alone and crs_fault(source) is None else crs
    return place(raw, file, source, target)


def _raw(file: InputFile, crs: str | None) -> RawSurvey:
    found = format_of(file, "survey")
    if found == "raster" or file.path.suffix.lower() == ".hgt":
        raise refusal(file, "survey", text("survey.is_raster"))
    if found != "table" and (file.spec.origin or file.spec.declination_deg):
        raise refusal(file, "survey", text("book.not_a_book"))
    if found in VECTOR_FORMATS:
        return read_layer(file)
    readers = {"landxml": read_landxml, "gsi": read_gsi, "sdr": read_sdr}
    return readers[found](file) if found in readers else read_tabular(file, crs)


def _with_heights_counted(raw: RawSurvey, file: InputFile) -> RawSurvey:
    """Heights that are all 0 are no heights: the ground is not level at the sea's."""
    z = raw.points["z"].to_numpy(dtype=float)
    z = np.where(np.isfinite(z) & (len(z) < 3 or np.nan_to_num(z).any()), z, np.nan)
    raw = replace(raw, points=raw.points.assign(z=z))
    rows = raw.points["row"][np.isnan(z)]
    if rows.empty:
        return raw
    words = text("survey.no_heights", count=len(rows), total=len(z), rows=some(map(str, rows)))
    lacking = Finding("survey.no_height", "warn", words, value=len(rows), file=file.name)
    return replace(raw, findings=(*raw.findings, lacking))
