"""A pipe over its ground, for the mains and the network alike."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from acueducto.core.arrays import Floats, Mask
from acueducto.core.norms import bound, stated_or_norm
from acueducto.core.workings import Given
from acueducto.terrain.surface import Terrain
from acueducto.words import Text
from acueducto_rules import Pack

# A rise or a dip smaller than this is levelled out in the trench.
_RELIEF_M = 1.0
USUAL_COVER_M = 0.8


@dataclass(frozen=True)
class Profile:
    """n + 1 points and the n segments between them."""

    chainage_m: Floats
    x: Floats
    y: Floats
    ground_m: Floats
    known: Mask  # False where the ground is assumed, for want of a survey or a DEM
    cover_m: Floats  # of soil over the pipe; 0 where it is not buried

    @property
    def lengths_m(self) -> Floats:
        return np.diff(self.chainage_m)

    @property
    def length_m(self) -> float:
        return float(self.chainage_m[-1] - self.chainage_m[0])

    @property
    def surveyed(self) -> bool:
        """Whether any of the ground between its ends is known."""
        return bool(self.known.any())

    @cached_property
    def pipe_m(self) -> Floats:
        """The level of the pipe."""
        return self.ground_m - self.cover_m

    @property
    def segment_low_m(self) -> Floats:
        return np.minimum(self.pipe_m[:-1], self.pipe_m[1:])

    @property
    def bulge_m(self) -> Floats:
        """How far each point stands over the straight line between the two ends."""
        chord_m = np.interp(self.chainage_m, self.chainage_m[[0, -1]], self.ground_m[[0, -1]])
        return self.ground_m - chord_m

    @cached_property
    def turns(self) -> tuple[tuple[int, ...], tuple[int, ...]]:
        """The points that are summits, and those that are sags. An assumed profile has none."""
        return turning_points(self.ground_m.tolist()) if self.surveyed else ((), ())

    def place(self, point: int) -> tuple[float, float]:
        return float(self.x[point]), float(self.y[point])


def cover_of(label: Text, stated_m: float | None, norm: Pack) -> tuple[float, Given]:
    """As stated; else the norm's default, or the least that it allows; else the usual."""
    if found := stated_or_norm(label, "m", stated_m, norm, "pipe.cover"):
        return found
    if least := bound(norm.limit("pipe.cover"), "min", "m"):
        return least.value, least.given(label)
    return USUAL_COVER_M, Given(label, USUAL_COVER_M, "m", "assumed")


def ground_profile(terrain: Terrain, vertices: ArrayLike, step_m: float = 10.0) -> Profile:
    """Heights at every vertex (x, y) of a polyline, and at most `step_m` apart between them."""
    corners = np.asarray(vertices, dtype=float)[:, :2]
    at_corners = np.append(0.0, np.cumsum(np.hypot(*np.diff(corners, axis=0).T)))
    steps = np.ceil(np.diff(at_corners) / step_m).astype(int)
    chainage = np.interp(np.arange(steps.sum() + 1), np.append(0, np.cumsum(steps)), at_corners)
    x, y = (np.interp(chainage, at_corners, corners[:, axis]) for axis in (0, 1))
    heights = terrain.heights(x, y)
    return Profile(chainage, x, y, heights.z, heights.inside, np.zeros_like(x))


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
