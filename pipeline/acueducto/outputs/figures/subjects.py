"""What the figures are drawn from, and no more, so that nothing else makes them be drawn again."""

from dataclasses import dataclass

from acueducto.core.frames import Frame
from acueducto.design.distribution.operation import TankRun
from acueducto.design.storage.day import MassCurve

DRAWN_LAYERS = ("nodes", "pipes", "mains", "facilities", "fittings", "households", "contours")


@dataclass(frozen=True)
class Maps:
    layers: dict[str, Frame]
    served: tuple[str, ...]  # the nodes that are held to `min_pressure_m`
    min_pressure_m: float
    failing: tuple[str, ...]  # the nodes that fail a check
    synthetic: bool


@dataclass(frozen=True)
class TankDays:
    id: str
    depth_m: float | None
    dead_depth_m: float
    mass_curve: MassCurve | None
    run: TankRun | None
