"""Numbers with either decimal mark, thousands separators, fractions and a unit after them."""

import math
import re
import unicodedata
from collections.abc import Iterable

from acueducto.ingest.table.folding import tidy
from acueducto.ingest.table.model import CellError, Mark
from acueducto.words import text

# 1.234 and 1,234: the only shape that does not say which mark is the decimal one.
AMBIGUOUS = r"[+-]?[1-9]\d{0,2}[.,]\d{3}"
_AMBIGUOUS = re.compile(AMBIGUOUS, re.ASCII)
_PLAIN = re.compile(r"[+-]?(?:\d+([.,])?\d*|([.,])\d+)(?:[eE][+-]?\d{1,3})?", re.ASCII)
_GROUPED = re.compile(
    # Millions may take an apostrophe, as in 1'347,088.94.
    r"([+-]?[1-9]\d{0,2}(?:'\d{3})?([., '])\d{3}(?:\2\d{3})*)(?:(?!\2)([.,])(\d*))?",
    re.ASCII,
)
_FRACTION = re.compile(r"([+-]?)(?:(\d{1,6})[ -]+)?(\d{1,2}) ?/ ?(2|4|8|16|32|64)", re.ASCII)
_VULGAR = re.compile("[¼½¾⅛⅜⅝⅞]")
_SIGNS = str.maketrans("−–’´`⁄\xa0\u202f\u2009", "--'''/   ")
_CURRENCY = re.compile(r"^(?:(?:US|RD|[CR])?\$|S/\.?|Bs\.?|[QL]\.? |[€₡]|USD) ?(?=\d)| ?[€$]$")
_QUANTITY = re.compile(r"([+-]?[.,]?\d(?:[\d.,/ '-]*\d)?(?:[eE][+-]?\d+)?[.,]?) ?(.*)", re.ASCII)
_LEADING_ZERO = re.compile(r"0(?<![\d.,]0)")
_ALIKE = str.maketrans("\x00023456789", "0111111111")
_OTHER: dict[str, Mark] = {".": ",", ",": "."}


def parse_number(cell: str, decimal: Mark | None) -> float:
    """The cell's value. `decimal` is needed only where the cell's own shape does not settle it.

    >>> [parse_number(cell, ",") for cell in ("1.347.088,94", "1.234", "43.5", "1½", "−2e-3")]
    [1347088.94, 1234.0, 43.5, 1.5, -0.002]
    """
    figure = _tidied(cell)
    if _AMBIGUOUS.fullmatch(figure):
        if decimal is None:
            raise CellError(text("table.ambiguous_number", cell=cell))
        return float(figure.replace(_OTHER[decimal], "").replace(",", "."))
    if _PLAIN.fullmatch(figure):
        value = float(figure.replace(",", "."))
    elif grouped := _GROUPED.fullmatch(figure):
        value = float(re.sub("[., ']", "", grouped[1]) + "." + (grouped[4] or "0"))
    elif (part := _FRACTION.fullmatch(figure)) and int(part[3]) < int(part[4]):
        value = (int(part[2] or 0) + int(part[3]) / int(part[4])) * (-1 if part[1] == "-" else 1)
    else:
        value = math.nan
    if not math.isfinite(value):
        raise CellError(text("table.not_number", cell=cell[:40]))
    return value


def parse_decimal(figure: str) -> float:
    """With whichever mark it has taken as the decimal one."""
    return parse_number(figure, "," if "," in figure else ".")


def split_quantity(cell: str) -> tuple[str, str]:
    """A cell's figure and whatever follows it; the cell itself if it starts with no figure.

    >>> split_quantity('1 1/2"'), split_quantity("3,5 m³/h")
    (('1 1/2', '"'), ('3,5', 'm³/h'))
    """
    quantity = _QUANTITY.fullmatch(_tidied(cell))
    return (quantity[1], quantity[2]) if quantity else (cell, "")


def is_number(cell: str) -> bool:
    try:
        parse_number(cell, ".")
    except CellError:
        return False
    return True


def decimal_mark(cells: Iterable[str]) -> Mark | None:
    """The mark that the cells show; None if they show both or neither.

    >>> decimal_mark(["1,234", "< 0,05"]), decimal_mark(["1,234", "12"])
    (',', None)
    """
    marks = marks_shown(cells)
    return marks.pop() if len(marks) == 1 else None


def marks_shown(cells: Iterable[str]) -> set[Mark]:
    """Each decimal mark that some cell's shape proves. Cells of one shape are looked at once."""
    marked = "\n".join(cell for cell in cells if "." in cell or "," in cell)
    shapes = _LEADING_ZERO.sub("\0", marked).translate(_ALIKE).split("\n")
    return {mark for shape in set(shapes) if (mark := _mark_shown(shape))}


def _mark_shown(cell: str) -> Mark | None:
    figure, rest = split_quantity(cell.lstrip("<>≤≥= \xa0"))
    # "1. Datos" and "2.1 Resultados del muestreo" are numbered headings.
    if _AMBIGUOUS.fullmatch(figure) or not figure[-1:].isdigit() or len(rest) > 6:
        return None
    if plain := _PLAIN.fullmatch(figure):
        return _as_mark(plain[1] or plain[2])
    if grouped := _GROUPED.fullmatch(figure):
        return _as_mark(grouped[3]) or _OTHER.get(grouped[2])
    return None


def _as_mark(character: str | None) -> Mark | None:
    return "." if character == "." else "," if character == "," else None


def _tidied(cell: str) -> str:
    spelled = _VULGAR.sub(lambda part: " " + unicodedata.normalize("NFKC", part[0]), cell)
    return _CURRENCY.sub("", tidy(spelled.translate(_SIGNS)))
