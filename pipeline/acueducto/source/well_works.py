"""A well as it is built, against the water that is drawn from it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from acueducto.campaign.sources import Source
from acueducto.core.findings import Finding, Status
from acueducto.core.units import MM_PER_INCH
from acueducto.source.assessment import SourceAssessments
from acueducto.system.flows import MainFlows
from acueducto.words import text

_SUBMERGENCE_M = 2.0
_SEAL_M = 3.0
_ENTRANCE_MS = 0.03  # faster water brings sand, and encrusts the screen


@dataclass(frozen=True)
class WellChecks:
    findings: tuple[Finding, ...] = ()


def check_wells(
    sources: tuple[Source, ...], assessed: SourceAssessments, flows: MainFlows
) -> WellChecks:
    findings: list[Finding] = []
    for source in sources:
        draw = flows.by_source.get(source.id)
        level_m = assessed.by_id[source.id].dynamic_depth_m if source.works else None
        findings += _checks(source, level_m, draw.flow_m3s if draw else None)
    return WellChecks(tuple(findings))


def _checks(source: Source, level_m: float | None, flow_m3s: float | None) -> Iterator[Finding]:
    if not (works := source.works):
        return

    def found(check: str, key: str, status: Status, value: float, limit: float) -> Finding:
        words = text(f"power.well.{key}", id=source.id, value=value, limit=limit)
        unit = "m/s" if key == "entrance" else "m"
        return Finding(check, status, words, source.id, value, limit, unit)

    top_m, bottom_m = works.screen_m or (math.inf, math.inf)
    if (setting_m := works.pump_setting_m) and level_m is not None:
        under_m = setting_m - level_m
        if under_m <= 0:
            yield found("source.available_drawdown", "dry", "fail", setting_m, level_m)
        else:
            status: Status = "pass" if under_m >= _SUBMERGENCE_M else "warn"
            yield found("well.pump_setting", "submerged", status, under_m, _SUBMERGENCE_M)
    elif setting_m:
        words = text("power.well.no_level", id=source.id)
        yield Finding("well.pump_setting", "unknown", words, source.id)
    if setting_m and top_m < setting_m <= bottom_m:
        yield found("well.pump_setting", "in_screen", "warn", setting_m, top_m)
    if level_m is not None and level_m > top_m:
        yield found("well.screen", "bare_screen", "warn", level_m, top_m)
    if works.seal_m is not None:
        status = "pass" if works.seal_m >= _SEAL_M else "warn"
        yield found("well.seal", "seal", status, works.seal_m, _SEAL_M)
    wet_m = bottom_m - max(top_m, level_m or 0.0) if works.screen_m else 0.0
    if wet_m > 0 and flow_m3s and source.casing_in and works.screen_open_percent:
        wall_m2 = math.pi * source.casing_in * MM_PER_INCH / 1000 * wet_m
        speed = flow_m3s / (wall_m2 * works.screen_open_percent / 100)
        status = "pass" if speed <= _ENTRANCE_MS else "warn"
        yield found("well.screen", "entrance", status, speed, _ENTRANCE_MS)
