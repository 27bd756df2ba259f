"""Findings in the report: the section that each belongs to, and how many of a kind are shown."""

from collections.abc import Iterable, Iterator

from acueducto.core.findings import Finding
from acueducto.outputs.report.blocks import Remark
from acueducto.outputs.report.study import Study
from acueducto.words import Text, text

SECTIONS = (
    "data", "population", "demand", "water", "sources", "mains", "pumps", "surge", "tanks",
    "network", "alternatives", "budget", "schedule", "environment", "compliance",
)  # fmt: skip
_MOST_ALIKE = 5
# By check, else by family. What is in neither was found in reading the data.
_TOLD_IN = {
    "population": "population",
    "demand": "demand",
    **dict.fromkeys(("water", "lab", "treatment"), "water"),
    **dict.fromkeys(("source", "pump_test", "gauging", "well"), "sources"),
    **dict.fromkeys(("main", "pipe"), "mains"),
    **dict.fromkeys(("pump", "ram"), "pumps"),
    **dict.fromkeys(("main.surge_envelope", "main.pressure_rating"), "surge"),
    **dict.fromkeys(("storage", "operation.tank_level"), "tanks"),
    **dict.fromkeys(("network", "layout", "allocation", "households", "operation"), "network"),
    "alternative": "alternatives",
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


def status_words(finding: Finding) -> Text:
    status = text(f"finding.status.{finding.status}")
    return text("report.waived", status=status) if finding.waiver else status


def grounds(study: Study, finding: Finding) -> str:
    """The verdict on a water names its norm itself."""
    return "" if finding.check == "water.verdict" else study.citation(finding.norm, finding.clause)


def remarks(study: Study, findings: Iterable[Finding]) -> Iterator[Remark]:
    language = study.settings.language
    for group in alike(findings, across_norms=True):
        shown = len(group) if len(group) <= _MOST_ALIKE + 1 else _MOST_ALIKE
        first, status = group[0], status_words(group[0])
        if is_of_parameter(first) and len({found.norm for found in group}) == len(group) > 1:
            # The table of results has each norm's limit already.
            others = tuple(grounds(study, found) for found in group[1:])
            also = text("report.also_under", citation=grounds(study, first), others=others)
            yield Remark(first.status, status, first.message(language), also)
            continue
        for found in group[:shown]:
            yield Remark(found.status, status, found.message(language), grounds(study, found))
        if rest := len(group) - shown:
            yield Remark(first.status, status, text("report.more_alike", count=rest))


def is_of_parameter(finding: Finding) -> bool:
    return finding.family == "water" and finding.check not in ("water.verdict", "water.required")
