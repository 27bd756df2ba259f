"""The chosen zones drawn into the plan: breaks, twin pipes, and the pipe that each house joins."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from acueducto.core.arrays import Floats
from acueducto.design.layout.limits import BREAK_M, LEAST_FRICTION_M, MARGIN_M, NEVER_M
from acueducto.design.layout.plan import Break, Plan
from acueducto.design.layout.zoning import Feed, Feeds, User, Zoned, Zoning
from acueducto.ingest.network.model import XY

BESIDE_M = 1.5  # between two pipes in one trench
PASSING_SHARE = 0.75  # of the longest connection: how far a house goes for a pipe that passes by
_CONNECTION_COST = 0.5  # of a metre of it, against one of the network
_SPARE_HEAD_M = 10.0  # given to a valve's zone that has room for it, so its pipes can be smaller


def draw_zones(plan: Plan, zoned: Zoned) -> None:
    """The newer of two pipes keeps the route, and the older is laid beside it."""
    place_of = {(place, zoned.arriving[place][0]): place for place in plan.roots}
    for place in [p for p in plan.downstream() if p not in plan.roots]:
        above, feeds = plan.parent[place], zoned.arriving[place]
        for feed in feeds:
            if (above, feed) not in place_of:
                assert feed.kind is not None
                inlet = place_of[above, zoned.fed_by[feed]]
                place_of[above, feed] = plan.add(plan.xy[inlet], plan.z[inlet], inlet)
                plan.breaks[place_of[above, feed]] = Break(feed.kind, feed.head_m)
            own = (
                place if feed == feeds[-1] else plan.add(_beside(plan, above, place), plan.z[place])
            )
            place_of[place, feed], plan.parent[own] = own, place_of[above, feed]


def _beside(plan: Plan, above: int, place: int) -> XY:
    (x0, y0), (x, y) = plan.xy[above], plan.xy[place]
    side = BESIDE_M / max(math.hypot(x - x0, y - y0), BESIDE_M)
    return x + side * (y - y0), y - side * (x - x0)


def connect(
    plan: Plan, xy: Floats, users: Mapping[int, User], zoning: Zoning, reach_m: float
) -> None:
    """Joins each user, by its position in `xy`, to the nearest pipe whose zone suits it.

    A dead end is then cut back for as long as longer connections cost less than it does.
    """
    zone, run_m = plan.zones(), plan.from_zones_m()
    places = np.array([p for p in plan.parent if p not in plan.breaks], dtype=np.intp)
    table = Feeds.of([_feed_of(plan, zone[place]) for place in places.tolist()])
    runs_m, at = np.array([run_m[p] for p in places.tolist()]), np.array(plan.xy)[places]
    index, offers = KDTree(at), dict[int, dict[int, float]]()
    for house, user in users.items():
        own_m = math.dist(xy[house], plan.xy[plan.houses[house]]) + BESIDE_M + 0.01
        near = np.array(
            index.query_ball_point(
                xy[house], max(own_m, PASSING_SHARE * reach_m), return_sorted=True
            )
        )
        cost = _CONNECTION_COST * np.hypot(*(at[near] - xy[house]).T)
        cost += zoning.serving_m(table.only(near), runs_m[near], user).clip(max=2 * NEVER_M)
        offers[house] = dict(zip(places[near].tolist(), cost.tolist(), strict=True))
        plan.houses[house] = min(offers[house], key=offers[house].__getitem__)
    _cut_back(plan, offers)
    plan.serves = {}
    for house, place in plan.houses.items():
        plan.serves[place] = max(users[house].level_m, plan.serves.get(place, -math.inf))


def _feed_of(plan: Plan, zone: int) -> Feed:
    kind = plan.breaks[zone].kind if zone in plan.breaks else None
    return Feed(zone, kind, plan.head_m(zone), plan.static_m(zone), 0.0)


def _cut_back(plan: Plan, offers: Mapping[int, Mapping[int, float]]) -> None:
    joined, branches = defaultdict(list), Counter(plan.parent.values())
    for house, place in plan.houses.items():
        joined[place].append(house)
    ends = sorted(place for place in plan.parent if not branches[place])
    while ends:
        end, above = ends[-1], plan.parent[ends.pop()]
        moves = {
            house: min(
                ((cost, p) for p, cost in offers[house].items() if p != end and p in plan.parent),
                default=(math.inf, end),
            )
            for house in joined[end]
        }
        more_m = sum(cost - offers[house][end] for house, (cost, _) in moves.items())
        saved_m = plan.length_m(above, end) if end >= plan.street_places else 0.0
        saved_m += BREAK_M[plan.breaks[above].kind] if above in plan.breaks else 0.0
        if moves and more_m >= saved_m:
            continue
        for house, (_, place) in moves.items():
            plan.houses[house] = place
            joined[place].append(house)
        del plan.parent[end]
        plan.breaks.pop(end, None)
        branches[above] -= 1
        if not branches[above] and above not in plan.roots:
            ends.append(above)


def settle(plan: Plan, users: Mapping[int, User], zoning: Zoning, *, located: bool) -> None:
    """Sets each valve as high as its zone bears, and marks the places outside a zone's pressures.

    With the houses `located`, the limits are held at each of them, and not at such a place.
    """
    limits, zone, run_m = zoning.limits, plan.zones(), plan.from_zones_m()
    levels_m = defaultdict(list)
    for house, place in plan.houses.items():
        levels_m[zone[place]].append(users[house].level_m)
    for outlet in (p for p in plan.downstream() if p in plan.breaks):
        if (valve := plan.breaks[outlet]).kind == "reducing_valve" and levels_m[outlet]:
            upper_m = plan.head_m(zone[plan.parent[outlet]]) - limits.supply_m
            most_m = min(min(levels_m[outlet]) + limits.pressure_max_m - MARGIN_M, upper_m)
            head_m = max(valve.head_m, min(most_m, valve.head_m + _SPARE_HEAD_M))
            plan.breaks[outlet] = replace(valve, head_m=head_m)
    highest_m = {start: max(levels, default=-math.inf) for start, levels in levels_m.items()}
    for place in plan.parent:
        z, start = plan.z[place], zone[place]
        over = plan.static_m(start) - z > limits.pressure_max_m - MARGIN_M * (start in plan.roots)
        spare_m = plan.head_m(start) - z - limits.pressure_min_m - LEAST_FRICTION_M / 2
        tight = spare_m < zoning.gradient * run_m[place] and start not in plan.roots
        # Ground a little under its house may be over the limit where the house is not.
        beside = (
            plan.serves.get(place, -math.inf) >= plan.static_m(start) - limits.pressure_max_m > z
        )
        if beside or (located and (over or tight or z > highest_m.get(start, -math.inf))):
            plan.unheld.add(place)
        elif (over or tight) and place not in plan.serves:
            plan.express.add(place)
