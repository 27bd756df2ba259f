"""What a water committee asks first: can we drink it, will it work, and what will it cost."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from acueducto.core.findings import Status, worst
from acueducto.costs.budget import Budget
from acueducto.outputs.page.listing import Group
from acueducto.outputs.page.sums import money
from acueducto.source.verdict import names_of
from acueducto.system.serviceability import Serviceability, water_answer, works_answer
from acueducto.words import Language, Text, has, say, text

SummaryPart: TypeAlias = Mapping[str, Any]  # summary.json, or a part of it

_MOST_FAULTS = 6
# People boil or chlorinate water that they are told is unfit, and neither takes these out.
_BEYOND_BOILING = frozenset({"arsenic_removal", "fluoride_removal", "nitrate_removal"})


@dataclass(frozen=True)
class Reason:
    words: str
    finding: int | None = None  # the number of the one that gives the detail


@dataclass(frozen=True)
class Answer:
    topic: str
    tone: Status | None  # None where the answer is neither good nor bad
    headline: str
    reasons: tuple[Reason, ...]

    @property
    def question(self) -> Text:
        shared = {"water": "serviceability.water", "design": "serviceability.works"}
        return text(f"{shared.get(self.topic, f'page.{self.topic}')}.question")


def answers(
    service: Serviceability,
    summary: SummaryPart,
    budget: Budget,
    groups: Sequence[Group],
    language: Language,
) -> list[Answer]:
    of_works = [g for g in groups if g.topic != "water" and not g.first.set_aside]
    found = (
        _water(service, summary, [group for group in groups if group.topic == "water"], language),
        _design(service, summary, of_works, language),
        _cost(summary, budget.left_out, language),
    )
    return [answer for answer in found if answer]


def _water(
    service: Serviceability, summary: SummaryPart, groups: Sequence[Group], language: Language
) -> Answer:
    sources = {name: s for name, s in summary.get("sources", {}).items() if "water" in s}
    reasons = [] if sources else [Reason(say("page.water.no_results", language))]
    rulings = {
        e.finding.subject: e
        for g in reversed(groups)
        if g.first.check == "water.verdict"
        for e in g.entries
    }
    idle = {name for name, entry in rulings.items() if entry.finding.set_aside}
    for name in sorted(sources, key=idle.__contains__):
        ruling, *remedies = (words.say(language) for words in _of_source(name, sources[name]))
        if name in idle:
            ruling, remedies = f"{say('page.water.source.idle', language, id=name)} {ruling}", []
        number = rulings[name].number if name in rulings else None
        reasons += [Reason(ruling, number), *map(Reason, remedies)]
    if any("chlorine_dose_mgl" in source.get("treatment", {}) for source in sources.values()):
        reasons.append(Reason(say("page.water.chlorinate", language)))
    faults = [
        g
        for g in groups
        if g.first.status == "fail" and g.first.family != "water" and not g.first.set_aside
    ]
    _, headline, tone = water_answer(service.water)
    return Answer(
        "water",
        worst([tone, "warn" if faults else "pass"]),
        headline.say(language),
        (*reasons, *(_fault(group, language) for group in faults)),
    )


def _of_source(name: str, source: SummaryPart) -> Iterator[Text]:
    verdict, norms = source["water"]["verdict"], source["water"]["norms"].values()

    def named(*lists: str) -> tuple[str | Text, ...]:
        ids = (parameter for norm in norms for key in lists for parameter in norm.get(key, ()))
        return names_of(list(dict.fromkeys(ids)))

    if verdict == "unfit":
        yield text("page.water.source.unfit", id=name, names=named("failed"))
    elif verdict != "unknown" and "measure" in source.get("treatment", {}):
        yield text("page.water.source.conditional", id=name)
    elif verdict != "unknown":
        yield text(f"page.water.source.{verdict}", id=name)
    elif over := named("over_guideline"):
        yield text("page.water.source.over_guideline", id=name, names=over)
    elif lacking := named("missing", "undecided"):
        yield text("page.water.source.incomplete", id=name, names=lacking)
    else:
        yield text("page.water.source.unjudged", id=name)
    if required := source.get("treatment", {}).get("required"):
        processes = tuple(text(f"treatment.process.{process}") for process in required)
        yield text("page.water.source.treat", id=name, processes=processes)
        if not _BEYOND_BOILING.isdisjoint(required):
            yield text("page.water.source.no_boiling")
    treatment = source.get("treatment", {})
    if kinds := dict.fromkeys(unit["process"] for unit in treatment.get("units", ())):
        yield text("page.water.source.units", units=tuple(text(f"plant.unit.{k}") for k in kinds))
    if measure := treatment.get("measure"):
        yield text("page.water.source.measure", names=names_of(measure))


def _design(
    service: Serviceability, summary: SummaryPart, groups: Sequence[Group], language: Language
) -> Answer | None:
    faults = [group for group in groups if group.first.status == "fail"]
    reasons = [Reason(service.remark.say(language))] if service.remark else []
    told = sorted(faults, key=lambda g: (not g.stops_water, g.outcome != "fail"))
    reasons += [_fault(group, language) for group in told[:_MOST_FAULTS]]
    if rest := told[_MOST_FAULTS:]:
        more = say("page.design.more", language, count=sum(len(g.entries) for g in rest))
        reasons.append(Reason(more, rest[0].entries[0].number))
    if service.state is None:
        return _study(faults, tuple(reasons), language)
    for outcome in ("warn", "unknown"):
        if count := sum(group.outcome == outcome for group in groups):
            reasons.append(Reason(say(f"page.design.count_{outcome}", language, count=count)))
    if not summary["campaign"]["norms"]["design"]:
        reasons.append(Reason(say("page.design.no_norm", language)))
    _, headline, tone = works_answer(service.state)
    return Answer("design", tone, headline.say(language), tuple(reasons))


def _study(
    faults: Sequence[Group], reasons: tuple[Reason, ...], language: Language
) -> Answer | None:
    """With no pipe designed there is nothing to say works, but what fails must still be said."""
    if not faults:
        return None
    if any(group.outcome == "fail" for group in faults):
        return Answer("study", "fail", say("serviceability.works.fails", language), reasons)
    return Answer("study", "warn", say("serviceability.works.waived", language), reasons)


def _fault(group: Group, language: Language) -> Reason:
    """In everyday words where the catalogue has them, and otherwise in the finding's own."""
    plain = f"page.plain.{group.first.check}"
    if group.first.check == "households.pressure" and not group.stops_water:
        plain = "page.plain.households.weak"
    words = say(plain, language) if has(plain) else group.first.text.say(language)
    if len(group.entries) > 1:
        words += " " + say("page.design.cases", language, count=len(group.entries))
    if group.first.waiver:
        words += " " + say("finding.waived", language, reason=group.first.waiver)
    return Reason(words, group.entries[0].number)


def _cost(summary: SummaryPart, left_out: Text | None, language: Language) -> Answer | None:
    if not (budget := summary.get("budget")):
        return None
    currency, unpriced = summary["campaign"]["currency"], budget["unpriced_items"]
    if budget["total"] is None:
        headline, said = text("page.cost.unknown"), [text("page.cost.no_prices")]
    else:
        amount = money(budget["total"], currency, 0)
        headline = text(
            "page.cost.at_least" if unpriced or left_out else "page.cost.total", amount=amount
        )
        counts = {"count": unpriced, "items": budget["items"]}
        said = [text("page.cost.partial" if unpriced else "page.cost.complete", **counts)]
        if left_out:
            said = [*said, left_out] if unpriced else [left_out]
    tariff = budget.get("tariff", {})
    if tariff.get("per_household") is not None:
        key = "page.cost.partial_tariff" if tariff["unpriced_items"] else "page.cost.tariff"
        said.append(text(key, amount=money(tariff["per_household"], currency, 2)))
    tone: Status | None = "unknown" if unpriced or left_out or budget["total"] is None else None
    reasons = tuple(Reason(words.say(language)) for words in said)
    return Answer("cost", tone, headline.say(language), reasons)
