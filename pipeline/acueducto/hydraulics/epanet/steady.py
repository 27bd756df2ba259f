"""One instant of a Network, solved by EPANET."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np

from acueducto.core.arrays import Floats, Ints, Mask
from acueducto.hydraulics.epanet import codes
from acueducto.hydraulics.epanet.codes import LinkKind, LinkValue, NodeValue
from acueducto.hydraulics.epanet.project import Project, opened
from acueducto.hydraulics.epanet.text import Draft, draft
from acueducto.hydraulics.friction import Friction
from acueducto.hydraulics.graph import reached
from acueducto.hydraulics.network import Network

PRESSURE_DECIMALS = 6  # so that round-off cannot put a valve's outlet under its own setting


@dataclass(frozen=True)
class Solution:
    """Values by id; links are pipes and reducers. If it did not converge, there are none.

    Nodes in `cut_off` have no head or pressure, and links that touch them no head loss.
    """

    converged: bool
    head_m: dict[str, float] = field(default_factory=dict)
    pressure_m: dict[str, float] = field(default_factory=dict)  # zero at a tank's free surface
    demand_m3s: dict[str, float] = field(default_factory=dict)  # negative where a tank supplies
    flow_m3s: dict[str, float] = field(default_factory=dict)  # positive from → to
    velocity_ms: dict[str, float] = field(default_factory=dict)  # never negative
    headloss_m: dict[str, float] = field(default_factory=dict)  # whole link; never negative
    cut_off: tuple[str, ...] = ()
    troubled: tuple[str, ...] = ()  # the reducers that EPANET warned of


def solve(
    network: Network,
    heads_m: Mapping[str, float],
    demands_m3s: Mapping[str, float],
    friction: Friction,
) -> Solution:
    """Heads and flows with each tank at its head. Every pipe needs its size."""
    if not any(node.id in heads_m for node in network.nodes):
        return Solution(True, cut_off=tuple(node.id for node in network.nodes))
    with open_network(network, heads_m, friction) as solver:
        return solver.solve(demands_m3s)


@contextmanager
def open_network(
    network: Network, heads_m: Mapping[str, float], friction: Friction
) -> Iterator["Solver"]:
    """Sets a network with at least one tank up once, for many solves."""
    inp = draft(network, heads_m, {}, friction)
    with opened(inp.text()) as project:
        yield Solver(project, network, inp, heads_m)


def node_positions(project: Project, inp: Draft, network: Network) -> Ints:
    """Where each of the network's nodes is in the project's arrays."""
    names = (inp.node_names[node.id] for node in network.nodes)
    return np.array([project.call("getnodeindex", name) - 1 for name in names], np.intp)


def link_positions(project: Project, inp: Draft, ids: list[str]) -> Ints:
    return np.array([project.call("getlinkindex", inp.link_names[i]) - 1 for i in ids], np.intp)


def fed(project: Project, is_open: Mask) -> Mask:
    """The nodes that water can reach, given that a reducer passes it one way only."""
    valve = project.link_kind == LinkKind.PRV
    pipes = is_open & ~valve
    wet = project.is_source
    while True:
        wet = reached(project.start[pipes], project.end[pipes], wet)
        outlets = project.end[is_open & valve & wet[project.start] & ~wet[project.end]]
        if not len(outlets):
            return wet
        wet[outlets] = True


def doubtful_valves(project: Project) -> list[int]:
    """Those that could not hold their setting, or all if the solve had to freeze their status."""
    return project.devices if project.froze_statuses() else list(project.troubled())


class Solver:
    """Each solve starts from the network as it was opened: no change carries over to the next."""

    def __init__(
        self, project: Project, network: Network, inp: Draft, heads_m: Mapping[str, float]
    ) -> None:
        self._project = project
        self._heads_m = dict(heads_m)
        link_ids = [p.id for p in network.pipes] + [r.id for r in network.reducers]
        self._node_ids = np.array([node.id for node in network.nodes], object)
        self._link_ids = np.array(link_ids, object)
        self._nodes = node_positions(project, inp, network)
        self._links = link_positions(project, inp, link_ids)
        self._node_at = dict(zip(self._node_ids, self._nodes.tolist(), strict=True))
        self._link_at = dict(zip(link_ids, self._links.tolist(), strict=True))
        self._elevation_m = project.nodes(NodeValue.ELEVATION)
        self._opened_mm = project.links(LinkValue.DIAMETER)
        self._settings = project.links(LinkValue.INITIAL_SETTING)
        # What the project holds now, so that only the differences are sent to it.
        self._inner_mm = self._opened_mm
        self._demand_m3s = np.zeros(project.node_count)
        self._is_open = project.links(LinkValue.INITIAL_STATUS) != codes.CLOSED

    def solve(
        self,
        demands_m3s: Mapping[str, float],
        *,
        heads_m: Mapping[str, float] | None = None,
        inner_mm: Mapping[str, float] | None = None,
        closed: Collection[str] = (),
    ) -> Solution:
        """Nodes that are cut off draw nothing, and neither does a demand given at a tank."""
        project = self._project
        is_open = np.ones(project.link_count, np.bool_)
        is_open[[self._link_at[link] for link in closed]] = False
        wet = fed(project, is_open)
        self._set_open(is_open & wet[project.start] & wet[project.end])

        demand = np.zeros(project.node_count)
        demand[[self._node_at[node] for node in demands_m3s]] = list(demands_m3s.values())
        demand[~wet | project.is_source] = 0.0
        for node in np.flatnonzero(demand != self._demand_m3s).tolist():
            project.set_node(node, NodeValue.BASE_DEMAND, demand[node])
        self._demand_m3s = demand

        diameter = self._opened_mm.copy()
        for pipe, size_mm in (inner_mm or {}).items():
            diameter[self._link_at[pipe]] = size_mm
        for link in np.flatnonzero(diameter != self._inner_mm).tolist():
            project.set_link(link, LinkValue.DIAMETER, diameter[link])
        self._inner_mm = diameter

        for tank, head_m in {**self._heads_m, **(heads_m or {})}.items():
            if tank in self._node_at:
                project.set_node(self._node_at[tank], NodeValue.ELEVATION, head_m)
        cut_off = tuple(self._node_ids[~wet[self._nodes]])
        if not project.balance_tightly():
            return Solution(False, cut_off=cut_off)
        return self._solution(wet, cut_off)

    def _set_open(self, is_open: Mask) -> None:
        project = self._project
        project.shut(self._is_open & ~is_open)
        for link in np.flatnonzero(is_open & ~self._is_open).tolist():
            if project.link_kind[link] == LinkKind.PRV:  # "open" would stop it from regulating
                project.set_link(link, LinkValue.INITIAL_SETTING, self._settings[link])
            else:
                project.set_link(link, LinkValue.INITIAL_STATUS, codes.OPEN)
        self._is_open = is_open

    def _solution(self, wet: Mask, cut_off: tuple[str, ...]) -> Solution:
        project = self._project
        head, flow = project.nodes(NodeValue.HEAD), project.links(LinkValue.FLOW)
        if not (np.isfinite(head).all() and np.isfinite(flow).all()):
            return Solution(False, cut_off=cut_off)
        pressure = np.where(project.is_source, 0.0, head - self._elevation_m)
        outflow = np.where(project.is_source, project.nodes(NodeValue.OUTFLOW), self._demand_m3s)
        if project.imbalance_m3s(flow, outflow, wet).any():
            return Solution(False, cut_off=cut_off)
        loss = np.abs(head[project.start] - head[project.end]) * self._is_open

        def by_node(values: Floats, known: Mask) -> dict[str, float]:
            kept = known[self._nodes]
            return dict(zip(self._node_ids[kept], values[self._nodes[kept]].tolist(), strict=True))

        def by_link(values: Floats, known: Mask) -> dict[str, float]:
            kept = known[self._links]
            return dict(zip(self._link_ids[kept], values[self._links[kept]].tolist(), strict=True))

        every_link = np.ones_like(self._is_open)
        return Solution(
            converged=True,
            head_m=by_node(head, wet),
            pressure_m=by_node(pressure.round(PRESSURE_DECIMALS) + 0.0, wet),
            demand_m3s=by_node(outflow, np.ones_like(wet)),
            flow_m3s=by_link(flow, every_link),
            velocity_ms=by_link(speed_ms(flow, self._inner_mm), every_link),
            headloss_m=by_link(loss, wet[project.start] & wet[project.end]),
            cut_off=cut_off,
            troubled=tuple(self._link_ids[np.isin(self._links, doubtful_valves(project))]),
        )


def speed_ms(flow_m3s: Floats, inner_mm: Floats) -> Floats:
    """|Q| / (π D² / 4), for whole arrays."""
    return np.abs(flow_m3s) / (np.pi / 4 * (inner_mm / 1000) ** 2)
