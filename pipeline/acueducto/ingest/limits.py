"""How much a field file may hold, and safe ways to open archives and XML."""

import zipfile
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException, ElementTree

from acueducto.campaign.inputs import InputFile
from acueducto.core.findings import InputRefused, problem
from acueducto.words import Text, text

_MB = 1_000_000
MAX_FILE_BYTES = 500 * _MB
MAX_UNPACKED_BYTES = 1000 * _MB
MAX_ARCHIVE_MEMBERS = 10_000
MAX_ROWS = 5_000_000
MAX_CELLS = 50_000_000
MAX_RASTER_CELLS = 400_000_000


def refusal(file: InputFile, family: str, words: Text, row: int | None = None) -> InputRefused:
    """For a file that cannot be read at all."""
    return InputRefused([problem(f"{family}.table", words, file=file.name, row=row)])


def check_size(file: InputFile, family: str) -> None:
    try:
        size = file.path.stat().st_size
    except OSError as error:
        raise refusal(file, family, text("table.unreadable", why=str(error.strerror))) from error
    if size > MAX_FILE_BYTES:
        words = text("table.too_large", size=-(-size // _MB), limit=MAX_FILE_BYTES // _MB)
        raise refusal(file, family, words)


def read_bytes(file: InputFile, family: str) -> bytes:
    check_size(file, family)
    try:
        return file.path.read_bytes()
    except OSError as error:
        raise refusal(file, family, text("table.unreadable", why=str(error.strerror))) from error


def check_grid(file: InputFile, family: str, rows: int, columns: int = 1) -> None:
    if rows > MAX_ROWS:
        raise refusal(file, family, text("table.too_many_rows", rows=rows, limit=MAX_ROWS))
    if rows * columns > MAX_CELLS:
        words = text("table.too_many_cells", rows=rows, columns=columns, limit=MAX_CELLS)
        raise refusal(file, family, words)


def open_zip(file: InputFile, family: str) -> zipfile.ZipFile:
    """The archive, if what it unpacks to is within the limits.

    `zipfile` stops at each member's declared size, so a false declaration gains nothing.
    """
    check_size(file, family)
    try:
        archive = zipfile.ZipFile(file.path)
    except (zipfile.BadZipFile, OSError, NotImplementedError, ValueError) as error:
        raise refusal(file, family, text("table.damaged")) from error
    members = archive.infolist()
    size = sum(member.file_size for member in members)
    if any(member.flag_bits & 1 for member in members):
        words = text("table.password")
    elif size > MAX_UNPACKED_BYTES:
        words = text("table.too_large_unpacked", size=size // _MB, limit=MAX_UNPACKED_BYTES // _MB)
    elif len(members) > MAX_ARCHIVE_MEMBERS:
        words = text("table.too_many_members", count=len(members), limit=MAX_ARCHIVE_MEMBERS)
    else:
        return archive
    archive.close()
    raise refusal(file, family, words)


def parse_xml(data: bytes, file: InputFile, family: str) -> Element:
    """The document's root. One that declares entities is refused, and nothing is fetched."""
    try:
        root: Element = ElementTree.fromstring(data.lstrip())
    except DefusedXmlException as error:
        raise refusal(file, family, text("table.xml_entities")) from error
    except (ParseError, LookupError, ValueError) as error:
        row = error.position[0] if isinstance(error, ParseError) else None
        raise refusal(file, family, text("table.bad_xml", why=str(error)), row) from error
    return root
