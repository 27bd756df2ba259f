"""A file's format, told by its first bytes: an extension can be wrong."""

import codecs
import re
from typing import Literal, TypeAlias
from zipfile import ZipFile

from acueducto.campaign.inputs import InputFile
from acueducto.ingest.gis.foreign import foreign_format
from acueducto.ingest.limits import check_size, open_zip, refusal
from acueducto.words import text

Format: TypeAlias = Literal[
    "gpkg", "shp", "zipped_shp", "geojson", "kml", "kmz", "gpx", "dxf",
    "landxml", "gsi", "sdr", "raster", "dwg", "vrt", "table",
]  # fmt: skip

VECTOR_FORMATS = ("gpkg", "shp", "zipped_shp", "geojson", "kml", "kmz", "gpx", "dxf")
_GIS_SUFFIXES = (".gpkg", ".shp", ".geojson", ".kml", ".kmz", ".gpx", ".dxf")
TIFF_MARKS = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_MARKS: dict[Format, tuple[bytes, ...]] = {
    "gpkg": (b"SQLite format 3\0",),
    "shp": (b"\0\0\x27\x0a",),
    "dxf": (b"AutoCAD Binary DXF",),
    "raster": TIFF_MARKS,
}
_PATTERNS: dict[Format, str] = {
    "dwg": r"AC10\d\d\0",
    "geojson": r"\s*\{",
    "dxf": r"\s*(999\s*\n.*\n\s*)*0\s*\n\s*SECTION",
    "gsi": r"\s*\*?\d\d[\d.]{4}[+-]\S{8}",
    "sdr": r"[\x02\s]*00[A-Z]{2}SDR",
    "raster": r"(?i)\s*ncols\s+\d",
}
_ROOTS: dict[str, Format] = {
    "kml": "kml",
    "Document": "kml",
    "gpx": "gpx",
    "LandXML": "landxml",
    "OGRVRTDataSource": "vrt",
    "VRTDataset": "vrt",
}


def first_bytes(file: InputFile, family: str, count: int = 65_536) -> bytes:
    check_size(file, family)
    try:
        with file.path.open("rb") as stream:
            return stream.read(count)
    except OSError as error:
        raise refusal(file, family, text("table.unreadable", why=str(error.strerror))) from error


def format_of(file: InputFile, family: str) -> Format:
    """Refuses a format that is not read, and a file that is not what its extension says."""
    found = _sniffed(file, family)
    unclaimed = found in ("table", "geojson")
    if unclaimed and (words := foreign_format(first_bytes(file, family, 4096), file.path.suffix)):
        raise refusal(file, family, words)
    if found in ("vrt", "dwg"):
        raise refusal(file, family, text(f"gis.{found}"))
    suffix = file.path.suffix.lower()
    if found == "table" and suffix in _GIS_SUFFIXES:
        raise refusal(file, family, text("gis.not_its_format", suffix=suffix))
    return found


def members(archive: ZipFile, suffix: str) -> list[str]:
    names = archive.namelist()
    return [n for n in names if n.lower().endswith(suffix) and not n.startswith("__MACOSX")]


def _sniffed(file: InputFile, family: str) -> Format:
    head = first_bytes(file, family)
    for found, marks in _MARKS.items():
        if head.startswith(marks):
            return found
    if head.startswith(b"PK\x03\x04"):
        with open_zip(file, family) as archive:
            if members(archive, ".shp"):
                return "zipped_shp"
            return "kmz" if members(archive, ".kml") else "table"
    wide = head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    start = head.decode("utf-16" if wide else "utf-8-sig", errors="replace")
    if start.lstrip().startswith("<"):
        root = re.search(r"<(?:\w+:)?(\w+)[\s/>]", re.sub(r"(?s)<!--.*?(-->|$)", "", start))
        return _ROOTS.get(root[1], "table") if root else "table"
    lines = re.sub(r"\r\n?", "\n", start[:4096])
    return next((found for found, mark in _PATTERNS.items() if re.match(mark, lines)), "table")
