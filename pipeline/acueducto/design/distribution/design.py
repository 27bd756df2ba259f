"""The network designed: pipes sized, floors set, each scenario solved and checked."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from acueducto.campaign.network import NetworkSettings
from acueducto.campaign.tanks import Tank
from acueducto.core.findings import InputRefused, setting_problem, some
from acueducto.core.units import LITRES_PER_M3
from acueducto.core.workings import Given, Working
from acueducto.design.distribution import checks
from acueducto.design.distribution.between_nodes import (
    check_profiles,
    check_service_between,
    crest_suction_m,
)
from acueducto.design.distribution.candidates import with_sizes
from acueducto.design.distribution.choosing import Chosen, LoadCases, choose_sizes
from acueducto.design.distribution.classes import class_findings, static_loads_m
from acueducto.design.distribution.control_points import LoadCase, box_inlets, crests, houses
from acueducto.design.distribution.cost_drivers import (
    check_minimum_cost,
    cost_without_minimum,
    costly_houses,
)
from acueducto.design.distribution.cutting import cut_counts, cut_ground, cut_network, plan_cuts
from acueducto.design.distribution.fire import fire_cases, fire_loadings, place_hydrants
from acueducto.design.distribution.inputs import NetworkInputs
from acueducto.design.distribution.model import Distribution
from acueducto.design.distribution.outcome import sizing_findings, sizing_report, supply_findings
from acueducto.design.distribution.paths import branches_of, feeder_nodes, routes_of, served_nodes
from acueducto.design.distribution.risers import outlets_of, with_risers
from acueducto.design.distribution.supply import HeadRange, at_rest, head_range, lowest_heads_m
from acueducto.design.taps.rule import Houses, together_m3s
from acueducto.design.taps.service import serve_taps
from acueducto.hydraulics.epanet.audit import valve_findings
from acueducto.hydraulics.epanet.steady import open_network
from acueducto.hydraulics.loss_workings import loss_workings
from acueducto.hydraulics.network import Network
from acueducto.words import text

# In standard deviations of the flow, each with the chance under which it is too little to try.
_MARGINS = {0.5: 72.0, 1.0: 50.0, 1.7: 0.0, 2.5: 0.0}
_AIM_PERCENT = 88.0  # over what is enough, since a chance is only known to a few points


def design_distribution(network: Network, inputs: NetworkInputs) -> Distribution:
    """Sizes again for greater flows while that gives the worst served tap a better chance."""
    if not network.pipes:
        return Distribution(friction=inputs.friction, ground=inputs.ground)
    parts = {p.id: inputs.stated.get(p.part_of) for p in network.pipes if p.part_of}
    inputs = replace(inputs, stated={**inputs.stated, **parts})
    design, weak = _with_taps(network, inputs), frozenset[str]()
    for margin, hopeless in _MARGINS.items() if design.together and design.sizing else ():
        chance = design.taps.worst_percent
        if chance >= _AIM_PERCENT or inputs.taps.settings.rule != "root":
            break
        if chance < hopeless:
            continue
        weak |= _weak_pipes(design)
        wider = _with_taps(network, replace(inputs, taps=inputs.taps.with_margin(margin, weak)))
        design = max(design, wider, key=lambda tried: tried.taps.worst_percent)
    return design


def _weak_pipes(design: Distribution) -> set[str]:
    """Those with a tap that is often short, and the pipes that they were cut from."""
    taps = design.taps.taps
    weak = set(taps["pipe"][taps["chance_percent"] < _AIM_PERCENT])
    return weak | {p.part_of for p in design.network.pipes if p.id in weak and p.part_of}


def _with_taps(network: Network, inputs: NetworkInputs) -> Distribution:
    headed = inputs.settings.supply_head_m is not None
    towers = [tank.id for tank in inputs.tanks if tank.floor_m is None and not headed]
    outlets = outlets_of(network, towers, inputs.stated)
    design = with_risers(partial(_designed, inputs), network, outlets)
    return replace(
        design, taps=serve_taps(design, inputs.taps, inputs.limits, inputs.settings.seed)
    )


def _designed(inputs: NetworkInputs, network: Network) -> Distribution:
    settings, limits = inputs.settings, inputs.limits
    feeding = _feeding(network, inputs.tanks, settings)
    supplies = [
        head_range(tank, ground_m, inputs.depths_m.get(tank.id), settings.supply_head_m)
        for tank, ground_m in feeding
    ]
    asked, unsized = _load_cases(network, _houses_of(inputs), inputs), network
    # Stated sizes are only checked for taps that open together: no tower is raised for them.
    loadings, chosen, costs = [asked.peak, *asked.fires.values()], None, dict[str, float]()
    waived_cost = None
    if any(pipe.inner_mm is None for pipe in network.pipes):
        chosen = choose_sizes(network, supplies, asked, inputs)
        waived_cost = cost_without_minimum(network, supplies, asked, chosen, inputs)
        network, inputs, costs = _as_laid(network, chosen, inputs)
        loadings = chosen.loadings
    ground, fires, served = inputs.ground, asked.fires, tuple(asked.peak.min_pressure_m)
    with open_network(network, {s.tank: s.lowest_m for s in supplies}, inputs.friction) as solver:
        heads_m = lowest_heads_m(solver, supplies, loadings, chosen.heads_m if chosen else None)
        solution = solver.solve(inputs.peak_m3s, heads_m=heads_m)
        together = asked.together and solver.solve(asked.together.demands_m3s, heads_m=heads_m)
        cases = fire_cases(solver, fires, heads_m)
    static = at_rest(network, {s.tank: heads_m[s.tank] + s.depth_m for s in supplies})
    floors_m = {
        tank.id: max(ground_m, heads_m[tank.id]) if tank.floor_m is None else tank.floor_m
        for tank, ground_m in feeding
    }
    design = Distribution(
        network,
        inputs.friction,
        heads_m,
        inputs.peak_m3s,
        floors_m,
        peak=solution if solution.converged else None,
        static=static,
        fire=cases,
        served=served,
        crest_suction_m=crest_suction_m(network, ground, solution) if solution.converged else {},
        min_pressure_m=limits.min_pressure_m,
        ground=ground,
        houses_by_pipe=dict(inputs.houses_by_pipe),
        houses=_houses_of(inputs),
        together=together if together and together.converged else None,
        costs=costs,
    )
    loads_m = static_loads_m(network, static, ground)
    feeders = feeder_nodes(network, inputs.peak_m3s, inputs.transit)
    findings = [
        *(checks.check_peak(design, design.peak, limits) if design.peak else checks.unsolved()),
        *check_profiles(design),
        *check_service_between(design, feeders, limits),
        *checks.check_static(design, static, limits),
        *checks.check_reducers(design),
        *valve_findings((*solution.troubled, *(together.troubled if together else ()))),
        *checks.check_ratings(network.pipes, loads_m),
        *class_findings(unsized, network, loads_m, inputs),
        *checks.check_sizes(network, list(fires), limits),
        *checks.check_fires(cases, limits.min_pressure_m, limits),
        *supply_findings(
            design, supplies, inputs.depths_m, settings.supply_head_m, sized=bool(chosen)
        ),
    ]
    if chosen:
        report = sizing_report(design, chosen, supplies, findings)
        design = replace(design, sizing=replace(report, cost_without_minimum=waived_cost))
        findings += sizing_findings(design, chosen, supplies)
        findings += [*check_minimum_cost(design, limits), *costly_houses(design)]
    return replace(
        design,
        givens=tuple(_givens(design, supplies, inputs)),
        workings=tuple(_workings(design)),
        findings=tuple(findings),
    )


def _load_cases(network: Network, homes: Houses, inputs: NetworkInputs) -> LoadCases:
    least_m, ground = inputs.limits.min_pressure_m, inputs.ground
    unheld = frozenset(inputs.unheld)
    served = [n for n in served_nodes(network, inputs.peak_m3s, inputs.transit) if n not in unheld]
    passed = (*crests(network, ground), *box_inlets(network))
    points = (*passed, *houses(network, ground, least_m))
    peak = LoadCase(inputs.peak_m3s, dict.fromkeys(served, least_m), points=points)
    together = None
    if demands_m3s := together_m3s(network, inputs.peak_m3s, homes, inputs.taps):
        least_m = inputs.taps.least_m(least_m)
        points = (*passed, *houses(network, ground, least_m))
        together = LoadCase(demands_m3s, dict.fromkeys(homes.by_node, least_m), points=points)
    return LoadCases(peak, together, _fires(network, peak, inputs))


def _as_laid(
    network: Network, chosen: Chosen, inputs: NetworkInputs
) -> tuple[Network, NetworkInputs, dict[str, float]]:
    """With its sizes, and a node where one changes; and what each sized pipe costs."""
    far_end = branches_of(network, routes_of(network))
    shares, forwards = {}, {}
    for pipe in (pipe for pipe in network.pipes if pipe.id in chosen.reductions):
        narrow = chosen.reductions[pipe.id].length_m / pipe.length_m
        forwards[pipe.id] = far_end[pipe.id] == pipe.to_node
        shares[pipe.id] = 1 - narrow if forwards[pipe.id] else narrow
    cuts, sizes = plan_cuts(network, shares), dict(chosen.sizes)
    for name, cut in cuts.items():
        both = chosen.sizes[name], chosen.reductions[name].size
        sizes[name], sizes[cut.rest] = both if forwards[name] else both[::-1]
    laid = with_sizes(cut_network(network, cuts, inputs.ground.profiles), sizes)
    cost_per_m = chosen.candidates.cost_per_m
    costs = {p.id: p.length_m * cost_per_m(sizes[p.id]) for p in laid.pipes if p.id in sizes}
    ground, counts = cut_ground(inputs.ground, cuts), cut_counts(inputs.houses_by_pipe, cuts)
    return laid, replace(inputs, ground=ground, houses_by_pipe=counts), costs


def _houses_of(inputs: NetworkInputs) -> Houses:
    if inputs.taps.settings.rule == "none":
        return Houses()
    return Houses.of(inputs.ground.houses, sum(inputs.houses_by_pipe.values()), inputs.peak_m3s)


def _feeding(
    network: Network, tanks: tuple[Tank, ...], settings: NetworkSettings
) -> list[tuple[Tank, float]]:
    """The tanks that are nodes of the network, each with its ground level."""
    grounds_m = {node.id: node.elevation_m for node in network.nodes if node.kind == "tank"}
    feeding = [(tank, grounds_m[tank.id]) for tank in tanks if tank.id in grounds_m]
    if settings.supply_head_m is not None and len(feeding) > 1:
        words = text("distribution.one_head", tanks=some(grounds_m))
        raise InputRefused([setting_problem("network.supply_head_m", words)])
    return feeding


def _fires(network: Network, peak: LoadCase, inputs: NetworkInputs) -> dict[str, LoadCase]:
    if not inputs.demand.fire_m3s:
        return {}
    total_m3s = sum(inputs.peak_m3s.values())
    day_share = min(1.0, inputs.demand.max_day_m3s / total_m3s) if total_m3s else 0.0
    hydrants = place_hydrants(network, list(peak.min_pressure_m), inputs.limits)
    return fire_loadings(peak, hydrants, inputs.demand.fire_m3s, day_share)


def _givens(
    design: Distribution, supplies: Sequence[HeadRange], inputs: NetworkInputs
) -> Iterator[Given]:
    limits, settings, depths_m = inputs.limits, inputs.settings, inputs.depths_m
    yield limits.given("network.pressure_min", limits.min_pressure_m, "m")
    if design.sizing:
        yield limits.given("network.velocity_max", limits.max_velocity_ms, "m/s")
        basis = text(f"distribution.basis_{design.sizing.basis}")
        priced = design.sizing.basis == "price"
        yield Given(text("distribution.basis"), basis, "", "stated" if priced else "assumed")
    if design.together:
        yield from inputs.taps.givens
    if design.fire:
        yield limits.given("network.hydrant_spacing", limits.hydrant_spacing_m, "m")
        yield Given(
            text("distribution.fire"), inputs.demand.fire_m3s * LITRES_PER_M3, "L/s", "designed"
        )
    for supply in supplies:
        tank = supply.tank
        label = text("distribution.head", tank=tank)
        yield Given(label, design.heads_m[tank], "m", "designed" if supply.free else "stated")
        if settings.supply_head_m is None and tank not in depths_m:
            yield Given(text("distribution.depth", tank=tank), supply.depth_m, "m", "assumed")
        if design.sizing and supply.free and supply.tower_price_per_m is not None:
            label = text("distribution.tower_price", tank=tank)
            yield Given(label, supply.tower_price_per_m, "", "stated")


def _workings(design: Distribution) -> Iterator[Working]:
    if design.peak is None or design.static is None or (node := design.critical_node) is None:
        return
    ground_m = {n.id: n.elevation_m for n in design.network.nodes}
    static_m = design.served_pressures_m(design.static)
    deepest = max(static_m, key=static_m.__getitem__)
    for key, symbol, at, solution in (
        ("distribution.lowest", "Pmin", node, design.peak),
        ("distribution.highest", "Pmax", deepest, design.static),
    ):
        terms = {"H": solution.head_m[at], "Z": ground_m[at]}
        yield Working(text(key, node=at), symbol, "{H} − {Z}", terms, solution.pressure_m[at], "m")
    losses_m = design.peak.headloss_m
    pipe = max(design.network.pipes, key=lambda pipe: losses_m.get(pipe.id, 0.0))
    if pipe.inner_mm and (flow_m3s := abs(design.peak.flow_m3s.get(pipe.id, 0.0))):
        yield from loss_workings(
            text("distribution.most_loss", pipe=pipe.id),
            design.friction,
            flow_m3s,
            pipe.length_m,
            pipe.inner_mm / 1000,
            pipe.hazen_c,
            pipe.roughness_mm,
        )
