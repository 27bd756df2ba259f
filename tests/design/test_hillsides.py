"""Gravity systems in hills: routes, boxes, sectors and pressure breaks."""

import math
from dataclasses import replace

import geopandas as gpd
import networkx as nx
import numpy as np
import pytest
import shapely
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial import distance_matrix

from acueducto import run_campaign
from acueducto.core.findings import InputRefused
from acueducto.demand.allocation.geometry import pipe_lines
from acueducto.demo.hillside import hillside_files
from acueducto.design.distribution.households import house_pressures
from acueducto.hydraulics.epanet.steady import solve
from systems import found, reviewed, status_of, system, table
from villages import EAST, NORTH, census_of, survey_of, tank_at, write, write_lines
from waterworks import main, spring

SPRING = f"""
[[sources]]\nid = "s"\nkind = "spring"\nx = {EAST}\ny = {NORTH + 300}\nyield_lps = 5
[[mains]]\nid = "m"\nkind = "gravity"\nfrom = "s"\nto = "tank"
[network]\nlayout = "none"
"""


def hill(x, y):
    """Level ground at 100 m between two sites, but for a knoll of 60 m half way."""
    return 130 - x.clip(0, 100) * 0.3 + 60 * np.exp(-((x - 300) ** 2 + (y - 300) ** 2) / 70**2)


def routed(folder, ground, **files):
    survey = survey_of(ground, step_m=20)
    results = reviewed(write(folder, SPRING + tank_at(600, 300), survey=survey, **files))
    line = shapely.LineString(np.subtract(results["mains"].by_id["m"].vertices, (EAST, NORTH)))
    return results, line


def write_area(folder, name, shape):
    folder.mkdir(exist_ok=True)
    placed = shapely.transform(shape, lambda xy: np.add(xy, (EAST, NORTH)))
    gpd.GeoDataFrame(geometry=[placed], crs="EPSG:32616").to_file(folder / name)
    return name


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


def boxed(folder, **changes):
    length = {"sections": [{"length_m": 200}]}
    mains = [
        main("gravity", *ends, name="-".join(ends), **length | changes.get(ends[1], {}))
        for ends in (("s1", "j"), ("s2", "j"), ("j", "d"), ("d", "t1"), ("d", "t2"))
    ]
    tables = {
        "nodes": table("node,elevation,weight", ("a", 980, 3), ("b", 980, 1)),
        "pipes": table("from,to,length", ("t1", "a", 100), ("t2", "b", 100)),
    }
    settings = {
        "sources": [spring(1100, "s1", yield_lps=1), spring(1090, "s2", yield_lps=4)],
        "boxes": [
            {"id": "j", "kind": "junction", "elevation_m": 1060},
            {"id": "d", "kind": "splitter", "elevation_m": 1030},
        ],
        "tanks": [{"id": name, "elevation_m": 1000} for name in ("t1", "t2")],
    }
    return system(folder, tables, mains=mains, **settings)


def test_springs_join_in_one_box_and_another_divides_their_flow(tmp_path):
    outcome = run_campaign(boxed(tmp_path), out=tmp_path / "out")
    flows = {name: figures["flow_lps"] for name, figures in outcome.summary["mains"].items()}
    # The peak day is 1.5 L/s: the springs give it as 1 to 4, and the tanks take it as 3 to 1.
    assert flows == pytest.approx(
        {"s1-j": 0.3, "s2-j": 1.2, "j-d": 1.5, "d-t1": 1.125, "d-t2": 0.375}
    )
    assert (set(outcome.summary["tanks"]), outcome.summary["works"]) == ({"t1", "t2"}, True)
    layers = {
        n: gpd.read_file(outcome.out / "design.gpkg", layer=n) for n in ("facilities", "fittings")
    }
    kinds = dict(layers["facilities"][["id", "kind"]].to_numpy())
    assert (kinds["j"], kinds["d"]) == ("junction_box", "splitter_box")
    assert set(layers["fittings"].query("kind == 'float_valve'")["on_id"]) == {"d-t1", "d-t2"}


def test_a_box_cannot_even_out_the_hours_of_its_mains(tmp_path):
    with pytest.raises(InputRefused) as refusal:
        reviewed(boxed(tmp_path, t1={"hours_per_day": 12}))
    assert "box d stores no water" in refusal.value.findings[0].message("en")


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


NODES = [
    ("a", 300, 0, 970, 1, "", ""),
    ("b", 900, 0, 925, 1, "", ""),
    ("c", 1200, 0, 900, 1, "", ""),
]
TANK = {"id": "t", "x": 0, "y": 0, "elevation_m": 1000, "max_tower_m": 0}


def stated(folder, device=None, links=("ta", "ax", "bx", "bc"), size="", **settings):
    nodes = [*NODES, ("x", 600, 0, 950, 0, *(device or ("", "")))]
    tables = {
        "nodes": table("node,x,y,elevation,weight,tipo,ajuste", *nodes),
        "pipes": table(
            "from,to,size,existing", *((*ends, size, "yes" if size else "") for ends in links)
        ),
    }
    return reviewed(
        system(
            folder, tables, tanks=[TANK], norms={"design": "infom-2011"}, demand=YARDS, **settings
        )
    )


YARDS = {"per_capita_lpd": 90, "service_level": "yard"}


def test_a_stated_box_starts_a_zone_and_is_built_with_its_float_valve(tmp_path):
    results = stated(tmp_path, ("Caja rompepresión", ""))
    at_rest = results["distribution"].static.pressure_m
    assert (at_rest["b"], at_rest["c"]) == pytest.approx((25.6, 50.6))
    box, valve = (
        f for f in results["network_fittings"].fittings if f.kind in ("break_box", "float_valve")
    )
    assert (box.on, box.level_m, valve.on) == ("x", 950.6, "x")
    assert box.inlet_static_m == pytest.approx(results["tanks"].by_id["t"].overflow_m - 950)
    assert 2.1 <= box.inlet_pressure_m < 50
    (item,) = (q for q in results["takeoff"].quantities if q.key == "break_box")
    assert "water at 950.6 m" in item.description.say("en")
    assert status_of(results, "network.static_pressure_max") == "pass"


def test_a_stated_valve_holds_its_setting_and_is_sized_for_its_flow(tmp_path):
    results = stated(tmp_path, ("VRP", 8))
    assert results["distribution"].static.pressure_m["c"] == pytest.approx(58)
    (valve,) = (f for f in results["network_fittings"].fittings if f.kind == "reducing_valve")
    flow_m3s = results["distribution"].peak.flow_m3s["x"]
    inlet = next(p for p in results["distribution"].network.pipes if p.to_node == "x")
    assert valve.nominal_mm <= inlet.nominal_mm
    assert flow_m3s / (math.pi * (valve.nominal_mm / 2000) ** 2) > 1


@pytest.mark.parametrize(
    ("device", "links", "words"),
    [
        (("VRP", ""), ("ta", "ax", "bx", "bc"), "has no outlet pressure"),
        (("CRP", 20), ("ta", "ax", "bx", "bc"), "a box is open"),
        (("CRP", ""), ("ta", "ax", "bx", "bc", "ac"), "breaks no pressure"),
        (("CRP", ""), ("ta", "ax", "ab", "bc"), "no pipe leaves x"),
    ],
)
def test_a_device_that_cannot_work_is_refused_at_its_row(tmp_path, device, links, words):
    with pytest.raises(InputRefused) as refusal:
        stated(tmp_path, device, links)
    assert [(f.file, f.row) for f in refusal.value.findings if words in f.message("en")] == [
        ("nodes.csv", 5)
    ]


def test_a_box_may_be_a_point_on_a_drawn_line(tmp_path):
    pipes = write_lines(tmp_path, "red.gpkg", [[(0, 0), (600, 0)]])
    point = gpd.points_from_xy([EAST + 300], [NORTH])
    gpd.GeoDataFrame({"id": ["CRP1"], "tipo": ["CRP"]}, geometry=point, crs="EPSG:32616").to_file(
        tmp_path / "n.gpkg"
    )
    survey = survey_of(lambda x, y: 200 - x / 7.5)
    results = reviewed(write(tmp_path, tank_at(0, 0), survey=survey, pipes=pipes, nodes="n.gpkg"))
    assert results["summary"].figures["network"]["max_static_pressure_m"] == pytest.approx(40.6)


@pytest.mark.parametrize("size", ["", "3"])
def test_breaks_are_placed_in_a_stated_network_when_asked_for(tmp_path, size):
    assert status_of(stated(tmp_path / "left", size=size), "network.static_pressure_max") == "fail"
    results = stated(tmp_path / "asked", size=size, network={"place_breaks": True})
    network = results["distribution"].network
    assert [reducer.kind for reducer in network.reducers] == ["break_box"]
    assert sum(p.length_m for p in network.pipes) == pytest.approx(
        sum(math.hypot(300, fall) for fall in (30, 20, 25, 25))
    )
    assert [f.check for f in results["findings"].every if f.status == "fail"] == []
    assert {"break_box", "float_valve"} <= {
        q.key.partition(":")[0] for q in results["takeoff"].quantities
    }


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


def test_a_valve_that_can_never_act_is_reported(tmp_path):
    assert status_of(stated(tmp_path, ("VRP", 60)), "network.reducing_valve") == "warn"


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
