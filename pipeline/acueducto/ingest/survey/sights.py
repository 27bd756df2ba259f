"""The rows of a field book, each reduced to a move in plan and a rise."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import TypeAlias

import numpy as np
import pandas as pd

from acueducto.campaign.inputs import InputFile
from acueducto.core.findings import Finding, Status, some
from acueducto.ingest.limits import refusal
from acueducto.ingest.survey import systems
from acueducto.ingest.survey.angles import (
    Notation,
    chance_of_decimals,
    notation_in,
    parse_angle,
    parse_direction,
    slope_of,
)
from acueducto.ingest.survey.heads import named
from acueducto.ingest.survey.raw import (
    DESCRIPTION_NAMES,
    EASTINGS,
    HEIGHT_NAMES,
    INSTRUMENT_NAMES,
    NORTHINGS,
    OBSERVED_NAMES,
    PRISM_NAMES,
    STATION_NAMES,
    TALLEST_ROD_M,
    VAGUE_HEIGHT_NAMES,
    partial_names,
    total_names,
)
from acueducto.ingest.table.columns import Column
from acueducto.ingest.table.folding import fold, is_blank
from acueducto.ingest.table.grid import Grid
from acueducto.ingest.table.model import Table
from acueducto.ingest.table.report import MOST_FAULTS
from acueducto.ingest.table.values import DITTO
from acueducto.words import Text, text

Figures: TypeAlias = "pd.Series[float]"
Names: TypeAlias = "pd.Series[str]"

STADIA_FACTOR = 100.0
_STEEPEST_DEG = 60.0
_HAIRS_AGREE_M = 0.02
_UNLIKELY = 0.05


def _words(name: str, aliases: str) -> Column:
    return Column(name, "text", tuple(aliases.split(", ")))


def _length(name: str, aliases: str | Sequence[str], at_most: float) -> Column:
    listed = aliases.split(", ") if isinstance(aliases, str) else aliases
    return Column(name, "number", tuple(listed), "m", at_most=at_most)


_LEVELS = [name for name in HEIGHT_NAMES if name not in VAGUE_HEIGHT_NAMES]
_COLUMNS = (
    Column("station", "text", (*STATION_NAMES, "de", "desde", "from")),
    Column("id", "text", (*OBSERVED_NAMES, "a", "al", "hasta", "to", "punto", "pto", "point")),
    _words("leg", "lado, tramo, linea, est pv, est po, side, course, line"),
    _words("azimuth", "azimut, acimut, azimute, az, azim, azimut magnetico, magnetic azimuth"),
    _words("bearing", "rumbo, rumo, rumbo magnetico, rumbo calculado"),
    _words("turned", "angulo horizontal, ang horizontal, ang h, ah, hz, horizontal angle, "
           "deflexion"),
    _words("zenith", "angulo cenital, angulo zenital, cenital, zenital, cenit, zenit, "
           "zenith angle, ang cenital, ang zenital"),
    _words("vertical", "angulo vertical, ang vertical, ang vert, ang v, av, vertical angle, "
           "angulo de elevacion, inclinacion"),
    _length("horizontal_distance", "distancia horizontal, dist horizontal, dist horiz, dist hor, "
            "dist h, d horizontal, dh, hd, distancia reducida, horiz dist", 5000),
    _length("slope_distance", "distancia inclinada, dist inclinada, dist incl, dist inc, dist i, "
            "d inclinada, di, sd, distancia geometrica, slope dist", 5000),
    _length("distance", "distancia, dist, distancia parcial, dist parcial, length, longitud", 5000),
    _length("upper", "hilo superior, hs, h sup, lectura superior, ls, superior, sup, upper hair, "
            "hilo sup, fio superior", 9),
    _length("middle", "hilo medio, hm, h med, hilo central, hc, lectura media, lm, medio, med, "
            "hilo med, middle hair, fio medio", 9),
    _length("lower", "hilo inferior, h inf, lectura inferior, li, inferior, inf, lower hair, "
            "hilo inf, fio inferior", 9),
    _length("instrument_height", INSTRUMENT_NAMES, 9),
    _length("target_height", PRISM_NAMES, 9),
    _length("rise", "desnivel, diferencia de nivel, diferencia de altura, diferencia de cota, "
            "dif nivel, dif altura, dif cota, dif elev, dn, dz, Δh, Δz, height difference", 999),
    _length("vertical_distance", "distancia vertical, dist vertical, dist v, dv, vd", 999),
    _length("z", (*(f"cota {name}" for name in (*OBSERVED_NAMES, "final")), *_LEVELS), 9000),
    _length("station_z", [f"cota {name}" for name in (*STATION_NAMES, "inicial")], 9000),
    _length("x", EASTINGS, 2e7),
    _length("y", NORTHINGS, 2e7),
    _length("x_total", total_names("x", "este", "e"), 2e7),
    _length("y_total", total_names("y", "norte", "n"), 2e7),
    _length("dx", partial_names("x", "este", "e"), 5000),
    _length("dy", partial_names("y", "norte", "n"), 5000),
    _words("chainage", "distancia acumulada, dist acumulada, dist acum, caminamiento, progresiva"),
    Column("description", "text", DESCRIPTION_NAMES),
    *systems.COLUMNS,
)  # fmt: skip
_DIRECTIONS = {"azimuth", "bearing"}
_DISTANCES = {"horizontal_distance", "slope_distance", "distance", "upper"}
_SLOPES = ("zenith", "vertical", "vertical_distance", "grade")
_RODS = ("upper", "middle", "lower", "instrument_height", "target_height")


def book_columns(file: InputFile, grids: Sequence[Grid]) -> tuple[Column, ...] | None:
    """The columns to ask of a field book; None if the sheet is a plain list of points."""
    columns = {column.name: column for column in _COLUMNS}
    columns |= {axis: systems.with_placed_headers(columns[axis], grids) for axis in "xy"}
    found, stated = named(grids, list(columns.values())), file.spec.columns
    has = {*found, *stated}
    paired, directed = {"station", "id"} <= has, bool(has & _DIRECTIONS)
    geographic = bool(named(grids, [_words("latitude", "latitud, lat")]))
    located = geographic or (has & {"x", "x_total"} and has & {"y", "y_total"})
    is_book = (paired and directed if located else paired or directed) and "x" not in stated
    is_book &= bool(has & _DISTANCES) or (paired and directed and not located)
    if not (is_book or file.spec.origin or file.spec.declination_deg):
        return None
    if "turned" in found and not directed:
        raise refusal(file, "survey", text("book.turned", header=found["turned"][0]))
    # HI is the lower hair (hilo inferior) beside an upper one, and else the instrument's height.
    owner = "lower" if "upper" in has and "lower" not in has else "instrument_height"
    columns[owner] = replace(columns[owner], aliases=(*columns[owner].aliases, "hi"))
    if geographic:  # `Longitud` is then a coordinate or a projection
        columns["distance"] = replace(columns["distance"], aliases=columns["distance"].aliases[:-1])
    for axis, letter in (("x", "e"), ("y", "n")):
        if {axis, letter} <= set(map(fold, found.get(axis, ()))):  # N, S, E and W are projections
            others = tuple(alias for alias in columns[axis].aliases if alias != letter)
            columns[axis] = replace(columns[axis], aliases=others)
    if not has & {"z", "rise", "vertical", "zenith"} or "grade" in stated:
        columns["grade"] = Column("grade", "number", ("pendiente", "declividade"), "%", at_most=200)
    ends: list[str] = [name for name in ("station", "id") if name in has] or ["station", "id"]
    needed = ["leg"] if "leg" in has and not paired else ends
    needed.append("bearing" if has & _DIRECTIONS == {"bearing"} else "azimuth")
    needed += [] if has & _DISTANCES else ["distance"]
    first = {name: replace(columns[name], required=True, blank_ok=True) for name in needed}
    return tuple((first | columns | first).values())


@dataclass
class Sights:
    """A field book on its way to being reduced, with all that there is to say of it."""

    table: Table
    file: InputFile
    findings: list[Finding] = field(default_factory=list)
    at_odds: set[int] = field(default_factory=set)  # rows whose own figures disagree
    of_stations: bool = False  # a row's levels and coordinates are its station's

    def figures(self, name: str) -> Figures:
        frame = self.table.frame
        return frame[name] if name in frame else pd.Series(np.nan, frame.index)

    def words(self, name: str) -> Names:
        """A column of text, with its ditto marks filled in."""
        frame = self.table.frame
        cells = frame[name] if name in frame else pd.Series("", frame.index, dtype="str")
        cells = cells.mask(cells.map(is_blank), "")
        return cells.mask(cells.str.fullmatch(DITTO)).ffill().fillna("")

    def note(self, status: Status, words: Text) -> None:
        self.findings.append(Finding("survey.book", status, words, file=self.file.name))

    def fault(self, rows: "pd.Series[bool]", key: str, name: str = "") -> None:
        for at in rows.index[rows][:MOST_FAULTS]:
            written = str(self.table.frame[name][at]) if name else ""
            words = text(key, written=written, name=name, header=self.table.headers.get(name, ""))
            self.findings.append(self.table.problem("survey.cell", words, at))

    def compare(self, gap: Figures, allowed: "float | Figures") -> None:
        self.at_odds.update(gap.index[gap.abs() > allowed])

    def rows(self, index: Sequence[int]) -> tuple[str | Text, ...]:
        return some(str(row) for row in self.table.frame["row"][list(index)])


def agreement_m(length_m: Figures) -> Figures:
    """How far a book's own arithmetic may be from ours, with its rounding and its adjustment."""
    return 0.1 + length_m / 500


def reduced(sights: Sights) -> pd.DataFrame:
    """By row: station, target, east, north, length and rise. NaN where the row is no sight."""
    station, target = _ends(sights)
    # In a book of spirit levelling, HI is the line of sight's level, and is not used.
    for name in _RODS if {*sights.table.frame} & {*_RODS[:3], *_SLOPES} else ():
        sights.fault(~sights.figures(name).fillna(0).between(0, TALLEST_ROD_M), "book.rod", name)
    for name in ("horizontal_distance", "slope_distance", "distance"):
        sights.fault(sights.figures(name) < 0, "book.negative", name)
    slope = _slopes(sights).map(math.radians)
    length = _lengths(sights, slope, station, target).mask(station == target)
    azimuth = _azimuths(sights).map(math.radians)
    undirected = (sights.words("azimuth") + sights.words("bearing")) == ""
    sights.fault(undirected & (length > 0), "book.no_direction")
    azimuth = azimuth.mask(length == 0, 0.0)
    return pd.DataFrame(
        {
            "station": station,
            "target": target,
            "east": length * azimuth.map(math.sin),
            "north": length * azimuth.map(math.cos),
            "length": length,
            "rise": _rises(sights, slope, length, station),
        }
    )


def _ends(sights: Sights) -> tuple[Names, Names]:
    station, target = sights.words("station"), sights.words("id")
    paired = {"station", "id"} <= set(sights.table.frame)
    if not paired and "leg" not in sights.table.frame:
        station, target = _chained(sights, station + target)
    elif not paired:
        sides = sights.words("leg")
        ends = sides.map(_split_side)
        sights.fault(ends.isna() & (sides != ""), "book.side", "leg")
        station, target = (ends.map(lambda pair, at=at: pair[at] if pair else "") for at in (0, 1))
    # One hand writes E-1, E1 and e 1 for the same stake.
    stations = {_stake(name): name for name in reversed(station.tolist()) if name}
    station, target = (
        names.map(lambda name: stations.get(_stake(name), name)).astype("str")
        for names in (station, target)
    )
    return station.mask(station == "").ffill().fillna(""), target


def _chained(sights: Sights, points: Names) -> tuple[Names, Names]:
    """With one name a row, a sight leads to its point or from it: the row with none shows which."""
    sighted = (pd.concat(map(sights.figures, _DISTANCES), axis=1).sum(axis=1) > 0).tolist()
    if not sighted[0]:
        return points.shift(fill_value=points.iloc[0]), points
    if sighted[-1]:
        raise refusal(sights.file, "survey", text("book.one_name"))
    sights.of_stations = True
    return points, points.shift(-1, fill_value="")


def _stake(name: str) -> str:
    return re.sub(r"(?<=[^\W\d])[-_. ]+(?=\d)", "", name.casefold())


def _split_side(side: str) -> tuple[str, str] | None:
    """
    >>> [_split_side(side) for side in ("1-2", "E-1 a E-2", "E-1-E-2", "E-1")]
    [('1', '2'), ('E-1', 'E-2'), ('E-1', 'E-2'), None]
    """
    for mark in (r"\s+(?:[-–]|al?|to)\s+|\s*(?:→|/|–)\s*", r"(?<=\d)-", r"-(?!\d)"):
        if len(ends := re.split(mark, side)) == 2 and all(ends):
            return ends[0], ends[1]
    return None


def _notation(sights: Sights, name: str) -> Notation:
    file, header = sights.file, sights.table.headers.get(name, "")
    if (stated := file.spec.units.get(name)) and not notation_in(stated):
        raise refusal(file, "survey", text("book.angle_unit", unit=stated))
    notes = [note for note in sights.table.notes if re.search(r"\b(?:ang|a[zc]im)", fold(note))]
    said = [notation_in(words) for words in (stated or "", header, *notes)]
    # "Grados" may head packed minutes and seconds too, so only "decimal" settles that doubt.
    sure = stated or "decimal" in fold(" ".join([header, *notes]))
    notation: Notation = next((found for found in said if found), "deg")
    chance = 1.0 if sure or notation != "deg" else chance_of_decimals(sights.words(name))
    if chance < _UNLIKELY:
        raise refusal(file, "survey", text("book.packed", header=header, name=name))
    if chance < 1:
        sights.note("warn", text("book.decimals", header=header, name=name))
    return notation


def _angles(sights: Sights, name: str) -> Figures:
    cells, notation = sights.words(name), _notation(sights, name)
    parse = parse_direction if name in _DIRECTIONS else parse_angle
    angles = cells.map(lambda cell: parse(cell, notation)).astype(float)
    sights.fault(angles.isna() & (cells != ""), "book.bad_angle", name)
    return angles


def _azimuths(sights: Sights) -> Figures:
    azimuth, bearing = _angles(sights, "azimuth"), _angles(sights, "bearing")
    bare = bearing.notna() & ~sights.words("bearing").str.contains("[A-Za-z]")
    if not (bearing[bare] > 90).any():  # else the column holds a compass's azimuths
        sights.fault(bare & azimuth.isna(), "book.no_quadrant", "bearing")
        bearing = bearing.mask(bare)
    sights.compare((azimuth - bearing + 180) % 360 - 180, 0.1)
    return azimuth.fillna(bearing) + (sights.file.spec.declination_deg or 0.0)


def _slopes(sights: Sights) -> Figures:
    slopes = (sights.figures("grade") / 100).map(math.atan).map(math.degrees)
    for name in (name for name in ("zenith", "vertical") if name in sights.table.frame):
        angles = _angles(sights, name)
        # No line of a survey is so steep, so an angle near 90° is counted from the zenith.
        zenith = name == "zenith" or bool(((angles % 180 - 90).abs()).median() < 45)
        own = angles.map(lambda angle, zenith=zenith: slope_of(angle, zenith)).astype(float)
        sights.fault(own.abs() > _STEEPEST_DEG, "book.steep", name)
        slopes = slopes.fillna(own)
        if name == "vertical" and angles.notna().any():
            key = "book.from_zenith" if zenith else "book.from_horizon"
            sights.note("pass", text(key, header=sights.table.headers[name]))
    return slopes


def _lengths(sights: Sights, slope: Figures, station: Names, target: Names) -> Figures:
    """Horizontal: as written, else from a slope distance, else from the stadia hairs."""
    flat, along, plain = map(sights.figures, ("horizontal_distance", "slope_distance", "distance"))
    upper, middle, lower = map(sights.figures, ("upper", "middle", "lower"))
    sights.compare((upper + lower) / 2 - middle, _HAIRS_AGREE_M)
    intercept = (upper - lower).fillna(2 * (upper - middle)).fillna(2 * (middle - lower)).abs()
    sloped = slope.notna().any()
    stadia = STADIA_FACTOR * intercept * (slope.map(math.cos) ** 2 if sloped else 1)
    unsaid = plain.notna() & flat.isna() & along.isna() & stadia.isna()
    if (unsaid & (slope.abs() > 0)).any():
        # A book with levels has been worked out; one without still has what the instrument read.
        worked = sights.figures("z").count() > unsaid.sum() / 2
        key = "book.taken_as_horizontal" if worked else "book.taken_as_slope"
        most = float((plain * (1 - slope.map(math.cos)))[unsaid].max())
        sights.note("warn", text(key, header=sights.table.headers["distance"], most=most))
        along = along if worked else along.fillna(plain.where(unsaid & slope.notna()))
    levels = sights.figures("z").groupby(target.mask(target == "", station)).first()
    climb = sights.figures("vertical_distance").fillna(sights.figures("rise"))
    climb = climb.fillna(sights.figures("z") - station.map(levels).astype(float))
    levelled = (along * slope.map(math.cos)).fillna(
        (along**2 - climb**2).where(lambda s: s >= 0) ** 0.5
    )
    length = flat.fillna(levelled).fillna(stadia).fillna(plain)
    for other in (levelled, stadia):
        sights.compare(other - length, agreement_m(length))
    sights.compare(plain - length, 0.5 + length / 2)
    sights.fault(length.isna() & (along.notna() | intercept.notna()), "book.no_slope")
    if (flat.isna() & levelled.isna() & stadia.notna()).any():
        key = "book.stadia" if sloped else "book.level_stadia"
        sights.note("pass" if sloped else "warn", text(key, factor=STADIA_FACTOR))
    return length


def _rises(sights: Sights, slope: Figures, length: Figures, station: Names) -> Figures:
    """From the station's ground to the target's."""
    setup = (station != station.shift()).cumsum()
    instrument = sights.figures("instrument_height").groupby(setup).ffill()
    upper, middle, lower = map(sights.figures, ("upper", "middle", "lower"))
    hair = middle.fillna((upper + lower) / 2)
    offset = instrument - hair.fillna(sights.figures("target_height").ffill())
    sighted = (length * slope.map(math.tan)).fillna(sights.figures("vertical_distance"))
    if slope.isna().all():
        sighted = sighted.mask(sighted.isna() & (instrument - hair).notna(), 0.0)
    written = sights.figures("rise")
    # Some books call the line of sight's own rise the "desnivel".
    gap = pd.concat([sighted + offset - written, sighted - written], axis=1).abs().min(axis=1)
    sights.compare(gap.where(offset.notna()), agreement_m(length))
    rise = (sighted + offset).fillna(written)
    assumed = rise.isna() & sighted.notna() & sights.figures("z").isna() & (length > 0)
    if assumed.any():
        sights.note("warn", text("book.same_heights", rows=sights.rows(list(rise.index[assumed]))))
    return rise.mask(assumed, sighted)
