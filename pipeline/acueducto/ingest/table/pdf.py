"""A PDF's text as rows of cells. It has only letters at places, so the cells may be wrong."""

import logging
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from acueducto.campaign.inputs import InputFile
from acueducto.core.findings import InputRefused, some
from acueducto.ingest.limits import check_size, refusal
from acueducto.ingest.table.typeset import in_symbol_font, raised
from acueducto.words import text

Letter: TypeAlias = dict[str, Any]  # as pdfplumber gives it, in points from the top left
Row: TypeAlias = list[str]

_MOST_PAGES = 100
_SCAN_SHARE = 0.5  # of a page, under one picture
_LEAST_LETTERS = 200  # on a page that is text over a printed letterhead
# In heights of the type: the gap between words, and that between cells.
_WORD_GAP, _CELL_GAP = 0.15, 0.7
_SMALLER, _HIGHER = 0.9, 0.12  # a raised figure against its line


@dataclass(frozen=True)
class _Piece:
    left: float
    right: float
    words: str


def pdf_rows(file: InputFile, family: str) -> list[Row]:
    """Refuses a file with a scanned page: a digit that a machine has guessed is not a result."""
    import pdfplumber  # slow to load

    check_size(file, family)
    logging.getLogger("pdfminer").setLevel(logging.ERROR)
    try:
        with pdfplumber.open(file.path) as document:
            pages = document.pages
            if len(pages) > _MOST_PAGES:
                raise refusal(file, family, text("table.format.long_pdf", limit=_MOST_PAGES))
            scans = [str(page.page_number) for page in pages if _is_scan(page)]
            rows = [] if scans else [row for page in pages for row in _page_rows(page)]
    except InputRefused:
        raise
    except Exception as error:  # pdfminer raises whatever a damaged file leads it to
        locked = "Password" in repr(error)
        raise refusal(file, family, text("table.password" if locked else "table.damaged")) from None
    if not rows:
        raise refusal(file, family, text("table.format.scan", pages=some(scans or ["1"])))
    return rows


def _is_scan(page: Any) -> bool:
    areas = (image["width"] * image["height"] for image in page.images)
    if sum(areas) < _SCAN_SHARE * page.width * page.height:
        return False
    # Recognised text is laid unseen over its picture, in a font that draws nothing or in mode 3.
    unseen = any("glyphless" in letter["fontname"].lower() for letter in page.chars)
    streams = (
        stream.get_data() for stream in page.page_obj.contents if hasattr(stream, "get_data")
    )
    return len(page.chars) < _LEAST_LETTERS or unseen or any(b"3 Tr" in data for data in streams)


def _page_rows(page: Any) -> Iterator[Row]:
    """Ruled tables by their lines, and the rest by the gaps between words."""
    letters = [c for c in page.dedupe_chars().chars if c["upright"] and c["text"].strip()]
    placed: list[tuple[float, Row]] = []
    for table in page.find_tables():
        cells = [[_lines(_within(letters, box)) for box in row.cells] for row in table.rows]
        # With no line between its rows, a whole column comes as one cell.
        stacked = any(sum(len(lines) > 2 for lines in row) > 2 for row in cells[1:] or cells)
        if len(table.columns) > 1 and not stacked:
            for row, found in zip(table.rows, cells, strict=True):
                words = [
                    " ".join(p.words for line in cell for p in _pieces(line)) for cell in found
                ]
                placed.append((row.bbox[1], words))
            inside = set(map(id, _within(letters, table.bbox)))
            letters = [letter for letter in letters if id(letter) not in inside]
    lines = _lines(letters)
    pieces = [_pieces(line) for line in lines]
    placed += zip((line[0]["top"] for line in lines), _aligned(pieces), strict=True)
    return (row for _, row in sorted(placed, key=lambda found: found[0]) if any(row))


def _within(letters: Sequence[Letter], box: Sequence[float] | None) -> list[Letter]:
    left, top, right, bottom = box or (0, 0, 0, 0)
    return [
        c
        for c in letters
        if left <= (c["x0"] + c["x1"]) / 2 < right and top <= (c["top"] + c["bottom"]) / 2 < bottom
    ]


def _lines(letters: Sequence[Letter]) -> list[list[Letter]]:
    """The largest letters set the lines, so that raised and lowered ones join theirs."""
    lines: list[list[Letter]] = []
    for letter in sorted(letters, key=lambda c: -c["size"]):
        middle = (letter["top"] + letter["bottom"]) / 2
        apart = [abs(middle - (line[0]["top"] + line[0]["bottom"]) / 2) for line in lines]
        nearest = min(range(len(lines)), key=apart.__getitem__, default=None)
        if nearest is not None and apart[nearest] < 0.55 * lines[nearest][0]["size"]:
            lines[nearest].append(letter)
        else:
            lines.append([letter])
    return sorted(lines, key=lambda line: line[0]["top"])


def _pieces(line: Sequence[Letter]) -> list[_Piece]:
    pieces: list[_Piece] = []
    base = line[0]
    for letter in sorted(line, key=lambda c: c["x0"]):
        gap = (letter["x0"] - pieces[-1].right) / (base["size"] or 1) if pieces else _CELL_GAP
        written = letter["text"]
        written = in_symbol_font(written) if "symbol" in letter["fontname"].lower() else written
        higher = base["bottom"] - letter["bottom"] > _HIGHER * base["size"]
        if gap < _CELL_GAP and higher and letter["size"] < _SMALLER * base["size"]:
            written = raised(written)
        elif gap >= _CELL_GAP or letter["size"] >= _SMALLER * base["size"]:
            base = letter
        if gap >= _CELL_GAP:
            pieces.append(_Piece(letter["x0"], letter["x1"], written))
        else:
            words = pieces[-1].words + " " * (gap > _WORD_GAP) + written
            pieces[-1] = _Piece(pieces[-1].left, max(letter["x1"], pieces[-1].right), words)
    return pieces


def _aligned(lines: Sequence[list[_Piece]]) -> Iterator[Row]:
    """Each piece under its column, so that a blank cell leaves a blank and not its neighbour."""
    counts = Counter(len(line) for line in lines if len(line) > 2)
    widest = max(
        (count for count, seen in counts.items() if seen > 1), default=max(counts, default=0)
    )
    full = [line for line in lines if len(line) == widest]
    spans = [(min(p.left for p in at), max(p.right for p in at)) for at in zip(*full, strict=True)]
    for line in lines:
        overlaps = ([min(p.right, r) - max(p.left, left) for left, r in spans] for p in line)
        columns = [found.index(max(found)) for found in overlaps if found]
        if len(line) < 2 or len(set(columns)) < len(line):
            yield [piece.words for piece in line]
        else:
            cells = dict(zip(columns, (piece.words for piece in line), strict=True))
            yield [cells.get(column, "") for column in range(widest)]
