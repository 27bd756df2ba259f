"""Rule packs as plain text, for the terminal."""

from collections.abc import Iterator, Sequence

from acueducto.campaign.confirming import FIGURES
from acueducto.core.workings import note_on
from acueducto.words import Language, has, number, say
from acueducto_rules import Pack, Rule, Span
from acueducto_rules.vocabulary import is_water, vocabulary


def list_packs(packs: Sequence[Pack], language: Language) -> Iterator[str]:
    """One line per pack, with how many rules it has of each kind and how many are unverified."""
    columns = ("pack", "design", "water", "unverified", "title")
    rows = [tuple(say(f"rules.show.{column}", language) for column in columns)]
    for pack in packs:
        water = sum(is_water(rule.id) for rule in pack.rules)
        unverified = sum(rule.evidence == "unverified" for rule in pack.rules)
        counts = (len(pack.rules) - water, water, unverified)
        rows.append((pack.id, *map(str, counts), pack.title))
    yield from _aligned(rows)
    yield ""
    yield say("rules.show.caveat", language)


def show_pack(pack: Pack, language: Language) -> Iterator[str]:
    """Each rule with its figures, conditions, evidence and source, grouped by quantity."""
    yield f"{pack.id}: {pack.title}" if pack.title != pack.id else pack.id
    yield say("rules.show.caveat", language)
    for rule_id in dict.fromkeys(rule.id for rule in pack.rules):
        yield ""
        yield f"{rule_id}: {label_of(rule_id, language)}"
        for rule in (rule for rule in pack.rules if rule.id == rule_id):
            yield f"  {_statement(rule, language)}"
            yield f"    {_grounds(rule, pack, language)}"
            if rule.note:
                yield f"    {rule.note}"
            if note := note_on(rule):
                yield f"    {note.say(language)}"
    if pack.unlimited:
        yield ""
        yield say("rules.show.unlimited", language, names=pack.unlimited)


def list_vocabulary(language: Language) -> Iterator[str]:
    """One line per rule that a pack may hold: its units, what is read from it, and its facts."""
    rows = [("id", "unit", "takes", "when", "")]
    rows += (
        (
            rule_id,
            " | ".join(term.units),
            ", ".join(term.takes),
            ", ".join(term.facts),
            # Only English has the longer meaning.
            (language == "en" and term.meaning) or label_of(rule_id, language),
        )
        for rule_id, term in vocabulary().terms.items()
    )
    yield from _aligned(rows)


def label_of(rule_id: str, language: Language) -> str:
    key = f"checks.{rule_id}"
    return say(key if has(key) else f"parameter.{rule_id.partition('.')[2]}", language)


def _statement(rule: Rule, language: Language) -> str:
    unit = "" if rule.unit == "-" else f" {rule.unit}"
    figures = {name: getattr(rule, name) for name in FIGURES}
    parts = [
        say(f"rules.show.{name}", language, figure=number(figure, 6) + unit)
        for name, figure in figures.items()
        if figure is not None
    ]
    statement = ", ".join((*parts, *rule.parameters))
    return f"{conditions_of(rule, language)}: {statement}" if rule.when else statement


def conditions_of(rule: Rule, language: Language) -> str:
    conditions = tuple(_condition(fact, held, language) for fact, held in rule.when.items())
    return say("rules.show.when", language, conditions=conditions) if conditions else ""


def _condition(fact: str, condition: tuple[str, ...] | Span, language: Language) -> str:
    if not isinstance(condition, Span):
        return f"{fact} = {' | '.join(condition)}"
    ends = {"over": condition.over, "up_to": condition.up_to}
    stated = {end: number(figure, 6) for end, figure in ends.items() if figure is not None}
    form = "between" if len(stated) == 2 else next(iter(stated))
    return say(f"rules.show.{form}", language, fact=fact, **stated)


def _grounds(rule: Rule, pack: Pack, language: Language) -> str:
    parts = []
    if rule.bounds:
        hard = rule.min is not None or rule.max is not None
        parts.append(say(f"rules.show.{rule.severity if hard else 'warn'}", language))
    if rule.quoted_bounds:
        doubted = tuple(bound for bound in rule.bounds if bound not in rule.quoted_bounds)
        level = say(f"rules.show.evidence_{rule.quoted_as}", language)
        parts.append(say("rules.show.evidence_mixed", language, level=level, bounds=doubted))
    else:
        parts.append(say(f"rules.show.evidence_{rule.evidence}", language))
    if rule.norm != pack.id:
        parts.append(say("rules.show.inherited", language, norm=rule.norm))
    if rule.clause:
        parts.append(say("rules.show.clause", language, clause=rule.clause))
    if rule.source:
        parts.append(say("rules.show.source", language, source=rule.source))
    return "; ".join(parts)


def _aligned(rows: Sequence[Sequence[str]]) -> Iterator[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        yield "  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip()
