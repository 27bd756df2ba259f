"""A length of main between two free water surfaces, with its heads and its closed-form surge."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from acueducto.core.arrays import Floats
from acueducto.design.mains.inputs import MainInputs
from acueducto.design.mains.line import PipeSchedule
from acueducto.design.mains.model import Surge
from acueducto.hydraulics.friction import velocity_ms
from acueducto.hydraulics.surge import USUAL_CLOSURE_S, stop_time_s, surge_head_m, wave_speed_ms
from acueducto.materials.pipes import PipeSize

# A class is chosen for this much surge, since a transient run may find a little more.
SURGE_MARGIN = 1.05


@dataclass(frozen=True)
class Leg:
    schedule: PipeSchedule
    flow_m3s: float
    head_m: Floats  # at each point
    static_m: Floats
    surge: Surge | None  # None where a wall or its modulus is not known
    protected_m: Floats | None = None  # the simulated peaks, where it relies on its protection

    def segment_m(self, at_points: Floats) -> Floats:
        """The greater at the two ends of each segment. A suction does not feel the pump's head."""
        greater = np.maximum(at_points[:-1], at_points[1:])
        if last := self.schedule.line.pump_point:
            fall_m = -np.diff(self.schedule.line.pipe_m)[last - 1]
            greater[last - 1] = at_points[last - 1] + max(0.0, fall_m)
        return greater

    @cached_property
    def service_m(self) -> Floats:
        """The greater of the working and the static pressure at each point."""
        return np.maximum(self.head_m, self.static_m) - self.schedule.line.pipe_m

    @cached_property
    def peak_m(self) -> Floats:
        """What each segment must be rated for: working pressure, or static plus surge."""
        if self.protected_m is not None:
            return self.protected_m
        surged = self.static_m + (self.surge.surge_m if self.surge else 0.0)
        return self.segment_m(np.maximum(self.head_m, surged) - self.schedule.line.pipe_m)


def pumped_grade_line(inputs: MainInputs, schedule: PipeSchedule, flow_m3s: float) -> Leg:
    """A pumped main. Its grade line is drawn back from the outlet, and over any summit."""
    head_m = lifting_heads_m(inputs, schedule, flow_m3s)
    # At rest, water stands up to the highest summit: behind it, and past it if the outlet is shut.
    pump = schedule.line.pump_point
    top_m = max(float(schedule.line.ground_m[pump:].max()), inputs.outlet_m, inputs.high_m)
    static_m = np.full_like(head_m, top_m)
    raised_m = float(head_m[0]) - inputs.low_m
    if pump and raised_m > 0:
        head_m[:pump] -= raised_m
        static_m[:pump] = inputs.high_m
    if inputs.main.kind == "ram" or raised_m <= 0:  # an air chamber, or no pump to trip
        return Leg(schedule, flow_m3s, head_m, static_m, None)
    stop_s = stop_time_s(schedule.line.length_m, mean_velocity_ms(schedule, flow_m3s), raised_m)
    return Leg(schedule, flow_m3s, head_m, static_m, surge_of(schedule, flow_m3s, stop_s))


def lift_m(inputs: MainInputs, schedule: PipeSchedule, flow_m3s: float) -> float:
    """The head that a pump must add."""
    return float(lifting_heads_m(inputs, schedule, flow_m3s)[0]) - inputs.low_m


def lifting_heads_m(inputs: MainInputs, schedule: PipeSchedule, flow_m3s: float) -> Floats:
    """As if the pump stood at the start."""
    lost_m = schedule.lost_m(flow_m3s, inputs.conditions.friction)
    return np.maximum.accumulate((inputs.floors_m(schedule.line) + lost_m)[::-1])[::-1] - lost_m


def gravity_grade_line(
    inputs: MainInputs, schedule: PipeSchedule, low_m: float, high_m: float
) -> Leg:
    """A gravity leg, throttled to the design flow by the valve at its end."""
    head_m = low_m - schedule.lost_m(inputs.flow_m3s, inputs.conditions.friction)
    surge = surge_of(schedule, inputs.flow_m3s, inputs.main.closure_s or USUAL_CLOSURE_S)
    return Leg(schedule, inputs.flow_m3s, head_m, np.full_like(head_m, high_m), surge)


def pipe_wave_speed_ms(pipe: PipeSize) -> float | None:
    if pipe.wall_mm is None or pipe.elastic_modulus_gpa is None:
        return None
    return wave_speed_ms(pipe.inner_mm, pipe.wall_mm, pipe.elastic_modulus_gpa)


def walls_known(*legs: Leg) -> bool:
    return all(pipe_wave_speed_ms(piece.pipe) for leg in legs for piece in leg.schedule.pieces)


def mean_velocity_ms(schedule: PipeSchedule, flow_m3s: float) -> float:
    """Weighted by length, which keeps the momentum of the whole column."""
    momentum = sum(p.length_m * velocity_ms(flow_m3s, p.pipe.inner_m) for p in schedule.pieces)
    return momentum / schedule.line.length_m


def surge_of(schedule: PipeSchedule, flow_m3s: float, stop_s: float) -> Surge | None:
    """Pipes in series count as one, with the same travel time and momentum."""
    travel_s = 0.0
    for piece in schedule.pieces:
        speed_ms = pipe_wave_speed_ms(piece.pipe)
        if speed_ms is None:
            return None
        travel_s += piece.length_m / speed_ms
    length_m = schedule.line.length_m
    speed_ms = length_m / travel_s
    surge_m = surge_head_m(length_m, mean_velocity_ms(schedule, flow_m3s), speed_ms, stop_s)
    sudden = stop_s <= 2 * travel_s
    return Surge(speed_ms, 2 * travel_s, stop_s, surge_m, "joukowsky" if sudden else "michaud")


def holds(pipe: PipeSize, pressure_m: float) -> bool:
    """A pipe of unknown rating is not ruled out; the check on it will say `unknown`."""
    return pipe.rating_m is None or pipe.rating_m >= pressure_m
