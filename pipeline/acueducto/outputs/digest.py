"""Findings as people read them: by section, with those of a kind together, and none that is idle.

findings.json keeps every row.
"""

from collections.abc import Iterable, Sequence

from acueducto.core.findings import Finding

# Passes that could not have come out otherwise, by the key of their words.
_IDLE_PASSES = ("distribution.hardy_cross_branched", "storage.designed")
_FEW = 3  # of a kind, that are each told in full
SECTIONS = (
    "data", "population", "demand", "water", "sources", "mains", "pumps", "surge", "tanks",
    "network", "alternatives", "budget", "schedule", "environment", "compliance",
)  # fmt: skip
# By check, else by family. What is in neither was found in reading the data.
_TOLD_IN = {
    "population": "population",
    "demand": "demand",
    **dict.fromkeys(("water", "lab", "treatment"), "water"),
    **dict.fromkeys(("source", "pump_test", "gauging", "well"), "sources"),
    **dict.fromkeys(("main", "pipe"), "mains"),
    **dict.fromkeys(("pump", "ram"), "pumps"),
    **dict.fromkeys(("main.surge_envelope", "main.pressure_rating", "main.protection"), "surge"),
    **dict.fromkeys(("storage", "operation.tank_level"), "tanks"),
    **dict.fromkeys(("network", "layout", "allocation", "households", "operation"), "network"),
    "alternative": "alternatives",
    "inspection": "compliance",
    "budget": "budget",
    "environment": "environment",
    **dict.fromkeys(("norms", "campaign.waiver"), "compliance"),
}


def section_of(finding: Finding) -> str:
    return _TOLD_IN.get(finding.check) or _TOLD_IN.get(finding.family, "data")


def alike(findings: Iterable[Finding], across_norms: bool = False) -> list[list[Finding]]:
    """Those of one check, norm and outcome together, the furthest from its limit first."""
    groups: dict[tuple[object, ...], list[Finding]] = {}
    for found in findings:
        kind = (found.check, across_norms or found.norm, found.status, found.waiver)
        # Each water, main and tank is heard apart; nodes, pipes and rows come in crowds.
        crowded = section_of(found) in ("network", "data", "budget", "environment")
        groups.setdefault((*kind, crowded or found.subject), []).append(found)
    return [
        group if group[0].status == "pass" else sorted(group, key=_excess, reverse=True)
        for group in groups.values()
    ]


def _excess(finding: Finding) -> float:
    if finding.value is None or finding.limit is None:
        return 0.0
    return abs(finding.value - finding.limit)


def is_worth_reading(finding: Finding) -> bool:
    return finding.status != "pass" or finding.text.key not in _IDLE_PASSES


def is_crowd(group: Sequence[Finding]) -> bool:
    """Many that differ only in their subject and figure: they are one entry with a table."""
    figured = all(found.subject and found.value is not None for found in group)
    return len(group) > _FEW and figured and len({found.unit for found in group}) == 1
