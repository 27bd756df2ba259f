"""The ground along a route."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from acueducto.core.arrays import Floats, Mask
from acueducto.terrain.surface import Terrain

# A rise or a dip smaller than this is levelled out in the trench.
_RELIEF_M = 1.0


@dataclass(frozen=True)
class GroundProfile:
    chainage_m: Floats  # in plan
    x: Floats
    y: Floats
    z: Floats
    inside: Mask


def ground_profile(terrain: Terrain, vertices: ArrayLike, step_m: float = 10.0) -> GroundProfile:
    """Heights at every vertex (x, y) of a polyline, and at most `step_m` apart between them."""
    corners = np.asarray(vertices, dtype=float)[:, :2]
    at_corners = np.append(0.0, np.cumsum(np.hypot(*np.diff(corners, axis=0).T)))
    steps = np.ceil(np.diff(at_corners) / step_m).astype(int)
    chainage = np.interp(np.arange(steps.sum() + 1), np.append(0, np.cumsum(steps)), at_corners)
    x, y = (np.interp(chainage, at_corners, corners[:, axis]) for axis in (0, 1))
    heights = terrain.heights(x, y)
    return GroundProfile(chainage, x, y, heights.z, heights.inside)


def turning_points(levels: Sequence[float]) -> tuple[tuple[int, ...], tuple[int, ...]]:
    """The summits and the sags of a profile that stand a metre clear on both sides.

    >>> turning_points([10, 4, 4.5, 3, 8, 7.5, 9, 2])
    ((6,), (3,))
    """
    summits, sags = [], []
    high = low = trend = 0
    for point, level in enumerate(levels):
        high = point if level > levels[high] else high
        low = point if level < levels[low] else low
        if trend >= 0 and level <= levels[high] - _RELIEF_M:
            summits += [high] * (trend > 0)
            trend, low = -1, point
        elif trend <= 0 and level >= levels[low] + _RELIEF_M:
            sags += [low] * (trend < 0)
            trend, high = 1, point
    return tuple(summits), tuple(sags)
