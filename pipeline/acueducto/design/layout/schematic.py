"""A readable drawing of a graph whose lengths are known and whose positions are not.

Stress majorization (Gansner, Koren and North) places each pair of nodes about as far apart as the
pipes between them are long. It is run from several seeded starts, and the drawing with the fewest
crossings is kept.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
import shapely
from scipy import sparse
from scipy.sparse.csgraph import connected_components, dijkstra
from scipy.sparse.linalg import splu

from acueducto.core.arrays import Floats, Ints, Mask
from acueducto.ingest.network.model import XY

Link: TypeAlias = tuple[str, str, float | None]  # two ids, and the length if it is known

UNKNOWN_LENGTH_M = 50.0
SHORTEST_SHARE = 0.6  # of the median length: a shorter link would hide its two labels
LINK_WEIGHT = 12.0  # how much more a link's own length matters than any other distance
ALL_PAIRS_UP_TO = 250  # nodes; beyond, distances to some pivots stand for all the far ones
PIVOTS = 40
ROUNDS = 120


@dataclass(frozen=True)
class _Pairs:
    first: Ints
    second: Ints
    distance: Floats
    weight: Floats


def draw(ids: Sequence[str], links: Sequence[Link], fixed: Mapping[str, XY]) -> dict[str, XY]:
    """A position for every id. Without fixed ones, the drawing is centred on (0, 0).

    >>> at = draw(["a", "b"], [("a", "b", 80.0)], {})
    >>> at["a"], at["b"]
    ((-40.0, 0.0), (40.0, 0.0))
    """
    if all(name in fixed for name in ids) or len(ids) == 1:
        return {name: fixed.get(name, (0.0, 0.0)) for name in ids}
    index = {name: i for i, name in enumerate(ids)}
    held = np.array([name in fixed for name in ids])
    anchors = np.array([fixed[name] for name in ids if name in fixed]).reshape(-1, 2)
    origin = anchors.mean(axis=0) if held.any() else np.zeros(2)
    ends, lengths = _links(index, links, fixed)
    graph = _joined(len(ids), ends, lengths)
    pairs, to_pivots = _pairs(graph)
    pinned = held if held.any() else np.arange(len(ids)) == 0
    relax = _Relaxation(pairs, pinned)
    random, flat = np.random.default_rng(0), _classical_scaling(to_pivots)
    drawings = []
    for attempt in range(24 if len(ids) <= 80 else 4 if len(ids) <= ALL_PAIRS_UP_TO else 1):
        start = flat + random.normal(size=flat.shape) * flat.std() * (0.01 + 0.06 * attempt)
        start = start * (1, -1) if attempt % 2 else start
        drawings.append(relax(_fitted(start, held, anchors - origin) if held.any() else start))
    best = min(drawings, key=lambda xy: (crossings(xy, ends), round(_stress(xy, pairs), 6)))
    placed = np.round(best + origin if held.any() else _squared_up(best, ends), 2) + 0.0
    return {
        name: fixed.get(name, (x, y)) for name, (x, y) in zip(ids, placed.tolist(), strict=True)
    }


def crossings(xy: Floats, ends: Ints) -> int:
    """How many pairs of straight links cross."""
    lines = shapely.linestrings(xy[ends])
    return int(shapely.STRtree(lines).query(lines, predicate="crosses").shape[1] // 2)


def _links(
    index: Mapping[str, int], links: Sequence[Link], fixed: Mapping[str, XY]
) -> tuple[Ints, Floats]:
    known = [length for _, _, length in links if length]
    usual = float(np.median(known)) if known else UNKNOWN_LENGTH_M
    drawn: dict[tuple[int, int], float] = {}
    for a, b, length in links:
        apart = np.hypot(*np.subtract(fixed[a], fixed[b])) if a in fixed and b in fixed else None
        if a != b:
            pair = (min(index[a], index[b]), max(index[a], index[b]))
            drawn.setdefault(pair, max(apart or length or usual, SHORTEST_SHARE * usual))
    return np.array(list(drawn), dtype=np.intp).reshape(-1, 2), np.array(list(drawn.values()))


def _joined(count: int, ends: Ints, lengths: Floats) -> Any:
    """The graph, with each separate part tied to the first node so that it is drawn nearby."""
    graph = sparse.coo_array((lengths, ends.T), shape=(count, count))
    _, part = connected_components(graph, directed=False)
    others = np.unique(part, return_index=True)[1][1:]
    tie = 2 * float(np.median(lengths)) if len(lengths) else UNKNOWN_LENGTH_M
    ties = (np.full(len(others), tie), (np.zeros_like(others), others))
    graph = graph + sparse.coo_array(ties, shape=graph.shape)
    return (graph + graph.T).tocsr()


def _pairs(graph: Any) -> tuple[_Pairs, Floats]:
    """The distances to honour, and the table of those from each pivot to every node."""
    count = graph.shape[0]
    if count <= ALL_PAIRS_UP_TO:
        table = dijkstra(graph)
        first, second = np.triu_indices(count, 1)
        distance, boost = table[first, second], np.where(graph[first, second] > 0, LINK_WEIGHT, 1)
        return _Pairs(first, second, distance, boost / distance**2), table
    pivots, rows = [0], [dijkstra(graph, indices=0)]
    while len(pivots) < PIVOTS:
        pivots.append(int(np.min(rows, axis=0).argmax()))
        rows.append(dijkstra(graph, indices=pivots[-1]))
    table, links = np.array(rows), sparse.triu(graph).tocoo()
    row, far = np.nonzero(table)
    first, second = np.r_[links.row, np.array(pivots)[row]], np.r_[links.col, far]
    distance = np.r_[links.data, table[row, far]]
    boost = np.r_[np.full(links.nnz, LINK_WEIGHT), np.full(len(far), count / PIVOTS / 4)]
    return _Pairs(first, second, distance, boost / distance**2), table


def _classical_scaling(to_pivots: Floats) -> Floats:
    squared = to_pivots.T**2
    centred = squared - squared.mean(axis=0) - squared.mean(axis=1, keepdims=True) + squared.mean()
    vectors, values, _ = np.linalg.svd(centred, full_matrices=False)
    flat: Floats = vectors[:, :2] * np.sqrt(values[:2])
    # The sign of a singular vector is the library's whim.
    flat *= np.where(flat[0] > 0, -1, 1)
    return flat * float(to_pivots.max() / np.ptp(flat[:, 0]))


def _fitted(xy: Floats, held: Mask, anchors: Floats) -> Floats:
    """The drawing turned and moved on to its fixed nodes."""
    xy = xy.copy()
    xy -= xy[held].mean(axis=0)
    if len(anchors) > 1:
        left, _, right = np.linalg.svd(xy[held].T @ anchors)
        xy[:] = xy @ left @ right
    xy[held] = anchors
    return xy


class _Relaxation:
    """Guttman's transform, repeated. The pinned nodes stay where they start."""

    def __init__(self, pairs: _Pairs, pinned: Mask) -> None:
        rows = np.arange(len(pairs.first))
        signs = np.r_[np.ones(len(rows)), -np.ones(len(rows))]
        places = (np.r_[rows, rows], np.r_[pairs.first, pairs.second])
        self.between = sparse.csr_array((signs, places), shape=(len(rows), len(pinned)))
        self.gather = (self.between.T @ sparse.diags_array(pairs.weight)).tocsr()[~pinned]
        laplacian = (self.gather @ self.between).tocsc()
        self.solver, self.pull = splu(laplacian[:, ~pinned]), laplacian[:, pinned]
        self.distance, self.pinned = pairs.distance, pinned

    def __call__(self, start: Floats) -> Floats:
        xy: Floats = start.copy()
        pull = self.pull @ start[self.pinned]
        for _ in range(ROUNDS):
            apart = self.between @ xy
            stretch = self.distance / np.maximum(np.hypot(*apart.T), 1e-9)
            xy[~self.pinned] = self.solver.solve(self.gather @ (apart * stretch[:, None]) - pull)
        return xy


def _stress(xy: Floats, pairs: _Pairs) -> float:
    apart = np.hypot(*(xy[pairs.first] - xy[pairs.second]).T)
    return float(pairs.weight @ (apart - pairs.distance) ** 2)


def _squared_up(xy: Floats, ends: Ints) -> Floats:
    """Turned so that most links run along the page, wide, with the first node at the upper left."""
    plane = (xy - xy.mean(axis=0)) @ np.array([1, 1j])
    runs = plane[ends[:, 0]] - plane[ends[:, 1]] if len(ends) else plane[:1]
    plane *= np.exp(-1j * np.angle((np.abs(runs) * np.exp(4j * np.angle(runs))).sum()) / 4)
    if np.ptp(plane.imag) > np.ptp(plane.real):
        plane *= 1j
    xy = np.column_stack([plane.real, plane.imag])
    xy -= (xy.min(axis=0) + xy.max(axis=0)) / 2
    xy *= np.where([xy[0, 0] > 0, xy[0, 1] < 0], -1.0, 1.0)
    return xy
