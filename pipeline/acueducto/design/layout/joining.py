"""Drawn pipes joined into a network: a node wherever lines end, or one ends on another."""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import count, pairwise
from typing import Any

import numpy as np
import shapely
from scipy.spatial import KDTree
from shapely.ops import substring

from acueducto.core.findings import Finding
from acueducto.ingest.network.model import XY, NodeRow, PipeRow
from acueducto.words import Text, text

SNAP_M = 1.0
UNSEEN_GAP_M = 0.05


@dataclass(frozen=True)
class Joined:
    nodes: tuple[NodeRow, ...]
    pipes: tuple[PipeRow, ...]
    findings: tuple[Finding, ...]


def join_lines(drawn: Sequence[PipeRow], known: Mapping[str, XY], taken: Collection[str]) -> Joined:
    """`known` places name the nodes that fall on them; no other node is given a name in `taken`.

    Lines that only cross are not joined, since one pipe may pass over another.
    """
    lines = np.array([shapely.LineString(pipe.vertices) for pipe in drawn], dtype=object)
    index = shapely.STRtree(lines)
    ends = [pipe.vertices[end] for pipe in drawn for end in (0, -1)]
    uses = Counter(xy for pipe in drawn for xy in dict.fromkeys(pipe.vertices))
    on_lines = {
        n: xy for n, xy in known.items() if index.query(shapely.Point(xy), "dwithin", SNAP_M).size
    }
    spots, spot_at = _gathered([*on_lines.values(), *ends, *(xy for xy in uses if uses[xy] > 1)])
    passing = defaultdict(list)
    for spot, line in index.query(shapely.points(spots), "dwithin", SNAP_M).T.tolist():
        passing[line].append(spot)
    pieces, findings = [], list[Finding]()
    for at, (pipe, line) in enumerate(zip(drawn, lines, strict=True)):
        first, last = spot_at[pipe.vertices[0]], spot_at[pipe.vertices[-1]]
        if first == last and line.length <= 4 * SNAP_M:
            findings.append(_note(pipe, "sliver", spots[first], length=round(line.length, 2)))
            continue
        between = {spot for spot in passing[at] if spot not in (first, last)}
        if first == last and not between:  # a ring needs a second node
            spots.append(line.interpolate(0.5, normalized=True).coords[0])
            between = {len(spots) - 1}
        cuts = sorted((line.project(shapely.Point(spots[spot])), spot) for spot in between)
        cuts = [(0.0, first), *cuts, (line.length, last)]
        pieces += [(_piece(pipe, line, a, b), i, j) for (a, i), (b, j) in pairwise(cuts)]
        findings += _gaps(pipe, line, {spot: spots[spot] for _, spot in cuts}, (first, last))
    names = _node_names(pieces, {spot_at[xy]: name for name, xy in on_lines.items()}, known, taken)
    places = {spot: piece.place for piece, *both in reversed(pieces) for spot in both}
    nodes = [NodeRow(names[spot], places[spot], None, *spots[spot]) for spot in sorted(places)]
    pipes = [
        replace(piece, id=name, from_node=names[a], to_node=names[b])
        for (piece, a, b), name in zip(pieces, _pipe_names([p.id for p, *_ in pieces]), strict=True)
    ]
    return Joined(tuple(nodes), tuple(pipes), (*findings, *_crossings(drawn, index, spots)))


def _gathered(points: Sequence[XY]) -> tuple[list[XY], dict[XY, int]]:
    """Each point goes to the first that is within the snap of it."""
    index, spots, spot_at = KDTree(points), list[XY](), dict[XY, int]()
    for xy in points:
        if xy not in spot_at:
            for near in index.query_ball_point(xy, SNAP_M):
                spot_at.setdefault(points[near], len(spots))
            spots.append(xy)
    return spots, spot_at


def _piece(pipe: PipeRow, line: Any, start_m: float, end_m: float) -> PipeRow:
    """Part of a line, with its share of what was stated for the whole."""
    share = (end_m - start_m) / line.length
    return replace(
        pipe,
        vertices=tuple(substring(line, start_m, end_m).coords[1:-1]),
        length_m=(pipe.length_m or 0.0) * share or None,
        minor_k=pipe.minor_k * share,
        lots={use: lots * share for use, lots in pipe.lots.items()},
    )


def _note(pipe: PipeRow, key: str, at: XY, **values: str | float | Text) -> Finding:
    found = pipe.place.warning(f"pipes.{key}", text(f"network_files.{key}", **values), pipe.id)
    return replace(found, x=at[0], y=at[1])


def _gaps(
    pipe: PipeRow, line: Any, spots: Mapping[int, XY], ends: tuple[int, int]
) -> Iterator[Finding]:
    tips = dict(zip(ends, (pipe.vertices[0], pipe.vertices[-1]), strict=True))
    for spot, xy in spots.items():
        gap_m = math.dist(tips[spot], xy) if spot in tips else line.distance(shapely.Point(xy))
        if gap_m > UNSEEN_GAP_M:
            yield _note(pipe, "gap", xy, gap=round(gap_m, 2))


def _crossings(drawn: Sequence[PipeRow], index: Any, spots: Sequence[XY]) -> Iterator[Finding]:
    lines, nodes = index.geometries, KDTree(spots)
    for one, other in sorted(index.query(lines, "crosses").T.tolist()):
        met = shapely.get_coordinates(lines[one].intersection(lines[other])) if one < other else ()
        for x, y in met:
            if nodes.query((x, y))[0] > 2 * SNAP_M:
                at = (float(x), float(y))
                yield _note(drawn[one], "crossing", at, other=drawn[other].place.row or 0)


def _node_names(
    pieces: Sequence[tuple[PipeRow, int, int]],
    located: Mapping[int, str],
    known: Collection[str],
    taken: Collection[str],
) -> dict[int, str]:
    """By location; else as the lines' from and to attributes agree; else numbered."""
    votes: Counter[tuple[int, str]] = Counter()
    whole = Counter(piece.place for piece, *_ in pieces)
    for piece, start, end in pieces:
        # A line may have been drawn backwards, so either name may be either end's.
        for spot, own, other in (
            (start, piece.from_node, piece.to_node),
            (end, piece.to_node, piece.from_node),
        ):
            if whole[piece.place] == 1:
                votes.update({(spot, own): 3, (spot, other): 2} if own != other else {})
    names, used = dict(located), {"", *known}
    for (spot, name), _ in votes.most_common():
        if spot not in names and name not in used:
            names[spot] = name
            used.add(name)
    numbered = (name for n in count(1) if (name := f"N{n}") not in used and name not in taken)
    for spot in sorted({spot for _, *both in pieces for spot in both} - names.keys()):
        names[spot] = next(numbered)
    return names


def _pipe_names(stated: Sequence[str]) -> list[str]:
    """
    >>> _pipe_names(["a", "b", "b", "", "T1"])
    ['a', 'b.1', 'b.2', 'T2', 'T1']
    """
    uses, last, names = Counter(stated), Counter[str](), []
    for name in stated:
        unique = name
        while not unique or (uses[name] > 1 and unique in uses) or (not name and unique in uses):
            last[name] += 1
            unique = f"{name}.{last[name]}" if name else f"T{last[name]}"
        names.append(unique)
    return names
