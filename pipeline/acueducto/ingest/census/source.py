"""A census file as grids: a table's sheets, ODK's archive of CSV files, or a GIS layer."""

import zlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from zipfile import BadZipFile

from acueducto.campaign.inputs import InputFile
from acueducto.core.findings import Finding
from acueducto.ingest.census.layers import layer_grid
from acueducto.ingest.gis.formats import first_bytes, members
from acueducto.ingest.limits import check_grid, open_zip, refusal
from acueducto.ingest.table.columns import Column
from acueducto.ingest.table.delimited import text_grid
from acueducto.ingest.table.grid import Grid
from acueducto.ingest.table.model import Table
from acueducto.ingest.table.reader import read_table
from acueducto.ingest.table.sheets import read_grids
from acueducto.ingest.table.workbook import ZIP_MAGIC
from acueducto.ingest.vector import is_vector
from acueducto.words import text


@dataclass(frozen=True)
class Source:
    """Opened once, since what its headers mean may take several readings to settle."""

    file: InputFile
    grids: list[Grid]
    findings: tuple[Finding, ...] = ()
    is_layer: bool = False

    def read(self, columns: Sequence[Column], one_of: Sequence[str], **stated: str) -> Table:
        """`stated` are headers that an earlier reading settled. The user's own come first."""
        spec = self.file.spec
        file = replace(self.file, spec=spec.model_copy(update={"columns": stated | spec.columns}))
        table = read_table(file, columns, "census", one_of=one_of, private=True, grids=self.grids)
        return replace(table, findings=(*self.findings, *table.findings))


def open_census(file: InputFile) -> Source:
    if is_vector(file, "census"):
        file, grid, findings = layer_grid(file)
        return Source(file, [grid], findings, is_layer=True)
    if grids := _archived(file):
        return Source(file, grids)
    return Source(file, *read_grids(file, "census", private=True))


def _archived(file: InputFile) -> list[Grid]:
    """ODK Central exports a form and each of its repeats as CSV files in UTF-8, in one archive."""
    if first_bytes(file, "census", 4) != ZIP_MAGIC:
        return []
    with open_zip(file, "census") as archive:
        names = [name for name in members(archive, ".csv") if "/" not in name]
        try:
            texts = [archive.read(name).decode("utf-8-sig") for name in names]
        except (BadZipFile, zlib.error, NotImplementedError, EOFError, UnicodeError) as error:
            raise refusal(file, "census", text("census.archive")) from error
    fits = partial(check_grid, file, "census")
    grids = [
        replace(text_grid("\n".join([*written.splitlines(), ""]).encode(), fits), name=str(number))
        for number, written in enumerate(texts, start=1)
        if written.strip() and file.spec.sheet in (None, str(number))
    ]
    if names and not grids:
        raise refusal(file, "census", text("census.archive"))
    return grids
