"""What kind of census a file is, and its table read as that kind asks."""

import re
from dataclasses import replace

from acueducto.core.findings import Finding, InputRefused
from acueducto.ingest.census.bands import band_of, counting_everybody
from acueducto.ingest.census.checks import counts_people, has_other_parts, sums_of_parts
from acueducto.ingest.census.columns import BAND, COUNTS, PARTS, TICKS, census_columns
from acueducto.ingest.census.persons import (
    by_household,
    lists_children,
    may_list_persons,
    read_persons,
)
from acueducto.ingest.census.repeats import with_members, without_repeats
from acueducto.ingest.census.sectors import refuse_pyramid, sector_headers
from acueducto.ingest.census.source import Source
from acueducto.ingest.census.words import DWELLING, PER_FAMILY, known_use
from acueducto.ingest.limits import refusal
from acueducto.ingest.table.columns import Column
from acueducto.ingest.table.folding import fold
from acueducto.ingest.table.model import Table
from acueducto.ingest.table.numbers import is_number
from acueducto.ingest.table.units import split_unit
from acueducto.words import text

_ANY_HEADER = ("lot", "block", "name", "x", "latitude", "location")


def census_table(source: Source) -> Table:
    """A row for each lot, or for each sector if it has `dwellings`. It may count no people."""
    source, repeats = without_repeats(source)
    looked = not repeats.rosters and may_list_persons(source)
    if looked and (households := _from_persons(source)):
        return households
    table = _by_rows(source)
    unlooked = not (looked or repeats.rosters or source.is_layer)
    if unlooked and _may_name_persons(table) and (households := _from_persons(source)):
        return households
    refuse_pyramid(table, source.file)
    return with_members(table, source, repeats) if repeats.rosters or repeats.others else table


def _may_name_persons(table: Table) -> bool:
    """Whether names that have no age beside them are uncounted, or share their house."""
    if "name" not in table.frame:
        return False
    homes = [cells for h, cells in table.extra.items() if re.search(r"famil|hogar", fold(str(h)))]
    homes += [table.frame["lot"]] if "lot" in table.frame else []
    shared = any(cells.eq(cells.shift()).mean() > 0.25 for cells in homes)
    return shared or not counts_people(table.frame)


def _from_persons(source: Source) -> Table | None:
    persons = read_persons(source)
    if persons is None:
        return None
    households = by_household(persons)
    if households is None and lists_children(persons) and "lot" not in source.file.spec.columns:
        raise refusal(source.file, "census", text("census.ungrouped"))
    return households


def _by_rows(source: Source) -> Table:
    stated = source.file.spec.columns
    own = [Column("dwellings", "count")] if "dwellings" in stated else []
    table = _first_reading(source, [*census_columns(), *own])
    lettered = {fold(table.headers.get(status, "")) for status in TICKS} & {"d", "c", "v"}
    h_is_a_tick = bool(lettered) and "occupied" not in table.frame
    houses_are_ids = "lot" in stated or not _counts_houses(table)
    n_is_north = any(
        fold(split_unit(str(header))[0]) == "e" and cells.str.match(r"\d{3}").any()
        for header, cells in table.extra.items()
    )
    columns = [*census_columns(h_is_a_tick, houses_are_ids, n_is_north), *own]
    bands = {f"{BAND}{n}": header for n, header in enumerate(_bands(table, source), start=1)}
    columns += [Column(name, "count") for name in bands]
    if bands:
        # A band that the others make needless, as `Niños (0-5)` beside `0-14`, is no part.
        columns = [c for c in columns if c.name not in PARTS[2:] or c.name in stated]
    settled = dict(bands)
    if "people" in table.frame and any(PER_FAMILY.search(fold(str(h))) for h in table.extra):
        settled["people"] = table.headers["people"]
    if h_is_a_tick or n_is_north or not houses_are_ids or settled:
        table = source.read(columns, (*COUNTS, *bands) if bands else _found(table), **settled)
    if sectors := sector_headers(table, source.file):
        # Required, or a sector called `Barrio Nuevo` would be a heading.
        columns = [
            replace(c, required=True, blank_ok=True) if c.name in sectors else c
            for c in columns
            if c.name not in ("lot", "dwellings", *TICKS) or c.name in stated.keys() - {"dwellings"}
        ]
        table = source.read([*columns, Column("dwellings", "count")], (), **settled, **sectors)
    return _without_doubtful_parts(table)


def _first_reading(source: Source, columns: list[Column]) -> Table:
    """Under a header that counts people; failing that, under any that names lots or places."""
    counting, findings = None, []
    try:
        counting = source.read(columns, COUNTS)
        # With figures beside it, the word `Total` was a row's label.
        if "lot" in counting.frame or not any(is_number(str(h)) for h in counting.extra):
            return counting
    except InputRefused as refused:
        if not any(f.text.key in ("table.no_column", "table.no_rows") for f in refused.findings):
            raise
        findings = [_as_no_people(found) for found in refused.findings]
    try:
        return source.read(columns, _ANY_HEADER)
    except InputRefused as refused:
        if counting:
            return counting
        if any(found.text.key == "table.no_rows" for found in refused.findings):
            raise
    if {"_index", "KEY"}.isdisjoint(source.grids[0].row(0)):
        raise InputRefused(findings)
    # A form that asks for nothing but its members.
    return source.read([*columns, Column("submission", aliases=("_uuid", "_id"))], ("submission",))


def _as_no_people(found: Finding) -> Finding:
    lacking = found.text.key == "table.no_column"
    return replace(found, text=text("census.no_people")) if lacking else found


def _found(table: Table) -> tuple[str, ...]:
    return COUNTS if counts_people(table.frame) else _ANY_HEADER


def _bands(table: Table, source: Source) -> list[str]:
    """The headers of the age bands to add up, where the known parts are not the whole story."""
    if not source.file.spec.columns.keys().isdisjoint(COUNTS):
        return []
    taken = [table.headers[name] for name in COUNTS if name in table.headers]
    headers = [*taken, *map(str, table.extra.columns)]
    aged = any(map(band_of, headers))
    if not aged and ("people" in table.frame or not has_other_parts(table)):
        return []
    bands = counting_everybody(headers)
    partial_total = band_of(table.headers.get("people", "")) is not None
    if not bands and (partial_total or not ("people" in table.frame or sums_of_parts(table.frame))):
        raise refusal(source.file, "census", text("census.other_parts"))
    return bands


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
