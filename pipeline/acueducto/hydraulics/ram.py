"""The hydraulic ram: a large flow that falls a little lifts a small flow a long way."""

import numpy as np

from acueducto.core.units import GRAVITY, WATER_DENSITY

# D'Aubuisson's efficiency, q·lift / (Q·fall), by the ratio of lift to fall.
_RATIOS = (2, 3, 4, 6, 8, 10, 12)
_EFFICIENCIES = (0.85, 0.81, 0.76, 0.67, 0.57, 0.43, 0.23)
MAX_RATIO = float(_RATIOS[-1])
MIN_FALL_M = 1.0
SWING = 0.04  # of the lift, above and below the mean head in the air chamber
FRICTION_SHARE = 0.1  # of the fall or the lift, that a well-chosen pipe loses at most
_ADIABATIC = 1.4


def efficiency(ratio: float) -> float:
    """Interpolated on lift / fall from 2 to 12. Beyond 12 no delivery is counted on.

    >>> efficiency(1.5), round(efficiency(5), 3), efficiency(13)
    (0.85, 0.715, 0.0)
    """
    return float(np.interp(ratio, _RATIOS, _EFFICIENCIES, right=0.0))


def delivered_share(fall_m: float, lift_m: float) -> float:
    """q/Q = η·fall / lift, with friction already taken off the fall and added to the lift.

    >>> round(delivered_share(5, 20), 2)
    0.19
    """
    if fall_m <= 0:
        return 0.0
    return efficiency(lift_m / fall_m) * min(1.0, fall_m / lift_m)


def nominal_drive_m3s(delivery_m3s: float, fall_m: float, lift_m: float) -> float | None:
    """The drive flow before the pipes are known; None where no ram reaches so high.

    >>> round(nominal_drive_m3s(1.0, 11, 36), 2)
    5.26
    """
    share = delivered_share(fall_m * (1 - FRICTION_SHARE), lift_m * (1 + FRICTION_SHARE))
    return delivery_m3s / share if share else None


def energy_ratio(delivery_m3s: float, lift_m: float, drive_m3s: float, fall_m: float) -> float:
    """The power asked for over the power there is, q·lift / (Q·fall). Over 1, nothing can work.

    >>> round(energy_ratio(1.325e-3, 43, 4.013e-3, 8), 2)
    1.77
    """
    return delivery_m3s * lift_m / (drive_m3s * fall_m)


def air_volume_m3(beat_m3: float, max_head_m: float, min_head_m: float) -> float:
    """V = Δv / ((Hmax/Hmin)^(1/1.4) − 1). The gas law needs absolute heads.

    >>> round(1000 * air_volume_m3(1.59e-3, 75.69, 72.25))
    47
    """
    return beat_m3 / (float((max_head_m / min_head_m) ** (1 / _ADIABATIC)) - 1)


def chamber_volume_m3(air_m3: float, beat_m3: float) -> float:
    """The air, four beats of water and a fifth to spare: 1.2 (V + 4Δv).

    >>> round(1000 * chamber_volume_m3(47e-3, 1.59e-3))
    64
    """
    return 1.2 * (air_m3 + 4 * beat_m3)


def hoop_stress_mpa(head_m: float, inner_mm: float, wall_mm: float) -> float:
    """σ = p·D / 2e, on the mean diameter, which also serves a thick wall.

    >>> round(hoop_stress_mpa(100, 95, 5), 2)
    9.81
    """
    return WATER_DENSITY * GRAVITY * head_m * (inner_mm + wall_mm) / (2 * wall_mm) / 1e6


def soderberg_factor(
    mean_mpa: float, alternating_mpa: float, yield_mpa: float, endurance_mpa: float
) -> float:
    """The safety factor against fatigue: 1/FS = σmean/Sy + σalt/Se.

    >>> soderberg_factor(50, 25, 200, 100)
    2.0
    """
    return 1 / (mean_mpa / yield_mpa + alternating_mpa / endurance_mpa)
