"""Pipes from the roots to every target: routes, a tree, pressure zones, then loops."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from acueducto.campaign.network import NetworkSettings
from acueducto.core.arrays import Mask
from acueducto.design.layout.frontage import SIMPLIFIED_M, Frontage, find_frontage, near_places
from acueducto.design.layout.limits import LEAST_FRICTION_M, MARGIN_M, ZoneLimits
from acueducto.design.layout.loops import close_loops
from acueducto.design.layout.plan import Plan, Root
from acueducto.design.layout.routes import RouteGraph, Streets, find_routes
from acueducto.design.layout.straighten import follow_ground, straighten
from acueducto.design.layout.targets import BEYOND_SURVEY_M, Targets
from acueducto.design.layout.tree import grow_tree, join_stubs, prune
from acueducto.design.layout.zones import divide_into_zones
from acueducto.hydraulics.network import Network
from acueducto.terrain.surface import Terrain
from acueducto.words import Text, text

PASSING_SHARE = 0.75  # of the longest connection
STUB_M = 15.0  # a dead end shorter than this is a house connection, if one will reach


@dataclass(frozen=True)
class LaidOut:
    plan: Plan
    missed: dict[int, Text]  # why, by position among the targets
    loops: int = 0


def lay(
    targets: Targets,
    streets: Streets,
    roots: Sequence[Root],
    stated: Network,
    terrain: Terrain,
    settings: NetworkSettings,
    limits: ZoneLimits,
) -> LaidOut:
    ceiling_m = max(root.ceiling_m for root in roots)
    highest_m = ceiling_m - limits.pressure_min_m - LEAST_FRICTION_M / 2
    servable: Mask = targets.known & (targets.z <= highest_m)
    missed = {at: _why(targets, at, ceiling_m, limits) for at in np.flatnonzero(~servable).tolist()}
    wanted = targets.only(servable)
    if not len(wanted):
        return LaidOut(Plan([], [], 0, {}), missed)
    frontage = find_frontage(
        wanted.xy,
        wanted.z,
        streets.xy,
        terrain.heights(streets.xy[:, 0], streets.xy[:, 1]).z,
        settings.connection_max_m,
        highest_m=highest_m,
        rise_m=limits.pressure_min_m,
    )
    root_xy = np.array([root.xy for root in roots])
    routes = find_routes(streets, frontage.stops, root_xy, terrain, ceiling_m)
    job = _Job(routes, streets, frontage, wanted, roots, terrain, settings, limits)
    first_root = len(routes.xy) - len(roots)
    heads_m = {first_root + at: root.static_m for at, root in enumerate(roots)}
    plan, choices = job.zoned_tree(heads_m)
    # Breaks on the way to the village move its zones, and the tree is grown to suit the zones.
    if (found_m := heads_m | _heads_at_village(plan)) != heads_m:
        plan, choices = job.zoned_tree(found_m)
    for at, places in zip(np.flatnonzero(servable).tolist(), choices, strict=True):
        if not any(map(plan.has, places)):
            missed[at] = text("layout.why.ridge", head=ceiling_m)
    looped = settings.layout == "looped" and plan.parent
    return LaidOut(
        plan, missed, close_loops(plan, routes, stated, terrain, limits) if looped else 0
    )


@dataclass(frozen=True)
class _Job:
    routes: RouteGraph
    streets: Streets
    frontage: Frontage
    houses: Targets
    roots: Sequence[Root]
    terrain: Terrain
    settings: NetworkSettings
    limits: ZoneLimits

    def zoned_tree(self, heads_m: dict[int, float]) -> tuple[Plan, list[list[int]]]:
        """The tree, and for each house the places that it could connect to."""
        xy, z = [(x, y) for x, y in self.routes.xy.tolist()], self.routes.z.tolist()
        plan = Plan(xy, z, len(self.streets.xy), dict(zip(heads_m, self.roots, strict=True)))
        for place, root in plan.roots.items():
            plan.z[place] = root.ground_m
        choices = self.frontage.choices
        grow_tree(plan, self.routes, self._highest([c[:1] for c in choices]), heads_m, self.limits)
        join_stubs(plan, self.streets.stretches, heads_m, self.limits)
        self._prune(plan, choices)
        straighten(plan, self.frontage.play_m, self.terrain, self.limits)
        follow_ground(plan, self.terrain)
        choices = self._widened(plan, choices)
        self._prune(plan, choices)
        self._allow_for_summits(plan)
        divide_into_zones(plan, self.limits, self.settings.pressure_break)
        return plan, choices

    def _prune(self, plan: Plan, choices: Sequence[Sequence[int]]) -> None:
        prune(plan, choices)
        plan.serves = self._highest([list(filter(plan.has, places)) for places in choices])

    def _widened(self, plan: Plan, choices: list[list[int]]) -> list[list[int]]:
        """A house with a stop of its own needs none where another pipe has come to pass by."""
        pressure_m, zone = self.limits.pressure_min_m, plan.zones()
        apart = np.flatnonzero([places[0] >= plan.street_places for places in choices])
        transit = plan.transit(pressure_m)
        laid = np.array([place for place in plan.parent if place not in transit], dtype=np.intp)
        longest_m = self.settings.connection_max_m - SIMPLIFIED_M
        reach_m = PASSING_SHARE * self.settings.connection_max_m
        houses = (self.houses.xy[apart], self.houses.z[apart])
        places = (np.array(plan.xy)[laid], np.array(plan.z)[laid])
        widened = list(choices)
        near = near_places(*houses, *places, reach_m, pressure_m / 2, reach_m)
        for house, found in zip(apart.tolist(), near, strict=True):
            if plan.has(stop := choices[house][0]):
                passing = (place for place in laid[found].tolist() if zone[place] == zone[stop])
                above = plan.parent[stop]
                stub = plan.length_m(above, stop) < STUB_M and above not in transit
                within = math.dist(self.houses.xy[house], plan.xy[above]) <= longest_m
                instead = [above] if stub and within else []
                widened[house] = list(dict.fromkeys([*passing, stop, *instead]))
        return widened

    def _highest(self, choices: Sequence[Sequence[int]]) -> dict[int, float]:
        """By place, the highest of the houses whose first choice it is."""
        highest: dict[int, float] = {}
        for places, z in zip(choices, self.houses.z.tolist(), strict=True):
            for place in places[:1]:
                highest[place] = max(z, highest.get(place, z))
        return highest

    def _allow_for_summits(self, plan: Plan) -> None:
        """A tower still to be designed must also lift the water over the route's high points."""
        zone, transit = plan.zones(), plan.transit(self.limits.pressure_min_m)
        for place in plan.parent.keys() - transit:
            root = plan.roots[zone[place]]
            floor_m = min(plan.z[place] + self.limits.supply_m + MARGIN_M, root.ceiling_m)
            if floor_m > root.static_m:
                plan.roots[zone[place]] = replace(root, static_m=floor_m)


def _heads_at_village(plan: Plan) -> dict[int, float]:
    """By root, the highest head of any zone with houses."""
    zone, heads_m = plan.zones(), dict[int, float]()
    for start in sorted({zone[place] for place in plan.serves}):
        root = start
        while root not in plan.roots:
            root = zone[plan.parent[root]]
        heads_m[root] = max(plan.static_m(start), heads_m.get(root, -np.inf))
    return heads_m


def _why(targets: Targets, at: int, ceiling_m: float, limits: ZoneLimits) -> Text:
    if not targets.known[at]:
        return text("layout.why.unsurveyed", distance=BEYOND_SURVEY_M)
    level_m, needed_m = float(targets.z[at]), limits.pressure_min_m
    return text("layout.why.high", level=level_m, head=ceiling_m, pressure=needed_m)
