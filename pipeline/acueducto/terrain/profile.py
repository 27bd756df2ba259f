"""The ground along a route."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from acueducto.core.arrays import Floats, Mask
from acueducto.terrain.surface import Terrain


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
