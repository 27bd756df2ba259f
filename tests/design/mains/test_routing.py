"""Routes found for mains: round hills, along paths, and out of marked areas."""

import math

import numpy as np
import pytest
import shapely

from acueducto.core.findings import InputRefused
from systems import found, reviewed, status_of
from villages import (
    EAST,
    NORTH,
    SPRING,
    survey_of,
    tank_at,
    write,
    write_area,
    write_lines,
)


def hill(x, y):
    """Level ground at 100 m between two sites, but for a knoll of 60 m half way."""
    return 130 - x.clip(0, 100) * 0.3 + 60 * np.exp(-((x - 300) ** 2 + (y - 300) ** 2) / 70**2)


def routed(folder, ground, **files):
    survey = survey_of(ground, step_m=20)
    results = reviewed(write(folder, SPRING + tank_at(600, 300), survey=survey, **files))
    line = shapely.LineString(np.subtract(results["mains"].by_id["m"].vertices, (EAST, NORTH)))
    return results, line


def test_a_main_goes_round_a_hill_that_stands_over_its_spring(tmp_path):
    results, line = routed(tmp_path, hill)
    x, y = shapely.get_coordinates(line.segmentize(2)).T
    assert hill(x, y)[x > 100].max() < 127
    assert 600 < line.length < 700
    assert (status_of(results, "main.capacity"), status_of(results, "main.route")) == (
        "pass",
        "warn",
    )


def test_a_main_on_an_even_slope_stays_straight(tmp_path):
    results, line = routed(tmp_path, lambda x, y: 130 - x / 20)
    assert (line.length, status_of(results, "main.route")) == (pytest.approx(600), "absent")


def test_with_no_way_round_the_lowest_pass_is_named_with_the_head_that_it_lacks(tmp_path):
    def wall(x, y):
        return (
            np.interp(x, (0, 100, 200, 300, 400), (130, 100, 100, 140, 100))
            + (x == 300) * abs(y - 460) / 10
        )

    results, _ = routed(tmp_path, wall)
    (ridge,) = found(results, "main.route")
    assert math.dist((ridge.x - EAST, ridge.y - NORTH), (300, 460)) < 40
    assert (ridge.status, ridge.value) == ("fail", pytest.approx(140 - 130 + 3, abs=2))
    assert results["summary"].figures["works"] is False


@pytest.mark.parametrize("name", ["plot.gpkg", "plot.geojson", "plot.shp"])
def test_a_main_keeps_out_of_a_marked_area(tmp_path, name):
    plot = shapely.box(250, 200, 350, 380)
    _, line = routed(tmp_path, lambda x, y: 130 - x / 20, avoid=write_area(tmp_path, name, plot))
    assert not line.intersects(plot)
    assert line.length == pytest.approx(100 + 2 * math.hypot(250, 80), rel=0.04)


def test_a_main_that_is_fenced_in_fails(tmp_path):
    fence = write_area(tmp_path, "fence.gpkg", shapely.box(250, -500, 260, 1500))
    assert (
        status_of(routed(tmp_path, lambda x, y: 130 - x / 20, avoid=fence)[0], "main.route")
        == "fail"
    )


def test_a_file_of_areas_with_none_is_refused(tmp_path):
    with pytest.raises(InputRefused) as refusal:
        routed(tmp_path, hill, avoid=write_lines(tmp_path, "l.gpkg", [[(0, 0), (9, 9)]]))
    assert [(f.check, f.file) for f in refusal.value.findings] == [("area.table", "l.gpkg")]


def test_a_main_takes_a_path_that_is_little_longer(tmp_path):
    path = [(0, 300), (300, 400), (600, 300)]
    _, line = routed(
        tmp_path, lambda x, y: 130 - x / 20, streets=write_lines(tmp_path, "p.gpkg", [path])
    )
    assert line.hausdorff_distance(shapely.LineString(path)) < 15
