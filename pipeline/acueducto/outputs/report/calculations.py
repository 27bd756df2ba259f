"""A calculation as the report shows it: its inputs with their origins, then its formulas."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from acueducto.core.workings import Given, Working
from acueducto.outputs.report.blocks import (
    Block,
    Cell,
    Column,
    Equation,
    Row,
    Table,
    Words,
    figure_column,
    table,
    text_column,
)
from acueducto.outputs.report.formulas import figure, parse, symbol
from acueducto.outputs.report.study import Study
from acueducto.words import Text, has, number, text


def calculation(
    study: Study, subject: Words, givens: Iterable[Given], workings: Iterable[Working] = ()
) -> Iterator[Block]:
    yield from inputs(study, subject, givens)
    yield from equations(workings)


def named(subject_id: str) -> Text:
    return text("report.subject.named", id=subject_id)


def inputs(study: Study, subject: Words, givens: Iterable[Given]) -> Iterator[Table]:
    columns = (
        text_column("input", 4.2),
        figure_column("value", width=2.6),
        Column("", "", 1, "left"),
        text_column("origin", 1.7),
        text_column("reference", 3.1),
    )
    once = {repr(given): given for given in givens}.values()
    caption = text("report.caption.inputs", subject=subject)
    return table(caption, columns, (_input(study, given) for given in once))


def _input(study: Study, given: Given) -> Row:
    value, unit = given.value, "" if given.unit == "-" else given.unit
    if isinstance(value, int | float):
        value = number(value, _digits(value, unit)).replace("-", "−")
    origin = Cell(
        text(f"finding.origin.{given.origin}"), "warn" if given.origin == "assumed" else ""
    )
    reference: Words | Cell = study.citation(given.norm, given.clause)
    if given.evidence == "unverified":
        reference = Cell(text("report.unverified", citation=str(reference)), "warn")
    elif given.evidence == "primary":
        reference = Cell(str(reference), note=text("rules.show.evidence_primary"))
    if given.note:
        cell = reference if isinstance(reference, Cell) else Cell(reference)
        reference = replace(cell, note=given.note)
    return (Cell(given.label, capital=True), value, unit, origin, reference)


def _digits(value: float, unit: str) -> int:
    """Four, and never fewer than reach a level's centimetres."""
    return max(4, len(f"{abs(value):.0f}") + 2) if unit == "m" else 4


def equations(workings: Iterable[Working]) -> Iterator[Equation]:
    """A term that keeps its meaning from one formula to the next is explained once."""
    meanings: dict[str, Text] = {}
    for working in workings:
        notation = []
        for term in sorted(working.terms, key=lambda term: working.formula.find(f"{{{term}}}")):
            meaning = meaning_of(term, working.label)
            if meaning and meanings.get(term) != meaning and f"{{{term}}}" in working.formula:
                meanings[term] = meaning
                notation.append((symbol(term), meaning))
        steps = [parse(working.formula), parse(working.formula, working.terms)]
        if steps[1].kind == "figure" or steps[1] == steps[0]:
            del steps[1]
        value = figure(working.value, _digits(working.value, working.unit))
        name = symbol(working.symbol)
        yield Equation(working.label, tuple(notation), name, tuple(steps), value, working.unit)


def meaning_of(term: str, label: Text) -> Text | None:
    scopes = (label.key.replace(".", "_"), label.key.partition(".")[0])
    keys = (f"notation.{scope}.{term}" for scope in scopes)
    return next((text(key) for key in keys if has(key)), None)
