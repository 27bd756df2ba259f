"""Every plant of a campaign, and the condition on which each treated water may be drunk."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from acueducto.core.calculation import Calculation
from acueducto.core.findings import Finding, Status
from acueducto.core.units import GRAVITY, LITRES_PER_M3, SECONDS_PER_HOUR
from acueducto.core.workings import Given
from acueducto.design.mains.model import MainDesign
from acueducto.design.plant.blending import BLENDABLE, check_blend
from acueducto.design.plant.model import Place, PlantDesign, Plants
from acueducto.design.plant.siting import place_on
from acueducto.design.plant.units import unit_for
from acueducto.ingest.lab.parameters import parameters
from acueducto.source.limits import shown
from acueducto.source.naming import named
from acueducto.source.train import FILTERS, Train, Trains, causes_of, lacking
from acueducto.source.treatment import Process, Treatment
from acueducto.source.verdict import names_of
from acueducto.source.water import SourceWater
from acueducto.system.flows import MainFlows
from acueducto.terrain.sites import Site
from acueducto.words import Language, Text, joined, say, text
from acueducto_rules import Pack

_SMALL_PUMP_EFFICIENCY = 0.4  # from the wire to the water


@dataclass(frozen=True)
class PlantInputs:
    trains: Trains
    treatment: Treatment
    waters: Mapping[str, SourceWater]
    flows: MainFlows  # as they really run
    mains: Mapping[str, MainDesign]
    sites: Mapping[str, Site]
    blended: tuple[str, ...]
    norm: Pack
    language: Language  # of the names of proposed plants


def design_plants(inputs: PlantInputs) -> Plants:
    scheme = inputs.flows.scheme
    plants: dict[str, PlantDesign] = {}
    findings: list[Finding] = []
    met: dict[str, tuple[str, ...]] = {}
    measure: dict[str, tuple[str, ...]] = {}
    blended = []
    for place, train in inputs.trains.by_place.items():
        own, sized = list(_check_train(place, train, inputs.flows)), False
        for main, flow_m3s in _duties(place, train, inputs) if train.steps else ():
            name = _name(place, train, main, inputs, plants)
            plants[name], found = _design(name, train, main, flow_m3s, inputs)
            own, sized = own + found, True
        for source in train.sources:
            diluted, blends = _blends(source, train, inputs)
            unmet = [p for p in train.needs if p.id not in diluted and not _is_met(p, train)]
            findings += [
                *blends,
                *(_pilot(source, p, train) for p in unmet if p.id in train.beyond),
            ]
            blended += [source] * bool(diluted)
            if train.needs and source not in scheme.idle_sources:
                findings.append(_verdict(source, train, unmet, [*own, *blends], inputs.treatment))
                measure[source] = tuple(_to_measure(train))
                done = (p.id for p in train.needs if p not in unmet and (sized or p.id in diluted))
                met[source] = tuple(done)
        findings += own
    treated = (*inputs.treatment.by_source, *(s for p in plants.values() for s in p.sources))
    trains = inputs.trains.by_place.values()
    return Plants(
        plants,
        tuple(dict.fromkeys(treated)),
        tuple(blended),
        met,
        measure,
        tuple(findings),
        tuple(source for train in trains if train.exposed for source in train.sources),
        tuple(source for train in trains if train.unready for source in train.sources),
    )


def _duties(
    place: str, train: Train, inputs: PlantInputs
) -> Iterator[tuple[MainDesign | None, float]]:
    """The main that each plant stands on, and the most raw water that reaches it."""
    flows, scheme = inputs.flows, inputs.flows.scheme
    asked = [inputs.treatment.by_source.get(source) for source in train.sources]
    by_norm_m3s = sum(one.plant_m3s or 0.0 for one in asked if one)
    feeds = scheme.into(place) if place in scheme.plants else scheme.out_of(place)
    rates_m3s = {
        main.id: max(flows.by_main[main.id].raw_m3s, inputs.mains[main.id].flow_m3s)
        for main in feeds
    }
    if place in scheme.plants:
        yield None, max(sum(rates_m3s.values()), by_norm_m3s * (len(scheme.plants) == 1))
    elif feeds:
        for main in (inputs.mains[feed.id] for feed in feeds if inputs.mains[feed.id].plant):
            yield main, max(rates_m3s[main.id], by_norm_m3s * (len(feeds) == 1))
    elif dosing := inputs.treatment.dosings.get(place):
        yield None, max(by_norm_m3s, dosing.flow_m3s or 0.0) * (1 + train.passage.wash)


def _name(
    place: str,
    train: Train,
    main: MainDesign | None,
    inputs: PlantInputs,
    taken: Mapping[str, object],
) -> str:
    name = train.stated.id if train.stated else say("plant.name", inputs.language, source=place)
    others = {*taken, *inputs.mains, *(site for site in inputs.sites if site != place)}
    while name in others:
        name += f"-{main.id if main else 2}"
    return name


def _design(
    name: str, train: Train, main: MainDesign | None, flow_m3s: float, inputs: PlantInputs
) -> tuple[PlantDesign, list[Finding]]:
    passage, stated = train.passage, train.stated
    subject = train.sources[0] if len(train.sources) == 1 else name
    record = Calculation(inputs.norm, topic="plant", subject=subject)
    for parameter, worst in train.worst.items():
        label = text("plant.given.worst", name=parameters()[parameter].name)
        record.keep(
            Given(label, shown("", worst, parameters()[parameter].full_unit), "", "measured")
        )
    record.given("flow", flow_m3s * LITRES_PER_M3, "L/s", "designed")
    record.stated_or("wash", stated.wash_percent if stated else None, 100 * passage.wash, "%")
    record.stated_or("head", stated.head_loss_m if stated else None, passage.head_m, "m")
    units = [unit_for(s, flow_m3s, train.worst.get("turbidity", 0.0), record) for s in train.steps]
    scale = passage.head_m / sum(unit.head_m for unit in units)
    feeds = [main] if main else [m for m in inputs.mains.values() if m.to_id == name]
    hours = min((inputs.flows.by_main[feed.id].hours_per_day for feed in feeds), default=24.0)
    if hours < 24 and any(unit.process == "slow_filtration" for unit in units):
        record.find(
            "treatment.hours", "warn", text("plant.intermittent", hours=hours), hours, 24, "h"
        )
    if main and passage.wash and not inputs.flows.by_main[main.id].wash:
        words = text("plant.wash_uncounted", percent=100 * passage.wash, main=main.id)
        record.find("treatment.wash", "warn", words, 100 * passage.wash, unit="%")
    place, pump_m = (
        place_on(main, passage, record) if main else (_at_site(name, train, feeds, inputs), 0.0)
    )
    if pump_m:
        record.given("pump_efficiency", 100 * _SMALL_PUMP_EFFICIENCY, "%", "assumed")
    if bed := _bed_to_chlorinate(train, inputs.treatment):
        record.find("treatment.chlorinator", "pass", text("plant.prechlorinator", unit=bed))
    design = PlantDesign(
        name,
        train.sources,
        main.id if main else None,
        flow_m3s,
        passage.head_m,
        passage.wash,
        tuple(replace(unit, head_m=unit.head_m * scale) for unit in units),
        place,
        stated is None,
        bool(stated and stated.existing),
        pump_m,
        GRAVITY * pump_m / SECONDS_PER_HOUR / _SMALL_PUMP_EFFICIENCY,
        tuple(record.givens),
        tuple(record.workings),
        bed is not None,
    )
    return design, record.findings


def _bed_to_chlorinate(train: Train, treatment: Treatment) -> Text | None:
    """The first unit that needs chlorine ahead of it, if the supply's chlorinator comes later."""
    dosing = treatment.dosings.get(train.sources[0])
    vessels_only = all(step.process == "arsenic_removal" for step in train.steps)
    sited = train.stated and not train.stated.source
    if vessels_only and not sited and dosing and dosing.doser == "dosing_pump":
        return None
    beds = (step for step in train.steps if step.catalytic or step.process == "arsenic_removal")
    return next((text(f"plant.unit.{step.process}") for step in beds), None)


def _at_site(name: str, train: Train, feeds: list[MainDesign], inputs: PlantInputs) -> Place:
    """Its own; or with no main yet, its source's."""
    site = inputs.sites.get(name if feeds else train.sources[0], Site(name))
    place = Place(site.x, site.y, site.elevation_m, schematic=site.schematic)
    if not feeds:
        return place
    (x0, y0), (x1, y1) = feeds[0].vertices[-2:]
    return replace(place, outlet_m=site.elevation_m, heading=math.atan2(y1 - y0, x1 - x0))


def _check_train(place: str, train: Train, flows: MainFlows) -> Iterator[Finding]:
    scheme, subject = flows.scheme, train.sources[0] if len(train.sources) == 1 else place
    sentences: list[tuple[Status, Text]] = []
    if train.steps:
        units = tuple(text(f"plant.unit.{step.process}") for step in train.steps)
        key = "stated" if train.steps[0].stated else "chosen"
        sentences.append(("pass", text(f"plant.train.{key}", units=units)))
    elif train.stated and not train.needs:
        sentences.append(("warn", text("plant.train.needless", plant=train.stated.id)))
    if missing := lacking(train):
        sentences.append(("fail", text("plant.train.lacks", units=missing)))
    usual, passage = replace(train, stated=None).passage, train.passage
    for key, stated, figure in (
        ("head_loss_m", passage.head_m, usual.head_m),
        ("wash_percent", 100 * passage.wash, 100 * usual.wash),
    ):
        if 0 < stated < figure / 2:
            sentences.append(("warn", text("plant.train.scant", setting=key, usual=figure)))
    if train.unmeasured:
        sentences.append(
            ("unknown", text("plant.train.unmeasured", names=names_of(train.unmeasured)))
        )
    if train.stated and place in scheme.sources and scheme.leads_to_plant(place):
        sentences.append(("warn", text("plant.train.twice", plant=train.stated.id)))
    raw = tuple(
        tank
        for tank, share in flows.service_shares.items()
        if share and scheme.leads_to_plant(tank) and scheme.sources_of(tank) & set(train.sources)
    )
    if raw and train.needs:
        sentences.append(("fail", text("plant.train.raw_tank", tanks=raw)))
    sentences += (("warn", caution) for caution in train.cautions if train.steps)
    if sentences:
        statuses = {status for status, _ in sentences}
        ranked: tuple[Status, ...] = ("fail", "unknown", "warn", "pass")
        status = next(status for status in ranked if status in statuses)
        yield named(Finding("treatment.train", status, joined(w for _, w in sentences), subject))


def _is_met(need: Process, train: Train) -> bool:
    """Whether a unit, or the chlorine, is there for it."""
    kinds = {step.process for step in train.steps}
    if need.id in train.beyond:
        return False
    if need.id in FILTERS:
        by_iron_filter = not any(step.process == "slow_filtration" for step in train.wanted)
        return "slow_filtration" in kinds or (by_iron_filter and "iron_removal" in kinds)
    if need.id == "iron_removal" and "manganese" not in need.parameters:
        return "ph" not in train.unmeasured and not kinds.isdisjoint((need.id, "slow_filtration"))
    return need.id in (*kinds, "chlorination")


def _blends(source: str, train: Train, inputs: PlantInputs) -> tuple[list[str], list[Finding]]:
    """The processes that a blend stands for: where no unit does, and the blend is good enough."""
    diluted: list[str] = []
    findings: list[Finding] = []
    for need in (need for need in train.needs if need.id in BLENDABLE):
        stated, flows = source in inputs.blended, inputs.flows
        checked = [
            check_blend(source, name, train.targets[name], inputs.waters, flows, stated)
            for name in need.parameters
            if name in train.targets
        ]
        findings += filter(None, checked)
        enough = (f and f.value is not None and f.value <= (f.limit or 0.0) for f in checked)
        if checked and all(enough) and not _is_met(need, train):
            diluted.append(need.id)
    return diluted, findings


def _pilot(source: str, need: Process, train: Train) -> Finding:
    words = text("plant.pilot", cause=causes_of(need), why=train.beyond[need.id])
    return named(Finding("treatment.pilot_study", "warn", words, source))


def _to_measure(train: Train) -> Iterator[str]:
    names = (name for need in train.needs for name in need.parameters)
    yield from dict.fromkeys((*train.targets, *names, "free_chlorine"))


def _verdict(
    source: str, train: Train, unmet: list[Process], checks: list[Finding], treatment: Treatment
) -> Finding:
    """Never a pass: what a plant's outlet holds is known only by testing it."""
    dosing = treatment.by_source[source].chlorination if source in treatment.by_source else None
    tests: list[Text] = []
    for name in _to_measure(train):
        parameter = parameters()[name]
        if name in train.targets:
            most = shown("", train.targets[name], parameter.full_unit)
            tests.append(text("plant.verdict.at_most", name=parameter.name, most=most))
        elif name == "free_chlorine" and dosing:
            tests.append(text("plant.verdict.residual", residual=dosing.residual_mgl))
        else:
            tests.append(parameter.name)
    sentences = [text("plant.verdict.conditional", tests=tuple(tests))]
    broken = any(found.status == "fail" for found in checks)
    if broken:
        sentences.insert(0, text("plant.verdict.faulty"))
    if unmet:
        causes = tuple(cause for need in unmet for cause in causes_of(need))
        sentences.insert(0, text("plant.verdict.unmet", causes=causes))
    certain = broken or any(need.required or need.id == "coagulation" for need in unmet)
    status: Status = "fail" if certain else "unknown"
    return named(Finding("treatment.verdict", status, joined(sentences), source))
