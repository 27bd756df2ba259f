"""The least-cost diameters of an EPANET file's pipes."""

from collections.abc import Mapping
from contextlib import ExitStack
from dataclasses import dataclass

import numpy as np

from acueducto.core.findings import Finding, InputRefused, problem, refuse_if_blocked, some
from acueducto.core.units import SECONDS_PER_HOUR
from acueducto.design.sizing.choices import Choices, picked, pipe_ladder
from acueducto.design.sizing.model import Limits, Model
from acueducto.design.sizing.search import search, standard_work
from acueducto.design.sizing.shortfalls import Shortfalls
from acueducto.hydraulics.epanet.codes import LinkKind, LinkValue, NodeValue, Time
from acueducto.hydraulics.epanet.files import OpenFile, open_file
from acueducto.hydraulics.epanet.project import Floats, Mask, Project
from acueducto.hydraulics.epanet.runs import Instant, hold_at, instants
from acueducto.hydraulics.epanet.steady import speed_ms
from acueducto.ingest.inp.lines import InpFile
from acueducto.words import Text, text

ROUNDS = 4  # of sizing and then adding the period's worst instant to the loadings


@dataclass(frozen=True)
class Requirements:
    prices: Mapping[float, float]  # of a metre, by inner diameter in mm
    min_pressure_m: float
    max_pressure_m: Mapping[str, float]  # by junction
    max_velocity_ms: float = np.inf


@dataclass(frozen=True)
class SizedFile:
    diameters: tuple[float, ...]  # in the file's own unit, one for each line of [PIPES]
    cost: float
    proven_optimal: bool
    solves: int
    findings: tuple[Finding, ...]


def thorough_work(pipes: int) -> float:
    """Sizing is all that is asked of a file, so one of middling size gets more than in a campaign."""
    return max(standard_work(pipes), min(1.5e6 + 600.0 * pipes**2, 40e6))


def size_file(inp: InpFile, wanted: Requirements, seed: int, effort: float) -> SizedFile:
    """Raises InputRefused, naming the nodes and what they lack, if no design is feasible."""
    with open_file(inp) as file:
        project = file.project
        choices = _choices(project, wanted.prices)
        _set_diameters(project, choices.size[:, -1])
        period = [now for _, now in instants(project) if now]
        if not period:
            raise InputRefused([problem("sizing.balance", text("inp.no_balance"), file=inp.name)])
        refuse_if_blocked(_cut_off(file, period[0], inp.name))
        limits, findings = _limits(file, wanted, period)
        peak = max(period, key=lambda now: round(now.demand_m3s, 12))
        loadings = [period[0]] if peak is period[0] else [period[0], peak]
        extended = bool(project.call("gettimeparam", Time.DURATION))
        work = effort * thorough_work(len(choices)) / (ROUNDS / 2 if extended else 1)

        solves, sized, late = 0, None, None
        for _ in range(ROUNDS):
            attempt = _attempt(inp, choices, limits, loadings, work, seed)
            solves += attempt.solves
            if attempt.lacks is None or attempt.lacks:
                if sized is None:
                    raise InputRefused(_refusal(file, attempt.lacks, inp.name))
                break
            sized = attempt
            _set_diameters(project, attempt.inner_mm)
            worst, late = _worst_instant(file, limits) if extended else (None, None)
            if worst is None:
                break
            loadings.append(worst)
    assert sized is not None
    findings += [Finding("sizing.period", "fail", late, file=inp.name)] if late else []
    diameters = tuple((sized.inner_mm / project.mm_per_diameter).tolist())
    return SizedFile(diameters, sized.cost, sized.proven and not late, solves, tuple(findings))


@dataclass(frozen=True)
class _Attempt:
    inner_mm: Floats
    cost: float
    proven: bool
    lacks: Shortfalls | None  # None if EPANET could not balance it
    solves: int


def _attempt(
    inp: InpFile, choices: Choices, limits: Limits, loadings: list[Instant], work: float, seed: int
) -> _Attempt:
    with ExitStack() as stack:
        files = [stack.enter_context(open_file(inp)) for _ in loadings]
        for file, loading in zip(files, loadings, strict=True):
            if loading.time_s:
                hold_at(file.project, loading)
        # A node without demand may be shut in at some instant, and then has no pressure to meet.
        held = np.array([now.wet | files[0].has_demand for now in loadings])
        each = Limits(
            np.where(held, limits.min_head_m, -np.inf),
            np.where(held, limits.max_head_m, np.inf),
            np.tile(limits.max_velocity_ms, (len(loadings), 1)),
        )
        projects, wet = [file.project for file in files], ~files[0].stranded
        model = Model(projects, np.arange(len(choices)), np.arange(0), choices, each, wet)
        outcome = search(model, work, seed, settle=False)
        design = outcome.design.design if outcome else choices.last
        state = model.solve(design, fresh=True)
    lacks = None if state is None else Shortfalls.of(state, model.limits)
    proven = outcome is not None and outcome.proven_optimal
    inner_mm = picked(choices.size, design)
    return _Attempt(inner_mm, choices.cost_of(design), proven, lacks, model.solves)


def _choices(project: Project, prices: Mapping[float, float]) -> Choices:
    """Every pipe may take every size, and keeps its own roughness."""
    sizes, per_m = np.array(sorted(prices.items()), np.float64).T
    pipes = project.link_kind <= LinkKind.PIPE
    lengths, roughness = (project.links(v)[pipes] for v in (LinkValue.LENGTH, LinkValue.ROUGHNESS))
    ladders = {
        value: pipe_ladder(project.formula, sizes, np.full(len(sizes), value), per_m)[0]
        for value in set(roughness.tolist())
    }
    return Choices.of(
        [ladders[r].times(m) for r, m in zip(roughness, lengths.tolist(), strict=True)]
    )


def _set_diameters(project: Project, inner_mm: Floats) -> None:
    for pipe, size in enumerate(inner_mm.tolist()):
        project.set_link(pipe, LinkValue.DIAMETER, size)


def _limits(
    file: OpenFile, wanted: Requirements, period: list[Instant]
) -> tuple[Limits, list[Finding]]:
    """One row of limits, with a warning if some junctions had to be excused from the minimum.

    Those are the ones without demand that even the largest pipes leave short of it, as at the
    foot of a tank or the inlet of a pump.
    """
    project = file.project
    elevation = project.nodes(NodeValue.ELEVATION)
    best = np.min([np.where(now.wet, now.head_m, np.inf) for now in period], axis=0) - elevation
    excused: Mask = ~project.is_source & ~file.has_demand & (best < wanted.min_pressure_m)
    least = np.where(excused, np.where(best > 1.0, 0.0, best - 1.0), wanted.min_pressure_m)
    most = np.array([wanted.max_pressure_m.get(node, np.inf) for node in file.node_ids])
    limits = Limits(
        np.where(project.is_source, -np.inf, elevation + least),
        np.where(project.is_source, np.inf, elevation + most),
        np.where(project.link_kind <= LinkKind.PIPE, wanted.max_velocity_ms, np.inf),
    )
    words = text("sizing.excused", nodes=some(file.node_ids[i] for i in np.flatnonzero(excused)))
    return limits, [Finding("sizing.excused", "warn", words)] if excused.any() else []


def _worst_instant(file: OpenFile, limits: Limits) -> tuple[Instant | None, Text | None]:
    """The instant of the whole period that most breaks the limits, and words for the user."""
    project = file.project
    inner_mm = np.where(
        project.link_kind <= LinkKind.PIPE, project.links(LinkValue.DIAMETER), np.inf
    )
    worst, words, most = None, None, 1e-6
    for time_s, now in instants(project):
        hour = time_s / SECONDS_PER_HOUR
        if now is None:
            return worst, text("sizing.late_unbalanced", hour=hour)
        missed = np.maximum(limits.min_head_m - now.head_m, now.head_m - limits.max_head_m)
        missed = np.where(now.wet, missed, np.where(file.has_demand, np.inf, 0.0))
        fast = speed_ms(now.flow_m3s, inner_mm) - limits.max_velocity_ms
        if max(missed.max(), fast.max()) > most:
            worst, most = now, max(missed.max(), fast.max())
            nodes = some(file.node_ids[i] for i in np.flatnonzero(missed > 1e-6))
            pipes = some(file.link_ids[i] for i in np.flatnonzero(fast > 1e-6))
            words = text("sizing.late_nodes", hour=hour, nodes=nodes)
            words = words if nodes else text("sizing.late_pipes", hour=hour, pipes=pipes)
    return worst, words


def _cut_off(file: OpenFile, start: Instant, name: str) -> list[Finding]:
    return [
        problem(
            "network.cut_off",
            text("inp.cut_off", id=file.node_ids[i]),
            subject=file.node_ids[i],
            file=name,
            row=file.node_lines[i].row,
        )
        for i in np.flatnonzero(~start.wet & file.has_demand)
    ]


def _refusal(file: OpenFile, lacks: Shortfalls | None, name: str) -> list[Finding]:
    if lacks is None:
        return [problem("sizing.balance", text("inp.no_balance"), file=name)]
    findings = [problem("sizing.infeasible", text("sizing.infeasible"), file=name)]
    for key, values, ids, lines in (
        ("sizing.lacks", lacks.deficit_m, file.node_ids, file.node_lines),
        ("sizing.exceeds", lacks.excess_m, file.node_ids, file.node_lines),
        ("sizing.too_fast", lacks.too_fast_ms, file.link_ids, file.link_lines),
    ):
        for i in np.argsort(-values, kind="stable")[: np.count_nonzero(values)]:
            words = text(key, id=ids[i], value=values[i])
            findings.append(problem(key, words, subject=ids[i], file=name, row=lines[i].row))
    return findings
