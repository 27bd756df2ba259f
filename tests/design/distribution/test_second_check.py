from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from acueducto.design.distribution.second_check import check_by_hardy_cross
from acueducto.hydraulics.epanet.steady import solve
from acueducto.hydraulics.friction import Friction
from acueducto.hydraulics.network import Reducer
from acueducto_rules import Pack
from networks import demands_on, street_grid
from networks_for_design import designed, message, network, norm, pipe, statuses


def mixed_village(seed, junctions, loops, tanks):
    """Bores from 25 to 150 mm at random, which is far harder to balance than a designed network."""
    random = np.random.default_rng(seed)
    grid = street_grid(seed, junctions, loops)
    bores, ks = (
        random.choice(v, len(grid.pipes)).tolist() for v in ([25.0, 50, 80, 150], [0.0, 3])
    )
    pipes = [
        replace(p, inner_mm=d, minor_k=k) for p, d, k in zip(grid.pipes, bores, ks, strict=True)
    ]
    more = set(random.choice(len(grid.nodes), tanks - 1).tolist())
    nodes = [replace(n, kind="tank") if i in more else n for i, n in enumerate(grid.nodes)]
    heads_m = {n.id: float(random.uniform(150, 156)) for n in nodes if n.kind == "tank"}
    return replace(grid, nodes=tuple(nodes), pipes=tuple(pipes)), heads_m


@given(
    st.integers(0, 10**6),
    st.integers(4, 40),
    st.integers(0, 15),
    st.integers(1, 3),
    st.sampled_from(["hazen-williams", "darcy-weisbach"]),
)
def test_hardy_cross_agrees_with_epanet_on_random_networks(seed, junctions, loops, tanks, formula):
    net, heads_m = mixed_village(seed, junctions, loops, tanks)
    demands_m3s, friction = demands_on(net, seed, 0.003), Friction(formula)
    result = check_by_hardy_cross(
        net, solve(net, heads_m, demands_m3s, friction), friction, Pack("")
    )
    assert statuses(result, "network.hardy_cross") == {"": "pass"}
    flow_m3s = result.balance.flow_m3s
    for node, demand_m3s in demands_m3s.items():
        net_in = sum(
            flow_m3s[p.id] * ((p.to_node == node) - (p.from_node == node)) for p in net.pipes
        )
        assert net_in == pytest.approx(demand_m3s, abs=1e-12)
    if formula == "hazen-williams":
        assert result.flow_difference_m3s < 2e-5 + 0.002 * max(map(abs, flow_m3s.values()))


def test_a_wrong_solution_is_caught():
    net, heads_m = mixed_village(1, 12, 3, 1)
    peak = solve(net, heads_m, demands_on(net, 1, 0.003), Friction())
    wrong = replace(peak, head_m=peak.head_m | {"n5": peak.head_m["n5"] + 1})
    assert statuses(
        check_by_hardy_cross(net, wrong, Friction(), Pack("")), "network.hardy_cross"
    ) == {"": "warn"}


def test_zones_are_balanced_each_alone_and_the_closure_is_checked():
    ends = (("tank", "a"), ("a", "in"), ("tank", "in"), ("out", "b"), ("b", "c"), ("out", "c"))
    net = network(
        {"tank": 200, "a": 170, "in": 160, "out": 160, "b": 140, "c": 130},
        *(pipe(*pair, 300, 40) for pair in ends),
        reducers=(Reducer("valve", "reducing_valve", "in", "out", 12),),
    )
    design = designed(net, {"a": 0.5, "b": 0.7, "c": 0.2})
    result = check_by_hardy_cross(net, design.peak, design.friction, norm(loop_closure=1))
    assert result.balance.loops == 2
    assert result.head_difference_m < 0.01
    assert statuses(result, "network.loop_closure") == {"": "pass"}


def test_a_town_is_skipped_with_the_reason():
    net = street_grid(0, 200, loops=101, inner_mm=100)
    result = check_by_hardy_cross(
        net, solve(net, {"tank": 150}, {}, Friction()), Friction(), Pack("")
    )
    assert result.balance is None
    assert "101 loops" in message(result, "network.hardy_cross")
