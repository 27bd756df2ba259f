"""A triangulated surface through survey points."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely
from scipy.spatial import Delaunay, KDTree, QhullError

from acueducto.ingest.crs import Floats

# Farther than this from every point, and than twice their spacing, ground counts as unsurveyed.
REACH_M = 250.0
_ON_A_POINT_M = 1e-6


@dataclass(frozen=True)
class Reading:
    z: Floats
    beyond_m: Floats  # how far outside the surveyed area; 0 within it
    at: Floats  # x and y of where z was read: the place itself, or the nearest of the boundary


class Tin:
    """Linear on each Delaunay triangle. Points along one straight line give a profile."""

    def __init__(self, xy: Floats, z: Floats) -> None:
        # Qhull squares the coordinates, which at UTM's size would lose the centimetres.
        self._origin = xy.min(axis=0)
        self._xy, self._z = xy - self._origin, z

    def read(self, places: Floats) -> Reading:
        at = places - self._origin
        distance, nearest = self._tree.query(at)
        z, beyond = self._z[nearest], np.zeros(len(at))
        between = np.flatnonzero(distance > _ON_A_POINT_M)
        if between.size:  # heights at the points themselves need no triangles
            z[between] = self._within(at[between], nearest[between])
            outside = between[np.isnan(z[between])]
            if outside.size:
                z[outside], edge = self._on_boundary(at[outside])
                beyond[outside] = np.hypot(*(at[outside] - edge).T)
                at[outside] = edge
            beyond = np.maximum(beyond, distance - self._reach_m)
        return Reading(z, beyond, at + self._origin)

    def outline(self) -> shapely.Geometry:
        """The convex hull of the points."""
        return shapely.multipoints(self._xy[self._edges.ravel()] + self._origin).convex_hull

    @cached_property
    def _tree(self) -> Any:
        return KDTree(self._xy, balanced_tree=False)

    @cached_property
    def _reach_m(self) -> float:
        if len(self._z) < 2:
            return REACH_M
        sample = self._xy[:: max(1, len(self._z) // 10_000)]
        return max(REACH_M, 2 * float(np.median(self._tree.query(sample, k=2)[0][:, 1])))

    @cached_property
    def _mesh(self) -> Any:
        try:
            return Delaunay(self._xy) if len(self._z) > 2 else None
        except QhullError:  # all in one line
            return None

    @cached_property
    def _edges(self) -> np.ndarray:
        if self._mesh is not None:
            return np.asarray(self._mesh.convex_hull)
        order = np.argsort(self._xy[:, np.argmax(self._xy.max(axis=0))])
        return np.column_stack([order, np.append(order[1:], order[-1])])

    def _within(self, at: Floats, nearest: np.ndarray) -> Floats:
        """Heights by walking from a triangle at the nearest point; NaN outside the hull.

        SciPy's own search first inverts a matrix for every triangle, and then starts each walk
        wherever the last one ended.
        """
        z = np.full(len(at), np.nan)
        if self._mesh is None:
            return z
        walking, triangle = np.arange(len(at)), self._mesh.vertex_to_simplex[nearest]
        for _ in range(len(self._mesh.simplices)):
            corners = self._mesh.simplices[triangle]  # anticlockwise
            x, y = (self._xy[corners, axis] - at[walking, axis, None] for axis in (0, 1))
            areas = x[:, [1, 2, 0]] * y[:, [2, 0, 1]] - y[:, [1, 2, 0]] * x[:, [2, 0, 1]]
            whole = areas.sum(axis=1)
            found = (areas.min(axis=1) >= -1e-9 * whole) & (whole > 1e-9)
            z[walking[found]] = (areas * self._z[corners]).sum(axis=1)[found] / whole[found]
            onward = self._mesh.neighbors[triangle, areas.argmin(axis=1)]
            going = ~found & (onward >= 0)
            walking, triangle = walking[going], onward[going]
            if not walking.size:
                break
        return z

    @cached_property
    def _boundary(self) -> shapely.STRtree:
        return shapely.STRtree(shapely.linestrings(self._xy[self._edges]))

    def _on_boundary(self, at: Floats) -> tuple[Floats, Floats]:
        first, second = self._edges[self._boundary.nearest(shapely.points(at))].T
        start, run = self._xy[first], self._xy[second] - self._xy[first]
        share = ((at - start) * run).sum(axis=1) / np.maximum((run**2).sum(axis=1), 1e-18)
        share = share.clip(0, 1)
        z = self._z[first] + share * (self._z[second] - self._z[first])
        return z, start + share[:, None] * run
