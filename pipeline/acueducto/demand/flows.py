"""The design flows: mean day, peak day and peak hour, in the design year and each one before."""

from dataclasses import dataclass, field, replace
from typing import Any

from acueducto.campaign.demand import DemandSettings
from acueducto.campaign.model import Campaign
from acueducto.core.findings import Finding, refuse_if_blocked
from acueducto.core.units import LITRES_PER_M3, SECONDS_PER_DAY
from acueducto.core.workings import Given, Working
from acueducto.demand.criteria import Criteria, criteria_of, use_label
from acueducto.demand.facts import place_facts
from acueducto.demand.fixtures import FixtureFlow, fixture_flow
from acueducto.demand.headcount import DWELLING
from acueducto.demand.lookup import NormLookup
from acueducto.demand.population import Population
from acueducto.demand.storage import storage_share
from acueducto.ingest.fixtures import Building
from acueducto.system.flows import DesignFlows
from acueducto.system.scheme import Scheme
from acueducto.words import text
from acueducto_rules import Fact, Pack


@dataclass(frozen=True)
class Purpose:
    """What the flows are wanted for."""

    scheme: Scheme = field(default_factory=Scheme)
    by_fixtures: bool = True  # False where the network's demand is shared in another way
    needs_flows: bool = True  # False where the campaign has nothing to design with them

    @classmethod
    def of(cls, campaign: Campaign) -> "Purpose":
        files = campaign.files
        return cls(
            Scheme.of(campaign),
            campaign.network.allocation in (None, "fixtures"),
            any((campaign.tanks, campaign.mains, files.pipes, files.streets)),
        )


@dataclass(frozen=True)
class DemandYear:
    year: int
    people: int
    average_m3s: float
    max_day_m3s: float
    max_hour_m3s: float
    storage_m3: float | None  # the share of the mean day, without any fire reserve


@dataclass(frozen=True)
class Demand(DesignFlows):
    share_by_use: dict[str, float] = field(default_factory=dict)
    by_building_m3s: dict[str, float] = field(default_factory=dict)  # those on a source too
    facts: dict[str, Fact | None] = field(default_factory=dict)  # to look rules up with
    criteria: Criteria | None = None
    fixtures: FixtureFlow | None = None
    years: tuple[DemandYear, ...] = ()
    givens: tuple[Given, ...] = ()
    workings: tuple[Working, ...] = ()
    findings: tuple[Finding, ...] = ()

    @property
    def flows(self) -> DesignFlows:
        """Without their derivation, for a stage to be bound to."""
        daily = self.average_m3s, self.max_day_m3s, self.max_hour_m3s
        return DesignFlows(*daily, self.network_m3s, self.fire_m3s)

    @property
    def today_m3s(self) -> float:
        """The mean flow in the base year."""
        return self.years[0].average_m3s if self.years else self.average_m3s

    @property
    def empty(self) -> bool:
        """No daily demand is known. Fixtures alone still give `network_m3s`."""
        return self.average_m3s == 0

    def summary(self) -> dict[str, Any]:
        flows = {"network": self.network_m3s}
        if not self.empty:
            flows = _flows(self) | flows | {"fire": self.fire_m3s}
            flows["design"] = self.network_m3s + self.fire_m3s
        elif self.fixtures is None:
            return {}
        figures: dict[str, Any] = _in_lps(flows)
        if self.fixtures is not None:
            figures["fixture_units"] = self.fixtures.units
            figures |= _in_lps({"fixture_flow": self.fixtures.flow_m3s})
        if self.years:
            figures["years"] = [
                {
                    "year": y.year,
                    "people": y.people,
                    **_in_lps(_flows(y)),
                    "storage_m3": y.storage_m3,
                }
                for y in self.years
            ]
        return {"demand": figures}


def design_flows(
    settings: DemandSettings,
    population: Population,
    buildings: tuple[Building, ...],
    norm: Pack,
    purpose: Purpose,
) -> Demand:
    """The flows of the design year. A fixture flow replaces the peak hour on the network."""
    figures = NormLookup(norm, {"population": population.design, **place_facts(settings, norm)})
    demand = Demand(facts=figures.facts)
    if population.design is not None:
        criteria = criteria_of(settings, list(population.groups), figures)
        if criteria is not None:
            demand = _of_people(demand, population, criteria, figures)
            share = storage_share(
                settings.storage_percent, norm, system=purpose.scheme.supply_kind(), **figures.facts
            )
            demand = replace(
                demand, years=_years(population, criteria, share[0] if share else None)
            )
        elif not purpose.needs_flows and settings == DemandSettings():
            why = next(finding.text for finding in figures.findings if finding.blocking)
            words = text("demand.not_computed", why=why)
            figures = NormLookup(norm, findings=[Finding("demand.flows", "unknown", words)])
    if fixtures := fixture_flow(buildings, settings, purpose.scheme.sources, figures):
        demand = replace(demand, fixtures=fixtures)
        if purpose.by_fixtures:
            demand = _on_fixtures(demand, fixtures, figures)
    if not demand.empty or settings.fire_flow_lps is not None:
        lps = figures.or_none(
            "demand.fire_flow", "L/s", settings.fire_flow_lps, "demand.fire_flow_lps"
        )
        demand = replace(demand, fire_m3s=lps / LITRES_PER_M3)
    refuse_if_blocked(figures.findings)
    return replace(
        demand,
        givens=tuple(figures.givens),
        workings=tuple(figures.workings),
        findings=tuple(figures.findings),
    )


def _of_people(
    demand: Demand, population: Population, criteria: Criteria, figures: NormLookup
) -> Demand:
    people = {use: group.design or 0 for use, group in population.groups.items()}
    by_use = criteria.consumption_m3s(people)
    total = sum(by_use.values())
    figures.workings += _consumption_workings(people, by_use, criteria)
    figures.workings += _flow_workings(total, criteria)
    max_hour_m3s = criteria.flow_m3s(total, criteria.max_hour_factor)
    return replace(
        demand,
        average_m3s=criteria.flow_m3s(total),
        max_day_m3s=criteria.flow_m3s(total, criteria.max_day_factor),
        max_hour_m3s=max_hour_m3s,
        network_m3s=max_hour_m3s,
        share_by_use={use: flow / total for use, flow in by_use.items() if flow},
        criteria=criteria,
    )


def _on_fixtures(demand: Demand, fixtures: FixtureFlow, figures: NormLookup) -> Demand:
    if fixtures.flow_m3s < demand.max_day_m3s:  # a peak under a whole day's rate: some are missing
        lps, day_lps = fixtures.flow_m3s * LITRES_PER_M3, demand.max_day_m3s * LITRES_PER_M3
        words = text("demand.fixtures_too_few", flow=lps, max_day=day_lps)
        figures.findings.append(Finding("demand.fixtures", "warn", words, "", lps, day_lps, "L/s"))
    by_building = {building.id: building.flow_m3s for building in fixtures.buildings}
    return replace(demand, network_m3s=fixtures.network_m3s, by_building_m3s=by_building)


def _years(
    population: Population, criteria: Criteria, storage_percent: float | None
) -> tuple[DemandYear, ...]:
    """Every use keeps the share of the people that it has in the design year."""
    people = {use: group.design or 0 for use, group in population.groups.items()}
    each_m3s = sum(criteria.consumption_m3s(people).values()) / sum(people.values())
    rows = []
    for year in population.years:
        average, max_day, max_hour = (
            criteria.flow_m3s(year.people * each_m3s, factor)
            for factor in (1, criteria.max_day_factor, criteria.max_hour_factor)
        )
        storage = storage_percent and average * SECONDS_PER_DAY * storage_percent / 100
        rows.append(DemandYear(year.year, year.people, average, max_day, max_hour, storage))
    return tuple(rows)


def _consumption_workings(
    people: dict[str, int], by_use_m3s: dict[str, float], criteria: Criteria
) -> list[Working]:
    workings = []
    for number, (use, count) in enumerate(people.items(), start=1):
        terms = {"P": count, "q": criteria.allowances_lpd[use]}
        formula = "{P} × {q} / 86400"
        if use == DWELLING and criteria.other_uses:
            terms, formula = terms | {"u": criteria.other_uses}, "{P} × {q} × (1 + {u}) / 86400"
        label = text("demand.label.consumption_of", use=use_label(use))
        symbol, lps = f"C{number}" if len(people) > 1 else "C", by_use_m3s[use] * LITRES_PER_M3
        workings.append(Working(label, symbol, formula, terms, lps, "L/s"))
    if len(workings) > 1:
        parts = {working.symbol: working.value for working in workings}
        added, label = " + ".join(f"{{{p}}}" for p in parts), text("demand.label.consumption")
        workings.append(Working(label, "C", added, parts, sum(parts.values()), "L/s"))
    return workings


def _flow_workings(consumption_m3s: float, criteria: Criteria) -> list[Working]:
    terms = {
        "C": consumption_m3s * LITRES_PER_M3,
        "p": criteria.losses,
        "f": criteria.floating,
        "Qi": criteria.industrial_m3s * LITRES_PER_M3,
        "kd": criteria.max_day_factor,
        "kh": criteria.max_hour_factor,
    }

    def grown(*shares: str) -> str:
        added = "".join(f" + {{{share}}}" for share in shares if terms[share])
        return f"{{C}} × (1{added})" if added else "{C}"

    apart = criteria.losses_after_peaks and criteria.losses
    peaking = grown("f") + " + {p} × {C}" if apart else grown("p", "f")
    workings = []
    for name, symbol, formula, factor in (
        ("average", "Qm", grown("p", "f"), 1.0),
        ("max_day", "Qmd", "{kd} × " + peaking, criteria.max_day_factor),
        ("max_hour", "Qmh", "{kh} × " + peaking, criteria.max_hour_factor),
    ):
        whole = formula + " + {Qi}" if criteria.industrial_m3s else formula
        used = {term: value for term, value in terms.items() if f"{{{term}}}" in whole}
        lps = criteria.flow_m3s(consumption_m3s, factor) * LITRES_PER_M3
        workings.append(Working(text(f"demand.label.{name}"), symbol, whole, used, lps, "L/s"))
    return workings


def _flows(of: Demand | DemandYear) -> dict[str, float]:
    return {"average": of.average_m3s, "max_day": of.max_day_m3s, "max_hour": of.max_hour_m3s}


def _in_lps(flows_m3s: dict[str, float]) -> dict[str, float]:
    return {f"{name}_lps": flow * LITRES_PER_M3 for name, flow in flows_m3s.items()}
