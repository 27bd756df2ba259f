"""The train of units that each water needs, before any flow is known.

The mains need its head and its wash water, and its sizes need the mains' flow.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import get_args

from acueducto.campaign.plants import Plant, PlantUnit, UnitKind
from acueducto.ingest.lab.parameters import parameters
from acueducto.source.filtration import BANDS, FAECAL, Band, band_for, worst_of
from acueducto.source.limits import target_of
from acueducto.source.processes import PRACTICE, iron_minutes
from acueducto.source.treatment import REMOVES, Process, processes_for
from acueducto.source.verdict import names_of
from acueducto.source.water import SourceWater
from acueducto.system.passage import Passage
from acueducto.system.scheme import Scheme
from acueducto.words import Text, text
from acueducto_rules import Pack

FILTERS = ("roughing_filtration", "slow_filtration")
_NO_WORKS = ("chlorination", "less_chlorine")
# Past these, in mg/L, a bed clogs or is spent too soon for a village to run it. From practice.
_MOST = {"iron": 10.0, "manganese": 2.0, "arsenic": 0.3}
_LONGEST_OXIDATION_MIN, _LEAST_OXIDATION_MIN = 60.0, 20.0
_SHORT_CIRCUIT = 2.0  # a real basin, and water under 20 °C, need longer than the equation says
_LEAST_PH_FOR_MANGANESE = 6.5
_SETTLED_OVER_NTU = 50.0
_MOST_PH_FOR_ARSENIC = 8.5
_BEFORE_CHLORINE = ("coagulation", "iron_removal", "oxidation", "aeration")
_HEAVY = ("settler", "dynamic_filter", "horizontal_filter", *FILTERS)


@dataclass(frozen=True)
class Step:
    process: UnitKind
    rate_mh: float | None = None  # where the water sets it
    minutes: float | None = None  # of retention, likewise
    stage: int = 0  # among filters in series, from 1
    catalytic: bool = False  # its bed must take out manganese, which air does not oxidise
    stated: PlantUnit | None = None


@dataclass(frozen=True)
class Train:
    sources: tuple[str, ...]
    needs: tuple[Process, ...] = ()  # without which its water is not safe
    wanted: tuple[Step, ...] = ()  # what the water calls for, of what can be sized
    steps: tuple[Step, ...] = ()  # the same, or those stated
    beyond: dict[str, Text] = field(default_factory=dict)  # by process: why it takes a pilot study
    unmeasured: tuple[str, ...] = ()  # that the choice rests on
    cautions: tuple[Text, ...] = ()
    worst: dict[str, float] = field(default_factory=dict)  # by parameter that decided
    targets: dict[str, float] = field(default_factory=dict)  # by parameter to measure afterwards
    stated: Plant | None = None
    exposed: bool = False  # it needs filters for its dirt or its microbes, sized or not

    @property
    def unready(self) -> bool:
        """Whether what shields microbes, or takes the chlorine, is left in the water."""
        return not self.beyond.keys().isdisjoint(_BEFORE_CHLORINE)

    @property
    def passage(self) -> Passage:
        kinds, stated = [step.process for step in self.steps], self.stated
        head_m, percent = (stated.head_loss_m, stated.wash_percent) if stated else (None, None)
        return Passage(
            sum(PRACTICE[kind].head_m for kind in kinds) if head_m is None else head_m,
            sum(PRACTICE[kind].wash for kind in kinds) if percent is None else percent / 100,
            set(kinds) == {"arsenic_removal"},
            any(kind in _HEAVY for kind in kinds),
            stated is not None,
            not any(need.required for need in self.needs if need.id not in _NO_WORKS),
        )


@dataclass(frozen=True)
class Trains:
    # By the id of a plant with a site; or of the source, for the plant on its mains.
    by_place: dict[str, Train] = field(default_factory=dict)

    @property
    def passages(self) -> dict[str, Passage]:
        return {name: t.passage for name, t in self.by_place.items() if t.steps or t.stated}


def choose_trains(
    waters: Mapping[str, SourceWater],
    scheme: Scheme,
    plants: tuple[Plant, ...],
    blended: tuple[str, ...],
    norms: tuple[Pack, ...],
    guide: Pack,
) -> Trains:
    stated = {plant.source or plant.id: plant for plant in plants}
    raw = [name for name in waters if not scheme.leads_to_plant(name)]
    trains = {}
    for place in dict.fromkeys((*raw, *stated)):
        sources = tuple(sorted(scheme.sources_of(place))) if place in scheme.plants else (place,)
        lines = tuple(line for name in sources if name in waters for line in waters[name].lines)
        water = SourceWater(place, "unknown", lines)
        rivers = [scheme.kind_of(name) == "river" for name in sources]
        surface = any(rivers)
        train = _needed(Train(sources, stated=stated.get(place)), water, surface, norms, guide)
        train = _chosen(train, water, rivers, diluted=set(sources) <= set(blended))
        if train.needs or train.stated:
            trains[place] = replace(train, steps=tuple(_steps(train)))
    return Trains(trains)


def _needed(
    train: Train, water: SourceWater, surface: bool, norms: tuple[Pack, ...], guide: Pack
) -> Train:
    """A figure that is only over a norm's recommended value builds nothing."""

    def is_over(name: str) -> bool:
        if parameters()[name].counted and water.at_most(name) is None:
            return True  # it is there, in numbers that were not counted
        target = target_of(name, norms, guide)
        return name != "ph" and target is not None and water.highest(name) > target

    needs = tuple(
        process
        for process in processes_for(water, surface)
        if process.id != "less_chlorine"
        and (
            process.required
            or (surface and process.id in (*FILTERS, "coagulation"))
            or any(map(is_over, process.parameters))
        )
    )
    names = [name for process in needs for name in process.parameters]
    if any(process.id in (*FILTERS, "coagulation") for process in needs):
        names += ["turbidity", *(() if set(FAECAL) & set(names) else FAECAL[:1])]
    # A range, as of pH or chlorine, is no ceiling to treat down to.
    ceilings = ((n, target_of(n, norms, guide)) for n in names if n not in ("ph", "free_chlorine"))
    return replace(
        train, needs=needs, targets={n: most for n, most in ceilings if most is not None}
    )


def _chosen(train: Train, water: SourceWater, rivers: list[bool], diluted: bool) -> Train:
    """`rivers` says which of its sources are."""
    surface = any(rivers)
    needs = {process.id: process for process in train.needs}
    filtering = next((needs[name] for name in FILTERS if name in needs), None)
    iron = needs.get("iron_removal")
    # What little clouds a well's water is its iron, which the iron filter takes out. Not so where
    # faeces reach it: that filter is too quick to hold microbes.
    cloudy = filtering and set(filtering.parameters) <= {"turbidity", "colour"}
    if iron and cloudy and not surface and "slow_filtration" in needs and not water.found(*FAECAL):
        filtering = None
    dirt = set(needs["coagulation"].parameters) if "coagulation" in needs else set()
    train = replace(train, exposed=bool(filtering or dirt - set(REMOVES["coagulation"].split())))
    if filtering and (band := band_for(*worst_of(water))):
        train = _with_filters(train, water, band, surface)
    if iron and "coagulation" not in needs:
        train = _with_iron(train, water, iron, oxidised=all(rivers))
    if "arsenic_removal" in needs and not diluted:
        train = _with_arsenic(train, water)
    if "coagulation" in needs:
        train = _beyond(train, "coagulation", _why_unfiltered(water))
    sized = (*FILTERS, "coagulation", "iron_removal", "arsenic_removal", *_NO_WORKS)
    for name in (name for name in needs if name not in sized):
        train = _beyond(train, name, text("plant.beyond.no_method"))
    order = get_args(UnitKind).index
    # A bed of adsorbent or of catalyst would be blinded by water that cannot yet be cleared.
    blind = "coagulation" in train.beyond or "iron_removal" in train.beyond
    if blind and any(step.process == "arsenic_removal" for step in train.wanted):
        train = _beyond(train, "arsenic_removal", text("plant.beyond.after_pilot"))
        train = replace(train, wanted=train.wanted[:-1])
    return replace(train, wanted=tuple(sorted(train.wanted, key=lambda s: order(s.process))))


def _why_unfiltered(water: SourceWater) -> Text:
    ntu, faecal, colour = worst_of(water)
    if band_for(ntu, faecal, colour):
        return text("plant.beyond.no_method")
    most = BANDS[-1]
    return text(
        "plant.beyond.filters",
        ntu=ntu,
        faecal=faecal,
        colour=colour,
        most_ntu=most.turbidity_ntu,
        most_faecal=most.faecal_per_100ml,
        most_colour=most.colour,
    )


def _beyond(train: Train, process: str, why: Text) -> Train:
    return replace(train, beyond=train.beyond | {process: why})


def _with(train: Train, water: SourceWater, steps: Sequence[Step], *names: str) -> Train:
    worst = {name: water.highest(name) for name in names if water.highest(name)}
    return replace(train, wanted=(*train.wanted, *steps), worst=train.worst | worst)


def _with_filters(train: Train, water: SourceWater, band: Band, surface: bool) -> Train:
    groups = (("turbidity",), FAECAL, ("colour",))
    open_ended = tuple(names[0] for names in groups if water.at_most(*names) is None)
    train = replace(train, unmeasured=(*train.unmeasured, *open_ended))
    if "turbidity" in open_ended:
        return train
    steps = [Step("grit_chamber")] * surface + [Step("dynamic_filter")] * (
        surface or bool(band.filters)
    )
    steps += [Step("settler")] * (water.highest("turbidity") > _SETTLED_OVER_NTU)
    stages = range(1, band.filters + 1) if band.filters > 1 else [0] * band.filters
    steps += (Step("roughing_filtration", band.rate_mh, stage=stage) for stage in stages)
    days = {r.date for line in water.lines if line.parameter == "turbidity" for r in line.results}
    if surface and len(days) < 2:
        train = replace(train, cautions=(*train.cautions, text("plant.caution.one_sample")))
    return _with(train, water, [*steps, Step("slow_filtration")], "turbidity", *FAECAL, "colour")


def _too_much(water: SourceWater, *names: str) -> Text | None:
    for name in names:
        said = {"name": parameters()[name].name, "value": water.highest(name)}
        if water.highest(name) > _MOST[name]:
            return text("plant.beyond.strong", most=_MOST[name], **said)  # type: ignore[arg-type]
        if water.highest(name) and water.at_most(name) is None:
            return text("plant.beyond.open_ended", name=parameters()[name].name)
    return None


def _with_iron(train: Train, water: SourceWater, need: Process, oxidised: bool) -> Train:
    """A stream's iron has had its air, and stays in the gravel and the slow sand."""
    manganese = "manganese" in need.parameters
    if why := _too_much(water, *need.parameters):
        return _beyond(train, need.id, why)
    if oxidised and not (manganese and train.wanted):
        return train
    if (ph := min(water.figures("ph"), default=None)) is None:
        return replace(train, unmeasured=(*train.unmeasured, "ph"))
    minutes = 0.0
    if "iron" in need.parameters and not oxidised:
        left = train.targets.get("iron", math.inf) / max(water.highest("iron"), 1e-9)
        minutes = iron_minutes(ph, min(0.1, left or 0.1))
    if minutes > _LONGEST_OXIDATION_MIN:
        return _beyond(train, need.id, text("plant.beyond.acid", ph=ph, minutes=minutes))
    if manganese and ph < _LEAST_PH_FOR_MANGANESE:
        return _beyond(train, need.id, text("plant.beyond.acid_manganese", ph=ph))
    held = max(_LEAST_OXIDATION_MIN, _SHORT_CIRCUIT * minutes)
    steps = [] if oxidised else [Step("aeration"), Step("oxidation_tank", minutes=held)]
    cautions = (text("plant.caution.manganese"),) * manganese
    train = replace(train, cautions=(*train.cautions, *cautions), worst=train.worst | {"ph": ph})
    return _with(
        train, water, [*steps, Step("iron_removal", catalytic=manganese)], *need.parameters
    )


def _with_arsenic(train: Train, water: SourceWater) -> Train:
    if why := _too_much(water, "arsenic"):
        return _beyond(train, "arsenic_removal", why)
    cautions = [text("plant.caution.arsenic")]
    if (ph := water.highest("ph")) > _MOST_PH_FOR_ARSENIC:
        cautions.append(text("plant.caution.alkaline", ph=ph))
    train = replace(train, cautions=(*train.cautions, *cautions))
    return _with(train, water, [Step("arsenic_removal")], "arsenic")


def _steps(train: Train) -> Iterator[Step]:
    """A stated unit is held to what the water asks of the wanted one of its kind."""
    if not (train.stated and train.stated.units):
        yield from train.wanted
        return
    for index, unit in enumerate(train.stated.units):
        alike = [step for step in train.wanted if step.process == unit.process]
        earlier = sum(other.process == unit.process for other in train.stated.units[:index])
        step = alike[min(earlier, len(alike) - 1)] if alike else Step(unit.process)
        yield replace(step, stated=unit)


def lacking(train: Train) -> tuple[Text, ...]:
    """The units that the water calls for, and a stated plant does not have ahead of the next."""
    have = [step.process for step in train.steps]
    if "horizontal_filter" in have:  # it stands for any number of upflow filters
        at = have.index("horizontal_filter")
        have[at:at] = ["roughing_filtration"] * BANDS[-1].filters
    missing = []
    for step in train.wanted:
        if step.process in have:
            have = have[have.index(step.process) + 1 :]
        elif step.process not in ("grit_chamber", "settler"):  # these only spare the filters
            missing.append(text(f"plant.unit.{step.process}"))
    return tuple(missing)


def causes_of(process: Process) -> tuple[str | Text, ...]:
    return names_of(process.parameters) or (text("treatment.surface"),)
