"""What each source gives: the level that its mains start from, and its yield."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from acueducto.campaign.sources import Source
from acueducto.core.findings import Finding
from acueducto.core.norms import check, stated_or_norm
from acueducto.core.units import LITRES_PER_M3
from acueducto.core.workings import Given, Working
from acueducto.ingest.gaugings import Gaugings, Visit
from acueducto.source.levels import levels_of
from acueducto.source.naming import named
from acueducto.source.wells.analysis import Analysis, check_procedure
from acueducto.source.yields import check_yield, requirement_of, yield_of
from acueducto.system.flows import DesignFlows, MainFlow, MainFlows
from acueducto.words import text
from acueducto_rules import Pack


@dataclass(frozen=True)
class _Share:
    """One source's part of the demand."""

    mean_m3s: float
    max_day_m3s: float
    people: float | None


@dataclass(frozen=True)
class SourceAssessment:
    id: str
    kind: str
    ground_m: float | None = None
    level_m: float | None = None  # the water level that a main starts from
    static_level_m: float | None = None
    pressure_levels_m: tuple[float, ...] = ()  # of a connection, one per measured pressure
    dynamic_depth_m: float | None = None
    drawdown_m: float | None = None  # after one day's pumping at the design flow
    season_drawdown_m: float | None = None
    yield_m3s: float | None = None
    safe_yield_m3s: float | None = None
    required_m3s: float | None = None
    intake_m3s: float | None = None  # the intake's design flow, where the norm sets one
    yield_at_least: bool = False  # its test proved that much, and did not show its limit
    pump_test: Analysis | None = None
    gaugings: tuple[Visit, ...] = ()
    givens: tuple[Given, ...] = ()
    workings: tuple[Working, ...] = ()

    def summary(self) -> dict[str, Any]:
        flows = {
            "yield_lps": self.yield_m3s,
            "safe_yield_lps": self.safe_yield_m3s,
            "required_lps": self.required_m3s,
            "intake_lps": self.intake_m3s,
        }
        figures = {
            "kind": self.kind,
            "level_m": self.level_m,
            "dynamic_depth_m": self.dynamic_depth_m,
            "drawdown_m": self.drawdown_m,
            "season_drawdown_m": self.season_drawdown_m,
            **{key: m3s * LITRES_PER_M3 for key, m3s in flows.items() if m3s is not None},
            **(self.pump_test.summary() if self.pump_test else {}),
        }
        return {key: value for key, value in figures.items() if value is not None}


@dataclass(frozen=True)
class SourceAssessments:
    by_id: dict[str, SourceAssessment] = field(default_factory=dict)
    findings: tuple[Finding, ...] = ()

    def summary(self) -> dict[str, Any]:
        sources = {name: source.summary() for name, source in self.by_id.items()}
        return {"sources": sources} if sources else {}


def assess_sources(
    sources: tuple[Source, ...],
    grounds_m: Mapping[str, float | None],
    gaugings: Mapping[str, Gaugings],
    analyses: Mapping[str, Analysis],
    flows: MainFlows,
    demand: DesignFlows,
    people: float | None,
    norm: Pack,
) -> SourceAssessments:
    by_id, findings = {}, []
    for source in sources:
        part = None
        if demand.average_m3s and (share := flows.source_shares.get(source.id)):
            served = None if people is None else share * people
            raw = share * (1 + flows.wash_of(source.id))
            part = _Share(raw * demand.average_m3s, raw * demand.max_day_m3s, served)
        name = source.id
        by_id[name], found = _assess(
            source,
            grounds_m.get(name),
            gaugings.get(name),
            analyses.get(name),
            flows.by_source.get(name),
            part,
            norm,
        )
        findings += found
    return SourceAssessments(by_id, tuple(findings))


def _assess(
    source: Source,
    ground_m: float | None,
    gaugings: Gaugings | None,
    analysis: Analysis | None,
    draw: MainFlow | None,
    load: _Share | None,
    norm: Pack,
) -> tuple[SourceAssessment, list[Finding]]:
    findings: list[Finding] = []
    if analysis:
        findings += check_procedure(analysis.test, source.id, norm)
    elif source.kind == "well" and load:
        findings += check(norm, "pump_test.duration", source.id, None, test="constant")
    # With no main yet, a tested well is tried at the peak day, round the clock.
    tried = draw or (MainFlow(load.max_day_m3s, 24.0) if load and analysis else None)
    levels = levels_of(source, ground_m, tried, analysis)
    given = yield_of(source, draw.hours_per_day if draw else 24.0, analysis, gaugings)
    required = requirement_of(source.kind, load.mean_m3s, load.max_day_m3s, norm) if load else None
    own = [*(analysis.findings if analysis else ()), *levels.findings, *given.findings]
    if required or given.flow_m3s is not None:
        own.append(check_yield(source, given, required))
    findings += map(named, own)
    if load and load.people is not None:
        served = check(norm, "source.population_served", source.id, load.people, source=source.kind)
        findings += served
    assessment = SourceAssessment(
        source.id,
        source.kind,
        ground_m,
        levels.level_m,
        levels.static_level_m,
        levels.pressure_levels_m,
        levels.dynamic_depth_m,
        levels.drawdown_m,
        levels.season_drawdown_m,
        given.flow_m3s,
        given.safe_m3s,
        required.flow_m3s if required else None,
        yield_at_least=given.at_least,
        pump_test=analysis,
        gaugings=gaugings.visits if gaugings else (),
        givens=levels.givens + given.givens,
        workings=levels.workings + given.workings + ((required.working,) if required else ()),
    )
    return _with_intake(assessment, load, norm), findings


def _with_intake(source: SourceAssessment, load: _Share | None, norm: Pack) -> SourceAssessment:
    water = "surface" if source.kind == "river" else "ground"
    label = text("source.label.intake_factor")
    found = stated_or_norm(label, "", None, norm, "source.intake_factor", water=water)
    if found is None or load is None or source.kind == "connection":
        return source
    factor, given = found
    terms = {"k": factor, "Qmd": load.max_day_m3s * LITRES_PER_M3}
    label = text("source.label.intake")
    working = Working(label, "Qc", "{k} × {Qmd}", terms, factor * terms["Qmd"], "L/s")
    return replace(
        source,
        intake_m3s=factor * load.max_day_m3s,
        givens=(*source.givens, given),
        workings=(*source.workings, working),
    )
