"""The node, pipe and street files held against each other, the survey and the settings."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from difflib import get_close_matches

import networkx as nx

from acueducto.campaign.network import AllocationMethod, NetworkSettings
from acueducto.campaign.tanks import Tank
from acueducto.core.findings import Finding, setting_problem, some
from acueducto.demand.allocation.choice import Basis, check_allocation
from acueducto.design.layout.pipe_kinds import Kind, kind_of
from acueducto.design.layout.places import TANK_REACH_M, Spot, completed, measured_m, spots
from acueducto.design.layout.sectors import check_sectors
from acueducto.ingest.network.model import NetworkTables, NodeRow, PipeRow
from acueducto.ingest.survey.model import Survey, check_point
from acueducto.ingest.table.folding import fold
from acueducto.materials.pipes import Catalogs, materials
from acueducto.words import Text, text

# A pipe may bend, so it may be well over the straight distance; it can hardly be under it.
LONGER_RATIO, SHORTER_RATIO, LENGTH_SLACK_M = 1.5, 0.95, 2.0
TALLEST_RISER_M = 30.0
MOST_SUGGESTIONS = 50  # looking for a near name reads every name


def check_network(
    tables: NetworkTables,
    settings: NetworkSettings,
    tanks: tuple[Tank, ...],
    survey: Survey,
    catalogs: Catalogs,
    has_dem: bool,
    formula: str,
) -> tuple[Finding, ...]:
    findings = [*_settings(settings, catalogs), *_streets(tables, survey, has_dem)]
    if tables.unread:
        return tuple(findings)
    if tables.nodes and not tables.pipes:
        return (*findings, setting_problem("files.pipes", text("network_files.no_pipes")))
    tables = completed(tables, tanks, survey)
    at, has_ground = spots(tables, tanks, survey), has_dem or not survey.points.empty
    findings += tables.findings
    findings += _repeated(tables.nodes, "nodes") + _repeated(tables.pipes, "pipes")
    findings += _nodes(tables, at, {tank.id for tank in tanks}, survey, has_ground, has_dem)
    findings += _ends(tables.pipes, at)
    findings += _cut_off(tables, tanks)
    findings += _lengths(tables.pipes, at, tanks, has_ground)
    findings += _tank_levels(tables.pipes, at, tanks, has_ground, settings)
    if tables.formula not in (None, formula):
        stated = {"file": tables.pipes[0].place.file, "formula": tables.formula or ""}
        words = text("network_files.other_formula", **stated)
        findings.append(setting_problem("hydraulics.headloss", words))
    elif not (settings.catalog and catalogs.why_not(settings.catalog)):
        findings += _kinds(tables.pipes, catalogs, settings.catalog, formula)
    return tuple(findings)


def check_demand_basis(
    method: AllocationMethod | None,
    basis: Basis,
    tanks: tuple[Tank, ...],
    sources: tuple[str, ...],
    survey: Survey,
) -> tuple[Finding, ...]:
    if basis.tables.unread:
        return ()
    tables = completed(basis.tables, tanks, survey)
    at = spots(tables, tanks, survey)
    located = {node.id: bool(at[node.id].xy or node.point or node.faulty) for node in tables.nodes}
    junctions = {name: located[name] for name in located.keys() - {tank.id for tank in tanks}}
    sectors = check_sectors(tanks, basis.census)
    return (*check_allocation(method, basis, junctions, sources), *sectors)


def nearest_name(name: str, known: Sequence[str]) -> str | None:
    """
    >>> nearest_name("n 2", ["N1", "N2", "N22"]), nearest_name("tanqe", ["N1", "tanque"])
    ('N2', 'tanque')
    """
    folded = {fold(other).replace(" ", ""): other for other in reversed(known)}
    near = get_close_matches(fold(name).replace(" ", ""), folded, n=1, cutoff=0.4)
    return folded[near[0]] if near else None


def _settings(settings: NetworkSettings, catalogs: Catalogs) -> Iterator[Finding]:
    if settings.catalog and (fault := catalogs.why_not(settings.catalog)):
        yield setting_problem("network.catalog", fault)
    for fault in filter(None, map(catalogs.why_not, settings.other_catalogs)):
        yield setting_problem("network.other_catalogs", fault)


def _streets(tables: NetworkTables, survey: Survey, has_dem: bool) -> Iterator[Finding]:
    if tables.streets and not (survey.files or has_dem):
        yield setting_problem("files.streets", text("network_files.no_ground"))
        return
    for street in tables.streets:
        for point in dict.fromkeys(street.points):
            if fault := check_point(survey, point, needs_height=False):
                yield street.place.problem("streets.point", fault, street.name)


def _repeated(rows: Sequence[NodeRow] | Sequence[PipeRow], family: str) -> list[Finding]:
    first: dict[str, NodeRow | PipeRow] = {}
    return [
        row.place.problem(
            f"{family}.duplicate",
            text(f"network_files.repeated_{family}", name=row.id, row=first[row.id].place.row or 0),
            row.id,
        )
        for row in rows
        if first.setdefault(row.id, row) is not row
    ]


def _nodes(
    tables: NetworkTables,
    at: Mapping[str, Spot],
    tank_ids: set[str],
    survey: Survey,
    has_ground: bool,
    has_dem: bool,
) -> Iterator[Finding]:
    for node in tables.nodes:
        if node.faulty:
            continue
        if node.floor_m is not None and node.id not in tank_ids:
            words = text("network_files.not_a_tank", node=node.id)
            yield node.place.problem("nodes.tank", words, node.id)
        spot, needs_height = at[node.id], node.elevation_m is None and not has_dem
        fault = check_point(survey, node.point, needs_height=needs_height) if node.point else None
        if fault:
            yield node.place.problem("nodes.point", fault, node.id)
        elif not (node.id in tank_ids or spot.z is not None or (spot.xy and has_ground)):
            words = text("network_files.no_level", node=node.id)
            yield node.place.problem("nodes.elevation", words, node.id)


def _ends(pipes: Sequence[PipeRow], at: Mapping[str, Spot]) -> Iterator[Finding]:
    known, suggested = list(at), 0
    for pipe in pipes:
        if pipe.from_node == pipe.to_node:
            words = text("network_files.same_ends", pipe=pipe.id, node=pipe.to_node)
            yield pipe.place.problem("pipes.ends", words, pipe.id)
        for end in dict.fromkeys((pipe.from_node, pipe.to_node)):
            if end in at:
                continue
            suggested += 1
            near = nearest_name(end, known) if suggested <= MOST_SUGGESTIONS else None
            words = (
                text("network_files.unknown_node_near", pipe=pipe.id, node=end, near=near)
                if near
                else text("network_files.unknown_node", pipe=pipe.id, node=end)
            )
            yield pipe.place.problem("pipes.unknown_node", words, pipe.id)


def _cut_off(tables: NetworkTables, tanks: Sequence[Tank]) -> Iterator[Finding]:
    """One finding for each group of nodes that no tank reaches. A reducer passes water one way."""
    graph = nx.DiGraph()
    graph.add_nodes_from(node.id for node in tables.nodes)
    for pipe in tables.pipes:
        graph.add_edges_from([(pipe.from_node, pipe.to_node), (pipe.to_node, pipe.from_node)])
    graph.add_edges_from((reducer.from_node, reducer.to_node) for reducer in tables.reducers)
    feeding = [tank.id for tank in tanks if tank.id in graph and graph.degree(tank.id)]
    feeding += [node.id for node in tables.nodes if node.floor_m is not None]
    if tables.pipes and not feeding:
        known = some(tank.id for tank in tanks)
        words = text("network_files.no_tank")
        if tanks and tables.drawn:
            words = text("network_files.no_tank_near", tanks=known, reach=TANK_REACH_M)
        elif tanks:
            words = text("network_files.no_feed", tanks=known)
        yield tables.pipes[0].place.problem("pipes.no_tank", words)
        return
    reached = {name for layer in nx.bfs_layers(graph, feeding) for name in layer}
    reached |= {tank.id for tank in tanks}
    dry = graph.subgraph(name for name in graph if name not in reached)
    group_of = {name: i for i, g in enumerate(nx.weakly_connected_components(dry)) for name in g}
    groups = defaultdict(list)
    for node in tables.nodes:
        if node.id in group_of:
            groups[group_of[node.id]].append(node)
    for first, *rest in groups.values():
        words = text("network_files.cut_off", node=first.id)
        if rest:
            words = text("network_files.cut_off_group", nodes=some(n.id for n in (first, *rest)))
        yield first.place.problem("nodes.cut_off", words, first.id)


def _lengths(
    pipes: Sequence[PipeRow], at: Mapping[str, Spot], tanks: Sequence[Tank], has_ground: bool
) -> Iterator[Finding]:
    by_id = {tank.id: tank for tank in tanks}
    for pipe in pipes:
        ends = (pipe.from_node, pipe.to_node)
        if pipe.faulty or any(end not in at for end in ends) or ends[0] == ends[1]:
            continue
        from_tank = any(end in by_id for end in ends)
        apart = measured_m(pipe, at[ends[0]], at[ends[1]])
        if pipe.length_m is None:
            unplaced = [end for end in ends if at[end].xy is None]
            # A tank with no site is given one, and its pipe is then measured.
            if unplaced and not (has_ground and len(unplaced) == 1 and unplaced[0] in by_id):
                words = text("network_files.no_length", pipe=pipe.id, node=unplaced[0])
                yield pipe.place.problem("pipes.length", words, pipe.id)
            elif apart == 0 and not from_tank:
                words = text("network_files.no_distance", pipe=pipe.id)
                yield pipe.place.problem("pipes.length", words, pipe.id)
        elif apart is not None:
            longest = apart * LONGER_RATIO + (TALLEST_RISER_M if from_tank else LENGTH_SLACK_M)
            if not apart * SHORTER_RATIO - LENGTH_SLACK_M <= pipe.length_m <= longest:
                words = text(
                    "network_files.odd_length", pipe=pipe.id, length=pipe.length_m, apart=apart
                )
                yield pipe.place.warning("pipes.length", words, pipe.id)


def _tank_levels(
    pipes: Sequence[PipeRow],
    at: Mapping[str, Spot],
    tanks: Sequence[Tank],
    has_ground: bool,
    settings: NetworkSettings,
) -> Iterator[Finding]:
    for tank in tanks:
        outlets = [pipe for pipe in pipes if tank.id in (pipe.from_node, pipe.to_node)]
        levels = (at[tank.id].z, tank.floor_m, settings.supply_head_m)
        if not outlets or tank.point or any(level is not None for level in levels):
            continue
        to_be_sited = all(pipe.length_m is None for pipe in outlets)
        if not (has_ground and (at[tank.id].xy or to_be_sited)):
            words = text("network_files.tank_level")
            yield setting_problem(f"tanks.{tank.id}.elevation_m", words, subject=tank.id)


def _kinds(
    pipes: Sequence[PipeRow], catalogs: Catalogs, catalog: str | None, formula: str
) -> Iterator[Finding]:
    guessed: dict[str, tuple[Text, list[PipeRow]]] = {}
    for pipe in pipes:
        if pipe.faulty:
            continue
        kind = kind_of(pipe, catalogs, catalog)
        fault = kind if isinstance(kind, Text) else _unusable(pipe, kind, formula)
        if fault:
            words = text("network_files.of_pipe", pipe=pipe.id, fault=fault)
            yield pipe.place.problem("pipes.size", words, pipe.id)
        elif isinstance(kind, Kind) and kind.guess:
            guessed.setdefault(kind.guess.say("en"), (kind.guess, []))[1].append(pipe)
    for guess, rows in guessed.values():
        words = text("network_files.of_pipes", pipes=some(row.id for row in rows), fault=guess)
        yield rows[0].place.warning("pipes.size", words, rows[0].id)


def _unusable(pipe: PipeRow, kind: Kind, formula: str) -> Text | None:
    if pipe.existing and kind.inner_mm is None:
        return text("network_files.existing_unsized")
    name = "hazen_c" if formula == "hazen-williams" else "roughness_mm"
    if kind.material or any(getattr(of, name, None) is not None for of in (pipe, kind.listed)):
        return None
    return text(f"network_files.no_{name}", known=tuple(materials()))
