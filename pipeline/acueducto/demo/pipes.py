"""Pipe sizes wide enough for the village, at invented prices."""

import math
from dataclasses import dataclass

import pandas as pd

from acueducto.materials.pipes import shipped_catalogs

_NETWORK, _MAIN, _OWN = "pvc-sdr26", "pvc-sdr17", "pvc-grande"
_NETWORK_SDR, _MAIN_SDR = 26, 17
_OWN_RATING_M = 175  # of SDR 17, which it is
_OWN_OUTER_MM = (50, 63, 75, 90, 110, 160, 200, 250, 315, 400, 500, 630, 800, 1000)
_SLOWEST_MS = 1.2  # sizes are offered up to the first that carries the flow this slowly
_FEWEST_SIZES, _MAIN_CHOICES = 4, 4
_SMALLEST_MM = 40


@dataclass(frozen=True)
class PipeChoice:
    catalog: str
    prices: dict[str, float]
    main_catalog: str
    main_prices: dict[str, float]
    column_mm: int
    own_catalog: pd.DataFrame | None  # where the shipped sizes are too small


def choose_pipes(peak_m3s: float, pumped_m3s: float) -> PipeChoice:
    network, main = (
        {str(size.size): size.inner_mm for size in shipped_catalogs().sizes(name)}
        for name in (_NETWORK, _MAIN)
    )
    names, own = (_NETWORK, _MAIN), None
    if _bore_mm(peak_m3s) > max(network.values()) or _bore_mm(pumped_m3s) > max(main.values()):
        walls = [round(outer / _MAIN_SDR, 1) for outer in _OWN_OUTER_MM]
        network = main = {
            str(outer): round(outer - 2 * wall, 1)
            for outer, wall in zip(_OWN_OUTER_MM, walls, strict=True)
        }
        names = (_OWN, _OWN)
        own = pd.DataFrame(
            {
                "catalog": _OWN,
                "material": "pvc",
                "size": list(main),
                "inner_mm": list(main.values()),
                "wall_mm": walls,
                "rating_m": _OWN_RATING_M,
            }
        )
    laid = {size: inner for size, inner in network.items() if inner >= _SMALLEST_MM}
    main_prices = list(_priced(main, pumped_m3s, _MAIN_SDR).items())[-_MAIN_CHOICES:]
    prices = _priced(laid, peak_m3s, _NETWORK_SDR if own is None else _MAIN_SDR)
    column_mm = 25 * math.ceil(_bore_mm(pumped_m3s) / 25 + 0.2)
    return PipeChoice(names[0], prices, names[1], dict(main_prices), column_mm, own)


def _bore_mm(flow_m3s: float) -> float:
    return 1000 * math.sqrt(4 * flow_m3s / (math.pi * _SLOWEST_MS))


def _priced(inner_mm: dict[str, float], flow_m3s: float, sdr: float) -> dict[str, float]:
    """A metre costs its laying, and its plastic, which goes as the bore squared over the SDR."""
    ordered = sorted(inner_mm.items(), key=lambda size: size[1])
    needed = 2 + sum(inner < _bore_mm(flow_m3s) for _, inner in ordered)
    offered = ordered[: max(_FEWEST_SIZES, needed)]
    return {size: round(1.5 + 0.02 * inner**2 / sdr, 2) for size, inner in offered}
