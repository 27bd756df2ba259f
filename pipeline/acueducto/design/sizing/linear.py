"""The network's equations, linearised about a solved design.

A link that is made to lose e more metres obeys a·δH(start) − b·δH(end) − g·δq = e, and flow is
conserved at every node whose head is not fixed. For a pipe a = b = 1 and g = dh/dq.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csc_array
from scipy.sparse.linalg import splu

from acueducto.core.arrays import Floats, Ints
from acueducto.design.sizing.model import Model, State
from acueducto.hydraulics.epanet import codes
from acueducto.hydraulics.epanet.codes import LinkKind

_FLATTEST = 1e-4  # m per m³/s: a loop of links with no gradient would leave its flow undetermined
_SHUT = 1e10


@dataclass(frozen=True)
class Tangents:
    at_start: Floats  # a
    at_end: Floats  # b
    gradient: Floats  # g


def tangents(model: Model, state: State, loading: int) -> Tangents:
    """A pump's curve is taken as a parabola. EPANET judges every design, so that will do."""
    kind, status = model.kind, state.status[loading]
    flow = np.maximum(np.abs(state.flow_m3s[loading]), 1e-7)
    gradient = model.exponent * np.abs(model.losses_m(state, loading)) / flow
    gradient[kind == LinkKind.PUMP] *= 0.5
    active = status == codes.ACTIVE
    reducing, sustaining = active & (kind == LinkKind.PRV), active & (kind == LinkKind.PSV)
    gradient[reducing | sustaining | (kind == LinkKind.PBV)] = 0.0
    gradient[(status == codes.CLOSED) | (active & (kind == LinkKind.FCV))] = _SHUT
    return Tangents(1.0 - reducing, 1.0 - sustaining, gradient.clip(_FLATTEST, _SHUT))


class Response:
    """How every head and flow of one loading answers to more loss in a link."""

    def __init__(self, model: Model, state: State, loading: int) -> None:
        self._nodes, links = len(model.fixed), len(model.start)
        slopes = tangents(model, state, loading)
        self.gradient = slopes.gradient
        node, link = np.arange(self._nodes), self._nodes + np.arange(links)
        free = 1.0 - model.fixed
        entries = (
            (link, model.start, slopes.at_start),
            (link, model.end, -slopes.at_end),
            (link, link, -slopes.gradient),
            (model.start, link, free[model.start]),
            (model.end, link, -free[model.end]),
            (node, node, model.fixed + 1e-14),  # a valve may leave a head otherwise undetermined
        )
        rows, columns, values = (np.concatenate(part) for part in zip(*entries, strict=True))
        self._size = self._nodes + links
        self._factors = splu(csc_array((values, (rows, columns)), shape=(self._size, self._size)))
        self._model = model
        model.work += 400 + 2.0 * self._size

    def to_loss_in(self, links: Ints) -> tuple[Floats, Floats]:
        """Changes of head and of flow for a metre more in each link, with a row for each link."""
        unit = np.zeros((self._size, len(links)), order="F")
        unit[self._nodes + links, np.arange(len(links))] = 1.0
        change = self._factors.solve(unit).T
        self._model.work += 0.04 * self._size * len(links)
        return change[:, : self._nodes], change[:, self._nodes :]

    def influence_on(self, node: int) -> Floats:
        """The change of one node's head for a metre more loss in each link."""
        unit = np.zeros(self._size)
        unit[node] = 1.0
        self._model.work += 0.1 * self._size
        influence: Floats = self._factors.solve(unit, "T")[self._nodes :]
        return influence
