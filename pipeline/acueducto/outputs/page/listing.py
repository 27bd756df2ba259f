"""The findings as the page lists them: by outcome, with those of one check folded together."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from acueducto.core.findings import Finding
from acueducto.outputs.report.remarks import alike, section_of
from acueducto.words import Language

OUTCOMES = ("fail", "waived", "warn", "unknown", "pass")
_MOST_LISTED = 300  # of one check; the map still has them all


@dataclass(frozen=True)
class Entry:
    number: int  # its place among all of the run's findings, which names it in links
    finding: Finding

    def message(self, language: Language) -> str:
        """Without the remark on an unverified rule, for which the page has a badge."""
        return replace(self.finding, evidence=None).message(language)


@dataclass(frozen=True)
class Group:
    """The findings of one check that came out alike, the furthest from its limit first."""

    entries: tuple[Entry, ...]

    @property
    def first(self) -> Finding:
        return self.entries[0].finding

    @property
    def outcome(self) -> str:
        return outcome_of(self.first)

    @property
    def topic(self) -> str:
        return section_of(self.first)

    @property
    def listed(self) -> tuple[Entry, ...]:
        return self.entries[:_MOST_LISTED]


def outcome_of(finding: Finding) -> str:
    return "waived" if finding.waiver else finding.status


def grouped(findings: Sequence[Finding]) -> tuple[Group, ...]:
    numbers = {id(finding): number for number, finding in enumerate(findings)}
    return tuple(
        Group(tuple(Entry(numbers[id(finding)], finding) for finding in group))
        for group in alike(findings)
    )
