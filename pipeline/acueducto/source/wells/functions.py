"""Drawdown around a pumped well."""

from collections.abc import Callable, Sequence

import numpy as np
from scipy.special import exp1

from acueducto.core.arrays import Floats
from acueducto.ingest.pumptest.model import Period

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(96)
# exp(−40) adds nothing to a double.
_NEGLIGIBLE = 40.0


def theis_w(u: Floats) -> Floats:
    """Theis's well function W(u) = ∫ exp(−y)/y dy from u to ∞, with u = r²S/(4Tt) > 0.

    >>> round(float(theis_w(np.array(0.01))), 3)
    4.038
    """
    return np.asarray(exp1(u), dtype=float)


def hantush_w(u: Floats, r_over_b: Floats) -> Floats:
    """Hantush and Jacob's W(u, r/B) = ∫ exp(−y − (r/B)²/(4y))/y dy from u to ∞.

    For a leaky aquifer whose aquitard stores no water; B = √(Tc). Integrated in ln y.

    >>> round(float(hantush_w(np.array([0.01]), np.array([0.1]))[0]), 3)
    3.815
    """
    leak = r_over_b**2 / 4
    lowest = np.maximum(u, leak / _NEGLIGIBLE)
    low, high = np.log(lowest), np.log(lowest + _NEGLIGIBLE)
    y = np.exp(low[:, None] + (high - low)[:, None] * (_NODES + 1) / 2)
    return np.asarray(np.exp(-y - leak[:, None] / y) @ _WEIGHTS * (high - low) / 2)


def superposed(
    periods: Sequence[Period], time_s: Floats, response: Callable[[Floats], Floats]
) -> Floats:
    """Σ ΔQᵢ·response(t − tᵢ) over the changes of rate before each time; Q in m³/s, t in s.

    >>> superposed([Period(0, 2.0), Period(10, 0.0)], np.array([5.0, 15.0]), lambda t: t)
    array([10., 20.])
    """
    total, flow_m3s = np.zeros(len(time_s)), 0.0
    for period in periods:
        begun = time_s > period.start_s
        elapsed_s = np.where(begun, time_s - period.start_s, 1.0)
        total += (period.flow_m3s - flow_m3s) * np.where(begun, response(elapsed_s), 0.0)
        flow_m3s = period.flow_m3s
    return total


def agarwal_time_s(pumped_s: float, since_stop_s: Floats) -> Floats:
    """tₚ·t′/(tₚ + t′): the time at which a drawdown would equal the recovery seen at t′.

    >>> float(agarwal_time_s(240.0, np.array(60.0)))
    48.0
    """
    return pumped_s * since_stop_s / (pumped_s + since_stop_s)
