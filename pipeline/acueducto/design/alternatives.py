"""Alternatives compared on capital, running cost and present value."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from acueducto.campaign.alternatives import Alternative
from acueducto.campaign.economics import Economics
from acueducto.campaign.mains import Main
from acueducto.campaign.power import Power, dull_days_of
from acueducto.core.findings import Finding, InputRefused, Status
from acueducto.core.units import LITRES_PER_M3
from acueducto.demand.conveyance import convey
from acueducto.demand.duty import Duty
from acueducto.design.mains.conditions import Conditions
from acueducto.design.mains.model import MainDesign, Mains
from acueducto.design.mains.running import annuity_factor
from acueducto.design.mains.system import design_mains
from acueducto.design.power.bills import billed, renewals
from acueducto.design.power.supply import PowerInputs, PowerSupplies, supply_power
from acueducto.design.variants import BASE, mains_of
from acueducto.system.flows import FLOW_TOLERANCE, MainFlows
from acueducto.system.serviceability import stops_water
from acueducto.words import Text, text


@dataclass(frozen=True)
class Appraisal:
    """Costs are of what has a price; `unpriced` lists the rest."""

    id: str
    description: str
    mains: Mains
    faults: tuple[Text, ...]  # why it cannot work
    breaches: tuple[Text, ...]  # limits that it fails although it works
    unpriced: tuple[Text, ...]
    capital: float
    energy_kwh_year: float
    running_per_year: float | None  # None without [economics]
    present_value: float | None

    @property
    def works(self) -> bool:
        return not self.faults

    def summary(self) -> dict[str, Any]:
        return {
            "works": self.works,
            "fully_priced": not self.unpriced,
            "capital": self.capital,
            "energy_kwh_year": self.energy_kwh_year,
            "running_per_year": self.running_per_year,
            "present_value": self.present_value,
        }


@dataclass(frozen=True)
class Alternatives:
    appraisals: tuple[Appraisal, ...] = ()  # the design as it stands comes first
    best: str | None = None  # only where the prices settle it
    findings: tuple[Finding, ...] = ()

    def summary(self) -> dict[str, Any]:
        if not self.appraisals:
            return {}
        options = {appraisal.id: appraisal.summary() for appraisal in self.appraisals}
        return {"alternatives": {"best": self.best, "options": options}}


def compare(
    alternatives: tuple[Alternative, ...],
    mains: tuple[Main, ...],
    duty: Duty,
    conditions: Conditions,
    power: tuple[Power, ...] = (),
    site: PowerInputs | None = None,
) -> Alternatives:
    """Each is designed in full between the same tanks, whose cost is left out of them all."""
    if not alternatives:
        return Alternatives()
    duty = replace(duty, share_by_tank=duty.scheme.service_shares(duty.share_by_tank))
    appraisals = tuple(
        _appraise(alternative, mains_of(alternative, mains), duty, conditions, power, site)
        for alternative in (Alternative(id=BASE), *alternatives)
    )
    findings = [_verdict(appraisal) for appraisal in appraisals]
    for other in alternatives:
        if dull_days_of(_power_of(other, mains_of(other, mains), power)) != dull_days_of(power):
            words = text("power.other_tank", name=other.id)
            findings.append(Finding("alternative.storage", "warn", words, other.id))
    best, ranking = _rank(appraisals)
    return Alternatives(appraisals, best, (*findings, ranking))


def _power_of(
    alternative: Alternative, mains: tuple[Main, ...], own: tuple[Power, ...]
) -> tuple[Power, ...]:
    pumped = {main.id for main in mains if main.kind == "pumped"}
    return tuple({p.main: p for p in (*own, *alternative.power) if p.main in pumped}.values())


def _appraise(
    alternative: Alternative,
    mains: tuple[Main, ...],
    duty: Duty,
    conditions: Conditions,
    own: tuple[Power, ...],
    site: PowerInputs | None,
) -> Appraisal:
    power = _power_of(alternative, mains, own)
    try:
        flows = convey(mains, replace(duty, dull_days=dull_days_of(power)), conditions.norm)
        designed = billed(design_mains(mains, flows, conditions), power, conditions.economics)
        supplies = supply_power(power, designed, flows, site) if site else PowerSupplies()
    except InputRefused as refusal:
        raise InputRefused(_within(alternative, found) for found in refusal.findings) from refusal
    designs = designed.by_id.values()
    findings = (*flows.findings, *designed.findings, *supplies.findings)
    failed = [found for found in findings if found.status == "fail"]
    items = [item for design in designs for item in _items(design)]
    equipment = [item for supply in supplies.by_id.values() for item in supply.equipment]
    items += [(item.name, item.price and item.price * item.count) for item in equipment]
    unfuelled = (p for p in power if p.kind == "diesel" and p.fuel_per_litre is None)
    items += [(text("power.bill.fuel", id=p.main), None) for p in unfuelled]
    capital = alternative.extra_capital + sum(cost for _, cost in items if cost is not None)
    kwh = sum(design.pump.energy_kwh_year for design in designs if design.pump)
    faults = [found.text for found in failed if stops_water(found)] + list(
        _shortages(flows, conditions)
    )
    running = present_value = None
    if economics := conditions.economics:
        running = alternative.extra_per_year + _running(designed, economics)
        worn = [((item.price or 0.0) * item.count, item.life_years) for item in equipment]
        worn += [(d.equipment_cost or 0.0, economics.pump_life_years) for d in designs if d.pump]
        # Replacements count as the yearly sum that would pay for them.
        running += sum(renewals(*each, economics) for each in worn) / annuity_factor(economics)
        present_value = capital + annuity_factor(economics) * running
    return Appraisal(
        alternative.id,
        alternative.description,
        designed,
        tuple(faults) if mains else (text("alternatives.no_mains"),),
        tuple(found.text for found in failed if not stops_water(found)),
        tuple(label for label, cost in items if cost is None),
        float(capital),
        float(kwh),
        running,
        present_value,
    )


def _within(alternative: Alternative, found: Finding) -> Finding:
    """A fault at a main's key, moved to the alternative that brought it about."""
    key = str(found.text.values.get("key", ""))
    if alternative.id == BASE or not key.startswith("mains."):
        return found
    values = found.text.values | {"key": f"alternatives.{alternative.id}.{key}"}
    return replace(found, text=Text(found.text.key, values))


def _items(design: MainDesign) -> Iterator[tuple[Text, float | None]]:
    if design.keeps_equipment:
        return
    lengths_m = dict.fromkeys((stretch.pipe for stretch in design.stretches), 0.0)
    for stretch in design.stretches:
        lengths_m[stretch.pipe] += stretch.length_m
    if plant := design.ram and design.ram.plant:
        drive_m = plant.rams * plant.drive_length_m
        lengths_m[plant.drive_pipe] = lengths_m.get(plant.drive_pipe, 0.0) + drive_m
    for pipe, length_m in () if design.existing else lengths_m.items():
        cost = None if pipe.price_per_m is None else pipe.price_per_m * length_m
        yield text("mains.length_of", length=length_m, pipe=pipe.name), cost
    if design.pump:
        count, hp = design.pump.duty_pumps + design.pump.standby_pumps, design.pump.motor_hp or "?"
        yield text("alternatives.pumps", main=design.id, count=count, hp=hp), design.equipment_cost
    else:
        yield text("alternatives.equipment", main=design.id), design.equipment_cost


def _running(mains: Mains, economics: Economics) -> float:
    machines = sum(bool(design.pump or design.ram) for design in mains.by_id.values())
    bills = (design.pump.energy_cost_year for design in mains.by_id.values() if design.pump)
    return sum(bill or 0.0 for bill in bills) + machines * economics.maintenance_per_year


def _shortages(flows: MainFlows, conditions: Conditions) -> Iterator[Text]:
    for name, drawn in flows.by_source.items():
        yield_m3s = conditions.ends[name].yield_m3s
        if yield_m3s is not None and drawn.flow_m3s > yield_m3s * (1 + FLOW_TOLERANCE):
            flow, most = drawn.flow_m3s * LITRES_PER_M3, yield_m3s * LITRES_PER_M3
            yield text("alternatives.overdraws", source=name, flow=flow, most=most)


def _verdict(appraisal: Appraisal) -> Finding:
    name = appraisal.id
    if appraisal.faults:
        # A warning: an option ruled out is no fault in the design, which has its own findings.
        words = text("alternatives.cannot_work", name=name, why=appraisal.faults[0])
        return Finding("alternative.works", "warn", words, name)
    if appraisal.breaches:
        words = text("alternatives.breaches", name=name, why=appraisal.breaches[0])
        return Finding("alternative.works", "warn", words, name)
    return Finding("alternative.works", "pass", text("alternatives.works", name=name), name)


def _rank(appraisals: tuple[Appraisal, ...]) -> tuple[str | None, Finding]:
    """A missing price can only raise a cost. So the cheapest is certain to be the best only if
    whatever it lacks a price for is in every rival too."""
    working = [appraisal for appraisal in appraisals if appraisal.works]
    if not working:
        return None, Finding("alternative.best", "fail", text("alternatives.none_works"))
    if working[0].present_value is None:
        frugal = min(working, key=lambda appraisal: appraisal.energy_kwh_year)
        words = text("alternatives.no_economics", name=frugal.id, kwh=frugal.energy_kwh_year)
        return None, Finding("alternative.best", "unknown", words)
    best = min(working, key=lambda appraisal: appraisal.present_value or 0.0)
    figures = {"value": best.present_value or 0.0, "capital": best.capital}
    figures["running"] = best.running_per_year or 0.0
    own = tuple(item for item in best.unpriced if any(item not in a.unpriced for a in working))
    if own:
        words = text("alternatives.unsettled", name=best.id, items=own, **figures)
        return None, Finding("alternative.best", "unknown", words, best.id, best.present_value)
    caveats = [text("alternatives.leaves_out", items=best.unpriced)] if best.unpriced else []
    caveats += [text("alternatives.but", why=why) for why in best.breaches[:1]]
    words = text("alternatives.best", name=best.id, **figures)
    for caveat in caveats:
        words = text("alternatives.joined", first=words, second=caveat)
    status: Status = "warn" if best.breaches else "pass"
    return best.id, Finding("alternative.best", status, words, best.id, best.present_value)
