"""Small campaigns for the tests of layout and allocation, written to a folder."""

import math

import numpy as np
import pandas as pd
import pytest

from acueducto.core.findings import InputRefused
from support import run_stages

EAST, NORTH = 600_000.0, 1_350_000.0
PEOPLE = """
[population]
base_year = 2025
design_year = 2045
growth_percent = 2.5
{count}
[demand]
per_capita_lpd = 60
losses_percent = 0
max_day_factor = 1.5
max_hour_factor = 2.5
"""


def write(folder, settings="", norm="nton-09001-99", top='crs = "EPSG:32616"', **files):
    """A campaign. Each file is given as its text, a frame, or the name of one written already."""
    folder.mkdir(exist_ok=True)
    listed = []
    for key, content in files.items():
        written = isinstance(content, str) and "\n" not in content
        if not written:
            table = content if isinstance(content, str) else content.to_csv(index=False)
            (folder / f"{key}.csv").write_text(table, "utf-8")
        listed.append(f'{key} = "{content if written else key + ".csv"}"')
    people = PEOPLE.format(count="" if "census" in files else "present = 960")
    (folder / "campaign.toml").write_text(
        f'format = 1\nname = "Test"\nlanguage = "en"\n{top}\n[norms]\ndesign = "{norm}"\n'
        + "\n".join(["[files]", *listed, people, settings]),
        "utf-8",
    )
    return folder


def designed(folder, last="allocation"):
    return run_stages(folder, "network_checks", "allocation_checks", last)


def refused(folder):
    """The findings that stop a campaign."""
    with pytest.raises(InputRefused) as refusal:
        designed(folder)
    return refusal.value.findings


def survey_of(ground, size_m=600.0, step_m=40.0):
    """A grid of points over a square, with a margin, on the surface `ground(x, y)`."""
    axis = np.arange(-2 * step_m, size_m + 2.5 * step_m, step_m)
    x, y = (grid.ravel() for grid in np.meshgrid(axis, axis))
    z = np.round(ground(x, y) + 0 * x, 2)
    return pd.DataFrame({"id": np.arange(len(x)) + 1, "x": x + EAST, "y": y + NORTH, "z": z})


def census_of(places):
    x, y = np.array(places, dtype=float).T
    lots = [f"L{number}" for number in range(1, len(x) + 1)]
    fixed = {"use": "dwelling", "status": "occupied", "people": 5}
    return pd.DataFrame({"lot": lots, **fixed, "x": x + EAST, "y": y + NORTH})


def tank_at(x, y, more="", name="tank"):
    return f'[[tanks]]\nid = "{name}"\nx = {x + EAST}\ny = {y + NORTH}\n{more}\n'


def write_lines(folder, name, lines, **attributes):
    """A GeoPackage of lines, given in metres from the village's corner."""
    import geopandas as gpd
    import shapely

    folder.mkdir(exist_ok=True)
    shapes = [shapely.LineString(np.add(line, (EAST, NORTH))) for line in lines]
    gpd.GeoDataFrame(attributes, geometry=shapes, crs="EPSG:32616").to_file(folder / name)
    return name


def street_grid(blocks, block_m):
    ends, axis = (0, blocks * block_m), [block * block_m for block in range(blocks + 1)]
    return [[(a, b) for b in ends] for a in axis] + [[(b, a) for b in ends] for a in axis]


def random_village(folder, seed, network="", norm="nton-09001-99", streets=True, relief_m=None):
    """Houses along some of a grid's streets and in the fields, on hills; the tank has no site."""
    random = np.random.default_rng(seed)
    relief_m = random.choice([5, 30, 70, 120]) if relief_m is None else relief_m
    hills = random.uniform((0, 0, 150, -0.5), (600, 600, 350, 1), (4, 4))
    slope = random.uniform(0, 2 * math.pi)

    def ground(x, y):
        bumps = sum(h * np.exp(-((x - a) ** 2 + (y - b) ** 2) / r**2) for a, b, r, h in hills)
        return 500 + relief_m * (bumps + (x * math.cos(slope) + y * math.sin(slope)) / 600) / 2

    lines = [line for line in street_grid(4, 150) if random.random() < 0.8] or street_grid(1, 600)
    along = np.array(lines, dtype=float)[random.integers(len(lines), size=random.integers(20, 120))]
    houses = along[:, 0] + random.random((len(along), 1)) * (along[:, 1] - along[:, 0])
    houses = np.r_[houses + random.uniform(-18, 18, houses.shape), random.uniform(0, 600, (3, 2))]
    files = {"streets": write_lines(folder, "streets.gpkg", lines)} if streets else {}
    files |= {"survey": survey_of(ground), "census": census_of(houses.round(2))}
    return write(folder, f"[network]\n{network}", norm, **files)


def write_area(folder, name, shape):
    import geopandas as gpd
    import shapely

    folder.mkdir(exist_ok=True)
    placed = shapely.transform(shape, lambda xy: np.add(xy, (EAST, NORTH)))
    gpd.GeoDataFrame(geometry=[placed], crs="EPSG:32616").to_file(folder / name)
    return name


SPRING = f"""
[[sources]]\nid = "s"\nkind = "spring"\nx = {EAST}\ny = {NORTH + 300}\nyield_lps = 5
[[mains]]\nid = "m"\nkind = "gravity"\nfrom = "s"\nto = "tank"
[network]\nlayout = "none"
"""
