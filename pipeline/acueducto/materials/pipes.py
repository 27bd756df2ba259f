"""Pipe materials and catalogues."""

import csv
import math
import tomllib
from dataclasses import dataclass
from functools import cache, cached_property
from importlib.resources import files
from typing import Any

from acueducto.core.findings import Finding, some
from acueducto.core.units import GRAVITY, M_HEAD_PER_PSI, WATER_DENSITY
from acueducto.core.workings import Given
from acueducto.materials.names import diameter_name, nominal_mm, plain
from acueducto.words import Language, Text, say, text
from acueducto_rules import Pack

STOCK_LENGTH_M = 6.0
SHORTEST_PIECE_M = 30.0  # less of a narrower size does not pay for its reducer


@dataclass(frozen=True)
class Material:
    """Textbook properties, for use where neither the campaign nor the norm gives one."""

    name: str
    hazen_c: float
    roughness_mm: float
    elastic_modulus_gpa: float
    density_kgm3: float
    ring_strength_mpa: float | None  # against crushing; rigid pipe is classed by load instead
    aliases: tuple[str, ...] = ()


@dataclass(frozen=True)
class PipeSize:
    """One pipe that can be bought. A pipe stated by its bore alone has no catalogue or size."""

    catalog: str | None
    size: str | None
    material: str | None
    inner_mm: float
    wall_mm: float | None = None
    nominal_mm: float | None = None
    rating_m: float | None = None
    hazen_c: float | None = None
    roughness_mm: float | None = None
    elastic_modulus_gpa: float | None = None
    price_per_m: float | None = None

    @property
    def inner_m(self) -> float:
        return self.inner_mm / 1000

    @property
    def outer_mm(self) -> float:
        return self.inner_mm + 2 * (self.wall_mm or 0.0)

    @property
    def mass_kgm(self) -> float | None:
        """The weight of a metre, which ranks pipes that have no prices."""
        if self.material is None or self.wall_mm is None:
            return None
        wall_m2 = math.pi * (self.inner_mm + self.wall_mm) * self.wall_mm / 1e6
        return wall_m2 * materials()[self.material].density_kgm3

    @property
    def size_or_bore(self) -> str:
        return self.size or f"{self.inner_mm:g} mm"

    @property
    def label(self) -> str:
        return " ".join(filter(None, (self.catalog or self.material, self.size_or_bore)))

    @property
    def name(self) -> Text:
        """For a sentence, as `label` is for data."""
        size = diameter_name(self.size, self.nominal_mm, self.inner_mm)
        kind = catalog_name(self.catalog) if self.catalog else material_label(self.material)
        return text("materials.pipe", kind=kind, size=size)


@dataclass(frozen=True)
class Catalogs:
    pipes: tuple[PipeSize, ...] = ()
    findings: tuple[Finding, ...] = ()

    @cached_property
    def _by_name(self) -> dict[str, tuple[PipeSize, ...]]:
        grouped: dict[str, list[PipeSize]] = {}
        for pipe in self.pipes:
            grouped.setdefault(plain(pipe.catalog or ""), []).append(pipe)
        return {name: tuple(sorted(g, key=lambda p: p.inner_mm)) for name, g in grouped.items()}

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(pipe.catalog or "" for pipe in self.pipes))

    def sizes(self, catalog: str) -> tuple[PipeSize, ...]:
        """A catalogue from its narrowest pipe up; empty if there is none of that name."""
        return self._by_name.get(plain(catalog), ())

    def with_small_sizes(self, catalog: str) -> tuple[PipeSize, ...]:
        """A catalogue, after the sizes that are made only in stronger classes.

        >>> [pipe.label for pipe in shipped_catalogs().with_small_sizes("pvc-sdr26")[:3]]
        ['pvc-sdr13.5 1/2', 'pvc-sdr17 3/4', 'pvc-sdr26 1']
        """
        sizes = self.sizes(catalog)
        entry = _shipped("catalogs.toml").get(sizes[0].catalog or "", {}) if sizes else {}
        for other in entry.get("small_sizes", ()):
            least_mm = sizes[0].nominal_mm or 0.0
            sizes = (*(p for p in self.sizes(other) if (p.nominal_mm or 0.0) < least_mm), *sizes)
        return sizes

    def find(self, catalog: str, size: str) -> PipeSize | None:
        """One size, in any spelling. Inches never match millimetres: 2" is not 50 mm PE.

        >>> shipped_catalogs().find("PVC SDR-26", '1½"').inner_mm
        44.55
        """
        return next((pipe for pipe in self.sizes(catalog) if is_size(pipe, size)), None)

    def why_not(self, catalog: str, size: str | None = None) -> Text | None:
        """Why a catalogue, or a size of it, cannot be found, and what could be."""
        sizes = self.sizes(catalog)
        if not sizes:
            return text("materials.unknown_catalog", name=catalog, known=some(self.names, 30))
        if size is not None and self.find(catalog, size) is None:
            known = some((pipe.size or "" for pipe in sizes), 30)
            return text("materials.unknown_size", catalog=catalog, size=size, known=known)
        return None

    def of_material(self, material: str) -> tuple[PipeSize, ...]:
        """What a designer may pick when only the material is named: every class but the thin."""
        thin = {name for name, entry in _shipped("catalogs.toml").items() if "thin_wall" in entry}
        return tuple(p for p in self.pipes if p.material == material and p.catalog not in thin)


def is_size(pipe: PipeSize, size: str) -> bool:
    if pipe.size == size.strip():
        return True
    wanted = nominal_mm(size)
    return wanted is not None and wanted == nominal_mm(pipe.size or "")


@cache
def materials() -> dict[str, Material]:
    return {
        name: Material(
            name,
            float(entry["hazen_c"]),
            entry["roughness_mm"],
            float(entry["elastic_modulus_gpa"]),
            float(entry["density_kgm3"]),
            entry.get("ring_strength_mpa"),
            tuple(entry["aliases"]),
        )
        for name, entry in _shipped("materials.toml").items()
    }


@cache
def material_named(name: str) -> Material | None:
    """The material meant by a name in Spanish or English, or by its usual initials.

    >>> [material_named(name).name for name in ("PVC", "Hierro galvanizado", "H.G.", "PEAD")]
    ['pvc', 'galvanised', 'galvanised', 'pe']
    """
    wanted = plain(name)
    named = (m for m in materials().values() if wanted in map(plain, (m.name, *m.aliases)))
    return next(named, None)


def unknown_material(name: str) -> Text:
    return text("materials.unknown_material", name=name, known=tuple(materials()))


def hazen_c_of(
    stated: float | None, norm: Pack, material: str | None, listed: float | None = None
) -> tuple[float, Given] | None:
    """C as stated, else the norm's, else as `listed` in the catalogue, else the material's."""
    label = text("materials.hazen_c", material=material_label(material))
    if stated is not None:
        return stated, Given(label, stated, "", "stated")
    rule = norm.default("pipe.hazen_c", material=material)
    if rule is not None and rule.value is not None:
        return rule.value, Given.from_rule(label, rule.value, "", rule)
    usual = listed or (materials()[material].hazen_c if material else None)
    return None if usual is None else (usual, Given(label, usual, "", "assumed"))


def material_label(material: str | None) -> Text:
    return text(f"materials.name.{material or 'unstated'}")


def catalog_name(catalog: str) -> Text | str:
    """As an engineer writes it. A user's own catalogue keeps the name that they gave it.

    >>> catalog_name("hg-sch40").say("es"), catalog_name("Tubos Lara")
    ('HG ced. 40', 'Tubos Lara')
    """
    entry = _shipped("catalogs.toml").get(catalog)
    return text(f"materials.series.{entry['series']}", number=entry["class"]) if entry else catalog


def read_label(label: str, language: Language) -> str:
    """A `PipeSize.label` found in data, as its `name` reads. Other text comes back as it is.

    >>> [read_label(label, "es") for label in ("pe100-sdr11 110", "steel 52.5 mm", "steel works")]
    ['PE100 SDR 11 110 mm', 'acero 52.5 mm', 'steel works']
    """
    first, _, size = label.partition(" ")
    kind = material_label(first) if first in materials() else catalog_name(first)
    if isinstance(kind, str) or not nominal_mm(size):
        return label
    return say("materials.pipe", language, kind=kind, size=diameter_name(size, nominal_mm(size), 0))


def strongest_m(material: str | None) -> float:
    """What no pipe of a plastic is rated past. Metals are made to any pressure.

    >>> strongest_m("pvc"), strongest_m("steel")
    (221.5, inf)
    """
    pipes = shipped_catalogs().of_material(material or "") if material in ("pvc", "pe") else ()
    return max((pipe.rating_m or 0.0 for pipe in pipes), default=math.inf)


@cache
def shipped_catalogs() -> Catalogs:
    series = _shipped("catalogs.toml")
    table = (files(__package__) / "pipe_sizes.csv").read_text("utf-8")
    pipes = []
    for row in csv.DictReader(table.splitlines()):
        entry = series[row["catalog"]]
        material = materials()[entry["material"]]
        if "rating_psi" in entry:
            rating_m = entry["rating_psi"] * M_HEAD_PER_PSI
        else:
            rating_m = entry["rating_mpa"] * 1e6 / (WATER_DENSITY * GRAVITY)
        pipes.append(
            PipeSize(
                row["catalog"],
                row["size"],
                material.name,
                float(row["inner_mm"]),
                float(row["wall_mm"]),
                nominal_mm(row["size"]),
                round(rating_m, 1),
                material.hazen_c,
                material.roughness_mm,
                material.elastic_modulus_gpa,
            )
        )
    return Catalogs(tuple(pipes))


@cache
def _shipped(name: str) -> dict[str, Any]:
    return tomllib.loads((files(__package__) / name).read_text("utf-8"))
