"""How each layer is drawn and labelled. A legend lists only what its layer holds."""

import textwrap
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from xml.etree.ElementTree import Element

import geopandas as gpd
import pandas as pd

from acueducto.outputs.glossary import check_name, value_names
from acueducto.outputs.legend import (
    FACILITIES,
    FITTINGS,
    MAINS,
    LegendEntry,
    Sorted,
    diameter_classes,
    fitting_sign,
    household_entries,
    pressure_classes,
    sort_into,
)
from acueducto.outputs.qgis.labels import Label, figure
from acueducto.outputs.qgis.markup import quoted
from acueducto.outputs.qgis.symbols import Rule, aside, bow_tie, fill, line, marker, midway
from acueducto.outputs.symbology import (
    AMBER,
    EARTH,
    GREEN,
    GREY,
    INK,
    RED,
    STILL_LPS,
    WATER,
    MapKey,
)
from acueducto.words import say

WHITE = "#ffffff"
_JUNCTION = "\"kind\" = 'junction'"
_TRIANGLE = "equilateral_triangle"
_CLOSE_UP = 600  # the scale from which every fitting is drawn and named
_MOST_NAMED = 4
_BORE_SLACK_MM = 1e-6
_OF_THE_NETWORK = ("network.", "households.")


@dataclass(frozen=True)
class Look:
    rules: Sequence[Rule]
    labels: Sequence[Label] = ()
    order: str = ""


@dataclass(frozen=True)
class Viewing:
    """The map's key, and how closely a network must be seen for its details to have room."""

    key: MapKey
    pipe_m: float  # the length of a typical pipe
    crowded: bool
    scale_now: str  # an expression for the scale at which the map is being drawn

    def scale(self, pipe_mm: float) -> int:
        """The denominator of the scale at which a typical pipe is drawn this long."""
        return max(1, round(self.pipe_m * 1000 / pipe_mm))

    def if_crowded(self, pipe_mm: float) -> int | None:
        return self.scale(pipe_mm) if self.crowded else None

    def legend(self, name: str) -> str:
        return say(f"layers.legend.{name}", self.key.language)

    def named(self, field: str, value: str) -> str:
        return value_names(field, [value], self.key.language)[value]


def _pipes(pipes: gpd.GeoDataFrame, view: Viewing) -> Look:
    rules, thin = [], 0.6 if view.crowded else 1.0
    if "verdict" in pipes and (pipes["verdict"] == "fail").any():
        rules.append(
            Rule(view.legend("failing"), "\"verdict\" = 'fail'", [line(RED, 2.6, alpha=110)])
        )
    for size in diameter_classes(pipes):
        least, most = size.least_mm - _BORE_SLACK_MM, size.most_mm + _BORE_SLACK_MM
        where = f'"inner_mm" >= {least:.7f} AND "inner_mm" <= {most:.7f}'
        rules.append(Rule(size.label, where, [line(size.colour, size.width_mm * thin)]))
    if "existing" in pipes and pipes["existing"].any():
        rules.append(Rule(view.legend("existing"), '"existing"', [line(INK, 0.2, dashes="1;1")]))
    if not pipes["kind"].isin(["pipe", "check_valve"]).all():
        sign = [line(INK, 0.3), midway(marker("diamond", 2.6, WHITE, INK))]
        rules.append(Rule(view.legend("device"), "\"kind\" NOT IN ('pipe', 'check_valve')", sign))
    head = marker("arrowhead", 2.2, None, INK, 0.4, offset=(0.55, 0))
    arrow = midway(head, turn='if("flow_lps" < 0, 180, 0)')
    has_room = f"length($geometry) > {view.scale_now} * 0.007"  # 7 mm as drawn
    moving = f'abs("flow_lps") > {STILL_LPS} AND {has_room}'
    rules.append(Rule(view.legend("flow"), moving, [arrow], view.if_crowded(14)))
    size_words = '"diameter"' if "diameter" in pipes else "round(\"inner_mm\", 1) || ' mm'"
    brief = f"'Ø ' || {size_words}"
    flow = f"replace({figure('flow_lps', 2, ' L/s')}, '-', '')"
    full = (
        f"concat(\"id\", ' · ' || {brief}, '\\n', {figure('length_m', 0, ' m')}, ' · ' || {flow})"
    )
    close = view.scale(45)
    labels = [
        Label(full, "beside", "#12476f", 5, gap_mm=2, within=close),
        Label(brief, "beside", "#12476f", 5, gap_mm=2, within=view.if_crowded(14), beyond=close),
    ]
    return Look(rules, labels)


def _nodes(nodes: gpd.GeoDataFrame, view: Viewing) -> Look:
    rules, outside = [], []
    size = 1.5 if view.crowded else 2.5
    for found, _, own in _filters(pressure_classes(nodes, view.key.limits)):
        where = f"{_JUNCTION} AND {own}"
        sign = {
            "within": marker("circle", size, found.colour, INK, 0.15),
            "outside": marker("diamond", size + 1.4, found.colour, WHITE),
            "transit": marker("circle", size * 0.6, found.colour, GREY, 0.2),
        }[found.role]
        rules.append(Rule(found.label.say(view.key.language), where, [sign]))
        outside += [f"({where})"] * (found.role == "outside")
    signs = {"tank": [marker("square", 2.6, INK)], "reservoir": [marker("square", 2.6, WATER)]}
    rules += _by_kind(nodes, signs, view)
    words = f"concat(\"id\", '\\n' || {figure('pressure_m', 1, ' m')})"
    alarming = " OR ".join(outside) or "FALSE"
    rest = f"{_JUNCTION} AND NOT ({alarming})"
    labels = [
        Label(
            words,
            "around",
            "#b3121b",
            8,
            bold=True,
            gap_mm=3.8,
            where=alarming,
            within=view.if_crowded(8),
        ),
        Label(words, "corner", INK, 6, gap_mm=2.4, where=rest, within=view.if_crowded(16)),
    ]
    return Look(rules, labels)


def _filters(classes: Sorted) -> Iterator[tuple[LegendEntry, "pd.Series[bool]", str]]:
    """Each entry with the expression for its features, which no earlier entry has taken."""
    earlier: list[str] = []
    for entry, members in classes:
        yield (
            entry,
            members,
            " AND ".join([_condition(entry), *(f"NOT {other}" for other in earlier)]),
        )
        earlier.append(_condition(entry))


def _literal(value: float | str) -> str:
    return quoted(value) if isinstance(value, str) else str(value).upper()


def _condition(found: LegendEntry) -> str:
    """Never null, so that it can be negated."""
    tests = [
        f'"{name}" IS NULL' if relation == "null" else f'"{name}" {relation} {_literal(value)}'
        for name, relation, value in found.tests
    ]
    return f"coalesce({' AND '.join(tests) or 'TRUE'}, FALSE)"


def _mains(mains: gpd.GeoDataFrame, view: Viewing) -> Look:
    dashes = {"pumped": "", "gravity": "4;1", "ram": "3;1;1;1"}
    rules = []
    for entry, members, where in _filters(sort_into(MAINS, mains)):
        if entry.role == "outside":
            broken = [line(entry.colour, 2.6, alpha=90), line(entry.colour, 1.1, dashes="1.2;1.2")]
            rules.append(Rule(entry.name(view.key.language), where, broken))
            continue
        for kind in sorted(set(mains["kind"][members])):
            sign = [line(WHITE, 1.6), line(entry.colour, 1.1, dashes=dashes[kind])]
            rules.append(
                Rule(view.named("kind", kind), f'{where} AND "kind" = {quoted(kind)}', sign)
            )
    words = f"\"id\" || '\\nØ ' || \"diameter\" || ' · ' || {figure('length_m', 0, ' m')}"
    return Look(rules, [Label(words, "beside", "#a34a00", 7, 7.5, bold=True, gap_mm=2)])


def _facility_sign(entry: LegendEntry) -> list[Element]:
    colour = entry.colour
    return {
        "tank": [marker("square", 5, colour), marker("square", 2.6, "#8fd3f8", colour)],
        "circle": [marker("circle", 3.8, colour), marker("circle", 1.5, WHITE)],
        "triangle": [marker(_TRIANGLE, 5.6, colour, angle=180)],
        "pentagon": [marker("pentagon", 5, colour)],
        "hexagon": [marker("hexagon", 5, colour), marker("cross", 2.6, None, WHITE, 0.5)],
        "diamond": [marker("diamond", 5.4, colour), marker("diamond", 2.2, WHITE)],
    }[entry.shape]


def _facilities(sites: gpd.GeoDataFrame, view: Viewing) -> Look:
    rules = _by_kind(sites, {entry.key: _facility_sign(entry) for entry in FACILITIES}, view)
    proposed = quoted(f" ({view.legend('proposed')})")
    volume = "round(\"volume_m3\", 1) || ' m³'"
    words = f"concat(\"id\", if(\"proposed\", {proposed}, ''), '\\n' || {volume})"
    # A well often stands beside its tank, whose larger sign would hide it.
    return Look(
        rules, [Label(words, "around", INK, 8, 9, bold=True, gap_mm=4)], "\"kind\" != 'tank'"
    )


def _fittings(fittings: gpd.GeoDataFrame, view: Viewing) -> Look:
    fill_of = {entry.key: entry.colour for entry in FITTINGS}
    always = {
        "break_box": [marker("square", 3.4, WHITE, INK, 0.35), marker("cross2", 3.4, None, INK)],
        "reducing_valve": [
            marker("circle", 5.6, WHITE, INK),
            *bow_tie(4.8, fill_of["reducing_valve"], INK),
        ],
    }
    # Beside their place rather than on it, since that is a node's or very near one.
    placed, afar = '"id" IS NOT NULL', f'"id" IS NOT NULL AND {view.scale_now} > {_CLOSE_UP}'
    valves = {
        "gate_valve": aside(bow_tie(3, INK, INK), -2.8, -2.2, afar),
        "air_valve": aside([marker(_TRIANGLE, 2.8, fill_of["air_valve"], INK)], 0, -2.6, placed),
        "washout": aside(
            [marker(_TRIANGLE, 2.8, fill_of["washout"], INK, angle=180)], 0, 2.6, placed
        ),
        "hydrant": aside(
            [marker("cross_fill", 3, fill_of["hydrant"], INK, 0.15)], -2.8, 1.6, placed
        ),
    }
    rules = _by_kind(fittings, always, view) + _by_kind(fittings, valves, view, view.if_crowded(14))
    others = {
        "other_valve": bow_tie(2.8, WHITE, INK),
        "other_fitting": [marker("square", 1.1, GREY, INK, 0.1)],
    }
    for name, sign in others.items():
        if kinds := {kind for kind in fittings["kind"].unique() if fitting_sign(kind) == name}:
            rules.append(Rule(view.legend(name), _among("kind", kinds), sign, _CLOSE_UP))
    words = 'concat(represent_value("kind"), \' \' || "size")'
    return Look(rules, [Label(words, "around", "#4a5563", 3, 6.5, within=_CLOSE_UP)])


def _households(lots: gpd.GeoDataFrame, view: Viewing) -> Look:
    rules = []
    for entry, _, where in _filters(sort_into(household_entries(view.key.limits), lots)):
        sound = entry.role == "within"
        sign = marker("square", 1.2 if sound else 2, entry.colour, WHITE, 0.05)
        within = view.if_crowded(14) if sound else None
        rules.append(Rule(entry.name(view.key.language), where, [sign], within))
    return Look(rules, [Label('"id"', "around", "#5c6672", 2, 6.5, within=1000)])


def _service_areas(_: gpd.GeoDataFrame, view: Viewing) -> Look:
    name = say("layers.name.service_areas", view.key.language)
    return Look([Rule(name, "", [fill(WATER, 25)])])


def _treatment_units(_: gpd.GeoDataFrame, view: Viewing) -> Look:
    name = say("layers.name.treatment_units", view.key.language)
    return Look([Rule(name, "", [fill(GREEN, 110)])])


def _survey_points(points: gpd.GeoDataFrame, view: Viewing) -> Look:
    rules = [Rule(view.legend("point"), 'NOT "suspect"', [marker("cross", 1.6, None, EARTH, 0.2)])]
    if points["suspect"].any():
        rules.append(
            Rule(view.legend("suspect"), '"suspect"', [marker("cross2", 3, None, RED, 0.5)])
        )
    words = f"concat(\"id\", '\\n' || {figure('elevation_m', 2)})"
    return Look(rules, [Label(words, "around", "#7a5c2e", 1, 6.5, within=view.scale(25))])


def _contours(lines: gpd.GeoDataFrame, view: Viewing) -> Look:
    rules = [
        Rule(view.legend("major"), '"major"', [line(EARTH, 0.25, alpha=190)]),
        Rule(view.legend("minor"), 'NOT "major"', [line(EARTH, 0.12, alpha=120)]),
    ]
    where = '"major"' if lines["major"].any() else ""
    return Look(rules, [Label('round("elevation_m", 2)', "on", "#7a5c2e", 2, 6.5, where=where)])


def _findings(findings: gpd.GeoDataFrame, view: Viewing) -> Look:
    """Rings, so that the feature shows through; they nest where one has several statuses."""
    placed = findings[findings.geometry.notna()]
    states = set(placed["status"].where(placed["waiver"].isna(), "waived")) or {"fail"}
    rings = {
        "fail": (7.6, RED, 0.7),
        "warn": (4.2, AMBER, 0.3),
        "unknown": (5.2, GREY, 0.25),
        "waived": (6.2, "#6a5acd", 0.35),
    }
    rules = []
    for state in (state for state in rings if state in states):
        (size, colour, width), waived = rings[state], state == "waived"
        where = '"waiver" IS NOT NULL' if waived else f'"status" = \'{state}\' AND "waiver" IS NULL'
        rules.append(
            Rule(
                view.legend(state) if waived else view.named("status", state),
                where,
                [marker("circle", size * (0.7 if view.crowded else 1), None, colour, width)],
                None if state == "fail" else view.if_crowded(14),
            )
        )
    return Look(rules, _failure_labels(placed, view), "\"status\" = 'fail'")


def _failure_labels(findings: gpd.GeoDataFrame, view: Viewing) -> list[Label]:
    """One list of what fails at each source, tank or main. A node's label gives its pressure."""
    failing = findings[(findings["status"] == "fail") & findings["waiver"].isna()]
    failing = failing[~failing["check"].str.startswith(_OF_THE_NETWORK)]
    cases = {}
    for _, group in failing.groupby(failing.geometry.to_wkb(), sort=False):
        names = dict.fromkeys(
            filter(None, (check_name(c, view.key.language) for c in group["check"]))
        )
        if names:
            listed = [*list(names)[:_MOST_NAMED], *["…"] * (len(names) > _MOST_NAMED)]
            words = f"{view.legend('failing')}: {', '.join(listed)}"
            cases[group.index[0] + 1] = textwrap.fill(words, 28)  # a GeoPackage counts from 1
    if not cases:
        return []
    chosen = " ".join(f"WHEN $id = {row} THEN {quoted(words)}" for row, words in cases.items())
    return [Label(f"CASE {chosen} END", "around", "#b3121b", 10, 8, True, gap_mm=5, always=True)]


def _by_kind(
    layer: pd.DataFrame, signs: dict[str, list[Element]], view: Viewing, within: int | None = None
) -> list[Rule]:
    kinds = set(layer["kind"])
    return [
        Rule(view.named("kind", kind), f'"kind" = {quoted(kind)}', sign, within)
        for kind, sign in signs.items()
        if kind in kinds
    ]


def _among(field: str, values: Iterable[str]) -> str:
    return f'"{field}" IN ({", ".join(map(quoted, sorted(values)))})'


LOOKS: dict[str, Callable[[gpd.GeoDataFrame, Viewing], Look]] = {
    "pipes": _pipes,
    "nodes": _nodes,
    "mains": _mains,
    "facilities": _facilities,
    "fittings": _fittings,
    "households": _households,
    "service_areas": _service_areas,
    "treatment_units": _treatment_units,
    "survey_points": _survey_points,
    "contours": _contours,
    "findings": _findings,
}
