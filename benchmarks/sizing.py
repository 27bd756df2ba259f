"""Sizing on four public networks, beside the best known costs and a plain evolutionary search.

Seconds are processor time. WNTR, which runs EPANET 2.2, checks each of our designs.
"""

import tempfile
import time
import warnings
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import wntr

from acueducto.campaign.inputs import InputFile
from acueducto.design.sizing.file import Requirements, size_file
from acueducto.hydraulics.epanet.codes import LinkValue, NodeValue
from acueducto.hydraulics.epanet.files import open_file
from acueducto.hydraulics.epanet.steady import speed_ms
from acueducto.ingest.inp.reader import read_inp
from acueducto.ingest.inp.rewriting import with_diameters
from acueducto.ingest.inp.tables import read_max_pressures, read_prices
from benchmarks.measure import PUBLIC, has_public_data, heading, row

POPULATION = 100


@dataclass(frozen=True)
class Benchmark:
    min_pressure_m: float
    best_known: float
    max_velocity_ms: float = np.inf


BENCHMARKS = {
    "twoloop": Benchmark(30, 419_000),
    "hanoi": Benchmark(30, 6_081_127),
    "balerma": Benchmark(20, 1_923_426),
    "modena": Benchmark(20, 2_539_438, max_velocity_ms=2),
}


def evolve(inp, wanted, seconds, seed):
    """A steady-state genetic algorithm: the best feasible cost, if any, and the solves it took."""
    random = np.random.default_rng(seed)
    sizes, prices = np.array(sorted(wanted.prices.items())).T
    with open_file(inp) as file:
        project, junction = file.project, ~file.project.is_source
        lengths, ground = project.links(LinkValue.LENGTH), project.nodes(NodeValue.ELEVATION)
        most = np.array([wanted.max_pressure_m.get(node, np.inf) for node in file.node_ids])
        held = np.full(len(lengths), -1)

        def fitness(genes):
            """Any feasible design beats any that is not."""
            for pipe in np.flatnonzero(genes != held).tolist():
                project.set_link(pipe, LinkValue.DIAMETER, sizes[genes[pipe]])
            held[:] = genes
            project.restart(fresh=False)
            if not project.balance():
                return np.inf, np.inf
            pressure = project.nodes(NodeValue.HEAD) - ground
            missed = np.maximum(wanted.min_pressure_m - pressure, pressure - most)[junction]
            fast = speed_ms(project.links(LinkValue.FLOW), sizes[genes]) - wanted.max_velocity_ms
            return missed.clip(min=0).sum() + fast.clip(min=0).sum(), prices[genes] @ lengths

        until = time.process_time() + seconds
        herd = random.integers(len(sizes), size=(POPULATION, len(lengths)))
        scores, solves = [fitness(genes) for genes in herd], POPULATION
        while time.process_time() < until:
            *pairs, (rival, _) = random.integers(POPULATION, size=(3, 2))
            one, other = (herd[min(pair, key=scores.__getitem__)] for pair in pairs)
            child = np.where(random.random(len(one)) < 0.5, one, other)
            creep = (random.random(len(one)) < 1.5 / len(one)) * random.choice((-1, 1), len(one))
            child = (child + creep).clip(0, len(sizes) - 1)
            score, solves = fitness(child), solves + 1
            if score < scores[rival]:
                herd[rival], scores[rival] = child, score
    missed, cost = min(scores)
    return (None if missed else cost), solves


def second_opinion(content, wanted):
    """The design's cost, and whether it meets every limit, by WNTR alone."""
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        path = Path(folder) / "sized.inp"
        path.write_bytes(content.rstrip(b"\0").decode("latin-1").encode())
        model = wntr.network.WaterNetworkModel(str(path))
        results = wntr.sim.EpanetSimulator(model).run_sim(str(Path(folder) / "run"))
    pressure = results.node["pressure"].iloc[0][model.junction_name_list]
    cost = sum(p.length * wanted.prices[round(p.diameter * 1000, 6)] for _, p in model.pipes())
    return cost, bool(
        pressure.min() >= wanted.min_pressure_m
        and all(pressure[node] <= most for node, most in wanted.max_pressure_m.items())
        and results.link["velocity"].iloc[0].max() <= wanted.max_velocity_ms
    )


def measure(folder, name, seed):
    benchmark, path = BENCHMARKS[name], folder / f"{name}.inp"
    inp, _ = read_inp(InputFile.at(path))
    prices, _ = read_prices(InputFile.at(folder / f"{name}_costs.csv"))
    most, table = {}, folder / f"{name}_maxpressure.csv"
    if table.exists():
        most, _ = read_max_pressures(
            InputFile.at(table), {x.fields[0] for x in inp.lines("JUNCTIONS")}
        )
    wanted = Requirements(prices, benchmark.min_pressure_m, most, benchmark.max_velocity_ms)
    begun = time.process_time()
    sized = size_file(inp, wanted, seed, effort=1.0)
    seconds = time.process_time() - begun
    content = with_diameters(path.read_bytes(), sized.diameters, inp.decimal_comma)
    cost, feasible = second_opinion(content, wanted)
    rival, rival_solves = evolve(inp, wanted, seconds, seed)
    return (
        name,
        f"{benchmark.best_known:,.0f}",
        f"{cost:,.0f}",
        f"{100 * (cost / benchmark.best_known - 1):+.2f} %",
        "yes" if feasible else "NO",
        f"{seconds:.1f}",
        f"{sized.solves:,}",
        f"{rival:,.0f}" if rival else "none",
        f"{rival_solves:,}",
    )


def main(_):
    if has_public_data():
        ours = ("Cost", "Gap", "Feasible", "Seconds", "Solves")
        heading("Network", "Best known", *ours, "Evolved", "Its solves")
        for name in BENCHMARKS:
            row(*measure(PUBLIC / "sizing", name, seed=0))
