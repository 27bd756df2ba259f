import pandas as pd
import pytest
import shapely

from acueducto.core.findings import Finding
from acueducto.outputs.findings_layer import with_findings
from acueducto.outputs.layers import MapLayers
from acueducto.outputs.review import Review
from acueducto.words import text

# Everything is called 7, and each stands at its own easting.
SHAPES = {
    "nodes": shapely.Point(1, 0),
    "pipes": shapely.LineString([(2, -5), (2, 5)]),
    "facilities": shapely.Point(3, 0),
    "mains": shapely.LineString([(4, -5), (4, 5)]),
    "households": shapely.Point(5, 0),
    "survey_points": shapely.Point(6, 0),
}
LAYERS = MapLayers(
    None, {name: pd.DataFrame({"id": ["7"], "wkb": [shape.wkb]}) for name, shape in SHAPES.items()}
)


def checked(*findings):
    return with_findings(LAYERS, Review(findings), "en")


def found(check, status="fail", **more):
    return Finding(check, status, text("layers.no"), "7", **more)


@pytest.mark.parametrize(
    ("check", "layer"),
    [
        ("network.pressure_min", "nodes"),
        ("network.hydrant_diameter", "nodes"),
        ("operation.water_age", "nodes"),
        ("network.velocity_min", "pipes"),
        ("network.pressure_rating", "pipes"),
        ("network.loop_perimeter", "pipes"),
        ("network.tower", "facilities"),
        ("operation.tank_level", "facilities"),
        ("network.pipe_class", "pipes"),
        ("water.arsenic", "facilities"),
        ("main.velocity_max", "mains"),
        ("households.pressure", "households"),
        ("survey.spike", "survey_points"),
    ],
)
def test_a_finding_stands_on_the_feature_that_its_check_is_about(check, layer):
    layers = checked(found(check))
    assert layers.layer("findings").geometry[0] == SHAPES[layer].centroid
    judged = [n for n, t in layers.tables.items() if "verdict" in t and t["verdict"].notna().any()]
    assert judged == [layer] * (layer not in ("households", "survey_points"))


def test_one_about_nothing_on_the_map_keeps_its_row_and_a_pass_has_none():
    findings = checked(found("alternative.result"), found("water.ph", "pass")).layer("findings")
    assert (findings["check"].tolist(), findings.geometry[0]) == (["alternative.result"], None)


def test_a_place_of_its_own_comes_first():
    assert checked(found("survey.spike", x=9.0, y=8.0)).layer("findings").geometry[0].x == 9


def test_a_verdict_is_the_gravest_finding_and_a_waived_failure_only_warns():
    slow, narrow = found("network.velocity_min", "warn"), found("network.diameter_min")
    waived = found("network.diameter_min", waiver="Stock in hand")
    assert checked(slow, narrow).tables["pipes"]["verdict"][0] == "fail"
    assert checked(waived).tables["pipes"]["verdict"][0] == "warn"
