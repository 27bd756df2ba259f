"""One main made ready for design: its ends, its line, its possible pipes and its limits."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from acueducto.campaign.mains import Main, MainSection
from acueducto.core.arrays import Floats
from acueducto.core.calculation import Calculation
from acueducto.core.findings import Finding, InputRefused, setting_problem
from acueducto.core.norms import bound_or
from acueducto.core.units import LITRES_PER_M3
from acueducto.core.workings import Given
from acueducto.design.mains.alignment import set_out
from acueducto.design.mains.conditions import Conditions, End
from acueducto.design.mains.line import Alignment
from acueducto.design.mains.options import options_of
from acueducto.hydraulics.friction import velocity_ms
from acueducto.materials.pipes import PipeSize
from acueducto.system.flows import MainFlow
from acueducto.system.profile import cover_of
from acueducto.words import text

COLUMN_CATALOG = "hg-sch40"
SPOILT_BY_SUN = ("pvc",)
# Engineering practice, for where the norm is silent.
USUAL_VELOCITIES_MS = {"pumped": (0.6, 2.0), "gravity": (0.4, 3.0), "ram": (0.4, 2.0)}
_USUAL_CLEARANCE_M = 2.0  # at a summit, for an air valve to seal
_USUAL_SUBMERGENCE_M = 5.0
_SHALLOW_M = 10.0  # a column this short adds little friction or pressure
_SECTIONS = {"tank": "tanks", "box": "boxes", "plant": "plants"}
_USUAL_FITTINGS = {
    "pumped": {"check_valve": 1, "gate_valve": 1, "meter": 1, "bend_90": 4, "exit": 1},
    "gravity": {"entrance": 1, "gate_valve": 1, "bend_90": 2, "exit": 1},
    "ram": {"gate_valve": 1, "bend_90": 2, "exit": 1},
}


@dataclass(frozen=True)
class MainInputs:
    main: Main
    flow: MainFlow
    conditions: Conditions
    start: End
    low_m: float  # the water levels at its start
    high_m: float
    outlet_m: float
    line: Alignment
    options: tuple[dict[PipeSize, Given | None], ...]  # of each section
    clearance_m: float  # the pressure to keep at a summit
    record: Calculation

    @property
    def flow_m3s(self) -> float:
        return self.flow.flow_m3s

    @property
    def cover_m(self) -> float:
        return float(self.line.cover_m.max())

    @property
    def residual_m(self) -> float:
        return self.main.residual_head_m or 0.0

    def floors_m(self, line: Alignment) -> Floats:
        """The lowest that the grade line may run: over the pipe, and clear of each summit."""
        floors = line.ground_m - self.cover_m
        summits = list(line.turns[0])
        floors[summits] = line.ground_m[summits] + self.clearance_m
        floors[: line.pump_point] = -np.inf  # no pump lifts the water there
        if not self.is_last(line):
            floors[-1] = line.ground_m[-1] + self.clearance_m
            return floors
        by_norm = bound_or(
            0.0, self.conditions.norm.limit("main.pressure_min", kind=self.main.kind), "min", "m"
        )
        # A gravity main sized to arrive with nothing would have no margin, nor work a float valve.
        spare = self.main.kind == "gravity" and self.main.residual_head_m is None
        residual_m = _USUAL_CLEARANCE_M if spare else self.residual_m
        floors[-1] = max(self.outlet_m + residual_m, line.ground_m[-1] + by_norm)
        return floors

    def is_last(self, line: Alignment) -> bool:
        """Whether this leg reaches the main's end, and not a break-pressure box."""
        return bool(line.chainage_m[-1] >= self.line.chainage_m[-1])

    def ends_at_float(self, line: Alignment) -> bool:
        """A tank's days assume one. A junction box has none: what is not taken overflows."""
        into_tank = self.conditions.ends[self.main.to_id].kind == "tank"
        return self.main.kind == "gravity" and (into_tank or not self.is_last(line))

    def air_valve_points(self, line: Alignment) -> list[int]:
        """After a pump, and at the summits. On a suction one would break the prime."""
        summits = [point for point in line.turns[0] if point > line.head_point]
        return [line.head_point] * (self.main.kind == "pumped") + summits

    def laid_as(self, pipe: PipeSize, segment_climbs: bool) -> PipeSize:
        """Up a tower PVC gives way to galvanised iron, unless that length of it is stated."""
        if not segment_climbs or pipe.material not in SPOILT_BY_SUN or self.main.existing:
            return pipe
        if self.main.sections and self.main.sections[-1].length_m:
            return pipe
        least_mm = (pipe.nominal_mm or pipe.inner_mm) - 0.5
        return next((p for p in self._riser_pipes if (p.nominal_mm or 0.0) >= least_mm), pipe)

    @cached_property
    def _riser_pipes(self) -> list[PipeSize]:
        section = MainSection(catalog=COLUMN_CATALOG)
        return list(options_of(section, self.conditions.catalogs, self.conditions.norm))

    def too_fast(self, pipe: PipeSize) -> bool:
        rule = self.conditions.norm.limit("main.velocity_max", **self.facts(pipe))
        most_ms = bound_or(USUAL_VELOCITIES_MS[self.main.kind][1], rule, "max", "m/s")
        return velocity_ms(self.flow_m3s, pipe.inner_m) > most_ms

    def too_slow(self, pipe: PipeSize) -> bool:
        rule = self.conditions.norm.limit("main.velocity_min", **self.facts(pipe))
        least_ms = bound_or(USUAL_VELOCITIES_MS[self.main.kind][0], rule, "min", "m/s")
        return velocity_ms(self.flow_m3s, pipe.inner_m) < least_ms

    def too_narrow(self, pipe: PipeSize) -> bool:
        rule = self.conditions.norm.limit("main.diameter_min", kind=self.main.kind)
        return (pipe.nominal_mm or pipe.inner_mm) < bound_or(0.0, rule, "min", "mm")

    def unless_assumed(self, found: Finding) -> Finding:
        """What a summit or a dip could overturn has not passed while the ground is assumed."""
        if found.status != "pass" or not self.line.assumed:
            return found
        return replace(found, status="unknown", text=text("mains.if_even", finding=found.text))

    def facts(self, pipe: PipeSize) -> dict[str, str | None]:
        return {"kind": self.main.kind, "material": pipe.material}


def prepare(main: Main, flow: MainFlow, conditions: Conditions, start: End) -> MainInputs:
    end = conditions.ends[main.to_id]
    assert start.low_m is not None and end.high_m is not None
    record = Calculation(conditions.norm, {}, "mains", main.id, [*flow.givens], [*flow.workings])
    record.given("start_level", start.low_m, "m", "designed")
    record.given("end_level", end.high_m, "m", "designed")
    if main.residual_head_m:
        record.given("residual", main.residual_head_m, "m", "stated")
    sections = _sections(main, flow, start, conditions, record)
    by_norm = bound_or(0.0, conditions.norm.limit("main.pressure_min", kind=main.kind), "min", "m")
    cover_m, cover = cover_of(text("mains.given.cover"), main.cover_m, conditions.norm)
    clearance_m = by_norm or _USUAL_CLEARANCE_M
    line = set_out(main, sections, (start, end), conditions, cover_m, clearance_m, record)
    record.keep(cover)
    vents_m = main.protection.air_valves_m if main.protection else ()
    if max(vents_m, default=0.0) > line.length_m:
        words = text("mains.invalid.past_end", length=line.length_m)
        key = f"mains.{main.id}.protection.air_valves_m"
        raise InputRefused([setting_problem(key, words, subject=main.id)])
    return MainInputs(
        main,
        flow,
        conditions,
        start,
        start.low_m,
        max(start.low_m, start.high_m or -np.inf),
        end.high_m,
        line,
        tuple(options_of(section, conditions.catalogs, conditions.norm) for section in sections),
        clearance_m,
        record,
    )


def refuse_without_levels(mains: tuple[Main, ...], ends: dict[str, End]) -> None:
    lacking: dict[str, str] = {}
    for main in mains:
        start, end = ends[main.from_id], ends[main.to_id]
        if start.low_m is None or start.ground_m is None:
            lacking[main.from_id] = main.id
        if end.high_m is None or end.ground_m is None:
            lacking[main.to_id] = main.id
    if lacking:
        raise InputRefused(
            setting_problem(
                f"{_SECTIONS.get(ends[name].kind, 'sources')}.{name}",
                text(f"mains.no_level.{ends[name].kind}", main=main),
                subject=name,
            )
            for name, main in lacking.items()
        )


def _sections(
    main: Main, flow: MainFlow, start: End, conditions: Conditions, record: Calculation
) -> tuple[MainSection, ...]:
    """The stated sections; else one with the usual fittings, after a column if it is in a well."""
    sections = main.sections
    if not sections:
        sections = (MainSection(fittings=_USUAL_FITTINGS[main.kind]),)
        record.given("minor_k", sections[0].total_k, "", "assumed")
        if start.kind == "well" and main.kind == "pumped":
            flow_lps = flow.flow_m3s * LITRES_PER_M3
            wanted_mm = record.from_norm("column", "well.column", "mm", flow_lps=flow_lps)
            pipe = column_pipe(wanted_mm, conditions)
            size = pipe.size if pipe else None
            sections = (MainSection(catalog=COLUMN_CATALOG, size=size, column=True), *sections)
    assert start.ground_m is not None and start.low_m is not None
    submerged = start.kind == "well" and main.kind == "pumped" and not sections[0].suction
    if submerged and not sections[0].column:
        return _with_column(main, start.ground_m - start.low_m, record)
    if not sections[0].column or sections[0].length_m:
        return sections
    lift_m = main.pump.suction_lift_m if main.pump else None
    if start.pump_setting_m and lift_m is None:
        lift_m = start.ground_m - start.low_m - start.pump_setting_m
    under_m = record.stated_or("submergence", lift_m and -lift_m, _USUAL_SUBMERGENCE_M, "m")
    length_m = max(1.0, start.ground_m - start.low_m + under_m)
    return (sections[0].model_copy(update={"length_m": length_m}), *sections[1:])


def _with_column(main: Main, depth_m: float, record: Calculation) -> tuple[MainSection, ...]:
    """No section is marked as the column. A main little longer than the well is deep holds it."""
    first, *rest = main.sections
    lengths_m = [section.length_m or np.inf for section in main.sections]
    if (
        main.route
        or main.route_file
        or not depth_m + 1 <= lengths_m[0] <= sum(lengths_m) <= 2 * depth_m
    ):
        if depth_m > _SHALLOW_M:
            record.find("pump.column", "unknown", text("mains.pump.no_column", depth=depth_m))
        return main.sections
    column_m = min(depth_m + _USUAL_SUBMERGENCE_M, lengths_m[0] - 1)
    record.given("column_length", column_m, "m", "assumed")
    hanging = {"column": True, "length_m": column_m, "minor_k": 0.0, "fittings": {}}
    schedule = {"length_m": lengths_m[0] - column_m}
    return (first.model_copy(update=hanging), first.model_copy(update=schedule), *rest)


def column_pipe(nominal_mm: float | None, conditions: Conditions) -> PipeSize | None:
    """The galvanised pipe of a size that the norm gives in millimetres."""
    sizes = conditions.catalogs.sizes(COLUMN_CATALOG) if nominal_mm else ()
    return next((pipe for pipe in sizes if (pipe.nominal_mm or 0) >= (nominal_mm or 0)), None)
