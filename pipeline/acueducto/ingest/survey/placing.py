"""One file's points brought into the campaign's CRS, or the reason why they cannot be."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from acueducto.campaign.inputs import InputFile
from acueducto.core.arrays import Floats
from acueducto.core.findings import Finding, problem
from acueducto.ingest.crs import (
    LOCAL,
    WGS84,
    DatumShift,
    crs_label,
    datum_shift,
    fits,
    is_placed,
    parse_crs,
    same_crs,
    transform,
    utm_zone_at,
)
from acueducto.ingest.limits import refusal
from acueducto.ingest.survey.model import SurveyFile
from acueducto.ingest.survey.raw import RawSurvey
from acueducto.ingest.vector import in_own_units, look_like_degrees
from acueducto.words import Text, text

_SAMPLE = 2000
_MARGINS_DEG = (0.5, 3.0)  # a zone's own ground, and as far as it is stretched in practice
_UTM_EASTINGS = (100_000, 900_000)
_NO_EASTING_M = 1_200_000  # beyond UTM's eastings and those of Colombia's million-metre origins
_PEOPLED_LATITUDES = (-57.0, 72.0)
_GOOD_SHIFT_M = 3.0


@dataclass(frozen=True)
class Placed:
    points: pd.DataFrame  # as raw, with x and y moved, and own_x and own_y as the file has them
    own_crs: str | None
    record: SurveyFile
    findings: tuple[Finding, ...]


def own_crs(raw: RawSurvey, file: InputFile, crs: str | None) -> str | None:
    """The system that the file's figures are in; None if nothing but the campaign's is known."""
    named = file.spec.crs or raw.crs
    x, y = (raw.points[axis].to_numpy() for axis in "xy")
    if not is_placed(named or crs or WGS84):
        return WGS84 if raw.in_degrees else named
    if not (raw.in_degrees or look_like_degrees(x, y)):
        return named
    if named is None:
        return WGS84
    datum = parse_crs(named).geodetic_crs
    return named if datum is None or parse_crs(named).is_geographic else datum.to_wkt()


def place(raw: RawSurvey, file: InputFile, source: str | None, crs: str | None) -> Placed:
    x, y = in_own_units(raw.points[["x", "y"]].to_numpy(), raw.metres_per_unit, source).T
    findings: list[Finding] = []
    every = slice(None, None, max(1, len(x) // _SAMPLE))
    if not raw.axes_known:
        east_first, findings = _axis_order(x[every], y[every], file, source, crs)
        x, y = (x, y) if east_first else (y, x)
    if crs and is_placed(crs) and (fault := _range_fault(x[every], y[every], source, crs)):
        raise refusal(file, "survey", fault, int(raw.points["row"].iloc[0]))
    east, north = transform(x, y, source, crs)
    points = raw.points.assign(x=east, y=north, own_x=x, own_y=y, file=file.name)
    lost = ~(np.abs(east) + np.abs(north) < 1e12)
    findings += [
        problem("survey.cell", text("survey.no_place", x=a, y=b), file=file.name, row=int(row))
        for a, b, row in zip(x[lost][:100], y[lost], points["row"][lost], strict=False)
    ]
    points, name, shift = points[~lost], None, None
    if source and crs and not same_crs(source, crs) and len(points):
        name, middle = crs_label(source), points.iloc[points["x"].argsort().iloc[len(points) // 2]]
        shift = datum_shift(middle["own_x"], middle["own_y"], source, crs)
        findings += [_shift_finding(shift, file, name, crs)] if shift else []
        findings += _zone_findings(middle["x"], middle["y"], file, crs)
    record = SurveyFile(file.name, len(points), raw.skipped_rows, name, shift)
    return Placed(points, source or crs, record, (*raw.findings, *findings))


def _share(x: Floats, y: Floats, source: str | None, crs: str, margin_deg: float = 3.0) -> float:
    return float(fits(*transform(x, y, source, crs), crs, margin_deg).mean())


def _axis_order(
    first: Floats, second: Floats, file: InputFile, source: str | None, crs: str | None
) -> tuple[bool, list[Finding]]:
    """Whether the first coordinate is the easting: by the CRS's range, else by the file's name."""
    if crs and is_placed(crs):
        for margin in _MARGINS_DEG:
            as_is = _share(first, second, source, crs, margin) > 0.5
            turned = _share(second, first, source, crs, margin) > 0.5
            if as_is != turned:
                return as_is, []
            if as_is:
                break
        else:
            return True, []  # neither order fits, which is reported next
    else:
        transform(first, second, source, crs)  # refuses degrees, for want of a zone
        low, high = sorted(medians := [float(np.median(first)), float(np.median(second))])
        if _UTM_EASTINGS[0] < low < _UTM_EASTINGS[1] and _NO_EASTING_M < high < 1.05e7:
            return medians[0] == low, []
    named = set(re.findall(r"(?<![a-z])p?(nez|enz)d?(?![a-z])", file.path.stem.lower()))
    if len(named) != 1:
        words = text("survey.axes_unknown", first=float(first[0]), second=float(second[0]))
        raise refusal(file, "survey", words)
    words = text("survey.axes_by_name", order=f"P{min(named).upper()}D")
    return named == {"enz"}, [Finding("survey.axes", "warn", words, file=file.name)]


def _range_fault(x: Floats, y: Floats, source: str | None, crs: str) -> Text | None:
    """What is wrong when most of a file lies where the campaign's CRS is not used."""
    where: dict[str, str | float] = {"x": float(x[0]), "y": float(y[0]), "name": crs_label(crs)}
    angular = source is not None and is_placed(source) and parse_crs(source).is_geographic
    moved = source is not None and not same_crs(source, crs)
    if _share(x, y, source, crs) >= 0.5:
        if moved or not parse_crs(crs).utm_zone:
            return None
        middle = float(np.nanmedian(transform(x, y, crs, WGS84)[1]))
        peopled = _PEOPLED_LATITUDES[0] < middle < _PEOPLED_LATITUDES[1]
        if not peopled and _share(y, x, source, crs, _MARGINS_DEG[0]) <= 0.5:
            return text("survey.all_polar", latitude=middle, **where)
        # Stretched as far as it goes, a zone would take a northing near the equator for an easting.
        turned = np.median(x) > 1e6 and _share(y, x, source, crs, _MARGINS_DEG[0]) > 0.5
        return text("survey.all_swapped", **where) if turned or not peopled else None
    if _share(y, x, source, crs) > 0.5:
        return text("survey.all_swapped", **where)
    if angular and any(_share(a, b, source, crs) > 0.5 for a, b in ((-x, y), (x, -y), (-x, -y))):
        return text("survey.all_unsigned", **where)
    longitude, latitude = transform(x, y, source or crs, WGS84)
    if moved and np.isfinite(longitude).any():
        zone = utm_zone_at(float(np.nanmedian(longitude)), float(np.nanmedian(latitude)))
        return text("survey.all_elsewhere", code=zone, zone=crs_label(zone), **where)
    if parse_crs(crs).utm_zone and np.median(y) > 9e6 and np.median(x) < 1e6:
        return text("survey.all_polar", latitude=float(np.nanmedian(latitude)), **where)
    return text("survey.all_outside", local=LOCAL, **where)


def _shift_finding(shift: DatumShift, file: InputFile, name: str, crs: str) -> Finding:
    accuracy = shift.accuracy_m
    if accuracy is None:
        words = text("survey.no_shift", name=name, to=crs_label(crs))
    else:
        words = text(
            "survey.shift", name=name, to=crs_label(crs), shift=shift.name, accuracy=accuracy
        )
    good = accuracy is not None and accuracy <= _GOOD_SHIFT_M
    return Finding(
        "survey.datum", "pass" if good else "warn", words, value=accuracy, unit="m", file=file.name
    )


def _zone_findings(x: float, y: float, file: InputFile, crs: str) -> list[Finding]:
    if fits([x], [y], crs, _MARGINS_DEG[0])[0]:
        return []
    zone = utm_zone_at(*(float(angle[0]) for angle in transform([x], [y], crs, WGS84)))
    words = text("survey.next_zone", name=crs_label(crs), code=zone, zone=crs_label(zone))
    return [Finding("survey.wrong_zone", "warn", words, file=file.name, x=float(x), y=float(y))]
