"""Sites for a tank that has none."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree

from acueducto.campaign.tanks import Tank
from acueducto.core.arrays import Floats
from acueducto.design.layout.land import MAIN_GRADIENT, Ceiling, Going, Land, main_ceilings
from acueducto.design.layout.limits import TOWER_M, ZoneLimits
from acueducto.design.layout.places import Spot
from acueducto.design.layout.roots import (
    GRAVITY_MAIN_HEAD_M,
    gravity_feeds,
    highest_floor_m,
    stated_floor_m,
)
from acueducto.design.layout.routes import find_routes
from acueducto.design.layout.settings import LayoutSettings
from acueducto.terrain.surface import Terrain

SEARCH_M = 1000.0  # beyond the village
GRID = 120
CLEARANCE_M = 12.0  # from a house or the middle of a street
FEED_GRADIENT = 0.005  # the head that the pipe to the village loses
_RIVALS, _APART_M, _NEARLY = 3, 120.0, 1.35  # the other sites that are worth laying out
_OVER_PASS_M = 4.0
_OVER_HIGH_GROUND = 4.0  # what a metre counts there
_SUMMIT_M = 5.0  # the most that a norm asks for at the summits of a main
# What each costs, in metres of distribution pipe.
NEEDLESS_LIFT_M = 10.0
TO_CENTRE = 0.3
TO_SOURCE = 0.7
WRONG_LEVEL_M = 1000.0


@dataclass(frozen=True)
class Neighbours:
    houses: Floats
    house_z: Floats
    occupied: Floats  # the places to keep clear of


@dataclass(frozen=True)
class TankSite:
    spot: Spot
    main_m: float  # what its main costs, in metres of distribution pipe


def propose_sites(
    tank: Tank,
    at: Mapping[str, Spot],
    brief: LayoutSettings,
    limits: ZoneLimits,
    village: Neighbours,
    land: Land,
) -> list[TankSite]:
    """The surveyed ground where tower, pipes and pumping cost least, then any close rivals."""
    xy, z = _candidates(village.houses, land.terrain)
    to_village, stated_m = KDTree(village.houses).query(xy)[0], stated_floor_m(tank, brief)
    top_m, passes_m = float(village.house_z.max()) + limits.supply_m, np.full(len(z), -np.inf)
    if stated_m is None and (z >= top_m).any():
        passes_m, to_village = _ways_down(xy, top_m, village, land)
    wanted_m = np.maximum(top_m + FEED_GRADIENT * to_village, passes_m + _OVER_PASS_M)
    main_m, filled_m = _mains(tank, at, brief, xy, land)
    floor_m = np.minimum(wanted_m, filled_m) if stated_m is None else np.full(len(z), stated_m)
    cost = to_village + TO_CENTRE * np.hypot(*(xy - village.houses.mean(axis=0)).T) + main_m
    cost += 100 * WRONG_LEVEL_M * np.maximum(z - (filled_m if stated_m is None else stated_m), 0)
    if (ground_m := at[tank.id].z) is not None:
        cost += WRONG_LEVEL_M * np.abs(z - ground_m)
    else:
        cost += TOWER_M * np.maximum(floor_m - z, 0) + NEEDLESS_LIFT_M * np.maximum(z - floor_m, 0)
        cost += 2 * TOWER_M * np.maximum(wanted_m - floor_m, 0) * (stated_m is None)
    others = np.array([spot.xy for spot in at.values() if spot.xy]).reshape(-1, 2)
    crowded = KDTree(np.r_[village.occupied, others]).query(xy)[0] < CLEARANCE_M
    cost += WRONG_LEVEL_M * (crowded + 1e4 * land.is_barred(xy))
    sites: list[TankSite] = []
    most = _NEARLY * cost.min()
    while len(sites) <= _RIVALS and cost[best := int(np.argmin(cost))] <= most:
        level_m = round(float(z[best]), 2) if ground_m is None else ground_m
        spot = Spot((float(xy[best, 0]), float(xy[best, 1])), level_m)
        sites.append(TankSite(spot, float(main_m[best])))
        cost[np.hypot(*(xy - xy[best]).T) < _APART_M] = np.inf
    return sites


def _ways_down(xy: Floats, top_m: float, village: Neighbours, land: Land) -> tuple[Floats, Floats]:
    """From each place: the lowest ground that must be crossed to reach every house, and the length
    of a way to the village that keeps near or under `top_m`."""
    routes = find_routes(Going(land, Ceiling()), village.houses, np.empty((0, 2)), margin=1.0)
    houses = len(land.streets.xy) + np.arange(len(village.houses))
    pass_m = routes.passes(int(houses[village.house_z.argmax()]))[0]
    reached = np.flatnonzero(np.isfinite(pass_m))
    between_m = pass_m[houses][np.isfinite(pass_m[houses])].max()
    off_m, at = KDTree(routes.xy[reached]).query(xy)
    nearest = reached[at]
    # Where the way falls from the start, the site's own ground is no pass.
    own_m = np.where(pass_m > routes.z + 1, pass_m, -np.inf)
    over = routes.top_m > max(top_m, between_m) + 2 * _OVER_PASS_M
    graph = routes.matrix(routes.length_m * np.where(over, _OVER_HIGH_GROUND, 1.0))
    way_m = dijkstra(graph, directed=False, indices=houses, min_only=True)
    return np.maximum(own_m[nearest], between_m), way_m[nearest] + off_m


def _mains(
    tank: Tank, at: Mapping[str, Spot], brief: LayoutSettings, xy: Floats, land: Land
) -> tuple[Floats, Floats]:
    """For each place, what the mains to it cost, and the highest floor that gravity fills there."""
    main_m, filled_m = np.zeros(len(xy)), np.full(len(xy), highest_floor_m(tank, at, brief))
    falling = gravity_feeds(tank, at, brief)
    for spot in (at[main.from_id] for main in brief.scheme.into(tank.id)):
        if spot.xy is None:
            continue
        length_m = np.hypot(*(xy - spot.xy).T)
        if spot in falling and spot.z is not None and land.terrain.heights(*spot.xy).inside:
            going = Going(
                land, main_ceilings(spot.xy, float(land.terrain.heights(*spot.xy).z), _SUMMIT_M)[1]
            )
            corners = np.array([spot.xy, xy.min(axis=0), xy.max(axis=0)])
            routes = find_routes(going, corners, np.empty((0, 2)), margin=0.1)
            routed_m = routes.search(len(land.streets.xy), routes.length_m)[0]
            reached = np.flatnonzero(np.isfinite(routed_m))
            off_m, nearest = KDTree(routes.xy[reached]).query(xy)
            last = going.along(routes.xy[reached[nearest]], xy)
            length_m = (
                routed_m[reached[nearest]] + off_m + 100 * WRONG_LEVEL_M * (last.excess_m > 0)
            )
            lost_m = MAIN_GRADIENT * (routed_m[reached[nearest]] + off_m)
            floor_m = spot.z - GRAVITY_MAIN_HEAD_M - brief.depth_m(tank) - lost_m
            filled_m = np.minimum(filled_m, floor_m)
        main_m += TO_SOURCE * length_m
    return main_m, filled_m


def _candidates(houses: Floats, terrain: Terrain) -> tuple[Floats, Floats]:
    """The survey's points, a fine grid over the village, and a coarser one around it."""
    parts = [terrain.points[["x", "y"]].to_numpy(float), houses[:1]]
    for margin_m in (100.0, SEARCH_M):
        axes = np.linspace(houses.min(axis=0) - margin_m, houses.max(axis=0) + margin_m, GRID)
        parts.append(np.stack(np.meshgrid(*axes.T), axis=-1).reshape(-1, 2))
    xy = np.round(np.concatenate(parts), 2)
    ground = terrain.heights(xy[:, 0], xy[:, 1])
    known = ground.inside if ground.inside.any() else ~ground.inside
    return xy[known], ground.z[known]
