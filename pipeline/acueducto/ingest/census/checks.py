"""A census held against itself: totals and their parts, subtotals, duplicates, odd households."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from acueducto.core.findings import Finding, some
from acueducto.ingest.census.columns import BAND, COUNTS, PARTS
from acueducto.ingest.census.ids import reading_order
from acueducto.ingest.census.words import DWELLING
from acueducto.ingest.table.folding import fold
from acueducto.ingest.table.model import Table
from acueducto.ingest.table.report import MOST_FAULTS
from acueducto.words import Text, text

# Judgements of what a typing slip looks like; no norm sets them.
LARGE_HOUSEHOLD = 20
IMPOSSIBLE_HOUSEHOLD = 100
IMPOSSIBLE_LOT = 20_000
LIKELY_OCCUPANCY = (1.5, 12)  # people per dwelling, over a whole village
_FEWEST_LOTS = 8
_LONGEST_QUOTED = 100_000
_NEARLY = 0.1  # of a total, between it and rows that it may be the mistyped sum of
_COUNTED = f"^(?:{'|'.join(COUNTS)}|{BAND}.*)$"
_PART_OF_PEOPLE = re.compile(
    r"\b(?:hombres|mujeres|homens|mulheres|men|women|adult|nin[oa]s|crianc|child|menores|mayores"
    r"|jovenes|adolescent)|\d (?:anos|years)|^\d+ (?:a )?\d+$"
)


def flagged(
    table: Table,
    lots: pd.DataFrame,
    check: str,
    words: Callable[["pd.Series[float]"], Text],
    blocking: bool = False,
) -> list[Finding]:
    """A finding at each of these lots, up to a number past which they are only counted."""
    found = [
        table.problem(check, words(lots.loc[index]), index, str(lots["lot"][index]))
        for index in lots.index[:MOST_FAULTS]
    ]
    if len(lots) > MOST_FAULTS:
        rows = some(str(row) for row in lots["row"][MOST_FAULTS:])
        more = text("census.more", count=len(lots) - MOST_FAULTS, rows=rows)
        found.append(replace(found[-1], text=more, subject="", row=None))
    return found if blocking else [replace(f, status="warn", blocking=False) for f in found]


def warning(table: Table, check: str, key: str, lots: pd.DataFrame) -> list[Finding]:
    """One finding for all these lots; none if there are none."""
    words = text(key, count=len(lots), rows=some(str(row) for row in lots["row"]))
    return [Finding(check, "warn", words, value=len(lots), file=table.file)] if len(lots) else []


def counts_people(frame: pd.DataFrame) -> bool:
    return any(re.match(_COUNTED, str(name)) for name in frame)


def sums_of_parts(frame: pd.DataFrame) -> list["pd.Series[float]"]:
    """Each way that the columns by sex and age can add up to a lot's people, likeliest first."""
    have = [part for part in PARTS if part in frame]
    sexes = [part for part in have if part in ("men", "women")]
    ages = [part for part in have if part not in sexes]
    ways = [bands] if (bands := [str(n) for n in frame if str(n).startswith(BAND)]) else []
    if len(sexes) == 2:
        # With no column of adults, the men and women are the adults.
        ways += [sexes] if "adults" in ages else [have, sexes]
    if "adults" in ages and len(ages) > 1:
        ways += [ages, [part for part in ages if part != "elderly"]]
    return [frame[way].sum(axis=1, min_count=1) for way in ways]


def has_other_parts(table: Table) -> bool:
    """Whether columns that were not read split the people further, as age bands do."""
    return f"{BAND}1" not in table.frame and any(
        _PART_OF_PEOPLE.search(fold(str(header))) and cells.str.fullmatch(r"[1-9]\d?").any()
        for header, cells in table.extra.items()
    )


def check_parts(table: Table, lots: pd.DataFrame) -> list[Finding]:
    sums = sums_of_parts(table.frame.loc[lots.index])
    if not sums or has_other_parts(table):
        return []
    if "people" in table.frame:
        best = max(sums, key=lambda parts: int((parts == lots["people"]).sum()))
    elif f"{BAND}1" in table.frame:
        best = sums[-1]  # by sex, if the lots are counted so too
    else:
        return []
    wrong = lots.assign(parts=best)[best.notna() & (best != lots["people"])]
    return flagged(
        table,
        wrong,
        "census.total",
        lambda lot: text("census.total", lot=lot["lot"], total=lot["people"], parts=lot["parts"]),
    )


def check_subtotals(table: Table) -> Iterator[Finding]:
    """A heading's figures cover the rows below it; a total's, some run of the rows above it."""
    asides, frame = table.asides, table.frame
    cuts = np.searchsorted(reading_order(frame), reading_order(asides))
    is_heading = (asides["label"] != "total").to_numpy()
    pages = np.flatnonzero(np.diff(frame["panel"].to_numpy(), prepend=-1))
    bounds = np.unique([0, len(frame), *cuts, *pages])
    ends = np.unique([len(frame), *cuts])
    faulty: set[int] = set()
    for name in (name for name in (*COUNTS, "dwellings") if name in asides):
        running = np.append(0, frame[name].fillna(0).cumsum())
        for at, (cut, stated) in enumerate(zip(cuts, asides[name], strict=True)):
            below = running[ends[ends > cut]] - running[cut]
            above = running[cut] - running[bounds[bounds < cut]][::-1]
            # A grand total may stand at the top, and a heading may span the headings under it.
            sums = below if is_heading[at] else np.concatenate([above, below[:1], below[-1:]])
            if np.isnan(stated) or stated in sums or at in faulty or not len(sums):
                continue
            faulty.add(at)
            added = float(min(sums[0], running[-1], key=lambda total: abs(total - stated)))
            what = text(f"census.part.{name}")
            # A longer figure may be a phone number, in the rows or in their total.
            quotable = max(stated, added) < _LONGEST_QUOTED
            yield Finding(
                "census.subtotal",
                "warn",
                text(
                    "census.subtotal",
                    what=what,
                    stated=stated if quotable else "…",
                    rows=added if quotable else "…",
                ),
                value=stated if quotable else None,
                limit=added if quotable else None,
                file=table.file,
                sheet=asides["sheet"].iloc[at] or None,
                row=int(asides["row"].iloc[at]),
            )


def check_households(table: Table, lots: pd.DataFrame) -> list[Finding]:
    people, home = lots["people"], lots["use"] == DWELLING
    unlived = lots["status"].isin(["vacant", "empty_lot"]) & (people > 0)
    counted = people[home & (people > 0)]
    low, high = LIKELY_OCCUPANCY
    odd = len(counted) >= _FEWEST_LOTS and not low <= counted.mean() <= high
    words = text("census.occupancy", each=round(float(counted.mean()), 1))
    return [
        *([Finding("census.household", "warn", words, file=table.file)] if odd else []),
        *flagged(
            table,
            lots[home & (people > LARGE_HOUSEHOLD)],
            "census.household",
            lambda lot: text("census.large", lot=lot["lot"], people=lot["people"]),
        ),
        *flagged(
            table,
            lots[unlived],
            "census.household",
            lambda lot: text("census.unlived", lot=lot["lot"], people=lot["people"]),
        ),
        *warning(
            table,
            "census.uncounted",
            "census.uncounted",
            lots[
                people.isna() & lots["status"].isin(["occupied", "unknown"]) & bool(people.count())
            ],
        ),
        *warning(
            table,
            "census.household",
            "census.nobody",
            lots[home & (people == 0) & (lots["status"] == "occupied")],
        ),
    ]


def without_summaries(table: Table, lots: pd.DataFrame) -> tuple[pd.DataFrame, list[Finding]]:
    """A second table, such as a sheet of totals by block, that sums up the list of lots."""
    panels = table.frame.loc[lots.index, "panel"]
    if panels.nunique() < 2:
        return lots, []
    people, rows = lots["people"].groupby(panels).sum(), panels.value_counts().sort_index()
    named = (lots["written"] != "").groupby(panels).any()
    sums_up = (2 * people == people.sum()) & (people > 0) & (3 * rows <= rows.sum())
    summary = panels.map(sums_up | (~named & bool(named.any()))).astype(bool)
    firsts = lots.assign(lot="", rows=panels.map(rows))[summary & ~panels.duplicated()]
    # Many rows of a household's size may be lots whose ids went unread, and must not be lost.
    lotlike = (rows >= _FEWEST_LOTS) & (lots["people"].groupby(panels).median() <= LARGE_HOUSEHOLD)
    doubtful = panels.map(lotlike & ~sums_up).astype(bool)[firsts.index]
    return lots[~summary], [
        found
        for blocking in (False, True)
        for found in flagged(
            table,
            firsts[doubtful == blocking],
            "census.skipped",
            lambda first: text("census.summary", count=int(first["rows"])),
            blocking,
        )
    ]


def without_unlabelled_totals(
    table: Table, lots: pd.DataFrame
) -> tuple[pd.DataFrame, list[Finding]]:
    """A row with no id whose people are those of the rows above or below it is their total."""
    frame, coded = table.frame.loc[lots.index], lots["lot"] == lots["written"]
    if coded.all():
        return lots, []
    told_by = ["use", "status"] if coded.mean() >= 0.5 else ["lot", "name", "use", "status"]
    said = frame.filter(told_by)
    bare = ~coded & (said == "").all(axis=1) & bool(coded.any() or not said.empty)
    people = lots["people"].fillna(0)
    run = bare.cumsum()  # each bare row opens one
    counted = people.where(~bare, 0).groupby(run)
    sums = counted.sum().where(counted.size() - (counted.size().index > 0) > 1)
    whole = people[~bare].sum() if (~bare).sum() > 1 else np.nan
    added = (people == run.map(sums)) | (people == (run - 1).map(sums)) | (people == whole)
    totals = bare & (people > 0) & added
    # A word such as `HILL` is an id, though it is not shown, unless it may head or close its rows.
    gaps = [(people - near).abs() for near in (run.map(sums), (run - 1).map(sums), whole)]
    nearly = pd.concat(gaps, axis=1).min(axis=1) <= _NEARLY * people
    doubtful = bare & ~totals & (people > LARGE_HOUSEHOLD) & (lots["use"] == DWELLING)
    doubtful &= (lots["written"] == "") | nearly
    return lots[~(totals | doubtful)], [
        *flagged(table, lots[totals], "census.skipped", lambda _: text("census.bare")),
        *flagged(
            table,
            lots[doubtful],
            "census.id",
            lambda lot: text("census.nearly_total" if lot["written"] else "census.no_id"),
            blocking=True,
        ),
    ]


def without_impossible(table: Table, lots: pd.DataFrame) -> tuple[pd.DataFrame, list[Finding]]:
    """Such a figure is neither kept nor quoted: it may be a phone number in the wrong column."""
    counts = table.frame.loc[lots.index].filter(regex=_COUNTED)
    crowded = (lots["use"] == DWELLING) & (lots["people"] > IMPOSSIBLE_HOUSEHOLD)
    impossible = crowded | (counts.max(axis=1) > IMPOSSIBLE_LOT)
    return lots[~impossible], flagged(
        table,
        lots[impossible],
        "census.household",
        lambda lot: text("census.impossible", lot=lot["lot"], most=IMPOSSIBLE_HOUSEHOLD),
        blocking=True,
    )


def without_duplicates(table: Table, lots: pd.DataFrame) -> tuple[pd.DataFrame, list[Finding]]:
    """A row entered twice is counted once. One id on rows that differ stops the run."""
    frame = table.frame.loc[lots.index]
    said = frame.drop(columns=["row", "sheet", "panel", "block", "review"], errors="ignore")
    keys = [lots["block"], lots["written"]]
    again = lots.duplicated(["block", "written"]) & (lots["written"] != "")
    copied = again & said.assign(block=lots["block"]).duplicated()
    lots = lots.assign(first=lots["row"].groupby(keys).transform("first"))
    # Two households may well have heads of one name.
    coded = lots["lot"] == lots["written"]
    found = [
        *flagged(
            table,
            lots[copied & coded],
            "census.duplicate",
            lambda lot: text("census.copied", lot=lot["lot"], first=lot["first"]),
        ),
        *flagged(
            table,
            lots[again & ~copied & coded],
            "census.duplicate",
            lambda lot: text("census.duplicate", lot=lot["lot"], first=lot["first"]),
            blocking=True,
        ),
    ]
    kept = ~(again & coded)
    alike = again & ~coded
    # With no id to tell by, the same name or the very same spot marks a form sent twice.
    for marks in (["name"], ["latitude", "longitude"], ["x", "y"], ["location"]):
        if "lot" not in frame and set(marks) <= set(frame):
            given = frame[marks[0]].notna() & (frame[marks[0]] != "")
            alike |= given & frame.duplicated(marks) & lots["people"].gt(0)
    return lots[kept], found + warning(table, "census.duplicate", "census.alike", lots[alike])
