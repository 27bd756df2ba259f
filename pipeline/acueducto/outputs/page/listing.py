"""The findings as the page lists them: by outcome, with those of one check folded together."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from acueducto.core.findings import Finding
from acueducto.outputs.digest import alike, is_crowd, is_worth_reading, section_of
from acueducto.system.serviceability import stops_water
from acueducto.words import Language, number

OUTCOMES = ("fail", "waived", "warn", "unknown", "set_aside", "pass")
_MOST_LISTED = 300  # of one check; the map still has them all


@dataclass(frozen=True)
class Entry:
    number: int  # its place among all of the run's findings, which names it in links
    finding: Finding

    @property
    def figure(self) -> str:
        return f"{number(self.finding.value or 0.0, 3)} {self.finding.unit or ''}".rstrip(" -")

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
    def stops_water(self) -> bool:
        return any(stops_water(entry.finding) for entry in self.entries)

    @property
    def is_crowd(self) -> bool:
        return is_crowd([entry.finding for entry in self.entries])

    @property
    def listed(self) -> tuple[Entry, ...]:
        return self.entries[:_MOST_LISTED]


def outcome_of(finding: Finding) -> str:
    if finding.set_aside:
        return "set_aside"
    return "waived" if finding.waiver else finding.status


def grouped(findings: Sequence[Finding]) -> tuple[Group, ...]:
    numbers = {id(finding): place for place, finding in enumerate(findings)}
    return tuple(
        Group(tuple(Entry(numbers[id(finding)], finding) for finding in group))
        for group in alike(filter(is_worth_reading, findings))
    )
