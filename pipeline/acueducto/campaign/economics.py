"""The [economics] section."""

from acueducto.campaign.base import Count, NonNegative, Percent, Positive, Section


class PumpCost(Section):
    """The price of a pump set: coefficient × installed hp ^ exponent."""

    coefficient: Positive
    """In the campaign's currency."""
    exponent: Positive
    """On the installed horsepower."""


class Economics(Section):
    interest_percent: Percent
    """The yearly discount rate."""
    years: Count
    """The years over which running costs are counted."""
    energy_per_kwh: NonNegative
    """The price of electricity."""
    maintenance_per_year: NonNegative = 0
    """Upkeep of each pumped main."""
    pump_cost: PumpCost | None = None
    """The price of a pump set by its power."""
