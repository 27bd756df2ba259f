"""design.gpkg."""

import warnings
from pathlib import Path

import pyogrio

from acueducto.outputs.layers import MapLayers

_GEOMETRY = {
    "pipes": "LineString",
    "mains": "LineString",
    "contours": "LineString",
    "service_areas": "MultiPolygon",
}


def write_geopackage(path: Path, layers: MapLayers) -> None:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "'crs' was not provided")  # a local grid has none
        for name in layers.tables:
            pyogrio.write_dataframe(
                layers.layer(name),
                path,
                layer=name,
                driver="GPKG",
                geometry_type=_GEOMETRY.get(name, "Point"),
                promote_to_multi=name == "service_areas",
                dataset_options={"VERSION": "1.3"},  # QGIS 3.22 warns about 1.4
            )
