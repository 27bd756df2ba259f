"""A triangulated surface through survey points."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely
from scipy.spatial import Delaunay, KDTree

from acueducto.core.arrays import Floats

# Farther than this from every point, and than twice their spacing, ground counts as unsurveyed.
REACH_M = 250.0
_ON_A_POINT_M = 1e-6
_LONGEST_WALK = 30
_IN_LINE_M = 0.02
_SLIVER_COSINE = -0.5  # of its widest angle: 120°
_STEEP = 0.5  # a slope that is believed across a sliver, however flat the rest


@dataclass(frozen=True)
class Reading:
    z: Floats
    beyond_m: Floats  # how far outside the surveyed area; 0 within it
    at: Floats  # x and y of where z was read: the place itself, or the nearest of the boundary
    from_point_m: Floats  # to the nearest point of the survey


class _Edges:
    """Straight lines between points, given as pairs of their positions."""

    def __init__(self, xy: Floats, z: Floats, edges: np.ndarray) -> None:
        self._xy, self._z, self.edges = xy, z, edges
        self._index = shapely.STRtree(shapely.linestrings(xy[edges]))

    def nearest(self, at: Floats) -> tuple[Floats, Floats]:
        """The height and the place of the nearest point on them."""
        first, second = self.edges[self._index.nearest(shapely.points(at))].T
        start, run = self._xy[first], self._xy[second] - self._xy[first]
        share = ((at - start) * run).sum(axis=1) / np.maximum((run**2).sum(axis=1), 1e-18)
        share = share.clip(0, 1)
        z = self._z[first] + share * (self._z[second] - self._z[first])
        return z, start + share[:, None] * run


class Tin:
    """Linear on each Delaunay triangle. Points along one straight line give a profile."""

    def __init__(self, xy: Floats, z: Floats) -> None:
        # Qhull squares the coordinates, which at UTM's size would lose the centimetres.
        self._origin = xy.min(axis=0)
        self._xy, self._z = xy - self._origin, z

    def read(self, places: Floats) -> Reading:
        at = places - self._origin
        # Far from a dense line of points, thousands are almost equally near, and any will do.
        distance, nearest = self._tree.query(at, eps=0.02)
        z, source = self._z[nearest], at.copy()
        between = np.flatnonzero(distance > _ON_A_POINT_M)
        if not between.size:  # heights at the points themselves need no triangles
            return Reading(z, np.zeros(len(at)), places, distance)
        z[between], source[between] = self._interpolated(at[between], nearest[between])
        beyond = np.maximum(np.hypot(*(at - source).T), distance - self._reach_m)
        return Reading(z, beyond, source + self._origin, distance)

    def reaches(self, places: Floats, slack_m: float) -> np.ndarray:
        """False only for places too far from every point to count as surveyed."""
        bound = self._reach_m + slack_m + _ON_A_POINT_M
        # An approximate search may miss a point within its tolerance of the bound.
        found = self._tree.query(places - self._origin, eps=0.1, distance_upper_bound=1.1 * bound)
        return np.asarray(np.isfinite(found[0]))

    def outline(self) -> shapely.Geometry:
        """The convex hull of the points."""
        return shapely.multipoints(self._xy[self._hull.edges.ravel()] + self._origin).convex_hull

    def _interpolated(self, at: Floats, nearest: np.ndarray) -> tuple[Floats, Floats]:
        z, triangle = self._within(at, nearest)
        source, outside = at.copy(), triangle < 0
        if outside.any():
            z[outside], source[outside] = self._hull.nearest(at[outside])
        if self._mesh is None:
            return z, source
        slivers, rim = self._rim
        doubtful = np.flatnonzero(outside | slivers[triangle])
        if doubtful.size:
            level, edge = rim.nearest(source[doubtful])
            rise = self._steepest * np.hypot(*(source[doubtful] - edge).T)
            wild = abs(z[doubtful] - level) > rise + 1e-6
            z[doubtful] = z[doubtful].clip(level - rise, level + rise)
            source[doubtful[wild]] = edge[wild]
        return z, source

    @cached_property
    def _tree(self) -> Any:
        return KDTree(self._xy)

    @cached_property
    def _reach_m(self) -> float:
        if len(self._z) < 2:
            return REACH_M
        sample = self._xy[:: max(1, len(self._z) // 10_000)]
        return max(REACH_M, 2 * float(np.median(self._tree.query(sample, k=2)[0][:, 1])))

    @cached_property
    def _mesh(self) -> Any:
        """None for points in one straight line, on which Qhull fails or takes n² steps."""
        centred = self._xy - self._xy.mean(axis=0)
        across = np.linalg.eigh(centred.T @ centred)[1][:, 0]
        return Delaunay(self._xy) if np.ptp(centred @ across) > _IN_LINE_M else None

    @cached_property
    def _hull(self) -> _Edges:
        if self._mesh is not None:
            return _Edges(self._xy, self._z, self._mesh.convex_hull)
        order = np.argsort(self._xy[:, np.argmax(self._xy.max(axis=0))])
        return _Edges(self._xy, self._z, np.column_stack([order, np.append(order[1:], order[-1])]))

    @cached_property
    def _rim(self) -> tuple[np.ndarray, _Edges]:
        """Which triangles are slivers along the hull, and the edges that they lie outside of.

        A sliver joins two distant points past the ones between them, and ignores their heights.
        """
        corners, neighbours = self._mesh.simplices, self._mesh.neighbors
        sliver, rim = np.zeros(len(corners), dtype=bool), []
        triangle, apex = np.nonzero(neighbours < 0)
        while triangle.size:
            ends = corners[triangle[:, None], (apex[:, None] + [1, 2]) % 3]
            arms = self._xy[ends] - self._xy[corners[triangle, apex], None]
            spread = (arms[:, 0] * arms[:, 1]).sum(axis=1)
            flat = spread < _SLIVER_COSINE * np.linalg.norm(arms, axis=2).prod(axis=1)
            rim.append(ends[~flat])
            sliver[triangle[flat]] = True
            peeled = np.repeat(triangle[flat], 2)
            behind = neighbours[peeled, ((apex[flat, None] + [1, 2]) % 3).ravel()]
            triangle, peeled = behind[behind >= 0], peeled[behind >= 0]
            apex = (neighbours[triangle] == peeled[:, None]).argmax(axis=1)
        return sliver, _Edges(self._xy, self._z, np.concatenate(rim))

    @cached_property
    def _steepest(self) -> float:
        """Half as steep again as nearly all the other triangles."""
        corners = self._mesh.simplices[~self._rim[0]]
        corners = corners[:: max(1, len(corners) // 10_000)]
        points = np.dstack([self._xy[corners], self._z[corners]])
        normal = np.cross(points[:, 1] - points[:, 0], points[:, 2] - points[:, 0])
        slopes = np.hypot(normal[:, 0], normal[:, 1]) / np.maximum(abs(normal[:, 2]), 1e-12)
        return max(_STEEP, 1.5 * float(np.percentile(slopes, 90))) if slopes.size else _STEEP

    def _within(self, at: Floats, nearest: np.ndarray) -> tuple[Floats, np.ndarray]:
        """Heights and triangles (-1 outside the hull), by walking from the nearest point.

        SciPy's own search first inverts a matrix for every triangle, so it gets only the long
        walks, across the fans of thin triangles between dense lines.
        """
        z, holder = np.full(len(at), np.nan), np.full(len(at), -1)
        if self._mesh is None:
            return z, holder
        start = self._mesh.vertex_to_simplex[nearest].clip(0, len(self._mesh.simplices) - 1)
        walking, triangle = np.arange(len(at)), start
        for step in range(_LONGEST_WALK + 1):
            if step == _LONGEST_WALK:
                triangle = self._mesh.find_simplex(at[walking], tol=1e-12)
                walking, triangle = walking[triangle >= 0], triangle[triangle >= 0]
            corners = self._mesh.simplices[triangle]  # anticlockwise
            x, y = (self._xy[corners, axis] - at[walking, axis, None] for axis in (0, 1))
            areas = x[:, [1, 2, 0]] * y[:, [2, 0, 1]] - y[:, [1, 2, 0]] * x[:, [2, 0, 1]]
            whole = areas.sum(axis=1)
            found = (areas.min(axis=1) >= -1e-9 * whole) & (whole > 1e-9)
            z[walking[found]] = (areas * self._z[corners]).sum(axis=1)[found] / whole[found]
            holder[walking[found]] = triangle[found]
            onward = self._mesh.neighbors[triangle, areas.argmin(axis=1)]
            going = ~found & (onward >= 0)
            walking, triangle = walking[going], onward[going]
            if not walking.size:
                break
        return z, holder
