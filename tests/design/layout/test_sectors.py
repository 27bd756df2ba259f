"""Which of several tanks serves each house."""

import networkx as nx
import pytest
import shapely

from acueducto.core.findings import InputRefused
from systems import reviewed, status_of
from villages import EAST, NORTH, SPRING, census_of, survey_of, tank_at, write, write_area


def two_tanks(folder, upper="", yields=None):
    """Thirty houses down a slope of 1 in 6, with one tank above them and one half way."""
    feeds = [("up", "down")] if yields is None else []
    feeds += [("s0", "up"), *([("s1", "down")] if yields else [])]
    settings = tank_at(0, 0, upper, "up") + tank_at(300, 0, name="down")
    for number, lps in enumerate(yields or [5]):
        settings += f'[[sources]]\nid = "s{number}"\nkind = "spring"\nyield_lps = {lps}\n'
        settings += f"x = {EAST - 80 + 300 * number}\ny = {NORTH + 60}\n"
    for start, end in feeds:
        settings += (
            f'[[mains]]\nid = "{start}-{end}"\nkind = "gravity"\nfrom = "{start}"\nto = "{end}"\n'
        )
    census = census_of([(x, 30) for x in range(90, 670, 20)][:30])
    results = reviewed(
        write(folder, settings, survey=survey_of(lambda x, y: 200 - x / 6), census=census)
    )
    network = results["distribution"].network
    graph = nx.Graph((k.from_node, k.to_node) for k in (*network.pipes, *network.reducers))
    upper_nodes = nx.node_connected_component(graph, "up")
    start = {pipe.id: pipe.from_node for pipe in network.pipes}
    houses = results["distribution"].ground.houses
    return results, set(houses["lot"][houses["pipe"].map(start).isin(upper_nodes)])


def test_a_tank_that_fills_another_serves_the_houses_above_that_one(tmp_path):
    results, upper = two_tanks(tmp_path)
    # The lower tank, at 150 m, gives 5 m and its friction only from x = 345 on.
    assert {f"L{n}" for n in range(1, 14)} <= upper < {f"L{n}" for n in range(1, 24)}
    assert [tank.tower_height_m for tank in results["tanks"].by_id.values()] == [0, 0]
    assert results["summary"].figures["works"] is True


def test_a_lot_or_an_area_can_be_given_to_a_tank(tmp_path):
    area = write_area(tmp_path, "a.gpkg", shapely.box(540, 0, 580, 60))
    _, upper = two_tanks(tmp_path, f'serves = ["L29"]\nservice_area = "{area}"')
    assert {"L24", "L25", "L29"} <= upper


def test_a_lot_that_the_census_lacks_cannot_be_given_to_a_tank(tmp_path):
    with pytest.raises(InputRefused) as refusal:
        two_tanks(tmp_path, 'serves = ["L99"]')
    assert "tanks.up.serves: the census has no lot called L99" in refusal.value.findings[0].message(
        "en"
    )


def test_a_tank_serves_no_more_houses_than_its_spring_has_water_for(tmp_path):
    results, upper = two_tanks(tmp_path, yields=[5, 0.06])
    assert len(upper) > 22  # each house's peak day is 0.0085 L/s
    assert status_of(results, "source.draw") == "pass"


def test_two_tanks_with_no_site_each_head_a_part_of_the_slope(tmp_path):
    settings = (
        SPRING.replace('"none"', '"branched"') + '[[tanks]]\nid = "tank"\n[[tanks]]\nid = "low"\n'
    )
    settings += '[[mains]]\nid = "on"\nkind = "gravity"\nfrom = "tank"\nto = "low"\n'
    census = census_of([(x, 300) for x in range(250, 650, 10)])
    results = reviewed(
        write(tmp_path, settings, survey=survey_of(lambda x, y: 300 - x / 6), census=census)
    )
    upper, lower = (tank.floor_m for tank in results["tanks"].by_id.values())
    assert upper - lower > 20
    assert min(results["allocation"].share_by_tank.values()) > 0.25
    assert results["summary"].figures["works"] is True
