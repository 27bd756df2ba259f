"""The [[mains]] section."""

from typing import Literal

from pydantic import Field

from acueducto.campaign.base import Count, Efficiency, Name, NonNegative, Positive, Section
from acueducto.campaign.files import FileSpec


class PipeSpec(Section):
    catalog: Name | None = None
    size: Name | None = None
    material: Name | None = None
    inner_mm: Positive | None = None
    wall_mm: Positive | None = None
    hazen_c: Positive | None = None
    rating_m: Positive | None = None
    elastic_modulus_gpa: Positive | None = None
    price_per_m: NonNegative | None = None


class MainSection(PipeSpec):
    length_m: Positive | None = None
    minor_k: NonNegative = 0
    candidates: tuple[PipeSpec, ...] = ()


class PumpSettings(Section):
    curve: FileSpec | None = None
    stages: Count = 1
    rpm: Positive | None = None
    npsh_required_m: Positive | None = None


class Main(Section):
    id: Name
    kind: Literal["pumped", "gravity", "ram"]
    from_id: Name = Field(alias="from")
    to_id: Name = Field(alias="to")
    sections: tuple[MainSection, ...] = ()
    flow_lps: Positive | None = None
    hours_per_day: Positive | None = Field(default=None, le=24)
    residual_head_m: NonNegative = 0
    pump_efficiency_percent: Efficiency | None = None
    motor_efficiency_percent: Efficiency | None = None
    pump: PumpSettings | None = None
    fall_m: Positive | None = None
    lift_m: Positive | None = None
    drive_flow_lps: Positive | None = None
    beats_per_minute: Positive | None = None
    drive_pipe: MainSection | None = None
