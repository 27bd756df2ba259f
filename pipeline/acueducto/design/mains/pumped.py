"""A pumped main: its pipes, its pumps and their running."""

from dataclasses import replace
from functools import partial

import numpy as np

from acueducto.core.findings import Status
from acueducto.core.units import KW_PER_HP, LITRES_PER_M3, SECONDS_PER_HOUR
from acueducto.demand.conveyance import longest_hours
from acueducto.design.mains.assembly import assemble
from acueducto.design.mains.economic import choose_sizes, classed
from acueducto.design.mains.events import PumpTraits
from acueducto.design.mains.inputs import MainInputs
from acueducto.design.mains.intake import (
    bypass_flows,
    check_npsh,
    check_suction_line,
    record_npsh,
    size_suction,
    well_equipment,
)
from acueducto.design.mains.leg import Leg, holds, pumped_grade_line
from acueducto.design.mains.line import PipeSchedule
from acueducto.design.mains.model import MainDesign, PumpDuty
from acueducto.design.mains.protection import protect
from acueducto.design.mains.running import (
    DAYS_PER_YEAR,
    USUAL_PUMP_PERCENT,
    PumpStation,
    station_of,
)
from acueducto.design.mains.selection import Match, select
from acueducto.hydraulics.pumps import run_down_s, shaft_power_kw, specific_speed
from acueducto.system.flows import FLOW_TOLERANCE
from acueducto.words import Text, text

_SINGLE_PHASE_HP = 5.0
_LOW_VOLTAGE_HP = 30.0
_OVERSIZED = 1.25
_CURVE_POINTS = 31


def design_pumped(inputs: MainInputs) -> MainDesign:
    station = station_of(inputs)
    choice = choose_sizes(station)
    worst = classed(inputs, choice.sizes, inputs.flow_m3s)
    selected = select(station, worst.schedule)
    if selected and (selected[0].row.flow_m3s or 0.0) > inputs.flow_m3s:
        # The pipe must stand what the pump really gives, which is more than was asked of it.
        worst = classed(inputs, choice.sizes, selected[0].row.flow_m3s or 0.0)
        selected = select(station, worst.schedule)
    guarded = None
    if worst.surge:
        reclass = partial(classed, inputs, choice.sizes, worst.flow_m3s)
        traits = _traits(station, worst, selected[0] if selected else None)
        guarded = protect(inputs, worst, traits, reclass)
        if stronger_m := guarded.stronger_m:
            worst, selected = guarded.leg, select(station, guarded.leg.schedule)
            if selected and selected[0].curve != traits.curve:  # the narrower bore took another
                again = protect(inputs, worst, replace(traits, curve=selected[0].curve))
                guarded = replace(again, stronger_m=stronger_m)
    leg = pumped_grade_line(inputs, worst.schedule, inputs.flow_m3s)
    head_m = station.head_m(leg.schedule, inputs.flow_m3s)
    duty = price = None
    if head_m <= 0:
        lost_m = leg.schedule.lost_m(inputs.flow_m3s, inputs.conditions.friction)
        spare_m = inputs.low_m - float(lost_m[-1] + inputs.floors_m(inputs.line)[-1])
        inputs.record.find("pump.needless", "warn", text("mains.pump.needless", spare=spare_m))
    else:
        _record_head(station, leg)
        match, table = selected or (None, ())
        duty, price = _duty(station, leg.schedule, head_m, match)
        required_m = match.npsh_required_m if match else station.pump.npsh_required_m
        npsh_m = record_npsh(
            station, leg.schedule, (match and match.row.flow_m3s) or inputs.flow_m3s
        )
        duty = replace(duty, options=table, npsh_available_m=npsh_m, npsh_required_m=required_m)
        check_npsh(station, npsh_m, required_m)
        check_suction_line(inputs, worst)
        size_suction(inputs)
        if match:
            _check_capacity(inputs, match)
            _check_shutoff(inputs, leg.schedule, match, bool(guarded and guarded.relieved))
    well, bypass = well_equipment(inputs, leg.schedule), bypass_flows(station, leg.schedule)
    return replace(
        assemble(inputs, (leg,), (worst,), choice.basis, well, guarded),
        total_head_m=max(head_m, 0.0),
        comparison=choice.comparison,
        pump=duty,
        bypass=bypass,
        equipment_cost=price if duty else 0.0,
    )


def _traits(station: PumpStation, leg: Leg, match: Match | None) -> PumpTraits:
    pump, slowing_s = station.pump, None
    if pump.inertia_kgm2 and pump.rpm:
        efficiency = (match and match.row.efficiency) or station.pump_efficiency
        head_m = station.head_m(leg.schedule, leg.flow_m3s)
        each_kw = shaft_power_kw(leg.flow_m3s, head_m, efficiency) / station.duty
        slowing_s = station.inputs.record.work(
            "run_down",
            "τ = {I} × (π × {n} / 30)^2 / (1000 × {P})",
            run_down_s(pump.inertia_kgm2, pump.rpm, each_kw),
            "s",
            I=pump.inertia_kgm2,
            n=pump.rpm,
            P=each_kw,
        )
    return PumpTraits(match.curve if match else None, slowing_s)


def _record_head(station: PumpStation, leg: Leg) -> None:
    inputs, record, line = station.inputs, station.inputs.record, leg.schedule.line
    lost_m = leg.schedule.lost_m(inputs.flow_m3s, inputs.conditions.friction)
    floors_m = inputs.floors_m(line)
    governs = int(np.argmax(floors_m + lost_m))
    top_m = inputs.outlet_m
    if governs < len(lost_m) - 1:
        top_m = float(line.ground_m[governs])
        words = text("mains.pump.summit", chainage=line.chainage_m[governs], level=top_m)
        record.find("main.grade_line", "warn", words, at=line.place(governs))
    record.work(
        "total_head",
        "H = {z2} − {z1} + {hr} + {hf}",
        station.head_m(leg.schedule, inputs.flow_m3s),
        "m",
        z2=top_m,
        z1=inputs.low_m,
        hr=floors_m[governs] - top_m,
        hf=lost_m[governs] + station.pump.suction_loss_m,
    )


def _duty(
    station: PumpStation, schedule: PipeSchedule, head_m: float, match: Match | None
) -> tuple[PumpDuty, float | None]:
    inputs, record, economics = (
        station.inputs,
        station.inputs.record,
        station.inputs.conditions.economics,
    )
    stated, listed = inputs.main.pump_efficiency_percent, match.row.efficiency if match else None
    if listed and not stated:
        efficiency = record.given("pump_efficiency", 100 * listed, "%", "measured") / 100
    else:
        efficiency = record.stated_or("pump_efficiency", stated, USUAL_PUMP_PERCENT, "%") / 100
    shaft_kw = shaft_power_kw(inputs.flow_m3s, head_m, efficiency)
    equation = "P = 9.807 × {Q} × {H} / {η}"
    record.work("shaft_power", equation, shaft_kw, "kW", Q=inputs.flow_m3s, H=head_m, η=efficiency)
    flow_m3s = inputs.flow_m3s
    if match and match.row.flow_m3s and match.row.head_m:
        flow_m3s, head_m, efficiency = match.row.flow_m3s, match.row.head_m, listed or efficiency
    running_kw = shaft_power_kw(flow_m3s, head_m, efficiency)
    most_kw = max(shaft_kw, running_kw)
    needed_hp = station.motor_factor * most_kw / station.duty / KW_PER_HP
    equation = "Pm = {k} × {P} / ({n} × 0.746)"
    record.work(
        "motor", equation, needed_hp, "hp", k=station.motor_factor, P=most_kw, n=station.duty
    )
    kwh_m3 = station.kwh_per_m3(head_m, efficiency)
    equation = "e = 9.807 × {H} / (3600 × {η} × {ηm})"
    record.work(
        "energy_m3", equation, kwh_m3, "kWh/m³", H=head_m, η=efficiency, ηm=station.motor_efficiency
    )
    kwh_year = station.kwh_per_year(kwh_m3)
    equation = f"E = {{e}} × {{V}} × {DAYS_PER_YEAR}"
    record.work("energy_year", equation, kwh_year, "kWh", e=kwh_m3, V=inputs.flow.mean_m3_day)
    widest_m3s = max(1.5 * inputs.flow_m3s, match.curve.flows_m3s[-1] if match else 0.0)
    flows = np.linspace(0, widest_m3s, _CURVE_POINTS).tolist()
    duty = PumpDuty(
        shaft_kw,
        running_kw / station.motor_efficiency,
        station.motor_hp(most_kw),
        _supply(station.motor_hp(most_kw)),
        station.duty,
        station.standby,
        kwh_year,
        kwh_m3,
        tuple((flow, station.head_m(schedule, flow)) for flow in flows),
        kwh_year * economics.energy_per_kwh if economics else None,
        specific_speed=_specific_speed(station, flow_m3s, head_m),
    )
    if match:
        duty = replace(
            duty,
            model=match.row.model,
            curve=tuple(zip(match.curve.flows_m3s, match.curve.heads_m, strict=True)),
            operating_flow_m3s=match.row.flow_m3s,
            operating_head_m=match.row.head_m,
        )
    return duty, station.price(most_kw, match.row.price if match else None)


def _supply(motor_hp: float | None) -> Text:
    if motor_hp is None:
        return text("mains.supply.special")
    if motor_hp <= _SINGLE_PHASE_HP:
        return text("mains.supply.single_phase")
    return text("mains.supply.three_phase" if motor_hp <= _LOW_VOLTAGE_HP else "mains.supply.large")


def _specific_speed(station: PumpStation, flow_m3s: float, head_m: float) -> float | None:
    pump = station.pump
    if pump.rpm is None:
        return None
    each_m3s, stage_m = flow_m3s / pump.parallel, head_m / pump.series / pump.stages
    speed = specific_speed(pump.rpm, each_m3s, stage_m)
    equation = "ns = 3.65 × {n} × {Q}^0.5 / {H}^0.75"
    return station.inputs.record.work(
        "specific_speed", equation, speed, "", n=pump.rpm, Q=each_m3s, H=stage_m
    )


def _check_capacity(inputs: MainInputs, match: Match) -> None:
    record, flow_m3s, model = inputs.record, match.row.flow_m3s, match.row.model
    needed_lps = inputs.flow_m3s * LITRES_PER_M3
    if flow_m3s is None:
        assert match.row.rejected is not None
        words = text("mains.pump.no_point", model=model, why=match.row.rejected)
        record.find("pump.capacity", "fail", words, None, needed_lps, "L/s")
        return
    lps = flow_m3s * LITRES_PER_M3
    hours = inputs.flow.m3_day / flow_m3s / SECONDS_PER_HOUR
    most_hours = longest_hours("pumped", inputs.conditions.norm)
    figures = {"flow": lps, "head": match.row.head_m or 0.0, "needed": needed_lps, "hours": hours}
    status: Status
    if lps < needed_lps * (1 - FLOW_TOLERANCE):
        words = text("mains.pump.short", model=model, most=most_hours, **figures)
        status = "warn" if hours <= most_hours else "fail"
    elif lps > needed_lps * _OVERSIZED:
        words, status = text("mains.pump.oversized", model=model, **figures), "warn"
    else:
        words, status = text("mains.pump.enough", model=model, **figures), "pass"
    record.find("pump.capacity", status, words, lps, needed_lps, "L/s")
    if inputs.start.yield_m3s is not None and flow_m3s > inputs.start.yield_m3s:
        yield_lps = inputs.start.yield_m3s * LITRES_PER_M3
        words = text("mains.pump.overdraws", flow=lps, source=inputs.main.from_id, most=yield_lps)
        record.find("pump.yield", "fail", words, lps, yield_lps, "L/s")


def _check_shutoff(
    inputs: MainInputs, schedule: PipeSchedule, match: Match, relieved: bool
) -> None:
    """Against a shut valve the pump puts its highest head on all the main after it."""
    pressures_m = (inputs.high_m + max(match.curve.heads_m) - schedule.line.segment_low_m).tolist()
    loaded = list(zip(schedule.pipes, pressures_m, strict=True))[schedule.line.pump_point :]
    burst = [(pressure_m, pipe) for pipe, pressure_m in loaded if not holds(pipe, pressure_m)]
    if burst:
        pressure_m, pipe = max(burst, key=lambda pair: pair[0])
        key = "mains.pump.shutoff_relieved" if relieved else "mains.pump.shutoff"
        words = text(key, pressure=pressure_m, rating=pipe.rating_m or 0.0)
        status: Status = "pass" if relieved else "warn"
        inputs.record.find("pump.shutoff", status, words, pressure_m, pipe.rating_m, "m")
