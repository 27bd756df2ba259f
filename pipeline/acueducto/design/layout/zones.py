"""Pressure zones: a break wherever the water would stand too high above the ground.

A box, being open, must stand well above the first house that it feeds. Where houses line the pipe
all the way down, a reducing valve goes in instead; or, if boxes are asked for, the box goes uphill
and feeds its zone through a pipe of its own, laid beside the other. Such an express pipe also
carries the upper zone across a valley to the hill beyond.
"""

import math
from collections import Counter
from itertools import pairwise
from typing import Literal, TypeAlias

from acueducto.design.layout.limits import LEAST_FRICTION_M, MARGIN_M, ZoneLimits
from acueducto.design.layout.plan import Break, Plan

Kind: TypeAlias = Literal["break_box", "reducing_valve"]

BESIDE_M = 1.5  # between two pipes in one street
KNOLL_M = 2.0  # a zone's head is raised this much, at most, sooner than lay an express pipe
NEAR_M = 4.0  # a break this near a place is put at it
SPARE_HEAD_M = 10.0  # given to a last zone that has room for it, so that its pipes can be smaller


def divide_into_zones(plan: Plan, limits: ZoneLimits, wanted: Kind | None) -> None:
    zoning = _Zoning(plan, limits, wanted)
    waiting = [(p, r.static_m) for at, r in plan.roots.items() for p in zoning.below[at]]
    while waiting:
        place, head_m = waiting.pop()
        if plan.z[place] < limits.lowest_m(head_m) and not zoning.fits(place, head_m):
            waiting += [(hill, head_m) for hill in zoning.bypass(place, head_m)]
            if plan.has(place) and not zoning.fits(place, head_m):
                head_m = zoning.break_before(place, head_m)
        if plan.has(place) and not zoning.fits(place, head_m):
            waiting += [(child, head_m) for child in zoning.below[place]]


class _Zoning:
    def __init__(self, plan: Plan, limits: ZoneLimits, wanted: Kind | None) -> None:
        self.plan, self.limits, self.wanted = plan, limits, wanted
        self.below = plan.children()
        self.beside: Counter[int] = Counter()  # how many express pipes pass each place
        self.forks: set[int] = set()  # where an express pipe leaves
        # Of all the ground from each place on.
        self.lowest: dict[int, float] = {}
        self.highest: dict[int, float] = {}
        for place in reversed(list(plan.downstream())):
            self._measure(place)

    def _measure(self, place: int) -> None:
        z, below = self.plan.z[place], self.below[place]
        self.lowest[place] = min([z, *(self.lowest[child] for child in below)])
        own = max(z, self.plan.serves.get(place, z))
        self.highest[place] = max([own, *(self.highest[child] for child in below)])

    def fits(self, place: int, head_m: float) -> bool:
        return head_m - self.lowest[place] <= self.limits.pressure_max_m

    def bypass(self, place: int, head_m: float) -> list[int]:
        """Feeds the hills beyond a valley by an express pipe, so that the valley can be a zone.

        Gives the first place of each such hill.
        """
        plan, limits = self.plan, self.limits
        edge_m = limits.lowest_m(head_m)
        bearable_m = edge_m + limits.friction_m - LEAST_FRICTION_M + KNOLL_M
        if self.fits(place, self._head_for(place, edge_m)) or self.highest[place] <= bearable_m:
            return []
        valley, hills = [place], list[int]()
        for low in valley:
            for child in self.below[low]:
                if self.highest[child] > bearable_m:
                    (hills if plan.z[child] >= edge_m else valley).append(child)
        copies = {plan.parent[place]: plan.parent[place]}
        for hill in hills:
            path = [plan.parent[hill]]
            while path[-1] not in copies:
                path.append(plan.parent[path[-1]])
            for above, low in pairwise(reversed(path)):
                copies[low] = self._express(above, low, copies[above])
            self.below[path[0]].remove(hill)
            plan.parent[hill] = copies[path[0]]
            plan.marked.add(copies[path[0]])
        for low in reversed(valley):
            if not self.below[low] and low not in plan.serves:
                above = plan.parent.pop(low)
                self.below[above] = [child for child in self.below[above] if child != low]
            self._measure(low)
        return hills

    def _express(self, above: int, place: int, parent: int) -> int:
        """A place of a pipe that serves no house, beside the link from `above` to `place`."""
        plan = self.plan
        (x0, y0), (x, y) = plan.xy[above], plan.xy[place]
        self.beside[place] += 1
        side = self.beside[place] * BESIDE_M / max(math.hypot(x - x0, y - y0), BESIDE_M)
        added = plan.add((x + side * (y - y0), y - side * (x - x0)), plan.z[place], parent)
        plan.express.add(added)
        self.forks.add(parent)
        return added

    def break_before(self, place: int, head_m: float) -> float:
        """The head at `place` after a break upstream; unchanged if high ground beyond needs it."""
        plan, limits = self.plan, self.limits
        edge_m = min(limits.lowest_m(head_m), plan.z[plan.parent[place]])
        first = self._first_in_use(place)
        if self.wanted != "reducing_valve":
            if edge_m >= self.highest[first] + limits.supply_m and edge_m > self.highest[place]:
                inlet = self._at_level(place, edge_m)
                return self._insert(inlet, place, Break("break_box", plan.z[inlet]))
            box_m = self._head_for(first, plan.z[first] if first != place else edge_m)
            box_m = max(box_m, self.highest[place] + LEAST_FRICTION_M)
            if self._helps(box_m, place, head_m - limits.supply_m) and self._box(place, box_m):
                return box_m
        valve_m = self._head_for(place, edge_m)
        room_m = self.lowest[place] + limits.pressure_max_m - MARGIN_M - valve_m
        valve_m += max(0.0, min(room_m, SPARE_HEAD_M, head_m - limits.supply_m - valve_m))
        if not self._helps(valve_m, place, head_m - MARGIN_M):
            return head_m
        return self._insert(self._at_level(place, edge_m), place, Break("reducing_valve", valve_m))

    def _head_for(self, place: int, top_m: float) -> float:
        """The head of a zone whose top is meant to be at `top_m`, raised for any knoll in it."""
        knoll_m = self.highest[place] + self.limits.pressure_min_m + LEAST_FRICTION_M
        return max(top_m + self.limits.supply_m, knoll_m)

    def _helps(self, head_m: float, place: int, at_most_m: float) -> bool:
        return head_m <= at_most_m and head_m - self.plan.z[place] <= self.limits.pressure_max_m

    def _in_use(self, place: int) -> bool:
        return place in self.plan.serves or len(self.below[place]) > 1

    def _first_in_use(self, place: int) -> int:
        while not self._in_use(place) and self.below[place]:
            place = self.below[place][0]
        return place

    def _at_level(self, place: int, level_m: float) -> int:
        """The place, new or not, where the link to `place` comes down to a level."""
        plan, above = self.plan, self.plan.parent[place]
        drop_m = plan.z[above] - plan.z[place]
        share = min(max((plan.z[above] - level_m) / drop_m, 0.0), 0.95) if drop_m > 0 else 0.0
        # A solver takes no valve straight after a tank or another valve.
        if above in plan.roots or above in plan.breaks:
            return plan.split(place, max(share, 0.1))
        near = share * plan.length_m(above, place) < NEAR_M and share * drop_m < 0.5
        return above if near else plan.split(place, share)

    def _insert(self, inlet: int, place: int, reducer: Break) -> float:
        outlet = self.plan.add(self.plan.xy[inlet], self.plan.z[inlet], inlet)
        self.plan.parent[place], self.plan.breaks[outlet] = outlet, reducer
        return reducer.head_m

    def _box(self, place: int, level_m: float) -> bool:
        """Puts a box at a level on the way up from `place`, if the zone's pipe gets that high."""
        plan, path = self.plan, [place]
        while plan.z[above := plan.parent[path[-1]]] < level_m:
            if above in plan.roots or above in plan.breaks:
                return False
            path.append(above)
        shared = any(self._in_use(p) or p in self.forks for p in path[1:])
        if shared and self.wanted != "break_box":
            return False
        inlet, box = self._at_level(path[-1], level_m), Break("break_box", level_m)
        if not shared:
            self._insert(inlet, path[-1], box)
            return True
        self._insert(inlet, place, box)
        self.forks.add(inlet)
        for last, beside in pairwise([inlet, *path[:0:-1]]):
            plan.parent[place] = self._express(last, beside, plan.parent[place])
        plan.marked.add(plan.parent[place])
        return True
