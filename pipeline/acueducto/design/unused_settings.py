"""Settings that are valid, and had no effect on this design. Whoever wrote one expected some."""

from collections.abc import Iterator
from typing import TypeAlias

from acueducto.campaign.base import Section
from acueducto.campaign.model import Campaign
from acueducto.campaign.network import NetworkSettings
from acueducto.core.findings import SETTINGS_FILE, Finding, some
from acueducto.core.norms import cite
from acueducto.design.distribution.candidates import priced_sizes
from acueducto.design.distribution.limits import NetworkLimits
from acueducto.design.distribution.model import Distribution
from acueducto.design.distribution.paths import is_branched
from acueducto.design.tanks import is_existing
from acueducto.materials.pipes import Catalogs, is_size
from acueducto.words import Text, text

_Unused: TypeAlias = tuple[str, Text]  # the dotted key, and why


def check_effect(
    campaign: Campaign,
    design: Distribution,
    catalogs: Catalogs,
    limits: NetworkLimits,
    laid_out: bool,
) -> tuple[Finding, ...]:
    unused = (
        *_of_network(campaign, design, laid_out),
        *_of_tanks(campaign, design),
        *_of_mains(campaign),
        *_of_running(campaign, design),
    )
    findings = [_finding(key, why) for key, why in unused]
    return (*findings, *_sizes_left_out(campaign.network, design, catalogs, limits))


def _finding(key: str, why: Text) -> Finding:
    words = text("finding.setting", key=key, fault=text("unused.no_effect", why=why))
    return Finding("campaign.no_effect", "warn", words, file=SETTINGS_FILE)


def _stated(section: Section, prefix: str, keys: str, why: str) -> Iterator[_Unused]:
    """Those of the keys that do not have their default."""
    for key in keys.split():
        if getattr(section, key) != type(section).model_fields[key].default:
            yield f"{prefix}.{key}", text(f"unused.{why}")


def _of_network(campaign: Campaign, design: Distribution, laid_out: bool) -> Iterator[_Unused]:
    settings, pipes = campaign.network, design.network.pipes
    if not pipes:
        yield from _stated(settings, "network", "catalog allocation supply_head_m", "no_network")
    if all(pipe.existing for pipe in pipes):
        yield from _stated(settings, "network", "price_per_m", "no_new_pipe")
        yield from _stated(campaign.budget, "budget", "cover_m", "no_new_pipe")
    if not design.sizing:
        yield from _stated(
            settings, "network", "effort split_pipes other_catalogs", "nothing_sized"
        )
    if not (laid_out or settings.place_breaks):
        yield from _stated(settings, "network", "pressure_break", "nothing_laid_out")
    if not laid_out or campaign.files.pipes:
        for tank in campaign.tanks:
            yield from _stated(tank, f"tanks.{tank.id}", "serves service_area", "pipes_decide")
    if not campaign.files.pipes:
        yield from _stated(settings, "network", "place_breaks", "always_zoned")
    if design.sizing and not is_branched(design.network):
        yield from _stated(settings, "network", "split_pipes", "looped")
    taps = campaign.taps
    if not design.houses.by_pipe and not design.houses.by_node:
        yield from _stated(
            taps, "taps", " ".join(sorted(taps.model_fields_set - {"rule"})), "no_taps"
        )
    else:
        foreign = "quality_percent" if taps.rule == "root" else "k_lps"
        yield from _stated(taps, "taps", foreign, "other_rule")


def _of_tanks(campaign: Campaign, design: Distribution) -> Iterator[_Unused]:
    for tank in campaign.tanks:
        key = f"tanks.{tank.id}"
        if is_existing(tank):
            yield from _stated(tank, key, "tower_price_per_m max_tower_m", "existing")
        elif tank.floor_m is not None:
            yield from _stated(tank, key, "max_tower_m", "floor_stated")
        elif tank.id not in design.heads_m:
            yield from _stated(tank, key, "tower_price_per_m max_tower_m", "feeds_no_pipe")
    if campaign.tanks and all(tank.balancing == "mass_curve" for tank in campaign.tanks):
        yield from _stated(campaign.demand, "demand", "storage_percent", "by_mass_curve")


def _of_mains(campaign: Campaign) -> Iterator[_Unused]:
    ends = {end for main in campaign.mains for end in (main.from_id, main.to_id)}
    yield from (
        (f"boxes.{b.id}", text("unused.no_main")) for b in campaign.boxes if b.id not in ends
    )
    # An alternative may rebuild an existing main, at these prices.
    for main in () if campaign.alternatives else campaign.mains:
        for number, section in enumerate(main.sections if main.existing else (), start=1):
            yield from _stated(
                section, f"mains.{main.id}.sections.{number}", "price_per_m", "existing"
            )


def _of_running(campaign: Campaign, design: Distribution) -> Iterator[_Unused]:
    settings, switches = campaign.operation, "pump_on_percent pump_off_percent"
    if all(main.kind != "pumped" for main in campaign.mains):
        yield from _stated(settings, "operation", f"pump_start_hour {switches}", "no_pump")
    elif settings.pump_start_hour is not None:
        yield from _stated(settings, "operation", switches, "timetable")
    if not design.network.pipes:
        yield from _stated(
            settings, "operation", "days bulk_decay_per_day wall_decay_m_per_day", "no_network"
        )


def _sizes_left_out(
    settings: NetworkSettings, design: Distribution, catalogs: Catalogs, limits: NetworkLimits
) -> Iterator[Finding]:
    """Sizes with a price that sizing was never offered."""
    names = dict.fromkeys(p.catalog for p in design.network.pipes if p.catalog and not p.existing)
    names |= dict.fromkeys([settings.catalog] if names and settings.catalog else [])
    sizes = [size for name in names for size in priced_sizes(catalogs, name, settings)]
    priced = [size for size in sizes if size.price_per_m is not None]
    strangers = [n for n in settings.price_per_m if not any(is_size(size, n) for size in priced)]
    if strangers and any(not pipe.existing for pipe in design.network.pipes):
        yield _finding("network.price_per_m", text("unused.not_listed", sizes=some(strangers)))
    least_mm, rule = limits.min_diameter_mm or 0.0, limits.rule("network.diameter_min")
    narrow = dict.fromkeys(
        s.size_or_bore for s in priced if (s.nominal_mm or s.inner_mm) < least_mm
    )
    if narrow and rule and design.sizing:
        words = text("unused.too_narrow", sizes=some(narrow), least=least_mm)
        yield cite(Finding("network.sizes_left_out", "warn", words, limit=least_mm), rule)
