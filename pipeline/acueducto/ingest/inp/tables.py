"""The price list and the maximum pressures that `acueducto size` takes."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace

from acueducto.campaign.inputs import InputFile
from acueducto.core.findings import Finding, InputRefused, problem, refuse_if_blocked
from acueducto.core.units import M_PER_FOOT
from acueducto.ingest.table.columns import Column
from acueducto.ingest.table.folding import fold, unaccented
from acueducto.ingest.table.model import Table
from acueducto.ingest.table.reader import read_table
from acueducto.words import Text, has, text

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
_LIKELY_INCHES = 100  # a list with no unit whose largest size is under this
_METRES = {
    **dict.fromkeys(("m", "ml", "metro", "metros", "metre", "metres", "meter", "meters"), 1.0),
    **dict.fromkeys(("ft", "lf", "foot", "feet", "pie", "pies"), M_PER_FOOT),
    **dict.fromkeys(("yd", "yard", "yarda"), 3 * M_PER_FOOT),
    **dict.fromkeys(("mi", "mile", "milla"), 5280 * M_PER_FOOT),
    "km": 1000.0,
}
_PER = r"(?:/|\b(?:per|por|de|of|x)\b)\s*"
_LENGTH = re.compile(rf"(?:{_PER}(\d+(?:[.,]\d+)?)\s*|\b)({'|'.join(_METRES)})\b")
_NO_LENGTH = re.compile(
    rf"{_PER}(?:tubo|tira|lance|barra|pieza|unidad|rollo|pipe|piece|length|roll|kg|lb|ton)\b"
)


def read_prices(file: InputFile) -> tuple[dict[float, float], tuple[Finding, ...]]:
    """The price of a metre by inner diameter in mm, and the warnings about the table."""
    table = _read(file, _PRICE_COLUMNS, "pipe_costs")
    findings, prices = [*table.findings, *_unused(table, file, "pipe_costs")], dict[float, float]()
    header = table.headers["cost_per_m"]
    if (length_m := priced_length_m(header)) is None:
        words = text("sizing.not_by_length", header=header)
        raise InputRefused([problem("pipe_costs.table", words, file=file.name)])
    frame = table.frame
    for index, size, price in zip(frame.index, frame.diameter_mm, frame.cost_per_m, strict=True):
        fault = None
        if size < SMALLEST_MM:
            fault = text("sizing.too_small", value=size)
        elif price < 0:
            fault = text("sizing.negative_price", value=price)
        elif size in prices:
            fault = text("sizing.repeated", value=size)
        findings += [table.problem("pipe_costs.row", fault, index)] if fault else []
        prices[size] = price / length_m
    if not prices:
        findings.append(problem("pipe_costs.table", text("sizing.no_sizes"), file=file.name))
    elif max(prices) < _LIKELY_INCHES and "diameter_mm" not in table.units:
        findings.append(
            Finding("pipe_costs.table", "warn", text("sizing.taken_as_mm"), file=file.name)
        )
    refuse_if_blocked(findings)
    return prices, tuple(findings)


def priced_length_m(header: str) -> float | None:
    """The length of pipe that a price is for; None if it is by the piece or by weight.

    >>> [priced_length_m(h) for h in ("Precio 2020 ($/m)", "cost ($/100 ft)", "US$/tubo", "cost")]
    [1.0, 30.48, None, 1.0]
    """
    words = unaccented(header).replace("_", " ")
    if not (lengths := _LENGTH.findall(words)):
        return None if _NO_LENGTH.search(words) else 1.0
    count, unit = lengths[-1]
    if re.fullmatch(r"\d+[.,]\d{3}", count):  # no pipe is sold to the millimetre
        count = re.sub(r"\D", "", count)
    return float(count.replace(",", ".") or 1) * _METRES[unit] or None


def read_max_pressures(
    file: InputFile, nodes: Collection[str]
) -> tuple[dict[str, float], tuple[Finding, ...]]:
    table = _read(file, _PRESSURE_COLUMNS, "pressures")
    findings, most = [*table.findings, *_unused(table, file, "pressures")], dict[str, float]()
    if re.search(r"\bp?min", fold(header := table.headers["max_pressure_m"])):
        words = text("sizing.not_maximum", header=header)
        raise InputRefused([problem("pressures.table", words, file=file.name)])
    frame = table.frame
    for index, node, limit in zip(frame.index, frame.node, frame.max_pressure_m, strict=True):
        if node not in nodes or node in most:
            key = "sizing.repeated" if node in most else "sizing.unknown_node"
            findings.append(table.problem("pressures.row", text(key, value=node), index, node))
        most[node] = limit
    refuse_if_blocked(findings)
    return most, tuple(findings)


def _read(file: InputFile, columns: Sequence[Column], family: str) -> Table:
    """With remedies that this command has: its tables are mended, since it takes no settings."""

    def reworded(words: Text) -> Text:
        own = f"sizing.{words.key}"
        values = {k: reworded(v) if isinstance(v, Text) else v for k, v in words.values.items()}
        return Text(own if has(own) else words.key, values)

    def mended(findings: Sequence[Finding]) -> tuple[Finding, ...]:
        return tuple(replace(finding, text=reworded(finding.text)) for finding in findings)

    try:
        table = read_table(file, columns, family)
    except InputRefused as refused:
        raise InputRefused(mended(refused.findings)) from None
    return replace(table, findings=mended(table.findings))


def _unused(table: Table, file: InputFile, family: str) -> list[Finding]:
    words = text("sizing.unused_columns", columns=tuple(map(str, table.extra.columns)))
    found = Finding(f"{family}.unused_column", "warn", words, file=file.name)
    return [found] if len(table.extra.columns) else []
