"""Seeded random networks, for the tests of the solver and of sizing."""

import warnings
from dataclasses import replace

import numpy as np

from acueducto.campaign.inputs import InputFile
from acueducto.design.sizing.problem import Loading, Option, SizingProblem
from acueducto.hydraulics.friction import Friction
from acueducto.hydraulics.graph import Forest
from acueducto.hydraulics.network import Network, Node, Pipe
from acueducto.ingest.inp.reader import read_inp
from acueducto.outputs.solved import solve_file

INNER_MM = (30.4, 44.6, 55.7, 67.4, 82.0, 105.5, 155.3, 202.2, 252.1, 299.0, 376.0)
OPTIONS = tuple(Option(mm, round(1.5 + 0.002 * mm**1.9, 2), 150.0, 0.0015) for mm in INNER_MM)


def street_grid(seed, junctions, loops=0, inner_mm=None):
    """Streets over rolling ground: a random tree of a square grid, and so many links more."""
    random = np.random.default_rng(seed)
    side, count = int(np.ceil(np.sqrt(junctions + 1))), junctions + 1
    place = np.array([divmod(i, side) for i in range(count)]) * 60 + random.uniform(
        -15, 15, (count, 2)
    )
    waves = np.sin(place / (20 * side) + random.uniform(0, 6, 2)).sum(axis=1)
    ids = ["tank", *(f"n{i}" for i in range(1, count))]
    nodes = [
        Node(name, float(100 + 4 * wave), float(x), float(y), "junction" if i else "tank")
        for i, (name, wave, (x, y)) in enumerate(zip(ids, waves, place, strict=True))
    ]
    streets = [(i, i + 1) for i in range(count - 1) if (i + 1) % side]
    start, end = np.array(streets + [(i, i + side) for i in range(count - side)]).T
    outwards = np.hypot(*place[end].T) + random.uniform(0, 200, len(start))
    chords = Forest(start, end, np.arange(count) == 0, np.argsort(outwards)).chords
    dropped = set(random.permutation(chords)[loops:].tolist())
    pipes = [
        Pipe(
            f"p{k}", ids[a], ids[b], float(np.hypot(*(place[a] - place[b]))), inner_mm, 150, 0.0015
        )
        for k, (a, b) in enumerate(zip(start, end, strict=True))
        if k not in dropped
    ]
    flipped = [replace(p, from_node=p.to_node, to_node=p.from_node) for p in pipes]
    pipes = [pair[random.integers(2)] for pair in zip(pipes, flipped, strict=True)]
    return Network(tuple(nodes), tuple(pipes))


def demands_on(network, seed, total_m3s):
    junctions = [node.id for node in network.nodes if node.kind == "junction"]
    shares = np.random.default_rng(seed).dirichlet(np.ones(len(junctions)))
    return dict(zip(junctions, (shares * total_m3s).tolist(), strict=True))


def village(seed, junctions, loops=0, total_m3s=0.01, options=OPTIONS, formula="hazen-williams"):
    """A sizing problem with 14 m needed everywhere and 2 m/s allowed."""
    network = street_grid(seed, junctions, loops)
    demands = demands_on(network, seed, total_m3s)
    speeds = {pipe.id: 2.0 for pipe in network.pipes}
    peak = Loading(demands, dict.fromkeys(demands, 14.0), max_velocity_ms=speeds)
    every = {pipe.id: options for pipe in network.pipes}
    return SizingProblem(network, {"tank": 128.0}, (peak,), Friction(formula), every)


# 10 L/s reach B through both pipes. By Hazen-Williams the first loses 19.06 m and the second 9.53.
SMALL_INP = """[TITLE]
Peñas Blancas
[JUNCTIONS]
 A  50.5  0
 B  40    10   ;the school
[RESERVOIRS]
 R  100
[PIPES]
 1  R  A  1000  100    130  0  Open
 2  A  B  500   100    130  0  Open
[OPTIONS]
 UNITS LPS
[COORDINATES]
 R  0     0
 A  1000  0
 B  1000  500.5
[END]
"""

# Each takes the rest of its pump's or valve's line. 10 L/s lose 9.53 m in one, 19.06 in the other.
PUMPED = (
    "[JUNCTIONS]\nJ1 0 0\nJ2 0 10\n[RESERVOIRS]\nR 0\n[PIPES]\nP J1 J2 500 100 130\n"
    "[PUMPS]\nB R J1 {}\n[COORDINATES]\nR 0 0\nJ1 1 0\nJ2 2 0\n[OPTIONS]\nUNITS LPS"
)
VALVED = (
    "[JUNCTIONS]\nA 40 0\nB 40 10\n[RESERVOIRS]\nR 100\n[PIPES]\nP R A 1000 100 130\n"
    "[VALVES]\nV A B 100 {}\n[COORDINATES]\nR 0 0\nA 1 0\nB 2 0\n[OPTIONS]\nUNITS LPS"
)


def inp_file(folder, content=SMALL_INP, encoding="utf-8", name="red.inp"):
    path = folder / name
    path.write_bytes(content.encode(encoding))
    return InputFile.at(path)


def solved(folder, content=SMALL_INP, steady=False):
    """The nodes, the links, and by check and subject what is wrong with the network."""
    result = solve_file(read_inp(inp_file(folder, content))[0], steady=steady)
    nodes, pipes = (result.layers[name].set_index("id") for name in ("nodes", "pipes"))
    faults = [f for f in result.findings if f.status != "pass" and f.check != "solve.coordinates"]
    return nodes, pipes, {(f.check, f.subject): f for f in faults}


def pressures_by_wntr(path, folder):
    """The first instant of a file, by EPANET 2.2."""
    import wntr

    with warnings.catch_warnings(action="ignore"):
        model = wntr.network.WaterNetworkModel(str(path))
        model.options.time.duration = 0
        results = wntr.sim.EpanetSimulator(model).run_sim(str(folder / "wntr"))
    return results.node["pressure"].iloc[0].to_dict()
