"""Running a user's file, for its first instant or for its whole duration."""

from dataclasses import dataclass, replace

import numpy as np

from acueducto.core.arrays import Floats
from acueducto.core.findings import Finding
from acueducto.hydraulics.epanet import codes
from acueducto.hydraulics.epanet.audit import Audit, suspects
from acueducto.hydraulics.epanet.codes import LinkKind, LinkValue, NodeValue, Option, Time
from acueducto.hydraulics.epanet.files import OpenFile
from acueducto.hydraulics.epanet.instants import Instant, instants, snapshot, solved, switching
from acueducto.hydraulics.epanet.project import Project
from acueducto.words import Text


@dataclass(frozen=True)
class Run:
    """Instants that EPANET could not balance count for nothing here."""

    peak: Instant | None  # of the greatest demand; None if no instant was balanced
    duration_s: int
    reached_s: int
    unbalanced_s: tuple[int, ...]
    suspects: tuple[str | Text, ...]  # the links that were switching at the first of those
    findings: tuple[Finding, ...]  # on pumps, valves, continuity and demand not delivered
    lowest_head_m: Floats  # while the node had water; NaN if it never had
    highest_head_m: Floats
    dry_from_s: Floats  # when the node was first cut off; NaN if it never was


def run(file: OpenFile, *, steady: bool) -> Run:
    project = file.project
    duration_s = 0 if steady else project.call("gettimeparam", Time.DURATION)
    lowest, highest, dry_from = np.full((3, project.node_count), np.nan)
    peak, peak_rank, unbalanced, time_s = None, (False, -np.inf), [], 0
    audit, last, switched = Audit(file), None, tuple[int, ...]()
    for time_s, now in instants(project) if duration_s else [(0, _first_instant(file))]:
        if now is None:
            switched = switched or _cycling(project) or switching(project, last)
            unbalanced.append(time_s)
            continue
        audit.see(last := now)
        head = np.where(now.wet, now.head_m, np.nan)
        lowest, highest = np.fmin(lowest, head), np.fmax(highest, head)
        dry_from[~now.wet & np.isnan(dry_from)] = time_s
        # EPANET forces a dry node's demand through closed links, which distorts the other flows.
        rank = (not now.outflow_m3s[~now.wet].any(), now.demand_m3s * (1 - 1e-9))
        if rank > peak_rank:
            peak, peak_rank = now, (rank[0], now.demand_m3s)
    named, findings = suspects(file, switched), tuple(audit.findings())
    return Run(
        peak, duration_s, time_s, tuple(unbalanced), named, findings, lowest, highest, dry_from
    )


def _cycling(project: Project) -> tuple[int, ...]:
    """The links that go on switching over a few more trials, if the run halts here in any case."""
    if project.call("getoption", Option.EXTRA_TRIALS) >= 0:
        return ()
    trials, statuses = project.call("getoption", Option.TRIALS), []
    for more in range(1, 6):
        project.call("setoption", Option.TRIALS, more)
        project.balance()
        statuses.append(project.links(LinkValue.STATUS))
    project.call("setoption", Option.TRIALS, trials)
    return tuple(np.flatnonzero(np.ptp(statuses, axis=0)).tolist())


def static_heads_m(project: Project) -> Floats | None:
    """Heads with no demand and the tanks as they start. None where water would flow even so.

    This leaves the project without its demands.
    """
    project.ask_full_demand()
    if (project.link_kind == LinkKind.PUMP).any() or not project.has_fixed_demands():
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
        kind, status = project.link_kind[link], instant.status[link]
        project.set_link(link, LinkValue.INITIAL_STATUS, min(status, codes.OPEN))
        if status == codes.ACTIVE or (kind == LinkKind.PUMP and status == codes.OPEN):
            project.set_link(link, LinkValue.INITIAL_SETTING, instant.setting[link])
    for control in range(project.call("getcount", codes.Count.CONTROLS)):
        project.call("setcontrolenabled", control + 1, 0)


def _first_instant(file: OpenFile) -> Instant | None:
    """Solved again without the demands that prove to be cut off, and then more tightly."""
    project = file.project
    project.restart()
    first = now = solved(project, 0)
    if first is None:
        return None
    wet = first.wet
    if first.outflow_m3s[~wet].any():
        project.drain(~wet)
        project.restart()
        now = solved(project, 0)
    if now is None:
        return None
    trials = project.call("getoption", Option.TRIALS)
    project.call("setoption", Option.ACCURACY, 1e-6)
    project.call("setoption", Option.TRIALS, 10)
    tight = solved(project, 0, now)
    project.call("setoption", Option.TRIALS, trials)
    now = tight if tight and tight.unsettled is None else now
    # Draining shut the pump that could not lift, which is why the nodes were dry.
    causes = {
        k: x for k, x in first.troubled.items() if wet[project.start[k]] != wet[project.end[k]]
    }
    return replace(now, wet=now.wet & wet, troubled=now.troubled | causes)
