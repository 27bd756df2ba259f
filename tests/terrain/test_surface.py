import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.interpolate import LinearNDInterpolator

from acueducto.campaign.inputs import InputFile
from acueducto.ingest.dem import read_dem
from acueducto.ingest.dem_model import Dem
from acueducto.system.profile import drape
from acueducto.terrain.surface import Terrain, build_terrain
from support import DATA
from surveys import UTM, VILLAGE, plane, survey_of, terrain_of, write_dem

X, Y = VILLAGE["x"].to_numpy(), VILLAGE["y"].to_numpy()
SQUARE = ([0, 100, 100, 0], [0, 0, 100, 100], [10, 20, 20, 10])


@pytest.fixture
def dem(tmp_path):
    return read_dem(InputFile.at(write_dem(tmp_path / "a.tif", "EPSG:4326")), UTM, None)


@given(st.integers(0, 1000), st.floats(-1.5, 1.5), st.booleans())
def test_a_plane_is_exact_all_over_the_hull(seed, slope, gridded):
    random = np.random.default_rng(seed)
    lattice = np.mgrid[0:401:50, 0:401:50].reshape(2, -1)
    x, y = (lattice if gridded else random.uniform(0, 400, (2, 60))) + [[6e5], [8.5e6]]
    shares = random.dirichlet(np.full(x.size, 0.02), 200)
    z = slope * (x - 6e5)
    heights = terrain_of(x, y, z).heights(shares @ x, shares @ y)
    assert heights.z == pytest.approx(shares @ z, abs=1e-5)
    assert heights.inside.all()


def test_the_triangles_agree_with_scipys_interpolator():
    random = np.random.default_rng(0)
    (x, y), z, asked = random.uniform(0, 400, (2, 300)), random.random(300), random.random((2, 500))
    asked = 50 + 300 * asked
    expected = LinearNDInterpolator((x, y), z)(*asked)
    assert terrain_of(x, y, z).heights(*asked).z == pytest.approx(expected)


def test_outside_is_flagged_and_never_extrapolated():
    heights = terrain_of(*SQUARE).heights([50, 100, 300, 50, np.nan], [50, 30, 50, -1, 0])
    assert heights.z == pytest.approx([15, 20, 20, 15, np.nan], nan_ok=True)
    assert heights.inside.tolist() == [True, True, False, False, False]


def test_the_gap_to_a_distant_point_is_not_surveyed_ground():
    terrain = terrain_of(*([*axis, far] for axis, far in zip(SQUARE, (6000, 50, 0), strict=True)))
    assert terrain.heights([50, 3000, 6000], [50, 50, 50]).inside.tolist() == [True, False, True]


def test_a_sliver_on_the_hull_does_not_bury_the_street_beside_it():
    terrain = terrain_of([0, 100, 200, 100], [0, 1, 0, 100], [30, 10, 30, 12])
    assert terrain.heights([100, 100], [0.2, -5]).z == pytest.approx([10, 10], abs=0.6)


@pytest.mark.parametrize("count", [1, 2, 3])
def test_points_in_a_line_give_a_profile(count):
    terrain = terrain_of([0, 100, 200][:count], [0, 100, 200][:count], [5, 15, 5][:count])
    heights = terrain.heights([50, 0], [50, 80])
    assert heights.z[0] == pytest.approx(10 if count > 1 else 5)
    assert heights.inside.tolist() == [count > 1, False]


def test_heights_at_the_points_themselves_build_no_triangles():
    terrain = terrain_of(X, Y, VILLAGE["z"])
    assert terrain.heights(X, Y).z.tolist() == VILLAGE["z"].tolist()
    assert "_mesh" not in vars(terrain.tin)


def test_suspect_points_stay_out():
    survey = survey_of(DATA / "field-files" / "topografia-con-errores.csv")
    terrain = build_terrain(survey.points, Dem(), UTM)
    assert len(terrain.points) == 26
    assert 40 < terrain.heights([X[15]], [Y[15]]).z[0] < 44


def test_no_terrain_knows_no_height():
    heights = Terrain().heights([1], [1])
    assert np.isnan(heights.z[0])
    assert not heights.inside[0]


def test_a_dem_alone(dem):
    terrain = terrain_of([], [], [], dem)
    heights = terrain.heights([604_000, 610_000], [1_347_000] * 2)
    assert heights.z == pytest.approx([100, plane(604_900, 1_347_000)], abs=1)
    assert heights.inside.tolist() == [True, False]
    assert [found.check for found in terrain.findings] == ["terrain.dem_only"]


def test_the_dem_is_shifted_onto_the_survey_and_joins_it_without_a_step(dem):
    z = plane(X, Y) + 4 + 2 * (np.arange(30) == 26)
    terrain = terrain_of(X, Y, z, dem)
    assert [(f.status, round(f.value, 2)) for f in terrain.findings] == [("warn", 4)]
    profile = drape(terrain, [[(X[26] + m, Y[26], np.nan) for m in range(301)]])[0].profile
    over = profile.ground_m - plane(profile.x, profile.y)
    assert (over[0], over[-1]) == pytest.approx((6, 4), abs=0.01)
    assert abs(np.diff(over)).max() < 0.1
    assert profile.known.all()


def test_a_plane_is_exact_between_dense_winding_lines():
    along = np.linspace(0, 1000, 3000)
    x, y = np.tile(along, 2), np.append(80 * np.sin(along / 70), 300 + 80 * np.cos(along / 90))
    asked_x, asked_y = np.mgrid[50:950:30, 90:210:20].reshape(2, -1)
    heights = terrain_of(x, y, plane(x, y)).heights(asked_x, asked_y)
    assert heights.z == pytest.approx(plane(asked_x, asked_y))
