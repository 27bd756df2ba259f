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
    demand_per_kw_month: NonNegative = 0
    """The monthly charge for each kW that a pump on the grid draws."""
    fixed_per_month: NonNegative = 0
    """The standing charge of each pumped main on the grid."""
    pump_life_years: Count | None = None
    """After which alternatives buy their pumps again. Left out, they last all the `years`."""
    maintenance_per_year: NonNegative = 0
    """Upkeep of each pumped main."""
    pump_cost: PumpCost | None = None
    """The price of a pump set by its power."""
