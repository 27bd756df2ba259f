"""A ram main: the design as stated, checked, and one that works where that one does not."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from acueducto.campaign.mains import Main
from acueducto.core.findings import Finding, InputRefused, setting_problem
from acueducto.core.units import LITRES_PER_M3
from acueducto.core.workings import Given
from acueducto.design.mains.ram_checks import check_plant, check_site, check_supply, out_of_reach
from acueducto.design.mains.ram_model import RamDesign, RamPlant, RamSite
from acueducto.design.mains.ram_plant import design_plant, repiped
from acueducto.hydraulics.friction import Friction
from acueducto.materials.pipes import Catalogs, PipeSize
from acueducto.words import Text, text

DRIVE_CATALOG = "hg-sch40"  # a stiff wall gives the sharp blow that a ram lives on
USUAL_BEATS_PER_MINUTE = 60.0
_LEVEL_TOLERANCE_M = 0.5


def design_ram(
    main: Main,
    flow_m3s: float,
    *,
    rise_m: float,
    delivery_length_m: float,
    delivery_loss_m: Callable[[float], float],
    drive_pipe: PipeSize | None,
    catalogs: Catalogs,
    friction: Friction,
    atmospheric_m: float,
    available_m3s: float | None,
) -> RamDesign:
    """`rise_m` is from the supply's level to the outlet, and `available_m3s` what it can give."""
    fall_m, lift_m = _heights(main, rise_m)
    section = main.drive_pipe
    site = RamSite(
        fall_m,
        max(lift_m, fall_m + rise_m),  # the water must reach the tank, whatever lift is stated
        flow_m3s,
        delivery_loss_m,
        friction,
        main.beats_per_minute or USUAL_BEATS_PER_MINUTE,
        atmospheric_m,
        section.length_m if section else None,
        section.total_k if section else 0.0,
    )
    listed = catalogs.sizes(section.catalog) if section and section.catalog else ()
    plant = design_plant(
        site,
        [drive_pipe] if drive_pipe else listed or catalogs.sizes(DRIVE_CATALOG),
        main.drive_flow_lps / LITRES_PER_M3 if main.drive_flow_lps else None,
        main.rams or (1 if drive_pipe else None),
    )
    findings = list(check_site(main.id, site))
    site_serves = _holds(findings)
    if site.lift_m - lift_m > _LEVEL_TOLERANCE_M:
        words = text("ram.lift_understated", main=main.id, stated=lift_m, needed=site.lift_m)
        findings.append(Finding("ram.lift", "warn", words, main.id, lift_m, site.lift_m, "m"))
    if plant is None:
        findings.append(out_of_reach(main.id, site))
    else:
        findings += check_plant(main.id, site, plant, lift_m)
    proposal = None
    if site_serves and not _holds(findings):
        proposal, verdict = _propose(main.id, site, catalogs, delivery_length_m, available_m3s)
        if proposal or plant:
            findings.append(Finding("ram.proposal", "warn", verdict, main.id))
    if plant and available_m3s is not None:
        findings.append(check_supply(main.id, plant, available_m3s))
    givens = _givens(main, site, plant)
    return RamDesign(
        fall_m, site.lift_m, _holds(findings), plant, proposal, givens, tuple(findings)
    )


def _holds(findings: Iterable[Finding]) -> bool:
    return all(finding.status != "fail" for finding in findings)


def _heights(main: Main, rise_m: float) -> tuple[float, float]:
    """The fall and the lift. They differ by the rise, so either gives the other."""
    fall_m = main.fall_m or (main.lift_m - rise_m if main.lift_m else 0.0)
    lift_m = main.lift_m or fall_m + rise_m
    if fall_m <= 0 or lift_m <= 0:
        words = text("ram.no_fall" if fall_m <= 0 else "ram.no_lift", rise=rise_m)
        raise InputRefused([setting_problem(f"mains.{main.id}.fall_m", words, subject=main.id)])
    return fall_m, lift_m


def _propose(
    name: str, site: RamSite, catalogs: Catalogs, length_m: float, available_m3s: float | None
) -> tuple[RamPlant | None, Text]:
    """The same fall and delivery, with the drive flow and every pipe chosen afresh."""
    pipes = [*catalogs.of_material("pvc"), *catalogs.sizes(DRIVE_CATALOG)]
    site, delivery_pipe = repiped(replace(site, drive_length_m=None), pipes, length_m)
    plant = design_plant(site, catalogs.sizes(DRIVE_CATALOG), None, None)
    if plant is None:
        return None, out_of_reach(name, site).text
    if not _holds(check_plant(name, site, plant, site.lift_m)):
        return None, text("ram.no_proposal", main=name)
    caveat: Text | str = ""
    if available_m3s is not None and available_m3s < plant.drive_flow_m3s:
        available = available_m3s * LITRES_PER_M3
        delivery = available * plant.delivery_m3s / plant.drive_flow_m3s
        caveat = text("ram.proposal_short", available=available, delivery=delivery)
    words = text(
        "ram.proposal",
        main=name,
        wanted=site.wanted_m3s * LITRES_PER_M3,
        drive=plant.drive_flow_m3s * LITRES_PER_M3,
        waste=plant.waste_m3s * LITRES_PER_M3,
        rams=plant.rams,
        pipe=plant.drive_pipe.name,
        length=plant.drive_length_m,
        chamber=plant.chamber_m3 * LITRES_PER_M3,
        delivery_pipe=delivery_pipe.name if delivery_pipe else text("ram.same_pipe"),
        caveat=caveat,
    )
    return replace(plant, delivery_pipe=delivery_pipe), words


def _givens(main: Main, site: RamSite, plant: RamPlant | None) -> tuple[Given, ...]:
    def given(label: Text, value: float, unit: str, stated: float | None) -> Given:
        return Given(label, value, unit, "stated" if stated else "designed")

    beats = Given(
        text("ram.beats"),
        site.beats_per_minute,
        "1/min",
        "stated" if main.beats_per_minute else "assumed",
    )
    heights = (
        given(text("ram.fall"), site.fall_m, "m", main.fall_m),
        given(text("ram.lift"), site.lift_m, "m", main.lift_m == site.lift_m),
    )
    if plant is None:
        return heights
    drive_lps = plant.drive_flow_m3s * LITRES_PER_M3
    return (
        *heights,
        given(text("ram.drive_flow"), drive_lps, "L/s", main.drive_flow_lps),
        given(text("ram.drive_length"), plant.drive_length_m, "m", site.drive_length_m),
        given(text("ram.rams"), plant.rams, "", main.rams),
        beats,
    )
