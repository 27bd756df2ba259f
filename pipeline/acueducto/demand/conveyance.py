"""The flow that each main must carry, worked upstream from the tanks that serve people."""

import math
from collections import defaultdict
from dataclasses import dataclass, field, replace
from graphlib import TopologicalSorter
from typing import Any

from acueducto.campaign.mains import Main
from acueducto.core.findings import Finding, Status
from acueducto.core.norms import check, stated_or_norm
from acueducto.core.units import LITRES_PER_M3, SECONDS_PER_DAY, SECONDS_PER_HOUR
from acueducto.core.workings import Given, Working
from acueducto.demand.duty import ASSUMED_PUMPING_HOURS, Duty, parts_m3, served_shares
from acueducto.hydraulics.ram import nominal_drive_m3s
from acueducto.words import text
from acueducto_rules import Pack

# Flows are stated to three or four figures, so a shortfall smaller than this is rounding.
FLOW_TOLERANCE = 0.005


@dataclass(frozen=True)
class MainFlow:
    flow_m3s: float
    hours_per_day: float
    givens: tuple[Given, ...] = ()
    workings: tuple[Working, ...] = ()
    mean_share: float = 1.0  # of its day's volume, that it carries on a mean day
    at_least: bool = False  # a ram draws more than this: its drive flow waits for the levels

    @property
    def m3_day(self) -> float:
        return self.flow_m3s * self.hours_per_day * SECONDS_PER_HOUR

    @property
    def mean_m3_day(self) -> float:
        return self.mean_share * self.m3_day


@dataclass(frozen=True)
class MainFlows:
    by_main: dict[str, MainFlow] = field(default_factory=dict)  # what each delivers
    drawn_by_main: dict[str, MainFlow] = field(default_factory=dict)  # a ram draws its drive flow
    by_source: dict[str, MainFlow] = field(default_factory=dict)  # what is drawn from each
    delivered_by_source: dict[str, MainFlow] = field(default_factory=dict)  # less a ram's waste
    findings: tuple[Finding, ...] = ()

    def summary(self) -> dict[str, Any]:
        mains = {
            name: {"flow_lps": flow.flow_m3s * LITRES_PER_M3, "hours_per_day": flow.hours_per_day}
            for name, flow in self.by_main.items()
        }
        return {"mains": mains} if mains else {}


def convey(mains: tuple[Main, ...], duty: Duty, norm: Pack) -> MainFlows:
    """Each main's flow and hours."""
    into: dict[str, list[Main]] = {}
    for main in mains:
        into.setdefault(main.to_id, []).append(main)
    needs_m3: dict[str, float] = defaultdict(float)
    means_m3: dict[str, float] = defaultdict(float)
    for tank, share in served_shares(mains, duty.share_by_tank).items():
        needs_m3[tank] = share * duty.max_day_m3s * SECONDS_PER_DAY
        means_m3[tank] = share * duty.average_m3s * SECONDS_PER_DAY
    flows: dict[str, MainFlow] = {}
    draws: dict[str, MainFlow] = {}
    findings: list[Finding] = []
    order = TopologicalSorter({tank: [m.from_id for m in feeds] for tank, feeds in into.items()})
    for tank in reversed([name for name in order.static_order() if name in into]):
        need_m3, feeds = needs_m3[tank], into[tank]
        most_m3 = {main.id: m3 for main in feeds if (m3 := _most_m3(main, duty, norm))}
        parts = parts_m3(feeds, need_m3, most_m3)
        for main in feeds:
            flow = _flow(main, parts[main.id], duty, norm)
            if need_m3 and not _runs_regardless(main):
                mean_m3 = parts[main.id] * means_m3[tank] / need_m3
                flow = replace(flow, mean_share=min(1.0, mean_m3 / flow.m3_day))
            flows[main.id], draws[main.id] = flow, _draw(main, flow)
            # The norm's margin is on each main; it must not compound from stage to stage.
            margin = 1.0 if main.flow_lps else _factor(main, duty, norm)[0]
            needs_m3[main.from_id] += draws[main.id].m3_day / margin
            means_m3[main.from_id] += draws[main.id].m3_day * flow.mean_share
            if main.kind == "pumped":
                findings += check(norm, "main.hours", main.id, flow.hours_per_day, kind=main.kind)
        if need_m3:
            findings.append(_supply(tank, need_m3, [flows[main.id] for main in feeds]))
    if mains:
        fed = {*into, *duty.source_kinds}
        findings += [_supply(t, m3, []) for t, m3 in needs_m3.items() if m3 and t not in fed]
    tapped = {name: [m.id for m in mains if m.from_id == name] for name in duty.source_kinds}
    return MainFlows(
        {main.id: flows[main.id] for main in mains},
        {main.id: draws[main.id] for main in mains},
        {name: _together([draws[m] for m in own]) for name, own in tapped.items() if own},
        {name: _together([flows[m] for m in own]) for name, own in tapped.items() if own},
        tuple(findings),
    )


def _runs_regardless(main: Main) -> bool:
    """Any other main stops when its tank is full."""
    return main.kind == "ram" or bool(main.flow_lps and main.hours_per_day)


def _most_m3(main: Main, duty: Duty, norm: Pack) -> float | None:
    """The greatest part of a peak day that its source lets it bring; None if that is not known."""
    capacity = duty.capacities.get(main.from_id)
    drawn = _draw(main, MainFlow(1.0, 24.0))
    if capacity is None or drawn.at_least or main.drive_flow_lps:
        return None
    hours = main.hours_per_day or _longest_hours(main, norm)
    flow_m3s = capacity.flow_m3s / drawn.flow_m3s / _factor(main, duty, norm)[0]
    return min(flow_m3s * hours * SECONDS_PER_HOUR, capacity.max_day_m3s * SECONDS_PER_DAY)


def _longest_hours(main: Main, norm: Pack) -> float:
    rule = norm.limit("main.hours", kind=main.kind) if main.kind == "pumped" else None
    return min(24.0, (rule.max if rule else None) or 24.0)


def _factor(main: Main, duty: Duty, norm: Pack) -> tuple[float, tuple[Given, ...]]:
    water = "surface" if duty.source_kinds.get(main.from_id) == "river" else "ground"
    label = text("mains.given.flow_factor")
    found = stated_or_norm(label, "", None, norm, "main.flow_factor", kind=main.kind, water=water)
    return (found[0], (found[1],)) if found else (1.0, ())


def _flow(main: Main, part_m3: float, duty: Duty, norm: Pack) -> MainFlow:
    factor, capacity = _factor(main, duty, norm), duty.capacities.get(main.from_id)
    hours, hours_given = _hours(main, part_m3, norm)
    if capacity and not (main.hours_per_day or main.flow_lps):
        # A weak source is pumped for longer, in whole hours, as far as the norm allows.
        needed_h = factor[0] * part_m3 / capacity.flow_m3s / SECONDS_PER_HOUR
        longer = min(float(math.ceil(round(needed_h, 6))), _longest_hours(main, norm))
        if longer > hours:
            hours, hours_given = longer, Given(hours_given.label, longer, "h", "designed")
    label = text("mains.given.flow")
    if main.flow_lps:
        givens = (Given(label, main.flow_lps, "L/s", "stated"), hours_given)
        return MainFlow(main.flow_lps / LITRES_PER_M3, hours, givens)
    peak_day_lps = part_m3 * LITRES_PER_M3 / SECONDS_PER_DAY
    flow_lps = factor[0] * peak_day_lps * 24 / hours
    terms = {"k": factor[0], "Qmd": peak_day_lps, "N": hours}
    working = Working(label, "Q", "{k} × {Qmd} × 24 / {N}", terms, flow_lps, "L/s")
    return MainFlow(flow_lps / LITRES_PER_M3, hours, (hours_given, *factor[1]), (working,))


def _hours(main: Main, part_m3: float, norm: Pack) -> tuple[float, Given]:
    label = text("mains.given.hours")
    if main.hours_per_day:
        return main.hours_per_day, Given(label, main.hours_per_day, "h", "stated")
    if main.flow_lps and part_m3 and main.kind != "gravity":
        hours = min(24.0, part_m3 * LITRES_PER_M3 / main.flow_lps / SECONDS_PER_HOUR)
        return hours, Given(label, hours, "h", "designed")
    if main.kind != "pumped":
        return 24.0, Given(label, 24.0, "h", "assumed")
    if found := stated_or_norm(label, "h", None, norm, "main.hours", kind=main.kind):
        return found
    rule = norm.limit("main.hours", kind=main.kind)
    if rule is not None and rule.max is not None:
        return rule.max, Given.from_rule(label, rule.max, "h", rule)
    return ASSUMED_PUMPING_HOURS, Given(label, ASSUMED_PUMPING_HOURS, "h", "assumed")


def _draw(main: Main, flow: MainFlow) -> MainFlow:
    """What a main takes in: a ram takes its whole drive flow, and spills most of it."""
    if main.drive_flow_lps:
        return MainFlow(main.drive_flow_lps / LITRES_PER_M3, flow.hours_per_day)
    drive_m3s = None
    if main.fall_m and main.lift_m:
        drive_m3s = nominal_drive_m3s(flow.flow_m3s, main.fall_m, main.lift_m)
    unknown = main.kind == "ram" and drive_m3s is None
    return MainFlow(drive_m3s or flow.flow_m3s, flow.hours_per_day, at_least=unknown)


def _together(flows: list[MainFlow]) -> MainFlow:
    """All the mains of a source running at once, for the hours that give their daily volume."""
    flow_m3s = sum(flow.flow_m3s for flow in flows)
    hours = sum(flow.hours_per_day * (flow.flow_m3s / flow_m3s) for flow in flows)
    return MainFlow(flow_m3s, hours, at_least=any(flow.at_least for flow in flows))


def _supply(tank: str, need_m3: float, feeds: list[MainFlow]) -> Finding:
    given_m3 = sum(flow.m3_day for flow in feeds)
    enough = given_m3 >= need_m3 * (1 - FLOW_TOLERANCE)
    key = "mains.flow.enough" if enough else "mains.flow.short"
    words = text(key, tank=tank, given=given_m3, needed=need_m3)
    status: Status = "pass" if enough else "fail"
    return Finding("main.daily_volume", status, words, tank, given_m3, need_m3, "m³/d")
