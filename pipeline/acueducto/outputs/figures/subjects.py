"""What the figures are drawn from, and no more, so that nothing else makes them be drawn again."""

from dataclasses import dataclass

from acueducto.core.frames import Frame
from acueducto.design.distribution.operation import TankRun
from acueducto.design.storage.mass_curve import MassCurve
from acueducto.outputs.symbology import MapKey

DRAWN_LAYERS = ("nodes", "pipes", "mains", "facilities", "fittings", "households", "contours")


@dataclass(frozen=True)
class Maps:
    layers: dict[str, Frame]
    key: MapKey


@dataclass(frozen=True)
class TankDays:
    id: str
    depth_m: float | None
    dead_depth_m: float
    mass_curve: MassCurve | None
    run: TankRun | None
