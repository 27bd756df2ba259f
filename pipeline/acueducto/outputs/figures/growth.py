"""The population through the design period."""

from matplotlib.ticker import MaxNLocator

from acueducto.demand.population import Population
from acueducto.outputs.figures.canvas import BLUE, GREY, INK, as_svg, canvas, chart, legend
from acueducto.outputs.figures.model import Figure
from acueducto.words import Language, say


def draw_population(population: Population, language: Language) -> Figure:
    sheet = canvas(58)
    years = "drawn.years_on" if population.base_year is None else "drawn.year"
    axes = chart(sheet, say(years, language), say("drawn.people", language), top=5)
    course = [(row.year, row.people) for row in population.years]
    axes.plot(*zip(*course, strict=True), c=BLUE, lw=1.5, label=say("drawn.projection", language))
    for (year, people), key, fill in ((course[0], "present", "white"), (course[-1], "final", INK)):
        name = say(f"drawn.{key}", language, people=people)
        axes.plot(year, people, "o", c=INK, mfc=fill, ms=5, label=name)
    if population.growth and population.growth.saturation:
        name = say("drawn.saturation", language)
        axes.axhline(population.growth.saturation, c=GREY, lw=0.8, ls="--", label=name)
    axes.xaxis.set_major_locator(MaxNLocator(8, steps=[1, 2, 5, 10], integer=True))
    axes.set_ylim(0, axes.get_ylim()[1] * 1.05)
    legend(sheet)
    return Figure("population", "", say("drawn.population", language), as_svg(sheet))
