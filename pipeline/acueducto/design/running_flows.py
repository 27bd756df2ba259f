"""Each main's flow and hours as it would really run, once its pipe and machine are known."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from acueducto.core.findings import Finding
from acueducto.core.units import LITRES_PER_M3
from acueducto.design.mains.model import MainDesign, Mains
from acueducto.source.assessment import SourceAssessment
from acueducto.source.draws import check_draws
from acueducto.system.flows import MainFlow, MainFlows


@dataclass(frozen=True)
class RunningFlows:
    flows: MainFlows = field(default_factory=MainFlows)
    findings: tuple[Finding, ...] = ()

    def summary(self) -> dict[str, Any]:
        sources = {
            name: {"draw_lps": draw.flow_m3s * LITRES_PER_M3, "draw_hours": draw.hours_per_day}
            for name, draw in self.flows.by_source.items()
        }
        return {"sources": sources} if sources else {}


def work_out_running(
    designed: MainFlows, mains: Mains, sources: Mapping[str, SourceAssessment], max_day_m3s: float
) -> RunningFlows:
    """A pump runs at its operating point, and nothing carries more than its source gives."""
    pairs = {
        name: _as_run(main, designed.by_main[name], designed.drawn_by_main[name])
        for name, main in mains.by_id.items()
    }
    flows = replace(
        designed,
        by_main={name: delivered for name, (delivered, _) in pairs.items()},
        drawn_by_main={name: drawn for name, (_, drawn) in pairs.items()},
        findings=(),
    )
    findings = check_draws(flows, sources, max_day_m3s)
    limited = dict(flows.by_main)
    for found in findings:
        if found.status == "fail" and found.value and found.limit:
            for main in flows.scheme.out_of(found.subject):
                met = min(limited[main.id].met, found.limit / found.value)
                limited[main.id] = replace(limited[main.id], met=met)
    return RunningFlows(replace(flows, by_main=limited), findings)


def _as_run(main: MainDesign, flow: MainFlow, drawn: MainFlow) -> tuple[MainFlow, MainFlow]:
    """What it delivers, and what it draws."""
    most_m3s = main.capacity_m3s
    if main.ram:
        plant = main.ram.plant
        most_m3s = plant.delivery_m3s if plant else 0.0
        drawn = replace(drawn, flow_m3s=plant.drive_flow_m3s, at_least=False) if plant else drawn
    elif main.pump and main.pump.curve:
        if rate_m3s := main.pump.operating_flow_m3s:
            return flow.at_rate(rate_m3s / (1 + flow.wash)), drawn.at_rate(rate_m3s)
        most_m3s = 0.0  # it cannot reach the tank
    met = 1.0 if most_m3s is None else min(1.0, most_m3s / flow.raw_m3s)
    return replace(flow, met=met), drawn
