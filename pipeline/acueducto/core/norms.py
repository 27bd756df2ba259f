"""Holding a value against a rule pack, and taking a default from one."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

from acueducto.core.findings import Finding
from acueducto.core.workings import Given, note_on
from acueducto.words import Text, text
from acueducto_rules import Fact, Pack, Rule, judge

Side: TypeAlias = Literal["min", "max"]
# How many of the first unit make one of the second. Any other pair is a fault in the caller.
_PER = {("µg/L", "mg/L"): 1000.0}


def check(
    norm: Pack, rule_id: str, subject: str, value: float | None, /, **facts: Fact | None
) -> tuple[Finding, ...]:
    """The finding for `value`, in the rule's unit; none where the norm sets no limit.

    A value of None was not measured, and gives `unknown`. The finding's check is the rule's id,
    and its quantity is named by the catalogue entry `checks.<rule id>`.
    """
    rule = norm.limit(rule_id, **facts)
    if rule is not None:
        return (check_rule(rule, subject, value),)
    missing = norm.missing_facts(rule_id, **facts)
    if not missing:
        return ()
    words = text("finding.undecided", what=_what(rule_id, subject), facts=missing)
    return (Finding(rule_id, "unknown", words, subject, value, norm=norm.id),)


def check_rule(rule: Rule, subject: str, value: float | None) -> Finding:
    """As `check`, for a rule already looked up, which suits a loop over nodes or pipes."""
    what, unit = _what(rule.id, subject), "" if rule.unit == "-" else f" {rule.unit}"
    if value is None:
        return cite(
            Finding(rule.id, "unknown", text("finding.unmeasured", what=what), subject), rule
        )
    verdict = judge(rule, value)
    outcome = "meets" if verdict.status == "pass" else "breaks"
    words = text(
        f"finding.{outcome}_{verdict.bound}", what=what, value=value, limit=verdict.limit, unit=unit
    )
    return cite(Finding(rule.id, verdict.status, words, subject, float(value), verdict.limit), rule)


def cite(finding: Finding, rule: Rule) -> Finding:
    """The finding with the norm, clause and evidence of the rule that it rests on."""
    return replace(
        finding,
        unit=finding.unit or rule.unit,
        norm=rule.norm,
        clause=rule.clause,
        evidence=rule.evidence_of(finding.limit),
        rule=rule.key,
        note=note_on(rule),
    )


def stated_or_norm(
    label: Text, unit: str, stated: float | None, norm: Pack, rule_id: str, /, **facts: Fact | None
) -> tuple[float, Given] | None:
    """The campaign's value, else the norm's default, with its origin; None if neither has one."""
    if stated is not None:
        return stated, Given(label, stated, unit, "stated")
    rule = norm.default(rule_id, **facts)
    if rule is None or rule.value is None:
        return None
    return rule.value, Given.from_rule(label, rule.value, unit, rule)


@dataclass(frozen=True)
class Bound:
    """One side of a rule, as a figure to design for."""

    value: float
    unit: str
    rule: Rule

    def given(self, label: Text) -> Given:
        return Given.from_rule(label, self.value, self.unit, self.rule)


def bound(rule: Rule | None, side: Side, unit: str, *, hard: bool = False) -> Bound | None:
    """A rule's strictest figure on one side, in `unit`. `hard` leaves out what is only recommended.

    >>> chlorine = Rule("water.free_chlorine", "µg/L", min=200, recommended_min=500)
    >>> bound(chlorine, "min", "mg/L").value, bound(chlorine, "min", "mg/L", hard=True).value
    (0.5, 0.2)
    """
    if rule is None:
        return None
    names = (side,) if hard else (side, f"recommended_{side}")
    figures = [figure for name, figure in rule.bounds.items() if name in names]
    if not figures:
        return None
    figure = float(max(figures) if side == "min" else min(figures))
    return Bound(figure if rule.unit == unit else figure / _PER[rule.unit, unit], unit, rule)


def bound_or(
    usual: float, rule: Rule | None, side: Side, unit: str, *, hard: bool = False
) -> float:
    """As `bound`, with the product's own figure where the rule has none."""
    found = bound(rule, side, unit, hard=hard)
    return usual if found is None else found.value


def strictest(
    rules: Iterable[Rule | None], side: Side, unit: str, *, hard: bool = False
) -> Bound | None:
    """As `bound`, among several rules, such as those of each of a campaign's water norms."""
    found = filter(None, (bound(rule, side, unit, hard=hard) for rule in rules))
    return (max if side == "min" else min)(found, key=lambda one: one.value, default=None)


def _what(rule_id: str, subject: str) -> Text:
    name = text(f"checks.{rule_id}")
    return text("finding.of", what=name, subject=subject) if subject else name
