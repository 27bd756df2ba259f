"""How pipes and nodes are classed and coloured: the same in QGIS, KML and the plans."""

import operator
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Literal, TypeAlias

import numpy as np
import pandas as pd

from acueducto.design.distribution.limits import BURIED_M, NetworkLimits
from acueducto.words import Language, Text, number, say, text

RED, DARK_RED, AMBER, MAGENTA = "#e01b24", "#7a0010", "#f5a300", "#c2189b"
INK, GREY, ORANGE, WATER, EARTH = "#1d2733", "#8b95a1", "#e8710a", "#0b7fc7", "#9c7a4a"
STILL_LPS = 0.0005  # a smaller flow gets no arrow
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
_OWN_SIGN = ("break_box", "reducing_valve", "gate_valve", "air_valve", "washout", "hydrant")
_MINOR = ("bend", "tee", "cross", "reducer", "cap", "thrust_block")
_ROUNDING_M = 1e-6  # a design may sit exactly on its limit
_COMPARE = {"<": operator.lt, ">": operator.gt, ">=": operator.ge, "=": operator.eq}

Test: TypeAlias = tuple[str, Literal["<", ">", ">=", "=", "null"], float]  # field, relation, value


@dataclass(frozen=True)
class PressureLimits:
    """Of served nodes, in metres. None where the norm sets no such limit."""

    min_m: float | None = None
    advised_m: float | None = None
    usual_m: float | None = None  # what the design aims for when the norm is silent
    max_m: float | None = None
    static_max_m: float | None = None


@dataclass(frozen=True)
class MapKey:
    """What a map needs to know besides its layers."""

    name: str = ""
    language: Language = "en"
    synthetic: bool = False
    limits: PressureLimits = field(default_factory=PressureLimits)

    def title(self, schematic: bool) -> str:
        """
        >>> MapKey("El Jícaro", "es", synthetic=True).title(schematic=True)
        'El Jícaro · datos sintéticos · esquema'
        """
        marks = {"layers.synthetic": self.synthetic, "layers.schematic": schematic}
        said = [say(key, self.language) for key, holds in marks.items() if holds]
        return " · ".join([self.name, *said])


def map_key_of(name: str, language: Language, synthetic: bool, limits: NetworkLimits) -> MapKey:
    rule = limits.rule("network.pressure_min")
    pressures = PressureLimits(
        rule.min if rule else None,
        rule.recommended_min if rule else None,
        None if rule else limits.min_pressure_m,
        limits.most("network.pressure_max", "m"),
        limits.most("network.static_pressure_max", "m"),
    )
    return MapKey(name, language, synthetic, pressures)


def fitting_sign(kind: str) -> str:
    """The kinds that a map tells apart stand for themselves, and the rest share two signs.

    >>> [fitting_sign(kind) for kind in ("washout", "meter", "bend_45")]
    ['washout', 'other_valve', 'other_fitting']
    """
    if kind in _OWN_SIGN:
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


@dataclass(frozen=True)
class PressureClass:
    """Classes are tried in order, and a node belongs to the first whose tests it all meets."""

    label: Text
    colour: str
    tests: tuple[Test, ...]
    role: Literal["within", "outside", "transit"] = "within"


def pressure_classes(
    nodes: pd.DataFrame, limits: PressureLimits
) -> list[tuple[PressureClass, "pd.Series[bool]"]]:
    """The classes that have nodes or state a limit, with their members. Tanks belong to none."""
    left, found = nodes["kind"] == "junction", []
    for candidate in _candidates(nodes[left], limits):
        members = left.copy()
        for name, relation, value in candidate.tests:
            column = nodes[name]
            members &= column.isna() if relation == "null" else _COMPARE[relation](column, value)
        if members.any() or "limit" in candidate.label.values:
            found.append((candidate, members))
            left &= ~members
    return found


def _candidates(nodes: pd.DataFrame, limits: PressureLimits) -> Iterator[PressureClass]:
    def outside(words: Text, colour: str, *tests: Test) -> PressureClass:
        return PressureClass(words, colour, tests, "outside")

    yield outside(text("layers.pressure.unknown"), INK, ("pressure_m", "null", 0))
    if "served" in nodes:
        transit: tuple[Test, ...] = (("served", "=", False), ("pressure_m", ">=", -BURIED_M))
        yield PressureClass(text("layers.pressure.transit"), "#ffffff", transit, "transit")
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
        yield PressureClass(
            words, colour, () if high == edges[-1] else (("pressure_m", "<", high),)
        )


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
