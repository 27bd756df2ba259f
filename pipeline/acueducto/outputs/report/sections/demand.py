"""The population, and the flows that it needs."""

from collections.abc import Iterator

from acueducto.outputs.report.blocks import (
    Block,
    Cell,
    Heading,
    Paragraph,
    figure_column,
    fixed,
    litres,
    table,
    text_column,
)
from acueducto.outputs.report.calculations import calculation
from acueducto.outputs.report.study import Study
from acueducto.words import has, text

_YEAR_STEP = 5


def population(study: Study) -> Iterator[Block]:
    people = study.population
    if people.present is not None and people.design is not None and people.period_years:
        figures = {"present": people.present, "design": people.design, "years": people.period_years}
        yield Paragraph(text("report.about.population", **figures))
    yield from table(
        text("report.caption.counts"),
        (
            *map(figure_column, ("from_year", "people", "to_year", "people")),
            figure_column("rate", "%"),
        ),
        (
            (
                str(i.first_year),
                fixed(i.first, 0),
                str(i.last_year),
                fixed(i.last, 0),
                fixed(i.rate_percent),
            )
            for i in people.intervals
        ),
    )
    yield from calculation(study, text("report.subject.population"), people.givens, people.workings)
    if len(people.groups) > 1:
        yield from table(
            text("report.caption.groups"),
            (text_column("use", 3), figure_column("present"), figure_column("design")),
            (
                (_use(use), fixed(group.present, 0), fixed(group.design, 0))
                for use, group in people.groups.items()
            ),
        )
    yield from study.pictures("population")


def demand(study: Study) -> Iterator[Block]:
    flows, sewer = study.demand, study.sewer
    if not flows.empty:
        yield Paragraph(text("report.about.demand"))
    yield from calculation(study, text("report.subject.demand"), flows.givens, flows.workings)
    last = len(flows.years) - 1
    yield from table(
        text("report.caption.years"),
        (
            text_column("year"),
            figure_column("people"),
            *(figure_column(name, "L/s") for name in ("average", "max_day", "max_hour")),
            figure_column("storage", "m³"),
        ),
        (
            (
                str(year.year),
                fixed(year.people, 0),
                *map(litres, (year.average_m3s, year.max_day_m3s, year.max_hour_m3s)),
                fixed(year.storage_m3, 1),
            )
            for index, year in enumerate(flows.years)
            if index % _YEAR_STEP == 0 or index == last
        ),
    )
    if flows.fixtures:
        yield from table(
            text("report.caption.buildings"),
            (
                text_column("building", 2),
                text_column("fed_at"),
                figure_column("fixture_units"),
                figure_column("flow", "L/s"),
            ),
            (
                (b.id, b.node, fixed(b.units, 1), litres(b.flow_m3s))
                for b in flows.fixtures.buildings
            ),
        )
    if sewer.workings:
        yield Heading(text("report.heading.sewer"))
        yield from calculation(study, text("report.subject.sewer"), sewer.givens, sewer.workings)


def _use(use: str) -> Cell:
    key = f"demand.use.{use}"
    return Cell(text(key), capital=True) if has(key) else Cell(use)
