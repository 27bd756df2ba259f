"""Hardy Cross's balance of loops. It shares no code with EPANET, so each checks the other."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from acueducto.hydraulics.friction import HAZEN_EXPONENT, Friction, minor_loss_m
from acueducto.hydraulics.loops import Loop, Loops, loops_sharing_least, short_loops
from acueducto.hydraulics.network import Pipe

CLOSURE_M = 1e-5  # around every loop
MOST_ITERATIONS = 400
MOST_ROWS = 20_000  # of tables kept, besides the last iteration's
_TRICKLE_M3S = 1e-7  # the flow at which a still pipe's h/Q is taken


@dataclass(frozen=True)
class Row:
    """A pipe as its loop sees it: flow and loss are positive along the loop."""

    pipe: str
    flow_m3s: float
    headloss_m: float
    loss_per_flow: float  # |h/Q|, in s/m²


@dataclass(frozen=True)
class LoopTable:
    """One correction of one loop, from the flows that the loops before it left."""

    iteration: int
    loop: int
    rows: tuple[Row, ...]
    fall_m: float  # from the first tank to the last, on a path between two; 0 on a closed loop
    correction_m3s: float  # −(Σh − fall) / (n Σ|h/Q|)

    @property
    def closure_m(self) -> float:
        return sum(row.headloss_m for row in self.rows) - self.fall_m


@dataclass(frozen=True)
class Balance:
    converged: bool
    exponent: float  # n
    flow_m3s: dict[str, float]
    head_m: dict[str, float]
    corrections_m3s: tuple[float, ...]  # the largest of each iteration
    tables: tuple[LoopTable, ...]

    @property
    def loops(self) -> int:
        return max((table.loop for table in self.tables), default=0)


def balance(
    pipes: Sequence[Pipe],
    heads_m: Mapping[str, float],
    demands_m3s: Mapping[str, float],
    friction: Friction,
) -> Balance:
    """Flows and heads, with `heads_m` held. Every pipe must be joined to one of those nodes.

    The loops are first the short ones. If a thin pipe that two of them share makes that too slow,
    they are drawn again so that they share only the pipes that resist least.
    """
    first = _iterate(short_loops(pipes, heads_m), heads_m, demands_m3s, friction)
    if first.converged:
        return first

    def resistance(pipe: Pipe) -> float:
        return _row(pipe, first.flow_m3s[pipe.id], friction).loss_per_flow

    return _iterate(loops_sharing_least(pipes, heads_m, resistance), heads_m, demands_m3s, friction)


def _iterate(
    found: Loops, heads_m: Mapping[str, float], demands_m3s: Mapping[str, float], friction: Friction
) -> Balance:
    exponent = HAZEN_EXPONENT if friction.formula == "hazen-williams" else 2.0
    flow_m3s = _first_flows(found, demands_m3s)

    def correct(iteration: int, number: int, loop: Loop) -> LoopTable:
        rows = tuple(_row(pipe, sign * flow_m3s[pipe.id], friction) for pipe, sign in loop.steps)
        closure_m = sum(row.headloss_m for row in rows) - loop.fall_m
        correction_m3s = -closure_m / (exponent * sum(row.loss_per_flow for row in rows))
        for pipe, sign in loop.steps:
            flow_m3s[pipe.id] += sign * correction_m3s
        return LoopTable(iteration, number, rows, loop.fall_m, correction_m3s)

    kept: list[LoopTable] = []
    corrections_m3s: list[float] = []
    converged, rows = not found.loops, sum(len(loop.steps) for loop in found.loops)
    while not converged and (iteration := len(corrections_m3s) + 1) <= MOST_ITERATIONS:
        tables = [correct(iteration, n, loop) for n, loop in enumerate(found.loops, 1)]
        corrections_m3s.append(max(abs(table.correction_m3s) for table in tables))
        converged = all(abs(table.closure_m) < CLOSURE_M for table in tables)
        if converged or iteration == MOST_ITERATIONS or iteration * rows <= MOST_ROWS:
            kept += tables
    head_m = dict(heads_m)
    for pipe, nearer, farther in found.tree:
        outward_m3s = flow_m3s[pipe.id] * (1 if pipe.from_node == nearer else -1)
        head_m[farther] = head_m[nearer] - _loss_m(pipe, outward_m3s, friction)
    return Balance(converged, exponent, flow_m3s, head_m, tuple(corrections_m3s), tuple(kept))


def _first_flows(found: Loops, demands_m3s: Mapping[str, float]) -> dict[str, float]:
    """Flows that meet every demand along the tree, with none in the pipes that close loops."""
    flow_m3s = {pipe.id: 0.0 for loop in found.loops for pipe, _ in loop.steps}
    beyond_m3s = defaultdict(float, demands_m3s)
    for pipe, nearer, farther in reversed(found.tree):
        flow_m3s[pipe.id] = beyond_m3s[farther] * (1 if pipe.from_node == nearer else -1)
        beyond_m3s[nearer] += beyond_m3s[farther]
    return flow_m3s


def _row(pipe: Pipe, flow_m3s: float, friction: Friction) -> Row:
    size_m3s = max(abs(flow_m3s), _TRICKLE_M3S)
    per_flow = _loss_m(pipe, size_m3s, friction) / size_m3s
    return Row(pipe.id, flow_m3s, per_flow * flow_m3s, per_flow)


def _loss_m(pipe: Pipe, flow_m3s: float, friction: Friction) -> float:
    assert pipe.inner_mm is not None
    bore_m = pipe.inner_mm / 1000
    wall_m = friction.loss_m(flow_m3s, pipe.length_m, bore_m, pipe.hazen_c, pipe.roughness_mm)
    return wall_m + minor_loss_m(flow_m3s, bore_m, pipe.minor_k)
