"""One lab result held against one norm."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from acueducto.core.findings import STATUSES, Status
from acueducto.ingest.lab.model import Result
from acueducto.ingest.lab.parameters import Parameter, parameters
from acueducto.ingest.lab.reader import why_unread
from acueducto.ingest.lab.units import conversion, parse_unit
from acueducto.words import Text, number, text
from acueducto_rules import Pack, Rule, Verdict, judge

SUM_OF_RATIOS = "sum of ratios"
# What the standard methods report when no tube or plate grows: membrane, and the MPN series.
_NEGATIVE_COUNTS = (1.0, 1.1, 1.8, 2.0, 2.2)
_JUST = 1e-6


@dataclass(frozen=True)
class Outcome:
    status: Status
    text: Text
    value: float | None = None  # in the rule's unit; for "<" or ">", the bound
    limit: float | None = None
    low: bool = False  # it is a minimum that is broken
    undecided: bool = False  # the result cannot show whether the norm is met
    unhealthy: bool = False  # the norm allows it, and the health guideline does not

    @property
    def gravity(self) -> tuple[int, float]:
        """Orders samples: by status, then by how far past the limit, or how near to it."""
        if self.value is None or self.limit is None:
            return STATUSES.index(self.status), -1e300
        apart = abs(self.value - self.limit)
        return STATUSES.index(self.status), -apart if self.status == "pass" else apart


def rule_for(norm: Pack, parameter: Parameter, temperature_c: float | None) -> Rule | None:
    """The parameter's own limit, else that of the one that stands in for it."""
    for name in filter(None, (parameter.id, parameter.stand_in)):
        rule_id = f"water.{name}"
        rule = norm.limit(rule_id, temperature_c=temperature_c)
        if rule is None and norm.missing_facts(rule_id, temperature_c=temperature_c):
            # With no temperature to choose by, the strictest.
            rules = [rule for rule in norm.rules if rule.id == rule_id and rule.bounds]
            rule = min(rules, key=lambda rule: max(rule.bounds.values()))
        if rule and rule.unit != SUM_OF_RATIOS:
            return rule
    return None


def shown(qualifier: str, value: float | None, unit: str) -> Text:
    """A result in words."""
    if value is None:
        return text(f"water.qualifier.{'unread' if qualifier in ('?', '') else qualifier}")
    return text("water.figure", figure=qualifier + number(value), unit=unit_words(unit))


def unit_words(unit: str) -> Text | str:
    if unit in ("pH", "qualitative", SUM_OF_RATIOS, "presence", ""):
        return ""
    if unit == "dilution factor":
        return text("water.unit.dilution")
    method, stroke, volume = unit.partition("/")
    if stroke and method in ("CFU", "MPN"):
        return text(f"water.unit.{method.lower()}", volume=volume)
    if unit.startswith("per "):
        return text("water.unit.per", volume=unit.removeprefix("per "))
    amount, _, basis = unit.partition(" as ")
    return text("water.unit.as", amount=amount, basis=basis) if basis else f" {unit}"


def in_unit_of(rule: Rule, parameter: Parameter, value: float) -> float | None:
    """A value in the parameter's own unit, converted to the rule's unit and basis."""
    ruled = parameters().get(rule.id.removeprefix("water."), parameter)
    unit = parse_unit(rule.unit)
    implied = ruled.basis if unit and not unit.basis and ruled.basis in parameter.bases else None
    scale = conversion(parameter, rule.unit, implied)
    return None if scale is None else float(f"{(value - scale.offset) / scale.size:.10g}")


def target_of(name: str, norms: Sequence[Pack], guide: Pack) -> float | None:
    """What treated water may hold, in the parameter's own unit: no more than any limit, nor WHO's.

    A recommended value counts only where there is neither.
    """
    parameter = parameters()[name]
    if parameter.counted and name != "heterotrophic_bacteria":
        return 0.0  # whatever a norm lets pass in the odd sample, treatment must leave none
    tiers: tuple[list[float], list[float]] = [], []
    for norm in (*norms, guide):
        rule = rule_for(norm, parameter, None)
        if (
            rule
            and (most := _ceiling(rule)) is not None
            and (per := in_unit_of(rule, parameter, 1))
        ):
            tiers[rule.max is None and norm is not guide].append(most / per)
    return min(tiers[0] or tiers[1], default=None)


def hold(result: Result, rule: Rule) -> Outcome:
    outcome = _hold(result, rule)
    if result.otherwise is None:
        return outcome
    return _doubted(outcome, _hold(other_reading(result), rule), result.doubt)


def other_reading(result: Result) -> Result:
    if result.otherwise is None:
        return result
    return replace(result, value=result.otherwise, otherwise=None)


def _doubted(outcome: Outcome, other: Outcome, doubt: Text | None) -> Outcome:
    """Where the report can be read in two ways, nothing passes on the kinder one alone."""
    worse = STATUSES.index(other.status) > STATUSES.index(outcome.status)
    if outcome.status == "pass" and not worse:
        return outcome
    return replace(
        outcome,
        status="unknown" if outcome.status == "pass" else outcome.status,
        text=text("water.then", statement=outcome.text, more=doubt) if doubt else outcome.text,
        undecided=outcome.undecided or worse,
    )


def _hold(result: Result, rule: Rule) -> Outcome:
    parameter = parameters()[result.parameter]
    if result.fault:
        return Outcome("unknown", why_unread(result), undecided=True)
    value = None if result.value is None else in_unit_of(rule, parameter, result.value)
    said = shown(result.qualifier, result.value, result.unit)
    if value is not None and number(value) != number(result.value or 0):
        said = text("water.converted", own=said, other=shown(result.qualifier, value, rule.unit))
    outcome = _decide(result, parameter, rule, value, said)
    return replace(outcome, value=value if value is not None else outcome.value)


def _decide(
    result: Result, parameter: Parameter, rule: Rule, value: float | None, said: Text
) -> Outcome:
    qualifier, sensed = result.qualifier, parameter.unit == "dilution factor"
    if _is_nil(result, parameter):
        return _worded(judge(rule, 0.0), rule, parameter, said, 0.0)
    if qualifier == "objectionable":
        return Outcome(rule.severity, text("water.objectionable", name=parameter.name))
    if qualifier == "present" and (parameter.counted or sensed):
        qualifier, value = ">", 0.0
    if value is None or (rule.unit == "qualitative" and value):
        why = "no_detection_limit" if qualifier in ("ND", "absent") else "not_comparable"
        return _undecided(why, rule, parameter, said)
    if qualifier == "<":
        return _under(value, rule, parameter, said)
    if qualifier == ">":
        return _over(value, rule, parameter, said)
    return _worded(judge(rule, value), rule, parameter, said, value)


def _is_nil(result: Result, parameter: Parameter) -> bool:
    """Whether words, or a method's floor, mean that there is none."""
    if parameter.counted:
        floor = result.qualifier == "<" and result.value is not None
        negative = floor and (result.value in _NEGATIVE_COUNTS or (result.value or 0) < 1)
        return negative or result.qualifier == "absent"
    if parameter.unit == "dilution factor":
        return result.qualifier in ("acceptable", "absent", "ND")
    # No test for chlorine misses a residual that would disinfect.
    return parameter.id == "free_chlorine" and result.qualifier in ("ND", "absent")


def _ceiling(rule: Rule) -> float | None:
    return rule.recommended_max if rule.max is None else rule.max


def _under(bound: float, rule: Rule, parameter: Parameter, said: Text) -> Outcome:
    """Somewhere from 0 up to the bound: it passes only if all of that range does."""
    verdict, ceiling = judge(rule, bound * (1 - _JUST)), _ceiling(rule)
    if verdict.status != "pass" and verdict.bound.endswith("min"):
        return _worded(verdict, rule, parameter, said, bound)
    if ceiling is None or judge(rule, 0.0).status != "pass":
        return _undecided("not_comparable", rule, parameter, said)
    if bound * (1 - _JUST) > ceiling:
        return _undecided("coarse", rule, parameter, said)
    met = Verdict("pass", "recommended_max" if rule.max is None else "max", ceiling)
    return _worded(met, rule, parameter, said, bound)


def _over(bound: float, rule: Rule, parameter: Parameter, said: Text) -> Outcome:
    verdict, ceiling = judge(rule, bound * (1 + _JUST) + 1e-12), _ceiling(rule)
    broken = verdict.status != "pass" and verdict.bound.endswith("max")
    if (broken and verdict.limit == ceiling) or (ceiling is None and verdict.status == "pass"):
        return _worded(verdict, rule, parameter, said, bound or None)
    outcome = _undecided("open_ended", rule, parameter, said)
    return replace(outcome, status="warn") if broken else outcome


def _worded(
    verdict: Verdict, rule: Rule, parameter: Parameter, said: Text, value: float | None
) -> Outcome:
    passes = verdict.status == "pass"
    words = text(
        f"water.{'meets' if passes else 'breaks'}_{verdict.bound}",
        name=parameter.name,
        result=said,
        limit=shown("", verdict.limit, rule.unit),
    )
    if passes and value == 0 and parameter.unit == "dilution factor":
        words = text("water.unobjectionable", name=parameter.name)
    low = not passes and verdict.bound.endswith("min")
    return Outcome(verdict.status, words, value, verdict.limit, low)


def _undecided(why: str, rule: Rule, parameter: Parameter, said: Text) -> Outcome:
    ceiling = _ceiling(rule)
    limit = max(rule.bounds.values()) if ceiling is None else ceiling
    words = text(
        f"water.{why}", name=parameter.name, result=said, limit=shown("", limit, rule.unit)
    )
    return Outcome("unknown", words, limit=limit, undecided=True)


def hold_sum(group: Parameter, rule: Rule, norm: Pack, sample: Sequence[Result]) -> Outcome | None:
    """The members of a group in one sample, added up as they are or each over its own limit.

    None if fewer than two were measured: each has then been held against a limit already.
    """
    outcome = _hold_sum(group, rule, norm, sample)
    doubts = [r.doubt for r in sample if r.otherwise is not None and r.parameter in group.members]
    other = _hold_sum(group, rule, norm, list(map(other_reading, sample))) if doubts else None
    return _doubted(outcome, other, doubts[0]) if outcome and other else outcome


def _hold_sum(group: Parameter, rule: Rule, norm: Pack, sample: Sequence[Result]) -> Outcome | None:
    by_member: dict[str, tuple[float, float]] = {}
    for result in sample:
        member = parameters().get(result.parameter)
        if member is None or result.fault or member.id not in group.members:
            continue
        own = rule if rule.unit != SUM_OF_RATIOS else norm.limit(f"water.{member.id}")
        scale = in_unit_of(own, member, 1.0) if own else None
        per = 1.0 if own is rule else _ceiling(own) if own else None
        if scale is None or not per:
            continue
        amount = float("inf") if result.value is None else result.value * scale / per
        least = amount if result.qualifier in ("", ">") else 0.0
        span = (least, amount if result.qualifier in ("", "<") else float("inf"))
        by_member[member.id] = max(span, by_member.get(member.id, span))
    if len(by_member) < 2:
        return None
    least, most = (sum(ends) for ends in zip(*by_member.values(), strict=True))
    bounded = most < float("inf") and len(by_member) == len(group.members)
    for qualifier, total, settles in (
        ("" if least == most else ">", least, judge(rule, least).status != "pass"),
        ("" if least == most else "<", most, bounded and judge(rule, most).status == "pass"),
    ):
        if settles:
            said = shown(qualifier, total, rule.unit)
            said = text("water.ratios", total=said) if rule.unit == SUM_OF_RATIOS else said
            return _worded(judge(rule, total), rule, group, said, total)
    return _undecided("open_ended", rule, group, shown(">", least, rule.unit))
