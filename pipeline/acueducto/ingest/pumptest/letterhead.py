"""The figures above a pump test's table: `Caudal: 80 gpm`, `N.E. = 12,5 m   Q = 5 L/s`."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress

from acueducto.ingest.table.columns import Column
from acueducto.ingest.table.matching import Heading, Matcher
from acueducto.ingest.table.model import CellError, Mark
from acueducto.ingest.table.numbers import parse_number, split_quantity
from acueducto.ingest.table.units import factor, measure

_IN_PROSE = re.compile(
    r"(?i)\b(caudal|gasto|nivel est[aá]tico|bombeo)(?: constante| de bombeo)?(?: de| a)? "
    r"(\+?\d[\d.,]* ?\S+(?: por \w+)?)"
)


def stated_figure(
    above: Sequence[Sequence[str]], column: Column, decimal: Mark | None, usual_unit: str | None
) -> float | None:
    """In the column's unit. Its own follows the label or the figure; else it is `usual_unit`."""
    for figure, unit in labelled(above, column):
        with suppress(CellError):
            if scale := factor(unit or usual_unit or "", column.unit or ""):
                return parse_number(figure, decimal) * scale
    return None


def labelled(above: Sequence[Sequence[str]], column: Column) -> Iterator[tuple[str, str]]:
    """Each figure that follows one of the column's names, with its unit if it has one."""
    matcher = Matcher([column], {})
    for row in above:
        parts = [part for cell in row for part in _parts(cell)]
        for index, part in enumerate(parts[:-1]):
            label = Heading((part,))
            if not matcher.options(label):
                continue
            figure, unit = split_quantity(parts[index + 1])
            unit = _unit(unit)
            if not unit and label.unit and not _is_abbreviation(label.unit, matcher, column):
                unit = label.unit
            beside = [u for cell in parts[index + 2 : index + 3] if measure(u := _unit(cell))]
            yield figure, unit or next(iter(beside), "")


def _unit(words: str) -> str:
    """
    >>> _unit("m (surgente)"), _unit("pies bajo el brocal"), _unit("GPM (imperial)")
    ('m', 'pies', 'GPM (imperial)')
    """
    first = re.split(r" (?!por |per )|[(,;]", words)[0]
    plain = (measure(first) or not first) and not re.search(r"(?i)imp|\buk\b", words)
    return first if plain and not measure(words) else words


def _is_abbreviation(bracketed: str, matcher: Matcher, column: Column) -> bool:
    return not measure(bracketed) and matcher.is_label(bracketed, column.name)


def _parts(cell: str) -> Iterator[str]:
    """Labels and values in turn, also where one cell holds several.

    >>> list(_parts("N.E. = 40 pies   Q = 80 gpm"))
    ['N.E.', '40 pies', 'Q', '80 gpm']
    """
    # In a sentence a figure may follow its label with no sign: `caudal constante de 5 L/s`.
    for said in _IN_PROSE.finditer(cell):
        yield from (re.sub("(?i)bombeo", "caudal", said[1]), said[2])
    pieces = [piece.strip("# ") for piece in re.split(r"[:=]|(?<=[\w/]{5})\. ", cell)]
    for index, piece in enumerate(pieces):
        run_on = re.fullmatch(r"([\d.,]*\d) ?(\S*?)[,;]?\s+(\S.*)", piece)
        if run_on and 0 < index < len(pieces) - 1 and measure(run_on[2]):
            yield from (f"{run_on[1]} {run_on[2]}", run_on[3])
        elif piece:
            yield piece
