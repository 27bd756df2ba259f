"""Quantities, the budget, the schedule, the environmental screening, and their workbook."""

from dataclasses import replace
from functools import partial
from typing import Any

from acueducto.campaign.folder import CampaignFolder
from acueducto.costs.budget import Budget, draw_up
from acueducto.costs.connections import Users
from acueducto.costs.environment import Screening, screen
from acueducto.costs.power import power_quantities, well_quantities
from acueducto.costs.quantities import Quantity, Takeoff
from acueducto.costs.schedule import Schedule, plan_works
from acueducto.costs.takeoff import Reticulation, source_works, take_off
from acueducto.costs.tariff import Service, Tariff, running_costs
from acueducto.demand.flows import Demand
from acueducto.demand.population import Population
from acueducto.design.distribution.fittings import NetworkFittings
from acueducto.design.distribution.model import Distribution
from acueducto.design.distribution.second_check import HardyCross
from acueducto.design.mains.model import Mains
from acueducto.design.plant.contact import Contacts
from acueducto.design.plant.model import Plants
from acueducto.design.power.supply import PowerSupplies
from acueducto.design.tanks import Tanks
from acueducto.ingest.census.reader import Census
from acueducto.ingest.environment import EnvironmentScores, read_environment
from acueducto.ingest.network.model import NetworkTables
from acueducto.ingest.prices.reader import PriceList, read_prices
from acueducto.materials.pipes import Catalogs
from acueducto.outputs.files import OutputFiles, produce
from acueducto.outputs.workbook.book import Cover, write_workbook
from acueducto.source.treatment import Treatment
from acueducto.stages.stage import stage
from acueducto.system.flows import MainFlows
from acueducto.system.scheme import Scheme
from acueducto.system.serviceability import Serviceability
from acueducto_rules import Pack


@stage("field", checks=("prices",))
def prices(campaign: CampaignFolder) -> partial[PriceList]:
    """One row per unit price, and per item of the user's own."""
    return partial(read_prices, campaign.inputs.optional(campaign.settings.files.prices))


@stage("field", checks=("environment",))
def environment_scores(campaign: CampaignFolder) -> partial[EnvironmentScores]:
    """One row per environmental effect, and per hazard of the contingency plan."""
    return partial(read_environment, campaign.inputs.optional(campaign.settings.files.environment))


@stage("costs", checks=("pipe",))
def takeoff(
    campaign: CampaignFolder,
    scheme: Scheme,
    design_norm: Pack,
    catalogs: Catalogs,
    network_tables: NetworkTables,
    census: Census,
    population: Population,
    demand: Demand,
    treatment: Treatment,
    plants: Plants,
    contact: Contacts,
    mains: Mains,
    tanks: Tanks,
    distribution: Distribution,
    network_fittings: NetworkFittings,
    power: PowerSupplies,
) -> partial[Takeoff]:
    """One row per item to build in each part of the works, with its key and its quantity."""
    settings, network = campaign.settings, distribution.network
    buildings = sum(b.on_network for b in demand.fixtures.buildings) if demand.fixtures else 0
    presumed = tuple(pipe.id for pipe in network_tables.pipes if pipe.presumed_built)
    users = Users(
        census.lots[["use", "status"]],
        distribution.ground.houses,
        distribution.houses_by_pipe,
        population.dwellings,
        buildings,
    )
    return partial(
        _with_works,
        (*well_quantities(settings.sources), *power_quantities(power, mains)),
        source_works(scheme, treatment, plants, bool(tanks.by_id)),
        tuple(replace(main, findings=()) for main in mains.by_id.values()),
        tuple(tanks.by_id.values()),
        {tank.id: tank.tower_price_per_m for tank in settings.tanks},
        Reticulation(
            network, network_fittings.fittings, users, catalogs, settings.network, presumed
        ),
        settings.budget,
        design_norm,
        {name: one.works for name, one in contact.by_id.items()},
    )


def _with_works(works: tuple[Quantity, ...], *design: Any) -> Takeoff:
    """Wells and their power are built first."""
    taken = take_off(*design)
    return replace(taken, quantities=works + taken.quantities)


@stage("costs")
def tariff(
    campaign: CampaignFolder,
    prices: PriceList,
    population: Population,
    demand: Demand,
    treatment: Treatment,
    plants: Plants,
    main_flows: MainFlows,
    mains: Mains,
) -> partial[Tariff]:
    """One row per running cost of a month, at today's demand."""
    service = Service(
        demand.today_m3s,
        population.dwellings,
        main_flows,
        mains.kwh_m3,
        treatment.hypochlorite_kg_m3,
        plants.built,
        campaign.settings.power,
        {name: main.pump.electric_power_kw for name, main in mains.by_id.items() if main.pump},
    )
    settings = campaign.settings
    return partial(
        running_costs, service, settings.economics, settings.budget.monthly_costs, prices.rows
    )


@stage("costs", checks=("budget",))
def budget(
    campaign: CampaignFolder, prices: PriceList, takeoff: Takeoff, tariff: Tariff
) -> partial[Budget]:
    """One row per item, of the design or the user's own, with its price or the lack of one."""
    settings = campaign.settings
    return partial(draw_up, takeoff, prices, tariff, settings.budget, settings.currency)


@stage("costs")
def schedule(prices: PriceList, takeoff: Takeoff) -> partial[Schedule]:
    """One row per task, with its crews, its start and its length in working days."""
    return partial(plan_works, takeoff.quantities, prices.rows)


@stage("costs", checks=("environment",))
def environment(environment_scores: EnvironmentScores) -> partial[Screening]:
    """One row per effect, ranked by the user's scores, and per hazard."""
    return partial(screen, environment_scores)


@stage("outputs")
def workbook(
    campaign: CampaignFolder,
    design_norm: Pack,
    budget: Budget,
    takeoff: Takeoff,
    schedule: Schedule,
    environment: Screening,
    serviceability: Serviceability,
    distribution: Distribution,
    hardy_cross: HardyCross,
) -> partial[OutputFiles]:
    """budget.xlsx."""
    about = campaign.settings
    cover = Cover(
        about.name,
        about.language,
        about.outputs.paper,
        design_norm,
        about.currency,
        about.synthetic,
        serviceability.notices,
    )
    solved = (distribution.network, distribution.peak, distribution.static, hardy_cross.balance)
    costs = (budget, takeoff, schedule, environment)
    return partial(produce, "budget.xlsx", write_workbook, cover, *costs, *solved)
