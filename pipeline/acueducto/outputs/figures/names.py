"""Names short enough for a label or a table's cell."""

import math

from acueducto.words import number


def one_line(words: str, most: int) -> str:
    """
    >>> one_line("Tanque\\nalto", 20), one_line("Tanque del cerro", 10)
    ('Tanque alto', 'Tanque de…')
    """
    joined = " ".join("".join(c if c.isprintable() else " " for c in words).split())
    return joined if len(joined) <= most else joined[: most - 1].rstrip() + "…"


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
