"""A laid main against the norm's limits, and against the weight of the soil over it."""

from dataclasses import replace

from acueducto.core.findings import STATUSES, Finding, Status
from acueducto.core.norms import check
from acueducto.design.mains.inputs import SPOILT_BY_SUN, USUAL_VELOCITIES_MS, MainInputs
from acueducto.design.mains.leg import Leg
from acueducto.hydraulics.friction import velocity_ms
from acueducto.hydraulics.pipe_loads import ring_stress_kpa
from acueducto.materials.pipes import PipeSize, materials
from acueducto.words import text

_USUAL_SOIL_KGM3 = 1900.0
_USUAL_LIVE_LOAD_KGM2 = 4000.0  # a lorry's wheel, under about a metre of soil
_BURIED_SAFETY = 2.0


def check_limits(inputs: MainInputs, legs: tuple[Leg, ...], most_m3s: float) -> None:
    """One finding for each limit, of the pipe that fares worst. A pump may give `most_m3s`."""
    norm, name, record = inputs.conditions.norm, inputs.main.id, inputs.record
    pieces = [piece for leg in legs for piece in leg.schedule.pieces]
    pipes = sorted(dict.fromkeys(piece.pipe for piece in pieces), key=lambda pipe: pipe.inner_mm)
    in_trench = {p.pipe for p in pieces if not (p.riser or inputs.line.sections[p.section].column)}
    buried = [pipe for pipe in pipes if pipe in in_trench]

    def velocities(rule_id: str, among: list[PipeSize], flow_m3s: float) -> list[Finding]:
        return [
            finding
            for pipe in among
            for finding in check(
                norm, rule_id, name, velocity_ms(flow_m3s, pipe.inner_m), **inputs.facts(pipe)
            )
        ]

    fastest = velocities("main.velocity_max", pipes, most_m3s)
    slowest = velocities("main.velocity_min", buried[::-1], inputs.flow_m3s)
    record.findings += _worst(fastest) + _worst(slowest)
    speed_ms = velocity_ms(most_m3s, pipes[0].inner_m)
    usual_ms = USUAL_VELOCITIES_MS[inputs.main.kind][1]
    if not fastest and speed_ms > usual_ms:
        words = text("mains.fast", velocity=speed_ms, pipe=pipes[0].name, usual=usual_ms)
        record.find("main.velocity_max", "warn", words, speed_ms, usual_ms, "m/s")
    narrowest_mm = min(pipe.nominal_mm or pipe.inner_mm for pipe in pipes)
    record.findings += check(norm, "main.diameter_min", name, narrowest_mm, kind=inputs.main.kind)
    if inputs.main.cover_m:
        record.findings += check(norm, "pipe.cover", name, inputs.main.cover_m)
    _check_pressure(inputs, legs)
    _check_buried(inputs, buried)
    if sunlit := [p for p in pieces if p.riser and p.pipe.material in SPOILT_BY_SUN]:
        length_m = sum(piece.length_m for piece in sunlit)
        words = text("mains.riser_in_sun", length=length_m, pipe=sunlit[0].pipe.name)
        record.find("main.riser", "warn", words, at=inputs.line.place(-1))


def _worst(findings: list[Finding]) -> list[Finding]:
    return [max(findings, key=lambda found: STATUSES.index(found.status))] if findings else []


def _check_pressure(inputs: MainInputs, legs: tuple[Leg, ...]) -> None:
    """At summits, shoulders and outlets. Just after an intake or a box there is no pressure yet."""
    pressure_m, (x, y) = min(
        (
            float(leg.head_m[point] - leg.schedule.line.ground_m[point]),
            leg.schedule.line.place(point),
        )
        for leg in legs
        for point in (*leg.schedule.line.turns[0], *_shoulders(inputs, leg), -1)
        if not 0 <= point < leg.schedule.line.pump_point
    )
    found = check(
        inputs.conditions.norm,
        "main.pressure_min",
        inputs.main.id,
        pressure_m,
        kind=inputs.main.kind,
    )
    inputs.record.findings += [
        inputs.unless_assumed(replace(finding, x=x, y=y)) for finding in found
    ]


def _shoulders(inputs: MainInputs, leg: Leg) -> list[int]:
    """High ground that is no summit, with static head enough to give it the least pressure."""
    line = leg.schedule.line
    has_head = leg.static_m - line.ground_m >= 2 * inputs.clearance_m + inputs.cover_m
    standing = line.known & has_head & (line.bulge_m >= inputs.clearance_m)
    return [point for point, stands in enumerate(standing) if stands]


def _check_buried(inputs: MainInputs, pipes: list[PipeSize]) -> None:
    record, main = inputs.record, inputs.main
    factors = []
    for pipe in pipes:
        strength_mpa = materials()[pipe.material].ring_strength_mpa if pipe.material else None
        if strength_mpa is None or pipe.wall_mm is None:
            record.find("main.buried_load", "unknown", text("mains.buried.unknown", pipe=pipe.name))
            return
        factors.append((strength_mpa * pipe.wall_mm / pipe.outer_mm, strength_mpa, pipe))
    _, strength_mpa, pipe = min(factors, key=lambda entry: entry[0])
    soil = record.stated_or("soil_density", main.soil_density_kgm3, _USUAL_SOIL_KGM3, "kg/m³")
    live = record.stated_or("live_load", main.live_load_kgm2, _USUAL_LIVE_LOAD_KGM2, "kg/m²")
    record.given("ring_strength", strength_mpa, "MPa", "assumed")
    wall_mm = pipe.wall_mm or 0.0
    stress_kpa = record.work(
        "ring_stress",
        "σ = 0.009807 × ({γ} × {h} + {w}) × {D} / (2 × {e})",
        ring_stress_kpa(soil * inputs.cover_m + live, pipe.outer_mm, wall_mm),
        "kPa",
        γ=soil,
        h=inputs.cover_m,
        w=live,
        D=pipe.outer_mm,
        e=wall_mm,
    )
    factor = 1000 * strength_mpa / stress_kpa
    status: Status = "pass" if factor > _BURIED_SAFETY else "fail"
    words = text(
        f"mains.buried.{status}",
        pipe=pipe.name,
        stress=stress_kpa,
        factor=factor,
        least=_BURIED_SAFETY,
    )
    record.find("main.buried_load", status, words, factor, _BURIED_SAFETY, "-")
