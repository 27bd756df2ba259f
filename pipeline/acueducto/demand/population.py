"""The people to serve, today and in each year up to the design year."""

from dataclasses import dataclass, field, replace
from typing import Any

from acueducto.campaign.demand import LONGEST_PERIOD, Method, PopulationSettings
from acueducto.core.findings import Finding, InputRefused, refuse_if_blocked
from acueducto.core.norms import check
from acueducto.core.workings import Given, Working
from acueducto.demand.growth import Interval, growth_percent, intervals_of
from acueducto.demand.headcount import Tally, count_people
from acueducto.demand.lookup import NormLookup
from acueducto.demand.projection import FORMULAS, apportion, mean_projection, project
from acueducto.words import text
from acueducto_rules import Fact, Pack


@dataclass(frozen=True)
class Group:
    """The people of one use of a lot, such as the pupils of the schools."""

    present: int
    design: int | None = None


@dataclass(frozen=True)
class Growth:
    """A population's course in time."""

    present: int
    rate_percent: float
    methods: tuple[Method, ...] = ("geometric",)
    saturation: float | None = None

    def projected(self, years: int) -> float:
        return mean_projection(self.present, self.rate_percent / 100, years, self.methods)

    def people(self, years: int) -> int:
        """Whole people, capped by saturation."""
        projected = self.projected(years)
        return round(min(projected, self.saturation or projected))

    def to_serve(self, years: int) -> int:
        """The most people within the period: today's, where the place is shrinking."""
        return max(self.present, self.people(years))


@dataclass(frozen=True)
class PopulationYear:
    year: int  # counted from 0 where the campaign states no base year
    people: int


@dataclass(frozen=True)
class Population:
    present: int | None = None
    projected: int | None = None  # before saturation
    design: int | None = None
    dwellings: int | None = None
    groups: dict[str, Group] = field(default_factory=dict)  # by use
    base_year: int | None = None
    period_years: int | None = None
    growth: Growth | None = None
    by_method: dict[str, float] = field(default_factory=dict)
    intervals: tuple[Interval, ...] = ()
    years: tuple[PopulationYear, ...] = ()
    givens: tuple[Given, ...] = ()
    workings: tuple[Working, ...] = ()
    findings: tuple[Finding, ...] = ()

    @property
    def design_year(self) -> int | None:
        if self.base_year is None or self.period_years is None:
            return None
        return self.base_year + self.period_years

    def summary(self) -> dict[str, Any]:
        if self.present is None:
            return {}
        groups = {use: {"present": g.present, "design": g.design} for use, g in self.groups.items()}
        return {
            "population": {
                "present": self.present,
                "projected": self.projected,
                "design": self.design,
                "dwellings": self.dwellings,
                "base_year": self.base_year,
                "design_year": self.design_year,
                "growth_percent": self.growth.rate_percent if self.growth else None,
                "groups": groups,
            }
        }


def project_population(
    stated: PopulationSettings | None,
    census: Tally,
    norm: Pack,
    facts: dict[str, Fact | None],
    needed: bool = True,
) -> Population:
    """The design population. Unless it is `needed`, a census that cannot be projected is enough."""
    settings, figures = stated or PopulationSettings(), NormLookup(norm, facts)
    count = count_people(settings, census, figures)
    present = round(sum(count.people.values()))
    if not present:
        if stated is None:
            return Population()
        figures.refuse("population.present", text("population.nobody"))
    if settings.saturation is not None and settings.saturation < present:
        words = text("population.over_saturation", present=present, saturation=settings.saturation)
        figures.refuse("population.saturation", words)
    shares = list(count.people.values())
    groups = dict(zip(count.people, map(Group, apportion(present, shares)), strict=True))
    today = Population(
        present, dwellings=count.dwellings, groups=groups, base_year=settings.base_year
    )
    years = _period(settings, figures)
    rate = growth_percent(settings, years or 0, figures)
    try:
        refuse_if_blocked(figures.findings)
    except InputRefused as refusal:
        if needed or stated is not None:
            raise
        why = tuple(finding.text for finding in refusal.findings[:1])
        unknown = Finding("population.design", "unknown", text("population.not_projected", why=why))
        return (
            replace(today, findings=(unknown,))
            if census.people
            else Population(findings=(unknown,))
        )
    assert years is not None and rate is not None
    growth = Growth(present, rate, tuple(dict.fromkeys(settings.method)), settings.saturation)
    return _projected(
        replace(today, intervals=intervals_of(settings.censuses)), growth, years, figures
    )


def _period(settings: PopulationSettings, figures: NormLookup) -> int | None:
    base, last = settings.base_year, settings.design_year
    stated = None if base is None or last is None else last - base
    years = figures.required("population.design_period", "-", stated, "population.design_year")
    return None if years is None else min(round(years), LONGEST_PERIOD)


def _projected(today: Population, growth: Growth, years: int, figures: NormLookup) -> Population:
    design, projected = growth.to_serve(years), round(growth.projected(years))
    by_method = {
        m: project(growth.present, growth.rate_percent / 100, years, m) for m in growth.methods
    }
    _record(growth, years, by_method, figures)
    if projected < growth.present:
        words = text("population.shrinking", projected=projected, present=growth.present)
        figures.findings.append(
            Finding("population.decline", "warn", words, value=float(projected))
        )
    figures.findings += check(figures.norm, "population.growth_ratio", "", design / growth.present)
    figures.findings += check(figures.norm, "population.scope", "", design)
    future = apportion(design, [group.present for group in today.groups.values()])
    return replace(
        today,
        projected=projected,
        design=design,
        groups={
            use: Group(group.present, people)
            for (use, group), people in zip(today.groups.items(), future, strict=True)
        },
        period_years=years,
        growth=growth,
        by_method={str(method): people for method, people in by_method.items()},
        years=tuple(
            PopulationYear((today.base_year or 0) + n, growth.people(n)) for n in range(years + 1)
        ),
        givens=tuple(figures.givens),
        workings=tuple(figures.workings),
        findings=tuple(figures.findings),
    )


def _record(
    growth: Growth, years: int, by_method: dict[Method, float], figures: NormLookup
) -> None:
    terms = {"P0": growth.present, "r": growth.rate_percent / 100, "n": years}
    several = len(by_method) > 1
    symbols = {method: f"P{method[0]}" if several else "Pn" for method in by_method}
    figures.workings += (
        Working(text(f"population.method.{m}"), symbols[m], FORMULAS[m], terms, people)
        for m, people in by_method.items()
    )
    projected = growth.projected(years)
    if several:
        parts = {symbols[method]: people for method, people in by_method.items()}
        mean = f"({' + '.join(f'{{{symbol}}}' for symbol in parts)}) / {len(parts)}"
        figures.workings.append(
            Working(text("population.method.mean"), "Pn", mean, parts, projected)
        )
    if growth.saturation is not None:
        cap, label = growth.saturation, text("population.label.saturation")
        figures.givens.append(Given(label, cap, "-", "stated"))
        capped = {"Pn": projected, "Ps": cap}
        label = text("population.label.capped")
        figures.workings.append(
            Working(label, "Pd", "min({Pn}, {Ps})", capped, min(projected, cap))
        )
