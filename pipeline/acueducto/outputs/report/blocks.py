"""What a report is made of. report.typ sets each kind of block, and is given them as plain data."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

from acueducto.core.findings import Status
from acueducto.core.units import lps_if_known
from acueducto.outputs.figures.model import Figure
from acueducto.outputs.report.formulas import Node
from acueducto.words import Text, Value, number, text

Words: TypeAlias = str | Text
Tone: TypeAlias = Status | Literal["", "group", "total", "muted"]
NOT_KNOWN = "—"


@dataclass(frozen=True)
class Heading:
    words: Words
    level: int = 2
    listed: bool = True  # in the contents


@dataclass(frozen=True)
class Paragraph:
    words: Words
    small: bool = False


@dataclass(frozen=True)
class Banner:
    words: Words
    tone: Status


@dataclass(frozen=True)
class Column:
    title: Words
    unit: Words = ""
    width: float = 1.0  # in proportion to the others
    align: Literal["left", "right"] = "right"


@dataclass(frozen=True)
class Cell:
    words: Words
    tone: Tone = ""
    note: Words = ""  # in small type under it
    span: int = 1
    capital: bool = False  # of a label that its catalogue keeps in lower case


Row: TypeAlias = tuple[Words | Cell, ...]


@dataclass(frozen=True)
class Table:
    caption: Words
    columns: tuple[Column, ...]
    rows: tuple[Row, ...]


@dataclass(frozen=True)
class Picture:
    figure: Figure


@dataclass(frozen=True)
class Equation:
    label: Words
    notation: tuple[tuple[Node, Words], ...]  # what each term stands for
    symbol: Node
    steps: tuple[Node, ...]  # in symbols, then in numbers
    value: Node
    unit: str


@dataclass(frozen=True)
class Remark:
    tone: Status
    status: Words
    words: Words
    grounds: Words = ""
    anchor: str = ""  # of the section that deals with it


@dataclass(frozen=True)
class Remarks:
    items: tuple[Remark, ...]
    anchor: str  # by which the opening page refers to them


Block: TypeAlias = Heading | Paragraph | Banner | Table | Picture | Equation | Remarks


def figure_column(name: str, unit: Words = "", width: float = 1.0) -> Column:
    return Column(text(f"report.column.{name}"), unit, width)


def text_column(name: str, width: float = 1.0) -> Column:
    return Column(text(f"report.column.{name}"), "", width, "left")


def table(caption: Words, columns: Iterable[Column], rows: Iterable[Row]) -> Iterator[Table]:
    """Nothing if it has no rows, and without the columns in which nothing is known."""
    heads, body = tuple(columns), tuple(rows)
    if not body:
        return
    whole = [row for row in body if len(row) == len(heads)]
    kept = [any(row[i] not in ("", NOT_KNOWN) for row in whole) for i in range(len(heads))]
    if not whole or all(kept):
        yield Table(caption, heads, body)
        return
    columns_kept = tuple(head for head, keep in zip(heads, kept, strict=True) if keep)
    yield Table(caption, columns_kept, tuple(_narrowed(row, kept) for row in body))


def _narrowed(row: Row, kept: list[bool]) -> Row:
    cells: list[Words | Cell] = []
    at = 0
    for cell in row:
        span = cell.span if isinstance(cell, Cell) else 1
        left = sum(kept[at : at + span])
        if left:
            cells.append(replace(cell, span=left) if isinstance(cell, Cell) else cell)
        at += span
    return tuple(cells)


def facts(caption: Words, rows: Iterable[tuple[Words, Words | Cell]]) -> Iterator[Table]:
    """A table of names and values, of those that are known."""
    columns = (text_column("item"), text_column("value", 1.2))
    return table(caption, columns, (row for row in rows if row[1] != NOT_KNOWN))


def fact(name: str, value: Words, /, **values: Value) -> tuple[Words, Words]:
    return text(f"report.fact.{name}", **values), value


def fixed(value: float | None, decimals: int = 2, unit: str = "") -> str:
    """
    >>> fixed(12345.678), fixed(-0.001, 1, "m"), fixed(-2, 0), fixed(None, 2, "m")
    ('12,345.68', '0.0 m', '−2', '—')
    """
    if value is None:
        return NOT_KNOWN
    style = "," if abs(value) >= 10_000 else ""
    return f"{value:z{style}.{decimals}f} {unit}".replace("-", "−", 1 if value < 0 else 0).rstrip()


def money(value: float | None, currency: str = "") -> str:
    return NOT_KNOWN if value is None else f"{value:z,.2f} {currency}".rstrip()


def rounded(value: float | None, unit: str = "", digits: int = 4) -> str:
    return NOT_KNOWN if value is None else f"{number(value, digits)} {unit}".rstrip()


def litres(flow_m3s: float | None, unit: str = "", decimals: int = 2) -> str:
    return fixed(lps_if_known(flow_m3s), decimals, unit)
