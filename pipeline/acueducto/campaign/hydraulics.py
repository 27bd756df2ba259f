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
    """Pumps run only for their hours a day from this hour. Left out, whenever a tank calls."""
    pump_on_percent: Positive = Field(default=70, gt=1, lt=100)
    """A pump starts when its tank falls to this share of its useful volume."""
    pump_off_percent: Positive = Field(default=100, gt=1, le=100)
    """A pump stops when its tank rises to this share."""
    bulk_decay_per_day: NonNegative | None = Field(default=None, le=50)
    """First-order decay of chlorine in the water, from a bottle test. Left out, 0.5."""
    wall_decay_m_per_day: NonNegative = Field(default=0, le=10)
    """First-order decay of chlorine at the pipe wall."""

    @model_validator(mode="after")
    def _coherent(self) -> Self:
        if self.pattern is not None and (len(self.pattern) != 24 or not any(self.pattern)):
            raise invalid("operation.bad_pattern", count=len(self.pattern))
        if self.pump_on_percent >= self.pump_off_percent:
            on, off = self.pump_on_percent, self.pump_off_percent
            raise invalid("operation.bad_switches", on=on, off=off)
        return self
