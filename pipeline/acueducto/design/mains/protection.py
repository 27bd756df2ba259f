"""The cheapest protection that keeps a leg of a main within its rating and its column whole."""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeAlias

import numpy as np

from acueducto.campaign.mains import ProtectionSettings
from acueducto.core.arrays import Floats
from acueducto.core.units import LITRES_PER_M3
from acueducto.design.mains.events import Events, Guard, PumpTraits
from acueducto.design.mains.inputs import MainInputs
from acueducto.design.mains.leg import Leg
from acueducto.design.mains.line import PipeSchedule
from acueducto.design.mains.model import ProtectionOrigin
from acueducto.design.mains.options import bulk
from acueducto.hydraulics.boundaries import AirValve, AirVessel, ReliefValve
from acueducto.hydraulics.surge import USUAL_CLOSURE_S
from acueducto.hydraulics.transient import Transient
from acueducto.materials.fittings import VALVE_SIZES, air_valve_size
from acueducto.materials.names import nominal_mm

# The leg in the weakest classes that hold these pressures, by segment.
Reclass: TypeAlias = Callable[[Floats], Leg]

_SHELLS_L = (10, 20, 35, 50, 80, 100, 150, 200, 300, 500, 750, 1000, 1500, 2000, 3000, 5000, 10_000)
_SHELL_MARGIN = 1.2  # over the most air, so that none gets into the main
_CLOSURES_S = (20.0, 30.0, 60.0, 120.0, 300.0)
_MOST_ADDED_AIR_VALVES = 3
_SAFE_VACUUM = 0.6  # of the way to vapour pressure, since a cavity's collapse cannot be computed
_LARGER_VESSELS = 4
# What things cost, as kilograms of plastic pipe. They only rank the choices.
_RELIEF_KG_MM, _AIR_VALVE_KG_MM, _SLOW_VALVE_KG_MM = 2.0, 1.2, 0.1
_VESSEL_KG, _VESSEL_POWER = 8.0, 0.75


@dataclass(frozen=True)
class Guarded:
    """A leg with its protection. If nothing protects it, `guard` is only what it has anyway."""

    events: Events
    origin: ProtectionOrigin
    guard: Guard
    before: tuple[Transient, ...]  # with no device at all
    proposal: Guard | None = None  # where what exists or is stated will not do
    stronger_m: float = 0.0  # of pipe whose class was raised

    @property
    def leg(self) -> Leg:
        return self.events.leg

    @cached_property
    def after(self) -> tuple[Transient, ...]:
        return tuple(self.events.run(event, self.guard) for event in self.events.names)

    @property
    def most_air_l(self) -> float:
        return LITRES_PER_M3 * max(run.most_air_m3 for run in self.after)

    @property
    def shell_l(self) -> float:
        stated = self.events.inputs.main.protection
        return (stated and stated.vessel_l) or shell_for_l(self.most_air_l)

    @property
    def drains(self) -> bool:
        """Whether its vessel runs out of water."""
        return self.most_air_l > self.shell_l

    @property
    def open_reliefs(self) -> list[tuple[ReliefValve, float]]:
        """Those set under the service pressure, each with it: they spill all day."""
        along_m, service_m = self.leg.schedule.line.chainage_m, self.leg.service_m
        valves = (device for device in self.guard.devices if isinstance(device, ReliefValve))
        pairs = ((v, float(np.interp(v.chainage_m, along_m, service_m))) for v in valves)
        return [(valve, held_m) for valve, held_m in pairs if valve.setting_m <= held_m]

    @property
    def relieved(self) -> bool:
        return self.holds and any(isinstance(d, ReliefValve) for d in self.guard.devices)

    @property
    def rated_leg(self) -> Leg:
        """As the closed form sees it; with its simulated peaks where only they spare it."""
        events, leg = self.events, self.events.closed_in(self.guard)
        if (leg.peak_m <= events.ratings_m).all() or not (self.guard.absorbs and self.holds):
            return leg
        peaks_m = [leg.segment_m(leg.service_m), *map(events.peaks_m, self.after)]
        return replace(leg, protected_m=np.max(peaks_m, axis=0))

    @property
    def holds(self) -> bool:
        sound = not (self.drains or self.open_reliefs)
        return sound and all(survives(self.events, run) for run in self.after)


def survives(events: Events, run: Transient) -> bool:
    whole = events.lows_m(run).min() >= events.vapour_m
    return bool(whole) and bool((events.peaks_m(run) <= events.ratings_m).all())


def shell_for_l(most_air_l: float) -> float:
    """
    >>> shell_for_l(134.1)
    200
    """
    least_l = _SHELL_MARGIN * most_air_l
    return next((size for size in _SHELLS_L if size >= least_l), math.ceil(least_l))


def relief_setting_m(leg: Leg, point: int) -> float:
    """Far enough over the service pressure not to weep."""
    service_m = max(0.0, float(leg.service_m[point]))
    return float(math.ceil(service_m + max(5.0, 0.05 * service_m)))


def protect(
    inputs: MainInputs, leg: Leg, traits: PumpTraits | None = None, reclass: Reclass | None = None
) -> Guarded:
    """What is stated or built is checked, and gets a proposal if it fails; else it is designed."""
    events, main = Events(inputs, leg, traits), inputs.main
    bare = Guard(main.closure_s or USUAL_CLOSURE_S)
    before = tuple(events.run(event, bare) for event in events.names)
    listed = bare.plus(*events.opened(bare, inputs.air_valve_points(leg.schedule.line)))
    if main.protection is None and not main.existing:
        found = _cheapest(events, listed, reclass)
        if not found and leg.schedule.line.sections[0].column:
            rest = _cheapest(replace(events, counts_column=False), listed, None)
            found = rest and _Choice(events, rest.guard)
        found = found or _Choice(events, listed)
        pipes = zip(leg.schedule.pipes, found.events.leg.schedule.pipes, strict=True)
        raised_m = float(leg.schedule.line.lengths_m[[old != new for old, new in pipes]].sum())
        return Guarded(found.events, "designed", found.guard, before, stronger_m=raised_m)
    stated = main.protection or ProtectionSettings()
    guard = _with_stated(events, bare if main.existing else listed, stated)
    guarded = Guarded(events, "stated" if main.protection else "none", guard, before)
    proposed = None if guarded.holds else _cheapest(events, listed, None)
    return replace(guarded, proposal=proposed.guard if proposed else None)


def _with_stated(events: Events, guard: Guard, stated: ProtectionSettings) -> Guard:
    leg, line = events.leg, events.leg.schedule.line
    start_m, end_m = line.chainage_m[[0, -1]].tolist()
    vents = (AirValve(at_m) for at_m in stated.air_valves_m if start_m <= at_m <= end_m)
    guard = guard.plus(*(vent for vent in vents if vent not in guard.devices))
    if stated.vessel_l:
        guard = guard.plus(*_vessels(events, stated.vessel_air_l or stated.vessel_l / 2))
    if stated.relief_mm:
        at_pump = events.inputs.main.kind == "pumped" and stated.relief_at != "outlet"
        point = line.head_point if at_pump else line.foot_point
        setting_m = stated.relief_setting_m or relief_setting_m(leg, point)
        at_m = float(line.chainage_m[point])
        guard = guard.plus(ReliefValve(at_m, stated.relief_mm / 1000, setting_m))
    return guard


def _vessels(events: Events, air_l: float) -> Iterator[AirVessel]:
    """After the pump; and before it too, if it has a suction line to stop."""
    line = events.leg.schedule.line
    at_m = float(line.chainage_m[line.head_point])
    yield AirVessel(at_m, air_l / LITRES_PER_M3)
    if line.pump_point:
        yield AirVessel(at_m - 0.01, air_l / LITRES_PER_M3)


@dataclass(frozen=True)
class _Choice:
    events: Events
    guard: Guard

    @property
    def cost_kg(self) -> float:
        schedule = self.events.leg.schedule
        pipe_mm = schedule.pipes[-1].inner_mm
        cost = _weight_kg(schedule)
        cost += _SLOW_VALVE_KG_MM * pipe_mm * (self.guard.closure_s > USUAL_CLOSURE_S)
        for device in self.guard.devices:
            if isinstance(device, ReliefValve):
                cost += _RELIEF_KG_MM * 1000 * device.bore_m
            elif isinstance(device, AirVessel):
                cost += _VESSEL_KG * math.pow(2 * LITRES_PER_M3 * device.air_m3, _VESSEL_POWER)
            else:
                cost += _AIR_VALVE_KG_MM * (nominal_mm(air_valve_size(pipe_mm)) or 0.0)
        return cost


def _weight_kg(schedule: PipeSchedule) -> float:
    return sum(piece.length_m * bulk(piece.pipe) for piece in schedule.pieces)


def _cheapest(events: Events, listed: Guard, reclass: Reclass | None) -> _Choice | None:
    """Each way to keep the column whole, with each way to hold the pressure."""
    start = _Choice(events, listed)
    if _holds(start):
        return start
    leg = events.leg
    boils = (leg.head_m - leg.schedule.line.pipe_m)[1:].min() < events.vapour_m
    if boils or (leg.segment_m(leg.service_m) > events.ratings_m).any():
        return None  # it fails with no surge at all
    best: _Choice | None = None

    def cheaper(ladder: Sequence[_Choice]) -> list[_Choice]:
        return [choice for choice in ladder if best is None or choice.cost_kg < best.cost_kg]

    vessels = _with_vessel(start)
    for way in ([start], list(_vented(start)), vessels):
        base = _first(cheaper(way), _trips_safely)
        if base and _holds(base):
            best = base
        elif base:
            larger = vessels[vessels.index(base) + 1 :][:_LARGER_VESSELS] if way is vessels else []
            for ladder in (*_against_pressure(base, reclass), larger):
                if (rungs := cheaper(ladder)) and _holds(rungs[-1], rough=True):
                    best = _first(rungs, _holds) or best
            if best is None and reclass:
                best = _relieved_and_stronger(base, reclass)
    return best


def _first(ladder: Sequence[_Choice], serves: Callable[[_Choice, bool], bool]) -> _Choice | None:
    """The lowest rung that serves: sought on the rough grid, and borne out on the fine one.

    The strides grow from the bottom, since a large vessel takes longest to simulate.
    """
    low, high = 0, 0
    while low < len(ladder):
        high = min(high, len(ladder) - 1)
        if serves(ladder[high], True):
            rung = bisect_left(ladder, True, low, high, key=lambda choice: serves(choice, True))
            return next((choice for choice in ladder[rung:][:4] if serves(choice, False)), None)
        low, high = high + 1, 2 * high + 1
    return None


def _holds(choice: _Choice, rough: bool = False) -> bool:
    events = choice.events
    if (
        not choice.guard.absorbs
        and (events.closed_in(choice.guard).peak_m > events.ratings_m).any()
    ):
        return False
    runs = (events.run(event, choice.guard, rough) for event in events.names[::-1])
    return all(_is_whole(events, run) and survives(events, run) for run in runs)


def _is_whole(events: Events, run: Transient) -> bool:
    steady_m = min(np.subtract(run.steady_head_m, run.elevation_m))  # a suction lift's
    least_m = min(_SAFE_VACUUM * events.vapour_m, (steady_m + events.vapour_m) / 2)
    return bool(events.lows_m(run).min() > least_m)


def _trips_safely(choice: _Choice, rough: bool) -> bool:
    events = choice.events
    if "pump_trip" not in events.names:
        return True
    return _is_whole(events, events.run("pump_trip", choice.guard, rough))


def _vented(choice: _Choice) -> Iterator[_Choice]:
    """One air valve after another where the pressure falls lowest, if the ground there is known."""
    events, line = choice.events, choice.events.leg.schedule.line
    for _ in range(_MOST_ADDED_AIR_VALVES):
        runs = (events.run(event, choice.guard, rough=True) for event in events.names)
        run = next((run for run in runs if not _is_whole(events, run)), None)
        if run is None:
            return
        at_m = run.chainage_m[int(np.argmin(events.lows_m(run)))]
        point = min(int(np.abs(line.chainage_m - at_m).argmin()), line.foot_point)
        vent = AirValve(float(line.chainage_m[point]))
        placed = not line.assumed or line.chainage_m[point] == line.riser_from_m
        if not placed or point <= line.head_point or vent in choice.guard.devices:
            return
        yield (choice := _Choice(events, choice.guard.plus(vent)))


def _with_vessel(choice: _Choice) -> list[_Choice]:
    events, surge = choice.events, choice.events.leg.surge
    if "pump_trip" not in events.names or surge is None:
        return []
    # Less air than a small share of what flows in a round trip would not be noticed.
    least_l = 0.05 * LITRES_PER_M3 * events.leg.flow_m3s * surge.round_trip_s
    # More than the flow of a few stopping times would add nothing.
    most_l = 10 * LITRES_PER_M3 * events.leg.flow_m3s * max(surge.round_trip_s, surge.stop_s)
    airs_l = (shell_l / 2 for shell_l in _SHELLS_L if least_l <= shell_l / 2 <= max(most_l, 25))
    return [_Choice(events, choice.guard.plus(*_vessels(events, air_l))) for air_l in airs_l]


def _against_pressure(base: _Choice, reclass: Reclass | None) -> Iterator[list[_Choice]]:
    """Ladders of choices, each from its cheapest up."""
    events, line = base.events, base.events.leg.schedule.line
    if events.inputs.main.closure_s is None:
        yield [_Choice(events, replace(base.guard, closure_s=seconds)) for seconds in _CLOSURES_S]
    head, foot = line.head_point, line.foot_point
    for points in ([head], [foot], [head, foot]) if events.traits else ([foot],):
        yield _with_reliefs(base, points)
    if reclass:
        yield list(_stronger(base, reclass))


def _with_reliefs(base: _Choice, points: list[int]) -> list[_Choice]:
    leg = base.events.leg
    widest_mm = max(pipe.nominal_mm or pipe.inner_mm for pipe in leg.schedule.pipes)
    bores_mm = [mm for size in VALVE_SIZES if (mm := nominal_mm(size) or 0.0) <= max(widest_mm, 13)]
    places = [(float(leg.schedule.line.chainage_m[p]), relief_setting_m(leg, p)) for p in points]
    guards = (
        base.guard.plus(*(ReliefValve(a, mm / 1000, m) for a, m in places)) for mm in bores_mm
    )
    return [_Choice(base.events, guard) for guard in guards]


def _relieved_and_stronger(base: _Choice, reclass: Reclass) -> _Choice | None:
    """Pipe that only just holds its working pressure leaves a relief valve no room to open."""
    head = [base.events.leg.schedule.line.head_point]
    for stronger in _stronger(_with_reliefs(base, head)[-1], reclass):
        rungs = _with_reliefs(_Choice(stronger.events, base.guard), head)
        if _holds(rungs[-1], rough=True) and (found := _first(rungs, _holds)):
            return found
    return None


def _stronger(choice: _Choice, reclass: Reclass) -> Iterator[_Choice]:
    """A thicker wall speeds the wave, so more than the present peaks may have to be held."""
    events = choice.events
    runs = (events.run(event, choice.guard, rough=True) for event in events.names)
    peaks_m = np.max([events.peaks_m(run) for run in runs], axis=0)
    for margin in (1.03, 1.1, 1.25):
        leg = reclass(margin * peaks_m)
        if leg.surge and leg.schedule.pipes != events.leg.schedule.pipes:
            events = Events(events.inputs, leg, events.traits)
            yield _Choice(events, choice.guard)
