"""A second column that could be the one asked for, and what the sheet shows of it."""

import re
from collections.abc import Iterator
from typing import Literal, TypeAlias

import numpy as np

from acueducto.core.arrays import Floats
from acueducto.ingest.table.blocks import Block
from acueducto.ingest.table.matching import Fit, Heading, Matcher
from acueducto.ingest.table.units import factor, split_unit
from acueducto.ingest.table.values import plain_numbers

# "tied": nothing in the file says which is meant. "doubtful": the one taken is only the likelier.
Standing: TypeAlias = Literal["tied", "doubtful"]

_ROUNDING = 0.02  # of a column's largest figure, between it and its copy in another unit
_SAMPLE_ROWS = 2000
# Figures this many times apart are different quantities, as an easting and a longitude are.
_OTHER_QUANTITY = 1000
_UNLIKE = 10  # enough, where the other header is vague: a prism's height beside the ground's
_SUPERSEDES = re.compile(
    r"corregid|corrigid|correct|ajustad|adjust|compensad|definitiv|final|actualizad|revisad|nuev"
)


def versions(block: Block, name: str) -> tuple[int, ...]:
    """The other columns of one question, where a form changed and each row fills only one."""
    header = block.header
    own, others = header.match.positions[name], header.match.rivals.get(name, ())
    if any(heading.written == "__version__" for heading in header.headings.values()):
        others += header.match.seconds.get(name, ())
    others = tuple(p for p in others if header.headings[p].unit == header.headings[own].unit)
    if not others:
        return ()
    filled = np.count_nonzero(block.grid.initials[[own, *others]][:, block.rows.data], axis=0)
    return others if filled.max(initial=0) <= 1 else ()


def contenders(block: Block, matcher: Matcher, name: str) -> Iterator[tuple[int, Standing]]:
    """The unread columns that could as well be `name`, and that would give other figures."""
    header, column = block.header, matcher.columns[name]
    match, own = header.match, header.match.positions[name]
    if name in matcher.stated:
        return
    taken, skipped = header.headings[own], {*match.positions.values(), *versions(block, name)}
    for position in (p for p in header.span if p not in skipped):
        heading = header.headings[position]
        standing: Standing | None = None
        if position in match.rivals.get(name, ()):
            if column.numeric or column.required:
                standing = "tied"
            elif match.fits[name] != Fit.FORM_PATH:
                standing = "doubtful"
        elif column.numeric and block.grid.figures[position, block.rows.data[:200]].any():
            if position in match.seconds.get(name, ()):
                exact = match.fits[name] < Fit.BUT_FOR_FILLER
                standing = _as_synonym(taken, heading, _ratio(block, own, position), exact)
            elif "/" in split_unit(heading.written)[0]:
                continue  # a ratio, such as t/t'
            elif taken.words < heading.words or matcher.mentions(heading, column):
                outranks = matcher.outranks(heading, taken, column)
                alike = outranks or _ratio(block, own, position) < _UNLIKE
                standing = _as_namesake(taken, heading, alike)
        if standing and not _say_the_same(block, own, position):
            yield position, standing


def _as_synonym(taken: Heading, other: Heading, ratio: float, exact: bool) -> Standing | None:
    """Of two names for one quantity, only the more specific one is evidence."""
    if _supersedes(taken, other):
        return "tied"
    if taken.words < other.words:
        return "doubtful"
    # Of `Ortho. Hgt.` and `Ellip. Hgt.` the reader knows both kinds, and which it wants.
    specific = exact and (len(taken.words) > len(other.words) or bool(taken.words & other.words))
    if not taken.vague and other.vague:
        return None if ratio > _UNLIKE else "doubtful"
    if not taken.vague and (specific or ratio > _OTHER_QUANTITY):
        return None
    qualified = min(len(taken.words), len(other.words)) > 1
    return "doubtful" if taken.unit != other.unit or qualified or not exact else "tied"


def _as_namesake(taken: Heading, other: Heading, alike: bool) -> Standing | None:
    """`Cota` beside `Cota rasante` is likely the ground; beside `Cota corregida` it is not."""
    if _supersedes(taken, other):
        return "tied"
    if taken.words and taken.words < other.words:
        return "doubtful"
    # `Precio unitario` has told itself from `Precio total`; `Elev` has not from `Cota del eje`.
    return "doubtful" if alike and not taken.words & other.words else None


def _supersedes(taken: Heading, other: Heading) -> bool:
    added = other.words - taken.words if taken.words and taken.words < other.words else ()
    return any(map(_SUPERSEDES.match, added))


def _figures(block: Block, position: int) -> Floats:
    cells = block.grid.columns[position].take(block.rows.data[:_SAMPLE_ROWS])
    return plain_numbers(cells)[0].values


def _ratio(block: Block, one: int, other: int) -> float:
    sizes = [np.nanmax(np.abs(_figures(block, p)), initial=0.0) for p in (one, other)]
    return float(max(sizes) / min(sizes)) if min(sizes) else np.inf


def _say_the_same(block: Block, one: int, other: int) -> bool:
    """Whether two columns are alike, or are one quantity in two units."""
    units = [block.header.headings[p].unit or "" for p in (one, other)]
    if (scale := factor(units[1], units[0])) in (None, 1):
        first, second = (block.grid.columns[p].take(block.rows.data) for p in (one, other))
        return bool(first.equals(second))
    taken, copy = _figures(block, one), _figures(block, other) * scale
    near = np.abs(taken - copy) <= _ROUNDING * np.nanmax(np.abs(taken), initial=0)
    return bool(near.any() and (near | np.isnan(copy)).all())
