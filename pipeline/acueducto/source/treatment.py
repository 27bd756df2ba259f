"""The treatment that each source's failures call for, and its chlorination."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from acueducto.campaign.treatment import TreatmentSettings
from acueducto.core.findings import Finding
from acueducto.core.norms import stated_or_norm
from acueducto.core.units import LITRES_PER_M3
from acueducto.core.workings import Given, Working
from acueducto.ingest.lab.parameters import parameters
from acueducto.source.chlorine import Chlorination, chlorinate, with_doser
from acueducto.source.filtration import FAECAL, SAND_ALONE, band_for, worst_of
from acueducto.source.naming import named
from acueducto.source.verdict import names_of
from acueducto.source.water import SourceWater
from acueducto.system.flows import MainFlow, MainFlows
from acueducto.words import Text, text
from acueducto_rules import Pack

# In the order of a treatment train. What is not listed goes by its unit: see `_process_for`.
REMOVES = {
    "cooling": "temperature",
    "aeration": "hydrogen_sulfide sulfide",
    "iron_removal": "iron manganese",
    "coagulation": "aluminium phosphate",
    "roughing_filtration": "",
    "slow_filtration": "turbidity colour cryptosporidium giardia "
    "helminths_and_pathogenic_protozoa free_living_organisms suspended_solids",
    "arsenic_removal": "arsenic",
    "fluoride_removal": "fluoride",
    "nitrate_removal": "nitrate nitrate_plus_nitrite",
    "oxidation": "nitrite ammonia ammonium",
    "softening": "total_hardness calcium magnesium",
    "desalination": "total_dissolved_solids conductivity chloride sulfate sodium potassium",
    "activated_carbon": "odour taste",
    "byproduct_control": "total_trihalomethanes chloroform bromoform dibromochloromethane "
    "bromodichloromethane bromate chlorite chlorate monochloramine dichloroacetic_acid "
    "trichloroacetic_acid monochloroacetic_acid",
    "specific_removal": "",
    "raise_ph": "",
    "lower_ph": "ph",
    "less_chlorine": "free_chlorine",
    "chlorination": "",
}
_PROCESS = {name: process for process, names in REMOVES.items() for name in names.split()}
_WHEN_LOW = {"ph": "raise_ph", "free_chlorine": "chlorination"}
# Worth treating when only a recommended value is passed. Sodium or sulfate, say, are not, and
# neither is colour: it does no harm, and filters take out little of it.
_ADVISED = frozenset({"turbidity", "iron", "manganese", "ph", "free_chlorine"})


@dataclass(frozen=True)
class Abstraction:
    """What a source that supplies the village is asked for."""

    kind: str
    draw: MainFlow | None  # the flow that passes the point of dosing
    max_day_m3s: float | None
    pumped: bool = False  # it leaves the source through a pump, which can switch a doser


@dataclass(frozen=True)
class Process:
    id: str
    parameters: tuple[str, ...]  # that call for it; none if surface water does by itself
    required: bool  # a limit is broken; otherwise it is advised

    @property
    def name(self) -> Text:
        return text(f"treatment.process.{self.id}")


@dataclass(frozen=True)
class SourceTreatment:
    id: str
    processes: tuple[Process, ...] = ()
    chlorination: Chlorination | None = None
    plant_m3s: float | None = None  # the design flow, where more than chlorination is called for
    givens: tuple[Given, ...] = ()
    workings: tuple[Working, ...] = ()

    def summary(self) -> dict[str, Any]:
        figures: dict[str, Any] = {
            "required": [process.id for process in self.processes if process.required],
            "advised": [process.id for process in self.processes if not process.required],
            "plant_lps": self.plant_m3s and self.plant_m3s * LITRES_PER_M3,
        }
        if dosing := self.chlorination:
            figures["chlorine_dose_mgl"] = dosing.dose_mgl
            figures["hypochlorite_kg_day"] = dosing.hypochlorite_kg_day
            figures["feed_lph"] = dosing.feed_lph
            figures["chlorinator"] = dosing.doser
            figures["solution_tank_l"] = dosing.solution_tank_l
        return {key: value for key, value in figures.items() if value is not None}


@dataclass(frozen=True)
class Treatment:
    by_source: dict[str, SourceTreatment] = field(default_factory=dict)
    findings: tuple[Finding, ...] = ()

    @property
    def dosings(self) -> dict[str, Chlorination]:
        """By source, where the flow to dose is known."""
        dosed = ((name, source.chlorination) for name, source in self.by_source.items())
        return {name: dosing for name, dosing in dosed if dosing and dosing.flow_m3s}

    @property
    def hypochlorite_kg_m3(self) -> dict[str, float]:
        return {name: dosing.hypochlorite_kg_m3 or 0.0 for name, dosing in self.dosings.items()}

    @property
    def least_residual_mgl(self) -> float | None:
        return min((dosing.residual_mgl for dosing in self.dosings.values()), default=None)

    def summary(self) -> dict[str, Any]:
        sources = {name: {"treatment": found.summary()} for name, found in self.by_source.items()}
        return {"sources": sources} if sources else {}


def abstractions(flows: MainFlows, max_day_m3s: float) -> dict[str, Abstraction]:
    """By source in use. One with no main yet is taken to give the peak day round the clock."""
    found = {}
    for name, share in flows.source_shares.items():
        part_m3s = share * max_day_m3s or None
        steady = MainFlow(part_m3s, 24.0) if part_m3s else None
        draw = flows.delivered_by_source.get(name, steady)
        kind, mains = flows.scheme.kind_of(name) or "", flows.scheme.out_of(name)
        pumped = all(main.kind == "pumped" for main in mains) if mains else kind == "well"
        found[name] = Abstraction(kind, draw, part_m3s, pumped)
    return found


def plan_treatment(
    waters: Mapping[str, SourceWater],
    supplies: Mapping[str, Abstraction],
    settings: TreatmentSettings,
    water_norms: tuple[Pack, ...],
    design_norm: Pack,
) -> Treatment:
    by_source = {}
    findings: list[Finding] = []
    for name, water in waters.items():
        supply = supplies.get(name)
        processes = processes_for(water, surface=supply is not None and supply.kind == "river")
        findings += (_finding(name, process) for process in processes)
        treatment = SourceTreatment(name, processes)
        called_for = any(process.id == "chlorination" for process in processes)
        # A utility's water comes chlorinated; any other supply is, however clean its sample.
        supplied = supply is not None and (
            supply.kind != "connection" or settings.chlorine_dose_mgl
        )
        if supplied or called_for:
            dosing, found = chlorinate(
                water, supply.draw if supply else None, settings, water_norms
            )
            if supply and supply.draw:
                dosing, chosen = with_doser(dosing, name, supply.draw, supply.pumped)
                found.append(chosen)
            treatment = replace(treatment, chlorination=dosing)
            findings += found
        if supply and supply.max_day_m3s and {p.id for p in processes} - {"chlorination"}:
            treatment = _with_plant(treatment, supply.max_day_m3s, design_norm)
        if processes or treatment.chlorination:
            by_source[name] = treatment
    return Treatment(by_source, tuple(map(named, findings)))


def processes_for(water: SourceWater, surface: bool) -> tuple[Process, ...]:
    calls = list(_calls(water))
    calls += [
        ("slow_filtration", name, required)
        for _, name, required in calls
        if name in FAECAL and water.highest(name) >= SAND_ALONE.faecal_per_100ml
    ]
    band = band_for(*worst_of(water))
    filters = "roughing_filtration" if band and band.filters else "slow_filtration"
    # Coagulation ends in a rapid filter, which leaves the other filters nothing to do.
    if band is None or any(process == "coagulation" for process, _, _ in calls):
        filters = "coagulation"
    calls = [(filters if p == "slow_filtration" else p, n, r) for p, n, r in calls]
    processes = []
    for process in REMOVES:
        own = {name: required for called, name, required in calls if called == process}
        if own or (surface and process == filters):
            processes.append(Process(process, tuple(own), any(own.values())))
    return tuple(processes)


def _calls(water: SourceWater) -> Iterator[tuple[str, str, bool]]:
    """Each process called for, the parameter that calls, and whether a limit is broken."""
    for line in water.lines:
        broken = [o for o in line.by_norm.values() if o.status in ("fail", "warn")]
        required = any(outcome.status == "fail" for outcome in broken)
        name = line.parameter
        unhealthy = (line.guideline and not line.guideline.undecided) or any(
            outcome.unhealthy for outcome in broken
        )
        advised = unhealthy or (broken and (name in _ADVISED or parameters()[name].counted))
        if not (required or advised):
            continue
        if any(outcome.low for outcome in broken):
            if name in _WHEN_LOW:
                yield _WHEN_LOW[name], name, required
        else:
            yield _process_for(name), name, required


def _process_for(name: str) -> str:
    if name in _PROCESS:
        return _PROCESS[name]
    if parameters()[name].counted:
        return "chlorination"
    return "activated_carbon" if parameters()[name].organic else "specific_removal"


def _finding(subject: str, process: Process) -> Finding:
    words = text(
        "treatment.required" if process.required else "treatment.advised",
        cause=names_of(process.parameters) or text("treatment.surface"),
        process=process.name,
        how=text(f"treatment.how.{process.id}"),
    )
    return Finding(f"treatment.{process.id}", "warn", words, subject)


def _with_plant(treatment: SourceTreatment, max_day_m3s: float, norm: Pack) -> SourceTreatment:
    label = text("treatment.label.flow_factor")
    found = stated_or_norm(label, "", None, norm, "treatment.flow_factor")
    factor, given = found or (1.0, Given(label, 1.0, "", "assumed"))
    terms = {"k": factor, "Qmd": max_day_m3s * LITRES_PER_M3}
    label = text("treatment.label.plant")
    working = Working(label, "Qt", "{k} × {Qmd}", terms, factor * terms["Qmd"], "L/s")
    return replace(treatment, plant_m3s=factor * max_day_m3s, givens=(given,), workings=(working,))
