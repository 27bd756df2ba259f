"""Forces on a buried pipe: thrust at its fittings, and the weight above it."""

import math

from acueducto.core.units import GRAVITY, WATER_DENSITY

TEST_FACTOR = 1.5  # blocks are sized for the pressure test, not for service
USUAL_BEARING_KGCM2 = 1.0  # a soft clay, for want of a soil test
_LEAST_BLOCK_M = 0.3


def end_thrust_n(pressure_m: float, inner_m: float, other_inner_m: float = 0.0) -> float:
    """At a cap or a tee's branch, 1.5 p A; at a reducer, on the difference of the two areas.

    >>> round(end_thrust_n(100, 0.1))
    11553
    """
    area_m2 = math.pi * abs(inner_m**2 - other_inner_m**2) / 4
    return TEST_FACTOR * WATER_DENSITY * GRAVITY * pressure_m * area_m2


def bend_thrust_n(pressure_m: float, inner_m: float, deflection_deg: float) -> float:
    """R = 2 × 1.5 p A sin(θ/2).

    >>> round(bend_thrust_n(132.8, 0.1884, 45) / GRAVITY)
    4250
    """
    return 2 * end_thrust_n(pressure_m, inner_m) * math.sin(math.radians(deflection_deg) / 2)


def bearing_area_m2(thrust_n: float, soil_bearing_kgcm2: float) -> float:
    """The face of a block that passes a thrust to the soil.

    >>> round(bearing_area_m2(4250 * GRAVITY, 2), 4)
    0.2125
    """
    return thrust_n / (soil_bearing_kgcm2 * GRAVITY * 1e4)


def block_sides_m(bearing_m2: float) -> tuple[float, float, float]:
    """Width, height and length: a square face in steps of 0.1 m, and as long as it is wide.

    >>> block_sides_m(0.2125), block_sides_m(0.01)
    ((0.5, 0.5, 0.5), (0.3, 0.3, 0.3))
    """
    side_m = max(_LEAST_BLOCK_M, math.ceil(round(10 * math.sqrt(bearing_m2), 9)) / 10)
    return side_m, side_m, side_m


def ring_stress_kpa(load_kgm2: float, outer_mm: float, wall_mm: float) -> float:
    """σ = P D / 2e, where P is the soil's density times the cover, plus the live load.

    >>> round(ring_stress_kpa(1650 * 2 + 957, 219, 15.3))
    299
    """
    return load_kgm2 * GRAVITY / 1000 * outer_mm / (2 * wall_mm)
