"""Which rows under a header are data, and which are subtotals, headings and notes."""

import re
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, TypeAlias

import numpy as np
import pyarrow.compute as pc

from acueducto.core.arrays import Ints, Mask
from acueducto.ingest.table.folding import fold
from acueducto.ingest.table.grid import Grid, matching, taken
from acueducto.ingest.table.headers import Header
from acueducto.ingest.table.matching import Matcher

Skip: TypeAlias = Literal["title", "header", "total", "heading", "note", "rule", "footer"]

_GROUP = (
    "bloque|bloco|block|manzana|mz|mza|quadra|cuadra|sector|setor|barrio|bairro|zona|zone|etapa"
    "|caserio|comunidad|comunidade|anexo"
)
HEADING = re.compile(rf"(?:{_GROUP})\b(?: (?:n ?o|n|nro|num|numero)\b)? ?(.*)")
_SUM = "(?:gran |grand )?(?:total|totales|totais|totals|suma|sumas|sumatoria|soma|sum)"
_SURE_TOTAL = re.compile(
    rf"sub ?tota(?:l|les|is|ls)\b.*|promedio|average|van|vienen|suma y sigue|poblacion total"
    rf"|{_SUM}(?: (?:de|del|da|do|por|la|el))*"
    rf"(?: (?:{_GROUP}|general|geral|total|acumulado|parcial|pagina|hoja|page|punto?s|points"
    r"|lotes|viviendas|registros|filas|lecturas|\d+)\b.*)?"
)
_MAYBE_TOTAL = re.compile(rf"{_SUM}\b.*|.*\b(?:sub ?)?total")
# Worked out under a census, in the columns of its lots.
_STATISTIC = re.compile(
    r"(?:densidad|tasa de|porcentaje|indice de|promedio de)\b.*|personas|habitantes|poblacion"
    r"|(?:viviendas|casas|lotes|familias|poblacion) [a-z ]+"
)
_SUMMARY = re.compile(r"(?:resumen|resumo|summary|leyenda|legenda|legend|simbologia)\b.*")
# A quick first sieve, in Arrow's regular expressions, of rows that need a closer look.
_SUSPECT = (
    rf"(?i)^(?:#|[-+:=_*]{{3}}|sub|tota|sum|soma|gran|promedio|average|resum|le[gy]en|simbol"
    rf"|van|vien|pobla|densi|tasa|porcen|[ií]ndice|personas|habitantes|viviendas|casas|lotes|familias"
    rf"|{_GROUP})|:$"
)


@dataclass
class Sorting:
    data: Ints
    skipped: dict[int, Skip] = field(default_factory=dict)
    labels: dict[int, str] = field(default_factory=dict)  # of the totals and headings


@dataclass(frozen=True)
class Rows:
    """The rows of a grid, as seen through one header."""

    grid: Grid
    header: Header
    matcher: Matcher

    @cached_property
    def filled(self) -> Mask:
        return self.grid.initials[self.header.span.start : self.header.span.stop] > 0

    @cached_property
    def counts(self) -> Ints:
        counts: Ints = self.filled.sum(axis=0, dtype=np.int16 if len(self.filled) < 2**15 else int)
        return counts

    @cached_property
    def measured(self) -> Mask:
        """Whether each row has a figure where figures are expected."""
        grid, header = self.grid, self.header
        below = slice(header.rows.stop, header.rows.stop + 200)
        headed = [p for p in header.span if header.headings[p].parts or not header.rows]
        rows = np.count_nonzero(self.counts[below])
        usual = [p for p in headed[1:] if 2 * np.count_nonzero(grid.figures[p, below]) > rows]
        expected = sorted({*usual, *self._positions("numeric")})
        return np.asarray(grid.figures[expected].any(axis=0))

    @cached_property
    def suspect(self) -> Mask:
        suspect: Mask = (self.counts > 0) & ((self.counts == 1) | ~self.measured)
        pending = (self.counts > 0) & ~suspect
        # A census may say `Bloque 1 | Subtotal`; elsewhere only a row's first cell is its label.
        for position in self.header.span:
            leads = pending & (self.grid.initials[position] > 0)
            rows = np.flatnonzero(leads & (self.grid.initials[position] - np.uint8(ord("0")) > 9))
            suspect[rows] |= matching(taken(self.grid.columns[position], rows), _SUSPECT)
            if not self._positions("count"):
                pending &= ~leads
        return suspect

    def sort(self, start: int, stop: int) -> Sorting:
        is_data = self.counts[start:stop] > 0
        sorting = Sorting(np.empty(0, np.intp))
        for row in (np.flatnonzero(self.suspect[start:stop]) + start).tolist():
            if kind := self._kind(row):
                sorting.skipped[row], is_data[row - start] = kind, False
                if kind in ("total", "heading"):
                    sorting.labels[row] = self._label(row, kind)
        data = np.flatnonzero(is_data)
        data += start
        kept = self._before_footer(data, sorting)
        sorting.data = data[:kept]
        sorting.skipped.update(dict.fromkeys(data[kept:].tolist(), "footer"))
        last = data[kept - 1] if kept else start
        for row, kind in sorting.skipped.items():
            # Right under a list of names, a name on its own may be one more of them.
            if kind == "note" and row > last + (not self._coded(data)):
                sorting.skipped[row] = "footer"
        return sorting

    @cached_property
    def repeats(self) -> Ints:
        """The rows that could be a header again."""
        first = min(self.header.match.positions.values())
        cell = self.grid.row(self.header.rows[-1])[first]
        again = ~self.measured
        if cell:
            rows = np.flatnonzero(self.grid.initials[first] == cell.encode()[0])
            again[rows] |= np.asarray(pc.equal(self.grid.columns[first].take(rows), cell))
        return np.flatnonzero(again & (self.counts > 1))

    def _kind(self, row: int) -> Skip | None:
        cells = self._cells(row)
        lead = fold(cells[0])
        counted = bool(self._positions("count"))
        lacking = any(not self.grid.initials[p, row] for p in self._positions("required"))
        if re.fullmatch(r"[-+:=_*| ]{3,}", " ".join(cells)) and len(cells[0]) > 1:
            return "rule"
        if _SURE_TOTAL.fullmatch(lead) and not (counted or lacking):
            # It has all that a row of data has, so the user is warned of its loss.
            return "note" if self.grid.figures[:, row].sum() > 2 else "total"
        if _SURE_TOTAL.fullmatch(lead) or (
            counted and any(_MAYBE_TOTAL.fullmatch(fold(cell)) for cell in cells[:2])
        ):
            return "total"
        if lacking and self._positions("numeric") and re.match(rf"{_SUM}\b", lead):
            return "total"
        if counted and _STATISTIC.fullmatch(lead) and self._under_ids(row):
            return "note"
        if HEADING.fullmatch(lead) and (len(cells) == 1 or (counted and self._heads(row))):
            return "heading"
        if cells[0].startswith("#") and not re.match(r"#\d|#[A-Z/0]+[!?]?$", cells[0]):
            return "note"
        if cells[0].endswith(":") or (len(cells) == 1 and not self._lone_datum(row)):
            return "note"
        return None

    def _under_ids(self, row: int) -> bool:
        """Whether the row starts where others have their id, and that id is optional."""
        position = self.header.span.start + int(self.filled[:, row].argmax())
        first = next(iter(self.matcher.columns))
        return position == self.header.match.positions.get(first) and position not in (
            self._positions("required")
        )

    def _label(self, row: int, kind: Skip) -> str:
        return self._cells(row)[0] if kind == "heading" else "total"

    def _heads(self, row: int) -> bool:
        """Whether a row that starts with a block's name is its heading, and not data."""
        position = self.header.span.start + int(self.filled[:, row].argmax())
        if position in self._positions("required"):  # a building may be called `Bloque A`
            return False
        own_id = self.header.match.positions.get(next(iter(self.matcher.columns)))
        if own_id is not None and own_id != position:
            return not self.grid.initials[own_id, row]
        # `Mz 3 Lote 5` is a lot's id, and so is `Mz 105` in a column full of the like.
        named = HEADING.fullmatch(fold(self._cells(row)[0]))
        single = named is not None and len(re.findall(r"\d+|\b[a-z]\b", named[1])) < 2
        return single and position in self._seldom_blocks

    @cached_property
    def _seldom_blocks(self) -> set[int]:
        """The columns that are mostly filled, and with other things than blocks' names."""
        below = slice(self.header.rows.stop, self.header.rows.stop + 200)
        rows = np.count_nonzero(self.counts[below])
        others = {
            p: (self.grid.initials[p, below] > 0) & ~matching(self.grid.columns[p][below], _SUSPECT)
            for p in self.header.span
        }
        return {position for position, found in others.items() if 2 * found.sum() > rows}

    def _lone_datum(self, row: int) -> bool:
        """Whether a row's only cell is an id or a value whose other cells were left blank."""
        position = self.header.span.start + int(self.filled[:, row].argmax())
        asked = position in self.header.match.positions.values()
        return asked and _like_an_id(self._cells(row)[0])

    def _before_footer(self, data: Ints, sorting: Sorting) -> int:
        """How many of the rows come before the signatures, remarks and summary at the foot."""
        kept = len(data)
        coded = self._coded(data)
        closings = [
            row
            for row, kind in sorting.skipped.items()
            if _SUMMARY.fullmatch(fold(self._cells(row)[0]))
            or (kind == "total" and coded and row + 1 < len(self.grid) and not self.counts[row + 1])
        ]
        for closing in closings if coded else ():
            after = data[np.searchsorted(data, closing) :].tolist()
            if not any(_like_an_id(self._cells(row)[0]) for row in after):
                kept = min(kept, len(data) - len(after))
        last = kept
        while last > 1 and not self.measured[data[last - 1]]:
            last -= 1
        for at in range(max(last, 1), kept):
            if self._is_footer(int(data[at]), apart=data[at] - data[at - 1] > 1, coded=coded):
                rest = data[at + 1 : kept].tolist()
                if all(self._is_footer(row, apart=True, coded=coded) for row in rest):
                    return at
        return kept

    def _coded(self, data: Ints) -> bool:
        """Whether rows start with a code or a figure, which a remark does not."""
        return len(data) > 0 and all(_like_an_id(self._cells(row)[0]) for row in data[:3].tolist())

    def _is_footer(self, row: int, apart: bool, coded: bool) -> bool:
        if _like_an_id(self._cells(row)[0]):
            return False
        lacking = any(not self.grid.initials[p, row] for p in self._positions("required"))
        prose = coded and bool(self._positions("numeric")) and bool(self.grid.separator)
        return (apart and (lacking or coded)) or (coded and lacking) or (prose and self._wordy(row))

    def _wordy(self, row: int) -> bool:
        return not self.grid.figures[self.header.span.start : self.header.span.stop, row].any()

    def _cells(self, row: int) -> list[str]:
        span = self.header.span
        return [cell for cell in self.grid.row(row)[span.start : span.stop] if cell]

    def _positions(self, trait: Literal["numeric", "count", "required"]) -> list[int]:
        def has(name: str) -> bool:
            column = self.matcher.columns[name]
            return column.kind == "count" if trait == "count" else getattr(column, trait)

        return [position for name, position in self.header.match.positions.items() if has(name)]


def _like_an_id(cell: str) -> bool:
    """
    >>> [_like_an_id(cell) for cell in ("C-52", "B", "Lote 7", "Página 1 de 3", "Fin", "-----")]
    [True, True, True, False, False, False]
    """
    if re.match(r"(?i)(?:p[aá]g|page|hoja|folha|sheet|nota|note)\w*\b", cell) or ": " in cell:
        return False
    short = len(cell) <= 16 and cell.count(" ") <= 1 and any(c.isdigit() for c in cell)
    return short or (len(cell) <= 2 and cell.isalnum())
