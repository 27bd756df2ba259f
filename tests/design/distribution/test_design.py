from dataclasses import replace
from itertools import product

import pytest

from acueducto.core.findings import InputRefused
from acueducto.hydraulics.epanet.project import Project
from acueducto.hydraulics.friction import hazen_williams_m
from acueducto.hydraulics.network import Reducer
from acueducto.materials.pipes import shipped_catalogs
from acueducto_rules import Pack
from networks import demands_on, street_grid
from networks_for_design import DEPTH_M, PRICES, designed, message, network, norm, pipe, statuses

LINE = network({"tank": 100, "a": 98}, pipe("tank", "a", 1000, 50))
LOSS_M = hazen_williams_m(0.001, 1000, 0.05, 150)
UNSIZED = network({"tank": 100, "a": 98, "b": 96}, pipe("tank", "a"), pipe("a", "b"))
FLOWS = {"a": 1.5, "b": 1.5}


def bore_m(size):
    return shipped_catalogs().find("pvc-sdr26", size).inner_m


def test_the_floor_is_the_lowest_centimetre_that_gives_the_minimum_pressure():
    design = designed(LINE, {"a": 1})
    assert 0 <= design.floors_m["tank"] - (98 + 10 + LOSS_M) < 0.011
    assert design.static.pressure_m["a"] == pytest.approx(design.floors_m["tank"] + DEPTH_M - 98)
    assert statuses(design, "network.pressure_min") == {"a": "pass"}


def test_a_tank_on_a_hill_stays_on_the_ground_whatever_its_feeder_reads():
    hill = network(
        {"tank": 130, "foot": 129.5, "a": 98},
        pipe("tank", "foot", 5, 50),
        pipe("foot", "a", 900, 50),
    )
    design = designed(hill, {"a": 1})
    assert (design.floors_m, design.critical_node, design.works) == ({"tank": 130}, "a", True)


def test_a_feeder_just_under_zero_at_the_surface_only_warns():
    hill = network({"tank": 130, "foot": 130, "a": 98}, pipe("tank", "foot", 5), pipe("foot", "a"))
    design = designed(hill, {"a": 1}, tank={"floor_m": 130})
    assert statuses(design, "network.solution") == {"foot": "warn"}
    assert design.works and design.sizing.feasible


def test_a_tower_too_low_fails_with_the_head_that_is_lacking():
    design = designed(LINE, {"a": 1}, tank={"max_tower_m": 10})
    (tower,) = (finding for finding in design.findings if finding.check == "network.tower")
    assert (tower.status, tower.value) == ("fail", pytest.approx(8 + LOSS_M, abs=0.02))


@pytest.mark.parametrize("pack", [Pack(""), norm(pressure_min=5)])
def test_a_negative_pressure_never_works(pack):
    design = designed(LINE, {"a": 1}, pack, tank={"floor_m": 100})
    assert statuses(design, "network.solution") == {"a": "fail"}
    assert statuses(design, "network.pressure_min") == {"a": "fail"}
    assert design.summary()["network"]["works"] is False


def test_a_network_that_does_not_balance_shows_no_pressures(monkeypatch):
    monkeypatch.setattr(Project, "balance_tightly", lambda _: False)
    design = designed(LINE, {"a": 1}, Pack(""))
    assert (design.peak, design.works) == (None, False)
    assert statuses(design, "network.solution") == {"": "fail"}
    assert "min_pressure_m" not in design.summary()["network"]


def test_a_stated_head_serves_both_scenarios_and_warns_above_the_overflow():
    design = designed(LINE, {"a": 1}, tank={"floor_m": 115}, supply_head_m=120)
    assert design.peak.pressure_m["a"] == pytest.approx(22 - LOSS_M, abs=0.02)
    assert design.static.pressure_m["a"] == 22
    assert statuses(design, "network.supply_head") == {"tank": "warn"}


def test_a_static_limit_alone_is_reported_as_the_maximum_too():
    design = designed(LINE, {"a": 1}, norm(static_pressure_max=20), tank={"floor_m": 116})
    assert statuses(design, "network.pressure_max") == {"a": "fail"}
    assert statuses(design, "network.static_pressure_max") == {"a": "fail"}


def test_a_rating_is_held_against_the_static_pressure_at_the_lower_end():
    net = network({"tank": 100, "a": 40}, pipe("tank", "a", 1000, 50, rating_m=62))
    assert statuses(designed(net, {"a": 1}), "network.pressure_rating") == {"tank-a": "fail"}


def test_tanks_in_one_zone_rise_together_and_the_higher_sets_the_static_head():
    net = network(
        {"tank1": 100, "a": 98, "tank2": 104},
        pipe("tank1", "a", 1000, 50),
        pipe("tank2", "a", 1000, 50),
    )
    design = designed(net, {"a": 2})
    assert list(design.floors_m.values()) == pytest.approx([108 + LOSS_M] * 2, abs=0.03)
    assert design.static.head_m["a"] == max(design.floors_m.values()) + DEPTH_M
    with pytest.raises(InputRefused, match="supply_head_m"):
        designed(net, {"a": 2}, supply_head_m=120)


def test_a_box_starts_a_zone_that_the_tower_cannot_help():
    net = network(
        {"tank": 200, "a": 170, "in": 150, "out": 150, "b": 145},
        *(pipe(*ends, 100, 50) for ends in (("tank", "a"), ("a", "in"), ("out", "b"))),
        reducers=(Reducer("box", "break_box", "in", "out"),),
    )
    design = designed(net, {"a": 0.5, "b": 0.5})
    assert design.floors_m == {"tank": 200}
    assert design.static.pressure_m["b"] == 5
    assert statuses(design, "network.pressure_min") == {"b": "fail"}


@pytest.mark.parametrize("tower_price", [100, 1000, 20000])
def test_pipes_and_tower_cost_what_the_best_of_all_choices_costs(tower_price):
    def cost(first, second):
        at_a = hazen_williams_m(0.003, 500, bore_m(first), 150)
        at_b = at_a + hazen_williams_m(0.0015, 500, bore_m(second), 150)
        tower_m = max(98 + at_a, 96 + at_b) + 10 - 100
        return (
            500 * (PRICES[first] + PRICES[second]) + tower_price * tower_m if tower_m <= 30 else 1e9
        )

    tank = {"tower_price_per_m": tower_price}
    sizing = designed(UNSIZED, FLOWS, tank=tank, price_per_m=PRICES).sizing
    least = min(cost(*sizes) for sizes in product(PRICES, repeat=2))
    # The tower is searched in steps of a quarter of a metre.
    assert least - 1 <= sizing.pipe_cost + sizing.tower_cost <= least + 0.25 * tower_price
    assert sizing.feasible and sizing.proven_optimal


def test_with_no_prices_the_weight_is_least_and_the_tower_modest():
    design = designed(UNSIZED, FLOWS)
    assert "least weight" in message(design, "network.sizing")
    assert 108 < design.floors_m["tank"] <= 111.01  # 5 m a kilometre for friction
    assert design.summary()["network"]["min_pressure_m"] == pytest.approx(10, abs=0.011)


def test_a_cheap_tower_stops_at_the_static_limit():
    pack = norm(pressure_min=10, static_pressure_max=20)
    design = designed(UNSIZED, FLOWS, pack, {"tower_price_per_m": 1}, price_per_m=PRICES)
    assert statuses(design, "network.static_pressure_max") == {"b": "pass"}


def test_existing_pipes_stay_and_the_least_diameter_binds_unless_waived():
    net = replace(UNSIZED, pipes=(pipe("tank", "a", 500, 80, existing=True), pipe("a", "b")))
    pack, tank = norm(pressure_min=10, diameter_min=50), {"floor_m": 140}
    kept, waived = (designed(net, FLOWS, pack, tank, waived=w, price_per_m=PRICES) for w in (0, 1))
    assert [p.inner_mm for p in kept.network.pipes] == [80, 55.7]
    assert kept.sizing.pipe_cost == 500 * PRICES["2"]
    assert statuses(waived, "network.diameter_min") == {"a-b": "fail"}


def test_narrower_pipes_are_tried_where_the_dynamic_maximum_binds():
    # A wide first pipe and a narrow second is cheapest, but leaves too much pressure at a.
    net = network({"tank": 100, "a": 60, "b": 60}, pipe("tank", "a", 100), pipe("a", "b", 400))
    flows, tank = {"a": 0.2, "b": 1}, {"floor_m": 100}
    free = designed(net, flows, norm(pressure_min=10), tank, price_per_m=PRICES)
    most_m = free.peak.pressure_m["a"] - 1
    capped = designed(
        net, flows, norm(pressure_min=10, pressure_max=most_m), tank, price_per_m=PRICES
    )
    assert capped.peak.pressure_m["a"] <= most_m
    assert capped.sizing.feasible


def test_a_node_out_of_reach_is_named_and_bloats_no_pipe():
    net = network({"tank": 100, "a": 70, "hill": 95}, pipe("tank", "a"), pipe("a", "hill"))
    design = designed(net, {"a": 0.5, "hill": 0.1}, tank={"floor_m": 100}, price_per_m=PRICES)
    assert statuses(design, "network.sizing") == {"hill": "fail"}
    assert "hill (5 m)" in message(design, "network.reach")
    # It cannot have its 10 m, but it is kept wet.
    assert 1 <= design.peak.pressure_m["hill"] < 4.9
    assert max(p.inner_mm for p in design.network.pipes) < 50
    assert not design.sizing.feasible


def test_a_fire_is_drawn_on_the_peak_day():
    design = designed(LINE, {"a": 1}, tank={"floor_m": 120}, fire_lps=1.5)
    (case,) = design.fire
    left_m = 22 - hazen_williams_m(0.002, 1000, 0.05, 150)
    assert case.min_pressure_m == pytest.approx(left_m, abs=0.05)
    assert statuses(design, "network.fire_flow") == {"a": "fail"}


@pytest.mark.parametrize(
    ("seed", "loops", "fire_lps"), [(1, 0, 0), (2, 3, 0), (3, 0, 8), (4, 4, 8)]
)
def test_a_sized_village_meets_every_limit(seed, loops, fire_lps):
    grid = street_grid(seed, 40, loops)
    grid = replace(grid, pipes=tuple(replace(p, catalog="pvc-sdr26") for p in grid.pipes))
    pack = norm(pressure_min=10, static_pressure_max=50, velocity_max=2, hydrant_diameter=50)
    flows, tank = demands_on(grid, seed, 6), {"tower_price_per_m": 400}
    design = designed(grid, flows, pack, tank, fire_lps, price_per_m=PRICES, effort=0.1)
    assert [f.check for f in design.findings if f.status != "pass"] == [
        "network.profile"
    ]  # no ground
    assert bool(design.fire) == bool(fire_lps)
    assert design.peak.demand_m3s["tank"] == pytest.approx(-0.006)


@pytest.mark.parametrize("inner_mm", [50, None])
def test_a_node_level_with_a_ground_tank_raises_no_tower(inner_mm):
    pipes = pipe("tank", "foot", 1, inner_mm), pipe("foot", "a", 500, inner_mm)
    hill = network({"tank": 130, "foot": 130, "a": 98}, *pipes)
    design = designed(hill, {"a": 1}, tank={"tower_price_per_m": 1000}, price_per_m=PRICES)
    assert design.floors_m == {"tank": 130}
    assert set(statuses(design, "network.solution").values()) == {"pass"}


def test_a_zone_with_more_relief_than_the_norm_allows_is_named():
    net = network({"tank": 160, "a": 140, "b": 95}, pipe("tank", "a"), pipe("a", "b"))
    steep = designed(net, FLOWS, norm(pressure_min=10, static_pressure_max=50))
    (found,) = (finding for finding in steep.findings if finding.check == "network.zones")
    assert (found.subject, found.value, found.limit) == ("b", 45, 40)
    roomy = designed(net, FLOWS, norm(pressure_min=10, static_pressure_max=70))
    assert statuses(roomy, "network.zones") == {}


def test_a_laid_out_feed_pays_for_the_friction_down_its_tower():
    short = network({"tank": 100, "a": 100}, pipe("tank", "a", 20, 50))
    design = designed(short, {"a": 3.5}, stated={})
    tower_m, riser_m = design.floors_m["tank"] - 100, design.network.pipes[0].length_m - 20
    assert tower_m <= riser_m <= tower_m + 2
    assert tower_m == pytest.approx(
        10 + hazen_williams_m(0.0035, 20 + riser_m, 0.05, 150), abs=0.02
    )
