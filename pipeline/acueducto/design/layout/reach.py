"""A network laid out, or a stated one extended, and what the engineer should know about it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import shapely

from acueducto.campaign.network import NetworkSettings
from acueducto.core.arrays import Mask
from acueducto.core.findings import Finding, some
from acueducto.demand.allocation.geometry import pipe_lines
from acueducto.design.layout.assembly import Assembled, assemble
from acueducto.design.layout.frontage import SIMPLIFIED_M
from acueducto.design.layout.land import STEP_M
from acueducto.design.layout.lay import LaidOut, LayoutTerms, lay
from acueducto.design.layout.limits import ZoneLimits
from acueducto.design.layout.model import Unserved
from acueducto.design.layout.places import Spot
from acueducto.design.layout.plan import Plan, Root
from acueducto.design.layout.stated import outside_survey
from acueducto.design.layout.targets import Targets
from acueducto.hydraulics.network import Network, Node, Pipe
from acueducto.ingest.census.reader import Census
from acueducto.ingest.network.model import XY
from acueducto.terrain.surface import Terrain
from acueducto.words import Text, text

EDGE_M = 2.0  # a node this near the surveyed area has a surveyed height
NOTABLE_OFF_STREET_M = 30.0


@dataclass(frozen=True)
class Village:
    targets: Targets
    census: Census
    terms: LayoutTerms
    stated_tanks: Sequence[str | None]  # of each target


@dataclass(frozen=True)
class Reached:
    network: Network
    transit: tuple[str, ...] = ()
    express: tuple[str, ...] = ()
    unheld: tuple[str, ...] = ()
    lots_by_zone: dict[str, tuple[int, ...]] = field(default_factory=dict)
    unserved: tuple[Unserved, ...] = ()
    findings: tuple[Finding, ...] = ()


def reach(
    village: Village, sectors: Sequence[tuple[Sequence[Root], Mask]], model: Pipe, taken: set[str]
) -> Reached:
    """The stated network, which may be empty, with new pipes to all that it does not reach.

    Each sector is some roots, with the targets that they are to serve.
    """
    terms, stated, basis = village.terms, village.terms.stated, village.targets.basis
    whole, loops, stand_ins = Reached(stated), 0, list[tuple[Text, XY]]()
    plans: list[tuple[Plan, Assembled]] = []
    for roots, own in sectors:
        targets = _beyond(stated, village.targets.only(own), terms.settings.connection_max_m)
        laid = lay(targets, roots, terms)
        new = assemble(laid.plan, terms.limits, model, taken)
        taken = taken | new.network.ids
        whole = _joined(whole, new, laid, targets, village.census)
        plans.append((laid.plan, new))
        loops += laid.loops
        stand_ins += [
            (why, tuple(targets.xy[at]))
            for at, why in laid.missed.items()
            if targets.census_at[at] < 0
        ]
    findings = _unserved(whole.unserved, stand_ins, village)
    used = {node.id for node in whole.network.nodes}
    fed = any(new.network.pipes for _, new in plans)
    if idle := [r.id for roots, _ in sectors for r in roots if r.is_tank and r.id not in used]:
        words = text("layout.idle_tanks", tanks=some(idle))
        findings.append(Finding("layout.tank", "warn" if fed else "fail", words, idle[0]))
    if len(sectors) > 1:
        shares = tuple(f"{r[0].id} ({own.sum()})" for r, own in sectors)
        findings.append(Finding("layout.sectors", "pass", text("layout.sectors", sectors=shares)))
    if basis in ("survey", "surveyed_houses"):
        findings.append(Finding("layout.basis", "warn", text(f"layout.basis.{basis}")))
    if terms.settings.layout == "looped" and fed and not loops:
        findings.append(Finding("layout.loops", "warn", text("layout.no_loops")))
    findings += _barred([new.network for _, new in plans], whole.network, village)
    for plan, new in plans:
        findings += _outside(new.network.nodes, terms.land.terrain)
        findings += _zones(plan, new, terms.settings, terms.limits) + _off_street(plan)
    return replace(whole, findings=tuple(findings))


def _joined(
    whole: Reached, new: Assembled, laid: LaidOut, targets: Targets, census: Census
) -> Reached:
    before, used = whole.network, {pipe.from_node for pipe in new.network.pipes}
    roots = (root for root in laid.plan.roots.values() if root.is_tank and root.id in used)
    tanks = (Node(root.id, root.ground_m, *root.xy, "tank") for root in roots)
    network = Network(
        (*before.nodes, *tanks, *new.network.nodes),
        (*before.pipes, *new.network.pipes),
        (*before.reducers, *new.network.reducers),
    )
    lots, positions = census.lots["lot"].tolist(), targets.census_at.tolist()
    by_zone: dict[str, list[int]] = defaultdict(list)
    for at, start in laid.zones.items():
        by_zone[new.names[start]] += [positions[at]] * (positions[at] >= 0)
    unserved = (
        Unserved(
            lots[positions[at]],
            positions[at],
            float(targets.xy[at, 0]),
            float(targets.xy[at, 1]),
            why,
        )
        for at, why in sorted(laid.missed.items())
        if positions[at] >= 0
    )
    return Reached(
        network,
        (*whole.transit, *new.transit),
        (*whole.express, *new.express),
        (*whole.unheld, *new.unheld),
        whole.lots_by_zone | {zone: tuple(own) for zone, own in by_zone.items()},
        (*whole.unserved, *unserved),
    )


def _beyond(stated: Network, targets: Targets, reach_m: float) -> Targets:
    """The households too far from the stated pipes, and the streets that have none."""
    if not stated.pipes:
        return targets
    index = shapely.STRtree(pipe_lines(stated, stated.pipes))
    near_m = np.where((targets.census_at < 0) & (targets.basis == "streets"), STEP_M / 2, reach_m)
    served = index.query(shapely.points(targets.xy), "dwithin", near_m)[0]
    return targets.only(~np.isin(np.arange(len(targets)), served))


def _unserved(
    lots: Sequence[Unserved], stand_ins: Sequence[tuple[Text, XY]], village: Village
) -> list[Finding]:
    census, findings = village.census, []
    for lot in lots:
        words = text("layout.unserved", lot=lot.lot, reason=lot.reason)
        found = Finding("layout.unserved", "fail", words, lot.lot, x=lot.x, y=lot.y)
        row = int(census.lots["row"].iloc[lot.position])
        findings.append(replace(found, file=census.file, row=row))
    if stand_ins:
        reason, (x, y) = stand_ins[0]
        words = text("layout.unreached", count=len(stand_ins), reason=reason)
        findings.append(Finding("layout.unserved", "warn", words, x=float(x), y=float(y)))
    elif not findings and village.targets.basis == "households":
        findings.append(Finding("layout.unserved", "pass", text("layout.all_served")))
    return findings


def _barred(laid: Sequence[Network], whole: Network, village: Village) -> Iterator[Finding]:
    """What could not be kept out of the marked areas, because a tank or a house stands in one."""
    land, targets = village.terms.land, village.targets
    if land.avoid is None:
        return
    inside = targets.census_at[land.is_barred(targets.xy) & (targets.census_at >= 0)]
    if lots := village.census.lots["lot"].iloc[inside].tolist():
        words = text("layout.barred_lots", lots=some(lots))
        yield Finding("layout.barred", "warn", words, lots[0], len(lots))
    pipes = [pipe for network in laid for pipe in network.pipes]
    within_m = shapely.length(shapely.intersection(pipe_lines(whole, pipes), land.avoid))
    if entering := [pipe.id for pipe, m in zip(pipes, within_m, strict=True) if m > SIMPLIFIED_M]:
        words = text("layout.barred_pipes", pipes=some(entering), length=float(within_m.sum()))
        yield Finding("layout.barred", "warn", words, entering[0], float(within_m.sum()), unit="m")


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
    limit_m, transit = limits.pressure_max_m, {*new.transit, *new.unheld}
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
