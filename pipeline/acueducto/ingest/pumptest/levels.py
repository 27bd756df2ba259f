"""The unit and the sign of a log's levels, where its headers do not give them."""

import re

import pandas as pd

from acueducto.core.findings import Finding
from acueducto.ingest.pumptest.columns import COLUMNS, LEVELS
from acueducto.ingest.pumptest.letterhead import labelled
from acueducto.ingest.table.grid import matching
from acueducto.ingest.table.model import Table
from acueducto.ingest.table.units import factor
from acueducto.words import text

_STATIC = next(column for column in COLUMNS if column.name == "static")
_LENGTH = re.compile(r"(?i)\d ?(pies|ft|feet|metros|mts?|m)\b(?![³/])|\((pies|ft|m)\)")


def level_unit(table: Table) -> tuple[str, list[Finding]]:
    """That of another level, else the static level's, else that of the letterhead's lengths."""
    own = [
        table.units[name] for name in ("depth", "head", *LEVELS, "static") if name in table.units
    ]
    own += [unit for _, unit in _static(table) if factor(unit, "m")]
    if own:
        return own[0], []
    said = (unit for note in table.notes for found in _LENGTH.findall(note) for unit in found)
    sizes = {factor(unit, "m"): unit for unit in said if unit}
    if set(sizes) <= {1.0}:
        return "m", []
    unit = "m" if 1.0 in sizes else next(iter(sizes.values()))
    name = next((name for name in LEVELS if name in table.frame), "depth")
    words = text("pump_test.level_unit", unit=unit, name=name)
    return unit, [Finding("pump_test.unit", "warn", words, file=table.file)]


def with_flowing_levels(log: pd.DataFrame, table: Table) -> pd.DataFrame:
    """Among depths, `+1,20` is water that stands above the ground, as in a flowing well."""
    if (log["depth"] < 0).any():  # heights, which have both signs
        return log
    signed = {
        name: matching(table.cells[name], r"^\+")
        for name in ("depth", "static")
        if name in table.cells
    }
    if "static" not in signed and any(figure.startswith("+") for figure, _ in _static(table)):
        signed["static"] = log["static"].notna().to_numpy()
    return log.assign(**{name: log[name].mask(above, -log[name]) for name, above in signed.items()})


def _static(table: Table) -> list[tuple[str, str]]:
    return [found for above in table.letterhead.values() for found in labelled(above, _STATIC)]
