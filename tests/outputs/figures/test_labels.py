import random
from itertools import combinations

import pytest
import shapely

from acueducto.outputs.figures.labels import Labeller


def test_labels_in_a_crowd_touch_neither_each_other_nor_the_frame():
    labeller, chance = Labeller(200, 100, shapely.GeometryCollection()), random.Random(1)
    spots = [
        labeller.beside(chance.uniform(0, 200), chance.uniform(0, 100), 2, 24, 7)
        for _ in range(150)
    ]
    boxes = [shapely.box(s.x - 12, s.y - 3.5, s.x + 12, s.y + 3.5) for s in spots if s]
    assert 20 < len(boxes) < 150
    assert all(shapely.box(0, 0, 200, 100).contains(box) for box in boxes)
    assert not any(one.intersects(other) for one, other in combinations(boxes, 2))


def test_a_label_takes_the_side_that_no_pipe_crosses():
    labeller = Labeller(200, 200, shapely.LineString([(100, 100), (160, 160)]))
    assert labeller.beside(100, 100, 2, 20, 7).x < 100


def test_a_pipes_label_follows_it_and_is_never_upside_down():
    pipe = shapely.LineString([(150, 150), (50, 50)])
    assert Labeller(200, 200, pipe).along(pipe, 30, 7).angle == pytest.approx(45)
    assert Labeller(200, 200, pipe).along(pipe, 150, 7) is None
