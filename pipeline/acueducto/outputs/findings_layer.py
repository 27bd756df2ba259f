"""The findings that did not pass, each at the place on the map that it is about."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

import pandas as pd
import shapely

from acueducto.core.findings import Finding
from acueducto.outputs.layers import MapLayers, point_table
from acueducto.outputs.review import OF_SOURCES, Review, finding_record, verdict_of
from acueducto.outputs.schema import LAYERS
from acueducto.words import Language

_OPTIONAL = dict.fromkeys(("waiver", "file", "row"))  # which findings.json leaves out if empty
_OF_PIPES = (
    "network.velocity",
    "network.diameter",
    "network.pressure_rating",
    "network.pipe_class",
    "network.profile",
    "network.loop_perimeter",
    "network.node_spacing",
    "layout.express",
    "pipes.",
)
_OF_TANKS = (
    "network.tower",
    "network.supply_head",
    "network.tank",
    "operation.tank",
    "layout.tank",
)
_OF_SOURCES = tuple(f"{family}." for family in OF_SOURCES)
# A node, a pipe, a survey point and a lot may all be called 7, so the check says which is meant.
# The first match decides. Other checks, such as an alternative's, are about nothing on the map.
_LAYERS_BY_CHECK = (
    (("survey.",), ("survey_points",)),
    (("census.", "households.", "layout.unserved", "allocation.connection"), ("households",)),
    (_OF_PIPES, ("pipes",)),
    ((*_OF_TANKS, *_OF_SOURCES, "storage.", "terrain."), ("facilities",)),
    (("layout.zones",), ("nodes", "pipes")),
    (("network.", "nodes.", "operation.", "layout."), ("nodes",)),
    (("main.", "pump.", "ram.", "pipe.", "route.", "curve."), ("mains", "facilities")),
)


def with_findings(layers: MapLayers, review: Review, language: Language) -> MapLayers:
    """One that has no place, such as a growth rate, is a row with no geometry.

    Each node, pipe, main and facility also gets the `verdict` of its gravest finding, if any.
    """
    shapes = {
        name: dict(zip(table["id"].tolist(), table["wkb"].tolist(), strict=True))
        for name, table in layers.tables.items()
        if "id" in table
    }
    rows = []
    about: dict[str, dict[str, list[Finding]]] = defaultdict(lambda: defaultdict(list))
    for finding in (finding for finding in review.every if finding.status != "pass"):
        name = _layer_of(finding, shapes)
        if name:
            about[name][finding.subject].append(finding)
        place = _place(finding, shapes[name][finding.subject] if name else None)
        rows.append(_OPTIONAL | finding_record(finding, language) | place)
    judged = {
        name: _with_verdicts(table, about[name])
        for name, table in layers.tables.items()
        if LAYERS[name].judged
    }
    findings = point_table("findings", rows)
    return replace(layers, tables=layers.tables | judged | {"findings": findings})


def _layer_of(finding: Finding, shapes: Mapping[str, Mapping[str, object]]) -> str | None:
    matching = (names for checks, names in _LAYERS_BY_CHECK if finding.check.startswith(checks))
    return next((n for n in next(matching, ()) if finding.subject in shapes.get(n, {})), None)


def _place(finding: Finding, wkb: object) -> dict[str, float | None]:
    if finding.x is not None or not isinstance(wkb, bytes):
        return {"x": finding.x, "y": finding.y}
    shape = shapely.from_wkb(wkb)
    point = shape if shape.geom_type == "Point" else shape.interpolate(0.5, normalized=True)
    return {"x": point.x, "y": point.y}


def _with_verdicts(table: pd.DataFrame, findings: Mapping[str, list[Finding]]) -> pd.DataFrame:
    verdicts = {subject: verdict_of(found) for subject, found in findings.items()}
    return table.assign(verdict=table["id"].map(verdicts).astype("str"))
