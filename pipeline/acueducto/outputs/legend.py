"""What the maps show: the one legend of QGIS, the page, the report, KML and the plans.

Each renderer chooses sizes and strokes. Which features differ, and their names and colours, are
decided here.
"""

import operator
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal, TypeAlias

import numpy as np
import pandas as pd

from acueducto.design.distribution.limits import BURIED_M
from acueducto.outputs.symbology import (
    AMBER,
    DARK_RED,
    EARTH,
    GREEN,
    GREY,
    INK,
    MAGENTA,
    ORANGE,
    RED,
    WATER,
    PressureLimits,
)
from acueducto.words import Language, Text, number, text

_PIPE_COLOURS = (
    "#45a8dd",
    "#1565a7",
    "#1b9e77",
    "#7b3fa0",
    "#b8860b",
    "#d6559b",
    "#52657a",
    "#6b8e23",
    "#8c564b",
    "#00696f",
)
_PRESSURE_COLOURS = ("#d9f0a3", "#78c679", "#2a9db0", "#253494")
_PRESSURE_STEPS_M = (2, 5, 10, 20, 25, 50, 100, 200, 500)
_MINOR = ("bend", "tee", "cross", "reducer", "cap", "thrust_block", "orifice")
_ROUNDING_M = 1e-6  # a design may sit exactly on its limit
_COMPARE = {"<": operator.lt, ">": operator.gt, ">=": operator.ge, "=": operator.eq}
# A field, a relation and a value.
Test: TypeAlias = tuple[str, Literal["<", ">", ">=", "=", "null"], float | str]

Shape: TypeAlias = Literal["dot", "tank", "circle", "triangle", "pentagon", "hexagon", "diamond"]


@dataclass(frozen=True)
class LegendEntry:
    """Entries are tried in order, and a feature belongs to the first whose tests it all meets."""

    label: Text
    colour: str
    tests: tuple[Test, ...]
    role: Literal["within", "outside", "transit"] = "within"
    key: str = ""
    shape: Shape = "dot"

    def name(self, language: Language) -> str:
        words = self.label.say(language)
        return words[:1].upper() + words[1:]


Sorted: TypeAlias = list[tuple[LegendEntry, "pd.Series[bool]"]]


def _of_kind(topic: str, kind: str, colour: str, shape: Shape = "dot") -> LegendEntry:
    return LegendEntry(
        text(f"{topic}.{kind}"), colour, (("kind", "=", kind),), key=kind, shape=shape
    )


def _state(key: str, colour: str, *tests: Test) -> LegendEntry:
    """With no test it is what is left: the features that are as they should be."""
    return LegendEntry(
        text(f"layers.legend.{key}"), colour, tests, "outside" if tests else "within", key
    )


FACILITIES = (
    _of_kind("layers.kind", "tank", INK, "tank"),
    _of_kind("layers.kind", "well", WATER, "circle"),
    _of_kind("layers.kind", "spring", WATER, "triangle"),
    _of_kind("layers.kind", "river", WATER, "pentagon"),
    _of_kind("layers.kind", "connection", WATER, "hexagon"),
    _of_kind("layers.kind", "junction_box", INK, "triangle"),
    _of_kind("layers.kind", "splitter_box", INK, "hexagon"),
    _of_kind("layers.kind", "plant", GREEN, "diamond"),
)
# Those that an operator goes out to find; bends, tees and blocks are for the plans.
FITTINGS = tuple(
    _of_kind("materials.fitting", kind, colour)
    for kind, colour in {
        "gate_valve": "#ffffff",
        "air_valve": "#9fe0f5",
        "washout": EARTH,
        "hydrant": "#ffd400",
        "reducing_valve": "#7b3fa0",
        "break_box": INK,
    }.items()
)
MAINS = (_state("broken", RED, ("works", "=", False)), _state("main", ORANGE))


def household_entries(limits: PressureLimits) -> Iterator[LegendEntry]:
    yield _state("unserved", RED, ("served", "=", False))
    yield _state("dry", DARK_RED, ("pressure_m", "<", _ROUNDING_M))
    if least_m := limits.min_m or limits.advised_m or limits.usual_m:
        yield _state("low", AMBER, ("pressure_m", "<", least_m - _ROUNDING_M))
    if most_m := limits.static_max_m or limits.max_m:
        yield _state(
            "high",
            MAGENTA,
            ("static_pressure_m", ">", most_m + _ROUNDING_M),
            ("reducing_valve", "=", False),
        )
    yield _state("served", GREY)


def sort_into(entries: Iterable[LegendEntry], features: pd.DataFrame) -> Sorted:
    """The entries that have features, each with its members."""
    return [pair for pair in _sorted(entries, features) if pair[1].any()]


def pressure_classes(nodes: pd.DataFrame, limits: PressureLimits) -> Sorted:
    """The entries that have nodes or state a limit, with their members. Tanks belong to none."""
    junctions = nodes["kind"] == "junction"
    entries = _pressure_entries(nodes[junctions], limits)
    found = ((entry, members & junctions) for entry, members in _sorted(entries, nodes))
    return [pair for pair in found if pair[1].any() or "limit" in pair[0].label.values]


def classes_of(layer: str, features: pd.DataFrame, limits: PressureLimits) -> Sorted:
    """For a renderer that draws every layer alike. A layer with no entries has no classes."""
    if layer == "nodes":
        return pressure_classes(features, limits)
    entries = {"facilities": FACILITIES, "fittings": FITTINGS, "mains": MAINS}
    return sort_into(
        (entries | {"households": tuple(household_entries(limits))}).get(layer, ()), features
    )


def _sorted(entries: Iterable[LegendEntry], features: pd.DataFrame) -> Sorted:
    left, found = pd.Series(True, features.index), []
    for entry in entries:
        members = left.copy()
        for name, relation, value in entry.tests:
            column = features[name]
            members &= column.isna() if relation == "null" else _COMPARE[relation](column, value)
        found.append((entry, members))
        left &= ~members
    return found


def fitting_sign(kind: str) -> str:
    """The kinds that a map tells apart stand for themselves, and the rest share two signs.

    >>> [fitting_sign(kind) for kind in ("washout", "meter", "bend_45")]
    ['washout', 'other_valve', 'other_fitting']
    """
    if any(entry.key == kind for entry in FITTINGS):
        return kind
    return "other_fitting" if kind.startswith(_MINOR) else "other_valve"


@dataclass(frozen=True)
class DiameterClass:
    label: str
    colour: str
    width_mm: float  # as drawn
    least_mm: float  # the bores that it takes in
    most_mm: float

    def members(self, pipes: pd.DataFrame) -> "pd.Series[bool]":
        return pipes["inner_mm"].between(self.least_mm, self.most_mm)


def diameter_classes(pipes: pd.DataFrame) -> list[DiameterClass]:
    """One class a bore, narrowest first. With more bores than colours, neighbours share one."""
    sized = pipes.dropna(subset="inner_mm").drop_duplicates("inner_mm").sort_values("inner_mm")
    bores = sized["inner_mm"].tolist()
    names = sized["diameter"].tolist() if "diameter" in sized else [None] * len(bores)
    count = min(len(bores), len(_PIPE_COLOURS))
    classes = []
    for rank, members in enumerate(np.array_split(range(len(bores)), count) if count else ()):
        least, most, name = bores[members[0]], bores[members[-1]], names[members[0]]
        label = " – ".join(dict.fromkeys(map(number, (least, most)))) + " mm"
        if least == most and name not in (None, label):
            label = f"{name} ({label})"
        width_mm = round(0.55 + rank * min(0.25, 1.3 / count), 2)
        classes.append(DiameterClass(f"Ø {label}", _PIPE_COLOURS[rank], width_mm, least, most))
    return classes


def _pressure_entries(nodes: pd.DataFrame, limits: PressureLimits) -> Iterator[LegendEntry]:
    def outside(words: Text, colour: str, *tests: Test) -> LegendEntry:
        return LegendEntry(words, colour, tests, "outside")

    yield outside(text("layers.pressure.unknown"), INK, ("pressure_m", "null", 0))
    if "served" in nodes:
        transit: tuple[Test, ...] = (("served", "=", False), ("pressure_m", ">=", -BURIED_M))
        yield LegendEntry(text("layers.pressure.transit"), "#ffffff", transit, "transit")
    yield outside(text("layers.pressure.negative"), DARK_RED, ("pressure_m", "<", -_ROUNDING_M))
    lower = {"min": limits.min_m, "advised": limits.advised_m, "usual": limits.usual_m}
    for name, limit in lower.items():
        if limit is not None:
            words = text(f"layers.pressure.under_{name}", limit=limit)
            colour = RED if name == "min" else AMBER
            yield outside(words, colour, ("pressure_m", "<", limit - _ROUNDING_M))
    if limits.max_m is not None:
        words = text("layers.pressure.over_max", limit=limits.max_m)
        yield outside(words, MAGENTA, ("pressure_m", ">", limits.max_m + _ROUNDING_M))
    if limits.static_max_m is not None:
        words = text("layers.pressure.over_static", limit=limits.static_max_m)
        yield outside(
            words, "#f08bd6", ("static_pressure_m", ">", limits.static_max_m + _ROUNDING_M)
        )
    served = nodes[nodes["served"]] if "served" in nodes else nodes
    floor_m = max((limit for limit in lower.values() if limit is not None), default=0.0)
    edges = _edges(served["pressure_m"], floor_m, limits.max_m or np.inf)
    for (low, high), colour in zip(pairwise(edges), _PRESSURE_COLOURS, strict=False):
        words = text("layers.pressure.between", low=low, high=high)
        yield LegendEntry(words, colour, () if high == edges[-1] else (("pressure_m", "<", high),))


def _edges(pressure_m: "pd.Series[float]", floor_m: float, ceiling_m: float) -> list[float]:
    """Round figures that cut the pressures within the limits into a few bands.

    >>> _edges(pd.Series([3.0, 14.5, 37.0, 80.0]), 14.0, 50.0)
    [14.0, 20.0, 30.0, 40.0]
    """
    within = pressure_m[pressure_m.between(floor_m - _ROUNDING_M, ceiling_m + _ROUNDING_M)]
    if within.empty:
        return []
    low, high = max(within.min(), floor_m), min(within.max(), ceiling_m - _ROUNDING_M)
    fitting = (s for s in _PRESSURE_STEPS_M if high // s - low // s < len(_PRESSURE_COLOURS))
    step = next(fitting, high)
    edges = np.arange(low // step, max(high, low) // step + 2) * step
    return [float(edge) for edge in edges.clip(floor_m, ceiling_m)]
