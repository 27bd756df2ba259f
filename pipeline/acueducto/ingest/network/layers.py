"""Nodes, pipes and streets from a GIS layer or a drawing."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from acueducto.campaign.inputs import InputFile
from acueducto.core.findings import Finding, problem, some
from acueducto.ingest.limits import refusal
from acueducto.ingest.network.columns import LINE_COLUMNS, NODE_COLUMNS, STREET_NAMES
from acueducto.ingest.network.model import XY, NodeRow, PipeRow, Place, Street
from acueducto.ingest.network.rows import node_rows, pipe_row, records
from acueducto.ingest.table.columns import Column
from acueducto.ingest.table.folding import is_blank
from acueducto.ingest.table.matching import Heading, Matcher
from acueducto.ingest.table.model import CellError, Table
from acueducto.ingest.table.numbers import parse_number, split_quantity
from acueducto.ingest.table.units import factor, measure
from acueducto.ingest.vector import Line, attribute_named, read_lines, read_points
from acueducto.materials.pipes import material_named
from acueducto.words import text

# A GIS writes 0 in a number field that was left empty, and none of these can be 0.
_NEVER_ZERO = ("length", "inner", "diameter", "size", "hazen_c", "roughness")
_SIZE_IN_NAME = re.compile(
    r"(?<![\d.,/])(\d+(?:[ -]\d/\d|/\d|[.,]\d+)?)[ _]?(mm|\"|''|pulg|plg|in)(?![a-z]{4})",
    re.IGNORECASE,
)


def read_node_layer(file: InputFile, crs: str | None) -> tuple[list[NodeRow], list[Finding], int]:
    points = read_points(file, crs, "nodes")
    columns = [column for column in NODE_COLUMNS if column.name not in ("x", "y")]
    table = _attribute_table(file, points.attributes, points.frame["row"], columns, "nodes")
    if "id" not in table.frame:
        raise refusal(file, "nodes", text("network_files.no_id", known=some(map(str, table.extra))))
    frame = table.frame.assign(x=points.frame["x"], y=points.frame["y"])
    frame["id"] = frame["id"].mask(frame["id"] == "", "#" + frame["row"].astype(str))
    frame["elevation"] = frame.get("elevation", points.frame["z"]).fillna(points.frame["z"])
    headers = {"elevation": "z", **table.headers}
    nodes, faults = node_rows(replace(table, frame=frame, headers=headers))
    return nodes, [*points.findings, *table.findings, *faults], _skipped(points.findings)


def read_pipe_layer(file: InputFile, crs: str | None) -> tuple[list[PipeRow], list[Finding], int]:
    """Each line as a pipe whose vertices still include its ends: it is not joined to any yet."""
    layer = read_lines(file, crs, "pipes")
    attributes = pd.DataFrame([line.attributes for line in layer.lines], range(len(layer.lines)))
    rows = [line.row for line in layer.lines]
    table = _attribute_table(file, attributes, rows, LINE_COLUMNS, "pipes")
    table = replace(table, headers={"diameter": "layer", **table.headers})
    pipes, findings = [], [*layer.findings, *table.findings]
    unreadable = {finding.row for finding in table.findings}
    sized_by: dict[str, Place] = {}
    for line, (place, record) in zip(layer.lines, records(table), strict=True):
        name = line.attributes.get("layer", "")
        named = {} if record.keys() & {"size", "inner", "diameter"} else pipe_in_name(name)
        if named:
            sized_by.setdefault(name, place)
        pipe, faults = pipe_row({**named, **record}, place, table, drawn=True)
        faulty = pipe.faulty or place.row in unreadable
        pipes.append(replace(pipe, vertices=_vertices(line), faulty=faulty))
        findings += faults
    for name, place in sized_by.items():
        read = " ".join(pipe_in_name(name).values())
        words = text("network_files.sized_by_layer", layer=name, read=read)
        findings.append(place.warning("pipes.size", words))
    if unsized := [p for p in pipes if not (p.size or p.inner_mm or p.bare_mm or p.faulty)]:
        known = some([str(name) for name in attributes] or ["—"], 30)
        words = text("network_files.unsized_lines", count=len(unsized), known=known)
        findings.append(unsized[0].place.warning("pipes.size", words))
    return pipes, findings, _skipped(layer.findings)


def read_street_layer(file: InputFile, crs: str | None) -> tuple[list[Street], list[Finding], int]:
    layer = read_lines(file, crs, "streets")
    name = attribute_named(list(layer.lines[0].attributes), ("street", *STREET_NAMES)) or ""
    streets = [
        Street(
            line.attributes.get(name) or f"#{line.row}",
            Place(file.name, None, line.row),
            vertices=_vertices(line),
        )
        for line in layer.lines
    ]
    return streets, list(layer.findings), _skipped(layer.findings)


def pipe_in_name(layer: str) -> dict[str, str]:
    """The material and diameter in a drawing layer's name, where it gives a figure with its unit.

    >>> pipe_in_name("AP_PVC_1-1/2pulg"), pipe_in_name("Red 2019")
    ({'material': 'PVC', 'diameter': '1-1/2"'}, {})
    """
    size = _SIZE_IN_NAME.search(layer)
    if size is None:
        return {}
    found = [word for word in re.findall(r"[^\W\d_]{2,}", layer) if material_named(word)]
    diameter = size[1] + (" mm" if size[2].lower() == "mm" else '"')
    return {**({"material": found[0]} if found else {}), "diameter": diameter}


def _vertices(line: Line) -> tuple[XY, ...]:
    return tuple((x, y) for x, y in line.vertices.tolist())


def _skipped(findings: Sequence[Finding]) -> int:
    return sum(int(f.value or 0) for f in findings if f.check.endswith(".skipped"))


def _attribute_table(
    file: InputFile,
    attributes: pd.DataFrame,
    rows: "Sequence[int] | pd.Series[int]",
    columns: Sequence[Column],
    family: str,
) -> Table:
    """The attributes under our names and in our units. A cell that does not read is left blank."""
    names = [str(name) for name in attributes]
    unknown = [name for name in file.spec.columns if name not in {c.name for c in columns}]
    if unknown:
        known = tuple(column.name for column in columns)
        raise refusal(file, family, text("table.unknown_name", name=unknown[0], known=known))
    matcher = Matcher(columns, file.spec.columns)
    match = matcher.match({at: Heading((name,)) for at, name in enumerate(names)})
    if absent := [header for name, header in file.spec.columns.items() if name not in match.fits]:
        words = text("network_files.no_attribute", name=absent[0], known=some(names, 30))
        raise refusal(file, family, words)
    frame, findings = pd.DataFrame({"row": list(rows), "sheet": ""}), []
    headers = {name: names[at] for name, at in match.positions.items()}
    for name, header in headers.items():
        column, values = matcher.columns[name], list[str | float]()
        unit = file.spec.units.get(name) or Heading((header,)).unit
        for row, cell in zip(frame["row"].tolist(), attributes[header].tolist(), strict=True):
            try:
                values.append(_value(cell, column, unit, file))
            except CellError as error:
                words = text("network_files.in_attribute", name=header, fault=error.words)
                findings.append(problem(f"{family}.cell", words, file=file.name, row=row))
                values.append(math.nan)
        frame[name] = values
    return Table(file.name, frame, attributes, headers=headers, findings=tuple(findings))


def _value(cell: str, column: Column, unit: str | None, file: InputFile) -> str | float:
    if is_blank(cell) or (column.name in _NEVER_ZERO and re.fullmatch(r"0+([.,]0*)?", cell)):
        return math.nan if column.numeric else ""
    if not column.numeric:
        return re.sub(r"^(\d+)\.0$", r"\1", cell)
    figure, own_unit = split_quantity(cell)
    stated = own_unit or (unit if unit and measure(unit) else None)
    scale = factor(stated, column.unit) if stated and column.unit else 1.0
    if scale is None or (own_unit and not column.unit):
        raise CellError(text("table.not_number", cell=f"{figure} {stated}"))
    return parse_number(figure, file.spec.decimal or ".") * scale
