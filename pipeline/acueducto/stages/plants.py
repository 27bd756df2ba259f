"""Treatment plants, and the chlorine's contact time."""

import math
from dataclasses import replace
from functools import partial

from acueducto.campaign.folder import CampaignFolder
from acueducto.campaign.model import Campaign
from acueducto.core.norms import strictest
from acueducto.demand.flows import Demand
from acueducto.design.distribution.model import Distribution
from acueducto.design.distribution.operation import OperationRun
from acueducto.design.layout.model import Layout
from acueducto.design.mains.model import Mains
from acueducto.design.plant.contact import ContactInputs, Contacts, check_contact, trunks_of
from acueducto.design.plant.design import PlantInputs, design_plants
from acueducto.design.plant.model import Plants
from acueducto.design.running_flows import RunningFlows
from acueducto.design.tanks import Tanks
from acueducto.ingest.survey.model import Survey
from acueducto.source.train import Trains
from acueducto.source.treatment import Treatment
from acueducto.source.water import WaterQuality
from acueducto.stages.stage import Validation, stage, validate
from acueducto.terrain.sites import Placing, Sites, check_sites, locate_sites
from acueducto.terrain.surface import Terrain
from acueducto_rules import Pack


@stage("validation")
def plant_site_checks(campaign: CampaignFolder, survey: Survey) -> partial[Validation]:
    """One finding per plant whose site cannot be located."""
    settings = campaign.settings
    if not (placings := _placings(settings)):
        return partial(Validation)
    has_dem = settings.files.dem is not None
    return partial(validate, check_sites, placings, survey, settings.crs, None, has_dem)


@stage("terrain", checks=("terrain",))
def plant_sites(campaign: CampaignFolder, survey: Survey, terrain: Terrain) -> partial[Sites]:
    """One site per plant that has its own."""
    if not (placings := _placings(campaign.settings)):
        return partial(Sites)
    return partial(locate_sites, placings, survey, terrain)


@stage("design", checks=("treatment",))
def plants(
    campaign: CampaignFolder,
    design_norm: Pack,
    water_quality: WaterQuality,
    trains: Trains,
    treatment: Treatment,
    running_flows: RunningFlows,
    mains: Mains,
    layout: Layout,
) -> partial[Plants]:
    """One row per plant and unit: its size, its media, its rates and its place."""
    inputs = PlantInputs(
        trains,
        treatment,
        water_quality.by_source,
        running_flows.flows,
        mains.by_id,
        layout.sites.by_id,
        campaign.settings.treatment.blended,
        design_norm,
        campaign.settings.language,
    )
    return partial(design_plants, inputs)


@stage("design", checks=("treatment",))
def contact(
    campaign: CampaignFolder,
    design_norm: Pack,
    water_norms: tuple[Pack, ...],
    water_quality: WaterQuality,
    demand: Demand,
    treatment: Treatment,
    plants: Plants,
    running_flows: RunningFlows,
    mains: Mains,
    tanks: Tanks,
    distribution: Distribution,
    operation: OperationRun,
) -> partial[Contacts]:
    """One row per tank that serves chlorinated water: the CT by its first user, and remedies."""
    water = campaign.settings.hydraulics
    rules = (norm.limit("water.free_chlorine") for norm in water_norms)
    most = strictest(rules, "max", "mg/L")
    inputs = ContactInputs(
        {tank.id: tank for tank in campaign.settings.tanks},
        tanks.by_id,
        {name: run.lowest_percent for name, run in operation.tanks.items()},
        {name: replace(main, findings=()) for name, main in mains.by_id.items()},
        running_flows.flows,
        demand.flows,
        trunks_of(distribution),
        treatment.dosings,
        water_quality.by_source,
        plants,
        water.water_temperature_c if "water_temperature_c" in water.model_fields_set else None,
        most.value if most else math.inf,
        design_norm,
    )
    return partial(check_contact, inputs)


def _placings(settings: Campaign) -> tuple[Placing, ...]:
    return tuple(Placing.of("plants", plant) for plant in settings.plants if not plant.source)
