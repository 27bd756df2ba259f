"""The map layers as GeoJSON, KML and GeoParquet."""

from pathlib import Path

import geopandas as gpd
import numpy as np
import pyogrio
import shapely

from acueducto.campaign.outputs import Format
from acueducto.core.arrays import Floats
from acueducto.core.findings import SETTINGS_FILE, Finding
from acueducto.ingest.crs import WGS84, is_placed, transform
from acueducto.outputs.geopackage import description
from acueducto.outputs.kml import write_kml
from acueducto.outputs.layers import MapLayers
from acueducto.outputs.symbology import MapKey
from acueducto.words import text

_IN_DEGREES = ("geojson", "kml")
_DECIMALS = 8  # of a degree: a millimetre


def check_formats(formats: tuple[Format, ...], crs: str | None) -> tuple[Finding, ...]:
    return tuple(
        Finding("outputs.formats", "warn", text("layers.no_globe", format=name), file=SETTINGS_FILE)
        for name in _IN_DEGREES
        if name in formats and not is_placed(crs)
    )


def write_exports(stem: Path, formats: tuple[Format, ...], layers: MapLayers, key: MapKey) -> None:
    """`<stem>.kml`, and `<stem>-<layer>.geojson` and `.parquet` for each layer."""
    frames = layers.every() if formats else {}
    if "geoparquet" in formats:
        for name, layer in frames.items():
            layer.attrs["description"] = description(name, layer, key)
            layer.to_parquet(f"{stem}-{name}.parquet", index=False)
    if not (is_placed(layers.crs) and set(formats) & set(_IN_DEGREES)):
        return
    frames = {name: _in_degrees(layer, layers.crs) for name, layer in frames.items()}
    if "geojson" in formats:
        for name, layer in frames.items():
            options = {"RFC7946": "YES", "COORDINATE_PRECISION": _DECIMALS}
            options["DESCRIPTION"] = description(name, layer, key)
            path = f"{stem}-{name}.geojson"
            pyogrio.write_dataframe(layer, path, name, "GeoJSON", layer_options=options)
    if "kml" in formats:
        write_kml(stem.with_suffix(".kml"), frames, key, key.title(layers.schematic))


def _in_degrees(layer: gpd.GeoDataFrame, crs: str | None) -> gpd.GeoDataFrame:
    """A blunder that has no place on the globe keeps its row and loses its geometry."""

    def moved(points: Floats) -> Floats:
        return np.column_stack(transform(points[:, 0], points[:, 1], crs, WGS84))

    shapes = shapely.transform(layer.geometry.to_numpy(), moved)
    shapes[~np.isfinite(shapely.bounds(shapes)).all(axis=1)] = None
    return gpd.GeoDataFrame(layer.drop(columns="geometry"), geometry=shapes, crs=WGS84)
