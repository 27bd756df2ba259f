"""Stages that draw the figures of the report and the web page."""

from functools import partial

from acueducto.campaign.folder import CampaignFolder
from acueducto.costs.schedule import Schedule
from acueducto.demand.population import Population
from acueducto.design.distribution.operation import OperationRun
from acueducto.design.mains.model import Mains
from acueducto.design.plant.model import Plants
from acueducto.design.power.supply import PowerSupplies
from acueducto.design.tanks import Tanks
from acueducto.outputs.figures.drawing import charts_of, maps_of, with_gantt
from acueducto.outputs.figures.model import Figures
from acueducto.outputs.figures.subjects import DRAWN_LAYERS, Maps, TankDays
from acueducto.outputs.layers import MapLayers
from acueducto.outputs.symbology import MapKey
from acueducto.source.assessment import SourceAssessments
from acueducto.stages.stage import stage


@stage("outputs")
def map_figures(layers: MapLayers, map_key: MapKey) -> partial[Figures]:
    """The plan of the system, and the map of its pressures."""
    drawn = {name: layers.tables[name] for name in DRAWN_LAYERS if name in layers.tables}
    return partial(maps_of, Maps(drawn, map_key))


@stage("outputs")
def charts(
    campaign: CampaignFolder,
    population: Population,
    sources: SourceAssessments,
    mains: Mains,
    tanks: Tanks,
    operation: OperationRun,
    plants: Plants,
    power: PowerSupplies,
) -> partial[Figures]:
    """One chart per projection, pump test, plant, profile, pump, mass curve and tank level."""
    tests = {name: found.pump_test for name, found in sources.by_id.items() if found.pump_test}
    days = tuple(
        TankDays(
            name,
            tank.water_depth_m,
            tank.dead_depth_m,
            tank.need.mass_curve if tank.need else None,
            operation.tanks.get(name),
        )
        for name, tank in tanks.by_id.items()
    )
    language, treating = campaign.settings.language, plants.built
    solar = {name: supply.solar for name, supply in power.by_id.items() if supply.solar}
    return partial(charts_of, population, tests, mains, days, language, treating, solar)


@stage("outputs")
def figures(
    campaign: CampaignFolder, map_figures: Figures, charts: Figures, schedule: Schedule
) -> partial[Figures]:
    """Every figure: the maps, the charts and the Gantt chart."""
    earlier = map_figures.items + charts.items
    return partial(with_gantt, earlier, schedule.tasks, campaign.settings.language)
