import csv
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from acueducto.demand.allocation.shares import conserved
from support import DATA, GEODATA
from villages import EAST, NORTH, census_of, designed, survey_of, tank_at, write, write_lines

NODES = "Nodo,Este,Norte,Cota\n" + "".join(
    f"{name},{EAST + x},{NORTH},100\n" for name, x in (("A", 100), ("B", 200), ("C", 500))
)
PIPES = "Tramo,Desde,Hasta\nF,tank,A\nP,A,B\nQ,B,C\n"
TANK = tank_at(0, 0, "elevation_m = 100")


def shares(results):
    total = results["demand"].network_m3s
    return {node: flow / total for node, flow in results["allocation"].demands_m3s.items()}


def test_lots_give_the_published_demands():
    name = "nuevos-horizontes-two-loops"
    demands = designed(GEODATA / name)["allocation"].demands_m3s
    with (DATA / "expected" / f"{name}.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["what"].endswith(":demand_lps")]
    assert len(rows) == len(demands)
    for row in rows:
        published = pytest.approx(float(row["value"]), abs=float(row["tolerance"]))
        assert demands[row["what"].split(":")[1]] * 1000 == published


@pytest.mark.parametrize(
    ("name", "node", "share"),
    [
        ("nuevos-horizontes", "N2", 0.757 / 2.887),
        ("paraiso-norte", "1", 2.96 / 28.5),
        ("rupap", "33", 14 / 557),  # seven taps, of the units on the network
    ],
)
def test_weights_areas_and_fixtures_are_shared_in_proportion(name, node, share):
    assert shares(designed(GEODATA / name))[node] == pytest.approx(share)


def test_length_is_the_default_and_leaves_out_the_feed_pipe(tmp_path):
    results = designed(write(tmp_path, TANK, nodes=NODES, pipes=PIPES))
    assert results["allocation"].method == "length"
    assert shares(results) == pytest.approx({"A": 50 / 400, "B": 200 / 400, "C": 150 / 400})


def test_a_household_loads_the_ends_of_its_pipe_as_on_a_beam(tmp_path):
    census = census_of([(125, 10), (400, -70), (50, 5)]).assign(people=[4, 6, 2])
    results = designed(write(tmp_path, TANK, nodes=NODES, pipes=PIPES, census=census))
    allocation = results["allocation"]
    assert shares(results) == pytest.approx({"A": (3 + 2) / 12, "B": (1 + 2) / 12, "C": 4 / 12})
    assert allocation.households["pipe"].tolist() == ["P", "Q", "F"]
    assert [(f.subject, f.value) for f in allocation.findings] == [("L2", pytest.approx(70))]


def test_service_areas_are_the_ground_nearest_each_node(tmp_path):
    settings = TANK + '[network]\nallocation = "area"'
    results = designed(write(tmp_path, settings, nodes=NODES, pipes=PIPES))
    cap = math.pi * 50**2 / 2
    areas = [50 * 100 + cap, 200 * 100, 150 * 100 + cap]
    assert results["allocation"].service_areas["area_m2"].tolist() == pytest.approx(areas, rel=0.02)
    assert shares(results)["B"] == pytest.approx(areas[1] / sum(areas), rel=0.01)


def test_two_tanks_share_the_houses_nearest_to_each(tmp_path):
    census = census_of([(50, 0), (60, 9), (70, 0), (550, 0)])
    tanks = tank_at(0, 0, name="west") + tank_at(600, 0, name="east")
    folder = write(tmp_path, tanks, survey=survey_of(lambda x, y: 100, step_m=100), census=census)
    assert designed(folder)["allocation"].share_by_tank == pytest.approx(
        {"west": 0.75, "east": 0.25}
    )


@given(st.lists(st.floats(1e-6, 1e6), min_size=1, max_size=200), st.floats(1e-5, 10))
def test_the_total_is_conserved_exactly(weights, total):
    parts = conserved({str(i): weight for i, weight in enumerate(weights)}, total)
    assert math.fsum(parts.values()) == total


def test_households_are_placed_even_if_only_the_tank_is_not(tmp_path):
    pipes = "Desde,Hasta,Longitud\ntank,A,80\nA,B,\nB,C,\n"
    tank, census = '[[tanks]]\nid = "tank"\nelevation_m = 120', census_of([(500, 10)])
    results = designed(write(tmp_path, tank, nodes=NODES, pipes=pipes, census=census))
    assert shares(results) == {"A": 0, "B": 0, "C": 1}


def test_the_lots_of_a_drawn_line_are_shared_among_its_pieces(tmp_path):
    lines = [[(0, 0), (100, 0)], [(100, 0), (400, 0)], [(200, 0), (200, 50)]]
    layer = write_lines(tmp_path, "red.gpkg", lines, viviendas=[0, 30, 10])
    results = designed(write(tmp_path, TANK, survey=survey_of(lambda x, y: 100), pipes=layer))
    assert sorted(shares(results).values()) == pytest.approx([5 / 40, 5 / 40, 10 / 40, 20 / 40])
