"""The distribution network. A large one gets its extremes here, and its tables in the workbook."""

import math
from collections.abc import Iterable, Iterator, Sequence

from acueducto.design.distribution.model import Distribution, FireCase
from acueducto.hydraulics.epanet.steady import Solution
from acueducto.hydraulics.network import Node, Pipe
from acueducto.materials.names import diameter_name
from acueducto.materials.pipes import catalog_name
from acueducto.outputs.report.blocks import (
    NOT_KNOWN,
    Banner,
    Block,
    Cell,
    Heading,
    Paragraph,
    Row,
    Tone,
    Words,
    fact,
    facts,
    figure_column,
    fixed,
    litres,
    rounded,
    table,
    text_column,
)
from acueducto.outputs.report.calculations import calculation, inputs
from acueducto.outputs.report.sections.fittings import breaks_table, fittings_table
from acueducto.outputs.report.sections.hardy_cross import hardy_cross
from acueducto.outputs.report.study import Study
from acueducto.words import text

MOST_PIPES = 120  # that are listed one by one
_EXTREMES = 10


def network(study: Study) -> Iterator[Block]:
    design, layout, allocation = study.distribution, study.layout, study.allocation
    if not design.network.pipes:
        return
    subject = text("report.subject.network")
    yield Paragraph(text(f"report.about.network_{layout.origin}"))
    if not design.works:
        yield Banner(text("report.about.broken_network"), "fail")
    darcy = design.friction.formula == "darcy-weisbach"
    laid = (
        given for given in layout.givens if not (darcy and given.label.key == "materials.hazen_c")
    )
    givens = (
        *laid,
        *allocation.givens,
        *design.givens,
        *design.taps.givens,
        *study.network_fittings.givens,
    )
    yield from calculation(study, subject, givens, (*allocation.workings, *design.workings))
    yield from facts(text("report.caption.results", subject=subject), _results(study))
    yield from _lengths(design.network.pipes, darcy)
    yield from fittings_table(subject, study.network_fittings.fittings)
    yield from breaks_table(subject, study.network_fittings.fittings)
    if design.peak:
        yield Heading(text("report.heading.peak"))
        yield from study.pictures("network")
        yield from _peak_hour(study, design.peak)
    yield from _taps(study)
    yield from hardy_cross(study.hardy_cross)
    if scenarios := list(_scenarios(study)):
        yield Heading(text("report.heading.scenarios"))
        yield from scenarios


def _taps(study: Study) -> Iterator[Block]:
    service = study.distribution.taps
    if not service.draws:
        return
    yield Heading(text("report.heading.taps"))
    yield Paragraph(text("report.about.taps", draws=service.draws))
    worst = service.taps.dropna(subset="chance_percent").sort_values(
        ["chance_percent", "pressure_m"]
    )
    yield from table(
        text("report.caption.taps", open=service.open_percent or 0.0),
        (
            text_column("place"),
            *(figure_column(name, "m") for name in ("ground", "pressure")),
            figure_column("orifice", "mm"),
            figure_column("tap_mean", "L/s"),
            figure_column("tap_chance", "%"),
        ),
        (
            (
                tap["id"],
                fixed(tap["ground_m"], 1),
                fixed(tap["pressure_m"], 1),
                "" if math.isnan(tap["orifice_mm"]) else fixed(tap["orifice_mm"], 1),
                fixed(tap["mean_lps"], 2),
                fixed(tap["chance_percent"], 0),
            )
            for tap in worst.head(_EXTREMES).to_dict("records")
        ),
    )


def _results(study: Study) -> Iterator[tuple[Words, Words]]:
    figures, sizing = study.summary.get("network", {}), study.distribution.sizing
    yield fact("nodes_and_pipes", f"{figures['nodes']} · {figures['pipes']}")
    yield fact("network_flow", fixed(figures.get("demand_lps"), 2, "L/s"))
    yield fact("min_pressure", fixed(figures.get("min_pressure_m"), 2, "m"))
    yield fact("critical_node", study.distribution.critical_node or NOT_KNOWN)
    yield fact("max_static", fixed(figures.get("max_static_pressure_m"), 2, "m"))
    yield fact("max_velocity", fixed(figures.get("max_velocity_ms"), 2, "m/s"))
    yield fact("reducers", fixed(len(study.distribution.network.reducers) or None, 0))
    yield fact("unserved", fixed(len(study.layout.unserved) or None, 0))
    if sizing and sizing.pipes:
        outcome = (
            "infeasible" if not sizing.feasible else "optimal" if sizing.proven_optimal else "found"
        )
        yield fact(f"sized_by_{sizing.basis}", text(f"report.sizing.{outcome}", count=sizing.pipes))


def _lengths(pipes: Sequence[Pipe], darcy: bool) -> Iterator[Block]:
    groups: dict[tuple[str, str | None, str, bool], list[Pipe]] = {}
    for pipe in sorted(pipes, key=lambda pipe: pipe.inner_mm or 0):
        groups.setdefault(
            (pipe.catalog or "", pipe.material, _size(pipe), pipe.existing), []
        ).append(pipe)
    rows: list[Row] = [
        (
            Cell(text(f"materials.name.{material}"), capital=True) if material else NOT_KNOWN,
            catalog_name(catalog),
            size,
            text("storage.existing") if existing else "",
            _span(pipe.inner_mm for pipe in alike),
            _span(pipe.roughness_mm if darcy else pipe.hazen_c for pipe in alike),
            fixed(len(alike), 0),
            fixed(sum(pipe.length_m for pipe in alike), 1),
        )
        for (catalog, material, size, existing), alike in groups.items()
    ]
    totals = (fixed(len(pipes), 0), fixed(sum(pipe.length_m for pipe in pipes), 1))
    rows.append((Cell(text("report.total"), "total", span=6), *(Cell(t, "total") for t in totals)))
    columns = (text_column("material", 1.5), *map(text_column, ("catalog", "size", "state")))
    friction = figure_column("roughness", "mm") if darcy else figure_column("hazen_c", width=0.6)
    figures = (
        figure_column("bore", "mm"),
        friction,
        figure_column("pipes"),
        figure_column("length", "m"),
    )
    return table(text("report.caption.lengths"), columns + figures, rows)


def _span(values: Iterable[float | None]) -> str:
    known = sorted(value for value in values if value is not None)
    return " – ".join(dict.fromkeys(map(rounded, known[:1] + known[-1:]))) or NOT_KNOWN


def _peak_hour(study: Study, peak: Solution) -> Iterator[Block]:
    design = study.distribution
    nodes, pipes, which = list(design.network.nodes), list(design.network.pipes), "all"
    if len(pipes) > MOST_PIPES:
        yield Paragraph(text("report.about.large_network", nodes=len(nodes), pipes=len(pipes)))
        served = set(design.served)
        ranked = sorted(
            (node for node in nodes if node.id in served),
            key=lambda node: peak.pressure_m.get(node.id, float("-inf")),
        )
        nodes = ranked[:_EXTREMES] + ranked[_EXTREMES:][-_EXTREMES:]
        pipes = sorted(pipes, key=lambda pipe: -peak.velocity_ms.get(pipe.id, 0))[: 2 * _EXTREMES]
        which = "extreme"
    # The gravest come first, so they are written last.
    tones: dict[tuple[str, str], Tone] = {
        (found.check.removesuffix("_min").removesuffix("_max"), found.subject): found.status
        for found in reversed(study.findings.every)
        if found.family == "network" and found.status != "pass"
    }
    yield from table(
        text(f"report.caption.{which}_nodes"),
        (
            text_column("node", 1.3),
            figure_column("ground", "m"),
            figure_column("demand", "L/s"),
            *(figure_column(name, "m") for name in ("head", "pressure", "static_pressure")),
        ),
        (_node(node, design, peak, tones) for node in nodes),
    )
    yield from table(
        text(f"report.caption.{which}_pipes"),
        (
            text_column("pipe_id", 1.6),
            *(text_column(name, 1.1) for name in ("from", "to")),
            figure_column("length", "m"),
            figure_column("size"),
            figure_column("bore", "mm"),
            figure_column("flow", "L/s", 0.9),
            figure_column("velocity", "m/s"),
            figure_column("headloss", "m", 0.9),
        ),
        (_pipe(pipe, peak, tones) for pipe in pipes),
    )
    yield Paragraph(text("report.about.network_key"), small=True)


def _node(
    node: Node, design: Distribution, peak: Solution, tones: dict[tuple[str, str], Tone]
) -> Row:
    head = fixed(peak.head_m.get(node.id))
    start = (
        node.id,
        fixed(node.elevation_m),
        litres(peak.demand_m3s.get(node.id), decimals=3),
        head,
    )
    if node.kind == "tank":
        return *start, "", ""
    pressure_m = peak.pressure_m.get(node.id)
    static_m = design.static.pressure_m.get(node.id) if design.static else None
    dry = pressure_m is None or node.id in design.suction_m
    return (
        *start,
        Cell(fixed(pressure_m), "fail" if dry else tones.get(("network.pressure", node.id), "")),
        Cell(fixed(static_m), tones.get(("network.static_pressure", node.id), "")),
    )


def _pipe(pipe: Pipe, peak: Solution, tones: dict[tuple[str, str], Tone]) -> Row:
    return (
        pipe.id,
        pipe.from_node,
        pipe.to_node,
        fixed(pipe.length_m, 1),
        Cell(_size(pipe), tones.get(("network.diameter", pipe.id), "")),
        fixed(pipe.inner_mm, 1),
        litres(peak.flow_m3s.get(pipe.id), decimals=3),
        Cell(fixed(peak.velocity_ms.get(pipe.id)), tones.get(("network.velocity", pipe.id), "")),
        fixed(peak.headloss_m.get(pipe.id), 3),
    )


def _size(pipe: Pipe) -> str:
    return diameter_name(pipe.size, pipe.nominal_mm, pipe.inner_mm or 0)


def _least_pressure_m(case: FireCase) -> float:
    return float("-inf") if case.min_pressure_m is None else case.min_pressure_m


def _scenarios(study: Study) -> Iterator[Block]:
    fires = sorted(study.distribution.fire, key=_least_pressure_m)
    yield from table(
        text("report.caption.fire"),
        (
            text_column("hydrant"),
            figure_column("pressure", "m"),
            figure_column("min_pressure", "m"),
            figure_column("critical_node"),
        ),
        (
            (
                case.hydrant,
                fixed(case.hydrant_pressure_m),
                Cell(fixed(case.min_pressure_m), "fail" if _least_pressure_m(case) < 0 else ""),
                case.critical_node or NOT_KNOWN,
            )
            for case in fires[:_EXTREMES]
        ),
    )
    closures = sorted(
        study.outages.closures,
        key=lambda closed: (-closed.demand_m3s, -len(closed.low_nodes or ())),
    )
    yield from table(
        text("report.caption.outages"),
        (
            text_column("closed_pipe"),
            figure_column("cut_nodes"),
            figure_column("cut_demand", "L/s"),
            figure_column("cut_houses"),
            figure_column("low_nodes"),
        ),
        (
            (
                closed.pipe,
                fixed(closed.nodes, 0),
                litres(closed.demand_m3s),
                fixed(closed.houses or None, 0),
                NOT_KNOWN if closed.low_nodes is None else str(len(closed.low_nodes)),
            )
            for closed in closures[:_EXTREMES]
        ),
    )
    if any(closed.houses for closed in closures[:_EXTREMES]):
        yield Paragraph(text("report.about.outages"), small=True)
    run, subject = study.operation, text("report.subject.operation")
    yield from inputs(study, subject, run.givens)
    yield from facts(
        text("report.caption.results", subject=subject),
        (
            fact(
                "min_pressure_days", fixed(min(run.min_pressure_m.values(), default=None), 2, "m")
            ),
            fact("max_age", fixed(max(run.max_age_h.values(), default=None), 0, "h")),
            fact(
                "min_chlorine", rounded(min(run.min_chlorine_mgl.values(), default=None), "mg/L", 2)
            ),
        ),
    )
