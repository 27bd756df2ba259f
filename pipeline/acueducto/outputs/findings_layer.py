"""The findings that did not pass, each at the place on the map that it is about."""

from dataclasses import replace

import pandas as pd
import shapely

from acueducto.core.findings import Finding
from acueducto.outputs.layers import MapLayers, at_points
from acueducto.outputs.review import Review, finding_record
from acueducto.words import Language

_FIELDS = {
    "check": "str",
    "subject": "str",
    "status": "str",
    "value": "float64",
    "limit": "float64",
    "unit": "str",
    "norm": "str",
    "clause": "str",
    "evidence": "str",
    "message": "str",
    "waiver": "str",
    "file": "str",
    "row": "Int64",
    "x": "float64",
    "y": "float64",
}
# A node, a pipe, a survey point and a lot may all be called 7, so the check says which is meant.
_LAYERS_BY_CHECK = (
    (("survey.",), ("survey_points",)),
    (("census.", "layout.unserved", "allocation.unserved"), ("households",)),
    (("network.velocity", "network.diameter", "network.pipe", "pipes."), ("pipes",)),
    (("network.", "nodes.", "operation.", "layout."), ("facilities", "nodes", "pipes")),
    (("",), ("facilities", "mains")),
)


def with_findings(layers: MapLayers, review: Review, language: Language) -> MapLayers:
    """One that has no place, such as a growth rate, is a row with no geometry."""
    shown = [finding for finding in review.every if finding.status != "pass"]
    places = {name: _places(table) for name, table in layers.tables.items() if "id" in table}
    rows = [finding_record(finding, language) | _place(finding, places) for finding in shown]
    table = pd.DataFrame(rows, columns=list(_FIELDS)).astype(_FIELDS)
    return replace(layers, tables=layers.tables | {"findings": at_points(table)})


def _places(table: pd.DataFrame) -> dict[str, bytes]:
    located = table[table["wkb"].notna()]
    return dict(zip(located["id"].tolist(), located["wkb"].tolist(), strict=True))


def _place(finding: Finding, places: dict[str, dict[str, bytes]]) -> dict[str, float | None]:
    layers = next(names for checks, names in _LAYERS_BY_CHECK if finding.check.startswith(checks))
    candidates = (places.get(name, {}).get(finding.subject) for name in layers)
    if finding.x is not None or (wkb := next(filter(None, candidates), None)) is None:
        return {"x": finding.x, "y": finding.y}
    shape = shapely.from_wkb(wkb)
    point = shape if shape.geom_type == "Point" else shape.interpolate(0.5, normalized=True)
    return {"x": point.x, "y": point.y}
