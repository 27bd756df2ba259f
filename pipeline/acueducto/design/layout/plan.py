"""The network while it is being laid out: a tree of closely spaced places, and what is added."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Literal

from acueducto.ingest.network.model import XY
from acueducto.terrain.surface import Terrain


@dataclass(frozen=True)
class Root:
    """Where new pipes may start: a tank, or a node of the stated network."""

    id: str
    xy: XY
    ground_m: float
    static_m: float  # the head with the tank full, as far as it can be foreseen
    floor_m: float  # and with the tank empty
    ceiling_m: float  # the highest floor that it can be designed to have
    is_tank: bool = True
    riser_m: float = 0.0

    def with_floor(self, floor_m: float) -> "Root":
        return replace(self, floor_m=floor_m, static_m=self.static_m + floor_m - self.floor_m)


@dataclass(frozen=True)
class Break:
    kind: Literal["break_box", "reducing_valve"]
    head_m: float


@dataclass
class Plan:
    xy: list[XY]
    z: list[float]
    street_places: int  # the first so many places are on streets
    roots: dict[int, Root]
    parent: dict[int, int] = field(default_factory=dict)  # towards its root
    serves: dict[int, float] = field(default_factory=dict)  # the highest house at a place
    breaks: dict[int, Break] = field(default_factory=dict)  # by outlet; its parent is the inlet
    closures: list[tuple[int, int]] = field(default_factory=list)  # the links that close loops
    express: set[int] = field(default_factory=set)  # on a pipe that passes houses by
    houses: dict[int, int] = field(default_factory=dict)  # the place that each connects to
    unheld: set[int] = field(default_factory=set)  # outside the pressures of its zone's houses

    def add(self, xy: XY, z: float, parent: int | None = None) -> int:
        self.xy.append(xy)
        self.z.append(z)
        if parent is not None:
            self.parent[len(self.z) - 1] = parent
        return len(self.z) - 1

    def split(self, place: int, share: float) -> int:
        """A new place on the link from its parent, this share of the way to `place`."""
        above = self.parent[place]
        (x0, y0), (x1, y1), z0 = self.xy[above], self.xy[place], self.z[above]
        xy = (x0 + share * (x1 - x0), y0 + share * (y1 - y0))
        self.parent[place] = self.add(xy, z0 + share * (self.z[place] - z0), above)
        return self.parent[place]

    def read_ground(self, first: int, terrain: Terrain) -> None:
        """Takes the levels of the places from `first` on from the terrain."""
        added = self.xy[first:]
        self.z[first:] = terrain.heights([x for x, _ in added], [y for _, y in added]).z.tolist()

    def length_m(self, one: int, other: int) -> float:
        return math.hypot(math.dist(self.xy[one], self.xy[other]), self.z[one] - self.z[other])

    def has(self, place: int) -> bool:
        return place in self.parent or place in self.roots

    def children(self) -> dict[int, list[int]]:
        below = defaultdict(list)
        for place, above in self.parent.items():
            below[above].append(place)
        return below

    def downstream(self) -> Iterator[int]:
        """Every place, each after its parent, following one branch to its end before the next."""
        below, waiting = self.children(), list(reversed(self.roots))
        while waiting:
            yield (place := waiting.pop())
            waiting += sorted(below[place], reverse=True)

    def zones(self) -> dict[int, int]:
        """For each place, the root or the break's outlet that gives it its head."""
        zone: dict[int, int] = {}
        for place in self.downstream():
            starts = place in self.roots or place in self.breaks
            zone[place] = place if starts else zone[self.parent[place]]
        return zone

    def static_m(self, zone: int) -> float:
        return self.breaks[zone].head_m if zone in self.breaks else self.roots[zone].static_m

    def head_m(self, zone: int) -> float:
        return self.breaks[zone].head_m if zone in self.breaks else self.roots[zone].floor_m

    def from_zones_m(self) -> dict[int, float]:
        """For each place, the length of pipe since its zone began."""
        run_m: dict[int, float] = {}
        for place in self.downstream():
            above = None if place in self.breaks else self.parent.get(place)
            run_m[place] = 0.0 if above is None else run_m[above] + self.length_m(above, place)
        return run_m

    def transit(self, pressure_min_m: float) -> set[int]:
        """Places that only pass water on: short of the first house, express, or too high."""
        zone, fresh = self.zones(), set()
        for place in self.downstream():
            starts = place in self.roots and self.roots[place].is_tank
            starts |= place in self.breaks and self.breaks[place].kind == "break_box"
            if starts or (self.parent.get(place) in fresh and place not in self.serves):
                fresh.add(place)
        high = (p for p in self.parent if self.z[p] + pressure_min_m > self.head_m(zone[p]))
        return fresh | self.express | {place for place in high if place not in self.serves}
