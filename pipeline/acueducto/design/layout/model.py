"""The network's shape, before any pipe is sized."""

from dataclasses import dataclass, field
from typing import Any, Literal

from acueducto.campaign.tanks import Tank
from acueducto.core.findings import Finding
from acueducto.core.workings import Given
from acueducto.design.layout.perimeters import Loop
from acueducto.hydraulics.network import Network
from acueducto.ingest.network.model import XY
from acueducto.terrain.sites import Sites
from acueducto.words import Text


@dataclass(frozen=True)
class Unserved:
    """A household that the network does not reach, and why."""

    lot: str
    position: int  # in the census, whose lots may share a name
    x: float
    y: float
    reason: Text


@dataclass(frozen=True)
class Layout:
    network: Network = field(default_factory=Network)
    sites: Sites = field(default_factory=Sites)
    tanks: tuple[Tank, ...] = ()  # the campaign's, or the one proposed where it has none
    origin: Literal["none", "stated", "streets", "terrain"] = "none"
    transit: tuple[str, ...] = ()  # nodes that draw no water: tanks, and their way to the houses
    express: tuple[str, ...] = ()  # pipes that pass houses by, to feed another pressure zone
    # Nodes outside the pressures of their zone, whose houses are each held at their own level.
    unheld: tuple[str, ...] = ()
    # By a node of each pressure zone, the positions in the census of the lots that it is to serve.
    lots_by_zone: dict[str, tuple[int, ...]] = field(default_factory=dict)
    streets: tuple[tuple[XY, ...], ...] = ()  # from corner to corner
    lots_by_pipe: dict[str, dict[str, float]] = field(default_factory=dict)  # as stated, by use
    located: bool = True  # every junction has true coordinates, though a tank may not
    sketched: tuple[str, ...] = ()  # nodes and sites that were drawn in for want of coordinates
    loops: tuple[Loop, ...] = ()
    unserved: tuple[Unserved, ...] = ()
    givens: tuple[Given, ...] = ()
    findings: tuple[Finding, ...] = ()

    @property
    def laid_out(self) -> bool:
        """Some of its pipes are not in the campaign's tables."""
        return self.origin in ("streets", "terrain")

    def summary(self) -> dict[str, Any]:
        if self.origin == "none":
            return {}
        return {
            "layout": {
                "origin": self.origin,
                "schematic": self.network.schematic,
                "nodes": len(self.network.nodes),
                "pipes": len(self.network.pipes),
                "length_m": sum(pipe.length_m for pipe in self.network.pipes),
                "loops": len(self.loops),
                "pressure_breaks": len(self.network.reducers),
                "unserved_households": len(self.unserved),
            }
        }
