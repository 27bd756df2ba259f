"""Each tank's volume, shape and levels, and how it fares through days of operation."""

from collections.abc import Iterator

from acueducto.design.distribution.operation import TankRun
from acueducto.design.tanks import TankDesign
from acueducto.outputs.report.blocks import Block, Heading, Words, fact, facts, fixed
from acueducto.outputs.report.calculations import calculation, named
from acueducto.outputs.report.study import Study
from acueducto.words import text


def tanks(study: Study) -> Iterator[Block]:
    for tank in study.tanks.by_id.values():
        results = _results(tank, study.operation.tanks.get(tank.id))
        body = [
            *calculation(study, named(tank.id), tank.givens, tank.workings),
            *facts(text("report.caption.results", subject=named(tank.id)), results),
            *study.pictures("mass_curve", tank.id),
            *study.pictures("tank_level", tank.id),
        ]
        if body:
            yield Heading(text("report.heading.tank", id=tank.id))
            yield from body


def _results(tank: TankDesign, run: TankRun | None) -> Iterator[tuple[Words, Words]]:
    yield text("storage.volume"), fixed(tank.volume_m3, 2, "m³")
    yield text("storage.required"), fixed(tank.required_volume_m3, 2, "m³")
    yield text("storage.diameter"), fixed(tank.diameter_m, 2, "m")
    yield text("storage.side"), fixed(tank.side_m, 2, "m")
    yield text("storage.other_side"), fixed(tank.other_side_m, 2, "m")
    yield text("storage.height"), fixed(tank.height_m, 2, "m")
    yield fact("ground", fixed(tank.ground_m, 2, "m"))
    yield text("storage.floor"), fixed(tank.floor_m, 2, "m")
    yield text("storage.overflow"), fixed(tank.overflow_m, 2, "m")
    yield text("storage.tower"), fixed(tank.tower_height_m or None, 2, "m")
    if run:
        yield fact("lowest_store", fixed(run.lowest_percent, 0, "%"))
        for main, hours in run.hours_by_main.items():
            yield fact("running_hours", fixed(hours, 1, "h"), id=main)
