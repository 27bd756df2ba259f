"""Each tank's volume and shape, before its level is known."""

from dataclasses import dataclass, field
from typing import Literal

from acueducto.core.findings import Finding
from acueducto.core.workings import Given, Working
from acueducto.design.storage.mass_curve import MassCurve


@dataclass(frozen=True)
class Need:
    """The volume that a tank must hold. Its workings show every part."""

    volume_m3: float
    balancing_m3: float  # with the reserve, where the norm gives only their total
    mass_curve: MassCurve  # of all that leaves it on the peak day
    reserve_m3: float = 0.0
    fire_m3: float = 0.0
    deepest_draw_m3: float | None = None  # with its mains at their full flow; None if it has none
    givens: tuple[Given, ...] = ()
    workings: tuple[Working, ...] = ()
    findings: tuple[Finding, ...] = ()


@dataclass(frozen=True)
class Body:
    """A tank's inner dimensions."""

    shape: Literal["cylinder", "rectangle"]
    volume_m3: float  # useful: between the outlet and the overflow
    width_m: float  # a cylinder's diameter, or one side of a rectangle
    area_m2: float
    height_m: float  # of the wall
    water_depth_m: float  # from the floor to the overflow
    dead_depth_m: float
    drain_mm: float
    drain_hours: float
    givens: tuple[Given, ...] = ()
    workings: tuple[Working, ...] = ()


@dataclass(frozen=True)
class Storage:
    """By tank. One with no demand to meet has no need, and with no volume either, no body."""

    needs: dict[str, Need] = field(default_factory=dict)
    bodies: dict[str, Body] = field(default_factory=dict)
    depths_m: dict[str, float] = field(default_factory=dict)  # of water, stated or designed
    findings: tuple[Finding, ...] = ()
