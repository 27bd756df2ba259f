"""Which of several tanks serves each house."""

from collections.abc import Collection, Iterator, Sequence

import numpy as np
import shapely

from acueducto.campaign.tanks import Tank
from acueducto.core.arrays import Floats, Ints
from acueducto.core.findings import Finding, setting_problem, some
from acueducto.design.layout.land import Ceiling, Going
from acueducto.design.layout.lay import LayoutTerms
from acueducto.design.layout.limits import BREAK_M, LEAST_FRICTION_M, NEVER_M, TOWER_M
from acueducto.design.layout.plan import Root
from acueducto.design.layout.routes import find_routes
from acueducto.design.layout.targets import Targets
from acueducto.ingest.areas import Areas
from acueducto.ingest.census.reader import Census
from acueducto.words import text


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
    needed: Collection[str],
    terms: LayoutTerms,
) -> Ints:
    """For each target, a position among the roots: as `stated`, else the cheapest to come from.

    A tank that is `needed`, being there for nothing else, keeps the house that it serves best.
    """
    if len(roots) == 1:
        return np.zeros(len(targets), np.intp)
    cost_m = np.array([_cost_m(targets, root, terms) for root in roots])
    names, chosen = [root.id for root in roots], cost_m.argmin(axis=0)
    free = np.array([name not in names for name in stated])
    chosen[~free] = [names.index(name) for name in stated if name in names]
    for at in (at for at, name in enumerate(names) if name in needed and at not in chosen):
        dearer_m = np.where(
            free & (cost_m[at] < NEVER_M * 10), cost_m[at] - cost_m.min(axis=0), np.inf
        )
        if np.isfinite(dearer_m.min()):
            chosen[dearer_m.argmin()], free[dearer_m.argmin()] = at, False
    return np.asarray(chosen, np.intp)


def _cost_m(targets: Targets, root: Root, terms: LayoutTerms) -> Floats:
    """Its route, the breaks on the way and any tower. From the ground, or else from its ceiling."""
    limits, first = terms.limits, len(terms.land.streets.xy)
    needed_m = targets.z + limits.pressure_min_m + LEAST_FRICTION_M
    lowest_m = root.floor_m if root.riser_m else min(root.floor_m, root.ground_m)
    cost_m = 100 * NEVER_M + needed_m - root.ceiling_m
    for head_m, tower_m in ((root.ceiling_m, 5.0), (lowest_m, 0.0)):
        going = Going(terms.land, Ceiling(head_m, root.xy, 0.5, 0.001))
        routes = find_routes(going, targets.xy, np.array([root.xy]), margin=0.4)
        route_m = routes.search(len(routes.xy) - 1, routes.length_m)[0][
            first : first + len(targets)
        ]
        route_m += TOWER_M * np.maximum(needed_m - lowest_m, tower_m)
        cost_m = np.where(needed_m <= head_m + 1, np.minimum(cost_m, route_m), cost_m)
    height_m = limits.pressure_max_m - limits.supply_m
    breaks = np.ceil((limits.lowest_m(root.static_m) - targets.z) / max(height_m, 1.0)).clip(min=0)
    total_m: Floats = cost_m + BREAK_M["break_box"] * breaks
    return total_m
