"""The routes that mains follow: runs of survey points, or lines draped on the terrain."""

import math
from dataclasses import dataclass, field

from acueducto.campaign.mains import MainKeys
from acueducto.core.findings import Finding
from acueducto.ingest.routes import RouteLines
from acueducto.ingest.survey.model import Survey, check_point
from acueducto.system.profile import drape
from acueducto.terrain.surface import Terrain
from acueducto.words import Text, text

RUN = ".."
LEVELLED_M = 0.15  # a smaller bump along a main is dug through, and is no station


@dataclass(frozen=True)
class RoutePoint:
    x: float
    y: float
    z: float
    name: str | None = None


@dataclass(frozen=True)
class Routes:
    by_key: dict[str, tuple[RoutePoint, ...]] = field(default_factory=dict)
    findings: tuple[Finding, ...] = ()

    def of(self, main: MainKeys) -> tuple[RoutePoint, ...]:
        return self.by_key.get(_key(main), ())


def trace_routes(
    mains: tuple[MainKeys, ...], survey: Survey, terrain: Terrain, lines: RouteLines
) -> Routes:
    by_key: dict[str, tuple[RoutePoint, ...]] = {}
    findings = []
    for main in mains:
        if main.route:
            points = filter(None, map(survey.point, point_ids(main.route, survey)))
            by_key[_key(main)] = tuple(
                RoutePoint(p.x, p.y, p.z, p.id) for p in points if p.z is not None
            )
        elif main.route_file:
            bends = [(x, y, math.nan) for x, y, *_ in lines.of(main.route_file)]
            ground = drape(terrain, [bends], LEVELLED_M)[0].profile
            places = zip(
                ground.x.tolist(), ground.y.tolist(), ground.ground_m.tolist(), strict=True
            )
            by_key[_key(main)] = tuple(RoutePoint(*place) for place in places)
            if not ground.known.all():
                percent = 100 * ground.unknown_m / (ground.length_m or 1.0)
                words = text("mains.route.off_terrain", main=main.id, percent=percent)
                findings.append(Finding("main.route", "warn", words, main.id, percent, unit="%"))
    return Routes(by_key, tuple(findings))


def point_ids(route: tuple[str, ...], survey: Survey) -> list[str]:
    """The route with each `first..last` written out, forwards or backwards through the survey."""
    ids: list[str] = []
    for entry in route:
        ends = [survey.places(end.strip()) for end in entry.split(RUN)]
        if survey.places(entry) or len(ends) != 2 or not all(ends):
            ids += [entry] if survey.places(entry) else [end.strip() for end in entry.split(RUN)]
            continue
        first, last = ends[0][0], ends[1][0]
        run = survey.points["id"].iloc[min(first, last) : max(first, last) + 1].unique().tolist()
        ids += run if first <= last else run[::-1]
    return ids


def route_faults(route: tuple[str, ...], survey: Survey) -> list[Text]:
    ids = point_ids(route, survey)
    faults = [fault for name in dict.fromkeys(ids) if (fault := check_point(survey, name))]
    if len(set(ids)) < 2:
        faults.append(text("mains.route.one_point"))
    return faults


def _key(main: MainKeys) -> str:
    return main.route_file.model_dump_json() if main.route_file else "\n".join(main.route)
