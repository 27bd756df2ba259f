"""The pipes that a section may be laid in."""

from dataclasses import replace

from acueducto.campaign.mains import MainSection, PipeSpec
from acueducto.core.workings import Given
from acueducto.materials.names import nominal_mm
from acueducto.materials.pipes import (
    Catalogs,
    PipeSize,
    hazen_c_of,
    is_size,
    material_named,
    materials,
    unknown_material,
)
from acueducto.words import Text, text
from acueducto_rules import Pack

# With no material named: PVC, and galvanised iron where no class of PVC holds the pressure.
_USUAL_MATERIALS = ("pvc", "galvanised")
_FIGURES = (
    "inner_mm",
    "wall_mm",
    "hazen_c",
    "roughness_mm",
    "rating_m",
    "elastic_modulus_gpa",
    "price_per_m",
)


def specs_of(section: MainSection) -> tuple[PipeSpec, ...]:
    """Each candidate with what it takes from its section; with none, the section itself."""
    shared = section.model_dump(include=set(PipeSpec.model_fields), exclude_none=True)
    own = [candidate.model_dump(exclude_none=True) for candidate in section.candidates] or [{}]
    return tuple(PipeSpec.model_validate(shared | stated) for stated in own)


def spec_fault(spec: PipeSpec, catalogs: Catalogs, formula: str) -> Text | None:
    """Why no pipe can be made of what is stated."""
    if spec.catalog and (fault := catalogs.why_not(spec.catalog, spec.size)):
        return fault
    if spec.material and material_named(spec.material) is None:
        return unknown_material(spec.material)
    if spec.catalog and spec.material and _material(spec, catalogs) != _named(spec.material):
        return text("mains.invalid.other_material", catalog=spec.catalog, material=spec.material)
    if not (spec.size or spec.inner_mm) and (spec.wall_mm or spec.price_per_m is not None):
        return text("mains.invalid.needs_size")
    pipes = _listed(spec, catalogs)
    if not pipes:
        return text("mains.invalid.not_listed", pipe=f"{spec.material or ''} {spec.size or ''}")
    key = "hazen_c" if formula == "hazen-williams" else "roughness_mm"
    if pipes[0].material is None and getattr(spec, key) is None:
        return text("mains.invalid.no_friction", key=key)
    return None


def options_of(
    section: MainSection, catalogs: Catalogs, norm: Pack
) -> dict[PipeSize, Given | None]:
    """Every pipe that the section allows, each with the origin of its Hazen-Williams C."""
    options: dict[PipeSize, Given | None] = {}
    for spec in specs_of(section):
        stated = spec.model_dump(include=set(_FIGURES), exclude_none=True)
        for pipe in _listed(spec, catalogs):
            found = hazen_c_of(spec.hazen_c, norm, pipe.material, pipe.hazen_c)
            hazen_c, given = found or (None, None)
            options[replace(replace(pipe, **stated), hazen_c=hazen_c)] = given
    return options


def _named(material: str) -> str | None:
    found = material_named(material)
    return found.name if found else None


def _material(spec: PipeSpec, catalogs: Catalogs) -> str | None:
    if spec.catalog:
        return catalogs.sizes(spec.catalog)[0].material
    return _named(spec.material) if spec.material else None


def _listed(spec: PipeSpec, catalogs: Catalogs) -> list[PipeSize]:
    material = _material(spec, catalogs)
    if spec.inner_mm and not (spec.catalog and spec.size):
        return [_own_pipe(spec, spec.inner_mm, material)]
    if spec.catalog:
        pipes = list(catalogs.sizes(spec.catalog))
    else:
        wanted = (material,) if material else _USUAL_MATERIALS
        pipes = [pipe for name in wanted for pipe in catalogs.of_material(name)]
    return [pipe for pipe in pipes if spec.size is None or is_size(pipe, spec.size)]


def _own_pipe(spec: PipeSpec, inner_mm: float, material: str | None) -> PipeSize:
    pipe = PipeSize(None, spec.size, material, inner_mm, nominal_mm=nominal_mm(spec.size or ""))
    if material is None:
        return pipe
    usual = materials()[material]
    return replace(
        pipe, roughness_mm=usual.roughness_mm, elastic_modulus_gpa=usual.elastic_modulus_gpa
    )


def bulk(pipe: PipeSize) -> float:
    """What ranks pipes that have no prices: their weight, or failing that a PVC pipe's as wide."""
    return pipe.mass_kgm or 2e-4 * pipe.inner_mm**2
