"""Each source's lab results against each norm, and the verdict that they allow."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from acueducto.core.findings import Finding, Status, some
from acueducto.core.norms import cite
from acueducto.ingest.lab.model import Result
from acueducto.ingest.lab.parameters import Parameter, parameters
from acueducto.ingest.lab.reader import why_unread
from acueducto.ingest.table.folding import fold
from acueducto.source.consistency import check_consistency, samples_of
from acueducto.source.limits import (
    SUM_OF_RATIOS,
    Outcome,
    hold,
    hold_sum,
    other_reading,
    rule_for,
    shown,
)
from acueducto.source.naming import named
from acueducto.source.verdict import Line, NormVerdict, verdict_under
from acueducto.system.serviceability import WATER_VERDICTS, WaterVerdict
from acueducto.words import Text, text
from acueducto_rules import Pack, Rule

_UNREAD = Result("", "", "?", None, "")


@dataclass(frozen=True)
class Sampled:
    """What the verdict needs to know of one of the campaign's sources."""

    id: str
    lab_names: tuple[str, ...]
    supplies: bool
    surface: bool = False


@dataclass(frozen=True)
class SourceWater:
    id: str
    verdict: WaterVerdict  # the worst of `by_norm`
    lines: tuple[Line, ...] = ()
    by_norm: dict[str, NormVerdict] = field(default_factory=dict)

    def highest(self, parameter: str) -> float:
        """The highest value on any reading; 0 if there is none above a detection limit."""
        results = (r for line in self.lines if line.parameter == parameter for r in line.results)
        sound = (r for r in results if not r.fault and r.qualifier != "<")
        found = (max(r.value or 0.0, r.otherwise or 0.0) for r in sound)
        return max(found, default=0.0)

    def found(self, *parameters: str) -> bool:
        """Whether any sample shows one of them, counted or not."""
        return any(map(_is_found, self._of(parameters)))

    def figures(self, *parameters: str) -> list[float]:
        """Every result that is a plain figure."""
        return [r.value for r in self._of(parameters) if r.value is not None and not r.qualifier]

    def at_most(self, *parameters: str) -> float | None:
        """What no sample exceeds; None if there is none, or one has no upper end."""
        ends = [
            0.0 if r.qualifier == "absent" else None if r.qualifier == ">" else r.value
            for result in self._of(parameters, faulty=True)
            for r in ((result, other_reading(result)) if not result.fault else (_UNREAD,))
        ]
        return None if None in ends or not ends else max(end or 0.0 for end in ends)

    def _of(self, parameters: Sequence[str], faulty: bool = False) -> list[Result]:
        own = (r for line in self.lines if line.parameter in parameters for r in line.results)
        return [result for result in own if faulty or not result.fault]


@dataclass(frozen=True)
class WaterQuality:
    by_source: dict[str, SourceWater] = field(default_factory=dict)
    findings: tuple[Finding, ...] = ()

    def summary(self) -> dict[str, Any]:
        sources = {
            name: {
                "water": {
                    "verdict": water.verdict,
                    "norms": {norm: found.summary() for norm, found in water.by_norm.items()},
                }
            }
            for name, water in self.by_source.items()
        }
        return {"sources": sources} if sources else {}


def assess_water(
    results: tuple[Result, ...], sources: tuple[Sampled, ...], norms: tuple[Pack, ...], guide: Pack
) -> WaterQuality:
    """`guide` has the health values, for what the named norms limit laxly or not at all."""
    by_source, findings = {}, []
    grouped = by_subject(results, sources)
    for source in sources:
        if source.supplies and source.id not in grouped:
            by_source[source.id] = SourceWater(source.id, "unknown")
            words = text("water.unsampled", source=source.id)
            findings.append(Finding("water.verdict", "unknown", words, source.id))
    for subject, own in grouped.items():
        surface = any(source.surface for source in sources if source.id == subject)
        by_source[subject], found = _assess(subject, own, norms, guide, surface)
        findings += found
    return WaterQuality(by_source, tuple(findings))


def by_subject(results: Sequence[Result], sources: Sequence[Sampled]) -> dict[str, list[Result]]:
    """By the source's id; results that match no source keep the lab's name, or the file's."""
    ids = {fold(name): source.id for source in sources for name in (*source.lab_names, source.id)}
    if len(sources) == 1:
        ids[""] = sources[0].id
    grouped: dict[str, list[Result]] = {}
    for result in results:
        name = result.source if result.source or "" in ids else result.file
        grouped.setdefault(ids.setdefault(fold(name), name), []).append(result)
    return grouped


def check_lab_sources(
    results: tuple[Result, ...], sources: tuple[Sampled, ...]
) -> tuple[Finding, ...]:
    ids = [source.id for source in sources]
    strangers = [name for name in by_subject(results, sources) if name not in ids]
    if not sources or not strangers:
        return ()
    words = text("water.strangers", names=some(strangers), ids=some(ids))
    return (Finding("lab.source", "warn", words),)


def _assess(
    subject: str, results: list[Result], norms: tuple[Pack, ...], guide: Pack, surface: bool
) -> tuple[SourceWater, list[Finding]]:
    grouped: dict[tuple[str, bool], list[Result]] = {}
    for result in results:
        grouped.setdefault((result.parameter, result.fault != "parameter"), []).append(result)
    temperatures = [r.value for r in grouped.get(("temperature", True), ()) if not r.fault]
    temperature_c = max(filter(None, temperatures), default=None)
    lines, findings = [], []
    for (name, known), own in grouped.items():
        line = Line(name, known, tuple(own))
        if known:
            line, found = _judged(subject, line, norms, guide, temperature_c)
            findings += found
        lines.append(line)
    for group in parameters().values():
        if sum((member, True) in grouped for member in group.members) > 1:
            line, found = _summed(subject, group, results, norms, guide)
            lines += [line] if found else []
            findings += found
    findings += _unjudged(subject, lines, norms)
    checks = check_consistency(subject, results)
    doubted = any(check.status == "warn" for check in checks)
    findings = [named(finding, norms) for finding in findings]
    by_norm = {}
    for norm in norms:
        by_norm[norm.id], (required, verdict_found) = verdict_under(
            norm, subject, lines, doubted, surface
        )
        findings += (named(required, norms), verdict_found)
    if not norms:
        findings.append(named(Finding("water.verdict", "unknown", text("water.no_norm"), subject)))
    verdicts: list[WaterVerdict] = [found.verdict for found in by_norm.values()] or ["unknown"]
    verdict = max(verdicts, key=list(WATER_VERDICTS).index)
    return SourceWater(subject, verdict, tuple(lines), by_norm), [*findings, *map(named, checks)]


def _judged(
    subject: str, line: Line, norms: tuple[Pack, ...], guide: Pack, temperature_c: float | None
) -> tuple[Line, list[Finding]]:
    parameter = parameters()[line.parameter]
    by_norm, findings = {}, []
    guiding = rule_for(guide, parameter, temperature_c)
    excess = _excess(line, guiding) if guiding else None
    for norm in norms:
        if rule := rule_for(norm, parameter, temperature_c):
            outcome = _worst([(hold(r, rule), r.date) for r in line.results])
            if guiding and excess and outcome.status != "fail" and norm.id != guide.id:
                outcome = _lax(outcome, excess, guiding)
            by_norm[norm.id] = outcome
            findings.append(_finding(subject, parameter, outcome, rule))
    if by_norm:
        return replace(line, by_norm=by_norm), findings
    if guiding and excess:
        outcome = _by_guideline(excess, parameter, norms)
        return replace(line, guideline=outcome), [_finding(subject, parameter, outcome, guiding)]
    if not guiding and (detected := [r for r in line.results if _is_alarming(r, parameter)]):
        result = max(detected, key=lambda result: result.value or 0.0)
        said = shown(result.qualifier, result.value, result.unit)
        lack = _lack(parameter.id, norms)
        words = text("water.detected", name=parameter.name, result=said, lack=lack)
        found = Finding(
            f"water.{parameter.id}", "warn", words, subject, result.value, unit=result.unit
        )
        return replace(line, guideline=Outcome("warn", words, result.value)), [found]
    return line, []


def _excess(line: Line, guiding: Rule) -> Outcome | None:
    """The worst sample over a health value; `undecided` if it only may be."""
    over = [r for r in line.results if hold(r, guiding).status == "fail"] or [
        r for r in line.results if hold(other_reading(r), guiding).status == "fail"
    ]
    if not over and guiding.max is not None:
        bounded = (r for r in line.results if r.qualifier in ("<", ">", "present") and not r.fault)
        over = [r for r in bounded if hold(r, guiding).undecided]
    return _worst([(hold(r, guiding), r.date) for r in over]) if over else None


def _summed_excess(group: Parameter, results: list[Result], guide: Pack) -> Outcome | None:
    """Likewise for a sum, unless one member is over its own value, which is said already."""
    rule = guide.limit(f"water.{group.id}")
    members = (r for r in results if r.parameter in group.members and not r.fault)
    alone = ((r, guide.limit(f"water.{r.parameter}")) for r in members)
    if rule is None or any(own and hold(r, own).status == "fail" for r, own in alone):
        return None
    over = []
    for sample in samples_of(results):
        outcome = hold_sum(group, rule, guide, sample)
        other = hold_sum(group, rule, guide, list(map(other_reading, sample)))
        if outcome and other and "fail" in (outcome.status, other.status):
            over.append((outcome, sample[0].date))
    return _worst(over) if over else None


def _by_guideline(excess: Outcome, parameter: Parameter, norms: tuple[Pack, ...]) -> Outcome:
    """Where no named norm has a limit."""
    words = text("water.guideline", statement=excess.text, lack=_lack(parameter.id, norms))
    return replace(excess, status="unknown" if excess.undecided else "warn", text=words)


def _lax(outcome: Outcome, excess: Outcome, guiding: Rule) -> Outcome:
    """A national limit is not trusted to be safe."""
    limit = shown("", guiding.max, guiding.unit)
    if excess.undecided:
        more = text("water.by_guideline", statement=excess.text)
        status: Status = "unknown" if outcome.status == "pass" else outcome.status
        words = text("water.then", statement=outcome.text, more=more)
        return replace(outcome, status=status, text=words, undecided=True)
    more = text("water.over_guideline", limit=limit)
    if guiding.unit == SUM_OF_RATIOS:
        more = text("water.by_guideline", statement=excess.text)
    elif excess.value and guiding.max and (times := excess.value / guiding.max) >= 2:
        more = text("water.times_guideline", limit=limit, times=times)
    words = text("water.then", statement=outcome.text, more=more)
    return replace(outcome, status="warn", text=words, unhealthy=True)


def _is_unlimited(parameter: str, norms: tuple[Pack, ...]) -> bool:
    return all(parameter in norm.unlimited for norm in norms)


def _lack(parameter: str, norms: tuple[Pack, ...]) -> Text:
    return text("water.lack.norm" if _is_unlimited(parameter, norms) else "water.lack.pack")


def _is_alarming(result: Result, parameter: Parameter) -> bool:
    """A microbe or a man-made compound, found where clean water has none."""
    foreign = parameter.organic or (parameter.counted and parameter.id != "heterotrophic_bacteria")
    return foreign and _is_found(result) and not result.fault


def _is_found(result: Result) -> bool:
    return result.qualifier in (">", "present") or (not result.qualifier and bool(result.value))


def _summed(
    subject: str, group: Parameter, results: list[Result], norms: tuple[Pack, ...], guide: Pack
) -> tuple[Line, list[Finding]]:
    by_norm, findings = {}, []
    guiding, excess = guide.limit(f"water.{group.id}"), _summed_excess(group, results, guide)
    reported = any(result.parameter == group.id for result in results)
    for norm in norms:
        rule = norm.limit(f"water.{group.id}")
        if rule is None or (reported and rule.unit != SUM_OF_RATIOS):
            continue
        sums = [(hold_sum(group, rule, norm, s), s[0].date) for s in samples_of(results)]
        if dated := [(outcome, date) for outcome, date in sums if outcome]:
            outcome = _worst(dated)
            if guiding and excess and outcome.status != "fail" and norm.id != guide.id:
                outcome = _lax(outcome, excess, guiding)
            by_norm[norm.id] = outcome
            findings.append(_finding(subject, group, outcome, rule))
    if guiding and excess and not by_norm:
        outcome = _by_guideline(excess, group, norms)
        return Line(group.id, True, (), {}, outcome), [_finding(subject, group, outcome, guiding)]
    return Line(group.id, True, (), by_norm), findings


def _worst(dated: list[tuple[Outcome, str]]) -> Outcome:
    outcome, date = max(dated, key=lambda pair: pair[0].gravity)
    words = outcome.text
    if date:
        words = text("water.dated", statement=words, date=date)
    if len(dated) > 1:
        alike = sum(other.status == outcome.status for other, _ in dated)
        words = text("water.worst_of", statement=words, count=len(dated), alike=alike)
    return replace(outcome, text=words, undecided=any(other.undecided for other, _ in dated))


def _finding(subject: str, parameter: Parameter, outcome: Outcome, rule: Rule) -> Finding:
    words, ruled = outcome.text, rule.id.removeprefix("water.")
    if ruled != parameter.id:
        words = text("water.stand_in", statement=words, other=parameters()[ruled].name)
    if parameter.id == "free_chlorine" and outcome.low:
        words = text("water.needs_chlorine", statement=words)
    check = f"water.{parameter.id}"
    return cite(Finding(check, outcome.status, words, subject, outcome.value, outcome.limit), rule)


def _unjudged(subject: str, lines: list[Line], norms: tuple[Pack, ...]) -> list[Finding]:
    """So that every result shows in some finding."""
    findings = []
    if unknown := tuple(line.parameter for line in lines if not line.known):
        words = text("water.unknown_parameters", names=some(unknown, 30))
        findings.append(Finding("water.unknown_parameter", "unknown", words, subject))
    unlimited: dict[bool, list[Text]] = {}
    for line in lines:
        if not line.known or line.by_norm or line.guideline:
            continue
        if faulty := next((result for result in line.results if result.fault), None):
            findings.append(
                Finding(f"water.{line.parameter}", "unknown", why_unread(faulty), subject)
            )
        else:
            known = _is_unlimited(line.parameter, norms)
            unlimited.setdefault(known, []).append(parameters()[line.parameter].name)
    for known, names in unlimited.items() if norms else ():
        words = text("water.unlimited" if known else "water.not_in_pack", names=tuple(names))
        findings.append(Finding("water.no_limit", "unknown", words, subject))
    return findings
