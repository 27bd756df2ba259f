"""Points that lie away from the rest, and the slip that would explain each."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from acueducto.core.arrays import Floats
from acueducto.ingest.crs import WGS84, fits, is_placed, parse_crs, transform

FAR_M = 10_000.0  # a well or a spring may lie kilometres from its village, but seldom more
APART_M = 1_000.0
_FALSE_NORTHING_M = 1e7
_ZONE_DEG = 6.0
_FEW = 3  # more points than this, together, were surveyed on purpose


@dataclass(frozen=True)
class Strays:
    at: np.ndarray  # positions among the points
    distance_m: Floats  # to the nearest point of the main body
    company: np.ndarray  # the number of points in the same group
    slip: np.ndarray  # the name of the check that explains it, or ""
    mended: Floats  # where it would lie without the slip; else where it is


def linked_groups(xy: Floats, link_m: float) -> np.ndarray:
    """A label for each point, shared by those joined through steps of about `link_m` at most.

    One point stands for each small cell, which bounds the pairs to look at.
    """
    cells = np.floor(xy / (link_m / 8))
    _, first, cell = np.unique(
        cells[:, 0] + 1j * cells[:, 1], return_index=True, return_inverse=True
    )
    return components(KDTree(xy[first]).query_pairs(link_m, output_type="ndarray"), first.size)[
        cell
    ]


def components(pairs: np.ndarray, count: int) -> np.ndarray:
    links = coo_array((np.ones(len(pairs), dtype=bool), tuple(pairs.T)), shape=(count, count))
    return np.asarray(connected_components(links, directed=False)[1])


def find_strays(points: pd.DataFrame, own_crs: list[str | None], crs: str | None) -> Strays:
    """`points["source"]` is each one's position in `own_crs`."""
    xy = points[["x", "y"]].to_numpy()
    region = linked_groups(xy, FAR_M)
    near = region == _main(region, xy, crs)
    low, high = np.percentile(xy[near], [10, 90], axis=0)
    link_m = min(max(APART_M, 2 * float(np.hypot(*(high - low)))), FAR_M)
    group = linked_groups(xy, link_m)
    sizes = np.bincount(group)
    body = near & ((sizes[group] > _FEW) | (group == np.argmax(np.bincount(group[near]))))
    at = np.flatnonzero(~body)
    slip, mended = np.full(at.size, "", dtype=object), xy[at]
    if not at.size:
        return Strays(at, np.empty(0), at, slip, mended)
    tree, strays = KDTree(xy[body], balanced_tree=False), points.iloc[at]
    for source, own in enumerate(own_crs):
        mine = np.flatnonzero(strays["source"] == source)
        x, y = (strays[axis].to_numpy()[mine] for axis in ("own_x", "own_y"))
        for name, other_x, other_y in _readings(x, y, own) if mine.size else ():
            other = np.column_stack(transform(other_x, other_y, own, crs))
            landing = tree.query(np.nan_to_num(other), distance_upper_bound=link_m / 2)[0]
            home = np.isfinite(landing) & (slip[mine] == "")
            slip[mine[home]], mended[mine[home]] = name, other[home]
    return Strays(at, tree.query(xy[at])[0], sizes[group[at]], slip, mended)


def _main(groups: np.ndarray, xy: Floats, crs: str | None) -> int:
    """The largest group among those that lie within the CRS's range; of equals, the first read."""
    _, first, sizes = np.unique(groups, return_index=True, return_counts=True)
    x, y = xy[first].T
    sound = fits(x, y, crs) if crs and is_placed(crs) else np.ones(first.size, dtype=bool)
    return int(np.lexsort((first, -sizes, ~sound))[0])


def _readings(x: Floats, y: Floats, crs: str | None) -> Iterator[tuple[str, Floats, Floats]]:
    """What the figures would have been without each of the usual slips."""
    yield "swapped_axes", y, x
    system = parse_crs(crs) if crs and is_placed(crs) else None
    if system and system.is_geographic:
        for east, north in ((-1, 1), (1, -1), (-1, -1)):
            yield "wrong_hemisphere", east * x, north * y
        return
    for sign in (-1, 1):
        yield "wrong_hemisphere", x, y + sign * _FALSE_NORTHING_M
    if system and system.utm_zone:
        longitude, latitude = transform(x, y, crs, WGS84)
        for sign in (-1, 1):
            yield "wrong_zone", *transform(longitude + sign * _ZONE_DEG, latitude, WGS84, crs)
