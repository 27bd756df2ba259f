"""Users' ids as EPANET can take them, and the comment that carries the real one back."""

import json
import re
import unicodedata
from collections.abc import Iterable
from itertools import count

MAX_ID_BYTES = 31
_LONGEST_NOTE = 800  # with the data before it, a line must stay under 1,024 bytes
_PLAIN = re.compile(r'[^\s;"\[][^\s;"]*')
_NOTE = re.compile(r'\s*id=("(?:[^"\\]|\\.)*")')


def is_legal(name: str) -> bool:
    """
    >>> [is_legal(name) for name in ("Peña", "calle 2", "a;b", "[END]", "ñ" * 16)]
    [True, False, False, False, False]
    """
    return (
        bool(_PLAIN.fullmatch(name)) and name.isprintable() and len(name.encode()) <= MAX_ID_BYTES
    )


def legal_names(ids: Iterable[str]) -> dict[str, str]:
    """Each id as it is if EPANET takes it, else a readable stand-in that no other id has.

    >>> legal_names(["Peña", "calle 2", "calle_2"])
    {'Peña': 'Peña', 'calle 2': 'calle_2~1', 'calle_2': 'calle_2'}
    """
    names = {name: name if is_legal(name) else "" for name in ids}
    taken = set(names.values())
    serial = count(1)
    for name in [name for name, legal in names.items() if not legal]:
        unaccented = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
        stem = stand_in = re.sub(r"[^\w.-]", "_", unaccented)[:MAX_ID_BYTES]
        while stand_in in taken:
            stand_in = f"{stem[: MAX_ID_BYTES - 8]}~{next(serial)}"
        taken.add(stand_in)
        names[name] = stand_in
    return names


def id_note(name: str) -> str:
    """The comment for the line of an element that was renamed; empty for the others."""
    quoted = json.dumps(name).replace(";", r"\u003b")
    return "" if is_legal(name) or len(quoted) > _LONGEST_NOTE else f" ;id={quoted}"


def noted_id(comment: str) -> str | None:
    """The id that `id_note` left in a comment.

    >>> noted_id(id_note('1"; [END]').partition(";")[2])
    '1"; [END]'
    """
    try:
        return str(json.loads(note[1])) if (note := _NOTE.match(comment)) else None
    except ValueError:
        return None
