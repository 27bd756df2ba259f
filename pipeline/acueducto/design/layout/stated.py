"""The network that the campaign states, with every level, length and coefficient filled in."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import asdict, replace

from acueducto.campaign.tanks import Tank
from acueducto.core.findings import Finding, some
from acueducto.core.workings import Given
from acueducto.design.layout.pipe_kinds import Kind, as_pipe, kind_of
from acueducto.design.layout.places import Spot, measured_m, riser_m
from acueducto.design.layout.schematic import Link, draw
from acueducto.design.layout.settings import LayoutSettings
from acueducto.hydraulics.network import Network, Node, Reducer
from acueducto.ingest.network.model import XY, NetworkTables, PipeRow
from acueducto.materials.pipes import Catalogs
from acueducto.system.profile import drape_pipes
from acueducto.terrain.surface import Terrain
from acueducto.words import text
from acueducto_rules import Pack

SHORTEST_PIPE_M = 1.0


def levelled(at: Mapping[str, Spot], terrain: Terrain) -> tuple[dict[str, Spot], list[Finding]]:
    """The spots with the terrain's height where they have none, and those that lie outside it."""
    wanted = {name: spot.xy for name, spot in at.items() if spot.xy and spot.z is None}
    if not wanted or terrain.empty:
        return dict(at), []
    heights = terrain.heights([x for x, _ in wanted.values()], [y for _, y in wanted.values()])
    found = {name: Spot(at[name].xy, z) for name, z in zip(wanted, heights.z.tolist(), strict=True)}
    outside = [name for name, inside in zip(wanted, heights.inside, strict=True) if not inside]
    return {**at, **found}, [outside_survey(name, found[name]) for name in outside]


def stated_network(
    tables: NetworkTables,
    at: Mapping[str, Spot],
    brief: LayoutSettings,
    catalogs: Catalogs,
    norm: Pack,
) -> tuple[Network, tuple[Given, ...]]:
    """From tables that have passed their checks; with the origin of each C that no row states."""
    tanks = {tank.id: tank for tank in brief.tanks}
    joined = {end for pipe in tables.pipes for end in (pipe.from_node, pipe.to_node)}
    names = [name for name in tanks if name in joined]
    names += [node.id for node in tables.nodes if node.id not in tanks]
    pipes, givens = [], []
    for row in tables.pipes:
        kind = kind_of(row, catalogs, brief.network.catalog)
        assert isinstance(kind, Kind)
        pipe, given = as_pipe(row, kind, length_of(row, at, tanks), norm)
        pipes.append(pipe)
        if given and row.hazen_c is None and given not in givens:
            givens.append(given)
    nodes = tuple(_node(name, at[name], tanks.get(name), brief) for name in names)
    reducers = tuple(Reducer(**asdict(row)) for row in tables.reducers)
    return Network(nodes, tuple(pipes), reducers), tuple(givens)


def _node(name: str, spot: Spot, tank: Tank | None, brief: LayoutSettings) -> Node:
    levels = (spot.z, tank.floor_m if tank else None, brief.network.supply_head_m)
    assert spot.xy is not None
    level_m = next(level for level in levels if level is not None)
    return Node(name, level_m, *spot.xy, "tank" if tank else "junction")


def outside_survey(name: str, spot: Spot) -> Finding:
    words = text("layout.outside", node=name, level=spot.z or 0.0)
    return Finding("layout.outside_survey", "warn", words, name, spot.z, unit="m")


def length_of(pipe: PipeRow, at: Mapping[str, Spot], tanks: Mapping[str, Tank]) -> float:
    """As stated; or as measured, with the pipe down the tower of a tank whose floor is stated."""
    if pipe.length_m is not None:
        return pipe.length_m
    measured = measured_m(pipe, at[pipe.from_node], at[pipe.to_node]) or 0.0
    ends = (end for end in (pipe.from_node, pipe.to_node) if end in tanks)
    return max(measured + sum(riser_m(tanks[end], at[end].z) for end in ends), SHORTEST_PIPE_M)


def drawn_in(
    at: Mapping[str, Spot], links: Sequence[Link], mains: Sequence[Link], centre: XY | None
) -> tuple[dict[str, Spot], list[Finding]]:
    """Every spot with a position: those without one are drawn among the rest, or at `centre`."""
    loose = [name for name, spot in at.items() if spot.xy is None]
    if not loose:
        return dict(at), []
    fixed = {name: spot.xy for name, spot in at.items() if spot.xy}
    # A long main, or one that goes down a well, would shrink the network to a corner of the map.
    longest = 0.75 * max((length for _, _, length in links if length), default=float("inf"))
    links = [*links, *((a, b, length and min(length, longest)) for a, b, length in mains)]
    # Of what is located already, only what a loose spot is tied to can shape the drawing.
    near = {name for a, b, _ in links if not (a in fixed and b in fixed) for name in (a, b)}
    names = [name for name in at if name in near or name not in fixed]
    if fixed and not near & fixed.keys():
        names.insert(0, next(iter(fixed)))
    ties = [(a, b, length) for a, b, length in links if a in near and b in near]
    positions = draw(names, ties, fixed)
    east, north = (0.0, 0.0) if fixed else centre or (0.0, 0.0)
    placed = {
        name: replace(at[name], xy=(positions[name][0] + east, positions[name][1] + north))
        for name in loose
    }
    key = "layout.schematic" if fixed or centre else "layout.schematic_nowhere"
    return {**at, **placed}, [Finding("layout.schematic", "warn", text(key, names=some(loose)))]


def over_ground(
    network: Network, measured: Collection[str], sketched: Collection[str], terrain: Terrain
) -> Network:
    """A pipe `measured` from its coordinates is longer by the rises and dips between its ends."""
    chosen = replace(network, pipes=tuple(pipe for pipe in network.pipes if pipe.id in measured))
    extra_m = {}
    for name, draped in drape_pipes(chosen, sketched, terrain).items():
        ground = draped.profile
        chord_m = math.hypot(ground.length_m, ground.ground_m[-1] - ground.ground_m[0])
        extra_m[name] = round(ground.sloped_m - chord_m, 2)
    pipes = (replace(p, length_m=p.length_m + extra_m.get(p.id, 0.0)) for p in network.pipes)
    return replace(network, pipes=tuple(pipes))
