"""The network designed: pipes sized, floors set, each scenario solved and checked."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

from acueducto.campaign.network import NetworkSettings
from acueducto.campaign.tanks import Tank
from acueducto.core.findings import Finding, InputRefused, setting_problem, some
from acueducto.core.units import LITRES_PER_M3
from acueducto.core.workings import Given, Working
from acueducto.design.distribution import checks
from acueducto.design.distribution.candidates import with_sizes
from acueducto.design.distribution.choosing import Chosen, choose_sizes
from acueducto.design.distribution.classes import class_findings, stronger_classes, with_classes
from acueducto.design.distribution.fire import fire_cases, fire_loadings, place_hydrants
from acueducto.design.distribution.limits import NetworkLimits
from acueducto.design.distribution.model import Distribution, SizingReport
from acueducto.design.distribution.paths import served_nodes
from acueducto.design.distribution.risers import outlets_of, with_risers
from acueducto.design.distribution.supply import HeadRange, at_rest, head_range, lowest_heads_m
from acueducto.design.sizing.problem import Loading
from acueducto.hydraulics.epanet.steady import open_network
from acueducto.hydraulics.friction import Friction
from acueducto.hydraulics.loss_workings import loss_workings
from acueducto.hydraulics.network import Network
from acueducto.materials.pipes import Catalogs
from acueducto.words import number, text


@dataclass(frozen=True)
class Draws:
    """What is drawn from the network."""

    peak_m3s: dict[str, float]  # by node
    max_day_m3s: float = 0.0
    fire_m3s: float = 0.0
    transit: tuple[str, ...] = ()  # nodes that by design only carry water past


def design_distribution(
    network: Network,
    draws: Draws,
    tanks: tuple[Tank, ...],
    depths_m: Mapping[str, float],
    catalogs: Catalogs,
    settings: NetworkSettings,
    friction: Friction,
    limits: NetworkLimits,
    stated: Mapping[str, str | None],
) -> Distribution:
    """`stated` has the campaign's own pipes, each with the catalogue that its row names, if any."""
    if not network.pipes:
        return Distribution(friction=friction)
    own_class = tuple(pipe for pipe, catalog in stated.items() if catalog)
    towers = [t.id for t in tanks if t.floor_m is None and settings.supply_head_m is None]

    def design(pipes: Network) -> Distribution:
        return _designed(
            pipes, draws, tanks, depths_m, catalogs, settings, friction, limits, own_class
        )

    return with_risers(design, network, outlets_of(network, towers, stated))


def _designed(
    network: Network,
    draws: Draws,
    tanks: tuple[Tank, ...],
    depths_m: Mapping[str, float],
    catalogs: Catalogs,
    settings: NetworkSettings,
    friction: Friction,
    limits: NetworkLimits,
    stated_class: tuple[str, ...],
) -> Distribution:
    feeding = _feeding(network, tanks, settings)
    supplies = [
        head_range(tank, ground_m, depths_m.get(tank.id), settings.supply_head_m)
        for tank, ground_m in feeding
    ]
    served = served_nodes(network, draws.peak_m3s, draws.transit)
    peak = Loading(draws.peak_m3s, dict.fromkeys(served, limits.min_pressure_m))
    fires = _fires(network, peak, draws, limits)
    loadings, chosen, classes = [peak, *fires.values()], None, dict[str, str]()
    if any(pipe.inner_mm is None for pipe in network.pipes):
        choose = partial(
            choose_sizes, network, supplies, peak, fires, catalogs, settings, limits, friction
        )
        chosen, classes = _with_class(choose, network, supplies, stated_class, catalogs)
        network = with_sizes(with_classes(network, classes), chosen.sizes)
        loadings = chosen.loadings
    with open_network(network, {s.tank: s.lowest_m for s in supplies}, friction) as solver:
        heads_m = lowest_heads_m(solver, supplies, loadings, chosen.heads_m if chosen else None)
        solution = solver.solve(draws.peak_m3s, heads_m=heads_m)
        cases = fire_cases(solver, fires, heads_m)
    static = at_rest(network, {s.tank: heads_m[s.tank] + s.depth_m for s in supplies})
    floors_m = {
        tank.id: max(ground_m, heads_m[tank.id]) if tank.floor_m is None else tank.floor_m
        for tank, ground_m in feeding
    }
    design = Distribution(
        network,
        friction,
        heads_m,
        draws.peak_m3s,
        floors_m,
        peak=solution if solution.converged else None,
        static=static,
        fire=cases,
        served=served,
        min_pressure_m=limits.min_pressure_m,
    )
    findings = [
        *(checks.check_peak(design, design.peak, limits) if design.peak else checks.unsolved()),
        *checks.check_static(design, static, limits),
        *class_findings(network, classes, static.pressure_m),
        *checks.check_sizes(network, list(fires), limits),
        *checks.check_fires(cases, limits.min_pressure_m, limits),
        *_supply_findings(design, supplies, depths_m, settings.supply_head_m, sized=bool(chosen)),
    ]
    if chosen:
        design = replace(design, sizing=_report(design, chosen, supplies, findings))
        findings += _sizing_findings(design, chosen, supplies)
    return replace(
        design,
        givens=tuple(_givens(design, draws, supplies, depths_m, settings, limits)),
        workings=tuple(_workings(design)),
        findings=tuple(findings),
    )


def _with_class(
    choose: Callable[[Mapping[str, str]], Chosen],
    network: Network,
    supplies: Sequence[HeadRange],
    stated_class: tuple[str, ...],
    catalogs: Catalogs,
) -> tuple[Chosen, dict[str, str]]:
    """Sizes again while a pipe needs a stronger class, whose bore is narrower."""
    classes: dict[str, str] = {}
    while True:
        chosen = choose(classes)
        static = at_rest(network, {s.tank: chosen.heads_m[s.tank] + s.depth_m for s in supplies})
        pipes, free = with_sizes(network, chosen.sizes).pipes, chosen.sizes.keys() - stated_class
        if not (stronger := stronger_classes(pipes, free, static.pressure_m, catalogs)):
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


def _fires(
    network: Network, peak: Loading, draws: Draws, limits: NetworkLimits
) -> dict[str, Loading]:
    if not draws.fire_m3s:
        return {}
    total_m3s = sum(draws.peak_m3s.values())
    day_share = min(1.0, draws.max_day_m3s / total_m3s) if total_m3s else 0.0
    hydrants = place_hydrants(network, list(peak.min_pressure_m), limits)
    return fire_loadings(peak, hydrants, draws.fire_m3s, day_share)


def _lacks_m(design: Distribution) -> dict[str, float]:
    """By node, the most head that it lacks at peak hour or in a fire; the worst first."""
    pressure_m = design.served_pressures_m(design.peak) if design.peak else {}
    lacks_m = {node: -m for node, m in design.suction_m.items()}
    lacks_m |= {node: design.min_pressure_m - m for node, m in pressure_m.items()}
    for case in design.fire:
        if case.critical_node is not None and case.min_pressure_m is not None:
            lack_m = design.min_pressure_m - case.min_pressure_m
            lacks_m[case.critical_node] = max(lack_m, lacks_m.get(case.critical_node, 0.0))
    return dict(sorted(((n, m) for n, m in lacks_m.items() if m > 0), key=lambda pair: -pair[1]))


def _listed(lacks_m: Mapping[str, float]) -> list[str]:
    return [f"{node} ({number(lack_m, 3)} m)" for node, lack_m in lacks_m.items()]


def _supply_findings(
    design: Distribution,
    supplies: Sequence[HeadRange],
    depths_m: Mapping[str, float],
    supply_head_m: float | None,
    *,
    sized: bool,
) -> Iterator[Finding]:
    lacks_m = _lacks_m(design)
    for supply in supplies:
        tank = supply.tank
        overflow_m = design.floors_m[tank] + depths_m.get(tank, 0.0)
        if supply_head_m is not None and supply_head_m > overflow_m + 0.005:
            words = text(
                "distribution.head_too_high", head=supply_head_m, tank=tank, top=overflow_m
            )
            yield Finding(
                "network.supply_head", "warn", words, tank, supply_head_m, overflow_m, "m"
            )
        if lacks_m and not sized and supply.free and design.heads_m[tank] > supply.highest_m - 0.02:
            tower_m = supply.highest_m - supply.ground_m
            nodes = some(_listed(lacks_m))
            words = text("distribution.tower_too_low", tank=tank, tower=tower_m, nodes=nodes)
            needed_m = tower_m + max(lacks_m.values())
            yield Finding("network.tower", "fail", words, tank, needed_m, tower_m, "m")


def _report(
    design: Distribution, chosen: Chosen, supplies: Sequence[HeadRange], findings: Sequence[Finding]
) -> SizingReport:
    sized = [pipe for pipe in design.network.pipes if pipe.id in chosen.sizes]
    towers = [
        s.tower_price_per_m * (design.heads_m[s.tank] - s.ground_m)
        for s in supplies
        if s.free and s.tower_price_per_m is not None and chosen.candidates.basis == "price"
    ]
    too_fast = any(
        f.check == "network.velocity_max" and f.status == "fail" and f.subject in chosen.sizes
        for f in findings
    )
    feasible = design.works and not _lacks_m(design) and not too_fast
    return SizingReport(
        len(sized),
        chosen.candidates.basis,
        sum(p.length_m * chosen.candidates.cost_per_m(chosen.sizes[p.id]) for p in sized),
        sum(towers) if towers else None,
        feasible,
        feasible and chosen.proven_optimal,
    )


def _sizing_findings(
    design: Distribution, chosen: Chosen, supplies: Sequence[HeadRange]
) -> Iterator[Finding]:
    report, lacks_m = design.sizing, _lacks_m(design)
    assert report is not None
    if report.feasible:
        words = text(
            f"distribution.sized_by_{report.basis}",
            count=report.pipes,
            cost=report.pipe_cost,
            proof=text(
                "distribution.proven" if report.proven_optimal else "distribution.best_found"
            ),
        )
        yield Finding("network.sizing", "pass", words, value=report.pipe_cost)
    elif lacks_m:
        words = text("distribution.infeasible", nodes=some(_listed(lacks_m)))
        node, lack_m = next(iter(lacks_m.items()))
        yield Finding("network.sizing", "fail", words, node, lack_m, 0.0, "m")
    else:
        yield Finding("network.sizing", "fail", text("distribution.too_narrow"))
    if chosen.out_of_reach_m:
        worst_first = dict(sorted(chosen.out_of_reach_m.items(), key=lambda pair: -pair[1]))
        node, lack_m = next(iter(worst_first.items()))
        words = text("distribution.out_of_reach", nodes=some(_listed(worst_first)))
        yield Finding("network.reach", "fail", words, node, lack_m, 0.0, "m")
    for supply in supplies:
        if supply.free and supply.tower_price_per_m is not None and report.basis == "weight":
            words = text("distribution.tower_unweighed", tank=supply.tank)
            yield Finding("network.sizing", "warn", words, supply.tank)


def _givens(
    design: Distribution,
    draws: Draws,
    supplies: Sequence[HeadRange],
    depths_m: Mapping[str, float],
    settings: NetworkSettings,
    limits: NetworkLimits,
) -> Iterator[Given]:
    yield limits.given("network.pressure_min", limits.min_pressure_m, "m")
    if design.sizing:
        yield limits.given("network.velocity_max", limits.max_velocity_ms, "m/s")
        basis = text(f"distribution.basis_{design.sizing.basis}")
        priced = design.sizing.basis == "price"
        yield Given(text("distribution.basis"), basis, "", "stated" if priced else "assumed")
    if design.fire:
        yield limits.given("network.hydrant_spacing", limits.hydrant_spacing_m, "m")
        yield Given(text("distribution.fire"), draws.fire_m3s * LITRES_PER_M3, "L/s", "designed")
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
