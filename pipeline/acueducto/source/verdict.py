"""Whether a source's water is fit to drink under one norm."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from acueducto.core.findings import Finding
from acueducto.core.norms import cite
from acueducto.ingest.lab.model import Result
from acueducto.ingest.lab.parameters import parameters
from acueducto.source.limits import Outcome
from acueducto.system.serviceability import WATER_VERDICTS, WaterVerdict
from acueducto.words import Text, text
from acueducto_rules import Pack

# Asked for where a norm lists no minimum set, or one pH reading would make a source fit.
_ASSUMED_REQUIRED = ("faecal_coliforms", "turbidity", "ph")
# The chemicals that most often make a rural source unsafe, and that nothing else gives away.
_PRIORITY = ("arsenic", "fluoride", "nitrate")
_MOST_NAMED = 12


@dataclass(frozen=True)
class Line:
    """A row of the table of results: one parameter, with its worst sample under each norm."""

    parameter: str  # an id, or the lab's own name if it is not `known`
    known: bool
    results: tuple[Result, ...]  # none for a sum of other parameters
    by_norm: dict[str, Outcome] = field(default_factory=dict)  # only the norms that limit it
    # Where no named norm limits it, yet it exceeds the health guideline or should not be there.
    guideline: Outcome | None = None


@dataclass(frozen=True)
class NormVerdict:
    verdict: WaterVerdict
    failed: tuple[str, ...] = ()
    warned: tuple[str, ...] = ()
    undecided: tuple[str, ...] = ()  # measured, but the result cannot be judged
    missing: tuple[str, ...] = ()  # required, and not measured
    unmeasured: tuple[str, ...] = ()  # everything that the norm limits and was not measured
    over_guideline: tuple[str, ...] = ()  # within the norm, and over WHO's health value

    def summary(self) -> dict[str, Any]:
        listed = ("failed", "warned", "undecided", "missing", "over_guideline")
        return {"verdict": self.verdict} | {name: list(getattr(self, name)) for name in listed}


def verdict_under(
    norm: Pack, subject: str, lines: Sequence[Line], doubted: bool, surface: bool = False
) -> tuple[NormVerdict, list[Finding]]:
    """`doubted` says that the report contradicts itself. No sample makes a stream plainly fit."""
    judged = [(line.parameter, line.by_norm[norm.id]) for line in lines if norm.id in line.by_norm]
    failed = tuple(name for name, outcome in judged if outcome.status == "fail")
    warned = tuple(name for name, outcome in judged if outcome.status == "warn")
    undecided = tuple(
        line.parameter
        for line in lines
        if line.parameter not in failed and _is_undecided(line, norm.id)
    )
    unhealthy = tuple(name for name, outcome in judged if outcome.unhealthy)
    measured = _measured(lines)
    missing, required = _required(norm, subject, measured)
    limited = dict.fromkeys(rule.id.removeprefix("water.") for rule in norm.rules if rule.bounds)
    unmeasured = tuple(name for name in limited if name not in measured)
    untested = tuple(name for name in _PRIORITY if name not in measured)
    filtered = tuple(
        line.parameter
        for line in lines
        if line.results and all(r.dissolved for r in line.results) and line.parameter not in failed
    )
    verdict: WaterVerdict = (
        "fit_with_warnings" if warned or doubted or untested or filtered or surface else "fit"
    )
    if failed:
        verdict = "unfit"
    elif missing or undecided or unhealthy or not judged:
        verdict = "unknown"
    listed = (
        ("failed", failed),
        ("missing", missing),
        ("undecided", undecided),
        ("unhealthy", unhealthy),
        ("warned", () if failed else tuple(name for name in warned if name not in unhealthy)),
        ("filtered", filtered),
        ("priority", untested),
    )
    words = text(f"water.verdict.{verdict}", source=subject, norm=norm.code)
    reasons = [text(f"water.reason.{key}", names=names_of(ids)) for key, ids in listed if ids]
    reasons += [text("water.reason.doubted")] if doubted else []
    reasons += [text("water.reason.surface")] if surface and not failed else []
    reasons.append(text("water.reason.scope", judged=len(judged), unmeasured=len(unmeasured)))
    for reason in reasons:
        words = text("water.then", statement=words, more=reason)
    return (
        NormVerdict(verdict, failed, warned, undecided, missing, unmeasured, unhealthy),
        [required, Finding("water.verdict", WATER_VERDICTS[verdict], words, subject, norm=norm.id)],
    )


def names_of(ids: Sequence[str]) -> tuple[str | Text, ...]:
    named = tuple(parameters()[n].name if n in parameters() else n for n in ids[:_MOST_NAMED])
    rest = len(ids) - len(named)
    return (*named, text("finding.and_more", count=rest)) if rest else named


def _is_undecided(line: Line, norm_id: str) -> bool:
    if norm_id in line.by_norm:
        return line.by_norm[norm_id].undecided
    # An unknown name may be a misspelt poison, and so may keep a source from being fit.
    return line.guideline is not None or any(result.fault for result in line.results)


def _measured(lines: Sequence[Line]) -> set[str]:
    """Of two parameters that stand in for each other, either serves for both."""
    names = {line.parameter for line in lines if line.known}
    twins = ((name, parameters()[name].stand_in) for name in names)
    return names | {twin for name, twin in twins if twin and parameters()[twin].stand_in == name}


def _required(norm: Pack, subject: str, measured: set[str]) -> tuple[tuple[str, ...], Finding]:
    rule = next((rule for rule in reversed(norm.rules) if rule.id == "water.required"), None)
    wanted = rule.parameters if rule else _ASSUMED_REQUIRED
    missing = tuple(name for name in wanted if name not in measured)
    words = text("water.missing", names=names_of(missing)) if missing else text("water.complete")
    if rule is None:
        more = text("water.assumed_set", names=names_of(wanted))
        words = text("water.then", statement=words, more=more)
    found = Finding(
        "water.required", "unknown" if missing else "pass", words, subject, norm=norm.id
    )
    return missing, cite(found, rule) if rule else found
