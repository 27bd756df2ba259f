"""What pumping takes: power, a motor, energy, and what they cost over the years."""

from dataclasses import dataclass

from acueducto.campaign.economics import Economics
from acueducto.campaign.mains import PumpSettings
from acueducto.core.units import KW_PER_HP, SECONDS_PER_HOUR
from acueducto.design.mains.inputs import MainInputs
from acueducto.design.mains.leg import lift_m
from acueducto.design.mains.line import PipeSchedule
from acueducto.hydraulics.pumps import commercial_motor_hp, shaft_power_kw

DAYS_PER_YEAR = 365
USUAL_PUMP_PERCENT = 70.0
_USUAL_MOTOR_PERCENT = 85.0
_USUAL_MOTOR_FACTOR = 1.15


def annuity_factor(economics: Economics) -> float:
    """The present value of 1 a year: (1 − (1 + i)^−n) / i.

    >>> round(annuity_factor(Economics(interest_percent=12, years=10, energy_per_kwh=0)), 3)
    5.65
    """
    rate = economics.interest_percent / 100
    return (1 - (1 + rate) ** -economics.years) / rate if rate else float(economics.years)


@dataclass(frozen=True)
class PumpStation:
    """The pumps of one main, whatever its pipes and their model."""

    inputs: MainInputs
    pump: PumpSettings
    pump_efficiency: float
    motor_efficiency: float
    motor_factor: float
    standby: int

    @property
    def duty(self) -> int:
        return self.pump.parallel * self.pump.series

    def suction_loss_m(self, flow_m3s: float) -> float:
        return self.pump.suction_loss_m * (flow_m3s / self.inputs.flow_m3s) ** 2

    def head_m(self, schedule: PipeSchedule, flow_m3s: float) -> float:
        """The system curve."""
        return lift_m(self.inputs, schedule, flow_m3s) + self.suction_loss_m(flow_m3s)

    def motor_hp(self, shaft_kw: float) -> float | None:
        return commercial_motor_hp(self.motor_factor * shaft_kw / self.duty / KW_PER_HP)

    def kwh_per_m3(self, head_m: float, efficiency: float) -> float:
        return shaft_power_kw(1.0, head_m, efficiency) / self.motor_efficiency / SECONDS_PER_HOUR

    def kwh_per_year(self, kwh_per_m3: float) -> float:
        return kwh_per_m3 * self.inputs.flow.mean_m3_day * DAYS_PER_YEAR

    def price(self, shaft_kw: float, each: float | None = None) -> float | None:
        """Of all the pumps: as stated, else from their catalogue, else by their power."""
        economics = self.inputs.conditions.economics
        if self.inputs.main.equipment_price is not None:
            return self.inputs.main.equipment_price
        if each is None and economics and economics.pump_cost:
            hp = self.motor_hp(shaft_kw) or self.motor_factor * shaft_kw / self.duty / KW_PER_HP
            each = economics.pump_cost.coefficient * hp**economics.pump_cost.exponent
        return None if each is None else each * (self.duty + self.standby)


def station_of(inputs: MainInputs) -> PumpStation:
    main, record = inputs.main, inputs.record
    motor = main.motor_efficiency_percent
    source = None if inputs.start.kind == "tank" else inputs.start.kind
    return PumpStation(
        inputs,
        main.pump or PumpSettings(),
        (main.pump_efficiency_percent or USUAL_PUMP_PERCENT) / 100,
        record.stated_or("motor_efficiency", motor, _USUAL_MOTOR_PERCENT, "%") / 100,
        record.from_norm("motor_factor", "pump.motor_factor", "")
        or record.given("motor_factor", _USUAL_MOTOR_FACTOR, "", "assumed"),
        round(record.from_norm("standby", "pump.standby", "", source=source) or 0),
    )
