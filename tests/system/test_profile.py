import numpy as np
import pandas as pd
import pytest

from acueducto.ingest.dem_model import Dem
from acueducto.system.profile import drape
from acueducto.terrain.surface import build_terrain


def terrain_of(*points):
    survey = pd.DataFrame(points, columns=[*"xyz"], dtype=float).assign(suspect=False)
    return build_terrain(survey, Dem(), None)


RIDGE = terrain_of(*((x, y, z) for x, z in ((0, 10), (30, 16), (100, 2)) for y in (-9, 9)))


def test_a_profile_has_every_vertex_and_every_bend_of_the_ground():
    (draped,) = drape(RIDGE, [[(0, 0, np.nan), (50, 0, np.nan), (50, 0, np.nan), (50, 8, np.nan)]])
    assert draped.profile.chainage_m == pytest.approx([0, 30, 50, 50, 58])
    assert draped.profile.ground_m == pytest.approx([10, 16, 12, 12, 12])
    assert draped.corners.tolist() == [0, 2, 3, 4]


def test_stated_levels_govern_and_the_terrain_gives_the_shape_between_them():
    (draped,) = drape(RIDGE, [[(0, 0, 14), (100, 0, 6)]])
    assert draped.profile.ground_m == pytest.approx([14, 20, 6])
    assert draped.mismatch_m == pytest.approx(4)


def test_beyond_the_survey_the_ground_runs_straight_and_is_not_known():
    profile = drape(RIDGE, [[(0, 0, 10), (300, 0, 50)]])[0].profile
    assert profile.unknown_m == pytest.approx(200, abs=3)
    assert np.interp(200, profile.chainage_m, profile.ground_m) == pytest.approx(26, abs=0.5)


def test_two_distant_points_are_no_survey_of_what_lies_between_them():
    profile = drape(terrain_of((0, 0, 10), (900, 0, 0)), [[(0, 0, 10), (900, 0, 0)]])[0].profile
    assert profile.unknown_m == pytest.approx(600, abs=3)


def test_a_dem_shows_the_ridge_between_two_distant_survey_points():
    grid = pd.DataFrame({"z": np.tile(np.interp(np.arange(100), (30, 50, 70), (0, 40, 0)), 4)})
    dem = Dem(grid, 100, (10, 0, -5, 0, -10, 20), None, (-5, -20, 995, 20), None, 10, "dem.tif")
    survey = pd.DataFrame({"x": [0.0, 900], "y": 0.0, "z": 3.0, "suspect": False})
    profile = drape(build_terrain(survey, dem, None), [[(0, 0, 3), (900, 0, 3)]])[0].profile
    assert (profile.ground_m.max(), profile.is_known) == (pytest.approx(43), True)
