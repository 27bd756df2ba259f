"""Streets and lots. The village grows outward from a crossroads over a bent and broken grid."""

import heapq
import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count, pairwise
from typing import TypeAlias

import numpy as np

from acueducto.core.arrays import Floats
from acueducto.demo.waves import Waves

Corner: TypeAlias = tuple[int, int]
Reach: TypeAlias = tuple[Corner, Corner]  # a street between two corners, the lesser first

_BLOCK_M = (115.0, 85.0)
_FRONTAGE_M = 13.0
_CORNER_CLEAR_M = 16.0


@dataclass(frozen=True)
class Plan:
    points: Floats  # the corners, and a bend in each reach
    streets: tuple[tuple[int, ...], ...]  # positions in `points`
    lots: Floats
    block: np.ndarray  # of each lot, counted from 1


def lay_out(lots: int, random: np.random.Generator) -> Plan:
    warp = [Waves.of(random, (650, 1000, 1700), slope=0.075) for _ in "xy"]
    turn = random.uniform(-0.7, 0.7)
    rotation = np.array([[math.cos(turn), math.sin(turn)], [-math.sin(turn), math.cos(turn)]])
    points: list[Floats] = []
    corners: dict[Corner, int] = {}
    bends: dict[Reach, int] = {}
    places: list[Floats] = []
    blocks: list[Corner] = []
    for reach in _growth(random):
        for corner in reach:
            if corner not in corners:
                square = np.multiply(corner, _BLOCK_M)
                bent = square + [float(wave.at(square[None])[0]) for wave in warp]
                corners[corner] = len(points)
                points.append((bent + random.uniform(-9, 9, 2)) @ rotation)
        start, end = (points[corners[corner]] for corner in reach)
        bends[reach] = len(points)
        points.append((start + end) / 2 + random.uniform(-4, 4, 2))
        # Full at the centre, and thinner toward the edge.
        built = 0.85 - 0.45 * len(places) / lots
        (i, j), (next_i, _) = reach
        for side, place in _lots_along(start, points[-1], end, built, random):
            places.append(place)
            blocks.append((i, j - (side < 0)) if next_i > i else (i - (side > 0), j))
        if len(places) >= lots and len(bends) > 2:
            break
    chosen = np.sort(random.permutation(len(places))[:lots])
    numbers: dict[Corner, int] = {}
    block = np.array([numbers.setdefault(blocks[at], len(numbers) + 1) for at in chosen])
    return Plan(np.array(points), _streets(corners, bends), np.array(places)[chosen], block)


def _growth(random: np.random.Generator) -> Iterator[Reach]:
    """Reaches in the order of their distance from the crossroads, along roads fast and slow."""
    pace: dict[tuple[int, int], float] = {(0, 0): 0.7, (1, 0): 0.85}
    ticket = count()
    frontier: list[tuple[float, int, Corner, Corner]] = [(0.0, next(ticket), (0, 0), (0, 0))]
    reached: set[Corner] = set()
    while True:
        distance, _, corner, before = heapq.heappop(frontier)
        if corner in reached:
            continue
        reached.add(corner)
        i, j = corner
        for onward in ((i + 1, j), (i - 1, j), (i, j + 1), (i, j - 1)):
            if onward in reached:
                if onward == before or random.random() < 0.66:  # some blocks never close
                    yield min(onward, corner), max(onward, corner)
            else:
                axis = int(onward[0] == i)
                road = pace.setdefault((axis, corner[1 - axis]), random.uniform(0.7, 1.5))
                step = _BLOCK_M[axis] * road * random.uniform(0.7, 1.4)
                heapq.heappush(frontier, (distance + step, next(ticket), onward, corner))


def _lots_along(
    start: Floats, bend: Floats, end: Floats, built: float, random: np.random.Generator
) -> Iterator[tuple[int, Floats]]:
    """Each house, and its side: 1 is the left."""
    length = math.dist(start, end)
    left = np.array([start[1] - end[1], end[0] - start[0]]) / length
    for side in (1, -1):
        for along in np.arange(_CORNER_CLEAR_M + 4, length - _CORNER_CLEAR_M, _FRONTAGE_M):
            if random.random() < built:
                share = 2 * (along + random.uniform(-2, 2)) / length - 1
                centre = bend + abs(share) * ((end if share > 0 else start) - bend)
                yield side, centre + side * random.uniform(8, 14) * left


def _streets(corners: dict[Corner, int], bends: dict[Reach, int]) -> tuple[tuple[int, ...], ...]:
    """Reaches that follow on from each other make one street."""
    streets = []
    for start, end in sorted(bends):
        across, up = end[0] - start[0], end[1] - start[1]
        if ((start[0] - across, start[1] - up), start) in bends:
            continue
        run = [start]
        while (run[-1], (onward := (run[-1][0] + across, run[-1][1] + up))) in bends:
            run.append(onward)
        later = (point for reach in pairwise(run) for point in (bends[reach], corners[reach[1]]))
        streets.append((corners[start], *later))
    return tuple(streets)
