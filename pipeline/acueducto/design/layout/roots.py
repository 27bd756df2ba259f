"""The tanks, or the stated network, that new pipes start from, and the heads that they can give."""

import math
from collections.abc import Mapping, Sequence

import networkx as nx

from acueducto.campaign.tanks import Tank
from acueducto.core.arrays import Floats
from acueducto.design.distribution.supply import head_range
from acueducto.design.layout.limits import LEAST_FRICTION_M, ZoneLimits
from acueducto.design.layout.places import Spot, riser_m
from acueducto.design.layout.plan import Root
from acueducto.design.layout.settings import LayoutSettings
from acueducto.hydraulics.network import Network

GRAVITY_MAIN_HEAD_M = 3.0  # the least that drives the water from a spring to its tank


def tank_root(
    tank: Tank, at: Mapping[str, Spot], brief: LayoutSettings, limits: ZoneLimits, house_z: Floats
) -> Root:
    """A floor still to be designed stays on the ground, or is what the highest house needs."""
    spot, floor_m = at[tank.id], stated_floor_m(tank, brief)
    assert spot.xy is not None
    ground_m = spot.z if spot.z is not None else floor_m or 0.0
    ceiling_m = floor_m
    if floor_m is None or ceiling_m is None:
        ceiling_m = head_range(tank, ground_m, None, None).highest_m
        ceiling_m = max(min(ceiling_m, highest_floor_m(tank, at, brief)), ground_m)
        bare_m = house_z + limits.pressure_min_m + LEAST_FRICTION_M / 2
        top_m = float(house_z[bare_m <= ceiling_m].max(initial=-math.inf))
        grounded = top_m + limits.pressure_min_m + LEAST_FRICTION_M <= ground_m
        floor_m = ground_m if grounded else min(top_m + limits.supply_m, ceiling_m)
    depth_m = brief.depth_m(tank) if brief.network.supply_head_m is None else 0.0
    riser = riser_m(tank, ground_m)
    return Root(tank.id, spot.xy, ground_m, floor_m + depth_m, floor_m, ceiling_m, True, riser)


def network_roots(network: Network, tanks: Sequence[Root]) -> list[Root]:
    """Each junction of a stated network, with the heads of the tank or reducer that feeds it."""
    graph = nx.Graph((pipe.from_node, pipe.to_node) for pipe in network.pipes)
    levels = {node.id: node.elevation_m for node in network.nodes}
    heads = {tank.id: (tank.static_m, tank.floor_m, tank.ceiling_m) for tank in tanks}
    for reducer in network.reducers:
        head_m = levels[reducer.to_node] + reducer.outlet_pressure_m
        heads[reducer.to_node] = (head_m, head_m, head_m)
    of_node: dict[str, tuple[float, float, float]] = {}
    for zone in nx.connected_components(graph):
        if feeds := [heads[name] for name in zone if name in heads]:
            of_node |= dict.fromkeys(zone, max(feeds))
    return [
        Root(node.id, (node.x, node.y), node.elevation_m, *of_node[node.id], False)
        for node in network.nodes
        if node.id in of_node and node.id not in heads
    ]


def stated_floor_m(tank: Tank, brief: LayoutSettings) -> float | None:
    return tank.floor_m if brief.network.supply_head_m is None else brief.network.supply_head_m


def gravity_feeds(tank: Tank, at: Mapping[str, Spot], brief: LayoutSettings) -> list[Spot]:
    """What fills it by gravity from its own ground: a utility's pipe or a tower gives more head."""
    towers = {other.id for other in brief.tanks if other.floor_m is not None or other.max_tower_m}
    starts = (main.from_id for main in brief.scheme.into(tank.id) if main.kind == "gravity")
    level = (n for n in starts if brief.scheme.kind_of(n) not in ("well", "connection"))
    return [at[name] for name in level if at[name].z is not None and name not in towers]


def highest_floor_m(tank: Tank, at: Mapping[str, Spot], brief: LayoutSettings) -> float:
    levels_m = (spot.z for spot in gravity_feeds(tank, at, brief) if spot.z is not None)
    return min(levels_m, default=math.inf) - GRAVITY_MAIN_HEAD_M - brief.depth_m(tank)
