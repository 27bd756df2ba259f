"""Survey points from a GIS or CAD file: its points, and the vertices of its lines with heights."""

import re
from collections.abc import Iterable

import numpy as np
import pandas as pd
import shapely

from acueducto.campaign.inputs import InputFile
from acueducto.core.arrays import Floats
from acueducto.core.findings import Finding, problem, some
from acueducto.ingest.crs import is_placed, parse_crs
from acueducto.ingest.gis.model import Features
from acueducto.ingest.limits import refusal
from acueducto.ingest.survey.raw import (
    ACCURACY_NAMES,
    DESCRIPTION_NAMES,
    HEIGHT_NAMES,
    ID_NAMES,
    RawSurvey,
    accuracies_m,
)
from acueducto.ingest.table.folding import fold, is_blank
from acueducto.ingest.table.model import CellError
from acueducto.ingest.table.numbers import decimal_mark, parse_number
from acueducto.ingest.table.units import factor, split_unit
from acueducto.ingest.vector import (
    attribute_named,
    left_out,
    read_features,
    simple_parts,
    stated_length,
)
from acueducto.words import text

_DESIGNED = re.compile(
    r"\b(?:(?:sub ?)?rasantes?|greide|propuest[oa]s?|proyectad[oa]s?|projetad[oa]s?|diseno"
    r"|corredor|terraceria|proposed|finished|design|corridor|fg)\b"
)


def read_layer(file: InputFile) -> RawSurvey:
    features = read_features(file, "survey", 0)
    parts, owners = simple_parts(features.shapes)
    xyz, part = shapely.get_coordinates(parts, include_z=True, return_index=True)
    is_point, owner = (shapely.get_dimensions(parts) == 0)[part], owners[part]
    z, findings = _heights(file, features, xyz[:, 2], owner, is_point)
    ids = _attribute(file, features, "id", (*ID_NAMES, "feature_id"))
    notes = _attribute(file, features, "description", (*DESCRIPTION_NAMES, "layer"))
    points = pd.DataFrame(
        {
            "id": "" if ids is None else np.where(is_point, ids.to_numpy()[owner], ""),
            "x": xyz[:, 0],
            "y": xyz[:, 1],
            "z": z,
            "description": "" if notes is None else notes.to_numpy()[owner],
            "row": owner + 1,
        },
        index=range(len(z)),
    )
    for name, aliases in ACCURACY_NAMES.items():
        if (cells := _attribute(file, features, name, (name, *aliases))) is not None:
            points[name] = accuracies_m(cells, str(cells.name)).to_numpy()[owner]
    usable = (is_point | ~np.isnan(z)) & np.isfinite(xyz[:, :2]).all(axis=1)
    findings += features.findings + left_out(features, owner[usable], file, "survey", "survey")
    if "layer" in features.attributes and not file.spec.sheet:
        counts = features.attributes["layer"].iloc[owner[usable]].value_counts(sort=False)
        if len(counts) > 1:
            layers = some(f"{name or '—'} ({count})" for name, count in counts.items())
            words = text("survey.layers_joined", layers=layers)
            findings += (Finding("survey.layers", "pass", words, file=file.name),)
        findings += tuple(designed(file, map(str, counts.index)))
    skipped = sum(int(found.value or 0) for found in findings if found.check == "survey.skipped")
    points = points[usable & ~repeats_a_point(points, is_point)].reset_index(drop=True)
    return RawSurvey(
        points, features.crs, features.metres_per_unit, skipped_rows=skipped, findings=findings
    )


def designed(file: InputFile, layers: Iterable[str]) -> list[Finding]:
    """A warning of the layers read that are named as works to come, unless `sheet` chose them."""
    named = [layer for layer in layers if _DESIGNED.search(fold(layer))]
    if file.spec.sheet or not named:
        return []
    words = text("survey.designed", layers=some(named))
    return [Finding("survey.layers", "warn", words, file=file.name)]


def repeats_a_point(points: pd.DataFrame, is_point: np.ndarray) -> np.ndarray:
    """The vertices that only join up points which the file also holds."""
    places = pd.MultiIndex.from_frame(points[["x", "y", "z"]].round(8))
    return (
        np.asarray(~is_point & places.isin(places[is_point])) if not is_point.all() else ~is_point
    )


def _attribute(
    file: InputFile, features: Features, name: str, aliases: tuple[str, ...]
) -> "pd.Series[str] | None":
    table, stated = features.attributes, file.spec.columns.get(name)
    filled = [column for column in table if stated or (table[column] != "").any()]
    found = attribute_named(list(map(str, filled)), (stated,) if stated else aliases)
    if stated and found is None:
        known = some(list(map(str, table)) or ["—"])
        raise refusal(file, "survey", text("gis.no_attribute", name=stated, known=known))
    return None if found is None else table[found]


def _heights(
    file: InputFile, features: Features, drawn: Floats, owner: np.ndarray, is_point: np.ndarray
) -> tuple[Floats, tuple[Finding, ...]]:
    """The geometry's own heights, or an attribute's where it is drawn flat at 0."""
    raised = np.bincount(owner, np.nan_to_num(drawn) != 0, len(features.shapes))[owner] > 0
    # Among points with heights, one at 0 may be the datum: the search for spikes judges it.
    solid = raised | (is_point & raised[is_point].any())
    stated, findings = stated_length(file, "survey", "z"), []
    unit = stated or features.metres_per_unit or _grid_unit(features.crs)
    if unit != 1 and not stated and not features.metres_per_unit:
        findings.append(Finding("survey.unit", "warn", text("survey.feet"), file=file.name))
    z = np.where(solid, drawn, np.nan) * unit
    cells = _attribute(file, features, "z", HEIGHT_NAMES)
    wanted = np.full(len(z), "z" in file.spec.columns) | ~raised
    if cells is None or not wanted.any():
        return z, tuple(findings)
    written_unit = split_unit(str(cells.name))[1]
    unit = stated or (factor(written_unit, "m") if written_unit else None) or unit
    listed = np.full(len(cells), np.nan)
    written = cells.tolist()
    mark = file.spec.decimal or decimal_mark(written) or "."
    for at in np.unique(owner[wanted]).tolist():
        try:
            listed[at] = np.nan if is_blank(written[at]) else parse_number(written[at], mark)
        except CellError as error:
            findings.append(problem("survey.cell", error.words, file=file.name, row=at + 1))
    if "z" not in file.spec.columns:
        wanted &= ~np.isnan(listed[owner]) & bool(np.nan_to_num(listed).any())
    return np.where(wanted, listed[owner] * unit, z), tuple(findings)


def _grid_unit(crs: str | None) -> float:
    if crs is None or not is_placed(crs) or parse_crs(crs).is_geographic:
        return 1.0
    return parse_crs(crs).axis_info[0].unit_conversion_factor
