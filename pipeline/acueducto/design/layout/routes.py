"""Every way that a pipe or a main could take: along the streets, and over the land between."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import (
    breadth_first_order,
    connected_components,
    dijkstra,
    minimum_spanning_tree,
)
from scipy.spatial import Delaunay, KDTree

from acueducto.core.arrays import Floats, Ints, Mask
from acueducto.design.layout.land import Going, Land

FIELD_SPACING_M = 40.0
MOST_FIELD_POINTS = 8000


@dataclass(frozen=True)
class RouteGraph:
    """Its places are the streets', the stops, points in the fields and the roots, in that order."""

    xy: Floats
    z: Floats
    ends: Ints
    length_m: Floats
    weight: Floats
    top_m: Floats
    on_street: Mask

    def matrix(self, by_link: Floats) -> Any:
        return sparse.csr_array((by_link, self.ends.T), shape=(len(self.xy), len(self.xy)))

    def search(self, start: int, by_link: Floats) -> tuple[Floats, list[int]]:
        """The least sum from a place to each, and each one's next place on the way back."""
        sums, towards = dijkstra(
            self.matrix(by_link), directed=False, indices=start, return_predecessors=True
        )
        return sums, towards.tolist()

    def passes(self, start: int) -> tuple[Floats, list[int]]:
        """The lowest ground that must be crossed to reach each place, and the ways back over it."""
        tree = minimum_spanning_tree(self.matrix(self.top_m - self.top_m.min(initial=0) + 1))
        order, towards = (
            found.tolist() for found in breadth_first_order(tree, start, directed=False)
        )
        links = dict(zip(map(frozenset, self.ends.tolist()), self.top_m.tolist(), strict=True))
        pass_m = np.full(len(self.xy), np.inf)
        pass_m[start] = self.z[start]
        for place in order[1:]:
            pass_m[place] = max(pass_m[towards[place]], links[frozenset((place, towards[place]))])
        return pass_m, towards


def find_routes(
    going: Going,
    stops: Floats,
    roots: Floats,
    spacing_m: float = FIELD_SPACING_M,
    margin: float = 0.25,
) -> RouteGraph:
    """Those under the ceiling, up to `margin` of the works' size beyond them.

    Each root has one outlet.
    """
    land = going.land
    known = np.r_[land.streets.xy, stops]
    xy = np.r_[known, _field_points(np.r_[known, roots], known, land, spacing_m, margin), roots]
    z, first_root = land.terrain.heights(xy[:, 0], xy[:, 1]).z, len(xy) - len(roots)
    low = z <= going.ceiling.level_m(xy)
    along = land.streets.ends
    along = along[going.along(xy[along[:, 0]], xy[along[:, 1]]).excess_m <= 0]
    joined = sparse.coo_array((np.ones(len(along)), along.T), shape=(len(xy), len(xy)))
    _, part = connected_components(joined, directed=False)
    across = neighbours(xy[:first_root])
    across = across[(part[across[:, 0]] != part[across[:, 1]]) & low[across].all(axis=1)]
    ends = np.r_[along, across]
    links = going.along(xy[ends[:, 0]], xy[ends[:, 1]])
    outlets = _outlets(going, xy, np.unique(ends[links.excess_m <= 0]), low[:first_root])
    leaving = going.along(xy[outlets[:, 0]], xy[outlets[:, 1]])
    on_street = np.arange(len(ends) + len(outlets)) < len(along)
    length_m = np.r_[links.length_m, leaving.length_m]
    weight = np.concatenate([length_m[: len(along)], links.weight[len(along) :], leaving.weight])
    top_m = np.r_[links.top_m, z[outlets[:, 0]]]  # a tank's own ground is no obstacle
    open_ = np.r_[links.excess_m <= 0, np.ones(len(outlets), np.bool_)]
    ends = np.r_[ends, outlets]
    return RouteGraph(
        xy, z, ends[open_], length_m[open_], weight[open_], top_m[open_], on_street[open_]
    )


def _outlets(going: Going, xy: Floats, linked: Ints, low: Mask) -> Ints:
    """From each root to the nearest place that it has a clear way to, or else the least blocked."""
    places = linked if len(linked) else np.flatnonzero(low)
    roots = np.arange(len(low), len(xy))
    if not (len(places) and len(roots)):
        return np.empty((0, 2), np.intp)
    count = min(12, len(places))
    near = places[KDTree(xy[places]).query(xy[roots], k=list(range(1, count + 1)))[1]]
    excess_m = going.along(np.repeat(xy[roots], count, axis=0), xy[near.ravel()]).excess_m
    best = excess_m.reshape(-1, count).clip(min=0).argmin(axis=1)
    return np.column_stack([near[np.arange(len(roots)), best], roots])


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


def _field_points(
    extent: Floats, known: Floats, land: Land, spacing_m: float, margin: float
) -> Floats:
    """A honeycomb over the open, surveyed ground, by which a pipe can go round a hill."""
    margin_m = margin * np.ptp(extent, axis=0).max() + 2 * spacing_m
    low, high = extent.min(axis=0) - margin_m, extent.max(axis=0) + margin_m
    step_m = max(spacing_m, math.sqrt(np.prod(high - low) / MOST_FIELD_POINTS))
    x, y = np.meshgrid(
        np.arange(low[0], high[0], step_m), np.arange(low[1], high[1], step_m * math.sqrt(3) / 2)
    )
    x[1::2] += step_m / 2
    points: Floats = np.c_[x.ravel(), y.ravel()]
    points = points[KDTree(known).query(points)[0] > 0.7 * spacing_m]
    surveyed: Floats = points[land.terrain.heights(points[:, 0], points[:, 1]).inside]
    return surveyed
