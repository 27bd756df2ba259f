"""Coordinate systems: naming one, moving between two, and reading angles as people write them.

A CRS travels as text: a code, WKT or a PROJ string. `local` is a surveyor's own grid.
"""

import math
import re
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike
from pyproj import CRS, Transformer, network
from pyproj.crs import ProjectedCRS
from pyproj.crs.coordinate_operation import UTMConversion
from pyproj.exceptions import CRSError, ProjError

from acueducto.core.arrays import Floats, Mask
from acueducto.core.findings import InputRefused, problem
from acueducto.words import Text, text

LOCAL = "local"
WGS84 = "EPSG:4326"
GRIDS = {"gtm": "ESRI:103598", "crtm05": "EPSG:5367"}
DATUMS = {
    "wgs84": WGS84,
    "nad27": "EPSG:4267",
    "psad56": "EPSG:4248",
    "sad69": "EPSG:4618",
    "sirgas2000": "EPSG:4674",
    "nad83": "EPSG:4269",
    "ocotepeque": "EPSG:5451",
}
SIDES = "norte|north|sur|sul|south|[c-hj-np-x]"  # after a UTM zone: its hemisphere or its band
_CODE = re.compile(r"(?:urn:ogc:def:crs:)?(?:(EPSG|ESRI|OGC)[ :]+(?:[\d.]*:)?)?(\d+|CRS84)", re.I)
_DATUM = "|".join(DATUMS)
_UTM = re.compile(rf"({_DATUM})?(?:utm)?({_DATUM})?(?:zon[ae]|[hf]uso)?(\d\d?)({SIDES})({_DATUM})?")
# Whatever would have PROJ open a grid, a model or an init file that the definition names.
_NAMES_A_FILE = re.compile(
    r"grids\s*=(?!@null( |$))|(file|model)\s*=|init\s*=(?!epsg:\d+$)|parameterfile|proj4_grids|\{",
    re.I,
)
_ANGLE = re.compile(
    r"""(?P<before>[NSEWOL])?\s*(?P<sign>[-+])?\s*(?P<d>\d+(?:\.\d+)?)\s*[°d:]?
    (?:\s*(?<![\d.])(?P<m>\d+(?:\.\d+)?)\s*[':]?(?:\s*(?<![\d.])(?P<s>\d+(?:\.\d+)?)\s*"?)?)?
    \s*(?P<after>[NSEWOL])?""",
    re.X | re.I,
)
_MARKS = str.maketrans("º˚′’´`″”“−–", "°°''''\"\"\"--")


@dataclass(frozen=True)
class DatumShift:
    name: str
    accuracy_m: float | None  # None: PROJ knows no shift for this place, and applied none


def is_placed(crs: str | None) -> bool:
    """Whether coordinates in `crs` have a place on the globe."""
    return crs is not None and crs.strip().lower() != LOCAL


@lru_cache(maxsize=64)
def parse_crs(name: str) -> CRS:
    """The horizontal system that a code, WKT, PROJ string or usual name stands for.

    >>> [parse_crs(name).to_epsg() for name in ("epsg:32616", "UTM 18S", "NAD27 UTM 16P")]
    [32616, 32718, 26716]
    """
    network.set_network_enabled(False)  # type: ignore[attr-defined]
    written = name.strip()
    squeezed = re.sub(r"[\s/_,-]", "", written.lower())
    if _NAMES_A_FILE.search(written):
        raise _refused(text("crs.names_a_file"))
    if code := _CODE.fullmatch(written):
        written = f"{(code[1] or 'EPSG').upper()}:{code[2]}"
    elif (utm := _UTM.fullmatch(squeezed)) and 1 <= int(utm[3]) <= 60:
        written = utm_crs(utm[1] or utm[2] or utm[5] or WGS84, int(utm[3]), is_south(utm[4]))
    written = (GRIDS | DATUMS).get(squeezed, written)
    try:
        found = CRS.from_user_input(written)
    except CRSError:
        raise _refused(text("crs.unknown", name=name[:80])) from None
    # PROJ matches a bare name loosely, and would take "UTM" for some system far away.
    loose = not re.search(r"[:=\[]", written) and found.name.lower() != written.lower()
    flat = found.sub_crs_list[0] if found.is_compound else found
    if loose or not (flat.is_projected or flat.is_geographic):
        raise _refused(text("crs.unknown", name=name[:80]))
    return flat.to_2d() if len(flat.axis_info) > 2 else flat


def is_south(side: str) -> bool:
    """Of a hemisphere's name or a band's letter. S is taken for the hemisphere.

    >>> [is_south(side) for side in ("sur", "s", "m", "n", "p", "norte")]
    [True, True, True, False, False, False]
    """
    return side[0] == "s" or side < "n"


def utm_crs(datum: str, zone: int, south: bool) -> str:
    """A UTM zone on the datum of another system."""
    base, side = parse_crs(datum).geodetic_crs, "S" if south else "N"
    name = f"{base.name if base else ''} / UTM zone {zone}{side}"
    with suppress(CRSError):
        if (listed := CRS.from_user_input(name)).name == name:
            return ":".join(listed.to_authority())
    return ProjectedCRS(UTMConversion(str(zone), side), name, geodetic_crs=base).to_wkt()


def crs_fault(name: str | None) -> Text | None:
    """Why a design cannot be drawn in this system; None if it can."""
    if name is None or not is_placed(name):
        return None
    try:
        crs = parse_crs(name)
    except InputRefused as refusal:
        return refusal.findings[0].text
    if not crs.is_projected or crs.axis_info[0].unit_conversion_factor != 1:
        return text("crs.not_metres", name=crs_label(name))
    if "Pseudo-Mercator" in crs.name:
        return text("crs.web_mercator")
    return None


def crs_label(name: str) -> str:
    """
    >>> crs_label("32616")
    'WGS 84 / UTM zone 16N'
    """
    return parse_crs(name).name if is_placed(name) else LOCAL


def same_crs(one: str, other: str) -> bool:
    if not (is_placed(one) and is_placed(other)):
        return is_placed(one) == is_placed(other)
    return parse_crs(one).equals(parse_crs(other), ignore_axis_order=True)


def transform(
    x: ArrayLike, y: ArrayLike, from_crs: str | None, to_crs: str | None
) -> tuple[Floats, Floats]:
    """Eastings or longitudes, and northings or latitudes, in another system; NaN where there is
    no such place. A `from_crs` of None means that they are in `to_crs` already.
    """
    x, y = np.asarray(x, dtype=float), np.asarray(y, dtype=float)
    if from_crs is None or same_crs(from_crs, to_crs or LOCAL) or not x.size:
        return x, y
    if to_crs is None or not is_placed(to_crs):
        raise _refused(no_target(x, y, from_crs))
    if not is_placed(from_crs):
        raise _refused(text("crs.local_file", name=crs_label(to_crs)))
    moved = np.array(_transformer(from_crs, to_crs).transform(x.tolist(), y.tolist()), dtype=float)
    moved[:, ...] = np.where(np.isfinite(moved).all(axis=0), moved, np.nan)
    return moved[0], moved[1]


def datum_shift(x: float, y: float, from_crs: str, to_crs: str) -> DatumShift | None:
    """The change of datum that `transform` applies at a place; None if the datum is the same."""
    datums = [parse_crs(name).geodetic_crs for name in (from_crs, to_crs)]
    if datums[0] is None or datums[0].equals(datums[1], ignore_axis_order=True):
        return None
    used = _transformer(from_crs, to_crs)
    if not used.operations and "unavailable until" in used.description:
        used.transform(x, y)
        used = used.get_last_used_operation()
    steps = [step.name for step in used.operations or () if step.type_name != "Conversion"]
    return DatumShift(
        " + ".join(steps) or used.description, used.accuracy if used.accuracy >= 0 else None
    )


def fits(x: ArrayLike, y: ArrayLike, crs: str, margin_deg: float = 3.0) -> Mask:
    """Which points lie where the system is meant to be used, or within a margin of it.

    >>> fits([603899, 1347414], [1347414, 603899], "EPSG:32616").tolist()
    [True, False]
    """
    longitude, latitude = transform(x, y, crs, WGS84)
    system = parse_crs(crs)
    code = None if system.area_of_use else system.to_authority()
    area = CRS.from_authority(*code).area_of_use if code else system.area_of_use
    if area is None:
        return np.isfinite(longitude)
    width = (area.east - area.west) % 360 or 360
    across = (longitude - area.west + margin_deg) % 360 <= width + 2 * margin_deg
    # A projection wraps round: a northing of 40,000 km would come back to a plausible latitude.
    size = np.maximum(np.abs(np.asarray(x)), np.abs(np.asarray(y)))
    # And a local grid's small figures would land on the equator, just west of a UTM zone.
    near = (size < 3e7) & (size >= (1e5 if system.utm_zone else 0))
    along = (latitude >= area.south - margin_deg) & (latitude <= area.north + margin_deg)
    return np.asarray(across & along & near)


def utm_zone_at(longitude: float, latitude: float) -> str:
    """
    >>> utm_zone_at(-86.04, 12.18), utm_zone_at(-76.3, -13.2)
    ('EPSG:32616', 'EPSG:32718')
    """
    return f"EPSG:{(32601 if latitude >= 0 else 32701) + int((longitude + 180) % 360 // 6)}"


def no_target(x: Floats, y: Floats, from_crs: str) -> Text:
    """The request to state a CRS, with the zone that the points lie in."""
    longitude, latitude = transform(x[:1000], y[:1000], from_crs, WGS84)
    if not np.isfinite(longitude + latitude).any():
        return text("crs.nowhere", name=crs_label(from_crs))
    zone = utm_zone_at(float(np.nanmedian(longitude)), float(np.nanmedian(latitude)))
    return text("crs.no_target", name=crs_label(from_crs), code=zone, zone=crs_label(zone))


def parse_degrees(written: str, most: float = 180) -> float | None:
    """An angle in decimal degrees, or with minutes and seconds. O (oeste) is west, L (leste) east.

    >>> parse_degrees("12°30'36\\"N"), parse_degrees("86 15,6 O"), parse_degrees("-0°30'")
    (12.51, -86.26, -0.5)
    """
    found = _ANGLE.fullmatch(_plain(written).replace(",", "."))
    if not found or (found["before"] and found["after"]):
        return None
    given = [found[part] for part in "dms" if found[part]]
    if any("." in part for part in given[:-1]) or any(float(part) > 60 for part in given[1:]):
        return None
    size = math.fsum(float(part) / 60**place for place, part in enumerate(given))
    side = (found["before"] or found["after"] or "").upper()
    if size > most or (found["sign"] == "-" and side in ("N", "E", "L")):
        return None
    return -size if found["sign"] == "-" or side in ("S", "W", "O") else size


def parse_latitude_longitude(written: str) -> tuple[float, float]:
    """Latitude comes first, unless the letters say otherwise.

    >>> parse_latitude_longitude("86°15'W 12°30'N"), parse_latitude_longitude("12.5, -86.25")
    ((12.5, -86.25), (12.5, -86.25))
    """
    plain = _plain(written)
    readings = set()
    for gap in re.finditer(r"\s*[;,/]\s*|\s+|(?<=[NSEWO])(?=\d)", plain[:100]):
        halves = [plain[: gap.start()], plain[gap.end() :]]
        lettered = [bool(re.search("[NSEWOL]", half, re.I)) for half in halves]
        if re.search("[EWOL]", halves[0], re.I):
            halves.reverse()
        latitude, longitude = map(parse_degrees, halves)
        alike = lettered[0] == lettered[1] and ("°" in halves[0]) == ("°" in halves[1])
        sided = not re.search("[EWOL]", halves[0], re.I) and not re.search("[NS]", halves[1], re.I)
        if latitude is not None and longitude is not None and abs(latitude) <= 90:
            readings |= {(latitude, longitude)} if alike and sided else set()
    if len(readings) != 1:
        raise _refused(text("crs.bad_location", written=written))
    return readings.pop()


def parse_location(written: str, crs: str | None) -> tuple[float, float]:
    """A written latitude and longitude, as x and y in `crs`."""
    latitude, longitude = parse_latitude_longitude(written)
    x, y = transform([longitude], [latitude], WGS84, crs)
    if crs is None or not fits(x, y, crs)[0]:
        zone = utm_zone_at(longitude, latitude)
        raise _refused(text("crs.location_outside", name=crs_label(crs or LOCAL), code=zone))
    return float(x[0]), float(y[0])


def _plain(written: str) -> str:
    return written.strip().translate(_MARKS).replace("''", '"')


@lru_cache(maxsize=64)
def _transformer(from_crs: str, to_crs: str) -> Transformer:
    """It keeps every known datum shift, and uses the best whose area holds the point."""
    try:
        return Transformer.from_crs(parse_crs(from_crs), parse_crs(to_crs), always_xy=True)
    except ProjError:
        raise _refused(text("crs.no_way", name=crs_label(from_crs), to=crs_label(to_crs))) from None


def _refused(words: Text) -> InputRefused:
    return InputRefused([problem("survey.crs", words)])
