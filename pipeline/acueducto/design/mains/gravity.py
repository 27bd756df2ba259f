"""A gravity main: boxes where the pressure needs them, and the cheapest pipes between."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from acueducto.core.arrays import Floats
from acueducto.core.units import LITRES_PER_M3
from acueducto.design.mains.assembly import assemble
from acueducto.design.mains.boxes import place_boxes, static_limits_m
from acueducto.design.mains.inputs import MainInputs
from acueducto.design.mains.leg import SURGE_MARGIN, Leg, gravity_grade_line, holds
from acueducto.design.mains.line import Alignment, PipeSchedule
from acueducto.design.mains.mix import Offer, cheapest_mix
from acueducto.design.mains.model import MainDesign
from acueducto.design.mains.options import bulk
from acueducto.hydraulics.pumps import flow_under_m3s
from acueducto.materials.pipes import PipeSize
from acueducto.system.flows import FLOW_TOLERANCE
from acueducto.words import Text, text

_SURGE_ROUNDS = 6


def design_gravity(inputs: MainInputs) -> MainDesign:
    line = inputs.line
    widest = [
        max(_in_range(inputs, s)[0], key=lambda p: p.inner_mm) for s in range(len(inputs.options))
    ]
    roomy = PipeSchedule(line, tuple(widest[section] for section in line.section_of))
    limits_m = static_limits_m(inputs)
    boxes = place_boxes(inputs, limits_m, roomy.lost_m(inputs.flow_m3s, inputs.conditions.friction))
    legs = []
    for first, last in pairwise([0, *boxes, len(line.section_of)]):
        level_m = float(line.ground_m[first])
        levels_m = (level_m, level_m) if first else (inputs.low_m, inputs.high_m)
        legs.append(_design_leg(inputs, line.part(first, last), *levels_m))
    capacity_m3s = _check_delivery(inputs, legs)
    _check_static(inputs, legs, limits_m, [0, *boxes])
    free = [p for leg in legs for p in leg.schedule.pieces if len(inputs.options[p.section]) > 1]
    priced = all(piece.pipe.price_per_m is not None for piece in free if not piece.riser)
    basis = "stated" if not free else "cheapest" if priced else "lightest"
    design = assemble(inputs, tuple(legs), tuple(legs), text(f"mains.basis.{basis}"))
    return replace(
        design, capacity_m3s=capacity_m3s, equipment_cost=inputs.main.equipment_price or 0.0
    )


def _design_leg(inputs: MainInputs, line: Alignment, low_m: float, high_m: float) -> Leg:
    """The pipes set the surge and the surge sets their class, so the two are worked in turn."""
    allowance_m = 0.0
    for _ in range(_SURGE_ROUNDS):
        peaks_m = (high_m + allowance_m - line.segment_low_m).tolist()
        leg = gravity_grade_line(
            inputs, PipeSchedule(line, _pipes(inputs, line, low_m, peaks_m)), low_m, high_m
        )
        sound = all(map(holds, leg.schedule.pipes, leg.peak_m.tolist()))
        if sound or leg.surge is None or leg.surge.surge_m <= allowance_m:
            break
        allowance_m = leg.surge.surge_m * SURGE_MARGIN
    return leg


def _pipes(
    inputs: MainInputs, line: Alignment, low_m: float, peaks_m: list[float]
) -> tuple[PipeSize, ...]:
    """The cheapest mix that meets every aim; failing that, aims are given up one at a time."""
    wanted_m, bare_m = inputs.floors_m(line), _bare_floors_m(inputs, line)
    # Over the ground all along and clear of its shoulders, but by no more than half the head that
    # there is: just after an intake or a box there is none yet.
    clear_m = line.ground_m + line.bulge_m.clip(0, inputs.clearance_m)
    halfway_m = np.minimum(np.maximum(wanted_m, clear_m), (bare_m + low_m) / 2)
    aims_m = (np.maximum(wanted_m, halfway_m), wanted_m)
    tiers = [list(_offers(inputs, line, peaks_m, tier)) for tier in (0, 1)]
    attempts = [(offers, aim_m) for aim_m in aims_m for tier in tiers for offers in tier]
    attempts += [(tiers[1][-1], np.maximum(bare_m, halfway_m)), (tiers[1][-1], bare_m)]
    for offers, floors_m in attempts:
        if pipes := cheapest_mix(offers, line.lengths_m, low_m - floors_m[1:]):
            return tuple(pipes)
    # Nothing delivers the flow. The widest sensible pipe shows by how much.
    return tuple(min(offers, key=lambda offer: offer.gradient).pipe for offers in tiers[0][-1])


def _in_range(inputs: MainInputs, section: int) -> tuple[list[PipeSize], list[PipeSize]]:
    """The pipes that keep every limit on size and velocity, and those that may run slow too."""
    pipes = list(inputs.options[section])
    wide = [pipe for pipe in pipes if not inputs.too_fast(pipe) and not inputs.too_narrow(pipe)]
    wide = wide or [pipe for pipe in pipes if not inputs.too_fast(pipe)] or pipes
    return [pipe for pipe in wide if not inputs.too_slow(pipe)] or wide, wide


def _offers(
    inputs: MainInputs, line: Alignment, peaks_m: list[float], tier: int
) -> Iterator[list[list[Offer]]]:
    """What each segment may be laid in: by price if there are prices, and then by weight."""
    friction = inputs.conditions.friction
    allowed = {section: _in_range(inputs, section)[tier] for section in set(line.section_of)}
    for by_price in (True, False):
        of_section = {
            section: [
                Offer(
                    pipe,
                    (pipe.price_per_m or 0.0) if by_price else bulk(pipe),
                    line.gradient(pipe, section, inputs.flow_m3s, friction),
                )
                for pipe in pipes
                if not by_price or pipe.price_per_m is not None or len(pipes) == 1
            ]
            for section, pipes in allowed.items()
        }
        of_segment = [
            [_on_riser(inputs, line, section, o) for o in of_section[section]]
            if climbs
            else of_section[section]
            for section, climbs in zip(line.section_of, line.climbs, strict=True)
        ]
        sound = [
            [offer for offer in offers if holds(offer.pipe, peak_m)]
            for offers, peak_m in zip(of_segment, peaks_m, strict=True)
        ]
        if all(sound):
            yield sound
        elif not by_price:
            yield [fit or _strongest(all_) for fit, all_ in zip(sound, of_segment, strict=True)]


def _on_riser(inputs: MainInputs, line: Alignment, section: int, offer: Offer) -> Offer:
    pipe = inputs.laid_as(offer.pipe, True)
    gradient = line.gradient(pipe, section, inputs.flow_m3s, inputs.conditions.friction)
    return replace(offer, pipe=pipe, gradient=gradient)


def _strongest(offers: list[Offer]) -> list[Offer]:
    rating_m = max(offer.pipe.rating_m or 0.0 for offer in offers)
    return [offer for offer in offers if offer.pipe.rating_m == rating_m]


def _bare_floors_m(inputs: MainInputs, line: Alignment) -> Floats:
    """Under these the pipe would have to siphon, or the water would not get out at the end."""
    floors_m = line.ground_m - inputs.cover_m
    at_tank = inputs.is_last(line)
    floors_m[-1] = inputs.outlet_m + inputs.residual_m if at_tank else line.ground_m[-1]
    floors_m[0] = -np.inf  # the pipe leaves at the water's level, however deep that is
    return floors_m


def _capacity_m3s(inputs: MainInputs, leg: Leg) -> float:
    floors_m = _bare_floors_m(inputs, leg.schedule.line)
    return flow_under_m3s(
        float(leg.head_m[0]),
        lambda flow: float(
            (floors_m + leg.schedule.lost_m(flow, inputs.conditions.friction)).max()
        ),
    )


def _check_delivery(inputs: MainInputs, legs: list[Leg]) -> float:
    """The flow with every valve open, and the reason if that is not enough."""
    capacity_m3s, leg = min(((_capacity_m3s(inputs, g), g) for g in legs), key=lambda pair: pair[0])
    record, line, level_m = inputs.record, leg.schedule.line, float(leg.head_m[0])
    lps, needed_lps = capacity_m3s * LITRES_PER_M3, inputs.flow_m3s * LITRES_PER_M3
    outlet_m = inputs.outlet_m + inputs.residual_m
    record.work(
        "fall", "H = {z1} − {z2}", inputs.low_m - outlet_m, "m", z1=inputs.low_m, z2=outlet_m
    )
    margins_m = leg.head_m - _bare_floors_m(inputs, line)
    tight = int(np.argmin(margins_m))
    if inputs.low_m <= outlet_m:
        words = text(
            "mains.gravity.below", level=inputs.low_m, outlet=outlet_m, gap=outlet_m - inputs.low_m
        )
    elif capacity_m3s == 0:
        tight = int(np.argmax(_bare_floors_m(inputs, line)))
        top_m = max(float(line.ground_m[tight]), float(_bare_floors_m(inputs, line)[tight]))
        chainage = line.chainage_m[tight]
        words = text("mains.gravity.ridge", chainage=chainage, top=top_m, level=level_m)
    elif capacity_m3s < inputs.flow_m3s * (1 - FLOW_TOLERANCE):
        words = text(
            "mains.gravity.short",
            flow=lps,
            needed=needed_lps,
            chainage=line.chainage_m[tight],
            lack=-margins_m[tight],
        )
    else:
        spare_m = float(legs[-1].head_m[-1]) - inputs.outlet_m
        words = text("mains.gravity.enough", flow=lps, needed=needed_lps, spare=spare_m)
        _pass_on_known_ground(inputs, "main.capacity", words, lps, needed_lps, "L/s")
        return capacity_m3s
    record.find("main.capacity", "fail", words, lps, needed_lps, "L/s", line.place(tight))
    return capacity_m3s


def _pass_on_known_ground(
    inputs: MainInputs, check: str, words: Text, value: float, limit: float, unit: str
) -> None:
    inputs.record.find(check, "pass", words, value, limit, unit)
    inputs.record.findings[-1] = inputs.unless_assumed(inputs.record.findings[-1])


def _check_static(inputs: MainInputs, legs: list[Leg], limits_m: Floats, firsts: list[int]) -> None:
    excesses = []
    for leg, first in zip(legs, firsts, strict=True):
        static_m = leg.static_m - leg.schedule.line.ground_m
        over_m = static_m - limits_m[first : first + len(static_m)]
        point = int(np.argmax(over_m))
        excesses.append((float(over_m[point]), float(static_m[point]), first + point))
    excess_m, pressure_m, point = max(excesses)
    limit_m = pressure_m - excess_m
    figures = {"pressure": pressure_m, "limit": limit_m, "chainage": inputs.line.chainage_m[point]}
    if excess_m <= 0:
        words = text("mains.gravity.static_within", boxes=len(legs) - 1, **figures)
        _pass_on_known_ground(inputs, "main.static_pressure", words, pressure_m, limit_m, "m")
        return
    why = (
        "mains.gravity.static_valley"
        if inputs.main.break_boxes is None and not inputs.main.existing
        else "mains.gravity.static_over"
    )
    at = inputs.line.place(point)
    inputs.record.find(
        "main.static_pressure", "warn", text(why, **figures), pressure_m, limit_m, "m", at
    )
