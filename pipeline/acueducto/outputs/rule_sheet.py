"""rules.xlsx: the rules that decided a design, as a sheet to hold against the official text."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from acueducto.campaign.confirming import COLUMNS, FIGURES, reference
from acueducto.core.findings import STATUSES, Finding, Status
from acueducto.core.workings import Given, note_on
from acueducto.outputs.pack_listing import conditions_of, label_of
from acueducto.outputs.workbook.page import ALERT_TINT, Cell, Field, Page, open_book
from acueducto.words import Language, say, text
from acueducto_rules import Pack, Rule

_WIDTHS = (18, 36, 18, 10, 13, 30, 15, 12, 16, 13, 30)
_TO_FILL = ("official", "clause", "date")
# A rule by its pack and key, with the gravest finding on it; None if it only gave a figure.
Used = dict[tuple[str, str], Status | None]


def rules_used(findings: Iterable[Finding], givens: Iterable[Given]) -> tuple[Used, Used]:
    """The rules that something was held against, and those that gave the design a figure."""
    held: Used = {}
    for found in sorted(findings, key=lambda found: STATUSES.index(found.status)):
        if found.norm and found.rule:
            held[found.norm, found.rule] = found.status
    return held, {(given.norm, given.rule): None for given in givens if given.norm and given.rule}


def write_rule_sheet(
    path: Path,
    packs: tuple[Pack, ...],
    findings: tuple[Finding, ...],
    givens: tuple[Given, ...],
    name: str,
    language: Language,
) -> None:
    """One row for each figure. With no rule used there is no file."""
    held, taken = rules_used(findings, givens)
    ranked = {
        str(row[-1]): (rank, row)
        for pack in packs
        for rule in pack.rules
        for rank, row in _rows(pack, rule, held, taken, language)
    }
    if not ranked:
        return
    fields = [
        Field(text(f"rules.column.{column}"), width, "General" if column == "ours" else None)
        for column, width in zip(COLUMNS, _WIDTHS, strict=True)
    ]
    with open_book(path, language, name) as book:
        page = Page(book, "rules", fields)
        page.note(text("rules.sheet.how"))
        page.header()
        for _, row in sorted(ranked.values(), key=lambda pair: pair[0]):
            page.add(row)
            for column in _TO_FILL:
                form = {"date": "yyyy-mm-dd", "clause": "@"}.get(column, "General")
                look = {"bg_color": ALERT_TINT, "num_format": form}
                page.restyle(COLUMNS.index(column), None, look)


def _rows(
    pack: Pack, rule: Rule, held: Used, taken: Used, language: Language
) -> Iterator[tuple[int, list[Cell]]]:
    """Each with its rank: what was broken comes first, and what was met last."""
    cited = rule.norm, rule.key
    for figure in FIGURES:
        value = getattr(rule, figure)
        status = None if figure == "value" else held.get(cited)
        if value is None or not (status or cited in taken):
            continue
        role = status if status not in (None, "pass") else "taken" if cited in taken else "pass"
        evidence = rule.evidence if figure == "value" else rule.evidence_of(value)
        note = note_on(rule)
        grounds = (say(f"rules.show.evidence_{evidence}", language), rule.clause)
        what = (label_of(rule.id, language), conditions_of(rule, language))
        yield (
            ("fail", "warn", "unknown", "taken", "pass").index(role),
            [
                pack.code,
                ", ".join(filter(None, what)),
                say(f"rules.show.{figure}", language, figure="").strip(),
                value,
                "" if rule.unit == "-" else rule.unit,
                "; ".join(filter(None, (*grounds, note.say(language) if note else ""))),
                text(f"rules.role.{role}"),
                *(None,) * len(_TO_FILL),
                reference(pack.id, rule, figure),
            ],
        )
