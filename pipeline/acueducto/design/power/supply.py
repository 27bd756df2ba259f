"""The supply of each main that has a [[power]] table."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from pyproj import Transformer

from acueducto.campaign.power import Power
from acueducto.core.calculation import Calculation
from acueducto.core.findings import Finding, InputRefused, setting_problem
from acueducto.core.units import KW_PER_HP, LITRES_PER_M3
from acueducto.core.workings import Given
from acueducto.design.mains.model import MainDesign, Mains
from acueducto.design.power.motor import Cable, measured_efficiency, size_cable
from acueducto.design.power.solar import (
    SolarPump,
    check_shared_source,
    check_solar,
    rate_of,
    size_array,
)
from acueducto.ingest.sunshine import Sunshine
from acueducto.system.flows import MainFlows
from acueducto.words import Text, text
from acueducto_rules import Pack

_TO_PANEL_M = 10.0  # of cable from the well head
_PANEL_YEARS, _USUAL_YEARS = 25.0, 10.0


@dataclass(frozen=True)
class PowerInputs:
    sun: Sunshine
    max_day_m3s: float
    yields_m3s: Mapping[str, float | None]  # by source
    settings_m: Mapping[str, float | None]  # the depth of the pump, by well
    crs: str | None


@dataclass(frozen=True)
class Equipment:
    kind: str  # as a price list names it
    name: Text
    count: int
    price: float | None  # of each
    life_years: float | None


@dataclass(frozen=True)
class PowerSupply:
    id: str  # of its main
    kind: str
    solar: SolarPump | None = None
    cable: Cable | None = None
    efficiency_percent: float | None = None
    equipment: tuple[Equipment, ...] = ()
    givens: tuple[Given, ...] = ()
    findings: tuple[Finding, ...] = ()

    def summary(self) -> dict[str, Any]:
        figures: dict[str, Any] = {"kind": self.kind}
        if solar := self.solar:
            figures |= {
                "array_wp": solar.array_wp,
                "panels": solar.panels,
                "worst_month": solar.worst_month,
                "worst_month_m3_day": min(solar.m3_day),
                "needed_m3_day": solar.needed_m3_day,
                "noon_flow_lps": solar.noon_m3s * LITRES_PER_M3,
                "marginal": solar.marginal,
            }
        if cable := self.cable:
            figures |= {"cable_mm2": cable.mm2, "voltage_drop_percent": cable.drop_percent}
        if self.efficiency_percent is not None:
            figures["measured_efficiency_percent"] = self.efficiency_percent
        return figures


@dataclass(frozen=True)
class PowerSupplies:
    by_id: dict[str, PowerSupply] = field(default_factory=dict)

    @property
    def findings(self) -> tuple[Finding, ...]:
        return tuple(finding for supply in self.by_id.values() for finding in supply.findings)

    def summary(self) -> dict[str, Any]:
        return {"power": {n: s.summary() for n, s in self.by_id.items()}} if self.by_id else {}


def supply_power(
    power: tuple[Power, ...], mains: Mains, flows: MainFlows, inputs: PowerInputs
) -> PowerSupplies:
    """A main that turns out to need no pump has no supply."""
    driven = [(one, main) for one in power if (main := mains.by_id.get(one.main)) and main.pump]
    supplies = {main.id: _supply(one, main, flows, inputs) for one, main in driven}
    noons_m3s: dict[str, dict[str, float]] = defaultdict(dict)
    for _, main in driven:
        if solar := supplies[main.id].solar:
            noons_m3s[main.from_id][main.id] = solar.noon_m3s
    for source, by_main in noons_m3s.items():
        first = next(iter(by_main))
        shared = check_shared_source(by_main, inputs.yields_m3s.get(source))
        supplies[first] = replace(supplies[first], findings=supplies[first].findings + shared)
    return PowerSupplies(supplies)


def _supply(power: Power, main: MainDesign, flows: MainFlows, inputs: PowerInputs) -> PowerSupply:
    assert main.pump is not None
    pump, record = main.pump, Calculation(Pack(""), topic="power", subject=main.id)
    solar = cable = None
    if power.kind == "solar":
        _check_place(inputs, main)
        need_m3 = flows.carried_m3(inputs.max_day_m3s)[main.id] * flows.spill(main.id)
        head_m = pump.operating_head_m or main.total_head_m or 0.0
        record.given("head", head_m, "m", "designed")
        record.stated_or("dull_days", power.dull_days, power.reserve_days, "d")
        solar = size_array(power, inputs.sun, head_m, rate_of(main), need_m3, record)
        check_solar(solar, main, inputs.yields_m3s.get(main.from_id), not power.curves, record)
    if power.voltage_v:
        setting_m = inputs.settings_m.get(main.from_id)
        if not (power.cable_m or setting_m):
            raise InputRefused([setting_problem("power.cable_m", text("power.cable.no_length"))])
        length_m = record.stated_or("cable", power.cable_m, (setting_m or 0) + _TO_PANEL_M, "m")
        # A motor may be loaded to its plate, whatever the pump asks of it at the design flow.
        plate_w = 1000 * (pump.motor_hp or 0.0) * KW_PER_HP / 0.75
        running_w = 1000 * max(pump.electric_power_kw, power.measured_kw or 0) / pump.duty_pumps
        watts = solar.full_power_w if solar else max(plate_w, running_w)
        record.given("full_load", watts, "W", "designed")
        cable = size_cable(power, watts, length_m, record)
    efficiency = measured_efficiency(power, pump, record)
    supply = PowerSupply(main.id, power.kind, solar, cable, efficiency)
    return replace(
        supply,
        equipment=tuple(_equipment(power, solar)),
        givens=tuple(record.givens),
        findings=tuple(record.findings),
    )


def _equipment(power: Power, solar: SolarPump | None) -> Iterator[Equipment]:
    if solar:
        each_wp = solar.array_wp / solar.panels
        price = None if power.price_per_wp is None else power.price_per_wp * each_wp
        name = text("power.item.panel", wp=each_wp)
        yield Equipment("solar_panel", name, solar.panels, price, _PANEL_YEARS)
    if power.kind != "grid" or power.price is not None:
        life = power.life_years or (None if power.kind == "grid" else _USUAL_YEARS)
        yield Equipment("power_supply", text(f"power.item.{power.kind}"), 1, power.price, life)


def _check_place(inputs: PowerInputs, main: MainDesign) -> None:
    """A latitude that has lost its sign would turn the panels from the sun."""
    if main.schematic or not main.vertices or (inputs.crs or "local").casefold() == "local":
        return
    to_degrees = Transformer.from_crs(inputs.crs, "EPSG:4326", always_xy=True)
    site = to_degrees.transform(*main.vertices[0])[1]
    if abs(site - inputs.sun.latitude_deg) > 1:
        words = text("power.sun.elsewhere", stated=inputs.sun.latitude_deg, site=site)
        raise InputRefused([setting_problem("sun", words)])
