"""A field book's angles: azimuths, quadrant bearings, and vertical or zenith angles."""

import math
import re
from collections.abc import Iterable
from typing import Literal, TypeAlias

from acueducto.ingest.crs import parse_degrees
from acueducto.ingest.table.folding import fold

# How a bare figure is meant. In "dms", 125.3015 is 125°30'15", as instruments and calculators show.
Notation: TypeAlias = Literal["deg", "dms", "gon"]

_NOTATIONS: dict[Notation, str] = {
    "gon": r"\b(?:gon\w*|centesima\w*|grads?)\b",
    "dms": r"\b(?:[dg]ms|[dg]+ ?mm ?ss)\b",
    "deg": r"\b(?:deg\w*|decimal\w*|grados|graus|dd)\b",
}
_BARE = re.compile(r"([-+]?\d+)(?:[.,](\d+))?")
_THREE_FIGURES = re.compile(r"(\d+)([-.])(\d\d?)\2(\d\d?)")
_QUADRANT = re.compile(
    r"([NS])\s*([\d.,].*?)\s*([EWOL])|([NS])([EWOL])\s*(\d.*)|(\d.*?)\s*([NS])([EWOL])"
)
_CARDINALS = {
    name: 90.0 * turn
    for turn, names in enumerate(("n norte north", "e este east", "s sur south", "w o oeste west"))
    for name in names.split()
}


def notation_in(words: str) -> Notation | None:
    """
    >>> notation_in("Azimut (gon)"), notation_in("Az. (GG.MMSS)"), notation_in("°")
    ('gon', 'dms', 'deg')
    """
    found = (name for name, mark in _NOTATIONS.items() if re.search(mark, fold(words)))
    return next(found, "deg" if words in ("°", "º") else None)


def chance_of_decimals(cells: Iterable[str]) -> float:
    """The chance that decimal degrees would all look so like packed minutes and seconds.

    >>> chance_of_decimals(["125.3015", "130.1240"]), chance_of_decimals(["125.3015", "98.0861"])
    (0.1296, 1.0)
    """
    pairs = 0
    for cell in set(cells):
        bare = _BARE.fullmatch(cell.strip("NSEWOL "))
        digits = (bare[2] or "").rstrip("0") if bare else ""
        if any(digit > "5" for digit in digits[:4:2]):
            return 1.0
        if digits not in ("", "5", "25"):  # as a compass is read
            pairs += 1 + (len(digits) > 2)
    return round(0.6**pairs, 6)


def parse_angle(written: str, notation: Notation) -> float | None:
    """In degrees.

    >>> parse_angle("125-30-36", "deg"), parse_angle("125,3036", "dms"), parse_angle("300", "gon")
    (125.51, 125.51, 270.0)
    """
    if bare := _BARE.fullmatch(written):
        if notation == "gon":
            gons = float(written.replace(",", "."))
            return gons * 0.9 if abs(gons) <= 400 else None
        if notation == "dms":
            digits = (bare[2] or "").ljust(5, "0")
            written = f"{bare[1]} {digits[:2]} {digits[2:4]}.{digits[4:]}"
    elif three := _THREE_FIGURES.fullmatch(written):
        written = " ".join(three.group(1, 3, 4))
    return None if re.search("[A-Za-z]", written) else parse_degrees(written, most=360)


def parse_direction(written: str, notation: Notation) -> float | None:
    """An azimuth from north, whether it is written as one or as a bearing.

    >>> [parse_direction(c, "deg") for c in ("S 30°15' O", "20 NW", "Este franco", "N 95 E")]
    [210.25, 340.0, 90.0, None]
    """
    if (cardinal := re.sub(r" franco$", "", fold(written))) in _CARDINALS:
        return _CARDINALS[cardinal]
    if not (found := _QUADRANT.fullmatch(written.upper())):
        angle = parse_angle(written, notation)
        return None if angle is None or angle < 0 else angle
    parts = [part for part in found.groups() if part]
    angle = parse_angle(next(part for part in parts if not part.isalpha()), notation)
    if angle is None or angle > 90:
        return None
    angle = 180 - angle if "S" in parts else angle
    return angle if {"E", "L"} & set(parts) else (360 - angle) % 360


def slope_of(angle: float, zenith: bool) -> float:
    """The angle above the horizon, from a reading on either face.

    >>> slope_of(85, True), slope_of(275, True), slope_of(355, False), slope_of(-5, False)
    (5, 5, -5.0, -5.0)
    """
    if zenith:
        return 90 - min(angle, 360 - angle)
    return math.remainder(angle, 360)
