"""Files that are no table, called by their name, with the way to get a table out of each."""

from collections.abc import Collection

from acueducto.words import Text, text

# By how the file begins: its name, and which way out.
_STARTS = {
    b"%PDF": ("PDF", "pdf"),
    b"\x89PNG": ("PNG", "picture"),
    b"\xff\xd8\xff": ("JPEG", "picture"),
    b"II*\0": ("TIFF", "picture"),
    b"MM\0*": ("TIFF", "picture"),
    b"{\\rtf": ("RTF", "document"),
    b"Rar!\x1a": ("RAR", "archive"),
    b"7z\xbc\xaf": ("7-Zip", "archive"),
    b"\x1f\x8b\x08": ("gzip", "archive"),
    b"SQLite format 3": ("SQLite / GeoPackage", "export"),
    b"\0\1\0\0Standard ": ("Microsoft Access", "export"),
    b"\0\0\x27\x0a": ("Shapefile", "export"),
    b"AC10": ("AutoCAD DWG", "export"),
    b"$FL2": ("SPSS", "export"),
    b"<stata_dta>": ("Stata", "export"),
    b"PAR1\x15": ("Parquet", "export"),
}
# A zip archive, by one of its members.
_MEMBERS = {
    "ppt/presentation.xml": ("PowerPoint", "export"),
    "Index/Document.iwa": ("Apple Numbers / Pages", "export"),
}
_WORKBOOK_MEMBERS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}


def foreign(data: bytes) -> Text | None:
    """What to say of a file that begins so, if it is of a format that holds no table for us."""
    found = next((known for start, known in _STARTS.items() if data.startswith(start)), None)
    # A point's id may be AC1012, but no text has a NUL.
    if found and (found[0] != "AutoCAD DWG" or b"\0" in data[:16]):
        return _refusal(*found)
    return None


def foreign_archive(members: Collection[str], mimetype: bytes) -> Text | None:
    if mimetype.endswith(b"opendocument.text"):
        return _refusal("OpenDocument (odt)", "document")
    if _WORKBOOK_MEMBERS & set(members) or any(name.startswith("xl/") for name in members):
        return None
    return _refusal(
        *next((_MEMBERS[name] for name in members if name in _MEMBERS), ("ZIP", "archive"))
    )


def foreign_compound(data: bytes) -> Text | None:
    """Word's old format is wrapped as Excel's is."""
    is_word = "WordDocument".encode("utf-16-le") in data
    return _refusal("Word 97-2003 (doc)", "document") if is_word else None


def _refusal(name: str, way_out: str) -> Text:
    return text(f"table.format.{way_out}", name=name)
