"""What a GIS or CAD file holds, whatever its format."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import shapely

from acueducto.campaign.inputs import InputFile
from acueducto.core.findings import Finding, some
from acueducto.ingest.limits import refusal
from acueducto.words import text


@dataclass(frozen=True)
class Features:
    shapes: np.ndarray  # shapely geometries; None where a feature has none that can be read
    attributes: pd.DataFrame  # one row each, as text; "" where blank
    crs: str | None = None
    metres_per_unit: float | None = None  # None: the unit of its CRS
    findings: tuple[Finding, ...] = field(default_factory=tuple)


Record = tuple[shapely.Geometry | None, dict[str, str]]


def gather(records: Sequence[Record], crs: str | None = None) -> Features:
    shapes = np.empty(len(records), dtype=object)
    shapes[:] = [shape for shape, _ in records]
    table = pd.DataFrame([values for _, values in records], index=range(len(records)), dtype="str")
    return Features(shapes, table.fillna(""), crs)


def chosen_layer(file: InputFile, family: str, layers: Sequence[str]) -> str | None:
    """The layer that `sheet` names, in any case; None if it names none."""
    wanted = file.spec.sheet
    if wanted is None:
        return None
    for layer in sorted(layers, key=lambda name: name != wanted):
        if layer.casefold() == wanted.casefold():
            return layer
    raise refusal(file, family, text("gis.no_layer", name=wanted, layers=some(layers or ["—"])))


def on_chosen_layer(file: InputFile, family: str, records: list[Record]) -> list[Record]:
    layer = chosen_layer(file, family, sorted({v.get("layer", "") for _, v in records} - {""}))
    return [r for r in records if r[1].get("layer") == layer] if layer else records


def as_text(value: object) -> str:
    """An attribute as a table's cell. A number is spelt so that no one takes 1.234 for 1234.

    >>> [as_text(value) for value in (None, 30.0, 1.234, " a ")]
    ['', '30', '1.2340', 'a']
    """
    if isinstance(value, float):
        if not np.isfinite(value):
            return ""
        written = np.format_float_positional(value, trim="-")
        return f"{written}0" if written[-4:-3] == "." else written
    return "" if value is None else str(value).strip()
