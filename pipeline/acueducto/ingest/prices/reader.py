"""A price list, read. A row prices items by their key, or is an item with its own quantity."""

import math
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from difflib import get_close_matches
from typing import Any

from acueducto.campaign.inputs import InputFile
from acueducto.core.findings import Finding, Status, some
from acueducto.ingest.prices.describing import described_keys
from acueducto.ingest.prices.keys import UNITS_OF_KIND, Key, parse_key, split_keys, unit_named
from acueducto.ingest.table.columns import Column
from acueducto.ingest.table.currency import currencies
from acueducto.ingest.table.folding import is_blank
from acueducto.ingest.table.reader import read_table
from acueducto.words import Text, text

_DESCRIPTION = ("concepto", "descripción", "descrição", "actividad", "detalle", "material")
_PRICE = ("precio unitario", "unit price", "costo unitario", "preço unitário", "p unitario")
_NOTHING = ("nada", "nothing")  # says that an own item includes no more, whatever it sounds like
_PRICED_IN = re.compile(
    r"(?i)\b(?:moneda|moeda|currency|(?:precios|costos|prices|valores|expresad\w+) (?:en|in))\b"
    r":? *(\S+)"
)
COLUMNS = (
    Column("code", aliases=("código", "n°", "no", "ítem")),
    Column("key", aliases=("clave", "chave")),
    Column("chapter", aliases=("capítulo", "etapa", "componente", "section", "stage")),
    Column("description", aliases=(*_DESCRIPTION, "partida", "rubro", "renglón", "item")),
    Column("unit", aliases=("unidad", "unidad de medida", "u/m", "um", "und", "unid", "unidade")),
    Column("quantity", "number", ("cantidad", "cant", "metrado", "quantidade", "qty")),
    Column(
        "price",
        "number",
        (*_PRICE, "precio unit", "p.u.", "pu", "unit cost", "valor unitario", "precio", "rate"),
        required=True,
        blank_ok=True,
    ),
    Column("currency", aliases=("moneda", "moeda", "divisa")),
    Column("includes", aliases=("incluye", "inclui")),
    Column("output", "number", ("rendimiento", "rendimiento diario", "daily output", "rendimento")),
    # Not a count, or the table would be read as a census, whose "Bloque …" rows are headings.
    Column("crews", "number", ("cuadrillas", "equipes")),
)


@dataclass(frozen=True)
class PriceRow:
    file: str
    sheet: str | None
    row: int
    code: str
    chapter: str
    description: str
    unit: str  # as written
    quantity: float | None
    price: float | None
    keys: tuple[Key, ...]  # of the items that it prices
    includes: tuple[Key, ...]  # of the items that an own item already pays for
    described: tuple[Key, ...]  # what its description names, where it has no key
    output_per_day: float | None  # of one crew
    crews: int | None
    currency: str = ""  # the words that give its price's, from the nearest place that does

    @property
    def own(self) -> bool:
        return self.quantity is not None and not self.keys

    def finding(self, check: str, status: Status, words: Text) -> Finding:
        """A failure stops the run."""
        place: dict[str, Any] = {"file": self.file, "sheet": self.sheet, "row": self.row}
        return Finding(check, status, words, blocking=status == "fail", **place)


@dataclass(frozen=True)
class PriceList:
    file: str | None = None
    rows: tuple[PriceRow, ...] = ()
    skipped_rows: int = 0
    findings: tuple[Finding, ...] = ()

    def in_currency(self, stated: str) -> tuple[tuple[PriceRow, ...], tuple[Finding, ...]]:
        """Nothing is converted: among prices in the campaign's currency, others are left out."""
        priced = [row for row in self.rows if row.price is not None]
        found = [currencies(row.currency) or _as_code(row.currency) for row in priced]
        own = _as_code(stated) or currencies(stated)
        if not any(found):
            return self.rows, ()
        findings = []
        usual = Counter(filter(None, found)).most_common(1)[0][0]
        if own and not any(not codes or codes & own for codes in found):
            listed = next(row.currency for row in priced if row.currency)
            words = text("prices.currency", listed=listed, stated=stated)
            findings.append(Finding("budget.currency", "warn", words, file=self.file))
        elif own:
            usual = own
        foreign = [
            row for row, codes in zip(priced, found, strict=True) if codes and not codes & usual
        ]
        for row in foreign:
            words = text("prices.other_currency", listed=row.currency)
            findings.append(row.finding("budget.currency", "warn", words))
        return tuple(replace(r, price=None) if r in foreign else r for r in self.rows), tuple(
            findings
        )

    def summary(self) -> dict[str, Any]:
        read = {"rows": len(self.rows), "skipped_rows": self.skipped_rows}
        return {"data": {"prices": read}} if self.file else {}


def read_prices(file: InputFile | None) -> PriceList:
    if file is None:
        return PriceList()
    table = read_table(file, COLUMNS, "prices", one_of=("description", "key"))
    records = [
        {str(name): cell for name, cell in record.items() if not _is_empty(cell)}
        for record in table.frame.to_dict("records")
    ]
    noted = [found[1] for note in table.notes if (found := _PRICED_IN.search(note))]
    listed = [table.units.get("price", ""), table.headers.get("price", ""), *noted]
    for record, cell in zip(records, table.cells["price"].to_pylist(), strict=True):
        said = (re.sub(r"[\d.,' -]+$|^[\d.,' -]+", "", cell), record.get("currency", ""), *listed)
        record["currency"] = next((w for w in said if currencies(w) or _as_code(w)), "")
    # In much of the region "Clave" heads the list's own codes.
    if not any(_is_key(record.get("key", "")) for record in records):
        for record in records:
            record.setdefault("code", record.pop("key", ""))
            record.pop("key", None)
    rows, idle, heading = [], [], ""
    for record in records:
        row = _row(file.name, record, heading)
        if (
            row.keys
            or row.own
            or (row.described and (row.price, row.output_per_day) != (None,) * 2)
        ):
            rows.append(row)
        elif "unit" in record or "price" in record:
            idle.append(row)
        else:
            heading = row.description or row.chapter
    findings = [*table.findings, *(f for row in rows for f in _faults(row)), *_repeats(rows)]
    if idle:
        words = text("prices.idle", count=len(idle), rows=some(str(row.row) for row in idle))
        findings.append(idle[0].finding("prices.unused", "warn", words))
    skipped = table.skipped_rows + len(records) - len(rows)
    return PriceList(file.name, tuple(rows), skipped, tuple(findings))


def _as_code(words: str) -> frozenset[str]:
    code = words.strip().upper()
    return frozenset({code} if re.fullmatch("[A-Z]{3}", code) and code != "IVA" else ())


def _is_empty(cell: str | float) -> bool:
    return is_blank(cell) if isinstance(cell, str) else math.isnan(cell)


def _is_key(cell: str) -> bool:
    return any(parse_key(key).kind in UNITS_OF_KIND for key in split_keys(cell))


def _row(file: str, record: dict[str, Any], heading: str) -> PriceRow:
    keys, includes = (
        tuple(map(parse_key, split_keys(record.get(name, "")))) for name in ("key", "includes")
    )
    description, unit = record.get("description", ""), record.get("unit", "")
    settled = keys or any(key.kind in _NOTHING for key in includes)
    described = () if settled else described_keys(description, unit_named(unit))
    return PriceRow(
        file,
        record.get("sheet"),
        int(record["row"]),
        record.get("code", ""),
        record.get("chapter", heading),
        description,
        unit,
        record.get("quantity"),
        record.get("price"),
        keys,
        tuple(key for key in includes if key.kind not in _NOTHING),
        tuple(map(parse_key, described)),
        record.get("output"),
        round(record["crews"]) if "crews" in record else None,
        record["currency"],
    )


def _faults(row: PriceRow) -> Iterator[Finding]:
    for key in (*row.keys, *row.includes):
        if key.kind not in UNITS_OF_KIND:
            near = get_close_matches(key.kind, UNITS_OF_KIND, n=1) or UNITS_OF_KIND
            words = text("prices.unknown_key", name=key.kind, known=tuple(near))
            yield row.finding("prices.key", "fail", words)
    for key in row.keys:
        units = UNITS_OF_KIND.get(key.kind, ())
        if units and row.unit and unit_named(row.unit) not in units:
            known = tuple(text(f"budget.unit.{unit}") for unit in units)
            words = text("prices.wrong_unit", name=key.kind, unit=row.unit, known=known)
            yield row.finding("prices.unit", "fail", words)
    wrong = {
        "negative": min(row.price or 0, row.quantity or 0) < 0,
        "no_output": any(
            rate is not None and rate <= 0 for rate in (row.output_per_day, row.crews)
        ),
        "includes": bool(row.includes) and not row.own,
        "nameless": row.own and not row.description,
    }
    yield from (row.finding("prices.row", "fail", text(f"prices.{k}")) for k in wrong if wrong[k])


def _repeats(rows: list[PriceRow]) -> Iterator[Finding]:
    first: dict[Key, PriceRow] = {}
    for row in rows:
        for key in row.keys if row.price is not None else ():
            other = first.setdefault(key, row)
            if (other.price, unit_named(other.unit)) != (row.price, unit_named(row.unit)):
                words = text("prices.repeated", name=key.kind, other=other.row)
                yield row.finding("prices.key", "fail", words)
