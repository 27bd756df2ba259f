"""The land that a route crosses: its streets, its barred areas, and what a metre of it weighs."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import shapely

from acueducto.core.arrays import Floats, Ints, Mask
from acueducto.ingest.network.model import XY
from acueducto.terrain.surface import Terrain

STEP_M = 20.0  # between the places where the ground is read and a pipe may end
MAIN_GRADIENT = 0.005  # with less head than this, a gravity main grows wide
_SAMPLE_M, _MOST_SAMPLES = 10.0, 400
_BURIED_M = 0.3  # ground this much above the water still has its pipe below it
_DEEP_M = 100.0  # so far under its outlet, a main's stronger pipe counts double
# What a metre weighs in choosing a route, against one along a street or, with none, on the level.
OFF_STREET = 4.0
UNSURVEYED = 1.5
PER_METRE_OF_RISE = 2.0


@dataclass(frozen=True)
class Streets:
    """Places every few steps along the streets."""

    xy: Floats
    stretches: list[list[int]]  # each from one corner or dead end to the next

    @classmethod
    def along(cls, stretches: Sequence[Sequence[XY]]) -> "Streets":
        index: dict[XY, int] = {}
        chains = []
        for stretch in stretches:
            line = shapely.LineString(stretch)
            line = shapely.segmentize(line, min(STEP_M, line.length / 2 + 1e-6))
            chains.append([index.setdefault(xy, len(index)) for xy in line.coords])
        return cls(np.array(list(index)).reshape(-1, 2), chains)

    @property
    def ends(self) -> Ints:
        pairs = {(min(a, b), max(a, b)) for s in self.stretches for a, b in pairwise(s) if a != b}
        return np.array(sorted(pairs), dtype=np.intp).reshape(-1, 2)


@dataclass(frozen=True)
class Land:
    """What routes are sought over."""

    terrain: Terrain
    streets: Streets
    avoid: Any = None  # a prepared shape

    @classmethod
    def of(cls, terrain: Terrain, streets: Sequence[Sequence[XY]], avoid: str | None) -> "Land":
        shape = shapely.from_wkt(avoid)
        shapely.prepare(shape)
        return cls(terrain, Streets.along(streets), shape)

    def is_barred(self, xy: Floats) -> Mask:
        barred: Mask = shapely.contains_xy(self.avoid, xy[:, 0], xy[:, 1])
        return barred

    def crosses_barred(self, start: Floats, end: Floats) -> Mask:
        if self.avoid is None or not len(start):
            return np.zeros(len(start), np.bool_)
        lines = shapely.linestrings(np.stack([start, end], axis=1))
        crosses: Mask = shapely.intersects(self.avoid, lines)
        return crosses


@dataclass(frozen=True)
class Ceiling:
    """The highest ground that a pipe may cross: under its grade line, by a margin."""

    head_m: float = math.inf
    origin: XY = (0.0, 0.0)
    margin_m: float = 0.0
    gradient: float = 0.0
    turn_down: float = 0.05  # the gradient at which the pipe falls away from its start

    def level_m(self, xy: Floats) -> Floats:
        """
        >>> Ceiling(100, (0, 0), 2, 0.004).level_m(np.array([[0, 0], [1000, 0]])).tolist()
        [100.3, 94.0]
        """
        away_m = np.hypot(xy[..., 0] - self.origin[0], xy[..., 1] - self.origin[1])
        clear_m = np.minimum(
            self.margin_m + self.gradient * away_m, self.turn_down * away_m - _BURIED_M
        )
        level_m: Floats = self.head_m - clear_m
        return level_m


@dataclass(frozen=True)
class Going:
    """What a straight pipe meets, and what that weighs in choosing a route."""

    land: Land
    ceiling: Ceiling
    off_street: float = OFF_STREET
    low_m: float = -math.inf  # ground under this calls for stronger pipe

    def along(self, start: Floats, end: Floats) -> "Stretches":
        plan_m = np.hypot(*(end - start).T)
        counts = np.clip(np.ceil(plan_m / _SAMPLE_M), 2, _MOST_SAMPLES).astype(np.intp) + 1
        first, line = np.cumsum(counts) - counts, np.repeat(np.arange(len(counts)), counts)
        share = (np.arange(len(line)) - first[line]) / (counts[line] - 1)
        xy = start[line] + share[:, None] * (end - start)[line]
        ground = self.land.terrain.heights(xy[:, 0], xy[:, 1])
        rise_m = np.add.reduceat(np.abs(np.diff(ground.z, prepend=0.0)) * (share > 0), first)
        length_m = np.maximum(np.hypot(plan_m, rise_m), 0.1)
        deep = np.add.reduceat((self.low_m - ground.z).clip(min=0), first) / counts / _DEEP_M
        off = np.where(np.logical_and.reduceat(ground.measured, first), 1.0, UNSURVEYED)
        off *= self.off_street if len(self.land.streets.xy) else 1.0
        excess_m = np.maximum.reduceat(ground.z - self.ceiling.level_m(xy), first)
        return Stretches(
            length_m,
            (length_m * (1 + deep) + PER_METRE_OF_RISE * rise_m) * off,
            np.maximum.reduceat(ground.z, first),
            np.where(self.land.crosses_barred(start, end), np.inf, excess_m),
        )


@dataclass(frozen=True)
class Stretches:
    length_m: Floats
    weight: Floats
    top_m: Floats  # the highest ground along each
    excess_m: Floats  # of its ground over the ceiling; infinite through a barred area


def main_ceilings(start: XY, level_m: float, clearance_m: float = 2.0) -> tuple[Ceiling, ...]:
    """For a gravity main: its summits well clear of the grade line, barely so, and barely wet."""
    return (
        Ceiling(level_m, start, clearance_m + 1.5, MAIN_GRADIENT, 0.1),
        Ceiling(level_m, start, clearance_m + 0.5, MAIN_GRADIENT / 2),
        Ceiling(level_m, start, 0.5, 0.001),
    )
