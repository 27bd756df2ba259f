"""A route over the terrain for a main that states none."""

import math
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
import shapely

from acueducto.core.arrays import Floats
from acueducto.design.layout.land import PER_METRE_OF_RISE, Ceiling, Going, Land, main_ceilings
from acueducto.design.layout.routes import RouteGraph, find_routes, way_back
from acueducto.design.layout.straighten import pulled_taut
from acueducto.ingest.network.model import XY

_OFF_STREET = 1.5
_SPACING_M = 20.0
_MARGINS = (0.4, 1.5)  # of its length: how far aside a route is sought, and then again
_NEARLY_STRAIGHT = 1.1  # no route is sought against a line that weighs so little over the least
_SIPHON_M = 40.0  # under its outlet, where a main starts to need stronger pipe


@dataclass(frozen=True)
class Ridge:
    """The lowest pass between a spring and its tank."""

    xy: XY
    level_m: float
    lack_m: float


@dataclass(frozen=True)
class FoundRoute:
    bends: tuple[XY, ...] = ()  # between its ends; none where the straight line is as good
    ridge: Ridge | None = None  # that no route gets round
    barred: bool = False  # every route crosses an area that it should keep out of


def route_main(
    land: Land, start: XY, end: XY, head_m: float | None, clearance_m: float
) -> FoundRoute:
    """`head_m` is the water's level over the terrain at the start; None where it is pumped."""
    ends = np.array([start, end])
    ground_m = land.terrain.heights(ends[:, 0], ends[:, 1]).z
    level_m = math.inf if head_m is None else float(ground_m[0]) + head_m
    free = Going(land, Ceiling(), _OFF_STREET, float(ground_m.min()) - _SIPHON_M)
    ceilings = (free.ceiling,) if head_m is None else main_ceilings(start, level_m, clearance_m)
    straight = replace(free, ceiling=ceilings[0]).along(ends[:1], ends[1:])
    rise_m = abs(float(ground_m[1] - ground_m[0]))
    least = math.hypot(math.dist(start, end), rise_m) + PER_METRE_OF_RISE * rise_m
    if straight.excess_m[0] <= 0 and straight.weight[0] <= _NEARLY_STRAIGHT * least:
        return FoundRoute()
    for ceiling, margin in product(ceilings, _MARGINS):
        if (bends := _cheapest(replace(free, ceiling=ceiling), ends, margin)) is not None:
            return FoundRoute(bends)
    routes, first = _routes(free, ends, _MARGINS[-1]), len(land.streets.xy)
    pass_m, towards = routes.passes(first)
    if not math.isfinite(top_m := float(pass_m[first + 1])):
        return FoundRoute(barred=land.avoid is not None)
    over = replace(free, ceiling=Ceiling(top_m + 0.5, start))
    way = way_back(first + 1, towards)
    saddle = max(way[:-1], key=lambda place: routes.z[place])
    x, y = routes.xy[saddle].tolist()
    lack_m = top_m - float(ceilings[len(ceilings) // 2].level_m(routes.xy[saddle]))
    return FoundRoute(_cheapest(over, ends, _MARGINS[-1]) or (), Ridge((x, y), top_m, lack_m))


def _routes(going: Going, ends: Floats, margin: float) -> RouteGraph:
    return find_routes(going, ends, np.empty((0, 2)), _SPACING_M, margin)


def _cheapest(going: Going, ends: Floats, margin: float) -> tuple[XY, ...] | None:
    routes, first = _routes(going, ends, margin), len(going.land.streets.xy)
    weight, towards = routes.search(first, routes.weight)
    if not math.isfinite(weight[first + 1]):
        return None
    way = way_back(first + 1, towards)[::-1]
    xy = routes.xy[way]
    line = shapely.LineString(xy[pulled_taut(xy, going, np.diff(weight[way]))])
    return tuple((round(x, 2), round(y, 2)) for x, y in line.simplify(0.05).coords[1:-1])
