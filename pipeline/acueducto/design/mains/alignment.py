"""Setting a main out between its two ends: chainage, ground, and where each section lies."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np

from acueducto.campaign.mains import Main, MainSection
from acueducto.core.arrays import Floats
from acueducto.core.calculation import Calculation
from acueducto.core.findings import InputRefused, setting_problem
from acueducto.design.layout.land import Land
from acueducto.design.mains.conditions import Conditions, End
from acueducto.design.mains.line import Alignment
from acueducto.design.mains.routes import LEVELLED_M, RoutePoint
from acueducto.design.mains.routing import route_main
from acueducto.design.tanks import LOWEST_TOWER_M
from acueducto.materials.pipes import STOCK_LENGTH_M
from acueducto.system.profile import Profile, drape
from acueducto.terrain.surface import Terrain
from acueducto.words import Text, text

_MOST_CUTS = 400
_SAME_PLACE_M = 0.5
_FAR_FROM_SITE_M = 50.0
_LENGTH_TOLERANCE = 0.05


def set_out(
    main: Main,
    sections: tuple[MainSection, ...],
    ends: tuple[End, End],
    conditions: Conditions,
    cover_m: float,
    clearance_m: float,
    record: Calculation,
) -> Alignment:
    """Along its route, stated or found, over the ground. Stated lengths govern, and stretch it."""
    (start, end), route = ends, conditions.routes.of(main)
    points = _joined(route, start, end, record) if route else [_at(start), _at(end)]
    if len(points) < 2:
        raise _refused(main, text("mains.route.one_point"))
    located = bool(route) or (_is_real(start) and _is_real(end))
    if (
        located
        and not route
        and not main.existing
        and not all(s.length_m for s in sections if not s.column)
    ):
        points[1:1] = _found(main, ends, conditions, clearance_m, record)
    ground, names = _ground(main, points, conditions.terrain if located else Terrain())
    xyz, known = np.column_stack([ground.x, ground.y, ground.ground_m]), ground.known
    along = np.append(0.0, np.cumsum(np.linalg.norm(np.diff(xyz, axis=0), axis=1)))
    assert end.high_m is not None
    ground_m, riser_m = float(along[-1]), max(0.0, end.high_m - points[-1].z)
    sections = _with_lengths(main, sections, ground_m if located else None, riser_m, record)
    joints = np.cumsum([section.length_m or 0.0 for section in sections])
    column_m = float(joints[0]) if sections[0].column else 0.0
    length_m = float(joints[-1]) - column_m
    # A tank's inlet may lie under the ground that it is sunk in.
    xyz[-1, 2] = min(xyz[-1, 2], end.high_m)
    if main.kind == "ram":  # it stands under its supply, wherever the route begins
        xyz[0, 2] = min(xyz[0, 2], _at(start).z)
    climbs, laid_m = _is_on_tower(end), length_m
    if ground.surveyed and ground_m:  # the riser stands last, so the rest keep their chainage
        laid_m = min(ground_m, length_m)
        if length_m > ground_m + riser_m + _SAME_PLACE_M:
            laid_m = length_m - riser_m
        along = along * laid_m / ground_m
    else:
        laid_m -= riser_m if climbs and length_m > riser_m + _SAME_PLACE_M else 0.0
        along = np.linspace(0.0, laid_m, len(along))
    if rises := length_m - laid_m > 1e-3:
        along, xyz = np.append(along, length_m), np.vstack([xyz, xyz[-1]])
        names, known = [*names, None], np.append(known, known[-1])
    if column_m:
        along, xyz = np.append(0.0, along + column_m), np.vstack([xyz[0] - (0, 0, column_m), xyz])
        names, known = [None, *names], np.append(known[0], known)
    winding = not (route or ground.could_be(length_m))
    assumed = _say_what_is_known(ground, bool(route) or len(points) > 2, winding, record)
    covers_m, riser_from_m = np.full(len(along), cover_m), math.inf
    if climbs and rises:
        covers_m[-1], riser_from_m = xyz[-1, 2] - end.high_m, float(along.round(6)[-2])
    course = Profile(along, xyz[:, 0], xyz[:, 1], xyz[:, 2], known, covers_m)
    return replace(_cut(course, names, joints, sections, assumed), riser_from_m=riser_from_m)


def _is_on_tower(end: End) -> bool:
    """And the main goes up it: one that ends at a plant at its foot does not."""
    if end.kind != "tank" or end.low_m is None or end.high_m is None or end.ground_m is None:
        return False
    return end.high_m >= end.low_m >= end.ground_m + LOWEST_TOWER_M


def _found(
    main: Main,
    ends: tuple[End, End],
    conditions: Conditions,
    clearance_m: float,
    record: Calculation,
) -> list[RoutePoint]:
    """The bends of the cheapest route, where both its ends stand on known ground."""
    (start, end), terrain = ends, conditions.terrain
    first, last = _at(start), _at(end)
    if not terrain.heights([first.x, last.x], [first.y, last.y]).inside.all():
        return []
    assert start.low_m is not None and end.high_m is not None
    falls = main.kind == "gravity" and start.low_m > end.high_m
    # A main leaves at its water's level, however deep under the ground that is.
    head_m = max(start.low_m - first.z, 0.0) if falls else None
    land = Land.of(terrain, conditions.streets, conditions.avoid)
    found = route_main(land, (first.x, first.y), (last.x, last.y), head_m, clearance_m)
    if ridge := found.ridge:
        (x, y), lack_m = ridge.xy, ridge.lack_m
        words = text("mains.route.ridge", x=x, y=y, level=ridge.level_m, lack=lack_m)
        record.find("main.route", "fail", words, lack_m, 0.0, "m", ridge.xy)
    elif found.barred:
        within = land.is_barred(np.array([(first.x, first.y), (last.x, last.y)]))
        sites = tuple(end.site.id for end, inside in zip(ends, within, strict=True) if inside)
        words = (
            text("mains.route.site_barred", sites=sites) if sites else text("mains.route.barred")
        )
        record.find("main.route", "fail", words)
    elif found.bends:
        words = text("mains.route.found", straight=_apart_m(first, last))
        record.find("main.route", "warn", words)
    return [RoutePoint(x, y, math.nan) for x, y in found.bends]


def _ground(
    main: Main, points: list[RoutePoint], terrain: Terrain
) -> tuple[Profile, list[str | None]]:
    """The terrain between the route's points, and the name of each point of the profile."""
    draped = drape(terrain, [[(point.x, point.y, point.z) for point in points]], LEVELLED_M)[0]
    named = dict(zip(draped.corners.tolist(), (point.name for point in points), strict=True))
    ground = draped.profile
    if main.route:  # a traverse has a point wherever its slope changes
        ground = replace(ground, known=np.ones_like(ground.known))
    return ground, [named.get(point) for point in range(len(ground.x))]


def _say_what_is_known(ground: Profile, routed: bool, winding: bool, record: Calculation) -> bool:
    """True if the profile is in any part assumed."""
    if not ground.surveyed:
        words = text("mains.route.assumed")
    elif winding:
        words = text("mains.route.winding", straight=ground.length_m)
    elif not ground.is_known:
        words = text("mains.route.partly_assumed", length=ground.unknown_m)
    else:
        if not routed:
            record.find("main.profile", "pass", text("mains.route.straight"))
        return False
    record.find("main.profile", "unknown", words)
    return True


def _is_real(end: End) -> bool:
    return end.site.x is not None and not end.site.schematic


def _at(end: End) -> RoutePoint:
    assert end.ground_m is not None
    return RoutePoint(end.site.x or 0.0, end.site.y or 0.0, end.ground_m)


def _apart_m(one: RoutePoint, other: RoutePoint) -> float:
    return math.hypot(one.x - other.x, one.y - other.y)


def _joined(
    route: tuple[RoutePoint, ...], start: End, end: End, record: Calculation
) -> list[RoutePoint]:
    """The route in the direction of flow, carried on to the sites where it stops short of them."""

    def gap_m(point: RoutePoint, site: End) -> float:
        there = _at(site)
        return _apart_m(point, there) if _is_real(site) else abs(point.z - there.z)

    points = [route[0], *(b for a, b in pairwise(route) if _apart_m(a, b) + abs(a.z - b.z) > 0.01)]
    forwards = gap_m(points[0], start) + gap_m(points[-1], end)
    if gap_m(points[-1], start) + gap_m(points[0], end) < forwards:
        points.reverse()
    for site, tip in ((start, 0), (end, -1)):
        gap = gap_m(points[tip], site)
        if _is_real(site) and gap > _SAME_PLACE_M:
            points.insert(len(points) if tip else 0, _at(site))
            if gap > _FAR_FROM_SITE_M:
                words = text("mains.route.stops_short", site=site.site.id, gap=gap)
                record.find("main.route", "warn", words, gap, _FAR_FROM_SITE_M, "m")
    return points


def _with_lengths(
    main: Main,
    sections: tuple[MainSection, ...],
    ground_m: float | None,
    riser_m: float,
    record: Calculation,
) -> tuple[MainSection, ...]:
    stated_m = sum(section.length_m or 0.0 for section in sections if not section.column)
    if all(section.length_m for section in sections):
        if ground_m is not None:
            slack_m = _LENGTH_TOLERANCE * ground_m + _SAME_PLACE_M
            routed = bool(main.route or main.route_file)
            if stated_m < ground_m - slack_m or (
                routed and stated_m > ground_m + riser_m + slack_m
            ):
                words = text("mains.route.length", stated=stated_m, measured=ground_m)
                record.find("main.length", "warn", words, stated_m, ground_m, "m")
        record.given("length", sum(s.length_m or 0.0 for s in sections), "m", "stated")
        return sections
    if ground_m is None or ground_m + riser_m < _SAME_PLACE_M:
        raise _refused(main, text("mains.route.no_length"))
    rest_m = ground_m + riser_m - stated_m
    if rest_m < _SAME_PLACE_M:
        raise _refused(main, text("mains.route.none_left", stated=stated_m, measured=ground_m))
    record.given("length", ground_m + riser_m, "m", "measured")
    return tuple(s if s.length_m else s.model_copy(update={"length_m": rest_m}) for s in sections)


def _refused(main: Main, words: Text) -> InputRefused:
    return InputRefused([setting_problem(f"mains.{main.id}.sections", words, subject=main.id)])


def _cut(
    course: Profile,
    names: list[str | None],
    joints: Floats,
    sections: tuple[MainSection, ...],
    assumed: bool,
) -> Alignment:
    """Points at every vertex and joint, and close enough between them for a pipe to change."""
    step_m = STOCK_LENGTH_M * math.ceil(joints[-1] / STOCK_LENGTH_M / _MOST_CUTS)
    along = course.chainage_m.round(
        6
    )  # or a joint and a vertex at one place would differ by a hair
    named = dict(zip(along.tolist(), names, strict=True))
    fixed = np.unique([*named, *joints.round(6)])
    cuts = [np.arange(a, max(b - step_m / 2, a + 1e-7), step_m) for a, b in pairwise(fixed)]
    chainage = np.concatenate([*cuts, fixed[-1:]])
    x, y, ground, known, cover_m = (
        np.interp(chainage, along, row)
        for row in (course.x, course.y, course.ground_m, course.known, course.cover_m)
    )
    middles = (chainage[:-1] + chainage[1:]) / 2
    section_of = tuple(np.searchsorted(joints[:-1], middles).tolist())
    hangs = [sections[section].column for section in section_of]
    return Alignment(
        chainage,
        x,
        y,
        ground,
        known == 1,
        np.where([*hangs, False], 0.0, cover_m),
        tuple(named.get(at) for at in chainage.tolist()),
        tuple(at in named for at in chainage.tolist()),
        section_of,
        sections,
        assumed,
    )
