"""People, and the flows that they need."""

from functools import partial

from acueducto.campaign.folder import CampaignFolder
from acueducto.demand.facts import place_facts
from acueducto.demand.flows import Demand, Purpose, design_flows
from acueducto.demand.headcount import tally
from acueducto.demand.population import Population, project_population
from acueducto.demand.sewer import Sewer, sewer_flows
from acueducto.demand.slips import Stated, check_stated
from acueducto.design.taps.rule import TapRule, tap_rule_of
from acueducto.ingest.census.reader import Census
from acueducto.ingest.fixtures import Fixtures
from acueducto.stages.stage import Validation, stage, validate
from acueducto_rules import Pack


@stage("validation", checks=("campaign", "demand"))
def demand_checks(
    campaign: CampaignFolder, design_norm: Pack, census: Census, fixtures: Fixtures
) -> partial[Validation]:
    """One finding per figure of the demand that is unlikely, or that nothing gives."""
    settings = campaign.settings
    years = settings.economics.years if settings.economics else None
    return partial(
        validate,
        check_stated,
        Stated(settings.population, settings.demand, settings.sewer, years),
        tally(census),
        census.counted,
        fixtures.buildings,
        design_norm,
        Purpose.of(settings),
    )


@stage("demand", checks=("population",))
def population(campaign: CampaignFolder, design_norm: Pack, census: Census) -> partial[Population]:
    """One row per use of a lot: people today and in the design year."""
    settings = campaign.settings
    return partial(
        project_population,
        settings.population,
        tally(census),
        design_norm,
        place_facts(settings.demand, design_norm),
        Purpose.of(settings).needs_flows,
    )


@stage("demand", checks=("demand",))
def demand(
    campaign: CampaignFolder, design_norm: Pack, population: Population, fixtures: Fixtures
) -> partial[Demand]:
    """One row per year up to the design year: people, flows and storage."""
    settings = campaign.settings
    return partial(
        design_flows,
        settings.demand,
        population,
        fixtures.buildings,
        design_norm,
        Purpose.of(settings),
    )


@stage("demand")
def sewer(campaign: CampaignFolder, population: Population) -> partial[Sewer]:
    """One row: the mean and design flows of the sewer."""
    return partial(sewer_flows, campaign.settings.sewer, population)


@stage("demand")
def tap_rule(campaign: CampaignFolder, design_norm: Pack, demand: Demand) -> partial[TapRule]:
    """One row: the flow of a tap, and the rule for how many open together."""
    settings = campaign.settings.taps
    return partial(tap_rule_of, settings, design_norm, demand.facts, demand.fixtures is not None)
