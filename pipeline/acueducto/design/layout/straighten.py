"""Pipes across the fields, pulled taut."""

import math

import numpy as np

from acueducto.design.layout.limits import Limits
from acueducto.design.layout.plan import Plan
from acueducto.design.layout.routes import STEP_M, Floats
from acueducto.terrain.surface import Terrain

ROUNDS = 60


def straighten(plan: Plan, play_m: Floats, terrain: Terrain, limits: Limits) -> None:
    """Moves each place off the streets to where its pipes are shortest (Weiszfeld's iteration).

    A stop moves no farther than its play, and stays level with its houses. No place moves on to
    ground that is too high for its tank, or off the survey.
    """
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
    usable = [plan.ceiling_m(zone[place]) - limits.supply_m for place in free.tolist()]
    highest = np.maximum(z[free], np.minimum(usable, max(plan.serves.values())))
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
    plan.xy, plan.z = [(x, y) for x, y in xy.tolist()], z.tolist()


def follow_ground(plan: Plan, terrain: Terrain) -> None:
    """Adds places along every long link of the tree, so that no summit or sag is stepped over."""
    first = len(plan.z)
    for place in list(plan.parent):
        steps = math.ceil(math.dist(plan.xy[place], plan.xy[plan.parent[place]]) / STEP_M - 1e-3)
        for left in range(steps, 1, -1):
            plan.split(place, 1 / left)
    if added := plan.xy[first:]:
        plan.z[first:] = terrain.heights(*zip(*added, strict=True)).z.tolist()
