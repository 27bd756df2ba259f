"""A hydraulic ram as designed, and the site that it is designed for."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from acueducto.core.findings import Finding
from acueducto.core.units import LITRES_PER_M3
from acueducto.core.workings import Given, Working
from acueducto.hydraulics.friction import Friction
from acueducto.materials.pipes import PipeSize


@dataclass(frozen=True)
class RamSite:
    """What any ram at this place has to work with, and what is wanted of it."""

    fall_m: float
    lift_m: float
    wanted_m3s: float
    delivery_loss_m: Callable[[float], float]  # of the delivery pipe, by flow
    friction: Friction
    beats_per_minute: float
    atmospheric_m: float
    drive_length_m: float | None = None
    drive_minor_k: float = 0.0


@dataclass(frozen=True)
class RamPlant:
    """Equal rams in parallel. Flows are those of all; the rest is of each one."""

    rams: int
    drive_flow_m3s: float
    delivery_m3s: float
    efficiency: float
    head_m: float  # the lift and the delivery pipe's loss
    peak_head_m: float
    drive_pipe: PipeSize
    drive_length_m: float
    drive_velocity_ms: float  # the mean over a beat
    drive_loss_m: float
    air_m3: float
    chamber_m3: float
    fatigue_factor: float | None  # of the drive pipe; None if its wall or strength is unknown
    delivery_pipe: PipeSize | None = None  # where a proposal changes it
    workings: tuple[Working, ...] = ()

    @property
    def waste_m3s(self) -> float:
        return self.drive_flow_m3s - self.delivery_m3s

    def summary(self) -> dict[str, Any]:
        changed = {"delivery_pipe": self.delivery_pipe.label} if self.delivery_pipe else {}
        return {
            "rams": self.rams,
            "drive_flow_lps": self.drive_flow_m3s * LITRES_PER_M3,
            "delivery_lps": self.delivery_m3s * LITRES_PER_M3,
            "waste_lps": self.waste_m3s * LITRES_PER_M3,
            "efficiency_percent": 100 * self.efficiency,
            "drive_pipe": self.drive_pipe.label,
            "drive_length_m": self.drive_length_m,
            "drive_velocity_ms": self.drive_velocity_ms,
            "air_chamber_l": self.chamber_m3 * LITRES_PER_M3,
            "fatigue_factor": self.fatigue_factor,
            **changed,
        }


@dataclass(frozen=True)
class RamDesign:
    fall_m: float
    lift_m: float
    works: bool
    plant: RamPlant | None = None  # as stated, with what was left out designed
    proposal: RamPlant | None = None  # one that would work, where `plant` does not
    givens: tuple[Given, ...] = ()
    findings: tuple[Finding, ...] = ()

    def summary(self) -> dict[str, Any]:
        return {
            "works": self.works,
            "fall_m": self.fall_m,
            "lift_m": self.lift_m,
            **(self.plant.summary() if self.plant else {}),
            **({"proposal": self.proposal.summary()} if self.proposal else {}),
        }
