"""The flow that each main must carry, worked upstream from the tanks that serve people."""

import math
from collections import defaultdict
from dataclasses import replace

from acueducto.campaign.mains import Main
from acueducto.core.findings import Finding, InputRefused, Status, setting_problem
from acueducto.core.norms import bound, bound_or, check, stated_or_norm
from acueducto.core.units import LITRES_PER_M3, SECONDS_PER_DAY, SECONDS_PER_HOUR
from acueducto.core.workings import Given, Working
from acueducto.demand.duty import ASSUMED_PUMPING_HOURS, Duty, parts_m3
from acueducto.hydraulics.ram import nominal_drive_m3s
from acueducto.system.flows import FLOW_TOLERANCE, MainFlow, MainFlows
from acueducto.words import text
from acueducto_rules import Pack

# A solar main is designed for its noon flow: the day's water in this many hours, or in the longest
# that a fixed array can keep up.
_SUN_HOURS, _LONGEST_SUN_HOURS = 6.0, 8.0


def convey(mains: tuple[Main, ...], duty: Duty, norm: Pack) -> MainFlows:
    """Each main's flow and hours."""
    scheme, stated = duty.scheme.with_mains(mains), {main.id: main for main in mains}
    duty = replace(duty, scheme=scheme)
    needs_m3: dict[str, float] = defaultdict(float)
    for tank, share in scheme.service_shares(duty.share_by_tank).items():
        needs_m3[tank] = share * duty.flows.max_day_m3s * SECONDS_PER_DAY
    flows: dict[str, MainFlow] = {}
    draws: dict[str, MainFlow] = {}
    findings: list[Finding] = []
    for tank in scheme.downstream_first():
        need_m3, feeds = needs_m3[tank], [stated[main.id] for main in scheme.into(tank)]
        most_m3 = {main.id: m3 for main in feeds if (m3 := _most_m3(main, duty, norm))}
        parts = parts_m3([_net(main, duty) for main in feeds], need_m3, most_m3)
        for main in feeds:
            flow = _flow(main, parts[main.id], duty, norm)
            if main.kind == "pumped":
                flow = _timed(main, flow, duty)
            if main.kind == "pumped" and main.id not in duty.dull_days:  # the sun sets its hours
                findings += check(norm, "main.hours", main.id, flow.hours_per_day, kind=main.kind)
            regardless = _runs_regardless(main) and main.id not in duty.dull_days
            flow = replace(flow, regardless=regardless or not need_m3)
            flows[main.id], draws[main.id] = flow, _draw(main, flow)
            # The norm's margin is on each main; it must not compound from stage to stage.
            margin = 1.0 if main.flow_lps or flow.regardless else _factor(main, duty, norm)[0]
            needs_m3[main.from_id] += draws[main.id].m3_day / margin
        if need_m3:
            findings.append(_supply(tank, need_m3, [flows[main.id] for main in feeds]))
    if mains:
        unfed = (t for t in needs_m3 if t not in scheme.sources and not scheme.into(t))
        findings += [_supply(tank, needs_m3[tank], []) for tank in unfed if needs_m3[tank]]
    conveyed = MainFlows(
        scheme,
        duty.share_by_tank,
        {main.id: flows[main.id] for main in mains},
        {main.id: draws[main.id] for main in mains},
        tuple(findings),
    )
    mean_m3 = conveyed.carried_m3(duty.flows.average_m3s)
    by_main = {n: replace(f, mean_share=mean_m3[n] / f.m3_day) for n, f in conveyed.by_main.items()}
    return replace(conveyed, by_main=by_main)


def _net(main: Main, duty: Duty) -> Main:
    """A stated flow is the pipe's, of which a plant passes on a little less."""
    wash = duty.wash_on(main)
    return main.model_copy(update={"flow_lps": main.flow_lps and main.flow_lps / (1 + wash)})


def _timed(pump: Main, flow: MainFlow, duty: Duty) -> MainFlow:
    """A pump stated by its flow alone has no timetable: its hours are only what the day takes."""
    if pump.id in duty.dull_days:
        return replace(flow, dull_days=duty.dull_days[pump.id])
    untimed = duty.level_switches or bool(pump.flow_lps and not pump.hours_per_day)
    on_call = untimed and duty.pump_start_hour is None
    return replace(flow, start_hour=duty.pump_start_hour, on_call=on_call)


def _runs_regardless(main: Main) -> bool:
    """Any other main stops when its tank is full."""
    return main.kind == "ram" or bool(main.flow_lps and main.hours_per_day)


def _most_m3(main: Main, duty: Duty, norm: Pack) -> float | None:
    """The greatest part of a peak day that its source lets it bring; None if that is not known."""
    capacity = duty.capacities.get(main.from_id)
    drawn = _draw(main, MainFlow(1.0, 24.0, wash=duty.wash_on(main)))
    if capacity is None or drawn.at_least or main.drive_flow_lps:
        return None
    hours = main.hours_per_day or _longest(main, duty, norm)
    flow_m3s = capacity.flow_m3s / drawn.flow_m3s / _factor(main, duty, norm)[0]
    return min(flow_m3s * hours * SECONDS_PER_HOUR, capacity.max_day_m3s * SECONDS_PER_DAY)


def _longest(main: Main, duty: Duty, norm: Pack) -> float:
    return _LONGEST_SUN_HOURS if main.id in duty.dull_days else longest_hours(main.kind, norm)


def longest_hours(kind: str, norm: Pack) -> float:
    """That a main of this kind may run in a day."""
    rule = norm.limit("main.hours", kind=kind) if kind == "pumped" else None
    return min(24.0, bound_or(24.0, rule, "max", "h", hard=True))


def _factor(main: Main, duty: Duty, norm: Pack) -> tuple[float, tuple[Given, ...]]:
    water = "surface" if duty.scheme.kind_of(main.from_id) == "river" else "ground"
    label = text("mains.given.flow_factor")
    found = stated_or_norm(label, "", None, norm, "main.flow_factor", kind=main.kind, water=water)
    return (found[0], (found[1],)) if found else (1.0, ())


def _flow(main: Main, part_m3: float, duty: Duty, norm: Pack) -> MainFlow:
    factor, capacity = _factor(main, duty, norm), duty.capacities.get(main.from_id)
    wash = duty.wash_on(main)
    raw_m3 = part_m3 * (1 + wash)
    hours, hours_given = _hours(main, raw_m3, norm)
    if main.id in duty.dull_days and not (main.hours_per_day or main.flow_lps):
        hours, hours_given = _SUN_HOURS, Given(hours_given.label, _SUN_HOURS, "h", "assumed")
    if main.id in duty.dull_days and hours > _LONGEST_SUN_HOURS:
        if main.hours_per_day:
            words = text("power.solar.night", most=_LONGEST_SUN_HOURS)
            key = f"mains.{main.id}.hours_per_day"
            raise InputRefused([setting_problem(key, words, subject=main.id)])
        hours = _LONGEST_SUN_HOURS
        hours_given = Given(hours_given.label, hours, "h", "assumed")
    if capacity and not (main.hours_per_day or main.flow_lps):
        # A weak source is pumped for longer, in whole hours, as far as the norm allows.
        needed_h = factor[0] * raw_m3 / capacity.flow_m3s / SECONDS_PER_HOUR
        longer = min(float(math.ceil(round(needed_h, 6))), _longest(main, duty, norm))
        if longer > hours:
            hours, hours_given = longer, Given(hours_given.label, longer, "h", "designed")
    label = text("mains.given.flow")
    if main.flow_lps:
        stated = Given(label, main.flow_lps, "L/s", "stated")
        net_m3s = main.flow_lps / LITRES_PER_M3 / (1 + wash)
        return MainFlow(net_m3s, hours, wash=wash, givens=(stated, hours_given))
    peak_day_lps = part_m3 * LITRES_PER_M3 / SECONDS_PER_DAY
    flow_lps = factor[0] * peak_day_lps * 24 / hours
    terms = {"k": factor[0], "Qmd": peak_day_lps, "N": hours}
    formula = "{k} × {Qmd} × 24 / {N}"
    if wash:
        formula, terms = "(1 + {w}) × " + formula, terms | {"w": wash}
    working = Working(label, "Q", formula, terms, flow_lps * (1 + wash), "L/s")
    givens = (hours_given, *factor[1])
    return MainFlow(flow_lps / LITRES_PER_M3, hours, wash=wash, givens=givens, workings=(working,))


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
    if most := bound(norm.limit("main.hours", kind=main.kind), "max", "h", hard=True):
        return most.value, most.given(label)
    return ASSUMED_PUMPING_HOURS, Given(label, ASSUMED_PUMPING_HOURS, "h", "assumed")


def _draw(main: Main, flow: MainFlow) -> MainFlow:
    """What a main takes in: a ram takes its whole drive flow, and spills most of it."""
    flow = replace(flow, flow_m3s=flow.raw_m3s, wash=0.0, givens=(), workings=())
    if main.drive_flow_lps:
        return replace(flow, flow_m3s=main.drive_flow_lps / LITRES_PER_M3)
    drive_m3s = None
    if main.fall_m and main.lift_m:
        drive_m3s = nominal_drive_m3s(flow.flow_m3s, main.fall_m, main.lift_m)
    unknown = main.kind == "ram" and drive_m3s is None
    return replace(flow, flow_m3s=drive_m3s or flow.flow_m3s, at_least=unknown)


def _supply(tank: str, need_m3: float, feeds: list[MainFlow]) -> Finding:
    given_m3 = sum(flow.m3_day for flow in feeds)
    enough = given_m3 >= need_m3 * (1 - FLOW_TOLERANCE)
    key = "mains.flow.enough" if enough else "mains.flow.short"
    words = text(key, tank=tank, given=given_m3, needed=need_m3)
    status: Status = "pass" if enough else "fail"
    return Finding("main.daily_volume", status, words, tank, given_m3, need_m3, "m³/d")
