"""The least-cost diameters of an EPANET file's pipes."""

from collections.abc import Mapping
from contextlib import ExitStack
from dataclasses import dataclass, replace

import numpy as np

from acueducto.core.arrays import Ints, Mask
from acueducto.core.findings import Finding, InputRefused, problem, some
from acueducto.core.units import SECONDS_PER_HOUR
from acueducto.design.sizing.choices import Choices, picked, pipe_ladder
from acueducto.design.sizing.model import LoadingLimits, Model
from acueducto.design.sizing.period import Breach, Period, set_diameters
from acueducto.design.sizing.search import search, standard_work
from acueducto.design.sizing.shortfalls import Shortfalls
from acueducto.hydraulics.epanet.audit import Audit
from acueducto.hydraulics.epanet.codes import LinkKind, LinkValue, NodeValue, Time
from acueducto.hydraulics.epanet.files import OpenFile, open_file
from acueducto.hydraulics.epanet.instants import Instant, instants
from acueducto.hydraulics.epanet.project import Project
from acueducto.hydraulics.epanet.runs import hold_at, run
from acueducto.ingest.inp.lines import InpFile
from acueducto.words import Text, text

ROUNDS = 3  # of sizing for some instants of a period, and adding the first that then fails
SUCTION_M = 5.0  # allowed where even the largest pipes leave no pressure, as at a pump's inlet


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
    """Sizing is all that is asked of a file, so it gets more work than a campaign's network."""
    return max(standard_work(pipes), min(3e6 + 600.0 * pipes**2, 40e6))


def size_file(inp: InpFile, wanted: Requirements, seed: int, effort: float) -> SizedFile:
    """Raises InputRefused, naming the nodes and what they lack, if no design is feasible."""
    with open_file(inp) as file:
        project = file.project
        needed_m = project.ask_full_demand()
        choices = _choices(project, wanted.prices)
        stated_mm = project.links(LinkValue.DIAMETER)[: len(choices)]
        set_diameters(file, choices.size[:, -1])
        widest = [now for _, now in instants(project) if now]
        if not widest:
            raise InputRefused(_refusal(file, None, inp.name))
        if (hopeless := _cut_off(file, widest[0], inp.name)) or widest[0].starving:
            raise InputRefused([*_causes(file, widest[0]), *hopeless])
        limits, raised = _delivering(file, _limits(file, wanted), needed_m)
        limits, excused = _excusing(inp, file, choices, limits, widest)
        findings = [*raised, *excused]
        period, loadings = Period(file, choices, limits), _loadings(file, widest, limits)
        extended = bool(project.call("gettimeparam", Time.DURATION))
        work = effort * thorough_work(len(choices))
        share = work / 2 / ROUNDS if extended else work
        attempt = _attempt(inp, choices, limits, loadings, share, seed)
        if attempt.lacks is None or attempt.lacks:
            causes = [*raised, *_causes(file, widest[0])]
            raise InputRefused([*_refusal(file, attempt.lacks, inp.name), *causes])
        solves, breach = attempt.solves, period.breach(attempt.design) if extended else None
        # On a large network the first round alone may use up the work.
        for _ in range(min(ROUNDS - 1, int(work / max(attempt.work, 1.0)) - 1)):
            # With other pumps running, say, an instant is one more loading. An empty tank is not.
            if not (breach and breach.instant and breach.instant.wet[breach.nodes].all()):
                break
            if breach.instant.starving:
                break
            loadings.append(breach.instant)
            again = _attempt(inp, choices, limits, loadings, share, seed)
            solves += again.solves
            if again.lacks is None or again.lacks:
                break
            attempt, breach = again, period.breach(again.design)
        design, proven = attempt.design, attempt.proven and not breach
        if (
            breach
            and (holding := period.held(design, stated_mm, work / 2 + effort * 4e6)) is not None
        ):
            design, breach = holding, None
        set_diameters(file, picked(choices.size, design))
        findings += run(file, steady=not extended).findings
    if breach:
        findings.append(Finding("sizing.period", "fail", _worded(file, breach), file=inp.name))
    return SizedFile(
        diameters=tuple((picked(choices.size, design) / project.mm_per_diameter).tolist()),
        cost=choices.cost_of(design),
        proven_optimal=proven,
        solves=solves + period.solves,
        findings=tuple(findings),
    )


def _loadings(file: OpenFile, widest: list[Instant], limits: LoadingLimits) -> list[Instant]:
    """The start, the greatest demand and the lowest pressure, with the largest pipes."""
    served = [now for now in widest if not (file.has_demand & ~now.wet).any()]
    served = [now for now in served if not now.starving]
    peak = max(served, key=lambda now: round(now.demand_m3s, 12))
    lowest = min(
        served,
        key=lambda now: (now.head_m - limits.min_head_m)[file.has_demand].min(initial=np.inf),
    )
    return list({now.time_s: now for now in (widest[0], peak, lowest)}.values())


@dataclass(frozen=True)
class _Attempt:
    design: Ints
    proven: bool
    lacks: Shortfalls | None  # None if EPANET could not balance it
    solves: int
    work: float


def _attempt(
    inp: InpFile,
    choices: Choices,
    limits: LoadingLimits,
    loadings: list[Instant],
    work: float,
    seed: int,
) -> _Attempt:
    with ExitStack() as stack:
        files = [stack.enter_context(open_file(inp)) for _ in loadings]
        for file, loading in zip(files, loadings, strict=True):
            file.project.ask_full_demand()
            if loading.time_s:
                hold_at(file.project, loading)
        # A node without demand may be shut in at some instant, and then has no pressure to meet.
        held = np.array([now.wet | files[0].has_demand for now in loadings])
        each = LoadingLimits(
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
    return _Attempt(design, proven, lacks, model.solves, model.work)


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


def _limits(file: OpenFile, wanted: Requirements) -> LoadingLimits:
    """One row of limits, for every junction and every pipe."""
    project = file.project
    elevation = project.nodes(NodeValue.ELEVATION)
    most = np.array([wanted.max_pressure_m.get(node, np.inf) for node in file.node_ids])
    return LoadingLimits(
        np.where(project.is_source, -np.inf, elevation + wanted.min_pressure_m),
        np.where(project.is_source, np.inf, elevation + most),
        np.where(project.link_kind <= LinkKind.PIPE, wanted.max_velocity_ms, np.inf),
    )


def _delivering(
    file: OpenFile, limits: LoadingLimits, needed_m: float | None
) -> tuple[LoadingLimits, list[Finding]]:
    """Raises the minimum to the pressure at which a pressure-driven file gives the full demand."""
    if needed_m is None:
        return limits, []
    needed = file.project.nodes(NodeValue.ELEVATION) + needed_m
    raised = file.has_demand & (needed > limits.min_head_m + 1e-6)
    words = text("sizing.full_demand", value=needed_m)
    found = Finding("sizing.full_demand", "warn", words, value=needed_m, unit="m", file=file.name)
    least = np.where(raised, needed, limits.min_head_m)
    return replace(limits, min_head_m=least), [found] if raised.any() else []


def _causes(file: OpenFile, now: Instant) -> list[Finding]:
    """The pumps and valves at fault even with the largest pipes."""
    audit = Audit(file)
    audit.see(now)
    return [replace(found, blocking=found.status == "fail") for found in audit.findings()]


def _excusing(
    inp: InpFile, file: OpenFile, choices: Choices, limits: LoadingLimits, widest: list[Instant]
) -> tuple[LoadingLimits, list[Finding]]:
    """Lifts the minimum from junctions without demand that cannot reach it, with a warning.

    They stand at the foot of a tank or the inlet of a pump. Between two sources the largest pipes
    do not give the most pressure, so a short search has to fail on them too.
    """
    best = np.min([np.where(now.wet, now.head_m, np.inf) for now in widest], axis=0)
    excused: Mask = ~file.has_demand & (best < limits.min_head_m)
    if excused.any() and len(widest) == 1:
        lacks = _attempt(inp, choices, limits, widest, standard_work(len(choices)) / 2, 0).lacks
        excused &= True if lacks is None else lacks.deficit_m > 0
    if not excused.any():
        return limits, []
    ground = file.project.nodes(NodeValue.ELEVATION)
    least = np.where(best > ground + 1, ground, np.minimum(best - 1, ground - SUCTION_M))
    words = text("sizing.excused", nodes=some(file.node_ids[i] for i in np.flatnonzero(excused)))
    eased = replace(limits, min_head_m=np.where(excused, least, limits.min_head_m))
    return eased, [Finding("sizing.excused", "warn", words)]


def _worded(file: OpenFile, breach: Breach) -> Text:
    hour = breach.time_s / SECONDS_PER_HOUR
    if breach.instant and (valves := some(file.link_ids[i] for i in breach.instant.starving)):
        return text("sizing.late_valves", hour=hour, valves=valves)
    if nodes := some(file.node_ids[i] for i in np.flatnonzero(breach.nodes)):
        return text("sizing.late_nodes", hour=hour, nodes=nodes)
    if pipes := some(file.link_ids[i] for i in np.flatnonzero(breach.pipes)):
        return text("sizing.late_pipes", hour=hour, pipes=pipes)
    return text("sizing.late_unbalanced", hour=hour)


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
