from collections import Counter
from dataclasses import replace
from itertools import pairwise

import networkx as nx
import pytest

from acueducto.design.distribution.fittings import fit_network
from acueducto.design.distribution.limits import NetworkLimits
from acueducto.design.distribution.paths import shortest_paths, ways_of
from acueducto.design.distribution.valves import isolate
from networks import street_grid
from networks_for_design import designed, network, norm, pipe, statuses


def fitted(net, houses=None, pack=None):
    flows = {node.id: 0.05 for node in net.nodes if node.kind == "junction"}
    pack = pack or norm(pressure_min=10)
    return fit_network(
        replace(designed(net, flows, pack), houses_by_pipe=houses or {}), NetworkLimits(pack, {})
    )


def places(result, kind):
    return [fitting.on for fitting in result.fittings if fitting.kind == kind]


def row(*levels_m, length_m=50):
    names = ["tank", *(f"n{i}" for i in range(1, len(levels_m)))]
    pipes = (pipe(a, b, length_m, 50) for a, b in pairwise(names))
    return network(dict(zip(names, levels_m, strict=True)), *pipes)


def test_air_valves_go_on_summits_and_washouts_in_sags_but_not_on_bumps():
    result = fitted(row(150, 110, 100, 108, 107.5, 108.2, 95))
    assert (places(result, "air_valve"), places(result, "washout")) == (["n5"], ["n2", "n6"])


def test_a_slow_pipe_gets_a_washout_even_on_level_ground():
    level = row(100, 100, 99.9)
    assert places(fitted(level), "washout") == []
    assert places(fitted(level, pack=norm(velocity_min=0.4)), "washout") == ["n2"]


def test_joints_follow_the_shape():
    net = network(
        {"tank": 130, "a": 100, "b": 100, "c": 100},
        pipe("tank", "a", 100, 80),
        pipe("a", "b", 100, 80),
        pipe("a", "c", 100, 50, vertices=((100, 100), (300, 100))),
    )
    kinds = Counter(f.kind for f in fitted(net).fittings if f.kind != "washout")
    assert kinds.pop("thrust_block") == 6
    assert kinds == {"gate_valve": 1, "tee": 1, "reducer": 1, "cap": 2, "bend_90": 2}


def test_a_long_pipe_is_valved_along_its_way():
    result = fitted(row(130, 100, length_m=1400), pack=norm(valve_spacing=500))
    along = sorted(f.x for f in result.fittings if f.kind == "gate_valve")
    assert along == pytest.approx([2, 100 / 3, 200 / 3])
    assert statuses(result, "network.valve_spacing") == {"": "pass"}


def test_existing_pipes_get_nothing_and_their_valves_are_unknown():
    net = row(130, 100)
    net = replace(net, pipes=(replace(net.pipes[0], existing=True),))
    result = fitted(net, pack=norm(valve_spacing=500))
    assert (result.fittings, statuses(result, "network.valve_spacing")) == ((), {"": "unknown"})


@pytest.mark.parametrize("seed", range(5))
def test_closing_the_valves_leaves_sectors_of_about_twenty_houses(seed):
    grid = street_grid(seed, 120, loops=15 * seed)
    routes = shortest_paths(ways_of(grid, reducers=True), ["tank"])
    valves, _ = isolate(grid, routes, {p.id: 6 for p in grid.pipes}, 500)
    left = nx.Graph([(p.id, end) for p in grid.pipes for end in (p.from_node, p.to_node)])
    left.remove_edges_from((valve.pipe.id, valve.node) for valve in valves)
    houses = [6 * sum(name[0] == "p" for name in part) for part in nx.connected_components(left)]
    assert max(houses) <= 26
    assert sum(houses) / sum(map(bool, houses)) > 13


def test_a_block_is_sized_for_the_pressure_where_it_stands():
    net = network(
        {"tank": 150, "a": 100, "b": 60}, pipe("tank", "a", 100, 150), pipe("a", "b", 100, 150)
    )
    design = designed(net, {"b": 1}, norm())
    (block,) = (
        f
        for f in fit_network(design, NetworkLimits(norm(), {})).fittings
        if f.block_m and f.on == "b"
    )
    thrust_kgf = 1.5 * 1000 * design.static.pressure_m["b"] * 3.14159 * 0.075**2
    assert block.bearing_m2 == pytest.approx(thrust_kgf / 1e4, rel=1e-3)
    assert (
        block.bearing_m2 <= block.block_m[0] * block.block_m[1] < (block.bearing_m2**0.5 + 0.1) ** 2
    )


@pytest.mark.parametrize(
    ("length_m", "rating_m", "verdict"),
    [(500, 112, "pass"), (3000, 55, "warn"), (500, None, "unknown")],
)
def test_a_tanks_outlet_line_is_checked_for_closure(length_m, rating_m, verdict):
    outlet = replace(
        pipe("tank", "a", length_m, 82.04, size="3", rating_m=rating_m), catalog="pvc-sdr26"
    )
    design = designed(network({"tank": 140, "a": 100}, outlet), {"a": 4}, norm())
    findings = fit_network(design, NetworkLimits(norm(), {})).findings
    (found,) = (finding for finding in findings if finding.check == "network.outlet_surge")
    assert found.status == verdict
    if verdict == "pass":  # Allievi's wave speed, and Joukowsky's rise
        rise_m = 9900 / (48.3 + 33.3 * 82.04 / 3.43) ** 0.5 * 0.7567 / 9.807
        assert found.value == pytest.approx(design.static.pressure_m["a"] + rise_m, abs=0.2)


def test_a_narrow_end_of_an_outlet_line_surges_by_its_own_velocity():
    wide = pipe("tank", "a", 900, 105.51, size="4", rating_m=112)
    narrow = pipe("a", "b", 100, 30.36, size="1", rating_m=112)
    pipes = (replace(one, catalog="pvc-sdr26") for one in (wide, narrow))
    design = designed(network({"tank": 140, "a": 100, "b": 100}, *pipes), {"b": 1.5}, norm())
    findings = fit_network(design, NetworkLimits(norm(), {})).findings
    (found,) = (finding for finding in findings if finding.check == "network.outlet_surge")
    rise_m = 9900 / (48.3 + 33.3 * 30.36 / 1.52) ** 0.5 * 2.072 / 9.807
    assert found.text.values["peak"] == pytest.approx(design.static.pressure_m["b"] + rise_m, abs=1)
