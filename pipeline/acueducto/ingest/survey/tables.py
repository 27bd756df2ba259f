"""Survey points from a table, with or without a header, in metres, feet or degrees."""

import re
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from acueducto.campaign.inputs import InputFile
from acueducto.core.findings import Finding, InputRefused
from acueducto.ingest.crs import is_placed, parse_crs, parse_degrees
from acueducto.ingest.limits import refusal
from acueducto.ingest.survey.raw import (
    DESCRIPTION_NAMES,
    ELLIPSOIDAL_NAMES,
    HEIGHT_NAMES,
    ID_NAMES,
    RawSurvey,
)
from acueducto.ingest.table.columns import Column
from acueducto.ingest.table.folding import fold, is_blank
from acueducto.ingest.table.model import CellError, Table
from acueducto.ingest.table.numbers import decimal_mark, parse_number
from acueducto.ingest.table.reader import read_table
from acueducto.ingest.table.units import split_unit
from acueducto.words import text

_LONGITUDES = ("longitud", "longitude", "lon", "long", "lng")
_LATITUDES = ("latitud", "latitude", "lat")


def _axis_names(words: tuple[str, ...], letter: str, compass: str) -> tuple[str, ...]:
    """The word settles it over the letter: on Gauss-Krüger grids, X is the northing."""
    lettered = [f"{a} {b}" for word in words for x in "xy" for a, b in ((word, x), (x, word))]
    exported = [
        f"{prefix} {name}"
        for prefix in (
            "coordenada",
            "coord",
            "utm",
            "grid",
            "local",
            "point",
            "position",
            "posición",
        )
        for name in (letter, compass, words[1])
    ]
    return (*words, *exported, *lettered, f"{letter}coord", f"{compass} {letter}", compass)


_EASTINGS = (*_axis_names(("este", "easting", "east", "leste"), "x", "e"), "oeste")
_NORTHINGS = (*_axis_names(("norte", "northing", "north"), "y", "n"), "sur", "ordenada")
_X = Column("x", "number", (*_EASTINGS, *_LONGITUDES, "abscisa"), "m", required=True, at_most=2e7)
_Y = Column("y", "number", (*_NORTHINGS, *_LATITUDES), "m", required=True, at_most=2e7)
_OTHERS = (
    Column("id", "text", ID_NAMES),
    Column("z", "number", HEIGHT_NAMES, "m", at_most=9000),
    Column("description", "text", DESCRIPTION_NAMES),
    Column("zone", "text", ("zona utm", "utm zone", "huso", "fuso", "zona")),
)
_FIGURE = re.compile(r"[-+−]?[.,]?\d[\d.,'\s]*([eE][-+]?\d+)?")
_WHOLE = r"(\d+)(?:[.,]0)?"  # a spreadsheet may save the id 12 as 12.0
_NO_HEIGHT_M = 10_000
_SEXAGESIMAL = re.compile(r"[°º˚]|\d[\s:]+\d+[\s:]+\d.*[NSEWO]$|\d[.,]\d+\s*[NSEWO]$")


def read_tabular(file: InputFile, crs: str | None) -> RawSurvey:
    table = _table(file)
    blanks: dict[str, str | float] = {"id": "", "z": np.nan, "description": ""}
    frame = table.frame.assign(**{k: v for k, v in blanks.items() if k not in table.frame})
    frame = frame[["id", "x", "y", "z", "description", "row"]]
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
    if fold(split_unit(table.headers.get("z", ""))[0]) in ELLIPSOIDAL_NAMES:
        words = text("survey.ellipsoidal")
        findings += (Finding("survey.datum", "warn", words, file=file.name),)
    _check_zone(table, file, file.spec.crs or crs)
    return RawSurvey(
        frame.reset_index(drop=True),
        metres_per_unit=1.0 if "x" in table.units or "x" in file.spec.units else None,
        in_degrees=worded or (angular and small),
        axes_known=axes_known,
        skipped_rows=table.skipped_rows,
        findings=findings,
    )


def _spread(frame: pd.DataFrame) -> float:
    return float((frame["x"] - frame["x"].median()).abs().median())


def _table(file: InputFile) -> Table:
    """With the coordinates as numbers; or as text, if they turn out to be written as angles."""
    try:
        table = read_table(file, (_X, _Y, *_OTHERS), "survey", headerless=name_columns)
    except InputRefused:
        if worded := _worded(file):
            return worded
        raise
    return (any(found.blocking for found in table.findings) and _worded(file)) or table


def _worded(file: InputFile) -> Table | None:
    axes = [replace(axis, kind="text", unit=None) for axis in (_X, _Y)]
    try:
        table = read_table(file, (*axes, *_OTHERS), "survey", headerless=name_columns)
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


def _check_zone(table: Table, file: InputFile, crs: str | None) -> None:
    """Refuses UTM coordinates whose own column puts them all in the zone next to the one stated."""
    stated = parse_crs(crs).utm_zone if crs and is_placed(crs) else None
    if stated is None or "zone" not in table.frame or table.frame.empty:
        return
    written = table.frame["zone"].drop_duplicates()
    zones = pd.to_numeric(written.str.extract(r"^(\d\d?)\s*[A-Za-z]{0,5}$")[0])
    projected = pd.api.types.is_numeric_dtype(table.frame["x"]) and table.frame["x"].max() > 180
    if projected and np.isin(zones - int(stated[:-1]), (-2, -1, 1, 2)).all():
        words = text("survey.other_zone", written=str(written.iloc[0]), zone=stated)
        raise refusal(file, "survey", words, int(table.frame["row"].iloc[0]))
