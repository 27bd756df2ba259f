"""What each source gives: the level that its mains start from, and its yield."""

from dataclasses import dataclass, field
from typing import Any

from acueducto.core.findings import Finding
from acueducto.core.workings import Given, Working


@dataclass(frozen=True)
class SourceAssessment:
    id: str
    kind: str
    ground_m: float | None = None
    level_m: float | None = None  # the water level that a main starts from
    static_level_m: float | None = None
    pressure_levels_m: tuple[float, ...] = ()  # of a connection, one per measured pressure
    yield_m3s: float | None = None
    required_m3s: float | None = None
    givens: tuple[Given, ...] = ()
    workings: tuple[Working, ...] = ()


@dataclass(frozen=True)
class SourceAssessments:
    by_id: dict[str, SourceAssessment] = field(default_factory=dict)
    findings: tuple[Finding, ...] = ()

    def summary(self) -> dict[str, Any]:
        return {}
