"""Ids of lots and blocks, cleared of anything that could name a person or be a phone number."""

import re
from collections import Counter
from itertools import pairwise

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from acueducto.ingest.table.folding import fold
from acueducto.ingest.table.model import Table
from acueducto.ingest.table.rows import HEADING

_PLAIN_WORDS = re.compile(
    "[a-z]{1,2}|lote?|casa|viv|vivienda|predio|parcela|solar|hogar|familia|house|plot|row|bis|nro"
    "|mza|manzana|bloque|block|bloco|quadra|sector|setor|zona|calle|rua|barrio|i{1,3}|vi{1,3}"
    "|norte|sur|este|oeste|centro|alto|bajo|escuela|iglesia"
)
_CONTACT = re.compile(r"\w@\w")
_NOT_DIGITS = re.compile(r"\D+")
_PERSONAL_DIGITS = 6  # the shortest telephone and identity numbers in use
_NEIGHBOURS = 20  # lots numbered in a series are never much further apart
# Longer codes that are neither: `2024-017`, `01-02-003`, `MZ112-LT0345`.
_SERIAL = re.compile(r"\D*(?:0\d{1,2}|\d|20[0-3]\d)(?:\D+0*\d{1,2})*\D+0\d{1,2}\D*")
_LABELLED = re.compile(r"(?:[a-z]+ ?\d{1,4} ?){2,}")
_PREFIXED = re.compile(r"[A-Z]{3}[-_]?[\d-]+")
_BLOCK_SHARED_BY = 3


def lot_ids(written: "pd.Series[str]") -> "pd.Series[str]":
    """Each id that is plainly a code; empty in place of any other.

    A word counts as part of a code where half the ids share it, as in `PORVENIR-12`.

    >>> lot_ids(pd.Series(["C-01", "Ana 2", "88/88/12/34", "Lote 7B"])).tolist()
    ['C-01', '', '', 'Lote 7B']
    """
    distinct = written.unique().tolist()
    words = {cell: set(re.findall(r"[^\W\d_]+", fold(cell))) for cell in distinct}
    uses = Counter(word for found in words.values() for word in found)
    common = max(_BLOCK_SHARED_BY, len(distinct) / 2)

    personal = _personal_numbers(distinct)

    def is_code(cell: str) -> bool:
        unusual = [word for word in words[cell] if not _PLAIN_WORDS.fullmatch(word)]
        numbered = any(c.isdigit() for c in cell) or (not unusual and len(words[cell]) < 2)
        shared = all(uses[word] >= common for word in unusual) or bool(_PREFIXED.fullmatch(cell))
        return numbered and shared and len(cell) <= 40 and cell not in personal

    return written.where(written.isin([cell for cell in distinct if is_code(cell)]), "")


def block_ids(table: Table) -> "pd.Series[str]":
    """From the block column, filled down, else from headings or sheets such as `BLOQUE N.º 3`."""
    frame = table.frame
    if "block" not in frame:
        return _from_headings(table).replace("", None).fillna(_from_sheets(table))
    written = frame["block"]
    # Named once, on its first row, as a merged cell is when saved as CSV.
    if (written == "").mean() > 0.25 and not written[written != ""].duplicated().any():
        written = written.replace("", None).ffill().fillna("")
    shared = written.map(written.value_counts()) >= _BLOCK_SHARED_BY
    if "dwellings" in frame:
        shared |= frame["dwellings"] >= _BLOCK_SHARED_BY
    personal = written.isin(_personal_numbers(written.unique().tolist()))
    return written.where(shared & ~personal, lot_ids(written))


def _personal_numbers(cells: list[str]) -> set[str]:
    """Those that could be a telephone or an identity number, or an address for mail.

    Countries group the digits in every way, so only their count is looked at. A long number is a
    lot's only if it has the shape of a serial one, and the list holds its neighbour.
    """
    digits = {
        cell: found
        for cell in cells
        if len(cell) >= _PERSONAL_DIGITS
        and len(found := _NOT_DIGITS.sub("", cell)) >= _PERSONAL_DIGITS
    }
    shaped = sorted(
        (int(found), cell)
        for cell, found in digits.items()
        if len(found) < 20
        and (
            len(found) == _PERSONAL_DIGITS
            or _SERIAL.fullmatch(cell)
            or _LABELLED.fullmatch(fold(cell))
        )
    )
    serial = {
        cell
        for (low, one), (high, other) in pairwise(shaped)
        if 0 < high - low <= _NEIGHBOURS
        for cell in (one, other)
    }
    return (digits.keys() - serial) | {c for c in cells if "@" in c and _CONTACT.search(c)}


def _from_headings(table: Table) -> "pd.Series[str]":
    headings = table.asides[table.asides["label"] != "total"]
    labels = [_block_name(label) for label in headings["label"]]
    codes = lot_ids(pd.Series(labels, dtype="str")).tolist()
    names = np.array(["", *(code or f"#{n}" for n, code in enumerate(codes, start=1))])
    under = np.searchsorted(reading_order(headings), reading_order(table.frame))
    return pd.Series(names[under], index=table.frame.index, dtype="str")


def _from_sheets(table: Table) -> "pd.Series[str]":
    """A sheet for each, as `Sector 1` and `Sector 2`, whose lots may be numbered afresh."""
    sheets = table.frame["sheet"].astype("str")
    names = {sheet: _block_name(sheet) for sheet in sheets.unique()}
    if len(names) < 2 or not all(names.values()):
        return pd.Series("", sheets.index, "str")
    return sheets.map(names).astype("str")


def _block_name(heading: str) -> str:
    named = HEADING.fullmatch(fold(heading))
    return named[1].upper() if named else ""


def reading_order(rows: pd.DataFrame) -> NDArray[np.int64]:
    return (rows["panel"] * 2**32 + rows["row"]).to_numpy(np.int64)
