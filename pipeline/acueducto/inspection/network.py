"""The network at peak hour: water is conserved at nodes, and head is spent along pipes."""

import math
from collections import defaultdict
from collections.abc import Iterator

from acueducto.inspection.physics import Bore, Water
from acueducto.inspection.works import Disagreement, FinishedWorks
from acueducto.words import text

_SLACK_LPS = 0.005
_SLACK_M = 0.02


def continuity(works: FinishedWorks) -> Iterator[Disagreement]:
    design = works.network
    if design.peak is None:
        return
    net_lps: dict[str, float] = defaultdict(float)
    links = [(p.id, p.from_node, p.to_node) for p in design.network.pipes]
    for name, start, end in links + [
        (r.id, r.from_node, r.to_node) for r in design.network.reducers
    ]:
        net_lps[start] -= (lps := 1000 * design.peak.flow_m3s.get(name, 0.0))
        net_lps[end] += lps
    for node in design.network.nodes:
        asked_lps = 1000 * design.demands_m3s.get(node.id, 0.0)
        fed = node.kind == "junction" and node.id in design.peak.head_m
        if fed and abs(net_lps[node.id] - asked_lps) > _SLACK_LPS + 0.001 * asked_lps:
            words = text("inspection.node", node=node.id, net=net_lps[node.id], demand=asked_lps)
            yield Disagreement(node.id, words, (node.x, node.y))
    loaded_lps, peak_lps = 1000 * sum(design.demands_m3s.values()), 1000 * works.demand.network_m3s
    if design.demands_m3s and loaded_lps < 0.995 * peak_lps:
        yield Disagreement("", text("inspection.load", loaded=loaded_lps, peak=peak_lps))


def energy_in_pipes(works: FinishedWorks) -> Iterator[Disagreement]:
    design = works.network
    if design.peak is None:
        return
    head_m, at = design.peak.head_m, {node.id: node for node in design.network.nodes}
    water = Water(design.friction.formula, design.friction.temperature_c)
    for pipe in design.network.pipes:
        if pipe.from_node in head_m and pipe.to_node in head_m:
            flow_m3s = design.peak.flow_m3s[pipe.id]
            bore = Bore((pipe.inner_mm or math.nan) / 1000, pipe.hazen_c, pipe.roughness_mm)
            loss_m, margin_m = water.loss_m(flow_m3s, pipe.length_m, bore, pipe.minor_k)
            drop_m = math.copysign(1, flow_m3s) * (head_m[pipe.from_node] - head_m[pipe.to_node])
            if not abs(drop_m - loss_m) <= margin_m:
                words = text("inspection.pipe", pipe=pipe.id, drop=drop_m, loss=loss_m)
                yield Disagreement(pipe.id, words, (at[pipe.to_node].x, at[pipe.to_node].y))
    for reducer in design.network.reducers:
        outlet = at[reducer.to_node]
        if reducer.from_node in head_m and design.peak.flow_m3s[reducer.id] > _SLACK_LPS / 1000:
            most_m = min(head_m[reducer.from_node], outlet.elevation_m + reducer.outlet_pressure_m)
            if head_m[outlet.id] > most_m + _SLACK_M:
                words = text("inspection.head", id=reducer.id, head=head_m[outlet.id], most=most_m)
                yield Disagreement(reducer.id, words, (outlet.x, outlet.y))
    for name in design.heads_m:
        top_m = works.tanks[name].overflow_m
        if (
            top_m is not None
            and head_m[name] > top_m + _SLACK_M
            and not works.admits(name, "network.supply_head")
        ):
            words = text("inspection.head", id=name, head=head_m[name], most=top_m)
            yield Disagreement(name, words, (at[name].x, at[name].y))


def energy_in_mains(works: FinishedWorks) -> Iterator[Disagreement]:
    """Friction alone: a main's fittings can only add to it."""
    friction = works.network.friction
    water = Water(friction.formula, friction.temperature_c)
    for main in works.mains.values():
        if works.fails(main.id, "main.capacity", "pump.capacity", "ram."):
            continue
        lost_m = 0.0
        for stretch in main.stretches:
            bore = Bore(
                stretch.pipe.inner_mm / 1000, stretch.pipe.hazen_c, stretch.pipe.roughness_mm
            )
            loss_m, margin_m = water.loss_m(main.flow_m3s, stretch.end_m - stretch.start_m, bore)
            lost_m += loss_m - margin_m
        # A ram's head is counted from the ram, which is the start of its main.
        has_m = main.start_level_m + (main.total_head_m or 0.0) - main.end_level_m
        if not has_m >= lost_m:
            words = text("inspection.main", main=main.id, has=has_m, loss=lost_m)
            yield Disagreement(main.id, words, main.vertices[-1])
