"""design.gpkg, with a default QGIS style for each layer."""

import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

import geopandas as gpd
import pandas as pd
import pyogrio

from acueducto.outputs.qgis.markup import document
from acueducto.outputs.qgis.styles import layer_styles
from acueducto.outputs.schema import LAYERS
from acueducto.outputs.symbology import MapKey
from acueducto.words import say

_DATE = "2000-01-01T00:00:00.000Z"  # in place of the clock, so that a design has the same bytes


def write_geopackage(path: Path, layers: Mapping[str, gpd.GeoDataFrame], key: MapKey) -> None:
    with warnings.catch_warnings(), _without_clock():
        warnings.filterwarnings("ignore", "'crs' was not provided")  # a local grid has none
        for name, layer in layers.items():
            pyogrio.write_dataframe(
                layer,
                path,
                layer=name,
                driver="GPKG",
                use_arrow=name not in ("service_areas", "treatment_units", "findings"),
                geometry_type=LAYERS[name].geometry,
                promote_to_multi=name == "service_areas",
                dataset_options={"VERSION": "1.3"},  # QGIS 3.22 warns about 1.4
                layer_options={"DESCRIPTION": description(name, layer, key)},
            )
        pyogrio.write_dataframe(_styles(layers, key), path, layer="layer_styles", driver="GPKG")


def description(name: str, layer: pd.DataFrame, key: MapKey) -> str:
    """A layer's grain, and what a reader who has only that layer must know of it."""
    keys = {
        f"layers.about.{name}": True,
        "run.synthetic": key.synthetic,
        "layers.drawn": "schematic" in layer and layer["schematic"].any(),
    }
    return " ".join(say(words, key.language) for words, holds in keys.items() if holds)


def _styles(layers: Mapping[str, gpd.GeoDataFrame], key: MapKey) -> pd.DataFrame:
    """The table in which QGIS looks for the style of a layer that is dragged in."""
    return pd.DataFrame(
        {
            "f_table_catalog": "",
            "f_table_schema": "",
            "f_table_name": name,
            "f_geometry_column": "geom",
            "styleName": name,
            "styleQML": document(style),
            "styleSLD": "",
            "useAsDefault": True,
            "description": description(name, layers[name], key),
            "owner": "",
            "ui": "",
            "update_time": pd.Timestamp(_DATE),
        }
        for name, style in layer_styles(layers, key).items()
    )


@contextmanager
def _without_clock() -> Iterator[None]:
    pyogrio.set_gdal_config_options({"OGR_CURRENT_DATE": _DATE})
    try:
        yield
    finally:
        pyogrio.set_gdal_config_options({"OGR_CURRENT_DATE": None})
