"""The [budget] section."""

from pydantic import Field

from acueducto.campaign.base import Name, NonNegative, Percent, Positive, Section


class BudgetSettings(Section):
    overhead_percent: Percent = 0
    """Indirect costs, of the direct cost."""
    profit_percent: Percent = 0
    """The contractor's profit, of the direct cost."""
    tax_percent: Percent = 0
    """Tax, of the direct cost with overhead and profit."""
    cover_m: Positive | None = Field(default=None, le=20)
    """Soil over the network's pipes. Left out, the norm's. A main has its own `cover_m`."""
    bedding_m: NonNegative | None = Field(default=None, le=1)
    """The bed of sand under a pipe. Left out, 0.1."""
    connections: int | None = Field(default=None, strict=True, ge=0, le=10**7)
    """House connections to build. Left out, one for each lot in use along a new pipe."""
    monthly_costs: dict[Name, NonNegative] = {}
    """Running costs besides energy and chlorine, by name, as `{ Operador = 3000 }`."""
