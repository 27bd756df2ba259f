"""Water hammer in a main, by the method of characteristics.

With nothing said of its ends, one holds its head and at the other the flow falls in a straight
line to nothing. That is the stop which the closed forms of Joukowsky and Michaud assume, here with
friction, the changes of pipe and the profile. A pump, a float valve and protective devices take
their places as `boundaries`.
"""

import math
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count, pairwise
from typing import Literal, TypeAlias

import numpy as np

from acueducto.core.arrays import Floats
from acueducto.core.units import GRAVITY
from acueducto.hydraulics.boundaries import Device, Junction, RunningPump

Event: TypeAlias = Literal["pump_trip", "valve_closure", "float_closure"]

REACHES = 96
# A slow stop's surge does not depend on the wave speed, so beyond this many round trips the waves
# are slowed instead of followed. The count is odd, which leaves the largest swing after the stop.
_MOST_ROUND_TRIPS = 15
_ROUND_TRIPS_AFTER = 8
# Air is most compressed three quarters of a swing in, having been most expanded at one quarter.
_SWING = 3.5
_MOST_SWINGING_ROUND_TRIPS = 400
_MOST_SAMPLES = 400
_ACROSS_PUMP_M = 1e-3
_INTAKE = -1  # in place of a point: the suction side of a pump


@dataclass(frozen=True)
class Conduit:
    """A stretch of one pipe, in the order of the flow."""

    length_m: float
    inner_m: float
    wave_speed_ms: float
    headloss_m: float = 0.0  # at the steady flow, fittings included


@dataclass(frozen=True)
class Separation:
    """Where and when the pressure first falls to that of vapour."""

    chainage_m: float
    time_s: float


@dataclass(frozen=True)
class Transient:
    """The highest and lowest head at each chainage, and the head at the pump or valve in time."""

    event: Event
    stop_s: float
    chainage_m: tuple[float, ...]
    elevation_m: tuple[float, ...]
    steady_head_m: tuple[float, ...]
    max_head_m: tuple[float, ...]
    min_head_m: tuple[float, ...]
    time_s: tuple[float, ...]
    end_head_m: tuple[float, ...]
    # The column parts there. What follows is not modelled, and its rejoining may exceed max_head_m.
    separation: Separation | None = None
    most_air_m3: float = 0.0  # in a vessel

    @property
    def max_pressure_m(self) -> tuple[float, ...]:
        return tuple(h - z for h, z in zip(self.max_head_m, self.elevation_m, strict=True))

    @property
    def min_pressure_m(self) -> tuple[float, ...]:
        return tuple(h - z for h, z in zip(self.min_head_m, self.elevation_m, strict=True))


@dataclass(frozen=True)
class _Grid:
    """Reaches that a wave crosses in one step each, so that nothing is interpolated in time."""

    step_s: float
    chainage_m: Floats
    impedance: Floats  # a / gA of each reach
    loss_m: Floats  # steady, from the start of the main to each point
    point_at: dict[float, int]  # by the chainage of the pump or a device


@dataclass(frozen=True)
class _Stop:
    event: Event
    flow_m3s: float
    seconds: float
    pump: RunningPump | None
    float_valve_m: float


def simulate(
    event: Event,
    conduits: Sequence[Conduit],
    profile: Sequence[tuple[float, float]],
    *,
    flow_m3s: float,
    fixed_head_m: float,
    stop_s: float,
    vapour_pressure_m: float,
    atmosphere_m: float = 10.33,
    pump: RunningPump | None = None,
    float_valve_m: float = 1.0,
    devices: Sequence[Device] = (),
    reaches: int = REACHES,
) -> Transient:
    """Stop the flow in `stop_s`, at the start of the main (a pump) or at its end (a valve).

    `profile` is the pipe's (chainage, elevation). `fixed_head_m` is the steady head at the other
    end: the outlet if a pump trips, else the inlet, or a pump's delivery. A `pump` runs down by
    itself, or runs on against the valve. A float valve loses `float_valve_m` while open, and its
    opening falls evenly. `vapour_pressure_m` is a gauge pressure, about -10 m at sea level.

    >>> run = simulate("valve_closure", [Conduit(1000, 0.1, 980.665)], [(0, 0), (1000, 0)],
    ...     flow_m3s=0.007854, fixed_head_m=150, stop_s=0, vapour_pressure_m=-10)
    >>> round(max(run.max_head_m)), round(min(run.min_head_m)), run.separation
    (250, 50, None)
    """
    trips, pump_at_m = event == "pump_trip", pump.chainage_m if pump else 0.0
    places_m = [pump_at_m, *(device.chainage_m for device in devices)]
    grid = _grid(conduits, reaches, 0.0 if trips and pump else stop_s, places_m)
    at_pump = grid.point_at[pump_at_m]
    delivered = fixed_head_m - grid.loss_m + grid.loss_m[-1 if trips else at_pump]
    # Each reach has its own two ends, since the head and the flow may jump at a point.
    steady = np.array([delivered[:-1], delivered[1:]])
    sides_m = np.array([grid.chainage_m[:-1], grid.chainage_m[1:]])
    if pump and at_pump:
        steady[:, :at_pump] += pump.source_m - delivered[0]
        sides_m[1, at_pump - 1] -= _ACROSS_PUMP_M
    along, levels = np.array(profile, dtype=float).T
    at_points_m = np.append(steady[0], steady[1, -1])
    sharing: dict[int, list[Device]] = {at_pump: []} if pump else {}
    for device in devices:
        point = grid.point_at[device.chainage_m]
        point = _INTAKE if point == at_pump and device.chainage_m < pump_at_m else point
        sharing.setdefault(point, []).append(device)
    junctions = {
        point: Junction(
            own,
            float(np.interp([d.chainage_m for d in own] or [pump_at_m], along, levels).max()),
            float(steady[1, at_pump - 1] if point == _INTAKE else at_points_m[point]),
            atmosphere_m,
        )
        for point, own in sharing.items()
    }
    stop = _Stop(event, flow_m3s, stop_s, pump, float_valve_m)
    heads = np.array(list(_march(stop, grid, steady, junctions)))
    times = grid.step_s * np.arange(len(heads))

    # Summits, sags and changes of pipe fall between the grid's points, and matter most.
    joints = np.cumsum([conduit.length_m for conduit in conduits])
    stations = np.concatenate([sides_m.ravel(), along.clip(0, joints[-1]), joints])
    chainage = np.unique(stations.round(6))
    elevation = np.interp(chainage, along, levels)

    def at_stations(values: Floats) -> Floats:
        return np.asarray(np.interp(chainage, sides_m.T.ravel().round(6), values.T.ravel()))

    lowest = at_stations(heads.min(axis=0))
    boiling = elevation + vapour_pressure_m
    separation = None
    if (lowest < boiling).any():
        yet = np.minimum.accumulate(heads)
        first = bisect_left(range(len(yet)), True, key=lambda i: any(at_stations(yet[i]) < boiling))
        place = np.argmin(at_stations(yet[first]) - boiling)
        separation = Separation(float(chainage[place]), float(times[first]))
    every = math.ceil(len(times) / _MOST_SAMPLES)
    return Transient(
        event,
        stop_s,
        chainage_m=tuple(chainage.tolist()),
        elevation_m=tuple(elevation.tolist()),
        steady_head_m=tuple(at_stations(steady).tolist()),
        max_head_m=tuple(at_stations(heads.max(axis=0)).tolist()),
        min_head_m=tuple(lowest.tolist()),
        time_s=tuple(times[::every].tolist()),
        end_head_m=tuple((heads[::every, 0, at_pump] if trips else heads[::every, 1, -1]).tolist()),
        separation=separation,
        most_air_m3=max((j.most_air_m3 for j in junctions.values() if j.is_vessel), default=0.0),
    )


def _grid(
    conduits: Sequence[Conduit], reaches: int, stop_s: float, places_m: Sequence[float]
) -> _Grid:
    """Cut the main into equal travel times, as nearly as a point at each of `places_m` allows.

    The first of them, the pump's, always has one. A reach that spans two pipes keeps their inertia.
    """

    def running(values: Sequence[float]) -> Floats:
        return np.concatenate([[0.0], np.cumsum(values)])

    chainage = running([c.length_m for c in conduits])
    travel = running([c.length_m / c.wave_speed_ms for c in conduits])
    inertia = running([4 * c.length_m / (GRAVITY * math.pi * c.inner_m**2) for c in conduits])
    # A reach much shorter than the rest would yield like a vessel, so near places share a point.
    fixed = [0.0, float(travel[-1])]
    times_s = np.interp(places_m, chainage, travel).tolist()
    for number, time_s in enumerate(times_s):
        apart_s = min(abs(time_s - other) for other in fixed)
        if apart_s > 0.6 * travel[-1] / reaches or (number == 0 and apart_s):
            fixed.append(time_s)
    spans = (
        np.linspace(start, end, max(1, round(reaches * (end - start) / travel[-1])) + 1)[1:]
        for start, end in pairwise(sorted(fixed))
    )
    cuts = np.concatenate([[0.0], *spans])
    step_s = max(float(travel[-1]), stop_s / (2 * _MOST_ROUND_TRIPS)) / reaches
    crossed = np.minimum(1.0, np.diff(cuts) / (0.6 * travel[-1] / reaches))  # a short suction's
    return _Grid(
        step_s,
        chainage_m=np.interp(cuts, travel, chainage),
        impedance=np.diff(np.interp(cuts, travel, inertia)) / step_s / crossed,
        loss_m=np.interp(cuts, travel, running([c.headloss_m for c in conduits])),
        point_at={
            place_m: int(np.abs(cuts - time_s).argmin())
            for place_m, time_s in zip(places_m, times_s, strict=True)
        },
    )


def _march(
    stop: _Stop, grid: _Grid, steady: Floats, junctions: dict[int, Junction]
) -> Iterator[Floats]:
    """The heads at each step. Friction is R·Q·|Q before|, which is stable on a rough main too."""
    impedance, last = grid.impedance, len(grid.impedance)
    resistance = np.diff(grid.loss_m) / (stop.flow_m3s**2 or math.inf)
    signed = np.array([impedance, -impedance])
    head, flow = steady, np.full_like(steady, stop.flow_m3s)
    ends = _Ends(stop, grid, steady, junctions)
    # Past a summit over the outlet the main drains, and its air never stops growing.
    swinging = [j for j in junctions.values() if j.is_vessel or j.level_m < steady[1, -1] - 1]
    stopping = min(math.ceil(stop.seconds / grid.step_s), _MOST_ROUND_TRIPS * 2 * last)
    steps, most_m3 = stopping + _ROUND_TRIPS_AFTER * 2 * last, 0.0
    pumped_m3s = stop.flow_m3s
    yield head
    for step in count(1):
        # H = plus − b_plus·Q at the end of a reach (C+); H = minus + b_minus·Q at its start (C−).
        plus, minus = head + signed * flow
        b_plus, b_minus = impedance + resistance * np.abs(flow)
        head, flow = np.empty_like(steady), np.empty_like(steady)
        through = (plus[:-1] - minus[1:]) / (b_plus[:-1] + b_minus[1:])
        flow[0, 1:] = flow[1, :-1] = through
        head[0, 1:] = head[1, :-1] = plus[:-1] - b_plus[:-1] * through
        for point in ends.points:
            before = (plus.item(point - 1), b_plus.item(point - 1)) if point else None
            after = (minus.item(point), b_minus.item(point)) if point < last else None
            head_m, arriving = ends.solve(point, before, after, step * grid.step_s)
            if before:
                head[1, point - 1], flow[1, point - 1] = before[0] - before[1] * arriving, arriving
            if after:
                head[0, point], flow[0, point] = head_m, (head_m - after[0]) / after[1]
        yield head
        if (air_m3 := sum(junction.air_m3 for junction in swinging)) > 1.02 * most_m3:
            most_m3, steps = air_m3, max(steps, round(_SWING * step) + 4 * last)
        if ends.at_pump is not None and flow[0, ends.at_pump] < pumped_m3s - 0.01 * stop.flow_m3s:
            # The pump is still running down, or climbing its curve.
            pumped_m3s, steps = flow[0, ends.at_pump], max(steps, step + 8 * last)
        if step >= min(steps, _MOST_SWINGING_ROUND_TRIPS * 2 * last):
            return


_Line: TypeAlias = tuple[float, float]  # a characteristic: its head at no flow, and its slope


class _Ends:
    """The points that are more than a joint of two reaches."""

    def __init__(
        self, stop: _Stop, grid: _Grid, steady: Floats, junctions: dict[int, Junction]
    ) -> None:
        self._stop, self._step_s, self._junctions = stop, grid.step_s, junctions
        self.at_pump = grid.point_at[stop.pump.chainage_m] if stop.pump else None
        self._inlet_m = stop.pump.source_m if stop.pump else float(steady[0, 0])
        self._outlet_m = float(steady[1, -1])
        self.points = sorted({0, len(grid.impedance), *junctions} - {_INTAKE})
        self._intake_m = float(steady[1, (self.at_pump or 0) - 1])

    def solve(
        self, point: int, before: _Line | None, after: _Line | None, time_s: float
    ) -> tuple[float, float]:
        """The head at a point, and the flow that arrives at it."""
        if not (before and point == self.at_pump and _INTAKE in self._junctions):
            return self._balance(point, before, after, time_s)
        # A vessel's head changes little in a step, so the pump draws from what it last was.
        head_m, pumped_m3s = self._balance(point, (self._intake_m, 0.0), after, time_s)
        plus, slope = before
        self._intake_m = self._junctions[_INTAKE].head_m(
            lambda at_m: (plus - at_m) / slope - pumped_m3s, self._intake_m, slope, self._step_s
        )
        return head_m, (plus - self._intake_m) / slope

    def _balance(
        self, point: int, before: _Line | None, after: _Line | None, time_s: float
    ) -> tuple[float, float]:
        stop, trips = self._stop, self._stop.event == "pump_trip"
        pump = stop.pump if point == self.at_pump else None
        if before is None and not pump and (stop.pump or not trips):
            return self._inlet_m, 0.0
        plus, b_plus = before or (self._inlet_m, 0.0)
        if after is None and trips:
            return self._outlet_m, (plus - self._outlet_m) / b_plus
        left_m3s = stop.flow_m3s * max(0.0, 1 - time_s / stop.seconds) if stop.seconds else 0.0

        def arriving(head_m: float) -> float:
            if pump:
                speed = 1 / (1 + time_s / pump.run_down_s) if trips else 1.0
                return pump.flow_m3s(head_m - plus, speed, b_plus)
            return (plus - head_m) / b_plus if before else left_m3s

        def net(head_m: float) -> float:
            if after:
                return arriving(head_m) - (head_m - after[0]) / after[1]
            driving = 1.0
            if stop.event == "float_closure":
                driving = math.sqrt(max(0.0, 1 + (head_m - self._outlet_m) / stop.float_valve_m))
            return arriving(head_m) - left_m3s * driving

        # The head if the devices are idle and the pump is stopped, as they mostly are.
        if after is None:
            guess_m, impedance = plus - b_plus * left_m3s, b_plus
        elif pump or before is None:
            guess_m, impedance = after[0] + after[1] * (0.0 if pump else left_m3s), after[1]
        else:
            guess_m = (plus * after[1] + after[0] * b_plus) / (b_plus + after[1])
            impedance = after[1]
        head_m = self._junctions.get(point, _PLAIN).head_m(net, guess_m, impedance, self._step_s)
        return head_m, arriving(head_m)


_PLAIN = Junction((), 0.0, 0.0, 0.0)
