"""Survey points from a table, with or without a header, in metres, feet or degrees."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
import shapely

from acueducto.campaign.inputs import InputFile
from acueducto.core.arrays import Floats
from acueducto.core.findings import Finding, InputRefused
from acueducto.ingest.crs import parse_degrees, parse_latitude_longitude
from acueducto.ingest.limits import refusal
from acueducto.ingest.survey import systems
from acueducto.ingest.survey.book import read_book
from acueducto.ingest.survey.heads import labels, named, with_angles_joined
from acueducto.ingest.survey.raw import (
    ACCURACY_NAMES,
    DESCRIPTION_NAMES,
    EASTINGS,
    ELLIPSOIDAL_NAMES,
    HEIGHT_NAMES,
    ID_NAMES,
    NORTHINGS,
    OBSERVED_NAMES,
    PRISM_NAMES,
    STATION_NAMES,
    TALLEST_ROD_M,
    VAGUE_HEIGHT_NAMES,
    RawSurvey,
    accuracies_m,
    total_names,
)
from acueducto.ingest.survey.sights import book_columns
from acueducto.ingest.survey.systems import with_placed_headers, with_stated_system
from acueducto.ingest.table.columns import Column
from acueducto.ingest.table.folding import fold, is_blank
from acueducto.ingest.table.grid import Grid
from acueducto.ingest.table.headers import SEARCHED_ROWS
from acueducto.ingest.table.model import CellError, Table
from acueducto.ingest.table.numbers import decimal_mark, parse_number
from acueducto.ingest.table.reader import read_table
from acueducto.ingest.table.report import MOST_FAULTS
from acueducto.ingest.table.sheets import read_grids
from acueducto.ingest.table.units import split_unit
from acueducto.ingest.table.values import plain_numbers
from acueducto.words import text

_LONGITUDES = ("longitud", "longitude", "lon", "long", "lng")
_LATITUDES = ("latitud", "latitude", "lat")


_WESTS = [f"{name} {side}" for name in _LONGITUDES for side in ("o", "w", "oeste")]
_SIDES = [f"{name} {side}" for name in _LATITUDES for side in ("n", "s", "norte", "sur")]
_X = Column("x", "number", (*EASTINGS, *_LONGITUDES, *_WESTS, "abscisa"), "m", True, at_most=2e7)
_Y = Column("y", "number", (*NORTHINGS, *_LATITUDES, *_SIDES), "m", True, at_most=2e7)
_OTHERS = (
    Column("id", "text", ID_NAMES),
    Column("z", "number", HEIGHT_NAMES, "m", at_most=9000),
    Column("description", "text", DESCRIPTION_NAMES),
    Column("target_height", "text", PRISM_NAMES),
    *(Column(name, "text", names) for name, names in ACCURACY_NAMES.items()),
    *systems.COLUMNS,
)
_PLACE_NAMES = ("wkt", "geometry", "geometria", "geom", "wkt geom", "shape", "coordenadas", "gps")
_PLACE = Column("place", "text", (*_PLACE_NAMES, "lat lon", "position", "posicion"), required=True)
_TOTALS = (
    Column("x_total", "number", total_names("x", "este", "e")),
    Column("y_total", "number", total_names("y", "norte", "n")),
)
_STATION = Column("station")
_OBSERVED = Column("observed", "text", OBSERVED_NAMES)
_FIGURE = re.compile(r"[-+−]?[.,]?\d[\d.,'\s]*([eE][-+]?\d+)?")
_WHOLE = r"(\d+)(?:[.,]0)?"  # a spreadsheet may save the id 12 as 12.0
_NO_HEIGHT_M = 10_000
_SEXAGESIMAL = re.compile(r"[°º˚]|\d[\s:]+\d+[\s:]+\d.*[NSEWO]$|\d[.,]\d+\s*[NSEWO]$")


def read_tabular(file: InputFile, crs: str | None) -> RawSurvey:
    grids, findings = read_grids(file, "survey")
    grids = [with_angles_joined(grid) for grid in grids]
    if columns := book_columns(file, grids):
        raw = read_book(read_table(file, columns, "survey", grids=grids), file, crs)
    else:
        table = _table(file, grids)
        raw = _in_one_cell(table) if "place" in table.frame else _in_columns(table, file)
        raw = with_stated_system(_with_heights_doubted(raw, table), table, file, crs)
    points = raw.points.reset_index(drop=True)
    return replace(raw, points=points, findings=(*findings, *raw.findings))


def _points(table: Table) -> pd.DataFrame:
    blanks: dict[str, str | float] = {"id": "", "z": np.nan, "description": ""}
    frame = table.frame.assign(**{k: v for k, v in blanks.items() if k not in table.frame})
    stated = {n: accuracies_m(frame[n], table.headers[n]) for n in ACCURACY_NAMES if n in frame}
    kept = ("id", "x", "y", "z", "description", "row")
    return frame[[name for name in kept if name in frame]].assign(**stated)


def _in_columns(table: Table, file: InputFile) -> RawSurvey:
    frame = _points(table)
    findings, worded = table.findings, not pd.api.types.is_numeric_dtype(frame["x"])
    axes_known = not table.headerless or "x" in file.spec.columns
    if worded:
        frame, faults = _with_angles(frame, table)
        findings += faults
        axes_known = axes_known or bool(table.frame["x"].str.contains("[EWOL]").any())
    headers = {axis: fold(table.headers.get(axis, "")).split() for axis in "xy"}
    angular = bool(set(headers["x"]) & set(_LONGITUDES))
    # UTM is often headed "Longitud" and "Latitud", and an easting "Oeste".
    small = bool(frame["x"].iloc[:: len(frame) // 1000 + 1].abs().median() <= 180)
    for axis, sides in (("x", {"oeste", "west", "w", "o"}), ("y", {"sur", "sul", "south", "s"})):
        if small and (angular or worded or _spread(frame) < 0.4) and sides & set(headers[axis]):
            frame[axis] = -frame[axis].abs()
    if angular and small and len(frame) and not (frame[["x", "y"]] % 1).any(axis=None):
        raise refusal(file, "survey", text("survey.whole_degrees"))
    if not {*"xy"} <= {*file.spec.columns} and (header := _legs_length(frame, table)):
        raise refusal(file, "survey", text("survey.projections", header=header))
    return RawSurvey(
        frame,
        metres_per_unit=1.0 if "x" in table.units or "x" in file.spec.units else None,
        in_degrees=worded or (angular and small),
        axes_known=axes_known,
        skipped_rows=table.skipped_rows,
        findings=findings,
    )


def _legs_length(frame: pd.DataFrame, table: Table) -> str | None:
    """The column of distances that shows x and y to be only each leg's projections."""
    for header in table.extra if len(frame) > 1 else ():
        if fold(str(header)).startswith(("dist", "dh", "d h")):
            first = frame.head(SEARCHED_ROWS)
            written = table.extra[header][first.index].str.replace(",", ".")
            gaps = pd.to_numeric(written, errors="coerce") - np.hypot(first["x"], first["y"])
            if (gaps.abs() < 0.1).mean() > 0.5:
                return str(header)
    return None


def _with_zones_apart(table: Table) -> Table:
    """A handheld receiver writes a place as `16 P 603930 1347088`."""
    parts = table.frame["place"].str.extract(r"^(\d\d? ?[C-X]) +(-?\d[\d.]+) +(\d[\d.]+)$")
    if parts[0].isna().all():
        return table
    places = ("POINT (" + parts[1] + " " + parts[2] + ")").fillna(table.frame["place"])
    frame = table.frame.assign(place=places, zone=parts[0].fillna(""))
    return replace(table, frame=frame, headers=table.headers | {"zone": "UTM"})


def _in_one_cell(table: Table) -> RawSurvey:
    """Each row's place as latitude and longitude, or as WKT, whose lines give every vertex."""
    cells = table.frame["place"].str.replace(r"(?i)^SRID=\d+;", "", regex=True)
    shapes = np.asarray(shapely.from_wkt(cells.to_numpy(object), on_invalid="ignore"))
    angles = False
    for at in np.flatnonzero(shapely.is_missing(shapes)):
        with suppress(InputRefused):
            shapes[at], angles = shapely.Point(parse_latitude_longitude(cells[at])[::-1]), True
    faults = tuple(
        table.problem("survey.cell", text("survey.bad_place", written=cells[at][:60]), int(at))
        for at in np.flatnonzero(shapely.get_num_coordinates(shapes) == 0)[:MOST_FAULTS]
    )
    xyz, owner = shapely.get_coordinates(shapes, include_z=True, return_index=True)
    frame = _points(table).iloc[owner].assign(x=xyz[:, 0], y=xyz[:, 1])
    if np.nan_to_num(xyz[:, 2]).any():
        frame["z"] = np.where(frame["z"].isna(), xyz[:, 2], frame["z"])
    frame["id"] = frame["id"].where(np.bincount(owner)[owner] == 1, "")
    findings = table.findings + faults
    return RawSurvey(frame, in_degrees=angles, skipped_rows=table.skipped_rows, findings=findings)


def _with_heights_doubted(raw: RawSurvey, table: Table) -> RawSurvey:
    header = table.headers.get("z", "")
    if fold(split_unit(header)[0]) in ELLIPSOIDAL_NAMES:
        doubt = Finding("survey.datum", "warn", text("survey.ellipsoidal"), file=table.file)
    elif _is_vague(header) and _like_a_rod(raw.points["z"].head(SEARCHED_ROWS).to_numpy()):
        words = text("survey.like_a_prism", header=header)
        doubt = Finding("survey.table", "warn", words, file=table.file)
    else:
        return raw
    return replace(raw, findings=(*raw.findings, doubt))


def _is_vague(header: str) -> bool:
    return fold(split_unit(header)[0]) in VAGUE_HEIGHT_NAMES


def _like_a_rod(heights: Floats) -> bool:
    """A pole is of a person's reach, and is seldom changed."""
    heights = heights[np.isfinite(heights)]
    within = heights.any() and ((heights >= 0) & (heights <= TALLEST_ROD_M)).all()
    return bool(within and np.unique(heights).size <= max(3, heights.size / 2))


def _spread(frame: pd.DataFrame) -> float:
    return float((frame["x"] - frame["x"].median()).abs().median())


def _columns(grids: list[Grid]) -> list[Column]:
    """Those of a list of points, and those that could be taken for them in this one."""
    columns = {column.name: column for column in (_X, _Y, *_OTHERS)}
    found = named(grids, [*columns.values(), _STATION, _OBSERVED])

    def move(names: Sequence[str], source: str, decoy: Column) -> None:
        kept = tuple(alias for alias in columns[source].aliases if alias not in names)
        columns[source] = replace(columns[source], aliases=kept)
        columns[decoy.name] = replace(decoy, aliases=(*decoy.aliases, *names))

    for axis, total in zip("xy", _TOTALS, strict=True):
        own = with_placed_headers(columns[axis], grids)
        columns[axis] = replace(own, aliases=(*own.aliases, *total.aliases))
    if _OBSERVED.name in found:
        move(STATION_NAMES, "id", _STATION)
    rods = [
        fold(split_unit(cell)[0])
        for grid in grids
        for row, at, cell in labels(grid)
        if _is_vague(cell) and _like_a_rod(plain_numbers(grid.columns[at][row:][:200])[0].values)
    ]
    if len(found.get("z", ())) > len(rods):
        move(rods, "z", columns["target_height"])
    return list(columns.values())


def _table(file: InputFile, grids: list[Grid]) -> Table:
    """With the coordinates as numbers; as text, if they are written as angles; or in one cell."""
    columns, totals = _columns(grids), named(grids, _TOTALS)
    if len(totals) == 2 and not {*"xy"} & {*file.spec.columns}:  # X and Y are then projections
        stated = file.spec.columns | {name[0]: cells[0] for name, cells in totals.items()}
        file = replace(file, spec=file.spec.model_copy(update={"columns": stated}))
    read = partial(read_table, file, family="survey", grids=grids)
    if "place" in file.spec.columns:
        return _with_zones_apart(read((_PLACE, *columns[2:])))
    try:
        table = read(columns, headerless=name_columns)
    except InputRefused:
        if worded := _worded(read, columns):
            return worded
        if named(grids, [_PLACE]):
            return _with_zones_apart(read((_PLACE, *columns[2:])))
        raise
    return (any(found.blocking for found in table.findings) and _worded(read, columns)) or table


def _worded(read: Callable[..., Table], columns: list[Column]) -> Table | None:
    axes = [replace(axis, kind="text", unit=None) for axis in columns[:2]]
    try:
        table = read((*axes, *columns[2:]), headerless=name_columns)
    except InputRefused:
        return None
    cells = table.frame["x"].head(1000).tolist()
    angles = [c for c in cells if parse_degrees(c) is not None]
    worded = any(not re.fullmatch(r"[-+]?[\d.,]+", cell) for cell in angles)
    return table if worded and 2 * len(angles) > len(cells) else None


def _with_angles(frame: pd.DataFrame, table: Table) -> tuple[pd.DataFrame, tuple[Finding, ...]]:
    angles = {axis: frame[axis].map(parse_degrees).astype(float) for axis in "xy"}
    faults = tuple(
        table.problem("survey.cell", text("survey.bad_angle", written=frame[axis][at]), at)
        for axis in "xy"
        for at in frame.index[angles[axis].isna()]
    )
    return frame.assign(x=angles["x"], y=angles["y"]).dropna(subset=["x", "y"]), faults


def name_columns(rows: list[list[str]]) -> list[str] | None:
    """What each column of a headerless file holds. Which coordinate is x is settled later.

    >>> name_columns([["1", "1347088.94", "603930.65", "43.0", "PI"]])
    ['id', 'x', 'y', 'z', 'description']
    >>> name_columns([["603930.65", "1347088.94", "43.0"]])
    ['x', 'y', 'z']
    """
    columns = [[cell for cell in cells if not is_blank(cell)] for cells in zip(*rows, strict=False)]
    figures = [
        2 * sum(bool(_FIGURE.fullmatch(c) or _SEXAGESIMAL.search(c)) for c in cells) > len(cells)
        for cells in columns
    ]
    if len(columns) < 2:
        return None
    counted = figures[0] and _is_numbering(columns, figures)
    pairs = [at for at in range(int(counted), len(columns) - 1) if figures[at] and figures[at + 1]]
    if not pairs:
        return None
    # A code may be a figure too, between the id and the coordinates.
    large = [at for at in pairs if min(map(_size, columns[at : at + 2])) >= _NO_HEIGHT_M]
    first = (large or pairs)[0]
    names = ["id" if first else "", *[""] * (len(columns) - 1)]
    latitude_first = any(re.search("[NS]", cell) for cell in columns[first])
    names[first : first + 2] = ["y", "x"] if latitude_first else ["x", "y"]
    if first + 2 < len(columns) and (figures[first + 2] or not columns[first + 2]):
        names[first + 2] = "z"
    if "" in names:
        names[names.index("")] = "description"
    return names


def _is_numbering(columns: list[list[str]], figures: list[bool]) -> bool:
    """Whether a first column of figures holds ids, and not a coordinate."""
    large = [_size(cells) >= _NO_HEIGHT_M for cells in columns[:3]]
    if large[1:] == [True, True]:
        return True
    whole = all(re.fullmatch(_WHOLE, cell) for cell in columns[0])
    return whole and large[:2] != [True, True] and (not large[0] or figures[:4] == [True] * 4)


def _size(cells: list[str]) -> float:
    mark, sizes = decimal_mark(cells) or ".", []
    for cell in cells:
        with suppress(CellError):
            sizes.append(abs(parse_number(cell, mark)))
    return float(np.median(sizes)) if sizes else 0.0
