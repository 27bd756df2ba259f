"""Quantities of wells and of power supplies, and a priced pump held against the designed one."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from acueducto.campaign.sources import Source
from acueducto.core.findings import Finding
from acueducto.core.units import KW_PER_HP, LITRES_PER_GALLON, M_PER_FOOT, MM_PER_INCH
from acueducto.costs.pricing import payers_of, rows_for
from acueducto.costs.quantities import Quantity
from acueducto.design.mains.model import Mains
from acueducto.design.power.supply import PowerSupplies
from acueducto.ingest.prices.keys import Key, Unit
from acueducto.ingest.prices.reader import PriceRow
from acueducto.words import text

_FIGURE = r"(?<![\d.,/])(?:(\d+)[ -])??(\d+/[1-9]|\d+(?:[.,]\d+)?)\s*"
# How a description gives each figure, and what turns its units into ours.
_PLATE = {
    "hp": ("", {"hp": 1.0, "cv": 0.986, "kw": 1 / KW_PER_HP}),
    "L/s": ("", {"gpm": LITRES_PER_GALLON / 60, "l/s": 1.0, "lps": 1.0, "m3/h": 1 / 3.6}),
    "m": (r"\b(?:ctd|cdt|tdh|adt|hdt|h)\s*[=:]?\s*", {"'": M_PER_FOOT, "pies": M_PER_FOOT, "m": 1}),
}
_ALIKE = 0.2


@dataclass(frozen=True)
class PricedPumps:
    findings: tuple[Finding, ...] = ()


def well_quantities(sources: Sequence[Source]) -> Iterator[Quantity]:
    for source in sources:
        works, casing_in = source.works, source.casing_in
        if not works or works.existing:
            continue
        screen_m = works.screen_m[1] - works.screen_m[0] if works.screen_m else 0.0
        lengths_m = {
            "drilling": works.depth_m,
            "casing": works.depth_m - screen_m,
            "screen": screen_m,
            "gravel_pack": works.gravel_m,
            "well_seal": works.seal_m,
        }
        chapter = text("power.chapter.well", id=source.id)
        for kind, length_m in lengths_m.items():
            if not length_m:
                continue
            measures: dict[Unit, float] = {"m": length_m}
            if kind in ("gravel_pack", "well_seal") and works.bore_in and casing_in:
                ring_m2 = math.pi / 4 * (works.bore_in**2 - casing_in**2) * (MM_PER_INCH / 1e3) ** 2
                measures = {"m3": ring_m2 * length_m, "m": length_m}
            name = text(f"power.item.{kind}", bore=works.bore_in or "?", casing=casing_in or "?")
            yield Quantity(chapter, source.id, f"{kind}@{source.id}", name, measures)


def power_quantities(supplies: PowerSupplies, mains: Mains) -> Iterator[Quantity]:
    for name, supply in supplies.by_id.items():
        chapter, main = text("power.chapter.power", id=name), mains.by_id[name]
        for item in supply.equipment:
            measures: dict[Unit, float] = {"each": item.count, "lump": 1}
            yield Quantity(chapter, name, f"{item.kind}@{name}", item.name, measures, item.price)
        if (cable := supply.cable) and main.pump and not main.keeps_equipment:
            length_m = cable.length_m * main.pump.duty_pumps
            words = text("power.item.cable", mm2=cable.mm2)
            yield Quantity(chapter, name, f"cable@{name}", words, {"m": length_m})


def plate_of(description: str) -> dict[str, float]:
    """
    >>> plate_of("Bomba de 1 1/2 HP, Q=2,5 l/s, CTD=40 m, 1/60/230 v")
    {'hp': 1.5, 'L/s': 2.5, 'm': 40.0}
    """
    plate = {}
    for ours, (label, units) in _PLATE.items():
        pattern = f"{label}{_FIGURE}({'|'.join(units)})(?![a-z])"
        if found := re.search(pattern, description.casefold().replace("³", "3")):
            over, _, under = found[2].replace(",", ".").partition("/")
            figure = int(found[1] or 0) + float(over) / int(under) if under else float(over)
            plate[ours] = figure * units[found[3]]
    return plate


def check_priced_pumps(mains: Mains, rows: Sequence[PriceRow]) -> PricedPumps:
    findings = []
    for name, main in mains.by_id.items():
        if not (pump := main.pump) or main.keeps_equipment:
            continue
        designed = {"hp": pump.motor_hp}
        if pump.duty_pumps == 1:
            designed |= {"L/s": 1000 * main.flow_m3s, "m": main.total_head_m}
        key = Key("pump", place=name.casefold())
        for row in payers_of(key, rows) or rows_for(key, rows):
            apart = tuple(
                text("power.priced.figure", priced=priced, designed=own, unit=unit)
                for unit, priced in plate_of(row.description).items()
                if (own := designed.get(unit)) and abs(priced / own - 1) > _ALIKE
            )
            if apart:
                words = text("power.priced.differs", main=name, figures=apart)
                findings.append(row.finding("budget.pump", "warn", words))
    return PricedPumps(tuple(findings))
