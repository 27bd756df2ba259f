"""Words reduced to what they share however they were typed."""

import re
import unicodedata
from functools import lru_cache

# What people and programs write in a cell to say that it holds nothing.
BLANKS = frozenset(
    {"", "na", "n/a", "n.a.", "#n/a", "#n/d", "nan", "null", "none", "s/d", "s.d.", "sd", "s/i"}
    | {"sin dato", "sin datos", "sem dado", "sem dados", "no data", "no aplica"}
)
_NOT_WORD = re.compile(r"[\W_]+")
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}


def tidy(words: str) -> str:
    """Single spaces, and ASCII in place of its full-width forms."""
    return " ".join(words.translate(_FULL_WIDTH).split())


@lru_cache(maxsize=65536)
def fold(words: str) -> str:
    """Lower case, no accents, and single spaces in place of punctuation.

    >>> fold("  Diámetro_NOMINAL (m³) ")
    'diametro nominal m3'
    """
    return _NOT_WORD.sub(" ", unaccented(words)).strip()


def unaccented(words: str) -> str:
    parts = unicodedata.normalize("NFKD", words)
    return "".join(part for part in parts if not unicodedata.combining(part)).casefold()


def is_blank(cell: str) -> bool:
    """Whether a cell is empty, a run of dashes, or a mark such as `s/d`."""
    return cell.strip(" -–—").casefold() in BLANKS
