"""Where each source and tank stands, and at what ground level."""

import math
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from acueducto.campaign.base import Sited
from acueducto.core.findings import Finding, InputRefused, Status, setting_problem
from acueducto.ingest.crs import (
    crs_fault,
    crs_label,
    fits,
    is_placed,
    parse_latitude_longitude,
    parse_location,
)
from acueducto.ingest.survey.model import Survey, check_point
from acueducto.terrain.surface import Terrain
from acueducto.words import Text, text

_LEVEL_TOLERANCE_M = 1.0  # between a stated level and a surveyed point
_TERRAIN_TOLERANCE_M = 5.0  # and an interpolated one
_SAME_SITE_M = 1.0
_SAME_VILLAGE_M = 50_000.0

LevelOrigin: TypeAlias = Literal["stated", "point", "terrain", "outside"]


@dataclass(frozen=True)
class Placing:
    """What campaign.toml says of where a source or a tank stands."""

    section: str
    id: str
    point: str | None
    x: float | None
    y: float | None
    elevation_m: float | None

    @classmethod
    def of(cls, section: str, sited: Sited) -> "Placing":
        return cls(section, sited.id, sited.point, sited.x, sited.y, sited.elevation_m)


@dataclass(frozen=True)
class Site:
    id: str
    x: float | None = None
    y: float | None = None
    elevation_m: float | None = None
    schematic: bool = False
    proposed: bool = False
    level_from: LevelOrigin | None = None


@dataclass(frozen=True)
class Sites:
    by_id: dict[str, Site] = field(default_factory=dict)
    findings: tuple[Finding, ...] = ()


def locate_sites(placings: tuple[Placing, ...], survey: Survey, terrain: Terrain) -> Sites:
    """A stated level comes first, then the survey point's, then the terrain's."""
    sites, findings = {}, []
    for placing in placings:
        ground = _ground_at(placing, survey, terrain)
        findings += _level_findings(placing, ground)
        stated = Site(placing.id, ground.x, ground.y, placing.elevation_m, level_from="stated")
        sites[placing.id] = ground if placing.elevation_m is None else stated
    return Sites(sites, tuple(findings))


def _ground_at(placing: Placing, survey: Survey, terrain: Terrain) -> Site:
    point = survey.point(placing.point) if placing.point else None
    if point and point.z is not None:
        return Site(placing.id, point.x, point.y, point.z, level_from="point")
    x, y = (point.x, point.y) if point else (placing.x, placing.y)
    if x is None or y is None or terrain.empty:
        return Site(placing.id, x, y)
    heights = terrain.heights([x], [y])
    origin: LevelOrigin = "terrain" if heights.inside[0] else "outside"
    return Site(placing.id, x, y, float(heights.z[0]), level_from=origin)


def _level_findings(placing: Placing, ground: Site) -> list[Finding]:
    def found(check: str, status: Status, words: Text, value: float) -> list[Finding]:
        return [Finding(check, status, words, placing.id, value, unit="m", x=ground.x, y=ground.y)]

    stated, level = placing.elevation_m, ground.elevation_m
    if level is None:
        return []
    if ground.level_from == "outside":
        words = text("terrain.site_outside", id=placing.id, level=level)
        return found("terrain.outside", "warn", words, level) if stated is None else []
    tolerance_m = _LEVEL_TOLERANCE_M if ground.level_from == "point" else _TERRAIN_TOLERANCE_M
    if stated is None or abs(stated - level) <= tolerance_m:
        return []
    words = text("terrain.site_level", id=placing.id, stated=stated, level=level)
    return found("terrain.site_level", "warn", words, stated - level)


def check_sites(
    placings: tuple[Placing, ...],
    survey: Survey,
    crs: str | None,
    location: str | None,
    has_dem: bool,
) -> tuple[Finding, ...]:
    """The CRS and the location can be used, and each site names a sound point or a whole place."""
    if fault := crs_fault(crs):
        return (setting_problem("crs", fault),)
    findings = _check_location(location, survey, crs) if location else []
    for placing in placings:
        if wrong := _placing_fault(placing, survey, crs, has_dem):
            key = f"{placing.section}.{placing.id}.{wrong[0]}"
            findings.append(setting_problem(key, wrong[1], subject=placing.id))
    return tuple(findings)


def _placing_fault(
    placing: Placing, survey: Survey, crs: str | None, has_dem: bool
) -> tuple[str, Text] | None:
    x, y = placing.x, placing.y
    if (x is None) != (y is None):
        return "x" if y is None else "y", text("terrain.half_a_place")
    if placing.point:
        needs_height = placing.elevation_m is None and not has_dem
        if fault := check_point(survey, placing.point, needs_height=needs_height):
            return "point", fault
    if x is None or y is None:
        return None
    point = survey.point(placing.point) if placing.point else None
    if point and (apart := math.hypot(point.x - x, point.y - y)) > _SAME_SITE_M:
        return "x", text("terrain.two_places", id=point.id, distance=apart)
    if crs and is_placed(crs) and not fits([x], [y], crs)[0]:
        return "x", text("terrain.site_off_crs", x=x, y=y, name=crs_label(crs))
    if (away_m := _distance_to(survey, x, y)) > _SAME_VILLAGE_M:
        return "x", text("terrain.site_far", km=away_m / 1000)
    return None


def _check_location(location: str, survey: Survey, crs: str | None) -> list[Finding]:
    try:
        parse_latitude_longitude(location)
        away_m = _distance_to(survey, *parse_location(location, crs)) if is_placed(crs) else 0.0
    except InputRefused as refusal:
        return [setting_problem("location", found.text) for found in refusal.findings]
    if away_m > _SAME_VILLAGE_M:
        return [setting_problem("location", text("terrain.location_far", km=away_m / 1000))]
    return []


def _distance_to(survey: Survey, x: float, y: float) -> float:
    """To the nearest sound point; 0 with none."""
    sound = survey.points[~survey.points["suspect"]]
    return math.sqrt(((sound["x"] - x) ** 2 + (sound["y"] - y) ** 2).min()) if len(sound) else 0.0
