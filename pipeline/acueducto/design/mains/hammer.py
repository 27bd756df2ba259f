"""Surge on a main: the closed-form check against its rating, and the transient envelopes."""

import math
from dataclasses import replace

import numpy as np

from acueducto.core.findings import Status
from acueducto.design.mains.inputs import MainInputs
from acueducto.design.mains.leg import USUAL_CLOSURE_S, Leg, mean_velocity_ms, pipe_wave_speed_ms
from acueducto.design.mains.line import PipeSchedule
from acueducto.hydraulics.pumps import atmospheric_head_m, vapour_head_m
from acueducto.hydraulics.surge import BULK_MODULUS_GPA, mendiluce_coefficients
from acueducto.hydraulics.transient import Conduit, Event, Transient, simulate
from acueducto.materials.pipes import strongest_m
from acueducto.words import text

# A dip under atmospheric smaller than this is within what the profile is known to.
_SLIGHT_VACUUM_M = 1.0


def record_surge(inputs: MainInputs, leg: Leg) -> None:
    surge, record, length_m = leg.surge, inputs.record, leg.schedule.line.length_m
    assert surge is not None
    speed, velocity = surge.wave_speed_ms, mean_velocity_ms(leg.schedule, leg.flow_m3s)
    pipes = list(dict.fromkeys(piece.pipe for piece in leg.schedule.pieces))
    for pipe in pipes:
        record.work(
            "wave_speed",
            "a = 1000 / (1 / {K} + {D} / ({e} × {E}))^0.5",
            pipe_wave_speed_ms(pipe) or 0.0,
            "m/s",
            pipe.name,
            K=BULK_MODULUS_GPA,
            D=pipe.inner_mm,
            e=pipe.wall_mm or 0.0,
            E=pipe.elastic_modulus_gpa or 0.0,
        )
    record.work("round_trip", "Tc = 2 × {L} / {a}", surge.round_trip_s, "s", L=length_m, a=speed)
    if inputs.main.kind == "pumped":
        head_m = float(leg.head_m[0]) - inputs.low_m
        slope_c, length_k = mendiluce_coefficients(length_m, head_m)
        terms = {"C": slope_c, "K": length_k, "L": length_m, "v": velocity, "H": head_m}
        equation = "T = {C} + {K} × {L} × {v} / (9.807 × {H})"
        record.work("stop_time", equation, surge.stop_s, "s", **terms)
    if surge.formula == "joukowsky":
        record.work("joukowsky", "ΔH = {a} × {v} / 9.807", surge.surge_m, "m", a=speed, v=velocity)
    else:
        equation = "ΔH = 2 × {L} × {v} / (9.807 × {T})"
        record.work("michaud", equation, surge.surge_m, "m", L=length_m, v=velocity, T=surge.stop_s)


def check_rating(inputs: MainInputs, legs: tuple[Leg, ...]) -> None:
    """One finding, for the segment nearest its rating. What cannot be known never passes."""
    segments = [
        (peak_m, pipe, leg, segment)
        for leg in legs
        for segment, (peak_m, pipe) in enumerate(
            zip(leg.peak_m.tolist(), leg.schedule.pipes, strict=True)
        )
    ]
    rated = [entry for entry in segments if entry[1].rating_m]
    unrated = [entry for entry in segments if not entry[1].rating_m]
    tightest = max(rated, key=lambda entry: entry[0] / (entry[1].rating_m or 1.0), default=None)
    bursts = tightest is not None and tightest[0] > (tightest[1].rating_m or 0.0)
    if tightest is None or (unrated and not bursts):
        tightest = max(unrated, key=lambda entry: entry[0])
    peak_m, pipe, leg, segment = tightest
    line = leg.schedule.line
    point = segment + int(line.pipe_m[segment + 1] < line.pipe_m[segment])
    figures = text(
        "mains.rating.figures" if leg.surge else "mains.rating.figures_without_surge",
        pipe=pipe.name,
        chainage=line.chainage_m[point],
        working=leg.head_m[point] - line.pipe_m[point],
        static=leg.static_m[point] - line.pipe_m[point],
        surge=leg.surge.surge_m if leg.surge else 0.0,
    )
    status: Status = "fail" if bursts else "pass"
    key = "mains.rating.exceeded" if bursts else "mains.rating.holds"
    rating_m = pipe.rating_m
    if rating_m is None and peak_m > strongest_m(pipe.material):
        status, key, rating_m = "fail", "mains.rating.exceeded", strongest_m(pipe.material)
    elif rating_m is None:
        status, key = "unknown", "mains.rating.unrated"
    elif not bursts and inputs.main.kind != "ram" and not _walls_known(legs):
        status, key = "unknown", "mains.rating.no_wall"
    elif not bursts and line.assumed:
        key = "mains.rating.holds_at_ends"
    words = text(key, figures=figures, peak=peak_m, rating=rating_m or 0.0)
    inputs.record.find(
        "main.pressure_rating", status, words, peak_m, rating_m, "m", line.place(point)
    )


def _walls_known(legs: tuple[Leg, ...]) -> bool:
    return all(pipe_wave_speed_ms(piece.pipe) for leg in legs for piece in leg.schedule.pieces)


def envelopes(inputs: MainInputs, legs: tuple[Leg, ...]) -> tuple[Transient, ...]:
    """A pump trip and a valve closure on a pumped main; a closure on each leg of a gravity one."""
    if not _walls_known(legs):
        inputs.record.find("main.surge_envelope", "unknown", text("mains.envelope.no_wall"))
        return ()
    closure_s = inputs.record.stated_or("closure", inputs.main.closure_s, USUAL_CLOSURE_S, "s")
    runs = []
    for leg in legs:
        events: list[tuple[Event, float]] = [("valve_closure", closure_s)]
        if inputs.main.kind == "pumped" and leg.surge:
            events.insert(0, ("pump_trip", leg.surge.stop_s))
        for event, stop_s in events:
            if run := _run(inputs, leg, event, stop_s):
                _judge(inputs, leg, run)
                runs.append(run)
    return tuple(runs)


def _run(inputs: MainInputs, leg: Leg, event: Event, stop_s: float) -> Transient | None:
    schedule, line = leg.schedule, leg.schedule.line
    lost_m = schedule.lost_m(leg.flow_m3s, inputs.conditions.friction)
    last = len(schedule.pipes)
    if event == "pump_trip":  # past a summit that governs, the pipe runs part full
        last = int(np.argmax(inputs.floors_m(line) + lost_m))
        if last == 0:
            return None
        schedule = PipeSchedule(line.part(0, last), schedule.pipes[:last])
    conduits = [
        Conduit(
            piece.length_m,
            piece.pipe.inner_m,
            pipe_wave_speed_ms(piece.pipe) or math.nan,
            float(lost_m[piece.last] - lost_m[piece.first]),
        )
        for piece in schedule.pieces
    ]
    start_m = float(line.chainage_m[0])
    levels_m = schedule.line.pipe_m.copy()
    if inputs.main.kind == "gravity":
        levels_m[0] = min(levels_m[0], leg.head_m[0])
    profile = zip((schedule.line.chainage_m - start_m).tolist(), levels_m.tolist(), strict=True)
    air_m = atmospheric_head_m(float(line.ground_m.max()))
    run = simulate(
        event,
        conduits,
        list(profile),
        flow_m3s=leg.flow_m3s,
        fixed_head_m=float(leg.head_m[last if event == "pump_trip" else 0]),
        stop_s=stop_s,
        vapour_pressure_m=vapour_head_m(inputs.conditions.friction.temperature_c) - air_m,
    )
    parted = run.separation
    return replace(
        run,
        chainage_m=tuple(start_m + chainage for chainage in run.chainage_m),
        separation=parted and replace(parted, chainage_m=start_m + parted.chainage_m),
    )


def _judge(inputs: MainInputs, leg: Leg, run: Transient) -> None:
    line, record = leg.schedule.line, inputs.record
    event = text(f"mains.envelope.{run.event}", seconds=run.stop_s, end=line.chainage_m[-1])
    # A verdict that rests on a guessed profile or closing time is a warning to find them out.
    guessed = run.event == "valve_closure" and inputs.main.closure_s is None
    lows_m = np.array(run.min_pressure_m)
    lowest_m, lowest_at = float(lows_m.min()), run.chainage_m[int(lows_m.argmin())]
    if run.separation:
        at_m = run.separation.chainage_m
        words = text(
            "mains.envelope.separates", event=event, chainage=at_m, time=run.separation.time_s
        )
        status: Status = "fail" if not (line.assumed or guessed) else "warn"
        place = line.place(int(np.abs(line.chainage_m - at_m).argmin()))
        record.find("main.surge_envelope", status, words, at=place)
        return
    highs_m = np.interp(line.chainage_m, run.chainage_m, run.max_head_m) - line.pipe_m
    peaks_m = np.maximum(highs_m[:-1], highs_m[1:])
    ratings_m = np.array([pipe.rating_m or math.inf for pipe in leg.schedule.pipes])
    rated = bool(np.isfinite(ratings_m).all())
    segment = int(np.argmax(peaks_m / ratings_m))
    if peaks_m[segment] <= ratings_m[segment] and not rated:
        segment = int(np.argmax(np.where(np.isinf(ratings_m), peaks_m, -np.inf)))
    peak_m, rating_m = float(peaks_m[segment]), leg.schedule.pipes[segment].rating_m
    if rating_m and peak_m > rating_m:
        status, key = "warn" if guessed else "fail", "exceeded"
    elif lowest_m < -_SLIGHT_VACUUM_M:
        status, key = "warn", "vacuum"
    else:
        status, key = ("pass", "holds") if rated else ("unknown", "unrated")
    if status == "pass" and line.assumed:
        status, key = "unknown", "holds_if"
    words = text(
        f"mains.envelope.{key}",
        event=event,
        peak=peak_m,
        rating=rating_m or 0.0,
        chainage=line.chainage_m[segment],
        lowest=lowest_m,
        lowest_at=lowest_at,
    )
    record.find("main.surge_envelope", status, words, peak_m, rating_m, "m", line.place(segment))
