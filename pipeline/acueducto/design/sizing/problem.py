"""What is asked of the sizing of a network, and what it answers."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from acueducto.hydraulics.friction import Friction
from acueducto.hydraulics.network import Network


@dataclass(frozen=True)
class Option:
    """A size that a pipe may take. Only the coefficient of the friction formula is needed."""

    inner_mm: float
    price_per_m: float
    hazen_c: float | None = None
    roughness_mm: float | None = None


@dataclass(frozen=True)
class Loading:
    """Demands that the network must carry, such as the peak hour or a fire, and their limits."""

    demands_m3s: Mapping[str, float]
    min_pressure_m: Mapping[str, float]  # by node; a junction left out must only stay above zero
    max_pressure_m: Mapping[str, float] = field(default_factory=dict)
    max_velocity_ms: Mapping[str, float] = field(default_factory=dict)  # by pipe


@dataclass(frozen=True)
class Tower:
    """A tank whose head is free: `lowest_m`, or whole steps above it, each metre at a price."""

    tank: str
    lowest_m: float
    highest_m: float
    price_per_m: float
    step_m: float = 0.5


@dataclass(frozen=True)
class SizingProblem:
    network: Network
    heads_m: Mapping[str, float]  # by tank; a tower's entry is not needed
    loadings: tuple[Loading, ...]
    friction: Friction
    options: Mapping[str, tuple[Option, ...]]  # by pipe, in any order; the others stay as they are
    towers: tuple[Tower, ...] = ()


@dataclass(frozen=True)
class Sizing:
    """The cheapest design found. If none is feasible, one that comes close, and what it lacks."""

    choice: dict[str, int]  # by pipe, a position in its options
    heads_m: dict[str, float]  # of every tank
    cost: float  # of the sized pipes, and of each tower above its lowest head
    feasible: bool
    proven_optimal: bool
    deficits_m: dict[str, float]  # by node, the most that it lacks under any loading
    too_fast_ms: dict[str, float]  # by pipe, its velocity where that is over the maximum
    cut_off: tuple[str, ...]  # nodes that no tank reaches, for which nothing was sized
    solves: int
