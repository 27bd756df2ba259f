"""The [[mains]] section."""

from typing import Annotated, Literal, Self, TypeAlias

from pydantic import AfterValidator, Field, model_validator

from acueducto.campaign.base import (
    Count,
    Efficiency,
    Name,
    NonNegative,
    Number,
    Positive,
    Section,
    invalid,
)
from acueducto.campaign.files import FileSpec
from acueducto.materials.fittings import LOSS_K, total_k

MainKind: TypeAlias = Literal["pumped", "gravity", "ram"]
# The keys that mean something to some kinds of main only.
KINDS_OF_KEY: dict[str, tuple[MainKind, ...]] = {
    "pump_efficiency_percent": ("pumped",),
    "motor_efficiency_percent": ("pumped",),
    "pump": ("pumped",),
    "max_static_m": ("gravity",),
    "break_boxes": ("gravity",),
    "closure_s": ("pumped", "gravity"),
    "protection": ("pumped", "gravity"),
    "fall_m": ("ram",),
    "lift_m": ("ram",),
    "drive_flow_lps": ("ram",),
    "beats_per_minute": ("ram",),
    "drive_pipe": ("ram",),
    "rams": ("ram",),
}


def _known_fittings(counts: dict[str, int]) -> dict[str, int]:
    unknown = tuple(name for name in counts if name not in LOSS_K)
    if unknown:
        raise invalid("mains.invalid.fitting", names=unknown, known=tuple(LOSS_K))
    return counts


class PipeSpec(Section):
    """A pipe: by catalogue and size, or by its own figures. Without a size it is designed."""

    catalog: Name | None = None
    """A shipped catalogue, such as `pvc-sdr26`, or one of `files.catalogs`."""
    size: Name | None = None
    """The nominal size, such as `"2 1/2"` or `"110"`."""
    material: Name | None = None
    """Such as `pvc`, `pe`, `galvanised` or `steel`. With no catalogue, the class is designed."""
    inner_mm: Positive | None = Field(default=None, ge=5, le=3000)
    """The bore, for a pipe of no catalogue."""
    wall_mm: Positive | None = Field(default=None, ge=0.5, le=300)
    """The wall's thickness, which surge and buried load need."""
    hazen_c: Positive | None = Field(default=None, ge=40, le=170)
    """Hazen-Williams C. Left out, the norm's, else the material's."""
    roughness_mm: NonNegative | None = Field(default=None, le=10)
    """Absolute roughness, for Darcy-Weisbach. Left out, the material's."""
    rating_m: Positive | None = None
    """The pressure that the pipe is rated for, in metres of water."""
    elastic_modulus_gpa: Positive | None = Field(default=None, ge=0.1, le=300)
    """Of the wall, for the wave speed. Left out, the material's."""
    price_per_m: NonNegative | None = None
    """The price of a metre, laid."""


class MainSection(PipeSpec):
    """A length of a main, in the order of flow."""

    length_m: Positive | None = Field(default=None, ge=0.01, le=500_000)
    """Along the pipe. One section may leave it out, and takes the rest of the route."""
    minor_k: NonNegative = 0
    """The sum of its loss coefficients, added to those of `fittings`."""
    fittings: Annotated[dict[str, Count], AfterValidator(_known_fittings)] = {}
    """Fittings by name and count, such as `{ bend_90 = 4, check_valve = 1 }`."""
    candidates: tuple[PipeSpec, ...] = ()
    """The pipes to choose from; each takes from the section what it leaves out."""
    column: bool = False
    """Marks a first section that is the pump's column, hanging in the well."""
    suction: bool = False
    """Marks the first sections of a main whose pump stands part-way along it, where they end."""

    @property
    def total_k(self) -> float:
        return self.minor_k + total_k(self.fittings)


class PumpSettings(Section):
    curve: FileSpec | None = None
    """The curve of one whole pump, or a catalogue of curves from which the best is chosen."""
    model: Name | None = None
    """The one pump of the catalogue to use."""
    parallel: Count = Field(default=1, le=20)
    """Equal pumps that run side by side."""
    series: Count = Field(default=1, le=20)
    """Equal pumps that run one after another."""
    stages: Count = 1
    """Impellers in one pump, for the specific speed. The curve already includes them."""
    rpm: Positive | None = None
    """The speed of the shaft."""
    npsh_required_m: Positive | None = None
    """The suction head that the pump needs. Left out, its curve's."""
    suction_lift_m: Number | None = None
    """Height of the pump's inlet over the lowest water level; negative where it is under it."""
    suction_loss_m: NonNegative = 0
    """Head lost on the way to the inlet, at the design flow, besides that of `suction` sections."""
    inertia_kgm2: Positive | None = Field(default=None, le=10_000)
    """Of one pump, its motor and any flywheel; needs `rpm`. Left out, it stops in about 0.1 s."""

    @model_validator(mode="after")
    def _turns(self) -> Self:
        if self.inertia_kgm2 and not self.rpm:
            raise invalid("mains.invalid.needs_key", key="inertia_kgm2", needed="rpm")
        return self


class ProtectionSettings(Section):
    """Protection against surge, to be checked. An empty table states that there is none."""

    relief_mm: Positive | None = Field(default=None, ge=5, le=200)
    """The bore of a relief valve."""
    relief_setting_m: Positive | None = None
    """The pressure at which it opens. Left out, 5 % or 5 m over the service pressure."""
    relief_at: Literal["pump", "outlet"] | None = None
    """Where it stands. Left out, at the pump; on a gravity main, at the end of each leg."""
    vessel_l: Positive | None = Field(default=None, ge=1, le=100_000)
    """The whole volume of an air vessel after the pump, and of another before it on a suction."""
    vessel_air_l: Positive | None = Field(default=None, ge=0.5)
    """The air in it while the pump runs. Left out, half."""
    air_valves_m: tuple[NonNegative, ...] = Field(default=(), max_length=50)
    """The chainages of air valves. A new main has those of its pump and its summits besides."""

    @model_validator(mode="after")
    def _whole(self) -> Self:
        needs = {"relief_setting_m": "relief_mm", "relief_at": "relief_mm"}
        for key, needed in (needs | {"vessel_air_l": "vessel_l"}).items():
            if getattr(self, key) and not getattr(self, needed):
                raise invalid("mains.invalid.needs_key", key=key, needed=needed)
        if self.vessel_l and (self.vessel_air_l or 0.0) >= self.vessel_l:
            raise invalid("mains.invalid.all_air")
        return self


class MainKeys(Section):
    """The keys that a main and an alternative's changes to it have in common."""

    id: Name
    """Its name in findings, layers and alternatives."""
    sections: tuple[MainSection, ...] = ()
    """Its lengths of pipe. Left out, the whole main is designed in PVC."""
    existing: bool | None = None
    """Built already: checked as stated, and not paid for, but for a stated `equipment_price`."""
    route: tuple[Name, ...] = ()
    """The survey points that it follows; `"E1..E40"` takes a run of them in the survey's order."""
    route_file: FileSpec | None = None
    """A line layer or DXF with its route, in place of `route`. Heights come from the terrain."""
    flow_lps: Positive | None = Field(default=None, ge=0.001, le=10_000)
    """The flow to deliver. Left out, the peak day's volume over `hours_per_day`."""
    hours_per_day: Positive | None = Field(default=None, ge=0.1, le=24)
    """How long it runs each day."""
    residual_head_m: NonNegative | None = None
    """Pressure to be left at the outlet."""
    pump_efficiency_percent: Efficiency | None = None
    """Water power over shaft power."""
    motor_efficiency_percent: Efficiency | None = None
    """Shaft power over electric power."""
    pump: PumpSettings | None = None
    """The pump, or a catalogue to choose it from."""
    equipment_price: NonNegative | None = None
    """The price of all its pumps or rams, installed, in place of `economics.pump_cost`."""
    closure_s: Positive | None = Field(default=None, le=3600)
    """The time in which the valve at its outlet stops the flow."""
    protection: ProtectionSettings | None = None
    """What protects it against surge. Left out, designed if the main is new."""
    max_static_m: Positive | None = Field(default=None, ge=10)
    """The static pressure past which a gravity main gets a break-pressure box."""
    break_boxes: tuple[Name, ...] | None = None
    """The points of `route` that have a box; `[]` for none. Left out, designed if it is new."""
    cover_m: Positive | None = Field(default=None, le=20)
    """Soil over the pipe. Left out, the norm's."""
    soil_density_kgm3: Positive | None = Field(default=None, ge=500, le=3000)
    """Of the backfill, for the buried load."""
    live_load_kgm2: NonNegative | None = None
    """Traffic load at the depth of the pipe."""
    soil_bearing_kgcm2: Positive | None = Field(default=None, le=100)
    """What the soil bears, for thrust blocks."""
    fall_m: Positive | None = None
    """From the supply's water level down to the ram."""
    lift_m: Positive | None = None
    """From the ram up to the outlet."""
    drive_flow_lps: Positive | None = None
    """All the water that enters the rams."""
    beats_per_minute: Positive | None = None
    """Of the ram's waste valve. Left out, 60."""
    rams: Count | None = Field(default=None, le=50)
    """Rams in parallel, each with its own drive pipe. Left out, 1 if the pipe's size is stated."""
    drive_pipe: MainSection | None = None


class Main(MainKeys):
    """A pipe that fills a tank or a box, from a source, a box or another tank."""

    kind: MainKind
    """What moves the water."""
    from_id: Name = Field(alias="from")
    """The source, box or tank that it draws from."""
    to_id: Name = Field(alias="to")
    """The tank or box that it fills."""

    @model_validator(mode="after")
    def _coherent(self) -> Self:
        foreign = tuple(
            key
            for key, kinds in KINDS_OF_KEY.items()
            if self.kind not in kinds and getattr(self, key) is not None
        )
        if foreign:
            raise invalid("mains.invalid.foreign", keys=foreign, kind=self.kind)
        if self.route and self.route_file:
            raise invalid("mains.invalid.two_routes")
        return self
