"""Pipes from the roots to every target: several trees are zoned, and the cheapest kept."""

from collections import defaultdict
from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass, field, replace

import numpy as np
from scipy.sparse.csgraph import connected_components

from acueducto.campaign.network import NetworkSettings
from acueducto.core.arrays import Mask
from acueducto.design.layout.estimate import Loads, estimate_m
from acueducto.design.layout.frontage import Frontage, find_frontage, out_of
from acueducto.design.layout.land import Ceiling, Going, Land
from acueducto.design.layout.limits import HOUSE_VALVE_M, LEAST_FRICTION_M, NEVER_M, ZoneLimits
from acueducto.design.layout.loops import close_loops
from acueducto.design.layout.plan import Plan, Root
from acueducto.design.layout.routes import RouteGraph, find_routes
from acueducto.design.layout.straighten import follow_ground, straighten
from acueducto.design.layout.targets import BEYOND_SURVEY_M, Targets
from acueducto.design.layout.tree import Habit, grow_tree, join_stubs, prune
from acueducto.design.layout.zones import connect, draw_zones, settle
from acueducto.design.layout.zoning import User, Zoning, choose_zones
from acueducto.hydraulics.network import Network
from acueducto.words import Text, text

_HABITS = (Habit(), Habit(0.25, 12.0), Habit(0.08, 4.0), Habit(0.5, 4.0))
_GRADIENTS = (0.012, 0.005, 0.03)
MANY_HOUSES = 600  # so many average out the luck of one tree, and fewer are tried
_CREST_M, _CREST_GRADIENT = 2.0, 0.004  # under the tank's floor
_WIDE_MARGIN = 1.0  # of the village's size: how far out a way round a ridge is sought
_BREAK_FALL_M = 2.5  # so that a box can stand at nearly any level


@dataclass(frozen=True)
class LayoutTerms:
    """What any layout of this village is held to."""

    land: Land
    stated: Network
    settings: NetworkSettings
    limits: ZoneLimits
    loads: Loads
    by_houses: bool = True  # demand and pressures go by the located houses, not by the nodes


@dataclass(frozen=True)
class LaidOut:
    plan: Plan
    missed: dict[int, Text]  # why, by position among the targets
    cost_m: float = 0.0
    zones: dict[int, int] = field(default_factory=dict)  # by that position: where its zone starts
    loops: int = 0


def lay(
    targets: Targets, roots: Sequence[Root], terms: LayoutTerms, *, sketch: bool = False
) -> LaidOut:
    """A `sketch` is of one habit only, and has no loops: enough to compare two sites."""
    limits = terms.limits
    ceiling_m = max(root.ceiling_m for root in roots)
    highest_m = ceiling_m - limits.pressure_min_m - LEAST_FRICTION_M / 2
    servable: Mask = targets.known & (targets.z <= highest_m)
    missed = {at: _why(targets, at, ceiling_m, limits) for at in np.flatnonzero(~servable).tolist()}
    wanted = targets.only(servable)
    if not len(wanted):
        return LaidOut(Plan([], [], 0, {}), missed)
    job = _reaching(wanted, roots, terms)
    cost_m, plan = _cheapest(job, sketch)
    positions, zone = np.flatnonzero(servable).tolist(), plan.zones()
    why = "ridge" if terms.land.avoid is None else "barred"
    for house, at in enumerate(positions):
        if house not in plan.houses:
            missed[at] = text(f"layout.why.{why}", head=ceiling_m)
    zones = {positions[house]: zone[place] for house, place in plan.houses.items()}
    loops = 0
    if terms.settings.layout == "looped" and plan.parent and not sketch:
        loops = close_loops(plan, job.routes, terms.stated, terms.land, limits)
    return LaidOut(plan, missed, cost_m, zones, loops)


def _reaching(houses: Targets, roots: Sequence[Root], terms: LayoutTerms) -> "_Job":
    """The routes that reach most: well under the floor, else barely, else from a taller tower."""
    limits, streets = terms.limits, terms.land.streets
    floor_m = max(root.floor_m for root in roots)
    street_z = terms.land.terrain.heights(streets.xy[:, 0], streets.xy[:, 1]).z
    frontage = find_frontage(
        houses.xy,
        houses.z,
        streets.xy,
        np.where(terms.land.is_barred(streets.xy), np.inf, street_z),
        terms.settings.connection_max_m,
        highest_m=max(floor_m - limits.pressure_min_m, houses.z.max()),
        rise_m=limits.pressure_min_m,
    )
    frontage = out_of(frontage, terms.land.avoid)
    root_xy, origin = np.array([root.xy for root in roots]), roots[0].xy
    terminals = np.array([places[0] for places in frontage.choices])

    def job(ceiling: Ceiling, margin: float, roots: Sequence[Root]) -> tuple[int, _Job]:
        going = Going(terms.land, ceiling)
        routes = find_routes(going, frontage.stops, root_xy, margin=margin)
        _, part = connected_components(routes.matrix(routes.weight), directed=False)
        reached = int(np.isin(part[terminals], part[-len(roots) :]).sum())
        return reached, _Job(routes, going, frontage, houses, roots, terms)

    clear = Ceiling(floor_m, origin, _CREST_M, _CREST_GRADIENT * (len(roots) == 1))
    tries = [(clear, 0.25), (clear, _WIDE_MARGIN), (Ceiling(floor_m, origin, 0.5, 0.001), 0.5)]
    found: list[tuple[int, _Job]] = []
    for ceiling, margin in tries:
        found.append(job(ceiling, margin, roots))
        if found[-1][0] == len(terminals):
            return found[-1][1]
    if len(roots) == 1 and roots[0].ceiling_m > floor_m:
        routes = job(Ceiling(roots[0].ceiling_m, origin), 0.5, roots)[1].routes
        pass_m = routes.passes(len(routes.xy) - 1)[0][terminals]
        away_m = float(np.hypot(*(houses.xy - origin).T).max())
        needed_m = (
            pass_m[np.isfinite(pass_m)].max(initial=floor_m) + _CREST_M + _CREST_GRADIENT * away_m
        )
        raised = roots[0].with_floor(min(needed_m, roots[0].ceiling_m))
        found.append(job(Ceiling(raised.floor_m, origin, 0.5, 0.001), 0.5, [raised]))
    return max(found, key=lambda pair: pair[0])[1]


def _cheapest(job: "_Job", sketch: bool) -> tuple[float, Plan]:
    """On ground that needs no zones the first tree is kept."""
    few = len(job.houses) < MANY_HOUSES
    first = job.tree(_HABITS[0])
    tried = [(*job.zoned(first, _GRADIENTS[0]), first)]
    if not (sketch or job.is_level(first)):
        trees = [job.tree(habit) for habit in _HABITS[1 : None if few else 2]]
        tried += [(*job.zoned(tree, _GRADIENTS[0]), tree) for tree in trees]
        tree = min(tried, key=lambda entry: entry[0])[2]
        tried += [(*job.zoned(tree, gradient), tree) for gradient in _GRADIENTS[1:] if few]
    return min(tried, key=lambda entry: entry[0])[:2]


@dataclass(frozen=True)
class _Job:
    routes: RouteGraph
    going: Going
    frontage: Frontage
    houses: Targets
    roots: Sequence[Root]
    terms: LayoutTerms

    def tree(self, habit: Habit) -> Plan:
        """With the place that each house connects to."""
        limits, streets = self.terms.limits, self.terms.land.streets
        xy, z = [(x, y) for x, y in self.routes.xy.tolist()], self.routes.z.tolist()
        plan = Plan(xy, z, len(streets.xy), dict(enumerate(self.roots, len(z) - len(self.roots))))
        for place, root in plan.roots.items():
            plan.z[place] = root.ground_m
        choices = self.frontage.choices
        grow_tree(plan, self.routes, self._highest([c[:1] for c in choices]), habit, limits)
        join_stubs(plan, streets.stretches, self.going, limits)
        self._prune(plan, choices)
        straighten(plan, self.frontage.play_m, self.going, limits)
        follow_ground(plan, self.terms.land.terrain)
        if not self.is_level(plan):
            follow_ground(plan, self.terms.land.terrain, _BREAK_FALL_M)
        return plan

    def is_level(self, plan: Plan) -> bool:
        """Whether the tanks serve every house without a break."""
        static_m = max(root.static_m for root in plan.roots.values())
        return bool(self.houses.z.min() >= self.terms.limits.lowest_m(static_m))

    def zoned(self, tree: Plan, gradient: float) -> tuple[float, Plan]:
        """What it would cost, and a copy of the tree with its zones."""
        terms = self.terms
        located = terms.by_houses and bool((self.houses.census_at >= 0).all())
        plan = replace(tree, **{name: copy(value) for name, value in vars(tree).items()})
        if not plan.houses:
            return 0.0, plan
        zoning = Zoning(terms.limits, terms.settings.pressure_break, gradient)
        users = {
            house: User(float(self.houses.z[house]), HOUSE_VALVE_M if located else NEVER_M)
            for house in plan.houses
        }
        if not self.is_level(plan):
            at_place = defaultdict(list)
            for house, place in plan.houses.items():
                at_place[place].append(users[house])
            draw_zones(plan, choose_zones(plan, at_place, zoning))
        reach_m = terms.settings.connection_max_m if located else 0.0
        connect(plan, self.houses.xy, users, zoning, reach_m)
        settle(plan, users, zoning, located=located)
        return estimate_m(plan, users, terms.limits, terms.loads), plan

    def _prune(self, plan: Plan, choices: Sequence[Sequence[int]]) -> None:
        prune(plan, choices)
        left = [list(filter(plan.has, places)) for places in choices]
        plan.houses = {house: places[0] for house, places in enumerate(left) if places}
        plan.serves = self._highest(left)

    def _highest(self, choices: Sequence[Sequence[int]]) -> dict[int, float]:
        """By place, the highest of the houses whose first choice it is."""
        highest: dict[int, float] = {}
        for places, z in zip(choices, self.houses.z.tolist(), strict=True):
            for place in places[:1]:
                highest[place] = max(z, highest.get(place, z))
        return highest


def _why(targets: Targets, at: int, ceiling_m: float, limits: ZoneLimits) -> Text:
    if not targets.known[at]:
        return text("layout.why.unsurveyed", distance=BEYOND_SURVEY_M)
    level_m, needed_m = float(targets.z[at]), limits.pressure_min_m
    return text("layout.why.high", level=level_m, head=ceiling_m, pressure=needed_m)
