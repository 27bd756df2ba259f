"""Each main in three sections: its pipe, its pump or ram, and its surge."""

from collections import Counter
from collections.abc import Iterator
from typing import Literal, TypeAlias

from acueducto.core.workings import Given, Working
from acueducto.design.mains.model import MainDesign, Protection, Station
from acueducto.hydraulics.transient import Transient
from acueducto.outputs.report.blocks import (
    Banner,
    Block,
    Cell,
    Heading,
    Paragraph,
    Row,
    figure_column,
    fixed,
    litres,
    table,
    text_column,
)
from acueducto.outputs.report.calculations import calculation, named
from acueducto.outputs.report.sections.fittings import breaks_table, fittings_table
from acueducto.outputs.report.sections.pumping import comparison, pump_tables, ram_tables
from acueducto.outputs.report.study import Study
from acueducto.words import Text, text

Part: TypeAlias = Literal["pipe", "pump", "surge"]
# By the last word of a label's key. The rest belongs to the pipe.
_OF_PUMP = frozenset(
    [
        "submergence",
        "suction_lift",
        "suction_velocity",
        "pump_efficiency",
        "motor_efficiency",
        "motor_factor",
        "standby",
        "casing",
        "column",
        "header",
        "relief_valve",
        "column_length",
        "total_head",
        "shaft_power",
        "motor",
        "energy_m3",
        "energy_year",
        "specific_speed",
        "atmosphere",
        "npsh",
        "suction",
    ]
)
_OF_SURGE = frozenset(
    ["closure", "wave_speed", "round_trip", "stop_time", "joukowsky", "michaud"]
) | {"float_travel", "run_down", "shutoff_share"}
_MOST_STATIONS = 40
_MOST_REPEATS = 2  # of one formula, on a main of many stretches


def _boxes(study: Study) -> Iterator[Block]:
    """A splitter's weirs are as wide as these shares."""
    scheme, designs = study.running_flows.flows.scheme, study.mains.by_id
    rows = []
    for box in scheme.boxes:
        for way, joined in (("enters", scheme.into(box)), ("leaves", scheme.out_of(box))):
            total_m3s = sum(designs[main.id].flow_m3s for main in joined)
            rows += [
                (
                    box,
                    text(f"layers.kind.{scheme.kind_of(box)}"),
                    text(f"report.main.{way}", main=main.id),
                    litres(designs[main.id].flow_m3s),
                    fixed(100 * designs[main.id].flow_m3s / total_m3s, 0),
                )
                for main in joined
            ]
    columns = (text_column("box"), text_column("device", 1.5), text_column("its_main", 1.5))
    figures = (figure_column("flow", "L/s"), figure_column("flow_share", "%"))
    return table(text("report.caption.boxes"), columns + figures, rows)


def mains(study: Study) -> Iterator[Block]:
    yield from _boxes(study)
    for main in study.mains.by_id.values():
        yield Heading(text("report.heading.main", id=main.id))
        ends = {"start": main.from_id, "end": main.to_id, "length": fixed(main.length_m, 1)}
        flow, hours = litres(main.flow_m3s), main.hours_per_day
        yield Paragraph(text(f"report.main.{main.kind}", flow=flow, hours=hours, **ends))
        if main.existing:
            yield Paragraph(text("report.about.existing_main"))
        if not main.works:
            yield Banner(text("report.about.broken_main"), "fail")
        yield from _calculation(study, main, "pipe")
        yield from comparison(main, study.settings.currency)
        yield from _stretches(main)
        yield Paragraph(text("report.about.pressure_level", cover=main.cover_m), small=True)
        yield from study.pictures("profile", main.id)
        yield from breaks_table(main.id, main.fittings)
        if not main.profile_assumed:
            yield from _stations(main)
        yield from fittings_table(named(main.id), main.fittings)


def pumps(study: Study) -> Iterator[Block]:
    for main in study.mains.by_id.values():
        if main.pump or main.ram:
            yield Heading(
                text("report.heading.ram" if main.ram else "report.heading.pump", id=main.id)
            )
            if not main.works:
                yield Banner(text("report.about.broken_main"), "fail")
            yield from _calculation(study, main, "pump")
            yield from study.pictures("pump", main.id)
            yield from pump_tables(main, study.settings.currency)
            yield from ram_tables(main)


def surge(study: Study) -> Iterator[Block]:
    surging = [main for main in study.mains.by_id.values() if main.surge or main.envelopes]
    if surging:
        yield Paragraph(text("report.about.surge"))
    for main in surging:
        yield Heading(text("report.heading.main", id=main.id))
        yield from _calculation(study, main, "surge")
        if main.protection and main.protection.changes_anything:
            yield from _protection(study, main, main.protection)
        else:
            yield from _transients(text("report.caption.transients", id=main.id), main.envelopes)


def _protection(study: Study, main: MainDesign, protection: Protection) -> Iterator[Block]:
    yield from _transients(text("surge.report.before", id=main.id), protection.before)
    yield Paragraph(text(f"surge.report.{protection.origin}"))
    rows: list[Row] = [(d.description, fixed(d.chainage_m, 1)) for d in protection.devices]
    if protection.stronger_m:
        rows.append((text("surge.report.stronger", length=protection.stronger_m), ""))
    columns = (text_column("device", 4), figure_column("chainage", "m"))
    yield from table(text("surge.report.devices", id=main.id), columns, rows)
    yield from _transients(text("surge.report.after", id=main.id), protection.after)
    yield from study.pictures("surge", main.id)
    kinds = {device.kind for device in protection.devices}
    for kind in sorted(kinds & {"air_valve", "air_vessel", "relief_valve", "slow_valve"}):
        yield Paragraph(text(f"surge.upkeep.{kind}"), small=True)


def _transients(caption: Text, runs: tuple[Transient, ...]) -> Iterator[Block]:
    columns = (
        text_column("event", 2),
        figure_column("reach", "m", 1.4),
        figure_column("stop_time", "s"),
        figure_column("max_pressure", "m", 1.3),
        figure_column("min_pressure", "m", 1.3),
        text_column("water_column", 2),
    )
    return table(caption, columns, map(_transient, runs))


def _calculation(study: Study, main: MainDesign, part: Part) -> Iterator[Block]:
    ram = main.ram
    all_givens = (*main.givens, *(ram.givens if ram else ()))
    givens = (given for given in all_givens if _part(given) == part)
    workings, seen = [], Counter[str]()
    for working in (*main.workings, *(ram.plant.workings if ram and ram.plant else ())):
        seen[working.label.key] += _part(working) == part
        if 0 < seen[working.label.key] <= _MOST_REPEATS:
            workings.append(working)
    yield from calculation(study, text(f"report.subject.{part}", id=main.id), givens, workings)
    if seen.total() > len(workings):
        yield Paragraph(text("report.about.likewise"), small=True)


def _part(entry: Given | Working) -> Part:
    name = entry.label.key.rpartition(".")[2]
    if name in _OF_PUMP or entry.label.key.startswith("ram."):
        return "pump"
    return "surge" if name in _OF_SURGE else "pipe"


def _stretches(main: MainDesign) -> Iterator[Block]:
    return table(
        text("report.caption.stretches", id=main.id),
        (
            figure_column("from", "m", 0.9),
            figure_column("to", "m", 0.9),
            text_column("pipe", 2),
            figure_column("bore", "mm"),
            figure_column("velocity", "m/s"),
            figure_column("headloss", "m"),
            figure_column("max_pressure", "m"),
            figure_column("rating", "m"),
        ),
        (
            (
                fixed(stretch.start_m, 1),
                fixed(stretch.end_m, 1),
                stretch.name,
                fixed(stretch.pipe.inner_mm, 1),
                fixed(stretch.velocity_ms),
                fixed(stretch.headloss_m),
                Cell(
                    fixed(stretch.max_pressure_m, 1),
                    "fail"
                    if stretch.max_pressure_m > (stretch.pipe.rating_m or float("inf"))
                    else "",
                ),
                fixed(stretch.pipe.rating_m, 1),
            )
            for stretch in main.stretches
        ),
    )


def _stations(main: MainDesign) -> Iterator[Block]:
    shown = _telling(main.profile)
    caption = "stations" if len(shown) == len(main.profile) else "some_stations"
    names = ("chainage", "ground", "head", "pressure", "static_pressure")
    return table(
        text(f"report.caption.{caption}", id=main.id),
        (text_column("point"), *(figure_column(name, "m") for name in names)),
        (
            (
                at.point or "",
                fixed(at.chainage_m, 1),
                *map(
                    fixed,
                    (
                        at.ground_m,
                        at.head_m,
                        at.head_m - at.ground_m,
                        at.static_head_m - at.ground_m,
                    ),
                ),
            )
            for at in shown
        ),
    )


def _telling(profile: tuple[Station, ...]) -> list[Station]:
    """Of a long profile, evenly spaced stations and those of least and most pressure."""
    places = range(len(profile))
    kept = set(places[:: -(-len(profile) // _MOST_STATIONS)]) | {places[-1]}
    kept.add(min(places, key=lambda i: profile[i].head_m - profile[i].ground_m))
    kept.add(max(places, key=lambda i: profile[i].static_head_m - profile[i].ground_m))
    return [profile[i] for i in sorted(kept)]


def _transient(run: Transient) -> Row:
    column = Cell(text("report.column_holds"))
    if run.separation:
        column = Cell(text("report.column_parts", chainage=run.separation.chainage_m), "fail")
    return (
        text(f"surge.event.{run.event}"),
        f"{fixed(run.chainage_m[0], 0)} – {fixed(run.chainage_m[-1], 0)}",
        fixed(run.stop_s),
        fixed(max(run.max_pressure_m), 1),
        fixed(round(min(run.min_pressure_m), 1) + 0.0, 1),
        column,
    )
