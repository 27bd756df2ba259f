"""Each source's levels and yield, with its pump test or gaugings."""

from collections.abc import Iterator

from acueducto.core.units import SECONDS_PER_HOUR
from acueducto.outputs.report.blocks import (
    NOT_KNOWN,
    Block,
    Cell,
    Heading,
    Paragraph,
    Row,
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
from acueducto.outputs.report.calculations import calculation, equations, named
from acueducto.outputs.report.study import Study
from acueducto.source.assessment import SourceAssessment
from acueducto.source.wells.analysis import Analysis
from acueducto.source.wells.fit import Estimate, Fit
from acueducto.source.wells.workings import pump_test_workings
from acueducto.words import number, text

_MOST_STEPS = 20


def sources(study: Study) -> Iterator[Block]:
    for source in study.sources.by_id.values():
        if body := list(_source(study, source)):
            yield Heading(text(f"report.source.{source.kind}", id=source.id))
            yield from body


def _source(study: Study, source: SourceAssessment) -> Iterator[Block]:
    if source.pump_test:
        yield from _pump_test(study, source.id, source.pump_test)
    yield from table(
        text("report.caption.gaugings", id=source.id),
        (
            text_column("date"),
            text_column("season"),
            figure_column("readings"),
            figure_column("flow", "L/s"),
        ),
        ((v.date, v.season, str(v.readings), litres(v.flow_m3s)) for v in source.gaugings),
    )
    if works := next((s.works for s in study.settings.sources if s.id == source.id), None):
        top_m, bottom_m = works.screen_m or (None, None)
        depths_m = {"screen_top": top_m, "screen_bottom": bottom_m} | works.model_dump(
            include={"depth_m", "gravel_m", "seal_m", "pump_setting_m"}
        )
        yield from facts(
            text("power.chapter.well", id=source.id),
            ((text(f"power.fact.{key}"), fixed(m, 1, "m")) for key, m in depths_m.items()),
        )
    draw = study.running_flows.flows.by_source.get(source.id)
    yield from calculation(study, named(source.id), source.givens, source.workings)
    yield from facts(
        text("report.caption.results", subject=named(source.id)),
        (
            fact("ground", fixed(source.ground_m, 2, "m")),
            fact("static_level", fixed(source.static_level_m, 2, "m")),
            fact("design_level", fixed(source.level_m, 2, "m")),
            fact("yield", litres(source.yield_m3s, "L/s")),
            fact("safe_yield", litres(source.safe_yield_m3s, "L/s")),
            fact("required_yield", litres(source.required_m3s, "L/s")),
            *(
                [fact("draw", litres(draw.flow_m3s, "L/s"), hours=draw.hours_per_day)]
                if draw
                else []
            ),
        ),
    )


def _pump_test(study: Study, source: str, analysis: Analysis) -> Iterator[Block]:
    test = analysis.test
    yield Paragraph(
        text("report.about.pump_test", readings=test.readings, hours=test.end_s / SECONDS_PER_HOUR)
    )
    if len(analysis.steps) <= _MOST_STEPS:
        yield from table(
            text("report.caption.steps", id=source),
            (
                text_column("step"),
                figure_column("from", "min"),
                figure_column("to", "min"),
                figure_column("flow", "L/s"),
            ),
            (
                (
                    str(index) if step.flow_m3s else text("report.recovery"),
                    rounded(step.start_s / 60),
                    rounded(step.end_s / 60),
                    litres(step.flow_m3s),
                )
                for index, step in enumerate(analysis.steps, 1)
            ),
        )
    yield from study.pictures("drawdown", source)
    yield from table(
        text("report.caption.fits", id=source),
        (
            text_column("model", 2),
            figure_column("transmissivity", "m²/d", 1.6),
            figure_column("storativity", width=1.6),
            figure_column("well_loss", "s²/m⁵", 1.4),
            figure_column("resistance", "d", 1.4),
            figure_column("rmse", "m"),
            figure_column("r_squared", width=0.8),
            text_column("fit", 1.1),
        ),
        (_fit(fit, fit.model == analysis.model) for fit in analysis.fits),
    )
    if analysis.model:
        yield Paragraph(text(f"report.model.{analysis.model}"), small=True)
    yield from equations(pump_test_workings(analysis))


def _fit(fit: Fit, chosen: bool) -> Row:
    name = text(f"pump_test.model.{fit.model}")
    estimates = (fit.transmissivity_m2d, fit.storativity, fit.well_loss_s2m5, fit.resistance_d)
    return (
        Cell(name, "total", text("report.adopted")) if chosen else name,
        *map(_estimate, estimates),
        fixed(fit.rmse_m, 3),
        fixed(fit.r_squared, 3),
        Cell(text("report.poor"), "warn") if fit.doubts else text("report.good"),
    )


def _estimate(estimate: Estimate | None) -> Words | Cell:
    if estimate is None:
        return NOT_KNOWN
    interval = " – ".join(number(end, 3) for end in estimate.interval or ())
    return Cell(number(estimate.value, 3), note=interval)
