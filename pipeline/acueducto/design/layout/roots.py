"""The tanks, or the stated network, that new pipes start from, and the heads that they can give."""

import math
from collections.abc import Mapping, Sequence

import networkx as nx
import numpy as np

from acueducto.campaign.tanks import Tank
from acueducto.core.arrays import Floats
from acueducto.design.distribution.supply import head_range
from acueducto.design.layout.limits import LEAST_FRICTION_M, ZoneLimits
from acueducto.design.layout.places import Spot, riser_m
from acueducto.design.layout.plan import Root
from acueducto.design.layout.settings import LayoutSettings
from acueducto.design.layout.siting import Wish, propose_site
from acueducto.hydraulics.network import Network
from acueducto.terrain.surface import Terrain

GRAVITY_MAIN_HEAD_M = 3.0  # the least that drives the water from a spring to its tank


def site_tank(
    tank: Tank,
    at: Mapping[str, Spot],
    brief: LayoutSettings,
    limits: ZoneLimits,
    village: tuple[Floats, Floats, Floats],
    terrain: Terrain,
) -> Spot:
    """`village` is where the houses are, their levels, and what else the tank must keep off."""
    houses, house_z, streets = village
    feeds = [at[main.from_id].xy for main in brief.scheme.into(tank.id)]
    floor_m = _stated_floor_m(tank, brief)
    needed_m = float(house_z.max()) + limits.supply_m
    wish = Wish(
        needed_m if floor_m is None else floor_m,
        at[tank.id].z,
        _highest_floor_m(tank, at, brief) if floor_m is None else floor_m,
        next(filter(None, feeds), None),
    )
    others = np.array([spot.xy for spot in at.values() if spot.xy]).reshape(-1, 2)
    xy, ground_m = propose_site(wish, houses, np.r_[houses, streets, others], terrain)
    return Spot(xy, ground_m if wish.ground_m is None else wish.ground_m)


def tank_root(
    tank: Tank, at: Mapping[str, Spot], brief: LayoutSettings, limits: ZoneLimits, house_z: Floats
) -> Root:
    """A floor still to be designed is foreseen at what the highest household within reach needs."""
    spot, floor_m = at[tank.id], _stated_floor_m(tank, brief)
    assert spot.xy is not None
    ground_m = spot.z if spot.z is not None else floor_m or 0.0
    ceiling_m = floor_m
    if floor_m is None or ceiling_m is None:
        ceiling_m = head_range(tank, ground_m, None, None).highest_m
        filled_m = _highest_floor_m(tank, at, brief)
        ceiling_m = ceiling_m if filled_m is None else max(min(ceiling_m, filled_m), ground_m)
        reached = house_z[house_z + limits.pressure_min_m + LEAST_FRICTION_M / 2 <= ceiling_m]
        floor_m = min(max(reached.max(initial=-math.inf) + limits.supply_m, ground_m), ceiling_m)
    depth_m = brief.depth_m(tank) if brief.network.supply_head_m is None else 0.0
    static_m = float(floor_m + depth_m)
    return Root(tank.id, spot.xy, ground_m, static_m, ceiling_m, True, riser_m(tank, ground_m))


def network_roots(network: Network, tanks: Sequence[Root]) -> list[Root]:
    """Each junction of a stated network, with the heads of the tank or reducer that feeds it."""
    graph = nx.Graph((pipe.from_node, pipe.to_node) for pipe in network.pipes)
    levels = {node.id: node.elevation_m for node in network.nodes}
    heads = {tank.id: (tank.static_m, tank.ceiling_m) for tank in tanks}
    for reducer in network.reducers:
        head_m = levels[reducer.to_node] + reducer.outlet_pressure_m
        heads[reducer.to_node] = (head_m, head_m)
    of_node: dict[str, tuple[float, float]] = {}
    for zone in nx.connected_components(graph):
        if feeds := [heads[name] for name in zone if name in heads]:
            of_node |= dict.fromkeys(zone, max(feeds))
    return [
        Root(node.id, (node.x, node.y), node.elevation_m, *of_node[node.id], False)
        for node in network.nodes
        if node.id in of_node and node.id not in heads
    ]


def _stated_floor_m(tank: Tank, brief: LayoutSettings) -> float | None:
    return tank.floor_m if brief.network.supply_head_m is None else brief.network.supply_head_m


def _highest_floor_m(tank: Tank, at: Mapping[str, Spot], brief: LayoutSettings) -> float | None:
    starts = (main.from_id for main in brief.scheme.into(tank.id) if main.kind == "gravity")
    springs = (at[name].z for name in starts if brief.scheme.kind_of(name) in ("spring", "river"))
    levels = [level for level in springs if level is not None]
    return min(levels) - GRAVITY_MAIN_HEAD_M - brief.depth_m(tank) if levels else None
