"""Running a user's file, for its first instant or for its whole duration."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from acueducto.core.arrays import Floats, Mask
from acueducto.hydraulics.epanet import codes
from acueducto.hydraulics.epanet.codes import LinkKind, LinkValue, NodeValue, Option, Time
from acueducto.hydraulics.epanet.files import OpenFile
from acueducto.hydraulics.epanet.project import EpanetError, Project


@dataclass(frozen=True)
class Instant:
    time_s: int
    head_m: Floats
    outflow_m3s: Floats
    demand_m3s: float  # of the whole network, whether or not it is met
    flow_m3s: Floats
    status: Floats
    setting: Floats  # in the file's units
    wet: Mask  # joined to a source by open links


@dataclass(frozen=True)
class Run:
    """Instants that EPANET could not balance count for nothing here."""

    peak: Instant | None  # of the greatest demand; None if no instant was balanced
    duration_s: int
    reached_s: int
    unbalanced_s: tuple[int, ...]
    lowest_head_m: Floats  # while the node had water; NaN if it never had
    highest_head_m: Floats
    dry_from_s: Floats  # when the node was first cut off; NaN if it never was


def run(file: OpenFile, *, steady: bool) -> Run:
    project = file.project
    duration_s = 0 if steady else project.call("gettimeparam", Time.DURATION)
    lowest, highest, dry_from = np.full((3, project.node_count), np.nan)
    peak, peak_rank, unbalanced, time_s = None, (False, -np.inf), [], 0
    for time_s, now in instants(project) if duration_s else [(0, _first_instant(file))]:
        if now is None:
            unbalanced.append(time_s)
            continue
        head = np.where(now.wet, now.head_m, np.nan)
        lowest, highest = np.fmin(lowest, head), np.fmax(highest, head)
        dry_from[~now.wet & np.isnan(dry_from)] = time_s
        # EPANET forces a dry node's demand through closed links, which distorts the other flows.
        rank = (not now.outflow_m3s[~now.wet].any(), now.demand_m3s * (1 - 1e-9))
        if rank > peak_rank:
            peak, peak_rank = now, (rank[0], now.demand_m3s)
    return Run(peak, duration_s, time_s, tuple(unbalanced), lowest, highest, dry_from)


def instants(project: Project) -> Iterator[tuple[int, Instant | None]]:
    """Each time that EPANET solves under the file's own options; None where it found no balance."""
    project.restart()
    time_s, last = 0, None
    while True:
        now = snapshot(project, time_s, last) if project.balance() else None
        yield time_s, now
        last = now or last
        try:
            step_s = project.call("nextH")
        except EpanetError:
            return
        if not step_s:
            return
        time_s += step_s


def snapshot(project: Project, time_s: int, last: Instant | None = None) -> Instant | None:
    head, status = project.nodes(NodeValue.HEAD), project.links(LinkValue.STATUS)
    if not np.isfinite(head).all():
        return None
    unchanged = last is not None and np.array_equal(status, last.status)
    demands = project.nodes(NodeValue.FULL_DEMAND)[: project.junction_count]
    return Instant(
        time_s=time_s,
        head_m=head,
        outflow_m3s=project.nodes(NodeValue.OUTFLOW),
        demand_m3s=float(demands.clip(min=0).sum()),
        flow_m3s=project.links(LinkValue.FLOW),
        status=status,
        setting=project.links(LinkValue.SETTING),
        wet=last.wet if last and unchanged else project.supplied(status != codes.CLOSED),
    )


def static_heads_m(project: Project) -> Floats | None:
    """Heads with no demand and the tanks as they start. None where water would flow even so.

    This leaves the project without its demands.
    """
    if (project.link_kind == LinkKind.PUMP).any() or project.nodes(NodeValue.EMITTER).any():
        return None
    project.call("setoption", Option.DEMAND_MULTIPLIER, 0.0)
    still = snapshot(project, 0) if project.balance_tightly() else None
    return None if still is None else np.where(still.wet, still.head_m, np.nan)


def hold_at(project: Project, instant: Instant) -> None:
    """Makes a later instant the start: its demands, tank levels, pumps and valves."""
    start_s = project.call("gettimeparam", Time.PATTERN_START)
    project.call("settimeparam", Time.PATTERN_START, start_s + instant.time_s)
    level = instant.head_m - project.nodes(NodeValue.ELEVATION)
    lowest, highest = project.nodes(NodeValue.MIN_LEVEL), project.nodes(NodeValue.MAX_LEVEL)
    for tank in np.flatnonzero(highest > lowest).tolist():
        held = np.clip(level[tank], lowest[tank] + 1e-6, highest[tank] - 1e-6)
        project.set_node(tank, NodeValue.TANK_LEVEL, float(held))
    for link in np.flatnonzero(project.links(LinkValue.IN_CONTROL)).tolist():
        kind, status, setting = project.link_kind[link], instant.status[link], instant.setting[link]
        project.set_link(link, LinkValue.INITIAL_STATUS, min(status, codes.OPEN))
        if status == codes.ACTIVE or (kind == LinkKind.PUMP and status == codes.OPEN):
            project.set_link(link, LinkValue.INITIAL_SETTING, setting)
    for control in range(project.call("getcount", codes.Count.CONTROLS)):
        project.call("setcontrolenabled", control + 1, 0)


def _first_instant(file: OpenFile) -> Instant | None:
    """Solved again without the demands that prove to be cut off, and then more tightly."""
    project = file.project
    project.restart()
    now = snapshot(project, 0) if project.balance() else None
    if now is None:
        return None
    wet = now.wet
    if now.outflow_m3s[~wet].any():
        project.drain(~wet)
        project.restart()
        now = snapshot(project, 0) if project.balance() else None
    if now is None:
        return None
    project.call("setoption", Option.ACCURACY, 1e-6)
    project.call("setoption", Option.TRIALS, 10)
    now = (project.balance() and snapshot(project, 0, now)) or now
    return replace(now, wet=now.wet & wet)
