"""The network's peak flow, shared among its nodes."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import networkx as nx
import pandas as pd

from acueducto.campaign.network import AllocationMethod
from acueducto.core.findings import Finding, some
from acueducto.core.units import LITRES_PER_M3
from acueducto.core.workings import Given, Working
from acueducto.demand.allocation.choice import Basis, mostly_located
from acueducto.demand.allocation.geometry import (
    connect_households,
    household_weights,
    service_areas,
)
from acueducto.demand.allocation.model import Allocation
from acueducto.demand.allocation.shares import (
    conserved,
    halved,
    lot_shares,
    served_lengths,
    tank_shares,
)
from acueducto.hydraulics.network import Network
from acueducto.words import text


@dataclass(frozen=True)
class Load:
    """What is to be shared."""

    total_m3s: float | None  # None where the campaign gives no demand
    share_by_use: dict[str, float]
    by_building_m3s: dict[str, float]
    dwellings: float | None = None


@dataclass(frozen=True)
class Roles:
    """What the layout says of who draws where."""

    transit: tuple[str, ...]  # nodes that only pass water on
    express: tuple[str, ...]  # pipes that no house connects to
    unserved: tuple[int, ...]  # lots, by position in the census
    lots_by_pipe: dict[str, dict[str, float]]
    located: bool  # the junctions have true coordinates
    laid_out: bool  # some nodes are not in the campaign's tables
    lots_by_zone: dict[str, tuple[int, ...]] = field(default_factory=dict)  # by a node of it


def allocate(
    whole: Network,
    roles: Roles,
    stated: AllocationMethod | None,
    reach_m: float,
    basis: Basis,
    load: Load,
) -> Allocation:
    if not whole.pipes:
        return Allocation()
    express = frozenset(roles.express)
    network = replace(whole, pipes=tuple(pipe for pipe in whole.pipes if pipe.id not in express))
    method, dry = stated or basis.best(roles.located, roles.laid_out), frozenset(roles.transit)
    mapped = Allocation(method)
    if roles.located:
        households = connect_households(
            basis.census.lots, network, dry, roles.unserved, _zoned(whole, roles)
        )
        areas = service_areas(network, dry, reach_m)
        mapped = replace(mapped, households=households, service_areas=areas)
    found, findings = _weights(mapped, network, roles, basis, load)
    junctions = [node.id for node in network.nodes if node.kind == "junction"]
    weights = {name: found.get(name, 0.0) for name in junctions}
    if not math.fsum(weights.values()):
        weights = {name: float(name not in dry) for name in junctions}
    if not math.fsum(weights.values()):
        return mapped
    total_m3s = load.total_m3s
    if total_m3s is None:
        total_m3s = math.fsum(node.demand_m3s or 0.0 for node in basis.tables.nodes)
    if not total_m3s:
        findings.append(Finding("allocation.demand", "unknown", text("allocation.no_demand")))
    name = text(f"allocation.method.{method}")
    return replace(
        mapped,
        demands_m3s=conserved(weights, total_m3s),
        share_by_tank=tank_shares(whole, weights),
        houses_by_pipe=_houses(mapped.households, network, roles, basis, load),
        givens=(Given(text("allocation.label"), name, "", "stated" if stated else "assumed"),),
        workings=_workings(weights, total_m3s),
        findings=(*findings, *_far(mapped.households, reach_m), *_unlocated(basis, mapped)),
    )


def _weights(
    mapped: Allocation, network: Network, roles: Roles, basis: Basis, load: Load
) -> tuple[dict[str, float], list[Finding]]:
    nodes, pipes, dry = basis.tables.nodes, network.pipes, frozenset(roles.transit)
    match mapped.method:
        case "weights":
            weighted = any(node.weight for node in nodes)
            weights = {n.id: (n.weight if weighted else n.demand_m3s) or 0.0 for n in nodes}
            return weights, _left_out(weights, network, basis)
        case "area" if basis.stated()["area"]:
            weights = {node.id: node.area_m2 or 0.0 for node in nodes}
            return weights, _left_out(weights, network, basis)
        case "area":
            areas = mapped.service_areas
            return dict(zip(areas["node"], areas["area_m2"].tolist(), strict=True)), []
        case "lots":
            shares, uncounted = lot_shares(roles.lots_by_pipe, load.share_by_use)
            words = text("allocation.uncounted", uses=some(uncounted))
            spread = [Finding("allocation.uses", "warn", words)] if uncounted else []
            return halved(pipes, shares, dry), spread
        case "households":
            weights = household_weights(mapped.households, pipes, load.share_by_use, dry)
            return weights, []
        case "fixtures":
            flows: dict[str, float] = defaultdict(float)
            for building in basis.fixtures.buildings:
                flows[building.node] += load.by_building_m3s.get(building.id, 0.0)
            return flows, []
        case _:
            return halved(pipes, served_lengths(pipes, dry), dry), []


def _left_out(weights: Mapping[str, float], network: Network, basis: Basis) -> list[Finding]:
    """A weight on a tank, or none on the nodes that were laid out, would pass unseen."""
    on_tanks = [node.id for node in network.nodes if node.kind == "tank" and weights.get(node.id)]
    listed = {*weights, *(end for r in network.reducers for end in (r.from_node, r.to_node))}
    unlisted = [n.id for n in network.nodes if n.kind == "junction" and n.id not in listed]
    return [
        Finding("allocation.weights", "warn", text(f"allocation.{key}", nodes=some(names)))
        for key, names in (("on_tank", on_tanks), ("unlisted", unlisted))
        if names
    ]


def _unlocated(basis: Basis, mapped: Allocation) -> list[Finding]:
    lots = basis.census.lots
    names = lots.loc[lots["x"].isna() | lots["y"].isna(), "lot"].tolist()
    if not names or mapped.households.empty:
        return []
    key = "unlocated" if mapped.method == "households" else "unchecked"
    words = text(f"allocation.{key}", count=len(names), lots=some(names))
    return [Finding("allocation.unlocated", "warn", words, value=len(names))]


def _far(households: pd.DataFrame, reach_m: float) -> list[Finding]:
    far = households[households["distance_m"] > reach_m]
    return [
        Finding(
            "allocation.connection",
            "warn",
            text("allocation.far", lot=lot, distance=distance, pipe=pipe, limit=reach_m),
            lot,
            distance,
            reach_m,
            "m",
            x=x,
            y=y,
        )
        for lot, distance, pipe, x, y in zip(
            *(far[name].tolist() for name in ("lot", "distance_m", "pipe", "x", "y")), strict=True
        )
    ]


def _houses(
    households: pd.DataFrame, network: Network, roles: Roles, basis: Basis, load: Load
) -> dict[str, float]:
    if roles.lots_by_pipe:
        return {pipe: sum(lots.values()) for pipe, lots in roles.lots_by_pipe.items()}
    count = len(basis.census.lots) or load.dwellings
    if households["served"].any() and mostly_located(basis.census):
        counts = households["pipe"].value_counts(sort=False)
        return {str(pipe): float(houses) for pipe, houses in counts.items()}
    lengths = served_lengths(network.pipes, frozenset(roles.transit))
    return conserved(lengths, count) if count and lengths else {}


def _workings(weights: Mapping[str, float], total_m3s: float) -> tuple[Working, ...]:
    """The arithmetic for the node that draws most; the others go likewise."""
    node, whole = max(weights, key=weights.__getitem__), math.fsum(weights.values())
    terms = {"Q": total_m3s * LITRES_PER_M3, "w": weights[node], "Σw": whole}
    flow_lps = terms["Q"] * weights[node] / whole
    label = text("allocation.at_node", node=node)
    return (Working(label, "q", "{Q} × {w} / {Σw}", terms, flow_lps, "L/s"),)


def _zoned(network: Network, roles: Roles) -> list[tuple[set[str], tuple[int, ...]]]:
    """The nodes of each pressure zone that the layout gave lots to, with those lots."""
    graph = nx.Graph((pipe.from_node, pipe.to_node) for pipe in network.pipes)
    zones = [
        (nodes, tuple(lot for node in sorted(nodes) for lot in roles.lots_by_zone.get(node, ())))
        for nodes in nx.connected_components(graph)
    ]
    return [(nodes, lots) for nodes, lots in zones if lots and len(zones) > 1]
