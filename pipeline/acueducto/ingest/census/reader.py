"""The census: one row per lot. No name or phone number leaves this reader."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd

from acueducto.campaign.inputs import InputFile
from acueducto.core.findings import Finding
from acueducto.core.frames import Frame
from acueducto.ingest.census.checks import (
    check_households,
    check_parts,
    check_subtotals,
    counts_people,
    has_other_parts,
    sums_of_parts,
    warning,
    without_duplicates,
    without_impossible,
    without_summaries,
    without_unlabelled_totals,
)
from acueducto.ingest.census.columns import BAND, PARTS
from acueducto.ingest.census.forms import census_table
from acueducto.ingest.census.ids import block_ids, lot_ids
from acueducto.ingest.census.places import locate
from acueducto.ingest.census.sectors import spread, without_unsound_sectors
from acueducto.ingest.census.source import Source, open_census
from acueducto.ingest.census.uses import use_and_status
from acueducto.ingest.census.words import DWELLING, PER_FAMILY, PER_HOME
from acueducto.ingest.limits import refusal
from acueducto.ingest.table.folding import fold
from acueducto.ingest.table.model import Table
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
    counted: bool = True  # it has a column of people, and is not only houses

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


def read_census(
    file: InputFile | None,
    crs: str | None,
    own_uses: Sequence[str] = (),
    own_lots: Sequence[str] = (),
) -> Census:
    """The uses and lots that the campaign names are kept. Any other may identify a person."""
    if file is None:
        return Census()
    census = _read(file, crs, own_uses, own_lots)
    return replace(census, lots=census.lots[list(_TYPES)])


def printed(file: InputFile, crs: str | None) -> tuple[pd.DataFrame, tuple[Finding, ...]]:
    census = _read(file, crs, (), ())
    lots = census.lots.round({"x": 3, "y": 3})
    blocks = ["block"] if (lots["block"] != "").any() else []
    places = [n for n in ("x", "y", "latitude", "longitude") if n in lots and lots[n].count()]
    # With no campaign to state an occupancy, a count that may have gone unread is a refusal.
    findings = tuple(
        replace(f, status="fail", blocking=True) if f.text.key == "census.unread_count" else f
        for f in census.findings
    )
    return lots[["lot", "use", "status", "people", *blocks, *places]], findings


def _read(
    file: InputFile, crs: str | None, own_uses: Sequence[str], own_lots: Sequence[str]
) -> Census:
    source = open_census(file)
    table, file = census_table(source), source.file
    frame = table.frame
    findings = list(table.findings)
    counted, by_sector = counts_people(frame), "dwellings" in frame
    written = frame["lot"] if "lot" in frame else pd.Series("", frame.index, "str")
    lots = frame[["row", "sheet"]].assign(written=written, block=block_ids(table))
    lots["people"] = _people(table, file, findings) if counted else float("nan")
    lots["lot"] = _named_by_row(lots, written.where(written.isin(own_lots), lot_ids(written)))
    built = source.is_layer or by_sector or not counted
    lots["use"], lots["status"] = use_and_status(table, lots, own_uses, built, findings)
    if not any(finding.blocking for finding in findings):  # or rows are missing from the sums
        findings += check_subtotals(table)
    if "review" in frame:
        rejected = frame["review"].map(fold).isin(_REJECTED)
        findings += warning(table, "census.skipped", "census.rejected", lots[rejected])
        lots = lots[~rejected]
    totals = () if source.is_layer else (without_summaries, without_unlabelled_totals)
    of_lots = (*totals, without_impossible, without_duplicates)
    for step in (without_unsound_sectors,) if by_sector else of_lots:
        lots, found = step(table, lots)
        findings += found
    if "lot" in frame:
        renamed = lots[lots["lot"] != lots["written"]]
        findings += warning(table, "census.id", "census.renamed", renamed)
    if lots["lot"].duplicated().any():  # numbered afresh in each block
        lots = lots.assign(lot=(lots["block"] + "-").where(lots["block"] != "", "") + lots["lot"])
    findings += check_parts(table, lots)
    findings += [] if by_sector else check_households(table, lots)
    lots, found = locate(table, lots, file.spec.crs, crs)
    findings += found
    skipped = table.skipped_rows + len(frame) - len(lots)
    if by_sector and len(lots):
        lots, summary = spread(table, lots)
        findings.append(summary)
    if not counted or (len(lots) and lots["people"].isna().all()):
        findings.append(_uncounted(table, lots, source))
    lots = lots.astype(_TYPES).reset_index(drop=True)
    return Census(lots, file.name, skipped, tuple(findings), counted)


def _uncounted(table: Table, lots: pd.DataFrame, source: Source) -> Finding:
    """Houses with no people are a census if they are on a map, or are a sector's."""
    placed = lots.filter(["x", "latitude"]).notna().any(axis=None)
    known = source.is_layer or "dwellings" in lots or counts_people(table.frame)
    if not (known or (placed and "lot" in table.frame)):
        raise refusal(source.file, "census", text("census.no_people"))
    houses = int(((lots["use"] == DWELLING) & (lots["status"] == "occupied")).sum())
    key = "census.unread_count" if _has_small_figures(table) else "census.houses_only"
    words = text(key, count=houses)
    return Finding("census.uncounted", "warn", words, value=houses, file=table.file)


def _has_small_figures(table: Table) -> bool:
    """Whether a column that was not read holds a household's size, and not the row's number."""
    figures = (pd.to_numeric(cells, errors="coerce") for _, cells in table.extra.items())
    return any(
        cells.isin(range(1, 21)).any() and not (len(cells) > 1 and (cells == cells.index + 1).all())
        for cells in figures
    )


def _people(table: Table, file: InputFile, findings: list[Finding]) -> "pd.Series[float]":
    """The stated total, and where there is none the sum of its parts."""
    frame, sums = table.frame, sums_of_parts(table.frame)
    if "people" in frame:
        if _is_per_family(table) and "people" not in file.spec.columns:
            raise refusal(file, "census", text("census.per_family"))
        total = frame["people"]
        if "dwellings" in frame and PER_HOME.search(fold(table.headers["people"])):
            total = total * frame["dwellings"]
        best = max(sums, key=lambda parts: int((parts == total).sum()), default=total)
        return total.fillna(best)
    if not sums:
        raise refusal(file, "census", text("census.no_people"))
    if f"{BAND}1" in frame:
        return sums[0].fillna(sums[-1])
    if has_other_parts(table) and not set(file.spec.columns) & set(PARTS):
        raise refusal(file, "census", text("census.other_parts"))
    if len(sums[0].compare(sums[-1])) or _has_small_figures(table):
        parts = tuple(text(f"census.part.{part}") for part in PARTS if part in frame)
        words = text("census.summed", parts=parts)
        findings.append(Finding("census.total", "warn", words, file=table.file))
    return sums[0]


def _is_per_family(table: Table) -> bool:
    """Whether people are counted per family, and some lot has several families."""
    families = (cells for header, cells in table.extra.items() if "famil" in fold(str(header)))
    several = any((pd.to_numeric(cells, errors="coerce") > 1).any() for cells in families)
    header = fold(table.headers.get("people", ""))
    return several and bool(PER_FAMILY.search(header))


def _named_by_row(lots: pd.DataFrame, codes: "pd.Series[str]") -> "pd.Series[str]":
    sheet = (lots["sheet"] + "-") if lots["sheet"].nunique() > 1 else ""
    by_row = "row-" + sheet + lots["row"].astype("str")
    beside = by_row.groupby(by_row).cumcount()  # panels side by side share their rows
    return codes.where(codes != "", by_row.where(beside == 0, by_row + "-" + beside.astype("str")))
