"""What a pressure wave meets on a main: its pump, its valves and its protection."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

from acueducto.core.units import GRAVITY
from acueducto.hydraulics.pumps import PumpCurve, root_between

POLYTROPIC = 1.2
RELIEF_CD = 0.6
_RELIEF_OPENS_OVER = 0.01  # of its setting
_SETTLED_M = 1e-7

Flow: TypeAlias = Callable[[float], float]  # at a head


@dataclass(frozen=True)
class RunningPump:
    """Behind a check valve. Its curve starts at no flow, falls, and passes through its duty."""

    curve: PumpCurve
    source_m: float  # the level of the water at the start of the main
    run_down_s: float  # after a trip, its speed is 1 / (1 + t / run_down_s)
    chainage_m: float = 0.0  # what lies before it is suction

    @cached_property
    def _fall(self) -> float:
        """Past its last point the curve goes on as a parabola: a stopped pump is only a loss."""
        flows, heads = self.curve.flows_m3s, self.curve.heads_m
        return max(heads[0] - heads[-1], 0.1 * heads[0]) / flows[-1] ** 2

    def flow_m3s(self, lift_m: float, speed: float, suction: float) -> float:
        """Where speed² × H(Q / speed) − suction × Q = lift, by the affinity laws."""
        flow, over = 0.0, speed * speed * self.curve.heads_m[0] - lift_m
        if over <= 0:
            return 0.0
        for rated_m3s, rated_m in zip(self.curve.flows_m3s, self.curve.heads_m, strict=True):
            next_flow = speed * rated_m3s
            next_over = speed * speed * rated_m - suction * next_flow - lift_m
            if next_over <= 0:
                return flow + (next_flow - flow) * over / (over - next_over)
            flow, over = next_flow, next_over
        slope = suction + 2 * self._fall * flow
        return flow + 2 * over / (slope + math.sqrt(slope * slope + 4 * self._fall * over))


@dataclass(frozen=True)
class ReliefValve:
    chainage_m: float
    bore_m: float
    setting_m: float  # a pressure

    def flow_m3s(self, pressure_m: float) -> float:
        """Cd A √(2 g p), over its setting.

        >>> round(1000 * ReliefValve(0, 0.0127, 90).flow_m3s(94.07), 2)
        3.26
        """
        opening = min(1.0, (pressure_m / self.setting_m - 1) / _RELIEF_OPENS_OVER)
        if opening <= 0:
            return 0.0
        area_m2 = math.pi * self.bore_m**2 / 4
        return opening * RELIEF_CD * area_m2 * math.sqrt(2 * GRAVITY * pressure_m)


def shut_in_head_m(pump: RunningPump, reliefs: Sequence[tuple[ReliefValve, float]]) -> float:
    """Where a shut main settles: its relief valves, each at its level, pass all that is pumped."""
    low_m, high_m = pump.source_m, pump.source_m + pump.curve.heads_m[0]
    while high_m - low_m > 1e-3:
        head_m = (low_m + high_m) / 2
        spilt_m3s = sum(valve.flow_m3s(head_m - level_m) for valve, level_m in reliefs)
        rising = pump.flow_m3s(head_m - pump.source_m, 1.0, 0.0) > spilt_m3s
        low_m, high_m = (head_m, high_m) if rising else (low_m, head_m)
    return high_m


def relief_bore_m(flow_m3s: float, pressure_m: float) -> float:
    """The bore that passes this flow at this pressure."""
    return math.sqrt(flow_m3s / ReliefValve(0.0, 1.0, pressure_m / 2).flow_m3s(pressure_m))


@dataclass(frozen=True)
class AirVessel:
    """It keeps (p + atmosphere) × Vⁿ constant, through a connection that loses nothing."""

    chainage_m: float
    air_m3: float  # while the main runs


@dataclass(frozen=True)
class AirValve:
    """It lets air in freely, and out so slowly that the pocket cushions the returning water."""

    chainage_m: float


Device: TypeAlias = ReliefValve | AirVessel | AirValve


class Junction:
    """A point of the main with its devices, and the air that they hold as time goes on."""

    def __init__(
        self, devices: Sequence[Device], level_m: float, head_m: float, atmosphere_m: float
    ) -> None:
        self.level_m, self._vacuum_m = level_m, level_m - atmosphere_m
        self._reliefs = [device for device in devices if isinstance(device, ReliefValve)]
        self.air_m3 = sum(device.air_m3 for device in devices if isinstance(device, AirVessel))
        self.is_vessel, self.most_air_m3 = self.air_m3 > 0, self.air_m3
        self._admits = any(isinstance(device, AirValve) for device in devices)
        self._gas = max(head_m - self._vacuum_m, 0.0) * self.air_m3**POLYTROPIC
        self._growth_m3s = 0.0

    def head_m(self, inflow: Flow, guess_m: float, impedance: float, step_s: float) -> float:
        """The head at which the flows balance. `inflow` is net, and falls as the head rises, by
        1 / `impedance` at least: so one trial brackets the answer."""
        # The trapezoidal rule does not damp a vessel's swing, but would ring in a small pocket.
        weight = 0.5 if self.is_vessel else 1.0

        def air_m3(head_m: float) -> float:
            return math.pow(self._gas / max(head_m - self._vacuum_m, 1e-3), 1 / POLYTROPIC)

        def growth_m3s(volume_m3: float) -> float:
            return ((volume_m3 - self.air_m3) / step_s - (1 - weight) * self._growth_m3s) / weight

        def surplus(head_m: float) -> float:
            flow = inflow(head_m)
            for relief in self._reliefs:
                flow -= relief.flow_m3s(head_m - self.level_m)
            return flow + growth_m3s(air_m3(head_m)) if self._gas else flow

        if self._admits and (lacking := -surplus(self.level_m)) > 0:
            head_m = self.level_m
            volume_m3 = air_m3(head_m) + weight * lacking * step_s
            self._gas = (head_m - self._vacuum_m) * volume_m3**POLYTROPIC
        else:
            head_m, reach_m = guess_m, surplus(guess_m) * impedance
            if abs(reach_m) > _SETTLED_M:
                head_m = root_between(surplus, guess_m, guess_m + 1.01 * reach_m, _SETTLED_M)
            volume_m3 = air_m3(head_m)
        self._growth_m3s, self.air_m3 = growth_m3s(volume_m3), volume_m3
        self.most_air_m3 = max(self.most_air_m3, self.air_m3)
        return head_m
