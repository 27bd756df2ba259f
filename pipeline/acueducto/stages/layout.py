"""The network's files, its shape, and the demand at each of its nodes."""

from functools import partial

from acueducto.campaign.folder import CampaignFolder
from acueducto.demand.allocation.allocate import Load, Roles, allocate
from acueducto.demand.allocation.choice import Basis
from acueducto.demand.allocation.model import Allocation
from acueducto.demand.duty import Duty
from acueducto.demand.flows import Demand
from acueducto.demand.population import Population
from acueducto.design.distribution.limits import NetworkLimits
from acueducto.design.layout.build import FieldData, build_layout
from acueducto.design.layout.checks import check_demand_basis, check_network
from acueducto.design.layout.estimate import Loads
from acueducto.design.layout.limits import limits_of
from acueducto.design.layout.model import Layout
from acueducto.design.layout.reading import read_tables
from acueducto.design.layout.settings import LayoutSettings
from acueducto.design.taps.rule import TapRule
from acueducto.ingest.areas import Areas, read_areas
from acueducto.ingest.census.reader import Census
from acueducto.ingest.fixtures import Fixtures
from acueducto.ingest.network.model import NetworkTables
from acueducto.ingest.survey.model import Survey
from acueducto.materials.pipes import Catalogs
from acueducto.stages.stage import Validation, stage, validate
from acueducto.terrain.sites import Sites
from acueducto.terrain.surface import Terrain
from acueducto_rules import Pack


@stage("field", checks=("nodes", "pipes", "streets", "inp"))
def network_tables(campaign: CampaignFolder) -> partial[NetworkTables]:
    """One row per stated node, pipe and street."""
    files = campaign.settings.files
    nodes, pipes, streets = map(campaign.inputs.optional, (files.nodes, files.pipes, files.streets))
    return partial(read_tables, nodes, pipes, streets, campaign.settings.crs)


@stage("field", checks=("area",))
def areas(campaign: CampaignFolder) -> partial[Areas]:
    """One shape for the areas that pipes keep out of, and one for each tank's stated area."""
    settings, inputs = campaign.settings, campaign.inputs
    by_tank = {t.id: inputs.get(t.service_area) for t in settings.tanks if t.service_area}
    return partial(read_areas, inputs.optional(settings.files.avoid), by_tank, settings.crs)


@stage("validation", checks=("nodes", "pipes", "streets"))
def network_checks(
    campaign: CampaignFolder, network_tables: NetworkTables, survey: Survey, catalogs: Catalogs
) -> partial[Validation]:
    """One finding per node, pipe or street at odds with the others, the survey or a catalogue."""
    settings = campaign.settings
    return partial(
        validate,
        check_network,
        network_tables,
        settings.network,
        settings.tanks,
        survey,
        catalogs,
        settings.files.dem is not None,
        settings.hydraulics.headloss,
    )


@stage("validation", checks=("allocation",))
def allocation_checks(
    campaign: CampaignFolder,
    network_tables: NetworkTables,
    census: Census,
    fixtures: Fixtures,
    survey: Survey,
) -> partial[Validation]:
    """One finding per building on no node, and for an allocation that the files cannot support."""
    settings = campaign.settings
    return partial(
        validate,
        check_demand_basis,
        settings.network.allocation,
        Basis(network_tables, census, fixtures),
        settings.tanks,
        tuple(source.id for source in settings.sources),
        survey,
    )


@stage("design", checks=("layout", "network"))
def layout(
    campaign: CampaignFolder,
    design_norm: Pack,
    network_tables: NetworkTables,
    survey: Survey,
    terrain: Terrain,
    sites: Sites,
    plant_sites: Sites,
    census: Census,
    catalogs: Catalogs,
    demand: Demand,
    tap_rule: TapRule,
    areas: Areas,
    capacities: Duty,
) -> partial[Layout]:
    """One row per node, pipe and pressure break, as stated or as laid out, and every site."""
    settings = campaign.settings
    least_mm = NetworkLimits.of(design_norm, demand.facts, settings.waivers).min_diameter_mm
    return partial(
        build_layout,
        LayoutSettings.of(
            settings, capacities, Loads(tap_rule, demand.network_m3s, least_mm or 0.0)
        ),
        FieldData(
            network_tables, survey, terrain, Sites(sites.by_id | plant_sites.by_id), census, areas
        ),
        catalogs,
        design_norm,
        limits_of(design_norm, settings.network, catalogs, demand.facts),
    )


@stage("demand", checks=("allocation",))
def allocation(
    campaign: CampaignFolder,
    layout: Layout,
    network_tables: NetworkTables,
    census: Census,
    fixtures: Fixtures,
    population: Population,
    demand: Demand,
) -> partial[Allocation]:
    """One flow per node at peak hour, one pipe per located household, one area per node."""
    settings = campaign.settings.network
    total_m3s = demand.network_m3s if demand.fixtures or not demand.empty else None
    return partial(
        allocate,
        layout.network,
        Roles(
            layout.transit,
            layout.express,
            tuple(lot.position for lot in layout.unserved),
            layout.lots_by_pipe,
            layout.located,
            laid_out=layout.origin != "stated",
            lots_by_zone=layout.lots_by_zone,
        ),
        settings.allocation,
        settings.connection_max_m,
        Basis(network_tables, census, fixtures),
        Load(total_m3s, demand.share_by_use, demand.by_building_m3s, population.dwellings),
    )
