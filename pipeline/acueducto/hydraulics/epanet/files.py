"""A user's file opened in EPANET, with its own ids and with faults traced to their rows."""

import re
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from itertools import chain

import numpy as np

from acueducto.core.arrays import Mask
from acueducto.core.findings import Finding, InputRefused, problem
from acueducto.hydraulics.epanet import codes
from acueducto.hydraulics.epanet.codes import LinkValue, NodeValue, Option
from acueducto.hydraulics.epanet.names import legal_names, noted_id
from acueducto.hydraulics.epanet.project import EpanetError, Project, complaints, opened
from acueducto.ingest.inp.lines import (
    HYDRAULIC_SECTIONS,
    LINK_SECTIONS,
    NODE_SECTIONS,
    InpFile,
    Line,
)
from acueducto.words import has, text

LOOSEST_ACCURACY = 0.001  # EPANET's default; a file that asks for less is solved to this
_MOST_FIELDS = 25  # EPANET ignores those past its 40th, and overruns a line of 1,024 bytes
_IDLE_OPTIONS = ("HYDR", "MAP", "QUAL")  # they name files, or things left out
_ERROR = re.compile(r"Error (\d+): (.*?):?$")
_OWNERS = {225: ("TANKS",), 226: ("PUMPS",), 227: ("PUMPS",), 232: ("PATTERNS",)}


@dataclass(frozen=True)
class OpenFile:
    """The lines that define the nodes and links are in the order of the project's arrays."""

    name: str
    project: Project
    node_lines: list[Line]
    link_lines: list[Line]
    node_ids: list[str]
    link_ids: list[str]
    stranded: Mask  # nodes that no link which can ever open joins to a source
    has_demand: Mask  # in the file, whether or not they are stranded
    power_kw: dict[int, float]  # of each pump of constant power, as its line states it


@contextmanager
def open_file(inp: InpFile, *, drained: bool = True) -> Iterator[OpenFile]:
    """Raises InputRefused with EPANET's objections, each at its row.

    Unless `drained` is off, stranded nodes lose their demands and their links are closed.
    """
    node_lines, link_lines = inp.lines(*NODE_SECTIONS), inp.lines(*LINK_SECTIONS)
    if not inp.lines("RESERVOIRS", "TANKS") or not inp.lines("JUNCTIONS") or not link_lines:
        raise InputRefused([problem("inp.file", text("inp.incomplete"), file=inp.name)])
    content = _for_epanet(inp)
    with ExitStack() as stack:
        try:
            project = stack.enter_context(opened(content))
        except EpanetError as error:
            raise InputRefused(_objections(inp, content, error)) from error
        accuracy = min(project.call("getoption", Option.ACCURACY), LOOSEST_ACCURACY)
        project.call("setoption", Option.ACCURACY, accuracy)
        has_demand = _has_demand(project)
        may_open = project.links(LinkValue.INITIAL_STATUS) != codes.CLOSED
        may_open |= project.link_kind == codes.LinkKind.PUMP  # its pattern may start it
        for link in np.flatnonzero(~may_open).tolist():
            may_open[link] = project.call("getlinkvalue", link + 1, LinkValue.IN_CONTROL)
        stranded = ~project.supplied(may_open)
        project.drain(stranded & drained)
        node_ids, link_ids = own_ids(node_lines), own_ids(link_lines)
        power_kw = _powers_kw(project, link_lines)
        yield OpenFile(
            inp.name,
            project,
            node_lines,
            link_lines,
            node_ids,
            link_ids,
            stranded,
            has_demand,
            power_kw,
        )


def _powers_kw(project: Project, lines: list[Line]) -> dict[int, float]:
    """From the text, so that a check against them owes nothing to EPANET's conversions."""
    kw_per_unit = codes.KW_PER_HP if project.flow_unit in codes.US_FLOW_UNITS else 1.0
    powers = {}
    for pump in project.pumps:
        fields = lines[pump].fields
        stated = {k.upper()[:4]: v for k, v in zip(fields[3::2], fields[4::2], strict=False)}
        if "HEAD" not in stated:
            powers[pump] = float(stated["POWE"]) * kw_per_unit
    return powers


def _has_demand(project: Project) -> Mask:
    draws: Mask = (project.nodes(NodeValue.BASE_DEMAND) != 0) | (
        project.nodes(NodeValue.EMITTER) > 0
    )
    for node in (np.flatnonzero(~draws & ~project.is_source) + 1).tolist():
        others = range(2, project.call("getnumdemands", node) + 1)
        draws[node - 1] = any(project.call("getbasedemand", node, other) for other in others)
    return draws


def own_ids(lines: list[Line]) -> list[str]:
    """The ids as written, or as they were before we renamed them for EPANET."""
    ids = [(line.comment and noted_id(line.comment)) or line.fields[0] for line in lines]
    # A line copied to make a new element brings the note with it.
    return ids if len(set(ids)) == len(ids) else [line.fields[0] for line in lines]


def _for_epanet(inp: InpFile) -> str:
    """Only what bears on heads and flows, with ids that EPANET takes and each line's row."""
    fields = dict.fromkeys(chain.from_iterable(x.fields for x in inp.lines(*HYDRAULIC_SECTIONS)))
    renamed = {field: name for field, name in legal_names(fields).items() if name != field}
    renamed |= {f: f"{float(f):.17g}" for f in renamed if re.fullmatch(r"-?[0-9]*\.[0-9]+", f)}
    out = []
    for section in HYDRAULIC_SECTIONS:
        out.append(f"[{section}]")
        for row, written, _ in inp.lines(section):
            line = [renamed.get(field, field) for field in written] if renamed else written
            if section == "PATTERNS":
                starts = range(1, max(len(line), 2), _MOST_FIELDS)
                out += [f"{line[0]} {' '.join(line[i : i + _MOST_FIELDS])} ;{row}" for i in starts]
            elif section != "OPTIONS" or not line[0].upper().startswith(_IDLE_OPTIONS):
                out.append(f"{' '.join(line[:_MOST_FIELDS])} ;{row}")
    return "\n".join([*out, "[END]"])


def _objections(inp: InpFile, content: str, error: EpanetError) -> list[Finding]:
    report = complaints(content)
    found: dict[int | None, Finding] = {}
    for line, following in zip(report, [*report[1:], ""], strict=False):
        match = _ERROR.search(line)
        if match and (row := _row_of(int(match[1]), match[2], following, content)):
            found.setdefault(row, _objection(inp, int(match[1]), match[2], row))
    in_order = [found[row] for row in sorted(found, key=lambda row: row or 0)]
    return in_order or [_objection(inp, error.code, str(error), None)]


def _objection(inp: InpFile, code: int, message: str, row: int | None) -> Finding:
    key = f"inp.epanet.{code}"
    advice = text(key if has(key) else "inp.epanet.other")
    words = text("inp.objection", advice=advice, code=code, message=message)
    return problem("inp.line", words, file=inp.name, row=row)


def _row_of(code: int, message: str, following: str, content: str) -> int | None:
    """EPANET echoes the line at fault, or only the words of a rule's clause, or only an id."""
    if echoed := re.search(r";(\d+)$", following):
        return int(echoed[1])
    if "Rule" in message or "RULES" in message:
        rules = content.partition("[RULES]")[2]
        clause = re.search(rf"^{re.escape(following)} +;(\d+)$", rules, re.MULTILINE)
        return int(clause[1]) if clause else None
    if code < min(_OWNERS):
        return None
    for section in _OWNERS.get(code, ("CURVES",)):
        lines = content.partition(f"[{section}]\n")[2].partition("\n[")[0]
        if owner := re.search(rf"^{re.escape(message.split()[-1])} .*;(\d+)$", lines, re.MULTILINE):
            return int(owner[1])
    return None
