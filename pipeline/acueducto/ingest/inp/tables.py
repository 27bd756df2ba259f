"""The price list and the maximum pressures that `acueducto size` takes."""

import re
from collections.abc import Collection

from acueducto.campaign.inputs import InputFile
from acueducto.core.findings import Finding, problem, refuse_if_blocked
from acueducto.core.units import M_PER_FOOT
from acueducto.ingest.table.columns import Column
from acueducto.ingest.table.folding import fold
from acueducto.ingest.table.model import Table
from acueducto.ingest.table.reader import read_table
from acueducto.words import text

_DIAMETERS = ("inner_mm", "inner diameter", "diametro interior", "diametro interno", "diametro")
_PRICES = (
    "price_per_m",
    "cost_per_ft",
    "price_per_ft",
    "unit cost",
    "cost",
    "price",
    "costo",
    "coste",
    "precio",
    "custo",
    "preco",
)
_PRICE_COLUMNS = (
    Column(
        "diameter_mm",
        "number",
        (*_DIAMETERS, "diameter", "diam", "d"),
        "mm",
        required=True,
        at_most=10_000,
    ),
    Column("cost_per_m", "number", _PRICES, required=True),
)
_PRESSURES = ("presion maxima", "pressao maxima", "maximum pressure", "pmax", "pressure", "presion")
_PRESSURE_COLUMNS = (
    Column("node", "text", ("nodo", "nudo", "junction", "no", "id"), required=True),
    Column("max_pressure_m", "number", _PRESSURES, "m", required=True, at_most=1000),
)
SMALLEST_MM = 5.0  # under it, the column is surely in metres or inches


def read_prices(file: InputFile) -> tuple[dict[float, float], tuple[Finding, ...]]:
    """The price of a metre by inner diameter in mm, and the warnings about the table."""
    table = read_table(file, _PRICE_COLUMNS, "costs")
    findings, prices = [*table.findings, *_unused(table, file, "costs")], dict[float, float]()
    per_foot = re.search(r"\b(ft|foot|feet|pie)\b", fold(table.headers["cost_per_m"]))
    frame = table.frame
    for index, size, price in zip(frame.index, frame.diameter_mm, frame.cost_per_m, strict=True):
        words = None
        if size < SMALLEST_MM:
            words = text("sizing.too_small", value=size)
        elif price < 0:
            words = text("sizing.negative_price", value=price)
        elif size in prices:
            words = text("sizing.repeated", value=size)
        findings += [table.problem("costs.row", words, index)] if words else []
        prices[size] = price / M_PER_FOOT if per_foot else price
    if not prices:
        findings.append(problem("costs.table", text("sizing.no_sizes"), file=file.name))
    refuse_if_blocked(findings)
    return prices, tuple(findings)


def read_max_pressures(
    file: InputFile, nodes: Collection[str]
) -> tuple[dict[str, float], tuple[Finding, ...]]:
    table = read_table(file, _PRESSURE_COLUMNS, "pressures")
    findings, most = [*table.findings, *_unused(table, file, "pressures")], dict[str, float]()
    frame = table.frame
    for index, node, limit in zip(frame.index, frame.node, frame.max_pressure_m, strict=True):
        if node not in nodes or node in most:
            key = "sizing.repeated" if node in most else "sizing.unknown_node"
            findings.append(table.problem("pressures.row", text(key, value=node), index, node))
        most[node] = limit
    refuse_if_blocked(findings)
    return most, tuple(findings)


def _unused(table: Table, file: InputFile, family: str) -> list[Finding]:
    words = text("sizing.unused_columns", columns=tuple(map(str, table.extra.columns)))
    return [Finding(f"{family}.table", "warn", words, file=file.name)] * bool(
        len(table.extra.columns)
    )
