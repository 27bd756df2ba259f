"""The boxes and reducing valves that a node table states, made into links."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace

import networkx as nx

from acueducto.design.distribution.cutting import unused
from acueducto.hydraulics.network import BOX_WATER_M
from acueducto.ingest.network.model import NetworkTables, NodeRow, ReducerRow
from acueducto.words import text


def with_devices(tables: NetworkTables, tanks: Collection[str]) -> NetworkTables:
    """Such a node is the inlet. The pipes that lead away from the tanks leave from a new outlet."""
    devices = {node.id: node for node in tables.nodes if node.device and not node.faulty}
    if not devices:
        return tables
    taken = {node.id for node in tables.nodes} | set(tanks)
    outlets = {name: unused(f"{name}/b", taken) for name in devices}
    inlets = _inlet_pipes(tables, tanks, devices)

    def end(name: str, number: int) -> str:
        return outlets[name] if name in devices and number != inlets.get(name, number) else name

    pipes = [
        replace(pipe, from_node=end(pipe.from_node, at), to_node=end(pipe.to_node, at))
        for at, pipe in enumerate(tables.pipes)
    ]
    graph = nx.Graph((pipe.from_node, pipe.to_node) for pipe in pipes)
    nodes, reducers, findings = list(tables.nodes), list(tables.reducers), list(tables.findings)
    for name, node in devices.items():
        assert node.device is not None
        nodes.append(
            NodeRow(outlets[name], node.place, node.point, node.x, node.y, node.elevation_m)
        )
        setting_m = BOX_WATER_M if node.setting_m is None else node.setting_m
        reducers.append(ReducerRow(name, node.device, name, outlets[name], setting_m))
        if outlets[name] not in graph or (
            name in graph and nx.has_path(graph, name, outlets[name])
        ):
            words = text(
                f"network_files.{'bypassed' if outlets[name] in graph else 'leads_nowhere'}",
                node=name,
            )
            findings.append(node.place.problem("nodes.device", words, name))
    return replace(
        tables,
        nodes=tuple(nodes),
        pipes=tuple(pipes),
        reducers=tuple(reducers),
        findings=tuple(findings),
    )


def _inlet_pipes(
    tables: NetworkTables, tanks: Collection[str], devices: Collection[str]
) -> dict[str, int]:
    """By node, the position of the pipe that reaches it through fewest devices."""
    ways = defaultdict(list)
    for number, pipe in enumerate(tables.pipes):
        ways[pipe.from_node].append((number, pipe.to_node))
        ways[pipe.to_node].append((number, pipe.from_node))
    for reducer in tables.reducers:
        ways[reducer.from_node].append((-1, reducer.to_node))
    inlets: dict[str, int] = {}
    seen, starts = set(tanks), list(tanks)
    while starts:
        zone, starts = starts, []
        for node in zone:
            for number, other in ways[node]:
                if other not in seen:
                    seen.add(other)
                    inlets[other] = number
                    (starts if other in devices else zone).append(other)
    return inlets
