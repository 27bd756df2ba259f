"""A plant as designed or checked."""

from dataclasses import dataclass, field, replace
from typing import Any

from acueducto.campaign.plants import UnitKind
from acueducto.core.findings import Finding
from acueducto.core.units import LITRES_PER_M3
from acueducto.core.workings import Given, Working
from acueducto.source.processes import Layer
from acueducto.words import Text, text


@dataclass(frozen=True)
class Unit:
    """`count` equal cells side by side. Dimensions are inner ones, of each."""

    process: UnitKind
    count: int
    length_m: float  # along the flow; of a round one, both are its diameter
    width_m: float
    round: bool
    area_m2: float  # in plan
    depth_m: float  # of its bed, or of its water if it has none
    layers: tuple[Layer, ...]
    water_m: float  # over its bed
    rate_mh: float
    one_out_mh: float | None
    minutes: float  # in the basin, or in the empty bed
    head_m: float
    stage: int = 0
    life_months: float | None = None

    @property
    def name(self) -> Text:
        name = text(f"plant.unit.{self.process}")
        return text("plant.staged", name=name, stage=self.stage) if self.stage else name

    @property
    def size(self) -> Text:
        if self.round:
            return text("plant.round", diameter=self.width_m)
        return text("plant.sides", length=self.length_m, width=self.width_m)

    def m3_of(self, layer: Layer) -> float:
        return self.count * self.area_m2 * layer.depth_m

    def summary(self) -> dict[str, Any]:
        sides = {"length_m": self.length_m, "width_m": self.width_m}
        figures = {
            "process": self.process,
            "count": self.count,
            "stage": self.stage or None,
            "area_m2": self.area_m2,
            **({"diameter_m": self.width_m} if self.round else sides),
            "depth_m": self.depth_m,
            "rate_mh": self.rate_mh,
            "rate_one_out_mh": self.one_out_mh,
            "retention_min": self.minutes,
            "head_loss_m": self.head_m,
            "media_m3": sum(map(self.m3_of, self.layers)) or None,
        }
        return {name: figure for name, figure in figures.items() if figure is not None}


@dataclass(frozen=True)
class Place:
    """None is not known."""

    x: float | None = None
    y: float | None = None
    ground_m: float | None = None
    outlet_m: float | None = None  # the level of its treated water; None under pressure
    heading: float = 0.0  # of the flow, in radians from east
    chainage_m: float | None = None  # on its main
    schematic: bool = False
    raised_m: float = 0.0  # on a platform, for want of high ground


@dataclass(frozen=True)
class PlantDesign:
    id: str
    sources: tuple[str, ...]
    main: str | None  # that it stands on; None at a site of its own, or with no main yet
    flow_m3s: float
    head_m: float
    wash: float
    units: tuple[Unit, ...]
    place: Place = field(default_factory=Place)
    proposed: bool = True
    existing: bool = False
    pump_head_m: float = 0.0  # of a pump of its own
    pump_kwh_m3: float = 0.0
    givens: tuple[Given, ...] = ()
    workings: tuple[Working, ...] = ()
    prechlorinated: bool = False  # it has a chlorinator of its own, ahead of a bed that needs it

    def summary(self) -> dict[str, Any]:
        figures = {
            "sources": list(self.sources),
            "main": self.main,
            "proposed": self.proposed,
            "existing": self.existing,
            "flow_lps": self.flow_m3s * LITRES_PER_M3,
            "head_loss_m": self.head_m,
            "wash_percent": 100 * self.wash,
            "ground_m": self.place.ground_m,
            "outlet_m": self.place.outlet_m,
            "chainage_m": self.place.chainage_m,
            "pump_head_m": self.pump_head_m or None,
        }
        return {name: figure for name, figure in figures.items() if figure is not None}


@dataclass(frozen=True)
class Plants:
    by_id: dict[str, PlantDesign] = field(default_factory=dict)
    treated: tuple[str, ...] = ()  # the sources that have any treatment, chlorine included
    blended: tuple[str, ...] = ()
    # By source, the processes that its units or a blend stand for, and what to measure after them.
    met: dict[str, tuple[str, ...]] = field(default_factory=dict)
    measure: dict[str, tuple[str, ...]] = field(default_factory=dict)
    findings: tuple[Finding, ...] = ()
    exposed: tuple[str, ...] = ()  # the sources whose water needs filters, sized or not
    unready: tuple[str, ...] = ()  # those whose water is left unfit to chlorinate

    @property
    def built(self) -> tuple[PlantDesign, ...]:
        """Without their calculations, so that another sample alone redraws and reprices nothing."""
        return tuple(replace(plant, givens=(), workings=()) for plant in self.by_id.values())

    def of(self, source: str) -> list[PlantDesign]:
        return [plant for plant in self.by_id.values() if source in plant.sources]

    def summary(self) -> dict[str, Any]:
        sources = {}
        for name in self.treated:
            units = [u.summary() | {"plant": p.id} for p in self.of(name) for u in p.units]
            units += [{"process": "blending", "count": 1}] * (name in self.blended)
            measure = {"measure": list(self.measure[name])} if name in self.measure else {}
            sources[name] = {"treatment": {"units": units, **measure}}
        plants = {name: plant.summary() for name, plant in self.by_id.items()}
        return {key: part for key, part in (("sources", sources), ("plants", plants)) if part}
