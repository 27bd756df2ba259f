"""Bytes to text: Unicode by its marks, a legacy code page by how well the result reads."""

import codecs
import re
from collections import Counter
from contextlib import suppress

from acueducto.campaign.inputs import InputFile
from acueducto.core.findings import Finding
from acueducto.ingest.limits import read_bytes, refusal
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
_CONTROL = re.compile(r"[\x00\x01\x04-\x08\x0e-\x19]")
_TWICE_ENCODED = re.compile("[ÃÂ][\xa1-\xbf]")
_SAMPLE = 4096


def read_text(file: InputFile, family: str) -> str:
    """The file's text, with every line ended by `\\n`."""
    return decode(file, family)[0]


def decode(file: InputFile, family: str) -> tuple[str, tuple[Finding, ...]]:
    """The text, and a warning if its code page was in doubt."""
    data = read_bytes(file, family)
    if data.startswith((b"%PDF", b"\x89PNG", b"\xff\xd8\xff", b"{\\rtf")):
        raise refusal(file, family, text("table.binary"))
    encoding = _marked(data) or file.spec.encoding or _unmarked_utf16(data)
    findings: tuple[Finding, ...] = ()
    try:
        content = data.decode(encoding or "utf-8")
    except LookupError:
        raise refusal(file, family, text("table.unknown_encoding", name=str(encoding))) from None
    except UnicodeError as error:
        row = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        if encoding and (file.spec.encoding or encoding != "utf-8"):
            raise refusal(file, family, text("table.wrong_encoding", name=encoding), row) from None
        content, page, certain = _legacy(data.removeprefix(codecs.BOM_UTF8))
        if not certain:
            words = text("table.doubtful_encoding", name=page)
            findings = (Finding(f"{family}.table", "warn", words, file=file.name, row=row),)
    # Old loggers pad with NUL, and DOS ends a file with Ctrl-Z.
    content = content.rstrip("\0\x1a").replace("\ufeff", "")
    if _CONTROL.search(content, 0, _SAMPLE):
        raise refusal(file, family, text("table.binary"))
    return _one_line_end(_repaired(content)), findings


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

    Lines that are valid UTF-8 stay so: files are often pasted together from several sources.
    """
    lines = data.splitlines(keepends=True)
    decoded = [_as_utf8(line) for line in lines]
    legacy = [line for line, done in zip(lines, decoded, strict=True) if done is None]
    accents = Counter(_ACCENT_IN_CONTEXT.findall(b" ".join([b"", *legacy[:2000], b""])))
    scores = {
        page: sum(n * _likelihood(trio.decode(page, "replace")) for trio, n in accents.items())
        for page in _CODE_PAGES
    }
    best, second, _ = sorted(_CODE_PAGES, key=lambda page: -scores[page])
    certain = scores[best] > scores[second] and scores[best] >= 0.7 * accents.total()
    pairs = zip(lines, decoded, strict=True)
    return "".join(done or line.decode(best, "replace") for line, done in pairs), best, certain


def _as_utf8(line: bytes) -> str | None:
    try:
        return line.decode("utf-8")
    except UnicodeDecodeError:
        return None


def _likelihood(trio: str) -> float:
    """How natural the middle character is between its neighbours, in Spanish or Portuguese."""
    before, character, after = trio
    if character == "µ":
        return 2.0 if after in "gSsm" else 0.0
    if character in _LETTERS:
        in_capitals = before.isupper() and after.isupper()
        return 1.0 if (before.isalpha() or after.isalpha()) and not in_capitals else 0.0
    if character in _LETTERS.upper():
        return 0.9 if not before.islower() and (before.isalpha() or after.isalpha()) else 0.0
    return 0.8 if character in _SYMBOLS and not (before.isalpha() and after.isalpha()) else 0.0


def _repaired(content: str) -> str:
    """Undoes `DescripciÃ³n`: UTF-8 that was opened as cp1252 and saved again."""
    if not content.isascii() and _TWICE_ENCODED.search(content):
        with suppress(UnicodeError):
            return b"".join(
                part.encode("latin-1" if part[:1] in "\x81\x8d\x8f\x90\x9d" else "cp1252")
                for part in re.split("([\x81\x8d\x8f\x90\x9d])", content)
            ).decode("utf-8")
    return content


def _one_line_end(content: str) -> str:
    if "\r" in content:
        content = content.replace("\r\n", "\n")
    if "\r" in content:
        content = content.replace("\r\n", "\n").replace("\n\r", "\n").replace("\r", "\n")
    return content
