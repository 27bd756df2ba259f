"""Boxes and reducing valves in a stated network, stated or placed."""

import math

import geopandas as gpd
import pytest

from acueducto.core.findings import InputRefused
from systems import reviewed, status_of, system, table
from villages import (
    EAST,
    NORTH,
    survey_of,
    tank_at,
    write,
    write_lines,
)

NODES = [
    ("a", 300, 0, 970, 1, "", ""),
    ("b", 900, 0, 925, 1, "", ""),
    ("c", 1200, 0, 900, 1, "", ""),
]


TANK = {"id": "t", "x": 0, "y": 0, "elevation_m": 1000, "max_tower_m": 0}


YARDS = {"per_capita_lpd": 90, "service_level": "yard"}


def stated(folder, device=None, links=("ta", "ax", "bx", "bc"), size="", **settings):
    nodes = [*NODES, ("x", 600, 0, 950, 0, *(device or ("", "")))]
    tables = {
        "nodes": table("node,x,y,elevation,weight,tipo,ajuste", *nodes),
        "pipes": table(
            "from,to,size,existing", *((*ends, size, "yes" if size else "") for ends in links)
        ),
    }
    return reviewed(
        system(
            folder, tables, tanks=[TANK], norms={"design": "infom-2011"}, demand=YARDS, **settings
        )
    )


def test_a_stated_box_starts_a_zone_and_is_built_with_its_float_valve(tmp_path):
    results = stated(tmp_path, ("Caja rompepresión", ""))
    at_rest = results["distribution"].static.pressure_m
    assert (at_rest["b"], at_rest["c"]) == pytest.approx((25.6, 50.6))
    box, valve = (
        f for f in results["network_fittings"].fittings if f.kind in ("break_box", "float_valve")
    )
    assert (box.on, box.level_m, valve.on) == ("x", 950.6, "x")
    assert box.inlet_static_m == pytest.approx(results["tanks"].by_id["t"].overflow_m - 950)
    assert 2.1 <= box.inlet_pressure_m < 50
    (item,) = (q for q in results["takeoff"].quantities if q.key == "break_box")
    assert "water at 950.6 m" in item.description.say("en")
    assert status_of(results, "network.static_pressure_max") == "pass"


def test_a_stated_valve_holds_its_setting_and_is_sized_for_its_flow(tmp_path):
    results = stated(tmp_path, ("VRP", 8))
    assert results["distribution"].static.pressure_m["c"] == pytest.approx(58)
    (valve,) = (f for f in results["network_fittings"].fittings if f.kind == "reducing_valve")
    flow_m3s = results["distribution"].peak.flow_m3s["x"]
    inlet = next(p for p in results["distribution"].network.pipes if p.to_node == "x")
    assert valve.nominal_mm <= inlet.nominal_mm
    assert flow_m3s / (math.pi * (valve.nominal_mm / 2000) ** 2) > 1


@pytest.mark.parametrize(
    ("device", "links", "words"),
    [
        (("VRP", ""), ("ta", "ax", "bx", "bc"), "has no outlet pressure"),
        (("CRP", 20), ("ta", "ax", "bx", "bc"), "a box is open"),
        (("CRP", ""), ("ta", "ax", "bx", "bc", "ac"), "breaks no pressure"),
        (("CRP", ""), ("ta", "ax", "ab", "bc"), "no pipe leaves x"),
    ],
)
def test_a_device_that_cannot_work_is_refused_at_its_row(tmp_path, device, links, words):
    with pytest.raises(InputRefused) as refusal:
        stated(tmp_path, device, links)
    assert [(f.file, f.row) for f in refusal.value.findings if words in f.message("en")] == [
        ("nodes.csv", 5)
    ]


def test_a_box_may_be_a_point_on_a_drawn_line(tmp_path):
    pipes = write_lines(tmp_path, "red.gpkg", [[(0, 0), (600, 0)]])
    point = gpd.points_from_xy([EAST + 300], [NORTH])
    gpd.GeoDataFrame({"id": ["CRP1"], "tipo": ["CRP"]}, geometry=point, crs="EPSG:32616").to_file(
        tmp_path / "n.gpkg"
    )
    survey = survey_of(lambda x, y: 200 - x / 7.5)
    results = reviewed(write(tmp_path, tank_at(0, 0), survey=survey, pipes=pipes, nodes="n.gpkg"))
    assert results["summary"].figures["network"]["max_static_pressure_m"] == pytest.approx(40.6)


@pytest.mark.parametrize("size", ["", "3"])
def test_breaks_are_placed_in_a_stated_network_when_asked_for(tmp_path, size):
    assert status_of(stated(tmp_path / "left", size=size), "network.static_pressure_max") == "fail"
    results = stated(tmp_path / "asked", size=size, network={"place_breaks": True})
    network = results["distribution"].network
    assert [reducer.kind for reducer in network.reducers] == ["break_box"]
    assert sum(p.length_m for p in network.pipes) == pytest.approx(
        sum(math.hypot(300, fall) for fall in (30, 20, 25, 25))
    )
    assert [f.check for f in results["findings"].every if f.status == "fail"] == []
    assert {"break_box", "float_valve"} <= {
        q.key.partition(":")[0] for q in results["takeoff"].quantities
    }


def test_a_valve_that_can_never_act_is_reported(tmp_path):
    assert status_of(stated(tmp_path, ("VRP", 60)), "network.reducing_valve") == "warn"
