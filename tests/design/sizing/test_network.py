from dataclasses import replace
from itertools import pairwise, product

import numpy as np
import pytest
from pytest import approx

from acueducto.design.sizing import search
from acueducto.design.sizing.network import size_network
from acueducto.design.sizing.problem import Loading, Option, Tower
from acueducto.hydraulics.epanet.steady import open_network, solve
from acueducto.hydraulics.network import Node, Pipe, Reducer
from networks import OPTIONS, village

FORMULAS = ("hazen-williams", "darcy-weisbach")
QUICK = 0.15


def built(problem, choice):
    def sized(pipe):
        option = problem.options[pipe.id][choice[pipe.id]]
        return replace(pipe, inner_mm=option.inner_mm, hazen_c=option.hazen_c)

    pipes = (sized(pipe) if pipe.id in choice else pipe for pipe in problem.network.pipes)
    return replace(problem.network, pipes=tuple(pipes))


def meets(solution, loading):
    pressure, speed = solution.pressure_m, solution.velocity_ms
    return (
        all(pressure[node] >= least for node, least in loading.min_pressure_m.items())
        and all(pressure[node] <= most for node, most in loading.max_pressure_m.items())
        and all(speed[pipe] <= most for pipe, most in loading.max_velocity_ms.items())
    )


def works(problem, sizing):
    network = built(problem, sizing.choice)
    return all(
        meets(solve(network, sizing.heads_m, x.demands_m3s, problem.friction), x)
        for x in problem.loadings
    )


def brute_force(problem):
    """The least cost, by solving designs from the cheapest up until one works."""
    pipes = [pipe for pipe in problem.network.pipes if pipe.id in problem.options]
    heads = [(0.0, problem.heads_m)]
    for t in problem.towers:
        rises = np.arange(0, t.highest_m - t.lowest_m + 1e-9, t.step_m)
        heads = [(rise * t.price_per_m, {t.tank: t.lowest_m + rise}) for rise in rises]
    designs = [
        (
            tower + sum(p.length_m * o.price_per_m for p, o in zip(pipes, sizes, strict=True)),
            head,
            sizes,
        )
        for tower, head in heads
        for sizes in product(*(problem.options[pipe.id] for pipe in pipes))
    ]
    network = built(problem, dict.fromkeys(problem.options, 0))
    with open_network(network, problem.heads_m, problem.friction) as solver:
        for cost, head, sizes in sorted(designs, key=lambda design: design[0]):
            inner_mm = {pipe.id: size.inner_mm for pipe, size in zip(pipes, sizes, strict=True)}
            solved = (
                (solver.solve(x.demands_m3s, heads_m=head, inner_mm=inner_mm), x)
                for x in problem.loadings
            )
            if all(meets(*pair) for pair in solved):
                return cost
    return None


def tight(seed, junctions, loops=0):
    """So little head that pressure, and not only velocity, decides the sizes."""
    problem = village(seed, junctions, loops, 0.004, OPTIONS[:4], FORMULAS[seed % 2])
    highest = max(node.elevation_m for node in problem.network.nodes)
    return replace(problem, heads_m={"tank": highest + 17})


def with_fire(problem, flow_m3s):
    peak, hydrant = problem.loadings[0], problem.network.nodes[-1].id
    demands = {node: 0.3 * demand for node, demand in peak.demands_m3s.items()} | {
        hydrant: flow_m3s
    }
    return replace(problem, loadings=(peak, Loading(demands, dict.fromkeys(demands, 7.0))))


def with_low_zone(problem, setting_m, pipes=2):
    """Adds a street 45 m below the last node, behind a reducer."""
    network, peak = problem.network, problem.loadings[0]
    top = network.nodes[-1]
    street = ["outlet", *(f"low{i}" for i in range(pipes))]
    nodes = [Node(n, top.elevation_m - 45 - 18 * bool(i), i, 0) for i, n in enumerate(street)]
    added = [Pipe(f"to {b}", a, b, 150, None, 150, 0.0015) for a, b in pairwise(street)]
    reducer = Reducer(
        "r", "reducing_valve" if setting_m else "break_box", top.id, "outlet", setting_m
    )
    peak = replace(
        peak,
        demands_m3s={**peak.demands_m3s, **dict.fromkeys(street[1:], 0.0008)},
        min_pressure_m={**peak.min_pressure_m, **dict.fromkeys(street, 14.0), "outlet": setting_m},
    )
    return replace(
        problem,
        network=replace(
            network,
            nodes=(*network.nodes, *nodes),
            pipes=(*network.pipes, *added),
            reducers=(reducer,),
        ),
        loadings=(peak,),
        options={**problem.options, **{pipe.id: OPTIONS[:4] for pipe in added}},
    )


def with_tower(problem, price_per_m):
    head = problem.heads_m["tank"]
    return replace(problem, towers=(Tower("tank", head - 2, head + 4, price_per_m, step_m=2),))


@pytest.mark.parametrize("by_highs", [True, False])
@pytest.mark.parametrize("seed", range(8))
def test_a_branched_optimum_equals_brute_force(seed, by_highs, monkeypatch):
    if by_highs:
        monkeypatch.setattr(search, "cheapest", lambda *_: (None, False))
    else:
        monkeypatch.setattr(search, "LARGEST_FOR_HIGHS", 0)
    problem = (
        tight(seed, 5),
        with_tower(tight(seed, 4), 40),
        with_low_zone(tight(seed, 3), setting_m=seed - 2),
        with_fire(tight(seed, 5), 0.003),
    )[seed % 4]
    sizing = size_network(problem, effort=QUICK)
    assert sizing.proven_optimal
    assert sizing.cost == approx(brute_force(problem))


@pytest.mark.parametrize("seed", range(3))
def test_a_small_looped_network_gets_the_brute_force_optimum(seed):
    problem = tight(seed, 4, loops=1)
    assert size_network(problem, effort=0.5).cost == approx(brute_force(problem))


def test_both_exact_methods_agree_on_a_village(monkeypatch):
    problem = village(4, 90, total_m3s=0.03)
    monkeypatch.setattr(search, "LARGEST_FOR_HIGHS", 0)
    by_frontiers = size_network(problem)
    monkeypatch.undo()
    monkeypatch.setattr(search, "cheapest", lambda *_: (None, False))
    by_highs = size_network(problem)
    assert by_frontiers.proven_optimal
    assert by_highs.proven_optimal
    assert by_frontiers.cost == approx(by_highs.cost)


@pytest.mark.parametrize("seed", range(8))
def test_sized_looped_networks_meet_every_limit_exactly(seed):
    problem = village(seed, 15 + 6 * seed, 2 + 2 * seed, 0.02, formula=FORMULAS[seed % 2])
    problem = (
        problem,
        with_fire(problem, 0.015),
        with_low_zone(problem, 14.0 * (seed > 3)),
        with_tower(problem, 150),
    )[seed % 4]
    sizing = size_network(problem, seed, QUICK)
    assert sizing.feasible
    assert works(problem, sizing)


def test_a_seed_repeats():
    problem = village(2, 50, 10, 0.03)
    assert size_network(problem, 7, QUICK) == size_network(problem, 7, QUICK)


def test_a_dear_tower_is_built_lower_than_a_cheap_one():
    cheap, dear = (size_network(with_tower(tight(1, 5), price)) for price in (0.01, 1e5))
    assert cheap.heads_m["tank"] > dear.heads_m["tank"]


def test_existing_pipes_are_neither_sized_nor_paid_for_and_options_may_come_in_any_order():
    problem = tight(0, 5)
    first, *rest = problem.network.pipes
    problem = replace(
        problem,
        network=replace(problem.network, pipes=(replace(first, inner_mm=80.0), *rest)),
        options={
            pipe.id: (OPTIONS[2], OPTIONS[0], Option(40, 99, 150), OPTIONS[3]) for pipe in rest
        },
    )
    sizing = size_network(problem)
    assert first.id not in sizing.choice
    assert sizing.cost == approx(brute_force(problem))
    assert works(problem, sizing)


@pytest.mark.parametrize("loops", [0, 4])
def test_a_node_too_high_is_named_with_the_head_it_lacks_and_the_rest_are_served(loops):
    problem = village(1, 20, loops)
    nodes = [replace(n, elevation_m=120.0) if n.id == "n7" else n for n in problem.network.nodes]
    problem = replace(problem, network=replace(problem.network, nodes=tuple(nodes)))
    sizing = size_network(problem, effort=QUICK)
    assert (sizing.feasible, sizing.proven_optimal) == (False, False)
    assert list(sizing.deficits_m) == ["n7"]
    assert 6 <= sizing.deficits_m["n7"] <= 6.6  # 120 + 14 − 128, and the allowance


def test_a_flow_too_great_for_the_largest_size_is_named():
    sizing = size_network(village(0, 1, total_m3s=0.004, options=OPTIONS[:2]))
    assert not sizing.feasible
    assert sizing.too_fast_ms == approx({"p0": 0.004 / (np.pi / 4 * 0.0446**2)})


def test_a_demand_that_no_tank_reaches_makes_the_design_infeasible():
    problem = tight(0, 5)
    peak = problem.loadings[0]
    problem = replace(
        problem,
        network=replace(problem.network, nodes=(*problem.network.nodes, Node("far", 90, 0, 0))),
        loadings=(replace(peak, demands_m3s={**peak.demands_m3s, "far": 0.001}),),
    )
    sizing = size_network(problem)
    assert (sizing.feasible, sizing.cut_off) == (False, ("far",))
    assert sizing.cost == approx(brute_force(tight(0, 5)))
