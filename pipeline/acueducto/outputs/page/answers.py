"""What a water committee asks first: can we drink it, will it work, and what will it cost."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from acueducto.core.findings import Status, worst
from acueducto.outputs.page.listing import Group
from acueducto.outputs.page.sums import money
from acueducto.source.verdict import VERDICTS, names_of
from acueducto.words import Language, Text, has, say, text

SummaryPart: TypeAlias = Mapping[str, Any]  # summary.json, or a part of it

_WATER_TONE: dict[str, Status] = {
    "fit": "pass",
    "fit_with_warnings": "warn",
    "unknown": "unknown",
    "unfit": "fail",
}
# Water does not reach everyone while one of these fails, whoever has waived it.
_STOPPING = frozenset(
    {
        "source.yield",
        "pump.yield",
        "pump.capacity",
        "main.capacity",
        "operation.tank_level",
        "households.pressure",
    }
)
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


def answers(summary: SummaryPart, groups: Sequence[Group], language: Language) -> list[Answer]:
    found = (
        _water(summary, [group for group in groups if group.topic == "water"], language),
        _design(summary, [group for group in groups if group.topic != "water"], language),
        _cost(summary, language),
    )
    return [answer for answer in found if answer]


def _water(summary: SummaryPart, groups: Sequence[Group], language: Language) -> Answer:
    """From the results themselves, since no waiver makes water fit to drink."""
    sources = {name: s for name, s in summary.get("sources", {}).items() if "water" in s}
    verdicts = {source["water"]["verdict"] for source in sources.values()}
    verdict = max(verdicts, key=VERDICTS.index, default="unknown")
    mixed = verdict == "unfit" and bool(verdicts & {"fit", "fit_with_warnings"})
    reasons = [] if sources else [Reason(say("page.water.no_results", language))]
    rulings = [e for g in groups if g.first.check == "water.verdict" for e in g.entries]
    for name, source in sources.items():
        ruling, *remedies = (words.say(language) for words in _of_source(name, source))
        number = next((entry.number for entry in rulings if entry.finding.subject == name), None)
        reasons += [Reason(ruling, number), *map(Reason, remedies)]
    if any("chlorine_dose_mgl" in source.get("treatment", {}) for source in sources.values()):
        reasons.append(Reason(say("page.water.chlorinate", language)))
    faults = [g for g in groups if g.first.status == "fail" and g.first.family != "water"]
    return Answer(
        "water",
        worst([_WATER_TONE[verdict], "warn" if faults else "pass"]),
        say(f"page.water.{'some_unfit' if mixed else verdict}", language),
        (*reasons, *(_fault(group, language) for group in faults)),
    )


def _of_source(name: str, source: SummaryPart) -> Iterator[Text]:
    verdict, norms = source["water"]["verdict"], source["water"]["norms"].values()

    def named(*lists: str) -> tuple[str | Text, ...]:
        ids = (parameter for norm in norms for key in lists for parameter in norm[key])
        return names_of(list(dict.fromkeys(ids)))

    if verdict == "unfit":
        yield text("page.water.source.unfit", id=name, names=named("failed"))
    elif verdict != "unknown":
        yield text(f"page.water.source.{verdict}", id=name)
    elif lacking := named("missing", "undecided"):
        yield text("page.water.source.incomplete", id=name, names=lacking)
    else:
        yield text("page.water.source.unjudged", id=name)
    if required := source.get("treatment", {}).get("required"):
        processes = tuple(text(f"treatment.process.{process}") for process in required)
        yield text("page.water.source.treat", id=name, processes=processes)
        if not _BEYOND_BOILING.isdisjoint(required):
            yield text("page.water.source.no_boiling")


def _design(summary: SummaryPart, groups: Sequence[Group], language: Language) -> Answer | None:
    mains, network = summary.get("mains", {}), summary.get("network", {})
    faults = [group for group in groups if group.first.status == "fail"]
    broken = [
        text("page.design.main", id=name) for name, m in mains.items() if m.get("works") is False
    ]
    broken += [text("page.design.network")] if network.get("works") is False else []
    reasons = [Reason(words.say(language)) for words in broken]
    told = sorted(faults, key=lambda g: (g.first.check not in _STOPPING, g.outcome != "fail"))
    reasons += [_fault(group, language) for group in told[:_MOST_FAULTS]]
    if rest := told[_MOST_FAULTS:]:
        more = say("page.design.more", language, count=sum(len(g.entries) for g in rest))
        reasons.append(Reason(more, rest[0].entries[0].number))
    if not (mains or network):
        return _study(faults, tuple(reasons), language)
    outcomes = {group.outcome for group in groups}
    tone: Status
    if broken or any(group.first.check in _STOPPING for group in faults):
        tone, state = "fail", "broken"
    elif faults:
        tone, state = ("fail", "fails") if "fail" in outcomes else ("warn", "waived")
    elif any(group.first.check == "source.yield" and group.outcome != "pass" for group in groups):
        tone, state = "unknown", "if_yield"
    elif outcomes & {"warn", "waived"}:
        tone, state = "warn", "warn"
    else:
        tone, state = ("unknown", "unknown") if "unknown" in outcomes else ("pass", "pass")
    for outcome in ("warn", "unknown"):
        if count := sum(len(group.entries) for group in groups if group.outcome == outcome):
            reasons.append(Reason(say(f"page.design.count_{outcome}", language, count=count)))
    if not summary["campaign"]["norms"]["design"]:
        reasons.append(Reason(say("page.design.no_norm", language)))
    return Answer("design", tone, say(f"page.design.{state}", language), tuple(reasons))


def _study(
    faults: Sequence[Group], reasons: tuple[Reason, ...], language: Language
) -> Answer | None:
    """With no pipe designed there is nothing to say works, but what fails must still be said."""
    if not faults:
        return None
    if any(group.outcome == "fail" for group in faults):
        return Answer("study", "fail", say("page.design.fails", language), reasons)
    return Answer("study", "warn", say("page.design.waived", language), reasons)


def _fault(group: Group, language: Language) -> Reason:
    """In everyday words where the catalogue has them, and otherwise in the finding's own."""
    plain = f"page.plain.{group.first.check}"
    words = say(plain, language) if has(plain) else group.first.text.say(language)
    if len(group.entries) > 1:
        words += " " + say("page.design.cases", language, count=len(group.entries))
    if group.first.waiver:
        words += " " + say("finding.waived", language, reason=group.first.waiver)
    return Reason(words, group.entries[0].number)


def _cost(summary: SummaryPart, language: Language) -> Answer | None:
    if not (budget := summary.get("budget")):
        return None
    currency, unpriced = summary["campaign"]["currency"], budget["unpriced_items"]
    if budget["total"] is None:
        headline, said = text("page.cost.unknown"), [text("page.cost.no_prices")]
    else:
        amount = money(budget["total"], currency, 0)
        headline = text("page.cost.at_least" if unpriced else "page.cost.total", amount=amount)
        counts = {"count": unpriced, "items": budget["items"]}
        said = [text("page.cost.partial" if unpriced else "page.cost.complete", **counts)]
    tariff = budget.get("tariff", {})
    if tariff.get("per_household") is not None:
        key = "page.cost.partial_tariff" if tariff["unpriced_items"] else "page.cost.tariff"
        said.append(text(key, amount=money(tariff["per_household"], currency, 2)))
    tone: Status | None = "unknown" if unpriced or budget["total"] is None else None
    reasons = tuple(Reason(words.say(language)) for words in said)
    return Answer("cost", tone, headline.say(language), reasons)
