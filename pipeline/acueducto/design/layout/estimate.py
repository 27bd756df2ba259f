"""What a plan would cost once it is sized, so that plans can be compared before any is."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field

from acueducto.design.distribution.limits import BURIED_M
from acueducto.design.layout.limits import BREAK_M, TOWER_M, ZoneLimits
from acueducto.design.layout.plan import Plan
from acueducto.design.layout.zoning import User
from acueducto.design.taps.rule import TapRule
from acueducto.hydraulics.friction import hazen_williams_m
from acueducto.hydraulics.network import FLOAT_VALVE_M

_USUAL_MM = 25.0
_PIPE_SHARE = 0.4  # of the cost of a metre of that size laid; the rest is its trench
_PRICE_EXPONENT = 1.7
_LEAST_GRADIENT = 2e-4
_SMALLEST_MM = 18.0


@dataclass(frozen=True)
class Loads:
    """What a pipe must carry, and the least bore that it may have."""

    rule: TapRule = field(default_factory=TapRule)
    peak_m3s: float = 0.0
    least_mm: float = 0.0


def estimate_m(plan: Plan, users: Mapping[int, User], limits: ZoneLimits, loads: Loads) -> float:
    """In metres of the usual pipe, with the breaks, the houses' valves and any tower.

    Each link gets the bore that spends, evenly, the head of the worst placed house beyond it.
    """
    zone, run_m = plan.zones(), plan.from_zones_m()
    count, gradient = Counter(plan.houses.values()), defaultdict[int, float](lambda: math.inf)

    def needs(place: int, head_m: float) -> None:
        spare_m = plan.head_m(zone[place]) - head_m
        gradient[place] = min(gradient[place], spare_m / max(run_m[place], 1.0))

    cost_m = sum(BREAK_M[each.kind] for each in plan.breaks.values())
    cost_m += sum(
        TOWER_M * max(r.floor_m - r.ground_m, 0.0) for r in plan.roots.values() if r.is_tank
    )
    for house, place in plan.houses.items():
        user = users[house]
        needs(place, user.level_m + limits.pressure_min_m)
        cost_m += user.over_m * (plan.static_m(zone[place]) - user.level_m > limits.pressure_max_m)
    for place in (p for p in reversed(list(plan.downstream())) if p in plan.parent):
        above = plan.parent[place]
        count[above] += count[place]
        if place in plan.breaks:
            needs(above, plan.breaks[place].head_m + FLOAT_VALVE_M)
            continue
        needs(place, plan.z[place] - BURIED_M)
        gradient[above] = min(gradient[above], gradient[place])
        share_m3s = loads.peak_m3s * count[place] / len(users)
        flow_m3s = max(share_m3s, loads.rule.flow_m3s(count[place]))
        at_usual = hazen_williams_m(flow_m3s, 1.0, _USUAL_MM / 1000, 150.0)
        bore_mm = _USUAL_MM * (at_usual / max(gradient[place], _LEAST_GRADIENT)) ** (1 / 4.871)
        dearer = (max(bore_mm, loads.least_mm, _SMALLEST_MM) / _USUAL_MM) ** _PRICE_EXPONENT
        cost_m += plan.length_m(above, place) * (1 - _PIPE_SHARE + _PIPE_SHARE * dearer)
    return cost_m
