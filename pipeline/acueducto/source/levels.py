"""The water level that a source's mains start from."""

from dataclasses import dataclass, replace

from acueducto.campaign.sources import Source
from acueducto.core.findings import Finding, Status
from acueducto.core.units import LITRES_PER_M3, M_HEAD_PER_PSI, SECONDS_PER_HOUR
from acueducto.core.workings import Given, Working
from acueducto.source.wells.analysis import Analysis
from acueducto.source.wells.forecast import DRY_SEASON_DAYS, Response, season_time_s
from acueducto.system.flows import MainFlow
from acueducto.words import Text, text

# A stated depth may be this much shallower than the forecast before it is questioned.
_DEPTH_TOLERANCE_M = 0.5


@dataclass(frozen=True)
class Levels:
    level_m: float | None = None
    static_level_m: float | None = None
    pressure_levels_m: tuple[float, ...] = ()
    dynamic_depth_m: float | None = None
    drawdown_m: float | None = None  # after one day's pumping at the design flow
    season_drawdown_m: float | None = None  # after a dry season of such days
    givens: tuple[Given, ...] = ()
    workings: tuple[Working, ...] = ()
    findings: tuple[Finding, ...] = ()


def levels_of(
    source: Source, ground_m: float | None, draw: MainFlow | None, analysis: Analysis | None
) -> Levels:
    if source.kind == "well":
        return _well(source, ground_m, draw, analysis)
    if source.kind != "connection":
        return Levels(ground_m, ground_m)
    if ground_m is None or not source.pressures_psi:
        return Levels()
    heads_m = tuple(ground_m + psi * M_HEAD_PER_PSI for psi in source.pressures_psi)
    lowest_psi = min(source.pressures_psi)
    terms = {"z": ground_m, "p": lowest_psi, "k": M_HEAD_PER_PSI}
    return Levels(
        min(heads_m),
        max(heads_m),
        heads_m,
        givens=(Given(text("source.label.lowest_pressure"), lowest_psi, "psi", "stated"),),
        workings=(
            Working(text("source.label.level"), "H", "{z} + {k} × {p}", terms, min(heads_m), "m"),
        ),
    )


def _well(
    source: Source, ground_m: float | None, draw: MainFlow | None, analysis: Analysis | None
) -> Levels:
    static_m, dynamic_m = source.static_depth_m, source.dynamic_depth_m
    givens, workings = [], []
    if static_m is not None:
        givens.append(Given(text("source.label.static_depth"), static_m, "m", "stated"))
    elif analysis and (static_m := analysis.test.static_depth_m) is not None:
        givens.append(Given(text("source.label.static_depth"), static_m, "m", "measured"))
    levels = Levels()
    if draw and analysis and analysis.response:
        levels = _forecast(source, draw, analysis, analysis.response)
    findings = list(levels.findings)
    label = text("source.label.dynamic_depth")
    forecast_m = None
    if static_m is not None and levels.drawdown_m is not None:
        forecast_m = static_m + levels.drawdown_m
        if dynamic_m is None:
            terms = {"NE": static_m, "s": levels.drawdown_m}
            workings.append(Working(label, "ND", "{NE} + {s}", terms, forecast_m, "m"))
    if dynamic_m is not None:
        givens.append(Given(label, dynamic_m, "m", "stated"))
        if forecast_m is not None and forecast_m > dynamic_m + _DEPTH_TOLERANCE_M:
            words = text("source.too_shallow", stated=dynamic_m, forecast=forecast_m)
            findings.append(
                Finding(
                    "source.dynamic_level", "warn", words, source.id, dynamic_m, forecast_m, "m"
                )
            )
    elif (dynamic_m := forecast_m) is None and draw:
        key = "source.no_dynamic" if levels.drawdown_m is None else "source.no_static"
        findings.append(Finding("source.dynamic_level", "unknown", text(key), source.id))
    findings += _check_available(source, static_m, levels.season_drawdown_m)
    level_m = None
    if ground_m is not None and dynamic_m is not None:
        level_m, terms = ground_m - dynamic_m, {"z": ground_m, "ND": dynamic_m}
        workings.append(Working(text("source.label.level"), "H", "{z} − {ND}", terms, level_m, "m"))
    return replace(
        levels,
        level_m=level_m,
        static_level_m=None if ground_m is None or static_m is None else ground_m - static_m,
        dynamic_depth_m=dynamic_m,
        givens=(*givens, *levels.givens),
        workings=(*levels.workings, *workings),
        findings=tuple(findings),
    )


def _forecast(source: Source, draw: MainFlow, analysis: Analysis, response: Response) -> Levels:
    run_s = draw.hours_per_day * SECONDS_PER_HOUR
    day = _drawdown(text("source.label.drawdown"), response, draw.flow_m3s, run_s)
    season_s = season_time_s(draw.hours_per_day)
    season = _drawdown(text("source.label.season_drawdown"), response, draw.flow_m3s, season_s)
    words = text(
        "source.drawdown",
        flow=draw.flow_m3s * LITRES_PER_M3,
        hours=draw.hours_per_day,
        day=day.value,
        season=season.value,
        days=DRY_SEASON_DAYS,
    )
    doubts = forecast_doubts(analysis)
    if draw.flow_m3s > 1.02 * analysis.tested_m3s:
        doubts += (text("source.doubt.untested", tested=analysis.tested_m3s * LITRES_PER_M3),)
    if doubts:
        words = text("source.doubtful", statement=words, doubts=doubts)
    status: Status = "warn" if doubts else "pass"
    return Levels(
        drawdown_m=day.value,
        season_drawdown_m=season.value,
        givens=(Given(text("source.label.dry_season"), DRY_SEASON_DAYS, "d", "assumed"),),
        workings=(day, season),
        findings=(Finding("source.drawdown", status, words, source.id, day.value, unit="m"),),
    )


def forecast_doubts(analysis: Analysis) -> tuple[Text, ...]:
    if analysis.tested_drawdown_m is None:
        return (text("source.doubt.well_unread"),)
    cautious = analysis.response and analysis.response.cautious
    return (text("source.doubt.poor_fit"),) if cautious else ()


def _drawdown(label: Text, response: Response, flow_m3s: float, time_s: float) -> Working:
    terms = {
        "Q": flow_m3s,
        "b": response.b_sm2,
        "m": response.m_sm2,
        "t": max(time_s, response.least_time_s),
        "C": response.c_s2m5,
    }
    formula = "{Q} × ({b} + {m} × ln({t})) + {C} × {Q}^2"
    return Working(label, "s", formula, terms, response.drawdown_m(flow_m3s, time_s), "m")


def _check_available(
    source: Source, static_m: float | None, season_m: float | None
) -> list[Finding]:
    drawdowns = [] if season_m is None else [season_m]
    if source.dynamic_depth_m is not None and static_m is not None:
        drawdowns.append(source.dynamic_depth_m - static_m)
    available_m = source.available_drawdown_m
    if available_m is None or not drawdowns:
        return []
    drawdown_m = max(drawdowns)
    fits = drawdown_m <= available_m
    key = "source.stays_wet" if fits else "source.runs_dry"
    words = text(key, drawdown=drawdown_m, available=available_m)
    status: Status = "pass" if fits else "fail"
    check = "source.available_drawdown"
    return [Finding(check, status, words, source.id, drawdown_m, available_m, "m")]
