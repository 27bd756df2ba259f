"""The [network] section."""

from typing import Literal, TypeAlias

from pydantic import Field

from acueducto.campaign.base import Name, Number, Positive, Section

AllocationMethod: TypeAlias = Literal["weights", "lots", "area", "length", "households", "fixtures"]

USUAL_CONNECTION_M = 50.0


class NetworkSettings(Section):
    layout: Literal["branched", "looped", "none"] | None = None
    """How to lay a network out, or extend the stated one. With no pipes, `branched`."""
    allocation: AllocationMethod | None = None
    """How the peak flow is shared among the nodes. Left out, it is chosen from the data."""
    catalog: Name | None = None
    """The catalogue of every pipe that names none, if strong enough. Left out, `pvc-sdr26`."""
    other_catalogs: tuple[Name, ...] = ()
    """Further catalogues that sizing may take a pipe from, wherever it stands the pressure."""
    split_pipes: bool | None = None
    """Whether a pipe of a branched network may have two sizes. Left out, only one laid out here."""
    price_per_m: dict[str, Positive] = {}
    """The price of a metre of pipe by nominal size. Sizing chooses among these sizes."""
    supply_head_m: Number | None = Field(default=None, ge=-500, le=7000)
    """The head that feeds the network, in place of the tank's floor and overflow."""
    connection_max_m: Number = Field(default=USUAL_CONNECTION_M, ge=5, le=1000)
    """The longest house connection: a laid-out network comes this near to every household."""
    pressure_break: Literal["break_box", "reducing_valve"] | None = None
    """What starts a lower pressure zone. Left out, a box, or a valve where a box is much dearer."""
    place_breaks: bool = False
    """Divides a stated network into pressure zones. One that is laid out always is."""
    seed: int = Field(default=0, strict=True, ge=0, lt=2**31)
    """Sizing gives the same result for the same seed."""
    effort: Positive = Field(default=1, le=1000)
    """A multiplier on how long sizing searches."""
