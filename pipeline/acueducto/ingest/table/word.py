"""A Word document as one sheet: a row for each paragraph and for each row of its tables."""

import re
import zipfile
from collections.abc import Iterator
from xml.etree.ElementTree import Element

import numpy as np

from acueducto.campaign.inputs import InputFile
from acueducto.ingest.limits import check_grid, parse_xml, refusal
from acueducto.ingest.table.grid import Grid, columns_of, trimmed
from acueducto.ingest.table.typeset import in_symbol_font, raised
from acueducto.words import text

BODY = "word/document.xml"
_WIDEST = 63  # columns, in Word
# A tracked deletion is no longer there, and a text box is stored twice.
_UNSEEN = ("del", "moveFrom", "Fallback", "pPr")


def word_grid(archive: zipfile.ZipFile, file: InputFile, family: str) -> Grid:
    names = sorted(archive.namelist())
    heads = [name for name in names if re.fullmatch(r"word/header\d*\.xml", name)]
    feet = [name for name in names if re.fullmatch(r"word/(?:footer\d*|footnotes)\.xml", name)]
    rows: list[list[str]] = []
    merged: list[tuple[int, int, int, int]] = []
    for name in (*heads, BODY, *feet):
        for block in _children(parse_xml(archive.read(name), file, family), "p", "tbl"):
            if _tag(block) == "tbl":
                _add_table(block, rows, merged)
            elif (line := _words(block)).strip():
                rows.append(re.split(r"\t+", line.strip())[:_WIDEST])
    if all(len(row) < 2 for row in rows):
        raise refusal(file, family, text("table.format.no_tables"))
    check_grid(file, family, len(rows), max(map(len, rows)))
    columns = [trimmed(column) for column in columns_of(rows)]
    return Grid("", columns, np.arange(1, len(rows) + 1), merged=tuple(merged))


def _add_table(
    table: Element, rows: list[list[str]], merged: list[tuple[int, int, int, int]]
) -> None:
    for row in _children(table, "tr"):
        cells = [""] * _count(row.find("{*}trPr/{*}gridBefore"), 0)
        inner = []
        for cell in _children(row, "tc"):
            at, span = len(cells), max(1, _count(cell.find("{*}tcPr/{*}gridSpan"), 1))
            joined = cell.find("{*}tcPr/{*}vMerge")
            above = [i for i, m in enumerate(merged) if m[1:3] == (at, len(rows) - 1)]
            if joined is not None and _value(joined) != "restart" and above:
                top, left, _, right = merged[above[0]]
                merged[above[0]] = (top, left, len(rows), right)
            elif joined is not None or span > 1:
                merged.append((len(rows), at, len(rows), at + span - 1))
            parts = list(_children(cell, "p", "tbl"))
            inner += [part for part in parts if _tag(part) == "tbl"]
            lines = (_words(part) for part in parts if _tag(part) == "p")
            cells += [" ".join(" ".join(lines).split()), *[""] * (span - 1)]
        rows.append(cells)
        for nested in inner:  # a page is often laid out as one table round the others
            _add_table(nested, rows, merged)


def _words(paragraph: Element) -> str:
    pieces = []
    for run in _children(paragraph, "r"):
        if any(_is_on(run.find(f"{{*}}rPr/{{*}}{name}")) for name in ("vanish", "strike")):
            continue
        piece = "".join(map(_characters, run))
        if "Symbol" in getattr(run.find("{*}rPr/{*}rFonts"), "attrib", {}).values():
            piece = in_symbol_font(piece)
        is_raised = _value(run.find("{*}rPr/{*}vertAlign")) == "superscript"
        is_raised |= bool(re.fullmatch(r"[1-9].*", _value(run.find("{*}rPr/{*}position"))))
        pieces.append(raised(piece) if is_raised else piece)
    return "".join(pieces)


def _characters(part: Element) -> str:
    if _tag(part) == "sym":
        code = _value(part, "char")
        return (
            in_symbol_font(chr(int(code, 16))) if re.fullmatch("[fF]0[0-9a-fA-F]{2}", code) else "?"
        )
    if _tag(part) in ("drawing", "pict", "AlternateContent"):  # a text box
        return " ".join(map(_words, _children(part, "p")))
    spaces = {"tab": "\t", "br": " ", "cr": " ", "noBreakHyphen": "-"}
    return (part.text or "") if _tag(part) == "t" else spaces.get(_tag(part), "")


def _children(parent: Element, *tags: str) -> Iterator[Element]:
    """The outermost of these, through content controls, links and tracked insertions."""
    pending = list(reversed(parent))
    while pending:
        child = pending.pop()
        if _tag(child) in tags:
            yield child
        elif _tag(child) not in _UNSEEN:
            pending += reversed(child)


def _tag(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _value(element: Element | None, name: str = "val") -> str:
    attributes = {} if element is None else element.attrib
    return next((value for key, value in attributes.items() if key.endswith(f"}}{name}")), "")


def _is_on(element: Element | None) -> bool:
    return element is not None and _value(element) not in ("0", "false")


def _count(element: Element | None, default: int) -> int:
    return min(int(_value(element)), _WIDEST) if _value(element).isdecimal() else default
