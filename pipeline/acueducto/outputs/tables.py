"""The tables that are stored with a run, and from there reach the warehouse."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from acueducto.core.frames import Frame
from acueducto.costs.pricing import Item
from acueducto.ingest.lab.model import Lab
from acueducto.outputs.layers import MapLayers
from acueducto.words import Language

# `check`, `limit` and `row` are SQL keywords.
_FINDING_COLUMNS = {"check": "check_id", "limit": "limit_value", "row": "row_number"}
_FINDING_TYPES = {"value": "float64", "limit_value": "float64", "row_number": "Int64"}
_LAB_COLUMNS = ["source", "date", "parameter", "qualifier", "value", "unit"]


@dataclass(frozen=True)
class RunTables:
    frames: dict[str, Frame] = field(default_factory=dict)


def run_tables(
    layers: MapLayers, lab: Lab, items: tuple[Item, ...], language: Language
) -> RunTables:
    rows = [(r.source, r.date, r.parameter, r.qualifier, r.value, r.unit) for r in lab.results]
    results = pd.DataFrame(rows, columns=_LAB_COLUMNS).astype({"value": "float64"})
    results["date"] = pd.to_datetime(results["date"], format="ISO8601", errors="coerce")
    frames = {"lab_results": results}
    if "pipes" in layers.tables:
        nodes = layers.layer("nodes")
        frames["nodes"] = layers.tables["nodes"].assign(x=nodes.geometry.x, y=nodes.geometry.y)
        frames["pipes"] = layers.tables["pipes"]
    if items:
        frames["budget_items"] = _budget_table(items, language)
    return RunTables(frames)


def _budget_table(items: tuple[Item, ...], language: Language) -> pd.DataFrame:
    """An item that another pays for costs nothing more, so that null always means unpriced."""
    rows = (
        {
            "chapter": item.chapter.say(language),
            "item": item.description.say(language),
            "unit": item.unit.say(language),
            "quantity": item.quantity,
            "unit_price": 0.0 if item.included else item.unit_price,
        }
        for item in items
    )
    return pd.DataFrame(rows).astype({"quantity": "float64", "unit_price": "float64"})


def findings_table(records: Iterable[Mapping[str, Any]]) -> pd.DataFrame:
    table = pd.DataFrame(list(records)).rename(columns=_FINDING_COLUMNS)
    return table.astype({name: _FINDING_TYPES.get(str(name), "str") for name in table})
