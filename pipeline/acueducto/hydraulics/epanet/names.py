"""Users' ids as EPANET can take them, and the comment that carries the real one back."""

import json
import re
import unicodedata
from collections.abc import Callable, Iterable
from itertools import count

MAX_ID_BYTES = 31
# EPANET 2.3 leaves a curve's or pattern's id of the full length without its closing NUL.
_SAFE_ID_BYTES = MAX_ID_BYTES - 1
_LONGEST_NOTE = 800  # with the data before it, a line must stay under 1,024 bytes
_PLAIN = re.compile(r'[^\s;"\[][^\s;"]*')
_NOTE = re.compile(r'\s*id=("(?:[^"\\]|\\.)*")')


def legal_names(ids: Iterable[str]) -> dict[str, str]:
    """Each id as it is if the solver takes it, else a readable stand-in that no other id has.

    >>> legal_names(["Peña", "calle 2", "calle_2", "[END]"])
    {'Peña': 'Peña', 'calle 2': 'calle_2~1', 'calle_2': 'calle_2', '[END]': '_END_'}
    """
    return _named(ids, lambda name: _is_plain(name, _SAFE_ID_BYTES), str)


def portable_names(ids: Iterable[str]) -> dict[str, str]:
    """The same for nodes or links that EPANET's Windows program must take too.

    It reads the system's code page, splits a line at commas, and tells no id by its case.

    >>> portable_names(["Peña", "0+120,5", "a", "A"])
    {'Peña': 'Pena', '0+120,5': '0+120.5', 'a': 'a', 'A': 'A~1'}
    """

    def fits(name: str) -> bool:
        return name.isascii() and "," not in name and _is_plain(name, MAX_ID_BYTES)

    return _named(ids, fits, str.upper)


def _is_plain(name: str, most_bytes: int) -> bool:
    return bool(_PLAIN.fullmatch(name)) and name.isprintable() and len(name.encode()) <= most_bytes


def _named(
    ids: Iterable[str], fits: Callable[[str], bool], seen_as: Callable[[str], str]
) -> dict[str, str]:
    names, taken, serial = dict.fromkeys(ids, ""), {""}, count(1)
    for name in filter(fits, names):
        if seen_as(name) not in taken:
            names[name] = name
            taken.add(seen_as(name))
    for name in [name for name, kept in names.items() if not kept]:
        stem = stand_in = re.sub(r"[^\w.+-]", "_", in_ascii(name).replace(",", "."))[
            :_SAFE_ID_BYTES
        ]
        while seen_as(stand_in) in taken:
            stand_in = f"{stem[: _SAFE_ID_BYTES - 8]}~{next(serial)}"
        taken.add(seen_as(stand_in))
        names[name] = stand_in
    return names


def in_ascii(words: str) -> str:
    """Without accents, or any sign that a code page could change."""
    return unicodedata.normalize("NFKD", words).encode("ascii", "ignore").decode()


def id_note(name: str, written: str) -> str:
    """The comment for the line of an element that was renamed; empty for the others."""
    if name == written:
        return ""
    quoted = json.dumps(name).replace(";", r"\u003b")
    return "" if len(quoted) > _LONGEST_NOTE else f" ;id={quoted}"


def noted_id(comment: str) -> str | None:
    """The id that `id_note` left in a comment.

    >>> noted_id(id_note('1"; [END]', "1").partition(";")[2])
    '1"; [END]'
    """
    try:
        return str(json.loads(note[1])) if (note := _NOTE.match(comment)) else None
    except ValueError:
        return None
