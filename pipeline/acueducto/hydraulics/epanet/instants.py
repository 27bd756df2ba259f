"""One instant of a user's file, and the march from each instant to the next."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from acueducto.core.arrays import Floats, Mask
from acueducto.hydraulics.epanet import codes
from acueducto.hydraulics.epanet.codes import LinkKind, LinkState, LinkValue, NodeValue, Time
from acueducto.hydraulics.epanet.project import EpanetError, Project

# EPANET forces a litre a second through a valve that should stop it by losing a million metres.
_ABSURD_DROP_M = 2000.0
_SHORT_SHARE = 0.001  # of a node's demand, that may be lost to round-off


@dataclass(frozen=True)
class Instant:
    time_s: int
    head_m: Floats
    outflow_m3s: Floats
    demand_m3s: float  # of the whole network, whether or not it is met
    flow_m3s: Floats
    status: Floats
    setting: dict[int, float]  # of each pump and valve, in the file's units
    wet: Mask  # joined to a source by open links
    short: dict[int, tuple[float, float]]  # by node that lacks pressure: m³/s given, and asked
    troubled: dict[int, LinkState]  # the pumps and valves that cannot do what is asked of them
    unsettled: tuple[int, ...] | None = None  # if it balanced only with statuses frozen: whose

    @property
    def starving(self) -> list[int]:
        """The valves that had to be opened for the demand beyond them to pass."""
        return [link for link, state in self.troubled.items() if state == LinkState.STARVES]


def instants(project: Project) -> Iterator[tuple[int, Instant | None]]:
    """Each time that EPANET solves under the file's own options; None where it found no balance."""
    project.restart()
    time_s, last = 0, None
    tanks = np.flatnonzero(project.nodes(NodeValue.MAX_LEVEL)).tolist()
    dead_m3 = {tank: project.node(tank, NodeValue.MIN_VOLUME) for tank in tanks}
    while True:
        now = solved(project, time_s, last)
        yield time_s, now
        last = now or last
        try:
            step_s = _advance(project, dead_m3)
        except EpanetError:
            return
        if not step_s:
            return
        time_s += step_s


def _advance(project: Project, dead_m3: dict[int, float]) -> int:
    """EPANET overlooks a tank with under half a second of water, and draws on it for a whole step.

    So that step is cut to a second, after which the tank counts as empty.
    """

    def all_but_empty(tank: int) -> bool:
        drawn_m3s = -project.node(tank, NodeValue.OUTFLOW)
        return (
            drawn_m3s > 0
            and 0 < project.node(tank, NodeValue.VOLUME) - dead_m3[tank] < drawn_m3s / 2
        )

    if not any(map(all_but_empty, dead_m3)):
        return int(project.call("nextH"))
    usual_s = project.call("gettimeparam", Time.HYDRAULIC_STEP)
    project.call("settimeparam", Time.HYDRAULIC_STEP, 1)
    try:
        return int(project.call("nextH"))
    finally:
        project.call("settimeparam", Time.HYDRAULIC_STEP, usual_s)


def solved(project: Project, time_s: int, last: Instant | None = None) -> Instant | None:
    """The present instant, under the options in force.

    A sustaining or flow-control valve cannot hold back a fixed demand that has no other supply.
    Such a valve is opened for this instant, and marked.
    """
    opened: dict[int, float] = {}
    now = snapshot(project, time_s, last) if project.balance() else None
    while now and (valves := _overrun(project, now)):
        if opened.keys() & valves:  # a control has set it again
            now = None
            break
        for valve in valves:
            opened[valve] = now.setting[valve]
            project.set_link(valve, LinkValue.STATUS, codes.OPEN)
        now = snapshot(project, time_s, last) if project.balance() else None
    for valve, setting in opened.items():
        project.set_link(valve, LinkValue.SETTING, setting)
    if now is None or not (opened or project.froze_statuses()):
        return now
    troubled = now.troubled | dict.fromkeys(opened, LinkState.STARVES)
    unsettled = switching(project, last) if project.froze_statuses() else None
    return replace(now, troubled=troubled, setting=now.setting | opened, unsettled=unsettled)


def _overrun(project: Project, now: Instant) -> list[int]:
    return [
        link
        for link in project.throttles
        if now.status[link] == codes.ACTIVE
        and now.wet[project.start[link]]
        and abs(now.head_m[project.start[link]] - now.head_m[project.end[link]]) > _ABSURD_DROP_M
    ]


def switching(project: Project, last: Instant | None) -> tuple[int, ...]:
    """The links whose status is not the last instant's; failing those, any that can switch."""
    changed = np.flatnonzero(project.links(LinkValue.STATUS) != last.status) if last else ()
    return tuple(changed if len(changed) else np.flatnonzero(project.link_kind != LinkKind.PIPE))


def snapshot(project: Project, time_s: int, last: Instant | None = None) -> Instant | None:
    head, status = project.nodes(NodeValue.HEAD), project.links(LinkValue.STATUS)
    if not np.isfinite(head).all():
        return None
    setting = {link: project.link(link, LinkValue.SETTING) for link in project.devices}
    troubled = project.troubled()
    for link in project.pumps:
        if not setting[link]:
            status[link] = codes.CLOSED  # EPANET calls a pump of no speed open
            troubled.pop(link, None)
    unchanged = last is not None and np.array_equal(status, last.status)
    asked = project.nodes(NodeValue.FULL_DEMAND)[: project.junction_count].clip(min=0)
    short = {}
    if project.is_pressure_driven():
        given = project.nodes(NodeValue.DELIVERED)[: project.junction_count].clip(min=0)
        lacking = np.flatnonzero(given < asked * (1 - _SHORT_SHARE)).tolist()
        short = {node: (float(given[node]), float(asked[node])) for node in lacking}
    return Instant(
        time_s=time_s,
        head_m=head,
        outflow_m3s=project.nodes(NodeValue.OUTFLOW),
        demand_m3s=float(asked.sum()),
        flow_m3s=project.links(LinkValue.FLOW),
        status=status,
        setting=setting,
        wet=last.wet if last and unchanged else project.supplied(status != codes.CLOSED),
        short=short,
        troubled=troubled,
    )
