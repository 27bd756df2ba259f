"""Holding a value against a rule pack, and taking a default from one."""

from dataclasses import replace

from acueducto.core.findings import Finding
from acueducto.core.workings import Given
from acueducto.words import Text, text
from acueducto_rules import Fact, Pack, Rule, judge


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


def _what(rule_id: str, subject: str) -> Text:
    name = text(f"checks.{rule_id}")
    return text("finding.of", what=name, subject=subject) if subject else name
