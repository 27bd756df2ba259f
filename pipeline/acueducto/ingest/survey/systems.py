"""The zone, grid and datum that a table states in its headers, its notes or a column."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from acueducto.campaign.inputs import InputFile
from acueducto.core.findings import Finding, some
from acueducto.ingest.crs import (
    DATUMS,
    GRIDS,
    SIDES,
    WGS84,
    crs_label,
    is_placed,
    is_south,
    parse_crs,
    same_crs,
    transform,
    utm_crs,
)
from acueducto.ingest.limits import refusal
from acueducto.ingest.survey.heads import labels
from acueducto.ingest.survey.raw import RawSurvey
from acueducto.ingest.table.columns import Column
from acueducto.ingest.table.folding import fold
from acueducto.ingest.table.grid import Grid
from acueducto.ingest.table.model import Table
from acueducto.ingest.vector import look_like_degrees, overruled
from acueducto.words import text

COLUMNS = (
    Column("zone", "text", ("zona utm", "utm zone", "huso", "fuso", "zona")),
    Column("datum", "text", ("sistema de referencia", "sistema de coordenadas", "crs", "epsg")),
)
# All of these are matched in folded words.
_NAME = "|".join(re.sub(r"(\d+)", r" ?(?:19)?\1", name) for name in (*DATUMS, *GRIDS))
_DATUM = re.compile(rf"\b(?:{_NAME}|sirgas)\b")
_SPELLED_GTM = re.compile(r"guatemala transvers\w+ (?:de )?mercator")
_CODE = re.compile(r"\b(?:epsg|srid) ?(\d{4,5})\b")
_ZONE = re.compile(
    rf"\b(?P<lead>(?:(?:utm(?: ?84)?|{_NAME}|datum|zona|zone|huso|fuso) ?)+)(?P<zone>\d\d?)(?!\d)"
    rf"(?: ?(?:hemisferio |banda )?(?P<side>{SIDES})\b)?"
)
_BARE_ZONE = re.compile(r"\b(\d\d?[c-x])\b")
_ADDRESS = re.compile(r"\b(?:colonia|barrio|calle|avenida|av|ciudad|aldea)\b")
_BANDS = "cdefghjklmnpqrstuvwx"  # 8° each, from 80° S
_M_PER_DEGREE = 110_900
_BAND_S = (3.54e6, 4.44e6)  # northings; south of the equator they would be beyond 50° S
_MOST_VALUES = 50


@dataclass(frozen=True)
class _Said:
    written: str
    zone: int | None = None
    side: str = ""  # a hemisphere or a band
    system: str | None = None  # a datum, a national grid or a code
    sure: bool = True  # False: "zona 15" may be a part of town


def with_placed_headers(column: Column, grids: Sequence[Grid]) -> Column:
    """An axis that also answers to its names with a system in them, such as `X GTM`."""
    names = (column.name, *column.aliases)
    headers = (cell for grid in grids for *_, cell in labels(grid))
    placed = [cell for cell in headers if fold(cell) != _without_system(cell) in names]
    return replace(column, aliases=(*column.aliases, *placed))


def _without_system(header: str) -> str:
    """
    >>> _without_system("X GTM"), _without_system("Norte (UTM WGS-84, zona 17S)")
    ('x', 'norte')
    """
    bare = _DATUM.sub("", _BARE_ZONE.sub("", _ZONE.sub("", _CODE.sub("", fold(header)))))
    return " ".join(word for word in bare.split() if word != "utm")


def with_stated_system(raw: RawSurvey, table: Table, file: InputFile, crs: str | None) -> RawSurvey:
    """The points with the system that their table states, where it is not the campaign's.

    `raw` keeps the index of the table's rows.
    """
    base = file.spec.crs or crs
    if base is None or not is_placed(base) or raw.points.empty:
        return raw
    x, y = (raw.points[axis].to_numpy()[:: len(raw.points) // 1000 + 1] for axis in "xy")
    northing = float(np.median(y if raw.axes_known else np.maximum(x, y)))
    degrees = raw.in_degrees or look_like_degrees(x, y)
    said = [*_in_headers(table), *(s for note in table.notes for s in _statements(note))]
    said += [s for cell in _cells(table, "datum").values() for s in _statements(cell)]
    if "place" in table.frame:
        said += _statements(table.frame["place"].iloc[0].partition(";")[0][:20])  # SRID=32616;
    said += _in_remarks(table)
    for doubt in (s for s in said if not (s.sure or s.side or degrees or file.spec.crs)):
        if _zones_off(doubt, base) in (1, 2) and not _ADDRESS.search(fold(doubt.written)):
            words = text("survey.maybe_zone", said=doubt.written, name=crs_label(base))
            raw = _noting(raw, Finding("survey.crs", "warn", words, file=file.name))
    said = [s for s in said if not s.zone or (not degrees and _is_zone(s, base, northing))]
    zones = {} if degrees else _in_column(table, file, base, northing)
    if degrees:
        said = [replace(s, system=_datum_of(s.system)) for s in said if s.system]
        base = file.spec.crs or WGS84
    # A zone stated for all must be among those of the rows, which may be two near a boundary.
    own = _settled([*said, *list(zones.values())[:1] * (len(zones) == 1)], base, northing)
    if file.spec.crs:
        stated = _datum_of(base) if degrees else base
        same = own is None or own == base or same_crs(own, stated)
        return raw if same else _noting(raw, *overruled(file, "survey", own))
    if own is None:
        written = some(dict.fromkeys(f'"{s.written}"' for s in (*said, *zones.values())))
        raise refusal(file, "survey", text("survey.two_systems", said=written))
    if len(zones) > 1:
        return _zone_by_zone(raw, table, file, zones, own, northing)
    if same_crs(own, base):
        named = any(re.search(r"\butm\b", fold(w)) for w in (*table.notes, *table.headers.values()))
        if named and not said and not degrees and not parse_crs(base).utm_zone:
            raise refusal(file, "survey", text("survey.which_zone", name=crs_label(base)))
        return raw
    written = some(dict.fromkeys(f'"{s.written}"' for s in (*said, *zones.values())))
    words = text("survey.own_system", said=written, name=crs_label(own))
    return _noting(replace(raw, crs=own), Finding("survey.crs", "warn", words, file=file.name))


def _noting(raw: RawSurvey, *findings: Finding) -> RawSurvey:
    return replace(raw, findings=(*raw.findings, *findings))


def _statements(written: str) -> list[_Said]:
    words, quoted = _SPELLED_GTM.sub("gtm", fold(written)), written[:80]
    said = [_Said(quoted, system=f"EPSG:{code}") for code in _CODE.findall(words)]
    for name in _DATUM.findall(words):
        key = re.sub(r" |19(?=\d\d$)", "", name).replace("sirgas2000", "sirgas")
        said.append(_Said(quoted, system=(DATUMS | GRIDS).get(key, DATUMS["sirgas2000"])))
    for found in _ZONE.finditer(words):
        sure = found["lead"].strip() not in ("zona", "zone")
        if 1 <= int(found["zone"]) <= 60:
            said.append(_Said(quoted, int(found["zone"]), found["side"] or "", sure=sure))
    return said


def _in_headers(table: Table) -> list[_Said]:
    x, y = (
        [replace(s, written=header) for s in _statements(_BARE_ZONE.sub(r"utm \1", fold(header)))]
        for header in (table.headers.get(axis, "") for axis in "xy")
    )
    # Under `UTM zona 17`, the `Norte` of one column names its axis and no hemisphere.
    axes = {s.side for s in x} ^ {s.side for s in y} if x and y else set()
    return [
        replace(s, side="") if s.side in axes & {"e", "n", "x", "norte", "north"} else s
        for s in x + y
    ]


def _in_remarks(table: Table) -> list[_Said]:
    """A UTM zone in a description or a column that nobody asked for."""
    columns = [table.extra[header] for header in table.extra]
    columns += [table.frame["description"]] if "description" in table.frame else []
    cells = {cell for column in columns for cell in column.iloc[:_MOST_VALUES] if "UTM" in cell}
    return [said for cell in sorted(cells) for said in _statements(cell) if said.zone]


def _cells(table: Table, name: str) -> dict[str, str]:
    """A column's different cells, each as it would read after its header."""
    cells = table.frame[name].unique()[:_MOST_VALUES] if name in table.frame else ()
    return {cell: f"{table.headers[name]} {cell}" for cell in cells if cell}


def _in_column(table: Table, file: InputFile, base: str, northing: float) -> dict[str, _Said]:
    """The zone that each cell of a column names, if they all name one."""
    cells = _cells(table, "zone")
    zones = {c: s for c, words in cells.items() for s in _statements(words) if s.zone}
    if len(zones) < len(cells) or not zones:
        return {}
    if all(_is_zone(said, base, northing) for said in zones.values()):
        return zones
    if not file.spec.crs and all(_zones_off(said, base) in (1, 2) for said in zones.values()):
        words = text("survey.other_zone", written=min(zones), zone=parse_crs(base).utm_zone or "")
        raise refusal(file, "survey", words, int(table.frame["row"].iloc[0]))
    return {}


def _zones_off(said: _Said, base: str) -> int | None:
    own = parse_crs(base).utm_zone
    return abs(int(own[:-1]) - said.zone) if own and said.zone else None


def _is_zone(said: _Said, base: str, northing: float) -> bool:
    if said.sure or not said.side:
        return said.sure
    if _zones_off(said, base) in (0, 1, 2):
        return True
    latitude = (northing - 1e7 * is_south(said.side)) / _M_PER_DEGREE
    banded = len(said.side) == 1 and abs(_BANDS.find(said.side) * 8 - 76 - latitude) < 4.5
    return banded and not parse_crs(base).utm_zone


def _south(said: _Said, base: str, northing: float) -> bool:
    """S is the southern hemisphere, or the band from 32° to 40° north."""
    system = parse_crs(base)
    area, zone = system.area_of_use, system.utm_zone
    own = zone.endswith("S") if zone else bool(area and area.south + area.north < 0)
    if not said.side or (said.side == "s" and _BAND_S[0] < northing < _BAND_S[1]):
        return own
    return is_south(said.side)


def _datum_of(system: str | None) -> str:
    datum = parse_crs(system or WGS84).geodetic_crs
    return datum.to_wkt() if datum else WGS84


def _same_datum(one: str, other: str) -> bool:
    """Those on WGS 84's or GRS 80's ellipsoid agree within a metre or two, and are mixed freely."""
    shapes = [parse_crs(name).ellipsoid for name in (one, other)]
    modern = all(shape and shape.semi_major_metre == 6378137 for shape in shapes)
    return modern or same_crs(_datum_of(one), _datum_of(other))


def _settled(said: list[_Said], base: str, northing: float) -> str | None:
    """The one system that agrees with all that is said; `base` fills in what is not."""
    systems = list(dict.fromkeys(s.system for s in said if s.system))
    if not all(_same_datum(systems[0], other) for other in systems[1:]):
        return None
    datum = systems[0] if systems and not _same_datum(systems[0], base) else base
    grids = [system for system in systems if parse_crs(system).is_projected]
    zoned = [s for s in said if s.zone]
    sided = [s for s in zoned if s.side] or zoned
    zones = {f"{s.zone}{'NS'[_south(s if s.side else sided[0], base, northing)]}" for s in zoned}
    if len(zones | {parse_crs(grid).utm_zone or grid for grid in grids}) > 1:
        return None
    if grids and not parse_crs(grids[0]).utm_zone:
        return grids[0]
    own = parse_crs(base).utm_zone
    zone = next(iter(zones), None) or parse_crs(grids[0] if grids else base).utm_zone
    if datum == base and zone == own:
        return base
    if zone is None:
        return datum if parse_crs(base).is_geographic else None
    return utm_crs(datum, int(zone[:-1]), zone.endswith("S"))


def _zone_by_zone(
    raw: RawSurvey, table: Table, file: InputFile, zones: dict[str, _Said], own: str, north: float
) -> RawSurvey:
    """Rows of several zones, all brought into `own`."""
    points, cells = raw.points.copy(), table.frame["zone"].reindex(raw.points.index).to_numpy()
    moved = []
    for cell, said in zones.items():
        source, rows = utm_crs(own, said.zone or 0, _south(said, own, north)), cells == cell
        if not same_crs(source, own):
            x, y = transform(points["x"][rows], points["y"][rows], source, own)
            points.loc[rows, "x"], points.loc[rows, "y"] = x, y
            moved.append(cell)
    words = text("survey.zone_by_zone", zones=some(moved), name=crs_label(own))
    findings = [Finding("survey.crs", "warn", words, file=file.name)] if moved else []
    return _noting(replace(raw, points=points, crs=own), *findings)
