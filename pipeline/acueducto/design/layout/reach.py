"""A network laid out, or a stated one extended, and what the engineer should know about it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from acueducto.campaign.network import NetworkSettings
from acueducto.core.findings import Finding, some
from acueducto.demand.allocation.geometry import pipe_lines
from acueducto.design.layout.assembly import Assembled, assemble
from acueducto.design.layout.lay import LaidOut, lay
from acueducto.design.layout.limits import ZoneLimits
from acueducto.design.layout.model import Unserved
from acueducto.design.layout.places import Spot
from acueducto.design.layout.plan import Plan, Root
from acueducto.design.layout.routes import STEP_M, Streets
from acueducto.design.layout.stated import outside_survey
from acueducto.design.layout.targets import Targets
from acueducto.hydraulics.network import Network, Node, Pipe
from acueducto.ingest.census.reader import Census
from acueducto.terrain.surface import Terrain
from acueducto.words import text

EDGE_M = 2.0  # a node this near the surveyed area has a surveyed height
NOTABLE_OFF_STREET_M = 30.0


@dataclass(frozen=True)
class Village:
    targets: Targets
    streets: Streets
    census: Census
    terrain: Terrain


@dataclass(frozen=True)
class Reached:
    network: Network
    transit: tuple[str, ...] = ()
    express: tuple[str, ...] = ()
    unserved: tuple[Unserved, ...] = ()
    findings: tuple[Finding, ...] = ()


def reach(
    village: Village,
    stated: Network,
    roots: Sequence[Root],
    settings: NetworkSettings,
    limits: ZoneLimits,
    model: Pipe,
    taken: set[str],
) -> Reached:
    """The stated network, which may be empty, with new pipes to all that it does not reach."""
    targets = _beyond(stated, village.targets, settings.connection_max_m)
    laid = lay(targets, village.streets, roots, stated, village.terrain, settings, limits)
    new = assemble(laid.plan, limits, model, taken)
    used = {pipe.from_node for pipe in new.network.pipes}
    tanks = [Node(r.id, r.ground_m, *r.xy, "tank") for r in roots if r.is_tank and r.id in used]
    network = Network(
        (*stated.nodes, *tanks, *new.network.nodes),
        (*stated.pipes, *new.network.pipes),
        (*stated.reducers, *new.network.reducers),
    )
    unserved, findings = _unserved(laid, targets, village.census)
    idle = [root.id for root in roots if root.is_tank and root.id not in used]
    if idle:
        words = text("layout.idle_tanks", tanks=some(idle))
        findings.append(Finding("layout.tank", "warn" if used else "fail", words, idle[0]))
    if targets.basis in ("survey", "surveyed_houses"):
        findings.append(Finding("layout.basis", "warn", text(f"layout.basis.{targets.basis}")))
    if settings.layout == "looped" and new.network.pipes and not laid.loops:
        findings.append(Finding("layout.loops", "warn", text("layout.no_loops")))
    findings += _outside(new.network.nodes, village.terrain)
    findings += _zones(laid.plan, new, settings, limits) + _off_street(laid.plan)
    return Reached(network, new.transit, new.express, tuple(unserved), tuple(findings))


def _beyond(stated: Network, targets: Targets, reach_m: float) -> Targets:
    """The households too far from the stated pipes, and the streets that have none."""
    if not stated.pipes:
        return targets
    index = shapely.STRtree(pipe_lines(stated, stated.pipes))
    near_m = np.where((targets.census_at < 0) & (targets.basis == "streets"), STEP_M / 2, reach_m)
    served = index.query(shapely.points(targets.xy), "dwithin", near_m)[0]
    return targets.only(~np.isin(np.arange(len(targets)), served))


def _unserved(
    laid: LaidOut, targets: Targets, census: Census
) -> tuple[list[Unserved], list[Finding]]:
    lots, rows = census.lots["lot"].tolist(), census.lots["row"].tolist()
    unserved, findings, stand_ins = [], [], []
    for at, reason in sorted(laid.missed.items()):
        (x, y), position = targets.xy[at].tolist(), int(targets.census_at[at])
        if position < 0:
            stand_ins.append((reason, x, y))
            continue
        unserved.append(Unserved(lots[position], position, x, y, reason))
        words = text("layout.unserved", lot=lots[position], reason=reason)
        found = Finding("layout.unserved", "fail", words, lots[position], x=x, y=y)
        findings.append(replace(found, file=census.file, row=int(rows[position])))
    if stand_ins:
        reason, x, y = stand_ins[0]
        words = text("layout.unreached", count=len(stand_ins), reason=reason)
        findings.append(Finding("layout.unserved", "warn", words, x=x, y=y))
    elif not findings and targets.basis == "households":
        findings.append(Finding("layout.unserved", "pass", text("layout.all_served")))
    return unserved, findings


def _outside(nodes: Sequence[Node], terrain: Terrain) -> list[Finding]:
    inside = terrain.heights([n.x for n in nodes], [n.y for n in nodes], EDGE_M).inside
    return [
        outside_survey(node.id, Spot((node.x, node.y), node.elevation_m))
        for node, is_inside in zip(nodes, inside, strict=True)
        if not is_inside
    ]


def _zones(
    plan: Plan, new: Assembled, settings: NetworkSettings, limits: ZoneLimits
) -> list[Finding]:
    findings = [
        Finding("layout.zones", "warn", text("layout.valve_for_box", name=reducer.id), reducer.id)
        for reducer in new.network.reducers
        if settings.pressure_break == "break_box" and reducer.kind != "break_box"
    ]
    zone = plan.zones()
    pressures = {
        name: plan.static_m(zone[place]) - plan.z[place]
        for place, name in new.names.items()
        if place in zone and place not in plan.roots
    }
    limit_m, transit = limits.pressure_max_m, set(new.transit)
    over = {name: pressure for name, pressure in pressures.items() if pressure > limit_m + 0.01}
    express = {name: pressure for name, pressure in over.items() if name in transit}
    if express:
        pipes = [p.id for p in new.network.pipes if p.from_node in express or p.to_node in express]
        highest_m = max(express.values())
        words = text("layout.express", pipes=some(pipes), pressure=highest_m)
        findings.append(Finding("layout.express", "warn", words, pipes[0], highest_m, unit="m"))
    if strained := [name for name in over if name not in express]:
        highest_m = max(over[name] for name in strained)
        words = text("layout.valley", nodes=some(strained), pressure=highest_m, limit=limit_m)
        findings.append(
            Finding("layout.zones", "warn", words, strained[0], highest_m, limit_m, "m")
        )
    elif new.network.reducers:
        words = text("layout.zoned", count=len(plan.breaks), limit=limits.pressure_max_m)
        findings.append(Finding("layout.zones", "pass", words))
    return findings


def _off_street(plan: Plan) -> list[Finding]:
    if not plan.street_places or not plan.parent:
        return []
    places = list(plan.parent)
    middles = (np.array(plan.xy)[places] + np.array(plan.xy)[list(plan.parent.values())]) / 2
    streets = shapely.STRtree(shapely.points(plan.xy[: plan.street_places]))
    on_street = set(streets.query(shapely.points(middles), "dwithin", 0.6 * STEP_M)[0].tolist())
    off = (place for at, place in enumerate(places) if at not in on_street)
    length_m = sum(plan.length_m(place, plan.parent[place]) for place in off)
    words = text("layout.off_street", length=round(length_m))
    found = Finding("layout.off_street", "warn", words, value=length_m, unit="m")
    return [found] if length_m > NOTABLE_OFF_STREET_M else []
