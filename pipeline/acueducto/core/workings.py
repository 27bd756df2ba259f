"""How a result was reached, kept beside it so that the report can show the arithmetic."""

from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from acueducto.words import Text, in_each, number, text
from acueducto_rules import Evidence, Rule

# `assumed` is the product's own default, used where neither the campaign nor the norm speaks.
Origin: TypeAlias = Literal["stated", "measured", "norm", "designed", "assumed"]


@dataclass(frozen=True)
class Given:
    """An input to a calculation, and where it came from."""

    label: Text
    value: float | str | Text
    unit: str
    origin: Origin
    norm: str | None = None
    clause: str | None = None
    evidence: Evidence | None = None
    rule: str | None = None  # its key
    note: Text | None = None

    @classmethod
    def from_rule(cls, label: Text, value: float, unit: str, rule: Rule) -> "Given":
        cited = rule.norm, rule.clause, rule.evidence, rule.key, note_on(rule)
        return cls(label, value, unit, "norm", *cited)


def note_on(rule: Rule) -> Text | None:
    """What whoever relies on the rule must be told of it."""
    if rule.doubt:
        return text("finding.doubt", doubt=in_each(rule.doubt))
    return text("finding.checked", date=rule.checked) if rule.checked else None


@dataclass(frozen=True)
class Working:
    """One result and its formula, in which `{name}` stands for a term and `^` raises to a power.

    >>> area = Working(Text("x"), "A", "π × {D}^2 / 4", {"D": 2.0}, 3.1416, "m²")
    >>> area.in_numbers()
    'π × 2^2 / 4'
    """

    label: Text
    symbol: str
    formula: str
    terms: dict[str, float] = field(default_factory=dict)
    value: float = 0.0
    unit: str = ""

    def in_numbers(self) -> str:
        figures = {name: number(term, 5) for name, term in self.terms.items()}
        return self.formula.format_map(
            {n: f"({f})" if f[0] == "-" else f for n, f in figures.items()}
        )
