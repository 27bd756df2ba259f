"""The flow that each main must carry, worked upstream from the tanks that serve people."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from graphlib import TopologicalSorter
from typing import Any

from acueducto.campaign.mains import Main
from acueducto.campaign.sources import Source
from acueducto.core.findings import Finding, InputRefused, Status, setting_problem
from acueducto.core.norms import check, stated_or_norm
from acueducto.core.units import LITRES_PER_M3, SECONDS_PER_DAY, SECONDS_PER_HOUR
from acueducto.core.workings import Given, Working
from acueducto.hydraulics.ram import nominal_drive_m3s
from acueducto.words import text
from acueducto_rules import Pack

ASSUMED_PUMPING_HOURS = 16.0
# Flows are stated to three or four figures, so a shortfall smaller than this is rounding.
FLOW_TOLERANCE = 0.005


@dataclass(frozen=True)
class MainFlow:
    flow_m3s: float
    hours_per_day: float
    required_m3_day: float | None = None  # its part of the peak day; None with no demand to meet
    givens: tuple[Given, ...] = ()
    workings: tuple[Working, ...] = ()

    @property
    def m3_day(self) -> float:
        return self.flow_m3s * self.hours_per_day * SECONDS_PER_HOUR


@dataclass(frozen=True)
class MainFlows:
    by_main: dict[str, MainFlow] = field(default_factory=dict)  # what each delivers
    drawn_by_main: dict[str, MainFlow] = field(default_factory=dict)  # a ram draws its drive flow
    by_source: dict[str, MainFlow] = field(default_factory=dict)  # what is drawn from each
    findings: tuple[Finding, ...] = ()

    def summary(self) -> dict[str, Any]:
        mains = {
            name: {"flow_lps": flow.flow_m3s * LITRES_PER_M3, "hours_per_day": flow.hours_per_day}
            for name, flow in self.by_main.items()
        }
        return {"mains": mains} if mains else {}


def convey(
    mains: tuple[Main, ...],
    sources: tuple[Source, ...],
    max_day_m3s: float | None,
    share_by_tank: Mapping[str, float],
    norm: Pack,
) -> MainFlows:
    """Each main's flow and hours."""
    by_id = {source.id: source for source in sources}
    into: dict[str, list[Main]] = {}
    for main in mains:
        into.setdefault(main.to_id, []).append(main)
    shares = served_shares(mains, share_by_tank)
    needs_m3 = {t: share * (max_day_m3s or 0.0) * SECONDS_PER_DAY for t, share in shares.items()}
    flows: dict[str, MainFlow] = {}
    draws: dict[str, MainFlow] = {}
    findings: list[Finding] = []
    order = TopologicalSorter({tank: [m.from_id for m in feeds] for tank, feeds in into.items()})
    for tank in reversed([name for name in order.static_order() if name in into]):
        need_m3 = needs_m3.get(tank, 0.0)
        for main, part_m3 in _parts(into[tank], need_m3, by_id):
            factor = _factor(main, by_id.get(main.from_id), norm)
            flow = flows[main.id] = _flow(main, part_m3, factor, norm)
            draw = draws[main.id] = _draw(main, flow)
            # The norm's margin is on each main; it must not compound from stage to stage.
            margin = 1.0 if main.flow_lps else factor[0]
            needs_m3[main.from_id] = needs_m3.get(main.from_id, 0.0) + draw.m3_day / margin
            if main.kind == "pumped":
                findings += check(norm, "main.hours", main.id, flow.hours_per_day, kind=main.kind)
        if need_m3:
            findings.append(_supply(tank, need_m3, [flows[main.id] for main in into[tank]]))
    if mains:
        unfed = [tank for tank, m3 in needs_m3.items() if m3 and tank not in {*into, *by_id}]
        findings += [_supply(tank, needs_m3[tank], []) for tank in unfed]
    tapped = {name: [draws[m.id] for m in mains if m.from_id == name] for name in by_id}
    return MainFlows(
        {main.id: flows[main.id] for main in mains},
        {main.id: draws[main.id] for main in mains},
        {name: _together(drawn) for name, drawn in tapped.items() if drawn},
        tuple(findings),
    )


def served_shares(
    mains: tuple[Main, ...], share_by_tank: Mapping[str, float]
) -> Mapping[str, float]:
    """Each tank's part of the demand. With no network, the last tanks share it equally."""
    starts = {main.from_id for main in mains}
    last = dict.fromkeys(main.to_id for main in mains if main.to_id not in starts)
    return share_by_tank or {tank: 1 / len(last) for tank in last}


def _parts(
    feeds: list[Main], need_m3: float, sources: Mapping[str, Source]
) -> list[tuple[Main, float]]:
    """Each main's part of a tank's day: stated flows first, the rest by yield or else equally."""
    stated = {
        main.id: main.flow_lps / LITRES_PER_M3 * _most_hours(main) * SECONDS_PER_HOUR
        for main in feeds
        if main.flow_lps
    }
    free = [main for main in feeds if main.id not in stated]
    offered_m3 = sum(stated.values())
    met_m3 = min(need_m3, offered_m3) if free else need_m3
    parts = {name: met_m3 * m3 / offered_m3 for name, m3 in stated.items()}
    yields = [sources[m.from_id].yield_lps if m.from_id in sources else None for m in free]
    weights = [
        (yield_lps or 0.0) * _most_hours(main) if all(yields) else 1.0
        for main, yield_lps in zip(free, yields, strict=True)
    ]
    for main, weight in zip(free, weights, strict=True):
        parts[main.id] = (need_m3 - met_m3) * weight / sum(weights)
    idle = [main for main in free if parts[main.id] <= 0]
    if idle:
        why = "mains.flow.already_met" if need_m3 else "mains.flow.no_demand"
        raise InputRefused(
            setting_problem(f"mains.{m.id}.flow_lps", text(why, tank=m.to_id), subject=m.id)
            for m in idle
        )
    return [(main, parts[main.id]) for main in feeds]


def _most_hours(main: Main) -> float:
    return main.hours_per_day or (ASSUMED_PUMPING_HOURS if main.kind == "pumped" else 24.0)


def _factor(main: Main, source: Source | None, norm: Pack) -> tuple[float, tuple[Given, ...]]:
    water = "surface" if source and source.kind == "river" else "ground"
    label = text("mains.given.flow_factor")
    found = stated_or_norm(label, "", None, norm, "main.flow_factor", kind=main.kind, water=water)
    return (found[0], (found[1],)) if found else (1.0, ())


def _flow(
    main: Main, part_m3: float, factor: tuple[float, tuple[Given, ...]], norm: Pack
) -> MainFlow:
    hours, hours_given = _hours(main, part_m3, norm)
    label = text("mains.given.flow")
    if main.flow_lps:
        givens = (Given(label, main.flow_lps, "L/s", "stated"), hours_given)
        return MainFlow(main.flow_lps / LITRES_PER_M3, hours, part_m3 or None, givens)
    peak_day_lps = part_m3 * LITRES_PER_M3 / SECONDS_PER_DAY
    flow_lps = factor[0] * peak_day_lps * 24 / hours
    terms = {"k": factor[0], "Qmd": peak_day_lps, "N": hours}
    working = Working(label, "Q", "{k} × {Qmd} × 24 / {N}", terms, flow_lps, "L/s")
    return MainFlow(flow_lps / LITRES_PER_M3, hours, part_m3, (hours_given, *factor[1]), (working,))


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
    if main.fall_m and main.lift_m:
        drive_m3s = nominal_drive_m3s(flow.flow_m3s, main.fall_m, main.lift_m)
        return MainFlow(drive_m3s or flow.flow_m3s, flow.hours_per_day)
    return MainFlow(flow.flow_m3s, flow.hours_per_day)


def _together(draws: list[MainFlow]) -> MainFlow:
    """All the mains of a source running at once, for the hours that give their daily volume."""
    if len(draws) == 1:
        return draws[0]
    flow_m3s = sum(draw.flow_m3s for draw in draws)
    return MainFlow(flow_m3s, sum(draw.m3_day for draw in draws) / flow_m3s / SECONDS_PER_HOUR)


def _supply(tank: str, need_m3: float, feeds: list[MainFlow]) -> Finding:
    given_m3 = sum(flow.m3_day for flow in feeds)
    enough = given_m3 >= need_m3 * (1 - FLOW_TOLERANCE)
    key = "mains.flow.enough" if enough else "mains.flow.short"
    words = text(key, tank=tank, given=given_m3, needed=need_m3)
    status: Status = "pass" if enough else "fail"
    return Finding("main.daily_volume", status, words, tank, given_m3, need_m3, "m³/d")
