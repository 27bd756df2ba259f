"""Heights that the ground around them cannot account for."""

import numpy as np
from scipy.spatial import KDTree

from acueducto.core.arrays import Floats
from acueducto.ingest.survey.model import LAND_M

_NEIGHBOURS = 10
_FEWEST_POINTS = 5
_LEAST_M = 3.0  # a wall, a bank or a tank's roof may be this high
_SIGMAS = 6.0
_GENTLE_SLOPE = 0.1  # how far a point may leave its neighbours' plane, per metre from the nearest
_STEEP_SLOPE = 0.6  # the same, where they say little about it
_RELIEF_SHARE = 0.6  # of the spread of their heights: steep ground is also broken ground
_CLEAR_OF_ZERO_M = 20.0
_BATCH = 100_000


def find_spikes(xy: Floats, z: Floats, landmark: np.ndarray) -> tuple[np.ndarray, Floats]:
    """Which heights are spikes, and the height that the neighbours suggest for each point.

    A landmark, such as a tank's site, was chosen for standing out, and is given more room.
    """
    spike = _placeholders(z)
    expected = np.full(len(z), np.median(z[~spike]) if (~spike).any() else np.nan)
    # A large spike hides a smaller one beside it, so look again without those found.
    for look in range(3):
        sound = np.flatnonzero(~spike)
        if sound.size < _FEWEST_POINTS:
            break
        tree = KDTree(xy[sound], balanced_tree=False)
        judged = tree.indices  # neighbours in turn, which keeps the search in the cache
        if look:
            beside = tree.query(xy[spike], k=min(3 * _NEIGHBOURS, sound.size))[1]
            judged = np.unique(beside)
        for batch in np.array_split(judged, judged.size // _BATCH + 1):
            at = sound[batch]
            spike[at], expected[at] = _judge(tree, z[sound], batch, landmark[at])
        if not spike[sound].any():
            break
    return spike, expected


def _placeholders(z: Floats) -> np.ndarray:
    """-9999 and the like, and a 0 that stands for "not measured" far below all other ground."""
    low, high = LAND_M
    on_land = (z > low) & (z < high)
    wild = ~on_land if on_land.mean() >= 0.5 else np.zeros(len(z), dtype=bool)
    others = z[~wild & (z != 0)]
    high_ground = others.size > 1 and np.percentile(others, 5) > _CLEAR_OF_ZERO_M
    return np.asarray(wild | ((z == 0) & high_ground))


def _judge(
    tree: KDTree, z: Floats, at: np.ndarray, landmark: np.ndarray
) -> tuple[np.ndarray, Floats]:
    count = min(_NEIGHBOURS, len(z) - 1)
    distance, near = (part[:, 1:] for part in tree.query(tree.data[at], k=count + 1))
    around = np.sort(z[near], axis=1)
    expected, spike = around[:, count // 2].copy(), np.zeros(at.size, dtype=bool)
    # Most points are plainly sound, and are spared the fit.
    odd = np.flatnonzero(abs(z[at] - expected) > _LEAST_M)
    if not odd.size:
        return spike, expected
    at, near, distance = at[odd], near[odd], distance[odd]
    reach = np.maximum(distance.mean(axis=1), 1e-3)
    offsets = (tree.data[near] - tree.data[at, None]) / reach[:, None, None]
    level, misfit, scatter, leverage = _planes(offsets, z[near], dropped=count // 4)
    error, nearest = z[at] - level, distance[:, 0]
    least = np.max(
        [
            _LEAST_M * (1 + leverage.clip(max=1)),
            _SIGMAS * scatter * np.sqrt(1 + leverage),
            _RELIEF_SHARE * (around[odd, -1 - count // 4] - around[odd, count // 4]),
        ],
        axis=0,
    )
    # The neighbours' own spacing takes ten more searches, so it is sought only where it matters.
    spacing, far = np.full(at.size, np.inf), abs(error) > least
    spacing[far] = np.percentile(tree.query(tree.data[near[far]], k=3)[0][..., 2], 75, axis=1)
    unsure = landmark[odd] | (leverage > 1) | (nearest > 2 * spacing)
    # A height ten times or a tenth of what is expected needs no benefit of the doubt.
    slipped = (abs(10 * z[at] - level) < 0.1 * level) | (abs(z[at] / 10 - level) < 0.1 * level)
    unsure &= ~(slipped & (level > _CLEAR_OF_ZERO_M))
    open_ground = _STEEP_SLOPE * (nearest + np.minimum(reach, 30))
    limit = np.maximum(least, np.where(unsure, open_ground, _GENTLE_SLOPE * nearest))
    # Two neighbours that leave the plane the same way make it a ridge or a terrace.
    backed = (abs(misfit / np.where(error == 0, 1, error)[:, None] - 1) < 0.5).sum(axis=1) > 1
    # Over a summit or a ravine the ground bends away from the plane, and takes the nearest with it.
    bend = np.average(misfit[:, :2], axis=1, weights=1 / np.maximum(distance[:, :2], 1e-3))
    alone = np.minimum(abs(error), abs(error - bend))
    spike[odd], expected[odd] = (alone > limit) & ~backed, level
    return spike, expected


def _planes(offsets: Floats, z: Floats, dropped: int) -> tuple[Floats, Floats, Floats, Floats]:
    """A least-squares plane through each row of neighbours, without the worst few of them.

    Gives its height at the origin, each neighbour's misfit, the standard error, and the origin's
    leverage, which passes 1 where the plane is being extrapolated.
    """
    terms = np.concatenate([np.ones((*z.shape, 1)), offsets], axis=2)
    kept, rows = np.ones(z.shape), np.arange(len(z))
    ridge = np.diag([0, 1e-4, 1e-4])  # neighbours in one line leave the cross slope open
    for round_ in range(dropped + 1):
        weighted = (terms * kept[..., None]).transpose(0, 2, 1)
        inverse = np.linalg.inv(weighted @ terms + ridge)
        plane = inverse @ (weighted @ z[..., None])
        misfit = z - (terms @ plane)[..., 0]
        if round_ < dropped:
            own = ((terms @ inverse) * terms).sum(axis=2)
            kept[rows, np.argmax(kept * misfit**2 / np.maximum(1 - own, 1e-3), axis=1)] = 0
    scatter = np.sqrt((kept * misfit**2).sum(axis=1) / (z.shape[1] - dropped - 3 or 1))
    return plane[:, 0, 0], misfit, scatter, inverse[:, 0, 0]
