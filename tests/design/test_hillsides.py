"""Whole gravity systems in hills, from the spring to each house."""

from dataclasses import replace

import numpy as np
import pytest
import shapely
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial import distance_matrix

from acueducto.demand.allocation.geometry import pipe_lines
from acueducto.demo.hillside import hillside_files
from acueducto.design.distribution.households import house_pressures
from acueducto.hydraulics.epanet.steady import solve
from systems import found, reviewed, status_of
from villages import EAST, NORTH, SPRING, census_of, survey_of, tank_at, write, write_area


def test_a_proposed_tank_is_on_the_side_of_a_ridge_that_its_spring_can_reach(tmp_path):
    def ground(x, y):
        """The nearer high ground lies in a basin, behind a rim that the spring is under."""
        rim = 90 * np.exp(-((np.hypot(x - 520, y - 300) - 70) ** 2) / 15**2)
        return np.interp(x, (0, 200, 320, 450), (160, 135, 100, 135)) + rim

    census = census_of([(x, 300) for x in range(310, 345, 5)])
    settings = SPRING.replace('"none"', '"branched"') + '[[tanks]]\nid = "tank"'
    results = reviewed(
        write(tmp_path, settings, survey=survey_of(ground, step_m=10), census=census)
    )
    assert results["summary"].figures["works"] is True
    assert results["tanks"].by_id["tank"].tower_height_m == 0


def test_a_network_keeps_out_of_a_marked_area(tmp_path):
    plot = shapely.box(200, -60, 300, 150)
    files = {
        "survey": survey_of(lambda x, y: 130 - x / 20),
        "avoid": write_area(tmp_path, "p.gpkg", plot),
    }
    results = reviewed(
        write(tmp_path, tank_at(0, 0), census=census_of([(400, 0), (500, 0), (290, 0)]), **files)
    )
    network = results["distribution"].network
    lines = shapely.transform(pipe_lines(network, network.pipes), lambda xy: xy - (EAST, NORTH))
    assert not shapely.intersects(plot.buffer(-0.5), lines).any()
    assert status_of(results, "layout.unserved") == "pass"
    assert [finding.subject for finding in found(results, "layout.barred")] == ["L3"]


def test_a_house_far_from_the_rest_is_served_and_named_with_its_cost(tmp_path):
    census = census_of([*((x, 0) for x in range(200, 400, 8)), (400, 600)])
    prices = '[network.price_per_m]\n"2" = 5'
    results = reviewed(
        write(
            tmp_path,
            tank_at(0, 0) + prices,
            survey=survey_of(lambda x, y: 130 - x / 15),
            census=census,
        )
    )
    (dear,) = found(results, "network.costly_house")
    assert (dear.subject, dear.value) == ("L26", pytest.approx(5 * 600, rel=0.1))
    assert status_of(results, "layout.unserved") == "pass"


@pytest.mark.parametrize(
    "seed", [0, *(pytest.param(s, marks=pytest.mark.slow) for s in range(1, 9))]
)
def test_every_house_of_a_hillside_is_within_both_limits_by_gravity_alone(tmp_path, seed):
    for name, content in hillside_files(40 + 15 * seed, seed, "en").items():
        (tmp_path / name).write_text(content, "utf-8")
    results = reviewed(tmp_path)
    assert [f.message("en") for f in results["findings"].every if f.status == "fail"] == []
    design = results["distribution"]
    houses = house_pressures(design.ground.houses, design)
    valved = houses["lot"].isin([f.subject for f in found(results, "households.reducing_valve")])
    assert houses["pressure_m"].min() >= 10
    assert houses["static_pressure_m"][~valved].max() <= 60
    assert valved.mean() < 0.05
    assert results["tanks"].by_id["tanque"].tower_height_m == 0
    places = houses[["x", "y"]].to_numpy()
    shortest_m = minimum_spanning_tree(distance_matrix(places, places)).sum()
    assert sum(pipe.length_m for pipe in design.network.pipes) < 1.35 * shortest_m


def test_a_fire_leaves_each_house_its_pressure(tmp_path):
    census = census_of([(x, y) for x in range(200, 601, 50) for y in (0, 30)])
    folder = write(
        tmp_path,
        "fire_flow_lps = 5\n" + tank_at(0, 0),
        survey=survey_of(lambda x, y: 130 - x / 15 + y / 6),
        census=census,
    )
    design = reviewed(folder)["distribution"]
    assert design.fire
    for case in design.fire:
        drawn = {node: 1.5 / 2.5 * m3s for node, m3s in design.demands_m3s.items()}
        drawn[case.hydrant] += 0.005
        burning = replace(
            design, peak=solve(design.network, design.heads_m, drawn, design.friction)
        )
        assert house_pressures(design.ground.houses, burning)["pressure_m"].min() >= 5
