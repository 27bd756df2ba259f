"""A distribution network as plain data. Nodes and links have separate ids, as in EPANET."""

from dataclasses import dataclass
from typing import Literal

BOX_WATER_M = 0.6  # the water in a break-pressure box, over its ground
FLOAT_VALVE_M = 1.5  # the head that drives a box's flow through its float valve
FLOAT_VALVE_MAX_M = 80.0  # float valves do not last against much more


@dataclass(frozen=True)
class Node:
    id: str
    elevation_m: float  # of the ground
    x: float
    y: float
    kind: Literal["junction", "tank"] = "junction"  # a tank's node has the tank's id


@dataclass(frozen=True)
class Pipe:
    id: str
    from_node: str
    to_node: str
    length_m: float
    inner_mm: float | None  # None until it is sized
    hazen_c: float | None = None  # known wherever the campaign's friction formula needs it
    roughness_mm: float | None = None
    minor_k: float = 0.0
    catalog: str | None = None
    size: str | None = None
    material: str | None = None
    nominal_mm: float | None = None
    rating_m: float | None = None
    existing: bool = False  # in the ground already: neither sized nor paid for
    vertices: tuple[tuple[float, float], ...] = ()  # the bends between its two nodes
    part_of: str | None = None  # the pipe that it was cut from


@dataclass(frozen=True)
class Reducer:
    """The link, of no length, that starts a lower pressure zone."""

    id: str
    kind: Literal["break_box", "reducing_valve"]
    from_node: str
    to_node: str
    outlet_pressure_m: float = 0.0  # held at `to_node`; in a box, the depth of its water
    placed: bool = False  # by the design, so it is new even between existing pipes


@dataclass(frozen=True)
class Network:
    nodes: tuple[Node, ...] = ()
    pipes: tuple[Pipe, ...] = ()
    reducers: tuple[Reducer, ...] = ()
    schematic: bool = False  # some coordinates were drawn for reading, not surveyed

    @property
    def ids(self) -> set[str]:
        return {
            *(n.id for n in self.nodes),
            *(p.id for p in self.pipes),
            *(r.id for r in self.reducers),
        }
