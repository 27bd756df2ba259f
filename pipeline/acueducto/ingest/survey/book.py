"""A field book's sights tied to a known point, as survey points, with the book's closure."""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from acueducto.campaign.files import KnownPoint
from acueducto.campaign.inputs import InputFile
from acueducto.core.findings import Finding, InputRefused, Status, some
from acueducto.ingest.crs import is_placed
from acueducto.ingest.limits import refusal
from acueducto.ingest.survey.model import SAME_HEIGHT_M, SAME_PLACE_M
from acueducto.ingest.survey.raw import Observed, RawSurvey, points_of
from acueducto.ingest.survey.sights import Figures, Names, Sights, agreement_m, reduced
from acueducto.ingest.survey.systems import with_stated_system
from acueducto.ingest.survey.traverse import Closure, Leg, Step, Traverse, run
from acueducto.ingest.table.folding import fold
from acueducto.ingest.table.model import CellError, Table
from acueducto.ingest.table.numbers import parse_number
from acueducto.words import text

ASSUMED_LEVEL_M = 100.0
# Misclosure over length: good enough to lay a pipe by, by tape and by stadia; and a plain blunder.
_TAPED, _STADIA, _BLUNDER = 1 / 1000, 1 / 300, 1 / 50
_LEVEL_M_PER_ROOT_KM = 0.3
_SAME_MARK_M = 2.0
_OWN = "\0"  # after a side shot's name, before what tells it from others of that name
_NOTED = {
    "x": r"x|e|este|easting",
    "y": r"y|n|norte|northing",
    "z": r"z|cota|elevaci[oó]n|elev|elevation",
}


def read_book(table: Table, file: InputFile, crs: str | None) -> RawSurvey:
    sights = Sights(table, file, list(table.findings))
    rows = reduced(sights)
    # One lost sight would displace all that hangs from it.
    if any(found.blocking for found in sights.findings):
        raise InputRefused(found for found in sights.findings if found.blocking)
    sighted = rows["length"].notna()
    if not sighted.any() or (rows["station"][sighted] == "").any():
        row = int(table.frame["row"].iloc[int(sighted.argmax())])
        raise refusal(file, "survey", text("book.no_start"), row)
    known = _known(sights, rows)
    rows["target"] = _told_apart(rows, known)
    legs = _legs(rows, rows["east"] + 1j * rows["north"])
    rises = _legs(rows, rows["rise"])
    written_places, written_levels = _written(sights, rows, legs, rises)
    places = _in_plan(sights, legs, written_places, known, crs)
    levels = _in_level(sights, rises, written_levels, known)
    sights.findings += _closures(sights, rows, legs, rises, known)
    if sights.at_odds:
        sights.note("warn", text("book.at_odds", rows=sights.rows(sorted(sights.at_odds))))
    points, lost = _points(sights, rows, places, levels)
    if lost:
        words = text("book.unplaced", rows=sights.rows(lost))
        sights.findings.append(Finding("survey.skipped", "warn", words, file=file.name))
    skipped = table.skipped_rows + len(lost)
    raw = RawSurvey(points, None, 1.0, skipped_rows=skipped, findings=tuple(sights.findings))
    tied = any(point.x is not None for point in file.spec.origin)
    return raw if tied else with_stated_system(raw, table, file, crs)


def _known(sights: Sights, rows: pd.DataFrame) -> dict[str, KnownPoint]:
    """The stated points, else those that the book's own notes give, by their names in the book."""
    names = [name for name in dict.fromkeys([*rows["station"], *rows["target"]]) if name]
    known: dict[str, KnownPoint] = {}
    for point in sights.file.spec.origin or _noted(sights.table, names):
        if point.point is not None and point.point not in names:
            words = text("book.no_such_origin", id=point.point, ids=some(names))
            raise refusal(sights.file, "survey", words)
        name = point.point or names[0]
        given = known[name].model_dump(exclude_none=True) if name in known else {}
        known[name] = point.model_copy(update=given)
    return known


def _noted(table: Table, names: list[str]) -> Iterator[KnownPoint]:
    """From `Coordenadas de E-0: X = 603900, Y = 1347400` or `Cota inicial: 1000`."""
    for note in table.notes:
        figures = {}
        for axis, label in _NOTED.items():
            pattern = rf"(?i)\b(?:{label})\b(?: [^:=,;]{{0,24}})?[:=] *(-?\d(?:[\d.,]*\d)?)"
            if found := re.search(pattern, note):
                try:
                    figures[axis] = parse_number(found[1], table.decimal)
                except CellError:
                    continue
        label = re.sub(r"[:=] *-?[\d.,]+", "", note)
        named = [n for n in names if re.search(rf"(?<![\w-]){re.escape(n)}(?![\w-])", label)]
        first = re.search(r"\b(?:inici|origen|origin|partida|arranque|start)", fold(note))
        if ("x" in figures) != ("y" in figures):
            figures = {axis: figures[axis] for axis in figures.keys() & {"z"}}
        if figures and (len(named) == 1 or (first and not named)):
            yield KnownPoint.model_validate({"point": next(iter(named), None), **figures})


def _told_apart(rows: pd.DataFrame, known: Mapping[str, KnownPoint]) -> Names:
    """A second sight to a station closes on it, but many a side shot is called R-1 or `casa`."""
    target, sighted = rows["target"], rows["length"].notna()
    again = target.where(sighted).duplicated() | (target == "")
    own = sighted & again & ~target.isin([*rows["station"][rows["station"] != ""], *known])
    apart = target.mask(own, target + _OWN + rows.index.astype("str"))
    legs = _legs(rows.assign(target=apart), rows["east"] + 1j * rows["north"])
    places = run(legs, {legs[0].station: 0j}).places
    for at in rows.index[own & (target != "")]:
        # A bench mark is sighted twice and never occupied. It may be all that joins two stretches.
        first, second = places.get(target[at]), places.get(apart[at])
        if first is None or second is None or abs(first - second) < _SAME_MARK_M:
            apart[at] = target[at]
    return apart


def _legs(rows: pd.DataFrame, steps: "pd.Series[Step]") -> list[Leg[Step]]:
    found = rows.assign(step=steps, at=rows.index).dropna(subset=["length", "step"])
    fields = (found[name].tolist() for name in ("station", "target", "step", "length", "at"))
    return [Leg(*values) for values in zip(*fields, strict=True)]


def _by_point(names: Names, values: "pd.Series[Step]") -> dict[str, Step]:
    pairs = zip(names[values.notna()].tolist(), values.dropna().tolist(), strict=True)
    return dict(reversed(list(pairs)))


def _misfits(legs: list[Leg[Step]], places: Mapping[str, Step]) -> Figures:
    """By row, how far the written figures are from the sight, as a share of what is allowed."""
    both = [leg for leg in legs if leg.station in places and leg.target in places]
    gaps = {leg.row: abs(places[leg.station] + leg.step - places[leg.target]) for leg in both}
    lengths = pd.Series({leg.row: leg.length_m for leg in both}, dtype=float)
    return pd.Series(gaps, dtype=float) / agreement_m(lengths)


def _written(
    sights: Sights, rows: pd.DataFrame, legs: list[Leg[complex]], rises: list[Leg[float]]
) -> tuple[dict[str, complex], dict[str, float]]:
    """The coordinates and levels that the book itself gives, by point."""
    x, y, z = map(sights.figures, "xyz")
    gaps = pd.concat([x.abs() - rows["east"].abs(), y.abs() - rows["north"].abs()], axis=1).abs()
    close = (gaps.max(axis=1) <= agreement_m(rows["length"]))[gaps.notna().any(axis=1)]
    # From a first station at 0, 0, projections and coordinates are the same figures.
    later = close[rows["station"][close.index] != legs[0].station]
    partial = (later if len(later) else close).mean() > 0.5
    places = x + 1j * y
    if partial or "x_total" in sights.table.frame:  # x and y are each leg's own
        places = sights.figures("x_total") + 1j * sights.figures("y_total")
        if partial:
            sights.at_odds.update(close.index[~close])
            headers = tuple(sights.table.headers.get(axis, axis) for axis in "xy")
            sights.note("pass", text("book.partials", headers=headers))
    station, point = rows["station"], rows["target"].mask(rows["target"] == "", rows["station"])

    def fitting(own: list[Leg[Step]], values: "pd.Series[Step]") -> tuple[int, ...]:
        fits = (_misfits(own, _by_point(names, values)) <= 1 for names in (station, point))
        return tuple(int(fit.sum()) for fit in fits)

    by_station, by_target = map(sum, zip(fitting(legs, places), fitting(rises, z), strict=True))
    shots = z[rows["length"].notna()].groupby(station).agg(["count", "nunique"])
    # One level on all of a station's sights, at station after station, is the station's.
    repeated = (shots["count"] > 1).sum() > 1 and (shots["nunique"] <= 1).all() and z.nunique() > 1
    if not sights.of_stations and (by_station > by_target or (repeated and not by_target)):
        sights.of_stations = True
        sights.note("warn", text("book.of_stations"))
    point = station if sights.of_stations else point
    levels = _by_point(station, sights.figures("station_z")) | _by_point(point, z)
    written = _by_point(point, places)
    sights.compare(_misfits(legs, written), 1.0)
    sights.compare(_misfits(rises, levels), 1.0)
    return written, levels


def _tied(
    legs: list[Leg[Step]], written: dict[str, Step], point: str, place: Step
) -> Traverse[Step]:
    """With `point` at `place`, and the book's own figures moved to suit."""
    own = run(legs, written).places
    shift = place - own.get(point, place)
    return run(legs, {name: value + shift for name, value in written.items()} | {point: place})


def _in_plan(
    sights: Sights,
    legs: list[Leg[complex]],
    written: dict[str, complex],
    known: Mapping[str, KnownPoint],
    crs: str | None,
) -> dict[str, complex]:
    file, start = sights.file, legs[0].station
    stated = _places_of(known)
    placed = is_placed(file.spec.crs or crs)
    if file.spec.declination_deg and written:  # the book's own were worked out before turning
        first = run(legs, written).places.get(start)
        written = {} if first is None else {start: first}
    if stated:
        start, place = next(iter(stated.items()))
        places = _tied(legs, written, start, place).places
        # A stretch that starts afresh from another known point.
        places = run(legs, stated | places).places
        sights.note("pass", text("book.tied", id=start, x=place.real, y=place.imag))
    elif placed and not any(abs(place) > 1e5 for place in written.values()):
        raise refusal(file, "survey", text("book.no_origin", id=start))
    elif written:
        places = run(legs, written).places
        sights.note("pass", text("book.own_coordinates"))
    else:
        places = run(legs, {start: 0j}).places
        sights.note("warn", text("book.from_zero", id=start))
    if adrift := next((leg for leg in legs if leg.station not in places), None):
        words = text("book.adrift", id=adrift.station)
        raise InputRefused([sights.table.problem("survey.cell", words, adrift.row)])
    said = fold(" ".join([*sights.table.headers.values(), *sights.table.notes]))
    if placed and file.spec.declination_deg is None and re.search("magnetic|brujula|compass", said):
        sights.note("warn", text("book.magnetic"))
    return places


def _places_of(known: Mapping[str, KnownPoint]) -> dict[str, complex]:
    return {n: complex(p.x, p.y) for n, p in known.items() if p.x is not None and p.y is not None}


def _in_level(
    sights: Sights,
    rises: list[Leg[float]],
    written: dict[str, float],
    known: Mapping[str, KnownPoint],
) -> dict[str, float]:
    stated = {name: point.z for name, point in known.items() if point.z is not None}
    if stated:
        own = run(rises, written).places
        point = next((name for name in stated if name in own), next(iter(stated)))
        if written and point not in own:
            sights.note("warn", text("book.levels_untied", id=point, z=stated[point]))
        else:
            sights.note("pass", text("book.levels_tied", id=point, z=stated[point]))
        return run(rises, stated | _tied(rises, written, point, stated[point]).places).places
    if rises and not written:
        written = {rises[0].station: ASSUMED_LEVEL_M}
        sights.note("warn", text("book.level_assumed", id=rises[0].station, z=ASSUMED_LEVEL_M))
    return run(rises, written).places


def _closing(legs: list[Leg[Step]], known: Mapping[str, Step]) -> dict[str, Closure[Step]]:
    """Each loop, and each arrival at a second known point, from the sights alone."""
    found: dict[str, Closure[Step]] = {}
    while legs:
        ends = {end for leg in legs for end in (leg.station, leg.target)}
        start = next((name for name in known if name in ends), legs[0].station)
        traverse = run(legs, {start: known.get(start, legs[0].step * 0)})
        found |= {str(closure.leg.row): closure for closure in traverse.closures()}
        for name in (name for name in known if name in traverse.reached_by):
            path, error = traverse.path(name), traverse.places[name] - known[name]
            length = sum(leg.length_m for leg in path)
            found[_OWN + name] = Closure(replace(path[0], target=name), error, length, 0)
        legs = [leg for leg in legs if leg.station not in traverse.places]
    return found


def _closures(
    sights: Sights,
    rows: pd.DataFrame,
    legs: list[Leg[complex]],
    rises: list[Leg[float]],
    known: Mapping[str, KnownPoint],
) -> Iterator[Finding]:
    ratio = _STADIA if "upper" in sights.table.frame else _TAPED
    plan = _closing(legs, _places_of(known))
    heights = {name: point.z for name, point in known.items() if point.z is not None}
    level = _closing(rises, heights)
    z = sights.figures("z")
    first = _by_point(rows["target"].mask(rows["target"] == "", rows["station"]), z)
    for key, closure in plan.items():
        # Where only levels are written, the closing row gives its point a second one.
        step = z[closure.leg.row] - first.get(closure.leg.target, math.nan)
        if key not in level and closure.legs and step and not math.isnan(step):
            leg = Leg(closure.leg.station, closure.leg.target, math.nan, 0.0, closure.leg.row)
            level[key] = Closure(leg, step, closure.length_m, closure.legs)
    for closure in plan.values():
        limit = max(SAME_PLACE_M, ratio * closure.length_m)
        yield from _judged(sights, closure, limit, "plan")
    for levelled in level.values():
        limit = max(SAME_HEIGHT_M, _LEVEL_M_PER_ROOT_KM * math.sqrt(levelled.length_m / 1000))
        yield from _judged(sights, levelled, limit, "level")
    if all(closure.legs == 2 for closure in plan.values()):
        yield Finding("survey.closure", "unknown", text("book.open"), file=sights.file.name)


def _judged(sights: Sights, closure: Closure[Step], limit: float, kind: str) -> Iterator[Finding]:
    error, length, leg = abs(closure.error), closure.length_m, closure.leg
    if closure.legs == 2 and error <= limit:
        return  # a backsight that agrees closes nothing
    blunder = error > max(10 * limit, 1.0) if kind == "level" else error > max(1, _BLUNDER * length)
    status: Status = "fail" if blunder else "warn" if error > limit else "pass"
    ratio = round(length / max(error, 0.001))
    words = text(f"book.closure.{kind}", id=leg.target, error=error, length=length, ratio=ratio)
    if status != "pass":
        words = text("book.closure.poor", closure=words, limit=limit)
    found = sights.table.problem("survey.closure", words, leg.row, leg.target)
    yield replace(found, status=status, blocking=False, value=error, limit=limit, unit="m")


def _points(
    sights: Sights, rows: pd.DataFrame, places: Mapping[str, complex], levels: Mapping[str, float]
) -> tuple[pd.DataFrame, list[int]]:
    """In the order in which the book names them; and the rows whose point has no place."""
    notes, numbers = sights.words("description").tolist(), sights.table.frame["row"].tolist()
    first: dict[str, int] = {}
    described: dict[str, str] = {}
    lost = []
    for at, (station, target) in enumerate(zip(rows["station"], rows["target"], strict=True)):
        for name in (station, target):
            first.setdefault(name, at)
        own = station if sights.of_stations or not target else target
        described[own] = described.get(own) or notes[at]
        if (target or station) not in places:
            lost.append(at)
    observed: dict[str, Observed] = {
        name: (name.partition(_OWN)[0], place.real, place.imag, levels.get(name, np.nan),
               described.get(name, ""), numbers[at])
        for name, at in first.items()
        if name and (place := places.get(name)) is not None
    }  # fmt: skip
    return points_of(list(observed.values())).set_axis([first[name] for name in observed]), lost
