"""Workbooks (xlsx, xlsb, xls and ods) and Word documents as grids of text."""

import datetime as dt
import html
import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import PurePosixPath
from typing import TypeAlias

import numpy as np
from python_calamine import (
    CalamineError,
    CalamineWorkbook,
    PasswordError,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from acueducto.campaign.inputs import InputFile
from acueducto.ingest.limits import check_grid, open_zip, parse_xml, refusal
from acueducto.ingest.table.annotations import comments_of, signed_cells, signed_styles
from acueducto.ingest.table.formats import foreign_archive, foreign_compound
from acueducto.ingest.table.grid import Grid, column_position, columns_of, trimmed
from acueducto.ingest.table.numbers import AMBIGUOUS, is_number, marks_shown
from acueducto.ingest.table.sparse import Axis, Extent, closed_up
from acueducto.ingest.table.word import BODY, word_grid
from acueducto.words import text

ZIP_MAGIC, XLS_MAGIC = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_AMBIGUOUS = re.compile(AMBIGUOUS)
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]{1,3})(\d{1,9})"[^>]*(?<!/)>(?!</)')
# calamine gives an error value, and a formula that was never calculated, as an empty cell.
_FAILED_CELL = re.compile(
    rb'<c r="([A-Z]{1,3})(\d{1,9})"(?:[^>]*\bt="e"[^>]*>(?:<f[^>]*/>|<f[^>]*>[^<]*</f>)?<v>([^<]+)'
    rb'|(?![^>]*\bt="str")[^>]*><f[^>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>)'
)
# A program that writes formulas without calculating them stores 0 for every one.
_FORMULA = re.compile(rb'<c r="([A-Z]{1,3})(\d{1,9})"[^>]*><f[^>]*>[^<]*</f><v>([^<]*)')
_ODS_REPEAT = re.compile(
    rb"<table:(table-row|(?:covered-)?table-cell)(?![\w-])"
    rb'(?=[^>]*number-(?:rows|columns)-repeated="(\d{1,12})")?([^>]*)>'
    rb'|<table:table [^>]*?table:name="([^"]*)"'
)
_DAMAGE = (
    CalamineError, zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, OSError,
    ValueError, OverflowError,
)  # fmt: skip
_NO_RESULT = "#FORMULA!"
_Failed: TypeAlias = dict[tuple[int, int], str]  # what stands in each, by row and column


@dataclass
class _Sheets:
    """What calamine does not tell of each sheet, by its name."""

    failed: dict[str, _Failed] = field(default_factory=dict)
    signs: dict[str, _Failed] = field(default_factory=dict)
    comments: dict[str, tuple[tuple[int, str], ...]] = field(default_factory=dict)
    closed: dict[str, Extent] = field(default_factory=dict)


def workbook_grids(file: InputFile, family: str, zipped: bool) -> list[Grid]:
    try:
        sheets, copy = _Sheets(), None
        if zipped:
            with open_zip(file, family) as archive:
                if BODY in (members := archive.namelist()):
                    return [word_grid(archive, file, family)]
                mimetype = archive.read("mimetype") if "mimetype" in members else b""
                if words := foreign_archive(members, mimetype):
                    raise refusal(file, family, words)
                sheets, copy = _inspect(archive, file, family)
        # From a stream, so that the contents decide the format and not the file's extension.
        with copy or file.path.open("rb") as stream, CalamineWorkbook.from_filelike(stream) as book:
            return [
                _grid(book, about.name, about.visible, sheets)
                for about in book.sheets_metadata
                if about.typ == SheetTypeEnum.WorkSheet
            ]
    except PasswordError:
        raise refusal(file, family, text("table.password")) from None
    except (*_DAMAGE, RecursionError):
        data = file.path.read_bytes()
        locked = "EncryptedPackage".encode("utf-16-le") in data
        words = foreign_compound(data) or text("table.password" if locked else "table.damaged")
        raise refusal(file, family, words) from None
    except BaseException as error:
        # A Rust panic on a damaged file is no Exception, and its class cannot be imported.
        if type(error).__name__ != "PanicException":
            raise
        raise refusal(file, family, text("table.damaged")) from None


def _grid(book: CalamineWorkbook, name: str, visible: SheetVisibleEnum, sheets: _Sheets) -> Grid:
    sheet = book.get_sheet_by_name(name)
    values = sheet.to_python(skip_empty_area=False) if sheet.height else []
    rows = [[spelled(value) for value in row] for row in values]
    extent = sheets.closed.get(name)
    for place, sign in sheets.signs.get(name, {}).items():
        row, position = extent.closed(*place) if extent else place
        if row < len(values) and position < len(values[row]) and is_number(rows[row][position]):
            rows[row][position] = sign + rows[row][position]
    for place, error in sheets.failed.get(name, {}).items():
        row, position = extent.closed(*place) if extent else place
        rows += [[] for _ in range(row + 1 - len(rows))]
        rows[row] += [""] * (position + 1 - len(rows[row]))
        rows[row][position] = error
    numbers = np.arange(len(rows))
    return Grid(
        name,
        [trimmed(column) for column in columns_of(rows)],
        1 + (np.array([extent.rows.opened(n) for n in range(len(rows))]) if extent else numbers),
        merged=tuple((*start, *end) for start, end in sheet.merged_cell_ranges or ()),
        comments=sheets.comments.get(name, ()),
        hidden=visible != SheetVisibleEnum.Visible,
        typed_marks=frozenset(marks_shown(v for row in values for v in row if isinstance(v, str))),
    )


def spelled(value: object) -> str:
    """A stored value as text that reads the same whatever the decimal mark.

    >>> spelled(30.0), spelled(1.234), spelled(dt.timedelta(hours=25, minutes=5))
    ('30', '1.2340', '25:05:00')
    """
    if isinstance(value, float):
        figure = f"{value:.15g}"
        return figure + "0" if _AMBIGUOUS.fullmatch(figure) else figure
    if isinstance(value, dt.time):
        value = dt.datetime.combine(dt.date.min, value) - dt.datetime.min
    if isinstance(value, dt.timedelta):
        minutes, seconds = divmod(round(abs(value.total_seconds())), 60)
        return f"{'-' * (value.days < 0)}{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    if isinstance(value, dt.datetime):
        rounded = (value + dt.timedelta(milliseconds=500)).replace(microsecond=0)
        return str(rounded)
    return str(value)


def _inspect(
    archive: zipfile.ZipFile, file: InputFile, family: str
) -> tuple[_Sheets, io.BytesIO | None]:
    """With a copy to read instead, if a sheet is sparse. Refuses one that would fill memory."""
    names, sheets, sparse = _sheet_names(archive, file, family), _Sheets(), {}
    unsaved = bool(names) and b'fullCalcOnLoad="1"' in archive.read("xl/workbook.xml")
    signed = signed_styles(archive, file, family)
    for member in archive.namelist():
        if member == "content.xml":
            sheets.failed = _inspect_ods(archive, file, family)
            continue
        name, rows, letters = names.get(PurePosixPath(member).name), set[int](), set[bytes]()
        # Every member is unpacked here, where a size that was falsely declared is caught.
        for chunk in _chunks(archive, member):
            if name is None or not (cells := _FILLED_CELL.findall(chunk)):
                continue
            letters.update(letter for letter, _ in cells)
            rows.update(max(int(row) - 1, 0) for row in {row for _, row in cells})
            check_grid(file, family, len(rows), len(letters))
            sheets.signs.setdefault(name, {}).update(signed_cells(chunk, signed))
            if b"<f" in chunk or b't="e"' in chunk:
                sheets.failed.setdefault(name, {}).update(_failed_cells(chunk, unsaved))
        if name is not None and rows:
            sheets.comments[name] = comments_of(archive, member, file, family)
            extent = Extent(Axis.of(rows), Axis.of([column_position(c.decode()) for c in letters]))
            ends = [
                (a.now if extent.sparse else a.was)[-1] + 1 for a in (extent.rows, extent.columns)
            ]
            check_grid(file, family, *ends)
            if extent.sparse:
                sparse[member] = sheets.closed[name] = extent
    return sheets, closed_up(archive, sparse) if sparse else None


def _failed_cells(chunk: bytes, unsaved: bool) -> Iterator[tuple[tuple[int, int], str]]:
    found = _FAILED_CELL.findall(chunk)
    formulas = _FORMULA.findall(chunk) if unsaved else []
    if all(result == b"0" for *_, result in formulas):
        found += [(letters, row, b"") for letters, row, _ in formulas]
    for letters, row, error in found:
        place = (max(int(row) - 1, 0), column_position(letters.decode()))
        yield place, error.decode(errors="replace") or _NO_RESULT


def _inspect_ods(archive: zipfile.ZipFile, file: InputFile, family: str) -> dict[str, _Failed]:
    """An ods file repeats rows and cells by a count, so a small one can describe a vast sheet."""
    failed: dict[str, _Failed] = {}
    sheet, rows, cells, widest = "", 0, 0, 0
    for chunk in _chunks(archive, "content.xml"):
        for kind, repeats, attributes, name in _ODS_REPEAT.findall(chunk):
            if not kind:
                sheet, rows, widest = html.unescape(name.decode(errors="replace")), 0, 0
            elif kind == b"table-row":
                rows, cells = rows + int(repeats or 1), 0
            else:
                cells += int(repeats or 1)
                if b"value-type" in attributes:
                    widest = max(widest, cells)
                    check_grid(file, family, rows, widest)
                if b'value-type="error"' in attributes:
                    failed.setdefault(sheet, {})[max(rows - 1, 0), cells - 1] = _NO_RESULT
    return failed


def _sheet_names(archive: zipfile.ZipFile, file: InputFile, family: str) -> dict[str, str]:
    """Each sheet's name, by the file name of its part in an xlsx archive."""
    parts = ("xl/workbook.xml", "xl/_rels/workbook.xml.rels")
    if not set(parts) <= set(archive.namelist()):
        return {}
    book, links = (parse_xml(archive.read(part), file, family) for part in parts)
    targets = {link.get("Id"): PurePosixPath(link.get("Target", "")).name for link in links}
    return {
        targets.get(value, ""): sheet.get("name", "")
        for sheet in book.iterfind(".//{*}sheet")
        for key, value in sheet.items()
        if key.endswith("}id")
    }


def _chunks(archive: zipfile.ZipFile, member: str) -> Iterator[bytes]:
    """The member in pieces, each ending where a row does if it has any."""
    with archive.open(member) as stream:
        rest = b""
        while piece := stream.read(1 << 22):
            whole, end, rest = (rest + piece).rpartition(b"row>")
            yield whole + end if end else rest
            rest = rest if end else b""
        yield rest
