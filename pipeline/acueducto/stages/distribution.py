"""The network's design, its scenarios and its fittings."""

from functools import partial

from acueducto.campaign.folder import CampaignFolder
from acueducto.demand.allocation.model import Allocation
from acueducto.demand.flows import Demand
from acueducto.design.distribution.design import design_distribution
from acueducto.design.distribution.fittings import NetworkFittings, fit_network
from acueducto.design.distribution.ground import NetworkGround, ground_under
from acueducto.design.distribution.households import check_house_pressures
from acueducto.design.distribution.inputs import NetworkInputs
from acueducto.design.distribution.limits import NetworkLimits
from acueducto.design.distribution.model import Distribution
from acueducto.design.distribution.operation import OperationRun, operate
from acueducto.design.distribution.operation_setup import OperatedSystem
from acueducto.design.distribution.outages import Outages, close_each_pipe
from acueducto.design.distribution.second_check import HardyCross, check_by_hardy_cross
from acueducto.design.layout.model import Layout
from acueducto.design.running_flows import RunningFlows
from acueducto.design.storage.model import Storage
from acueducto.design.tanks import Tanks
from acueducto.design.taps.rule import TapRule
from acueducto.hydraulics.friction import Friction
from acueducto.ingest.network.model import NetworkTables
from acueducto.materials.pipes import Catalogs
from acueducto.source.treatment import Treatment
from acueducto.stages.stage import Validation, stage, validate
from acueducto.terrain.surface import Terrain
from acueducto_rules import Pack


@stage("design")
def network_ground(
    terrain: Terrain, layout: Layout, allocation: Allocation
) -> partial[NetworkGround]:
    """One row per point of each pipe's profile, and per located house with its level."""
    return partial(ground_under, layout.network, layout.sketched, allocation.households, terrain)


@stage("design", checks=("network",))
def distribution(
    campaign: CampaignFolder,
    design_norm: Pack,
    catalogs: Catalogs,
    demand: Demand,
    layout: Layout,
    allocation: Allocation,
    storage: Storage,
    network_tables: NetworkTables,
    network_ground: NetworkGround,
    tap_rule: TapRule,
) -> partial[Distribution]:
    """One row per node and pipe: sized, and solved at peak hour, at rest and under fire."""
    settings = campaign.settings
    inputs = NetworkInputs(
        allocation.demands_m3s,
        demand.flows,
        layout.tanks,
        storage.depths_m,
        catalogs,
        settings.network,
        Friction(settings.hydraulics.headloss, settings.hydraulics.water_temperature_c),
        NetworkLimits.of(design_norm, demand.facts, settings.waivers),
        {pipe.id: pipe.catalog for pipe in network_tables.pipes},
        layout.transit,
        network_ground,
        allocation.houses_by_pipe,
        tap_rule,
        layout.unheld,
    )
    return partial(design_distribution, layout.network, inputs)


@stage("design", checks=("households",))
def household_pressures(
    design_norm: Pack,
    demand: Demand,
    layout: Layout,
    distribution: Distribution,
) -> partial[Validation]:
    """One finding per located house outside either pressure limit, at its own ground level."""
    limits = NetworkLimits(design_norm, demand.facts)
    return partial(validate, check_house_pressures, distribution, limits, layout.laid_out)


@stage("design", checks=("network",))
def hardy_cross(design_norm: Pack, distribution: Distribution) -> partial[HardyCross]:
    """One row per pipe of each loop in each iteration kept, and the difference from EPANET."""
    network, peak, friction = distribution.network, distribution.peak, distribution.friction
    return partial(check_by_hardy_cross, network, peak, friction, design_norm)


@stage("design", checks=("operation",))
def operation(
    campaign: CampaignFolder,
    water_norms: tuple[Pack, ...],
    demand: Demand,
    distribution: Distribution,
    tanks: Tanks,
    running_flows: RunningFlows,
    treatment: Treatment,
) -> partial[OperationRun]:
    """One level per tank and hour, and each node's lowest pressure, age and chlorine."""
    settings = campaign.settings
    residual_mgl = treatment.least_residual_mgl
    return partial(
        operate,
        OperatedSystem(
            distribution, tanks.by_id, running_flows.flows, demand.flows, settings.operation
        ),
        settings.treatment.chlorine_residual_mgl if residual_mgl is None else residual_mgl,
        water_norms,
    )


@stage("design")
def outages(distribution: Distribution) -> partial[Outages]:
    """One row per pipe: the nodes and houses that lose water or pressure when it is closed."""
    return partial(close_each_pipe, distribution)


@stage("design", checks=("network",))
def network_fittings(
    catalogs: Catalogs, design_norm: Pack, demand: Demand, distribution: Distribution
) -> partial[NetworkFittings]:
    """One row per valve, washout, air valve, hydrant, tee, bend, reducer and cap."""
    limits = NetworkLimits(design_norm, demand.facts)
    return partial(fit_network, distribution, limits, catalogs)
