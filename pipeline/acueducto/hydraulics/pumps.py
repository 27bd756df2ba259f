"""Centrifugal pumps: curves, power, motors and suction."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from acueducto.core.units import GRAVITY, WATER_DENSITY

MOTORS_HP = (
    *(0.5, 0.75, 1.0, 1.5, 2.0, 3.0, 5.0, 7.5, 10.0, 15.0, 20.0, 25.0, 30.0, 40.0, 50.0, 60.0),
    *(75.0, 100.0, 125.0, 150.0, 200.0, 250.0, 300.0, 350.0, 400.0, 450.0, 500.0),
)
TYPICAL_SHUTOFF = 1.5  # the head at no flow, over that of the duty


@dataclass(frozen=True)
class PumpCurve:
    """Points in order of flow, joined by straight lines. It says nothing beyond its ends."""

    flows_m3s: tuple[float, ...]
    heads_m: tuple[float, ...]

    def together(self, series: int, parallel: int) -> "PumpCurve":
        """Equal pumps: in series their heads add, in parallel their flows.

        >>> PumpCurve((0.0, 0.01), (30.0, 20.0)).together(series=2, parallel=3)
        PumpCurve(flows_m3s=(0.0, 0.03), heads_m=(60.0, 40.0))
        """
        return replace(
            self,
            flows_m3s=tuple(flow * parallel for flow in self.flows_m3s),
            heads_m=tuple(head * series for head in self.heads_m),
        )

    def head_m(self, flow_m3s: float) -> float:
        return float(np.interp(flow_m3s, self.flows_m3s, self.heads_m))

    def through(self, flow_m3s: float, head_m: float) -> "PumpCurve | None":
        """From no flow on and never rising, with its flows scaled to pass through this duty.

        A curve that starts later is carried back along its first segment. None if it has no such
        head.

        >>> PumpCurve((1.0, 3.0), (30.0, 10.0)).through(4.0, 20.0)
        PumpCurve(flows_m3s=(0.0, 2.0, 6.0), heads_m=(40.0, 30.0, 10.0))
        """
        flows, heads = list(self.flows_m3s), list(self.heads_m)
        if flows[0] > 0:
            heads.insert(0, heads[0] + (heads[0] - heads[1]) * flows[0] / (flows[1] - flows[0]))
            flows.insert(0, 0.0)
        falling = PumpCurve(tuple(flows), tuple(max(heads[n:]) for n in range(len(heads))))
        meets_m3s = falling.operating_flow_m3s(lambda _: head_m)
        if not meets_m3s:
            return None
        return replace(falling, flows_m3s=tuple(flow * flow_m3s / meets_m3s for flow in flows))

    def operating_flow_m3s(self, system_m: Callable[[float], float]) -> float | None:
        """Where it meets the system's curve; of two crossings, the stable one at the greater flow.

        >>> round(PumpCurve((0.0, 2.0), (30.0, 10.0)).operating_flow_m3s(lambda q: 15 + 5 * q*q), 6)
        1.0
        """
        above = [flow for flow in self.flows_m3s if self.head_m(flow) > system_m(flow)]
        if not above or above[-1] == self.flows_m3s[-1]:
            return None
        following = self.flows_m3s[self.flows_m3s.index(above[-1]) + 1]
        return root_between(lambda flow: self.head_m(flow) - system_m(flow), above[-1], following)


def flow_under_m3s(head_m: float, system_m: Callable[[float], float]) -> float:
    """The flow that a fixed head drives through a system; none if it does not reach.

    >>> round(flow_under_m3s(35, lambda q: 15 + 5 * q * q), 6)
    2.0
    """
    if system_m(0.0) >= head_m:
        return 0.0
    most_m3s = 1e-3
    while system_m(most_m3s) < head_m:
        most_m3s *= 4
    return root_between(lambda flow: system_m(flow) - head_m, 0.0, most_m3s)


def root_between(
    function: Callable[[float], float], one: float, other: float, within: float = 1e-12
) -> float:
    from scipy.optimize import brentq

    return float(brentq(function, one, other, xtol=within))


def typical_curve(flow_m3s: float, head_m: float) -> PumpCurve:
    """A parabola through the duty, as steep as a multistage pump's.

    >>> typical_curve(0.01, 40).head_m(0), typical_curve(0.01, 40).head_m(0.01)
    (60.0, 40.0)
    """
    shares = [step / 8 for step in range(13)]
    return PumpCurve(
        tuple(flow_m3s * share for share in shares),
        tuple(head_m * (TYPICAL_SHUTOFF - (TYPICAL_SHUTOFF - 1) * share**2) for share in shares),
    )


def run_down_s(inertia_kgm2: float, rpm: float, shaft_kw: float) -> float:
    """τ = I ω² / P: the time in which a tripped pump loses half its speed.

    >>> round(run_down_s(0.25, 2905, 36.3), 2)
    0.64
    """
    return inertia_kgm2 * (rpm * math.pi / 30) ** 2 / (1000 * shaft_kw)


def shaft_power_kw(flow_m3s: float, head_m: float, efficiency: float) -> float:
    """P = ρ g Q H / η.

    >>> round(shaft_power_kw(0.02043, 141.34, 0.78), 1)
    36.3
    """
    return WATER_DENSITY * GRAVITY * flow_m3s * head_m / efficiency / 1000


def commercial_motor_hp(needed_hp: float) -> float | None:
    """The next size that is sold; None past 500 hp.

    >>> commercial_motor_hp(1.15 * 20.05)
    25.0
    """
    return next((size for size in MOTORS_HP if size >= needed_hp), None)


def specific_speed(rpm: float, flow_m3s: float, stage_head_m: float) -> float:
    """ns = 3.65 n √Q / H^0.75, on the flow of one pump and the head of one impeller.

    >>> round(specific_speed(1000, 0.04, 16))
    91
    """
    return 3.65 * rpm * math.sqrt(flow_m3s) / math.pow(stage_head_m, 0.75)


def atmospheric_head_m(altitude_m: float) -> float:
    """The standard atmosphere, 101,325 (1 − 2.25577e-5 z)^5.25588 Pa, held between ±9 km.

    >>> round(atmospheric_head_m(0), 2), round(atmospheric_head_m(3000), 2)
    (10.33, 7.15)
    """
    thinning = 1 - 2.25577e-5 * min(max(altitude_m, -9000), 9000)
    return 101_325 * math.pow(thinning, 5.25588) / (WATER_DENSITY * GRAVITY)


def vapour_head_m(temperature_c: float) -> float:
    """Buck's equation for the vapour pressure of water, from 0 to 60 °C. Tables give 2,339 Pa:

    >>> round(vapour_head_m(20), 3)
    0.238
    """
    exponent = (18.678 - temperature_c / 234.5) * temperature_c / (257.14 + temperature_c)
    return 611.21 * math.exp(exponent) / (WATER_DENSITY * GRAVITY)
