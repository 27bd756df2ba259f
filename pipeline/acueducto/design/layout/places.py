"""Where the nodes and tanks of a stated network stand, as far as the campaign says."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from acueducto.campaign.tanks import Tank
from acueducto.design.layout.devices import with_devices
from acueducto.design.layout.joining import join_lines
from acueducto.ingest.network.model import XY, NetworkTables, NodeRow, PipeRow
from acueducto.ingest.survey.model import Survey

TANK_REACH_M = 15.0  # a drawn pipe that ends this near a tank starts at it


@dataclass(frozen=True)
class Spot:
    xy: XY | None = None
    z: float | None = None


def spot_of(
    survey: Survey, point: str | None, x: float | None, y: float | None, z: float | None
) -> Spot:
    """What is stated comes first, then the survey point."""
    found = survey.point(point) if point else None
    xy = (x, y) if x is not None and y is not None else (found.x, found.y) if found else None
    return Spot(xy, found.z if z is None and found else z)


def spots(tables: NetworkTables, tanks: Sequence[Tank], survey: Survey) -> dict[str, Spot]:
    """Of every node and tank. A tank may be placed by a row of the node table."""
    found = {n.id: spot_of(survey, n.point, n.x, n.y, n.elevation_m) for n in tables.nodes}
    for tank in tanks:
        own = spot_of(survey, tank.point, tank.x, tank.y, tank.elevation_m)
        listed = found.get(tank.id, Spot())
        found[tank.id] = Spot(own.xy or listed.xy, listed.z if own.z is None else own.z)
    return found


def completed(tables: NetworkTables, tanks: Sequence[Tank], survey: Survey) -> NetworkTables:
    """With what the tables leave implicit: survey points as nodes, a drawing's nodes and tanks.

    The findings are those of joining a drawing.
    """
    tank_ids = {tank.id for tank in tanks}
    tables, nodes = replace(tables, findings=()), tables.nodes
    if tables.drawn:
        tables = _joined(tables, tanks, survey)
        nodes = tables.nodes
    elif not nodes and survey.files:
        ends = {end: pipe.place for pipe in tables.pipes for end in (pipe.from_node, pipe.to_node)}
        nodes = tuple(
            NodeRow(end, place)
            for end, place in ends.items()
            if end not in tank_ids and survey.places(end)
        )
    nodes = tuple(
        replace(node, point=node.id)
        if (node.point, node.x, node.elevation_m) == (None, None, None) and survey.places(node.id)
        else node
        for node in nodes
    )
    tables = _renamed(replace(tables, nodes=nodes), tanks)
    for tank in tanks if tables.drawn else ():
        tables = _attached(tables, tank, survey, tank_ids)
    return with_devices(tables, sorted(tank_ids))


def _renamed(tables: NetworkTables, tanks: Sequence[Tank]) -> NetworkTables:
    """A model's only reservoir is the campaign's only tank, whatever each is called."""
    supplies = [node.id for node in tables.nodes if node.floor_m is not None]
    if len(supplies) != 1 or len(tanks) != 1 or any(n.id == tanks[0].id for n in tables.nodes):
        return tables

    def named(name: str) -> str:
        return tanks[0].id if name == supplies[0] else name

    nodes = tuple(replace(node, id=named(node.id)) for node in tables.nodes)
    pipes = (
        replace(p, from_node=named(p.from_node), to_node=named(p.to_node)) for p in tables.pipes
    )
    return replace(tables, nodes=nodes, pipes=tuple(pipes))


def _joined(tables: NetworkTables, tanks: Sequence[Tank], survey: Survey) -> NetworkTables:
    """A row of the node table is the drawn node that stands where it does, or that has its name."""
    at = spots(tables, tanks, survey)
    joined = join_lines(tables.pipes, {name: s.xy for name, s in at.items() if s.xy}, at)
    drawn = {node.id: node for node in joined.nodes}
    listed = [
        replace(node, x=drawn[node.id].x, y=drawn[node.id].y)
        if node.id in drawn and at[node.id].xy is None
        else node
        for node in tables.nodes
    ]
    names = {node.id for node in listed}
    nodes = (*listed, *(node for node in joined.nodes if node.id not in names))
    return replace(tables, nodes=nodes, pipes=joined.pipes, findings=joined.findings)


def _attached(
    tables: NetworkTables, tank: Tank, survey: Survey, tank_ids: set[str]
) -> NetworkTables:
    """The drawing with the node nearest to the tank, if it is near enough, made the tank."""
    at = spot_of(survey, tank.point, tank.x, tank.y, None).xy
    drawn = {
        node.id: (node.x, node.y)
        for node in tables.nodes
        if node.x is not None and node.y is not None and node.id not in tank_ids
    }
    if at is None or not drawn or any(node.id == tank.id for node in tables.nodes):
        return tables
    nearest = min(drawn, key=lambda name: math.dist(drawn[name], at))
    if math.dist(drawn[nearest], at) > TANK_REACH_M:
        return tables
    bend = () if drawn[nearest] == at else (drawn[nearest],)

    def rejoined(pipe: PipeRow) -> PipeRow:
        if pipe.from_node == nearest:
            return replace(pipe, from_node=tank.id, vertices=bend + pipe.vertices)
        if pipe.to_node == nearest:
            return replace(pipe, to_node=tank.id, vertices=pipe.vertices + bend)
        return pipe

    nodes = tuple(node for node in tables.nodes if node.id != nearest)
    return replace(tables, nodes=nodes, pipes=tuple(map(rejoined, tables.pipes)))


def measured_m(pipe: PipeRow, start: Spot, end: Spot) -> float | None:
    """A pipe's length from its coordinates, on the slope between its ends."""
    if start.xy is None or end.xy is None:
        return None
    plan = sum(math.dist(a, b) for a, b in pairwise((start.xy, *pipe.vertices, end.xy)))
    return math.hypot(plan, 0.0 if start.z is None or end.z is None else start.z - end.z)


def riser_m(tank: Tank, ground_m: float | None) -> float:
    """The pipe down the tower, where the floor is stated."""
    if tank.floor_m is None or ground_m is None:
        return 0.0
    return max(tank.floor_m - ground_m, 0.0)
