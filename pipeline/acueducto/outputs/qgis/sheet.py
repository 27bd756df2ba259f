"""The project's print layout: the map on A3 with its title, legend, scale bar and notes."""

from collections.abc import Sequence
from xml.etree.ElementTree import Element

from acueducto.outputs.layers import Bounds
from acueducto.outputs.qgis.labels import FONT, font_families
from acueducto.outputs.qgis.markup import option, tag
from acueducto.outputs.qgis.symbols import identifier
from acueducto.words import Language, say

_PAGE, _MAP, _LABEL, _LEGEND, _SCALE_BAR = 65638, 65639, 65641, 65642, 65646  # QGIS's item types
_MAP_BOX = (8, 24, 326, 265)  # left, top, width and height, in mm
_SIDE, _SIDE_WIDTH = 339, 73


def print_layout(
    extent: Bounds, notes: Sequence[str], language: Language, *, to_scale: bool
) -> Element:
    # As an expression, the title comes out literally even if it looks like one.
    items = [
        _map(extent),
        _label("title", "[% @project_title %]", (8, 6, 404, 16), 20, bold=True),
        _legend(),
        _label("notes", "\n".join(notes), (_SIDE, 262, _SIDE_WIDTH, 27), 8, valign=64),
    ]
    if to_scale:
        north = f"▲\n{say('layers.north', language)}"
        items += [_scale_bar(), _label("north", north, (318, 28, 12, 16), 14, halign=4)]
    for level, item in enumerate(items, 1):
        item.set("zValue", str(level))
    page = _item("page", _PAGE, (0, 0, 420, 297), background="true")
    return tag(
        "Layout",
        tag("PageCollection", page),
        *items,
        name=say("layers.sheet", language),
        units="mm",
        printResolution=300,
        worldFileMap=identifier("map"),
    )


def _item(
    name: str, kind: int, box: Sequence[float], /, *children: Element, **attributes: object
) -> Element:
    left, top, width, height = box
    return tag(
        "LayoutItem",
        tag("FrameColor", red=60, green=70, blue=80, alpha=255),
        tag("BackgroundColor", red=255, green=255, blue=255, alpha=255),
        *children,
        type=kind,
        id=name,
        uuid=identifier(name),
        position=f"{left},{top},mm",
        size=f"{width},{height},mm",
        outlineWidthM="0.3,mm",
        **({"background": "false", "visibility": 1} | attributes),
    )


def _map(extent: Bounds) -> Element:
    west, south, east, north = extent
    width, height = _MAP_BOX[2:]
    metres_per_mm = max((east - west) / width, (north - south) / height)
    x, y = (west + east) / 2, (south + north) / 2
    across, up = width * metres_per_mm / 2, height * metres_per_mm / 2
    shown = tag("Extent", xmin=x - across, ymin=y - up, xmax=x + across, ymax=y + up)
    return _item("map", _MAP, _MAP_BOX, shown, frame="true", keepLayerSet="false")


def _label(
    name: str,
    words: str,
    box: Sequence[float],
    points: float,
    *,
    bold: bool = False,
    halign: int = 1,
    valign: int = 128,
) -> Element:
    font = _font("LabelFont", points, bold)
    return _item(name, _LABEL, box, font, labelText=words, halign=halign, valign=valign)


def _legend() -> Element:
    """It follows the layer tree, and lists only what the map shows."""
    styles = (
        tag("style", _font("styleFont", points, bold), name=name, alignment=1, **margins)
        for name, points, bold, margins in (
            ("group", 10, True, {"marginTop": 3.5}),
            ("subgroup", 8.5, True, {"marginTop": 2}),
            ("symbol", 8.5, False, {"marginTop": 1}),
            ("symbolLabel", 8.5, False, {"marginTop": 1, "marginLeft": 2}),
        )
    )
    return _item(
        "legend",
        _LEGEND,
        (_SIDE, _MAP_BOX[1], _SIDE_WIDTH, 225),
        tag("styles", *styles),
        map_uuid=identifier("map"),
        legendFilterByMap=1,
        title="",
        symbolWidth=8,
        symbolHeight=3,
        symbolAlignment=1,
        boxSpace=0,
        resizeToContents=1,
        rasterBorder=0,
    )


def _scale_bar() -> Element:
    return _item(
        "scale",
        _SCALE_BAR,
        (_SIDE, 252, _SIDE_WIDTH, 9),
        tag(
            "text-style",
            font_families(),
            fontFamily=FONT,
            fontSize=8,
            fontSizeUnit="Point",
            textColor="0,0,0,255",
            textOpacity=1,
        ),
        tag("numericFormat", option({"show_thousand_separator": False}), id="basic"),
        mapUuid=identifier("map"),
        style="Single Box",
        unitType="meters",
        unitLabel="m",
        numSegments=2,
        numSegmentsLeft=0,
        segmentSizeMode=1,
        minBarWidth=28,
        maxBarWidth=62,
        height=1.8,
        labelBarSpace=1.5,
    )


def _font(name: str, points: float, bold: bool) -> Element:
    return tag(name, description=f"{FONT},{points},-1,5,{75 if bold else 50},0,0,0,0,0", style="")
