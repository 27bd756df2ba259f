"""Streets as they were drawn, made into lines that meet only at their ends."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import shapely
from networkx.utils import UnionFind
from numpy.typing import NDArray

from acueducto.core.findings import Finding
from acueducto.design.layout.joining import UNSEEN_GAP_M
from acueducto.ingest.network.model import XY, Street
from acueducto.ingest.survey.model import Survey
from acueducto.words import text

SNAP_M = 3.0
GRID_M = 0.001
TRACK_SPACING_M = 5.0  # vertices closer than this were logged by a GPS, not chosen


def node_streets(streets: Sequence[Street], survey: Survey) -> tuple[list[list[XY]], list[Finding]]:
    """The stretches between corners and dead ends, and a finding for each gap that was closed."""
    drawn = [(street, _vertices(street, survey)) for street in streets]
    drawn = [(street, vertices) for street, vertices in drawn if len(set(vertices)) > 1]
    if not drawn:
        return [], []
    lines = np.array([shapely.LineString(vertices) for _, vertices in drawn], dtype=object)
    tracks = shapely.length(lines) < TRACK_SPACING_M * shapely.get_num_points(lines)
    lines[tracks] = shapely.simplify(lines[tracks], 0.5)
    bridges, findings = _bridges(lines, [street for street, _ in drawn])
    noded = shapely.line_merge(shapely.union_all([*lines, *bridges], grid_size=GRID_M))
    stretches = [[(x, y) for x, y in part.coords] for part in shapely.get_parts(noded)]
    return sorted(_without_slivers(stretches)), findings


def _vertices(street: Street, survey: Survey) -> tuple[XY, ...]:
    points = (survey.point(name) for name in street.points)
    return street.vertices or tuple((point.x, point.y) for point in points if point)


def _bridges(lines: NDArray[Any], streets: Sequence[Street]) -> tuple[list[Any], list[Finding]]:
    """A short line from each loose end to the street that it stops just short of."""
    index, bridges, findings = shapely.STRtree(lines), [], []
    closed: set[frozenset[XY]] = set()
    for own, line in enumerate(lines):
        for tip, other_tip in ((0, -1), (-1, 0)):
            end = shapely.get_point(line, tip)
            others = sorted(set(index.query(end, "dwithin", SNAP_M).tolist()) - {own})
            targets = [(other, lines[other]) for other in others]
            if line.length > 4 * SNAP_M:  # a ring that was not quite closed
                targets.append((own, shapely.get_point(line, other_tip)))
            if not targets:
                continue
            other, target = min(targets, key=lambda pair: end.distance(pair[1]))
            gap_m = end.distance(target)
            overshoots = other != own and line.intersection(target).dwithin(end, SNAP_M)
            if not 0 < gap_m <= SNAP_M or overshoots:
                continue
            bridges.append(shapely.shortest_line(end, target))
            if gap_m > UNSEEN_GAP_M and (key := frozenset(bridges[-1].coords)) not in closed:
                closed.add(key)
                findings.append(_gap(streets[own], streets[other], gap_m, (end.x, end.y)))
    return bridges, findings


def _gap(street: Street, other: Street, gap_m: float, at: XY) -> Finding:
    words = text("layout.gap", street=street.name, other=other.name, gap=round(gap_m, 2))
    found = street.place.warning("layout.street_gap", words, street.name)
    return replace(found, value=gap_m, limit=SNAP_M, unit="m", x=at[0], y=at[1])


def _without_slivers(stretches: list[list[XY]]) -> list[list[XY]]:
    """Overshoots and split corners, shorter than the snap, each shrunk to its busier end."""
    degree = Counter(end for stretch in stretches for end in (stretch[0], stretch[-1]))
    corners, kept = UnionFind(), []
    for stretch in stretches:
        if sum(map(math.dist, stretch, stretch[1:])) <= SNAP_M:
            corners.union(stretch[0], stretch[-1])
        else:
            kept.append(stretch)
    moved: dict[XY, XY] = {}
    for group in corners.to_sets():
        moved |= dict.fromkeys(group, max(group, key=lambda end: (degree[end], end)))
    joined = [[moved.get(s[0], s[0]), *s[1:-1], moved.get(s[-1], s[-1])] for s in kept]
    return [stretch for stretch in joined if len(set(stretch)) > 1]
