"""Each source's water against each norm, side by side, and the treatment that it calls for."""

from collections.abc import Iterator, Sequence

from acueducto.core.findings import Status
from acueducto.ingest.lab.parameters import parameters
from acueducto.outputs.report.blocks import (
    NOT_KNOWN,
    Banner,
    Block,
    Cell,
    Column,
    Heading,
    Paragraph,
    Row,
    Words,
    figure_column,
    table,
    text_column,
)
from acueducto.outputs.report.calculations import calculation
from acueducto.outputs.report.limits import limit_words
from acueducto.outputs.report.sections.plants import plants
from acueducto.outputs.report.study import Study
from acueducto.source.limits import shown
from acueducto.source.treatment import SourceTreatment
from acueducto.source.verdict import Line, names_of
from acueducto.source.water import SourceWater
from acueducto.system.serviceability import WaterVerdict
from acueducto.words import Text, text
from acueducto_rules import Pack

_TONES: dict[WaterVerdict, Status] = {
    "fit": "pass",
    "fit_with_warnings": "warn",
    "unknown": "unknown",
    "unfit": "fail",
}
_MOST_SAMPLES = 4
_NORMS_ACROSS = 4


def water(study: Study) -> Iterator[Block]:
    sampled = [source for source in study.water_quality.by_source.values() if source.lines]
    if sampled:
        yield Paragraph(text("report.about.water"))
    for source in sampled:
        yield Heading(text("report.heading.water", id=source.id))
        yield from _quality(study, source)
    for treatment in study.treatment.by_source.values():
        if treatment.processes or treatment.chlorination:
            yield Heading(text("report.heading.treatment", id=treatment.id))
            yield from _treatment(study, treatment)
    yield from plants(study)


def _quality(study: Study, source: SourceWater) -> Iterator[Block]:
    for norm_id, judged in source.by_norm.items():
        norm = study.norm_name(norm_id)
        words = text(f"water.verdict.{judged.verdict}", source=source.id, norm=norm)
        yield Banner(words, _TONES[judged.verdict])
    doubted = {
        (found.check, found.norm)
        for found in study.findings.every
        if found.evidence == "unverified" and found.subject == source.id
    }
    for first in range(0, max(1, len(study.water_norms)), _NORMS_ACROSS):
        norms = study.water_norms[first : first + _NORMS_ACROSS]
        columns = (
            text_column("parameter", 1.1),
            figure_column("result", width=1.2),
            *(Column(study.norm_name(norm.id), "", 1.2, "left") for norm in norms),
        )
        rows = (_row(line, norms, doubted) for line in source.lines)
        yield from table(text("report.caption.water", id=source.id), columns, rows)
    if source.by_norm:
        yield Paragraph(text("report.about.water_key"), small=True)


def _row(line: Line, norms: Sequence[Pack], doubted: set[tuple[str, str | None]]) -> Row:
    name: Words = parameters()[line.parameter].name if line.known else line.parameter
    results: tuple[str | Text, ...] = tuple(
        shown(result.qualifier, result.value, result.unit) for result in line.results
    )
    if len(results) > _MOST_SAMPLES:
        rest = text("finding.and_more", count=len(results) - _MOST_SAMPLES)
        results = (*results[:_MOST_SAMPLES], rest)
    cells: list[Words | Cell] = []
    for norm in norms:
        outcome = line.by_norm.get(norm.id)
        if outcome is None:
            none = line.parameter in norm.unlimited
            cells.append(Cell(text("report.no_limit") if none else NOT_KNOWN, "muted"))
            continue
        status: Words = text(f"finding.status.{outcome.status}")
        limit: Words = limit_words(outcome.text) or ""
        if limit and (f"water.{line.parameter}", norm.id) in doubted:
            limit = text("report.daggered", limit=limit)
        if outcome.unhealthy:
            status = text("report.over_guideline", status=status)
        if limit and len(norms) == 1:
            status, limit = text("report.joined", first=status, second=limit), ""
        cells.append(Cell(status, outcome.status, limit))
    measured: Words = text("report.list", items=results) if results else NOT_KNOWN
    if line.guideline:
        note = text("report.see_checks")
        return name, Cell(measured, line.guideline.status, note), *cells
    return name, measured, *cells


def _treatment(study: Study, treatment: SourceTreatment) -> Iterator[Block]:
    yield from table(
        text("report.caption.processes", id=treatment.id),
        (text_column("process", 2), text_column("because_of", 2), text_column("need")),
        (
            (
                Cell(process.name, capital=True),
                text("report.list", items=names_of(process.parameters))
                if process.parameters
                else "",
                text("report.required" if process.required else "report.advised"),
            )
            for process in treatment.processes
        ),
    )
    dosing = treatment.chlorination
    yield from calculation(
        study,
        text("report.subject.treatment", id=treatment.id),
        (*treatment.givens, *(dosing.givens if dosing else ())),
        (*treatment.workings, *(dosing.workings if dosing else ())),
    )
