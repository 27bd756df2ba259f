"""Sizes for the pipes that have none, at least cost under the norm's limits."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from acueducto.campaign.network import NetworkSettings
from acueducto.design.distribution.candidates import (
    CandidateDiameters,
    PipeDuty,
    candidates_for,
    coefficients_of,
    with_sizes,
)
from acueducto.design.distribution.classes import static_loads_m
from acueducto.design.distribution.control_points import (
    WET_M,
    LoadCase,
    held_at_nodes,
    within_reach,
)
from acueducto.design.distribution.inputs import NetworkInputs
from acueducto.design.distribution.lengths import Flowing, Reduction, as_laid, cheapest_lengths
from acueducto.design.distribution.limits import BURIED_M, LEVEL_M, NetworkLimits
from acueducto.design.distribution.paths import (
    branches_of,
    is_branched,
    routes_of,
)
from acueducto.design.distribution.reinforcing import reinforce
from acueducto.design.distribution.supply import HeadRange, at_rest
from acueducto.design.distribution.towers import sizing_ranges
from acueducto.design.sizing.network import size_network
from acueducto.design.sizing.problem import Option, Sizing, SizingProblem, Tower
from acueducto.hydraulics.epanet.steady import Solver, open_network, solve
from acueducto.hydraulics.friction import Friction
from acueducto.hydraulics.network import Network
from acueducto.materials.pipes import PipeSize

_GIVEN_UP_M = -1e4  # the minimum pressure of a node that no design can serve
# The search takes the farthest fires along, as many as its time allows; the rest are reinforced.
_MOST_FIRES = 3
_PIPES_TIMES_FIRES = 600
_TOWER_STEP_M = 0.25


@dataclass(frozen=True)
class LoadCases:
    peak: LoadCase
    together: LoadCase | None  # taps that open together; None where they add nothing
    fires: Mapping[str, LoadCase]  # by hydrant

    @property
    def every(self) -> list[LoadCase]:
        return [self.peak, *filter(None, [self.together]), *self.fires.values()]


@dataclass(frozen=True)
class Chosen:
    candidates: CandidateDiameters
    sizes: dict[str, PipeSize]
    heads_m: dict[str, float]
    loadings: list[LoadCase]  # those asked for, without the nodes that no design can serve
    out_of_reach_m: dict[str, float]  # by node: what it lacks with the widest pipes, at the top
    proven_optimal: bool = False
    reductions: dict[str, Reduction] = field(default_factory=dict)


def choose_sizes(
    network: Network, supplies: Sequence[HeadRange], asked: LoadCases, inputs: NetworkInputs
) -> Chosen:
    """Sizes again while a higher tank calls for stronger pipe, whose bore is narrower."""
    heads_m = {supply.tank: supply.lowest_m for supply in supplies}
    while True:
        chosen = _chosen(network, supplies, asked, inputs, heads_m)
        heads_m = {tank: max(head_m, chosen.heads_m[tank]) for tank, head_m in heads_m.items()}
        offered = offers_for(network, supplies, asked, inputs, heads_m).by_pipe
        laid = [*chosen.sizes.items(), *((p, r.size) for p, r in chosen.reductions.items())]
        if all(size in offered[pipe] for pipe, size in laid):
            return chosen


def offers_for(
    network: Network,
    supplies: Sequence[HeadRange],
    asked: LoadCases,
    inputs: NetworkInputs,
    heads_m: Mapping[str, float],
) -> CandidateDiameters:
    """The sizes that each pipe may take, with the tanks at these heads."""
    routes, limits = routes_of(network), inputs.limits
    feeds = {link.id for hydrant in asked.fires for link, _ in routes.back_from(hydrant)}
    tapped = branches_of(network, routes) if asked.together else {}
    static = at_rest(network, {s.tank: heads_m[s.tank] + s.depth_m for s in supplies})
    loads_m = static_loads_m(network, static, inputs.ground)

    def duty(pipe: str) -> PipeDuty:
        hydrant_mm = limits.least("network.hydrant_diameter", "mm") if pipe in feeds else None
        least_mm = max(filter(None, (by_norm_mm, hydrant_mm)), default=None)
        least_mm = 0.0 if least_mm is None and pipe in tapped else least_mm
        return PipeDuty(least_mm, loads_m.get(pipe, 0.0), bool(inputs.stated.get(pipe)))

    by_norm_mm = limits.min_diameter_mm
    duties = {pipe.id: duty(pipe.id) for pipe in network.pipes if pipe.inner_mm is None}
    return candidates_for(network, inputs.catalogs, inputs.settings, duties)


def _chosen(
    network: Network,
    supplies: Sequence[HeadRange],
    asked: LoadCases,
    inputs: NetworkInputs,
    heads_m: Mapping[str, float],
) -> Chosen:
    """A node out of reach is left out, so that it bloats no pipe."""
    limits, friction = inputs.limits, inputs.friction
    candidates = offers_for(network, supplies, asked, inputs, heads_m)
    widest = with_sizes(network, {pipe: sizes[-1] for pipe, sizes in candidates.by_pipe.items()})
    split, branched = inputs.settings.split_pipes, is_branched(network)
    splittable = {
        p for p in candidates.by_pipe if (p not in inputs.stated if split is None else split)
    }
    with open_network(widest, {s.tank: s.highest_m for s in supplies}, friction) as solver:
        cases, out_of_reach_m = _within_reach(solver, asked)
        cases = _easing_feet(cases, network, supplies)
        ranges = sizing_ranges(
            solver, network, supplies, cases, limits, candidates.basis == "price"
        )
        fastest_ms = dict.fromkeys(candidates.by_pipe, limits.max_velocity_ms)
        cases[0] = replace(cases[0], max_velocity_ms=fastest_ms)
        lengths = None
        if splittable and branched:
            loads = [Flowing(case, solver.solve(case.demands_m3s).flow_m3s) for case in cases]
            lengths = cheapest_lengths(network, candidates, ranges, loads, friction)
    if lengths:
        sizes, reductions = as_laid(lengths, splittable)
        return Chosen(candidates, sizes, lengths.heads_m, cases, out_of_reach_m, False, reductions)
    start = Chosen(candidates, {}, {}, cases, out_of_reach_m)
    return _searched(start, network, widest, ranges, len(asked.fires), inputs)


def _searched(
    start: Chosen,
    network: Network,
    widest: Network,
    ranges: Sequence[HeadRange],
    fires: int,
    inputs: NetworkInputs,
) -> Chosen:
    """One size for each pipe, by the optimiser."""
    candidates, cases, friction = start.candidates, start.loadings, inputs.friction
    searched = len(cases) - fires + min(_MOST_FIRES, _PIPES_TIMES_FIRES // len(network.pipes))
    problem = SizingProblem(
        network,
        heads_m={r.tank: r.highest_m for r in ranges},
        loadings=(),
        friction=friction,
        options=_options(network, candidates),
        towers=tuple(
            Tower(r.tank, r.lowest_m, r.highest_m, r.tower_price_per_m or 0.0, _TOWER_STEP_M)
            for r in ranges
            if r.free
        ),
    )

    def size(problem: SizingProblem, loadings: Sequence[LoadCase]) -> tuple[Sizing, dict[str, int]]:
        problem = replace(problem, loadings=tuple(loadings[:searched]))
        sizing = _size(problem, cases[0], candidates, inputs.limits, inputs.settings)
        return sizing, reinforce(
            network, candidates, sizing.choice, loadings, sizing.heads_m, friction
        )

    sizing, choice = size(problem, cases)
    sized = with_sizes(network, _sizes(candidates, choice))
    if held := _held_for_points(cases, sized, widest, sizing.heads_m, friction):
        sizing, choice = size(replace(problem, heads_m=sizing.heads_m, towers=()), held)
    whole = choice == sizing.choice and not (start.out_of_reach_m or held)
    return replace(
        start,
        sizes=_sizes(candidates, choice),
        heads_m=sizing.heads_m,
        proven_optimal=sizing.proven_optimal and whole,
    )


def _held_for_points(
    cases: Sequence[LoadCase],
    sized: Network,
    widest: Network,
    tanks_m: Mapping[str, float],
    friction: Friction,
) -> list[LoadCase]:
    """The cases to size again with; none unless wider pipes would help a crest or a house."""
    if not any(case.points for case in cases):
        return []

    def heads(network: Network) -> list[dict[str, float]]:
        with open_network(network, tanks_m, friction) as solver:
            return [solver.solve(case.demands_m3s).head_m for case in cases]

    now = heads(sized)
    if all(p.is_met(head_m) for case, head_m in zip(cases, now, strict=True) for p in case.points):
        return []
    states = list(zip(cases, now, heads(widest), strict=True))
    curable = (
        p.pressure_m(m) < p.least_m for c, m, best in states for p in within_reach(c.points, best)
    )
    if not any(curable):
        return []
    return [held_at_nodes(case, sized, head_m, best_m) for case, head_m, best_m in states]


def _sizes(candidates: CandidateDiameters, choice: Mapping[str, int]) -> dict[str, PipeSize]:
    return {pipe: candidates.by_pipe[pipe][position] for pipe, position in choice.items()}


def _within_reach(widest: Solver, asked: LoadCases) -> tuple[list[LoadCase], dict[str, float]]:
    kept, out_of_reach_m = [], dict[str, float]()
    for loading in asked.every:
        best = widest.solve(loading.demands_m3s)
        lacks_m = {
            node: lack_m
            for node, pressure_m in best.pressure_m.items()
            if (lack_m := loading.min_pressure_m.get(node, 0.0) - pressure_m) > 0
        }
        grazing = [
            n for n, m in lacks_m.items() if m < BURIED_M and n not in loading.min_pressure_m
        ]
        lacks_m = {node: lack_m for node, lack_m in lacks_m.items() if node not in grazing}
        least_m = {**loading.min_pressure_m, **dict.fromkeys(lacks_m, _GIVEN_UP_M)}
        least_m |= {node: WET_M for node in lacks_m if best.pressure_m[node] > 2 * WET_M}
        least_m |= dict.fromkeys(grazing, -BURIED_M)
        points = within_reach(loading.points, best.head_m)
        kept.append(replace(loading, min_pressure_m=least_m, points=points))
        if loading is not asked.together:  # which has a check of its own
            out_of_reach_m |= {n: max(m, out_of_reach_m.get(n, 0.0)) for n, m in lacks_m.items()}
    return kept, out_of_reach_m


def _easing_feet(
    loadings: Sequence[LoadCase], network: Network, supplies: Sequence[HeadRange]
) -> list[LoadCase]:
    """A node level with a ground tank has no head to lose, and must not raise the tank for it."""
    feet_m = {
        node.id: -LEVEL_M
        for node in network.nodes
        if node.kind == "junction"
        and any(abs(node.elevation_m - supply.lowest_m) < LEVEL_M for supply in supplies)
    }
    return [replace(case, min_pressure_m={**feet_m, **case.min_pressure_m}) for case in loadings]


def _options(network: Network, candidates: CandidateDiameters) -> dict[str, tuple[Option, ...]]:
    return {
        pipe.id: tuple(
            Option(size.inner_mm, candidates.cost_per_m(size), *coefficients_of(pipe, size))
            for size in candidates.by_pipe[pipe.id]
        )
        for pipe in network.pipes
        if pipe.id in candidates.by_pipe
    }


def _size(
    problem: SizingProblem,
    asked: LoadCase,
    candidates: CandidateDiameters,
    limits: NetworkLimits,
    settings: NetworkSettings,
) -> Sizing:
    """The cheapest pipes already spend all the head they can, so the maximum pressure seldom
    binds. Where it does, narrower pipes are tried, and kept only if they meet every limit."""
    sizing = size_network(problem, settings.seed, settings.effort)
    most_m, peak = limits.most("network.pressure_max", "m"), problem.loadings[0]
    if most_m is None or not sizing.feasible:
        return sizing
    sized = with_sizes(problem.network, _sizes(candidates, sizing.choice))
    pressure_m = solve(sized, sizing.heads_m, peak.demands_m3s, problem.friction).pressure_m
    static_m = limits.most("network.static_pressure_max", "m") or float("inf")
    rest_m = at_rest(sized, sizing.heads_m).pressure_m
    served = [node for node in asked.min_pressure_m if node in pressure_m]
    beyond_cure = any(rest_m[node] > static_m for node in served)
    if beyond_cure or all(pressure_m[node] <= most_m for node in served):
        return sizing
    capped = replace(peak, max_pressure_m=dict.fromkeys(served, most_m))
    retry = replace(problem, loadings=(capped, *problem.loadings[1:]))
    narrower = size_network(retry, settings.seed, settings.effort)
    return narrower if narrower.feasible else sizing
