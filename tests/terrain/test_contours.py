import numpy as np
import pytest
import shapely

from acueducto.terrain.contours import trace_contours
from acueducto.terrain.surface import Terrain
from surveys import terrain_of


def test_a_cones_contours_are_circles():
    x, y = np.mgrid[-100:101:4, -100:101:4].reshape(2, -1)
    contours = trace_contours(terrain_of(x, y, 50 - np.hypot(x, y) / 5))
    (ring,) = contours.lines[contours.lines["elevation_m"] == 40].itertuples()
    assert (contours.interval_m, ring.major) == (1, True)
    assert shapely.from_wkb(ring.wkb).length == pytest.approx(2 * np.pi * 50, rel=0.005)


@pytest.mark.parametrize(
    "terrain",
    [Terrain(), terrain_of([0], [0], [5]), terrain_of([0, 90, 0], [0, 0, 90], [43, 43, 43])],
)
def test_no_relief_has_no_contours(terrain):
    assert trace_contours(terrain).lines.empty
