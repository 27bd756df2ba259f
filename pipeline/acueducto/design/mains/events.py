"""The stops that a leg of a main must survive, each simulated with whatever guards it."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from acueducto.core.arrays import Floats
from acueducto.design.mains.inputs import MainInputs
from acueducto.design.mains.leg import Leg, lift_m, pipe_wave_speed_ms, surge_of
from acueducto.design.mains.line import PipeSchedule
from acueducto.hydraulics.boundaries import (
    AirValve,
    AirVessel,
    Device,
    ReliefValve,
    RunningPump,
    shut_in_head_m,
)
from acueducto.hydraulics.network import FLOAT_VALVE_M
from acueducto.hydraulics.pumps import PumpCurve, atmospheric_head_m, typical_curve, vapour_head_m
from acueducto.hydraulics.transient import REACHES, Conduit, Event, Transient, simulate

USUAL_RUN_DOWN_S = 0.1  # a small submersible's; any other pump turns longer, and surges less
_LONGEST_RUN_DOWN_S = (1.0, 2.0)  # with no flywheel
FLOAT_TRAVEL_M = 0.1
SLIGHT_VACUUM_M = 1.0  # a smaller dip is within what the profile is known to
_BOX_SURFACE_M2 = 1.0
_SLOWEST_FLOAT_S = 600.0
_LEAST_REACHES = 24
_FRONT_REACHES = 16  # that the front of a wave spans, up to `REACHES` in all
_REACHES_PER_DEVICE = 4


@dataclass(frozen=True)
class Guard:
    """What stands between a leg and its surge."""

    closure_s: float
    devices: tuple[Device, ...] = ()

    @property
    def absorbs(self) -> bool:
        """Whether it has a vessel or a relief valve, of which no closed form takes account."""
        return not all(isinstance(device, AirValve) for device in self.devices)

    def plus(self, *devices: Device) -> "Guard":
        return replace(self, devices=(*self.devices, *devices))


@dataclass(frozen=True)
class PumpTraits:
    curve: PumpCurve | None = None  # of the duty pumps together
    run_down_s: float | None = None


@dataclass(frozen=True)
class Events:
    inputs: MainInputs
    leg: Leg
    traits: PumpTraits | None = None  # None where no pump runs
    counts_column: bool = True  # False to protect the rest, where a well's column cannot be
    _runs: dict[tuple[Event, Guard, int], Transient] = field(default_factory=dict, compare=False)

    @cached_property
    def own_curve(self) -> PumpCurve | None:
        curve = self.traits and self.traits.curve
        return curve.through(self.leg.flow_m3s, self._lift_m) if curve else None

    @property
    def curve_assumed(self) -> bool:
        """Also where the stated curve leaves out the head at no flow."""
        if self.traits is None:
            return False
        return not (self.own_curve and self.traits.curve and self.traits.curve.flows_m3s[0] == 0)

    @cached_property
    def names(self) -> tuple[Event, ...]:
        if self.traits and self._crest > self.leg.schedule.line.head_point:
            return ("pump_trip", "valve_closure")
        return ("float_closure", "valve_closure") if self.float_s else ("valve_closure",)

    @cached_property
    def float_s(self) -> float | None:
        """The time in which the flow lifts the float through its travel."""
        inputs = self.inputs
        if not inputs.ends_at_float(self.leg.schedule.line):
            return None
        tank = inputs.conditions.ends[inputs.main.to_id]
        surface_m2 = tank.surface_m2 if inputs.is_last(self.leg.schedule.line) else None
        volume_m3 = FLOAT_TRAVEL_M * (surface_m2 or _BOX_SURFACE_M2)
        return min(_SLOWEST_FLOAT_S, volume_m3 / self.leg.flow_m3s)

    @cached_property
    def vapour_m(self) -> float:
        """As a gauge pressure."""
        return vapour_head_m(self.inputs.conditions.friction.temperature_c) - self._atmosphere_m

    @cached_property
    def ratings_m(self) -> Floats:
        ratings_m = np.array([pipe.rating_m or math.inf for pipe in self.leg.schedule.pipes])
        ratings_m[: 0 if self.counts_column else self.leg.schedule.line.head_point] = math.inf
        return ratings_m

    def closed_in(self, guard: Guard) -> Leg:
        """The leg, with the closed-form surge of the guard's closing time if it has no pump."""
        if self.inputs.main.kind != "gravity":
            return self.leg
        surge = surge_of(self.leg.schedule, self.leg.flow_m3s, guard.closure_s)
        return replace(self.leg, surge=surge)

    def peaks_m(self, run: Transient) -> Floats:
        """The highest pressure in each segment."""
        line = self.leg.schedule.line
        starts_m, ends_m = line.chainage_m[:-1] + 2e-3, line.chainage_m[1:] - 2e-3
        highs_m = [
            np.interp(at_m, run.chainage_m, run.max_pressure_m, right=0.0)
            for at_m in (starts_m, ends_m)
        ]
        return np.asarray(np.maximum(*highs_m))

    def run(self, event: Event, guard: Guard, rough: bool = False) -> Transient:
        """A `rough` run is for the search, and is never reported."""
        stop_s = {
            "pump_trip": (self.traits and self.traits.run_down_s) or USUAL_RUN_DOWN_S,
            "valve_closure": guard.closure_s,
            "float_closure": self.float_s or 0.0,
        }[event]
        travel_s = sum(c.length_m / c.wave_speed_ms for c in self._conduits(self.leg.schedule))
        reaches = min(REACHES, max(_LEAST_REACHES, math.ceil(_FRONT_REACHES * travel_s / stop_s)))
        reaches = max(reaches // 3 if rough else reaches, _REACHES_PER_DEVICE * len(guard.devices))
        key = event, Guard(stop_s, guard.devices), reaches
        if key not in self._runs:
            run = self._simulate(event, stop_s, guard.devices, reaches)
            self._runs[key] = self._once_full(run, guard)
        return self._runs[key]

    def _once_full(self, run: Transient, guard: Guard) -> Transient:
        """A vessel only delays a pump that runs against a shut valve, past the time simulated."""
        pump, line = self._pump(run.event), self.leg.schedule.line
        cushioned = any(isinstance(device, AirVessel) for device in guard.devices)
        if pump is None or run.event == "pump_trip" or not cushioned:
            return run
        reliefs = [
            (device, float(np.interp(device.chainage_m, line.chainage_m, line.pipe_m)))
            for device in guard.devices
            if isinstance(device, ReliefValve)
        ]
        past_pump = np.array(run.chainage_m) >= pump.chainage_m
        heads_m = np.where(past_pump, shut_in_head_m(pump, reliefs), -np.inf)
        return replace(run, max_head_m=tuple(np.maximum(run.max_head_m, heads_m).tolist()))

    def kindest_trip(self, guard: Guard) -> Transient:
        """With the most inertia that can be believed of a pump whose own is not stated."""
        assert self.leg.surge and self.traits
        slowing_s = float(np.clip(self.leg.surge.stop_s, *_LONGEST_RUN_DOWN_S))
        heavy = Events(self.inputs, self.leg, replace(self.traits, run_down_s=slowing_s))
        return heavy.run("pump_trip", guard)

    def lows_m(self, run: Transient) -> Floats:
        """The lowest pressures, but for those down a well, which no device at its head reaches."""
        line = self.leg.schedule.line
        top_m = line.chainage_m[line.head_point] - 1e-6 if line.sections[0].column else 0.0
        return np.where(np.array(run.chainage_m) < top_m, np.inf, run.min_pressure_m)

    def opened(self, guard: Guard, points: list[int]) -> tuple[AirValve, ...]:
        """Of air valves at these points, those that a stop would open."""
        chainage_m = self.leg.schedule.line.chainage_m[points]
        lows_m = [
            np.interp(chainage_m, run.chainage_m, run.min_pressure_m)
            for run in (self.run(event, guard) for event in self.names)
        ]
        return tuple(map(AirValve, chainage_m[np.min(lows_m, axis=0) < -SLIGHT_VACUUM_M].tolist()))

    @cached_property
    def _atmosphere_m(self) -> float:
        return atmospheric_head_m(float(self.leg.schedule.line.ground_m.max()))

    @cached_property
    def _lift_m(self) -> float:
        return lift_m(self.inputs, self.leg.schedule, self.leg.flow_m3s)

    @cached_property
    def _lost_m(self) -> Floats:
        return self.leg.schedule.lost_m(self.leg.flow_m3s, self.inputs.conditions.friction)

    @cached_property
    def _crest(self) -> int:
        """The outlet, or a summit that governs and past which the pipe runs part full."""
        return int(np.argmax(self.inputs.floors_m(self.leg.schedule.line) + self._lost_m))

    def _pump(self, event: Event) -> RunningPump | None:
        if self.traits is None:
            return None
        inputs, flow_m3s, line = self.inputs, self.leg.flow_m3s, self.leg.schedule.line
        curve = self.own_curve or typical_curve(flow_m3s, self._lift_m)
        if event != "pump_trip":  # as less is drawn, the source comes back to its highest level
            flows = sorted({*curve.flows_m3s, flow_m3s})
            rise_m = inputs.high_m - inputs.low_m
            heads = (curve.head_m(q) + rise_m * max(0.0, 1 - q / flow_m3s) for q in flows)
            curve = PumpCurve(tuple(flows), tuple(heads))
        slowing_s = self.traits.run_down_s or USUAL_RUN_DOWN_S
        return RunningPump(curve, inputs.low_m, slowing_s, float(line.chainage_m[line.pump_point]))

    def _conduits(self, schedule: PipeSchedule) -> list[Conduit]:
        return [
            Conduit(
                piece.length_m,
                piece.pipe.inner_m,
                pipe_wave_speed_ms(piece.pipe) or math.nan,
                float(self._lost_m[piece.last] - self._lost_m[piece.first]),
            )
            for piece in schedule.pieces
        ]

    def _simulate(
        self,
        event: Event,
        stop_s: float,
        devices: tuple[Device, ...],
        reaches: int,
    ) -> Transient:
        inputs, leg, schedule = self.inputs, self.leg, self.leg.schedule
        held = schedule.line.pump_point
        if event == "pump_trip":
            held = self._crest
            schedule = PipeSchedule(schedule.line.part(0, held), schedule.pipes[:held])
        line, levels_m = schedule.line, schedule.line.pipe_m.copy()
        start_m, end_m = line.chainage_m[[0, -1]].tolist()
        if inputs.main.kind == "gravity":
            levels_m[0] = min(levels_m[0], leg.head_m[0])
        water_m = inputs.outlet_m if inputs.is_last(line) else float(line.ground_m[-1])
        run = simulate(
            event,
            self._conduits(schedule),
            list(zip((line.chainage_m - start_m).tolist(), levels_m.tolist(), strict=True)),
            flow_m3s=leg.flow_m3s,
            fixed_head_m=float(leg.head_m[held]),
            stop_s=stop_s,
            vapour_pressure_m=self.vapour_m,
            atmosphere_m=self._atmosphere_m,
            pump=self._pump(event),
            float_valve_m=max(FLOAT_VALVE_M, float(leg.head_m[-1]) - water_m),
            devices=[
                replace(device, chainage_m=device.chainage_m - start_m)
                for device in devices
                if device.chainage_m <= end_m
            ],
            reaches=reaches,
        )
        parted = run.separation
        return replace(
            run,
            chainage_m=tuple(start_m + chainage for chainage in run.chainage_m),
            separation=parted and replace(parted, chainage_m=start_m + parted.chainage_m),
        )
