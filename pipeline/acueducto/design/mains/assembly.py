"""From laid legs to a checked design, in the same way for every kind of main."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby

from acueducto.design.mains.appurtenances import fittings_of
from acueducto.design.mains.envelopes import check_envelopes
from acueducto.design.mains.hammer import check_rating, record_surge
from acueducto.design.mains.inputs import MainInputs
from acueducto.design.mains.leg import Leg, walls_known
from acueducto.design.mains.limits import check_limits
from acueducto.design.mains.line import Piece
from acueducto.design.mains.model import MainDesign, Station, Stretch, WellEquipment
from acueducto.design.mains.protection import Guarded, protect
from acueducto.hydraulics.friction import minor_loss_m, velocity_ms
from acueducto.hydraulics.loss_workings import loss_workings
from acueducto.system.serviceability import stops_water
from acueducto.words import Text, text


def assemble(
    inputs: MainInputs,
    legs: tuple[Leg, ...],
    hardest: tuple[Leg, ...],
    basis: Text,
    well: WellEquipment | None = None,
    pumped: Guarded | None = None,
) -> MainDesign:
    """`legs` run at the design flow; `hardest` are the same at the most that they will carry.

    A pumped main comes protected already, since that may change its pipes.
    """
    record, main, line = inputs.record, inputs.main, inputs.line
    for leg in legs:
        for piece in leg.schedule.pieces:
            _record_losses(inputs, piece)
    check_limits(inputs, legs, hardest[0].flow_m3s)
    flows = not any(
        found.check == "main.capacity" and stops_water(found) for found in record.findings
    )
    surges, guarded = flows and main.kind != "ram", tuple[Guarded, ...]()
    if surges and walls_known(*hardest):
        guarded = (pumped,) if pumped else tuple(protect(inputs, leg) for leg in hardest)
        hardest = tuple(leg.rated_leg for leg in guarded)
    surging = [(leg.surge.surge_m, leg) for leg in hardest if leg.surge]
    worst = max(surging, key=lambda entry: entry[0])[1] if surging else None
    if worst:
        record_surge(inputs, worst)
    check_rating(inputs, hardest)
    protection = check_envelopes(guarded) if guarded else None
    if surges and not guarded:
        record.find("main.surge_envelope", "unknown", text("mains.envelope.no_wall"))
    fittings = fittings_of(inputs, hardest, well, protection)
    record.find("main.diameter", "pass", text("mains.chosen", pipes=_pipes(legs), basis=basis))
    corners = (line.place(point) for point, vertex in enumerate(line.is_vertex) if vertex)
    vertices = tuple(place for place, _ in groupby(corners))
    ends = inputs.start.site, inputs.conditions.ends[main.to_id].site
    return MainDesign(
        main.id,
        main.kind,
        main.from_id,
        main.to_id,
        inputs.flow_m3s,
        inputs.flow.hours_per_day,
        inputs.low_m,
        inputs.outlet_m,
        vertices if len(vertices) > 1 else vertices * 2,
        tuple(s for pair in zip(legs, hardest, strict=True) for s in _stretches(inputs, *pair)),
        tuple(station for leg in legs for station in _stations(inputs, leg)),
        profile_assumed=line.assumed,
        schematic=not line.surveyed and any(site.schematic for site in ends),
        cover_m=inputs.cover_m,
        existing=bool(main.existing),
        keeps_equipment=bool(main.existing) and main.equipment_price is None,
        basis=basis,
        well=well,
        surge=worst.surge if worst else None,
        protection=protection,
        fittings=fittings,
        givens=tuple(record.givens),
        workings=tuple(record.workings),
        findings=tuple(record.findings),
    )


def _pipes(legs: tuple[Leg, ...]) -> tuple[Text, ...]:
    lengths_m: dict[str, float] = {}
    names: dict[str, Text] = {}
    for piece in (piece for leg in legs for piece in leg.schedule.pieces):
        lengths_m[piece.pipe.label] = lengths_m.get(piece.pipe.label, 0.0) + piece.length_m
        names[piece.pipe.label] = piece.pipe.name
    return tuple(text("mains.length_of", length=m, pipe=names[n]) for n, m in lengths_m.items())


def _stretches(inputs: MainInputs, leg: Leg, hardest: Leg) -> Iterator[Stretch]:
    line = leg.schedule.line
    lost_m = leg.schedule.lost_m(inputs.flow_m3s, inputs.conditions.friction)
    for piece in leg.schedule.pieces:
        yield Stretch(
            float(line.chainage_m[piece.first]),
            float(line.chainage_m[piece.last]),
            piece.pipe,
            velocity_ms(inputs.flow_m3s, piece.pipe.inner_m),
            float(lost_m[piece.last] - lost_m[piece.first]),
            float(hardest.peak_m[piece.first : piece.last].max()),
            line.sections[piece.section].column,
            piece.riser,
            line.sections[piece.section].suction,
        )


def _stations(inputs: MainInputs, leg: Leg) -> Iterator[Station]:
    line = leg.schedule.line
    changes = {0, *(piece.last for piece in leg.schedule.pieces)}
    for point, vertex in enumerate(line.is_vertex):
        if vertex or point in changes:
            station = Station(
                float(line.chainage_m[point]),
                *line.place(point),
                float(line.ground_m[point]),
                float(leg.head_m[point]),
                float(leg.static_m[point]),
                line.names[point],
                max(0.0, -float(line.cover_m[point])),
            )
            if point and point == line.pump_point:
                lost_m = leg.schedule.lost_m(leg.flow_m3s, inputs.conditions.friction)[point]
                arrives_m = inputs.low_m - float(lost_m)
                yield replace(station, head_m=arrives_m, static_head_m=inputs.high_m)
            yield station


def _record_losses(inputs: MainInputs, piece: Piece) -> None:
    record, friction, pipe, flow = (
        inputs.record,
        inputs.conditions.friction,
        piece.pipe,
        inputs.flow_m3s,
    )
    record.workings += loss_workings(
        pipe.name, friction, flow, piece.length_m, pipe.inner_m, pipe.hazen_c, pipe.roughness_mm
    )
    if friction.formula == "hazen-williams" and (given := inputs.options[piece.section].get(pipe)):
        record.keep(given)
    section = inputs.line.sections[piece.section]
    if minor_k := section.total_k * piece.length_m / (section.length_m or 1.0):
        loss_m, speed = minor_loss_m(flow, pipe.inner_m, minor_k), velocity_ms(flow, pipe.inner_m)
        record.work("minor", "hm = {K} × {v}^2 / 19.61", loss_m, "m", pipe.name, K=minor_k, v=speed)
