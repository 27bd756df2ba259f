"""The CT that chlorine needs, from the safe cell of each table: none is interpolated."""

import tomllib
from bisect import bisect_left
from functools import cache
from importlib.resources import files
from typing import Any

SLOW_SAND_LOGS = 2.0  # of Giardia; recalled


@cache
def _tables() -> dict[str, Any]:
    return tomllib.loads((files("acueducto.source") / "inactivation.toml").read_text("utf-8"))


def _at(table: dict[str, Any], temperature_c: float) -> Any:
    rows = table["by_temperature_c"]
    return rows.get(max((t for t in rows if float(t) <= temperature_c), key=float, default=None))


def virus_ct(temperature_c: float, ph: float) -> float | None:
    """For 4 log. None outside the table.

    >>> virus_ct(20, 7), virus_ct(19.9, 7), virus_ct(20, 9.1), virus_ct(4, 7)
    (3, 4, None, None)
    """
    table = _tables()["viruses"]
    return _at(table, temperature_c) if ph <= table["most_ph"] else None


def giardia_ct(
    temperature_c: float, ph: float, residual_mgl: float, filtered_logs: float = 0.0
) -> float | None:
    """For what filters leave of 3 log. None outside the table.

    >>> giardia_ct(25, 8.89, 0.5), giardia_ct(10, 7, 1, SLOW_SAND_LOGS) * 3, giardia_ct(25, 7, 3.1)
    (73.0, 112.0, None)
    """
    table = _tables()["giardia"]
    rows = _at(table, temperature_c)
    row, column = bisect_left(table["residual_mgl"], residual_mgl), bisect_left(table["ph"], ph)
    if rows is None or row == len(rows) or column == len(table["ph"]):
        return None
    return float(rows[row][column] * (table["logs"] - filtered_logs) / table["logs"])
