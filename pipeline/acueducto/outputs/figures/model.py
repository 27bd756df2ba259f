"""What a drawn figure is."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from acueducto.core.frames import Blob

FigureKind: TypeAlias = Literal[
    "plan",
    "population",
    "drawdown",
    "plant",
    "profile",
    "pump",
    "surge",
    "mass_curve",
    "tank_level",
    "network",
    "gantt",
    "sun",
]


@dataclass(frozen=True)
class Figure:
    kind: FigureKind
    subject: str  # the id of its source, main or tank; empty if it shows the whole
    caption: str  # in the campaign's language
    svg: Blob  # needs no font: its glyphs are paths


@dataclass(frozen=True)
class Figures:
    items: tuple[Figure, ...] = ()  # in reading order

    def of(self, kind: FigureKind, subject: str | None = None) -> tuple[Figure, ...]:
        return tuple(f for f in self.items if f.kind == kind and subject in (None, f.subject))
