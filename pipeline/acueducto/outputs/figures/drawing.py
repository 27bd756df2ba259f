"""Every figure that a campaign has something to show in. matplotlib is loaded only to draw."""

from acueducto.costs.schedule import Task
from acueducto.demand.population import Population
from acueducto.design.mains.model import Mains
from acueducto.design.plant.model import PlantDesign
from acueducto.design.power.solar import SolarPump
from acueducto.outputs.figures.model import Figure, Figures
from acueducto.outputs.figures.subjects import Maps, TankDays
from acueducto.source.wells.analysis import Analysis
from acueducto.words import Language


def maps_of(maps: Maps) -> Figures:
    if not maps.layers:
        return Figures()
    from acueducto.outputs.figures.canvas import house_style
    from acueducto.outputs.figures.plan import draw_maps

    with house_style():
        return Figures(tuple(draw_maps(maps)))


def charts_of(
    population: Population,
    pump_tests: dict[str, Analysis],
    mains: Mains,
    tanks: tuple[TankDays, ...],
    language: Language,
    plants: tuple[PlantDesign, ...] = (),
    solar: dict[str, SolarPump] | None = None,
) -> Figures:
    if not (population.years or pump_tests or mains.by_id or tanks or plants):
        return Figures()
    from acueducto.outputs.figures.canvas import house_style
    from acueducto.outputs.figures.drawdown import draw_drawdown
    from acueducto.outputs.figures.growth import draw_population
    from acueducto.outputs.figures.mains import draw_main
    from acueducto.outputs.figures.plant import draw_plant
    from acueducto.outputs.figures.sun import draw_solar
    from acueducto.outputs.figures.tanks import draw_tank

    with house_style():
        drawn = [draw_population(population, language)] if len(population.years) > 1 else []
        drawn += (draw_drawdown(name, test, language) for name, test in pump_tests.items())
        drawn += (draw_plant(plant, language) for plant in plants)
        drawn += (figure for main in mains.by_id.values() for figure in draw_main(main, language))
        drawn += (draw_solar(name, pump, language) for name, pump in (solar or {}).items())
        drawn += (figure for tank in tanks for figure in draw_tank(tank, language))
    return Figures(tuple(drawn))


def with_gantt(earlier: tuple[Figure, ...], tasks: tuple[Task, ...], language: Language) -> Figures:
    if not tasks:
        return Figures(earlier)
    from acueducto.outputs.figures.canvas import house_style
    from acueducto.outputs.figures.gantt import draw_gantt

    with house_style():
        return Figures((*earlier, draw_gantt(tasks, language)))
