"""Rules, the choice of the one that applies, and its verdict on a value."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Literal, TypeAlias

# Read in the norm's own text; in a document that quotes it; or neither.
Evidence: TypeAlias = Literal["primary", "quoted", "unverified"]
Fact: TypeAlias = str | int | float
Bound: TypeAlias = Literal["min", "max", "recommended_min", "recommended_max"]

# A value designed to sit on its limit must not fail by a rounding error.
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Span:
    """A condition on a number: above `over`, and at most `up_to`."""

    over: float | None = None
    up_to: float | None = None

    def __str__(self) -> str:
        return "..".join("" if end is None else f"{end:.10g}" for end in (self.over, self.up_to))


@dataclass(frozen=True)
class Rule:
    """A limit, a default, or both, for one quantity under some conditions."""

    id: str
    unit: str
    norm: str = ""  # the pack that it was written in
    min: float | None = None
    max: float | None = None
    recommended_min: float | None = None  # outside the recommended range a value only warns
    recommended_max: float | None = None
    value: float | None = None  # the default, where the campaign states none
    severity: Literal["warn", "fail"] = "fail"  # of breaking `min` or `max`
    when: dict[str, tuple[str, ...] | Span] = field(default_factory=dict)
    clause: str | None = None
    source: str | None = None
    evidence: Evidence = "unverified"  # of its least established figure
    quoted_bounds: tuple[Bound, ...] = ()  # those that are established although another is not
    quoted_as: Evidence = "quoted"  # how well those are
    doubt: dict[str, str] = field(default_factory=dict)  # by language; "" serves for any
    checked: str | None = None  # the day on which it was held against the official text
    note: str | None = None
    parameters: tuple[str, ...] = ()  # of water.required: what an analysis must include
    inherited: bool = False  # from the pack that a user's own extends, so it yields to theirs

    @property
    def bounds(self) -> dict[Bound, float]:
        stated: dict[Bound, float | None] = {
            "min": self.min,
            "max": self.max,
            "recommended_min": self.recommended_min,
            "recommended_max": self.recommended_max,
        }
        return {name: limit for name, limit in stated.items() if limit is not None}

    @property
    def key(self) -> str:
        """Its id and conditions, which tell it from the other limits, or defaults, of its pack.

        >>> Rule("main.hours", "h", when={"kind": ("pumped",), "flow_lps": Span(up_to=5)}).key
        'main.hours flow_lps=..5 kind=pumped'
        """
        said = (
            f"{name}={held if isinstance(held, Span) else '|'.join(held)}"
            for name, held in sorted(self.when.items())
        )
        return " ".join((self.id, *said))

    def evidence_of(self, limit: float | None) -> Evidence:
        """How well established the bound at this figure is."""
        quoted = any(self.bounds.get(bound) == limit for bound in self.quoted_bounds)
        return self.quoted_as if quoted and limit is not None else self.evidence

    def applies(self, facts: Mapping[str, Fact | None]) -> bool:
        return all(_holds(condition, facts.get(name)) for name, condition in self.when.items())


@dataclass(frozen=True)
class Pack:
    id: str
    title: str = ""
    rules: tuple[Rule, ...] = ()
    # The water parameters that the norm is known not to limit. Of any other that has no rule,
    # all that is known is that the pack lacks it.
    unlimited: tuple[str, ...] = ()
    extends: str | None = None

    @property
    def code(self) -> str:
        """The name by which the norm is cited: its title up to a colon, or else its id.

        >>> Pack("inen-1108", "NTE INEN 1108: agua potable").code, Pack("who", "Guidelines").code
        ('NTE INEN 1108', 'WHO')
        """
        code, colon, _ = self.title.partition(":")
        return code if colon and code else self.id.upper()

    def limit(self, rule_id: str, /, **facts: Fact | None) -> Rule | None:
        """The rule that bounds this quantity under these facts."""
        return _most_specific((r for r in self.rules if r.id == rule_id and r.bounds), facts)

    def default(self, rule_id: str, /, **facts: Fact | None) -> Rule | None:
        """The rule that gives this quantity a value under these facts."""
        candidates = (r for r in self.rules if r.id == rule_id and r.value is not None)
        rule = _most_specific(candidates, facts)
        if rule is None or rule.value is None or not rule.inherited:
            return rule
        # An inherited default must not break the user's own limit.
        limit = self.limit(rule_id, **facts)
        if limit is None or limit.inherited:
            return rule
        verdict = judge(limit, rule.value)
        return rule if verdict.status == "pass" else replace(limit, value=verdict.limit)

    def missing_facts(self, rule_id: str, /, **facts: Fact | None) -> tuple[str, ...]:
        """The unstated facts on which it depends whether a limit applies."""
        missing: set[str] = set()
        for rule in self.rules:
            if rule.id != rule_id or not rule.bounds:
                continue
            unstated = {name for name in rule.when if facts.get(name) is None}
            if all(_holds(rule.when[name], facts[name]) for name in rule.when.keys() - unstated):
                missing |= unstated
        return tuple(sorted(missing))

    def names_for(self, fact: str) -> tuple[str, ...]:
        """The values of a fact, such as the service levels, that its rules tell apart."""
        conditions = (rule.when.get(fact, ()) for rule in self.rules)
        return tuple(dict.fromkeys(n for c in conditions if not isinstance(c, Span) for n in c))


@dataclass(frozen=True)
class Verdict:
    status: Literal["pass", "warn", "fail"]
    bound: Bound  # the one broken or, on a pass, the nearest
    limit: float


def judge(rule: Rule, value: float) -> Verdict:
    """Hold a value, in the rule's unit, against the rule's bounds.

    >>> judge(Rule("water.ph", "pH", recommended_min=6.5, recommended_max=8.5), 8.89)
    Verdict(status='warn', bound='recommended_max', limit=8.5)
    """
    if math.isnan(value):
        raise ValueError(f"{rule.id}: not a number, which would pass every comparison")
    for bound, limit in rule.bounds.items():
        excess = limit - value if bound.endswith("min") else value - limit
        if excess > _ROUNDING * abs(limit):
            return Verdict(rule.severity if bound in ("min", "max") else "warn", bound, limit)
    bound, limit = min(rule.bounds.items(), key=lambda item: abs(item[1] - value))
    return Verdict("pass", bound, limit)


def _most_specific(rules: Iterable[Rule], facts: Mapping[str, Fact | None]) -> Rule | None:
    """Of the rules that apply: the pack's own, then most conditions, then the last written."""
    applicable = [rule for rule in rules if rule.applies(facts)]
    return max(reversed(applicable), key=lambda r: (not r.inherited, len(r.when)), default=None)


def _holds(condition: tuple[str, ...] | Span, fact: Fact | None) -> bool:
    if not isinstance(condition, Span):
        return fact in condition
    if fact is None or isinstance(fact, str):
        return False
    above = condition.over is None or fact > condition.over
    return above and (condition.up_to is None or fact <= condition.up_to)
