"""The first page: the verdict, what fails, the map, the key figures and the cost."""

from collections.abc import Iterator
from dataclasses import dataclass

from acueducto.core.findings import Finding, Status
from acueducto.outputs.digest import alike, section_of
from acueducto.outputs.figures.names import one_line
from acueducto.outputs.report.blocks import (
    NOT_KNOWN,
    Picture,
    Remark,
    Words,
    fact,
    fixed,
    litres,
    money,
)
from acueducto.outputs.report.remarks import grounds, is_of_parameter, status_words
from acueducto.outputs.report.study import Study
from acueducto.system.serviceability import Serviceability, water_answer, works_answer
from acueducto.words import Text, say, text

# What one page has room for.
_MOST_REMARKS, _MOST_WITHOUT_MAP = 6, 12
_MOST_CHARACTERS = 230
_MOST_FIGURES = 12
_MOST_OF_A_KIND = 2
_ID_LENGTH = 18


@dataclass(frozen=True)
class Opening:
    name: str
    tone: Status
    verdict: Text
    tally: Text
    answers: tuple[Remark, ...]  # can the water be drunk, and does it arrive
    remarks_title: Text
    remarks: tuple[Remark, ...]
    more: Words
    map: Picture | None
    figures: tuple[tuple[Words, Words], ...]
    cost_title: Words
    cost: Words
    cost_note: Words


def opening(study: Study) -> Opening:
    verdict, counts = study.findings.verdict, study.findings.summary()["findings"]
    maps = study.pictures("plan")
    unmet = [found for found in study.findings.counted if found.status == "fail"]
    open_ = unmet or [found for found in study.findings.counted if found.status != "pass"]
    shown = _gravest(alike(open_, across_norms=True), _MOST_REMARKS if maps else _MOST_WITHOUT_MAP)
    rest = len(open_) - sum(map(len, shown))
    broken = study.service.works is False
    headline = "broken" if broken else "waived" if unmet and verdict != "fail" else verdict
    known = [pair for pair in _key_figures(study) if pair[1] != NOT_KNOWN]
    return Opening(
        one_line(study.settings.name, 110),
        "fail" if broken else verdict,
        text(f"report.verdict.{headline if study.findings.every else 'unchecked'}"),
        text("report.opening.tally", **counts),
        tuple(_answers(study.service)),
        text("report.opening.failures" if unmet else "report.opening.pending"),
        tuple(_remark(study, group) for group in shown),
        text("report.opening.more", count=rest) if rest else "",
        maps[0] if maps else None,
        tuple(known[:_MOST_FIGURES]),
        *_cost(study),
    )


def _answers(service: Serviceability) -> Iterator[Remark]:
    """Each with its question in the place of a status."""
    question, answer, tone = water_answer(service.water)
    yield Remark(tone, question, answer)
    if service.state:
        question, answer, tone = works_answer(service.state)
        yield Remark(tone, question, answer, service.remark or "")


def _gravest(groups: list[list[Finding]], room: int) -> list[list[Finding]]:
    """In their order, but a long list of the lab's limits crowds out nothing else.

    The verdict on a water names those parameters, and what is waived yields to what stands.
    """

    def rank(place: int) -> tuple[bool, bool]:
        first = groups[place][0]
        return bool(first.waiver), is_of_parameter(first)

    return [groups[place] for place in sorted(sorted(range(len(groups)), key=rank)[:room])]


def _remark(study: Study, group: list[Finding]) -> Remark:
    first, language = group[0], study.settings.language
    words = abridged(first.message(language))
    if len(group) > 1:
        words += " " + say("run.alike", language, count=len(group) - 1)
    return Remark(
        first.status, status_words(first), words, grounds(study, first), section_of(first)
    )


def abridged(words: str) -> str:
    """The first sentences that fit, or the start of the first.

    >>> abridged("It fails. " + "And more. " * 40)[-23:]
    'And more. And more. […]'
    """
    whole = one_line(words, len(words))
    if len(whole) <= _MOST_CHARACTERS:
        return whole
    sentences = whole[:_MOST_CHARACTERS].rpartition(". ")[0]
    enough = len(sentences) > _MOST_CHARACTERS / 3
    return f"{sentences}. […]" if enough else one_line(whole, _MOST_CHARACTERS)


def _key_figures(study: Study) -> Iterator[tuple[Words, Words]]:
    population, demand, network = study.population, study.demand, study.summary.get("network", {})
    yield fact("present", fixed(population.present, 0))
    if population.design_year is not None:
        yield fact("design_in", fixed(population.design, 0), year=population.design_year)
    else:
        yield fact("design", fixed(population.design, 0))
    if not demand.empty:
        yield fact("max_day", litres(demand.max_day_m3s, "L/s"))
        yield fact("max_hour", litres(demand.max_hour_m3s, "L/s"))
    yield fact("network_length", fixed(network.get("length_m"), 0, "m"))
    yield fact("min_pressure", fixed(network.get("min_pressure_m"), 1, "m"))
    idle = study.running_flows.flows.scheme.idle_sources
    waters = [pair for pair in study.water_quality.by_source.items() if pair[0] not in idle]
    for name, water in waters[:_MOST_OF_A_KIND]:
        treated = name in study.plants.measure and water.verdict.startswith("fit")
        verdict = "conditional" if treated else water.verdict
        yield fact("water", text(f"report.water.{verdict}"), id=one_line(name, _ID_LENGTH))
    for tank in list(study.tanks.by_id.values())[:_MOST_OF_A_KIND]:
        yield fact("tank", fixed(tank.volume_m3, 1, "m³"), id=one_line(tank.id, _ID_LENGTH))
    for main in list(study.mains.by_id.values())[:_MOST_OF_A_KIND]:
        carries = f"{fixed(main.length_m, 0, 'm')} · {litres(main.flow_m3s, 'L/s')}"
        name = one_line(main.id, _ID_LENGTH)
        yield fact("main", carries if main.works else text("report.does_not_work"), id=name)
    for main in study.mains.by_id.values():
        if main.pump and main.works:
            duty = (
                f"{fixed(main.total_head_m, 1, 'm')} · {fixed(main.pump.shaft_power_kw, 2, 'kW')}"
            )
            yield fact("pump", duty, id=one_line(main.id, _ID_LENGTH))
    for tank in study.tanks.by_id.values():
        tower = fixed(tank.tower_height_m or None, 2, "m")
        yield fact("tower_of", tower, id=one_line(tank.id, _ID_LENGTH))
    yield fact("max_static", fixed(network.get("max_static_pressure_m"), 1, "m"))


def _cost(study: Study) -> tuple[Words, Words, Words]:
    budget, title = study.budget, text("report.opening.cost")
    if not budget.items:
        return "", "", ""
    if budget.total is None:
        return title, text("budget.totals.unknown"), text("report.opening.no_prices")
    total = money(budget.total, one_line(budget.currency, 12))
    if budget.left_out and not budget.unpriced:
        return text("report.opening.partial_cost"), total, budget.left_out
    if budget.unpriced:
        return (
            text("report.opening.partial_cost"),
            total,
            text("report.opening.partial", count=len(budget.unpriced)),
        )
    return title, total, text("report.opening.whole")
