"""A tank's dimensions from its volume, and the time that it takes to drain."""

import math
from collections.abc import Iterator

from acueducto.campaign.tanks import Tank
from acueducto.core.units import GRAVITY, SECONDS_PER_HOUR
from acueducto.core.workings import Given, Working
from acueducto.design.storage.model import Body
from acueducto.words import text

USUAL_FREEBOARD_M = 0.3
DISCHARGE_COEFFICIENT = 0.6
DRAIN_HOURS = 2.0
_DRAINS_MM = (50.0, 75.0, 100.0, 150.0, 200.0, 250.0, 300.0, 400.0, 500.0, 600.0)
# A taller wall needs a structure of another kind, so a large tank grows wider instead.
_TALLEST_WALL_M = 6.0


def cheapest_width_m(volume_m3: float, unused_m: float, plan_area: float = math.pi / 4) -> float:
    """The width of a tank as tall as it is wide: V = k D² (D − freeboard − dead depth).

    >>> round(cheapest_width_m(34.91, 0.2 + 0.2), 2)
    3.68
    """
    width_m = unused_m + math.cbrt(volume_m3 / plan_area)
    for _ in range(60):  # Newton's method, which from above cannot overshoot
        excess = width_m**2 * (width_m - unused_m) - volume_m3 / plan_area
        width_m -= excess / (width_m * (3 * width_m - 2 * unused_m))
    return width_m


def drain_time_s(area_m2: float, orifice_m: float, from_m: float, to_m: float = 0.0) -> float:
    """t = 2A (√h₁ − √h₂) / (C a √(2g)), through an orifice in the floor with C = 0.6.

    >>> round(drain_time_s(10, 0.1, 4))
    1917
    """
    outflow = DISCHARGE_COEFFICIENT * math.pi * orifice_m**2 / 4 * math.sqrt(2 * GRAVITY)
    return 2 * area_m2 * (math.sqrt(from_m) - math.sqrt(to_m)) / outflow


def shape_body(tank: Tank, volume_m3: float, dead_m: float, dead_given: Given) -> Body:
    shape = tank.built_as
    # The area in plan over the width squared.
    plan_area = math.pi / 4 if shape == "cylinder" else tank.length_to_width or 1.0
    freeboard_m = USUAL_FREEBOARD_M if tank.freeboard_m is None else tank.freeboard_m
    tallest_m = max(_TALLEST_WALL_M, 2 * (freeboard_m + dead_m))
    cheapest_m = cheapest_width_m(volume_m3, freeboard_m + dead_m, plan_area)
    depth_m = tank.water_depth_m or min(cheapest_m, tallest_m) - freeboard_m
    area_m2 = volume_m3 / (depth_m - dead_m)
    width_m = tank.side_m or math.sqrt(area_m2 / plan_area)

    def drain_h(bore_mm: float) -> float:
        return drain_time_s(area_m2, bore_mm / 1000, depth_m) / SECONDS_PER_HOUR

    quick = (bore_mm for bore_mm in _DRAINS_MM if drain_h(bore_mm) <= DRAIN_HOURS)
    drain_mm = tank.drain_mm or next(quick, _DRAINS_MM[-1])
    freeboard_stated = tank.freeboard_m is not None
    givens = (
        Given(
            text("storage.shape"),
            text(f"storage.{shape}"),
            "",
            "stated" if tank.shape or shape == "rectangle" else "assumed",
        ),
        *_stated_plan(tank),
        Given(
            text("storage.freeboard"), freeboard_m, "m", "stated" if freeboard_stated else "assumed"
        ),
        dead_given,
        Given(text("storage.depth"), depth_m, "m", "stated" if tank.water_depth_m else "designed"),
        Given(text("storage.drain"), drain_mm, "mm", "stated" if tank.drain_mm else "designed"),
    )
    wall = {"h": depth_m, "bl": freeboard_m}
    orifice = {"A": area_m2, "h": depth_m, "C": DISCHARGE_COEFFICIENT, "g": GRAVITY}
    orifice["a"] = math.pi * (drain_mm / 1000) ** 2 / 4
    draining = "2 × {A} × √{h} / ({C} × {a} × √(2 × {g})) / 3600"
    return Body(
        shape,
        volume_m3,
        width_m,
        area_m2,
        height_m=depth_m + freeboard_m,
        water_depth_m=depth_m,
        dead_depth_m=dead_m,
        drain_mm=drain_mm,
        drain_hours=drain_h(drain_mm),
        givens=givens,
        workings=(
            *_plan(tank, {"V": volume_m3, "h": depth_m, "hm": dead_m}, width_m, area_m2),
            Working(text("storage.height"), "H", "{h} + {bl}", wall, depth_m + freeboard_m, "m"),
            Working(text("storage.drain_time"), "t", draining, orifice, drain_h(drain_mm), "h"),
        ),
    )


def _stated_plan(tank: Tank) -> Iterator[Given]:
    if tank.side_m:
        yield Given(text("storage.side"), tank.side_m, "m", "stated")
    if tank.length_to_width:
        yield Given(text("storage.ratio"), tank.length_to_width, "", "stated")


def _plan(tank: Tank, terms: dict[str, float], width_m: float, area_m2: float) -> Iterator[Working]:
    side, other = text("storage.side"), text("storage.other_side")
    if tank.built_as == "cylinder":
        formula = "√(4 × {V} / (π × ({h} − {hm})))"
        yield Working(text("storage.diameter"), "D", formula, terms, width_m, "m")
    elif tank.side_m:
        formula = "{V} / ({B} × ({h} − {hm}))"
        yield Working(other, "L", formula, terms | {"B": width_m}, area_m2 / width_m, "m")
    elif ratio := tank.length_to_width:
        formula = "√({V} / ({r} × ({h} − {hm})))"
        yield Working(side, "B", formula, terms | {"r": ratio}, width_m, "m")
        yield Working(other, "L", "{r} × {B}", {"r": ratio, "B": width_m}, ratio * width_m, "m")
    else:
        yield Working(side, "B", "√({V} / ({h} − {hm}))", terms, width_m, "m")
