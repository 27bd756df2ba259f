"""Each tank as designed: its volume and shape, at its levels."""

from dataclasses import dataclass, field
from typing import Literal

from acueducto.core.findings import Finding
from acueducto.core.workings import Given, Working


@dataclass(frozen=True)
class TankDesign:
    """A level or a size is None where the campaign gives nothing to work it out from."""

    id: str
    ground_m: float | None = None
    floor_m: float | None = None
    overflow_m: float | None = None
    tower_height_m: float | None = None  # 0 on the ground or sunk into it
    volume_m3: float | None = None  # useful: between the outlet and the overflow
    required_volume_m3: float | None = None
    shape: Literal["cylinder", "rectangle"] = "cylinder"
    diameter_m: float | None = None  # of a cylinder
    side_m: float | None = None  # of a rectangle, which is square in plan
    area_m2: float | None = None
    height_m: float | None = None  # of the wall
    water_depth_m: float | None = None  # from the floor to the overflow
    dead_depth_m: float = 0.0
    drain_mm: float | None = None
    drain_hours: float | None = None
    existing: bool = False
    givens: tuple[Given, ...] = ()
    workings: tuple[Working, ...] = ()


@dataclass(frozen=True)
class Tanks:
    by_id: dict[str, TankDesign] = field(default_factory=dict)
    findings: tuple[Finding, ...] = ()
