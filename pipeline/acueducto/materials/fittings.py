"""Valves and fittings: their loss coefficients, and one placed in a design."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, TypeAlias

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

    @property
    def level_m(self) -> float | None:
        """The head that it gives the pipe after it."""
        if self.setting_m is None or self.elevation_m is None:
            return None
        return self.elevation_m + self.setting_m

    @property
    def label(self) -> Text:
        return text(f"materials.fitting.{self.kind}")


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
