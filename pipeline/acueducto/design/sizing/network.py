"""The least-cost sizes of a campaign's network."""

from collections.abc import Mapping
from contextlib import ExitStack
from dataclasses import replace
from functools import cache

import numpy as np

from acueducto.core.arrays import Floats
from acueducto.design.sizing.choices import Choices, Ladder, picked, pipe_ladder
from acueducto.design.sizing.model import LoadingLimits, Model
from acueducto.design.sizing.problem import Loading, Option, Sizing, SizingProblem, Tower
from acueducto.design.sizing.search import search, standard_work
from acueducto.design.sizing.shortfalls import Shortfalls, by_id
from acueducto.hydraulics.epanet.codes import NodeValue
from acueducto.hydraulics.epanet.project import Project, opened
from acueducto.hydraulics.epanet.steady import fed, link_positions, node_positions
from acueducto.hydraulics.epanet.text import draft, formula_of, roughness
from acueducto.hydraulics.network import Network, Pipe


def size_network(problem: SizingProblem, seed: int = 0, effort: float = 1.0) -> Sizing:
    """Needs a tank and a loading. The same seed and effort give the same design."""
    pipes = [pipe for pipe in problem.network.pipes if pipe.id in problem.options]
    ladders, orders = _pipe_ladders(problem, pipes)
    choices = Choices.of([*ladders, *map(_tower_ladder, problem.towers)])
    heads_m = {**problem.heads_m, **{tower.tank: tower.highest_m for tower in problem.towers}}
    network = _with_any_sizes(problem)
    drafts = [draft(network, heads_m, x.demands_m3s, problem.friction) for x in problem.loadings]
    with ExitStack() as stack:
        projects = [stack.enter_context(opened(inp.text())) for inp in drafts]
        first = projects[0]
        node_ids, pipe_ids = [n.id for n in network.nodes], [p.id for p in network.pipes]
        node_at = dict(
            zip(node_ids, node_positions(first, drafts[0], network).tolist(), strict=True)
        )
        pipe_at = dict(
            zip(pipe_ids, link_positions(first, drafts[0], pipe_ids).tolist(), strict=True)
        )
        wet = fed(first, np.ones(first.link_count, np.bool_))
        for project in projects:
            project.drain(~wet)
        rows = [_limits(first, network, x, node_at, pipe_at) for x in problem.loadings]
        model = Model(
            projects,
            np.array([pipe_at[pipe.id] for pipe in pipes], np.intp),
            np.array([node_at[tower.tank] for tower in problem.towers], np.intp),
            choices,
            LoadingLimits(*map(np.array, zip(*rows, strict=True))),
            wet,
        )
        outcome = search(model, effort * standard_work(len(choices)), seed)
        design = outcome.design.design if outcome else choices.last
        verified = model.solve(design, fresh=True)

    lacks = verified and Shortfalls.of(verified, model.limits)
    tower_heads = picked(choices.size, design)[len(pipes) :].tolist()
    cut_off = tuple(node for node, at in node_at.items() if not wet[at])
    thirsty = any(x.demands_m3s.get(node) for x in problem.loadings for node in cut_off)
    feasible = lacks is not None and not lacks and not thirsty
    return Sizing(
        choice={p.id: order[i] for p, order, i in zip(pipes, orders, design, strict=False)},
        heads_m=heads_m | {t.tank: h for t, h in zip(problem.towers, tower_heads, strict=True)},
        cost=choices.cost_of(design),
        feasible=feasible,
        proven_optimal=feasible and outcome is not None and outcome.proven_optimal,
        deficits_m=by_id(lacks.deficit_m, node_at) if lacks else {},
        too_fast_ms=by_id(lacks.too_fast_ms, pipe_at) if lacks else {},
        cut_off=cut_off,
        solves=model.solves,
    )


def _pipe_ladders(
    problem: SizingProblem, pipes: list[Pipe]
) -> tuple[list[Ladder], list[list[int]]]:
    friction = problem.friction

    @cache
    def of_a_metre(options: tuple[Option, ...]) -> tuple[Ladder, list[int]]:
        columns = [
            (o.inner_mm, roughness(friction, o.hazen_c, o.roughness_mm), o.price_per_m)
            for o in options
        ]
        return pipe_ladder(formula_of(friction), *np.array(columns, np.float64).T)

    found = [of_a_metre(problem.options[pipe.id]) for pipe in pipes]
    ladders = [ladder.times(pipe.length_m) for (ladder, _), pipe in zip(found, pipes, strict=True)]
    return ladders, [order for _, order in found]


def _tower_ladder(tower: Tower) -> Ladder:
    span_m = max(tower.highest_m - tower.lowest_m, 0.0)
    rises = [*np.arange(0.0, span_m - 1e-6, tower.step_m).tolist(), span_m]
    return Ladder(
        size=tuple(tower.lowest_m + rise for rise in rises),
        roughness=(1.0,) * len(rises),
        cost=tuple(tower.price_per_m * rise for rise in rises),
        loss=tuple(span_m - rise for rise in rises),
    )


def _with_any_sizes(problem: SizingProblem) -> Network:
    def sized(pipe: Pipe) -> Pipe:
        if pipe.id not in problem.options:
            return pipe
        o = max(problem.options[pipe.id], key=lambda option: option.inner_mm)
        return replace(pipe, inner_mm=o.inner_mm, hazen_c=o.hazen_c, roughness_mm=o.roughness_mm)

    return replace(problem.network, pipes=tuple(map(sized, problem.network.pipes)))


def _limits(
    project: Project,
    network: Network,
    loading: Loading,
    node_at: Mapping[str, int],
    pipe_at: Mapping[str, int],
) -> tuple[Floats, Floats, Floats]:
    """One loading's least heads, most heads and most velocities, in the project's order."""

    def spread(
        values: Mapping[str, float], at: Mapping[str, int], size: int, rest: float
    ) -> Floats:
        array = np.full(size, rest)
        array[[at[name] for name in values]] = list(values.values())
        return array

    least = spread(loading.min_pressure_m, node_at, project.node_count, 0.0)
    for reducer in network.reducers:
        outlet = node_at[reducer.to_node]
        least[outlet] = min(least[outlet], reducer.outlet_pressure_m)
    most = spread(loading.max_pressure_m, node_at, project.node_count, np.inf)
    elevation = project.nodes(NodeValue.ELEVATION)
    return (
        np.where(project.is_source, -np.inf, elevation + least),
        np.where(project.is_source, np.inf, elevation + most),
        spread(loading.max_velocity_ms, pipe_at, project.link_count, np.inf),
    )
