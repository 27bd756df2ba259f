"""Symbols, and the rules that choose among them. Sizes are millimetres on the screen or page."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass
from uuid import NAMESPACE_OID, uuid5
from xml.etree.ElementTree import Element

from acueducto.outputs.qgis.markup import option, rgba, tag

_CLEAR = "0,0,0,0"
_KINDS = {"SimpleMarker": "marker", "SimpleFill": "fill"}


@dataclass(frozen=True)
class Rule:
    label: str
    where: str  # an expression; empty for every feature
    strokes: Sequence[Element]  # the symbol's layers, lowest first
    within: int | None = None  # drawn only at 1:within or closer


def marker(
    shape: str,
    size: float,
    fill: str | None,
    outline: str = "#ffffff",
    width: float = 0.25,
    *,
    angle: float = 0,
    offset: tuple[float, float] = (0, 0),
) -> Element:
    return _stroke(
        "SimpleMarker",
        name=shape,
        size=round(size, 2),
        color=rgba(fill) if fill else _CLEAR,
        outline_color=rgba(outline),
        outline_width=width,
        angle=angle,
        offset=f"{offset[0]:g},{offset[1]:g}",
        joinstyle="miter",
        scale_method="diameter",
    )


def bow_tie(size: float, fill: str, outline: str) -> list[Element]:
    """The usual sign of a valve: two triangles that meet at their points."""
    return [
        marker("triangle", size / 2, fill, outline, 0.2, angle=angle, offset=(0, size / 4))
        for angle in (90, 270)
    ]


def line(colour: str, width: float, *, dashes: str = "", alpha: int = 255) -> Element:
    return _stroke(
        "SimpleLine",
        line_color=rgba(colour, alpha),
        line_width=round(width, 2),
        capstyle="flat" if dashes else "round",
        joinstyle="round",
        customdash=dashes or "5;2",
        use_custom_dash=int(bool(dashes)),
    )


def fill(colour: str, alpha: int) -> Element:
    return _stroke(
        "SimpleFill", color=rgba(colour, alpha), outline_color=rgba(colour), outline_width=0.15
    )


def midway(sign: Element, turn: str = "") -> Element:
    """A marker halfway along a line and aligned with it, turned further by an expression."""
    if turn:
        _computed(sign, "angle", turn)
    stroke = _stroke("MarkerLine", placement="centralpoint", rotate=1)
    stroke.append(_symbol("@mark", [sign]))
    return stroke


def aside(signs: list[Element], right: float, down: float, when: str) -> list[Element]:
    """Markers moved off their point while an expression holds. In a legend they stay centred."""
    for sign in signs:
        stated = {item.get("name"): item.attrib["value"] for item in sign[0]}
        # QGIS turns a marker's offset with the marker.
        shift = complex(right, down) * cmath.rect(1, -math.radians(float(stated["angle"])))
        moved = complex(*map(float, stated["offset"].split(","))) + shift
        offset = f"'{moved.real:.2f},{moved.imag:.2f}'"
        _computed(sign, "offset", f"if({when}, {offset}, '{stated['offset']}')")
    return signs


def renderer(rules: Sequence[Rule], order: str = "") -> Element:
    """Every rule that a feature meets draws it. Features are drawn in the `order` given."""
    listed = [
        tag(
            "rule",
            key=identifier(f"rule {number}"),
            symbol=number,
            label=rule.label.replace("[%", "[ %"),  # a printed legend would evaluate it
            **({"filter": rule.where} if rule.where else {}),
            **({"scalemaxdenom": rule.within} if rule.within else {}),
        )
        for number, rule in enumerate(rules)
    ]
    symbols = (_symbol(str(number), rule.strokes) for number, rule in enumerate(rules))
    ordering = [tag("orderby", tag("orderByClause", order, asc=1, nullsFirst=1))] if order else []
    return tag(
        "renderer-v2",
        tag("rules", *listed, key=identifier("rules")),
        tag("symbols", *symbols),
        *ordering,
        type="RuleRenderer",
        enableorderby=bool(order),
    )


def identifier(name: str) -> str:
    """A UUID that is the same in every run."""
    return f"{{{uuid5(NAMESPACE_OID, name)}}}"


def _computed(stroke: Element, name: str, expression: str) -> None:
    properties = {name: {"active": True, "expression": expression, "type": 3}}
    stroke.append(
        tag("data_defined_properties", option({"type": "collection", "properties": properties}))
    )


def _stroke(kind: str, /, **properties: object) -> Element:
    return tag("layer", option(properties), **{"class": kind, "enabled": 1, "pass": 0})


def _symbol(name: str, strokes: Sequence[Element]) -> Element:
    kind = _KINDS.get(strokes[0].attrib["class"], "line")
    # Clipped to the view, a line would have its midpoint, and so its arrow, somewhere else.
    return tag("symbol", *strokes, name=name, type=kind, alpha=1, clip_to_extent=0)
