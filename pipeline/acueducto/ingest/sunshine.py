"""Sunshine by month, as stated, or from a NASA POWER, PVGIS or EPW file.

Hours and days are reduced to monthly means, so a file's time zone cannot matter.
"""

import calendar
import math
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from statistics import fmean

from acueducto.campaign.inputs import InputFile
from acueducto.campaign.power import SunSettings
from acueducto.core.findings import Finding, InputRefused, problem, setting_problem
from acueducto.ingest.table.decoding import read_text
from acueducto.words import Text, text

_MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")
_NASA_SUN = "ALLSKY_SFC_SW_DWN"
_KWH_PER_UNIT = {"kw-hr/m^2/day": 1.0, "kwh/m^2/day": 1.0, "mj/m^2/day": 1 / 3.6, "w/m^2": 0.024}
_KWH_PER_HOURLY_UNIT = {"wh/m^2": 0.024, "w/m^2": 0.024, "mj/hr": 24 / 3.6, "mj/m^2/hr": 24 / 3.6}
_MOST_KWH = 36.0  # 1,500 W/m² all day: only a mark for a missing value lies beyond
_LEAST_DAYS = 25  # whole days, that stand for a month


@dataclass(frozen=True)
class Sunshine:
    latitude_deg: float = 0.0
    ghi_kwh_m2_day: tuple[float, ...] = ()  # empty where the campaign has no sun
    air_c: tuple[float, ...] = ()  # empty if not known
    file: str | None = None
    findings: tuple[Finding, ...] = ()


@dataclass(frozen=True)
class _Layout:
    """How a file's rows are read."""

    column: str
    unit: str
    per_day: int  # readings; 0 where each is a whole month


# Row, month from 1, the day and the instant that it is of, kWh/m² a day, and °C.
_Reading = tuple[int, int, str, str, float, float]


def read_sunshine(settings: SunSettings | None, file: InputFile | None) -> Sunshine:
    if settings is None:
        return Sunshine()
    latitude, ghi, air = settings.latitude_deg, settings.ghi_kwh_m2_day, settings.air_c
    findings: tuple[Finding, ...] = ()
    if file:
        content = read_text(file, "sun")
        layout, readings = _readings(content, file.name)
        ghi, own_air, skipped = _by_month(layout, readings, file.name)
        air, own = air or own_air, _latitude(content)
        if own is not None and latitude is not None and abs(own - latitude) > 1:
            words = text("power.sun.elsewhere", stated=own, site=latitude)
            raise _refused("sun.place", words, file.name)
        latitude = own if latitude is None else latitude
        words = text("power.sun.read", column=layout.column, unit=layout.unit, skipped=skipped)
        findings = (Finding("sun.read", "warn" if skipped else "pass", words, file=file.name),)
    if latitude is None or abs(latitude) > 60:
        raise InputRefused([setting_problem("sun.latitude_deg", text("power.sun.no_latitude"))])
    return Sunshine(latitude, ghi, air, file.name if file else None, findings)


def _refused(check: str, words: Text, name: str, row: int | None = None) -> InputRefused:
    return InputRefused([problem(check, words, file=name, row=row)])


def _latitude(content: str) -> float | None:
    epw = r"\ALOCATION,(?:[^,\n]*,){5}"
    found = re.search(
        rf"(?i)(?:{epw}|latitude(?: \(decimal degrees\))?:?)\s*(-?\d+\.?\d*)", content
    )
    return float(found[1]) if found else None


def _readings(content: str, name: str) -> tuple[_Layout, list[_Reading]]:
    rows = [re.split(r" *, *|\t+", line.strip()) for line in content.splitlines()]
    at = 0

    def body(start: int) -> Iterator[tuple[int, list[str]]]:
        nonlocal at
        for at in range(start + 1, len(rows) + 1):
            if rows[at - 1][0][:1].isdigit():
                yield at, rows[at - 1]

    try:
        if content.startswith("LOCATION,"):
            return _Layout("Global Horizontal Radiation", "Wh/m²", 24), [
                (n, int(c[1]), "-".join(c[:3]), c[3], 0.024 * float(c[13]), float(c[6]))
                for n, c in body(8)
            ]
        for start, header in enumerate(rows, 1):
            at = start
            named = ((n, dict(zip(header, cells, strict=True))) for n, cells in body(start))
            if header[0] == "time(UTC)" and "G(h)" in header:
                return _Layout("G(h)", "W/m²", 24), [_of_typical_year(*row) for row in named]
            if header[:2] == ["year", "month"] and "H(h)_m" in header:
                return _Layout("H(h)_m", "kWh/m²", 0), [_of_pvgis_month(*row) for row in named]
            if header[0] == "YEAR" and _NASA_SUN in header:
                unit, kwh = _nasa_unit(content, name, "HR" in header)
                layout = _Layout(_NASA_SUN, unit, 24 if "HR" in header else 1)
                return layout, [_of_nasa_series(*row, kwh) for row in named]
            if header[0] == "PARAMETER" and "JAN" in header:
                unit, kwh = _nasa_unit(content, name, False)
                for at in range(start + 1, len(rows) + 1):
                    if rows[at - 1][0] and len(rows[at - 1]) != len(header):
                        raise _refused("sun.cell", text("power.sun.cell"), name, at)
                at = start
                return _Layout(_NASA_SUN, unit, 0), list(_of_nasa_months(rows, start, kwh))
    except (ValueError, IndexError, KeyError) as fault:
        raise _refused("sun.cell", text("power.sun.cell"), name, at) from fault
    raise _refused("sun.format", text("power.sun.format"), name)


def _of_typical_year(row: int, cells: dict[str, str]) -> _Reading:
    day, hour = cells["time(UTC)"].split(":")
    air_c = float(cells.get("T2m", "nan"))
    return row, int(day[4:6]), day, hour, 0.024 * float(cells["G(h)"]), air_c


def _of_pvgis_month(row: int, cells: dict[str, str]) -> _Reading:
    month = _MONTHS.index(cells["month"].upper()) + 1
    kwh = float(cells["H(h)_m"]) / calendar.monthrange(int(cells["year"]), month)[1]
    return row, month, cells["year"], "", kwh, float(cells.get("T2m", "nan"))


def _of_nasa_series(row: int, cells: dict[str, str], kwh: float) -> _Reading:
    year = int(cells["YEAR"])
    if "DOY" in cells:
        day = date(year, 1, 1) + timedelta(int(cells["DOY"]) - 1)
    else:
        day = date(year, int(cells["MO"]), int(cells["DY"]))
    sun, air_c = kwh * float(cells[_NASA_SUN]), float(cells.get("T2M", "nan"))
    return row, day.month, str(day), cells.get("HR", ""), sun, air_c


def _of_nasa_months(rows: list[list[str]], start: int, kwh: float) -> Iterator[_Reading]:
    """A row for each parameter, and for each year unless it is a climatology."""
    first = rows[start - 1].index("JAN")
    airs = {tuple(cells[1:first]): cells for cells in rows[start:] if cells[0] == "T2M"}
    for row, cells in enumerate(rows[start:], start + 1):
        if cells[0] == _NASA_SUN:
            air = airs.get(tuple(cells[1:first]))
            year = cells[1] if rows[start - 1][1] == "YEAR" else ""
            for month in range(12):
                air_c = float(air[first + month]) if air else math.nan
                yield row, month + 1, year, "", kwh * float(cells[first + month]), air_c


def _nasa_unit(content: str, name: str, hourly: bool) -> tuple[str, float]:
    """It depends on the community chosen at the download, and only the header tells."""
    found = re.search(rf'(?m)^"?{_NASA_SUN} .*\(([^()]+)\)[\s,"]*$', content)
    units = _KWH_PER_HOURLY_UNIT if hourly else _KWH_PER_UNIT
    if not found or found[1].lower() not in units:
        raise _refused("sun.unit", text("power.sun.unit"), name)
    return found[1], units[found[1].lower()]


def _by_month(
    layout: _Layout, readings: list[_Reading], name: str
) -> tuple[tuple[float, ...], tuple[float, ...], int]:
    """Irradiation, temperature, and the count of readings left out. Only whole days count."""
    days: dict[tuple[int, str], list[float]] = defaultdict(list)
    airs: dict[int, list[float]] = defaultdict(list)
    seen = set()
    for row, month, day, hour, kwh, air_c in readings:
        if (month, day, hour) in seen:
            raise _refused("sun.cell", text("power.sun.repeated"), name, row)
        seen.add((month, day, hour))
        if 0 <= kwh <= _MOST_KWH:
            days[month, day].append(kwh)
        if -60 <= air_c <= 60:
            airs[month].append(air_c)
    whole: dict[int, list[float]] = defaultdict(list)
    for (month, _), values in days.items():
        whole[month] += [fmean(values)] if len(values) == max(layout.per_day, 1) else []
    year, least = range(1, 13), _LEAST_DAYS if layout.per_day else 1
    if lacking := tuple(text(f"power.month.{m}") for m in year if len(whole[m]) < least):
        raise _refused("sun.months", text("power.sun.months", months=lacking), name)
    used = sum(len(whole[month]) for month in year) * max(layout.per_day, 1)
    air = tuple(fmean(airs[m]) for m in year) if all(airs[m] for m in year) else ()
    return tuple(fmean(whole[month]) for month in year), air, len(readings) - used
