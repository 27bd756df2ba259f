"""The verdict on each transient, and the protection as it is reported and built."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from acueducto.core.findings import Status
from acueducto.core.units import LITRES_PER_M3
from acueducto.design.mains.appurtenances import fitting_at
from acueducto.design.mains.events import (
    FLOAT_TRAVEL_M,
    SLIGHT_VACUUM_M,
    USUAL_RUN_DOWN_S,
    Events,
    Guard,
)
from acueducto.design.mains.model import Protection
from acueducto.design.mains.protection import Guarded, shell_for_l, survives
from acueducto.hydraulics.boundaries import AirVessel, ReliefValve
from acueducto.hydraulics.pumps import TYPICAL_SHUTOFF
from acueducto.hydraulics.surge import USUAL_CLOSURE_S
from acueducto.hydraulics.transient import Transient
from acueducto.materials.fittings import Fitting, valve_size
from acueducto.materials.names import nominal_mm
from acueducto.words import Text, joined, text


def check_envelopes(legs: tuple[Guarded, ...]) -> Protection:
    devices: list[Fitting] = []
    for guarded in legs:
        _record_givens(guarded)
        for run in guarded.after:
            _judge(guarded, run)
        own = list(_devices(guarded.events, guarded.guard, guarded.shell_l))
        _say_protection(guarded, own)
        devices += own
    return Protection(
        legs[0].origin,
        all(g.holds and not any(run.separation for run in g.after) for g in legs),
        tuple(devices),
        sum(guarded.stronger_m for guarded in legs),
        tuple(run for guarded in legs for run in guarded.before),
        tuple(run for guarded in legs for run in guarded.after),
    )


def _record_givens(guarded: Guarded) -> None:
    events, record = guarded.events, guarded.events.inputs.record
    record.stated_or("closure", events.inputs.main.closure_s, USUAL_CLOSURE_S, "s")
    if events.float_s:
        record.given("float_travel", FLOAT_TRAVEL_M, "m", "assumed")
    if events.traits and not events.traits.run_down_s:
        record.given("run_down", USUAL_RUN_DOWN_S, "s", "assumed")
    if events.traits and not events.own_curve:
        record.given("shutoff_share", 100 * TYPICAL_SHUTOFF, "%", "assumed")


def _devices(events: Events, guard: Guard, shell_l: float) -> Iterator[Fitting]:
    inputs, leg, line = events.inputs, events.leg, events.leg.schedule.line
    for device in guard.devices:
        point = int(np.abs(line.chainage_m - device.chainage_m).argmin())
        if isinstance(device, ReliefValve):
            size = valve_size(1000 * device.bore_m)
            valve = fitting_at(inputs, leg, point, "relief_valve")
            fitting = replace(
                valve, size=size, nominal_mm=nominal_mm(size), opens_m=device.setting_m
            )
        elif isinstance(device, AirVessel):
            vessel = fitting_at(inputs, leg, point, "air_vessel")
            fitting = replace(vessel, volume_l=shell_l, air_l=LITRES_PER_M3 * device.air_m3)
        else:
            fitting = fitting_at(inputs, leg, point, "air_valve")
        x, y = (float(np.interp(device.chainage_m, line.chainage_m, v)) for v in (line.x, line.y))
        yield replace(fitting, chainage_m=device.chainage_m, x=x, y=y)
    if guard.closure_s > (inputs.main.closure_s or USUAL_CLOSURE_S):
        valve = fitting_at(inputs, leg, line.foot_point, "slow_valve")
        yield replace(valve, closure_s=guard.closure_s)


def _listed(devices: list[Fitting]) -> tuple[Text, ...]:
    return tuple(
        text("surge.device_at", device=device.description, chainage=device.chainage_m or 0.0)
        for device in devices
    )


def _say_protection(guarded: Guarded, devices: list[Fitting]) -> None:
    events, record = guarded.events, guarded.events.inputs.record
    measures = _listed(devices)
    if guarded.stronger_m:
        measures += (text("surge.stronger", length=guarded.stronger_m),)
    for valve, service_m in guarded.open_reliefs:
        words = text("surge.spills", setting=valve.setting_m, service=service_m)
        record.find("main.protection", "fail", words, valve.setting_m, service_m, "m")
    if guarded.drains:
        words = text("surge.drains", air=guarded.most_air_l, shell=guarded.shell_l)
        record.find("main.protection", "fail", words, guarded.most_air_l, guarded.shell_l, "L")
    elif guarded.holds and measures:
        peak_m = max(max(run.max_pressure_m) for run in guarded.before)
        parts = any(run.separation for run in guarded.before)
        bare = text("surge.bare_parts" if parts else "surge.bare_peak", peak=peak_m)
        words = text(f"surge.protected.{guarded.origin}", measures=measures, bare=bare)
        unsure = events.curve_assumed or events.leg.schedule.line.assumed
        unsure = unsure or any(run.separation for run in guarded.after)
        record.find("main.protection", "unknown" if unsure else "pass", words)
    if proposal := guarded.proposal:
        air_m3 = max(events.run(event, proposal).most_air_m3 for event in events.names)
        offered = list(_devices(events, proposal, shell_for_l(LITRES_PER_M3 * air_m3)))
        if offered:
            record.find(
                "main.protection", "warn", text("surge.proposal", measures=_listed(offered))
            )
    elif not guarded.holds and not guarded.open_reliefs:
        partial = guarded.origin == "designed" and guarded.guard.absorbs
        words = text("surge.but_column", measures=measures) if partial else text("surge.none_found")
        record.find("main.protection", "warn", words)


def _is_guessed(guarded: Guarded, run: Transient) -> bool:
    """Whether a fault in this run may be only that of an assumption."""
    events = guarded.events
    if run.event == "pump_trip":
        known = events.traits and events.traits.run_down_s
        return not known and survives(events, events.kindest_trip(guarded.guard))
    if events.traits and not events.curve_assumed and not run.separation:
        # However slowly the valve is shut, the pump climbs to its head at no flow.
        slowest = events.run(run.event, replace(guarded.guard, closure_s=3600.0), rough=True)
        if not survives(events, slowest):
            return False
    stated = events.inputs.main.closure_s and not events.curve_assumed
    return run.event == "float_closure" or not stated


def _judge(guarded: Guarded, run: Transient) -> None:
    events = guarded.events
    schedule, record = events.leg.schedule, events.inputs.record
    line = schedule.line
    key: str = "pumped_closure" if events.traits and run.event == "valve_closure" else run.event
    event = text(f"mains.envelope.{key}", seconds=run.stop_s, end=line.chainage_m[-1])
    # A verdict that rests on a guess is a warning to find the figure out.
    guessed = not survives(events, run) and _is_guessed(guarded, run)
    caveats = [text("surge.assumed_curve")] * events.curve_assumed
    if guessed and run.event == "pump_trip":
        caveats.append(text("surge.assumed_inertia"))
    if run.separation and survives(events, run):
        words = text("surge.parts_in_well", event=event, chainage=run.separation.chainage_m)
        record.find("main.surge_envelope", "warn", joined([words, *caveats]), at=line.place(0))
        return
    if run.separation:
        at_m = run.separation.chainage_m
        words = text(
            "mains.envelope.separates", event=event, chainage=at_m, time=run.separation.time_s
        )
        bursts = (events.peaks_m(run) > events.ratings_m).any()
        status: Status = "warn" if guessed or (line.assumed and not bursts) else "fail"
        place = line.place(int(np.abs(line.chainage_m - at_m).argmin()))
        record.find("main.surge_envelope", status, joined([words, *caveats]), at=place)
        return
    # Only from the soil can a vacuum draw dirt in.
    buried = np.interp(run.chainage_m, line.chainage_m, line.cover_m) >= line.cover_m.max() - 1e-6
    lows_m = np.array(run.min_pressure_m)
    sucked_m = np.where(buried, lows_m, np.inf)
    peaks_m, ratings_m = events.peaks_m(run), events.ratings_m
    rated = bool(np.isfinite(ratings_m).all())
    segment = int(np.argmax(peaks_m / ratings_m))
    if peaks_m[segment] <= ratings_m[segment] and not rated:
        segment = int(np.argmax(np.where(np.isinf(ratings_m), peaks_m, -np.inf)))
    peak_m, rating_m = float(peaks_m[segment]), schedule.pipes[segment].rating_m
    if rating_m and peak_m > rating_m:
        status, key = "warn" if guessed else "fail", "exceeded"
    elif sucked_m.min() < -SLIGHT_VACUUM_M:
        status, key, lows_m = "warn", "vacuum", sucked_m
    elif not rated:
        status, key = "unknown", "unrated"
    else:
        status = "unknown" if line.assumed or caveats else "pass"
        key = "holds_if" if line.assumed else "holds"
    words = text(
        f"mains.envelope.{key}",
        event=event,
        peak=peak_m,
        rating=rating_m or 0.0,
        chainage=line.chainage_m[segment],
        lowest=round(float(lows_m.min()), 2) + 0.0,
        lowest_at=run.chainage_m[int(lows_m.argmin())],
    )
    words = joined([words, *caveats])
    record.find("main.surge_envelope", status, words, peak_m, rating_m, "m", line.place(segment))
