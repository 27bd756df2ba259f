"""A designed main, as later stages and the report read it."""

from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

from acueducto.campaign.mains import MainKind
from acueducto.core.findings import Finding
from acueducto.core.units import KW_PER_HP, lps_if_known
from acueducto.core.workings import Given, Working
from acueducto.design.mains.ram_model import RamDesign
from acueducto.hydraulics.transient import Transient
from acueducto.materials.fittings import Fitting
from acueducto.materials.pipes import PipeSize
from acueducto.system.serviceability import stops_water
from acueducto.words import Text, text

Curve: TypeAlias = tuple[tuple[float, float], ...]  # (flow in m³/s, head in m)
ProtectionOrigin: TypeAlias = Literal[
    "designed", "stated", "none"
]  # none: it exists, and states none


@dataclass(frozen=True)
class Stretch:
    """A length of one pipe. Chainage is measured along the pipe from the main's start."""

    start_m: float
    end_m: float
    pipe: PipeSize
    velocity_ms: float
    headloss_m: float  # friction and fittings
    max_pressure_m: float  # the greater of working, and static plus surge, at its lowest point
    column: bool = False  # hangs in the well, so has no trench
    riser: bool = False  # climbs a tower, so has none either
    suction: bool = False  # lies before the pump

    @property
    def name(self) -> Text:
        """Its pipe, and what it is if not a plain buried length."""
        for role in ("column", "riser", "suction"):
            if getattr(self, role):
                return text("materials.detailed", name=self.pipe.name, detail=text(f"plans.{role}"))
        return self.pipe.name

    @property
    def buried(self) -> bool:
        return not (self.column or self.riser)

    @property
    def length_m(self) -> float:
        return self.end_m - self.start_m


@dataclass(frozen=True)
class Station:
    """A point of the profile. A box or a pump part-way has two: as water arrives and leaves."""

    chainage_m: float
    x: float
    y: float
    ground_m: float  # on a well's column, the level of the pipe
    head_m: float  # the grade line at the design flow
    static_head_m: float
    point: str | None = None  # of the survey
    raised_m: float = 0.0  # of a riser, over the ground


@dataclass(frozen=True)
class DiameterOption:
    """A row of the comparison from which a pumped main's diameter is chosen."""

    section: int  # counted from 1
    pipe: PipeSize  # of a size laid in several classes, the longest
    velocity_ms: float
    headloss_m: float  # of the whole main, as are the figures that follow
    total_head_m: float
    shaft_power_kw: float
    pipe_cost: float | None  # of this section
    pump_cost: float | None
    energy_per_year: float | None
    present_value: float | None
    rejected: Text | None = None
    chosen: bool = False


@dataclass(frozen=True)
class PumpOption:
    """One pump of a catalogue, at its operating point on this main."""

    model: str
    flow_m3s: float | None  # None where its curve does not meet the system's
    head_m: float | None
    efficiency: float | None
    kwh_per_m3: float | None
    price: float | None
    present_value: float | None
    rejected: Text | None = None
    chosen: bool = False


@dataclass(frozen=True)
class PumpDuty:
    """The pumps of a main. Powers are of all the duty pumps; the motor is that of each."""

    shaft_power_kw: float
    electric_power_kw: float
    motor_hp: float | None  # None past the largest commercial size
    supply: Text
    duty_pumps: int
    standby_pumps: int
    energy_kwh_year: float
    energy_kwh_m3: float
    system_curve: Curve
    energy_cost_year: float | None = None
    model: str | None = None
    curve: Curve = ()  # of the duty pumps together
    operating_flow_m3s: float | None = None
    operating_head_m: float | None = None
    specific_speed: float | None = None
    npsh_available_m: float | None = None
    npsh_required_m: float | None = None
    options: tuple[PumpOption, ...] = ()


@dataclass(frozen=True)
class WellEquipment:
    """Nominal sizes from the norm's tables; None where it has none for this flow."""

    casing_mm: float | None
    column_mm: float | None
    header_mm: float | None
    relief_valve_mm: float | None


@dataclass(frozen=True)
class BypassFlow:
    """What reaches the tank with the booster off, at one measured pressure."""

    pressure_psi: float
    flow_m3s: float
    enough: bool


@dataclass(frozen=True)
class Surge:
    """The closed-form check; of a main with boxes, on the leg that surges most."""

    wave_speed_ms: float
    round_trip_s: float
    stop_s: float
    surge_m: float
    formula: Literal["joukowsky", "michaud"]


@dataclass(frozen=True)
class Protection:
    """What guards a main against surge, and its transients without that and with it."""

    origin: ProtectionOrigin
    holds: bool  # within its ratings, and with its column whole
    devices: tuple[Fitting, ...]
    stronger_m: float  # of pipe whose class was raised for it
    before: tuple[Transient, ...]
    after: tuple[Transient, ...]

    @property
    def changes_anything(self) -> bool:
        return bool(self.devices or self.stronger_m)

    def summary(self) -> dict[str, Any]:
        def device(fitting: Fitting) -> dict[str, Any]:
            names = ("kind", "chainage_m", "size", "opens_m", "volume_l", "air_l", "closure_s")
            return {name: v for name in names if (v := getattr(fitting, name)) is not None}

        def extremes(runs: tuple[Transient, ...]) -> dict[str, Any]:
            return {
                "max_pressure_m": max(max(run.max_pressure_m) for run in runs),
                "min_pressure_m": min(min(run.min_pressure_m) for run in runs),
                "separates": any(run.separation for run in runs),
            }

        def envelope(runs: tuple[Transient, ...]) -> dict[str, Any]:
            events = dict.fromkeys(run.event for run in runs)
            each = {e: extremes(tuple(run for run in runs if run.event == e)) for e in events}
            return extremes(runs) | {str(event): figures for event, figures in each.items()}

        return {
            "origin": self.origin,
            "holds": self.holds,
            "devices": list(map(device, self.devices)),
            "stronger_pipe_m": self.stronger_m,
            "before": envelope(self.before),
            "after": envelope(self.after),
        }


@dataclass(frozen=True)
class PlantOnMain:
    """How the head of a plant with no site of its own is found."""

    delivery_m: float  # the level that its treated water must reach
    pump_head_m: float = 0.0  # of a pump of its own; otherwise the main brings the head
    unaltered: bool = False  # the main is as it would be with no plant


@dataclass(frozen=True)
class MainDesign:
    id: str
    kind: MainKind
    from_id: str
    to_id: str
    flow_m3s: float
    hours_per_day: float
    start_level_m: float  # of the water that it draws
    end_level_m: float  # of its outlet
    vertices: tuple[tuple[float, float], ...]  # in plan
    stretches: tuple[Stretch, ...]
    profile: tuple[Station, ...]
    profile_assumed: bool  # in some part, for want of a survey or a DEM
    schematic: bool  # an end was drawn for reading, not surveyed
    cover_m: float
    existing: bool = False
    keeps_equipment: bool = False  # its pumps or rams are there already too
    total_head_m: float | None = None  # that its pump or ram gives
    capacity_m3s: float | None = None  # of a gravity main with its valves open
    basis: Text | None = None  # on which its pipes were chosen
    comparison: tuple[DiameterOption, ...] = ()
    pump: PumpDuty | None = None
    ram: RamDesign | None = None
    well: WellEquipment | None = None
    bypass: tuple[BypassFlow, ...] = ()
    surge: Surge | None = None
    protection: Protection | None = None  # None where no transient can be run
    fittings: tuple[Fitting, ...] = ()
    equipment_cost: float | None = None  # of its pumps or rams
    plant: PlantOnMain | None = None
    givens: tuple[Given, ...] = ()
    workings: tuple[Working, ...] = ()
    findings: tuple[Finding, ...] = ()

    @property
    def length_m(self) -> float:
        return self.stretches[-1].end_m

    @property
    def buried_m(self) -> float:
        return sum(stretch.length_m for stretch in self.stretches if stretch.buried)

    @property
    def envelopes(self) -> tuple[Transient, ...]:
        return self.protection.after if self.protection else ()

    @property
    def works(self) -> bool:
        """False if it cannot deliver its flow, or would burst."""
        return not any(map(stops_water, self.findings))

    @property
    def headloss_m(self) -> float:
        return sum(stretch.headloss_m for stretch in self.stretches)

    @property
    def max_pressure_m(self) -> float:
        return max(stretch.max_pressure_m for stretch in self.stretches)

    @property
    def principal(self) -> Stretch:
        """A stretch of the pipe that makes up most of the main."""
        lengths: dict[PipeSize, float] = {}
        for stretch in self.stretches:
            lengths[stretch.pipe] = lengths.get(stretch.pipe, 0.0) + stretch.length_m
        return max(self.stretches, key=lambda stretch: lengths[stretch.pipe])

    def summary(self) -> dict[str, Any]:
        rise_m = self.end_level_m - self.start_level_m
        figures: dict[str, Any] = {
            "kind": self.kind,
            "works": self.works,
            "length_m": self.length_m,
            "buried_m": self.buried_m,
            "pipe": self.principal.pipe.label,
            "inner_mm": self.principal.pipe.inner_mm,
            "velocity_ms": self.principal.velocity_ms,
            "static_head_m": rise_m if self.kind != "gravity" else -rise_m,
            "headloss_m": self.headloss_m,
            "total_head_m": self.total_head_m,
            "max_pressure_m": self.max_pressure_m,
            "capacity_lps": lps_if_known(self.capacity_m3s),
        }
        if self.kind == "gravity":
            figures["break_boxes"] = sum(f.kind == "break_box" for f in self.fittings)
        if self.ram:
            figures["ram"] = self.ram.summary()
        if self.surge:
            figures |= {"wave_speed_ms": self.surge.wave_speed_ms, "surge_m": self.surge.surge_m}
        if self.protection:
            figures["protection"] = self.protection.summary()
        if pump := self.pump:
            figures |= {
                "shaft_power_kw": pump.shaft_power_kw,
                "shaft_power_hp": pump.shaft_power_kw / KW_PER_HP,
                "motor_hp": pump.motor_hp,
                "energy_kwh_year": pump.energy_kwh_year,
                "energy_kwh_m3": pump.energy_kwh_m3,
                "energy_cost_year": pump.energy_cost_year,
                "pump_model": pump.model,
                "operating_flow_lps": lps_if_known(pump.operating_flow_m3s),
                "operating_head_m": pump.operating_head_m,
                "specific_speed": pump.specific_speed,
                "npsh_available_m": pump.npsh_available_m,
            }
        return {name: figure for name, figure in figures.items() if figure is not None}


@dataclass(frozen=True)
class Mains:
    by_id: dict[str, MainDesign] = field(default_factory=dict)

    @property
    def findings(self) -> tuple[Finding, ...]:
        return tuple(finding for main in self.by_id.values() for finding in main.findings)

    @property
    def kwh_m3(self) -> dict[str, float]:
        return {name: main.pump.energy_kwh_m3 for name, main in self.by_id.items() if main.pump}

    def summary(self) -> dict[str, Any]:
        mains = {name: main.summary() for name, main in self.by_id.items()}
        return {"mains": mains} if mains else {}
