"""The exact sizing of a network without loops, as a mixed-integer programme.

The demands fix every flow, so each option's head loss is a known number and the heads are linear
in the choices.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from acueducto.core.arrays import Floats, Ints, Mask
from acueducto.design.sizing.model import Model, State
from acueducto.design.sizing.programme import Programme, is_optimal, quiet_highs
from acueducto.design.sizing.relaxation import MOST_LOSS_M, outlet_heads_m
from acueducto.hydraulics.epanet import codes
from acueducto.hydraulics.epanet.codes import LinkKind

_NOT_LINEAR = (LinkKind.PSV, LinkKind.FCV)


@dataclass(frozen=True)
class Tree:
    """A branched network, measured from its design with the largest pipes."""

    model: Model
    largest: State
    allowed: Mask  # by decision and option: those that keep to the velocity
    extra_m: Floats  # by loading, decision and option: the loss beyond that of the largest
    throttles: Mask  # by loading and link: reducing valves that are not shut
    outlet_m: Floats  # by link: the most head that it lets through


def as_tree(model: Model, largest: State) -> Tree | None:
    """None unless the demands alone fix every flow."""
    if not model.has_fixed_demands or model.in_loop.any() or np.isin(model.kind, _NOT_LINEAR).any():
        return None
    choices = model.choices
    every, columns = np.arange(len(choices)), np.arange(choices.size.shape[1])[None, :]
    losses = np.array(
        [model.option_losses_m(every, columns, flow[model.link]) for flow in largest.flow_m3s]
    )
    extra_m = losses - losses[:, :, -1:]
    area_m2 = (np.abs(largest.flow_m3s) / model.target.max_velocity_ms).max(axis=0)[model.link]
    allowed = (columns <= choices.last[:, None]) & (np.abs(extra_m).max(axis=0) < MOST_LOSS_M)
    allowed &= (np.pi / 4e6 * choices.size**2 >= area_m2[:, None]) | ~model.is_pipe[:, None]
    throttles = (model.kind == LinkKind.PRV) & (largest.status != codes.CLOSED)
    return Tree(model, largest, allowed, extra_m, throttles, outlet_heads_m(model, largest))


def optimum(tree: Tree, start: Ints | None, until: float) -> tuple[Ints | None, bool]:
    """The best design that HiGHS finds with the work allowed, and whether it proved it best."""
    model, programme = tree.model, Programme()
    cost = model.choices.cost
    picks = programme.columns(cost / (float(cost.mean()) or 1.0), 0.0, tree.allowed, whole=True)
    programme.put(programme.rows(np.ones(len(cost)), 1.0)[:, None], picks, tree.allowed)
    for loading in range(len(tree.extra_m)):
        _add_heads(programme, tree, loading, picks)
    # A good start makes HiGHS's own heuristics, whose work cannot be counted, needless.
    highs = quiet_highs(
        mip_rel_gap=0.0,
        mip_abs_gap=1e-7,
        mip_feasibility_tolerance=1e-7,
        mip_heuristic_run_rins=False,
        mip_heuristic_run_rens=False,
        mip_heuristic_run_root_reduced_cost=False,
    )
    programme.load(highs)
    if start is not None:
        taken = np.arange(cost.shape[1]) == start[:, None]
        highs.setSolution(picks.size, picks.ravel().astype(np.int32), taken.ravel() * 1.0)
    nodes_counted = 0

    def count_work(event: Any) -> None:
        nonlocal nodes_counted
        nodes, nodes_counted = (
            event.data_out.mip_node_count - nodes_counted,
            event.data_out.mip_node_count,
        )
        model.work += programme.row_count * (15 + 2 * nodes)
        event.interrupt(model.work > until)

    highs.cbMipInterrupt += count_work
    highs.run()
    solution = highs.getSolution()
    if not solution.value_valid:
        return None, False
    return np.array(solution.col_value)[picks].argmax(axis=1), is_optimal(highs)


def _add_heads(programme: Programme, tree: Tree, loading: int, picks: Ints) -> None:
    """The variables are the changes of head from the design with the largest pipes."""
    model, head, throttles = tree.model, tree.largest.head_m[loading], tree.throttles[loading]
    shut = tree.largest.status[loading] == codes.CLOSED
    lowest = np.where(model.fixed, 0.0, model.target.min_head_m[loading] - head)
    highest = np.where(model.fixed, 0.0, model.target.max_head_m[loading] - head)
    outlets = model.end[throttles]
    to_setting = (tree.outlet_m[throttles] - head[outlets]).clip(min=0)
    highest[outlets] = np.minimum(highest[outlets], to_setting)
    heads = programme.columns(0.0, lowest, highest)
    links = programme.rows(
        np.where(shut, -np.inf, np.where(throttles, -model.losses_m(tree.largest, loading), 0.0)),
        np.where(shut | throttles, np.inf, 0.0),
    )
    programme.put(links, heads[model.start], 1.0)
    programme.put(links, heads[model.end], -1.0)
    programme.put(links[model.link, None], picks, -tree.extra_m[loading] * tree.allowed)
