"""Where a gravity main needs break-pressure boxes."""

import math

import numpy as np

from acueducto.core.arrays import Floats
from acueducto.design.mains.inputs import MainInputs
from acueducto.hydraulics.network import FLOAT_VALVE_MAX_M

# Practice, where the campaign states no limit: the rest of the rating is left for surge.
_SHARE_OF_RATING = 0.75
# A box that takes off less than this share of the limit is not worth building.
_LEAST_DROP = 0.25


def static_limits_m(inputs: MainInputs) -> Floats:
    """The static pressure allowed at each point."""
    limits = []
    for options in inputs.options:
        ratings = {pipe.rating_m for pipe in options if pipe.rating_m}
        limit_m = _SHARE_OF_RATING * max(ratings) if ratings else FLOAT_VALVE_MAX_M
        limits.append(min(limit_m, FLOAT_VALVE_MAX_M) if len(ratings) > 1 else limit_m)
    limits = [
        inputs.record.stated_or("max_static", inputs.main.max_static_m, m, "m") for m in limits
    ]
    of_segments: Floats = np.array(limits)[list(inputs.line.section_of)]
    before, after = np.insert(of_segments, 0, np.inf), np.append(of_segments, np.inf)
    return np.where(before < after, before, after)


def place_boxes(inputs: MainInputs, limits_m: Floats, least_lost_m: Floats) -> list[int]:
    """The points that get a box: as few as will do, with drops as even as the ground allows.

    A box goes only where the water still reaches it, and from it every summit ahead and the tank.
    So none is put on the way down into a valley that the main must climb out of; that takes
    stronger pipe.
    """
    line, ground_m = inputs.line, inputs.line.ground_m
    if inputs.main.break_boxes is not None or inputs.main.existing:
        inner = range(1, len(ground_m) - 1)
        return [point for point in inner if line.names[point] in (inputs.main.break_boxes or ())]
    needed_m = (
        np.maximum.accumulate((inputs.floors_m(line) + least_lost_m)[::-1])[::-1] - least_lost_m
    )
    suits = ground_m >= needed_m
    suits[-1] = False
    # The highest level at which a box still relieves everything after it.
    last_level_m = np.minimum.accumulate((ground_m + limits_m)[::-1])[::-1]
    boxes: list[int] = []
    start, low_m, high_m = 0, inputs.low_m, inputs.high_m
    for point in range(1, len(ground_m)):
        if high_m - ground_m[point] <= limits_m[point]:
            continue
        sites = np.arange(start + 1, point + 1)
        drops_m = high_m - ground_m[sites]
        arrives_m = low_m - (least_lost_m[sites] - least_lost_m[start]) - ground_m[sites]
        fit = suits[sites] & (arrives_m >= inputs.clearance_m)
        fit &= drops_m >= _LEAST_DROP * limits_m[point]
        if not fit.any():
            continue
        fall_m = high_m - last_level_m[point] + limits_m[point]
        legs = max(2, math.ceil(fall_m / limits_m[point]))
        sites, drops_m = sites[fit], drops_m[fit]
        over = drops_m > limits_m[sites]
        adds_a_box = fall_m - drops_m > (legs - 1) * limits_m[point]
        start = int(sites[np.lexsort((np.abs(drops_m - fall_m / legs), adds_a_box, over))[0]])
        low_m = high_m = float(ground_m[start])
        boxes.append(start)
    return boxes
