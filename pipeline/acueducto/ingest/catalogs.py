"""A campaign's own pipe catalogues: one row per size."""

from dataclasses import replace
from pathlib import PureWindowsPath
from typing import Any

from acueducto.campaign.inputs import InputFile
from acueducto.core.findings import Finding
from acueducto.ingest.table.columns import Column
from acueducto.ingest.table.currency import mixed_currencies
from acueducto.ingest.table.reader import read_table
from acueducto.materials.names import nominal_mm, plain
from acueducto.materials.pipes import (
    Catalogs,
    PipeSize,
    material_named,
    shipped_catalogs,
    unknown_material,
)
from acueducto.words import Text, text

COLUMNS = (
    Column("catalog", aliases=("catálogo", "catalogue", "serie", "series")),
    Column("size", aliases=("diámetro nominal", "nominal", "dn", "tamaño"), required=True),
    Column("material"),
    Column(
        "inner_mm",
        "number",
        ("diámetro interior", "diámetro interno", "inner diameter", "inside diameter", "bore"),
        "mm",
        at_most=3000,
    ),
    Column(
        "outer_mm",
        "number",
        ("diámetro exterior", "diámetro externo", "outer diameter", "outside diameter"),
        "mm",
        at_most=3000,
    ),
    Column("wall_mm", "number", ("espesor", "espessura", "wall", "thickness"), "mm", at_most=300),
    Column(
        "rating_m",
        "number",
        ("presión de trabajo", "presión nominal", "presión", "rating", "pressure"),
        "m",
    ),
    Column("hazen_c", "number", ("c", "hazen williams"), at_most=170),
    Column("roughness_mm", "number", ("rugosidad", "rugosidade", "roughness"), "mm", at_most=10),
    Column("elastic_modulus_gpa", "number", ("módulo de elasticidad", "modulus"), at_most=300),
    Column("price_per_m", "number", ("precio", "costo", "preço", "price", "cost")),
)
# Outside these a figure is in another unit, or in another column.
_BELIEVABLE = {
    "inner_mm": (5.0, 3000.0),
    "outer_mm": (5.0, 3000.0),
    "wall_mm": (0.5, 300.0),
    "rating_m": (20.0, 5000.0),
    "hazen_c": (40.0, 170.0),
    "roughness_mm": (0.0, 10.0),
    "elastic_modulus_gpa": (0.1, 300.0),
    "price_per_m": (0.0, 1e12),
}


def read_catalogs(files: tuple[InputFile, ...]) -> Catalogs:
    """The shipped catalogues with the campaign's rows laid over them.

    A row for a size that is shipped changes only what it states, so a price list needs no more
    than catalogue, size and price.
    """
    pipes = {_key(p.catalog or "", p.size or ""): p for p in shipped_catalogs().pipes}
    spellings = {plain(name): name for name in shipped_catalogs().names}
    own: set[tuple[str, float | str]] = set()
    findings: list[Finding] = []
    for file in files:
        table = read_table(file, COLUMNS, "catalog")
        findings += (*table.findings, *mixed_currencies(table, "price_per_m", "catalog.cell"))
        for index, record in zip(table.frame.index, table.frame.to_dict("records"), strict=True):
            row = {str(name): cell for name, cell in record.items() if cell == cell and cell != ""}
            name = row.get("catalog", PureWindowsPath(file.name).stem)
            name = spellings.setdefault(plain(name), name)
            size = _with_unit(row["size"], table.units.get("size"))
            key = _key(name, size)
            if key in own:
                pipe: PipeSize | Text = text("materials.repeated", catalog=name, size=size)
            else:
                sibling = next((p for p in pipes.values() if p.catalog == name), None)
                pipe = _pipe(name, size, row, pipes.get(key), sibling)
            own.add(key)
            if isinstance(pipe, Text):
                findings.append(table.problem("catalog.row", pipe, index, name))
            else:
                pipes[key] = pipe
    return Catalogs(tuple(pipes.values()), tuple(findings))


def _key(catalog: str, size: str) -> tuple[str, float | str]:
    return plain(catalog), nominal_mm(size) or size


def _with_unit(size: str, unit: str | None) -> str:
    """A bare 16 would be read as inches, so it keeps the millimetres of its header."""
    metric = f"{size} mm"
    return metric if unit == "mm" and nominal_mm(metric) not in (None, nominal_mm(size)) else size


def _pipe(
    catalog: str, size: str, row: dict[str, Any], known: PipeSize | None, sibling: PipeSize | None
) -> PipeSize | Text:
    figures = {name: float(row[name]) for name in _BELIEVABLE if name in row}
    for name, figure in figures.items():
        low, high = _BELIEVABLE[name]
        if not low <= figure <= high:
            return text("materials.unbelievable", column=name, value=figure, low=low, high=high)
    if outer_mm := figures.pop("outer_mm", None):
        if "wall_mm" in figures:
            figures.setdefault("inner_mm", outer_mm - 2 * figures["wall_mm"])
        elif "inner_mm" in figures:
            figures["wall_mm"] = (outer_mm - figures["inner_mm"]) / 2
        if min(figures.get("inner_mm", 1), figures.get("wall_mm", 1)) <= 0:
            return text("materials.no_room", size=size)
    stated: dict[str, Any] = figures
    if known is not None:
        return replace(known, **stated)
    if "inner_mm" not in figures:
        return text("materials.no_bore", catalog=catalog, size=size)
    named = row.get("material") or (sibling.material if sibling else None)
    if named is None:
        return text("materials.no_material", catalog=catalog)
    material = material_named(named)
    if material is None:
        return unknown_material(named)
    usual = PipeSize(
        catalog,
        size,
        material.name,
        figures["inner_mm"],
        nominal_mm=nominal_mm(size),
        hazen_c=material.hazen_c,
        roughness_mm=material.roughness_mm,
        elastic_modulus_gpa=material.elastic_modulus_gpa,
    )
    return replace(usual, **stated)
