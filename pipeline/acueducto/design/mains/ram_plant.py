"""What a set of rams delivers, and the choice of its drive flow, drive pipes and number."""

from collections.abc import Sequence
from dataclasses import replace

from acueducto.core.units import LITRES_PER_M3
from acueducto.core.workings import Working
from acueducto.design.mains.ram_model import RamPlant, RamSite
from acueducto.hydraulics import ram
from acueducto.hydraulics.friction import minor_loss_m, velocity_ms
from acueducto.materials.pipes import PipeSize
from acueducto.words import text

# The mean over a beat; the waste valve shuts at about twice this.
USUAL_DRIVE_VELOCITY_MS = 1.0
SLENDERNESS = (150.0, 1000.0)  # length over bore, within which a ram beats steadily
_USUAL_LENGTH_PER_FALL = 5.0
_LARGEST_RAM_MM = 160.0
_MOST_RAMS = 50
# Yield and ultimate strength in MPa, and the product of the corrections to Se = 0.5 Su: for
# surface, reliability and threads in steel, and for the lack of an endurance limit in plastics.
_STRENGTHS = {
    "galvanised": (205.0, 330.0, 0.25),
    "steel": (205.0, 330.0, 0.25),
    "ductile_iron": (290.0, 420.0, 0.25),
    "pvc": (48.0, 48.0, 0.2),
    "pe": (22.0, 22.0, 0.2),
}


def design_plant(
    site: RamSite, sizes: Sequence[PipeSize], drive_m3s: float | None, rams: int | None
) -> RamPlant | None:
    """The fewest rams and the narrowest drive pipe that suit, or else the nearest to it.

    None if the drive flow is to be found and no flow would do.
    """
    head_m = site.lift_m + site.delivery_loss_m(site.wanted_m3s)
    share = ram.delivered_share(site.fall_m * (1 - ram.FRICTION_SHARE), head_m)
    if drive_m3s is None and not share:
        return None
    most_m3s = drive_m3s or site.wanted_m3s / share
    usable = [size for size in sizes if size.inner_mm <= _LARGEST_RAM_MM] or list(sizes[:1])
    counts = [rams] if rams else range(1, _MOST_RAMS + 1)
    choices = [(count, size) for count in counts for size in usable]
    suited = (c for c in choices if _suits(site, c[1], most_m3s / c[0]))
    count, size = next(suited, choices[-1])
    flow_m3s = drive_m3s or _drive_needed_m3s(site, size, count, head_m) or most_m3s
    return work_plant(site, size, flow_m3s, count)


def work_plant(site: RamSite, pipe: PipeSize, drive_m3s: float, rams: int) -> RamPlant:
    """What these rams do with this drive flow."""
    drive_loss_m = _drive_loss_m(site, pipe, drive_m3s / rams)
    net_fall_m = max(0.0, site.fall_m - drive_loss_m)
    delivery_m3s = _delivery_m3s(site, drive_m3s, net_fall_m)
    # The chamber and the pipe must stand the wanted flow even where the ram falls short of it.
    rated_m3s = max(delivery_m3s, site.wanted_m3s)
    head_m = site.lift_m + site.delivery_loss_m(rated_m3s)
    peak_m = head_m + ram.SWING * site.lift_m
    chamber = _chamber(site, rated_m3s / rams, head_m)
    fatigue = _fatigue(pipe, peak_m)
    flows = _flows(site, drive_m3s, delivery_m3s, drive_loss_m)
    return RamPlant(
        rams,
        drive_m3s,
        delivery_m3s,
        efficiency=flows[0].terms["η"],
        head_m=head_m,
        peak_head_m=peak_m,
        drive_pipe=pipe,
        drive_length_m=_length_m(site, pipe),
        drive_velocity_ms=velocity_ms(drive_m3s / rams, pipe.inner_m),
        drive_loss_m=drive_loss_m,
        air_m3=chamber[1].value / LITRES_PER_M3,
        chamber_m3=chamber[2].value / LITRES_PER_M3,
        fatigue_factor=fatigue.value if fatigue else None,
        workings=(*flows, *chamber, *([fatigue] if fatigue else [])),
    )


def repiped(
    site: RamSite, sizes: Sequence[PipeSize], length_m: float
) -> tuple[RamSite, PipeSize | None]:
    """The site with a delivery pipe that wastes little of the lift, if the present one does not."""
    allowed_m = ram.FRICTION_SHARE * site.lift_m

    def loss_m(pipe: PipeSize, flow_m3s: float) -> float:
        return site.friction.loss_m(
            flow_m3s, length_m, pipe.inner_m, pipe.hazen_c, pipe.roughness_mm
        )

    def suits(pipe: PipeSize) -> bool:
        strong = (pipe.rating_m or 0.0) >= (1 + ram.SWING) * site.lift_m + allowed_m
        return strong and loss_m(pipe, site.wanted_m3s) <= allowed_m

    pipe = min(filter(suits, sizes), key=lambda size: size.mass_kgm or size.inner_mm, default=None)
    if pipe is None or site.delivery_loss_m(site.wanted_m3s) <= allowed_m:
        return site, None
    return replace(site, delivery_loss_m=lambda flow_m3s: loss_m(pipe, flow_m3s)), pipe


def _length_m(site: RamSite, pipe: PipeSize) -> float:
    if site.drive_length_m is not None:
        return site.drive_length_m
    shortest_m, longest_m = (times * pipe.inner_m for times in SLENDERNESS)
    return max(min(_USUAL_LENGTH_PER_FALL * site.fall_m, longest_m), shortest_m, site.fall_m)


def _drive_loss_m(site: RamSite, pipe: PipeSize, flow_m3s: float) -> float:
    wall_m = site.friction.loss_m(
        flow_m3s, _length_m(site, pipe), pipe.inner_m, pipe.hazen_c, pipe.roughness_mm
    )
    return wall_m + minor_loss_m(flow_m3s, pipe.inner_m, site.drive_minor_k)


def _suits(site: RamSite, pipe: PipeSize, flow_m3s: float) -> bool:
    return (
        velocity_ms(flow_m3s, pipe.inner_m) <= USUAL_DRIVE_VELOCITY_MS
        and _drive_loss_m(site, pipe, flow_m3s) <= ram.FRICTION_SHARE * site.fall_m
        and (site.drive_length_m is not None or site.fall_m <= SLENDERNESS[1] * pipe.inner_m)
    )


def _drive_needed_m3s(site: RamSite, pipe: PipeSize, rams: int, head_m: float) -> float | None:
    """The least drive flow that delivers what is wanted; None if its own friction outruns it."""
    drive_m3s = 0.0
    for _ in range(200):
        net_fall_m = site.fall_m - _drive_loss_m(site, pipe, drive_m3s / rams)
        share = ram.delivered_share(net_fall_m, head_m)
        if not share:
            return None
        previous, drive_m3s = drive_m3s, site.wanted_m3s / share
        if drive_m3s - previous <= 1e-12 * drive_m3s:
            return drive_m3s
    return None


def _delivery_m3s(site: RamSite, drive_m3s: float, net_fall_m: float) -> float:
    """By bisection, since the delivery pipe's friction grows with what is delivered."""
    low, high = 0.0, drive_m3s
    for _ in range(50):
        middle = (low + high) / 2
        head_m = site.lift_m + site.delivery_loss_m(middle)
        possible = drive_m3s * ram.delivered_share(net_fall_m, head_m) >= middle
        low, high = (middle, high) if possible else (low, middle)
    return low


def _flows(
    site: RamSite, drive_m3s: float, delivery_m3s: float, drive_loss_m: float
) -> tuple[Working, Working]:
    drive, delivery = drive_m3s * LITRES_PER_M3, delivery_m3s * LITRES_PER_M3
    loss_m = site.delivery_loss_m(delivery_m3s) if delivery else 0.0
    net_fall_m = site.fall_m - drive_loss_m
    share = ram.energy_ratio(delivery, site.lift_m + loss_m, drive, net_fall_m) if delivery else 0.0
    terms = {"η": share, "Q": drive, "F": site.fall_m, "hd": drive_loss_m}
    terms |= {"H": site.lift_m, "hf": loss_m}
    formula = "{η} × {Q} × ({F} − {hd}) / ({H} + {hf})"
    flows = {"Q": drive, "q": delivery}
    return (
        Working(text("ram.delivery"), "q", formula, terms, delivery, "L/s"),
        Working(text("ram.waste"), "Qw", "{Q} − {q}", flows, drive - delivery, "L/s"),
    )


def _chamber(site: RamSite, flow_m3s: float, head_m: float) -> tuple[Working, Working, Working]:
    beat_m3 = flow_m3s * 60 / site.beats_per_minute
    high_m, low_m = (site.atmospheric_m + head_m + s * ram.SWING * site.lift_m for s in (1, -1))
    air_m3 = ram.air_volume_m3(beat_m3, high_m, low_m)
    beat, air, total = (
        m3 * LITRES_PER_M3 for m3 in (beat_m3, air_m3, ram.chamber_volume_m3(air_m3, beat_m3))
    )
    pace = {"q": flow_m3s * LITRES_PER_M3, "n": site.beats_per_minute}
    gas = {"Δv": beat, "Hmax": high_m, "Hmin": low_m}
    parts = {"Va": air, "Δv": beat}
    return (
        Working(text("ram.beat_volume"), "Δv", "60 × {q} / {n}", pace, beat, "L"),
        Working(text("ram.air"), "Va", "{Δv} / (({Hmax} / {Hmin})^(1/1.4) − 1)", gas, air, "L"),
        Working(text("ram.chamber"), "V", "1.2 × ({Va} + 4 × {Δv})", parts, total, "L"),
    )


def _fatigue(pipe: PipeSize, peak_m: float) -> Working | None:
    """At each beat the foot of the drive pipe goes from no pressure to the peak."""
    if pipe.wall_mm is None or pipe.material not in _STRENGTHS:
        return None
    yield_mpa, ultimate_mpa, correction = _STRENGTHS[pipe.material]
    endurance_mpa = 0.5 * ultimate_mpa * correction
    half_mpa = ram.hoop_stress_mpa(peak_m, pipe.inner_mm, pipe.wall_mm) / 2
    factor = ram.soderberg_factor(half_mpa, half_mpa, yield_mpa, endurance_mpa)
    terms = {"σm": half_mpa, "Sy": yield_mpa, "σa": half_mpa, "Se": endurance_mpa}
    return Working(text("ram.fatigue"), "FS", "1 / ({σm} / {Sy} + {σa} / {Se})", terms, factor)
