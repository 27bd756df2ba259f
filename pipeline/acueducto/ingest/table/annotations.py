"""What an xlsx shows beside a cell's value: a sign in its number format, and its comment."""

import posixpath
import re
import zipfile
from collections.abc import Iterator

from acueducto.campaign.inputs import InputFile
from acueducto.ingest.limits import parse_xml
from acueducto.ingest.table.grid import column_position

_STYLES = "xl/styles.xml"
_SIGNED = re.compile(r"""(?:\[[^\]]*\])*["\\]? ?([<>≤≥])""")  # a sign in brackets is a condition
_STYLED_CELL = re.compile(rb'<c r="([A-Z]{1,3})(\d{1,9})"[^>]*\bs="(\d+)"[^>]*(?<!/)>')


def signed_styles(archive: zipfile.ZipFile, file: InputFile, family: str) -> dict[bytes, str]:
    """By style, the sign that it shows before a number: a lab may store <0.005 as 0.005."""
    data = archive.read(_STYLES) if _STYLES in archive.namelist() else b""
    if not re.search(r'formatCode="[^"]*(?:&[lg]t;|[>≤≥])'.encode(), data):
        return {}
    styles = parse_xml(data, file, family)
    signs = {
        form.get("numFmtId"): sign[1]
        for form in styles.iterfind("{*}numFmts/{*}numFmt")
        if (sign := _SIGNED.match(form.get("formatCode", "")))
    }
    formats = (style.get("numFmtId") for style in styles.iterfind("{*}cellXfs/{*}xf"))
    return {b"%d" % at: signs[form] for at, form in enumerate(formats) if form in signs}


def signed_cells(chunk: bytes, styles: dict[bytes, str]) -> Iterator[tuple[tuple[int, int], str]]:
    for letters, row, style in _STYLED_CELL.findall(chunk) if styles else ():
        if style in styles:
            yield (max(int(row) - 1, 0), column_position(letters.decode())), styles[style]


def comments_of(
    archive: zipfile.ZipFile, member: str, file: InputFile, family: str
) -> tuple[tuple[int, str], ...]:
    """Each comment of a sheet, with the number of its row."""
    folder, name = posixpath.split(member)
    links, members = f"{folder}/_rels/{name}.rels", archive.namelist()
    found = []
    for link in parse_xml(archive.read(links), file, family) if links in members else ():
        target = posixpath.normpath(posixpath.join(folder, link.get("Target", ""))).lstrip("/")
        if link.get("Type", "").endswith("/comments") and target in members:
            for comment in parse_xml(archive.read(target), file, family).iterfind(".//{*}comment"):
                row = re.sub(r"\D", "", comment.get("ref", ""))
                found.append((int(row or 0), " ".join("".join(comment.itertext()).split())))
    return tuple(found)
