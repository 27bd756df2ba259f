"""Widening a sized network for the fires that the search itself had no time for."""

from collections.abc import Iterator, Mapping, Sequence

from acueducto.design.distribution.candidates import CandidateDiameters, with_sizes
from acueducto.design.distribution.paths import Ways, ways_of
from acueducto.design.sizing.problem import Loading
from acueducto.hydraulics.epanet.steady import Solution, open_network
from acueducto.hydraulics.friction import Friction
from acueducto.hydraulics.network import Network, Pipe
from acueducto.materials.pipes import PipeSize

_MOST_ROUNDS = 60  # for one loading
_BORE_EXPONENT = 4.87


def reinforce(
    network: Network,
    candidates: CandidateDiameters,
    chosen: Mapping[str, int],
    loadings: Sequence[Loading],
    heads_m: Mapping[str, float],
    friction: Friction,
) -> dict[str, int]:
    """Positions in the offers. On the way to the node that lacks most, the pipes that give most
    head for their cost go up a size, until no node lacks any or no pipe can help."""
    choice, ways = dict(chosen), ways_of(network, reducers=False)
    widened_mm: dict[str, float] = {}
    start = with_sizes(network, {pipe: candidates.by_pipe[pipe][i] for pipe, i in choice.items()})
    with open_network(start, heads_m, friction) as solver:
        for loading in [*loadings, *loadings]:  # in a loop, a wider pipe may starve another node
            for _ in range(_MOST_ROUNDS):
                solution = solver.solve(loading.demands_m3s, inner_mm=widened_mm)
                pipes = _to_widen(solution, loading, ways, candidates, choice)
                if not pipes:
                    break
                for pipe in pipes:
                    choice[pipe] += 1
                    widened_mm[pipe] = candidates.by_pipe[pipe][choice[pipe]].inner_mm
    return choice


def _to_widen(
    solution: Solution,
    loading: Loading,
    ways: Ways,
    candidates: CandidateDiameters,
    choice: Mapping[str, int],
) -> list[str]:
    lacks_m = {n: loading.min_pressure_m.get(n, 0.0) - p for n, p in solution.pressure_m.items()}
    node = max(lacks_m, key=lacks_m.__getitem__, default=None)
    if node is None or lacks_m[node] <= 0:
        return []
    steps = []
    for pipe in _feeders(node, solution, ways):
        sizes: tuple[PipeSize, ...] = candidates.by_pipe.get(pipe.id, ())[choice.get(pipe.id, 0) :]
        if len(sizes) > 1:
            kept = (sizes[0].inner_mm / sizes[1].inner_mm) ** _BORE_EXPONENT
            gain_m = solution.headloss_m[pipe.id] * (1 - kept)
            cost = pipe.length_m * (
                candidates.cost_per_m(sizes[1]) - candidates.cost_per_m(sizes[0])
            )
            steps.append((gain_m / max(cost, 1e-9), gain_m, pipe.id))
    steps.sort(reverse=True)
    pipes, lack_m = [], lacks_m[node]
    for worth, gain_m, name in steps:
        # A pipe that has gone up once may still be the best buy, so poor ones wait for a new solve.
        if lack_m <= 0 or worth < steps[0][0] / 4:
            break
        pipes.append(name)
        lack_m -= gain_m
    return pipes


def _feeders(node: str, solution: Solution, ways: Ways) -> Iterator[Pipe]:
    """The pipes that bring most of a node's water, back to the tank or reducer of its zone."""
    while True:
        higher = [
            (abs(solution.flow_m3s[link.id]), other, link)
            for link, other in ways[node]
            if solution.head_m[other] > solution.head_m[node] and isinstance(link, Pipe)
        ]
        if not higher:
            return
        _, node, pipe = max(higher, key=lambda step: step[0])
        yield pipe
