"""What drives each pump: its array and water by month, and its cable."""

from collections.abc import Iterator

from acueducto.design.power.supply import PowerSupply
from acueducto.outputs.report.blocks import (
    Block,
    Column,
    Heading,
    Paragraph,
    Words,
    facts,
    fixed,
    litres,
    rounded,
    table,
)
from acueducto.outputs.report.calculations import calculation
from acueducto.outputs.report.sections.mains import pumps
from acueducto.outputs.report.study import Study
from acueducto.words import text


def pumps_and_power(study: Study) -> Iterator[Block]:
    yield from pumps(study)
    for name, supply in study.power.by_id.items():
        yield Heading(text("power.chapter.power", id=name))
        if supply.solar:
            yield Paragraph(text("power.solar.method"))
        yield from calculation(study, text("power.caption.subject", id=name), supply.givens)
        yield from facts(
            text("power.chapter.power", id=name),
            ((text(f"power.fact.{key}"), value) for key, value in _facts(supply)),
        )
        if solar := supply.solar:
            yield from study.pictures("sun", name)
            units = {"level": "kWh/m²/d", "tilted": "kWh/m²/d", "water": "m³/d"}
            months = zip(solar.ghi_kwh_m2_day, solar.tilted_kwh_m2_day, solar.m3_day, strict=True)
            yield from table(
                text("power.caption.months", id=name),
                (
                    Column(text("power.column.month"), "", 1.0, "left"),
                    *(Column(text(f"power.column.{key}"), unit) for key, unit in units.items()),
                ),
                ((text(f"power.month.{n}"), *map(fixed, row)) for n, row in enumerate(months, 1)),
            )


def _facts(supply: PowerSupply) -> Iterator[tuple[str, Words]]:
    yield "kind", text(f"power.kind.{supply.kind}")
    if solar := supply.solar:
        yield "array", f"{solar.panels} × {rounded(solar.array_wp / solar.panels, 'Wp')}"
        yield "worst", fixed(min(solar.m3_day), 2, "m³/d")
        yield "need", fixed(solar.needed_m3_day, 2, "m³/d")
        yield "noon", litres(solar.noon_m3s, "L/s")
    if cable := supply.cable:
        yield "cable", rounded(cable.mm2, "mm²") + (f" ({cable.awg} AWG)" if cable.awg else "")
        yield "current", fixed(cable.amperes, 1, "A")
        yield "drop", fixed(cable.drop_percent, 1, "%")
    yield "efficiency", fixed(supply.efficiency_percent, 0, "%")
