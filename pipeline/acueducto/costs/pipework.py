"""The quantities of a main or a network: its pipe, earthworks, fittings and tests."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import get_args

from acueducto.costs.measures import Trench, pressure_tests, stock_lengths, trench_width_m
from acueducto.costs.quantities import PipeRun, Quantity
from acueducto.ingest.prices.keys import Unit, write_key
from acueducto.materials.fittings import Fitting, FittingKind
from acueducto.materials.names import nominal_mm
from acueducto.materials.pipes import PipeSize, catalog_name, material_label
from acueducto.words import Text, text


@dataclass(frozen=True)
class Piece:
    pipe: PipeSize
    length_m: float
    buried: bool = True


def pipe_runs(
    chapter: Text, pieces: Iterable[Piece], cover_m: float, bedding_m: float
) -> tuple[PipeRun, ...]:
    """One for each pipe and stated price, from the widest down."""
    alike: dict[tuple[str, float | None], list[Piece]] = {}
    for piece in sorted(pieces, key=lambda piece: -piece.pipe.inner_mm):
        pipe = piece.pipe
        key = write_key("pipe", pipe.catalog or pipe.material, pipe.size_or_bore)
        alike.setdefault((key, pipe.price_per_m), []).append(piece)
    runs = []
    for (key, price), group in alike.items():
        pipe = group[0].pipe
        trench = Trench(
            sum(piece.length_m for piece in group if piece.buried),
            trench_width_m(pipe.nominal_mm or pipe.inner_mm),
            cover_m,
            pipe.outer_mm / 1000,
            bedding_m,
        )
        length_m = sum(piece.length_m for piece in group)
        runs.append(PipeRun(chapter, key, _pipe_name(pipe), length_m, trench, price, pipe.material))
    return tuple(runs)


def pipework(
    chapter: Text, place: str, runs: Sequence[PipeRun], fittings: Iterable[Fitting]
) -> Iterator[Quantity]:
    def of_trench(kind: str, measures: dict[Unit, float]) -> Iterator[Quantity]:
        if all(measures.values()):
            yield Quantity(chapter, place, kind, text(f"budget.item.{kind}"), measures)

    trenches = [run.trench for run in runs]
    dug_m = sum(trench.length_m for trench in trenches)
    yield from of_trench("setting_out", {"m": dug_m})
    yield from of_trench("excavation", {"m3": sum(t.excavation_m3 for t in trenches), "m": dug_m})
    yield from of_trench("bedding", {"m3": sum(t.bedding_m3 for t in trenches), "m": dug_m})
    for run in runs:
        lengths = stock_lengths(run.length_m)
        measures: dict[Unit, float] = {"m": run.length_m, "length": lengths, "each": lengths}
        yield Quantity(
            chapter, place, run.key, run.description, measures, run.price_per_m, run.material
        )
    yield from _counted(chapter, place, fittings)
    yield from of_trench("pressure_test", {"each": pressure_tests(dug_m), "m": dug_m})
    yield from of_trench("backfill", {"m3": sum(t.backfill_m3 for t in trenches), "m": dug_m})


def _counted(chapter: Text, place: str, fittings: Iterable[Fitting]) -> Iterator[Quantity]:
    """Alike ones together. A box or a reducing valve has a line of its own, with its pressures."""
    order = get_args(FittingKind)
    counts: Counter[tuple[str, str]] = Counter()
    names, volumes_m3 = {}, {}
    for one in sorted(
        fittings, key=lambda f: (order.index(f.kind), f.block_m or (), -(f.nominal_mm or 0))
    ):
        concrete = one.kind in ("thrust_block", "break_box")
        unsized = concrete or one.kind == "air_vessel"
        material, size = (None, None) if unsized else (one.material, one.size)
        name = one.label
        if size:
            name = text("budget.item.sized", name=name, size=_shown(size))
        if material:
            name = text("budget.item.on_pipe", name=name, material=material_label(material))
        if one.detail:
            name = text("materials.detailed", name=name, detail=one.detail)
        if one.level_m is not None and one.inlet_static_m is not None:
            name = text(
                f"budget.item.set_{one.kind}",
                name=name,
                place=one.on,
                outlet=one.level_m if concrete else one.setting_m or 0.0,
                inlet=one.inlet_static_m,
            )
        item = write_key(one.kind, material, size), repr(name)
        counts[item] += one.count
        names[item], volumes_m3[item] = name, one.block_m and math.prod(one.block_m)
    for item, count in counts.items():
        measures: dict[Unit, float] = {"each": count}
        if each_m3 := volumes_m3[item]:
            measures["m3"] = count * each_m3
        yield Quantity(chapter, place, item[0], names[item], measures)


def _pipe_name(pipe: PipeSize) -> Text:
    catalog = catalog_name(pipe.catalog or "")
    form = "listed_pipe" if pipe.catalog else "pipe" if pipe.size else "bore_pipe"
    form = "series_pipe" if isinstance(catalog, Text) else form
    return text(
        f"budget.item.{form}",
        material=material_label(pipe.material),
        size=_shown(pipe.size_or_bore),
        catalog=catalog,
    )


def _shown(size: str) -> str:
    """
    >>> _shown("2 × 1 1/2"), _shown("110"), _shown("13 mm")
    ('2" × 1 1/2"', '110 mm', '13 mm')
    """

    def with_unit(part: str) -> str:
        if not (part[0].isdigit() and part[-1].isdigit() and nominal_mm(part)):
            return part
        return part + (" mm" if nominal_mm(part) == nominal_mm(f"{part} mm") else '"')

    return " × ".join(map(with_unit, size.split(" × ")))
