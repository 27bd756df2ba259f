"""The valves and fittings that follow from a network's shape and relief."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np

from acueducto.core.findings import Finding
from acueducto.core.norms import check
from acueducto.core.workings import Given
from acueducto.design.anchors import block_behind
from acueducto.design.distribution.ground import NetworkGround
from acueducto.design.distribution.households import reduced_houses
from acueducto.design.distribution.limits import NetworkLimits
from acueducto.design.distribution.model import Distribution
from acueducto.design.distribution.outlets import check_outlets
from acueducto.design.distribution.paths import routes_of, tanks_of, ways_of
from acueducto.design.distribution.summits import summits
from acueducto.design.distribution.valves import (
    HOUSES_PER_SECTOR,
    USUAL_SECTOR_M,
    Sector,
    Valve,
    isolate,
)
from acueducto.hydraulics.network import Node, Pipe, Reducer
from acueducto.hydraulics.pipe_loads import USUAL_BEARING_KGCM2, bend_thrust_n, end_thrust_n
from acueducto.materials.fittings import (
    VALVE_SIZES,
    Fitting,
    FittingKind,
    nearest_bend,
    with_own_size,
)
from acueducto.materials.names import nominal_mm
from acueducto.materials.pipes import Catalogs, shipped_catalogs
from acueducto.system.profile import turning_points
from acueducto.words import text

PROMINENCE_M = 2.0  # the house connections vent and drain anything less
CONNECTION_SIZE = "1/2"
_VALVE_VELOCITY_MS = 2.0  # a much wider valve works nearly shut; a narrower loses too much head
_SETBACK_M = 2.0  # of a valve from its node, so that a map shows which pipe it closes
_Point = tuple[float, float]


@dataclass(frozen=True)
class NetworkFittings:
    fittings: tuple[Fitting, ...] = ()
    givens: tuple[Given, ...] = ()
    findings: tuple[Finding, ...] = ()

    def summary(self) -> dict[str, Any]:
        counts = Counter(fitting.kind for fitting in self.fittings)
        return {"network": {"fittings": dict(sorted(counts.items()))}} if counts else {}


def fit_network(
    design: Distribution, limits: NetworkLimits, catalogs: Catalogs | None = None
) -> NetworkFittings:
    """Existing pipes have their fittings already. A schematic's angles are not real: no bends."""
    network, ground = design.network, design.ground
    if not network.pipes:
        return NetworkFittings()
    nodes = {node.id: node for node in network.nodes}
    meeting: dict[str, list[Pipe]] = {name: [] for name in nodes}
    for pipe in sorted(network.pipes, key=lambda pipe: -(pipe.inner_mm or 0.0)):
        meeting[pipe.from_node].append(pipe)
        meeting[pipe.to_node].append(pipe)
    routes = routes_of(network)
    longest_m = limits.most("network.valve_spacing", "m") or USUAL_SECTOR_M
    valves, sectors = isolate(network, routes, design.houses_by_pipe, longest_m)
    new = {name for name, pipes in meeting.items() if not all(pipe.existing for pipe in pipes)}
    placed = [_valve(valve, nodes) for valve in valves if not valve.pipe.existing]
    placed += [
        _at_node(kind, nodes[name], meeting[name][0])
        for kind, name in _devices(design, sectors, meeting, limits)
        if name in new
    ]
    heads_m = design.static.head_m if design.static else {}
    breaks = {end for r in network.reducers for end in (r.from_node, r.to_node)}
    for name, node in nodes.items():
        if name in new and node.kind == "junction":
            bends = not network.schematic
            placed += _joints(node, meeting[name], nodes, name in breaks, heads_m, bends=bends)
    placed += [
        f for pipe in network.pipes if not pipe.existing for f in _bends(pipe, nodes, design)
    ]
    placed += [f for pipe in network.pipes if not pipe.existing for f in _at_turns(pipe, ground)]
    placed += [f for r in network.reducers for f in _at_break(r, design, nodes, meeting)]
    reduced = reduced_houses(design, limits).to_dict("records")
    placed += [*(_on_connection(house, limits) for house in reduced), *design.taps.orifices]
    numbered = Counter[str]()
    fittings = []
    for fitting in placed:
        numbered[fitting.kind] += 1
        fittings.append(replace(fitting, id=f"{fitting.kind}-{numbered[fitting.kind]}"))
    # Where the valves of existing pipes stand is not known.
    known = not any(pipe.existing for pipe in network.pipes)
    sector_m = max((sector.length_m for sector in sectors), default=0.0) if known else None
    givens = (
        Given(text("distribution.houses_per_valve"), HOUSES_PER_SECTOR, "", "assumed"),
        limits.given("network.valve_spacing", longest_m, "m"),
        Given(text("mains.given.soil_bearing"), USUAL_BEARING_KGCM2, "kgf/cm²", "assumed"),
    )
    findings = check(limits.norm, "network.valve_spacing", "", sector_m)
    findings += tuple(check_outlets(design, catalogs or shipped_catalogs()))
    return NetworkFittings(tuple(fittings), givens, findings)


def _devices(
    design: Distribution,
    sectors: Sequence[Sector],
    meeting: Mapping[str, list[Pipe]],
    limits: NetworkLimits,
) -> Iterator[tuple[FittingKind, str]]:
    network = design.network
    ways = ways_of(network, reducers=False)
    ground_m = {node.id: node.elevation_m for node in network.nodes}
    tanks = set(tanks_of(network))
    vented = tanks | {r.to_node for r in network.reducers if r.kind == "break_box"}
    yield from (("air_valve", n) for n in summits(ways, ground_m, PROMINENCE_M) if n not in vented)
    sags = summits(ways, {node: -level_m for node, level_m in ground_m.items()}, PROMINENCE_M)
    washouts = dict.fromkeys(sags)
    least_ms, speed_ms = (
        limits.least("network.velocity_min", "m/s"),
        design.peak and design.peak.velocity_ms,
    )
    if least_ms is not None and speed_ms:
        for sector in sectors:  # silt settles in slow pipes, and a sector is flushed at its foot
            slow = any(speed_ms[p.id] < least_ms for node in sector.nodes for p in meeting[node])
            if slow and washouts.keys().isdisjoint(sector.nodes):
                washouts[min(sector.nodes, key=ground_m.__getitem__)] = None
    yield from (("washout", node) for node in washouts if node not in tanks)
    yield from (("hydrant", case.hydrant) for case in design.fire)


def _at_break(
    reducer: Reducer,
    design: Distribution,
    nodes: Mapping[str, Node],
    meeting: Mapping[str, list[Pipe]],
) -> Iterator[Fitting]:
    """One between existing pipes is there already, unless the design has placed it."""
    pipes = meeting[reducer.from_node] + meeting[reducer.to_node]
    if not pipes or (all(pipe.existing for pipe in pipes) and not reducer.placed):
        return
    inlet, peak, static = reducer.from_node, design.peak, design.static
    fitting = replace(
        _at_node(reducer.kind, nodes[inlet], pipes[0]),
        setting_m=reducer.outlet_pressure_m,
        inlet_pressure_m=peak.pressure_m.get(inlet) if peak else None,
        inlet_static_m=static.pressure_m.get(inlet) if static else None,
    )
    # A fire's flow is not known here, so a valve that may pass one keeps the size of its pipe.
    if (solved := design.together or peak) and not design.fire:
        least_mm = 1000 * math.sqrt(
            4 * abs(solved.flow_m3s[reducer.id]) / math.pi / _VALVE_VELOCITY_MS
        )
        size = next((s for s in VALVE_SIZES if (nominal_mm(s) or 0.0) >= least_mm), None)
        if size and (nominal_mm(size) or 0.0) < (pipes[0].nominal_mm or pipes[0].inner_mm or 0.0):
            fitting = replace(fitting, size=size, nominal_mm=nominal_mm(size))
    yield fitting
    if reducer.kind == "break_box":  # without one, it would drain the tank through its overflow
        yield replace(fitting, kind="float_valve", setting_m=None)


def _on_connection(house: Mapping[Any, Any], limits: NetworkLimits) -> Fitting:
    return replace(
        Fitting("", "reducing_valve", house["x"], house["y"], house["lot"], CONNECTION_SIZE),
        nominal_mm=nominal_mm(CONNECTION_SIZE),
        elevation_m=house["ground_m"],
        setting_m=limits.house_valve_m,
        inlet_pressure_m=house["pressure_m"],
        inlet_static_m=house["static_pressure_m"],
    )


def _at_turns(pipe: Pipe, ground: NetworkGround) -> Iterator[Fitting]:
    """The summits and sags between its nodes."""
    if profile := ground.profiles.get(pipe.id):
        kinds: tuple[FittingKind, ...] = ("air_valve", "washout")
        for kind, points in zip(
            kinds, turning_points(profile.ground_m.tolist(), PROMINENCE_M), strict=True
        ):
            for point in points:
                fitting = _on_pipe(kind, profile.place(point), pipe)
                yield replace(fitting, elevation_m=float(profile.ground_m[point]))


def _joints(
    node: Node,
    pipes: Sequence[Pipe],
    nodes: Mapping[str, Node],
    at_break: bool,
    heads_m: Mapping[str, float],
    *,
    bends: bool,
) -> Iterator[Fitting]:
    """`pipes` run from the widest down. The joint is of the widest, and reduces to the others."""
    widest, ends = pipes[0], len(pipes) + at_break
    pressure_m = heads_m.get(node.id, -math.inf) - node.elevation_m
    bore_m = (widest.inner_mm or 0.0) / 1000
    closed_n = end_thrust_n(pressure_m, bore_m)  # a cap's, or that of a branch that is shut
    if ends == 1:
        yield from _anchored(_at_node("cap", node, widest), closed_n)
    elif ends > 2:
        yield from _anchored(_at_node("tee" if ends == 3 else "cross", node, widest), closed_n)
        for _ in range(ends - 4):
            yield from _anchored(_at_node("tee", node, widest), closed_n)
    elif len(pipes) == 2 and bends:
        before, after = (_line(pipe, node.id, nodes)[1] for pipe in pipes)
        if kind := nearest_bend(degrees := _deflection_deg(before, (node.x, node.y), after)):
            thrust_n = bend_thrust_n(pressure_m, bore_m, degrees)
            yield from _anchored(_at_node(kind, node, widest), thrust_n)
    for pipe in pipes[1:]:
        if (pipe.nominal_mm or pipe.inner_mm) != (widest.nominal_mm or widest.inner_mm):
            size = f"{_size(widest)} × {_size(pipe)}"
            thrust_n = end_thrust_n(pressure_m, bore_m, (pipe.inner_mm or 0.0) / 1000)
            yield from _anchored(replace(_at_node("reducer", node, widest), size=size), thrust_n)


def _bends(pipe: Pipe, nodes: Mapping[str, Node], design: Distribution) -> Iterator[Fitting]:
    """With no profile, a bend is taken to be as low as the lower end of its pipe."""
    line, ends = _line(pipe, pipe.from_node, nodes), (pipe.from_node, pipe.to_node)
    heads_m, profile = design.static and design.static.head_m, design.ground.profiles.get(pipe.id)
    head_m = max((heads_m or {}).get(end, -math.inf) for end in ends)
    for before, here, after in zip(line, line[1:], line[2:], strict=False):
        if kind := nearest_bend(degrees := _deflection_deg(before, here, after)):
            ground_m = min(nodes[end].elevation_m for end in ends)
            if profile:
                nearest = np.hypot(profile.x - here[0], profile.y - here[1]).argmin()
                ground_m = float(profile.ground_m[nearest])
            thrust_n = bend_thrust_n(head_m - ground_m, (pipe.inner_mm or 0.0) / 1000, degrees)
            yield from _anchored(_on_pipe(kind, here, pipe), thrust_n)


def _anchored(fitting: Fitting, thrust_n: float) -> Iterator[Fitting]:
    """Where the pressure is not known, the block is listed without its size."""
    yield fitting
    unsized = replace(fitting, kind="thrust_block")
    yield next(block_behind(fitting, thrust_n, USUAL_BEARING_KGCM2), unsized)


def _valve(valve: Valve, nodes: Mapping[str, Node]) -> Fitting:
    line = _line(valve.pipe, valve.node, nodes)
    drawn_m = sum(math.dist(*leg) for leg in pairwise(line))
    left_m = valve.share * drawn_m or min(_SETBACK_M, drawn_m / 4)
    for start, end in pairwise(line):
        if 0 < left_m <= (leg_m := math.dist(start, end)):
            x, y = (a + (b - a) * left_m / leg_m for a, b in zip(start, end, strict=True))
            return _on_pipe("gate_valve", (x, y), valve.pipe)
        left_m -= math.dist(start, end)
    return _on_pipe("gate_valve", line[0], valve.pipe)


def _line(pipe: Pipe, start: str, nodes: Mapping[str, Node]) -> list[_Point]:
    one, other = nodes[pipe.from_node], nodes[pipe.to_node]
    line = [(one.x, one.y), *pipe.vertices, (other.x, other.y)]
    return line if start == pipe.from_node else line[::-1]


def _deflection_deg(before: _Point, here: _Point, after: _Point) -> float:
    ax, ay = here[0] - before[0], here[1] - before[1]
    bx, by = after[0] - here[0], after[1] - here[1]
    if not (ax or ay) or not (bx or by):  # a riser, which has no direction in plan
        return 0.0
    return abs(math.degrees(math.atan2(ax * by - ay * bx, ax * bx + ay * by)))


def _size(pipe: Pipe) -> str:
    return pipe.size or f"{pipe.inner_mm:g} mm"


def _on_pipe(kind: FittingKind, at: _Point, pipe: Pipe) -> Fitting:
    fitting = Fitting(
        "", kind, *at, pipe.id, _size(pipe), nominal_mm=pipe.nominal_mm, material=pipe.material
    )
    return with_own_size(fitting, pipe.inner_mm or 0.0)


def _at_node(kind: FittingKind, node: Node, pipe: Pipe) -> Fitting:
    return replace(_on_pipe(kind, (node.x, node.y), pipe), on=node.id, elevation_m=node.elevation_m)
