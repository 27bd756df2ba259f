"""Norms as data: one TOML pack per norm, and the small engine that evaluates them."""

from acueducto_rules.engine import Evidence, Fact, Pack, Rule, Span, Verdict, judge

__all__ = ["Evidence", "Fact", "Pack", "Rule", "Span", "Verdict", "judge"]
