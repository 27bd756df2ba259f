"""What stands on the plan: the ground, the lots and the works, and then their labels."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from shapely.ops import substring

from acueducto.outputs.figures.names import one_line
from acueducto.outputs.glossary import value_names
from acueducto.outputs.legend import (
    LegendEntry,
    classes_of,
    diameter_classes,
    fitting_sign,
    pressure_classes,
)
from acueducto.outputs.plans.lettering import Room, along, measure, outline
from acueducto.outputs.plans.pen import Pen, sign_outline
from acueducto.outputs.plans.sheet import Entry
from acueducto.outputs.spots import Spot, around
from acueducto.outputs.symbology import PressureLimits
from acueducto.words import number, say

_TEXT_MM, _SITE_TEXT_MM, _GROUND_TEXT_MM = 1.8, 2.5, 1.6
_NAME_LENGTH = 80
_NEAR_GAPS, _FAR_GAPS = (1.2, 2.4, 3.8), (6, 9, 13, 18, 25, 34)
_RIVAL_MM = 25.0
_WEIGHTS = (35, 40, 50, 53, 60, 70, 80, 90, 100, 106)  # of those that DXF allows, in 1/100 mm
_CONTOUR_LABEL_PITCH_MM = 160.0
_MOST_NAMED_POINTS = 2000


class Features:
    """The layers in sheet millimetres, and the room that they leave for labels."""

    def __init__(
        self, pen: Pen, layers: Mapping[str, gpd.GeoDataFrame], frame: shapely.Polygon
    ) -> None:
        self._pen = pen
        self._tables = {name: _within(pen, layer, frame) for name, layer in layers.items()}
        self._frame = frame
        self._lines = self._shapes("pipes") + self._shapes("mains")
        self.works = self._lines + self._shapes("facilities")
        self.room = Room(frame, self._lines, self._shapes("households"))
        self._named = shapely.STRtree(self._shapes("facilities") + self._shapes("nodes"))
        self._legend: dict[str, Entry] = {}
        self._outside: set[str] = set()

    def draw(self, limits: PressureLimits) -> list[Entry]:
        """From the ground up. Gives the legend of what it drew, the works first."""
        self._ground()
        self._lots(limits)
        self._pipes()
        for entry, shape in self._classed("mains", limits):
            layer = self._pen.layer("mains" if entry.role == "within" else "broken")
            self._line(layer, shape, entry.name(self._pen.language))
        for unit in self._rows("treatment_units"):
            for cell in shapely.get_parts(unit["shape"]):
                self._pen.line(self._pen.layer("plant"), cell.exterior.coords)
        self._fittings()
        self._nodes(limits)
        for entry, shape in self._classed("facilities", limits):
            self._sign("facilities", entry.key, shape, entry.name(self._pen.language))
        return list(reversed(self._legend.values()))

    def label(self) -> None:
        """The most needed first. One with no room is shortened, then moved off on a leader."""
        for site in sorted(self._rows("facilities"), key=lambda site: site["kind"] != "tank"):
            self._beside("facility_text", site["shape"], [self._site_words(site)], _SITE_TEXT_MM)
        for main in self._rows("mains"):
            words = f"{_name(main)}\nØ {main['diameter']}\n{main['length_m']:.1f} m"
            self._parallel("main_text", main["shape"], [words], 2.2)
        for node in self._rows("nodes"):
            if node["kind"] == "junction":
                layer = "off_limits" if node["id"] in self._outside else "node_text"
                self._beside(layer, node["shape"], [self._node_words(node), _name(node)], _TEXT_MM)
        for pipe in self._rows("pipes"):
            if pipe["kind"] == "pipe":
                parts = (_name(pipe), f"Ø {pipe['diameter']}", f"{pipe['length_m']:.1f} m")
                wordings = ["{}  {}  {}".format(*parts), "{}  {}\n{}".format(*parts)]
                self._parallel("pipe_text", pipe["shape"], wordings, _TEXT_MM)
        if not self._lines:
            for point in list(self._rows("survey_points"))[:_MOST_NAMED_POINTS]:
                level = "" if pd.isna(point["elevation_m"]) else f"\n{point['elevation_m']:.2f}"
                self._near("survey", point["shape"], _name(point) + level, _GROUND_TEXT_MM)
        self._label_contours()

    def _ground(self) -> None:
        for line in self._rows("contours"):
            rank = "major" if line["major"] else "minor"
            for part in self._clipped(line["shape"]):
                self._line(self._pen.layer(rank), part, self._say(rank), line["elevation_m"])
        for point in self._rows("survey_points"):
            if not point["suspect"]:
                level_m = float(np.nan_to_num(point["elevation_m"]))
                spot = Spot(point["shape"].x, point["shape"].y)
                self._pen.sign(layer := self._pen.layer("survey"), "survey_point", spot, level_m)
                if self._lines:
                    self._pen.doc.layers.get(layer).off()
                else:
                    self._list(self._say("survey_point"), layer, "survey_point")

    def _lots(self, limits: PressureLimits) -> None:
        for entry, point in self._classed("households", limits):
            layer = self._pen.layer("lots" if entry.role == "within" else entry.key, entry.colour)
            self._pen.sign(layer, "lot", Spot(point.x, point.y))
            self._list(entry.name(self._pen.language), layer, "lot")

    def _pipes(self) -> None:
        if "pipes" not in self._tables:
            return
        pen, pipes = self._pen, self._tables["pipes"]
        for size, weight in zip(diameter_classes(pipes), _WEIGHTS, strict=False):
            members = pipes[size.members(pipes)]
            for existing, group in members.groupby("existing"):
                name = say(
                    "plans.layer.existing" if existing else "plans.layer.pipes", pen.language
                )
                name += f"-{number(size.least_mm, 6)}"
                if name not in pen.doc.layers:
                    layer = pen.add_layer(name, size.colour, weight)
                    layer.dxf.linetype = "DASHED" if existing else "Continuous"
                words = self._say("existing", pipe=size.label) if existing else size.label
                for shape in group["shape"]:
                    self._line(name, shape, words)
        for shape, flow_lps in zip(pipes["shape"], pipes["flow_lps"], strict=True):
            if abs(flow_lps) > 0.0005 and shape.length > 8:
                spot = _on(shape, shape.length / 2, 180 * (flow_lps < 0))
                pen.sign(pen.layer("flow"), "flow", spot)
                self._list(say("layers.legend.flow", pen.language), pen.layer("flow"), "flow")

    def _fittings(self) -> None:
        """Those at a source or a tank would hide its sign; the main's profile lists them."""
        sites, lines = shapely.STRtree(self._shapes("facilities")), shapely.STRtree(self._lines)
        pen = self._pen
        for fitting in self._rows("fittings"):
            sign, point = fitting_sign(fitting["kind"]), fitting["shape"]
            if sites.query(point, "dwithin", 0.01).size:
                continue
            if sign == "other_fitting":
                pen.sign(pen.layer("fittings"), sign, Spot(point.x, point.y))
                pen.doc.layers.get(pen.layer("fittings")).off()
                continue
            angle = 0.0
            if sign.endswith("valve") and sign != "air_valve" and self._lines:
                line = self._lines[int(lines.nearest(point))]
                angle = _on(line, line.project(point)).angle
            own = sign == fitting["kind"]
            words = self._kind(sign) if own else say(f"layers.legend.{sign}", pen.language)
            self._sign("valves", sign, point, words, angle)

    def _nodes(self, limits: PressureLimits) -> None:
        if "nodes" in self._tables:
            nodes = self._tables["nodes"]
            for found, members in pressure_classes(nodes, limits):
                if found.role == "outside":
                    self._outside |= set(nodes["id"][members])
        for node in self._rows("nodes"):
            if node["id"] in self._outside:
                self._sign("off_limits", "off_limits", node["shape"], self._say("off_limits"))
            elif node["kind"] == "junction":
                self._sign("nodes", "node", node["shape"], self._say("node"))

    def _site_words(self, site: Mapping[str, Any]) -> str:
        proposed = f" ({say('layers.legend.proposed', self._pen.language)})" * site["proposed"]
        lines = [_name(site) + proposed]
        if not pd.isna(site["volume_m3"]):
            lines.append(f"{number(round(site['volume_m3'], 1), 6)} m³")
        if not pd.isna(site["elevation_m"]):
            lines.append(self._say("ground_at", level=site["elevation_m"]))
        if not pd.isna(site["floor_m"]):
            lines.append(self._say("floor", level=site["floor_m"]))
        if site["tower_height_m"] > 0:
            lines.append(self._say("tower", height=site["tower_height_m"]))
        return "\n".join(lines)

    def _node_words(self, node: Mapping[str, Any]) -> str:
        lines = [_name(node), self._say("ground_at", level=node["elevation_m"])]
        if not pd.isna(node["pressure_m"]):
            lines.append(self._say("pressure_at", pressure=node["pressure_m"]))
        return "\n".join(lines)

    def _label_contours(self) -> None:
        lines = list(self._rows("contours"))
        for line in [line for line in lines if line["major"]] or lines:
            size = measure(words := number(line["elevation_m"], 6), _GROUND_TEXT_MM)
            for part in self._clipped(line["shape"]):
                pieces = math.ceil(part.length / _CONTOUR_LABEL_PITCH_MM)
                for piece in range(pieces):
                    cut = substring(part, piece / pieces, (piece + 1) / pieces, normalized=True)
                    spots = along(cut, size, [0]) if cut.length > 3 * size[0] else ()
                    if spot := self.room.claim(spots, size):
                        self._write("contour_text", words, spot, _GROUND_TEXT_MM)

    def _near(self, layer: str, point: shapely.Point, words: str, height: float) -> bool:
        """With no leader, so nearer to its own point than to another that it might be taken for."""
        size = measure(words, height)
        rivals = [
            other
            for other in self._named.geometries[self._named.query(point, "dwithin", _RIVAL_MM)]
            if other.distance(point) > 0.01
        ]

        def is_its_own(spot: Spot) -> bool:
            box = outline(spot, size)
            return all(box.distance(point) < box.distance(other) for other in rivals)

        spots = filter(is_its_own, around(point, size, _NEAR_GAPS))
        if spot := self.room.claim(spots, size):
            self._write(layer, words, spot, height)
        return spot is not None

    def _beside(
        self, layer: str, point: shapely.Point, wordings: Sequence[str], height: float
    ) -> None:
        for words in wordings:
            if self._near(layer, point, words, height) or self._led(layer, point, words, height):
                return
        self._led(layer, point, wordings[0], height, cornered=True)

    def _parallel(
        self, layer: str, line: shapely.LineString, wordings: Sequence[str], height: float
    ) -> None:
        for words in wordings:
            size = measure(words, height)
            shifts = [side * (size[1] / 2 + gap) for gap in (1.2, 2.6) for side in (1, -1)]
            if spot := self.room.claim(along(line, size, shifts), size):
                self._write(layer, words, spot, height)
                return
        middle = line.interpolate(0.5, normalized=True)
        if not self._led(layer, middle, wordings[-1], height):
            self._led(layer, middle, wordings[-1], height, cornered=True)

    def _led(
        self, layer: str, point: shapely.Point, words: str, height: float, cornered: bool = False
    ) -> bool:
        """A `cornered` label goes as far as it must, though its leader cross another."""
        size = measure(words, height)

        def leader(spot: Spot) -> shapely.LineString:
            return shapely.shortest_line(point, outline(spot, size))

        spots = around(point, size, range(6, 120, 3) if cornered else _FAR_GAPS)
        if not cornered:
            spots = (spot for spot in spots if not self.room.crosses_label(leader(spot)))
        if spot := self.room.claim(spots, size):
            self._pen.line(self._pen.layer("leaders"), leader(spot).coords)
            self.room.reserve(leader(spot))
            self._write(layer, words, spot, height)
        return spot is not None

    def _write(self, layer: str, words: str, spot: Spot, height: float) -> None:
        self._pen.text(self._pen.layer(layer), words, spot, height, mask=True)

    def _line(self, layer: str, shape: shapely.LineString, words: str, level_m: float = 0) -> None:
        self._pen.line(layer, shapely.get_coordinates(shape).tolist(), level_m)
        self._list(words, layer)

    def _sign(
        self, layer: str, sign: str, point: shapely.Point, words: str, angle: float = 0
    ) -> None:
        self._pen.sign(self._pen.layer(layer), sign, Spot(point.x, point.y, angle))
        self.room.reserve(sign_outline(sign, point.x, point.y))
        self._list(words, self._pen.layer(layer), sign)

    def _list(self, words: str, layer: str, sign: str | None = None) -> None:
        if words not in self._legend:
            self._legend[words] = Entry(one_line(words, 48), layer, sign)

    def _clipped(self, line: shapely.LineString) -> list[shapely.LineString]:
        return list(shapely.get_parts(shapely.clip_by_rect(line, *self._frame.bounds)))

    def _rows(self, name: str) -> Iterator[dict[Any, Any]]:
        return iter(self._tables[name].to_dict("records") if name in self._tables else ())

    def _classed(self, name: str, limits: PressureLimits) -> Iterator[tuple[LegendEntry, Any]]:
        if name in self._tables:
            table = self._tables[name]
            for entry, members in classes_of(name, table, limits):
                yield from ((entry, shape) for shape in table["shape"][members])

    def _shapes(self, name: str) -> list[shapely.Geometry]:
        return self._tables[name]["shape"].tolist() if name in self._tables else []

    def _say(self, key: str, **values: str | float) -> str:
        return say(f"plans.{key}", self._pen.language, **values)

    def _kind(self, kind: str) -> str:
        return value_names("kind", [kind], self._pen.language)[kind]


def _within(pen: Pen, layer: gpd.GeoDataFrame, frame: shapely.Polygon) -> pd.DataFrame:
    shapes = pen.on_sheet(layer.geometry.to_numpy())
    table = pd.DataFrame(layer.drop(columns="geometry")).assign(shape=shapes)
    return table.iloc[np.flatnonzero(shapely.intersects(frame, shapes)).tolist()]


def _name(row: Mapping[str, Any]) -> str:
    return one_line(row["id"], _NAME_LENGTH)


def _on(line: shapely.LineString, at: float, turn: float = 0) -> Spot:
    """The place at a distance along a line, turned as the line runs there."""
    behind, here, ahead = (line.interpolate(max(0.0, at + step)) for step in (-0.05, 0, 0.05))
    slope = math.degrees(math.atan2(ahead.y - behind.y, ahead.x - behind.x))
    return Spot(here.x, here.y, (slope + turn) % 360)
