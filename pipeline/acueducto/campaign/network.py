"""The [network] section."""

from typing import Literal

from acueducto.campaign.base import Name, Number, Positive, Section


class NetworkSettings(Section):
    layout: Literal["branched", "looped"] | None = None
    allocation: Literal["weights", "lots", "area", "length", "households", "fixtures"] | None = None
    catalog: Name | None = None
    price_per_m: dict[str, Positive] = {}
    supply_head_m: Number | None = None
    seed: int = 0
    """Sizing gives the same result for the same seed."""
    effort: Positive = 1
    """A multiplier on how long sizing searches."""
