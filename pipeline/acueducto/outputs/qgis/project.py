"""project.qgz: the layers of design.gpkg in groups over the terrain, all by relative paths."""

import zipfile
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from xml.etree.ElementTree import Element

from acueducto.ingest.crs import is_placed, parse_crs
from acueducto.outputs.glossary import crs_words
from acueducto.outputs.layers import Bounds, MapLayers, design_extent
from acueducto.outputs.qgis.hillshade import TINTS, Relief, shade_style, tint_style
from acueducto.outputs.qgis.markup import VERSION, document, option, tag
from acueducto.outputs.qgis.sheet import print_layout
from acueducto.outputs.qgis.styles import layer_styles
from acueducto.outputs.schema import LAYERS
from acueducto.outputs.symbology import MapKey
from acueducto.words import Language, say

# From the top of the map down.
_GROUPS = {
    "review": ("findings",),
    "system": ("facilities", "nodes", "fittings", "mains", "pipes", "treatment_units"),
    "village": ("households", "service_areas"),
    "ground": ("survey_points", "contours", "hillshade", "terrain"),
}
# For a local grid. With no CRS QGIS cannot work out a scale, and with an engineering one it warns
# that it finds no way to WGS 84. So the grid gets a plane in metres, at 0° 0°, where no land is.
_LOCAL_WKT = (
    'PROJCS["{name}",GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],'
    'PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433]],PROJECTION["Transverse_Mercator"],'
    'PARAMETER["latitude_of_origin",0],PARAMETER["central_meridian",0],PARAMETER["scale_factor",1],'
    'PARAMETER["false_easting",0],PARAMETER["false_northing",0],UNIT["metre",1]]'
)


@dataclass(frozen=True)
class _Layer:
    source: str
    provider: str
    style: Element  # whose children and attributes go into the project
    shown: bool = True
    legend: Mapping[str, str] = field(default_factory=dict)


def write_project(path: Path, layers: MapLayers, key: MapKey, relief: Relief) -> None:
    """With nothing to draw there is no file."""
    frames = layers.every()
    extent = design_extent(frames)
    if extent is None:
        return
    # A survey under a design is clutter, unless some of it is suspect.
    designed = "pipes" in frames or "mains" in frames
    suspect = "survey_points" in frames and frames["survey_points"]["suspect"].any()
    hidden = {"service_areas"} | ({"survey_points"} if designed and not suspect else set())
    held = {
        name: _Layer(f"./design.gpkg|layername={name}", "ogr", style, name not in hidden)
        for name, style in layer_styles(frames, key).items()
    }
    held |= _rasters(relief) if relief.known else {}
    member = zipfile.ZipInfo("project.qgs")  # dated 1980, so that the bytes do not change
    member.create_system, member.external_attr = 3, 0o644 << 16
    with zipfile.ZipFile(path, "w") as archive:
        project = document(_project(held, layers, key, extent))
        archive.writestr(member, project, zipfile.ZIP_DEFLATED)


def _project(held: Mapping[str, _Layer], layers: MapLayers, key: MapKey, extent: Bounds) -> Element:
    language, title = key.language, key.title(layers.schematic)
    crs = _crs(layers.crs, language)
    sides = dict(zip(("xmin", "ymin", "xmax", "ymax"), extent, strict=True))
    view = tag("extent", *(tag(side, repr(value)) for side, value in sides.items()))
    notes = _notes(layers, key)
    order = [name for names in _GROUPS.values() for name in names if name in held]
    return tag(
        "qgis",
        tag("title", title),
        tag("projectCrs", crs),
        tag("layer-tree-group", *_groups(held, language)),
        tag(
            "mapcanvas",
            tag("units", "meters"),
            view,
            tag("rotation", "0"),
            tag("destinationsrs", crs),
            name="theMapCanvas",
        ),
        tag("projectlayers", *(_map_layer(name, held[name], crs, language) for name in order)),
        tag("layerorder", *(tag("layer", id=_id(name)) for name in order)),
        _properties(),
        tag("projectMetadata", tag("title", title), tag("abstract", "\n".join(notes))),
        tag("Layouts", print_layout(extent, notes, language, to_scale=not layers.schematic)),
        tag("ProjectViewSettings", tag("DefaultViewExtent", crs, **sides)),
        projectname=title,
        version=VERSION,
    )


def _notes(layers: MapLayers, key: MapKey) -> list[str]:
    keys = {
        "run.synthetic": key.synthetic,
        "layers.drawn": layers.schematic,
        "layers.at_peak": "pipes" in layers.tables,
    }
    notes = [say(name, key.language) for name, holds in keys.items() if holds]
    if "pipes" in layers.tables and key.limits.min_m is not None:
        notes.append(say("layers.least", key.language, limit=key.limits.min_m))
    return [*notes, crs_words(layers.crs, key.language)]


def _crs(name: str | None, language: Language) -> Element:
    if not (name and is_placed(name)):
        words = crs_words(name, language)
        wkt = _LOCAL_WKT.format(name=words)
        return tag("spatialrefsys", tag("wkt", wkt), tag("description", words))
    crs = parse_crs(name)
    authority = crs.to_authority(min_confidence=100)
    return tag(
        "spatialrefsys",
        tag("wkt", crs.to_wkt()),
        tag("authid", ":".join(authority or ())),
        tag("description", crs.name),
        tag("geographicflag", "false"),
    )


def _groups(held: Mapping[str, _Layer], language: Language) -> Iterator[Element]:
    for group, names in _GROUPS.items():
        members = [
            tag(
                "layer-tree-layer",
                tag("customproperties", option(held[name].legend)),
                id=_id(name),
                name=say(f"layers.name.{name}", language),
                source=held[name].source,
                providerKey=held[name].provider,
                checked="Qt::Checked" if held[name].shown else "Qt::Unchecked",
                expanded=group in ("review", "system"),
            )
            for name in names
            if name in held
        ]
        if members:
            title = say(f"layers.group.{group}", language)
            yield tag("layer-tree-group", *members, name=title, checked="Qt::Checked", expanded=1)


def _map_layer(name: str, layer: _Layer, crs: Element, language: Language) -> Element:
    about = say(f"layers.about.{name}", language)
    kind: dict[str, object] = {"type": "raster"}
    if layer.provider == "ogr":
        shape = LAYERS[name].geometry
        kind = {
            "type": "vector",
            "wkbType": shape,
            "labelsEnabled": layer.style.get("labelsEnabled"),
        }
    return tag(
        "maplayer",
        tag("id", _id(name)),
        tag("datasource", layer.source),
        tag("layername", say(f"layers.name.{name}", language)),
        tag("abstract", about),
        tag("srs", crs),
        tag("resourceMetadata", tag("abstract", about)),
        tag("provider", layer.provider, encoding="UTF-8"),
        *layer.style,
        **kind,
    )


def _id(name: str) -> str:
    return f"acueducto_{name}"  # QGIS discards an id of ten characters or fewer


def _properties() -> Element:
    return tag(
        "properties",
        tag("Paths", tag("Absolute", "false", type="bool")),
        tag("SpatialRefSys", tag("ProjectionsEnabled", "1", type="int")),
        # On the grid, as the design measures its pipes.
        tag("Measure", tag("Ellipsoid", "NONE", type="QString")),
        tag(
            "Measurement",
            tag("DistanceUnits", "meters", type="QString"),
            tag("AreaUnits", "m2", type="QString"),
        ),
        tag(
            "PAL",
            tag("PlacementEngineVersion", "1", type="int"),
            tag("ShowingPartialsLabels", "false", type="bool"),
        ),
    )


def _rasters(relief: Relief) -> dict[str, _Layer]:
    # A raster's legend starts with "Band 1 (Gray)", which says nothing to a reader.
    tints = {"legend/node-order": ",".join(str(n + 1) for n in range(len(TINTS)))}
    nothing = {"legend/node-order": "empty", "legend/title-style": "hidden"}
    return {
        "terrain": _Layer("./terrain.tif", "gdal", tint_style(relief), legend=tints),
        "hillshade": _Layer("./hillshade.tif", "gdal", shade_style(relief), legend=nothing),
    }
