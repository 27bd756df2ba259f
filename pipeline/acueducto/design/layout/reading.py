"""The node, pipe and street files of a campaign, whatever their format.

It stands here, and not with the other readers, because EPANET itself reads an .inp.
"""

import math
import statistics
from collections.abc import Callable
from dataclasses import replace

from acueducto.campaign.inputs import InputFile
from acueducto.core.findings import Finding, InputRefused
from acueducto.hydraulics.epanet.importing import ImportedNetwork, read_network
from acueducto.ingest.crs import fits, is_placed, transform
from acueducto.ingest.network.layers import read_node_layer, read_pipe_layer, read_street_layer
from acueducto.ingest.network.model import XY, NetworkTables, NodeRow, PipeRow, Place, ReducerRow
from acueducto.ingest.network.rows import read_nodes, read_pipes
from acueducto.ingest.network.streets import read_street_table
from acueducto.ingest.vector import about, is_vector
from acueducto.words import text

# Drawn over stated length, in a file whose coordinates are metres on a map.
_TO_SCALE = (0.6, 1.25)


def read_tables(
    nodes: InputFile | None, pipes: InputFile | None, streets: InputFile | None, crs: str | None
) -> NetworkTables:
    """A file that cannot be read hides no fault of the other two."""
    of_nodes, of_pipes, of_streets = (
        _attempt(reader, file, crs)
        for reader, file in ((_nodes, nodes), (_pipes, pipes), (_streets, streets))
    )
    parts = (of_nodes, of_pipes, of_streets)
    return replace(
        of_pipes,
        nodes=_merged(of_nodes.nodes, of_pipes.nodes),
        streets=of_streets.streets,
        unread=of_nodes.unread or of_pipes.unread,
        skipped_rows={name: count for part in parts for name, count in part.skipped_rows.items()},
        findings=tuple(finding for part in parts for finding in part.findings),
    )


def _attempt(
    reader: Callable[[InputFile, str | None], NetworkTables],
    file: InputFile | None,
    crs: str | None,
) -> NetworkTables:
    try:
        return reader(file, crs) if file else NetworkTables()
    except InputRefused as refusal:
        return NetworkTables(unread=True, findings=refusal.findings)


def _nodes(file: InputFile, crs: str | None) -> NetworkTables:
    with about(file, "nodes"):
        rows, found, skipped = (read_node_layer if is_vector(file, "nodes") else read_nodes)(
            file, crs
        )
    return NetworkTables(tuple(rows), skipped_rows={"nodes": skipped}, findings=tuple(found))


def _pipes(file: InputFile, crs: str | None) -> NetworkTables:
    # The project files of EPANET and WaterCAD too, to be told how to export them.
    if file.path.suffix.lower() in (".inp", ".net", ".wtg"):
        with about(file, "pipes"):
            return _imported(read_network(file), file, crs)
    drawn = is_vector(file, "pipes")
    rows, found, skipped = read_pipe_layer(file, crs) if drawn else read_pipes(file)
    return NetworkTables(
        pipes=tuple(rows), drawn=drawn, skipped_rows={"pipes": skipped}, findings=tuple(found)
    )


def _streets(file: InputFile, crs: str | None) -> NetworkTables:
    drawn = is_vector(file, "streets")
    rows, found, skipped = read_street_layer(file, crs) if drawn else read_street_table(file)
    return NetworkTables(
        streets=tuple(rows), skipped_rows={"streets": skipped}, findings=tuple(found)
    )


def _merged(listed: tuple[NodeRow, ...], imported: tuple[NodeRow, ...]) -> tuple[NodeRow, ...]:
    """A node table adds to the nodes of an EPANET file, and overrides what both state."""
    by_id, merged = {node.id: node for node in imported}, []
    for node in listed:
        stated = {name: value for name, value in vars(node).items() if value is not None}
        stated |= {"x": node.x, "y": node.y} if node.point else {}
        merged.append(replace(by_id.pop(node.id), **stated) if node.id in by_id else node)
    return (*by_id.values(), *merged)


def _imported(model: ImportedNetwork, file: InputFile, crs: str | None) -> NetworkTables:
    """Every pipe of a model exists. Its coordinates are kept only if they are those of a map."""
    network, findings = model.network, list(model.findings)
    on_map = _on_map(model, file, crs)
    if not on_map and len(model.unplaced) < len(network.nodes):
        words = text("network_files.not_a_map")
        findings.append(Finding("pipes.crs", "warn", words, file=file.name))
    unplaced = set(model.unplaced)
    at = {n.id: on_map[n.x, n.y] for n in network.nodes if on_map and n.id not in unplaced}
    nodes = tuple(
        NodeRow(
            node.id,
            Place(file.name, None, model.node_rows[node.id]),
            x=at[node.id][0] if node.id in at else None,
            y=at[node.id][1] if node.id in at else None,
            elevation_m=node.elevation_m,
            demand_m3s=max(model.demands_m3s.get(node.id, 0.0), 0.0),
            floor_m=node.elevation_m if node.kind == "tank" else None,
        )
        for node in network.nodes
    )
    findings += [
        node.place.problem("nodes.value", text("network_files.inflow", node=node.id), node.id)
        for node in nodes
        if model.demands_m3s.get(node.id, 0.0) < 0
    ]
    pipes = tuple(
        PipeRow(
            pipe.id,
            pipe.from_node,
            pipe.to_node,
            Place(file.name, None, model.link_rows[pipe.id]),
            pipe.length_m,
            inner_mm=pipe.inner_mm,
            hazen_c=pipe.hazen_c,
            roughness_mm=pipe.roughness_mm,
            minor_k=pipe.minor_k,
            existing=True,
            presumed_built=True,
            vertices=tuple(on_map[xy] for xy in pipe.vertices) if on_map else (),
        )
        for pipe in network.pipes
    )
    return NetworkTables(
        nodes,
        pipes,
        tuple(
            ReducerRow(r.id, r.kind, r.from_node, r.to_node, r.outlet_pressure_m)
            for r in network.reducers
        ),
        formula=model.formula,
        # Without the pump or valve that was refused, nodes would be reported as cut off.
        unread=any(finding.blocking for finding in model.findings),
        skipped_rows={"nodes": 0, "pipes": 0},
        findings=tuple(findings),
    )


def _on_map(model: ImportedNetwork, file: InputFile, crs: str | None) -> dict[XY, XY]:
    """Each of the file's coordinates in the campaign's CRS; none if they are only a sketch's."""
    unplaced, pipes = set(model.unplaced), model.network.pipes
    at = {node.id: (node.x, node.y) for node in model.network.nodes if node.id not in unplaced}
    if not at:
        return {}
    own = [*at.values(), *(xy for pipe in pipes for xy in pipe.vertices)]
    x, y = transform([xy[0] for xy in own], [xy[1] for xy in own], file.spec.crs, crs)
    if crs and is_placed(crs) and not fits(x, y, crs).all():
        return {}
    moved = dict(zip(own, zip(x.tolist(), y.tolist(), strict=True), strict=True))
    courses = (
        (pipe, [moved[xy] for xy in (at[pipe.from_node], *pipe.vertices, at[pipe.to_node])])
        for pipe in pipes
        if pipe.from_node in at and pipe.to_node in at
    )
    ratios = [sum(map(math.dist, xy, xy[1:])) / pipe.length_m for pipe, xy in courses]
    return moved if not ratios or _TO_SCALE[0] <= statistics.median(ratios) <= _TO_SCALE[1] else {}
