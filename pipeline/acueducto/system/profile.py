"""A pipe over its ground, for the mains and the network alike."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from numpy.typing import ArrayLike

from acueducto.core.arrays import Floats, Ints, Mask
from acueducto.core.norms import bound, stated_or_norm
from acueducto.core.workings import Given
from acueducto.hydraulics.network import Network
from acueducto.terrain.surface import Heights, Terrain
from acueducto.words import Text
from acueducto_rules import Pack

# A rise or a dip smaller than this is levelled out in the trench.
_RELIEF_M = 1.0
USUAL_COVER_M = 0.8
_SHORT_M = 10.0
_WINDING, _RISER_M = 1.15, 50.0
_STEP_M = 1.0  # between the places at which the ground is read
_MOST_STEPS = 300_000  # of all the lines together; past that the step grows
_EDGE_M = 2.0  # ground this near the surveyed area counts as surveyed


@dataclass(frozen=True)
class Profile:
    """n + 1 points and the n segments between them."""

    chainage_m: Floats
    x: Floats
    y: Floats
    ground_m: Floats
    known: Mask  # False where the ground is assumed, for want of a survey or a DEM
    cover_m: Floats  # of soil over the pipe; 0 where it is not buried, and less up a tower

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

    @property
    def unknown_m(self) -> float:
        """The length over which the ground is assumed."""
        return float(self.lengths_m[~(self.known[:-1] & self.known[1:])].sum())

    @property
    def is_known(self) -> bool:
        """All along, but for a length in which no summit can hide."""
        return self.surveyed and self.unknown_m <= _SHORT_M

    @property
    def sloped_m(self) -> float:
        """The length along the ground, of a profile whose chainage is in plan."""
        return float(np.hypot(self.lengths_m, np.diff(self.ground_m)).sum())

    def could_be(self, length_m: float) -> bool:
        """Whether a pipe of this length may follow it, with its bends and a tower's riser."""
        return length_m <= _WINDING * self.sloped_m + _RISER_M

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


@dataclass(frozen=True)
class Draped:
    """A line laid on the terrain."""

    profile: Profile  # its chainage is in plan
    corners: Ints  # the point of the profile at each of the line's vertices
    mismatch_m: float  # the most by which a vertex's own level differs from the terrain


def drape(terrain: Terrain, lines: Sequence[ArrayLike], tolerance_m: float = 0.02) -> list[Draped]:
    """The ground under polylines of (x, y, z), at their vertices and wherever else it bends.

    A vertex with a level keeps it, and the terrain gives the shape between two such: so a DEM that
    reads a few metres high raises no false summit. A vertex whose level is NaN is only a bend.
    Where there is no terrain, the ground runs straight and is not `known`. A point within
    `tolerance_m` of the line between its neighbours is left out.
    """
    vertices = [np.asarray(line, dtype=float) for line in lines]
    chainages = [
        np.append(0.0, np.cumsum(np.hypot(*np.diff(v[:, :2], axis=0).T))) for v in vertices
    ]
    step_m = max(_STEP_M, sum(chainage[-1] for chainage in chainages) / _MOST_STEPS)
    walks = [_walk(*line, step_m) for line in zip(vertices, chainages, strict=True)]
    if not walks:
        return []
    _, x, y = np.concatenate([places for places, _ in walks], axis=1)
    heights = terrain.heights(x, y, _EDGE_M)
    ends = np.cumsum([places.shape[1] for places, _ in walks])[:-1]
    parts = (np.split(part, ends) for part in (heights.z, heights.inside, heights.measured))
    return [
        _draped(places, corners, line[:, 2], Heights(*ground), tolerance_m)
        for (places, corners), line, *ground in zip(walks, vertices, *parts, strict=True)
    ]


def drape_pipes(network: Network, sketched: Collection[str], terrain: Terrain) -> dict[str, Draped]:
    """By pipe. One with a `sketched` end is not where it is drawn, so its ground is not known."""
    at = {
        node.id: (node.x, node.y, node.elevation_m)
        for node in network.nodes
        if node.id not in sketched
    }
    lines = {
        pipe.id: [at[pipe.from_node], *((x, y, np.nan) for x, y in pipe.vertices), at[pipe.to_node]]
        for pipe in network.pipes
        if pipe.from_node in at and pipe.to_node in at and not terrain.empty
    }
    return dict(zip(lines, drape(terrain, list(lines.values())), strict=True))


def _walk(vertices: Floats, at_vertices_m: Floats, step_m: float) -> tuple[Floats, Ints]:
    """Rows of chainage, x and y a step apart, and the column of each vertex."""
    steps = np.ceil(np.diff(at_vertices_m) / step_m).astype(np.intp).clip(min=1)
    corners = np.append(0, np.cumsum(steps))
    rows = (at_vertices_m, vertices[:, 0], vertices[:, 1])
    return np.array([np.interp(np.arange(corners[-1] + 1), corners, r) for r in rows]), corners


def _draped(
    places: Floats, corners: Ints, levels_m: Floats, terrain: Heights, tolerance_m: float
) -> Draped:
    chainage_m, ground_m = places[0], terrain.z.copy()
    fixed, fixed_m = corners[np.isfinite(levels_m)], levels_m[np.isfinite(levels_m)]
    tied = terrain.inside[fixed]
    offsets_m = fixed_m[tied] - ground_m[fixed[tied]]
    if tied.any():
        ground_m += np.interp(chainage_m, chainage_m[fixed[tied]], offsets_m)
    read = terrain.inside.copy()
    ground_m[fixed], read[fixed] = fixed_m, True
    read[[0, -1]] = True  # an end with no level of its own has the nearest known one
    ground_m[~read] = np.interp(chainage_m[~read], chainage_m[read], ground_m[read])
    # Stretched along the line, so that only a difference in level counts.
    outline = shapely.linestrings(np.arange(len(ground_m)) * 1e3, ground_m)
    bends = shapely.get_coordinates(shapely.simplify(outline, tolerance_m, preserve_topology=False))
    edges = np.flatnonzero(np.diff(terrain.measured))
    kept = np.unique(np.r_[(bends[:, 0] / 1e3).round().astype(np.intp), corners, edges, edges + 1])
    along_m, x, y = places[:, kept]
    profile = Profile(along_m, x, y, ground_m[kept], terrain.measured[kept], np.zeros(len(kept)))
    return Draped(profile, np.searchsorted(kept, corners), float(np.abs(offsets_m).max(initial=0)))


def turning_points(
    levels: Sequence[float], relief_m: float = _RELIEF_M
) -> tuple[tuple[int, ...], tuple[int, ...]]:
    """The summits and the sags of a profile that stand `relief_m` clear on both sides.

    >>> turning_points([10, 4, 4.5, 3, 8, 7.5, 9, 2])
    ((6,), (3,))
    """
    summits, sags = [], []
    high = low = trend = 0
    for point, level in enumerate(levels):
        high = point if level > levels[high] else high
        low = point if level < levels[low] else low
        if trend >= 0 and level <= levels[high] - relief_m:
            summits += [high] * (trend > 0)
            trend, low = -1, point
        elif trend <= 0 and level >= levels[low] + relief_m:
            sags += [low] * (trend < 0)
            trend, high = 1, point
    return tuple(summits), tuple(sags)
