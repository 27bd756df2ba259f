import math
import re

import pytest

from waterworks import (
    G,
    designed,
    example,
    hazen_m,
    main,
    placed,
    refusal,
    said,
    spring,
    status,
    surveyed,
    tank,
)

PIPE = {"catalog": "pvc-sdr26", "size": "3", "length_m": 1000}  # rated for 112.5 m


def settings(lift=30, kind="pumped", **keys):
    keys = {"flow_lps": 4, "hours_per_day": 12, "sections": [PIPE], **keys}
    return {
        "sources": [spring(100)],
        "tanks": [tank("t", 100 + lift)],
        "mains": [main(kind, **keys)],
    }


def steep(folder, **keys):
    """A pump with 140 m at no flow, on 1,000 m that climb 80 m."""
    tables, route = surveyed([(0, 100), (600, 100), (996, 178)])
    tables["c.csv"] = "flow,head\n0,140\n4,88\n6,40\n"
    section = {"catalog": "pvc-sdr26", "size": "3"}
    keys = {"route": route, "pump": {"curve": "c.csv"}, "sections": [section], **keys}
    return designed(folder, tables, **settings(80, **keys))


def kinds(design):
    return [device.kind for device in design.protection.devices]


def test_unipampas_pump_would_burst_its_main_and_a_relief_valve_prevents_it():
    design = example("unipampa")["mains"].by_id["impulsion"]
    protection = design.summary()["protection"]
    assert protection["before"]["valve_closure"]["max_pressure_m"] == pytest.approx(201, rel=0.05)
    assert protection["after"]["max_pressure_m"] <= 150
    assert not protection["after"]["separates"]
    (relief,) = placed(design, "relief_valve")
    # With the outlet shut, all that the pump gives at the rating (18.8 L/s at 150 m) must pass.
    assert 0.6 * math.pi * (relief.nominal_mm / 2000) ** 2 * math.sqrt(2 * G * 150) > 0.0188
    sizes = [placed(design, kind)[0].size for kind in ("pressure_gauge", "air_valve", "washout")]
    assert sizes == ["1/2", "2 1/2", "4"]


def test_a_main_that_exists_fails_and_the_protection_proposed_for_it_works(tmp_path):
    design = steep(tmp_path, existing=True)
    assert max(max(run.max_pressure_m) for run in design.envelopes) >= 140
    assert status(design, "main.surge_envelope") == "fail"
    assert not design.works
    proposal = said(design, "main.protection")
    setting_m = re.search(r"Relief valve 1/2″ \(opens at (\d+) m\) at chainage 0 m", proposal)[1]
    shell_l, air_l = map(float, re.search(r"Air vessel \((\d+) L, with (\d+) L", proposal).groups())
    stated = {"relief_mm": 12.7, "relief_setting_m": float(setting_m)}
    stated |= {"vessel_l": shell_l, "vessel_air_l": air_l}
    mended = steep(tmp_path, existing=True, protection=stated)
    assert mended.works
    assert status(mended, "main.protection") == status(mended, "pump.shutoff") == "pass"


def test_stated_protection_that_is_too_small_is_not_made_good(tmp_path):
    design = steep(tmp_path, protection={"relief_mm": 5, "vessel_l": 100})
    assert status(design, "main.surge_envelope") == "fail"
    assert [device.volume_l for device in placed(design, "air_vessel")] == [100]


def test_a_vessel_that_would_empty_fails_until_its_shell_is_larger(tmp_path):
    for shell_l, verdict in ((52, "fail"), (100, "pass")):
        stated = {"relief_mm": 25, "vessel_l": shell_l, "vessel_air_l": 50}
        assert status(steep(tmp_path, protection=stated), "main.protection") == verdict


def test_with_no_curve_a_typical_one_is_assumed_and_nothing_plainly_passes(tmp_path):
    design = steep(tmp_path, pump={}, sections=[{"catalog": "pvc-sdr13.5", "size": "3"}])
    closure = design.protection.before[-1]
    assert max(closure.max_head_m) - 100 >= 1.5 * design.total_head_m
    assert "pass" not in {f.status for f in design.findings if f.check == "main.surge_envelope"}
    assert "curve is assumed" in said(design, "main.surge_envelope")


def test_a_flywheel_spares_the_vessel(tmp_path):
    design = steep(tmp_path, pump={"curve": "c.csv", "rpm": 3450, "inertia_kgm2": 0.5})
    shaft_w = G * 4 * 88 / 0.7
    assert design.envelopes[0].stop_s == pytest.approx(0.5 * 361.3**2 / shaft_w, rel=0.02)
    assert kinds(design) == ["relief_valve"]


def test_a_few_metres_of_stronger_pipe_are_preferred_to_a_valve(tmp_path):
    tables, route = surveyed([(0, 100), (12, 110), (300, 168)])
    tables["c.csv"] = "flow,head\n0,114\n4,74\n6,40\n"
    pump = {"curve": "c.csv", "rpm": 3450, "inertia_kgm2": 0.2}
    keys = {"route": route, "pump": pump, "sections": [{"material": "pvc", "size": "3"}]}
    design = designed(tmp_path, tables, **settings(70, **keys))
    assert kinds(design) == []
    assert 0 < design.protection.stronger_m < 20
    assert design.stretches[0].pipe.rating_m > 114.8 > design.stretches[-1].pipe.rating_m


def test_a_slower_closure_protects_a_gravity_main(tmp_path):
    tables, route = surveyed([(0, 100), (1000, 0)])
    keys = {"route": route, "sections": [{"catalog": "pvc-sdr26", "size": "3"}], "break_boxes": []}
    design = designed(tmp_path, tables, **settings(-98, "gravity", **keys))
    # Michaud: 2 L v / g T is 15.5 m in 10 s and 7.8 m in 20 s, where 11.7 m are left.
    assert [valve.closure_s for valve in placed(design, "slow_valve")] == [20]
    assert status(design, "main.pressure_rating") == status(design, "main.surge_envelope") == "pass"
    hurried = designed(tmp_path, tables, **settings(-98, "gravity", closure_s=2, **keys))
    assert kinds(hurried) == ["relief_valve"]


def test_a_pump_part_way_draws_through_its_suction(tmp_path):
    # RUPAP's study: 374.87 m of suction cost 4.96 m of NPSH.
    pipe = {"material": "pvc", "hazen_c": 150, "inner_mm": 103.42, "wall_mm": 5.44}
    sections = [pipe | {"length_m": 374.87, "minor_k": 4.7}, pipe | {"length_m": 175}]
    keys = {"flow_lps": 9.968, "pump": {"suction_lift_m": 0}}
    at_start = designed(tmp_path, **settings(5, sections=sections, **keys))
    sections[0] |= {"suction": True}
    design = designed(tmp_path, **settings(5, sections=sections, **keys))
    lost_m = at_start.pump.npsh_available_m - design.pump.npsh_available_m
    assert lost_m == pytest.approx(4.96, abs=0.02)
    assert design.total_head_m == pytest.approx(at_start.total_head_m)
    assert placed(design, "check_valve")[0].chainage_m == pytest.approx(374.87)
    before, after = (at.head_m for at in design.profile if at.chainage_m == pytest.approx(374.87))
    assert (before, after) == pytest.approx((95.04, 95.04 + design.total_head_m), abs=0.02)
    assert status(design, "pump.suction") == "warn"


def test_a_suction_over_a_ridge_fails_though_the_pump_stands_low(tmp_path):
    tables, route = surveyed([(0, 100), (100, 112), (200, 95), (500, 128)])
    sections = [PIPE | {"length_m": 202, "suction": True}, {"catalog": "pvc-sdr26", "size": "3"}]
    design = designed(tmp_path, tables, **settings(route=route, sections=sections, protection={}))
    (found,) = (finding for finding in design.findings if finding.check == "pump.suction")
    assert found.value == pytest.approx(-11.2 - hazen_m(4, 100.7, 82.04), abs=0.05)
    assert (found.status, design.works) == ("fail", False)


@pytest.mark.parametrize(("kind", "level_m"), [("pumped", 100), ("gravity", 140)])
def test_a_riser_climbs_its_tower_in_iron_and_has_no_trench(tmp_path, kind, level_m):
    tables, route = surveyed([(0, level_m), (60, 100)])
    tower = {"id": "t", "elevation_m": 100, "floor_m": 115, "water_depth_m": 3}
    line = main(kind, flow_lps=2, route=route)
    design = designed(tmp_path, tables, sources=[spring(level_m)], tanks=[tower], mains=[line])
    riser = design.stretches[-1]
    assert design.summary()["buried_m"] == pytest.approx(math.hypot(60, level_m - 100))
    assert (riser.riser, riser.pipe.material) == (True, "galvanised")
    assert riser.length_m == pytest.approx(18)
    assert design.profile[-1].ground_m + design.profile[-1].raised_m == pytest.approx(118)
    block = next(b for b in placed(design, "thrust_block") if b.chainage_m == riser.start_m)
    assert math.prod(block.block_m[:2]) >= block.bearing_m2


def test_a_stated_riser_of_pvc_is_kept_with_a_warning(tmp_path):
    tower = {"id": "t", "elevation_m": 100, "floor_m": 110, "water_depth_m": 2}
    iron = {"catalog": "hg-sch40", "size": "3", "length_m": 12}
    for sections, verdict in (([PIPE], "warn"), ([PIPE | {"length_m": 988}, iron], "absent")):
        design = designed(tmp_path, **settings(sections=sections) | {"tanks": [tower]})
        assert (design.buried_m, status(design, "main.riser")) == (pytest.approx(988), verdict)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"protection": {"vessel_air_l": 5}}, "without vessel_l"),
        ({"protection": {"vessel_l": 5, "vessel_air_l": 5}}, "less than vessel_l"),
        ({"protection": {"air_valves_m": [1200]}}, "only 1,000 m long"),
        ({"kind": "gravity", "protection": {"vessel_l": 50}}, "no pump"),
        ({"pump": {"inertia_kgm2": 1}}, "without rpm"),
        ({"sections": [PIPE | {"suction": True}]}, "must follow"),
        ({"sections": [PIPE, PIPE | {"suction": True}, PIPE]}, "first sections"),
    ],
)
def test_protection_or_a_suction_that_cannot_be_is_refused(tmp_path, keys, words):
    assert words.replace(",", "") in refusal(tmp_path, **settings(**keys)).replace(",", "")


def test_a_vessel_does_not_hide_a_pump_that_runs_against_a_shut_valve(tmp_path):
    design = steep(tmp_path, protection={"vessel_l": 3000})
    assert max(design.protection.after[-1].max_head_m) - 100 >= 139  # its head at no flow is 140
    assert status(design, "main.surge_envelope") == "fail"


def test_a_relief_valve_set_under_the_service_pressure_fails_until_that_is_left_out(tmp_path):
    stated = {"relief_mm": 25, "vessel_l": 100}
    low = steep(tmp_path, protection=stated | {"relief_setting_m": 40})
    assert (status(low, "main.protection"), low.protection.holds) == ("fail", False)
    assert status(steep(tmp_path, protection=stated), "main.protection") == "pass"
