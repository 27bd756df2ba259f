"""A layer's whole style, the same as its default in design.gpkg and in the project."""

from collections.abc import Mapping
from xml.etree.ElementTree import Element

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from acueducto.outputs.glossary import field_alias, value_names
from acueducto.outputs.qgis.labels import labeling
from acueducto.outputs.qgis.looks import LOOKS, Viewing
from acueducto.outputs.qgis.markup import VERSION, option, tag
from acueducto.outputs.qgis.symbols import renderer
from acueducto.outputs.symbology import MapKey
from acueducto.words import Language

_MOST_UNCROWDED_PIPES = 120
_USUAL_PIPE_M = 100.0
_DECIMALS = {"flow_lps": 3, "demand_lps": 3, "headloss_m": 3, "people": 0, "area_m2": 0}
_AS_STORED = ("value", "limit")  # of any size, from 0.001 mg/L up
_GEOMETRY_CODES = {"LineString": 1, "MultiPolygon": 2}
GEOMETRY = {
    "pipes": "LineString",
    "mains": "LineString",
    "contours": "LineString",
    "service_areas": "MultiPolygon",
}


def layer_styles(layers: Mapping[str, gpd.GeoDataFrame], key: MapKey) -> dict[str, Element]:
    """The root element of each layer's QML."""
    pipes = layers["pipes"].geometry.to_numpy() if "pipes" in layers else []
    pipe_m = float(np.median(shapely.length(pipes))) if len(pipes) else _USUAL_PIPE_M
    view = Viewing(key, pipe_m, len(pipes) > _MOST_UNCROWDED_PIPES)
    return {name: _style(name, layer, view) for name, layer in layers.items()}


def _style(name: str, layer: gpd.GeoDataFrame, view: Viewing) -> Element:
    look, language = LOOKS[name](layer, view), view.key.language
    fields = [field for field in layer.columns if field != "geometry"]
    aliases = (
        tag("alias", field=field, index=index, name=field_alias(field, language))
        for index, field in enumerate(["fid", *fields])
    )
    widgets = (_widget(field, layer[field], language) for field in fields)
    shown = next(field for field in ("message", "id", "elevation_m") if field in fields)
    return tag(
        "qgis",
        renderer(look.rules, look.order),
        *([labeling(look.labels)] if look.labels else []),
        tag("fieldConfiguration", *widgets),
        tag("aliases", *aliases),
        tag("previewExpression", f'"{shown}"'),
        tag("layerGeometryType", str(_GEOMETRY_CODES.get(GEOMETRY.get(name, ""), 0))),
        version=VERSION,
        styleCategories="Symbology|Labeling|Fields|Forms|MapTips",
        labelsEnabled=bool(look.labels),
    )


def _widget(field: str, values: pd.Series, language: Language) -> Element:
    """How the attribute table shows a field: codes as words, and figures rounded."""
    config: dict[str, object]
    if values.dtype == float and field not in _AS_STORED:
        kind, config = "Range", {"Precision": _DECIMALS.get(field, 2), "AllowNull": True}
        config |= {"Min": -1e12, "Max": 1e12, "Style": "SpinBox"}
    elif names := value_names(field, _codes(values), language):
        pairs = [{word: _stored(code)} for code, word in names.items()]
        kind, config = "ValueMap", {"map": [*pairs, {"": _NULL}]}
    else:
        kind, config = "TextEdit", {"IsMultiline": field == "message", "UseHtml": False}
    return tag("field", tag("editWidget", tag("config", option(config)), type=kind), name=field)


_NULL = "{2839923C-8B7D-419E-B84B-CA2FE9B80EC7}"  # how a value map writes null
_MOST_CODES = 200


def _codes(values: pd.Series) -> list[object]:
    if values.dtype == bool:
        return [True, False]
    return [] if values.name == "id" else sorted(values.dropna().unique()[:_MOST_CODES])


def _stored(code: object) -> object:
    return str(code).lower() if isinstance(code, bool) else code
