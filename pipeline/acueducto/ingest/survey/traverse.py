"""Sights from station to station, added up into places, and how well they close."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from heapq import heappop, heappush
from typing import Generic, TypeVar

Step = TypeVar("Step", float, complex)  # a rise, or a move in plan as east + north·j


@dataclass(frozen=True)
class Leg(Generic[Step]):
    station: str
    target: str
    step: Step
    length_m: float
    row: int  # its position in the book


@dataclass(frozen=True)
class Closure(Generic[Step]):
    leg: Leg[Step]
    error: Step  # where the leg puts its target, less where the target already is
    length_m: float  # round the loop
    legs: int  # 2 where a leg was only sighted again, or back


@dataclass(frozen=True)
class Traverse(Generic[Step]):
    places: dict[str, Step]
    reached_by: dict[str, Leg[Step]]
    spare: tuple[Leg[Step], ...]  # between two points that were placed already

    def path(self, point: str) -> list[Leg[Step]]:
        """The legs from a point back to the known one that it hangs from."""
        legs = []
        while leg := self.reached_by.get(point):
            legs.append(leg)
            point = leg.station if point == leg.target else leg.target
        return legs

    def closures(self) -> Iterator[Closure[Step]]:
        for leg in self.spare:
            loop = {leg} | (set(self.path(leg.station)) ^ set(self.path(leg.target)))
            error = self.places[leg.station] + leg.step - self.places[leg.target]
            yield Closure(leg, error, sum(part.length_m for part in loop), len(loop))


def run(legs: Sequence[Leg[Step]], known: Mapping[str, Step]) -> Traverse[Step]:
    """Every point that the legs reach from the known ones, forwards or backwards.

    Of two ways to a point the earlier in the book is taken, as the surveyor would.

    >>> run([Leg("A", "B", 3 + 4j, 5, 0), Leg("B", "C", 2j, 2, 1)], {"B": 10 + 10j}).places
    {'B': (10+10j), 'A': (7+6j), 'C': (10+12j)}
    """
    touching: dict[str, list[int]] = defaultdict(list)
    for at, leg in enumerate(legs):
        touching[leg.station].append(at)
        touching[leg.target].append(at)
    places, reached_by, spare = dict(known), {}, []
    waiting = sorted({at for point in known for at in touching[point]})
    seen = set(waiting)
    while waiting:
        leg = legs[heappop(waiting)]
        if leg.station in places and leg.target in places:
            spare.append(leg)
            continue
        if leg.station in places:
            point, place = leg.target, places[leg.station] + leg.step
        else:
            point, place = leg.station, places[leg.target] - leg.step
        places[point], reached_by[point] = place, leg
        for at in set(touching[point]) - seen:
            seen.add(at)
            heappush(waiting, at)
    return Traverse(places, reached_by, tuple(spare))
