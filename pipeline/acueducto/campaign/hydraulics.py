"""The [hydraulics] and [operation] sections."""

from typing import Literal

from pydantic import Field

from acueducto.campaign.base import Number, Section


class HydraulicSettings(Section):
    headloss: Literal["hazen-williams", "darcy-weisbach"] = "hazen-williams"
    """The friction formula, for the network and the mains."""
    water_temperature_c: Number = Field(default=20, ge=0, le=60)
    """Sets the viscosity and the vapour pressure."""


class OperationSettings(Section):
    pass
