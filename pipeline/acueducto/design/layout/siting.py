"""A site for a tank that has none."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from acueducto.core.arrays import Floats
from acueducto.ingest.network.model import XY
from acueducto.terrain.surface import Terrain

SEARCH_M = 1000.0  # beyond the village
GRID = 120
CLEARANCE_M = 12.0  # from a house or the middle of a street
FEED_GRADIENT = 0.005  # the head that the pipe to the village loses
# What each costs, in metres of distribution pipe.
TOWER_M = 100.0
NEEDLESS_LIFT_M = 10.0
TO_CENTRE = 0.3
TO_SOURCE = 0.7
WRONG_LEVEL_M = 1000.0


@dataclass(frozen=True)
class Wish:
    """What a tank asks of its site."""

    floor_m: float  # stated, or what the highest household needs
    ground_m: float | None = None  # where the campaign states the level and not the place
    highest_floor_m: float | None = None  # that a gravity source can fill
    source: XY | None = None


def propose_site(
    wish: Wish, houses: Floats, occupied: Floats, terrain: Terrain
) -> tuple[XY, float]:
    """The surveyed ground where tower, pipes and pumping cost least, and its level.

    `occupied` are the places to keep clear of.
    """
    xy, z = _candidates(houses, terrain)
    to_village = KDTree(houses).query(xy)[0]
    floor_m = wish.floor_m + FEED_GRADIENT * to_village
    cost = to_village + TO_CENTRE * np.hypot(*(xy - houses.mean(axis=0)).T)
    if wish.source:
        cost += TO_SOURCE * np.hypot(*(xy - wish.source).T)
    if wish.highest_floor_m is not None:
        floor_m = np.minimum(floor_m, wish.highest_floor_m)
        cost += 100 * WRONG_LEVEL_M * np.maximum(z - wish.highest_floor_m, 0)
    if wish.ground_m is not None:
        cost += WRONG_LEVEL_M * np.abs(z - wish.ground_m)
    else:
        cost += TOWER_M * np.maximum(floor_m - z, 0) + NEEDLESS_LIFT_M * np.maximum(z - floor_m, 0)
    crowded = KDTree(occupied).query(xy)[0] < CLEARANCE_M
    best = int(np.argmin(cost + WRONG_LEVEL_M * crowded))
    return (float(xy[best, 0]), float(xy[best, 1])), round(float(z[best]), 2)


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
