"""A look at the top of a sheet, to know what kind of survey it is before its columns are asked."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from acueducto.ingest.table.columns import Column
from acueducto.ingest.table.folding import fold
from acueducto.ingest.table.grid import Grid, as_cells
from acueducto.ingest.table.headers import SEARCHED_ROWS
from acueducto.ingest.table.matching import Fit, Heading, Matcher

# What names an angle, and the letters that may stand in a column before it and after it.
_ANGLES = {
    r"\blat": ("[NS]", "[NS]"),
    r"\b(?:lon|lng)": ("[EWOL]", "[EWOL]"),
    r"^(?:norte|sur|este|oeste)\b": ("", ""),
    r"\b(?:rumb|rumo|bearing)": ("[NS][EWOL]?", "[NS]?[EWOL]"),
    r"\b(?:a[zc]imut|az\b|ang|vertical|[cz]enit|av\b)": ("[-+]", "[-+]"),
}
_PARTS = (  # the words for degrees, minutes and seconds
    re.compile(r"(?i)g+|d+|gra?d\w*|graus?|gr|deg\w*|[°º˚]"),
    re.compile(r"(?i)m+|min\w*|['′’´]"),
    re.compile(r"(?i)s+|se[gc]\w*|''|´´|[\"″”]"),
)
_WORD = re.compile(r"""''|´´|[°º˚'′’´"″”]|[A-Z]?[a-záéíóúñ]+|[^\W_ºa-z]+""")
_OTHER = re.compile(r"d|h|z|cota|elev|alt|nivel|long|lat|ang")
_SAMPLE_ROWS = 30
_FIGURE = re.compile(r"[-+]?[.,]?\d")
_ANGLE = re.compile(r"\D{0,2}\d{1,3}(?:[.,]\d+)?(?:[^\d.,].*)?")
_WHOLE = re.compile(r"(?i)[NSEWO]?\s*[-−+]?\d{1,3}(?:[.,]0+)?\s*[°º]?")
_SIXTIETHS = re.compile(r"(?i)(?:[0-5]?\d|60)(?:[.,]\d+)?\s*['′’´\"″”]*\s*[NSEWO]?")


def labels(grid: Grid) -> Iterator[tuple[int, int, str]]:
    """The row, column and words of each cell near the top that could be a header."""
    digits = grid.initials[:, :SEARCHED_ROWS] - np.uint8(ord("0")) < 10
    for row in np.flatnonzero(~digits.any(axis=0)).tolist():
        cells = grid.row(row)
        if not any(map(_FIGURE.match, cells)):
            yield from ((row, position, cell) for position, cell in enumerate(cells) if cell)


def named(grids: Sequence[Grid], columns: Sequence[Column]) -> dict[str, list[str]]:
    """For each of these columns, the cells near the top that name it."""
    matcher, found = Matcher(columns, {}), dict[str, list[str]]()
    for cell in dict.fromkeys(cell for grid in grids for *_, cell in labels(grid)):
        for fit, _, name in matcher.options(Heading((cell,)))[:1]:
            if fit <= Fit.PHRASE:
                found.setdefault(name, []).append(cell)
    return found


def with_angles_joined(grid: Grid) -> Grid:
    """Each angle that is spread over several columns, written whole in the first of them.

    The others are left empty, so that every column keeps its letter.
    """
    for row, position, cell in list(labels(grid)):
        sides = next((s for mark, s in _ANGLES.items() if re.search(mark, fold(cell))), None)
        if sides and len(cell) < 40 and grid.initials[position, row]:
            grid = _joined(grid, row, position, sides)
    return grid


def _joined(grid: Grid, row: int, position: int, sides: tuple[str, str]) -> Grid:
    rows = grid.rows(row + _SAMPLE_ROWS)
    figured = [at for at in range(row + 1, len(rows)) if any(map(_FIGURE.match, rows[at]))]
    if not figured:
        return grid
    first, data = figured[0], [rows[at] for at in figured]
    heads = [list(filter(None, cells)) for cells in zip(*rows[row:first], strict=True)]
    below = [list(filter(None, cells)) for cells in zip(*data, strict=True)]

    def holds(at: int, pattern: str | re.Pattern[str]) -> bool:
        cells = below[at] if 0 <= at < len(below) else []
        return 2 * sum(bool(re.fullmatch(pattern, cell)) for cell in cells) > len(cells)

    def is_part(at: int, part: int) -> bool:
        """Whether a column is headed as the minutes or seconds of this angle, or not at all."""
        if at >= len(heads) or not (holds(at, _SIXTIETHS) or (heads[at] and not below[at])):
            return False
        if part == 2 and not rows[row][at] and heads[at] and not _OTHER.match(fold(heads[at][-1])):
            return True  # the seconds' mark is a quote, which a CSV easily mangles
        stems = {_stem(cell) for cell in heads[at]} - {""}
        own = all(name.startswith(stem) or stem.startswith(name) for stem in stems)
        return own and (
            not heads[at] or any(map(_PARTS[part].fullmatch, _WORD.findall(heads[at][-1])))
        )

    name = _stem(rows[row][position])
    # The name stands over the degrees, over the letter before them or, centred, over the minutes.
    centred = position and len(heads[position]) > 1 and _PARTS[1].fullmatch(heads[position][-1])
    start = stop = position - 1 if centred else position + holds(position, sides[0])
    while stop - start < 2 and holds(start, _WHOLE) and is_part(stop + 1, stop + 1 - start):
        stop += 1
    before = start - 1 if holds(start - 1, sides[0]) else None
    after = stop + 1 if holds(stop + 1, sides[1]) else None
    if start == stop and ((before is None and after is None) or not holds(start, _ANGLE)):
        return grid
    title = rows[row][position]
    if stop > start:
        title = " ".join(word for word in _WORD.findall(title) if not _PARTS[0].fullmatch(word))
    return _rewritten(grid, range(row, first), title, range(start, stop + 1), (before, after))


def _stem(header: str) -> str:
    """
    >>> _stem("Lat_Min"), _stem("Azimut (°)"), _stem("Seg.")
    ('lat', 'azimut', '')
    """
    words = _WORD.findall(header)
    return fold(" ".join(w for w in words if not any(part.fullmatch(w) for part in _PARTS)))


def _rewritten(
    grid: Grid, header: range, title: str, parts: range, sides: tuple[int | None, int | None]
) -> Grid:
    used = sorted({*parts, *(at for at in sides if at is not None)})
    cells = {at: grid.columns[at].to_pylist() for at in used}
    again = {tuple(cells[at][row] for at in used): title * (row == header.start) for row in header}
    for row in range(header.stop, len(grid)):
        if not any(grid.figures[at, row] or cells[at][row][1:2].isdigit() for at in parts):
            worded = [cells[at][row] for at in used]
            # Each page may repeat the header.
            whole = again.get(tuple(worded), " ".join(filter(None, worded)))
        else:
            before, after = ("" if at is None else cells[at][row] for at in sides)
            whole = _angle([cells[at][row] for at in parts], before, after)
        for at in used:
            cells[at][row] = whole if at == used[0] else ""
    for at in used:
        cells[at][header.start : header.stop] = [""] * len(header)
    cells[used[0]][header.start] = title
    columns = [as_cells(cells[at]) if at in cells else own for at, own in enumerate(grid.columns)]
    merged = tuple(m for m in grid.merged if not (m[0] in header and m[1] in used))
    return replace(grid, columns=columns, merged=merged)


def _angle(parts: list[str], before: str, after: str) -> str:
    """
    >>> _angle(["45.0", "", "5,2"], "N", "E"), _angle(["3°", "20'"], "", "-")
    ('N45°0\\'5,2"E', "-3°20'")
    """
    if after in ("+", "-"):
        before, after = after, ""
    if len(parts) == 1:
        return f"{before}{parts[0]}{after}"
    while len(parts) > 1 and not parts[-1]:
        parts = parts[:-1]
    figures = [re.sub(r"[.,]0+$", "", re.sub("[°º'′’´\"″”]", "", part)) for part in parts]
    side = figures[-1].lstrip("0123456789.,-−+ ") if len(parts) > 1 else ""
    figures[1:] = [figure.removesuffix(side).strip() or "0" for figure in figures[1:]]
    return before + "".join(map("".join, zip(figures, "°'\"", strict=False))) + side + after
