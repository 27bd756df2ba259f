import math

import pytest

from acueducto.campaign.hydraulics import OperationSettings
from acueducto.campaign.tanks import Tank
from acueducto.core.findings import InputRefused
from acueducto.design.storage.need import StorageInputs
from acueducto.design.storage.sizing import size_storage
from acueducto.design.tanks import place_tanks
from acueducto.system.flows import DesignFlows
from acueducto_rules import Pack, load_pack
from networks_for_design import statuses
from waterworks import flows_of

DAY_M3 = 86.4  # at a mean of 1 L/s


def main(start, end, flow_lps, hours, kind="pumped"):
    return start, end, flow_lps, hours, kind


def sized(
    *tanks, norm=None, mains=(), shares=None, percent=None, people=900, fire_lps=0, **operation
):
    demand = DesignFlows(0.001, 0.0015, 0.0025, 0.0025, fire_lps / 1000)
    pack = load_pack(norm) if norm else Pack("")
    tanks = tanks or (Tank(id="t"),)
    flows = flows_of(*mains, shares=shares, tanks=[tank.id for tank in tanks], regardless=True)
    settings, facts = OperationSettings(**operation), {"population": people}
    return size_storage(tanks, StorageInputs(demand, flows, settings, percent, pack, facts))


@pytest.mark.parametrize(
    ("norm", "people", "fire_lps", "volume_m3"),
    [
        ("nton-09001-99", 900, 0, 0.35 * DAY_M3),
        ("inen-cpe5-9.2", 900, 0, 0.5 * DAY_M3),
        ("nton-09003-99", 8000, 13, 0.4 * DAY_M3 + 13 * 7.2),
        ("inen-cpe5-9.1", 9000, 10, 1.25 * 0.25 * DAY_M3 + 50 * 3),
        ("rne-os", 12000, 15, 0.25 * DAY_M3 + 50),
    ],
)
def test_the_norm_gives_balancing_reserve_and_fire(norm, people, fire_lps, volume_m3):
    storage = sized(norm=norm, people=people, fire_lps=fire_lps)
    assert storage.needs["t"].volume_m3 == pytest.approx(volume_m3)
    assert {finding.status for finding in storage.findings} == {"pass"}


def test_a_pump_anywhere_upstream_makes_the_system_pumped():
    tanks = Tank(id="upper"), Tank(id="t")
    for kind, share in (("gravity", 0.4), ("pumped", 0.65)):
        mains = main("source", "upper", 2, 24, kind), main("upper", "t", 2, 24, "gravity")
        storage = sized(*tanks, norm="infom-2011", mains=mains)
        assert storage.needs["t"].volume_m3 == pytest.approx(share * DAY_M3)


def test_tanks_share_the_demand_but_none_is_under_the_norms_smallest():
    storage = sized(Tank(id="a"), Tank(id="b"), norm="inen-cpe5-9.2", shares={"a": 0.9, "b": 0.1})
    assert [need.volume_m3 for need in storage.needs.values()] == pytest.approx([0.45 * DAY_M3, 10])


def test_a_stated_share_under_the_norms_fails():
    assert statuses(sized(norm="nton-09001-99", percent=20), "storage.total") == {"t": "fail"}


def test_the_mass_curve_holds_the_idle_hours_of_a_flat_day_and_adds_the_reserve():
    tank, pump = Tank(id="t", balancing="mass_curve"), main("well", "t", 4.5, 8)
    need = sized(tank, norm="nton-09001-99", mains=[pump], pattern=[1] * 24).needs["t"]
    assert (need.balancing_m3, need.reserve_m3) == pytest.approx((16 * 5.4, 0.2 * DAY_M3))


def test_with_no_norm_the_mass_curve_decides():
    need = sized(pattern=[0] * 12 + [2] * 12).needs["t"]
    assert need.volume_m3 == pytest.approx(1.5 * DAY_M3 / 2)


@pytest.mark.parametrize(("hours_in", "volume_m3"), [(12, 12 * 7.2), (24, 0.5 * 7.2)])
def test_an_intermediate_tank_bridges_its_two_mains(hours_in, volume_m3):
    mains = main("well", "sump", 48 / hours_in, hours_in), main("sump", "t", 2, 24)
    storage = sized(Tank(id="sump"), Tank(id="t"), mains=mains, percent=30)
    assert storage.needs["sump"].volume_m3 == pytest.approx(volume_m3)
    assert storage.needs["t"].volume_m3 == pytest.approx(0.3 * DAY_M3)


@pytest.mark.parametrize(
    ("keys", "status"),
    [({"volume_m3": 30.2}, "pass"), ({"volume_m3": 29}, "fail"), ({"existing": True}, "unknown")],
)
def test_a_stated_volume_is_checked(keys, status):
    assert statuses(sized(Tank(id="t", **keys), percent=35), "storage.volume") == {"t": status}


@pytest.mark.parametrize("shape", ["cylinder", "rectangle"])
@pytest.mark.parametrize("keys", [{"volume_m3": 35}, {"volume_m3": 900}, {"water_depth_m": 2}])
def test_the_body_holds_its_volume_between_outlet_and_overflow(shape, keys):
    body = sized(Tank(id="t", shape=shape, **keys), percent=35).bodies["t"]
    area_m2 = body.width_m**2 * (math.pi / 4 if shape == "cylinder" else 1)
    assert area_m2 * (body.water_depth_m - 0.1) == pytest.approx(keys.get("volume_m3", 30.24))
    assert body.height_m <= 6
    assert body.drain_hours <= 2


def test_a_depth_under_the_outlet_is_refused():
    with pytest.raises(InputRefused, match="water_depth_m"):
        sized(Tank(id="t", water_depth_m=0.05))


def test_levels_follow_from_the_floor_and_a_height_typed_as_a_level_is_noticed():
    tanks = (
        Tank(id="t", volume_m3=34.91, freeboard_m=0.2, dead_depth_m=0.2),
        Tank(id="typo", floor_m=8),
        Tank(id="nowhere"),
    )
    placed = place_tanks(tanks, sized(*tanks), {"t": 44.4, "typo": 44.4}, {"t": 52.0})
    tank = placed.by_id["t"]
    assert (tank.tower_height_m, tank.overflow_m) == pytest.approx((7.6, 55.48), abs=0.005)
    assert statuses(placed, "storage.floor") == {"typo": "warn"}
    assert placed.by_id["nowhere"].overflow_m is None


@pytest.mark.parametrize("kind", ["pumped", "gravity"])
@pytest.mark.parametrize(("hours", "idle_share"), [(6, 0.75), (14, 10 / 24), (23, None)])
def test_a_designed_tank_holds_the_greater_of_the_norms_share_and_its_mass_curve(
    kind, hours, idle_share
):
    # The tank alone serves the idle hours of a peak day of 129.6 m³, with 2 % to spare.
    mains = [main("well", "t", 1.5 * 24 / hours, hours, kind)]
    storage = sized(norm="rne-os", mains=mains, pattern=(1,) * 24)
    volume_m3 = 1.02 * idle_share * 1.5 * DAY_M3 if idle_share else 0.25 * DAY_M3
    assert storage.bodies["t"].volume_m3 == pytest.approx(volume_m3)
    assert storage.needs["t"].volume_m3 == pytest.approx(0.25 * DAY_M3)
    assert statuses(storage, "storage.balance") == {}


@pytest.mark.parametrize(("volume_m3", "found"), [(96, {"t": "fail"}), (97.2, {})])
def test_a_stated_tank_must_bridge_the_hours_in_which_nothing_comes_in(volume_m3, found):
    mains = [main("well", "t", 6, 6)]  # 18 idle hours at 5.4 m³
    storage = sized(
        Tank(id="t", volume_m3=volume_m3), norm="rne-os", mains=mains, pattern=(1,) * 24
    )
    assert statuses(storage, "storage.balance") == found


def test_a_main_that_outruns_the_peak_hour_keeps_a_small_tank_wet():
    storage = sized(Tank(id="t", volume_m3=5), mains=[main("spring", "t", 3, 24, "gravity")])
    assert statuses(storage, "storage.balance") == {"t": "warn"}


@pytest.mark.parametrize(("people", "undecided"), [(2000, 0), (4000, 1), (9000, 0)])
def test_a_fire_reserve_that_hangs_on_an_unstated_region_is_unknown(people, undecided):
    findings = sized(norm="inen-cpe5-9.1", people=people).findings
    assert [f.status for f in findings if f.check == "storage.fire"] == ["unknown"] * undecided


@pytest.mark.parametrize(
    ("keys", "sides_m"),
    [
        ({"side_m": 3}, (3, 12)),
        ({"length_to_width": 2.25}, (4, 9)),
        ({"shape": "rectangle"}, (6, 6)),
    ],
)
def test_a_rectangle_takes_a_side_or_a_proportion(keys, sides_m):
    tank = Tank(id="t", volume_m3=72, water_depth_m=2.1, **keys)
    placed = place_tanks((tank,), sized(tank), {}, {}).by_id["t"]
    assert (placed.side_m, placed.other_side_m) == pytest.approx(sides_m)
    worked = {working.symbol: working.value for working in placed.workings}
    assert worked.get("L", worked.get("B")) == pytest.approx(sides_m[1])


@pytest.mark.parametrize("keys", [{"shape": "cylinder"}, {"length_to_width": 2}])
def test_a_side_that_contradicts_the_rest_is_refused(keys):
    with pytest.raises(ValueError, match="side"):
        Tank(id="t", side_m=3, **keys)


def test_a_tank_that_is_too_small_does_not_pass_the_norms_share():
    storage = sized(Tank(id="t", volume_m3=10), norm="nton-09001-99", percent=40)
    assert statuses(storage, "storage.volume") == {"t": "fail"}
    assert statuses(storage, "storage.total") == {}
