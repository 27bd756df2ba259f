"""Whether the chlorine has had time to work by the first tap, and what would give it that."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from acueducto.campaign.tanks import Tank
from acueducto.core.calculation import Calculation
from acueducto.core.findings import Finding, Status
from acueducto.core.norms import check
from acueducto.core.units import LITRES_PER_M3
from acueducto.core.workings import Given, Working
from acueducto.design.distribution.model import Distribution
from acueducto.design.mains.model import MainDesign
from acueducto.design.plant.model import Plants
from acueducto.design.tanks import TankDesign
from acueducto.source.chlorine import Chlorination
from acueducto.source.filtration import FAECAL
from acueducto.source.inactivation import SLOW_SAND_LOGS, giardia_ct, virus_ct
from acueducto.source.naming import named
from acueducto.source.water import SourceWater
from acueducto.system.flows import DesignFlows, MainFlows
from acueducto.words import Text, joined, text
from acueducto_rules import Pack

PLAIN_TANK = 0.1
BAFFLE_WALLS = {0.3: 1, 0.5: 3, 0.7: 5}  # by the factor that they earn; recalled
_BORES_MM, _LONGEST_PIPE_M = (100, 150, 200, 250, 300, 400, 500, 600), 60.0
_ASSUMED_TEMPERATURE_C, _ASSUMED_PH = 10.0, 9.0  # cold for the tropics, and the tables' worst
_TASTED_MGL = 2.0  # people turn to unsafe water rather than drink more chlorine than this
_LEAST_BORES = 40  # a shorter pipe mixes like a tank
_MOST_NTU = 5.0  # in which chlorine still reaches the microbes
_PARASITES = ("giardia", "cryptosporidium", "helminths_and_pathogenic_protozoa")


@dataclass(frozen=True)
class Remedies:
    """Each would do alone. None where it cannot."""

    baffling: float | None = None
    pipe_m: float | None = None
    pipe_mm: float | None = None
    residual_mgl: float | None = None


@dataclass(frozen=True)
class Contact:
    minutes: float
    achieved: float  # mg·min/L
    required: float | None
    remedies: Remedies = field(default_factory=Remedies)
    works: Remedies = field(default_factory=Remedies)  # to build: as stated, or the first remedy
    givens: tuple[Given, ...] = ()
    workings: tuple[Working, ...] = ()


@dataclass(frozen=True)
class Contacts:
    by_id: dict[str, Contact] = field(default_factory=dict)  # of the tank
    findings: tuple[Finding, ...] = ()

    def summary(self) -> dict[str, Any]:
        tanks = {
            name: {
                "contact": {
                    "minutes": one.minutes,
                    "ct": one.achieved,
                    "ct_required": one.required,
                    "remedies": {k: v for k, v in vars(one.remedies).items() if v is not None},
                }
            }
            for name, one in self.by_id.items()
        }
        return {"tanks": tanks} if tanks else {}


@dataclass(frozen=True)
class ContactInputs:
    stated: Mapping[str, Tank]
    tanks: Mapping[str, TankDesign]
    lowest_percent: Mapping[str, float]  # of each tank's useful volume, in the simulation
    mains: Mapping[str, MainDesign]
    flows: MainFlows
    demand: DesignFlows
    trunks_m3: Mapping[str, tuple[float, str]]  # by tank: see `trunks_of`
    dosings: Mapping[str, Chlorination]
    waters: Mapping[str, SourceWater]
    plants: Plants
    temperature_c: float | None  # as stated
    most_residual_mgl: float  # that the water norms allow
    norm: Pack


def ct(residual_mgl: float, baffling: float, volume_m3: float, flow_m3s: float) -> float:
    """
    >>> round(ct(0.5, PLAIN_TANK, 5, 0.002), 2)
    2.08
    """
    return residual_mgl * baffling * volume_m3 / flow_m3s / 60


def trunks_of(design: Distribution) -> dict[str, tuple[float, str]]:
    """The water in the pipe from each tank up to its first user or branch, and that node."""
    pipes, trunks = design.network.pipes, {}
    for tank in design.heads_m:
        node, m3, walked = tank, 0.0, set[str]()
        while not design.demands_m3s.get(node):
            onward = [p for p in pipes if node in (p.from_node, p.to_node) and p.id not in walked]
            if len(onward) != 1 or design.houses_by_pipe.get(onward[0].id):
                break
            (pipe,) = onward
            m3 += _volume_m3(pipe.length_m, pipe.inner_mm or 0.0)
            node = pipe.to_node if pipe.from_node == node else pipe.from_node
            walked.add(pipe.id)
        trunks[tank] = m3, node
    return trunks


def check_contact(inputs: ContactInputs) -> Contacts:
    scheme, contacts, findings = inputs.flows.scheme, {}, []
    verdicts = (found for found in inputs.plants.findings if found.check == "treatment.verdict")
    condemned = {found.subject for found in verdicts if found.status == "fail"}
    for name in inputs.tanks:
        reaching = scheme.sources_of(name) if scheme.conveyances else set(scheme.sources)
        dosed = sorted(reaching & inputs.dosings.keys())
        if dosed and _share(name, inputs) and _peak_m3s(name, inputs):
            record = Calculation(inputs.norm, topic="contact", subject=name)
            if contact := _contact(name, dosed, inputs, record):
                contacts[name] = contact
            findings += record.findings
            if any(found.status == "fail" for found in record.findings):
                words = text("contact.verdict", tank=name)
                fresh = (source for source in dosed if source not in condemned)
                findings += (named(Finding("treatment.verdict", "fail", words, s)) for s in fresh)
    return Contacts(contacts, tuple(findings))


def _volume_m3(length_m: float, inner_mm: float) -> float:
    return length_m * math.pi * (inner_mm / 1000) ** 2 / 4


def _is_drum(tank: Tank) -> bool:
    return 1000 * (tank.contact_pipe_m or 0.0) < _LEAST_BORES * (tank.contact_pipe_mm or 0.0)


def _pipe_m3(tank: Tank) -> float:
    """What counts of its stated contact pipe."""
    m3 = _volume_m3(tank.contact_pipe_m or 0.0, tank.contact_pipe_mm or 0.0)
    return m3 * (PLAIN_TANK if _is_drum(tank) else 1)


def _water(source: str, inputs: ContactInputs) -> SourceWater:
    return inputs.waters.get(source, SourceWater(source, "unknown"))


def _share(tank: str, inputs: ContactInputs) -> float:
    return inputs.flows.service_shares.get(tank, 0.0)


def _peak_m3s(tank: str, inputs: ContactInputs) -> float:
    own_m3s = _share(tank, inputs) * max(inputs.demand.network_m3s, inputs.demand.max_hour_m3s)
    onward = inputs.flows.scheme.out_of(tank)
    return own_m3s + sum(inputs.flows.drawn_by_main[main.id].flow_m3s for main in onward)


def _least_m3(tank: TankDesign, inputs: ContactInputs) -> float | None:
    """At its lowest on a peak day: by its mass curve, its norm or the simulation."""
    if tank.unmeasured or not (tank.volume_m3 and tank.need):
        return None
    need = tank.need
    drawn_m3 = max(
        need.mass_curve.balancing_m3 if need.deepest_draw_m3 is None else need.deepest_draw_m3,
        need.balancing_m3 if need.reserve_m3 else 0.0,
        tank.volume_m3 * (1 - inputs.lowest_percent.get(tank.id, 100.0) / 100),
    )
    return max(0.0, tank.volume_m3 - drawn_m3) + (tank.area_m2 or 0.0) * tank.dead_depth_m


def _baffling(tank: str, inputs: ContactInputs) -> float | None:
    return inputs.stated[tank].baffling if tank in inputs.stated else None


def _minutes_before(tank: str, inputs: ContactInputs) -> float:
    """By the quickest way in. A dosing pump is at its source; any other doser, at an inlet."""
    times = []
    for main in (inputs.mains[feed.id] for feed in inputs.flows.scheme.into(tank)):
        flow_m3s = inputs.flows.by_main[main.id].raw_m3s
        laid = (s for s in main.stretches if not s.column)
        minutes = sum(_volume_m3(s.length_m, s.pipe.inner_mm) for s in laid) / flow_m3s / 60
        if above := inputs.tanks.get(main.from_id):
            held_m3 = (_baffling(above.id, inputs) or PLAIN_TANK) * (_least_m3(above, inputs) or 0)
            minutes += held_m3 / _peak_m3s(above.id, inputs) / 60
            times.append(minutes + _minutes_before(above.id, inputs))
        else:
            dosing = inputs.dosings.get(main.from_id)
            at_source = dosing and dosing.doser == "dosing_pump" and not main.plant
            times.append(minutes if at_source else 0.0)
    return min(times, default=0.0)


@dataclass(frozen=True)
class _Threat:
    temperature_c: float
    ph: float
    giardia_logs: float | None  # that filters take out; None where Giardia is not expected

    def required(self, residual_mgl: float) -> float | None:
        needs = [virus_ct(self.temperature_c, self.ph)]
        if self.giardia_logs is not None:
            needs.append(giardia_ct(self.temperature_c, self.ph, residual_mgl, self.giardia_logs))
        return None if None in needs else float(max(need or 0.0 for need in needs))


def _is_exposed(source: str, inputs: ContactInputs) -> bool:
    """Surface water, or ground water that parasites or heavy pollution show to be reached by it."""
    return (
        inputs.flows.scheme.kind_of(source) == "river"
        or _water(source, inputs).found(*_PARASITES)
        or source in inputs.plants.exposed
        or _is_filtered(source, inputs)
    )


def _is_cleared(source: str, inputs: ContactInputs) -> bool:
    """Whether it reaches the chlorine as the tables of CT assume."""
    if source in inputs.plants.unready:
        return False
    if _is_exposed(source, inputs):
        return _is_filtered(source, inputs) and _is_sound(source, inputs)
    units = (unit.process for plant in inputs.plants.of(source) for unit in plant.units)
    return _water(source, inputs).highest("turbidity") <= _MOST_NTU or "iron_removal" in units


def _is_filtered(source: str, inputs: ContactInputs) -> bool:
    plants = inputs.plants.of(source)
    return bool(plants) and all(
        any(u.process == "slow_filtration" for u in p.units) for p in plants
    )


def _is_sound(source: str, inputs: ContactInputs) -> bool:
    subjects = {source, *(plant.id for plant in inputs.plants.of(source))}
    failed = (f for f in inputs.plants.findings if f.status == "fail" and f.subject in subjects)
    return not any(found.check in ("treatment.unit", "treatment.train") for found in failed)


def _threat(sources: list[str], inputs: ContactInputs, record: Calculation) -> tuple[_Threat, bool]:
    """And whether every source's pH was measured."""
    waters = [_water(name, inputs) for name in sources]
    sampled_c = min((c for water in waters for c in water.figures("temperature")), default=math.inf)
    stated_c = math.inf if inputs.temperature_c is None else inputs.temperature_c
    if math.isinf(coldest_c := min(sampled_c, stated_c)):
        coldest_c = record.given("temperature", _ASSUMED_TEMPERATURE_C, "°C", "assumed")
    else:
        record.given(
            "temperature", coldest_c, "°C", "stated" if stated_c < sampled_c else "measured"
        )
    known = all(water.figures("ph") for water in waters)
    ph = max(max(water.figures("ph"), default=_ASSUMED_PH) for water in waters)
    record.given("ph", ph, "", "measured" if known else "assumed")
    credits = [
        SLOW_SAND_LOGS * (_is_filtered(name, inputs) and _is_sound(name, inputs))
        for name in sources
        if _is_exposed(name, inputs)
    ]
    if min(credits, default=0):
        record.given("credit", SLOW_SAND_LOGS, "log", "assumed")
    return _Threat(coldest_c, ph, min(credits, default=None)), known


def _contact(
    name: str, sources: list[str], inputs: ContactInputs, record: Calculation
) -> Contact | None:
    least_m3, stated = _least_m3(inputs.tanks[name], inputs), inputs.stated.get(name, Tank(id=name))
    if least_m3 is None:
        record.find("treatment.contact_time", "unknown", text("contact.no_volume"))
        return None
    flow_m3s, residual_mgl = (
        _peak_m3s(name, inputs),
        min(inputs.dosings[s].residual_mgl for s in sources),
    )
    threat, ph_known = _threat(sources, inputs, record)
    baffling = record.stated_or("baffling", stated.baffling, PLAIN_TANK, "")
    trunk_m3, first_user = inputs.trunks_m3.get(name, (0.0, name))
    piped_m3 = trunk_m3 + _pipe_m3(stated)
    before = _minutes_before(name, inputs)
    minutes = before + ct(1, baffling, least_m3, flow_m3s) + ct(1, 1, piped_m3, flow_m3s)
    terms = {"t0": before, "f": baffling, "V": least_m3, "Vt": piped_m3}
    equation = "t = {t0} + ({f} × {V} + {Vt}) / (0.06 × {Q})"
    record.work("minutes", equation, minutes, "min", Q=flow_m3s * LITRES_PER_M3, **terms)
    achieved = residual_mgl * minutes
    record.work("ct", "CT = {C} × {t}", achieved, "mg·min/L", C=residual_mgl, t=minutes)
    required, remedies = threat.required(residual_mgl), Remedies()
    sentences = [text("contact.achieved", ct=achieved, residual=residual_mgl, minutes=minutes)]
    sentences += [text("contact.first_user", node=first_user)] * bool(trunk_m3)
    sentences += [text("contact.drum", bores=_LEAST_BORES)] * _is_drum(stated)
    sure_mgl = min(inputs.dosings[s].residual_mgl - inputs.dosings[s].at_risk_mgl for s in sources)
    status: Status = "unknown"
    if required is None:
        sentences.append(text("contact.off_table", ph=threat.ph, temperature=threat.temperature_c))
    else:
        organism = "viruses" if threat.giardia_logs is None else "giardia"
        record.given(f"required_{organism}", required, "mg·min/L", "designed")
        water = {"ct": required, "ph": threat.ph, "temperature": threat.temperature_c}
        sentences.append(text(f"contact.{organism}", **water))
        if achieved < required:
            status = "fail" if organism == "giardia" or _has_microbes(sources, inputs) else "warn"
            remedies = _remedies(
                threat, residual_mgl, minutes, baffling, least_m3, flow_m3s, inputs
            )
            sentences += _told(remedies, stated)
        elif not ph_known:
            sentences.append(text("contact.no_ph"))
        elif not all(_is_cleared(source, inputs) for source in sources):
            sentences.append(text("contact.unfiltered"))
        elif sure_mgl * minutes < (threat.required(sure_mgl) or required):
            sentences.append(text("contact.demand", residual=sure_mgl))
        else:
            status = "pass"
    record.find("treatment.contact_time", status, joined(sentences), achieved, required, "mg·min/L")
    record.findings += check(inputs.norm, "treatment.contact_minutes", name, minutes)
    works = _works(stated, remedies, inputs.tanks[name].existing)
    given = tuple(record.givens), tuple(record.workings)
    return Contact(minutes, achieved, required, remedies, works, *given)


def _has_microbes(sources: list[str], inputs: ContactInputs) -> bool:
    return any(_water(source, inputs).found(*FAECAL, "total_coliforms") for source in sources)


def _remedies(
    threat: _Threat,
    residual_mgl: float,
    minutes: float,
    baffling: float,
    least_m3: float,
    flow_m3s: float,
    inputs: ContactInputs,
) -> Remedies:
    tenths = range(1, math.floor(10 * min(_TASTED_MGL, inputs.most_residual_mgl) + 1e-9) + 1)
    stronger = (n / 10 for n in tenths if n / 10 * minutes >= (threat.required(n / 10) or math.inf))
    dose = next((mgl for mgl in stronger if mgl > residual_mgl), None)
    if not residual_mgl:
        return Remedies(residual_mgl=dose)
    lacks_m3 = ((threat.required(residual_mgl) or 0.0) / residual_mgl - minutes) * 60 * flow_m3s
    walls = next((f for f in BAFFLE_WALLS if (f - baffling) * least_m3 >= lacks_m3), None)
    pipes = [(float(math.ceil(lacks_m3 / _volume_m3(1, mm))), mm) for mm in _BORES_MM]
    pipe_m, pipe_mm = next((pipe for pipe in pipes if pipe[0] <= _LONGEST_PIPE_M), pipes[-1])
    return Remedies(walls, max(pipe_m, math.ceil(_LEAST_BORES * pipe_mm / 1000)), pipe_mm, dose)


def _told(remedies: Remedies, stated: Tank) -> Iterator[Text]:
    yield text("contact.short")
    if factor := remedies.baffling:
        yield text("contact.baffles", walls=BAFFLE_WALLS[factor], factor=factor)
    if remedies.pipe_m and remedies.pipe_mm:
        length_m = remedies.pipe_m + math.ceil(_pipe_m3(stated) / _volume_m3(1, remedies.pipe_mm))
        yield text("contact.pipe", length=length_m, bore=remedies.pipe_mm)
    if remedies.residual_mgl:
        yield text("contact.dose", residual=remedies.residual_mgl)
    elif not remedies.pipe_m:
        yield text("contact.no_residual")


def _works(stated: Tank, remedies: Remedies, existing: bool) -> Remedies:
    """What an existing tank states is taken to be there. A shortfall is never left unbudgeted."""
    baffling = None if existing or stated.baffling == PLAIN_TANK else stated.baffling
    pipe = (None, None) if existing else (stated.contact_pipe_m, stated.contact_pipe_mm)
    if remedies.baffling:
        return Remedies(remedies.baffling, *pipe)
    if remedies.pipe_m and remedies.pipe_mm:
        laid_m = (0.0 if existing else _pipe_m3(stated)) / _volume_m3(1, remedies.pipe_mm)
        pipe = remedies.pipe_m + math.ceil(laid_m), remedies.pipe_mm
    return Remedies(baffling, *pipe)
