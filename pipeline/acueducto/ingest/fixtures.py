"""The plumbing fixtures of each building."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from acueducto.campaign.inputs import InputFile
from acueducto.core.findings import Finding, some
from acueducto.ingest.limits import refusal
from acueducto.ingest.table.columns import Column
from acueducto.ingest.table.folding import fold
from acueducto.ingest.table.model import Table
from acueducto.ingest.table.reader import read_table
from acueducto.words import text

FIXTURES = {
    "toilet": ("inodoro", "excusado", "retrete", "wc", "vaso sanitario", "bacia", "water closet"),
    "washbasin": ("lavamanos", "lavabo", "lavatorio", "wash basin", "basin", "lavatory"),
    "urinal": ("urinario", "mingitorio", "orinal", "mictorio"),
    "tap": ("llave de chorro", "chorro", "grifo", "llave", "torneira", "hose bibb", "faucet"),
    "mop_sink": ("lavadero", "lavalampazo", "lava lampazos", "tanque de lavar", "service sink"),
    "kitchen_sink": ("pantry", "fregadero", "lavaplatos", "lavatrastos", "pia de cozinha", "pia"),
    "shower": ("ducha", "regadera", "chuveiro"),
    "bathtub": ("tina", "bañera", "banheira", "bath"),
    "drinking_fountain": ("bebedero", "bebedouro"),
    "washing_machine": ("lavadora", "lavarropas", "maquina de lavar"),
}
COLUMNS = (
    Column("building", aliases=("edificio", "edificacion", "predio", "id"), required=True),
    Column("node", aliases=("nodo", "nudo", "nó", "junction"), required=True),
    *(Column(name, "count", aliases) for name, aliases in FIXTURES.items()),
)
# Columns of figures that are not counts of some fixture.
_NOT_FIXTURES = {"total", "totales", "suma", "n", "no", "num", "numero", "item", "area", "pisos"}


@dataclass(frozen=True)
class Building:
    id: str
    node: str  # of the network, or the id of the source that feeds it directly
    counts: dict[str, float]
    row: int | None = None


@dataclass(frozen=True)
class Fixtures:
    buildings: tuple[Building, ...] = ()
    file: str | None = None
    skipped_rows: int = 0
    findings: tuple[Finding, ...] = ()

    def summary(self) -> dict[str, Any]:
        if self.file is None:
            return {}
        read = {"buildings": len(self.buildings), "skipped_rows": self.skipped_rows}
        return {"data": {"fixtures": read}}


def read_fixtures(file: InputFile | None) -> Fixtures:
    if file is None:
        return Fixtures()
    table = read_table(file, COLUMNS, "fixtures")
    kinds = [name for name in FIXTURES if name in table.frame]
    if not kinds:
        raise refusal(file, "fixtures", text("fixtures_table.none", known=tuple(FIXTURES)))
    frame = table.frame.fillna(dict.fromkeys(kinds, 0.0))
    repeated = frame["building"].duplicated()
    findings = [*table.findings, *_uncounted(table)]
    for index, name in frame["building"][repeated].items():
        words = text("fixtures_table.duplicate", building=name)
        findings.append(table.problem("fixtures.duplicate", words, int(str(index)), name))
    buildings = tuple(
        Building(row["building"], row["node"], {kind: row[kind] for kind in kinds}, row["row"])
        for row in frame[~repeated].to_dict("records")
    )
    return Fixtures(buildings, file.name, table.skipped_rows, tuple(findings))


def _uncounted(table: Table) -> list[Finding]:
    """A column of counts under an unknown header is likely a fixture, whose flow would be lost."""
    headers = [
        str(header)
        for header, cells in table.extra.items()
        if fold(str(header)).partition(" ")[0] not in _NOT_FIXTURES
        and pd.to_numeric(cells, errors="coerce").gt(0).any()
    ]
    if not headers:
        return []
    words = text("fixtures_table.uncounted", headers=some(headers), known=tuple(FIXTURES))
    return [Finding("fixtures.unused_column", "warn", words, file=table.file)]
