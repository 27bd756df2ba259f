"""A tap and its orifice, as resistances R in h = R·Q², after NeatWork (Agua Para La Vida)."""

import math

TAP_RESISTANCE = 1 / 1.83e-8
_ORIFICE_COEFFICIENT = 0.62


def orifice_mm(flow_m3s: float, head_m: float) -> float:
    """The bore that burns this head: d = 0.62·(Q²/h)^¼.

    >>> round(orifice_mm(1e-4, 16), 1)
    3.1
    """
    return 1000 * _ORIFICE_COEFFICIENT * math.sqrt(flow_m3s / math.sqrt(head_m))


def orifice_resistance(bore_mm: float) -> float:
    return (1000 * _ORIFICE_COEFFICIENT / bore_mm) ** 4
