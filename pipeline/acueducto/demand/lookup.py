"""Figures that the campaign may state or leave to the norm, with where each came from."""

from dataclasses import replace

from acueducto.core.calculation import Calculation
from acueducto.core.findings import Finding, setting_problem
from acueducto.core.norms import check, stated_or_norm
from acueducto.words import Text, text


class NormLookup(Calculation):
    """A calculation whose inputs are stated, or else the norm's."""

    def optional(self, rule_id: str, unit: str, stated: float | None) -> float | None:
        """The stated figure, held against the norm; else the norm's own; else None."""
        label = text(f"checks.{rule_id}")
        found = stated_or_norm(label, unit, stated, self.norm, rule_id, **self.facts)
        if found is None:
            return None
        if stated is not None:
            self.hold(rule_id, stated)
        self.givens.append(found[1])
        return found[0]

    def required(self, rule_id: str, unit: str, stated: float | None, key: str) -> float | None:
        """As `optional`, but with no figure the campaign is told which key to state."""
        value = self.optional(rule_id, unit, stated)
        if value is None:
            self.refuse(key, self.why_missing(rule_id))
        return value

    def or_none(self, rule_id: str, unit: str, stated: float | None, key: str) -> float:
        """As `optional`, for a flow that is zero unless the campaign or the norm asks for it."""
        value = self.optional(rule_id, unit, stated)
        if value is not None:
            return value
        if any(rule.id == rule_id and rule.value is not None for rule in self.norm.rules):
            words = text("demand.taken_as_zero", key=key, why=self.why_missing(rule_id))
            self.findings.append(Finding(rule_id, "unknown", words, norm=self.norm.id))
        return 0.0

    def hold(self, rule_id: str, value: float) -> None:
        """Checks a figure. Where the norm gives one value and no range, less than it warns."""
        rules = tuple(
            replace(rule, recommended_min=rule.value) if not rule.bounds else rule
            for rule in self.norm.rules
            if rule.id == rule_id
        )
        norm, limit = replace(self.norm, rules=rules), self.norm.limit(rule_id, **self.facts)
        # A range that applies says more than a bare default, unless the user's pack set that.
        stand_in = norm.limit(rule_id, **self.facts)
        if limit and stand_in and limit.inherited == stand_in.inherited:
            norm = self.norm
        self.findings += check(norm, rule_id, "", value, **self.facts)

    def refuse(self, key: str, words: Text) -> None:
        self.findings.append(setting_problem(key, words))

    def why_missing(self, rule_id: str) -> Text:
        """Why the norm gave no default, and what to state."""
        what = text(f"checks.{rule_id}")
        rules = [r for r in self.norm.rules if r.id == rule_id and r.value is not None]
        if not rules:
            return text(
                "demand.missing.none" if self.norm.id else "demand.missing.no_norm", what=what
            )
        own = replace(self.norm, rules=tuple(rules))
        named = [fact for fact in self.facts if own.names_for(fact)]
        unmet = [fact for fact in named if self.facts[fact] not in own.names_for(fact)] or named
        if not unmet:
            return text("demand.missing.out_of_table", what=what, norm=self.norm.code)
        choices = tuple(f"demand.{fact} ({' | '.join(own.names_for(fact))})" for fact in unmet)
        return text("demand.missing.depends", what=what, norm=self.norm.code, facts=choices)
