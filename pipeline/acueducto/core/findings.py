"""The one type that carries every data problem and every check against a norm."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, TypeAlias

from acueducto.words import Language, Text, say, text
from acueducto_rules import Evidence

Status: TypeAlias = Literal["pass", "unknown", "warn", "fail"]
STATUSES: tuple[Status, ...] = ("pass", "unknown", "warn", "fail")  # from best to worst


@dataclass(frozen=True)
class Finding:
    check: str  # family.name, such as water.arsenic
    status: Status
    text: Text
    subject: str = ""  # the id of the source, main, tank, node, pipe, point or lot
    value: float | None = None
    limit: float | None = None
    unit: str | None = None
    norm: str | None = None  # the id of the rule pack
    clause: str | None = None
    evidence: Evidence | None = None
    file: str | None = None
    sheet: str | None = None
    row: int | None = None  # as an editor or a spreadsheet numbers it
    x: float | None = None  # in the campaign's CRS, where the subject is not on the map already
    y: float | None = None
    blocking: bool = False  # the input cannot be used, so nothing is designed from it
    waiver: str | None = None  # the engineer's written reason for accepting it
    set_aside: bool = False  # it is about a source that is not in use, and counts in no verdict
    rule: str | None = None  # the key of the rule that it rests on
    note: Text | None = None  # on that rule: a doubt, or when it was confirmed

    @property
    def family(self) -> str:
        return self.check.partition(".")[0]

    def message(self, language: Language) -> str:
        """The place, the fault and the way out, and whatever qualifies the verdict."""
        place = [self.file] if self.file else []
        if self.sheet:
            place.append(say("finding.sheet", language, sheet=self.sheet))
        if self.row is not None:
            place.append(say("finding.row", language, row=self.row))
        parts = [", ".join(place) + ":"] if place else []
        parts.append(self.text.say(language))
        if self.note:
            parts.append(self.note.say(language))
        if self.evidence == "unverified":
            parts.append(say("finding.unverified", language))
        if self.waiver:
            parts.append(say("finding.waived", language, reason=self.waiver))
        if self.set_aside:
            parts.append(say("finding.set_aside", language))
        return " ".join(parts)


class InputRefused(Exception):
    """The input cannot be used. `findings` holds every problem found, each with its remedy."""

    def __init__(self, findings: Iterable[Finding]) -> None:
        self.findings = tuple(findings)
        super().__init__(self.findings)

    def __str__(self) -> str:
        return "\n".join(finding.message("en") for finding in self.findings)


def problem(
    check: str,
    words: Text,
    *,
    subject: str = "",
    file: str | None = None,
    sheet: str | None = None,
    row: int | None = None,
) -> Finding:
    """A fault in the input that stops the run."""
    return Finding(check, "fail", words, subject, file=file, sheet=sheet, row=row, blocking=True)


SETTINGS_FILE = "campaign.toml"


def setting_problem(key: str, words: Text, *, subject: str = "") -> Finding:
    """A fault in campaign.toml, at a dotted key in which list items go by id: `tanks.t1.floor_m`.

    Stages do not know the file's lines; the row is looked up from the key when it is reported.
    """
    located = text("finding.setting", key=key, fault=words)
    return problem("campaign.setting", located, subject=subject, file=SETTINGS_FILE)


def refuse_if_blocked(findings: Iterable[Finding]) -> None:
    blocking = [finding for finding in findings if finding.blocking]
    if blocking:
        raise InputRefused(blocking)


def worst(statuses: Iterable[Status]) -> Status:
    """The gravest status; with none to judge from, `unknown`."""
    return max(statuses, key=STATUSES.index, default="unknown")


def some(names: Iterable[str], most: int = 12) -> tuple[str | Text, ...]:
    """The first few names for a message, and a count of the rest."""
    listed = tuple(names)
    if len(listed) <= most:
        return listed
    return (*listed[:most], text("finding.and_more", count=len(listed) - most))
