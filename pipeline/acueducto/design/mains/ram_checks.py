"""Whether a ram can do what is asked of it, and why not."""

from collections.abc import Iterator

from acueducto.core.findings import Finding, Status
from acueducto.core.units import GRAVITY, LITRES_PER_M3
from acueducto.design.mains.ram_model import RamPlant, RamSite
from acueducto.design.mains.ram_plant import SLENDERNESS, USUAL_DRIVE_VELOCITY_MS
from acueducto.hydraulics import ram
from acueducto.system.flows import FLOW_TOLERANCE
from acueducto.words import text

SAFE_FATIGUE_FACTOR = 2.0


def check_site(name: str, site: RamSite) -> Iterator[Finding]:
    enough = site.fall_m >= ram.MIN_FALL_M
    key = "ram.fall_enough" if enough else "ram.fall_short"
    words = text(key, main=name, fall=site.fall_m, least=ram.MIN_FALL_M)
    yield Finding("ram.fall", _verdict(enough), words, name, site.fall_m, ram.MIN_FALL_M, "m")
    if site.lift_m <= site.fall_m:
        words = text("ram.needless", main=name, lift=site.lift_m, fall=site.fall_m)
        yield Finding("ram.lift", "warn", words, name, site.lift_m, site.fall_m, "m")


def out_of_reach(name: str, site: RamSite) -> Finding:
    head_m = site.lift_m + site.delivery_loss_m(site.wanted_m3s)
    ratio = head_m / (site.fall_m * (1 - ram.FRICTION_SHARE))
    fall_m = site.fall_m * ratio / ram.MAX_RATIO
    words = text(
        "ram.out_of_reach", main=name, head=head_m, ratio=ratio, most=ram.MAX_RATIO, fall=fall_m
    )
    return Finding("ram.energy", "fail", words, name, ratio, ram.MAX_RATIO, "-")


def check_plant(
    name: str, site: RamSite, plant: RamPlant, stated_lift_m: float
) -> Iterator[Finding]:
    yield _energy(name, site, plant, stated_lift_m)
    yield _drive_velocity(name, site, plant)
    yield _fatigue(name, plant)
    slenderness = plant.drive_length_m / plant.drive_pipe.inner_m
    nearest = min(max(slenderness, SLENDERNESS[0]), SLENDERNESS[1])
    if abs(slenderness - nearest) > FLOW_TOLERANCE * nearest:
        shortest, longest = (times * plant.drive_pipe.inner_m for times in SLENDERNESS)
        words = text(
            "ram.slenderness", main=name, times=slenderness, shortest=shortest, longest=longest
        )
        yield Finding("ram.drive_length", "warn", words, name, slenderness, nearest, "-")
    if plant.drive_length_m < site.fall_m:
        words = text("ram.too_short", main=name, length=plant.drive_length_m, fall=site.fall_m)
        yield Finding(
            "ram.drive_length", "fail", words, name, plant.drive_length_m, site.fall_m, "m"
        )
    rating_m = plant.drive_pipe.rating_m
    if rating_m is not None and rating_m < plant.peak_head_m:
        words = text("ram.weak", main=name, peak=plant.peak_head_m, rating=rating_m)
        yield Finding("ram.drive_rating", "fail", words, name, plant.peak_head_m, rating_m, "m")


def check_supply(name: str, plant: RamPlant, available_m3s: float) -> Finding:
    drive, available = plant.drive_flow_m3s * LITRES_PER_M3, available_m3s * LITRES_PER_M3
    enough = drive <= available * (1 + FLOW_TOLERANCE)
    key = "ram.supply_enough" if enough else "ram.supply_short"
    waste = plant.waste_m3s * LITRES_PER_M3
    words = text(key, main=name, drive=drive, available=available, waste=waste)
    return Finding("ram.supply", _verdict(enough), words, name, drive, available, "L/s")


def _energy(name: str, site: RamSite, plant: RamPlant, lift_m: float) -> Finding:
    wanted, drive = site.wanted_m3s * LITRES_PER_M3, plant.drive_flow_m3s * LITRES_PER_M3
    ratio = ram.energy_ratio(wanted, lift_m, drive, site.fall_m)
    if ratio > 1:
        words = text(
            "ram.impossible",
            main=name,
            wanted=wanted,
            lift=lift_m,
            ratio=ratio,
            drive=drive,
            fall=site.fall_m,
        )
        return Finding("ram.energy", "fail", words, name, ratio, 1.0, "-")
    delivery = plant.delivery_m3s * LITRES_PER_M3
    enough = delivery >= wanted * (1 - FLOW_TOLERANCE)
    words = text(
        "ram.delivers" if enough else "ram.falls_short",
        main=name,
        drive=drive,
        delivery=delivery,
        wanted=wanted,
        waste=drive - delivery,
        efficiency=100 * plant.efficiency,
    )
    return Finding("ram.energy", _verdict(enough), words, name, delivery, wanted, "L/s")


def _drive_velocity(name: str, site: RamSite, plant: RamPlant) -> Finding:
    velocity, usual = plant.drive_velocity_ms, USUAL_DRIVE_VELOCITY_MS
    needed_m = plant.drive_loss_m + velocity**2 / (2 * GRAVITY)
    status: Status = "pass" if velocity <= usual else "warn"
    if needed_m >= site.fall_m:
        status = "fail"
    words = text(
        f"ram.drive_velocity.{status}",
        main=name,
        pipe=plant.drive_pipe.name,
        velocity=velocity,
        usual=usual,
        needed=needed_m,
        fall=site.fall_m,
    )
    return Finding("ram.drive_velocity", status, words, name, velocity, usual, "m/s")


def _fatigue(name: str, plant: RamPlant) -> Finding:
    factor, safe = plant.fatigue_factor, SAFE_FATIGUE_FACTOR
    if factor is None:
        return Finding("ram.fatigue", "unknown", text("ram.fatigue_unknown", main=name), name)
    status: Status = "pass" if factor >= safe else "warn" if factor >= 1 else "fail"
    key = "ram.fatigue_safe" if status == "pass" else "ram.fatigue_unsafe"
    words = text(key, main=name, factor=factor, safe=safe, peak=plant.peak_head_m)
    return Finding("ram.fatigue", status, words, name, factor, safe, "-")


def _verdict(holds: bool) -> Status:
    return "pass" if holds else "fail"
