"""design.kml, for Google Earth and phones: a folder a layer, coloured as the map is."""

import html
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, tostring

import geopandas as gpd
import pandas as pd
import shapely

from acueducto.outputs.geopackage import description
from acueducto.outputs.glossary import field_alias, value_names
from acueducto.outputs.legend import classes_of, diameter_classes
from acueducto.outputs.qgis.markup import tag
from acueducto.outputs.symbology import AMBER, EARTH, GREEN, GREY, ORANGE, RED, WATER, MapKey
from acueducto.words import Language, number, say

# In the order of the folders: each layer's colour, and whether it is shown at first.
_LAYERS = {
    "facilities": (WATER, True),
    "treatment_units": (GREEN, True),
    "mains": (ORANGE, True),
    "pipes": (GREY, True),
    "nodes": (GREY, True),
    "findings": (GREY, True),
    "fittings": (GREY, False),
    "households": (GREY, False),
    "service_areas": (WATER, False),
    "survey_points": (EARTH, False),
    "contours": (EARTH, False),
}


def write_kml(path: Path, layers: Mapping[str, gpd.GeoDataFrame], key: MapKey, title: str) -> None:
    """`layers` are in degrees. Rows with no place are left out."""
    folders: list[Element] = []
    styles: dict[str, Element] = {}
    for name in (name for name in _LAYERS if name in layers):
        layer = layers[name][layers[name].geometry.notna()]
        colours = _colours(name, layer, key).tolist()
        styles |= {f"{name}-{c[1:]}": _style(name, c) for c in dict.fromkeys(colours)}
        if len(layer):
            folder = tag(
                "Folder",
                tag("name", say(f"layers.name.{name}", key.language)),
                tag("visibility", str(int(_LAYERS[name][1]))),
                tag("description", description(name, layer, key)),
                *_placemarks(name, layer, colours, key.language),
            )
            folders.append(folder)
    if folders:
        contents = tag("Document", tag("name", title), *styles.values(), *folders)
        root = tag("kml", contents, xmlns="http://www.opengis.net/kml/2.2")
        path.write_bytes(tostring(root, "utf-8", xml_declaration=True))


def _colours(name: str, layer: pd.DataFrame, key: MapKey) -> "pd.Series[str]":
    colours = pd.Series(_LAYERS[name][0], index=layer.index)
    if name == "pipes":
        for size in diameter_classes(layer):
            colours[size.members(layer)] = size.colour
    elif name == "findings":
        colours[layer["status"] == "warn"] = AMBER
        colours[layer["status"] == "fail"] = RED
    for entry, members in classes_of(name, layer, key.limits):
        colours[members] = entry.colour
    if name in ("pipes", "mains"):
        colours[layer["verdict"] == "fail"] = RED
    return colours


def _style(name: str, colour: str) -> Element:
    """With the viewer's own pin, so that nothing has to be fetched."""
    bgr = bytes.fromhex(colour[1:])[::-1].hex()
    opaque, prominent = tag("color", f"ff{bgr}"), name in ("facilities", "mains")
    width = "4" if prominent else "3" if name == "pipes" else "1"
    return tag(
        "Style",
        tag("IconStyle", opaque, tag("scale", "1.1" if prominent else "0.6")),
        tag("LabelStyle", tag("scale", "0.9" if prominent else "0")),
        tag("LineStyle", opaque, tag("width", width)),
        tag("PolyStyle", tag("color", f"30{bgr}")),
        tag("BalloonStyle", tag("text", "$[description]")),
        id=f"{name}-{colour[1:]}",
    )


def _placemarks(
    name: str, layer: gpd.GeoDataFrame, colours: list[str], language: Language
) -> Iterator[Element]:
    table = pd.DataFrame(layer.drop(columns="geometry"))
    aliases = {field: field_alias(field, language) for field in table.columns}
    words = {
        field: value_names(field, table[field].dropna().unique(), language) for field in aliases
    }
    for row, shape, colour in zip(table.to_dict("records"), layer.geometry, colours, strict=True):
        known = {str(field): value for field, value in row.items() if not pd.isna(value)}
        read = {field: words[field].get(value) or _shown(value) for field, value in known.items()}
        # A balloon is HTML, so the text in it is escaped once for that and once more for XML.
        lines = (f"<b>{aliases[field]}:</b> {html.escape(value)}" for field, value in read.items())
        data = (tag("Data", tag("value", str(value)), name=field) for field, value in known.items())
        yield tag(
            "Placemark",
            tag("name", read.get("id") or read.get("subject") or read.get("elevation_m", "")),
            tag("visibility", str(int(_LAYERS[name][1]))),
            tag("description", "<br/>".join(lines)),
            tag("styleUrl", f"#{name}-{colour[1:]}"),
            tag("ExtendedData", *data),
            _geometry(shape),
        )


def _shown(value: Any) -> str:
    if isinstance(value, float):
        return number(round(value, 2), 9) if abs(value) >= 1 else number(value, 3)
    return str(value)


def _geometry(shape: shapely.Geometry) -> Element:
    if shape.geom_type == "Point":
        return tag("Point", _coordinates(shape))
    if shape.geom_type == "LineString":
        return tag("LineString", tag("tessellate", "1"), _coordinates(shape))
    if shape.geom_type == "Polygon":
        rings = [("outer", shape.exterior), *(("inner", ring) for ring in shape.interiors)]
        sides = (tag(f"{s}BoundaryIs", tag("LinearRing", _coordinates(r))) for s, r in rings)
        return tag("Polygon", *sides)
    return tag("MultiGeometry", *map(_geometry, shape.geoms))


def _coordinates(shape: shapely.Geometry) -> Element:
    points = shapely.get_coordinates(shape).tolist()
    return tag("coordinates", " ".join(f"{x:.8f},{y:.8f}" for x, y in points))
