"""The rows of the node and pipe tables, and the faults that one row shows by itself."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, Literal, TypeAlias

from acueducto.campaign.inputs import InputFile
from acueducto.core.findings import Finding, some
from acueducto.core.units import LITRES_PER_M3
from acueducto.ingest.crs import WGS84, crs_label, fits, is_placed, transform
from acueducto.ingest.network.columns import LOT_USES, NODE_COLUMNS, PIPE_COLUMNS
from acueducto.ingest.network.model import NodeRow, PipeRow, Place
from acueducto.ingest.table.columns import Column
from acueducto.ingest.table.folding import fold
from acueducto.ingest.table.model import Table
from acueducto.ingest.table.reader import read_table
from acueducto.ingest.table.units import factor
from acueducto.materials.names import nominal_mm
from acueducto.words import Text, text

Record: TypeAlias = Mapping[str, Any]

M2_PER_HECTARE = 10_000.0
# What a figure can be, in the unit that it is read in.
_RANGES = {
    "elevation": (-500.0, 9000.0),
    "weight": (0.0, math.inf),
    "area": (0.0, math.inf),
    "demand": (0.0, math.inf),
    "setting": (0.0, 200.0),
    "length": (0.01, 100_000.0),
    "inner": (6.0, 5000.0),
    "hazen_c": (30.0, 170.0),
    "roughness": (0.0, 50.0),
    "minor_k": (0.0, 10_000.0),
    **dict.fromkeys(LOT_USES, (0.0, math.inf)),
}
_REMARKS = ("obs", "nota", "note", "coment", "comment", "descri", "remark")
_BOX = re.compile(r"^(crp|trp|bpt|cqp)|rompe(pres|carga)|quebra(de)?press|break(pressure|box|tank)")
_VALVE = re.compile(r"^(vrp|prv)|redu[ck]?(tora|cing)|reguladora")
_PLAIN = re.compile(r"|n|nod[oe]|nudo|no|junction|union|tanque|tank|casa|grifo|tap|consumo|tee")
_DEEPEST_BOX_M = 5.0
_EXISTING = {"existente", "existing", "existe", "actual", "instalada", "instalado"}
_NEW = {"nuevo", "nueva", "new", "novo", "nova", "propuesto", "propuesta", "proposed", "proposto"}
_NEW |= {"proyectado", "proyectada", "proyecto", "planned"}
_YES = _EXISTING | {"si", "s", "sim", "x", "yes", "y", "true", "t", "verdadero", "1"}
_NO = _NEW | {"no", "n", "nao", "false", "f", "falso", "0"}


def read_nodes(file: InputFile, crs: str | None) -> tuple[list[NodeRow], list[Finding], int]:
    """The nodes, the findings, and the count of rows skipped."""
    table = _read(file, NODE_COLUMNS, "nodes")
    findings = [*table.findings, *_to_campaign_crs(table, file, crs)]
    nodes, faults = node_rows(table)
    for place, record in _refused(table, file, NODE_COLUMNS, "nodes"):
        nodes.append(NodeRow(record["id"], place, faulty=True))
    return sorted(nodes, key=_in_file), findings + faults, table.skipped_rows


def node_rows(table: Table) -> tuple[list[NodeRow], list[Finding]]:
    nodes, findings = [], list[Finding]()
    for place, record in records(table):
        faults = list(_out_of_range(record, table))
        if ("x" in record) != ("y" in record):
            faults.append(text("network_files.half_a_place", node=record["id"]))
        device, setting_m = device_named(record.get("kind", "")), record.get("setting")
        faults += _device_faults(record, device)
        if not (device or _PLAIN.fullmatch(fold(record.get("kind", "")))):
            words = text("network_files.unknown_kind", node=record["id"], cell=record["kind"])
            findings.append(place.warning("nodes.value", words, record["id"]))
        findings += [place.problem("nodes.value", fault, record["id"]) for fault in faults]
        area, demand = record.get("area"), record.get("demand")
        nodes.append(
            NodeRow(
                record["id"],
                place,
                record.get("point"),
                record.get("x"),
                record.get("y"),
                record.get("elevation"),
                record.get("weight"),
                area_m2=None if area is None else area * M2_PER_HECTARE,
                demand_m3s=None if demand is None else demand / LITRES_PER_M3,
                device=device,
                setting_m=setting_m,
                faulty=bool(faults),
            )
        )
    return nodes, findings


def device_named(cell: str) -> Literal["break_box", "reducing_valve"] | None:
    """
    >>> [device_named(cell) for cell in ("CRP-7", "Caja rompe-presión", "V.R.P.", "Nodo")]
    ['break_box', 'break_box', 'reducing_valve', None]
    """
    joined = re.sub(r"[^a-z]", "", fold(cell))
    if _VALVE.search(joined):
        return "reducing_valve"
    return "break_box" if _BOX.search(joined) else None


def _device_faults(record: Record, device: str | None) -> Iterator[Text]:
    node, setting_m = record["id"], record.get("setting")
    if device == "reducing_valve" and not setting_m:
        yield text("network_files.no_setting", node=node)
    elif device == "break_box" and (setting_m or 0.0) > _DEEPEST_BOX_M:
        yield text("network_files.deep_box", node=node, setting=setting_m or 0.0)
    elif setting_m and not device:
        yield text("network_files.no_device", node=node)


def read_pipes(file: InputFile) -> tuple[list[PipeRow], list[Finding], int]:
    table = _read(file, PIPE_COLUMNS, "pipes")
    pipes, findings = [], list(table.findings)
    for place, record in records(table):
        pipe, faults = pipe_row(record, place, table, drawn=False)
        pipes.append(pipe)
        findings += faults
    for place, record in _refused(table, file, PIPE_COLUMNS, "pipes"):
        pipes.append(replace(pipe_row(record, place, table, drawn=False)[0], faulty=True))
    return sorted(pipes, key=_in_file), findings, table.skipped_rows


def _read(file: InputFile, columns: Sequence[Column], family: str) -> Table:
    """With a warning for the columns not used: a pipe whose diameter went unread would be sized."""
    table = read_table(file, columns, family)
    unused = [
        str(header)
        for header, cells in table.extra.items()
        if cells.ne("").any() and not fold(str(header)).startswith(_REMARKS)
    ]
    if not unused:
        return table
    words = text("network_files.unused", headers=some(unused), known=tuple(c.name for c in columns))
    found = Finding(f"{family}.unused_column", "warn", words, file=file.name)
    return replace(table, findings=(*table.findings, found))


def _in_file(row: NodeRow | PipeRow) -> tuple[str, int]:
    return row.place.sheet or "", row.place.row or 0


def records(table: Table) -> Iterator[tuple[Place, Record]]:
    """Each row's place, and its cells that are not blank."""
    for row in table.frame.to_dict("records"):
        cells = {str(name): cell for name, cell in row.items() if cell != "" and cell == cell}
        yield Place(table.file, row["sheet"] or None, int(row["row"])), cells


def pipe_row(
    record: Record, place: Place, table: Table, *, drawn: bool
) -> tuple[PipeRow, list[Finding]]:
    """A drawn pipe with a diameter is taken to exist, unless its attributes say otherwise."""
    start, end = record.get("from_node", ""), record.get("to_node", "")
    faults = list(_out_of_range(record, table))
    size, bare_mm = _size(record, table)
    sized = bool(size or bare_mm or "inner" in record)
    state = fold(record.get("existing", ""))
    if state and state not in _YES | _NO:
        header = table.headers["existing"]
        faults.append(text("network_files.not_yes_or_no", cell=record["existing"], header=header))
    if not state and fold(record.get("status", "")) in _EXISTING | _NEW:
        state = fold(record["status"])
    pipe = PipeRow(
        record.get("id", "" if drawn else f"{start}-{end}"),
        start,
        end,
        place,
        record.get("length"),
        record.get("catalog"),
        size,
        record.get("material"),
        record.get("inner"),
        bare_mm,
        record.get("hazen_c"),
        record.get("roughness"),
        record.get("minor_k", 0.0),
        existing=state in _YES or (drawn and sized and not state),
        presumed_built=drawn and sized and not state,
        lots={use: float(record[use]) for use in LOT_USES if record.get(use)},
        faulty=bool(faults),
    )
    return pipe, [place.problem("pipes.value", fault, pipe.id) for fault in faults]


def _size(record: Record, table: Table) -> tuple[str | None, float | None]:
    """The nominal size; or, from a column headed only "diameter", millimetres of either kind."""
    name = "size" if "size" in record else "diameter"
    if name not in record or (name == "diameter" and "inner" in record):
        return None, None
    written, header = str(record[name]), table.headers[name]
    unit = table.units.get(name) or ("mm" if "mm" in fold(header).split() else "")
    cell = _with_unit(written, unit)
    if nominal_mm(cell) != nominal_mm(written):
        written = cell
    millimetres = nominal_mm(cell)
    metric = millimetres == nominal_mm(f"{cell.removesuffix('mm')} mm")
    if name == "size" or "catalog" in record or millimetres is None or not metric:
        return written, None
    return None, millimetres


def _with_unit(cell: str, unit: str) -> str:
    """A bare size in its header's unit, which would else be guessed from its magnitude.

    >>> _with_unit("24", "pulg"), _with_unit("0,05", "m"), _with_unit("63 mm", "in")
    ('24"', '50 mm', '63 mm')
    """
    if factor(unit, "in") == 1:
        return f'{cell}"' if re.fullmatch(r"[\d.,/ ]+", cell) else cell
    scale = factor(unit, "mm")
    if scale and re.fullmatch(r"\d*[.,]?\d+", cell):
        return f"{float(cell.replace(',', '.')) * scale:g} mm"
    return cell


def _out_of_range(record: Record, table: Table) -> Iterator[Text]:
    for name, (low, high) in _RANGES.items():
        if name in record and not low <= record[name] <= high:
            key = "negative" if math.isinf(high) else "out_of_range"
            limits = {} if math.isinf(high) else {"low": low, "high": high}
            header = table.headers[name]
            yield text(f"network_files.{key}", header=header, value=record[name], **limits)


def _refused(
    table: Table, file: InputFile, columns: Sequence[Column], family: str
) -> list[tuple[Place, Record]]:
    """The names in the rows that were refused, so that one bad cell is not reported as three."""
    if not any(finding.blocking for finding in table.findings):
        return []
    as_text = [replace(column, kind="text", unit=None) for column in columns]
    kept = {place for place, _ in records(table)}
    return [
        (place, {name: record[name] for name in ("id", "from_node", "to_node") if name in record})
        for place, record in records(_read(file, as_text, family))
        if place not in kept
    ]


def _to_campaign_crs(table: Table, file: InputFile, crs: str | None) -> list[Finding]:
    """Transforms the table's x and y in place, and refuses those that cannot be in the CRS."""
    frame = table.frame
    if "x" not in frame or "y" not in frame:
        return []
    in_degrees = fold(table.headers["y"]).startswith("lat")
    placed = frame[frame["x"].notna() & frame["y"].notna()]
    x, y = transform(
        placed["x"], placed["y"], file.spec.crs or (WGS84 if in_degrees else None), crs
    )
    if crs is None or not is_placed(crs) or placed.empty:
        return []
    sound = fits(x, y, crs)
    frame.loc[placed.index[sound], "x"], frame.loc[placed.index[sound], "y"] = x[sound], y[sound]
    off = placed[~sound]
    return [
        table.problem(
            "nodes.place",
            text("network_files.off_crs", node=node, x=east, y=north, name=crs_label(crs)),
            index,
            node,
        )
        for index, node, east, north in zip(off.index, off["id"], off["x"], off["y"], strict=True)
    ]
