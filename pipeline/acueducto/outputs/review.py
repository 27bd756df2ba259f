"""The run as a whole: every finding with its waiver, the verdict, and the merged figures."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from acueducto.core.findings import SETTINGS_FILE, STATUSES, Finding, Status, worst
from acueducto.words import Language, text

if TYPE_CHECKING:  # `solve` reviews findings too, and has no use for the campaign's model
    from acueducto.campaign.model import Waiver

OF_SOURCES = ("water", "lab", "treatment", "source", "pump_test", "gauging", "well")
_SIGNIFICANT_DIGITS = 10  # keeps a coordinate's millimetres and drops a float's noise


@dataclass(frozen=True)
class Review:
    """Every finding of a run, gravest first."""

    every: tuple[Finding, ...] = ()

    @property
    def counted(self) -> tuple[Finding, ...]:
        """Without those about a source that is not in use."""
        return tuple(finding for finding in self.every if not finding.set_aside)

    @property
    def verdict(self) -> Status:
        return verdict_of(self.counted)

    def summary(self) -> dict[str, Any]:
        counts = Counter(finding.status for finding in self.counted if not finding.waiver)
        waived = sum(1 for finding in self.counted if finding.waiver)
        tally = {status: counts[status] for status in STATUSES}
        others = {"waived": waived, "set_aside": len(self.every) - len(self.counted)}
        return {"verdict": self.verdict, "findings": tally | others}


def review(
    findings: tuple[Finding, ...], waivers: tuple["Waiver", ...], idle_sources: tuple[str, ...] = ()
) -> Review:
    idle = [
        Finding(
            "campaign.waiver",
            "warn",
            text("run.idle_waiver", check=waiver.check),
            waiver.subject or "",
            file=SETTINGS_FILE,
        )
        for waiver in waivers
        if not any(_covers(waiver, finding) for finding in findings)
    ]
    every = [
        replace(finding, set_aside=True) if _is_about(finding, idle_sources) else finding
        for finding in (*waived(findings, waivers), *idle)
    ]
    return Review(tuple(sorted(every, key=_precedence)))


def _is_about(finding: Finding, sources: tuple[str, ...]) -> bool:
    return finding.family in OF_SOURCES and finding.subject in sources


def _precedence(finding: Finding) -> tuple[int, bool, bool, bool]:
    """Within a status: what people will drink, then the norm's other limits, then the rest."""
    status = -STATUSES.index(finding.status)
    return status, finding.set_aside, finding.family != "water", finding.norm is None


def waived(findings: Iterable[Finding], waivers: tuple["Waiver", ...]) -> Iterator[Finding]:
    for finding in findings:
        reason = next((waiver.reason for waiver in waivers if _covers(waiver, finding)), None)
        yield replace(finding, waiver=reason) if reason else finding


def verdict_of(findings: Iterable[Finding]) -> Status:
    """The gravest status, in which a waived finding counts as no more than a warning."""
    return worst("warn" if f.waiver and f.status == "fail" else f.status for f in findings)


def finding_record(finding: Finding, language: Language) -> dict[str, Any]:
    """A finding as findings.json has it."""
    names = ("check", "subject", "status", "value", "limit", "unit", "norm", "clause", "evidence")
    record = {name: rounded(getattr(finding, name)) for name in names}
    record["message"] = finding.message(language)
    if finding.file:
        record |= {"file": finding.file, "row": finding.row}
    return record | {
        name: v for name in ("sheet", "waiver", "set_aside") if (v := getattr(finding, name))
    }


def merged(fragments: Iterable[Mapping[str, Any]]) -> dict[str, Any]:
    """Nested tables joined key by key.

    >>> merged([{"tanks": {"t": {"floor_m": 52.0}}}, {"tanks": {"t": {"volume_m3": 35.0}}}])
    {'tanks': {'t': {'floor_m': 52.0, 'volume_m3': 35.0}}}
    """
    whole: dict[str, Any] = {}
    for fragment in fragments:
        for key, value in fragment.items():
            nested = isinstance(value, Mapping)
            whole[key] = merged([whole.get(key) or {}, value]) if nested else rounded(value)
    return whole


def flattened(summary: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Each figure under its dotted key. Lists, which are tables rather than figures, stay whole."""
    for key, value in summary.items():
        if isinstance(value, Mapping):
            yield from flattened(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", value


def rounded(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: rounded(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [rounded(item) for item in value]
    return float(f"{value:.{_SIGNIFICANT_DIGITS}g}") if isinstance(value, float) else value


def _covers(waiver: "Waiver", finding: Finding) -> bool:
    named = waiver.check == finding.check and waiver.subject in (None, finding.subject)
    return named and finding.status != "pass" and not finding.blocking
