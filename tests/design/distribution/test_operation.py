import math

import pytest
from pydantic import ValidationError

from acueducto.campaign.hydraulics import OperationSettings
from acueducto.design.distribution.operation import operate
from acueducto.design.distribution.operation_setup import OperatedSystem
from acueducto.design.tanks import TankDesign
from acueducto.hydraulics.network import Reducer
from acueducto.system.flows import DesignFlows, MainFlows
from acueducto_rules import Pack, Rule
from networks_for_design import designed, message, network, pipe, statuses
from waterworks import flows_of

LINE = network({"tank": 120, "a": 100}, pipe("tank", "a", 1000, 80))
FLAT = DesignFlows(0.001, 0.001, 0.001)  # 86.4 m³ a day
WATER = (Pack("w", rules=(Rule("water.free_chlorine", "mg/L", "w", min=0.5),)),)


def run(feeds=(), area_m2=10.0, dose_mgl=None, floor_m=120, norms=WATER, **settings):
    design = designed(LINE, {"a": 1}, tank={"floor_m": floor_m})
    tank = TankDesign("tank", floor_m=floor_m, area_m2=area_m2, water_depth_m=3.0)
    settings = OperationSettings(**settings)
    start = settings.pump_start_hour
    on_call = start is None and settings.level_switches
    flows = flows_of(*feeds, shares={"tank": 1.0}, start_hour=start, on_call=on_call)
    return operate(OperatedSystem(design, {"tank": tank}, flows, FLAT, settings), dose_mgl, norms)


def pump(flow_lps, hours=12):
    return [("well", "tank", flow_lps, hours)]


def test_a_pump_works_between_its_levels_for_the_hours_that_the_demand_takes():
    tank = run(pump(2), pump_on_percent=50, pump_off_percent=90, days=20).tanks["tank"]
    assert (min(tank.level_m), max(tank.level_m)) == pytest.approx((1.5, 2.7), abs=0.1)
    assert tank.hours_by_main["well-tank"] == pytest.approx(12, abs=0.15)


def test_a_pump_on_a_timer_lets_the_tank_run_dry_overnight():
    # Twelve idle hours draw 43 m³ from a tank of 30.
    result = run(pump(2), pump_start_hour=6)
    assert statuses(result, "operation.tank_level") == {"tank": "fail"}
    assert result.max_age_h == {}
    assert statuses(run(pump(2), 25, pump_start_hour=6), "operation.tank_level") == {"tank": "pass"}


def test_a_tank_that_is_slowly_losing_is_not_passed():
    assert statuses(run(pump(0.98, 24)), "operation.tank_level") == {"tank": "warn"}


def test_age_and_chlorine_are_those_of_a_mixed_tank_and_a_pipe():
    tank_h, pipe_h = 30 / 3.6, 1000 * math.pi * 0.04**2 / 3.6
    result = run(dose_mgl=0.6, bulk_decay_per_day=1.2)
    assert result.max_age_h["a"] == pytest.approx(tank_h + pipe_h, rel=0.03)
    left_mgl = 0.6 / (1 + 0.05 * tank_h) * math.exp(-0.05 * pipe_h)
    assert result.min_chlorine_mgl["a"] == pytest.approx(left_mgl, rel=0.02)
    assert statuses(result, "operation.chlorine") == {"a": "fail"}
    assert "instead of 0.6" in message(result, "operation.chlorine")


def test_an_assumed_decay_only_warns_and_no_dose_is_unknown():
    assert statuses(run(dose_mgl=0.5), "operation.chlorine") == {"a": "warn"}
    assert statuses(run(), "operation.chlorine") == {"": "unknown"}


def test_a_sharper_pattern_than_the_design_shows_in_the_pressure():
    result = run(pump(8), 40, floor_m=111, pattern=[1] * 23 + [5])
    assert statuses(result, "operation.pressure") == {"a": "warn"}


def test_a_network_that_does_not_work_is_not_run():
    assert statuses(run(floor_m=100), "operation.tank_level") == {"": "unknown"}


@pytest.mark.parametrize(
    "keys", [{"pattern": [1] * 23}, {"pattern": [0] * 24}, {"pump_off_percent": 60}]
)
def test_settings_that_make_no_sense_are_refused(keys):
    with pytest.raises(ValidationError):
        OperationSettings(**keys)


def zoned_run(volume_m3):
    """Half the mean flow by night and one and a half by day: the day needs 21.6 m³ in store."""
    levels = {"tank": 200, "a": 160, "b": 160, "c": 120, "d": 120, "e": 90}
    valves = [Reducer(f"r{i}", "reducing_valve", i, o, 15.0) for i, o in ("ab", "cd")]
    pipes = (pipe("tank", "a", 300, 50), pipe("b", "c", 300, 50), pipe("d", "e", 300, 50))
    net = network(levels, *pipes, reducers=tuple(valves))
    design = designed(net, {"a": 0.3, "c": 0.3, "e": 0.4}, tank={"floor_m": 200})
    tank = TankDesign("tank", floor_m=200, area_m2=volume_m3 / 3, water_depth_m=3.0)
    settings = OperationSettings(pattern=[1] * 6 + [3] * 12 + [1] * 6)
    return operate(OperatedSystem(design, {"tank": tank}, MainFlows(), FLAT, settings), None, WATER)


@pytest.mark.parametrize(("volume_m3", "status"), [(21, "fail"), (21.6, "warn"), (21.8, "pass")])
def test_a_tank_above_reducing_valves_is_judged_by_its_mass_curve(volume_m3, status):
    assert statuses(zoned_run(volume_m3), "operation.tank_level") == {"tank": status}


def test_a_float_valve_lets_in_just_what_is_drawn():
    result = run([("spring", "tank", 4, 24, "gravity")]).tanks["tank"]
    assert result.inflow_m3s[1:-1] == pytest.approx([0.001] * 167, rel=0.001)


def test_a_gravity_main_on_turns_runs_only_for_its_hours():
    # Twelve idle hours draw 43.2 m³, which leaves 16.8 of 60.
    result = run([("spring", "tank", 2, 12, "gravity")], area_m2=20).tanks["tank"]
    assert result.lowest_percent == pytest.approx(28, abs=0.5)


def test_a_main_that_draws_from_the_tank_does_so_in_its_own_hours():
    # A steady 3 L/s comes in. For six hours 1 + 8 L/s leave, so 129.6 m³ of 300 are drawn down.
    mains = [("spring", "tank", 3, 24, "gravity"), ("tank", "upper", 8, 6)]
    design = designed(LINE, {"a": 1}, tank={"floor_m": 120})
    tank = TankDesign("tank", floor_m=120, area_m2=100, water_depth_m=3.0)
    flows = flows_of(*mains, shares={"tank": 1.0}, regardless=True)
    system = OperatedSystem(design, {"tank": tank}, flows, FLAT, OperationSettings())
    assert operate(system, None, ()).tanks["tank"].lowest_percent == pytest.approx(56.8, abs=0.5)


def test_a_limit_on_chlorine_in_micrograms_is_read_as_such():
    norms = (Pack("w", rules=(Rule("water.free_chlorine", "µg/L", "w", min=200),)),)
    result = run(dose_mgl=0.5, norms=norms)
    (found,) = (f for f in result.findings if f.check == "operation.chlorine")
    assert (found.status, found.limit, found.unit) == ("pass", 0.2, "mg/L")
