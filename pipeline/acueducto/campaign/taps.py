"""The [taps] section."""

from typing import Literal

from pydantic import Field

from acueducto.campaign.base import Efficiency, NonNegative, Positive, Section


class TapSettings(Section):
    rule: Literal["root", "binomial", "none"] = "root"
    """What a branch with n houses carries: k·√(n − 1), NeatWork's load factor, or its share."""
    flow_lps: Positive = Field(default=0.1, ge=0.02, le=1)
    """The flow that a house must get from its tap."""
    k_lps: Positive | None = Field(default=None, le=1)
    """Of the `root` rule. Left out, the norm's, else 0.15."""
    open_percent: Efficiency | None = None
    """The taps open at once. Left out, those that draw the peak flow; 40 for `binomial`."""
    quality_percent: Efficiency = Field(default=65, lt=100)
    """Of the `binomial` rule: how often a pipe's flow stays within its design flow."""
    min_pressure_m: NonNegative | None = Field(default=None, le=50)
    """To be left at a house when taps open together. Left out, the norm's minimum pressure."""
    orifices: bool | None = None
    """Whether connections get orifices. Left out, yes on a branched network that is sized here."""
    orifice_mm: tuple[Positive, ...] = Field(default=(2, 2.5, 3, 3.5, 4, 5, 6), min_length=1)
    """The orifices that can be made."""
