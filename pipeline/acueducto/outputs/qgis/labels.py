"""Labels. QGIS places them, and leaves out those of lower priority that would collide."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal
from xml.etree.ElementTree import Element

from acueducto.outputs.qgis.markup import rgba, tag
from acueducto.outputs.qgis.symbols import identifier

FONT = "Arial"
# QGIS warns of a missing font unless it finds one of these.
_STAND_INS = ("Liberation Sans", "Helvetica", "DejaVu Sans", "Noto Sans", "Open Sans", "Sans Serif")
_PLACEMENTS: dict[str, dict[str, object]] = {
    "around": {"placement": 0},
    # Anywhere but the upper left, where a node's valves are drawn.
    "corner": {"placement": 6, "offsetType": 0, "predefinedPositionOrder": "TR,BR,R,BL"},
    "beside": {"placement": 2, "placementFlags": 14},  # above or below, as the map is read
    "on": {"placement": 3, "placementFlags": 9, "repeatDistance": 160},
}


@dataclass(frozen=True)
class Label:
    words: str  # an expression
    place: Literal["around", "corner", "beside", "on"]
    colour: str
    priority: int  # from 0 to 10
    points: float = 7
    bold: bool = False
    gap_mm: float = 1.5
    always: bool = False  # even over another label
    where: str = ""
    within: int | None = None  # shown only at 1:within or closer
    beyond: int | None = None  # and only further out than 1:beyond


def figure(field: str, decimals: int, unit: str = "") -> str:
    """An expression for a number with its unit, which is null if the number is."""
    return f"replace(format_number(\"{field}\", {decimals}, 'en'), ',', '') || '{unit}'"


def labeling(labels: Sequence[Label]) -> Element:
    rules = (
        tag(
            "rule",
            _settings(label),
            key=identifier(f"label {number}"),
            **({"filter": label.where} if label.where else {}),
            **({"scalemaxdenom": label.within} if label.within else {}),
            **({"scalemindenom": label.beyond + 1} if label.beyond else {}),
        )
        for number, label in enumerate(labels)
    )
    return tag("labeling", tag("rules", *rules, key=identifier("labels")), type="rule-based")


def font_families() -> Element:
    return tag("families", *(tag("family", name=name) for name in _STAND_INS))


def _settings(label: Label) -> Element:
    halo = tag(
        "text-buffer",
        bufferDraw=1,
        bufferSize=0.6,
        bufferSizeUnits="MM",
        bufferColor=rgba("#ffffff"),
        bufferOpacity=0.85,
        bufferJoinStyle=128,
    )
    style = tag(
        "text-style",
        font_families(),
        halo,
        fieldName=label.words,
        isExpression=1,
        fontFamily=FONT,
        fontSize=label.points,
        fontSizeUnit="Point",
        fontWeight=75 if label.bold else 50,
        namedStyle="Bold" if label.bold else "Regular",
        textColor=rgba(label.colour),
        textOpacity=1,
        multilineHeight=1,
        allowHtml=0,
    )
    placement = tag(
        "placement",
        priority=label.priority,
        dist=0 if label.place == "on" else label.gap_mm,
        distUnits="MM",
        repeatDistanceUnits="MM",
        maxCurvedCharAngleIn=25,
        maxCurvedCharAngleOut=-25,
        **_PLACEMENTS[label.place],
    )
    obstacle = label.place != "on"  # contours are everywhere, so they hinder no other label
    rendering = tag(
        "rendering", drawLabels=1, displayAll=label.always, obstacle=obstacle, obstacleFactor=0.8
    )
    return tag("settings", style, tag("text-format", multilineAlign=3), placement, rendering)
