"""The cheapest pressure zones for a tree, by dynamic programming.

A feed is a head that a pipe can carry: the tank's, or that of a box or valve that might stand
upstream. A link carries one feed, or two in twin pipes: the upper goes on to the houses that the
lower cannot serve yet, just under its box or across a valley. Working up from the dead ends, each
place gets the least cost of all beyond it for every pair of feeds that could arrive.
"""

import math
from collections import defaultdict
from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from acueducto.core.arrays import Floats, Ints, Mask
from acueducto.design.layout.limits import BREAK_M, MARGIN_M, NEVER_M, ZoneLimits
from acueducto.design.layout.plan import Plan
from acueducto.hydraulics.network import BOX_WATER_M, FLOAT_VALVE_M, FLOAT_VALVE_MAX_M

Kind: TypeAlias = Literal["break_box", "reducing_valve"]

_FALL_M, _APART_M = 2.0, 60.0  # between the places at which a break is tried
_LEAST_SPARE_M = 1.0
_FALLING = 0.04  # the gradient at which a pipe must leave its box
_FRICTION_SHARE = 0.35  # of a zone's range of pressure: the most that is set aside
# On the cost of a metre of pipe: over the zone's pressure, and for each metre over its rating.
_STRAINED, _STRONGER = 0.1, 0.01
_DEEPEST_M = 200.0  # no class of PVC stands more


@dataclass(frozen=True)
class Zoning:
    limits: ZoneLimits
    wanted: Kind | None = None
    gradient: float = 0.01  # the head that is set aside for friction
    twins: bool = True

    def friction_m(self, run_m: Floats) -> Floats:
        range_m = self.limits.pressure_max_m - self.limits.pressure_min_m
        return np.minimum(self.gradient * run_m, _FRICTION_SHARE * range_m + 0.002 * run_m)

    def serving_m(self, feeds: "Feeds", run_m: Floats, user: "User") -> Floats:
        """What it costs to serve a user from each feed, after so much pipe."""
        spare_m = feeds.head_m - user.level_m - self.limits.pressure_min_m
        short = spare_m < _LEAST_SPARE_M + self.friction_m(run_m)
        over = user.level_m < feeds.static_m - self.limits.pressure_max_m + MARGIN_M * feeds.is_root
        # A tank has no better feed above it, and sizing makes the most of the head that it has.
        return np.where(short & ~feeds.is_root, np.inf, over * user.over_m)


@dataclass(frozen=True)
class User:
    """A house, or whatever else must have its pressure."""

    level_m: float
    over_m: float  # the cost of leaving it over the highest pressure


@dataclass(frozen=True)
class Feed:
    place: int  # of its root or break
    kind: Kind | None
    head_m: float
    static_m: float
    start_m: float  # along the tree


@dataclass(frozen=True)
class Feeds:
    head_m: Floats
    static_m: Floats
    start_m: Floats
    is_root: Mask

    @classmethod
    def of(cls, feeds: Sequence[Feed]) -> "Feeds":
        head_m, static_m, start_m = np.array([(f.head_m, f.static_m, f.start_m) for f in feeds]).T
        return cls(head_m, static_m, start_m, np.array([f.kind is None for f in feeds]))

    def only(self, at: Ints) -> "Feeds":
        return Feeds(self.head_m[at], self.static_m[at], self.start_m[at], self.is_root[at])


@dataclass(frozen=True)
class Zoned:
    arriving: dict[int, tuple[Feed, ...]]  # by place: one feed or two, the older first
    fed_by: dict[Feed, Feed]  # of each break


def choose_zones(
    plan: Plan, users: Mapping[int, Sequence[User]], zoning: Zoning, no_break: Container[int] = ()
) -> Zoned:
    search = _Search(plan, users, zoning)
    search.offer_feeds(no_break)
    return search.cheapest(search.costs())


class _Search:
    def __init__(self, plan: Plan, users: Mapping[int, Sequence[User]], zoning: Zoning) -> None:
        self.plan, self.users, self.zoning = plan, users, zoning
        self.order, self.below = list(plan.downstream()), plan.children()
        self.run_m = plan.from_zones_m()
        self.feeds: list[Feed] = []
        self.starting: dict[int, list[int]] = defaultdict(list)  # positions in `feeds`, by place
        self.arriving: dict[int, Ints] = {}
        self.lowest_m: dict[int, float] = {}  # of the users from each place on
        for place in reversed(self.order):
            own = (user.level_m for user in users.get(place, ()))
            beyond = (self.lowest_m[child] for child in self.below[place])
            self.lowest_m[place] = min((*own, *beyond), default=math.inf)

    def offer_feeds(self, no_break: Container[int]) -> None:
        plan, limits, root_of = self.plan, self.zoning.limits, self.plan.zones()
        tried: dict[int, tuple[int, int]] = {}  # the last place tried on the way, and how many were
        for place in self.order:
            if root := plan.roots.get(place):
                self._start(Feed(place, None, root.floor_m, root.static_m, 0.0))
                tried[place] = place, 0
                continue
            last, count = tried[place] = tried[plan.parent[place]]
            z, run_m = plan.z[place], self.run_m[place]
            needless = self.lowest_m[place] >= limits.lowest_m(plan.static_m(root_of[place]))
            near = abs(z - plan.z[last]) < _FALL_M and run_m - self.run_m[last] < _APART_M
            if needless or place in no_break or (near and len(self.below[place]) < 2):
                continue
            tried[place] = place, count + 1
            if self.zoning.wanted != "reducing_valve":
                self._start(Feed(place, "break_box", z + BOX_WATER_M, z + BOX_WATER_M, run_m))
            if count % 2 or self.zoning.wanted == "reducing_valve" or not self.zoning.twins:
                head_m = z + limits.supply_m
                self._start(Feed(place, "reducing_valve", head_m, head_m, run_m))
        self.table = Feeds.of(self.feeds)
        for place in self.order:
            self.arriving[place] = self._arriving(place)

    def _start(self, feed: Feed) -> None:
        self.starting[feed.place].append(len(self.feeds))
        self.feeds.append(feed)

    def _leaving(self, place: int) -> Ints:
        new = [] if place in self.plan.roots else self.starting[place]
        return np.array([*self.arriving[place], *new], np.intp)

    def _arriving(self, place: int) -> Ints:
        """The feeds whose water gets here, and is of use to somebody from here on."""
        if place in self.plan.roots:
            return np.array(self.starting[place])
        offered = self._leaving(self.plan.parent[place])
        feeds, z = self.table.only(offered), self.plan.z[place]
        run_m = self.run_m[place] - feeds.start_m
        clear_m = np.minimum(_LEAST_SPARE_M + self.zoning.friction_m(run_m) / 2, _FALLING * run_m)
        fit = (feeds.head_m - z >= clear_m) & (feeds.static_m - z <= _DEEPEST_M)
        fit &= feeds.head_m > self.lowest_m[place] + self.zoning.limits.pressure_min_m
        kept: Ints = offered[fit | feeds.is_root]
        return kept

    def costs(self) -> dict[int, Floats]:
        """By place, for each pair of feeds: its link and all beyond. One alone is the diagonal."""
        costs: dict[int, Floats] = {}
        for place in (p for p in reversed(self.order) if p not in self.plan.roots):
            feeds = self.table.only(self.arriving[place])
            cost = self._laying_m(place, feeds)
            for user in self.users.get(place, ()):
                serving_m = self.zoning.serving_m(feeds, self.run_m[place] - feeds.start_m, user)
                cost += np.minimum.outer(serving_m, serving_m)
            count = len(cost)
            feeding = [self._breaking_m(feeds, self.feeds[new]) for new in self.starting[place]]
            for child in self.below[place]:
                onward = self._onward(place, child, costs)
                alone = onward.diagonal()[:count]
                best = np.minimum(onward[:count, :count], np.minimum.outer(alone, alone))
                for new, fed_m in enumerate(feeding, start=count):
                    beside = np.minimum(onward[:count, new], onward[new, new])
                    broken = np.minimum.outer(beside, beside) + np.minimum.outer(fed_m, fed_m)
                    np.minimum(best, broken, out=best)
                cost += best
            costs[place] = cost
        return costs

    def _onward(self, place: int, child: int, costs: Mapping[int, Floats]) -> Floats:
        """A child's costs among all the feeds that could leave its parent."""
        leaving, arriving = self._leaving(place), self.arriving[child]
        if len(leaving) == len(arriving):
            return costs[child]
        onward: Floats = np.full_like(costs[child], np.inf, shape=(len(leaving),) * 2)
        at = np.searchsorted(leaving, arriving)
        onward[np.ix_(at, at)] = costs[child]
        return onward

    def _laying_m(self, place: int, feeds: Feeds) -> Floats:
        limits, load_m = self.zoning.limits, feeds.static_m - self.plan.z[place]
        per_m = 1 + _STRAINED * (load_m > limits.pressure_max_m) + 100 * (load_m > _DEEPEST_M)
        per_m += _STRONGER * (load_m - limits.rating_m).clip(min=0)
        each_m = (per_m * self.plan.length_m(self.plan.parent[place], place)).astype(np.float32)
        cost: Floats = np.add.outer(each_m, each_m if self.zoning.twins else each_m + np.inf)
        np.fill_diagonal(cost, each_m)
        return cost

    def _breaking_m(self, feeds: Feeds, new: Feed) -> Floats:
        """What the break costs if each feed supplies it."""
        assert new.kind is not None
        arrives_m = feeds.head_m - self.zoning.friction_m(new.start_m - feeds.start_m)
        cost = BREAK_M[new.kind] + NEVER_M / 2 * (self.zoning.wanted not in (None, new.kind))
        strained = feeds.static_m - self.plan.z[new.place] > FLOAT_VALVE_MAX_M - MARGIN_M
        enough = arrives_m >= new.head_m + FLOAT_VALVE_M + _LEAST_SPARE_M
        return np.where(enough, cost + NEVER_M / 10 * strained, np.inf).astype(np.float32)

    def cheapest(self, costs: Mapping[int, Floats]) -> Zoned:
        chosen = {place: tuple(self.starting[place]) for place in self.plan.roots}
        fed_by = {}
        for place in self.order:
            leaving, count = self._leaving(place).tolist(), len(self.arriving[place])
            here = [leaving.index(feed) for feed in chosen[place]]
            feeds = self.table.only(np.array(chosen[place]))
            for child in self.below[place]:
                onward = self._onward(place, child, costs)
                options = [(onward[a, b], a, b) for a in here for b in here if a <= b]
                for new in range(count, len(leaving)):
                    fed_m = self._breaking_m(feeds, self.feeds[leaving[new]]).min()
                    options += [(onward[a, new] + fed_m, a, new) for a in (*here, new)]
                _, a, b = min(options)
                chosen[child] = tuple(dict.fromkeys((leaving[a], leaving[b])))
                if b >= count:  # of two that could, the later feeds it: it has less pressure
                    broken = self.feeds[leaving[b]]
                    later = int(self._breaking_m(feeds, broken)[::-1].argmin())
                    fed_by[broken] = self.feeds[chosen[place][-1 - later]]
        arriving = {p: tuple(self.feeds[at] for at in feeds) for p, feeds in chosen.items()}
        return Zoned(arriving, fed_by)
