"""What `acueducto solve` writes: an EPANET file's results as layers, figures and findings."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

import geopandas as gpd
import numpy as np

from acueducto.core.arrays import Floats, Mask
from acueducto.core.findings import Finding, InputRefused, Status, problem
from acueducto.core.units import LITRES_PER_M3, SECONDS_PER_HOUR
from acueducto.hydraulics.epanet import codes
from acueducto.hydraulics.epanet.codes import LinkKind, LinkValue, NodeValue
from acueducto.hydraulics.epanet.files import OpenFile, open_file
from acueducto.hydraulics.epanet.instants import Instant
from acueducto.hydraulics.epanet.runs import Run, run, static_heads_m
from acueducto.hydraulics.epanet.steady import speed_ms
from acueducto.hydraulics.graph import reached
from acueducto.ingest.inp.lines import InpFile
from acueducto.outputs.network_layers import Point, line_layer, point_layer
from acueducto.words import Text, text

_SUCTION_M = -0.005  # a pressure under this does not round to zero
_STATUSES = np.array(["closed", "open", "active", None])


@dataclass(frozen=True)
class Solved:
    layers: dict[str, gpd.GeoDataFrame]
    summary: dict[str, Any]
    findings: tuple[Finding, ...]


def solve_file(inp: InpFile, *, steady: bool) -> Solved:
    """Raises InputRefused if EPANET cannot read the file, or balance a single instant of it."""
    with open_file(inp) as file:
        result = run(file, steady=steady)
        if result.peak is None:
            words = text("inp.never_balanced", links=result.suspects)
            raise InputRefused([problem("solve.balance", words, file=inp.name)])
        nodes, links = _node_columns(file, result, result.peak), _link_columns(file, result.peak)
        places, unplaced = _places(file, inp)
    bends, project = inp.bends(), file.project
    courses = [
        (places[start], *bends.get(line.fields[0], ()), places[end])
        for line, start, end in zip(
            file.link_lines, project.start.tolist(), project.end.tolist(), strict=True
        )
    ]
    findings = [
        _balance(result, inp.name),
        *result.findings,
        *_supply(file, result, nodes, inp.name),
    ]
    if all(finding.check != "solve.continuity" for finding in findings):
        findings.append(Finding("solve.continuity", "pass", text("inp.continuous")))
    if unplaced:
        words = text("inp.schematic", count=unplaced)
        findings.append(Finding("solve.coordinates", "warn", words, file=inp.name))
    layers = {"nodes": point_layer(nodes, places, None), "pipes": line_layer(links, courses, None)}
    summary = _summary(file, result, result.peak, nodes, links, schematic=bool(unplaced))
    return Solved(layers, summary, tuple(findings))


def _node_columns(file: OpenFile, result: Run, peak: Instant) -> dict[str, Any]:
    project = file.project
    kinds = ["junction"] * project.junction_count
    sources = range(project.junction_count, project.node_count)
    kinds += [codes.NODE_KINDS[project.call("getnodetype", i + 1)] for i in sources]
    elevation, static = project.nodes(NodeValue.ELEVATION), static_heads_m(project)
    head = np.where(peak.wet | _shut_in(file, peak), peak.head_m, np.nan)
    return {
        "id": file.node_ids,
        "kind": kinds,
        "elevation_m": elevation,
        "demand_lps": peak.outflow_m3s * peak.wet * LITRES_PER_M3,
        "head_m": head,
        "pressure_m": head - elevation,
        "static_pressure_m": (np.nan if static is None else static) - elevation,
        "min_pressure_m": result.lowest_head_m - elevation,
        "max_pressure_m": result.highest_head_m - elevation,
    }


def _shut_in(file: OpenFile, now: Instant) -> Mask:
    """Nodes that hold still water between links closed for now, as behind a stopped pump."""
    start, end = file.project.start, file.project.end
    dry = ~now.wet[start] & ~now.wet[end]
    drawn = reached(start[dry], end[dry], file.has_demand)
    return ~now.wet & ~file.stranded & ~drawn


def _link_columns(file: OpenFile, peak: Instant) -> dict[str, Any]:
    project = file.project
    is_pump, shut = project.link_kind == LinkKind.PUMP, peak.status == codes.CLOSED
    inner_mm = np.where(is_pump, np.nan, project.links(LinkValue.DIAMETER))
    wet = peak.wet[project.start] & peak.wet[project.end]
    flow = np.where(wet, peak.flow_m3s, 0.0)
    drop = peak.head_m[project.start] - peak.head_m[project.end]
    ids = np.array(file.node_ids, object)
    status = peak.status.copy()
    status[list(peak.troubled)] = status[list(peak.troubled)].clip(max=codes.OPEN)  # not regulating
    return {
        "id": file.link_ids,
        "kind": np.array([kind.name.lower() for kind in LinkKind])[project.link_kind],
        "from_node": ids[project.start],
        "to_node": ids[project.end],
        "length_m": np.where(
            project.link_kind <= LinkKind.PIPE, project.links(LinkValue.LENGTH), 0
        ),
        "inner_mm": inner_mm.round(9),
        "flow_lps": flow * LITRES_PER_M3,
        "velocity_ms": speed_ms(flow, inner_mm),
        "headloss_m": np.where(wet | shut, np.where(is_pump, drop, np.abs(drop)) * ~shut, np.nan),
        "status": _STATUSES[np.where(wet | shut, status, -1).astype(np.intp)],
    }


def _places(file: OpenFile, inp: InpFile) -> tuple[list[Point], int]:
    """Each node's position, and how many of them had to be drawn."""
    places, names = inp.places(), [line.fields[0] for line in file.node_lines]
    known = {name: places[name] for name in names if name in places}
    if len(known) < len(names):
        from acueducto.design.layout.schematic import draw

        project = file.project
        ends = zip(
            project.start, project.end, project.links(LinkValue.LENGTH).tolist(), strict=True
        )
        places = draw(names, [(names[a], names[b], length or None) for a, b, length in ends], known)
    return [places[name] for name in names], len(names) - len(known)


def _balance(result: Run, name: str) -> Finding:
    if not result.unbalanced_s:
        return Finding("solve.balance", "pass", text("inp.balanced"))
    first_h, duration_h = (
        s / SECONDS_PER_HOUR for s in (result.unbalanced_s[0], result.duration_s)
    )
    words = text(
        "inp.unbalanced", hour=first_h, count=len(result.unbalanced_s), links=result.suspects
    )
    if result.reached_s < result.duration_s:
        hour = result.reached_s / SECONDS_PER_HOUR
        words = text("inp.halted", hour=hour, duration=duration_h, links=result.suspects)
    return Finding(
        "solve.balance", "fail", words, value=first_h, limit=duration_h, unit="h", file=name
    )


def _supply(file: OpenFile, result: Run, nodes: dict[str, Any], name: str) -> list[Finding]:
    """A node that is cut off or under suction fails if it has a demand, and is a warning if not."""

    def at(node: int, check: str, words: Text, value: float | None = None) -> Finding:
        status: Status = "fail" if file.has_demand[node] else "warn"
        limit, unit = (None, None) if value is None else (0.0, "m")
        subject, row = file.node_ids[node], file.node_lines[node].row
        return Finding(check, status, words, subject, value, limit, unit, file=name, row=row)

    lowest, dry, low = nodes["min_pressure_m"], [], []
    for node in np.flatnonzero(~np.isnan(result.dry_from_s)).tolist():
        hour = result.dry_from_s[node] / SECONDS_PER_HOUR
        key = "inp.cut_off" if np.isnan(lowest[node]) else "inp.cut_off_at"
        if np.isnan(lowest[node]) and not np.isnan(nodes["head_m"][node]):
            key = "inp.shut_in"
        dry.append(at(node, "network.cut_off", text(key, id=file.node_ids[node], hour=hour)))
    for node in np.flatnonzero((lowest < _SUCTION_M) & ~file.project.is_source).tolist():
        words = text("inp.suction", id=file.node_ids[node], value=lowest[node])
        low.append(at(node, "network.negative_pressure", words, float(lowest[node])))
    return [
        *(dry or [Finding("network.cut_off", "pass", text("inp.all_supplied"))]),
        *(low or [Finding("network.negative_pressure", "pass", text("inp.no_suction"))]),
    ]


def _summary(
    file: OpenFile,
    result: Run,
    peak: Instant,
    nodes: dict[str, Any],
    links: dict[str, Any],
    *,
    schematic: bool,
) -> dict[str, Any]:
    def extreme(values: Floats, sign: float) -> float | None:
        known = values[~np.isnan(values)]
        return float(sign * (sign * known).max()) if len(known) else None

    junctions = slice(file.project.junction_count)
    return {
        "solve": {
            "balanced": not result.unbalanced_s,
            "flow_units": file.project.flow_unit,
            "duration_h": result.duration_s / SECONDS_PER_HOUR,
            "reached_h": result.reached_s / SECONDS_PER_HOUR,
            "shown_h": peak.time_s / SECONDS_PER_HOUR,
        },
        "network": {
            "nodes": len(file.node_ids),
            "pipes": len(file.link_ids),
            "kinds": dict(Counter([*nodes["kind"], *links["kind"].tolist()])),
            "length_m": float(links["length_m"].sum()),
            "demand_lps": float(nodes["demand_lps"][junctions].clip(min=0).sum()),
            "min_pressure_m": extreme(nodes["min_pressure_m"][junctions], -1.0),
            "max_pressure_m": extreme(nodes["max_pressure_m"][junctions], 1.0),
            "max_velocity_ms": extreme(links["velocity_ms"], 1.0),
            "cut_off_nodes": int((~np.isnan(result.dry_from_s)).sum()),
            "schematic": schematic,
        },
    }
