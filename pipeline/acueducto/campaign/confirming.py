"""What an engineer read in a norm's official text, made into a pack of their own."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from acueducto_rules import Pack, Rule
from acueducto_rules.vocabulary import is_water

FIGURES = ("min", "recommended_min", "recommended_max", "max", "value")
COLUMNS = (
    "norm", "rule", "figure", "ours", "unit", "grounds", "role", "official", "clause", "date",
    "key",
)  # fmt: skip
SEPARATOR = " ; "


@dataclass(frozen=True)
class Confirmation:
    """One figure of a rule, as the official text has it."""

    pack: str
    rule: str  # its key
    figure: str
    value: float | None  # None where the text sets no such limit
    clause: str
    date: str  # ISO
    row: int = 0

    def is_of(self, rule: Rule) -> bool:
        return rule.key == self.rule and getattr(rule, self.figure) is not None


def reference(pack_id: str, rule: Rule, figure: str) -> str:
    """What ties a row of the sheet to its rule, however the rows are sorted."""
    return SEPARATOR.join((pack_id, rule.key, figure))


def confirmed(pack: Pack, shipped: bool, read: Sequence[Confirmation], source: str) -> Pack:
    """A pack that extends the shipped one, and keeps what an earlier one of the user's stated.

    A pack's own rule outranks every inherited one, however narrow. So where one limit or default
    of a quantity is confirmed, its others are restated beside it.
    """
    touched = {(one.rule.split()[0], one.figure == "value") for one in read}
    rules, unlimited = [], list(() if shipped else pack.unlimited)
    for whole in pack.rules:
        for rule in _parts(whole):
            own = not (shipped or rule.inherited)
            if not (own or (rule.id, rule.value is not None) in touched):
                continue
            amended = _amended(rule, [one for one in read if one.is_of(rule)], source)
            if amended.bounds or amended.value is not None or amended.parameters:
                rules.append(replace(amended, inherited=False))
            else:
                unlimited.append(rule.id.removeprefix("water."))
    title = pack.title if ":" in pack.title or not shipped else f"{pack.code}: {pack.title}"
    return Pack("", title, tuple(rules), tuple(unlimited), pack.id if shipped else pack.extends)


def can_be_dropped(rule: Rule, read: Sequence[Confirmation]) -> bool:
    """A pack can say that a norm does not limit a substance, but cannot unsay a design rule."""
    dropped = {one.figure for one in read if one.is_of(rule) and one.value is None}
    left = set(map(str, rule.bounds)) - dropped
    return "value" not in dropped and (bool(left) or (is_water(rule.id) and not rule.when))


def _parts(rule: Rule) -> Iterator[Rule]:
    """Its limit and its default, which are confirmed apart."""
    if rule.bounds or rule.parameters:
        yield replace(rule, value=None)
    if rule.value is not None:
        bare = replace(rule, min=None, max=None, recommended_min=None, recommended_max=None)
        yield replace(bare, quoted_bounds=())


def _amended(rule: Rule, read: list[Confirmation], source: str) -> Rule:
    if not read:
        return rule
    known = {b for b, figure in rule.bounds.items() if rule.evidence_of(figure) == "primary"}
    figures = {one.figure: one.value for one in read}
    rule = replace(rule, **figures)  # type: ignore[arg-type]
    sure = tuple(bound for bound in rule.bounds if bound in figures or bound in known)
    whole = len(sure) == len(rule.bounds)
    return replace(
        rule,
        clause="; ".join(dict.fromkeys(one.clause for one in read)),
        source=source,
        checked=max(one.date for one in read),
        evidence="primary" if whole else "unverified",
        quoted_bounds=() if whole else sure,
        quoted_as="primary",
        doubt={} if whole else rule.doubt,
        note=None,
    )
