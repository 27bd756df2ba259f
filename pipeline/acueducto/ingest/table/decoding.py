"""Bytes to text: Unicode by its marks, a legacy code page by how well the result reads."""

import codecs
import re
from collections import Counter
from contextlib import suppress

import numpy as np
import pyarrow as pa

from acueducto.campaign.inputs import InputFile
from acueducto.core.findings import Finding
from acueducto.ingest.limits import read_bytes, refusal
from acueducto.ingest.table.formats import foreign
from acueducto.words import text

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# What Excel writes for "CSV", "CSV (MS-DOS)" and "CSV (Macintosh)" in the Americas.
_CODE_PAGES = ("cp1252", "cp850", "mac_roman")
_LETTERS = "áéíóúñüãõçâêôà"
_SYMBOLS = "°ºª²³½¼¾±¿´·×–—“”‘’€\xa0"
_ACCENT_IN_CONTEXT = re.compile(rb"(?s)(?=(.[\x80-\xff].))")
# Not STX and ETX, which frame an instrument's download.
_CONTROL = re.compile(rb"[\x00\x01\x04-\x08\x0e-\x19]")
_TWICE_ENCODED = re.compile(rb"\xc3[\x82\x83]\xc2[\xa1-\xbf]")
_UTF8_LETTER = re.compile(rb"\xc3[\x80-\xbf]")
_SAMPLE = 4096


def read_text(file: InputFile, family: str) -> str:
    """The file's text, with every line ended by `\\n`."""
    return as_utf8(file, family)[0].decode().replace("\ufeff", "")


def as_utf8(file: InputFile, family: str) -> tuple[bytes, tuple[Finding, ...]]:
    """The text as UTF-8, and a warning if its code page was in doubt."""
    data = read_bytes(file, family)
    if words := foreign(data):
        raise refusal(file, family, words)
    encoding = _marked(data) or file.spec.encoding or _unmarked_utf16(data)
    findings: tuple[Finding, ...] = ()
    try:
        if codecs.lookup(encoding or "utf-8").name != "utf-8" or not _is_utf8(data):
            data = data.decode(encoding or "utf-8").encode()
    except LookupError:
        raise refusal(file, family, text("table.unknown_encoding", name=str(encoding))) from None
    except UnicodeError as error:
        row = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        if encoding and (file.spec.encoding or encoding != "utf-8"):
            raise refusal(file, family, text("table.wrong_encoding", name=encoding), row) from None
        content, page, certain = _legacy(data.removeprefix(codecs.BOM_UTF8))
        data = content.encode()
        if not certain:
            words = text("table.doubtful_encoding", name=page)
            findings = (Finding(f"{family}.table", "warn", words, file=file.name, row=row),)
    # Old loggers pad with NUL, and DOS ends a file with Ctrl-Z.
    data = data.rstrip(b"\0\x1a").removeprefix(codecs.BOM_UTF8)
    if control := _CONTROL.search(data, 0, _SAMPLE):
        raise refusal(file, family, text("table.binary"), data.count(b"\n", 0, control.start()) + 1)
    return _one_line_end(_repaired(data)), findings


def _is_utf8(data: bytes) -> bool:
    """Checked in place, which for a large file is many times quicker than decoding it."""
    buffers = [None, pa.array([0, len(data)], pa.int64()).buffers()[1], pa.py_buffer(data)]
    try:
        pa.Array.from_buffers(pa.large_string(), 1, buffers).validate(full=True)
    except pa.ArrowInvalid:
        return False
    return True


def _marked(data: bytes) -> str | None:
    return next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)


def _unmarked_utf16(data: bytes) -> str | None:
    head = data[:_SAMPLE].rstrip(b"\0")
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 3 and min(even, odd) < len(head) / 20:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _legacy(data: bytes) -> tuple[str, str, bool]:
    """The text, its code page, and whether the accents leave no doubt of it.

    What is valid UTF-8 stays so: files are often pasted together from several sources.
    """
    mixed = data.decode("utf-8", "surrogateescape") if _UTF8_LETTER.search(data) else None
    legacy = data
    if mixed is not None:
        legacy = re.sub("[^\0-\x7f\udc80-\udcff]", "a", mixed).encode("ascii", "surrogateescape")
    first = int((np.frombuffer(legacy, np.uint8) > 127).argmax())
    sample = b" " + legacy[max(0, first - 1) : first + 64 * _SAMPLE] + b" "
    accents = Counter(_ACCENT_IN_CONTEXT.findall(sample))
    scores = {
        page: sum(n * _likelihood(trio.decode(page, "replace")) for trio, n in accents.items())
        for page in _CODE_PAGES
    }
    best, second, _ = sorted(_CODE_PAGES, key=lambda page: -scores[page])
    certain = scores[best] > scores[second] and scores[best] >= 0.7 * accents.total()
    if mixed is None:
        return data.decode(best, "replace"), best, certain
    strays = {0xDC00 + byte: bytes([byte]).decode(best, "replace") for byte in range(128, 256)}
    return mixed.translate(strays), best, certain


def _likelihood(trio: str) -> float:
    """How natural the middle character is between its neighbours, in Spanish or Portuguese."""
    before, character, after = trio[0], trio[1], trio[2]
    if character == "µ":
        return 2.0 if after in "gSsm" else 0.0
    if character in _LETTERS:
        in_capitals = before.isupper() and after.isupper()
        return 1.0 if (before.isalpha() or after.isalpha()) and not in_capitals else 0.0
    if character in _LETTERS.upper():
        return 0.9 if not before.islower() and (before.isalpha() or after.isalpha()) else 0.0
    return 0.8 if character in _SYMBOLS and not (before.isalpha() and after.isalpha()) else 0.0


def _repaired(data: bytes) -> bytes:
    """Undoes `DescripciÃ³n`: UTF-8 that was opened as cp1252 and saved again."""
    if _TWICE_ENCODED.search(data, 0, 16 * _SAMPLE):
        with suppress(UnicodeError):
            # cp1252 leaves five bytes undefined, which Windows passes through unchanged.
            parts = re.split("([\x81\x8d\x8f\x90\x9d])", data.decode())
            once = b"".join(p.encode("latin-1" if n % 2 else "cp1252") for n, p in enumerate(parts))
            return once if _is_utf8(once) else data
    return data


def _one_line_end(data: bytes) -> bytes:
    if b"\r" not in data:
        return data
    # Whether LF or CR ends the lines, the other is only its companion: CRLF, LFCR or CRCRLF.
    if re.search(rb"[^\r\n]\r[^\r\n]", data[: 16 * _SAMPLE] + data[-16 * _SAMPLE :]):
        return data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return data.replace(b"\r", b"" if b"\n" in data else b"\n")
