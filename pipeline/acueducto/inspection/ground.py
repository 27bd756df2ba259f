"""A walk along every pipe and main, and to every house, over the terrain."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely

from acueducto.core.arrays import Floats
from acueducto.inspection.works import Disagreement, FinishedWorks
from acueducto.words import text

_PACE_M = 4.0
_DEPTH_M = 0.5  # the least at which a pipe lies
_SLACK_M = 0.3  # for bumps that a trench cuts through


@dataclass(frozen=True)
class _Walk:
    share: Floats
    x: Floats
    y: Floats
    ground_m: Floats  # NaN off the terrain

    def place(self, step: int) -> tuple[float, float]:
        return float(self.x[step]), float(self.y[step])


def _walk(works: FinishedWorks, lines: Sequence[shapely.LineString]) -> list[_Walk]:
    shares = [np.linspace(0, 1, 2 + int(line.length / _PACE_M)) for line in lines]
    counts = list(map(len, shares))
    if not counts:
        return []
    walked = np.repeat(np.array(lines, dtype=object), counts)
    x, y = shapely.get_coordinates(
        shapely.line_interpolate_point(walked, np.concatenate(shares), normalized=True)
    ).T
    read = works.terrain.heights(x, y)
    parts = (
        np.split(row, np.cumsum(counts)[:-1])
        for row in (x, y, np.where(read.inside, read.z, np.nan))
    )
    return [_Walk(*rows) for rows in zip(shares, *parts, strict=True)]


def pipes_on_ground(works: FinishedWorks) -> Iterator[Disagreement]:
    design = works.network
    if design.peak is None or design.static is None:
        return
    at = {node.id: node for node in design.network.nodes if node.id not in works.sketched}
    wet = at.keys() & design.peak.head_m.keys()
    pipes = [pipe for pipe in design.network.pipes if {pipe.from_node, pipe.to_node} <= wet]
    ends = [(at[pipe.from_node], at[pipe.to_node]) for pipe in pipes]
    lines = [
        shapely.LineString([(a.x, a.y), *p.vertices, (b.x, b.y)])
        for p, (a, b) in zip(pipes, ends, strict=True)
    ]
    dry = works.fails(None, "network.solution", "network.profile")
    for pipe, (a, b), walk in zip(pipes, ends, _walk(works, lines), strict=True):
        # The nodes' own levels govern. An end off the terrain says nothing of its datum.
        offsets_m = np.array([a.elevation_m, b.elevation_m]) - walk.ground_m[[0, -1]]
        offsets_m = np.nan_to_num(np.where(np.isnan(offsets_m), offsets_m[::-1], offsets_m))
        ground_m = walk.ground_m + np.interp(walk.share, (0, 1), offsets_m)
        ground_m[[0, -1]] = a.elevation_m, b.elevation_m
        over_m = ground_m - np.interp(
            walk.share, (0, 1), [design.peak.head_m[n.id] for n in (a, b)]
        )
        if not dry and over_m[top := int(np.nanargmax(over_m))] > _DEPTH_M + _SLACK_M:
            yield Disagreement(
                pipe.id, text("inspection.suction", id=pipe.id, over=over_m[top]), walk.place(top)
            )
        low = int(np.nanargmin(ground_m))
        load_m = max(design.static.head_m[n.id] for n in (a, b)) - ground_m[low]
        if (
            pipe.rating_m
            and load_m > pipe.rating_m + _SLACK_M
            and not works.fails(pipe.id, "network.pressure_rating")
        ):
            words = text("inspection.burst", id=pipe.id, load=load_m, rating=pipe.rating_m)
            yield Disagreement(pipe.id, words, walk.place(low))
    by_pipe = {
        pipe.id: (line, a.id, b.id) for pipe, line, (a, b) in zip(pipes, lines, ends, strict=True)
    }
    yield from _houses(works, by_pipe, design.peak.head_m)


def _houses(
    works: FinishedWorks,
    pipes: Mapping[str, tuple[shapely.LineString, str, str]],
    head_m: Mapping[str, float],
) -> Iterator[Disagreement]:
    houses = works.households[works.households["pipe"].isin(list(pipes))]
    read = works.terrain.heights(houses["x"], houses["y"])
    places = houses[["x", "y"]].to_numpy(float)
    lines = np.array([pipes[pipe][0] for pipe in houses["pipe"]], dtype=object)
    shares = np.nan_to_num(
        shapely.line_locate_point(lines, shapely.points(places), normalized=True)
    )
    told = {
        f.subject for f in works.reported if f.check == "households.pressure" and f.status == "fail"
    }
    for lot, pipe, share, level_m, (x, y) in zip(
        houses["lot"], houses["pipe"], shares, read.z, places, strict=True
    ):
        _, start, end = pipes[pipe]
        over_m = level_m - ((1 - share) * head_m[start] + share * head_m[end])
        if over_m > _SLACK_M and lot not in told:
            yield Disagreement(lot, text("inspection.dry_house", lot=lot, over=over_m), (x, y))


def mains_on_ground(works: FinishedWorks) -> Iterator[Disagreement]:
    """Between each station and the next, and at the stations themselves."""
    for main in works.mains.values():
        if main.schematic or works.fails(main.id, "main.capacity", "main.pressure_rating", "ram."):
            continue
        spans = [(a, b) for a, b in pairwise(main.profile) if b.chainage_m > a.chainage_m]
        walks = _walk(works, [shapely.LineString([(a.x, a.y), (b.x, b.y)]) for a, b in spans])
        faults: list[Disagreement] = []
        for (a, b), walk in zip(spans, walks, strict=True):
            # What the terrain rises over, or sinks under, the straight line that the design took.
            relief_m = walk.ground_m - np.interp(walk.share, (0, 1), walk.ground_m[[0, -1]])
            ground_m = np.interp(walk.share, (0, 1), (a.ground_m, b.ground_m)) + np.nan_to_num(
                relief_m
            )
            over_m = ground_m - np.interp(walk.share, (0, 1), (a.head_m, b.head_m))
            # A main leaves at its water's level, however deep under the ground that is.
            leaving_m = max(0.0, over_m[0]) if a is main.profile[0] else 0.0
            middle_m = (a.chainage_m + b.chainage_m) / 2
            stretch = next(s for s in main.stretches if middle_m <= s.end_m)
            sucks = over_m[top := int(over_m.argmax())] > max(main.cover_m, leaving_m) + _SLACK_M
            if sucks and not (stretch.suction and works.admits(main.id, "pump.suction")):
                words = text("inspection.suction", id=main.id, over=over_m[top])
                faults.append(Disagreement(main.id, words, walk.place(top)))
            rating_m = stretch.pipe.rating_m
            load_m = max(a.static_head_m, b.head_m) - ground_m[low := int(ground_m.argmin())]
            if rating_m and load_m > rating_m + _SLACK_M:
                words = text("inspection.burst", id=main.id, load=load_m, rating=rating_m)
                faults.append(Disagreement(main.id, words, walk.place(low)))
        yield from faults[:1]
