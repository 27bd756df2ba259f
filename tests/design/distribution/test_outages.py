from dataclasses import replace

import pytest

from acueducto.design.distribution.outages import close_each_pipe
from acueducto.hydraulics.epanet.steady import open_network
from acueducto.hydraulics.network import Reducer
from networks import demands_on, street_grid
from networks_for_design import designed, network, pipe


@pytest.mark.parametrize("seed", range(4))
def test_the_nodes_cut_off_are_those_that_the_solver_finds_dry(seed):
    grid = street_grid(seed, 30, loops=2 * seed, inner_mm=80)
    design = designed(grid, demands_on(grid, seed, 3))
    outages = close_each_pipe(design)
    with open_network(grid, design.heads_m, design.friction) as solver:
        for outage in outages.closures:
            dry = solver.solve(design.demands_m3s, closed=[outage.pipe]).cut_off
            assert set(outages.cut_off(outage.pipe)) == set(dry)
            assert outage.demand_m3s == pytest.approx(sum(design.demands_m3s[n] for n in dry))


def test_water_does_not_climb_back_through_a_reducer():
    ends = (("tank", "a"), ("tank", "b"), ("a2", "c"), ("b2", "c"))
    net = network(
        {"tank": 200, "a": 160, "b": 160, "a2": 160, "b2": 160, "c": 130},
        *(pipe(*pair, 100, 50) for pair in ends),
        reducers=tuple(Reducer(f"r{n}", "break_box", n, f"{n}2") for n in "ab"),
    )
    outages = close_each_pipe(
        replace(designed(net, {"a": 1, "c": 1}), houses_by_pipe={"tank-a": 7, "a2-c": 5})
    )
    assert outages.cut_off("tank-a") == ("a",)
    assert outages.by_pipe["tank-a"].houses == 7


def test_a_loop_keeps_its_water_but_may_lose_its_pressure():
    net = network(
        {"tank": 120, "a": 100, "b": 100},
        pipe("tank", "a", 200, 80),
        pipe("tank", "b", 900, 30),
        pipe("a", "b", 100, 50),
    )
    outages = close_each_pipe(designed(net, {"a": 0.5, "b": 0.5})).by_pipe
    assert (outages["tank-a"].nodes, outages["tank-a"].low_nodes) == (0, ("a", "b"))
    assert outages["tank-b"].low_nodes == ()
