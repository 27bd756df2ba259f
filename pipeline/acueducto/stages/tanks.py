"""The volume, shape and levels of tanks."""

from functools import partial

from acueducto.campaign.folder import CampaignFolder
from acueducto.demand.flows import Demand
from acueducto.design.distribution.model import Distribution
from acueducto.design.layout.model import Layout
from acueducto.design.storage.model import Storage
from acueducto.design.storage.need import StorageInputs
from acueducto.design.storage.sizing import size_storage
from acueducto.design.tanks import Tanks, place_tanks
from acueducto.stages.stage import stage
from acueducto.system.flows import MainFlows
from acueducto_rules import Pack


@stage("design", checks=("storage",))
def storage(
    campaign: CampaignFolder,
    design_norm: Pack,
    demand: Demand,
    layout: Layout,
    main_flows: MainFlows,
) -> partial[Storage]:
    """One row per tank: the volume that it needs, and the shape that holds it."""
    settings = campaign.settings
    inputs = StorageInputs(
        demand.flows,
        main_flows,
        settings.operation,
        settings.demand.storage_percent,
        design_norm,
        demand.facts,
    )
    return partial(size_storage, layout.tanks, inputs)


@stage("design", checks=("storage",))
def tanks(layout: Layout, storage: Storage, distribution: Distribution) -> partial[Tanks]:
    """One row per tank: its volume, dimensions, floor, overflow and tower."""
    grounds_m = {name: site.elevation_m for name, site in layout.sites.by_id.items()}
    return partial(place_tanks, layout.tanks, storage, grounds_m, distribution.floors_m)
