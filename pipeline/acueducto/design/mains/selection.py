"""Pumps with known curves on a main: where each runs, and which is best."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from acueducto.core.units import LITRES_PER_M3
from acueducto.design.mains.intake import npsh_available_m
from acueducto.design.mains.line import PipeSchedule
from acueducto.design.mains.model import PumpOption
from acueducto.design.mains.running import PumpStation, annuity_factor
from acueducto.hydraulics.pumps import PumpCurve, shaft_power_kw
from acueducto.ingest.curves import Pump
from acueducto.materials.names import plain
from acueducto.system.flows import FLOW_TOLERANCE
from acueducto.words import Text, text


@dataclass(frozen=True)
class Match:
    """One model in the stated arrangement, on this main."""

    curve: PumpCurve
    row: PumpOption
    npsh_required_m: float | None
    faults: tuple[bool, ...]  # gravest first: no operating point, short, cavitates, overdraws


def offered(pumps: tuple[Pump, ...], model: str | None) -> tuple[Pump, ...]:
    return tuple(pump for pump in pumps if model is None or plain(pump.model) == plain(model))


def select(
    station: PumpStation, schedule: PipeSchedule
) -> tuple[Match, tuple[PumpOption, ...]] | None:
    """The best pump and the table of all; None without curves.

    Of those that do the job, the best costs least over its life, or with no prices uses the least
    energy. If none does, it is the one that comes nearest.
    """
    spec = station.pump.curve
    pumps = offered(station.inputs.conditions.curves.of(spec), station.pump.model) if spec else ()
    matches = [_match(station, schedule, pump) for pump in pumps]
    if not matches:
        return None
    least = min(match.faults for match in matches)
    fit = [match for match in matches if match.faults == least]
    if least[0] or least[1]:
        best = max(fit, key=lambda match: (match.row.flow_m3s or 0.0, max(match.curve.heads_m)))
    elif all(match.row.present_value is not None for match in fit):
        best = min(fit, key=lambda match: match.row.present_value or 0.0)
    else:
        best = min(fit, key=lambda match: match.row.kwh_per_m3 or 0.0)
    return best, tuple(replace(match.row, chosen=match is best) for match in matches)


def _match(station: PumpStation, schedule: PipeSchedule, pump: Pump) -> Match:
    inputs, settings = station.inputs, station.pump
    flows, heads = zip(*pump.heads_m, strict=True)
    curve = PumpCurve(flows, heads).together(settings.series, settings.parallel)
    flow_m3s = curve.operating_flow_m3s(partial(station.head_m, schedule))
    if not flow_m3s:
        why = _why_no_point(station, schedule, curve)
        row = PumpOption(pump.model, None, None, None, None, pump.price, None, why)
        return Match(curve, row, settings.npsh_required_m, (True, False, False, False))
    head_m, each_m3s = curve.head_m(flow_m3s), flow_m3s / settings.parallel
    efficiency = _read(pump.efficiencies, each_m3s)
    required_m = settings.npsh_required_m or _read(pump.npsh_m, each_m3s)
    kwh_per_m3 = station.kwh_per_m3(head_m, efficiency or station.pump_efficiency)
    shaft_kw = shaft_power_kw(flow_m3s, head_m, efficiency or station.pump_efficiency)
    price, economics = station.price(shaft_kw, pump.price), inputs.conditions.economics
    present_value = None
    if economics and price is not None:
        yearly = station.kwh_per_year(kwh_per_m3) * economics.energy_per_kwh
        present_value = price + annuity_factor(economics) * yearly
    available_m = npsh_available_m(station, schedule, flow_m3s)
    faults = {
        "short": flow_m3s < inputs.flow_m3s * (1 - FLOW_TOLERANCE),
        "cavitates": required_m is not None and required_m > available_m,
        "overdraws": inputs.start.yield_m3s is not None and flow_m3s > inputs.start.yield_m3s,
    }
    rejected = next((text(f"mains.rejected.{name}") for name in faults if faults[name]), None)
    row = PumpOption(
        pump.model, flow_m3s, head_m, efficiency, kwh_per_m3, pump.price, present_value, rejected
    )
    return Match(curve, row, required_m, (False, *faults.values()))


def _read(points: tuple[tuple[float, float], ...], flow_m3s: float) -> float | None:
    if not points:
        return None
    flows, figures = zip(*points, strict=True)
    return float(np.interp(flow_m3s, flows, figures)) or None


def _why_no_point(station: PumpStation, schedule: PipeSchedule, curve: PumpCurve) -> Text:
    last_m3s, first_m3s = curve.flows_m3s[-1], curve.flows_m3s[0]
    if curve.heads_m[-1] > station.head_m(schedule, last_m3s):
        return text(
            "mains.pump.runs_out",
            flow=last_m3s * LITRES_PER_M3,
            gives=curve.heads_m[-1],
            needs=station.head_m(schedule, last_m3s),
        )
    return text(
        "mains.pump.cannot_reach",
        gives=max(curve.heads_m),
        needs=station.head_m(schedule, first_m3s),
        duty=station.head_m(schedule, station.inputs.flow_m3s),
    )
