"""Each lot's use and status, from words, ticks, names and remarks."""

import re
from collections.abc import Callable, Sequence

import pandas as pd

from acueducto.core.findings import Finding
from acueducto.ingest.census.checks import warning
from acueducto.ingest.census.columns import TICKS
from acueducto.ingest.census.words import (
    DWELLING,
    OTHER,
    canonical_use,
    is_ticked,
    known_status,
    known_use,
    use_in_name,
)
from acueducto.ingest.table.folding import fold, is_blank
from acueducto.ingest.table.model import Table

_VAGUE_USE = ("tipo", "type", "categoria", "building")


def use_and_status(
    table: Table, lots: pd.DataFrame, own_uses: Sequence[str], built: bool, findings: list[Finding]
) -> tuple["pd.Series[str]", "pd.Series[str]"]:
    """If every row is known to be `built`, one with no count and no status is lived in."""
    frame, own = table.frame, {fold(use): canonical_use(use) for use in own_uses}

    def meaning(name: str, of: Callable[[str], str | None]) -> "pd.Series[str]":
        cells = frame[name] if name in frame else pd.Series("", frame.index, "str")
        return cells.map({cell: of(cell) for cell in cells.unique().tolist()}).astype("str")

    def unread(name: str, known: "pd.Series[str]") -> "pd.Series[bool]":
        return known.isna() & meaning(name, lambda cell: None if is_blank(cell) else cell).notna()

    ticked = _ticked(table, lots, findings)
    # Sheets mix the two up: `predio vacío` as a use, `iglesia` as a status.
    status = meaning("status", known_status).fillna(ticked.where(ticked != OTHER))
    as_status = meaning("use", lambda cell: known_status(cell) if len(cell) > 3 else None)
    use = meaning("use", lambda cell: own.get(fold(cell)) or known_use(cell))
    strange = unread("use", use.fillna(as_status))
    # A bare "Tipo" that never names a use is of something else: the walls, the tenure, the tariff.
    if fold(table.headers.get("use", "")) in _VAGUE_USE and use.isna().all():
        findings += warning(table, "census.use", "census.no_uses", lots[strange])
        strange &= False
    use = use.mask(strange, OTHER).fillna(meaning("status", use_in_name))
    use = use.fillna(_ticked_use(table)).fillna(meaning("remarks", _use_in_remark))
    unexplained = unread("status", status.fillna(meaning("status", use_in_name)))
    findings += warning(table, "census.use", "census.unknown_use", lots[strange])
    findings += warning(table, "census.status", "census.unknown_status", lots[unexplained])
    use = use.fillna(meaning("name", use_in_name).where(ticked != "occupied"))
    status = status.fillna(as_status)
    status = status.fillna(
        meaning("name", lambda cell: known_status(cell) if " " in cell else None)
    )
    uncounted = ~(lots["people"] > 0)
    status = status.fillna(meaning("remarks", _status_in_remark).where(uncounted))
    vague = use.isna() & (ticked == OTHER) & (lots["people"] > 0)
    findings += warning(table, "census.use", "census.unknown_use", lots[vague])
    use = use.mask(vague, OTHER).fillna(DWELLING)
    in_use = (lots["people"] > 0) | (use != DWELLING) | (lots["people"].isna() & built)
    guessed = pd.Series("unknown", frame.index, "str").mask(lots["people"] == 0, "vacant")
    return use, status.fillna(guessed.mask(in_use, "occupied"))


def _use_in_remark(cell: str) -> str | None:
    """`Escuela` alone; `escuela a 200 m` is said of a house."""
    return use_in_name(cell) if len(cell.split()) <= 3 and not re.search(r"\d", cell) else None


def _status_in_remark(cell: str) -> str | None:
    return known_status(cell) if len(cell) > 3 else None


def _ticked_use(table: Table) -> "pd.Series[str]":
    """Where there is a column for each use, dwellings among them, the one that alone is ticked."""
    uses = [known_use(h) if len(h.split()) <= 3 else None for h in map(str, table.extra.columns)]
    columns = {use: table.extra.iloc[:, at] for at, use in enumerate(uses) if use}
    if DWELLING not in columns or len(columns) < 2 or table.frame.empty:
        return pd.Series(None, table.frame.index, "str")
    marks = pd.DataFrame(columns).map(is_ticked)
    return marks.idxmax(axis=1).where(marks.sum(axis=1) == 1).astype("str")


def _ticked(table: Table, lots: pd.DataFrame, findings: list[Finding]) -> "pd.Series[str]":
    """The status whose column is ticked; missing where none is, or several are."""
    ticks = table.frame.filter(list(TICKS))
    if list(ticks) == ["occupied"]:  # "Habitada: sí / no"
        answered = ticks["occupied"].map({c: not is_blank(c) for c in ticks["occupied"].unique()})
        lived = ticks["occupied"].map(is_ticked).map({True: "occupied", False: "vacant"})
        return lived.where(answered.astype(bool)).astype("str")
    if len(ticks.columns) < 2 or ticks.empty:
        return pd.Series(None, ticks.index, "str")
    marks = ticks.map(is_ticked)
    findings += warning(table, "census.status", "census.ticks", lots[marks.sum(axis=1) > 1])
    return marks.idxmax(axis=1).where(marks.sum(axis=1) == 1).astype("str")
