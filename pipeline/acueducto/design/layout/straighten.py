"""Pipes across the fields, pulled taut."""

import cmath
import math
from itertools import combinations

import numpy as np

from acueducto.core.arrays import Floats
from acueducto.design.layout.limits import MARGIN_M, ZoneLimits
from acueducto.design.layout.plan import Plan
from acueducto.design.layout.routes import STEP_M
from acueducto.terrain.surface import Terrain

ROUNDS = 60
SAMPLES = 17
LEEWAY_M = 0.3
LONG_M = 70.0
SHARP = math.radians(105)  # under 120°, a fork is shorter; near it, not by enough to be worth a tee


def straighten(plan: Plan, play_m: Floats, terrain: Terrain, limits: ZoneLimits) -> None:
    """Moves each place off the streets to where its pipes are shortest (Weiszfeld's iteration).

    A stop moves no farther than its play, and stays level with its houses. No place moves on to
    ground that is too high for its tank, or off the survey.
    """
    _cut_corners(plan, len(play_m), terrain, limits)
    _loosen_forks(plan, len(play_m))
    links = np.array(list(plan.parent.items()), dtype=np.intp).reshape(-1, 2)
    links = np.r_[links, links[:, ::-1]]
    free = np.array([place for place in plan.parent if place >= plan.street_places], dtype=np.intp)
    if not len(free):
        return
    xy, z, zone = np.array(plan.xy), np.array(plan.z), plan.zones()
    home, stop = xy[free], free - plan.street_places
    play = np.r_[play_m, np.inf][np.minimum(stop, len(play_m))]
    served = np.array([plan.serves.get(place, -np.inf) for place in free.tolist()])
    lowest = np.minimum(z[free], served - limits.pressure_min_m / 4)
    highest = np.maximum(z[free], [_ceiling_m(plan, zone[p], limits) for p in free.tolist()])
    feeds = plan.transit(limits.pressure_min_m)
    tank_m = [plan.z[zone[place]] if place in feeds else -np.inf for place in free.tolist()]
    highest = np.maximum(highest, tank_m)
    surveyed = terrain.heights(home[:, 0], home[:, 1]).inside
    for _ in range(ROUNDS):
        pull = 1 / np.maximum(np.hypot(*(xy[links[:, 0]] - xy[links[:, 1]]).T), STEP_M / 2)
        sums = [np.bincount(links[:, 0], pull * w, len(xy))[free] for w in (*xy[links[:, 1]].T, 1)]
        # Half a step, or two neighbours would swap sides for ever.
        away = (np.c_[sums[0], sums[1]] / sums[2][:, None] + xy[free]) / 2 - home
        moved = home + away * np.minimum(1, play / np.maximum(np.hypot(*away.T), 1e-9))[:, None]
        ground = terrain.heights(moved[:, 0], moved[:, 1])
        allowed = (lowest <= ground.z) & (ground.z <= highest) & (ground.inside | ~surveyed)
        xy[free[allowed]], z[free[allowed]] = moved[allowed], ground.z[allowed]
    # A long pipe that has swung on to a ridge goes back to where it was.
    before, z_before = np.array(plan.xy), np.array(plan.z)
    ceiling_m = np.array([_ceiling_m(plan, zone[place], limits) for place in links[:, 0].tolist()])
    ceiling_m = np.maximum(ceiling_m, _ground(before[links], terrain).max(axis=0)) + LEEWAY_M
    while (over := _ground(xy[links], terrain).max(axis=0) > ceiling_m).any():
        xy[links[over]], z[links[over]] = before[links[over]], z_before[links[over]]
    plan.xy, plan.z = [(x, y) for x, y in xy.tolist()], z.tolist()


def _ceiling_m(plan: Plan, root: int, limits: ZoneLimits) -> float:
    """The highest ground that a pipe can cross without asking for a higher tank."""
    return min(plan.ceiling_m(root), plan.static_m(root) - MARGIN_M) - limits.supply_m


def _ground(segments: Floats, terrain: Terrain) -> Floats:
    """Levels along each straight line: one row a sample, one column a line."""
    start, end = segments[:, 0], segments[:, 1]
    sampled = start + np.linspace(0, 1, SAMPLES)[:, None, None] * (end - start)
    return terrain.heights(sampled[..., 0], sampled[..., 1]).z


def _cut_corners(plan: Plan, stops: int, terrain: Terrain, limits: ZoneLimits) -> None:
    """Makes each run through the fields straight, unless that meets a hill or a ravine."""
    below, zone = plan.children(), plan.zones()
    bends = {p for p in plan.parent if p >= plan.street_places + stops and len(below[p]) == 1}
    runs = [[p] for p, above in plan.parent.items() if p not in bends and above in bends]
    for run in runs:
        while len(run) == 1 or run[-1] in bends:
            run.append(plan.parent[run[-1]])
    if not runs:
        return
    ground = _ground(np.array([(plan.xy[run[0]], plan.xy[run[-1]]) for run in runs]), terrain)
    for run, low, high in zip(runs, ground.min(axis=0), ground.max(axis=0), strict=True):
        levels = [plan.z[place] for place in run]
        clear = high <= max(*levels, _ceiling_m(plan, zone[run[0]], limits)) + LEEWAY_M
        if clear and low >= min(levels) - limits.friction_m:
            plan.parent[run[0]] = run[-1]
            for place in run[1:-1]:
                del plan.parent[place]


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


def follow_ground(plan: Plan, terrain: Terrain) -> None:
    """Adds places along every long link of the tree, so that no summit or sag is stepped over."""
    first = len(plan.z)
    for place in list(plan.parent):
        steps = math.ceil(math.dist(plan.xy[place], plan.xy[plan.parent[place]]) / STEP_M - 1e-3)
        for left in range(steps, 1, -1):
            plan.split(place, 1 / left)
    plan.read_ground(first, terrain)
