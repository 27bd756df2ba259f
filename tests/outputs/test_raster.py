import pytest
import rasterio

from acueducto.outputs.raster import NO_HEIGHT, write_hillshade, write_terrain
from surveys import VILLAGE, plane, terrain_of

X, Y = VILLAGE["x"].to_numpy(), VILLAGE["y"].to_numpy()


def test_the_raster_has_the_ground_at_every_point_and_nothing_beyond(tmp_path):
    write_terrain(terrain_of(X, Y, plane(X, Y)), tmp_path / "terrain.tif")
    with rasterio.open(tmp_path / "terrain.tif") as raster:
        assert raster.crs.to_epsg() == 32616
        sampled = [value[0] for value in raster.sample(zip(X, Y, strict=True))]
        assert sampled == pytest.approx(plane(X, Y), abs=0.03)
        assert raster.read(1)[0, 0] == raster.nodata == NO_HEIGHT


def test_a_slope_that_faces_north_west_is_lit(tmp_path):
    greys = []
    for rise in (1, -1):
        write_hillshade(
            terrain_of([0, 9, 0], [0, 0, -9], [0, rise, rise], crs="local"), tmp_path / "a"
        )
        with rasterio.open(tmp_path / "a") as raster:
            greys.append(next(raster.sample([(2, -2)]))[0])
    assert greys[0] > 181 > greys[1]  # level ground is 1 + 254 sin 45°
