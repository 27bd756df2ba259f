"""What is really drawn from each source, against what it gives."""

from collections.abc import Iterator, Mapping

from acueducto.core.findings import Finding, Status
from acueducto.core.units import LITRES_PER_M3, lps_if_known
from acueducto.source.assessment import SourceAssessment
from acueducto.source.naming import named
from acueducto.system.flows import FLOW_TOLERANCE, MainFlow, MainFlows
from acueducto.words import text


def check_draws(
    flows: MainFlows, sources: Mapping[str, SourceAssessment], max_day_m3s: float
) -> tuple[Finding, ...]:
    """A pump that runs part of the day draws faster than the daily demand, and must fit too."""
    if not flows.by_source:
        return tuple(_untapped([sources[name] for name in flows.scheme.sources], max_day_m3s))
    found = (_check(sources[name], draw) for name, draw in flows.by_source.items())
    return tuple(map(named, filter(None, found)))


def _check(source: SourceAssessment, draw: MainFlow) -> Finding | None:
    drawn_lps, yield_lps = draw.flow_m3s * LITRES_PER_M3, lps_if_known(source.yield_m3s)
    status: Status
    if yield_lps is None:
        if draw.flow_m3s <= (source.required_m3s or 0.0) * (1 + FLOW_TOLERANCE):
            return None  # `source.yield` asks for as much already
        status, key = "unknown", "unmeasured"
    elif drawn_lps > yield_lps * (1 + FLOW_TOLERANCE):
        status = key = "unknown" if source.yield_at_least else "fail"
    elif draw.at_least:  # of a ram that could not be designed
        return None
    else:
        status = key = "pass"
    words = text(
        f"source.draw.{key}", drawn=drawn_lps, hours=draw.hours_per_day, flow=yield_lps or 0.0
    )
    return Finding("source.draw", status, words, source.id, drawn_lps, yield_lps, "L/s")


def _untapped(sources: list[SourceAssessment], max_day_m3s: float) -> Iterator[Finding]:
    """With no main yet, all that can be said is whether even all of them together fall short."""
    if not sources or any(s.yield_m3s is None or s.yield_at_least for s in sources):
        return
    lps = sum(source.yield_m3s or 0.0 for source in sources) * LITRES_PER_M3
    if (needed_lps := max_day_m3s * LITRES_PER_M3) > lps * (1 + FLOW_TOLERANCE):
        words = text("source.draw.together", flow=lps, needed=needed_lps)
        yield Finding("source.draw", "fail", words, sources[0].id, needed_lps, lps, "L/s")
