import math
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest

from acueducto.design.distribution.households import house_pressures
from acueducto.design.layout.street_graph import node_streets
from acueducto.ingest.network.model import Place, Street
from acueducto.ingest.survey.model import Survey
from support import GEODATA
from villages import (
    EAST,
    NORTH,
    census_of,
    designed,
    random_village,
    street_grid,
    survey_of,
    tank_at,
    write,
    write_lines,
)

FLAT = survey_of(lambda x, y: 100, step_m=100)
ROW_OF_HOUSES = [(x, 8) for x in range(100, 601, 20)]


def graph_of(network):
    return nx.MultiGraph([(p.from_node, p.to_node) for p in (*network.pipes, *network.reducers)])


def length_m(layout):
    return sum(pipe.length_m for pipe in layout.network.pipes)


def failures(results):
    stages = ("distribution", "household_pressures")
    return [f.message("en") for s in stages for f in results[s].findings if f.status == "fail"]


def test_streets_are_noded_and_small_gaps_closed_and_reported():
    drawn = {
        "main": ((0, 0), (300, 0)),
        "crosses": ((100, -50), (100, 50)),
        "short": ((200, 1.5), (200, 50)),
        "overshoots": ((250, -1), (250, 50)),
        "apart": ((50, 10), (50, 50)),
    }
    streets = [Street(name, Place("s"), vertices=line) for name, line in drawn.items()]
    stretches, (gap,) = node_streets(streets, Survey())
    corners = nx.Graph((stretch[0], stretch[-1]) for stretch in stretches)
    assert [corners.degree[x, 0] for x in (100, 200, 250)] == [4, 3, 3]
    assert nx.number_connected_components(corners) == 2
    assert (gap.subject, gap.value, gap.x) == ("short", 1.5, 200)


def test_nuevos_horizontes_gets_a_pipe_in_every_street():
    results = designed(GEODATA / "nuevos-horizontes-streets")
    survey, layout = results["survey"], results["layout"]
    streets = [[survey.point(p) for p in s.points] for s in results["network_tables"].streets]
    plan_m = sum(math.dist((a.x, a.y), (b.x, b.y)) for s in streets for a, b in pairwise(s))
    assert length_m(layout) == pytest.approx(plan_m + 10.25, rel=0.001)
    assert len(layout.loops) == 17  # its blocks


def test_a_tree_leaves_out_the_streets_without_houses(tmp_path):
    streets = write_lines(tmp_path, "s.gpkg", street_grid(3, 200))
    files = {"survey": FLAT, "census": census_of(ROW_OF_HOUSES[:11]), "streets": streets}
    layout = designed(write(tmp_path, tank_at(0, -10), **files))["layout"]
    assert 290 <= length_m(layout) <= 311


def test_three_far_houses_are_joined_at_their_fermat_point(tmp_path):
    census = census_of([(0, 0), (600, 0)])
    settings = tank_at(300, 300 * math.sqrt(3)) + "[network]\nconnection_max_m = 5"
    layout = designed(write(tmp_path, settings, survey=FLAT, census=census))["layout"]
    assert length_m(layout) <= 1.03 * 600 * math.sqrt(3)


def test_loops_keep_within_the_norms_perimeters(tmp_path):
    streets = write_lines(tmp_path, "s.gpkg", street_grid(6, 100))
    settings = tank_at(300, 310) + '[network]\nlayout = "looped"'
    layout = designed(write(tmp_path, settings, "inen-cpe5-9.1", survey=FLAT, streets=streets))[
        "layout"
    ]
    assert len(layout.loops) > 8
    assert all(500 <= loop.perimeter_m <= 2000 for loop in layout.loops)
    assert [f.status for f in layout.findings if f.check == "network.loop_perimeter"] == ["pass"]


def test_a_survey_and_a_census_alone_give_a_tank_on_the_hill(tmp_path):
    survey = survey_of(lambda x, y: 100 + 20 * np.exp(-((x - 320) ** 2 + (y - 200) ** 2) / 90**2))
    results = designed(
        write(tmp_path, survey=survey, census=census_of(ROW_OF_HOUSES)), "household_pressures"
    )
    site = results["layout"].sites.by_id["tank"]
    assert site.proposed
    assert math.dist((site.x - EAST, site.y - NORTH), (320, 200)) < 70
    assert failures(results) == []


def test_a_proposed_tank_stays_below_its_spring(tmp_path):
    settings = f"""
    [[sources]]\nid = "s"\nkind = "spring"\nx = {EAST + 300}\ny = {NORTH + 200}
    [[mains]]\nid = "m"\nkind = "gravity"\nfrom = "s"\nto = "tank"
    [[tanks]]\nid = "tank"
    """
    census = census_of([*ROW_OF_HOUSES, (300, 400)])
    folder = write(tmp_path, settings, survey=survey_of(lambda x, y: 100 + y / 8), census=census)
    layout = designed(folder, "layout")["layout"]
    assert layout.sites.by_id["tank"].elevation_m < 125 - 3
    assert [lot.lot for lot in layout.unserved] == ["L27"]


@pytest.mark.parametrize(
    ("wanted", "kind"),
    [("", "break_box"), ('pressure_break = "reducing_valve"', "reducing_valve")],
)
def test_a_long_slope_is_cut_into_zones(tmp_path, wanted, kind):
    census = census_of(ROW_OF_HOUSES)
    survey = survey_of(lambda x, y: 300 - x / 4.2)
    folder = write(tmp_path, f"{tank_at(0, 0)}[network]\n{wanted}", survey=survey, census=census)
    results = designed(folder, "household_pressures")
    # 143 m of fall: 44 m below the tank, and then zones of 35 m.
    assert [reducer.kind for reducer in results["layout"].network.reducers] == [kind] * 3
    assert failures(results) == []


def test_a_feed_line_with_no_houses_gets_boxes(tmp_path):
    survey = survey_of(lambda x, y: 300 - np.minimum(x, 400) / 4)
    census = census_of([(x, 8) for x in range(420, 601, 20)])
    results = designed(
        write(tmp_path, tank_at(0, 0), survey=survey, census=census), "household_pressures"
    )
    # The houses lie 100 m down: one box can be within 80 m of the tank, and within 50 m of them.
    (box,) = results["layout"].network.reducers
    assert box.kind == "break_box"
    assert results["distribution"].static.pressure_m[box.from_node] <= 80
    assert failures(results) == []


def test_a_hill_beyond_a_valley_is_fed_by_a_pipe_that_serves_no_house(tmp_path):
    survey = survey_of(lambda x, y: 200 + abs(x - 360) / 4)
    streets = write_lines(tmp_path, "s.gpkg", [[(0, 0), (600, 0)]])
    folder = write(
        tmp_path, tank_at(0, 10), survey=survey, census=census_of(ROW_OF_HOUSES), streets=streets
    )
    results = designed(folder, "household_pressures")
    layout = results["layout"]
    houses = house_pressures(results["distribution"].ground.houses, results["distribution"])
    assert houses["static_pressure_m"].max() <= 50
    assert length_m(layout) > 1.3 * 600  # two pipes cross the valley
    # Its head is over the far hill's 260 m and 5 m more, and the valley lies at 200 m.
    (express,) = (f for f in layout.findings if f.check == "layout.express")
    assert 65 < express.value <= 93
    assert failures(results) == []


def test_summits_and_sags_get_nodes(tmp_path):
    survey = survey_of(
        lambda x, y: 100 + np.interp(x, (0, 160, 200, 240, 280, 600), (20, 4, 9, 0, 4, 4))
    )
    streets = write_lines(tmp_path, "s.gpkg", [[(0, 0), (600, 0)]])
    layout = designed(write(tmp_path, tank_at(0, 10), survey=survey, streets=streets))["layout"]
    assert {(200, 109), (240, 100)} <= {(n.x - EAST, n.elevation_m) for n in layout.network.nodes}


def test_each_household_out_of_reach_is_listed_with_its_reason(tmp_path):
    survey = survey_of(lambda x, y: np.interp(x, (0, 280, 400, 520), (100, 100, 160, 100)))
    census = census_of([(100, 50), (400, 50), (590, 50), (100, 1200)])
    results = designed(
        write(tmp_path, tank_at(0, 0, "floor_m = 115"), survey=survey, census=census)
    )
    reasons = {lot.lot: lot.reason.key for lot in results["layout"].unserved}
    assert reasons == {
        "L2": "layout.why.high",
        "L3": "layout.why.ridge",
        "L4": "layout.why.unsurveyed",
    }
    assert results["allocation"].households["served"].tolist() == [True, False, False, False]


def test_a_tank_below_every_house_is_a_failure_and_no_crash(tmp_path):
    folder = write(
        tmp_path, tank_at(0, 0, "floor_m = 101"), survey=FLAT, census=census_of(ROW_OF_HOUSES)
    )
    layout = designed(folder, "household_pressures")["layout"]
    assert (layout.network.pipes, len(layout.unserved)) == ((), len(ROW_OF_HOUSES))


def test_a_house_high_above_a_stated_pipe_is_found_dry(tmp_path):
    files = {
        "survey": survey_of(lambda x, y: 100 + np.maximum(y, 0) / 2),
        "census": census_of([(100, 0), (100, 40)]),
        "nodes": f"Nodo,Este,Norte\nA,{EAST + 200},{NORTH}\n",
        "pipes": "Desde,Hasta,Diámetro nominal\ntank,A,2\n",
    }
    results = designed(
        write(tmp_path, tank_at(0, 0, "floor_m = 112"), **files), "household_pressures"
    )
    (dry,) = (
        f for f in results["household_pressures"].findings if f.check == "households.pressure"
    )
    assert (dry.subject, dry.status, dry.value) == ("L2", "fail", pytest.approx(-8, abs=0.05))


def check_random_village(folder, seed, last):
    shape, norm = (
        ("branched", "looped")[seed % 2],
        ("nton-09001-99", "inen-cpe5-9.2", "rne-os")[seed % 3],
    )
    results = designed(
        random_village(folder, seed, f'layout = "{shape}"', norm, seed % 4 < 2), last
    )
    layout, allocation = results["layout"], results["allocation"]
    graph = graph_of(layout.network)
    assert set(graph) == {node.id for node in layout.network.nodes}
    assert nx.is_tree(graph) if shape == "branched" else nx.is_connected(graph)
    assert allocation.households["served"].all()
    assert allocation.households["distance_m"].max() <= 50
    assert math.fsum(allocation.demands_m3s.values()) == results["demand"].network_m3s
    assert min(allocation.demands_m3s.values()) >= 0
    assert not any(allocation.demands_m3s.get(name) for name in layout.transit)
    return results


@pytest.mark.parametrize("seed", range(8))
def test_a_random_village_is_reached_whole_and_its_demand_conserved(tmp_path, seed):
    layout = check_random_village(tmp_path, seed, "allocation")["layout"]
    assert seed or layout == designed(tmp_path)["layout"]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8, 24))
def test_a_random_village_can_be_sized_within_the_norm(tmp_path, seed):
    assert failures(check_random_village(tmp_path, seed, "household_pressures")) == []
