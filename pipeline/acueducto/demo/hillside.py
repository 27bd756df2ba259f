"""The files of a synthetic village in steep hills: a spring, scattered houses and no streets."""

import math
from collections.abc import Callable

import numpy as np
import pandas as pd

from acueducto.core.arrays import Floats
from acueducto.demo.land import spot_heights
from acueducto.demo.water import lab_report
from acueducto.demo.waves import Waves
from acueducto.demo.writing import as_files, rendered
from acueducto.words import Language, say

_ORIGIN = (690_000.0, 1_690_000.0)  # in UTM 15N
_BASE_M = 1800.0
_SLOPE = 0.24  # down to the south
_AREA_M2 = 7000.0  # for each house
_MOST_FALL_M = 240.0
_SPRING_AWAY_M, _SPRING_OVER_M = 750.0, 75.0  # from the highest house
_STEP_M = 25.0


def hillside_files(households: int, seed: int, language: Language) -> dict[str, str]:
    """Each file's text, by its name. The tank's site and every route are left to the design."""
    random = np.random.default_rng(seed)
    depth_m = min(max(math.sqrt(households * _AREA_M2), 500.0), _MOST_FALL_M / _SLOPE)
    size = np.array([max(households * _AREA_M2 / depth_m, 400.0), depth_m])
    hills = Waves.of(random, (520.0, 1100.0), slope=0.05)

    def slope(places: Floats) -> Floats:
        return _BASE_M + _SLOPE * places[:, 1] + hills.at(places)

    houses = _houses(households, size, slope, random)
    top = houses[slope(houses).argmax()]
    spring = top + _SPRING_AWAY_M * np.array([random.choice([-0.8, 0.8]), 0.6])
    rise_m = _SPRING_OVER_M - float(np.diff(slope(np.array([top, spring])))[0])

    def ground(places: Floats) -> Floats:
        """The spring's own hill, and a spur that the straight line from it would climb."""
        hill = rise_m * np.exp(-(((places - spring) / 330.0) ** 2).sum(axis=1))
        spur = 45.0 * np.exp(-(((places - 0.7 * spring - 0.3 * top) / 110.0) ** 2).sum(axis=1))
        heights: Floats = slope(places) + hill + spur
        return heights

    works = np.vstack([houses, spring, top + np.array([0.0, 300.0])])
    places = np.vstack([spring, spot_heights(works, random, margin_m=220.0)])
    east, north = (places + _ORIGIN).round(1).T
    survey = {"Punto": ["NACIMIENTO", *range(1, len(places))], "Este": east, "Norte": north}
    east, north = (houses + _ORIGIN).round(1).T
    people = 1 + random.binomial(10, 0.4, households)
    lots = [f"C-{number + 1}" for number in range(households)]
    tables = {
        "topografia.csv": pd.DataFrame({**survey, "Cota": ground(places).round(2)}),
        "censo.csv": pd.DataFrame({"Casa": lots, "Este": east, "Norte": north, "Personas": people}),
        "laboratorio.csv": lab_report("nacimiento", "2025-03-17", random),
    }
    settings = rendered(
        "hillside.toml.jinja",
        notice=say("demo.notice", language),
        name=say("demo.hillside", language, households=households, seed=seed),
        language=language,
        yield_lps=round(0.5 + households / 50, 1),
    )
    return as_files(tables, settings)


def _houses(
    count: int, size: Floats, ground: Callable[[Floats], Floats], random: np.random.Generator
) -> Floats:
    """Beside footpaths that wander from the middle, and would sooner follow the contour."""
    trodden, houses = [size / 2], list[Floats]()
    while len(houses) < count:
        here, bearing = trodden[random.integers(len(trodden))], random.uniform(0, 2 * math.pi)
        for _ in range(random.integers(10, 35)):
            bearings = bearing + random.normal(0, 0.4, 2)
            steps = here + _STEP_M * np.column_stack([np.cos(bearings), np.sin(bearings)])
            easiest = int(np.abs(ground(steps) - ground(here[None])).argmin())
            here, bearing = steps[easiest], float(bearings[easiest])
            if (here < 0).any() or (here > size).any():
                break
            trodden.append(here)
            if random.random() < 0.35:
                houses.append(here + random.normal(0, 14, 2))
    return np.array(houses[:count])
