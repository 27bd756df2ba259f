"""The sources: their tests and gaugings, their levels and their yield."""

from functools import partial

from acueducto.campaign.folder import CampaignFolder
from acueducto.demand.allocation.model import Allocation
from acueducto.demand.duty import Duty, shared_among
from acueducto.demand.flows import Demand
from acueducto.demand.population import Population
from acueducto.ingest.source_tests import SourceTests, read_source_tests
from acueducto.source.assessment import SourceAssessments, assess_sources
from acueducto.source.capacity import Aquifers, analyse_tests, duty_of
from acueducto.source.train import Trains
from acueducto.stages.stage import stage
from acueducto.system.flows import MainFlows
from acueducto.system.scheme import Scheme
from acueducto.terrain.sites import Sites
from acueducto_rules import Pack


@stage("field", checks=("pump_test", "gauging", "campaign"))
def source_tests(campaign: CampaignFolder) -> partial[SourceTests]:
    """One row per reading of a pump test, and one per visit on which a source was gauged."""
    tested = tuple(s for s in campaign.settings.sources if s.pump_test or s.gaugings)
    return partial(read_source_tests, tested, campaign.inputs.named_in(tested))


@stage("source")
def aquifers(campaign: CampaignFolder, source_tests: SourceTests) -> partial[Aquifers]:
    """One row per pump test and model fitted to it."""
    tested = tuple(source for source in campaign.settings.sources if source.pump_test)
    return partial(analyse_tests, tested, source_tests.pump_tests)


@stage("source")
def capacities(
    campaign: CampaignFolder,
    scheme: Scheme,
    design_norm: Pack,
    source_tests: SourceTests,
    aquifers: Aquifers,
    demand: Demand,
) -> partial[Duty]:
    """One row per source, with what it can give."""
    settings = campaign.settings
    timing = settings.operation.pump_start_hour, settings.operation.level_switches
    asked = Duty(scheme, demand.flows, {}, {}, *timing)
    return partial(duty_of, asked, settings.sources, source_tests.gaugings, aquifers, design_norm)


@stage("source")
def duty(capacities: Duty, allocation: Allocation, trains: Trains) -> partial[Duty]:
    """One row per tank with its part of the demand, and one per source with what it can give."""
    return partial(shared_among, capacities, allocation.share_by_tank, trains.passages)


@stage("source", checks=("source", "pump_test"))
def sources(
    campaign: CampaignFolder,
    design_norm: Pack,
    source_tests: SourceTests,
    aquifers: Aquifers,
    sites: Sites,
    population: Population,
    demand: Demand,
    main_flows: MainFlows,
) -> partial[SourceAssessments]:
    """One row per source: its water level, its yield and the yield required of it."""
    listed = campaign.settings.sources
    return partial(
        assess_sources,
        listed,
        {source.id: sites.by_id[source.id].elevation_m for source in listed},
        source_tests.gaugings,
        aquifers.by_id,
        main_flows,
        demand.flows,
        population.design,
        design_norm,
    )
