"""The growth rate: stated, derived from past censuses, or the norm's."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from acueducto.campaign.demand import PopulationSettings
from acueducto.core.findings import Finding
from acueducto.core.norms import check, check_rule, cite
from acueducto.core.workings import Given, Working
from acueducto.demand.lookup import NormLookup
from acueducto.demand.projection import census_rate, equivalent_rate, mean_growth
from acueducto.words import text
from acueducto_rules import judge

_RULE = "population.growth_rate"
_BELIEVABLE_PERCENT = 20  # as for a stated rate


@dataclass(frozen=True)
class Interval:
    """Two successive counts of one series, and the rate between them."""

    series: int  # from 1, in the campaign's order
    first_year: int
    first: float
    last_year: int
    last: float
    rate_percent: float


def intervals_of(censuses: Sequence[dict[str, float]]) -> tuple[Interval, ...]:
    return tuple(
        Interval(number, int(t1), p1, int(t2), p2, 100 * census_rate(p1, p2, int(t2) - int(t1)))
        for number, series in enumerate(censuses, start=1)
        for (t1, p1), (t2, p2) in pairwise(series.items())
    )


def growth_percent(settings: PopulationSettings, years: int, figures: NormLookup) -> float | None:
    """The rate to project with. A stated one is only flagged; a derived one is clamped."""
    intervals = intervals_of(settings.censuses)
    figures.workings += map(_working, intervals)
    if settings.growth_percent:
        stated = _reduced(settings.growth_percent, years, figures)
        figures.givens.append(Given(text(f"checks.{_RULE}"), stated, "%", "stated"))
        figures.findings += check(figures.norm, _RULE, "", stated, **figures.facts)
        return stated
    if intervals:
        return _derived(intervals, years, figures)
    percent = figures.optional(_RULE, "%", None)
    rule = figures.norm.default(_RULE, **figures.facts)
    if rule is None or percent is None:
        why = figures.why_missing(_RULE)
        figures.refuse("population.growth_percent", text("population.no_rate", why=why))
    elif percent > _BELIEVABLE_PERCENT:
        figures.refuse("norms.design", text("population.wild_default", rate=percent))
    elif rule.bounds:  # one end of a range is a weaker ground than a rate prescribed for the case
        words = text("population.rate_from_norm", rate=percent)
        figures.findings.append(cite(Finding(_RULE, "warn", words, value=percent), rule))
    return percent


def _derived(intervals: Sequence[Interval], years: int, figures: NormLookup) -> float | None:
    if wild := [i for i in intervals if abs(i.rate_percent) > _BELIEVABLE_PERCENT]:
        for i in wild:
            words = text(
                "population.wild_rate", first=i.first_year, last=i.last_year, rate=i.rate_percent
            )
            figures.refuse("population.censuses", words)
        return None
    derived = _reduced([interval.rate_percent for interval in intervals], years, figures)
    figures.givens.append(Given(text("population.label.derived"), derived, "%", "measured"))
    rule = figures.norm.limit(_RULE, **figures.facts)
    if rule is None:
        return derived
    verdict = judge(rule, derived)
    if verdict.status == "pass":
        figures.findings.append(check_rule(rule, "", derived))
        return derived
    words = text("population.clamped", derived=derived, rate=verdict.limit)
    figures.findings.append(cite(Finding(_RULE, "warn", words, "", derived, verdict.limit), rule))
    figures.givens.append(Given.from_rule(text(f"checks.{_RULE}"), verdict.limit, "%", rule))
    return verdict.limit


def _reduced(percents: Sequence[float], years: int, figures: NormLookup) -> float:
    if len(percents) == 1:
        return percents[0]
    rates, span = [percent / 100 for percent in percents], max(years, 1)
    terms = {f"r{i}": rate for i, rate in enumerate(rates, start=1)}
    powers = " + ".join(f"(1 + {{{name}}})^{{n}}" for name in terms)
    factor, percent = mean_growth(rates, span), 100 * equivalent_rate(rates, span)
    mean, equivalent = text("population.label.mean_growth"), text("population.label.equivalent")
    figures.workings += [
        Working(mean, "F", f"({powers}) / {len(rates)}", terms | {"n": span}, factor),
        Working(
            equivalent, "r", "100 × ({F}^(1 / {n}) − 1)", {"F": factor, "n": span}, percent, "%"
        ),
    ]
    return percent


def _working(interval: Interval) -> Working:
    label = text("population.label.interval", first=interval.first_year, last=interval.last_year)
    terms = {
        "P1": interval.first,
        "P2": interval.last,
        "t": interval.last_year - interval.first_year,
    }
    formula = "100 × (({P2} / {P1})^(1 / {t}) − 1)"
    return Working(label, "r", formula, terms, interval.rate_percent, "%")
