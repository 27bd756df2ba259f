"""The census: one row per lot. No name or phone number leaves this reader."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd

from acueducto.campaign.inputs import InputFile
from acueducto.core.findings import Finding, InputRefused
from acueducto.core.frames import Frame
from acueducto.ingest.census.checks import (
    check_households,
    check_parts,
    check_subtotals,
    has_other_parts,
    sums_of_parts,
    warning,
    without_duplicates,
    without_impossible,
    without_summaries,
    without_unlabelled_totals,
)
from acueducto.ingest.census.columns import PARTS, TICKS, census_columns
from acueducto.ingest.census.ids import block_ids, lot_ids
from acueducto.ingest.census.places import locate
from acueducto.ingest.census.uses import use_and_status
from acueducto.ingest.census.words import (
    DWELLING,
    known_use,
)
from acueducto.ingest.limits import refusal
from acueducto.ingest.table.columns import Column
from acueducto.ingest.table.folding import fold
from acueducto.ingest.table.model import Table
from acueducto.ingest.table.reader import read_table
from acueducto.ingest.table.units import split_unit
from acueducto.words import text

_TYPES = {"lot": "str", "block": "str", "use": "str", "status": "str", "people": "float64"}
_TYPES |= {"x": "float64", "y": "float64", "row": "int64"}
_REJECTED = ("rejected", "not approved", "validation status not approved", "no aprobado")


def _no_lots() -> pd.DataFrame:
    return pd.DataFrame(columns=list(_TYPES)).astype(_TYPES)


@dataclass(frozen=True)
class Census:
    # status: occupied, vacant, under_construction, empty_lot or unknown. people: NaN if uncounted.
    lots: Frame = field(default_factory=_no_lots)
    file: str | None = None
    skipped_rows: int = 0
    findings: tuple[Finding, ...] = ()

    def summary(self) -> dict[str, Any]:
        if self.file is None:
            return {}
        read = {
            "lots": len(self.lots),
            "people": int(self.lots["people"].sum()),
            "located": int(self.lots["x"].count()),
            "skipped_rows": self.skipped_rows,
        }
        return {"data": {"census": read}}


def read_census(file: InputFile | None, crs: str | None, own_uses: Sequence[str] = ()) -> Census:
    """`own_uses` are those that the campaign names. Any other unknown word may be a name."""
    if file is None:
        return Census()
    census = _read(file, crs, own_uses)
    return replace(census, lots=census.lots[list(_TYPES)])


def printed(file: InputFile, crs: str | None) -> tuple[pd.DataFrame, tuple[Finding, ...]]:
    census = _read(file, crs, ())
    lots = census.lots.round({"x": 3, "y": 3})
    blocks = ["block"] if (lots["block"] != "").any() else []
    places = [n for n in ("x", "y", "latitude", "longitude") if n in lots and lots[n].count()]
    return lots[["lot", "use", "status", "people", *blocks, *places]], census.findings


def _read(file: InputFile, crs: str | None, own_uses: Sequence[str]) -> Census:
    table = _table(file)
    frame = table.frame
    findings = list(table.findings)
    written = frame["lot"] if "lot" in frame else pd.Series("", frame.index, "str")
    lots = frame[["row", "sheet"]].assign(written=written, block=block_ids(table))
    lots["people"] = _people(table, file, findings)
    lots["lot"] = _named_by_row(lots, lot_ids(written))
    lots["use"], lots["status"] = use_and_status(table, lots, own_uses, findings)
    if not any(finding.blocking for finding in findings):  # or rows are missing from the sums
        findings += check_subtotals(table)
    if "review" in frame:
        rejected = frame["review"].map(fold).isin(_REJECTED)
        findings += warning(table, "census.skipped", "census.rejected", lots[rejected])
        lots = lots[~rejected]
    for step in (
        without_summaries,
        without_unlabelled_totals,
        without_impossible,
        without_duplicates,
    ):
        lots, found = step(table, lots)
        findings += found
    if "lot" in frame:
        renamed = lots[lots["lot"] != lots["written"]]
        findings += warning(table, "census.id", "census.renamed", renamed)
    if lots["lot"].duplicated().any():  # numbered afresh in each block
        lots = lots.assign(lot=(lots["block"] + "-").where(lots["block"] != "", "") + lots["lot"])
    findings += [*check_parts(table, lots), *check_households(table, lots)]
    lots, found = locate(table, lots, file.spec.crs, crs)
    skipped = table.skipped_rows + len(frame) - len(lots)
    lots = lots.astype(_TYPES).reset_index(drop=True)
    return Census(lots, file.name, skipped, (*findings, *found))


def _table(file: InputFile) -> Table:
    def read(columns: Sequence[Column]) -> Table:
        return read_table(file, columns, "census", one_of=("people", *PARTS), private=True)

    try:
        table = read(census_columns())
    except InputRefused as refused:
        raise InputRefused(
            replace(found, text=text("census.no_people"))
            if found.text.key == "table.no_column"
            else found
            for found in refused.findings
        ) from None
    lettered = {fold(table.headers.get(status, "")) for status in TICKS} & {"d", "c", "v"}
    h_is_a_tick = bool(lettered) and "occupied" not in table.frame
    houses_are_ids = "lot" in file.spec.columns or not _counts_houses(table)
    n_is_north = any(
        fold(split_unit(str(header))[0]) == "e" and cells.str.match(r"\d{3}").any()
        for header, cells in table.extra.items()
    )
    if h_is_a_tick or n_is_north or not houses_are_ids:
        table = read(census_columns(h_is_a_tick, houses_are_ids, n_is_north))
    return _without_doubtful_parts(table)


def _counts_houses(table: Table) -> bool:
    """Whether what was taken for ids is a tick, or how many houses stand on each lot."""
    housed = any(known_use(word) == DWELLING for word in fold(table.headers.get("lot", "")).split())
    if not housed or len(table.frame) < 3:
        return False
    return bool(table.frame["lot"].map(fold).isin(["", "0", "1", "x", "si"]).mean() > 0.7)


def _without_doubtful_parts(table: Table) -> Table:
    """With `M` and `F` under each band of age, the total stands but cannot be checked."""
    frame, findings = table.frame, table.findings
    rivals = [f for f in findings if f.text.key == "table.rival_columns"]
    rivals = [found for found in rivals if found.text.values["name"] in PARTS]
    if rivals and "people" in frame:
        frame = frame.drop(columns=list(PARTS), errors="ignore")
        findings = tuple(found for found in findings if found not in rivals)
        table = replace(table, asides=table.asides.drop(columns=list(PARTS), errors="ignore"))
    return replace(table, frame=frame, findings=findings)


def _people(table: Table, file: InputFile, findings: list[Finding]) -> "pd.Series[float]":
    """The stated total, and where there is none the sum of its parts."""
    frame, sums = table.frame, sums_of_parts(table.frame)
    if "people" in frame:
        if _is_per_family(table) and "people" not in file.spec.columns:
            raise refusal(file, "census", text("census.per_family"))
        total = frame["people"]
        best = max(sums, key=lambda parts: int((parts == total).sum()), default=total)
        return total.fillna(best)
    if not sums:
        raise refusal(file, "census", text("census.no_people"))
    if has_other_parts(table) and not set(file.spec.columns) & set(PARTS):
        raise refusal(file, "census", text("census.other_parts"))
    small = [
        pd.to_numeric(cells, errors="coerce").between(1, 20) for _, cells in table.extra.items()
    ]
    if len(sums[0].compare(sums[-1])) or any(cells.any() for cells in small):
        parts = tuple(text(f"census.part.{part}") for part in PARTS if part in frame)
        words = text("census.summed", parts=parts)
        findings.append(Finding("census.total", "warn", words, file=table.file))
    return sums[0]


def _is_per_family(table: Table) -> bool:
    """Whether people are counted per family, and some lot has several families."""
    families = (cells for header, cells in table.extra.items() if "famil" in fold(str(header)))
    several = any((pd.to_numeric(cells, errors="coerce") > 1).any() for cells in families)
    header = fold(table.headers.get("people", ""))
    return several and ("por famil" in header or "per famil" in header)


def _named_by_row(lots: pd.DataFrame, codes: "pd.Series[str]") -> "pd.Series[str]":
    sheet = (lots["sheet"] + "-") if lots["sheet"].nunique() > 1 else ""
    by_row = "row-" + sheet + lots["row"].astype("str")
    beside = by_row.groupby(by_row).cumcount()  # panels side by side share their rows
    return codes.where(codes != "", by_row.where(beside == 0, by_row + "-" + beside.astype("str")))
