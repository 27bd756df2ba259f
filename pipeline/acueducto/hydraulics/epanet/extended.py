"""Days of operation: tanks that fill and empty, water age and the decay of chlorine."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from acueducto.core.arrays import Floats
from acueducto.core.units import LITRES_PER_M3
from acueducto.hydraulics.epanet import codes
from acueducto.hydraulics.epanet.codes import LinkValue, NodeValue
from acueducto.hydraulics.epanet.project import Project, opened
from acueducto.hydraulics.epanet.steady import doubtful_valves, fed, link_positions, node_positions
from acueducto.hydraulics.epanet.text import STUB_MM, Draft, draft, roughness, row, spare_ids, stub
from acueducto.hydraulics.friction import Friction
from acueducto.hydraulics.network import Network, Node

HOUR_S = 3600
STEP_H = 0.25
EMPTY_M = 0.001


@dataclass(frozen=True)
class Inflow:
    """A main that delivers a steady flow while it runs. A full tank always stops it."""

    id: str
    flow_m3s: float
    hours: tuple[float, ...] = (1.0,) * 24  # the share of each hour of the day that it may run
    switch_levels_m: tuple[float, float] | None = None  # starts below one, stops above the other


@dataclass(frozen=True)
class Vessel:
    """A tank of constant plan area, completely mixed. Levels are measured from its floor."""

    id: str  # of its node
    floor_m: float
    depth_m: float
    area_m2: float
    initial_level_m: float
    inflows: tuple[Inflow, ...] = ()
    onward_m3s: tuple[float, ...] = ()  # that mains draw from it, in each hour of the day


@dataclass(frozen=True)
class Chlorine:
    """First-order decay, dC/dt = −k C, in the water and at the pipe wall."""

    dose_mgl: Mapping[str, float]  # by tank, in the water that enters it
    bulk_per_day: float
    wall_m_per_day: float = 0.0


@dataclass(frozen=True)
class Operation:
    network: Network
    friction: Friction
    demands_m3s: Mapping[str, float]  # what the pattern multiplies
    pattern: tuple[float, ...]  # one factor an hour from midnight, repeated
    hours: int
    vessels: tuple[Vessel, ...] = ()
    heads_m: Mapping[str, float] = field(default_factory=dict)  # of supplies that never run down
    chlorine: Chlorine | None = None
    # EPANET shuts a full tank's inlet for a whole step, and loses water that a float valve would
    # let in. Spilling the excess instead gives true levels and inflows, but too fresh a water.
    spill: bool = False


@dataclass(frozen=True)
class Period:
    """One row an hour from hour 0. The columns of a matrix are the network's nodes, in order.

    The rows stop short if EPANET could not balance an instant. A node with no water has NaN.
    """

    unbalanced_at_h: float | None
    pressure_m: Floats
    age_h: Floats
    chlorine_mgl: Floats | None
    level_m: dict[str, Floats]  # by tank
    inflow_m3s: dict[str, Floats]  # by inflow: its mean over the hour that starts at that row
    empty_h: dict[str, float]  # by tank: how long it stood empty
    troubled: tuple[str, ...] = ()  # the reducers that EPANET warned of while no tank was empty


def simulate(operation: Operation) -> Period:
    """Runs the period once for water age, and once more if there is chlorine to follow."""
    network, vessels = operation.network, operation.vessels
    inp, inlet_ids = _drafted(operation)
    with opened(_with_age(inp).text()) as project:
        nodes = node_positions(project, inp, network)
        inlets = link_positions(project, inp, list(inlet_ids.values()))
        reducers = [reducer.id for reducer in network.reducers]
        valves = link_positions(project, inp, reducers).tolist()
        column = {node.id: i for i, node in enumerate(network.nodes)}
        tanks = nodes[[column[vessel.id] for vessel in vessels]]
        elevation = project.nodes(NodeValue.ELEVATION)
        depths_m = np.array([vessel.depth_m for vessel in vessels])
        owner = np.array([i for i, v in enumerate(vessels) for _ in v.inflows], np.intp)
        pressure, age, levels, warned = [], [], [], set[int]()
        delivered = np.zeros((operation.hours + 1, len(inlets)))
        empty_s = np.zeros(len(vessels))
        last_s, flows, is_empty = -1, np.zeros(len(inlets)), np.zeros(len(vessels), np.bool_)
        for time_s in _instants(project):
            delivered[max(last_s, 0) // HOUR_S] += flows * (time_s - last_s) / HOUR_S
            empty_s += is_empty * (time_s - last_s)
            above_ground = project.nodes(NodeValue.HEAD) - elevation
            last_s, flows = time_s, project.links(LinkValue.FLOW)[inlets]
            if operation.spill:
                full = above_ground[tanks] > depths_m - EMPTY_M
                spilt = (full * project.nodes(NodeValue.OUTFLOW)[tanks].clip(min=0.0))[owner]
                offered = np.bincount(owner, flows, len(vessels))[owner]
                flows = flows * (1 - spilt / np.maximum(offered, 1e-12)).clip(0.0, 1.0)
            is_empty = above_ground[tanks] < EMPTY_M
            warned.update(() if is_empty.any() else doubtful_valves(project))
            if time_s % HOUR_S == 0:
                levels.append(above_ground[tanks].clip(min=0.0))
                above_ground[project.is_source] = 0.0
                wet = fed(project, project.links(LinkValue.STATUS) != codes.CLOSED)
                pressure.append(np.where(wet, above_ground, np.nan)[nodes])
                age.append(np.where(wet, project.nodes(NodeValue.QUALITY), np.nan)[nodes])
        delivered[max(last_s, 0) // HOUR_S] += flows * (last_s == operation.hours * HOUR_S)

    shape = (len(pressure), len(nodes))
    pressure_m = np.reshape(pressure, shape)
    chlorine_mgl = None
    if operation.chlorine:
        with opened(_with_chlorine(inp, operation, inlet_ids).text()) as project:
            hourly = (t for t in _instants(project) if t % HOUR_S == 0)
            residuals = [project.nodes(NodeValue.QUALITY)[nodes] for _ in hourly]
        chlorine_mgl = np.where(np.isnan(pressure_m), np.nan, np.reshape(residuals, shape))
    level_m = np.reshape(levels, (len(levels), len(vessels)))
    return Period(
        unbalanced_at_h=None if last_s >= operation.hours * HOUR_S else max(last_s, 0) / HOUR_S,
        pressure_m=pressure_m,
        age_h=np.reshape(age, shape),
        chlorine_mgl=chlorine_mgl,
        level_m={vessel.id: level_m[:, i] for i, vessel in enumerate(vessels)},
        inflow_m3s={main: delivered[: len(levels), i] for i, (_, main) in enumerate(inlet_ids)},
        empty_h={v.id: float(empty_s[i]) / HOUR_S for i, v in enumerate(vessels)},
        troubled=tuple(name for name, at in zip(reducers, valves, strict=True) if at in warned),
    )


def _instants(project: Project) -> Iterator[int]:
    """Steps flow and quality together, which needs no scratch file. Stops if one is unbalanced.

    An empty tank cuts its network off, and then the valves there seldom settle. That is no reason
    to stop: the tank fills again.
    """
    project.drain(~fed(project, np.ones(project.link_count, np.bool_)))
    project.restart()
    project.call("openQ")
    try:
        project.call("initQ", 0)
        while project.balance() or _has_empty_tank(project):
            yield project.call("runQ")
            step_s = project.call("nextH")
            project.call("nextQ")
            if not step_s:
                return
    finally:
        project.call("closeQ")


def _has_empty_tank(project: Project) -> bool:
    level_m = project.nodes(NodeValue.HEAD) - project.nodes(NodeValue.ELEVATION)
    empty = (project.nodes(NodeValue.MAX_LEVEL) > 0) & (level_m < EMPTY_M)
    return bool(empty.any() and np.isfinite(project.links(LinkValue.FLOW)).all())


def _drafted(operation: Operation) -> tuple[Draft, dict[tuple[str, str], str]]:
    """The period's input, and by (tank, inflow) the id of both the inflow's junction and its pipe.

    An inflow is a negative demand. When its inlet closes, a check valve lets it run to waste,
    which EPANET solves far more surely than a flow-control valve between closed pipes.
    """
    network = operation.network
    spare = spare_ids(network)
    demands = dict(operation.demands_m3s)
    heads = {**operation.heads_m, **{vessel.id: vessel.floor_m for vessel in operation.vessels}}
    nodes, pipes = list(network.nodes), list(network.pipes)
    inlets, wastes, outlets = {}, {}, {}
    for vessel in operation.vessels:
        for inflow in vessel.inflows:
            inlet = inlets[vessel.id, inflow.id] = next(spare)
            waste = wastes[inlet] = next(spare)
            nodes += [Node(inlet, vessel.floor_m, 0, 0), Node(waste, vessel.floor_m, 0, 0)]
            pipes.append(stub(inlet, inlet, vessel.id))
            heads[waste] = vessel.floor_m + vessel.depth_m + 10.0
        if demands.get(vessel.id):  # EPANET draws nothing at a tank itself
            tap = next(spare)
            nodes.append(Node(tap, vessel.floor_m, 0, 0))
            pipes.append(stub(tap, vessel.id, tap))
            demands[tap] = demands[vessel.id]
        if any(vessel.onward_m3s):
            outlet = outlets[vessel.id] = next(spare)
            nodes.append(Node(outlet, vessel.floor_m, 0, 0))
            pipes.append(stub(outlet, vessel.id, outlet))
    whole = replace(network, nodes=tuple(nodes), pipes=tuple(pipes))
    inp = draft(whole, heads, demands, operation.friction)
    names = inp.node_names
    sections = {name: list(rows) for name, rows in inp.sections.items()}
    sections |= {"COORDINATES": [], "VERTICES": [], "DEMANDS": [], "CONTROLS": []}
    stored = {names[vessel.id] for vessel in operation.vessels}
    sections["RESERVOIRS"] = [r for r in sections["RESERVOIRS"] if r.split()[0] not in stored]
    sections["PATTERNS"] = _pattern("use", operation.pattern)
    sections["OPTIONS"] += [row("PATTERN", "use"), row("ACCURACY", 0.001), row("HEADERROR", 0.001)]
    sections["TIMES"] = [
        row("DURATION", operation.hours),
        row("HYDRAULIC TIMESTEP", STEP_H),
        row("QUALITY TIMESTEP", "0:05"),
    ]
    smooth = roughness(operation.friction, 150.0, 0.001)
    for vessel in operation.vessels:
        tank, diameter_m = names[vessel.id], math.sqrt(4 * vessel.area_m2 / math.pi)
        level_m = min(max(vessel.initial_level_m, 0.0), vessel.depth_m)
        body = row(tank, vessel.floor_m, level_m, 0, vessel.depth_m, diameter_m)
        sections["TANKS"].append(body + row(0, "*", "YES" if operation.spill else "NO"))
        if vessel.id in outlets:
            sections["DEMANDS"].append(row(outlets[vessel.id], LITRES_PER_M3, outlets[vessel.id]))
            sections["PATTERNS"] += _pattern(outlets[vessel.id], vessel.onward_m3s)
        for inflow in vessel.inflows:
            inlet = inlets[vessel.id, inflow.id]
            waste = wastes[inlet]
            sections["PIPES"].append(row(waste, inlet, waste, 0.1, STUB_MM, smooth, 0, "CV"))
            sections["DEMANDS"].append(row(inlet, -inflow.flow_m3s * LITRES_PER_M3, inlet))
            sections["PATTERNS"] += _pattern(inlet, inflow.hours)
            if inflow.switch_levels_m:
                start_m, stop_m = inflow.switch_levels_m
                sections["CONTROLS"] += [
                    row("LINK", inlet, "OPEN IF NODE", tank, "BELOW", start_m),
                    row("LINK", inlet, "CLOSED IF NODE", tank, "ABOVE", stop_m),
                ]
    return replace(inp, sections=sections), inlets


def _pattern(name: str, factors: Sequence[float]) -> list[str]:
    return [row(name, factor) for factor in factors]


def _with_age(inp: Draft) -> Draft:
    options = [*inp.sections["OPTIONS"], row("QUALITY", "AGE")]
    return replace(inp, sections=inp.sections | {"OPTIONS": options})


def _with_chlorine(inp: Draft, operation: Operation, inlets: dict[tuple[str, str], str]) -> Draft:
    """The tanks start at their dose and the pipes with none, so early hours read low."""
    chlorine = operation.chlorine
    assert chlorine is not None
    doses = {tank: mgl for tank, mgl in chlorine.dose_mgl.items() if tank in inp.node_names}
    added = {
        "OPTIONS": [*inp.sections["OPTIONS"], "QUALITY Chlorine mg/L", "TOLERANCE 0.001"],
        "QUALITY": [row(inp.node_names[tank], mgl) for tank, mgl in doses.items()],
        "SOURCES": [row(at, "CONCEN", doses.get(tank, 0.0)) for (tank, _), at in inlets.items()],
        "REACTIONS": [
            row("GLOBAL BULK", -chlorine.bulk_per_day),
            row("GLOBAL WALL", -chlorine.wall_m_per_day),
        ],
    }
    return replace(inp, sections=inp.sections | added)
