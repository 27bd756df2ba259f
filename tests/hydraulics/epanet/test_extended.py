import math
from dataclasses import replace

import numpy as np
from pytest import approx

from acueducto.hydraulics.epanet.extended import Chlorine, Inflow, Operation, Vessel, simulate
from acueducto.hydraulics.friction import Friction
from acueducto.hydraulics.network import Network, Node, Pipe

NETWORK = Network(
    (Node("el tanque", 100, 0, 0, "tank"), Node("n", 60, 1, 0)),
    (Pipe("p", "el tanque", "n", 1000, 100, 150),),
)
PIPE_M3 = 1000 * math.pi * 0.05**2


def operation(*inflows, hours=24, **changes):
    """1 L/s, which is 0.36 m an hour, from a tank that is half full."""
    tank = Vessel("el tanque", 100, depth_m=4, area_m2=10, initial_level_m=2, inflows=inflows)
    steady = Operation(NETWORK, Friction(), {"n": 0.001}, (1.0,), hours, (tank,))
    return replace(steady, **changes)


def test_the_level_follows_the_balance_of_pumping_hours_and_pattern():
    pump = Inflow("pump", 0.002, hours=(1.0, 0.5, 0.0) * 8)
    period = simulate(operation(pump, pattern=(0.5, 1.0, 1.5)))
    assert period.unbalanced_at_h is None
    assert period.level_m["el tanque"][:4] == approx([2, 2.54, 2.54, 2], abs=1e-3)
    assert period.inflow_m3s["pump"][:3] == approx([0.002, 0.001, 0], abs=1e-6)


def test_level_switches_keep_the_tank_between_them():
    period = simulate(operation(Inflow("pump", 0.002, switch_levels_m=(1.28, 3.08))))
    assert period.level_m["el tanque"][[3, 8, 13]] == approx([3.08, 1.28, 3.08], abs=0.01)


def test_a_full_tank_stops_its_inflow():
    period = simulate(operation(Inflow("spring", 0.003)))
    assert period.level_m["el tanque"].max() <= 4 + 1e-6
    assert period.inflow_m3s["spring"][6:24].mean() == approx(0.001, rel=0.03)


def test_an_empty_tank_leaves_the_network_without_pressure():
    period = simulate(operation(hours=10))
    assert period.empty_h["el tanque"] == approx(10 - 2 / 0.36, abs=0.01)
    assert np.isnan(period.pressure_m[:, 1]).tolist() == [False] * 6 + [True] * 5


def test_a_demand_at_the_tank_itself_is_drawn():
    period = simulate(operation(hours=1, demands_m3s={"el tanque": 0.001}))
    assert period.level_m["el tanque"][1] == approx(1.64, abs=1e-3)


def test_age_and_chlorine_settle_at_those_of_a_mixed_tank_and_a_plug_flow_pipe():
    dosed = Chlorine({"el tanque": 1.0}, bulk_per_day=0.6)
    period = simulate(operation(Inflow("spring", 0.001), hours=96, chlorine=dosed))
    tank_h, pipe_h, decay = 20 / 3.6, PIPE_M3 / 3.6, 0.6 / 24
    assert period.age_h[-1] == approx([tank_h, tank_h + pipe_h], rel=0.02)
    residual = math.exp(-decay * pipe_h) / (1 + decay * tank_h)
    assert period.chlorine_mgl[-1, 1] == approx(residual, rel=0.005)
