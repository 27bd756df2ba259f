"""Water hammer in a main, by the method of characteristics.

One end of the main holds its head, and at the other the flow falls in a straight line to nothing.
That is the stop which the closed forms of Joukowsky and Michaud assume, here with friction, the
changes of pipe and the profile. No air valve, relief valve or vessel is counted on.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from acueducto.core.arrays import Floats
from acueducto.core.units import GRAVITY

Event: TypeAlias = Literal["pump_trip", "valve_closure"]

REACHES = 96
# A slow stop's surge does not depend on the wave speed, so beyond this many round trips the waves
# are slowed instead of followed. The count is odd, which leaves the largest swing after the stop.
_MOST_ROUND_TRIPS = 15
_ROUND_TRIPS_AFTER = 8
_MOST_SAMPLES = 400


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


def simulate(
    event: Event,
    conduits: Sequence[Conduit],
    profile: Sequence[tuple[float, float]],
    *,
    flow_m3s: float,
    fixed_head_m: float,
    stop_s: float,
    vapour_pressure_m: float,
    reaches: int = REACHES,
) -> Transient:
    """Stop the flow in `stop_s`, at the start of the main (a pump) or at its end (a valve).

    `profile` is the pipe's (chainage, elevation). `fixed_head_m` is held at the other end: the
    outlet of a pumped main, the inlet of a gravity one. `vapour_pressure_m` is a gauge pressure,
    about -10 m at sea level.

    >>> run = simulate("valve_closure", [Conduit(1000, 0.1, 980.665)], [(0, 0), (1000, 0)],
    ...     flow_m3s=0.007854, fixed_head_m=150, stop_s=0, vapour_pressure_m=-10)
    >>> round(max(run.max_head_m)), round(min(run.min_head_m)), run.separation
    (250, 50, None)
    """
    grid = _grid(conduits, reaches, stop_s)
    steady = fixed_head_m - grid.loss_m + (grid.loss_m[-1] if event == "pump_trip" else 0)
    heads = np.array(list(_march(event, grid, steady, flow_m3s, stop_s)))
    times = grid.step_s * np.arange(len(heads))

    # Summits, sags and changes of pipe fall between the grid's points, and matter most.
    along, levels = np.array(profile, dtype=float).T
    joints = np.cumsum([conduit.length_m for conduit in conduits])
    stations = np.concatenate([grid.chainage_m, along.clip(0, joints[-1]), joints])
    chainage = np.unique(stations.round(6))
    elevation = np.interp(chainage, along, levels)

    def at_stations(values: Floats) -> Floats:
        return np.asarray(np.interp(chainage, grid.chainage_m, values))

    lowest = at_stations(heads.min(axis=0))
    boiling = elevation + vapour_pressure_m
    separation = None
    if (lowest < boiling).any():
        lowest_yet = np.minimum.accumulate(heads)
        first = next(i for i, row in enumerate(lowest_yet) if (at_stations(row) < boiling).any())
        place = np.argmin(at_stations(lowest_yet[first]) - boiling)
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
        end_head_m=tuple(heads[::every, 0 if event == "pump_trip" else -1].tolist()),
        separation=separation,
    )


def _grid(conduits: Sequence[Conduit], reaches: int, stop_s: float) -> _Grid:
    """Cut the main into equal travel times. A reach that spans two pipes keeps their inertia."""

    def running(values: Sequence[float]) -> Floats:
        return np.concatenate([[0.0], np.cumsum(values)])

    travel = running([c.length_m / c.wave_speed_ms for c in conduits])
    inertia = running([4 * c.length_m / (GRAVITY * math.pi * c.inner_m**2) for c in conduits])
    cuts = np.linspace(0, travel[-1], reaches + 1)
    step_s = max(float(travel[-1]), stop_s / (2 * _MOST_ROUND_TRIPS)) / reaches
    return _Grid(
        step_s,
        chainage_m=np.interp(cuts, travel, running([c.length_m for c in conduits])),
        impedance=np.diff(np.interp(cuts, travel, inertia)) / step_s,
        loss_m=np.interp(cuts, travel, running([c.headloss_m for c in conduits])),
    )


def _march(
    event: Event, grid: _Grid, steady: Floats, flow_m3s: float, stop_s: float
) -> Iterator[Floats]:
    """The heads at each step. Friction is R·Q·|Q before|, which is stable on a rough main too."""
    impedance = grid.impedance
    resistance = np.diff(grid.loss_m) / flow_m3s**2 if flow_m3s else np.zeros_like(impedance)
    head, flow = steady, np.full_like(steady, flow_m3s)
    steps = math.ceil(stop_s / grid.step_s) + _ROUND_TRIPS_AFTER * 2 * len(impedance)
    yield head
    for step in range(1, steps + 1):
        # H = plus − b_plus·Q at the end of a reach (C+); H = minus + b_minus·Q at its start (C−).
        plus = head[:-1] + impedance * flow[:-1]
        minus = head[1:] - impedance * flow[1:]
        b_plus = impedance + resistance * np.abs(flow[:-1])
        b_minus = impedance + resistance * np.abs(flow[1:])
        flow = np.empty_like(steady)
        flow[1:-1] = (plus[:-1] - minus[1:]) / (b_plus[:-1] + b_minus[1:])
        left = flow_m3s * max(0.0, 1 - step * grid.step_s / stop_s) if stop_s else 0.0
        if event == "pump_trip":
            flow[0], flow[-1] = left, (plus[-1] - steady[-1]) / b_plus[-1]
        else:
            flow[0], flow[-1] = (steady[0] - minus[0]) / b_minus[0], left
        head = np.concatenate([minus[:1] + b_minus[:1] * flow[:1], plus - b_plus * flow[1:]])
        yield head
