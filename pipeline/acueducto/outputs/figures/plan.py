"""The plan of the whole system, and the map of the network's pressures."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely

from acueducto.outputs.figures.canvas import BLUE, EARTH, GREY, INK, RED
from acueducto.outputs.figures.model import Figure
from acueducto.outputs.figures.names import one_line
from acueducto.outputs.figures.sheet import MapSheet, Shapes
from acueducto.outputs.figures.subjects import Maps
from acueducto.outputs.legend import (
    FACILITIES,
    FITTINGS,
    MAINS,
    diameter_classes,
    household_entries,
    pressure_classes,
    sort_into,
)
from acueducto.outputs.symbology import AMBER
from acueducto.words import Language, number, say

_MOST_LABELLED = 70  # nodes; beyond that, only the extremes are named
_MOST_RINGED = 40
_MOST_CONTOUR_LABELS = 14
_NAME_LENGTH = 24
_FITTINGS = {"break_box": "D", "reducing_valve": "X", "hydrant": "P"}  # the rest would crowd it
_MARKERS = {
    "tank": "s",
    "circle": "o",
    "triangle": "v",
    "pentagon": "p",
    "hexagon": "h",
    "diamond": "D",
}


@dataclass(frozen=True)
class _Layers:
    """Each layer's features that have a place, with their geometry in `shape`."""

    tables: dict[str, pd.DataFrame]

    @classmethod
    def of(cls, maps: Maps) -> "_Layers":
        located = {name: table[table["wkb"].notna()] for name, table in maps.layers.items()}
        return cls(
            {
                name: table.assign(shape=shapely.from_wkb(table["wkb"].to_numpy(object)))
                for name, table in located.items()
                if len(table)
            }
        )

    def shapes(self, *names: str) -> Shapes:
        found = [_shapes(self.tables[name]) for name in names if name in self.tables]
        return np.concatenate([np.empty(0, object), *found])

    def schematic(self, *names: str) -> bool:
        return any(self.tables[name]["schematic"].any() for name in names if name in self.tables)


def draw_maps(maps: Maps) -> Iterator[Figure]:
    layers, language = _Layers.of(maps), maps.key.language
    if len(layers.shapes("pipes", "mains", "contours")):
        yield Figure("plan", "", say("drawn.plan", language), _plan(maps, layers, language))
    if "pipes" in layers.tables and layers.tables["nodes"]["pressure_m"].notna().any():
        caption = say("drawn.network", language)
        yield Figure("network", "", caption, _pressures(maps, layers, language))


def _plan(maps: Maps, layers: _Layers, language: Language) -> bytes:
    lines = layers.shapes("pipes", "mains")
    extent = layers.shapes("pipes", "mains", "facilities", "households")
    sheet = MapSheet(extent if len(lines) else layers.shapes("contours", "facilities"), lines, 105)
    to_scale = _frame(sheet, maps, layers, language)
    _contours(sheet, layers, language)
    if "households" in layers.tables:
        homes = layers.tables["households"]
        size = 1.6 if len(homes) < 2000 else 0.8
        for entry, members in reversed(sort_into(household_entries(maps.key.limits), homes)):
            larger = size + 1.4 * (entry.role == "outside")
            sheet.dots(_shapes(homes[members]), entry.name(language), entry.colour, larger, 2)
    _pipes(sheet, layers)
    _mains(sheet, layers, language)
    _facilities(sheet, layers, language)
    _failures(sheet, maps, layers, language)
    if "nodes" in layers.tables and len(layers.tables["nodes"]) <= _MOST_LABELLED:
        nodes = layers.tables["nodes"].query("kind != 'tank'")
        sheet.symbols(_shapes(nodes), "", "o", 2.8, mfc="white", mec=INK, mew=0.5, zorder=5)
        sheet.keep_clear(_shapes(nodes), 2.8)
        for name, shape in zip(nodes["id"], nodes["shape"], strict=True):
            sheet.label(shape, one_line(name, _NAME_LENGTH), 5.5, gap=1.4)
    _label_contours(sheet, layers)
    return sheet.finish(to_scale)


def _pressures(maps: Maps, layers: _Layers, language: Language) -> bytes:
    nodes, pipes = layers.tables["nodes"].query("kind != 'tank'"), layers.tables["pipes"]
    sheet = MapSheet(_shapes(pipes), _shapes(pipes), 130)
    to_scale = _frame(sheet, maps, layers, language)
    few = len(nodes) <= _MOST_LABELLED
    sheet.lines(_shapes(pipes), color=GREY, lw=1.1 if few else 0.5, zorder=3)
    size = 5.5 if few else 4.2 if len(nodes) < 1000 else 1.8
    for kind, members in pressure_classes(nodes, maps.key.limits):
        at, name = _shapes(nodes[members]), kind.label.say(language)
        sheet.dots(at, "", INK, size + 0.7, 5)
        sheet.dots(at, name, kind.colour, size, 5)
    _facilities(sheet, layers, language)
    ranked = (
        nodes[nodes["served"]].dropna(subset="pressure_m").sort_values("pressure_m", kind="stable")
    )
    extremes = ranked.iloc[[0, -1]] if len(ranked) else ranked
    named = pd.concat([extremes, nodes] if few else [extremes]).drop_duplicates("id")
    sheet.keep_clear(_shapes(named), size)
    for node in named.to_dict("records"):
        pressure = "" if pd.isna(node["pressure_m"]) else f"\n{node['pressure_m']:z.1f} m"
        sheet.label(node["shape"], one_line(node["id"], _NAME_LENGTH) + pressure, gap=size / 2)
    if few:
        for pipe in pipes.dropna(subset="diameter").to_dict("records"):
            names = (one_line(pipe[field], _NAME_LENGTH) for field in ("id", "diameter"))
            sheet.label(pipe["shape"], " · ".join(names), 5.5, color=BLUE)
    return sheet.finish(to_scale)


def _frame(sheet: MapSheet, maps: Maps, layers: _Layers, language: Language) -> bool:
    """Says what the reader must know of the positions; true if the map is to scale."""
    if maps.key.synthetic:
        sheet.remark(say("run.synthetic", language), RED)
    drawn = layers.schematic("pipes", "mains", "facilities")
    to_scale = not drawn or "contours" in layers.tables
    if drawn:
        sheet.remark(say("drawn.part_schematic" if to_scale else "drawn.schematic", language), RED)
    if to_scale:
        sheet.orient()
    return to_scale


def _contours(sheet: MapSheet, layers: _Layers, language: Language) -> None:
    if "contours" in layers.tables:
        lines = layers.tables["contours"]
        name = say("drawn.contours", language)
        sheet.lines(_shapes(lines[~lines["major"]]), name, color="#e3d7c3", lw=0.35, zorder=1)
        sheet.lines(_shapes(lines[lines["major"]]), name, color="#c9b594", lw=0.6, zorder=1)


def _label_contours(sheet: MapSheet, layers: _Layers) -> None:
    if "contours" in layers.tables:
        lines = layers.tables["contours"].query("major")
        longest = lines.iloc[np.argsort(-shapely.length(_shapes(lines)), kind="stable")]
        for line in (
            longest.drop_duplicates("elevation_m").head(_MOST_CONTOUR_LABELS).to_dict("records")
        ):
            sheet.label(line["shape"], number(line["elevation_m"], 6), 5, color=EARTH)


def _pipes(sheet: MapSheet, layers: _Layers) -> None:
    if "pipes" in layers.tables:
        pipes = layers.tables["pipes"]
        weight = 1.8 if len(pipes) < 500 else 0.9
        for size in diameter_classes(pipes):
            style = {"color": size.colour, "lw": weight * size.width_mm, "zorder": 3}
            sheet.lines(_shapes(pipes[size.members(pipes)]), one_line(size.label, 30), **style)


def _mains(sheet: MapSheet, layers: _Layers, language: Language) -> None:
    if "mains" in layers.tables:
        mains = layers.tables["mains"]
        for entry, members in reversed(sort_into(MAINS, mains)):
            style = {"color": entry.colour, "lw": 1.8, "ls": "-" if entry.role == "within" else ":"}
            sheet.lines(_shapes(mains[members]), entry.name(language), zorder=4, **style)


def _facilities(sheet: MapSheet, layers: _Layers, language: Language) -> None:
    if "fittings" in layers.tables:
        fittings = layers.tables["fittings"]
        for entry, members in sort_into(FITTINGS, fittings):
            if marker := _FITTINGS.get(entry.key):
                style = {"mfc": entry.colour, "mec": INK, "mew": 0.5, "zorder": 6}
                sheet.symbols(_shapes(fittings[members]), entry.name(language), marker, 4, **style)
    if "facilities" not in layers.tables:
        return
    sites = layers.tables["facilities"]
    for entry, members in sort_into(FACILITIES, sites):
        style = {"mfc": entry.colour, "mec": "white", "mew": 0.6, "zorder": 7}
        sheet.symbols(
            _shapes(sites[members]), entry.name(language), _MARKERS[entry.shape], 7.5, **style
        )
    sheet.keep_clear(_shapes(sites), 7)
    for site in sites.to_dict("records"):
        name = one_line(site["id"], _NAME_LENGTH)
        words = say("drawn.proposed", language, name=name) if site["proposed"] else name
        sheet.label(site["shape"], words, 6.5, gap=3.5, weight="bold")


def _failures(sheet: MapSheet, maps: Maps, layers: _Layers, language: Language) -> None:
    if "nodes" not in layers.tables:
        return
    nodes, name = layers.tables["nodes"], say("drawn.failing", language)
    classes = pressure_classes(nodes, maps.key.limits)
    outside = [at for kind, at in classes if kind.role == "outside" and kind.colour != AMBER]
    at = _shapes(nodes[np.any(outside, axis=0)] if outside else nodes.iloc[:0])
    if len(at) <= _MOST_RINGED:
        sheet.symbols(at, name, "o", 7, mfc="none", mec=RED, mew=0.9, zorder=6)
    else:
        sheet.dots(at, name, RED, 2.4, 6)


def _shapes(table: pd.DataFrame) -> Shapes:
    return table["shape"].to_numpy(object)
