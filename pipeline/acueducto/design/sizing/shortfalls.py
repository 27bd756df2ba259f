"""What a design lacks against the limits as they were stated, with no margin and no tolerance."""

from dataclasses import dataclass

import numpy as np

from acueducto.core.arrays import Floats
from acueducto.design.sizing.model import LoadingLimits, State
from acueducto.hydraulics.epanet.steady import PRESSURE_DECIMALS


@dataclass(frozen=True)
class Shortfalls:
    """The worst of each node or link over the loadings; zero where the limit is met."""

    deficit_m: Floats
    excess_m: Floats
    too_fast_ms: Floats

    @classmethod
    def of(cls, state: State, limits: LoadingLimits) -> "Shortfalls":
        speed = np.where(state.velocity_ms > limits.max_velocity_ms, state.velocity_ms, 0.0)
        return cls(
            (limits.min_head_m - state.head_m).max(axis=0, initial=0).round(PRESSURE_DECIMALS),
            (state.head_m - limits.max_head_m).max(axis=0, initial=0).round(PRESSURE_DECIMALS),
            speed.max(axis=0, initial=0),
        )

    def __bool__(self) -> bool:
        return bool(self.deficit_m.any() or self.excess_m.any() or self.too_fast_ms.any())


def by_id(values: Floats, positions: dict[str, int]) -> dict[str, float]:
    """The values that are not zero, largest first."""
    named = ((name, float(values[at])) for name, at in positions.items() if values[at])
    return dict(sorted(named, key=lambda entry: -entry[1]))
