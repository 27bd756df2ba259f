"""The diameter of a pumped main, and its pressure class along the way."""

import math
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np

from acueducto.core.arrays import Floats
from acueducto.design.mains.inputs import MainInputs
from acueducto.design.mains.leg import SURGE_MARGIN, Leg, holds, pumped_grade_line
from acueducto.design.mains.line import PipeSchedule
from acueducto.design.mains.model import DiameterOption
from acueducto.design.mains.options import bulk
from acueducto.design.mains.running import PumpStation, annuity_factor
from acueducto.hydraulics.friction import velocity_ms
from acueducto.hydraulics.pumps import shaft_power_kw
from acueducto.materials.pipes import PipeSize
from acueducto.words import Text, text

# One nominal size of one material, in each of its classes from the weakest up.
Size: TypeAlias = tuple[PipeSize, ...]
# Why a size is ruled out, gravest first.
_FAULTS = ("rating", "fast", "narrow", "slow")
# A catalogue's sizes far outside any sensible velocity would only clutter the comparison.
_LISTED_VELOCITIES_MS = (0.2, 5.0)
_ALWAYS_LISTED = 6


@dataclass(frozen=True)
class Choice:
    sizes: tuple[Size, ...]  # of each section
    comparison: tuple[DiameterOption, ...]
    basis: Text


@dataclass(frozen=True)
class _Trial:
    size: Size
    row: DiameterOption
    faults: tuple[bool, ...]


def bresse_m(flow_m3s: float, hours_per_day: float) -> float:
    """D = 1.3 (N / 24)^0.25 √Q.

    >>> round(bresse_m(0.02043, 14), 3)
    0.162
    """
    return 1.3 * math.pow(hours_per_day / 24, 0.25) * math.sqrt(flow_m3s)


def choose_sizes(station: PumpStation) -> Choice:
    """Each free section in turn, twice over, since they share one pump and one surge."""
    inputs = station.inputs
    guess_mm = 1000 * _first_guess_m(inputs)
    offered = [sizes_offered(inputs, section) for section in range(len(inputs.options))]
    sizes = [min(s, key=lambda size: abs(size[0].inner_mm - guess_mm)) for s in offered]
    free = [section for section, choices in enumerate(offered) if len(choices) > 1]
    tables: dict[int, list[DiameterOption]] = {}
    bases = {}
    for section in free * min(2, len(free)):
        trials = [
            _try(station, section, (*sizes[:section], size, *sizes[section + 1 :]))
            for size in offered[section]
        ]
        best, bases[section] = _best(trials, guess_mm)
        sizes[section] = best.size
        tables[section] = [_judged(trial, best, bases[section]) for trial in trials]
    rows = tuple(row for table in tables.values() for row in table)
    longest = max(free, key=lambda s: inputs.line.sections[s].length_m or 0.0, default=None)
    basis = "stated" if longest is None else bases[longest]
    return Choice(tuple(sizes), rows, text(f"mains.basis.{basis}"))


def classed(
    inputs: MainInputs, sizes: tuple[Size, ...], flow_m3s: float, least_m: Floats | float = 0.0
) -> Leg:
    """The weakest class that holds in each segment, and is rated for `least_m` there.

    A thicker wall narrows the bore and speeds the wave, so classes are raised until none must be.
    """
    choices = [sizes[section] for section in inputs.line.section_of]
    ranks = [0] * len(choices)
    while True:
        chosen = (size[rank] for size, rank in zip(choices, ranks, strict=True))
        pipes = tuple(map(inputs.laid_as, chosen, inputs.line.climbs))
        leg = pumped_grade_line(inputs, PipeSchedule(inputs.line, pipes), flow_m3s)
        spare_m = (SURGE_MARGIN - 1) * leg.surge.surge_m if leg.surge else 0.0
        peaks_m = np.maximum(leg.peak_m + spare_m, least_m).tolist()
        raised = [
            rank + (rank + 1 < len(size) and not holds(size[rank], peak_m))
            for size, rank, peak_m in zip(choices, ranks, peaks_m, strict=True)
        ]
        if raised == ranks:
            return leg
        ranks = raised


def _first_guess_m(inputs: MainInputs) -> float:
    record, flow_m3s, hours = inputs.record, inputs.flow_m3s, inputs.flow.hours_per_day
    factor = record.from_norm("economic_coefficient", "main.economic_coefficient", "")
    power = record.from_norm("economic_exponent", "main.economic_exponent", "")
    if factor and power:
        guess_m, equation = factor * flow_m3s**power, "D = {K} × {Q}^{n}"
        return record.work("first_guess", equation, guess_m, "m", K=factor, Q=flow_m3s, n=power)
    equation = "D = 1.3 × ({N} / 24)^0.25 × {Q}^0.5"
    return record.work("bresse", equation, bresse_m(flow_m3s, hours), "m", N=hours, Q=flow_m3s)


def sizes_offered(inputs: MainInputs, section: int) -> list[Size]:
    grouped: dict[tuple[str | None, float], list[PipeSize]] = {}
    for pipe in inputs.options[section]:
        grouped.setdefault((pipe.material, pipe.nominal_mm or pipe.inner_mm), []).append(pipe)
    sizes = sorted(map(_classes, grouped.values()), key=lambda size: size[0].inner_mm)
    low_ms, high_ms = _LISTED_VELOCITIES_MS
    near = [
        size
        for size in sizes
        if low_ms <= velocity_ms(inputs.flow_m3s, size[0].inner_m) <= high_ms
        and not inputs.too_narrow(size[0])
    ]
    return near if near and len(sizes) > _ALWAYS_LISTED else sizes


def _classes(pipes: list[PipeSize]) -> Size:
    """Cheapest first. Where some have prices, a weaker class without one is not on offer."""
    priced = sorted(
        (pipe for pipe in pipes if pipe.price_per_m is not None), key=lambda p: p.price_per_m or 0.0
    )
    unpriced = sorted((pipe for pipe in pipes if pipe.price_per_m is None), key=bulk)
    classes: list[PipeSize] = []
    for pipe in (*priced, *sorted(unpriced, key=lambda p: p.rating_m or math.inf)):
        if not classes or (pipe.rating_m or math.inf) > (classes[-1].rating_m or math.inf):
            classes.append(pipe)
    return tuple(classes)


def _try(station: PumpStation, section: int, sizes: tuple[Size, ...]) -> _Trial:
    inputs, economics = station.inputs, station.inputs.conditions.economics
    leg = classed(inputs, sizes, inputs.flow_m3s)
    pieces = [piece for piece in leg.schedule.pieces if piece.section == section]
    pieces = [piece for piece in pieces if piece.pipe in sizes[section]] or pieces  # not a riser's
    pipe = max(pieces, key=lambda piece: piece.length_m).pipe
    head_m = max(0.0, station.head_m(leg.schedule, inputs.flow_m3s))
    shaft_kw = shaft_power_kw(inputs.flow_m3s, head_m, station.pump_efficiency)
    pipe_cost = energy = present_value = None
    if all(piece.pipe.price_per_m is not None for piece in pieces):
        pipe_cost = sum((piece.pipe.price_per_m or 0.0) * piece.length_m for piece in pieces)
    pump_cost = station.price(shaft_kw)
    if economics:
        kwh = station.kwh_per_year(station.kwh_per_m3(head_m, station.pump_efficiency))
        energy, upkeep = kwh * economics.energy_per_kwh, economics.maintenance_per_year
        if pipe_cost is not None:
            running = annuity_factor(economics) * (energy + upkeep)
            present_value = pipe_cost + (pump_cost or 0.0) + running
    row = DiameterOption(
        section + 1,
        pipe,
        velocity_ms(inputs.flow_m3s, pipe.inner_m),
        float(leg.schedule.lost_m(inputs.flow_m3s, inputs.conditions.friction)[-1]),
        head_m,
        shaft_kw,
        pipe_cost,
        pump_cost,
        energy,
        present_value,
    )
    faults = (
        not all(holds(p.pipe, float(leg.peak_m[p.first : p.last].max())) for p in pieces),
        any(inputs.too_fast(piece.pipe) for piece in pieces),
        inputs.too_narrow(pipe),
        any(inputs.too_slow(piece.pipe) for piece in pieces),
    )
    return _Trial(sizes[section], row, faults)


def _best(trials: list[_Trial], guess_mm: float) -> tuple[_Trial, str]:
    """Of the sizes with the fewest faults: by present value, else the lightest past the guess."""
    least = min(trial.faults for trial in trials)
    fit = [trial for trial in trials if trial.faults == least]
    valued = [trial for trial in fit if trial.row.present_value is not None]
    if valued:
        return min(valued, key=lambda trial: trial.row.present_value or 0.0), "present_value"
    # Iron is the fallback for pressure, not a way to come a little closer to the guess.
    lightest = min(fit, key=lambda t: bulk(t.row.pipe) / t.row.pipe.inner_mm**2).row.pipe.material
    fit = [trial for trial in fit if trial.row.pipe.material == lightest]
    return next((t for t in fit if t.row.pipe.inner_mm >= guess_mm), fit[-1]), "first_guess"


def _judged(trial: _Trial, best: _Trial, basis: str) -> DiameterOption:
    if trial is best:
        return replace(trial.row, chosen=True)
    why = [name for name, fault in zip(_FAULTS, trial.faults, strict=True) if fault]
    if basis == "present_value" and trial.row.present_value is None:
        why.append("unpriced")
    return replace(trial.row, rejected=text(f"mains.rejected.{why[0]}") if why else None)
