"""The files of a synthetic campaign."""

import math

import numpy as np
import pandas as pd

from acueducto.core.units import LITRES_PER_M3, SECONDS_PER_DAY
from acueducto.demo.land import shape_land, spot_heights, well_site
from acueducto.demo.pipes import choose_pipes
from acueducto.demo.streets import Plan, lay_out
from acueducto.demo.water import drill, lab_report, pump_test
from acueducto.demo.writing import as_files, rendered
from acueducto.words import Language, say

_ORIGIN = (612_000.0, 1_421_000.0)  # in UTM 16N
_ROUTE_POINTS = 7  # between the well and the tank
_LEVELLING_ERROR_M = 0.02
_SHALLOW_TANK_LPS = 3.0  # above this mean flow, a tank as tall as it is wide would add much head
# What the invented engineer states. campaign.toml repeats them, and the run holds them to the norm.
_STATED = {
    "base_year": 2025,
    "years": 20,
    "growth_percent": 2.5,
    "per_capita_lpd": 60,
    "losses_percent": 20,
    "max_day_factor": 1.5,
    "max_hour_factor": 2.5,
    "pumping_hours": 16,
}


def village_files(households: int, seed: int, language: Language) -> dict[str, str]:
    """Each file's text, by its name."""
    random = np.random.default_rng(seed)
    plan = lay_out(households, random)
    survey, streets = _survey(plan, random)
    census = _census(plan, random)
    mean_lps = _mean_flow_lps(int(census["Total"].sum()))
    pumped_lps = mean_lps * _STATED["max_day_factor"] * 24 / _STATED["pumping_hours"]
    well = drill(pumped_lps, random)
    pipes = choose_pipes(
        mean_lps * _STATED["max_hour_factor"] / LITRES_PER_M3, pumped_lps / LITRES_PER_M3
    )
    tables = {
        "topografia.csv": survey,
        "calles.csv": streets,
        "censo.csv": census,
        "prueba_bombeo.csv": pump_test(well, random),
        "laboratorio.csv": lab_report("pozo", f"{_STATED['base_year']}-03-17", random),
    }
    if pipes.own_catalog is not None:
        tables["tuberias.csv"] = pipes.own_catalog
    blocks = sum(len(street) - 1 for street in plan.streets) - len(plan.points) + 1
    settings = rendered(
        "campaign.toml.jinja",
        **_STATED,
        notice=say("demo.notice", language),
        name=say("demo.name", language, households=households, seed=seed),
        language=language,
        layout="looped" if blocks else "branched",
        well=well,
        route_points=_ROUTE_POINTS,
        column_mm=pipes.column_mm,
        own_catalog=pipes.own_catalog is not None,
        catalog=pipes.catalog,
        prices=pipes.prices,
        main_catalog=pipes.main_catalog,
        main_prices=pipes.main_prices,
        shallow_tank=mean_lps > _SHALLOW_TANK_LPS,
        tower_price_per_m=int(round(800 + 1500 * mean_lps, -2)),
    )
    return as_files(tables, settings)


def _mean_flow_lps(people: int) -> float:
    future = people * (1 + _STATED["growth_percent"] / 100) ** _STATED["years"]
    litres = future * _STATED["per_capita_lpd"] * (1 + _STATED["losses_percent"] / 100)
    return float(litres / SECONDS_PER_DAY)


def _survey(plan: Plan, random: np.random.Generator) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The points, and the streets that run through them. A track leads up to the tank."""
    village = np.vstack([plan.points, plan.lots])
    land = shape_land(village, random)
    well = well_site(land, village)
    route = np.linspace(well, land.tank, _ROUTE_POINTS + 2)[1:-1]
    works = np.vstack([plan.points, land.tank, well, route + random.uniform(-4, 4, route.shape)])
    spots = spot_heights(works, random)
    places = np.vstack([works, spots])
    heights = land.heights(places) + random.normal(0, _LEVELLING_ERROR_M, len(places))
    ids = [*map(str, range(1, len(plan.points) + 1)), "TANQUE", "POZO"]
    ids += [f"L{number + 1}" for number in range(_ROUTE_POINTS)]
    notes = ["CALLE"] * len(plan.points) + ["TANQUE", "POZO"]
    notes += ["LÍNEA"] * _ROUTE_POINTS + ["TERRENO"] * len(spots)
    survey = pd.DataFrame(
        {
            "Punto": [*ids, *(f"T{number + 1}" for number in range(len(spots)))],
            **_coordinates(places),
            "Cota": heights.round(2),
            "Descripción": notes,
        }
    )
    foot = min(range(len(plan.points)), key=lambda at: math.dist(plan.points[at], land.tank))
    runs = {f"Calle {number}": run for number, run in enumerate(plan.streets, start=1)}
    runs["Camino al tanque"] = (foot, len(plan.points))
    through = [" ".join(ids[at] for at in run) for run in runs.values()]
    return survey, pd.DataFrame({"Calle": list(runs), "Puntos": through})


def _census(plan: Plan, random: np.random.Generator) -> pd.DataFrame:
    order = np.argsort(plan.block, kind="stable")
    people = 1 + random.binomial(10, 0.35, order.size)
    women = random.binomial(people, 0.5)
    return pd.DataFrame(
        {
            "Lote": [f"L-{number + 1}" for number in range(order.size)],
            "Bloque": plan.block[order],
            "Uso": "vivienda",
            "Estado": "habitada",
            "Hombres": people - women,
            "Mujeres": women,
            "Total": people,
            **_coordinates(plan.lots[order]),
        }
    )


def _coordinates(places: np.ndarray) -> dict[str, np.ndarray]:
    east, north = (places + _ORIGIN).round(2).T
    return {"Este": east, "Norte": north}
