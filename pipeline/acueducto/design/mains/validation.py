"""What can be known to be wrong with the mains before any of them is designed."""

from collections.abc import Iterator
from dataclasses import dataclass
from graphlib import CycleError

from acueducto.campaign.mains import Main, MainSection
from acueducto.core.findings import some
from acueducto.design.mains.options import spec_fault, specs_of
from acueducto.design.mains.routes import point_ids, route_faults
from acueducto.design.mains.selection import offered
from acueducto.ingest.curves import PumpCurves
from acueducto.ingest.survey.model import Survey
from acueducto.materials.pipes import Catalogs
from acueducto.system.scheme import Scheme
from acueducto.words import Text, text


@dataclass(frozen=True)
class Stock:
    """What the settings of a main may refer to."""

    scheme: Scheme
    catalogs: Catalogs
    curves: PumpCurves
    survey: Survey
    has_dem: bool
    formula: str


def faults_of(mains: tuple[Main, ...], stock: Stock) -> Iterator[tuple[str, str, Text]]:
    """Each fault, with the id of its main and the key within it."""
    try:
        stock.scheme.with_mains(mains).downstream_first()
    except CycleError as error:
        ring = error.args[1]
        closing = next(m for m in mains if [m.from_id, m.to_id] == ring[:2])
        yield closing.id, "to", text("mains.invalid.loop", ring=" → ".join(ring))
    for main in mains:
        for key, fault in (
            *_sections(main, stock),
            *_route(main, stock),
            *_plant(main, stock),
            *_at_box(main, stock),
        ):
            yield main.id, key, fault


def _at_box(main: Main, stock: Stock) -> Iterator[tuple[str, Text]]:
    """A box stores nothing, so all its mains run at once and all day."""
    for box in (end for end in (main.from_id, main.to_id) if end in stock.scheme.boxes):
        if main.kind != "gravity" or main.hours_per_day not in (None, 24):
            key = "hours_per_day" if main.kind == "gravity" else "kind"
            yield key, text("mains.invalid.at_box", box=box)


def _sections(main: Main, stock: Stock) -> Iterator[tuple[str, Text]]:
    in_well = stock.scheme.kind_of(main.from_id) == "well"
    for number, section in enumerate(main.sections, start=1):
        yield from _pipes(f"sections.{number}", section, stock)
        hangs = number == 1 and len(main.sections) > 1 and in_well and main.kind == "pumped"
        if section.column and not hangs:
            yield f"sections.{number}.column", text("mains.invalid.column")
        leads = number < len(main.sections) and all(s.suction for s in main.sections[:number])
        if section.suction and not (leads and main.kind == "pumped" and not section.column):
            yield f"sections.{number}.suction", text("mains.invalid.suction")
    if sum(not (section.length_m or section.column) for section in main.sections) > 1:
        yield "sections", text("mains.invalid.lengths")
    built = (*main.sections, *([main.drive_pipe] if main.kind == "ram" else []))
    if main.existing and not (main.sections and all(map(_is_stated, built))):
        yield "existing", text("mains.invalid.existing")
    if main.drive_pipe:
        yield from _pipes("drive_pipe", main.drive_pipe, stock)


def _is_stated(section: MainSection | None) -> bool:
    """With nothing left to design: neither its size nor its class."""
    if section is None or section.candidates:
        return False
    return bool(section.inner_mm or (section.catalog and section.size))


def _pipes(key: str, section: MainSection, stock: Stock) -> Iterator[tuple[str, Text]]:
    for number, spec in enumerate(specs_of(section), start=1):
        if fault := spec_fault(spec, stock.catalogs, stock.formula):
            yield f"{key}.candidates.{number}" if section.candidates else key, fault


def _route(main: Main, stock: Stock) -> Iterator[tuple[str, Text]]:
    if main.route:
        yield from (("route", fault) for fault in route_faults(main.route, stock.survey))
    if main.route_file and not (stock.has_dem or stock.survey.points["z"].notna().any()):
        yield "route_file", text("mains.route.no_terrain")
    if main.break_boxes:
        on_route = point_ids(main.route, stock.survey)
        if astray := tuple(name for name in main.break_boxes if name not in on_route):
            yield "break_boxes", text("mains.invalid.box_off_route", points=astray)


def _plant(main: Main, stock: Stock) -> Iterator[tuple[str, Text]]:
    if main.pump and main.pump.model:
        pumps = stock.curves.of(main.pump.curve) if main.pump.curve else ()
        if not offered(pumps, main.pump.model):
            known = some([pump.model for pump in pumps] or ["—"])
            yield "pump.model", text("mains.invalid.model", model=main.pump.model, known=known)
    stated = main.protection
    if stated and main.kind == "gravity" and (stated.vessel_l or stated.relief_at == "pump"):
        yield "protection", text("mains.invalid.no_pump")
    if main.kind != "ram":
        return
    if not (main.fall_m or main.lift_m):
        yield "fall_m", text("mains.invalid.no_fall")
    elif main.from_id in stock.scheme.tanks and not (
        main.drive_flow_lps or (main.fall_m and main.lift_m)
    ):
        yield "drive_flow_lps", text("mains.invalid.ram_draw", tank=main.from_id)
