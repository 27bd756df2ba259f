"""Designs that must not be called good, each with the figure that shows why."""

import math
from dataclasses import replace

import pytest

from acueducto.core.findings import Finding
from acueducto.system.serviceability import stops_water
from acueducto.words import text
from systems import found, reviewed, status_of, strip, system, table
from waterworks import hazen_m, main, spring

TANK = {"id": "t", "x": 0, "y": 0, "floor_m": 1000}
LINE = {
    "nodes": table("node,x,y,weight", ("a", 800, 0, 1)),
    "pipes": table("from,to,size", ("t", "a", "3")),
}
BORE_MM = 82.04  # of 3" SDR 26
SLOPE = strip((-600, 1040), (0, 1000), (800, 970))
FROM_SPRING = {
    "sources": [{"id": "s", "kind": "spring", "x": -600, "y": 0, "yield_lps": 9}],
    "mains": [main("gravity")],
    "tanks": [TANK],
}
WELL = {"id": "w", "kind": "well", "x": 800, "y": 0, "dynamic_depth_m": 20}


def works(results):
    return results["summary"].figures["works"]


def over(tmp_path, middle_m, **more):
    survey = strip((0, 1000), (200, 975), (400, middle_m), (800, 970))
    return reviewed(system(tmp_path, LINE | {"survey": survey}, **{"tanks": [TANK]} | more))


def test_a_ridge_between_two_nodes_stops_the_water(tmp_path):
    results = over(tmp_path, 1025)
    (crest,) = (f for f in found(results, "network.profile") if f.status == "fail")
    length_m = math.hypot(200, 25) + math.hypot(200, 50) + math.hypot(400, 55)
    assert crest.value == pytest.approx(-25 - hazen_m(2.5, length_m / 2, BORE_MM), abs=0.02)
    assert (crest.x, crest.y) == pytest.approx((400, 0))
    assert works(results) is results["distribution"].works is False


def test_a_dip_between_two_nodes_bursts_a_pipe_of_a_stated_class(tmp_path):
    results = over(tmp_path, 880, tanks=[TANK | {"water_depth_m": 2}])
    (rating,) = found(results, "network.pressure_rating")
    assert (rating.status, rating.value, rating.limit) == ("fail", pytest.approx(122), 112.5)
    assert works(results) is False


def test_a_pipe_that_is_sized_clears_its_crest_and_stands_its_dip(tmp_path):
    survey = strip((0, 1000), (300, 880), (600, 997), (800, 960))
    tables = LINE | {"survey": survey, "pipes": table("from,to", ("t", "a"))}
    results = reviewed(system(tmp_path, tables, tanks=[TANK]))
    (pipe,) = results["distribution"].network.pipes
    # 2" would give the node its pressure, and lose 13 m by the crest. SDR 21 stands 140 m.
    assert (pipe.catalog, pipe.size, works(results)) == ("pvc-sdr21", "3", True)
    kinds = {
        fitting.kind: fitting.x
        for fitting in results["network_fittings"].fittings
        if fitting.on == pipe.id
    }
    assert (kinds["washout"], kinds["air_valve"]) == pytest.approx((300, 600))


def test_a_free_floor_rises_to_clear_a_crest(tmp_path):
    results = over(tmp_path, 1005, tanks=[{"id": "t", "x": 0, "y": 0}])
    length_m = results["distribution"].network.pipes[0].length_m
    floor_m = 1005 - 0.4 + hazen_m(2.5, length_m / 2, BORE_MM)
    assert results["tanks"].by_id["t"].floor_m == pytest.approx(floor_m, abs=0.02)


def test_with_no_ground_it_says_that_only_the_ends_were_checked(tmp_path):
    tables = LINE | {"nodes": table("node,x,y,z,weight", ("a", 800, 0, 970, 1))}
    source, tank = spring(1040, x=-600, y=0, yield_lps=9), TANK | {"elevation_m": 1000}
    results = reviewed(
        system(tmp_path, tables, sources=[source], mains=[main("gravity")], tanks=[tank])
    )
    for check in ("network.profile", "main.profile", "main.capacity", "main.static_pressure"):
        assert status_of(results, check) == "unknown"
    assert "only at their nodes and ends" in results["serviceability"].remark.say("en")


@pytest.mark.parametrize(
    "keys", [{}, {"sections": [{"length_m": 1500}]}, {"route": ["-600/0", "0/0"]}]
)
def test_a_main_is_held_against_the_ridge_between_its_points(tmp_path, keys):
    survey = strip((-600, 1040), (-300, 1052), (0, 1000))
    settings = FROM_SPRING | {"mains": [main("gravity", **keys)]}
    results = reviewed(system(tmp_path, {"survey": survey}, **settings))
    (capacity,) = found(results, "main.capacity")
    assert (capacity.status, capacity.value, capacity.x) == ("fail", 0, pytest.approx(-300))
    assert works(results) is False


def test_each_house_is_held_to_both_limits_at_its_own_level_and_place_along_its_pipe(tmp_path):
    rows = [
        (f"{x}/{y}", x, y, z)
        for x in range(0, 801, 100)
        for y, z in ((-40, 940), (0, 980), (40, 997))
    ]
    tables = {
        "survey": table("id,x,y,z", *rows),
        "census": table(
            "lot,x,y,people",
            ("L1", 100, 40, 90),
            ("L2", 700, 40, 90),
            ("L3", 400, 0, 90),
            ("L4", 400, -40, 90),
        ),
        "nodes": LINE["nodes"],
        "pipes": table("from,to,size,length_m,existing", ("t", "a", "3", 2000, "yes")),
    }
    settings = {"tanks": [TANK | {"water_depth_m": 2}], "network": {"allocation": "weights"}}
    results = reviewed(system(tmp_path, tables, **settings))
    lost_m = hazen_m(2.5, 2000, BORE_MM)
    low = {f.subject: f.value for f in found(results, "households.pressure") if f.status == "fail"}
    assert low == pytest.approx({"L1": 3 - lost_m / 8, "L2": 3 - 7 * lost_m / 8}, abs=0.02)
    (high,) = found(results, "households.static_pressure")
    assert (high.subject, high.status, high.value) == ("L4", "fail", pytest.approx(62))
    assert works(results) is False  # L2, far along the pipe, is dry


def test_a_weak_house_breaks_the_norm_but_has_water():
    weak = Finding("households.pressure", "fail", text("finding.note"), "L1", 2.0, 5.0)
    assert (stops_water(weak), stops_water(replace(weak, value=-0.1))) == (False, True)


def test_a_driller_is_told_the_rate_that_the_pump_draws(tmp_path):
    pumped = {"sources": [WELL], "mains": [main("pumped", "w", hours_per_day=8)], "tanks": [TANK]}
    results = reviewed(system(tmp_path, {"survey": SLOPE}, **pumped))
    well = results["summary"].figures["sources"]["w"]
    assert (well["required_lps"], well["draw_lps"], well["draw_hours"]) == pytest.approx(
        (1.5, 4.5, 8)
    )
    assert "4.5 L/s for 8 h" in found(results, "source.draw")[0].message("en")
    assert works(results) is None


def test_the_well_and_the_chlorinator_take_the_pumps_operating_flow(tmp_path):
    pump = main(
        "pumped",
        "w",
        hours_per_day=12,
        pump={"curve": "curve.csv"},
        sections=[{"inner_mm": 2000, "material": "pvc"}],
    )
    folder = system(
        tmp_path,
        {"survey": SLOPE},
        sources=[WELL | {"yield_lps": 4}],
        mains=[pump],
        tanks=[TANK | {"water_depth_m": 2}],
    )
    # With next to no friction it lifts 52 m, which this curve does at 6 L/s.
    (folder / "curve.csv").write_text(
        table("flow (L/s),head (m)", (0, 70), (6, 52), (12, 10)), "utf-8"
    )
    results = reviewed(folder)
    well = results["summary"].figures["sources"]["w"]
    assert (well["draw_lps"], well["draw_hours"]) == pytest.approx((6, 6), rel=0.001)
    assert results["treatment"].dosings["w"].flow_m3s == pytest.approx(0.006, rel=0.001)
    assert (status_of(results, "source.draw"), works(results)) == ("fail", False)


def test_no_waiver_makes_a_weak_spring_enough(tmp_path):
    weak = FROM_SPRING | {"sources": [FROM_SPRING["sources"][0] | {"yield_lps": 0.3}]}
    checks = ("source.yield", "source.draw", "operation.tank_level")
    waivers = [{"check": check, "reason": "No other source"} for check in checks]
    results = reviewed(system(tmp_path, LINE | {"survey": SLOPE}, waivers=waivers, **weak))
    assert status_of(results, "operation.tank_level") == "fail"
    assert (results["findings"].verdict, works(results)) == ("warn", False)


def test_a_rejected_river_keeps_its_findings_and_condemns_nothing(tmp_path):
    lab = table(
        "source,parameter,unit,value",
        ("river", "faecal coliforms", "NMP/100 mL", 2400),
        ("s", "pH", "", 7),
    )
    sources = [*FROM_SPRING["sources"], {"id": "river", "kind": "river"}]
    norms = {"design": "nton-09001-99", "water": "nton-09001-99"}
    population = {"present": 500, "base_year": 2020, "growth_percent": 2.5}
    settings = FROM_SPRING | {"sources": sources, "norms": norms, "population": population}
    results = reviewed(system(tmp_path / "idle", {"survey": SLOPE, "lab": lab}, **settings))
    summary = results["summary"].figures
    assert status_of(results, "water.verdict", "river") == "fail"
    assert (summary["verdict"], summary["drinkable"], summary["findings"]["fail"]) == (
        "warn",
        None,
        0,
    )
    undecided = reviewed(
        system(tmp_path / "any", {"survey": SLOPE, "lab": lab}, **settings | {"mains": []})
    )
    assert undecided["summary"].figures["drinkable"] is False


def test_a_tank_taken_as_built_is_missed_in_the_total(tmp_path):
    prices = table("key,unit,price", ("tank", "m3", 500), ("pipe", "m", 3))
    settings = FROM_SPRING | {"tanks": [TANK | {"volume_m3": 60}]}
    results = reviewed(system(tmp_path, {"survey": SLOPE, "prices": prices}, **settings))
    assert status_of(results, "storage.existing") == "warn"
    assert [f.row for f in found(results, "budget.unused_price")] == [2]
    assert "tank t" in results["budget"].left_out.say("en")


@pytest.mark.parametrize(
    ("settings", "check", "words"),
    [
        (
            {"network": {"price_per_m": {"1": 1, "2": 3, "3": 6}}},
            "network.sizes_left_out",
            "sizes 1 were",
        ),
        (
            {"network": {"price_per_m": {"3/8": 1, "2": 3, "3": 6}}},
            "campaign.no_effect",
            "sizes 3/8",
        ),
        (
            {"network": {"pressure_break": "break_box"}},
            "campaign.no_effect",
            "network.pressure_break",
        ),
        ({"operation": {"pump_start_hour": 5}}, "campaign.no_effect", "operation.pump_start_hour"),
        ({"tanks": [TANK | {"max_tower_m": 5}]}, "campaign.no_effect", "tanks.t.max_tower_m"),
        ({}, "norms.doubtful", "Minimum diameter"),
    ],
)
def test_input_with_no_effect_and_a_doubtful_rule_are_reported(tmp_path, settings, check, words):
    tables = LINE | {"survey": SLOPE, "pipes": table("from,to", ("t", "a"))}
    results = reviewed(system(tmp_path, tables, **FROM_SPRING | settings))
    (finding,) = found(results, check)
    assert finding.status == "warn"
    assert words in finding.message("en")


def test_a_stated_head_over_the_tank_does_not_carry_water_over_a_ridge(tmp_path):
    results = over(tmp_path, 1012, network={"supply_head_m": 1025})
    assert (status_of(results, "network.supply_head"), works(results)) == ("fail", False)


def test_a_pump_on_call_cannot_fill_a_tank_faster_than_its_flow(tmp_path):
    pump = main("pumped", "w", flow_lps=1.55)
    tank = TANK | {"volume_m3": 2, "existing": False}
    settings = {"sources": [WELL | {"yield_lps": 9}], "mains": [pump], "tanks": [tank]}
    results = reviewed(system(tmp_path, {"survey": SLOPE}, **settings))
    assert (status_of(results, "storage.balance"), works(results)) == ("fail", False)


def test_a_pattern_sharper_than_the_peak_hour_is_held_against_the_ground(tmp_path):
    survey = strip((0, 1000), (200, 975), (400, 992), (800, 940))
    tables = LINE | {"survey": survey, "pipes": table("from,to,size", ("t", "a", "2 1/2"))}
    pattern = [0] * 6 + [1] * 4 + [0] * 14
    results = reviewed(system(tmp_path, tables, tanks=[TANK], operation={"pattern": pattern}))
    assert hazen_m(2.5, 400, 67.4) < 8 < hazen_m(9, 400, 67.4) - 6
    assert status_of(results, "network.profile") == "pass"
    assert (status_of(results, "operation.pressure"), works(results)) == ("fail", False)


@pytest.mark.parametrize(
    ("dip_m", "status", "state"), [(700, "fail", "broken"), (960, "unknown", "unknown")]
)
def test_pvc_of_no_known_class_does_not_hold_what_no_pvc_does(tmp_path, dip_m, status, state):
    survey = strip((0, 1000), (200, 975), (400, dip_m), (800, 970))
    pipes = table("from,to,inner,material,existing", ("t", "a", BORE_MM, "PVC", "yes"))
    results = reviewed(system(tmp_path, LINE | {"survey": survey, "pipes": pipes}, tanks=[TANK]))
    assert (status_of(results, "network.pressure_rating"), results["serviceability"].state) == (
        status,
        state,
    )


def test_lots_that_could_not_be_checked_are_in_the_answer(tmp_path):
    lots = [(f"L{n}", *((400 + n, 10) if n < 4 else ("", "")), 5) for n in range(20)]
    tables = {"survey": SLOPE, "census": table("lot,x,y,people", *lots)}
    people = {"base_year": 2020, "design_year": 2040, "growth_percent": 0}
    results = reviewed(system(tmp_path, tables, tanks=[TANK], population=people))
    assert [finding.value for finding in found(results, "allocation.unlocated")] == [16]
    assert "no coordinates" in results["serviceability"].remark.say("en")
