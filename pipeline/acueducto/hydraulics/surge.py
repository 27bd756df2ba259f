"""Water hammer in closed form: wave speed, stopping time and the rise in head."""

import math

import numpy as np

from acueducto.core.units import GRAVITY, WATER_DENSITY

# The figure behind Allievi's 9900 / √48.3, so that his formula and the elastic one agree.
BULK_MODULUS_GPA = 2.03
USUAL_CLOSURE_S = 10.0  # in which a valve that is shut by hand stops the flow


def wave_speed_ms(inner_mm: float, wall_mm: float, elastic_modulus_gpa: float) -> float:
    """a = 1 / √(ρ (1/K + D / (e E))), for a pipe free to move at its joints.

    >>> round(wave_speed_ms(62.7, 5.16, 196))
    1343
    """
    give_per_gpa = 1 / BULK_MODULUS_GPA + inner_mm / (wall_mm * elastic_modulus_gpa)
    return 1 / math.sqrt(WATER_DENSITY * give_per_gpa / 1e9)


def mendiluce_coefficients(length_m: float, head_m: float) -> tuple[float, float]:
    """C by the slope H/L, and K by the length."""
    slope_c = float(np.interp(head_m / length_m, (0.2, 0.3, 0.4, 0.5), (1.0, 0.6, 0.4, 0.0)))
    return slope_c, 2.0 if length_m < 500 else 1.5 if length_m <= 1500 else 1.0


def stop_time_s(length_m: float, velocity_ms: float, head_m: float) -> float:
    """How long the flow takes to stop when a pump trips (Mendiluce): T = C + K L v / (g H).

    >>> round(stop_time_s(7964.38, 0.733, 141.34), 1)
    5.2
    """
    slope_c, length_k = mendiluce_coefficients(length_m, head_m)
    return slope_c + length_k * length_m * velocity_ms / (GRAVITY * head_m)


def surge_head_m(length_m: float, velocity_ms: float, speed_ms: float, stop_s: float) -> float:
    """Head rise: a v / g (Joukowsky) if the flow stops within 2L/a, else 2 L v / (g T) (Michaud).

    >>> round(surge_head_m(7964.38, 0.733, 448.2, stop_s=5.2), 1)
    33.5
    """
    return 2 * length_m * velocity_ms / (GRAVITY * max(stop_s, 2 * length_m / speed_ms))
