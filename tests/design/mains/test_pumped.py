import math

import pytest

from waterworks import (
    ECONOMICS,
    G,
    designed,
    hazen_m,
    main,
    placed,
    said,
    speed_ms,
    spring,
    status,
    surveyed,
    tank,
)

PIPE = {"catalog": "pvc-sdr17", "size": "4", "length_m": 1000}  # 100.86 mm inside
CURVE = {"c.csv": "flow,head\n0,60\n20,20\n"}  # H = 60 − 2Q


def pumped(tmp_path, tables=None, *, level=100, lift=30, source=None, settings=None, **keys):
    keys = {"flow_lps": 8, "hours_per_day": 12, "sections": [PIPE], **keys}
    return designed(
        tmp_path,
        tables,
        sources=[source or spring(level)],
        tanks=[tank("t", level + lift)],
        mains=[main("pumped", **keys)],
        **settings or {},
    )


def test_head_power_and_energy_in_closed_form(tmp_path):
    section = PIPE | {"minor_k": 1, "fittings": {"bend_90": 4, "check_valve": 1}}
    design = pumped(
        tmp_path,
        sections=[section],
        residual_head_m=2,
        pump_efficiency_percent=75,
        motor_efficiency_percent=90,
        settings={"economics": ECONOMICS},
    )
    head = 32 + hazen_m(8, 1000, 100.86) + 7.1 * speed_ms(8, 100.86) ** 2 / (2 * G)
    shaft = G * 0.008 * head / 0.75
    assert (design.total_head_m, design.pump.shaft_power_kw) == pytest.approx((head, shaft))
    assert design.pump.energy_kwh_m3 == pytest.approx(shaft / 0.9 / 28.8)
    assert design.pump.energy_cost_year == pytest.approx(shaft / 0.9 * 12 * 365 * 0.2)
    assert design.pump.motor_hp == 7.5  # 1.15 × 4.3 kW is 6.7 hp
    assert [fitting.count for fitting in placed(design, "bend_90")] == [4]


def test_the_published_energy_bill_of_twenty_horsepower(tmp_path):
    design = pumped(
        tmp_path,
        lift=20 * 0.746 * 0.6 / (G * 0.008),
        sections=[{"material": "steel", "inner_mm": 500, "length_m": 1}],
        pump_efficiency_percent=60,
        motor_efficiency_percent=100,
        settings={"economics": ECONOMICS | {"energy_per_kwh": 1.82}},
    )
    assert design.pump.energy_cost_year * 31 / 365 == pytest.approx(10_101, abs=1)


@pytest.mark.parametrize(("series", "parallel"), [(1, 1), (2, 1), (1, 2)])
def test_the_operating_point_lies_on_both_curves(tmp_path, series, parallel):
    pump = {"curve": "c.csv", "series": series, "parallel": parallel}
    duty = pumped(tmp_path, CURVE, pump=pump).pump
    lps = duty.operating_flow_m3s * 1000
    assert duty.operating_head_m == pytest.approx(series * (60 - 2 * lps / parallel))
    assert duty.operating_head_m == pytest.approx(30 + hazen_m(lps, 1000, 100.86))
    assert duty.duty_pumps == series * parallel


def test_a_pump_that_cannot_reach_the_tank_fails_with_the_figures(tmp_path):
    design = pumped(tmp_path, CURVE, lift=75, pump={"curve": "c.csv"})
    assert not design.works
    assert design.pump.operating_flow_m3s is None
    assert "at most 60 m, where 75 m are needed" in said(design, "pump.capacity")


def test_a_curve_is_not_extended_past_its_last_point(tmp_path):
    design = pumped(tmp_path, {"c.csv": "flow,head\n0,90\n9,80\n"}, pump={"curve": "c.csv"})
    assert status(design, "pump.capacity") == "fail"
    assert "past the end of its curve" in said(design, "pump.capacity")


CATALOGUE = {
    "c.csv": "model,flow,head,efficiency,price\n"
    "small,0,40,80,100\nsmall,10,20,80,\ncheap,0,60,50,500\ncheap,20,20,50,\n"
    "frugal,0,60,75,900\nfrugal,20,20,75,\n"
}


@pytest.mark.parametrize(
    ("settings", "best"),
    [
        ({}, "frugal"),
        ({"economics": ECONOMICS}, "frugal"),
        ({"economics": ECONOMICS | {"energy_per_kwh": 0.001}}, "cheap"),
    ],
)
def test_the_best_pump_of_a_catalogue(tmp_path, settings, best):
    duty = pumped(tmp_path, CATALOGUE, pump={"curve": "c.csv"}, settings=settings).pump
    assert duty.model == best
    assert duty.options[0].rejected.say("en") == "gives too little"


def test_a_pump_that_takes_more_than_the_source_yields_does_not_work(tmp_path):
    design = pumped(tmp_path, CURVE, source=spring(100, yield_lps=8.2), pump={"curve": "c.csv"})
    assert status(design, "pump.yield") == "fail"
    assert not design.works


@pytest.mark.parametrize(
    ("altitude", "air_m", "verdict"), [(10, 10.32, "pass"), (3800, 6.45, "fail")]
)
def test_npsh_falls_with_altitude(tmp_path, altitude, air_m, verdict):
    pump = {"npsh_required_m": 3, "suction_lift_m": 4, "suction_loss_m": 0.5}
    design = pumped(tmp_path, level=altitude, pump=pump)
    assert design.pump.npsh_available_m == pytest.approx(air_m - 0.24 - 4.5, abs=0.02)
    assert status(design, "pump.npsh") == verdict


@pytest.mark.parametrize(("lift_m", "verdict"), [(9.5, "unknown"), (9.7, "fail")])
def test_under_half_a_metre_of_npsh_fails_whatever_the_pump(tmp_path, lift_m, verdict):
    design = pumped(
        tmp_path, level=0, sections=[PIPE | {"length_m": 40}], pump={"suction_lift_m": lift_m}
    )
    assert design.pump.npsh_available_m == pytest.approx(10.33 - 0.24 - lift_m, abs=0.01)
    assert status(design, "pump.npsh") == verdict


@pytest.mark.parametrize(("spare_m", "verdict"), [(0.6, "pass"), (0.4, "warn"), (-0.1, "fail")])
def test_a_pump_needs_half_a_metre_of_npsh_over_what_it_requires(tmp_path, spare_m, verdict):
    pump = {"suction_lift_m": 4, "npsh_required_m": 10.33 - 0.24 - 4 - spare_m}
    design = pumped(tmp_path, level=0, sections=[PIPE | {"length_m": 40}], pump=pump)
    assert status(design, "pump.npsh") == verdict


@pytest.mark.parametrize(("energy_per_kwh", "size"), [(0.001, "3"), (0.5, "4")])
def test_dear_energy_buys_a_wider_pipe(tmp_path, energy_per_kwh, size):
    candidates = [{"size": "3", "price_per_m": 10}, {"size": "4", "price_per_m": 16}]
    design = pumped(
        tmp_path,
        sections=[{"catalog": "pvc-sdr17", "length_m": 1000, "candidates": candidates}],
        settings={"economics": ECONOMICS | {"energy_per_kwh": energy_per_kwh}},
    )
    assert design.principal.pipe.size == size
    yearly = G * 0.008 * (30 + hazen_m(8, 1000, 100.86)) / 0.7 / 0.85 * 12 * 365 * energy_per_kwh
    assert design.comparison[1].present_value == pytest.approx(16_000 + 8.51356 * yearly)


def test_a_well_with_nothing_stated_gets_a_column_and_the_size_past_bresses(tmp_path):
    well = {"id": "s", "kind": "well", "x": 0, "y": 0, "elevation_m": 100, "dynamic_depth_m": 40}
    design = designed(
        tmp_path,
        sources=[well],
        tanks=[tank("t", 132, x=300, y=400)],
        mains=[main("pumped", flow_lps=6)],
    )
    column, line = design.stretches
    assert (column.column, column.length_m, column.pipe.material) == (True, 45, "galvanised")
    assert line.length_m == pytest.approx(math.hypot(500, 30) + 2)
    assert line.pipe.label == "pvc-sdr26 4"  # 1.3 × (16/24)^0.25 × √0.006 is 91 mm, and 3" has 82
    assert "needs [economics] and pipe prices" in said(design, "main.diameter")
    assert status(design, "main.profile") == "unknown"
    assert design.pump.npsh_available_m == pytest.approx(10.21 - 0.24 + 5, abs=0.01)


def test_the_class_steps_down_as_the_main_climbs(tmp_path):
    design = pumped(
        tmp_path, lift=150, sections=[{"material": "pvc", "size": "4", "length_m": 3000}]
    )
    assert [s.pipe.catalog for s in design.stretches] == [
        "pvc-sdr13.5",
        "pvc-sdr17",
        "pvc-sdr21",
        "pvc-sdr26",
    ]
    for stronger, weaker in zip(design.stretches, design.stretches[1:], strict=False):
        assert weaker.max_pressure_m <= weaker.pipe.rating_m < stronger.max_pressure_m
    assert design.works


def test_a_stated_pipe_that_surge_would_burst_fails(tmp_path):
    design = pumped(tmp_path, lift=100, sections=[PIPE | {"catalog": "pvc-sdr26"}])
    assert status(design, "main.pressure_rating") == status(design, "main.surge_envelope") == "fail"
    assert not design.works


@pytest.mark.parametrize("stated", [{"wall_mm": 5}, {"rating_m": 200}])
def test_without_a_rating_or_a_wall_the_pressure_check_is_unknown(tmp_path, stated):
    design = pumped(
        tmp_path, sections=[{"material": "pvc", "inner_mm": 100, "length_m": 500, **stated}]
    )
    assert status(design, "main.pressure_rating") == "unknown"


def test_a_summit_over_the_tank_sets_the_head(tmp_path):
    tables, route = surveyed([(0, 100), (300, 160), (600, 158.5), (1000, 128)])
    design = pumped(tmp_path, tables, route=route, sections=[{"catalog": "pvc-sdr17", "size": "4"}])
    assert design.total_head_m == pytest.approx(62 + hazen_m(8, math.hypot(300, 60), 100.86))
    assert status(design, "main.grade_line") == "warn"
    assert design.profile[0].static_head_m == 160


def test_column_separation_voids_the_envelope(tmp_path):
    tables, route = surveyed([(0, 100), (200, 126), (1200, 127), (2500, 128)])
    keys = {"route": route, "sections": [{"catalog": "pvc-sdr17", "size": "4"}]}
    assert pumped(tmp_path, tables, **keys).protection.holds
    design = pumped(tmp_path, tables, existing=True, **keys)
    assert [run.event for run in design.envelopes] == ["pump_trip", "valve_closure"]
    assert status(design, "main.surge_envelope") == "fail"
    assert "the envelopes are not valid" in said(design, "main.surge_envelope")
    assert len(placed(design, "washout")) == 1 + 4  # at the pump, and along 2,300 m of level run


def test_a_main_that_runs_downhill_needs_no_pump(tmp_path):
    source = {"id": "s", "kind": "connection", "elevation_m": 100, "pressures_psi": [90]}
    design = pumped(tmp_path, source=source)
    assert design.pump is None
    assert status(design, "pump.needless") == "warn"
    assert design.bypass[0].enough


def test_the_published_buried_load(tmp_path):
    section = {"material": "pvc", "inner_mm": 188.4, "wall_mm": 15.3, "length_m": 100}
    design = pumped(
        tmp_path, sections=[section], cover_m=2, soil_density_kgm3=1650, live_load_kgm2=957
    )
    (stress,) = [working for working in design.workings if working.unit == "kPa"]
    assert stress.value == pytest.approx(298.9, abs=0.15)
    assert status(design, "main.buried_load") == "pass"


def test_a_thin_wall_under_a_great_load_is_crushed(tmp_path):
    section = PIPE | {"catalog": "pe100-sdr26", "size": "110"}
    design = pumped(tmp_path, sections=[section], live_load_kgm2=90_000)
    assert status(design, "main.buried_load") == "fail"


def test_velocity_and_suction_are_checked_at_what_the_pump_really_gives(tmp_path):
    pipe = PIPE | {"size": "2", "length_m": 20}
    pump = {"curve": "c.csv", "suction_loss_m": 0.05, "suction_lift_m": 2}
    design = pumped(tmp_path, CURVE, level=0, flow_lps=2, sections=[pipe], pump=pump)
    lps = design.pump.operating_flow_m3s * 1000
    (fast,) = (finding for finding in design.findings if finding.check == "main.velocity_max")
    assert (fast.status, fast.value) == ("warn", pytest.approx(speed_ms(lps, 53.21), rel=0.01))
    available_m = 10.33 - 0.24 - 2 - 0.05 * (lps / 2) ** 2
    assert design.pump.npsh_available_m == pytest.approx(available_m, abs=0.01)


def test_a_needless_pump_reports_the_head_left_at_the_tank(tmp_path):
    design = pumped(tmp_path, lift=-50)
    assert f"{50 - hazen_m(8, 1000, 100.86):.4g} m of head" in said(design, "pump.needless")
    assert status(design, "main.grade_line") == "absent"


def test_the_way_down_from_a_summit_must_hold_the_water_over_it(tmp_path):
    tables, route = surveyed([(0, 200), (300, 230), (900, 100), (1000, 108)])
    pipe = {"catalog": "pvc-sdr26", "size": "4"}  # rated for 112.5 m
    design = pumped(tmp_path, tables, level=200, lift=-90, route=route, sections=[pipe])
    (rating,) = (finding for finding in design.findings if finding.check == "main.pressure_rating")
    peak_m = 130 + 0.8 + design.surge.surge_m  # at the pipe, under its cover
    assert (rating.status, rating.value) == ("fail", pytest.approx(peak_m))
