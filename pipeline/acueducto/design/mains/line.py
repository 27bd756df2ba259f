"""A main's line on the ground, cut into short segments, and pipes laid along it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby

import numpy as np

from acueducto.campaign.mains import MainSection
from acueducto.core.arrays import Floats
from acueducto.hydraulics.friction import Friction, minor_loss_m
from acueducto.materials.pipes import PipeSize
from acueducto.system.profile import Profile


@dataclass(frozen=True)
class Alignment(Profile):
    """A main's profile, with the points of its route and its stated sections."""

    names: tuple[str | None, ...]
    is_vertex: tuple[bool, ...]  # a point of the route, not a cut between two
    section_of: tuple[int, ...]  # of each segment
    sections: tuple[MainSection, ...]  # each with its length
    assumed: bool  # some of its ground or its course is a guess, so only its ends are certain
    riser_from_m: float = math.inf  # the chainage past which it climbs a tower

    @cached_property
    def pump_point(self) -> int:
        """Where the suction ends; the start, if there is none."""
        return sum(self.sections[section].suction for section in self.section_of)

    @cached_property
    def head_point(self) -> int:
        """Where a pump's valves stand: after any suction, or at the top of a well's column."""
        before = (self.sections[section] for section in self.section_of)
        return sum(section.suction or section.column for section in before)

    @cached_property
    def climbs(self) -> tuple[bool, ...]:
        """Whether each segment is of the riser."""
        return tuple((self.chainage_m[:-1] >= self.riser_from_m).tolist())

    @property
    def foot_point(self) -> int:
        """Its last point on the ground."""
        return self.climbs.count(False)

    def part(self, first: int, last: int) -> "Alignment":
        points = slice(first, last + 1)
        return Alignment(
            self.chainage_m[points],
            self.x[points],
            self.y[points],
            self.ground_m[points],
            self.known[points],
            self.cover_m[points],
            self.names[points],
            self.is_vertex[points],
            self.section_of[first:last],
            self.sections,
            self.assumed,
            self.riser_from_m,
        )

    def gradient(self, pipe: PipeSize, section: int, flow_m3s: float, friction: Friction) -> float:
        """Head lost per metre, with the section's fittings spread along it."""
        stated = self.sections[section]
        assert stated.length_m is not None
        loss_m = friction.loss_m(flow_m3s, 1.0, pipe.inner_m, pipe.hazen_c, pipe.roughness_mm)
        return loss_m + minor_loss_m(flow_m3s, pipe.inner_m, stated.total_k / stated.length_m)


@dataclass(frozen=True)
class Piece:
    """Consecutive segments of one pipe in one section, between two points of the line."""

    first: int
    last: int
    section: int
    pipe: PipeSize
    length_m: float
    riser: bool


@dataclass(frozen=True)
class PipeSchedule:
    line: Alignment
    pipes: tuple[PipeSize, ...]  # of each segment

    @cached_property
    def pieces(self) -> tuple[Piece, ...]:
        return tuple(self._pieces())

    def _pieces(self) -> Iterator[Piece]:
        first, chainage = 0, self.line.chainage_m
        segments = zip(self.line.section_of, self.pipes, self.line.climbs, strict=True)
        for (section, pipe, riser), run in groupby(segments):
            last = first + len(list(run))
            yield Piece(first, last, section, pipe, float(chainage[last] - chainage[first]), riser)
            first = last

    def lost_m(self, flow_m3s: float, friction: Friction) -> Floats:
        """The head lost from the start to each point."""
        gradients = [self.line.gradient(p.pipe, p.section, flow_m3s, friction) for p in self.pieces]
        spread = np.repeat(gradients, [piece.last - piece.first for piece in self.pieces])
        return np.append(0.0, np.cumsum(spread * self.line.lengths_m))

    def pipe_at(self, point: int) -> PipeSize:
        return self.pipes[min(point, len(self.pipes) - 1)]
