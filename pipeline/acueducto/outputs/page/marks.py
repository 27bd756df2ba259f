"""What the page's map draws of each layer, and what it says of a feature that is clicked."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Literal

import geopandas as gpd
import pandas as pd

from acueducto.outputs.figures.names import one_line
from acueducto.outputs.glossary import field_alias, value_names
from acueducto.outputs.legend import (
    FACILITIES,
    FITTINGS,
    MAINS,
    diameter_classes,
    household_entries,
    pressure_classes,
    sort_into,
)
from acueducto.outputs.symbology import AMBER, GREY, INK, RED, STILL_LPS, MapKey
from acueducto.words import Language, number, say

_NAME_LENGTH = 24
_PX_PER_MM = 4.2
_NODE_PX = {"transit": 6, "within": 9, "outside": 11}  # the larger are drawn on top
_FIELDS = {
    "nodes": ("pressure_m", "static_pressure_m", "elevation_m", "demand_lps"),
    "pipes": ("diameter", "material", "length_m", "flow_lps", "velocity_ms", "existing"),
    "mains": ("kind", "works", "from_id", "to_id", "pipe", "length_m", "flow_lps", "total_head_m"),
    "facilities": (
        "kind",
        "volume_m3",
        "tower_height_m",
        "elevation_m",
        "floor_m",
        "proposed",
        "schematic",
    ),
    "valves": ("size", "count", "on_id", "setting_m", "inlet_static_m"),
    "breaks": ("size", "on_id", "setting_m", "level_m", "inlet_pressure_m", "inlet_static_m"),
    "households": (
        "use",
        "people",
        "served",
        "pressure_m",
        "static_pressure_m",
        "pipe",
        "distance_m",
        "orifice_mm",
        "tap_chance_percent",
    ),
    "contours": ("elevation_m",),
}
_ONLY_IF_TRUE = ("existing", "proposed", "schematic")


@dataclass(frozen=True)
class Marks:
    """The features that share one entry of the legend."""

    layer: str
    legend: str
    title: str  # what one of them is called, before its id
    features: gpd.GeoDataFrame  # with an `id` and a `label`
    colour: str
    width_px: float
    form: Literal["line", "dashed", "dot", "square", "diamond", "tank", "plant", "source"]
    outline: str | None = None

    def described(self, language: Language) -> tuple[list[str], list[tuple[str, ...]]]:
        """The names of the fields; and each feature's id, label and values, blank if unknown."""
        fields = _FIELDS[self.layer]
        columns = [self.features["id"].fillna("").tolist(), self.features["label"].tolist()]
        columns += [_worded(field, self.features[field], language) for field in fields]
        return [field_alias(field, language) for field in fields], list(zip(*columns, strict=True))


def marks_of(layers: Mapping[str, gpd.GeoDataFrame], key: MapKey) -> list[Marks]:
    """From the bottom of the drawing to its top."""
    makers = {
        "contours": _contours,
        "households": _households,
        "pipes": _pipes,
        "mains": _mains,
        "fittings": _valves,
        "nodes": _nodes,
        "facilities": _facilities,
    }
    made = (m for name, make in makers.items() if name in layers for m in make(layers[name], key))
    return [marks for marks in made if len(marks.features)]


def _contours(lines: gpd.GeoDataFrame, key: MapKey) -> Iterator[Marks]:
    heights = [f"{number(height_m, 6)} m" for height_m in lines["elevation_m"]]
    lines, title = lines.assign(id="", label=heights), say("page.one.contour", key.language)
    if lines.loc[lines["major"], "elevation_m"].nunique() > 2:
        lines["label"] = lines["label"].where(lines["major"], "")
    for name, colour, width_px in (("minor", "#e6dbc8", 1.0), ("major", "#c9b594", 1.4)):
        chosen, legend = lines[lines["major"] == (name == "major")], _legend(name, key)
        yield Marks("contours", legend, title, chosen, colour, width_px, "line")


def _households(lots: gpd.GeoDataFrame, key: MapKey) -> Iterator[Marks]:
    lots, title = lots.assign(label=_names(lots)), say("page.one.lot", key.language)
    for entry, members in reversed(sort_into(household_entries(key.limits), lots)):
        legend, width_px = entry.name(key.language), 4.5 if entry.role == "within" else 7
        yield Marks("households", legend, title, lots[members], entry.colour, width_px, "square")


def _pipes(pipes: gpd.GeoDataFrame, key: MapKey) -> Iterator[Marks]:
    """Each is turned to run with its water, so that its flow needs no sign."""
    flow_lps, title = pipes["flow_lps"], say("page.one.pipe", key.language)
    arrows = (flow_lps.abs() > STILL_LPS).map({True: " →", False: ""})
    pipes = pipes.assign(
        geometry=pipes.geometry.where(~(flow_lps < 0), pipes.geometry.reverse()),
        flow_lps=flow_lps.abs(),
        label=(pipes["diameter"] + arrows).fillna(""),
    )
    for size in diameter_classes(pipes):
        chosen, width_px = pipes[size.members(pipes)], round(size.width_mm * _PX_PER_MM, 1)
        yield Marks("pipes", size.label, title, chosen, size.colour, width_px, "line")
    others = pipes[pipes["inner_mm"].isna()]
    yield Marks("pipes", _legend("device", key), title, others, GREY, 4, "line")


def _mains(mains: gpd.GeoDataFrame, key: MapKey) -> Iterator[Marks]:
    arrows = mains["works"].map({True: " →", False: ""})
    mains = mains.assign(label=_names(mains) + " " + mains["diameter"] + arrows)
    title = say("layers.legend.main", key.language)
    for entry, members in reversed(sort_into(MAINS, mains)):
        marks = Marks(
            "mains", entry.name(key.language), title, mains[members], entry.colour, 4.5, "line"
        )
        yield marks if entry.role == "within" else replace(marks, form="dashed")


def _valves(fittings: gpd.GeoDataFrame, key: MapKey) -> Iterator[Marks]:
    for entry, members in sort_into(FITTINGS, fittings):
        name, chosen = entry.name(key.language), fittings[members].assign(label="")
        # Boxes say where the zones begin, so they show however many valves there are.
        layer, size_px = ("breaks", 13) if entry.key == "break_box" else ("valves", 9)
        yield Marks(layer, name, name, chosen, entry.colour, size_px, "diamond", INK)


def _nodes(nodes: gpd.GeoDataFrame, key: MapKey) -> Iterator[Marks]:
    pressures = nodes["pressure_m"].map(lambda m: "" if pd.isna(m) else f": {m:z.1f} m")
    nodes, title = nodes.assign(label=_names(nodes) + pressures), say("page.one.node", key.language)
    bands = reversed(pressure_classes(nodes, key.limits))
    for band, members in sorted(bands, key=lambda pair: _NODE_PX[pair[0].role]):
        legend, width_px = band.name(key.language), _NODE_PX[band.role]
        yield Marks("nodes", legend, title, nodes[members], band.colour, width_px, "dot", INK)


def _facilities(sites: gpd.GeoDataFrame, key: MapKey) -> Iterator[Marks]:
    labels = [
        say("drawn.proposed", key.language, name=name) if proposed else name
        for name, proposed in zip(_names(sites), sites["proposed"], strict=True)
    ]
    sites = sites.assign(label=labels)
    for entry, members in sort_into(FACILITIES, sites):
        name = entry.name(key.language)
        marks = Marks("facilities", name, name, sites[members], entry.colour, 0, "source")
        if entry.key == "plant":
            marks = replace(marks, form="plant")
        yield replace(marks, form="tank") if entry.shape == "tank" else marks


def alarms(spots: gpd.GeoDataFrame, language: Language) -> list[Marks]:
    """A halo under whatever has a warning or fails. A waived failure shows as a warning."""
    warned, failed = (
        spots[spots["outcome"].isin(outcomes)].drop_duplicates("geometry")
        for outcomes in (["warn", "waived"], ["fail"])
    )
    warn, fail = say("page.halo.warn", language), say("page.halo.fail", language)
    halos = (
        Marks("warn", warn, warn, warned, "#fff0c2", 21, "dot", AMBER),
        Marks("fail", fail, fail, failed, "#ffc9c9", 31, "dot", RED),
    )
    return [marks for marks in halos if len(marks.features)]


def _legend(name: str, key: MapKey) -> str:
    return say(f"layers.legend.{name}", key.language)


def _names(features: pd.DataFrame) -> "pd.Series[str]":
    return features["id"].fillna("").map(lambda name: one_line(name, _NAME_LENGTH))


def _worded(field: str, values: "pd.Series[str | float | bool]", language: Language) -> list[str]:
    distinct = values.dropna().unique().tolist()
    names = value_names(field, distinct, language)
    if field in _ONLY_IF_TRUE:
        names[False] = ""
    said = {value: names.get(value, _plain(field, value)) for value in distinct}
    return [said.get(value, "") for value in values.tolist()]


def _plain(field: str, value: str | float) -> str:
    """
    >>> _plain("elevation_m", 1520.349), _plain("flow_lps", 0.01234), _plain("size", "2")
    ('1520.35', '0.012', '2')
    """
    if isinstance(value, str):
        return value
    return number(round(value, 3 if field.endswith("_lps") else 2), 9)
