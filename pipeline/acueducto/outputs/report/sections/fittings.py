"""The count of valves and fittings, which mains and the network share."""

from collections import Counter
from collections.abc import Iterable, Iterator

from acueducto.materials.fittings import Fitting
from acueducto.materials.names import diameter_name
from acueducto.outputs.report.blocks import (
    Block,
    Column,
    Paragraph,
    Row,
    Table,
    Words,
    figure_column,
    fixed,
    table,
    text_column,
)
from acueducto.words import text


def fittings_table(subject: Words, fittings: Iterable[Fitting]) -> Iterator[Table]:
    """Each kind with its count, and how many there are of each size."""
    of_kind: dict[str, Counter[str]] = {}
    named: dict[str, Words] = {}
    for fitting in fittings:
        size: Words = diameter_name(fitting.size, fitting.nominal_mm, 0.0) if fitting.size else ""
        if fitting.kind in ("thrust_block", "air_vessel"):
            size = fitting.detail or ""
        elif fitting.detail:
            size = text("materials.detailed", name=size, detail=fitting.detail)
        named[repr(size)] = size
        of_kind.setdefault(fitting.kind, Counter())[repr(size)] += fitting.count
    return table(
        text("report.caption.fittings", subject=subject),
        (
            text_column("fitting", 1.6),
            text_column("count", 0.6),
            Column(text("surge.report.sizes"), "", 3, "left"),
        ),
        (
            (
                text(f"materials.fitting.{kind}"),
                fixed(sizes.total(), 0),
                _sizes(
                    [(named[size], count) for size, count in sizes.most_common() if named[size]]
                ),
            )
            for kind, sizes in sorted(of_kind.items(), key=lambda item: -item[1].total())
        ),
    )


def _sizes(counted: list[tuple[Words, int]]) -> Words:
    if len(counted) < 2:
        return counted[0][0] if counted else ""
    each = tuple(text("surge.report.count_of", count=n, size=size) for size, n in counted)
    return text("budget.verbatim", words=each)


def breaks_table(subject: Words, fittings: Iterable[Fitting]) -> Iterator[Block]:
    """Each box and reducing valve, with what a builder must set and what it must hold."""
    rows: list[Row] = [
        (
            fitting.on if fitting.chainage_m is None else fixed(fitting.chainage_m, 0, "m"),
            fitting.label,
            diameter_name(fitting.size, fitting.nominal_mm, 0.0) if fitting.nominal_mm else "",
            *(fixed(m, 1) for m in (fitting.elevation_m, fitting.setting_m, fitting.level_m)),
            *(fixed(m, 1) for m in (fitting.inlet_pressure_m, fitting.inlet_static_m)),
        )
        for fitting in fittings
        if fitting.setting_m is not None
    ]
    levels = ("ground", "setting", "outlet_level", "inlet", "inlet_static")
    columns = (text_column("place"), text_column("device", 2), text_column("valve_size"))
    figures = tuple(figure_column(name, "m") for name in levels)
    yield from table(text("report.caption.breaks", subject=subject), columns + figures, rows)
    if rows:
        yield Paragraph(text("report.about.breaks"), small=True)
