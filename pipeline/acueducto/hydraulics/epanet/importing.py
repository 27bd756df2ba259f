"""An EPANET file as a campaign's Network."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from acueducto.campaign.inputs import InputFile
from acueducto.core.findings import Finding, problem
from acueducto.hydraulics.epanet import codes
from acueducto.hydraulics.epanet.codes import Formula, LinkKind, LinkValue, NodeValue, Option
from acueducto.hydraulics.epanet.files import OpenFile, open_file
from acueducto.hydraulics.network import BOX_WATER_M, Network, Node, Pipe, Reducer
from acueducto.ingest.inp.lines import InpFile
from acueducto.ingest.inp.reader import read_inp
from acueducto.words import text

_LEFT_OUT = ("EMITTERS", "LEAKAGE", "CONTROLS", "RULES")


@dataclass(frozen=True)
class ImportedNetwork:
    """Reservoirs and tanks are nodes of kind "tank"; a reservoir's elevation is its head."""

    network: Network
    demands_m3s: dict[str, float]  # base demands, times the file's multiplier
    heads_m: dict[str, float]  # at the start
    formula: Literal["hazen-williams", "darcy-weisbach"]
    node_rows: dict[str, int]
    link_rows: dict[str, int]
    unplaced: tuple[str, ...]  # nodes without coordinates, which stand at (0, 0)
    findings: tuple[Finding, ...]  # blocking for what a Network cannot hold, such as a pump


def read_network(file: InputFile) -> ImportedNetwork:
    """In SI, with coordinates as the file has them. Raises InputRefused if EPANET would."""
    inp, findings = read_inp(file)
    places = inp.places()
    with open_file(inp, drained=False) as model:
        project, ids = model.project, model.node_ids
        elevation = project.nodes(NodeValue.ELEVATION)
        head = (elevation + project.nodes(NodeValue.TANK_LEVEL)).tolist()
        written = [line.fields[0] for line in model.node_lines]
        nodes = [
            Node(name, z, *places.get(as_written, (0.0, 0.0)), "tank" if source else "junction")
            for name, z, as_written, source in zip(
                ids, elevation.tolist(), written, project.is_source, strict=True
            )
        ]
        pipes, reducers, misfits = _links(model, inp)
        if project.formula == Formula.CHEZY_MANNING:
            misfits.append(problem("inp.file", text("inp.manning"), file=inp.name))
        for section in filter(inp.lines, _LEFT_OUT):
            words, row = text("inp.left_out", section=section), inp.lines(section)[0].row
            misfits.append(Finding("inp.line", "warn", words, file=inp.name, row=row))
        return ImportedNetwork(
            network=Network(tuple(nodes), tuple(pipes), tuple(reducers)),
            demands_m3s=_base_demands_m3s(model),
            heads_m={ids[i]: head[i] for i in np.flatnonzero(project.is_source)},
            formula="darcy-weisbach" if project.formula else "hazen-williams",
            node_rows={i: line.row for i, line in zip(ids, model.node_lines, strict=True)},
            link_rows={i: x.row for i, x in zip(model.link_ids, model.link_lines, strict=True)},
            unplaced=tuple(i for i, name in zip(ids, written, strict=True) if name not in places),
            findings=(*findings, *misfits),
        )


def _base_demands_m3s(model: OpenFile) -> dict[str, float]:
    project = model.project
    scale = project.m3s_per_flow * project.call("getoption", Option.DEMAND_MULTIPLIER)

    def total(node: int) -> float:
        categories = range(1, project.call("getnumdemands", node) + 1)
        return float(sum(project.call("getbasedemand", node, each) for each in categories))

    return {model.node_ids[i]: scale * total(i + 1) for i in range(project.junction_count)}


def _links(model: OpenFile, inp: InpFile) -> tuple[list[Pipe], list[Reducer], list[Finding]]:
    project, vertices = model.project, inp.bends()
    project.call("setoption", Option.PRESSURE_UNIT, codes.METRES)
    inner, length, rough, minor, status, setting = (
        project.links(LinkValue(value)).round(9).tolist() for value in range(6)
    )
    hazen = project.formula == Formula.HAZEN_WILLIAMS
    pipes, reducers, findings = [], [], []
    for i, (name, line) in enumerate(zip(model.link_ids, model.link_lines, strict=True)):
        kind = LinkKind(project.link_kind[i])
        ends = model.node_ids[project.start[i]], model.node_ids[project.end[i]]
        if status[i] == codes.CLOSED:
            words = text("inp.closed_link", id=name)
            findings.append(Finding("inp.line", "warn", words, name, file=inp.name, row=line.row))
        elif kind == LinkKind.PIPE:
            hazen_c, roughness_mm = (rough[i], None) if hazen else (None, rough[i])
            course = tuple(vertices.get(line.fields[0], ()))
            pipe = Pipe(name, *ends, length[i], inner[i], hazen_c, roughness_mm, minor[i])
            pipes.append(replace(pipe, vertices=course))
        elif kind == LinkKind.PRV and status[i] == codes.ACTIVE:
            device: Literal["reducing_valve", "break_box"]
            device = "reducing_valve" if round(setting[i], 3) > BOX_WATER_M else "break_box"
            reducers.append(Reducer(name, device, *ends, setting[i]))
        else:
            words = text("inp.misfit", id=name, kind=kind.name.lower())
            findings.append(problem("inp.line", words, subject=name, file=inp.name, row=line.row))
    return pipes, reducers, findings
