"""The pump's suction side: NPSH, a well's equipment, and the bypass of a booster."""

import math
from functools import partial

from acueducto.core.findings import Status
from acueducto.core.norms import check
from acueducto.core.units import LITRES_PER_M3, M_HEAD_PER_PSI, MM_PER_INCH
from acueducto.design.mains.inputs import MainInputs, column_pipe
from acueducto.design.mains.leg import Leg
from acueducto.design.mains.line import PipeSchedule
from acueducto.design.mains.model import BypassFlow, WellEquipment
from acueducto.design.mains.running import PumpStation
from acueducto.hydraulics.pumps import atmospheric_head_m, flow_under_m3s, vapour_head_m
from acueducto.materials.pipes import hazen_c_of
from acueducto.words import text

_NPSH_MARGIN_M = 0.5


def npsh_available_m(station: PumpStation, schedule: PipeSchedule, flow_m3s: float) -> float:
    terms = _npsh_terms(station, schedule, flow_m3s)
    return terms["Ha"] - terms["Hv"] - terms["hs"] - terms["zs"]


def record_npsh(station: PumpStation, schedule: PipeSchedule, flow_m3s: float) -> float:
    record, terms = station.inputs.record, _npsh_terms(station, schedule, flow_m3s)
    if _known_lift_m(station) is None:
        record.given("suction_lift", 0.0, "m", "assumed")
    equation = "Ha = 10.33 × (1 − 0.0000225577 × {z})^5.256"
    record.work("atmosphere", equation, terms["Ha"], "m", z=_altitude_m(station.inputs))
    equation = "NPSH = {Ha} − {Hv} − {hs} − {zs}"
    return record.work(
        "npsh", equation, npsh_available_m(station, schedule, flow_m3s), "m", **terms
    )


def _altitude_m(inputs: MainInputs) -> float:
    point = inputs.line.pump_point
    return float(inputs.line.ground_m[point]) if point else inputs.start.ground_m or 0.0


def _npsh_terms(station: PumpStation, schedule: PipeSchedule, flow_m3s: float) -> dict[str, float]:
    inputs = station.inputs
    line_m = float(schedule.lost_m(flow_m3s, inputs.conditions.friction)[inputs.line.pump_point])
    return {
        "Ha": atmospheric_head_m(_altitude_m(inputs)),
        "Hv": vapour_head_m(inputs.conditions.friction.temperature_c),
        "hs": station.suction_loss_m(flow_m3s) + line_m,
        "zs": _known_lift_m(station) or 0.0,
    }


def _known_lift_m(station: PumpStation) -> float | None:
    """As stated; else a column's foot, or a booster on the ground, against the water level."""
    inputs = station.inputs
    if station.pump.suction_lift_m is not None:
        return station.pump.suction_lift_m
    line = inputs.line
    if line.head_point or inputs.start.kind == "connection":
        return float(line.ground_m[line.pump_point]) - inputs.low_m
    return None


def check_npsh(station: PumpStation, available_m: float, required_m: float | None) -> None:
    record = station.inputs.record
    if required_m is None:
        if available_m <= _NPSH_MARGIN_M:  # too little even for a pump that asks for none
            words = text("mains.npsh.none", available=available_m)
            record.find("pump.npsh", "fail", words, available_m, _NPSH_MARGIN_M, "m")
        else:
            words = text("mains.npsh.unknown", available=available_m)
            record.find("pump.npsh", "unknown", words, available_m, None, "m")
        return
    spare_m = available_m - required_m - _NPSH_MARGIN_M
    figures = {"available": available_m, "required": required_m, "margin": _NPSH_MARGIN_M}
    if spare_m < 0:
        words = text("mains.npsh.short", lower=-spare_m, **figures)
    elif _known_lift_m(station) is None:
        words = text("mains.npsh.enough_if", lift=spare_m, **figures)
    else:
        words = text("mains.npsh.enough", **figures)
    short: Status = "fail" if available_m < required_m else "warn"
    record.find("pump.npsh", "pass" if spare_m >= 0 else short, words, available_m, required_m, "m")


def check_suction_line(inputs: MainInputs, leg: Leg) -> None:
    """The pipe before a pump that stands part-way: its high ground may part the water first."""
    line, last = leg.schedule.line, leg.schedule.line.pump_point
    if not last:
        return
    heads_m = inputs.low_m - leg.schedule.lost_m(leg.flow_m3s, inputs.conditions.friction)
    pressures_m = (heads_m - line.pipe_m)[1 : last + 1]
    point, lowest_m = int(pressures_m.argmin()) + 1, float(pressures_m.min())
    vapour_m = vapour_head_m(inputs.conditions.friction.temperature_c)
    boils_m = vapour_m - atmospheric_head_m(float(line.ground_m[point])) + _NPSH_MARGIN_M
    status: Status = "fail" if lowest_m < boils_m else "warn" if lowest_m < 0 else "pass"
    words = text(f"mains.suction.{status}", pressure=lowest_m, chainage=line.chainage_m[point])
    record = inputs.record
    record.find("pump.suction", status, words, lowest_m, 0.0, "m", line.place(point))
    record.findings[-1] = inputs.unless_assumed(record.findings[-1])


def size_suction(inputs: MainInputs) -> None:
    if inputs.start.kind == "well":
        return
    flow_lps = inputs.flow_m3s * LITRES_PER_M3
    speed = inputs.record.from_norm(
        "suction_velocity", "pump.suction_velocity", "m/s", flow_lps=flow_lps
    )
    if speed:
        inner_mm = 1000 * math.sqrt(4 * inputs.flow_m3s / (math.pi * speed))
        equation = "Ds = 1000 × (4 × {Q} / (π × {v}))^0.5"
        inputs.record.work("suction", equation, inner_mm, "mm", Q=inputs.flow_m3s, v=speed)


def well_equipment(inputs: MainInputs, schedule: PipeSchedule) -> WellEquipment | None:
    if inputs.start.kind != "well":
        return None
    record, flow_lps = inputs.record, inputs.flow_m3s * LITRES_PER_M3
    well = WellEquipment(
        record.from_norm("casing", "well.casing", "mm", flow_lps=flow_lps),
        record.from_norm("column", "well.column", "mm", flow_lps=flow_lps),
        record.from_norm("header", "well.header", "mm", flow_lps=flow_lps),
        record.from_norm("relief_valve", "well.relief_valve", "mm", flow_lps=flow_lps),
    )
    if inputs.start.casing_in:
        casing_mm = inputs.start.casing_in * MM_PER_INCH
        record.findings += check(
            record.norm, "well.casing", inputs.main.from_id, casing_mm, flow_lps=flow_lps
        )
    hangs = inputs.line.sections[0].column
    column = schedule.pipes[0] if hangs else column_pipe(well.column_mm, inputs.conditions)
    if column:
        hazen_c = column.hazen_c
        if not hangs and (found := hazen_c_of(None, record.norm, column.material)):
            hazen_c = found[0]
        percent = inputs.conditions.friction.loss_m(
            inputs.flow_m3s, 100.0, column.inner_m, hazen_c, column.roughness_mm
        )
        record.findings += check(record.norm, "pump.column_loss", inputs.main.id, percent)
    if hangs and (dry_m := float(inputs.line.ground_m[0]) - inputs.low_m) > 0:
        record.find("pump.column", "fail", text("mains.pump.dry", gap=dry_m), dry_m, 0.0, "m")
    return well


def bypass_flows(station: PumpStation, schedule: PipeSchedule) -> tuple[BypassFlow, ...]:
    """What each measured pressure of a connection sends to the tank, with the pump off."""
    inputs = station.inputs
    if not inputs.start.pressures:
        return ()
    system_m = partial(station.head_m, schedule)
    flows = []
    for psi, level_m in inputs.start.pressures:
        flow_m3s = flow_under_m3s(level_m - inputs.low_m, system_m)
        flows.append(BypassFlow(psi, flow_m3s, flow_m3s >= inputs.flow_m3s))
    lowest_psi = min(psi for psi, _ in inputs.start.pressures)
    starts_psi = lowest_psi + system_m(0.0) / M_HEAD_PER_PSI
    listed = tuple(
        text("mains.bypass.at", psi=flow.pressure_psi, flow=flow.flow_m3s * LITRES_PER_M3)
        for flow in flows
    )
    words = text(
        "mains.bypass.flows" if any(flow.flow_m3s for flow in flows) else "mains.bypass.never",
        starts=max(0.0, starts_psi),
        full=max(0.0, lowest_psi + system_m(inputs.flow_m3s) / M_HEAD_PER_PSI),
        flows=listed,
    )
    inputs.record.find("pump.bypass", "pass", words, starts_psi, None, "psi")
    return tuple(flows)
