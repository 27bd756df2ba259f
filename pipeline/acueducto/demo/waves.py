"""A smooth random surface, for hills and for bending streets."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from acueducto.core.arrays import Floats

_PER_LENGTH = 3


@dataclass(frozen=True)
class Waves:
    """A sum of plane waves that run in random directions."""

    numbers: Floats  # radians per metre, in x and y
    phases: Floats
    heights: Floats

    @classmethod
    def of(cls, random: np.random.Generator, lengths_m: tuple[float, ...], slope: float) -> Self:
        lengths = np.repeat(lengths_m, _PER_LENGTH)
        number = 2 * np.pi / (lengths * random.uniform(0.8, 1.25, lengths.size))
        bearing = np.pi * (np.arange(lengths.size) + random.random(lengths.size)) / _PER_LENGTH
        numbers = number[:, None] * np.column_stack([np.cos(bearing), np.sin(bearing)])
        return cls(numbers, random.uniform(0, 2 * np.pi, lengths.size), slope / number)

    def at(self, places: Floats) -> Floats:
        return np.asarray(np.sin(places @ self.numbers.T + self.phases) @ self.heights)
