from dataclasses import replace

import pytest
from pytest import approx

from acueducto.campaign.inputs import InputFile
from acueducto.hydraulics.epanet.importing import read_network
from acueducto.hydraulics.epanet.steady import solve
from acueducto.hydraulics.friction import Friction
from acueducto.hydraulics.network import Network, Node, Pipe, Reducer
from acueducto.outputs.inp import write_inp
from networks import demands_on, pressures_by_wntr, street_grid

NAMES = (
    "Peña",
    "calle 2",
    "calle_2",
    "a;b",
    '1"',
    "[END]",
    "x\n[PIPES]",
    "ñ" * 40,
    "ñ" * 41,
    "1,5",
    "1.5",
    "a",
    "A",
    "Pena",
    "水",
)


@pytest.mark.parametrize("friction", [Friction(), Friction("darcy-weisbach", 8.0)])
def test_epanet_2_2_finds_the_same_pressures(tmp_path, friction):
    grid = street_grid(5, 60, loops=12, inner_mm=55.7)
    network = Network(
        (*grid.nodes, Node("out", 90, 0, 0), Node("low", 70, 9, 9)),
        (*grid.pipes, Pipe("down", "out", "low", 300, 30.4, 150, 0.0015, minor_k=12)),
        (Reducer("valve", "reducing_valve", "n7", "out", 10),),
    )
    demands = demands_on(network, 5, 0.006)
    write_inp(tmp_path / "network.inp", network, {"tank": 130}, demands, friction, "El Jícaro")
    ours = solve(network, {"tank": 130}, demands, friction).pressure_m
    assert pressures_by_wntr(tmp_path / "network.inp", tmp_path) == approx(ours, abs=0.01)


def test_any_id_and_title_stay_text_and_come_back(tmp_path):
    nodes = [Node(name, 50.0, i, 0) for i, name in enumerate(NAMES)]
    pipes = [
        Pipe(end, start, end, 10, 50, 150, vertices=((0.5, 1.0),))
        for start, end in zip(("el tanque", *NAMES), NAMES, strict=False)
    ]
    network = Network((*nodes, Node("el tanque", 100.0, -1, 0, "tank")), tuple(pipes))
    path = tmp_path / "diseño.inp"
    write_inp(path, network, {"el tanque": 100}, {"a;b": 0.001}, Friction(), '[END]\n"x')
    imported = read_network(InputFile.at(path))
    assert imported.network.pipes == network.pipes
    assert (
        tuple(replace(n, elevation_m=round(n.elevation_m, 6)) for n in imported.network.nodes)
        == network.nodes
    )
    assert imported.demands_m3s["a;b"] == approx(0.001)
    # As EPANET's Windows program reads it: in a code page, split at commas, whatever the case.
    junctions = path.read_bytes().decode("ascii").split("[JUNCTIONS]")[1].split("\n[RES")[0]
    rows = [x.partition(";")[0].replace(",", " ").split() for x in junctions.strip().splitlines()]
    assert {len(row) for row in rows} == {3}
    assert len({row[0].upper() for row in rows}) == len(NAMES)
    assert len(pressures_by_wntr(path, tmp_path)) == len(network.nodes)
