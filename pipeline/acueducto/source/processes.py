"""Each kind of treatment unit as it is usually built. A norm's rule, where stricter, goes first.

These are round figures of practice, recalled but for the slow filter's, the settler's and the
horizontal filter's, which are second-hand from Peru's OS.020. The report marks them as assumed.
"""

import math
from dataclasses import dataclass
from typing import Literal, TypeAlias

from acueducto.campaign.plants import UnitKind

Material: TypeAlias = Literal["sand", "gravel", "adsorbent", "catalytic", "coke"]


@dataclass(frozen=True)
class Layer:
    material: Material
    depth_m: float
    grain_mm: str = ""  # of sand, the effective size
    support: bool = False


@dataclass(frozen=True)
class Practice:
    rate_mh: float  # to design for, with all in service
    most_mh: float
    count: int  # with more than one, it must go on working while one is cleaned
    depth_m: float  # of its bed, or of its water if it has none
    least_depth_m: float
    head_m: float  # with its bed dirty
    wash: float = 0.0
    length_to_width: float = 1.0
    water_m: float = 0.0  # over its bed
    layers: tuple[Layer, ...] = ()  # from the top down
    one_out_mh: float | None = None


def _gravels(depth_m: float, *grains_mm: str) -> tuple[Layer, ...]:
    return tuple(Layer("gravel", depth_m / len(grains_mm), grain) for grain in grains_mm)


_SUPPORT = Layer("gravel", 0.3, "2–25", support=True)
# fmt: off
PRACTICE: dict[UnitKind, Practice] = {
    # Sand of 0.1 mm settles at 29 m/h. The basin is far larger, to hold a storm's load of it.
    "grit_chamber": Practice(3, 14, 1, 1.0, 0.3, 0.2, length_to_width=4),
    "aeration": Practice(10, 25, 1, 0.6, 0.45, 1.8, layers=(Layer("coke", 0.6, "40–60"),)),
    "oxidation_tank": Practice(4.5, math.inf, 1, 1.5, 0.5, 0.1, 0.005, 3),
    "settler": Practice(0.612, 0.612, 1, 1.0, 1.0, 0.2, 0.005, 4),
    "dynamic_filter": Practice(
        2, 3, 2, 0.6, 0.6, 0.3, 0.02, 4, 0.1, _gravels(0.6, "3–6", "6–13", "13–25"), 6
    ),
    "horizontal_filter": Practice(
        0.4, 0.4, 2, 1.5, 1.0, 0.3, 0.01, layers=_gravels(1.5, "10–40"), one_out_mh=0.8
    ),
    "roughing_filtration": Practice(
        0.6, 0.6, 2, 0.9, 0.4, 0.3, 0.01, 1.5, 0.2,
        (*_gravels(0.9, "3–6", "6–13", "13–19"), Layer("gravel", 0.3, "19–25", True)), 1.2,
    ),
    "slow_filtration": Practice(
        0.15, 0.3, 2, 0.9, 0.5, 1.3, 0.01, 0, 1.2, (Layer("sand", 0.9, "0.2–0.3"), _SUPPORT), 0.3
    ),
    "iron_removal": Practice(
        4, 7, 2, 0.8, 0.6, 1.2, 0.03, 1, 1.0, (Layer("sand", 0.8, "0.6–0.9"), _SUPPORT), 10
    ),
    # Washed for a quarter of an hour a month, and when it has lost 7 m.
    "arsenic_removal": Practice(
        12, 20, 2, 1.2, 0.6, 7.0, 0.001, layers=(Layer("adsorbent", 1.2),), one_out_mh=40
    ),
}
# fmt: on
# Of filters in series, from the first.
SERIES_GRAINS_MM = ("13–19", "6–13", "3–6")
LEAST_BED_CONTACT_MIN = 3.0
# Each stage of a horizontal filter: the turbidity that it is sized to leave, and its a, per metre.
_HORIZONTAL_STAGES = ((80.0, 0.425), (40.0, 0.55), (20.0, 0.75))


def iron_minutes(ph: float, left: float = 0.1) -> float:
    """For air to leave this share of the iron unoxidised, at 20 °C (Stumm and Lee, recalled).

    >>> [round(iron_minutes(ph)) for ph in (6.5, 7, 7.5)]
    [296, 30, 3]
    """
    hydroxide, oxygen_atm = 10.0 ** (ph - 14.167), 0.21
    return -math.log(left) / (8e13 * float(hydroxide) ** 2 * oxygen_atm)


def horizontal_lengths_m(turbidity_ntu: float) -> list[float]:
    """ln(in/out)/a for gravel of 3–4, 2–3 and 1–2 cm, at 0.4 m/h; 0 for a stage with no work.

    >>> [round(m, 2) for m in horizontal_lengths_m(150)]
    [1.48, 1.26, 0.92]
    """
    lengths_m = []
    for leaves_ntu, per_m in _HORIZONTAL_STAGES:
        lengths_m.append(math.log(max(1.0, turbidity_ntu / leaves_ntu)) / per_m)
        turbidity_ntu = min(turbidity_ntu, leaves_ntu)
    return lengths_m


def blend_share(target: float, raw: float, treated: float) -> float:
    """The most of a blend that may be raw water.

    >>> round(blend_share(0.01, 0.03, 0.002), 3)
    0.286
    """
    return min(1.0, max(0.0, (target - treated) / (raw - treated))) if raw > treated else 0.0
