"""Pipes across the fields, pulled taut."""

import cmath
import math
from itertools import combinations, pairwise

import numpy as np

from acueducto.core.arrays import Floats
from acueducto.design.layout.land import STEP_M, Going
from acueducto.design.layout.limits import ZoneLimits
from acueducto.design.layout.plan import Plan
from acueducto.terrain.surface import Terrain

PASSES, ROUNDS = 4, 15
_TAUT = 1.05  # a straight pipe may weigh this much more than its route, and spares its bends
LONG_M = 70.0
SHARP = math.radians(105)  # under 120°, a fork is shorter; near it, not by enough to be worth a tee


def straighten(plan: Plan, play_m: Floats, going: Going, limits: ZoneLimits) -> None:
    """Moves each place off the streets to where its pipes are shortest (Weiszfeld's iteration).

    A stop moves no farther than its play, and stays level with its houses. No pipe moves over the
    ceiling, into a barred area or off the survey.
    """
    terrain = going.land.terrain
    _cut_corners(plan, len(play_m), going)
    _loosen_forks(plan, len(play_m))
    pipes = np.array(list(plan.parent.items()), dtype=np.intp).reshape(-1, 2)
    links = np.r_[pipes, pipes[:, ::-1]]
    free = np.array([place for place in plan.parent if place >= plan.street_places], dtype=np.intp)
    if not len(free):
        return
    xy, z = np.array(plan.xy), np.array(plan.z)
    home, stop = xy[free], free - plan.street_places
    play = np.r_[play_m, np.inf][np.minimum(stop, len(play_m))]
    served = np.array([plan.serves.get(place, np.nan) for place in free.tolist()])
    lowest = np.fmin(z[free], served - limits.pressure_min_m / 2) - np.isnan(served) * 1e6
    surveyed = terrain.heights(home[:, 0], home[:, 1]).inside
    pipes = pipes[np.isin(pipes, free).any(axis=1)]
    allowed_m = going.along(xy[pipes[:, 0]], xy[pipes[:, 1]]).excess_m.clip(min=0) + 1e-6
    for _ in range(PASSES):
        before, z_before = xy.copy(), z.copy()
        for _ in range(ROUNDS):
            pull = 1 / np.maximum(np.hypot(*(xy[links[:, 0]] - xy[links[:, 1]]).T), STEP_M / 2)
            sums = [
                np.bincount(links[:, 0], pull * w, len(xy))[free] for w in (*xy[links[:, 1]].T, 1)
            ]
            # Half a step, or two neighbours would swap sides for ever.
            away = (np.c_[sums[0], sums[1]] / sums[2][:, None] + xy[free]) / 2 - home
            moved = home + away * np.minimum(1, play / np.hypot(*away.T).clip(1e-9))[:, None]
            ground = terrain.heights(moved[:, 0], moved[:, 1])
            fit = (lowest <= ground.z) & (ground.z <= going.ceiling.level_m(moved))
            fit &= (ground.inside | ~surveyed) & ~going.land.is_barred(moved)
            xy[free[fit]], z[free[fit]] = moved[fit], ground.z[fit]
        # A long pipe that has swung on to a ridge goes back to where it was.
        while (over := going.along(xy[pipes[:, 0]], xy[pipes[:, 1]]).excess_m > allowed_m).any():
            xy[pipes[over]], z[pipes[over]] = before[pipes[over]], z_before[pipes[over]]
    plan.xy, plan.z = [(x, y) for x, y in xy.tolist()], z.tolist()


def _cut_corners(plan: Plan, stops: int, going: Going) -> None:
    """Takes out the bends of each run through the fields that nothing calls for."""
    below = plan.children()
    bends = {p for p in plan.parent if p >= plan.street_places + stops and len(below[p]) == 1}
    for run in [[p] for p, above in plan.parent.items() if p not in bends and above in bends]:
        while len(run) == 1 or run[-1] in bends:
            run.append(plan.parent[run[-1]])
        kept = [run[at] for at in pulled_taut(np.array([plan.xy[p] for p in run]), going)]
        for place in set(run) - set(kept):
            del plan.parent[place]
        plan.parent.update(pairwise(kept))


def pulled_taut(xy: Floats, going: Going, weights: Floats | None = None) -> list[int]:
    """The points of a route to keep: from each, the farthest that a straight pipe gets to as well.

    `weights` are those of its links, where some lie along streets.
    """
    weights = going.along(xy[:-1], xy[1:]).weight if weights is None else weights
    so_far, kept = np.r_[0.0, np.cumsum(weights)], [0]
    while (at := kept[-1]) < len(xy) - 1:
        ahead = xy[at + 1 :]
        straight = going.along(np.broadcast_to(xy[at], ahead.shape), ahead)
        fit = (straight.excess_m <= 0) & (
            straight.weight <= _TAUT * (so_far[at + 1 :] - so_far[at])
        )
        kept.append(at + 1 + int(np.flatnonzero(fit).max(initial=0)))
    return kept


def _loosen_forks(plan: Plan, stops: int) -> None:
    """Where two long pipes leave a stop at a sharp angle, they fork at a free place instead."""
    below = plan.children()
    for stop in filter(plan.has, range(plan.street_places, plan.street_places + stops)):
        above = plan.parent[stop]
        arms = {p: complex(*plan.xy[p]) - complex(*plan.xy[stop]) for p in (above, *below[stop])}
        angles = [
            (abs(cmath.phase(arms[one] / arms[other])), one, other)
            for one, other in combinations(arms, 2)
            if min(abs(arms[one]), abs(arms[other])) > LONG_M
        ]
        if angles and min(angles)[0] < SHARP:
            _, one, other = min(angles)
            fork = plan.add(plan.xy[stop], plan.z[stop], above if one == above else stop)
            plan.parent[other] = plan.parent[stop if one == above else one] = fork
            if one == above:
                below[above] = [fork if place == stop else place for place in below[above]]


def follow_ground(plan: Plan, terrain: Terrain, fall_m: float = math.inf) -> None:
    """Adds places along the tree's links, so that none is long, or rises or falls over `fall_m`."""
    first = len(plan.z)
    for place, above in list(plan.parent.items()):
        steps = math.dist(plan.xy[place], plan.xy[above]) / STEP_M
        steps = max(steps, min(abs(plan.z[place] - plan.z[above]) / fall_m, 4 * steps))
        for left in range(math.ceil(steps - 1e-3), 1, -1):
            plan.split(place, 1 / left)
    plan.read_ground(first, terrain)
