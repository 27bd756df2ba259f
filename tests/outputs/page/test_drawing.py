import math
import re

import pytest

from acueducto.outputs.page.drawing import UNITS_PER_M, draw
from support import GEODATA, run_stages


@pytest.fixture(scope="module")
def drawn():
    names = ("checked_layers", "findings", "map_key")
    results = run_stages(GEODATA / "nuevos-horizontes", *names)
    layers, review, key = (results[name] for name in names)
    return layers, draw(layers, review.every, key)


def features(drawing, layer):
    """The vertices of each by its id, read as the page's script reads them."""
    found = {}
    for path in drawing.layers[layer]:
        parts = re.findall(r"M([-\d ]+)", path.d)
        for row, part in zip(drawing.data["sets"][path.set]["rows"], parts, strict=True):
            numbers = [int(number) for number in part.split()]
            found[row[0]] = list(zip(numbers[::2], numbers[1::2], strict=True))
    return found


def test_north_is_up_and_distances_are_true(drawn):
    layers, drawing = drawn
    ground, nodes = layers.layer("nodes").set_index("id").geometry, features(drawing, "nodes")
    (x1, y1), (x2, y2) = nodes["N3"][0], nodes["N5"][0]
    east_m, north_m = ground["N5"].x - ground["N3"].x, ground["N5"].y - ground["N3"].y
    assert ((x2 - x1) / UNITS_PER_M, (y1 - y2) / UNITS_PER_M) == pytest.approx(
        (east_m, north_m), abs=0.1
    )


def test_pipes_are_drawn_downhill_in_head_so_that_their_arrows_are_right(drawn):
    layers, drawing = drawn
    heads_m = layers.tables["nodes"].set_index("id")["head_m"]
    at = {points[0]: name for name, points in features(drawing, "nodes").items()}
    pipes = features(drawing, "pipes")
    assert (layers.tables["pipes"]["flow_lps"] < 0).any()
    assert len(pipes) == len(layers.tables["pipes"])
    for name in ("T1", "T2", "T3", "T4", "T5"):
        assert heads_m[at[pipes[name][0]]] > heads_m[at[pipes[name][-1]]]


def test_the_arsenic_is_marked_at_the_well(drawn):
    _, drawing = drawn
    _, x, y, outcome, *_ = next(s for s in drawing.data["spots"] if "Arsénico: 0.011" in s[-1])
    assert outcome == "fail"
    assert math.dist((x, y), features(drawing, "facilities")["pozo"][0]) == 0
