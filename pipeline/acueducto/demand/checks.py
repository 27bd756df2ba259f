"""Whether the campaign and its norm together say enough to compute the demand."""

from acueducto.campaign.demand import DemandSettings, PopulationSettings, SewerSettings
from acueducto.core.findings import Finding, InputRefused
from acueducto.demand.facts import check_facts, place_facts
from acueducto.demand.flows import Purpose, design_flows
from acueducto.demand.headcount import DWELLING, Tally
from acueducto.demand.population import Group, Population, project_population
from acueducto.demand.sewer import check_sewer
from acueducto.ingest.fixtures import Building
from acueducto_rules import Pack


def check_demand(
    people: PopulationSettings | None,
    settings: DemandSettings,
    sewer: SewerSettings | None,
    census: Tally,
    buildings: tuple[Building, ...],
    norm: Pack,
    purpose: Purpose,
) -> tuple[Finding, ...]:
    """A dry run: the arithmetic is instant, and what it would refuse is all that can be wrong."""
    findings = list(check_facts(settings, norm))
    facts = place_facts(settings, norm)
    try:
        population = project_population(people, census, norm, facts, purpose.needs_flows)
    except InputRefused as refusal:
        findings += refusal.findings
        population = _stand_in(people, census)
    try:
        design_flows(settings, population, buildings, norm, purpose)
    except InputRefused as refusal:
        findings += refusal.findings
    if sewer is not None:
        findings += check_sewer(sewer, population)
    return tuple(findings)


def _stand_in(people: PopulationSettings | None, census: Tally) -> Population:
    """One person of each use, so that the faults of [demand] show up along with the others."""
    groups = {use: Group(1, 1) for use in census.people or (DWELLING,)}
    base_year = people.base_year if people else None
    return Population(1, design=len(groups), groups=groups, base_year=base_year)
