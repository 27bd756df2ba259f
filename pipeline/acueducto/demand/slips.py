"""Figures of the demand held against what is likely: a year for a period, a fraction for a rate.

The bounds are judgements of what a typing slip looks like. No norm sets them.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from acueducto.campaign.demand import (
    LONGEST_PERIOD,
    DemandSettings,
    PopulationSettings,
    SewerSettings,
)
from acueducto.core.findings import SETTINGS_FILE, Finding, setting_problem
from acueducto.demand.checks import check_demand
from acueducto.demand.flows import Purpose
from acueducto.demand.headcount import Tally
from acueducto.ingest.census.checks import LIKELY_OCCUPANCY
from acueducto.ingest.fixtures import Building
from acueducto.words import Value, text
from acueducto_rules import Pack

_BASE_YEARS = (1950, 2060)
_ALLOWANCES_LPD = (10, 600)  # of a resident
_SLOWEST_GROWTH_PERCENT = 0.1
_SHARES = ("losses", "floating", "commercial", "institutional", "industrial")


@dataclass(frozen=True)
class Stated:
    population: PopulationSettings | None
    demand: DemandSettings
    sewer: SewerSettings | None = None
    costed_years: int | None = None  # economics.years


def check_stated(
    stated: Stated,
    census: Tally,
    counted: bool,
    buildings: tuple[Building, ...],
    norm: Pack,
    purpose: Purpose,
) -> tuple[Finding, ...]:
    """What is missing, and what is unlikely. `counted`: the census has a column of people."""
    people, findings = stated.population, list(slips(stated))
    known = people and (people.present or people.persons_per_dwelling)
    if not counted and not known and (people or purpose.needs_flows):
        # Not even a norm's occupancy stands in: it is for new housing, not for this village.
        words = text("census.no_occupancy", count=census.dwellings)
        findings.append(setting_problem("population.persons_per_dwelling", words))
        people = (people or PopulationSettings()).model_copy(update={"present": 1.0})
    lacking = check_demand(people, stated.demand, stated.sewer, census, buildings, norm, purpose)
    return (*findings, *lacking)


def slips(stated: Stated) -> Iterator[Finding]:
    if (years := stated.costed_years or 0) > LONGEST_PERIOD:
        yield setting_problem(
            "economics.years", text("slips.period", value=str(years), most=LONGEST_PERIOD)
        )
    if stated.population:
        yield from _of_population(stated.population)
    demand = stated.demand
    for key in (f"{share}_percent" for share in _SHARES):
        if 0 < (percent := getattr(demand, key) or 0) < 1:
            yield _unlikely(f"demand.{key}", "fraction", percent, meant=100 * percent)
    allowance = demand.per_capita_lpd
    allowances = {
        "demand": allowance.get("dwelling") if isinstance(allowance, dict) else allowance,
        "sewer": stated.sewer.per_capita_lpd if stated.sewer else None,
    }
    for section, litres in allowances.items():
        if litres and not _ALLOWANCES_LPD[0] <= litres <= _ALLOWANCES_LPD[1]:
            yield _unlikely(f"{section}.per_capita_lpd", "allowance", litres)


def _of_population(people: PopulationSettings) -> Iterator[Finding]:
    if people.base_year and not _BASE_YEARS[0] <= people.base_year <= _BASE_YEARS[1]:
        yield _unlikely("population.base_year", "year", str(people.base_year))
    for year in sorted({year for series in people.censuses for year in series}):
        if not 1800 <= int(year) <= _BASE_YEARS[1]:
            yield _unlikely("population.censuses", "year", year)
    for key in ("present", "dwellings", "saturation"):
        count = getattr(people, key)
        if count and count in (people.base_year, people.design_year):
            yield _unlikely(f"population.{key}", "is_a_year", f"{count:.0f}")
        elif count and count % 1 and count < 100:
            yield _unlikely(f"population.{key}", "thousands", count, meant=f"{1000 * count:.0f}")
    for rate in people.growth_percent:
        if 0 < abs(rate) < _SLOWEST_GROWTH_PERCENT:
            yield _unlikely("population.growth_percent", "fraction", rate, meant=100 * rate)
    occupancies = {"persons_per_dwelling": people.persons_per_dwelling}
    if people.present and people.dwellings:
        occupancies["dwellings"] = people.present / people.dwellings
    for key, each in occupancies.items():
        if each and not LIKELY_OCCUPANCY[0] <= each <= LIKELY_OCCUPANCY[1]:
            yield _unlikely(f"population.{key}", "occupancy", round(each, 1))


def _unlikely(key: str, slip: str, value: Value, **values: Value) -> Finding:
    words = text("finding.setting", key=key, fault=text(f"slips.{slip}", value=value, **values))
    return Finding("demand.unlikely", "warn", words, file=SETTINGS_FILE)
