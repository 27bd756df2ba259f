"""A layer's whole style, the same as its default in design.gpkg and in the project."""

from collections.abc import Mapping
from dataclasses import replace
from xml.etree.ElementTree import Element

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from acueducto.outputs.glossary import field_alias, value_names
from acueducto.outputs.qgis.labels import labeling
from acueducto.outputs.qgis.looks import LOOKS, Look, Viewing
from acueducto.outputs.qgis.markup import VERSION, option, tag
from acueducto.outputs.qgis.symbols import renderer
from acueducto.outputs.schema import LAYERS
from acueducto.outputs.symbology import MapKey
from acueducto.words import Language

_MOST_UNCROWDED_PIPES = 120
_SCALE = "coalesce(@map_scale, 0)"  # there is none when a legend counts its features
# QGIS takes coordinates with no CRS for degrees, so their scale is that of a view 0.3 m wide.
_SCALE_BY_EXTENT = "coalesce(@map_extent_width, 0) / 0.3"
_USUAL_PIPE_M = 100.0
_DECIMALS = {"flow_lps": 3, "demand_lps": 3, "headloss_m": 3, "people": 0, "area_m2": 0}
_AS_STORED = ("value", "limit")  # of any size, from 0.001 mg/L up
_NULL = "{2839923C-8B7D-419E-B84B-CA2FE9B80EC7}"  # how a value map writes null
_GEOMETRY_CODES = {"LineString": 1, "MultiPolygon": 2}


def layer_styles(layers: Mapping[str, gpd.GeoDataFrame], key: MapKey) -> dict[str, Element]:
    """The root element of each layer's QML."""
    pipes = layers["pipes"].geometry.to_numpy() if "pipes" in layers else []
    pipe_m = float(np.median(shapely.length(pipes))) if len(pipes) else _USUAL_PIPE_M
    scale_now = _SCALE if all(layer.crs for layer in layers.values()) else _SCALE_BY_EXTENT
    view = Viewing(key, pipe_m, len(pipes) > _MOST_UNCROWDED_PIPES, scale_now)
    return {name: _style(name, layer, view) for name, layer in layers.items()}


def _style(name: str, layer: gpd.GeoDataFrame, view: Viewing) -> Element:
    look, language = LOOKS[name](layer, view), view.key.language
    look = look if layer.crs else _without_scales(look)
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
        tag("layerGeometryType", str(_GEOMETRY_CODES.get(LAYERS[name].geometry, 0))),
        version=VERSION,
        styleCategories="Symbology|Labeling|Fields|Forms|MapTips",
        labelsEnabled=bool(look.labels),
    )


def _without_scales(look: Look) -> Look:
    """The same limits of scale, as conditions on the width of the view."""

    def limited(where: str, within: int | None, beyond: int | None = None) -> str:
        tests = [f"({where})"] if where else []
        tests += [f"{_SCALE_BY_EXTENT} <= {within}"] if within else []
        tests += [f"{_SCALE_BY_EXTENT} > {beyond}"] if beyond else []
        return " AND ".join(tests)

    rules = [replace(r, where=limited(r.where, r.within), within=None) for r in look.rules]
    labels = [
        replace(x, where=limited(x.where, x.within, x.beyond), within=None, beyond=None)
        for x in look.labels
    ]
    return replace(look, rules=rules, labels=labels)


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


def _codes(values: pd.Series) -> list[object]:
    if values.dtype == bool:
        return [True, False]
    return [] if values.name == "id" else sorted(values.dropna().unique())


def _stored(code: object) -> object:
    return str(code).lower() if isinstance(code, bool) else code
