"""The files that are taken for an EPANET input file, and are something else."""

import re

from acueducto.campaign.inputs import InputFile
from acueducto.core.findings import InputRefused, problem
from acueducto.ingest.limits import read_bytes
from acueducto.words import text

# Each is a key of `inp.format`. The first that matches the start of a file names it.
_SIGNATURES = {
    "project": rb"\A.{0,8}<EPANET2",
    "results": rb"\AYH\xc3\x1e",  # the magic number of a binary output file, 516114521
    "report": rb"(?m)^ *\* +E P A N E T +\*",
    "swmm": rb"(?mi)^\s*(\[(CONDUITS|SUBCATCHMENTS|OUTFALLS|XSECTIONS)\]|FLOW_ROUTING\s)",
    "drawing": rb"\A(AC10\d\d|AutoCAD Binary DXF|\s*0\s+SECTION\s)",
    "layer": rb"\A(SQLite format 3\0.{52}GP|\0\0\x27\x0a)",
    "database": rb"\A(SQLite format 3\0|.{4}Standard (Jet|ACE) DB)",
    "document": rb"\A(%PDF|\{\\rtf|\xd0\xcf\x11\xe0|PK\x03\x04.*(\[Content_Types\]|opendocument))",
    "archive": rb"\A(PK\x03\x04|Rar!\x1a|7z\xbc\xaf|\x1f\x8b)",
}
_SUFFIXES = {
    **dict.fromkeys((".wtg", ".wcd", ".p2k"), "other_program"),
    **dict.fromkeys((".map", ".scn"), "part"),
    **dict.fromkeys((".geojson", ".kml", ".kmz", ".qgz", ".qgs"), "layer"),
    ".net": "project",
}
_NODES = re.compile(rb"(?i)\[JUNCTIONS\]")
_START = 65_536


def refuse_other_formats(file: InputFile) -> None:
    """Raises InputRefused with the format's name and the way to an .inp file."""
    start = read_bytes(file, "inp")[:_START]
    by_name = None if _NODES.search(start) else _SUFFIXES.get(file.path.suffix.lower())
    by_content = (name for name, mark in _SIGNATURES.items() if re.search(mark, start, re.DOTALL))
    if name := by_name or next(by_content, None):
        raise InputRefused([problem("inp.file", text(f"inp.format.{name}"), file=file.name)])
