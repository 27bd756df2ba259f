"""Reading a clean survey beside `pandas.read_csv`, then its checks and its terrain."""

import time

import numpy as np
import pandas as pd

from acueducto.campaign.inputs import InputFile
from acueducto.ingest.dem_model import Dem
from acueducto.ingest.survey.blunders import Known
from acueducto.ingest.survey.reader import read_survey
from acueducto.ingest.survey.tables import read_tabular
from acueducto.terrain.contours import trace_contours
from acueducto.terrain.surface import build_terrain
from benchmarks.measure import heading, row

CRS = "EPSG:32616"


def write_survey(path, count):
    """Points some 5 m apart over rolling hills."""
    chance = np.random.default_rng(count)
    x, y = chance.uniform(0, 5 * count**0.5, (2, count))
    z = 300 + 25 * np.sin(x / 310) * np.cos(y / 430) + chance.normal(0, 0.03, count)
    points = {"Punto": np.arange(count) + 1, "Este": 600_000 + x, "Norte": 1_340_000 + y, "Cota": z}
    pd.DataFrame(points).assign(Descripción="TN").to_csv(path, index=False, float_format="%.3f")


def timed(work, *arguments, turns=1):
    seconds = []
    for _ in range(turns):
        begun = time.perf_counter()
        result = work(*arguments)
        seconds.append(time.perf_counter() - begun)
    return min(seconds), result


def main(scratch):
    heading(
        "Points", "pandas", "Reading", "Ratio", "With checks", "Terrain and contours", "Per n log n"
    )
    for count in (100_000, 1_000_000):
        path = scratch / f"{count}.csv"
        write_survey(path, count)
        file = InputFile.at(path)
        plain, _ = timed(pd.read_csv, path, turns=3)
        reading, _ = timed(read_tabular, file, CRS, turns=3)
        checking, survey = timed(read_survey, (file,), CRS, Known())
        terrain, _ = timed(trace_contours, build_terrain(survey.points, Dem(), CRS))
        each = 1e9 * (checking + terrain) / (count * np.log2(count))
        seconds = [f"{value:.2f} s" for value in (plain, reading, checking, terrain)]
        row(f"{count:,}", *seconds[:2], f"{reading / plain:.1f}", *seconds[2:], f"{each:.0f} ns")
