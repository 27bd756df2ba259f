"""How high sizing may take each tank."""

from collections.abc import Sequence
from dataclasses import replace

from acueducto.design.distribution.control_points import ControlPoint, LoadCase
from acueducto.design.distribution.ground import head_along
from acueducto.design.distribution.limits import NetworkLimits
from acueducto.design.distribution.paths import (
    routes_of,
    zones_of,
)
from acueducto.design.distribution.supply import HeadRange, lowest_heads_m
from acueducto.hydraulics.epanet.steady import Solver
from acueducto.hydraulics.network import Network

# Head left for friction, by distance from the tank. With less than the first, pipes grow absurdly.
LEAST_GRADIENT = 0.001
USUAL_GRADIENT = 0.005
_MOST_FRICTION_M = 10.0


def sizing_ranges(
    widest: Solver,
    network: Network,
    supplies: Sequence[HeadRange],
    loadings: Sequence[LoadCase],
    limits: NetworkLimits,
    priced_pipes: bool,
) -> list[HeadRange]:
    """A range of heads where the tower has a price to weigh, and one head where it has none.

    `widest` solves the network with its widest pipes. A tank with no price stays on the ground if
    that leaves some head for friction, or else rises to leave the usual. Neither kind rises past
    the static limit while there is room under it.
    """
    if not any(supply.free for supply in supplies):
        return list(supplies)
    distance_m = routes_of(network).distance_m

    def heads_m(gradient: float) -> dict[str, float]:
        def margin_m(node: str) -> float:
            return min(gradient * distance_m.get(node, 0.0), _MOST_FRICTION_M)

        def raised(point: ControlPoint) -> ControlPoint:
            more_m = head_along(margin_m(point.from_node), margin_m(point.to_node), point.share)
            return replace(point, least_m=point.least_m + more_m) if point.house else point

        def with_margin(loading: LoadCase) -> LoadCase:
            raised_m = {node: m + margin_m(node) for node, m in loading.min_pressure_m.items()}
            return replace(
                loading, min_pressure_m=raised_m, points=tuple(map(raised, loading.points))
            )

        return lowest_heads_m(widest, supplies, [with_margin(loading) for loading in loadings])

    bare_m, least_m, usual_m = map(heads_m, (0.0, LEAST_GRADIENT, USUAL_GRADIENT))
    zone = zones_of(network)
    static_m = limits.most("network.static_pressure_max", "m") or limits.most(
        "network.pressure_max", "m"
    )
    served = [(n.id, n.elevation_m) for n in network.nodes if n.id in loadings[0].min_pressure_m]
    served += [(point.from_node, point.ground_m) for point in loadings[0].points if point.house]
    ranges = []
    for supply in supplies:
        tank, top_m = supply.tank, supply.highest_m
        if static_m is not None:
            foot_m = min(
                (level_m for node, level_m in served if zone[node] == zone[tank]), default=top_m
            )
            allowed_m = foot_m + static_m - supply.depth_m
            top_m = supply.within(allowed_m if allowed_m >= least_m[tank] else usual_m[tank])
        if priced_pipes and supply.tower_price_per_m is not None:
            ranges.append(replace(supply, lowest_m=min(bare_m[tank], top_m), highest_m=top_m))
        else:
            grounded = least_m[tank] == supply.lowest_m
            head_m = supply.lowest_m if grounded else min(usual_m[tank], top_m)
            ranges.append(replace(supply, lowest_m=head_m, highest_m=head_m))
    return ranges
