"""Outlets whose flow depends on their pressure, opened and shut many times over."""

from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np

from acueducto.core.arrays import Floats
from acueducto.hydraulics.epanet.codes import NodeValue, Option
from acueducto.hydraulics.epanet.project import Project, opened
from acueducto.hydraulics.epanet.steady import node_positions
from acueducto.hydraulics.epanet.text import draft
from acueducto.hydraulics.friction import Friction
from acueducto.hydraulics.network import Network

# With nothing at all flowing through it, EPANET cannot settle whether a reducing valve is shut.
_DRIP_M3S = 1e-7
_ACCURACIES = (1e-3, 1e-2)


def outflows_m3s(
    network: Network,
    heads_m: Mapping[str, float],
    friction: Friction,
    outlets: Sequence[str],
    coefficients: Floats,
) -> tuple[Floats, Floats]:
    """Q = C·√p at each of the `outlets`, which are distinct junctions, for each row of C; and the
    pressure at each node of the network.

    An outlet under suction takes nothing in. A row that does not balance is NaN.
    """
    inp = draft(network, heads_m, dict.fromkeys(outlets, _DRIP_M3S), friction)
    flows_m3s = np.full(coefficients.shape, np.nan)
    pressures_m = np.full((len(coefficients), len(network.nodes)), np.nan)
    with opened(inp.text()) as project:
        project.call("setoption", Option.EMITTER_BACKFLOW, 0)
        nodes = node_positions(project, inp, network)
        position = dict(zip((node.id for node in network.nodes), nodes.tolist(), strict=True))
        at, before = np.array([position[name] for name in outlets]), np.zeros(len(outlets))
        level_m = project.nodes(NodeValue.ELEVATION)
        for draw, row in enumerate(coefficients / project.m3s_per_flow):
            for changed in np.flatnonzero(row != before).tolist():
                project.set_node(int(at[changed]), NodeValue.EMITTER, float(row[changed]))
            before = row
            if any(map(partial(_balances, project), _ACCURACIES)):
                flows_m3s[draw] = project.nodes(NodeValue.OUTFLOW)[at] - _DRIP_M3S
                pressures_m[draw] = (project.nodes(NodeValue.HEAD) - level_m)[nodes]
    return flows_m3s.clip(min=0), pressures_m


def _balances(project: Project, accuracy: float) -> bool:
    project.call("setoption", Option.ACCURACY, accuracy)
    project.restart()
    return project.balance()
