from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from acueducto.hydraulics.epanet.codes import Formula
from acueducto.hydraulics.epanet.losses import pipe_loss_m
from acueducto.hydraulics.epanet.project import Project
from acueducto.hydraulics.epanet.steady import open_network, solve
from acueducto.hydraulics.friction import Friction, darcy_weisbach_m, hazen_williams_m
from acueducto.hydraulics.network import Network, Node, Pipe, Reducer
from networks import demands_on, street_grid

HAZEN, DARCY = Friction(), Friction("darcy-weisbach", 26.0)
TANK = Node("t", 100, 0, 0, "tank")
ZONED = Network(
    (TANK, Node("in", 60, 1, 0), Node("out", 60, 1, 0), Node("low", 30, 2, 0)),
    (Pipe("a", "t", "in", 500, 50, 150), Pipe("b", "out", "low", 500, 50, 150)),
    (Reducer("box", "break_box", "in", "out"),),
)


def one_pipe(**figures):
    return Network((TANK, Node("n", 60, 1, 0)), (Pipe("p", "t", "n", 1000, 50, **figures),))


@pytest.mark.parametrize("seed", range(12))
def test_mass_is_conserved_and_heads_match_the_losses(seed):
    network = street_grid(seed, 10 + 15 * seed, loops=3 * seed, inner_mm=80)
    demands = demands_on(network, seed, 0.01)
    solution = solve(network, {"tank": 130}, demands, HAZEN)
    arriving = Counter()
    for pipe in network.pipes:
        flow = solution.flow_m3s[pipe.id]
        arriving.update({pipe.to_node: flow, pipe.from_node: -flow})
        drop = solution.head_m[pipe.from_node] - solution.head_m[pipe.to_node]
        assert drop == approx(hazen_williams_m(flow, pipe.length_m, 0.08, 150), abs=1e-3)
    assert dict(arriving) == approx({**demands, "tank": -0.01}, abs=1e-8)


def test_darcy_weisbach_takes_roughness_in_mm():
    solution = solve(one_pipe(roughness_mm=0.15), {"t": 100}, {"n": 0.002}, DARCY)
    colebrook = darcy_weisbach_m(0.002, 1000, 0.05, 0.15, DARCY.viscosity_m2s)
    assert solution.headloss_m["p"] == approx(colebrook, rel=0.015)


def test_laminar_loss_is_poiseuilles_at_the_waters_own_viscosity():
    solution = solve(one_pipe(roughness_mm=0.0), {"t": 100}, {"n": 5e-5}, DARCY)
    poiseuille = 128 * DARCY.viscosity_m2s * 1000 * 5e-5 / (np.pi * 9.80665 * 0.05**4)
    assert solution.headloss_m["p"] == approx(poiseuille, rel=0.002)


@pytest.mark.parametrize("flow", [5e-5, 8e-5, 1.1e-4, 1.3e-4, 2e-3])
@pytest.mark.parametrize("friction", [HAZEN, DARCY])
def test_forecast_losses_are_epanets_in_every_regime(friction, flow):
    network = one_pipe(hazen_c=140, roughness_mm=0.15, minor_k=7)
    formula, rough = (Formula(0), 140) if friction is HAZEN else (Formula(1), 0.15)
    forecast = pipe_loss_m(formula, friction.viscosity_m2s, *np.array([flow, 1000, 50, rough, 7]))
    loss = solve(network, {"t": 100}, {"n": flow}, friction).headloss_m["p"]
    assert forecast == approx(loss, rel=1e-5)


@pytest.mark.parametrize("friction", [HAZEN, DARCY])
def test_with_no_demand_a_looped_network_high_in_the_andes_stands_level(friction):
    solution = solve(street_grid(3, 400, 150, inner_mm=300), {"tank": 4200}, {}, friction)
    assert list(solution.head_m.values()) == approx([4200] * 401, abs=1e-3)


def test_a_box_starts_its_zone_at_zero_pressure():
    solution = solve(ZONED, {"t": 100}, {"low": 0.001}, HAZEN)
    assert solution.pressure_m["out"] == 0
    assert solution.pressure_m["low"] == approx(30 - hazen_williams_m(0.001, 500, 0.05, 150), 1e-4)


def test_reducers_may_touch_a_tank_or_each_other():
    valves = (
        Reducer("first", "reducing_valve", "t", "in", 20),
        Reducer("second", "reducing_valve", "in", "out", 5),
    )
    network = replace(ZONED, pipes=ZONED.pipes[1:], reducers=valves)
    pressures = solve(network, {"t": 100}, {"low": 0.001}, HAZEN).pressure_m
    assert (pressures["in"], pressures["out"]) == (20, 5)
    assert set(pressures) == {"t", "in", "out", "low"}


def test_nodes_that_no_tank_reaches_have_no_pressure_and_draw_nothing():
    loose = (Node("x", 0, 5, 5), Node("y", 0, 5, 6), Node("alone", 0, 9, 9))
    network = replace(
        ZONED, nodes=ZONED.nodes + loose, pipes=(*ZONED.pipes, Pipe("c", "x", "y", 5, 50, 150))
    )
    solution = solve(network, {"t": 100}, {"low": 0.001, "y": 0.005}, HAZEN)
    assert solution.cut_off == ("x", "y", "alone")
    assert "y" not in solution.pressure_m
    assert solution.demand_m3s["t"] == approx(-0.001)


def test_no_change_carries_over_to_the_next_solve():
    demands = {"low": 0.001, "in": 0.001}
    with open_network(ZONED, {"t": 100}, HAZEN) as solver:
        before = solver.solve(demands)
        assert solver.solve(demands, closed=["a"]).cut_off == ("in", "out", "low")
        changed = solver.solve(demands, heads_m={"t": 110}, inner_mm={"a": 80})
        assert changed.head_m["in"] == approx(110 - hazen_williams_m(0.002, 500, 0.08, 150), 1e-5)
        assert solver.solve(demands).head_m == approx(before.head_m)


def test_a_tank_alone_and_a_network_without_one():
    assert solve(Network((TANK,)), {"t": 100}, {}, HAZEN).head_m == {"t": 100}
    assert solve(ZONED, {}, {}, HAZEN).cut_off == ("t", "in", "out", "low")


def test_what_does_not_converge_has_no_figures(monkeypatch):
    monkeypatch.setattr(Project, "balance", lambda _: False)
    solution = solve(ZONED, {"t": 100}, {"low": 0.001}, HAZEN)
    assert not solution.converged
    assert solution.pressure_m == solution.flow_m3s == {}


def test_nothing_is_left_in_the_working_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    solve(ZONED, {"t": 100}, {"low": 0.001}, HAZEN)
    assert list(tmp_path.iterdir()) == []
