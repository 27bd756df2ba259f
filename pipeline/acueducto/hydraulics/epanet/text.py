"""A Network as the sections of an input file that EPANET 2.2 and later read."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import count

from acueducto.core.units import LITRES_PER_M3
from acueducto.hydraulics.epanet.codes import REFERENCE_VISCOSITY_M2S, Formula
from acueducto.hydraulics.epanet.names import id_note, portable_names
from acueducto.hydraulics.friction import Friction
from acueducto.hydraulics.network import Network, Node, Pipe
from acueducto.ingest.inp.lines import SMOOTHEST_MM

SHORTEST_M = 0.001  # EPANET refuses a pipe of no length
STUB_MM = 300.0


@dataclass(frozen=True)
class Draft:
    """The lines of each section, and the name that each of the network's ids has in them."""

    sections: dict[str, list[str]]
    node_names: dict[str, str]
    link_names: dict[str, str]

    def text(self) -> str:
        blocks = (f"[{name}]\n" + "\n".join(rows) for name, rows in self.sections.items() if rows)
        return "\n\n".join([*blocks, "[END]\n"])


def draft(
    network: Network,
    heads_m: Mapping[str, float],
    demands_m3s: Mapping[str, float],
    friction: Friction,
) -> Draft:
    """One instant, in L/s. Nodes in `heads_m` are reservoirs, and reducers are reducing valves."""
    network = _with_stubs(network, heads_m)
    nodes = portable_names(node.id for node in network.nodes)
    links = portable_names(_link_ids(network))
    widest_mm: dict[str, float] = {}
    for pipe in network.pipes:
        for end in (pipe.from_node, pipe.to_node):
            widest_mm[end] = max(widest_mm.get(end, 0.0), pipe.inner_mm or 0.0)
    sections = {
        "TITLE": [],
        "JUNCTIONS": [
            row(nodes[n.id], n.elevation_m, demands_m3s.get(n.id, 0.0) * LITRES_PER_M3)
            + id_note(n.id, nodes[n.id])
            for n in network.nodes
            if n.id not in heads_m
        ],
        "RESERVOIRS": [
            row(nodes[n.id], heads_m[n.id]) + id_note(n.id, nodes[n.id])
            for n in network.nodes
            if n.id in heads_m
        ],
        "TANKS": [],
        "PIPES": [
            row(links[p.id], nodes[p.from_node], nodes[p.to_node], *_pipe_figures(p, friction))
            + id_note(p.id, links[p.id])
            for p in network.pipes
        ],
        "VALVES": [
            row(links[r.id], nodes[r.from_node], nodes[r.to_node])
            + row(widest_mm.get(r.from_node) or STUB_MM, "PRV", r.outlet_pressure_m, 0)
            + id_note(r.id, links[r.id])
            for r in network.reducers
        ],
        "TIMES": [row("DURATION", "0")],
        "OPTIONS": [
            row("UNITS", "LPS"),
            row("HEADLOSS", "H-W" if friction.formula == "hazen-williams" else "D-W"),
            row("VISCOSITY", friction.viscosity_m2s / REFERENCE_VISCOSITY_M2S),
            row("TRIALS", 200),
            row("ACCURACY", 0.0001),
            row("UNBALANCED", "CONTINUE", 10),
        ],
        "COORDINATES": [row(nodes[n.id], n.x, n.y) for n in network.nodes],
        "VERTICES": [row(links[p.id], x, y) for p in network.pipes for x, y in p.vertices],
    }
    return Draft(sections, nodes, links)


def row(*fields: str | float) -> str:
    return "".join(f" {f:<15}" if isinstance(f, str) else f" {f:<15.12g}" for f in fields)


def _pipe_figures(pipe: Pipe, friction: Friction) -> tuple[float, float, float, float, str]:
    """Length, diameter, roughness, minor loss and status, as a line of [PIPES] gives them."""
    if pipe.inner_mm is None:
        raise ValueError(f"pipe {pipe.id} has no size")
    coefficient = roughness(friction, pipe.hazen_c, pipe.roughness_mm)
    return max(pipe.length_m, SHORTEST_M), pipe.inner_mm, coefficient, pipe.minor_k, "Open"


def formula_of(friction: Friction) -> Formula:
    hazen = friction.formula == "hazen-williams"
    return Formula.HAZEN_WILLIAMS if hazen else Formula.DARCY_WEISBACH


def roughness(friction: Friction, hazen_c: float | None, roughness_mm: float | None) -> float:
    """The coefficient that the formula takes. With flows in L/s, EPANET reads roughness in mm."""
    coefficient = hazen_c if friction.formula == "hazen-williams" else roughness_mm
    if coefficient is None:
        raise ValueError(f"a pipe has no coefficient for {friction.formula}")
    return max(coefficient, SMOOTHEST_MM)


def stub(name: str, from_node: str, to_node: str) -> Pipe:
    """A pipe that loses no head worth counting."""
    return Pipe(name, from_node, to_node, 0.1, STUB_MM, hazen_c=150.0, roughness_mm=0.001)


def spare_ids(network: Network) -> Iterator[str]:
    """Ids that neither a node nor a link of the network has."""
    taken = network.ids
    return (name for serial in count(1) if (name := f"~{serial}") not in taken)


def _link_ids(network: Network) -> list[str]:
    return [pipe.id for pipe in network.pipes] + [reducer.id for reducer in network.reducers]


def _with_stubs(network: Network, heads_m: Mapping[str, float]) -> Network:
    """EPANET lets no reducing valve touch a reservoir, or another's outlet: a stub parts them."""
    by_id = {node.id: node for node in network.nodes}
    outlets = Counter(reducer.to_node for reducer in network.reducers)
    nodes, pipes, reducers = list(network.nodes), list(network.pipes), []
    spare = spare_ids(network)

    def beside(node_id: str) -> str:
        name, node = next(spare), by_id[node_id]
        nodes.append(Node(name, node.elevation_m, node.x, node.y))
        pipes.append(stub(name, node_id, name))
        return name

    for reducer in network.reducers:
        inlet, outlet = reducer.from_node, reducer.to_node
        inlet = beside(inlet) if inlet in heads_m or outlets[inlet] else inlet
        outlet = beside(outlet) if outlet in heads_m or outlets[outlet] > 1 else outlet
        reducers.append(replace(reducer, from_node=inlet, to_node=outlet))
    if by_id and all(node_id in heads_m for node_id in by_id):
        beside(network.nodes[0].id)  # nor does it solve a network with no junction
    return replace(network, nodes=tuple(nodes), pipes=tuple(pipes), reducers=tuple(reducers))
