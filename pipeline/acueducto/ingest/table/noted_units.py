"""Units that stand outside a column's header: in a title, a footnote or a column of their own."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from acueducto.ingest.table.blocks import Block
from acueducto.ingest.table.columns import Column
from acueducto.ingest.table.folding import fold
from acueducto.ingest.table.matching import Heading, Matcher
from acueducto.ingest.table.units import factor, measure

# What a note is about, and then its unit: `cotas en pies`, `Unidades: ft`, `Caudal (gpm)`.
_CLAUSE = re.compile(
    r"(?i)(.*?)(?:\b(?:en|em|in)\s+|[:=(\[]\s*|\b(?<=unidades )|\b(?<=units ))"
    r"([^\W\d][\w³]*(?:(?:/| por | per )\w+)?)[)\]]?(\s*[:=]?\s*[-+]?\d)?"
)
_UNITS_LABEL = re.compile(r"(?i)(?:unidad\w*|units?|unid|und)\b")
_EVERYTHING = re.compile(r"\b(?:unidad\w*|units?|medidas|valores|values|tod[oa]s|all|datos)\b")
_MARK = re.compile(r"\*+|[†‡¹²³]|\(\d\)")


@dataclass(frozen=True)
class NotedUnit:
    unit: str
    row: int
    meant: bool  # said of this column, and not merely somewhere near it


def noted_units(block: Block, matcher: Matcher, column: Column) -> list[NotedUnit]:
    """Those that would suit the column."""
    heading = block.header.headings[block.header.match.positions[column.name]]
    mark = _MARK.search(heading.written)
    others = [matcher.columns[name] for name in block.header.match.positions]
    found = []
    for row, note in block.notes:
        marked = bool(mark and (own := _MARK.match(note)) and own[0] == mark[0])
        if not marked and (own := _MARK.match(note)) and _is_called(own[0], block):
            continue  # another column's footnote
        for subject, unit, figure in _clauses(note):
            if factor(unit, column.unit or "") is None:
                continue
            about = [other for other in others if other.unit and matcher.is_subject(subject, other)]
            # "Units: m" is not said of the diameters, where there are lengths too.
            general = not about and bool(_EVERYTHING.search(fold(subject)))
            if general and any(factor(unit, other.unit or "") == 1 for other in others):
                continue
            # With a figure after it, the unit is that figure's: `Ademe (pulg): 8`.
            meant = not figure and (marked or general or column in about)
            if meant or not (about or figure):
                found.append(NotedUnit(unit, row, meant))
    return found


def _is_called(mark: str, block: Block) -> bool:
    return any(mark in heading.written for heading in block.header.headings.values())


def _clauses(note: str) -> Iterator[tuple[str, str, str]]:
    """
    >>> [clause[:2] for clause in _clauses("Nota: coordenadas en metros y cotas en pies")]
    [('Nota: coordenadas ', 'metros'), (' y cotas ', 'pies')]
    """
    start = at = 0
    while clause := _CLAUSE.match(note, at):
        unit = clause[2]
        # A lone letter after a colon is seldom a unit: `Sector: D`.
        if measure(unit) and (len(unit) > 1 or unit == "m"):
            yield note[start : clause.end(1)], unit, clause[3] or ""
            start = at = clause.end()
        else:
            at = max(clause.start(2), at + 1)


def units_column(block: Block, position: int) -> int | None:
    """The column of units that follows this one."""
    heading = block.header.headings.get(position + 1, Heading())
    read = position + 1 in block.header.match.positions.values()
    return position + 1 if not read and _UNITS_LABEL.match(heading.written) else None
