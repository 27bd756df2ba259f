"""Streets: sequences of survey points in a table."""

import re
from itertools import groupby

from acueducto.campaign.inputs import InputFile
from acueducto.core.findings import Finding
from acueducto.ingest.network.columns import STREET_COLUMNS
from acueducto.ingest.network.model import Street
from acueducto.ingest.network.rows import records
from acueducto.ingest.table.reader import read_table
from acueducto.words import text

_BETWEEN_POINTS = re.compile(r"\s*(?:[,;|→]|-*>|\s[-–]\s)\s*")


def read_street_table(file: InputFile) -> tuple[list[Street], list[Finding], int]:
    """A row holds a street's points in order; or each row holds one, under the street's name."""
    table = read_table(file, STREET_COLUMNS, "streets")
    rows: list[Street] = []
    for place, record in records(table):
        points = split_points(record["points"])
        carried = rows[-1].name if rows and len(points) == 1 else str(place.row)
        rows.append(Street(record.get("street", carried), place, points))
    streets, findings = [], list(table.findings)
    for (name, single), group in groupby(rows, lambda row: (row.name, len(row.points) == 1)):
        parts = list(group)
        whole = Street(name, parts[0].place, tuple(part.points[0] for part in parts))
        streets += [whole] if single else parts
    for street in streets:
        if len(set(street.points)) < 2:
            words = text("network_files.short_street", street=street.name)
            findings.append(street.place.problem("streets.too_few_points", words, street.name))
    return streets, findings, table.skipped_rows


def split_points(cell: str) -> tuple[str, ...]:
    """
    >>> split_points("1 2  3"), split_points("PI 1, PI 2"), split_points("4-5-6")
    (('1', '2', '3'), ('PI 1', 'PI 2'), ('4', '5', '6'))
    >>> split_points("P-1 P-2")
    ('P-1', 'P-2')
    """
    if re.fullmatch(r"\d+(?:[-–]\d+)+", cell):
        return tuple(re.split("[-–]", cell))
    parts = _BETWEEN_POINTS.split(cell) if _BETWEEN_POINTS.search(cell) else cell.split()
    return tuple(part for part in parts if part) or (cell,)
