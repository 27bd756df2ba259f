"""The ways of bringing the water, compared over their life."""

from collections.abc import Iterator

from acueducto.campaign.economics import Economics
from acueducto.core.workings import Given, Working
from acueducto.design.alternatives import Appraisal
from acueducto.outputs.report.blocks import (
    NOT_KNOWN,
    Block,
    Cell,
    Paragraph,
    Row,
    figure_column,
    fixed,
    litres,
    money,
    table,
    text_column,
)
from acueducto.outputs.report.calculations import calculation
from acueducto.outputs.report.study import Study
from acueducto.words import text


def alternatives(study: Study) -> Iterator[Block]:
    appraisals, economics = study.alternatives.appraisals, study.settings.economics
    if not appraisals:
        return
    yield Paragraph(text("report.about.alternatives"))
    if economics:
        price = f"{study.settings.currency}/kWh"
        givens = (
            Given(text("report.fact.interest"), economics.interest_percent, "%", "stated"),
            Given(text("report.fact.years"), economics.years, "", "stated"),
            Given(text("report.fact.energy_price"), economics.energy_per_kwh, price, "stated"),
        )
        workings = _present_values(appraisals, economics, study.settings.currency)
        yield from calculation(study, text("report.subject.comparison"), givens, workings)
    currency = study.settings.currency
    yield from table(
        text("report.caption.alternatives"),
        (
            text_column("alternative", 2.6),
            text_column("outcome", 1.2),
            figure_column("capital", currency),
            figure_column("energy_year", "kWh", 0.9),
            figure_column("running", currency),
            figure_column("present_value", currency, 1.1),
        ),
        (_appraisal(each, each.id == study.alternatives.best) for each in appraisals),
    )
    yield from table(
        text("report.caption.alternative_mains"),
        (
            text_column("alternative", 1.3),
            text_column("main", 1.3),
            text_column("pipe", 1.8),
            figure_column("length", "m"),
            figure_column("flow", "L/s"),
            figure_column("total_head", "m"),
        ),
        (
            (
                each.id,
                main.id if main.works else Cell(main.id, "fail", text("report.does_not_work")),
                main.principal.pipe.name,
                fixed(main.length_m, 0),
                litres(main.flow_m3s),
                fixed(main.total_head_m, 1),
            )
            for each in appraisals
            for main in each.mains.by_id.values()
        ),
    )


def _present_values(
    appraisals: tuple[Appraisal, ...], economics: Economics, currency: str
) -> Iterator[Working]:
    rate = economics.interest_percent / 100
    formula = "{C} + {R} × (1 − 1 / (1 + {i})^{n}) / {i}" if rate else "{C} + {R} × {n}"
    for each in appraisals:
        if each.works and each.present_value is not None:
            terms = {
                "C": each.capital,
                "R": each.running_per_year or 0,
                "i": rate,
                "n": economics.years,
            }
            label = text("report.present_value", id=each.id)
            yield Working(label, "Vp", formula, terms, each.present_value, currency)


def _appraisal(each: Appraisal, best: bool) -> Row:
    name = Cell(each.id, "total" if best else "", each.description)
    if not each.works:
        return name, Cell(text("report.does_not_work"), "fail"), *[NOT_KNOWN] * 4
    outcome = "best" if best else "breaches" if each.breaches else "works"
    partial = text("report.alternative.partial") if each.unpriced else ""
    return (
        name,
        Cell(text(f"report.alternative.{outcome}"), "warn" if each.breaches else "pass", partial),
        money(each.capital if each.capital or not each.unpriced else None),
        fixed(each.energy_kwh_year, 0),
        money(each.running_per_year),
        money(each.present_value),
    )
