"""Norms as data: one TOML pack per norm, and the small engine that evaluates them."""

from acueducto_rules.engine import Evidence, Fact, Pack, Rule, Span, Verdict, judge
from acueducto_rules.loader import load_pack, parse_pack, shipped_ids
from acueducto_rules.problems import InvalidPack, Problem

__all__ = [
    "Evidence",
    "Fact",
    "InvalidPack",
    "Pack",
    "Problem",
    "Rule",
    "Span",
    "Verdict",
    "judge",
    "load_pack",
    "parse_pack",
    "shipped_ids",
]
