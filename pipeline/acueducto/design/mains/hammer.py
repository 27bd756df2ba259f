"""Surge on a main in closed form, and the check of each pipe against its rating."""

from acueducto.core.findings import Status
from acueducto.design.mains.inputs import MainInputs
from acueducto.design.mains.leg import (
    Leg,
    lift_m,
    mean_velocity_ms,
    pipe_wave_speed_ms,
    walls_known,
)
from acueducto.hydraulics.surge import BULK_MODULUS_GPA, mendiluce_coefficients
from acueducto.materials.pipes import strongest_m
from acueducto.words import text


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
        head_m = lift_m(inputs, leg.schedule, leg.flow_m3s)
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
    point = segment if segment + 1 == line.pump_point else point
    form = "figures" if leg.surge else "figures_without_surge"
    figures = text(
        f"mains.rating.{form if leg.protected_m is None else 'figures_protected'}",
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
    elif not bursts and inputs.main.kind != "ram" and not walls_known(*legs):
        status, key = "unknown", "mains.rating.no_wall"
    elif not bursts and line.assumed:
        key = "mains.rating.holds_at_ends"
    words = text(key, figures=figures, peak=peak_m, rating=rating_m or 0.0)
    inputs.record.find(
        "main.pressure_rating", status, words, peak_m, rating_m, "m", line.place(point)
    )
