"""What is inspected, and what the inspection may hold against it."""

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from acueducto.core.findings import Finding
from acueducto.costs.quantities import Takeoff
from acueducto.design.distribution.model import Distribution
from acueducto.design.mains.model import MainDesign
from acueducto.design.plant.model import PlantDesign
from acueducto.design.tanks import TankDesign
from acueducto.system.flows import DesignFlows, MainFlows
from acueducto.terrain.surface import Terrain
from acueducto.words import Text


@dataclass(frozen=True)
class FinishedWorks:
    network: Distribution
    mains: Mapping[str, MainDesign]
    tanks: Mapping[str, TankDesign]
    flows: MainFlows  # as they really run
    demand: DesignFlows
    yields_m3s: Mapping[str, float | None]  # by source
    chlorinated: tuple[str, ...]  # sources whose dose the simulation follows
    households: pd.DataFrame  # x, y and pipe
    sketched: tuple[str, ...]  # nodes and sites that are not where they are drawn
    takeoff: Takeoff
    terrain: Terrain
    reported: tuple[Finding, ...]  # by the design itself
    plants: tuple[PlantDesign, ...] = ()

    def admits(self, subject: str | None, *checks: str) -> bool:
        """Whether the design reports this fault itself, so that the two agree."""
        return any(
            found.status != "pass"
            and found.check.startswith(checks)
            and subject in (None, found.subject)
            for found in self.reported
        )

    def fails(self, subject: str | None, *checks: str) -> bool:
        return any(
            found.status == "fail"
            and found.check.startswith(checks)
            and subject in (None, found.subject)
            for found in self.reported
        )


@dataclass(frozen=True)
class Disagreement:
    subject: str
    words: Text
    at: tuple[float, float] | None = None
