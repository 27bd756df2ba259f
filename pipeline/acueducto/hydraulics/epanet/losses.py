"""Head loss as EPANET computes it, for whole arrays, so that a forecast of its answer holds."""

import numpy as np

from acueducto.core.arrays import Floats
from acueducto.core.units import M_PER_FOOT
from acueducto.hydraulics.epanet.codes import Formula
from acueducto.hydraulics.friction import HAZEN_EXPONENT, LAMINAR_REYNOLDS, TURBULENT_REYNOLDS

# EPANET works in feet, with these roundings.
_M3S_PER_CFS = 0.028317
_GRAVITY_FT = 32.2
_MINOR_LOSS = 0.02517


def pipe_loss_m(
    formula: Formula,
    viscosity_m2s: float,
    flow_m3s: Floats,
    length_m: Floats,
    inner_mm: Floats,
    roughness: Floats,
    minor_k: Floats,
) -> Floats:
    """Friction and minor loss with the sign of the flow. `roughness` is C, mm or Manning's n.

    >>> pipe = np.array([0.01, 1000, 100, 130, 0])  # 10 L/s through 1 km of 100 mm, C = 130
    >>> print(pipe_loss_m(Formula.HAZEN_WILLIAMS, 1e-6, *pipe).round(1))
    19.1
    """
    flow = np.maximum(np.abs(flow_m3s) / _M3S_PER_CFS, 1e-12)
    diameter = inner_mm / (1000 * M_PER_FOOT)
    area = np.pi / 4 * diameter**2
    if formula == Formula.HAZEN_WILLIAMS:
        slope = 4.727 * (flow / roughness) ** HAZEN_EXPONENT / diameter**4.871
    elif formula == Formula.CHEZY_MANNING:
        slope = (roughness * flow / (1.49 * area)) ** 2 * (diameter / 4) ** -1.333
    else:
        reynolds = flow / area * diameter / (viscosity_m2s / M_PER_FOOT**2)
        factor = _friction_factor(reynolds, roughness / inner_mm)
        slope = factor * (flow / area) ** 2 / (2 * _GRAVITY_FT * diameter)
    minor_m = _MINOR_LOSS * M_PER_FOOT * minor_k * (flow / diameter**2) ** 2
    loss: Floats = np.sign(flow_m3s) * (slope * length_m + minor_m)
    return loss


def _friction_factor(reynolds: Floats, relative_roughness: Floats) -> Floats:
    """64/Re, then Dunlop's cubic from Re 2,000 to 4,000, then Swamee-Jain."""
    viscous = 5.74 / np.maximum(reynolds, TURBULENT_REYNOLDS) ** 0.9
    argument = relative_roughness / 3.7 + viscous
    turbulent = 0.25 / np.log10(argument) ** 2
    # The cubic is Hermite's between the two laws' values and slopes, over t = Re/2000 − 1.
    slope = 0.9 * turbulent * viscous / (argument * np.log(argument))
    t = np.clip(reynolds / LAMINAR_REYNOLDS - 1, 0.0, 1.0)
    joined = (1 - t) ** 2 * 0.032 * (1 + t) + t**2 * ((3 - 2 * t) * turbulent + (t - 1) * slope)
    return np.where(reynolds <= LAMINAR_REYNOLDS, 64 / reynolds, joined)
