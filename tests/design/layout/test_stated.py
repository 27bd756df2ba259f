import math

import ezdxf
import numpy as np
import pytest

from acueducto.design.layout.perimeters import smallest_loops
from acueducto.design.layout.schematic import crossings, draw
from acueducto.hydraulics.network import Pipe
from acueducto.ingest.crs import parse_location
from support import GEODATA, example
from villages import (
    EAST,
    NORTH,
    census_of,
    designed,
    refused,
    survey_of,
    tank_at,
    write,
    write_lines,
)

FLAT = survey_of(lambda x, y: 100, 300, 100)
MODEL = """[JUNCTIONS]
A 100 1
B 99 3
[RESERVOIRS]
R 125
[PIPES]
P1 R A 100 80 140
P2 A B 200 50 130 2
[OPTIONS]
Units LPS
[COORDINATES]
R {x} {y}
A {x} {y2}
B {x2} {y2}
"""


def by_id(items):
    return {item.id: item for item in items}


def test_a_feed_pipe_without_a_length_is_measured_from_the_tank():
    pipes = by_id(designed(GEODATA / "nuevos-horizontes-two-loops")["layout"].network.pipes)
    assert pipes["ALIMENTACION"].length_m == pytest.approx(math.hypot(5.8137, 8.4301, 0.4))


def test_a_pipe_with_no_size_is_left_for_sizing_and_climbs_the_tower(tmp_path):
    nodes = f"Nodo,Este,Norte\nA,{EAST + 30},{NORTH + 40}\nB,{EAST + 900},{NORTH}\n"
    pipes = "Desde,Hasta,Material,Diámetro nominal\ntank,A,,\nA,B,HG,2\n"
    folder = write(tmp_path, tank_at(0, 0, "floor_m = 112"), survey=FLAT, nodes=nodes, pipes=pipes)
    layout = designed(folder)["layout"]
    new, iron = layout.network.pipes
    assert (new.inner_mm, new.catalog, new.length_m) == (None, "pvc-sdr26", pytest.approx(62))
    assert (iron.catalog, iron.inner_mm) == ("hg-sch40", pytest.approx(52.5, abs=0.05))
    assert [f.subject for f in layout.findings if f.check == "layout.outside_survey"] == ["B"]


@pytest.mark.parametrize("name", ["paraiso-norte", "rupap", "vistas-de-la-comunidad"])
def test_a_schematic_has_no_crossing_is_near_scale_and_lies_at_the_location(name):
    layout, campaign = designed(GEODATA / name, "layout")["layout"], example(name)
    at = {node.id: i for i, node in enumerate(layout.network.nodes)}
    xy = np.array([(node.x, node.y) for node in layout.network.nodes])
    ends = np.array([(at[p.from_node], at[p.to_node]) for p in layout.network.pipes])
    scale = np.hypot(*(xy[ends[:, 0]] - xy[ends[:, 1]]).T) / [
        p.length_m for p in layout.network.pipes
    ]
    assert layout.network.schematic
    assert crossings(xy, ends) == 0
    assert np.median(abs(scale - 1)) < 0.1
    assert math.dist(xy.mean(axis=0), parse_location(campaign.location, campaign.crs)) < 200
    assert all(site.schematic and site.x for site in layout.sites.by_id.values())


def test_a_large_grid_is_drawn_flat_and_the_same_each_time():
    ids = [f"{i} {j}" for i in range(18) for j in range(18)]
    links = [(f"{i} {j}", f"{i + 1} {j}", 80.0) for i in range(17) for j in range(18)]
    links += [(f"{j} {i}", f"{j} {i + 1}", 80.0) for i in range(17) for j in range(18)]
    at = draw(ids, links, {})
    ends = np.array([(ids.index(a), ids.index(b)) for a, b, _ in links])
    assert crossings(np.array(list(at.values())), ends) == 0
    assert at == draw(ids, links, {})


def test_a_loose_node_is_drawn_between_located_ones():
    at = draw(["a", "b", "c"], [("a", "b", 50.0), ("b", "c", 50.0)], {"a": (0, 0), "c": (100, 0)})
    assert at["a"] == (0, 0)
    assert math.dist(at["b"], (50, 0)) < 5


def test_a_layer_is_joined_at_ends_and_tees_but_not_at_crossings(tmp_path):
    lines = [[(3, 0), (200, 0)], [(100, 0.4), (100, 100)], [(200, 0), (200, 50), (50, 50)]]
    layer = write_lines(
        tmp_path,
        "red.gpkg",
        lines,
        nombre=["a", "b", "c"],
        DIAM_MM=[75, 50, 0],
        material=["PVC", "PVC", "PVC"],
    )
    results = designed(write(tmp_path, tank_at(0, 0), survey=FLAT, pipes=layer))
    pipes = by_id(results["layout"].network.pipes)
    assert {name: (p.inner_mm, p.existing) for name, p in pipes.items()} == {
        "a.1": (75, True),
        "a.2": (75, True),
        "b": (50, True),
        "c": (None, False),
    }
    assert (pipes["a.1"].from_node, pipes["a.1"].to_node) == ("tank", pipes["b"].from_node)
    assert [p.length_m for p in pipes.values()] == pytest.approx([100, 100, 99.6, 200], abs=0.01)
    assert {"pipes.gap", "pipes.crossing"} <= {f.check for f in results["network_checks"].findings}


def test_a_layer_names_its_nodes_even_when_drawn_backwards(tmp_path):
    lines = [[(0, 0), (100, 0)], [(100, 80), (100, 0)]]
    layer = write_lines(tmp_path, "red.gpkg", lines, desde=["tank", "A"], hasta=["A", "B"])
    folder = write(tmp_path, tank_at(0, 0), survey=FLAT, pipes=layer, nodes="Nodo,Peso\nA,1\nB,3\n")
    results = designed(folder)
    assert by_id(results["layout"].network.nodes)["B"].y == NORTH + 80
    assert results["allocation"].demands_m3s["B"] == pytest.approx(
        0.75 * results["demand"].network_m3s
    )


def test_a_drawing_takes_its_sizes_from_its_layers(tmp_path):
    drawing = ezdxf.new(units=6)
    for layer, start, end in (("PVC 2 pulg", 0, 100), ("HG_1-1_2", 100, 150)):
        points = [(EAST + start, NORTH), (EAST + end, NORTH)]
        drawing.modelspace().add_lwpolyline(points, dxfattribs={"layer": layer})
    drawing.saveas(tmp_path / "red.dxf")
    layout = designed(write(tmp_path, tank_at(0, 0), survey=FLAT, pipes="red.dxf"))["layout"]
    assert [(p.size, p.existing) for p in layout.network.pipes] == [("2", True), (None, False)]


def test_a_drawing_far_from_its_tank_is_refused(tmp_path):
    layer = write_lines(tmp_path, "red.gpkg", [[(60, 0), (200, 0)]])
    (finding,) = refused(write(tmp_path, tank_at(0, 0), survey=FLAT, pipes=layer))
    assert "within 15 m of a tank" in finding.message("en")


@pytest.mark.parametrize(("x", "y", "schematic"), [(EAST, NORTH, False), (10, 10, True)])
def test_an_epanet_file_gives_existing_pipes_weights_and_the_floor(tmp_path, x, y, schematic):
    (tmp_path / "red.inp").write_text(MODEL.format(x=x, y=y, x2=x + 200, y2=y + 100), "utf-8")
    results = designed(write(tmp_path, '[[tanks]]\nid = "tank"', pipes="red.inp"))
    layout, demands = results["layout"], results["allocation"].demands_m3s
    first, second = layout.network.pipes
    assert (first.from_node, first.existing, second.hazen_c, second.minor_k) == (
        "tank",
        True,
        130,
        2,
    )
    assert (layout.tanks[0].floor_m, layout.network.schematic) == (125, schematic)
    assert demands["B"] == pytest.approx(3 * demands["A"])


def test_an_existing_network_is_extended_to_the_houses_that_it_misses(tmp_path):
    layer = write_lines(tmp_path, "red.gpkg", [[(0, 0), (100, 0)]], diametro=["2"])
    census = census_of([(50, 10), (250, 10), (260, 200)])
    settings = tank_at(0, 0) + '[network]\nlayout = "branched"'
    results = designed(write(tmp_path, settings, survey=FLAT, census=census, pipes=layer))
    old, *new = results["layout"].network.pipes
    assert (old.existing, new[0].from_node) == (True, old.to_node)
    assert not any(pipe.existing or pipe.inner_mm for pipe in new)
    assert results["allocation"].households["distance_m"].max() <= 50


def test_a_looped_extension_closes_through_the_existing_pipes_and_doubles_none(tmp_path):
    layer = write_lines(
        tmp_path, "red.gpkg", [[(0, -50), (0, 0)], [(0, 0), (200, 0)]], diametro=["3", "3"]
    )
    block = [[(0, 0), (200, 0)], [(0, 0), (0, 200), (200, 200), (200, 0)]]
    files = {"survey": FLAT, "pipes": layer, "streets": write_lines(tmp_path, "s.gpkg", block)}
    sides = [(x, y) for x in (-8, 208) for y in range(20, 200, 20)]
    census = census_of(sides + [(x, 208) for x in range(20, 200, 20)])
    settings = tank_at(0, -50) + '[network]\nlayout = "looped"'
    layout = designed(write(tmp_path, settings, census=census, **files))["layout"]
    assert [round(loop.perimeter_m) for loop in layout.loops] == [800]


def test_the_loops_of_a_ladder_are_its_rungs_and_twin_pipes_are_one():
    sides = ["ab", "bc", "de", "ef", "ad", "be", "cf", "fg", "fg", "gh"]
    pipes = [Pipe(f"{i}", *side, 10.0, None) for i, side in enumerate(sides)]
    assert sorted(loop.perimeter_m for loop in smallest_loops(pipes)) == [20, 40, 40]
