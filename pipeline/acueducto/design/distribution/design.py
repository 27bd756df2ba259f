"""The network designed: pipes sized, floors set, each scenario solved and checked."""

from collections.abc import Iterator, Mapping, Sequence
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
from acueducto.design.distribution.choosing import Chosen, choose_sizes
from acueducto.design.distribution.classes import (
    class_findings,
    static_loads_m,
    stronger_classes,
    with_classes,
)
from acueducto.design.distribution.control_points import LoadCase, crests, houses
from acueducto.design.distribution.fire import fire_cases, fire_loadings, place_hydrants
from acueducto.design.distribution.inputs import NetworkInputs
from acueducto.design.distribution.model import Distribution
from acueducto.design.distribution.outcome import sizing_findings, sizing_report, supply_findings
from acueducto.design.distribution.paths import feeder_nodes, served_nodes
from acueducto.design.distribution.risers import outlets_of, with_risers
from acueducto.design.distribution.supply import HeadRange, at_rest, head_range, lowest_heads_m
from acueducto.hydraulics.epanet.steady import open_network
from acueducto.hydraulics.loss_workings import loss_workings
from acueducto.hydraulics.network import Network
from acueducto.words import text


def design_distribution(network: Network, inputs: NetworkInputs) -> Distribution:
    if not network.pipes:
        return Distribution(friction=inputs.friction)
    headed = inputs.settings.supply_head_m is not None
    towers = [tank.id for tank in inputs.tanks if tank.floor_m is None and not headed]
    return with_risers(
        partial(_designed, inputs), network, outlets_of(network, towers, inputs.stated)
    )


def _designed(inputs: NetworkInputs, network: Network) -> Distribution:
    settings, limits, ground = inputs.settings, inputs.limits, inputs.ground
    feeding = _feeding(network, inputs.tanks, settings)
    supplies = [
        head_range(tank, ground_m, inputs.depths_m.get(tank.id), settings.supply_head_m)
        for tank, ground_m in feeding
    ]
    served = served_nodes(network, inputs.peak_m3s, inputs.transit)
    points = (*crests(network, ground), *houses(network, ground, limits.min_pressure_m))
    peak = LoadCase(inputs.peak_m3s, dict.fromkeys(served, limits.min_pressure_m), points=points)
    fires = _fires(network, peak, inputs)
    loadings, chosen, classes = [peak, *fires.values()], None, dict[str, str]()
    if any(pipe.inner_mm is None for pipe in network.pipes):
        chosen, classes = _with_class(network, supplies, peak, fires, inputs)
        network = with_sizes(with_classes(network, classes), chosen.sizes)
        loadings = chosen.loadings
    with open_network(network, {s.tank: s.lowest_m for s in supplies}, inputs.friction) as solver:
        heads_m = lowest_heads_m(solver, supplies, loadings, chosen.heads_m if chosen else None)
        solution = solver.solve(inputs.peak_m3s, heads_m=heads_m)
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
    )
    loads_m = static_loads_m(network, static, ground)
    feeders = feeder_nodes(network, inputs.peak_m3s, inputs.transit)
    findings = [
        *(checks.check_peak(design, design.peak, limits) if design.peak else checks.unsolved()),
        *check_profiles(design, ground),
        *check_service_between(design, ground, feeders, limits),
        *checks.check_static(design, static, limits),
        *checks.check_ratings(network.pipes, loads_m),
        *class_findings(network, classes, loads_m),
        *checks.check_sizes(network, list(fires), limits),
        *checks.check_fires(cases, limits.min_pressure_m, limits),
        *supply_findings(
            design, supplies, inputs.depths_m, settings.supply_head_m, sized=bool(chosen)
        ),
    ]
    if chosen:
        design = replace(design, sizing=sizing_report(design, chosen, supplies, findings))
        findings += sizing_findings(design, chosen, supplies)
    return replace(
        design,
        givens=tuple(_givens(design, supplies, inputs)),
        workings=tuple(_workings(design)),
        findings=tuple(findings),
    )


def _with_class(
    network: Network,
    supplies: Sequence[HeadRange],
    peak: LoadCase,
    fires: Mapping[str, LoadCase],
    inputs: NetworkInputs,
) -> tuple[Chosen, dict[str, str]]:
    """Sizes again while a pipe needs a stronger class, whose bore is narrower."""
    classes: dict[str, str] = {}
    own_class = {pipe for pipe, catalog in inputs.stated.items() if catalog}
    while True:
        chosen = choose_sizes(network, supplies, peak, fires, inputs, classes)
        static = at_rest(network, {s.tank: chosen.heads_m[s.tank] + s.depth_m for s in supplies})
        pipes, free = with_sizes(network, chosen.sizes).pipes, chosen.sizes.keys() - own_class
        loads_m = static_loads_m(network, static, inputs.ground)
        if not (stronger := stronger_classes(pipes, free, loads_m, inputs.catalogs)):
            return chosen, classes
        classes |= stronger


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
