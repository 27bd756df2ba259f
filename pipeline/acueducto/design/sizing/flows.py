"""The search for the best way to share the flow among the loops.

A pipe's cost grows more slowly than its flow, so cheap designs carry the water along a spanning
tree and close the loops with small pipes. Each tree has its own local optimum: the search starts
from trees of short paths and then swaps their links.
"""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from acueducto.design.sizing.relaxation import Point, Relaxation
from acueducto.hydraulics.graph import Forest

WIDEST_REACH, NARROWEST_REACH = 0.6, 0.05
MOST_STEPS = 25
MOST_KEPT = 12
SETTLED = 3e-4  # a gain under this share of the cost is none


def explore(relaxation: Relaxation, until: float, random: np.random.Generator) -> list[Point]:
    """Distinct local optima, best first. It stops when the model's work reaches `until`."""
    model = relaxation.model
    begun, found = model.work, list[Point]()
    while model.work < begun + 0.25 * (until - begun) or not found:
        point = _from_tree(relaxation, random, spread=0.6 if found else 0.0)
        point = point or relaxation.at(model.choices.top)
        if point is None:
            break
        found.append(descend(relaxation, point, until))
    if not found:
        return []
    current, stalled = min(found, key=lambda point: point.value), 0
    loops = max(int(model.live.sum() - (~model.fixed).sum()), 1)
    while model.work < until:
        kicked = _swapped(relaxation, current, random)
        if kicked is None:
            continue
        found.append(descend(relaxation, kicked, until, rival=current.value))
        stalled = 0 if found[-1].value < current.value * (1 - SETTLED) else stalled + 1
        warmth = 0.001 * (until - model.work) / (until - begun)
        if found[-1].value < current.value * (1 + warmth * random.exponential()):
            current = found[-1]
        if stalled > 4 + 2 * loops:  # its swaps are used up, so go on from another optimum
            others = _distinct(found)
            current, stalled = others[random.integers(len(others))], 0
    return _distinct(found)


def _distinct(points: list[Point]) -> list[Point]:
    kept: list[Point] = []
    for point in sorted(points, key=lambda point: point.value):
        if len(kept) < MOST_KEPT and all(abs(point.position - p.position).max() > 1 for p in kept):
            kept.append(point)
    return kept


def descend(relaxation: Relaxation, point: Point, until: float, rival: float = np.inf) -> Point:
    """Steps while the cost falls, with shorter steps as it settles. Gives up far above a rival."""
    reach = WIDEST_REACH
    for _ in range(MOST_STEPS):
        after = relaxation.step(point, reach)
        if after is None:
            break
        gain, point = point.value - after.value, after
        if 0 <= 4 * gain < point.value - rival * 1.002:
            break
        if gain < SETTLED * point.value or relaxation.model.work > until:
            reach /= 3
            if reach < NARROWEST_REACH:
                break
    return point


def _from_tree(relaxation: Relaxation, random: np.random.Generator, spread: float) -> Point | None:
    """The best design for the flows of a tree of shortest paths, by lengths scattered at random."""
    model = relaxation.model
    weight = (model.length_m + 1e-3) * np.exp(spread * random.standard_normal(len(model.start)))
    nodes = len(model.fixed)
    graph = csr_array((weight, (model.start, model.end)), shape=(nodes, nodes))
    far = dijkstra(graph, directed=False, indices=np.flatnonzero(model.fixed), min_only=True)
    detour = weight - np.abs(far[model.start] - far[model.end])
    sized = np.zeros(len(weight), np.bool_)
    sized[model.link[model.is_pipe]] = True
    left_out = np.zeros_like(sized)
    left_out[Forest(model.start, model.end, model.fixed, np.lexsort((detour, sized))).chords] = True
    left_out &= sized
    model.work += 500 + 4 * len(weight)
    highest = np.where(left_out[model.link], 0.0, model.choices.hull_last)
    # Pipes as wide as can be lose so little that EPANET sends nearly all the water along the tree.
    point = relaxation.at(highest)
    point = point and relaxation.step(point, 0.0, highest=highest, ignored=left_out)
    return point and Point(point.position, point.state, np.inf)


def _swapped(relaxation: Relaxation, point: Point, random: np.random.Generator) -> Point | None:
    """Shrinks a link of the tree that carries the most flow, and widens the other way round."""
    model = relaxation.model
    order = np.argsort(-np.abs(point.state.flow_m3s).sum(axis=0), kind="stable")
    forest = Forest(model.start, model.end, model.fixed, order)
    model.work += 200 + 3 * len(order)
    level = np.zeros(len(order))
    level[model.link] = point.position * model.is_pipe
    for _ in range(1 + random.poisson(0.5)):
        chord = forest.chords[random.integers(len(forest.chords))]
        sides = forest.loop(chord)
        side = random.integers(2)
        near, far = (sides[side], sides[1 - side]) if sides[side] else (sides[1 - side], [])
        if not near:
            continue
        cut = int(len(near) * random.random() ** 2)
        widened = [chord, *near[:cut], *far]
        level[widened] = np.maximum(level[widened], max(level[near[cut]], 1.0))
        level[near[cut]] = 0.0
    position = np.minimum(level[model.link], model.choices.hull_last)
    return relaxation.at(np.where(model.is_pipe, position, point.position))
