"""A laid main against the norm's limits, and against the weight of the soil over it."""

from dataclasses import replace

from acueducto.core.findings import STATUSES, Finding, Status
from acueducto.core.norms import check
from acueducto.design.mains.job import USUAL_VELOCITIES_MS, Job
from acueducto.design.mains.leg import Leg
from acueducto.hydraulics.friction import velocity_ms
from acueducto.hydraulics.pipe_loads import ring_stress_kpa
from acueducto.materials.pipes import PipeSize, materials
from acueducto.words import text

_USUAL_SOIL_KGM3 = 1900.0
_USUAL_LIVE_LOAD_KGM2 = 4000.0  # a lorry's wheel, under about a metre of soil
_BURIED_SAFETY = 2.0


def check_limits(job: Job, legs: tuple[Leg, ...], most_m3s: float) -> None:
    """One finding for each limit, of the pipe that fares worst. A pump may give `most_m3s`."""
    norm, name, notes = job.setting.norm, job.main.id, job.notes
    pieces = [piece for leg in legs for piece in leg.laid.pieces]
    pipes = sorted(dict.fromkeys(piece.pipe for piece in pieces), key=lambda pipe: pipe.inner_mm)
    in_trench = {piece.pipe for piece in pieces if not job.line.sections[piece.section].column}
    buried = [pipe for pipe in pipes if pipe in in_trench]

    def velocities(rule_id: str, among: list[PipeSize], flow_m3s: float) -> list[Finding]:
        return [
            finding
            for pipe in among
            for finding in check(
                norm, rule_id, name, velocity_ms(flow_m3s, pipe.inner_m), **job.facts(pipe)
            )
        ]

    fastest = velocities("main.velocity_max", pipes, most_m3s)
    slowest = velocities("main.velocity_min", buried[::-1], job.flow_m3s)
    notes.findings += _worst(fastest) + _worst(slowest)
    speed_ms = velocity_ms(most_m3s, pipes[0].inner_m)
    usual_ms = USUAL_VELOCITIES_MS[job.main.kind][1]
    if not fastest and speed_ms > usual_ms:
        words = text("mains.fast", velocity=speed_ms, pipe=pipes[0].name, usual=usual_ms)
        notes.find("main.velocity_max", "warn", words, speed_ms, usual_ms, "m/s")
    narrowest_mm = min(pipe.nominal_mm or pipe.inner_mm for pipe in pipes)
    notes.findings += check(norm, "main.diameter_min", name, narrowest_mm, kind=job.main.kind)
    if job.main.cover_m:
        notes.findings += check(norm, "pipe.cover", name, job.main.cover_m)
    _check_pressure(job, legs)
    _check_buried(job, buried)


def _worst(findings: list[Finding]) -> list[Finding]:
    return [max(findings, key=lambda found: STATUSES.index(found.status))] if findings else []


def _check_pressure(job: Job, legs: tuple[Leg, ...]) -> None:
    """At summits, shoulders and outlets. Just after an intake or a box there is no pressure yet."""
    pressure_m, (x, y) = min(
        (float(leg.head_m[point] - leg.laid.line.ground_m[point]), leg.laid.line.place(point))
        for leg in legs
        for point in (*leg.laid.line.turns[0], *_shoulders(job, leg), -1)
    )
    found = check(
        job.setting.norm, "main.pressure_min", job.main.id, pressure_m, kind=job.main.kind
    )
    job.notes.findings += [replace(finding, x=x, y=y) for finding in found]


def _shoulders(job: Job, leg: Leg) -> list[int]:
    """High ground that is no summit, with static head enough to give it the least pressure."""
    line = leg.laid.line
    has_head = leg.static_m - line.ground_m >= 2 * job.clearance_m + job.cover_m
    standing = line.surveyed & has_head & (line.bulge_m >= job.clearance_m)
    return [point for point, stands in enumerate(standing) if stands]


def _check_buried(job: Job, pipes: list[PipeSize]) -> None:
    notes, main = job.notes, job.main
    factors = []
    for pipe in pipes:
        strength_mpa = materials()[pipe.material].ring_strength_mpa if pipe.material else None
        if strength_mpa is None or pipe.wall_mm is None:
            notes.find("main.buried_load", "unknown", text("mains.buried.unknown", pipe=pipe.name))
            return
        factors.append((strength_mpa * pipe.wall_mm / pipe.outer_mm, strength_mpa, pipe))
    _, strength_mpa, pipe = min(factors, key=lambda entry: entry[0])
    soil = notes.stated_or("soil_density", main.soil_density_kgm3, _USUAL_SOIL_KGM3, "kg/m³")
    live = notes.stated_or("live_load", main.live_load_kgm2, _USUAL_LIVE_LOAD_KGM2, "kg/m²")
    notes.given("ring_strength", strength_mpa, "MPa", "assumed")
    wall_mm = pipe.wall_mm or 0.0
    stress_kpa = notes.work(
        "ring_stress",
        "σ = 0.009807 × ({γ} × {h} + {w}) × {D} / (2 × {e})",
        ring_stress_kpa(soil * job.cover_m + live, pipe.outer_mm, wall_mm),
        "kPa",
        γ=soil,
        h=job.cover_m,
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
    notes.find("main.buried_load", status, words, factor, _BURIED_SAFETY, "-")
