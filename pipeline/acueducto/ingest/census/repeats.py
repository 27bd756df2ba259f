"""A second sheet that lists the members of each household, as KoBo and ODK export a repeat."""

import re
from dataclasses import dataclass, replace

import pandas as pd

from acueducto.core.findings import Finding, Status
from acueducto.ingest.census.checks import counts_people, sums_of_parts, warning
from acueducto.ingest.census.columns import (
    COUNTS,
    PERSON_COLUMNS,
    PERSONAL,
    census_columns,
    roles_in,
)
from acueducto.ingest.census.persons import HEADER_ROWS, check_ages, read_persons
from acueducto.ingest.census.source import Source
from acueducto.ingest.limits import refusal
from acueducto.ingest.table.folding import fold
from acueducto.ingest.table.grid import Grid
from acueducto.ingest.table.matching import Matcher
from acueducto.ingest.table.model import Table
from acueducto.words import text

_LINKS = {"parent index": "index", "parent key": "key"}  # a repeat's header, and its form's
_NOT_EVERYBODY = re.compile(
    r"\b(?:animal\w*|especie|species|raza|breed|ganado|livestock|cultivo|crop|mascota|fallec\w+"
    r"|defunc\w+|deceased|\w*migra\w+|del? (?:la )?(?:nin[oa]|hij[oa]|menor|estudiante))\b"
)


@dataclass(frozen=True)
class Repeats:
    rosters: tuple[Grid, ...] = ()  # that list people
    others: tuple[Grid, ...] = ()
    nested: bool = False  # their parents are not all rows of one sheet


def without_repeats(source: Source) -> tuple[Source, Repeats]:
    """The sheets of households, and those that hang from them."""
    grids = source.grids
    if len(grids) < 2:
        return source, Repeats()
    heads = [_head(grid) for grid in grids]
    counts = Matcher(census_columns(), source.file.spec.columns)
    counted = [not roles_in(head, counts).isdisjoint(COUNTS) for head in heads]
    roles = [roles_in(head, Matcher(PERSON_COLUMNS, {})) for head in heads]
    hanging = [not _LINKS.keys().isdisjoint(map(fold, head)) for head in heads]
    if not any(hanging):  # a workbook made by hand joins them by the lot
        personal = [not r.isdisjoint(("age", "birth", "kin")) and "lot" in r for r in roles]
        hanging = [p and not c for p, c in zip(personal, counted, strict=True)]
        if not any("lot" in r and not h for r, h in zip(roles, hanging, strict=True)):
            return source, Repeats()
    elif not any(c and not h for c, h in zip(counted, hanging, strict=True)):
        # A form for a whole village repeats its houses.
        houses = [c and "lot" in r for c, r in zip(counted, roles, strict=True)]
        hanging = [not house for house in houses] if any(houses) else hanging
    if all(hanging):
        return source, Repeats()
    rosters: list[Grid] = []
    others: list[Grid] = []
    parents = set()
    for grid, head, found, hangs in zip(grids, heads, roles, hanging, strict=True):
        if hangs:
            human = bool(found & set(PERSONAL) - {"name"}) and not _NOT_EVERYBODY.search(
                fold(" ".join(head))
            )
            (rosters if human else others).append(grid)
        if "_parent_table_name" in head and len(grid) > 1:
            parents.add(grid.row(1)[head.index("_parent_table_name")])
    main = [grid for grid, hangs in zip(grids, hanging, strict=True) if not hangs]
    return replace(source, grids=main), Repeats(tuple(rosters), tuple(others), len(parents) > 1)


def with_members(table: Table, source: Source, repeats: Repeats) -> Table:
    """People counted from the roster where the household's row has none, and held against it."""
    frame, findings = table.frame, list(table.findings)
    counted = counts_people(frame)
    listed, unread = None, [*repeats.rosters, *repeats.others]
    if len(repeats.rosters) == 1 and not repeats.nested:
        plain = replace(source.file, spec=source.file.spec.model_copy(update={"columns": {}}))
        roster = read_persons(Source(plain, [repeats.rosters[0]]))
        listed = _listed(table, roster, findings) if roster else None
    if listed is not None:
        unread = unread[1:]
        if not counted:
            words = text("census.by_roster", sheet=repeats.rosters[0].name)
            findings.append(Finding("census.total", "warn", words, file=table.file))
            frame = frame.assign(people=listed)
        else:
            total = frame.get("people", next(iter(sums_of_parts(frame)), listed))
            differ = listed.notna() & total.notna() & (listed != total)
            findings += warning(table, "census.total", "census.roster", frame[differ])
            if "people" in frame:
                frame = frame.assign(people=total.fillna(listed))
    elif repeats.rosters and not counted:
        raise refusal(source.file, "census", text("census.rosters"))
    for grid in unread:
        words = text("census.repeat", count=len(grid) - 1)
        status: Status = "warn" if any(grid is roster for roster in repeats.rosters) else "pass"
        findings.append(Finding("census.skipped", status, words, file=table.file, sheet=grid.name))
    return replace(table, frame=frame, findings=tuple(findings))


def _head(grid: Grid) -> list[str]:
    """The first row that is more than a title."""
    rows = grid.rows(HEADER_ROWS)
    labelled = (row for row in rows if sum(map(bool, row)) > 1 and not row[0].endswith(":"))
    return next(labelled, rows[0])


def _listed(table: Table, roster: Table, findings: list[Finding]) -> "pd.Series[float] | None":
    """How many rows of the roster each household has; None if nothing joins the two."""
    link = _LINKS.get(fold(roster.headers.get("family", "")))
    if keys := [cells for header, cells in table.extra.items() if fold(str(header)) == link]:
        own, theirs = keys[-1], roster.frame["family"]
    elif "lot" in table.frame and "lot" in roster.frame:
        own, theirs = table.frame["lot"], roster.frame["lot"].replace("", None).ffill()
    else:
        return None
    if own[own != ""].duplicated().any() or not theirs.isin(own[own != ""]).any():
        return None
    sheet = roster.frame["sheet"].iloc[0] if len(theirs) else None
    orphans = warning(roster, "census.skipped", "census.orphans", roster.frame[~theirs.isin(own)])
    findings += [replace(found, sheet=sheet) for found in (*orphans, *check_ages(roster))]
    findings += [found for found in roster.findings if found.status != "pass"]
    return own.map(theirs.value_counts()).astype(float)
