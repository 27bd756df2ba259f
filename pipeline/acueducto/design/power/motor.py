"""A pump's motor: the cable that feeds it, and how well an existing one works."""

import math
from dataclasses import dataclass

import numpy as np

from acueducto.campaign.power import Power
from acueducto.core.calculation import Calculation
from acueducto.core.units import LITRES_PER_M3
from acueducto.design.mains.model import PumpDuty
from acueducto.hydraulics.pumps import shaft_power_kw
from acueducto.words import text

_COPPER_OHM_MM2_M = 0.0217  # at 75 °C
# AWG or kcmil, mm², and the amperes of copper at 60 °C (NEC table 310.16, recalled).
_CABLES = (
    ("14", 2.08, 15), ("12", 3.31, 20), ("10", 5.26, 30), ("8", 8.37, 40), ("6", 13.3, 55),
    ("4", 21.2, 70), ("2", 33.6, 95), ("1/0", 53.5, 125), ("2/0", 67.4, 145), ("4/0", 107.2, 195),
)  # fmt: skip
_CONTINUOUS = 1.25  # a motor's cable carries this much over its full load
_POOR_PERCENT, _BEST_PERCENT = 40.0, 85.0  # from wire to water


@dataclass(frozen=True)
class Cable:
    length_m: float
    amperes: float
    mm2: float
    awg: str | None  # None for a stated section
    drop_percent: float


def size_cable(power: Power, watts: float, length_m: float, record: Calculation) -> Cable:
    """The thinnest that carries a motor's full load within the voltage drop."""
    volts = record.given("voltage", power.voltage_v or 0.0, "V", "stated")
    factor = 1.0 if power.current == "dc" else record.given("power_factor", 0.8, "", "assumed")
    most = record.given("drop", 3, "%", "assumed")
    three = power.current == "three-phase"
    amperes = watts / (volts * factor * (math.sqrt(3) if three else 1))
    volt_mm2 = (math.sqrt(3) if three else 2) * _COPPER_OHM_MM2_M * length_m * amperes
    _, sections, ratings = zip(*_CABLES, strict=True)

    def holds(mm2: float) -> bool:
        rated = np.interp(mm2, (0, *sections), (0, *ratings))
        return bool(100 * volt_mm2 / mm2 / volts <= most and _CONTINUOUS * amperes <= rated)

    awg, mm2, _ = next((cable for cable in _CABLES if holds(cable[1])), _CABLES[-1])
    mm2 = power.cable_mm2 or mm2
    drop, fits = 100 * volt_mm2 / mm2 / volts, holds(mm2)
    key = "power.cable.pass" if fits else "power.cable.fail"
    words = text(key, mm2=mm2, length=length_m, amperes=amperes, drop=drop, most=most)
    record.find("pump.cable", "pass" if fits else "fail", words, drop, most, "%")
    return Cable(length_m, amperes, mm2, None if power.cable_mm2 else awg, drop)


def measured_efficiency(power: Power, pump: PumpDuty, record: Calculation) -> float | None:
    """From wire to water, in per cent; None if it was not measured, or cannot be so."""
    if not (power.measured_kw and power.measured_lps):
        return None
    kw = record.given("measured_power", power.measured_kw, "kW", "measured")
    flow_m3s = record.given("measured_flow", power.measured_lps, "L/s", "measured") / LITRES_PER_M3
    flows, heads = np.array(pump.system_curve).T
    # Losses go nearly as the square of the flow, which carries the curve past its last point.
    beyond_m = (heads[-1] - heads[0]) * max(0.0, (flow_m3s / flows[-1]) ** 2 - 1)
    head_m = power.measured_head_m or float(np.interp(flow_m3s, flows, heads) + beyond_m)
    record.given("measured_head", head_m, "m", "measured" if power.measured_head_m else "designed")
    percent = 100 * shaft_power_kw(flow_m3s, head_m, 1.0) / kw
    key = "impossible" if percent > _BEST_PERCENT else "poor" if percent < _POOR_PERCENT else "fair"
    words = text(f"power.efficiency.{key}", percent=percent)
    record.find("pump.efficiency", "pass" if key == "fair" else "warn", words, percent, None, "%")
    return None if key == "impossible" else percent
