"""The row of campaign.toml on which a dotted key stands. `tomllib` keeps no positions."""

import re
from collections import Counter
from dataclasses import replace

from acueducto.core.findings import Finding

_HEADER = re.compile(r"\s*(\[\[?)\s*([\w. ]+?)\s*\]\]?\s*(#.*)?$")
_ASSIGNMENT = re.compile(r"""\s*["']?([^\s=#"'{]+)["']?\s*=\s*["']?([^"'#]*)""")


def with_row(finding: Finding, source: str) -> Finding:
    """A finding about a setting, with the row of its key or of the nearest table that holds it."""
    if finding.text.key != "finding.setting" or finding.row is not None:
        return finding
    key = str(finding.text.values["key"])
    rows = _rows(source)
    while key and key not in rows:
        key = key.rpartition(".")[0]
    return replace(finding, row=rows.get(key))


def _rows(source: str) -> dict[str, int]:
    """Each key under both its names: by its table's count, and by that table's id."""
    rows: dict[str, int] = {}
    counts: Counter[str] = Counter()
    ids: dict[str, str] = {}
    table = ""
    for row, line in enumerate(source.split("\n"), start=1):
        if header := _HEADER.match(line):
            *parents, name = header[2].replace(" ", "").split(".")
            table = ""
            for parent in parents:
                table += f"{parent}."
                table += f"{counts[table]}." if counts[table] else ""
            table += f"{name}."
            rows.setdefault(table[:-1], row)
            if header[1] == "[[":
                counts[table] += 1
                table += f"{counts[table]}."
                rows[table[:-1]] = row
        elif assignment := _ASSIGNMENT.match(line):
            rows.setdefault(table + assignment[1], row)
            if assignment[1] == "id":
                ids[table] = f"{table[:-1].rpartition('.')[0]}.{assignment[2].strip()}."
    for counted, named in reversed(ids.items()):  # inner tables first
        inside = {k: row for k, row in rows.items() if f"{k}.".startswith(counted)}
        rows |= {f"{k}.".replace(counted, named, 1)[:-1]: row for k, row in inside.items()}
    return rows
