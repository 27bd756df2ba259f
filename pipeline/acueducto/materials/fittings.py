"""Valves and fittings: their loss coefficients, and one placed in a design."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

from acueducto.materials.names import diameter_name, nominal_mm
from acueducto.words import Text, text

LOSS_K = {
    "bend_90": 0.9,
    "bend_45": 0.4,
    "bend_22": 0.2,
    "bend_11": 0.1,
    "gate_valve": 0.2,
    "globe_valve": 10.0,
    "check_valve": 2.5,
    "foot_valve": 1.75,
    "meter": 2.5,
    "tee_through": 0.6,
    "tee_branch": 1.3,
    "reducer": 0.15,
    "entrance": 0.5,
    "exit": 1.0,
}
BEND_DEGREES: dict["FittingKind", float] = {
    "bend_11": 11.25,
    "bend_22": 22.5,
    "bend_45": 45.0,
    "bend_90": 90.0,
}
VALVE_SIZES = ("1/2", "3/4", "1", "1 1/4", "1 1/2", "2", "2 1/2", "3", "4", "6", "8")
# By the pipe's size in mm. From DN 100 up, washouts are those of Mena Cárdenas (2007), as is the
# air valve of DN 60 under DN 250; the rest are usual practice.
_AIR_VALVES = ((65, "1/2"), (100, "3/4"), (150, "1"), (250, "2 1/2"), (450, "4"), (math.inf, "6"))
_WASHOUTS = ((100, "2"), (450, "4"), (math.inf, "6"))

FittingKind: TypeAlias = Literal[
    "bend_90",
    "bend_45",
    "bend_22",
    "bend_11",
    "tee",
    "cross",
    "reducer",
    "cap",
    "gate_valve",
    "globe_valve",
    "check_valve",
    "foot_valve",
    "air_valve",
    "washout",
    "relief_valve",
    "air_vessel",
    "slow_valve",
    "reducing_valve",
    "float_valve",
    "break_box",
    "orifice",
    "hydrant",
    "meter",
    "pressure_gauge",
    "thrust_block",
]


@dataclass(frozen=True)
class Fitting:
    id: str
    kind: FittingKind
    x: float
    y: float
    on: str  # the id of its main, pipe or node
    size: str | None = None  # nominal, as its catalogue writes it
    count: int = 1
    nominal_mm: float | None = None
    material: str | None = None  # of the pipe that it sits on
    elevation_m: float | None = None
    chainage_m: float | None = None  # along a main
    thrust_kn: float | None = None  # of a thrust block, at the test pressure
    bearing_m2: float | None = None  # the face that a thrust block needs against the soil
    # Of a break-pressure box or a reducing valve.
    setting_m: float | None = None  # the pressure that it leaves; in a box, the depth of water
    inlet_pressure_m: float | None = None  # at the design flow
    inlet_static_m: float | None = None
    block_m: tuple[float, float, float] | None = None  # a block's face, and its length behind it
    opens_m: float | None = None  # the pressure at which a relief valve does
    volume_l: float | None = None  # of an air vessel's shell
    air_l: float | None = None  # in it while the main runs
    closure_s: float | None = None  # the least in which a slow valve may stop the flow

    @property
    def level_m(self) -> float | None:
        """The head that it gives the pipe after it."""
        if self.setting_m is None or self.elevation_m is None:
            return None
        return self.elevation_m + self.setting_m

    @property
    def label(self) -> Text:
        return text(f"materials.fitting.{self.kind}")

    @property
    def detail(self) -> Text | None:
        """What a builder must know of it besides its size."""
        if self.block_m:
            width, height, length = self.block_m
            return text("materials.detail.block", width=width, height=height, length=length)
        if self.volume_l:
            return text("materials.detail.vessel", shell=self.volume_l, air=self.air_l or 0.0)
        if self.closure_s:
            return text("materials.detail.slow", seconds=self.closure_s)
        return text("materials.detail.relief", setting=self.opens_m) if self.opens_m else None

    @property
    def description(self) -> Text:
        name = self.label
        if self.size and self.kind not in ("thrust_block", "air_vessel"):
            size = diameter_name(self.size, self.nominal_mm, 0.0)
            name = text("materials.pipe", kind=name, size=size)
        return text("materials.detailed", name=name, detail=self.detail) if self.detail else name


def valve_size(least_mm: float) -> str:
    """The first stock size of this bore or more; the largest if none is.

    >>> valve_size(12.7), valve_size(60)
    ('1/2', '2 1/2')
    """
    wide = (size for size in VALVE_SIZES if (nominal_mm(size) or 0.0) >= least_mm - 0.5)
    return next(wide, VALVE_SIZES[-1])


def air_valve_size(pipe_mm: float) -> str:
    return next(size for under_mm, size in _AIR_VALVES if pipe_mm < under_mm)


def with_own_size(fitting: Fitting, bore_mm: float) -> Fitting:
    """An air valve, a washout or a gauge is on a branch, so it need not be as wide as its pipe.

    >>> on_main = Fitting("", "washout", 0, 0, "m", "8", nominal_mm=203.2)
    >>> [with_own_size(replace(on_main, kind=k), 188.4).size for k in ("washout", "air_valve")]
    ['4', '2 1/2']
    """
    pipe_mm = fitting.nominal_mm or bore_mm
    sizes = {
        "air_valve": air_valve_size(pipe_mm),
        "washout": next(size for under_mm, size in _WASHOUTS if pipe_mm < under_mm),
        "pressure_gauge": VALVE_SIZES[0],
    }
    size = sizes.get(fitting.kind)
    if size is None or (nominal_mm(size) or 0.0) >= pipe_mm:
        return fitting
    return replace(fitting, size=size, nominal_mm=nominal_mm(size))


def total_k(counts: Mapping[str, int]) -> float:
    """The loss coefficient of fittings given by name and count.

    >>> total_k({"bend_90": 4, "check_valve": 1, "exit": 1})
    7.1
    """
    return sum(LOSS_K[name] * count for name, count in counts.items())


def nearest_bend(deflection_deg: float) -> FittingKind | None:
    """The stock bend for a change of direction; None where the joints can take it up.

    >>> nearest_bend(4), nearest_bend(40)
    (None, 'bend_45')
    """
    if deflection_deg < BEND_DEGREES["bend_11"] / 2:
        return None
    return min(BEND_DEGREES, key=lambda kind: abs(BEND_DEGREES[kind] - deflection_deg))
