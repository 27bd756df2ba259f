"""Names of materials, catalogues and nominal sizes, however they are spelt."""

import math
import re
import unicodedata

from acueducto.core.units import MM_PER_INCH
from acueducto.words import number

# A bare size under this is in inches: no pipe of 19 mm or less is sold by the millimetre here.
_SMALLEST_METRIC_SIZE = 19
_SIZE = re.compile(
    r"(?P<prefix>dn|nps|[øφ⌀])?\s*"
    r"(?:(?:(?P<whole>\d+)[\s-]+)?(?P<over>\d+)\s*/\s*(?P<under>[1-9]\d*)|(?P<plain>\d*\.?\d+))"
    r"\s*(?P<unit>mm|\"|”|'+|′+|’+|in(?:ch(?:es)?)?|pulg(?:adas?)?|plg)?\.?"
)


def plain(name: str) -> str:
    """Lower case, with no accents, spaces or punctuation.

    >>> plain("PVC SDR-26"), plain("Hierro dúctil")
    ('pvcsdr26', 'hierroductil')
    """
    return "".join(c for c in unicodedata.normalize("NFKD", name.casefold()) if c.isalnum())


def nominal_mm(size: str) -> float | None:
    """A nominal size in millimetres, at 25.4 to the inch; None if it is not a size.

    >>> [nominal_mm(size) for size in ('1 1/2"', "1½", "1,5", "110", "16 mm", "wide")]
    [38.1, 38.1, 38.1, 110.0, 16.0, None]
    """
    spaced = re.sub(r"(?<=\d)(?=[¼-¾⅛-⅞])", " ", size.strip().casefold())
    written = unicodedata.normalize("NFKC", spaced).replace("⁄", "/").replace(",", ".")
    match = _SIZE.fullmatch(written)
    if match is None:
        return None
    if match["plain"]:
        figure = float(match["plain"])
    else:
        figure = int(match["whole"] or 0) + int(match["over"]) / int(match["under"])
    if match["unit"]:
        metric = match["unit"] == "mm"
    else:
        metric = match["prefix"] == "dn" or figure > _SMALLEST_METRIC_SIZE
    return round(figure if metric else figure * MM_PER_INCH, 3) or None


def diameter_name(size: str | None, nominal_mm: float | None, inner_mm: float) -> str:
    """The size as it is bought, with its unit; of a pipe stated by its bore alone, the bore.

    >>> diameter_name("1 1/2", 38.1, 44.6), diameter_name("63", 63, 57), diameter_name(None, 0, 57)
    ('1 1/2″', '63 mm', '57 mm')
    """
    if not size:
        return f"{number(inner_mm)} mm"
    if not nominal_mm or not set(size) <= set("0123456789./ "):
        return size
    metric = size.replace(".", "", 1).isdigit() and math.isclose(float(size), nominal_mm)
    return f"{size} mm" if metric else f"{size}″"
