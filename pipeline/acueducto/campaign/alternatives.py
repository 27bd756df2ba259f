"""The [[alternatives]] section."""

from pydantic import Field

from acueducto.campaign.base import Name, NonNegative, Section
from acueducto.campaign.mains import MainKeys, MainKind
from acueducto.campaign.power import Power


class MainChange(MainKeys):
    """Keys that replace those of the main with this id. A new id adds a main."""

    kind: MainKind | None = None
    """Another kind drops the keys that belong to the old one."""
    from_id: Name | None = Field(default=None, alias="from")
    """The source or tank that it draws from."""
    to_id: Name | None = Field(default=None, alias="to")
    """The tank that it fills."""
    unset: tuple[Name, ...] = ()
    """Keys of the main to leave out, so that they are designed, such as `["flow_lps"]`."""


class Alternative(Section):
    """Another way to fill the same tanks, compared with the design as it stands."""

    id: Name
    """Its name in the comparison."""
    description: str = ""
    """What it changes, for the report."""
    mains: tuple[MainChange, ...] = ()
    """The mains that it changes or adds."""
    power: tuple[Power, ...] = ()
    """Power supplies, each in place of the whole of its main's own."""
    without: tuple[Name, ...] = ()
    """The mains that it does away with."""
    extra_capital: NonNegative = 0
    """Works that it needs besides pipes, pumps and rams, such as a power line."""
    extra_per_year: NonNegative = 0
    """Running costs besides energy and upkeep, such as an operator."""
