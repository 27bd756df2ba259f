import math
import random
from itertools import pairwise

import pytest

from waterworks import G, designed, hazen_m, main, placed, said, spring, status, surveyed, tank

PRICED = {
    "catalog": "pvc-sdr26",
    "candidates": [
        {"size": size, "price_per_m": price}
        for size, price in (("1 1/2", 3), ("2", 4.5), ("3", 10))
    ],
}


def gravity(tmp_path, points, **keys):
    """From a spring at the first point to a tank that overflows at the level of the last."""
    tables, route = surveyed(points)
    return designed(
        tmp_path,
        tables,
        sources=[spring(points[0][-1])],
        tanks=[tank("t", points[-1][-1])],
        mains=[main("gravity", **{"route": route, "flow_lps": 2, **keys})],
    )


def test_the_cheapest_mix_is_the_two_sizes_that_just_spend_the_head(tmp_path):
    design = gravity(tmp_path, [(0, 120), (1000, 100)], sections=[PRICED], residual_head_m=0)
    wide, narrow = design.stretches
    steep, gentle = hazen_m(2, 1, 44.55), hazen_m(2, 1, 55.7)
    exact_m = (20 - gentle * design.length_m) / (steep - gentle)
    assert (wide.pipe.size, narrow.pipe.size) == ("2", "1 1/2")
    assert exact_m - 6 <= narrow.length_m <= exact_m
    assert design.capacity_m3s == pytest.approx(0.002, rel=0.005)
    assert "cheapest" in said(design, "main.diameter")


def test_a_summit_calls_for_wider_pipe_before_it(tmp_path):
    design = gravity(tmp_path, [(0, 160), (200, 130), (500, 153), (1000, 100)], sections=[PRICED])
    (summit,) = [station for station in design.profile if station.point == "P2"]
    assert 2 <= summit.head_m - summit.ground_m < 2.1
    assert [stretch.pipe.size for stretch in design.stretches] == ["3", "2", "1 1/2"]


def test_the_grade_line_clears_a_shoulder_that_is_no_summit(tmp_path):
    design = gravity(tmp_path, [(0, 160), (500, 152), (1000, 100)], sections=[PRICED])
    (shoulder,) = [station for station in design.profile if station.point == "P1"]
    assert 2 <= shoulder.head_m - shoulder.ground_m < 2.2


@pytest.mark.parametrize(("section", "verdict"), [({}, "pass"), ({"size": "2"}, "fail")])
def test_the_norms_least_pressure_is_held_on_a_shoulder(tmp_path, section, verdict):
    tables, route = surveyed([(0, 165), (900, 151), (1400, 100)])
    design = designed(
        tmp_path,
        tables,
        norms={"design": "inen-cpe5-9.2"},  # 5 m, where 2" would leave 3
        sources=[spring(165)],
        tanks=[tank("t", 102)],
        mains=[main("gravity", route=route, flow_lps=2, sections=[section])],
    )
    assert status(design, "main.pressure_min") == verdict


def test_boxes_share_a_long_fall_evenly(tmp_path):
    design = gravity(tmp_path, [(0, 400), (2000, 220)], max_static_m=70)
    assert [box.elevation_m for box in placed(design, "break_box")] == pytest.approx(
        [340, 280], abs=0.6
    )
    assert [run.event for run in design.envelopes] == ["float_closure", "valve_closure"] * 3
    assert status(design, "main.static_pressure") == "pass"


def test_a_valley_that_must_be_climbed_out_of_gets_stronger_pipe_and_no_box(tmp_path):
    design = gravity(tmp_path, [(0, 300), (500, 160), (1000, 285)])
    assert not placed(design, "break_box")
    deepest = max(design.stretches, key=lambda stretch: stretch.max_pressure_m)
    assert 140 < deepest.max_pressure_m <= deepest.pipe.rating_m
    assert design.stretches[0].pipe.rating_m < deepest.pipe.rating_m
    assert design.works
    assert status(design, "main.static_pressure") == "warn"


def test_stated_boxes_are_checked_and_not_added_to(tmp_path):
    points = [(0, 400), (300, 370), (2000, 220)]
    design = gravity(tmp_path, points, break_boxes=["P1"], sections=[{"catalog": "pvc-sdr26"}])
    assert [box.elevation_m for box in placed(design, "break_box")] == [370]
    assert status(design, "main.pressure_rating") == "fail"  # 150 m against 112
    assert not design.works


@pytest.mark.parametrize(
    ("points", "words"),
    [
        ([(0, 100), (500, 112)], "starts at level 100 m and must arrive at 112 m, 12 m higher"),
        ([(0, 100), (300, 108), (900, 60)], "must reach level 108 m from a level of 100 m"),
    ],
)
def test_water_does_not_run_uphill(tmp_path, points, words):
    design = gravity(tmp_path, points)
    assert (design.works, design.capacity_m3s) == (False, 0)
    assert words in said(design, "main.capacity")


def test_a_stated_pipe_that_is_too_narrow_says_what_it_carries(tmp_path):
    section = {"catalog": "pvc-sdr26", "size": "1 1/2"}
    design = gravity(tmp_path, [(0, 110), (1000, 100)], sections=[section])
    assert hazen_m(design.capacity_m3s * 1000, design.length_m, 44.55) == pytest.approx(10)
    assert status(design, "main.capacity") == "fail"


def test_a_bend_gets_a_block_for_the_test_pressure(tmp_path):
    points = [(0, 0, 150), (400, 0, 110), (700, 300, 100)]
    section = {"catalog": "pvc-sdr26", "size": "2"}
    design = gravity(tmp_path, points, sections=[section], soil_bearing_kgcm2=2)
    (bend,), (block,) = placed(design, "bend_45"), placed(design, "thrust_block")
    thrust_kn = 2 * 1.5 * (40 + 0.8) * G * math.pi * 0.0557**2 / 4 * math.sin(math.pi / 8)
    assert (bend.x, bend.y) == (block.x, block.y) == (1400, 1000)
    assert (block.thrust_kn, block.bearing_m2) == pytest.approx((thrust_kn, thrust_kn / (20 * G)))


def test_a_route_may_be_listed_backwards(tmp_path):
    design = gravity(tmp_path, [(0, 150), (300, 120), (700, 100)], route=["P2..P0"])
    assert [station.point for station in design.profile if station.point] == ["P0", "P1", "P2"]


def test_a_drawn_route_takes_its_heights_from_the_terrain(tmp_path):
    import ezdxf

    drawing = ezdxf.new()
    drawing.modelspace().add_lwpolyline([(1010, 1010), (1400, 1010)])
    drawing.modelspace().add_lwpolyline([(1400, 1300), (1400, 1010)])
    drawing.saveas(tmp_path / "route.dxf")
    tables, _ = surveyed(
        [(x, y, 150 - x / 10) for x in range(0, 501, 100) for y in range(0, 401, 100)]
    )
    design = designed(
        tmp_path,
        tables,
        sources=[{"id": "s", "kind": "spring", "x": 1010, "y": 1010}],
        tanks=[tank("t", 112, x=1400, y=1300)],
        mains=[main("gravity", route_file="route.dxf", flow_lps=2)],
    )
    assert not design.profile_assumed
    assert design.length_m == pytest.approx(math.hypot(390, 39) + 290 + 2)
    assert (1400, 1010) in [(bend.x, bend.y) for bend in placed(design, "bend_90")]


@pytest.mark.parametrize("seed", range(3))
def test_on_rough_ground_what_is_said_to_work_clears_the_ground_and_holds(tmp_path, seed):
    chance, levels = random.Random(seed), [1500, 1470]
    for _ in range(25):
        levels.append(min(1480, levels[-1] + chance.randint(-35, 15)))
    design = gravity(tmp_path, [(120 * n, level) for n, level in enumerate(levels)])
    assert design.works
    assert all(s.head_m >= s.ground_m - design.cover_m - 1e-6 for s in design.profile)
    assert all(s.max_pressure_m <= s.pipe.rating_m for s in design.stretches)
    assert all(a.end_m == b.start_m for a, b in pairwise(design.stretches))
