"""From what a row says of a pipe to its catalogue, bore and friction coefficients."""

from dataclasses import dataclass, replace

from acueducto.core.workings import Given
from acueducto.hydraulics.network import Pipe
from acueducto.ingest.network.model import PipeRow
from acueducto.materials.names import nominal_mm
from acueducto.materials.pipes import (
    Catalogs,
    PipeSize,
    hazen_c_of,
    material_named,
    materials,
    unknown_material,
)
from acueducto.words import Text, text
from acueducto_rules import Pack

USUAL_CATALOG = "pvc-sdr26"


@dataclass(frozen=True)
class Kind:
    catalog: str | None
    material: str | None
    listed: PipeSize | None  # its entry in the catalogue; for a pipe with no size, any entry
    inner_mm: float | None
    guess: Text | None = None  # what was assumed, for the user to confirm


def kind_of(row: PipeRow, catalogs: Catalogs, stated_catalog: str | None) -> Kind | Text:
    """What the pipe is, or why that cannot be told."""
    named = material_named(row.material) if row.material else None
    material = named.name if named else None
    if row.material and not (named or row.catalog or row.hazen_c or row.roughness_mm):
        return unknown_material(row.material)
    usual = stated_catalog or USUAL_CATALOG
    if row.bare_mm is not None:
        listed = catalogs.find(stated_catalog or "", f"{row.bare_mm:g} mm")
        if listed and material in (None, listed.material):
            return Kind(listed.catalog, listed.material, listed, listed.inner_mm)
        return Kind(None, material, None, row.bare_mm, text("network_files.taken_as_bore"))
    if row.inner_mm is not None and not row.catalog:
        return Kind(None, material, None, row.inner_mm)
    catalog = row.catalog or _catalog_of(material, row.size, catalogs, usual)
    if catalog is None:
        return text("network_files.no_catalog", material=row.material or "", known=catalogs.names)
    if fault := catalogs.why_not(catalog, row.size if row.inner_mm is None else None):
        return fault
    listed = catalogs.find(catalog, row.size) if row.size else None
    sample = listed or catalogs.sizes(catalog)[0]
    if material and sample.material and material != sample.material:
        return text("network_files.other_material", material=row.material or "", catalog=catalog)
    guessed = row.size and not row.catalog and catalog != stated_catalog
    return Kind(
        sample.catalog,
        sample.material or material,
        sample,
        row.inner_mm or (listed.inner_mm if listed else None),
        text("network_files.taken_from", catalog=catalog) if guessed else None,
    )


def _catalog_of(
    material: str | None, size: str | None, catalogs: Catalogs, usual: str
) -> str | None:
    """The usual catalogue; for another material, its only one."""
    if material is None or any(pipe.material == material for pipe in catalogs.sizes(usual)):
        return usual
    if material == "pvc" and (size is None or catalogs.find(USUAL_CATALOG, size)):
        return USUAL_CATALOG
    names = {pipe.catalog for pipe in catalogs.pipes if pipe.material == material}
    return names.pop() if len(names) == 1 else None


def as_pipe(row: PipeRow, kind: Kind, length_m: float, norm: Pack) -> tuple[Pipe, Given | None]:
    """The pipe, and where its Hazen-Williams C came from."""
    listed = kind.listed
    hazen = hazen_c_of(row.hazen_c, norm, kind.material, listed.hazen_c if listed else None)
    roughness = (
        row.roughness_mm,
        listed.roughness_mm if listed else None,
        materials()[kind.material].roughness_mm if kind.material else None,
    )
    pipe = Pipe(
        row.id,
        row.from_node,
        row.to_node,
        length_m,
        kind.inner_mm,
        hazen[0] if hazen else None,
        next((value for value in roughness if value is not None), None),
        row.minor_k,
        kind.catalog,
        row.size,
        kind.material,
        existing=row.existing,
        vertices=row.vertices,
    )
    if listed and (row.bare_mm or (row.size and row.inner_mm in (None, listed.inner_mm))):
        pipe = replace(
            pipe, size=listed.size, nominal_mm=listed.nominal_mm, rating_m=listed.rating_m
        )
    elif row.size:
        pipe = replace(pipe, nominal_mm=nominal_mm(row.size))
    return pipe, hazen[1] if hazen else None
