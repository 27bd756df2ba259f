"""The flow that a source can give, and the flow that is asked of it."""

from dataclasses import dataclass, replace

from acueducto.campaign.sources import Source
from acueducto.core.findings import Finding, Status
from acueducto.core.norms import bound, cite
from acueducto.core.units import LITRES_PER_M3, lps_if_known
from acueducto.core.workings import Given, Working
from acueducto.ingest.gaugings import Gaugings
from acueducto.source.levels import forecast_doubts
from acueducto.source.wells.analysis import Analysis
from acueducto.source.wells.forecast import Response, season_time_s
from acueducto.words import Text, text
from acueducto_rules import Pack, Rule

# The rest is left for dry years, neighbours' wells and the clogging of the screen.
USABLE_DRAWDOWN = 0.7
# A stated yield may round the measured one up by this much.
_ROUNDING = 1.02


@dataclass(frozen=True)
class Yield:
    flow_m3s: float | None = None
    safe_m3s: float | None = None  # of a well, from its test
    at_least: bool = False  # the test proved this much, and did not show the well's limit
    doubts: tuple[Text, ...] = ()
    givens: tuple[Given, ...] = ()
    workings: tuple[Working, ...] = ()
    findings: tuple[Finding, ...] = ()


@dataclass(frozen=True)
class Requirement:
    flow_m3s: float
    working: Working
    rule: Rule | None = None  # None where the norm is silent, and the peak day is asked


def yield_of(
    source: Source, hours_per_day: float, analysis: Analysis | None, gaugings: Gaugings | None
) -> Yield:
    """The stated yield, unless the field data shows a lower one."""
    measured = Yield()
    if gaugings and gaugings.visits:
        measured = _gauged(gaugings)
    elif analysis and analysis.response:
        measured = _safe(source, hours_per_day, analysis, analysis.response)
    if source.yield_lps is None:
        return measured
    stated_m3s = source.yield_lps / LITRES_PER_M3
    givens = (Given(text("source.label.yield"), source.yield_lps, "L/s", "stated"),)
    measured = replace(measured, givens=givens + measured.givens)
    shown_m3s = analysis.tested_m3s if analysis and measured.at_least else measured.flow_m3s
    if shown_m3s is None or stated_m3s <= _ROUNDING * shown_m3s:
        return replace(measured, flow_m3s=stated_m3s, at_least=False, doubts=())
    shown_lps = shown_m3s * LITRES_PER_M3
    key = "source.stated_unproven" if measured.at_least else "source.stated_too_high"
    words = text(key, stated=source.yield_lps, shown=shown_lps)
    found = Finding(
        "source.stated_yield", "warn", words, source.id, source.yield_lps, shown_lps, "L/s"
    )
    if measured.at_least:
        doubts = (text("source.doubt.untested", tested=shown_lps),)
        measured = replace(measured, flow_m3s=stated_m3s, at_least=False, doubts=doubts)
    return replace(measured, findings=(found,))


def _gauged(gaugings: Gaugings) -> Yield:
    lowest = min(gaugings.visits, key=lambda visit: visit.flow_m3s)
    label = text("source.label.lowest_gauging", when=lowest.label or "—")
    dry = any(visit.dry_season for visit in gaugings.visits)
    return Yield(
        lowest.flow_m3s,
        doubts=() if dry or gaugings.spans_seasons else (text("source.doubt.one_season"),),
        givens=(Given(label, lowest.flow_m3s * LITRES_PER_M3, "L/s", "measured"),),
    )


def _safe(source: Source, hours_per_day: float, analysis: Analysis, response: Response) -> Yield:
    """The rate that takes a dry season to use the usable drawdown; never over the rate tested."""
    available_m = source.available_drawdown_m
    givens: tuple[Given, ...]
    if available_m is not None:
        usable_m = USABLE_DRAWDOWN * available_m
        givens = (
            Given(text("source.label.available"), available_m, "m", "stated"),
            Given(text("source.label.usable"), 100 * USABLE_DRAWDOWN, "%", "assumed"),
        )
    elif analysis.tested_drawdown_m is not None:
        usable_m = analysis.tested_drawdown_m
        givens = (Given(text("source.label.tested_drawdown"), usable_m, "m", "measured"),)
    else:
        return Yield()
    time_s = season_time_s(hours_per_day)
    limit_m3s = response.flow_m3s(usable_m, time_s)
    safe_m3s = min(limit_m3s, analysis.tested_m3s)
    terms = {
        "s": usable_m,
        "B": response.drawdown_m(1.0, time_s) - response.c_s2m5,
        "C": response.c_s2m5,
        "Qp": analysis.tested_m3s * LITRES_PER_M3,
    }
    formula = "min(1000 × 2 × {s} / ({B} + √({B}^2 + 4 × {C} × {s})), {Qp})"
    label = text("source.label.safe_yield")
    return Yield(
        safe_m3s,
        safe_m3s,
        at_least=available_m is None or limit_m3s > analysis.tested_m3s,
        doubts=forecast_doubts(analysis),
        givens=givens,
        workings=(Working(label, "Qs", formula, terms, safe_m3s * LITRES_PER_M3, "L/s"),),
    )


def requirement_of(kind: str, mean_m3s: float, max_day_m3s: float, norm: Pack) -> Requirement:
    """The most that the norm asks of a source that serves these demands; at least the peak day."""

    def times(factor: float, symbol: str, flow_m3s: float, rule: Rule | None) -> Requirement:
        terms = {"k": factor, symbol: flow_m3s * LITRES_PER_M3}
        label, formula = text("source.label.required"), f"{{k}} × {{{symbol}}}"
        working = Working(label, "Qr", formula, terms, factor * terms[symbol], "L/s")
        return Requirement(factor * flow_m3s, working, rule)

    asked = []
    for rule_id, symbol, flow_m3s in (
        ("source.yield_mean_day", "Qm", mean_m3s),
        ("source.yield_max_day", "Qmd", max_day_m3s),
    ):
        rule = norm.limit(rule_id, source=kind)
        if factor := bound(rule, "min", "-", hard=True) or bound(rule, "min", "-"):
            asked.append(times(factor.value, symbol, flow_m3s, rule))
    asked.append(times(1.0, "Qmd", max_day_m3s, None))
    return max(asked, key=lambda requirement: round(requirement.flow_m3s, 12))


def check_yield(source: Source, given: Yield, required: Requirement | None) -> Finding:
    subject = source.id
    flow_lps = lps_if_known(given.flow_m3s)
    if required is None:
        words = text("source.no_demand", flow=flow_lps or 0.0)
        return Finding("source.yield", "unknown", words, subject, flow_lps, unit="L/s")
    required_lps, rule = required.flow_m3s * LITRES_PER_M3, required.rule
    status: Status
    if flow_lps is None:
        key = "source.ungranted" if source.kind == "connection" else "source.unmeasured"
        status, words = "unknown", text(key, required=required_lps)
    elif flow_lps >= required_lps * (1 - 1e-9):
        status, words = "pass", text("source.enough", flow=flow_lps, required=required_lps)
        if given.doubts:
            status, words = "warn", text("source.doubtful", statement=words, doubts=given.doubts)
    elif given.at_least:
        status, words = "unknown", text("source.unproven", flow=flow_lps, required=required_lps)
    else:
        status = "fail" if rule is None else rule.severity if rule.min else "warn"
        words = text("source.short", flow=flow_lps, required=required_lps)
    found = Finding("source.yield", status, words, subject, flow_lps, required_lps, "L/s")
    return cite(found, rule) if rule else found
