"""Which of several tanks serves each house."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from scipy.spatial import KDTree

from acueducto.campaign.tanks import Tank
from acueducto.core.arrays import Floats, Ints, Mask
from acueducto.core.findings import Finding, setting_problem, some
from acueducto.design.layout.land import Ceiling, Going
from acueducto.design.layout.lay import LayoutTerms
from acueducto.design.layout.limits import LEAST_FRICTION_M, NEVER_M, TOWER_M
from acueducto.design.layout.plan import Root
from acueducto.design.layout.routes import find_routes, way_back
from acueducto.design.layout.siting import FEED_GRADIENT
from acueducto.design.layout.targets import Targets
from acueducto.ingest.areas import Areas
from acueducto.ingest.census.reader import Census
from acueducto.words import text

_BREAK_EACH_M = 60.0  # so that a tank lower down heads a zone in place of a box
_UNREACHED_M = 100 * NEVER_M


@dataclass(frozen=True)
class Claims:
    """What each tank may ask of the village."""

    needed: Collection[str]  # there for nothing else, so each keeps the house that it serves best
    most_shares: Mapping[str, float]  # of the demand, that its sources can give


def stated_tanks(
    targets: Targets, census: Census, tanks: Sequence[Tank], areas: Areas
) -> list[str | None]:
    """For each target, the tank that the campaign gives it. A lot's name comes before an area."""
    lots = census.lots["lot"].tolist()
    named = {lot: tank.id for tank in tanks for lot in tank.serves}
    found = [named.get(lots[at]) if at >= 0 else None for at in targets.census_at.tolist()]
    for tank, area in areas.by_tank.items():
        inside = shapely.contains_xy(shapely.from_wkt(area), targets.xy[:, 0], targets.xy[:, 1])
        found = [own or (tank if is_in else None) for own, is_in in zip(found, inside, strict=True)]
    return found


def check_sectors(tanks: Sequence[Tank], census: Census) -> Iterator[Finding]:
    """Each lot that a tank is to serve exists, and has one tank."""
    lots, first = set(census.lots["lot"]), dict[str, str]()
    for tank in tanks:
        key = f"tanks.{tank.id}.serves"
        if unknown := [lot for lot in tank.serves if lot not in lots]:
            words = text("layout.unknown_lots", lots=some(unknown))
            yield setting_problem(key, words, subject=tank.id)
        if twice := [lot for lot in tank.serves if first.setdefault(lot, tank.id) != tank.id]:
            words = text("layout.two_tanks", lots=some(twice), tank=first[twice[0]])
            yield setting_problem(key, words, subject=tank.id)


def share_out(
    targets: Targets,
    roots: Sequence[Root],
    stated: Sequence[str | None],
    claims: Claims,
    terms: LayoutTerms,
) -> Ints:
    """For each target, a position among the roots.

    Those that are `stated`, or that only one tank reaches from its ground, come first. Then each
    tank's area grows by the nearest house, as Prim's tree does, while its sources have water.
    """
    if len(roots) == 1:
        return np.zeros(len(targets), np.intp)
    names, reaches = [root.id for root in roots], [_reach(targets, root, terms) for root in roots]
    extra_m, near_m = (np.array([getattr(r, n) for r in reaches]) for n in ("extra_m", "route_m"))
    chosen = np.array([names.index(name) if name in names else -1 for name in stated], np.intp)
    alone = (chosen < 0) & ((extra_m < NEVER_M).sum(axis=0) == 1)
    chosen[alone] = extra_m[:, alone].argmin(axis=0)
    for at, (name, reach) in enumerate(zip(names, reaches, strict=True)):
        free = np.where(chosen < 0, near_m[at] + extra_m[at], np.inf)
        if name in claims.needed and at not in chosen and free.min() < _UNREACHED_M:
            chosen[free.argmin()] = at
        if at in chosen:
            near_m[at] = np.minimum(
                near_m[at], KDTree(reach.passed(chosen == at)).query(targets.xy)[0]
            )
    room = np.array([claims.most_shares.get(name, math.inf) * len(targets) for name in names])
    room -= np.bincount(chosen[chosen >= 0], minlength=len(roots))
    for _ in range(int((chosen < 0).sum())):
        cost_m = (
            near_m + extra_m + NEVER_M / 2 * (room < 1)[:, None] + np.where(chosen < 0, 0, np.inf)
        )
        at, house = divmod(int(cost_m.argmin()), len(targets))
        chosen[house], room[at] = at, room[at] - 1
        near_m[at] = np.minimum(near_m[at], np.hypot(*(targets.xy - targets.xy[house]).T))
    return chosen


@dataclass(frozen=True)
class _Reach:
    """From one tank to each target."""

    route_m: Floats
    extra_m: Floats  # for the breaks on the way, and for a tower
    xy: Floats  # of the places of its routes
    towards: list[int]
    first: int  # the place of the first target

    def passed(self, served: Mask) -> Floats:
        """The places on the way to these targets."""
        ends = (self.first + np.flatnonzero(served)).tolist()
        return self.xy[sorted({place for end in ends for place in way_back(end, self.towards)})]


def _reach(targets: Targets, root: Root, terms: LayoutTerms) -> _Reach:
    limits, first = terms.limits, len(terms.land.streets.xy)
    lowest_m = root.floor_m if root.riser_m else min(root.floor_m, root.ground_m)

    def search(head_m: float) -> tuple[Floats, Floats, list[int]]:
        going = Going(terms.land, Ceiling(head_m, root.xy, 2.0, 0.002))
        routes = find_routes(going, targets.xy, np.array([root.xy]), margin=0.4)
        route_m, towards = routes.search(len(routes.xy) - 1, routes.length_m)
        return route_m[first : first + len(targets)], routes.xy, towards

    (low_m, xy, towards), high_m = search(lowest_m), search(root.ceiling_m)[0]
    route_m = np.where(np.isfinite(low_m), low_m, high_m)
    needed_m = targets.z + limits.pressure_min_m + LEAST_FRICTION_M
    grounded = needed_m + FEED_GRADIENT * low_m <= lowest_m
    tower_m = np.where(grounded, 0.0, NEVER_M + TOWER_M * (needed_m - lowest_m).clip(min=0))
    lacking = np.isinf(route_m) | (needed_m > root.ceiling_m + LEAST_FRICTION_M / 2)
    height_m = max(limits.pressure_max_m - limits.supply_m, 1.0)
    breaks = np.ceil((limits.lowest_m(root.static_m) - targets.z) / height_m).clip(min=0)
    extra_m = tower_m + _UNREACHED_M * lacking + _BREAK_EACH_M * breaks
    return _Reach(route_m.clip(max=_UNREACHED_M), extra_m, xy, towards, first)
