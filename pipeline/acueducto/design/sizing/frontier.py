"""The exact sizing of a branched network under one loading, by dynamic programming.

From the leaves up, each branch keeps its frontier: for every head that it might be given, the least
it can cost. This proves the optimum of trees far too large for branch and bound.
"""

from dataclasses import dataclass

import numpy as np

from acueducto.core.arrays import Floats, Ints
from acueducto.design.sizing.branched import Tree
from acueducto.hydraulics.graph import Forest

_ROUND_OFF_M = 1e-9


@dataclass(frozen=True)
class Frontier:
    need_m: Floats  # rising
    cost: Floats  # falling


def cheapest(tree: Tree, loading: int, most_points: int) -> tuple[Ints | None, bool]:
    """The cheapest design that gives every node its least head, and whether that is exact.

    It is not if a frontier had to be thinned to `most_points`; the design is feasible even so.
    """
    model, head = tree.model, tree.largest.head_m[loading]
    live = np.flatnonzero(model.live)
    descent = Forest(model.start, model.end, model.fixed, live).descent
    decision_of = dict(zip(model.link.tolist(), range(len(model.link)), strict=True))
    drop_m = np.where(tree.throttles[loading], 0.0, model.losses_m(tree.largest, loading))
    below = {
        node: Frontier(model.target.min_head_m[loading, [node]], np.zeros(1)) for node, _ in descent
    }
    steps, exact = [], True
    for node, link in reversed(descent):
        downwards = model.end[link] == node
        parent = int(model.start[link] if downwards else model.end[link])
        decision = decision_of.get(link)
        options, loss, price = np.zeros(1, np.intp), drop_m[[link]], np.zeros(1)
        if decision is not None:
            options = np.flatnonzero(tree.allowed[decision])
            loss = loss + tree.extra_m[loading, decision, options]
            price = model.choices.cost[decision, options]
        loss = loss if downwards else -loss
        branch = below.pop(node)
        usable = branch.need_m <= tree.outlet_m[link]
        need = (loss[:, None] + branch.need_m[usable]).ravel()
        cost = (price[:, None] + branch.cost[usable]).ravel()
        kept = _undominated(need, cost, head[parent] + _ROUND_OFF_M)
        if not len(kept):
            return None, False
        model.work += 60 + 0.03 * len(need)
        if len(kept) > most_points:
            kept, exact = kept[_thinned(cost[kept], most_points)], False
        taken = kept // usable.sum()
        turns = np.r_[True, taken[1:] != taken[:-1]]
        steps.append(
            (node, parent, link, need[kept[turns]], taken[turns].astype(np.int16), options, loss)
        )
        if parent in below:
            below[parent] = _joined(below[parent], Frontier(need[kept], cost[kept]))

    design, given = model.choices.hull[:, 0].copy(), head.copy()
    for node, parent, link, need, taken, options, loss in reversed(steps):
        choice = taken[np.searchsorted(need, given[parent] + 2 * _ROUND_OFF_M, "right") - 1]
        given[node] = min(given[parent] - loss[choice], tree.outlet_m[link])
        if link in decision_of:
            design[decision_of[link]] = options[choice]
    return design, exact


def _undominated(need_m: Floats, cost: Floats, available_m: float) -> Ints:
    """The attainable points that no other beats in both head and cost, by rising need."""
    attainable = np.flatnonzero(need_m <= available_m)
    order = attainable[np.argsort(need_m[attainable], kind="stable")]
    least = np.minimum.accumulate(cost[order])
    return order[np.diff(least, prepend=np.inf) < 0]


def _thinned(cost: Floats, count: int) -> Ints:
    """Of the points in each band of cost, the one that needs least head. Bands widen upwards."""
    band = np.sqrt((cost - cost[-1]) / (cost[0] - cost[-1])) * count
    return np.flatnonzero(np.diff(np.ceil(band), prepend=np.inf))


def _joined(one: Frontier, other: Frontier) -> Frontier:
    """Two branches that hang from the same node."""
    need = np.sort(np.r_[one.need_m, other.need_m], kind="stable")
    need = need[np.searchsorted(need, max(one.need_m[0], other.need_m[0]), "right") - 1 :]
    costs = (f.cost[np.searchsorted(f.need_m, need, "right") - 1] for f in (one, other))
    return Frontier(need, np.add(*costs))
