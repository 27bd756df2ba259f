"""The user's own file with other diameters, and every other byte as it was."""

import re
from collections.abc import Sequence
from contextlib import suppress

from acueducto.ingest.inp.lines import FIELD, in_sections

_DIAMETER = 4  # its place among a pipe's fields
# Latin-1 keeps any bytes, so it serves for UTF-8 and for every code page.
_VIEWS = ("latin-1", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be")


def with_diameters(original: bytes, diameters: Sequence[float], decimal_comma: bool) -> bytes:
    r"""`diameters` are in the file's own unit, one for each line of [PIPES].

    >>> with_diameters(b"[PIPES]\r\n 1  a b  10,5  50    130 ;\xf1\r\n", [55.7], True)
    b'[PIPES]\r\n 1  a b  10,5  55,7  130 ;\xf1\r\n'
    """
    for view in _VIEWS:
        with suppress(UnicodeError):
            lines = re.split(r"(?<=[\r\n])", original.decode(view))
            rows = [row for row, name, line in in_sections(lines) if line and name == "PIPES"]
            if len(rows) == len(diameters):
                for row, diameter in zip(rows, diameters, strict=True):
                    figure = f"{diameter:.10g}".replace(".", "," if decimal_comma else ".")
                    lines[row - 1] = _replaced(lines[row - 1], figure)
                return "".join(lines).encode(view)
    raise ValueError("the pipes that were read are not in the file")


def _replaced(line: str, figure: str) -> str:
    """Keeps the later columns where they were, if the blanks allow."""
    start, end = list(FIELD.finditer(line))[_DIAMETER].span()
    rest = line[end:].lstrip(" ")
    blanks = len(line) - end - len(rest)
    if blanks < 2:
        return line[:start] + figure + line[end:]
    return line[:start] + f"{figure} ".ljust(end - start + blanks) + rest
