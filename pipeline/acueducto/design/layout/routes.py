"""Every way that a pipe could take: along the streets, and over the terrain between them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.spatial import Delaunay, KDTree

from acueducto.core.arrays import Floats, Ints, Mask
from acueducto.ingest.network.model import XY
from acueducto.terrain.surface import Terrain

STEP_M = 20.0  # between the places where the ground is read and a pipe may end
FIELD_SPACING_M = 45.0
MOST_FIELD_POINTS = 6000
ABOVE_HEAD_M = 0.5  # ground this much above the water still has its pipe, being buried, below it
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
class RouteGraph:
    """Its places are the streets', the stops, points in the fields and the roots, in that order."""

    xy: Floats
    z: Floats
    ends: Ints
    length_m: Floats
    weight: Floats
    top_m: Floats  # the highest ground along each link
    on_street: Mask


def find_routes(
    streets: Streets, stops: Floats, roots: Floats, terrain: Terrain, head_m: float
) -> RouteGraph:
    """No route climbs above `head_m`. Each root has one outlet."""
    known = np.r_[streets.xy, stops]
    xy = np.r_[known, _field_points(np.r_[known, roots], known, terrain), roots]
    z, first_root = terrain.heights(xy[:, 0], xy[:, 1]).z, len(xy) - len(roots)
    along = streets.ends
    along = along[z[along].max(axis=1, initial=-np.inf) <= head_m + ABOVE_HEAD_M]
    joined = sparse.coo_array((np.ones(len(along)), along.T), shape=(len(xy), len(xy)))
    _, part = connected_components(joined, directed=False)
    across = neighbours(xy[:first_root])
    across = across[part[across[:, 0]] != part[across[:, 1]]]
    low = np.flatnonzero(z[:first_root] <= head_m + ABOVE_HEAD_M)
    outlets = np.c_[low[KDTree(xy[low]).query(roots)[1]], np.arange(first_root, len(xy))]
    ends = np.r_[along, across, outlets]
    on_street = np.arange(len(ends)) < len(along)
    start, end = xy[ends[:, 0]], xy[ends[:, 1]]
    sampled = start + np.linspace(0, 1, 5)[:, None, None] * (end - start)
    ground = terrain.heights(sampled[..., 0], sampled[..., 1])
    rise = np.abs(np.diff(ground.z, axis=0)).sum(axis=0)
    length_m = np.maximum(np.hypot(np.hypot(*(end - start).T), rise), 0.1)
    off = np.where(ground.inside.all(axis=0), 1.0, UNSURVEYED) * (OFF_STREET if len(along) else 1.0)
    weight = np.where(on_street, length_m, (length_m + PER_METRE_OF_RISE * rise) * off)
    top_m = ground.z.max(axis=0)
    top_m[-len(roots) :] = z[outlets[:, 0]]  # a tank's own ground is no obstacle
    open_ = top_m <= head_m + ABOVE_HEAD_M
    return RouteGraph(
        xy, z, ends[open_], length_m[open_], weight[open_], top_m[open_], on_street[open_]
    )


def neighbours(xy: Floats) -> Ints:
    """The sides of the Delaunay triangles, each once.

    >>> neighbours(np.array([[0.0, 0], [10, 0], [20, 0]])).tolist()
    [[0, 1], [1, 2]]
    """
    centred = xy - xy.mean(axis=0)
    # Far corners let points in a line, or fewer than three, be triangulated.
    frame = (10 * np.abs(centred).max() + 100) * np.array([[-1, -1], [1, -1], [1, 1.1], [-1, 1]])
    triangles = Delaunay(np.r_[centred, frame])
    sides = triangles.simplices[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)
    sides = np.sort(np.r_[sides, triangles.coplanar[:, [0, 2]]], axis=1)
    unique: Ints = np.unique(sides[sides[:, 1] < len(xy)], axis=0).astype(np.intp)
    return unique


def way_back(place: int, towards: Sequence[int]) -> list[int]:
    """The places from one to the source of a shortest-path search."""
    path = [place]
    while towards[path[-1]] >= 0:
        path.append(towards[path[-1]])
    return path


def _field_points(extent: Floats, known: Floats, terrain: Terrain) -> Floats:
    """A honeycomb over the open, surveyed ground, by which a pipe can go round a hill."""
    size = np.ptp(extent, axis=0)
    margin = 0.25 * size.max() + FIELD_SPACING_M
    low, high = extent.min(axis=0) - margin, extent.max(axis=0) + margin
    spacing = max(FIELD_SPACING_M, math.sqrt(np.prod(high - low) / MOST_FIELD_POINTS))
    x, y = np.meshgrid(
        np.arange(low[0], high[0], spacing), np.arange(low[1], high[1], spacing * math.sqrt(3) / 2)
    )
    x[1::2] += spacing / 2
    points: Floats = np.c_[x.ravel(), y.ravel()]
    points = points[KDTree(known).query(points)[0] > 1.2 * FIELD_SPACING_M]
    surveyed: Floats = points[terrain.heights(points[:, 0], points[:, 1]).inside]
    return surveyed
