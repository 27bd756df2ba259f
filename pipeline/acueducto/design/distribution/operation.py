"""Days of operation: tank levels on the peak day, and water age and chlorine on the mean one."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from acueducto.campaign.hydraulics import OperationSettings
from acueducto.core.arrays import Floats
from acueducto.core.findings import Finding, some
from acueducto.core.workings import Given
from acueducto.design.distribution.between_nodes import dry_places
from acueducto.design.distribution.model import Distribution
from acueducto.design.distribution.operation_checks import (
    check_age,
    check_chlorine,
    check_level,
    check_pressure,
    runs_dry,
)
from acueducto.design.distribution.operation_setup import OperatedSystem, days_of
from acueducto.design.tanks import TankDesign
from acueducto.hydraulics.epanet.audit import valve_findings
from acueducto.hydraulics.epanet.extended import Chlorine, Period, Vessel, simulate
from acueducto.system.day import HOURS
from acueducto.system.flows import MainFlow
from acueducto.words import text
from acueducto_rules import Pack

USUAL_BULK_DECAY_PER_DAY = 0.5


@dataclass(frozen=True)
class TankRun:
    """A tank through a run of peak days, hour by hour from the first midnight."""

    level_m: tuple[float, ...]  # above its floor
    inflow_m3s: tuple[float, ...]
    lowest_percent: float  # of its useful volume
    empty_hours: float
    sinking: bool  # its mains give the same each day, and each day ends lower
    hours_by_main: dict[str, float]  # that each main runs a day, after the first


@dataclass(frozen=True)
class OperationRun:
    """Figures by node are the worst of the last day, at nodes that draw water."""

    pattern: tuple[float, ...] = ()
    tanks: dict[str, TankRun] = field(default_factory=dict)
    min_pressure_m: dict[str, float] = field(default_factory=dict)
    max_age_h: dict[str, float] = field(default_factory=dict)
    min_chlorine_mgl: dict[str, float] = field(default_factory=dict)
    givens: tuple[Given, ...] = ()
    findings: tuple[Finding, ...] = ()

    def summary(self) -> dict[str, Any]:
        if not self.tanks:
            return {}
        figures = {
            "min_pressure_m": min(self.min_pressure_m.values(), default=None),
            "max_age_h": max(self.max_age_h.values(), default=None),
            "min_chlorine_mgl": min(self.min_chlorine_mgl.values(), default=None),
            "tanks": {
                name: {
                    "min_level_m": min(run.level_m),
                    "lowest_percent": run.lowest_percent,
                    "empty_hours": run.empty_hours,
                }
                for name, run in self.tanks.items()
            },
            "mains": {
                main: {"hours_per_day": hours}
                for run in self.tanks.values()
                for main, hours in run.hours_by_main.items()
            },
        }
        return {"operation": figures}


def operate(
    system: OperatedSystem, dose_mgl: float | None, water_norms: Sequence[Pack]
) -> OperationRun:
    """`dose_mgl` is the free chlorine in the water that enters the tanks."""
    design, tanks, demand, settings = system.design, system.tanks, system.demand, system.settings
    if not design.network.pipes:
        return OperationRun()
    sized = all(tanks[tank].area_m2 for tank in design.heads_m)
    if not (design.flows and sized and demand.max_day_m3s and any(design.demands_m3s.values())):
        words = text("operation.no_demand" if design.flows else "operation.no_network")
        return OperationRun(findings=(Finding("operation.tank_level", "unknown", words),))
    peak_day = days_of(system, demand.max_day_m3s)
    busy = simulate(replace(peak_day, spill=True))
    dry = any(runs_dry(hours, settings.days) for hours in busy.empty_h.values())
    if busy.unbalanced_at_h is not None and not dry:
        words = text("operation.unbalanced", hour=busy.unbalanced_at_h)
        return OperationRun(findings=(Finding("operation.tank_level", "fail", words),))
    runs = {v.id: _tank_run(v, tanks[v.id].dead_depth_m, busy) for v in peak_day.vessels}
    findings = [
        check_level(name, run.lowest_percent, run.empty_hours, run.sinking, settings.days)
        for name, run in runs.items()
    ]
    findings = [_if_measured(found, tanks[found.subject]) for found in findings]
    told = design.peak.troubled if design.peak else ()
    findings += valve_findings(tuple(valve for valve in busy.troubled if valve not in told))
    givens = _givens(settings, dose_mgl, system.mains.by_main.values())
    result = OperationRun(peak_day.pattern, runs, givens=tuple(givens))
    if dry:  # pipes that run dry are not modelled
        return replace(result, findings=tuple(findings))

    chlorine = _chlorine(dose_mgl, runs, settings) if dose_mgl else None
    mean_day = replace(days_of(system, demand.average_m3s), chlorine=chlorine)
    quiet = simulate(mean_day)
    result = replace(result, min_pressure_m=_worst(design, busy.pressure_m, highest=False))
    if quiet.unbalanced_at_h is None:
        result = replace(result, max_age_h=_worst(design, quiet.age_h, highest=True))
        if quiet.chlorine_mgl is not None:
            residuals = _worst(design, quiet.chlorine_mgl, highest=False)
            result = replace(result, min_chlorine_mgl=residuals)
    served = set(design.served)
    held_m = {node: m for node, m in result.min_pressure_m.items() if node in served}
    findings += [*check_pressure(held_m, design.min_pressure_m), *_check_dry(design, busy)]
    findings += check_age(result.max_age_h, peak_day.hours)
    findings += check_chlorine(result.min_chlorine_mgl, dose_mgl, water_norms, settings)
    return replace(result, findings=tuple(findings))


def _check_dry(design: Distribution, period: Period) -> Iterator[Finding]:
    """A stated pattern may have a sharper peak than the one that the pipes were sized for."""
    lowest_m = np.fmin.reduce(period.pressure_m[-HOURS:]).tolist()
    nodes = zip(design.network.nodes, lowest_m, strict=True)
    head_m = {node.id: node.elevation_m + m for node, m in nodes} | design.heads_m
    told = set(design.served)  # by `check_pressure`
    if dry_m := {name: m for name, m in dry_places(design, head_m).items() if name not in told}:
        worst, lack_m = next(iter(dry_m.items()))
        words = text("operation.dry_between", places=some(dry_m), lack=lack_m)
        yield Finding("operation.pressure", "fail", words, worst, -lack_m, 0.0, "m")


def _if_measured(found: Finding, tank: TankDesign) -> Finding:
    """A tank whose volume was assumed is shown neither to last nor to run dry."""
    if not tank.unmeasured:
        return found
    words = text("operation.volume_assumed", finding=found.text, volume=tank.volume_m3 or 0.0)
    return replace(found, status="unknown", text=words)


def _chlorine(
    dose_mgl: float, tanks: Mapping[str, object], settings: OperationSettings
) -> Chlorine:
    stated = settings.bulk_decay_per_day
    bulk_per_day = USUAL_BULK_DECAY_PER_DAY if stated is None else stated
    return Chlorine(dict.fromkeys(tanks, dose_mgl), bulk_per_day, settings.wall_decay_m_per_day)


def _tank_run(vessel: Vessel, dead_m: float, period: Period) -> TankRun:
    level_m, empty_h = period.level_m[vessel.id], period.empty_h[vessel.id]
    flows = {inflow.id: period.inflow_m3s[inflow.id] for inflow in vessel.inflows}
    inflow_m3s = sum(flows.values(), np.zeros_like(level_m))
    return TankRun(
        tuple((dead_m + level_m).tolist()),
        tuple(inflow_m3s.tolist()),
        lowest_percent=0.0 if empty_h else 100 * float(level_m.min()) / vessel.depth_m,
        empty_hours=empty_h,
        sinking=_sinking(level_m / vessel.depth_m, inflow_m3s),
        hours_by_main={
            inflow.id: HOURS * min(1.0, float(flows[inflow.id][HOURS:-1].mean()) / inflow.flow_m3s)
            for inflow in vessel.inflows
            if inflow.id != vessel.id and len(level_m) > HOURS + 1
        },
    )


def _sinking(fullness: Floats, inflow_m3s: Floats) -> bool:
    if len(fullness) <= 2 * HOURS:
        return False
    before, last = inflow_m3s[-2 * HOURS - 1 : -1].reshape(2, HOURS).sum(axis=1)
    steady = last > 0 and abs(last - before) <= 0.001 * last
    return bool(steady and fullness[-1] < fullness[-1 - HOURS] - 0.01)


def _worst(design: Distribution, hourly: Floats, *, highest: bool) -> dict[str, float]:
    last_day = hourly[-HOURS:]
    worst = (np.fmax if highest else np.fmin).reduce(last_day)
    return {
        node.id: value
        for node, value in zip(design.network.nodes, worst.tolist(), strict=True)
        if node.kind == "junction" and design.demands_m3s.get(node.id) and np.isfinite(value)
    }


def _givens(
    settings: OperationSettings, dose_mgl: float | None, mains: Collection[MainFlow]
) -> Iterator[Given]:
    def given(key: str, unit: str, value: float = 0.0) -> Given:
        stated = getattr(settings, key)
        usual = stated == OperationSettings.model_fields[key].default
        shown = value if stated is None else stated
        return Given(text(f"operation.{key}"), shown, unit, "assumed" if usual else "stated")

    if settings.pattern:
        yield Given(text("storage.pattern"), text("operation.pattern_stated"), "", "stated")
    else:
        yield Given(text("storage.pattern"), text("operation.pattern_assumed"), "", "assumed")
    yield given("days", "d")
    if any(flow.on_call for flow in mains):
        on_percent, off_percent = settings.switch_percents
        yield given("pump_on_percent", "%", on_percent)
        yield given("pump_off_percent", "%", off_percent)
    if any(flow.start_hour is not None for flow in mains):
        yield given("pump_start_hour", "h")
    if dose_mgl:
        yield Given(text("operation.chlorine_mgl"), dose_mgl, "mg/L", "designed")
        yield given("bulk_decay_per_day", "1/d", USUAL_BULK_DECAY_PER_DAY)
        yield given("wall_decay_m_per_day", "m/d")
