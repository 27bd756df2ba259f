"""Any table file as grids of text, and what the file shows of how it writes numbers and dates."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial

from acueducto.campaign.inputs import InputFile
from acueducto.core.findings import Finding, some
from acueducto.ingest.limits import check_grid, check_size, refusal
from acueducto.ingest.table.dates import orders_shown
from acueducto.ingest.table.decoding import as_utf8
from acueducto.ingest.table.delimited import text_grid
from acueducto.ingest.table.extract import confirmed
from acueducto.ingest.table.folding import fold
from acueducto.ingest.table.grid import Cells, Grid
from acueducto.ingest.table.model import Mark, Sheet
from acueducto.ingest.table.numbers import marks_shown
from acueducto.ingest.table.rows import HEADING
from acueducto.ingest.table.workbook import XLS_MAGIC, ZIP_MAGIC, workbook_grids
from acueducto.words import text

_SAMPLE_ROWS = 2000
_MARKUP = re.compile(rb"\s*(?:<[?!a-zA-Z][^\n]*>|[{\[]\s*[\"{])")
# Those who write these words write the day first.
_IBERIAN = re.compile(r"\b(?:fecha|hora|de|del|muestra|amostra|resultado|unidade?|tiempo|tempo)\b")


def read_sheets(file: InputFile, family: str) -> tuple[Sheet, ...]:
    """The stated sheet, or else every visible one that holds anything."""
    grids, findings = read_grids(file, family)
    decimal = file_decimal(file, grids, (c for grid in grids for c in grid.columns))
    order = day_first(file, grids)
    return tuple(
        Sheet(
            grid.name,
            grid.rows(),
            grid.numbers.tolist(),
            decimal,
            grid.merged,
            order,
            () if position else findings,
            grid.comments,
        )
        for position, grid in enumerate(grids)
    )


def read_grids(
    file: InputFile, family: str, private: bool = False
) -> tuple[list[Grid], tuple[Finding, ...]]:
    """As `read_sheets`. If `private`, sheets go by number, since one may bear a person's name."""
    check_size(file, family)
    try:
        with file.path.open("rb") as stream:
            magic = stream.read(4)
    except OSError as error:
        raise refusal(file, family, text("table.unreadable", why=str(error.strerror))) from error
    if magic in (ZIP_MAGIC, XLS_MAGIC):
        book = workbook_grids(file, family, magic == ZIP_MAGIC)
        grids, findings = _chosen(book, file, family, private)
    else:
        content, findings = as_utf8(file, family)
        if _MARKUP.match(content):
            raise refusal(file, family, text("table.markup"))
        grids = [text_grid(content, partial(check_grid, file, family))]
    grids = [_cut_again(g, file, family) for g in grids if g.columns and g.initials.any()]
    if not grids:
        raise refusal(file, family, text("table.empty"))
    return [confirmed(grid, file, family) for grid in grids], findings


def _chosen(
    book: list[Grid], file: InputFile, family: str, private: bool
) -> tuple[list[Grid], tuple[Finding, ...]]:
    shown = [
        replace(grid, name=str(n)) if private and not _is_block_number(grid.name) else grid
        for n, grid in enumerate(book, start=1)
    ]
    if (wanted := file.spec.sheet) is not None:
        named = [i for i, grid in enumerate(book) if grid.name == wanted]
        named += [i for i, grid in enumerate(book) if fold(grid.name) == fold(wanted)]
        named += [i for i in range(len(book)) if str(i + 1) == wanted]
        if not named:
            words = text("table.no_sheet", name=wanted, sheets=some(g.name for g in shown))
            raise refusal(file, family, words)
        return [shown[named[0]]], ()
    hidden = [grid.name for grid in shown if grid.hidden and len(grid)]
    words = text("table.hidden_sheets", sheets=some(hidden))
    findings = (Finding(f"{family}.skipped", "warn", words, file=file.name),) if hidden else ()
    return [grid for grid in shown if not grid.hidden], findings


def _is_block_number(name: str) -> bool:
    """As `Sector 2` or `Manzana B`, which names nobody."""
    block = HEADING.fullmatch(fold(name))
    return bool(block and re.fullmatch(r"\d{1,3}|[a-z]", block[1]))


def _cut_again(grid: Grid, file: InputFile, family: str) -> Grid:
    """A CSV opened with the wrong separator and saved again has each line whole in column A."""
    if grid.initials[1:].any():
        return grid
    lines = [cell.replace("\n", " ") for cell in grid.columns[0].to_pylist()]
    again = text_grid("\n".join([*lines, ""]).encode(), partial(check_grid, file, family))
    if len(again) != len(grid) or again.separator == " " or len(again.columns) < 3:
        return grid
    return replace(again, name=grid.name, numbers=grid.numbers)


def file_decimal(file: InputFile, grids: Sequence[Grid], columns: Iterable[Cells]) -> Mark | None:
    """The stated mark, else the one that these columns show, else the point if commas separate."""
    if file.spec.decimal:
        return file.spec.decimal
    if all(grid.typed_marks is not None for grid in grids):
        marks = {mark for grid in grids for mark in grid.typed_marks or ()}
    else:
        marks = marks_shown(cell for column in columns for cell in sample(column))
    if not marks and grids[0].separator == ",":
        # A quoted "1,234" is as likely a decimal comma, which is why it was quoted.
        quoted = re.compile(r"\W*\d+,\d{3}\b")
        cells = (cell for column in grids[0].columns for cell in sample(column))
        return None if any(map(quoted.match, cells)) else "."
    return marks.pop() if len(marks) == 1 else None


def day_first(file: InputFile, grids: Sequence[Grid]) -> bool | None:
    """Whether 01/02 is in February: as stated, else as other dates show, else by the language."""
    if file.spec.dates:
        return file.spec.dates == "day-first"
    cells = [cell for grid in grids for column in grid.columns for cell in sample(column)]
    if orders := orders_shown(cells):
        return orders.pop() if len(orders) == 1 else None
    heads = " ".join(cell for grid in grids for row in grid.rows(30) for cell in row)
    return True if _IBERIAN.search(fold(heads)) else None


def sample(cells: Cells) -> list[str]:
    return list(cells[:_SAMPLE_ROWS].to_pylist())
