"""What divides a text file's lines into cells, and how lines divided by spaces are cut."""

import csv
import re
from collections import Counter
from collections.abc import Sequence

from acueducto.ingest.table.numbers import is_number
from acueducto.ingest.table.units import measure

SPACES, WIDE_SPACES = " ", "  "
_TOKENS = {
    SPACES: re.compile(r'"[^"]*"(?!\S)|\S+'),
    WIDE_SPACES: re.compile(r"\S+(?: \S+)*"),
}
# What a cell seldom holds if the line was cut at the right places. In order of preference.
_LEFTOVERS = {
    "\t": re.compile(r';.*;|,.*,|"[,;]|\d[.,]\d+ +-?\d'),
    ";": re.compile(r'\t|,.*,|",'),
    "|": re.compile(r'\t|;|,.*,|",'),
    ",": re.compile(r"[\t;|]|^\S*\d +-?\d+$"),
    WIDE_SPACES: re.compile(r"[,;|]|\d -?\d+[.,]\d"),
    SPACES: re.compile(r"[,;|]"),
}


def find_separator(lines: Sequence[str]) -> str:
    """The separator that cuts the most lines into the same number of clean cells.

    >>> find_separator(["1;603930,65;43,00", "2;603901,93;42,00"])
    ';'
    """
    filled = [line[:20_000] for line in lines if line.strip() and not line.startswith("# ")]
    scores = {separator: _score(filled, separator) for separator in _LEFTOVERS}
    best = max(scores, key=lambda separator: scores[separator])
    return best if scores[best] > 0 else ","


def _score(lines: Sequence[str], separator: str) -> float:
    if separator in _TOKENS:
        rows = [_tokens(line, separator) for line in lines]
    else:
        rows = [split_line(line, separator) for line in lines]
    cut = [row for row in rows if len(row) > 1]
    if not cut:
        return 0.0
    ((_, alike),) = Counter(map(len, cut)).most_common(1)
    cells = [cell for row in cut for cell in row[:40]]
    leftovers = sum(bool(_LEFTOVERS[separator].search(c)) and not is_number(c) for c in cells)
    score = (len(cut) + alike) / 2 / len(rows) - leftovers / len(cells)
    # Any prose has spaces, so they win only where figures stand apart between them.
    if separator in _TOKENS:
        return score - (0.25 if any(map(is_number, cells)) else 0.7)
    return score


def split_line(line: str, separator: str) -> list[str]:
    """One line's cells. A quote that never closes, such as a ditto mark, is only a character."""
    if '"' not in line:
        return line.split(separator)
    try:
        cells = next(csv.reader([line + "\n"], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        return line.split(separator)
    return line.split(separator) if cells[-1].endswith("\n") else cells


def split_spaced(lines: Sequence[str], separator: str) -> list[list[str]]:
    """Every line's cells. Where the columns line up, a gap in a line is an empty cell."""
    rows = [_tokens(line, separator) for line in lines]
    widths = Counter(len(row) for row in rows if len(row) > 1)
    width = max(widths, key=lambda count: (widths[count], count), default=0)
    # A header that is commented out, `# x y z`, has one word too many.
    rows = [row[1:] if row[:1] == ["#"] and len(row) == width + 1 else row for row in rows]
    full = [line for line, row in zip(lines, rows, strict=True) if len(row) == width][:200]
    spans = [[token.span() for token in _TOKENS[separator].finditer(line)] for line in full]
    spans = [row for row in spans if len(row) == width]
    edges = [(min(s for s, _ in c), max(e for _, e in c)) for c in zip(*spans, strict=True)]
    lined_up = all(edges[i][1] < edges[i + 1][0] for i in range(len(edges) - 1))
    if not lined_up or not any("  " in line or "\t" in line for line in full):
        return rows
    return [
        (_placed(line, separator, edges) or row) if 1 < len(row) < width else row
        for line, row in zip(lines, rows, strict=True)
    ]


def _tokens(line: str, separator: str) -> list[str]:
    if line.startswith("#") and ", " in line:  # a header commented out: `# time (d), head (m)`
        return line.lstrip("# ").split(", ")
    if separator == SPACES and not any(character in line for character in '"(['):
        return line.split()
    cells: list[str] = []
    for token in _TOKENS[separator].findall(line):
        # In `Cota (m)` the unit belongs to its header, unless the whole line is units.
        if cells and token[0] in "([" and cells[-1][-1:].isalpha() and measure(token.strip("()[]")):
            cells[-1] += f" {token}"
        else:
            cells.append(token[1:-1] if len(token) > 1 and token[0] == token[-1] == '"' else token)
    return cells


def _placed(line: str, separator: str, edges: Sequence[tuple[int, int]]) -> list[str] | None:
    """A short line's cells, each under the one column that it overlaps; None if they do not fit."""
    cells = [""] * len(edges)
    for token in _TOKENS[separator].finditer(line):
        under = [i for i, (s, e) in enumerate(edges) if token.start() < e and s < token.end()]
        if len(under) != 1 or cells[under[0]]:
            return None
        cells[under[0]] = token[0]
    return cells
