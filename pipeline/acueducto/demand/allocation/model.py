"""The peak flow at each node, and who draws it."""

from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from acueducto.campaign.network import AllocationMethod
from acueducto.core.findings import Finding
from acueducto.core.frames import Frame
from acueducto.core.units import LITRES_PER_M3
from acueducto.core.workings import Given, Working

HOUSEHOLD_TYPES = {
    "lot": "str",
    "use": "str",
    "people": "float64",
    "x": "float64",
    "y": "float64",
    "pipe": "str",  # missing where it is not served
    "along": "float64",  # where it joins the pipe: 0 at its start, 1 at its end
    "distance_m": "float64",  # the length of its connection
    "served": "bool",
}
AREA_TYPES = {"node": "str", "area_m2": "float64", "wkb": "object"}


def empty_frame(types: dict[str, str]) -> pd.DataFrame:
    return pd.DataFrame({name: pd.Series(dtype=kind) for name, kind in types.items()})


@dataclass(frozen=True)
class Allocation:
    method: AllocationMethod | None = None
    demands_m3s: dict[str, float] = field(default_factory=dict)  # every junction, at peak
    share_by_tank: dict[str, float] = field(default_factory=dict)  # of the tanks that feed pipes
    # One row per located lot.
    households: Frame = field(default_factory=lambda: empty_frame(HOUSEHOLD_TYPES))
    # Counted where lots are located or listed by pipe; otherwise spread by length.
    houses_by_pipe: dict[str, float] = field(default_factory=dict)
    # One row per junction that has one; none on a schematic.
    service_areas: Frame = field(default_factory=lambda: empty_frame(AREA_TYPES))
    givens: tuple[Given, ...] = ()
    workings: tuple[Working, ...] = ()
    findings: tuple[Finding, ...] = ()

    def summary(self) -> dict[str, Any]:
        if self.method is None:
            return {}
        total_lps = sum(self.demands_m3s.values()) * LITRES_PER_M3
        return {"allocation": {"method": self.method, "total_lps": total_lps}}
