"""The inspection as findings: a failure for each disagreement, or one pass."""

from collections.abc import Callable, Iterator

from acueducto.core.findings import Finding
from acueducto.inspection.devices import devices_listed
from acueducto.inspection.ground import mains_on_ground, pipes_on_ground
from acueducto.inspection.network import continuity, energy_in_mains, energy_in_pipes
from acueducto.inspection.volumes import daily_volumes
from acueducto.inspection.works import Disagreement, FinishedWorks
from acueducto.words import text

_INSPECTIONS: tuple[tuple[str, Callable[[FinishedWorks], Iterator[Disagreement]]], ...] = (
    ("inspection.continuity", continuity),
    ("inspection.energy", energy_in_pipes),
    ("inspection.energy", energy_in_mains),
    ("inspection.ground", pipes_on_ground),
    ("inspection.ground", mains_on_ground),
    ("inspection.volumes", daily_volumes),
    ("inspection.devices", devices_listed),
)


def inspect_works(works: FinishedWorks) -> tuple[Finding, ...]:
    if not (works.mains or works.network.network.pipes):
        return ()
    findings = [
        _failure(check, found) for check, inspection in _INSPECTIONS for found in inspection(works)
    ]
    return tuple(findings) or (Finding("inspection.agreement", "pass", text("inspection.agrees")),)


def _failure(check: str, found: Disagreement) -> Finding:
    x, y = map(float, found.at) if found.at else (None, None)
    words = text("inspection.disagrees", fault=found.words)
    return Finding(check, "fail", words, found.subject, x=x, y=y)
