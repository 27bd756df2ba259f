"""What a GIS or CAD file holds, whatever its format."""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
import shapely

from acueducto.campaign.inputs import InputFile
from acueducto.core.findings import Finding, Status, some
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
        if composed(layer).casefold() == composed(wanted).casefold():
            return layer
    raise refusal(file, family, text("gis.no_layer", name=wanted, layers=some(layers or ["—"])))


def on_chosen_layer(
    file: InputFile, family: str, records: list[Record]
) -> tuple[list[Record], tuple[Finding, ...]]:
    layers = sorted({values.get("layer", "") for _, values in records} - {""})
    if (layer := chosen_layer(file, family, layers)) is None:
        return records, ()
    kept = [record for record in records if record[1].get("layer") == layer]
    return kept, layers_left(file, family, layer, layers)


def layers_left(
    file: InputFile, family: str, read: str, layers: Sequence[str]
) -> tuple[Finding, ...]:
    """Any layer may hold ground, so a survey is warned of those that nobody chose to leave."""
    if not (others := [layer for layer in layers if layer != read]):
        return ()
    status: Status = "warn" if family == "survey" and not file.spec.sheet else "pass"
    words = text("gis.layers_left", name=read, layers=some(others))
    return (Finding(f"{family}.skipped", status, words, file=file.name),)


def with_findings(features: Features, findings: Sequence[Finding]) -> Features:
    return replace(features, findings=(*features.findings, *findings))


def composed(name: str) -> str:
    """A Mac writes ñ as two characters, and Windows as one."""
    return unicodedata.normalize("NFC", name)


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
