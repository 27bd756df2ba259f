"""The [hydraulics] and [operation] sections."""

from typing import Literal, Self

from pydantic import Field, model_validator

from acueducto.campaign.base import Count, NonNegative, Number, Positive, Section, invalid


class HydraulicSettings(Section):
    headloss: Literal["hazen-williams", "darcy-weisbach"] = "hazen-williams"
    """The friction formula, for the network and the mains."""
    water_temperature_c: Number = Field(default=20, ge=0, le=60)
    """Sets the viscosity and the vapour pressure."""


class OperationSettings(Section):
    pattern: tuple[NonNegative, ...] | None = None
    """Demand in each of the 24 hours from midnight, in any unit. Left out, a village's day."""
    days: Count = Field(default=7, ge=2, le=60)
    """The length of the extended period. Its last day is reported."""
    pump_start_hour: NonNegative | None = Field(default=None, lt=24)
    """Pumps run for their hours a day from this hour. Left out, the run is centred on 13:00."""
    pump_on_percent: Positive | None = Field(default=None, gt=1, lt=100)
    """A level switch starts a pump, at any hour, at this share of its tank. Left out, 70."""
    pump_off_percent: Positive | None = Field(default=None, gt=1, le=100)
    """It stops the pump at this share. Left out, 100. With neither, pumps keep to their hours."""
    bulk_decay_per_day: NonNegative | None = Field(default=None, le=50)
    """First-order decay of chlorine in the water, from a bottle test. Left out, 0.5."""
    wall_decay_m_per_day: NonNegative = Field(default=0, le=10)
    """First-order decay of chlorine at the pipe wall."""

    @property
    def level_switches(self) -> bool:
        return bool(self.pump_on_percent or self.pump_off_percent)

    @property
    def switch_percents(self) -> tuple[float, float]:
        return self.pump_on_percent or 70.0, self.pump_off_percent or 100.0

    @model_validator(mode="after")
    def _coherent(self) -> Self:
        if self.pattern is not None and (len(self.pattern) != 24 or not any(self.pattern)):
            raise invalid("operation.bad_pattern", count=len(self.pattern))
        on, off = self.switch_percents
        if on >= off:
            raise invalid("operation.bad_switches", on=on, off=off)
        return self
