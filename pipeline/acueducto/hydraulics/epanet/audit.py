"""EPANET's warnings as findings, and its results held against the physics that it should obey."""

from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np

from acueducto.core.findings import Finding, Status, some
from acueducto.core.units import LITRES_PER_M3, SECONDS_PER_HOUR
from acueducto.hydraulics.epanet import codes
from acueducto.hydraulics.epanet.codes import LinkKind, LinkState, NodeValue, Option
from acueducto.hydraulics.epanet.files import OpenFile
from acueducto.hydraulics.epanet.instants import Instant
from acueducto.hydraulics.epanet.project import POWER_TOLERANCE
from acueducto.hydraulics.graph import reached
from acueducto.words import Text, Value, text

UNLIKELY_LIFT_M = 600.0
_ROUND_OFF_M = 0.05
_TRICKLE_M3S = 1e-6

# By the key of its words in `inp.audit`: the check, its status, and the unit of its figures.
_FAULTS: dict[str, tuple[str, Status, str | None]] = {
    "past_curve": ("solve.pump", "fail", "L/s"),
    "no_lift": ("solve.pump", "warn", None),
    "stalled": ("solve.pump", "warn", None),
    "power": ("solve.pump", "fail", "kW"),
    "unlikely_lift": ("solve.pump", "warn", "m"),
    "flow_unmet": ("solve.valve", "warn", "L/s"),
    "pressure_unmet": ("solve.valve", "warn", None),
    "starves": ("solve.valve", "fail", "L/s"),
    "adds_head": ("solve.valve", "fail", "m"),
    "closed": ("solve.closed_link", "warn", None),
    "unstable": ("solve.stability", "warn", None),
    "continuity": ("solve.continuity", "fail", "L/s"),
    "sucks": ("solve.emitter", "warn", None),
    "short": ("network.unmet_demand", "fail", "L/s"),
}
_OF_NODES = ("continuity", "sucks", "short")


class _Fault(NamedTuple):
    key: str
    at: int | None  # the node or link
    value: float | None = None
    limit: float | None = None
    links: tuple[str | Text, ...] = ()


class Audit:
    """Shown each instant, it keeps the first sight of each fault; of a demand, the worst."""

    def __init__(self, file: OpenFile) -> None:
        self._file, project = file, file.project
        self._elevation_m = project.nodes(NodeValue.ELEVATION)
        backflow = project.call("getoption", Option.EMITTER_BACKFLOW)
        self._emitters = np.flatnonzero(project.nodes(NodeValue.EMITTER) * backflow)
        self._valves = np.flatnonzero(project.link_kind > LinkKind.PUMP).tolist()
        self._worst_short_m3s = np.zeros(project.node_count)
        self._seen: dict[tuple[str, int | None], tuple[int, _Fault]] = {}
        self._last: Instant | None = None

    def see(self, now: Instant) -> None:
        for fault in chain(
            self._warnings(now), self._pumps(now), self._gains(now), self._imbalances(now)
        ):
            self._seen.setdefault((fault.key, fault.at), (now.time_s, fault))
        for node, (given_m3s, asked_m3s) in now.short.items():
            if now.wet[node] and asked_m3s - given_m3s > self._worst_short_m3s[node]:
                self._worst_short_m3s[node] = asked_m3s - given_m3s
                fault = _Fault("short", node, given_m3s * LITRES_PER_M3, asked_m3s * LITRES_PER_M3)
                self._seen["short", node] = now.time_s, fault
        self._last = now

    def findings(self) -> list[Finding]:
        """Causes before effects: pumps and valves, and then nodes."""
        order = list(_FAULTS)
        seen = sorted(self._seen.values(), key=lambda each: order.index(each[1].key))
        return [self._finding(time_s, fault) for time_s, fault in seen]

    def _warnings(self, now: Instant) -> Iterator[_Fault]:
        project = self._file.project
        for link, state in now.troubled.items():
            flow_lps = now.flow_m3s[link] * LITRES_PER_M3
            match state:
                case LinkState.NO_LIFT:
                    yield _Fault("no_lift", link)
                case LinkState.STALLED:
                    yield _Fault("stalled", link)
                case LinkState.PAST_CURVE:
                    yield _Fault("past_curve", link, flow_lps)
                case LinkState.FLOW_UNMET:
                    setting_lps = now.setting[link] * project.m3s_per_flow * LITRES_PER_M3
                    yield _Fault("flow_unmet", link, flow_lps, setting_lps)
                case LinkState.PRESSURE_UNMET:
                    yield _Fault("pressure_unmet", link)
                case LinkState.STARVES:
                    yield _Fault("starves", link, flow_lps)
        if now.unsettled is not None:
            yield _Fault("unstable", None, links=suspects(self._file, now.unsettled))
        if (self._last is None or now.wet is not self._last.wet) and not now.wet.all():
            start, end = project.start, project.end
            dry = ~now.wet[start] & ~now.wet[end]
            thirsty = ~now.wet & reached(start[dry], end[dry], self._file.has_demand)
            for link in np.flatnonzero((thirsty[start] | thirsty[end]) & ~dry).tolist():
                if link not in now.troubled:
                    yield _Fault("closed", link)

    def _pumps(self, now: Instant) -> Iterator[_Fault]:
        """A pump of constant power must give it to the water, times the cube of its speed."""
        project = self._file.project
        for pump, rated_kw in self._file.power_kw.items():
            if now.status[pump] != codes.CLOSED and now.wet[project.end[pump]]:
                lift_m, due_kw = self._lift_m(now, pump), rated_kw * now.setting[pump] ** 3
                given_kw = codes.WATER_KN_M3 * now.flow_m3s[pump] * lift_m
                if abs(given_kw - due_kw) > POWER_TOLERANCE * due_kw:
                    yield _Fault("power", pump, given_kw, due_kw)
                elif lift_m > UNLIKELY_LIFT_M:
                    yield _Fault("unlikely_lift", pump, lift_m, UNLIKELY_LIFT_M)

    def _gains(self, now: Instant) -> Iterator[_Fault]:
        """Head or water that comes from nowhere."""
        for valve in self._valves:
            flow_m3s = now.flow_m3s[valve]
            gain_m = self._lift_m(now, valve) * (1 if flow_m3s > 0 else -1)
            wet = now.wet[self._file.project.start[valve]]
            if gain_m > _ROUND_OFF_M and abs(flow_m3s) > _TRICKLE_M3S and wet:
                yield _Fault("adds_head", valve, gain_m, 0.0)
        if len(outlets := self._emitters):
            sucking = now.head_m[outlets] < self._elevation_m[outlets] - _ROUND_OFF_M
            yield from (_Fault("sucks", x) for x in outlets[sucking & now.wet[outlets]].tolist())

    def _imbalances(self, now: Instant) -> Iterator[_Fault]:
        project = self._file.project
        missing_m3s = project.imbalance_m3s(now.flow_m3s, now.outflow_m3s, now.wet)
        for node in missing_m3s.nonzero()[0].tolist():
            joined = np.flatnonzero((project.start == node) | (project.end == node))
            links = some(self._file.link_ids[link] for link in joined)
            yield _Fault("continuity", node, missing_m3s[node] * LITRES_PER_M3, 0.0, links)

    def _lift_m(self, now: Instant, link: int) -> float:
        project = self._file.project
        return float(now.head_m[project.end[link]] - now.head_m[project.start[link]])

    def _finding(self, time_s: int, fault: _Fault) -> Finding:
        file, (check, status, unit) = self._file, _FAULTS[fault.key]
        of_node = fault.key in _OF_NODES
        ids, lines = (
            (file.node_ids, file.node_lines) if of_node else (file.link_ids, file.link_lines)
        )
        subject, row = ("", None) if fault.at is None else (ids[fault.at], lines[fault.at].row)
        value, limit = (None if x is None else float(x) for x in (fault.value, fault.limit))
        values: dict[str, Value] = {"id": subject, "hour": time_s / SECONDS_PER_HOUR}
        values |= {"value": value or 0.0, "limit": limit or 0.0, "links": fault.links}
        words = text(f"inp.audit.{fault.key}", **values)
        return Finding(check, status, words, subject, value, limit, unit, file=file.name, row=row)


def suspects(file: OpenFile, links: tuple[int, ...]) -> tuple[str | Text, ...]:
    """The links to name where EPANET did not settle."""
    return some(file.link_ids[link] for link in links) or (text("inp.audit.no_suspect"),)


def valve_findings(valves: tuple[str, ...]) -> list[Finding]:
    """For the reducers of a campaign that EPANET warned of."""
    return [
        Finding("network.valve", "warn", text("inp.audit.reducer", id=v), v)
        for v in dict.fromkeys(valves)
    ]
