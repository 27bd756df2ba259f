"""What goes on a main besides pipe: valves, boxes, bends and their thrust blocks."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import cast, get_args

import numpy as np

from acueducto.design.anchors import block_behind
from acueducto.design.mains.inputs import MainInputs, column_pipe
from acueducto.design.mains.leg import Leg
from acueducto.design.mains.line import Alignment
from acueducto.design.mains.model import Protection, WellEquipment
from acueducto.design.mains.protection import relief_setting_m
from acueducto.hydraulics.boundaries import relief_bore_m
from acueducto.hydraulics.pipe_loads import USUAL_BEARING_KGCM2, bend_thrust_n, end_thrust_n
from acueducto.materials.fittings import (
    BEND_DEGREES,
    Fitting,
    FittingKind,
    nearest_bend,
    valve_size,
    with_own_size,
)
from acueducto.materials.names import nominal_mm

_WASHOUT_SPACING_M = 500.0
_LEVEL_SLOPE = 0.005
_VALVE_TRAIN: tuple[FittingKind, ...] = (
    "air_valve",
    "pressure_gauge",
    "meter",
    "check_valve",
    "relief_valve",
    "washout",
    "gate_valve",
)


def fittings_of(
    inputs: MainInputs,
    legs: tuple[Leg, ...],
    well: WellEquipment | None,
    protection: Protection | None,
) -> tuple[Fitting, ...]:
    """In order of chainage, and numbered so."""
    bends = [fitting for leg in legs for fitting in _bends(inputs, leg)]
    on_route = Counter[str](bend.kind for bend in bends for _ in range(bend.count))
    stated = [fitting for leg in legs for fitting in _stated(inputs, leg, on_route)]
    listed = {fitting.kind for fitting in stated}
    placed = [f for f in _at_start(inputs, legs[0], well) if f.kind not in listed] + stated + bends
    if inputs.main.kind == "pumped" and inputs.start.kind == "connection":
        placed += _bypass(inputs, legs[0])
    for leg in legs:
        placed += [*_valves(inputs, leg), *_reducers(inputs, leg)]
    for leg in legs[:-1]:
        valve = fitting_at(inputs, leg, -1, "float_valve")
        level_m = float(leg.schedule.line.ground_m[-1])
        inlet_m, static_m = float(leg.head_m[-1]) - level_m, float(leg.static_m[-1]) - level_m
        valve = replace(valve, inlet_pressure_m=inlet_m, inlet_static_m=static_m)
        placed += [valve, replace(valve, kind="break_box", setting_m=0.0)]
    last = legs[-1].schedule.line
    if inputs.ends_at_float(last):
        placed.append(fitting_at(inputs, legs[-1], -1, "float_valve"))
    elif inputs.main.kind != "ram":  # the valve whose closure is simulated
        placed.append(fitting_at(inputs, legs[-1], last.foot_point, "gate_valve"))
    if protection:
        placed = _with_protection(placed, protection)
    if blocks := [fitting for fitting in placed if fitting.thrust_kn]:
        greatest = max(blocks, key=lambda block: block.thrust_kn or 0.0)
        inputs.record.work(
            "thrust_block",
            "A = {R} / (98.07 × {σ})",
            greatest.bearing_m2 or 0.0,
            "m²",
            R=greatest.thrust_kn or 0.0,
            σ=_bearing_kgcm2(inputs),
        )
    placed.sort(key=lambda fitting: fitting.chainage_m or 0.0)
    return tuple(replace(f, id=f"{inputs.main.id}-{n}") for n, f in enumerate(placed, start=1))


def fitting_at(
    inputs: MainInputs, leg: Leg, point: int, kind: FittingKind, count: int = 1
) -> Fitting:
    line, pipe = leg.schedule.line, leg.schedule.pipe_at(point)
    fitting = Fitting(
        "",
        kind,
        *line.place(point),
        inputs.main.id,
        pipe.size,
        count,
        pipe.nominal_mm,
        pipe.material,
        float(line.ground_m[point]),
        float(line.chainage_m[point]),
    )
    return with_own_size(fitting, pipe.inner_mm)


def _bearing_kgcm2(inputs: MainInputs) -> float:
    stated = inputs.main.soil_bearing_kgcm2
    return inputs.record.stated_or("soil_bearing", stated, USUAL_BEARING_KGCM2, "kgf/cm²")


def _block(inputs: MainInputs, fitting: Fitting, thrust_n: float) -> Iterator[Fitting]:
    return block_behind(fitting, thrust_n, _bearing_kgcm2(inputs))


def _with_protection(placed: list[Fitting], protection: Protection) -> list[Fitting]:
    """A simulated valve takes the place of the one that would have stood there anyway."""
    for device in protection.devices:
        kind = "gate_valve" if device.kind == "slow_valve" else device.kind
        there = (f for f in placed if (f.kind, f.chainage_m) == (kind, device.chainage_m))
        usual = next(there, None)
        placed = [fitting for fitting in placed if fitting is not usual]
        wider = device
        if usual and kind == "relief_valve" and protection.origin == "designed":
            wider = max(device, usual, key=lambda valve: valve.nominal_mm or 0.0)  # the norm's
        placed.append(replace(device, size=wider.size, nominal_mm=wider.nominal_mm))
    return placed


def _at_start(inputs: MainInputs, leg: Leg, well: WellEquipment | None) -> Iterator[Fitting]:
    """A pump's valve train, in the norm's sizes where it has them; else a valve to shut it off."""
    head = leg.schedule.line.head_point
    for kind in _VALVE_TRAIN if inputs.main.kind == "pumped" else _VALVE_TRAIN[-1:]:
        fitting = fitting_at(inputs, leg, head, kind)
        if kind == "relief_valve":
            setting_m = relief_setting_m(leg, head)
            size = valve_size(1000 * relief_bore_m(leg.flow_m3s, setting_m))
            fitting = replace(fitting, size=size, nominal_mm=nominal_mm(size), opens_m=setting_m)
        wanted_mm = well and (well.relief_valve_mm if kind == "relief_valve" else well.header_mm)
        if pipe := column_pipe(wanted_mm or None, inputs.conditions):
            fitting = replace(fitting, nominal_mm=pipe.nominal_mm, size=pipe.size)
            fitting = with_own_size(replace(fitting, material=pipe.material), pipe.inner_mm)
        yield fitting


def _bypass(inputs: MainInputs, leg: Leg) -> Iterator[Fitting]:
    """Without its check valve, the pump would send its water round through it."""
    head = leg.schedule.line.head_point
    yield fitting_at(inputs, leg, head, "tee", 2)
    yield fitting_at(inputs, leg, head, "check_valve")
    yield fitting_at(inputs, leg, head, "gate_valve")


def _stated(inputs: MainInputs, leg: Leg, on_route: Counter[str]) -> Iterator[Fitting]:
    """Fittings given by count have no place of their own: they stand at their section's start.

    Bends that the route has already placed are taken out of `on_route` instead of being repeated.
    Those that are only assumed, for their losses, get no blocks.
    """
    line = leg.schedule.line
    for index, section in enumerate(line.sections):
        start_m = inputs.line.chainage_m[inputs.line.section_of.index(index)]
        if index not in line.section_of or start_m < line.chainage_m[0]:
            continue
        points = np.flatnonzero(np.array(line.section_of) == index)
        pressure_m = float(leg.service_m[points[0] : points[-1] + 2].max())
        inner_m = leg.schedule.pipe_at(int(points[0])).inner_m
        counts: Counter[str] = Counter()
        for name, count in section.fittings.items():
            counts["tee" if name.startswith("tee") else name] += count
        for name in filter(counts.get, get_args(FittingKind)):
            kind = cast(FittingKind, name)
            repeated = min(counts[name], on_route[name])
            on_route[name] -= repeated
            if counts[name] == repeated:
                continue
            yield (
                fitting := fitting_at(inputs, leg, int(points[0]), kind, counts[name] - repeated)
            )
            if not inputs.main.sections:
                continue
            if kind in BEND_DEGREES:
                yield from _block(
                    inputs, fitting, bend_thrust_n(pressure_m, inner_m, BEND_DEGREES[kind])
                )
            elif kind == "tee":
                yield from _block(inputs, fitting, end_thrust_n(pressure_m, inner_m))


def _valves(inputs: MainInputs, leg: Leg) -> Iterator[Fitting]:
    line = leg.schedule.line
    sags = line.turns[1]
    summits = (point for point in inputs.air_valve_points(line) if point > line.head_point)
    yield from (fitting_at(inputs, leg, point, "air_valve") for point in summits)
    for point in (*sags, *_level_washouts(line, sags)):
        yield (washout := fitting_at(inputs, leg, point, "washout"))
        bore_mm = min(washout.nominal_mm or math.inf, leg.schedule.pipe_at(point).inner_mm)
        thrust_n = end_thrust_n(float(leg.service_m[point]), bore_mm / 1000)
        yield from _block(inputs, washout, thrust_n)


def _level_washouts(line: Alignment, sags: tuple[int, ...]) -> Iterator[int]:
    """One for every 500 m that has neither a sag nor enough slope to drain."""
    since_m = float(line.chainage_m[0])
    for point, chainage_m in enumerate(line.chainage_m[:-1].tolist()):
        if point in sags:
            since_m = chainage_m
        elif chainage_m - since_m >= _WASHOUT_SPACING_M:
            behind = int(np.searchsorted(line.chainage_m, chainage_m - _WASHOUT_SPACING_M))
            if np.ptp(line.ground_m[behind : point + 1]) <= _LEVEL_SLOPE * _WASHOUT_SPACING_M:
                since_m = chainage_m
                yield point


def _bends(inputs: MainInputs, leg: Leg) -> Iterator[Fitting]:
    """Where the route turns in plan, or up a tower. The trench eases out changes of slope."""
    line = leg.schedule.line
    steps = np.column_stack([np.diff(line.x), np.diff(line.y)])
    for point in np.flatnonzero(line.is_vertex[1:-1]) + 1:
        (ax, ay), (bx, by) = steps[point - 1], steps[point]
        degrees = abs(math.degrees(math.atan2(ax * by - ay * bx, ax * bx + ay * by)))
        if point == line.foot_point:
            degrees = 90.0
        elif min(math.hypot(ax, ay), math.hypot(bx, by)) < 1e-3:
            continue
        if kind := nearest_bend(degrees):
            count = max(1, round(degrees / 90))
            yield (bend := fitting_at(inputs, leg, int(point), kind, count))
            inner_m = leg.schedule.pipe_at(int(point)).inner_m
            thrust_n = bend_thrust_n(float(leg.service_m[point]), inner_m, degrees)
            yield from _block(inputs, replace(bend, count=1), thrust_n)


def _reducers(inputs: MainInputs, leg: Leg) -> Iterator[Fitting]:
    for before, after in pairwise(leg.schedule.pieces):
        one, other = before.pipe, after.pipe
        if (one.nominal_mm or one.inner_mm) != (other.nominal_mm or other.inner_mm):
            wide = max(one, other, key=lambda pipe: pipe.inner_mm)
            reducer = fitting_at(inputs, leg, after.first, "reducer")
            yield (reducer := replace(reducer, size=wide.size, nominal_mm=wide.nominal_mm))
            pressure_m = float(leg.service_m[after.first])
            yield from _block(inputs, reducer, end_thrust_n(pressure_m, one.inner_m, other.inner_m))
