"""The volume, shape and levels of tanks."""

from functools import partial

from acueducto.campaign.folder import CampaignFolder
from acueducto.demand.allocation.model import Allocation
from acueducto.demand.conveyance import MainFlows
from acueducto.demand.flows import Demand
from acueducto.design.distribution.model import Distribution
from acueducto.design.layout.model import Layout
from acueducto.design.storage.model import Storage
from acueducto.design.storage.need import Transfer, Use
from acueducto.design.storage.sizing import size_storage
from acueducto.design.tanks import Tanks, place_tanks
from acueducto.stages.stage import stage
from acueducto_rules import Pack


@stage("design", checks=("storage",))
def storage(
    campaign: CampaignFolder,
    design_norm: Pack,
    demand: Demand,
    layout: Layout,
    allocation: Allocation,
    main_flows: MainFlows,
) -> partial[Storage]:
    """One row per tank: the volume that it needs, and the shape that holds it."""
    settings = campaign.settings
    use = Use(
        demand.average_m3s,
        demand.max_day_m3s,
        demand.max_hour_m3s,
        demand.fire_m3s,
        settings.demand.storage_percent,
        demand.facts,
    )
    transfers = tuple(
        Transfer(main.from_id, main.to_id, main.kind, main_flows.drawn_by_main[main.id])
        for main in settings.mains
    )
    shares = allocation.share_by_tank
    return partial(
        size_storage, layout.tanks, shares, use, transfers, settings.operation, design_norm
    )


@stage("design", checks=("storage",))
def tanks(layout: Layout, storage: Storage, distribution: Distribution) -> partial[Tanks]:
    """One row per tank: its volume, dimensions, floor, overflow and tower."""
    grounds_m = {name: site.elevation_m for name, site in layout.sites.by_id.items()}
    return partial(place_tanks, layout.tanks, storage, grounds_m, distribution.floors_m)
