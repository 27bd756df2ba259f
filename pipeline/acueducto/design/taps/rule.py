"""The flow of a branch: a few houses do not draw a share of the peak hour, they open a tap."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from statistics import NormalDist

import pandas as pd

from acueducto.campaign.taps import TapSettings
from acueducto.core.norms import stated_or_norm
from acueducto.core.units import LITRES_PER_M3
from acueducto.core.workings import Given
from acueducto.design.distribution.paths import branches_of, routes_of, tanks_of
from acueducto.hydraulics.network import Network
from acueducto.words import text
from acueducto_rules import Fact, Pack

USUAL_K_LPS = 0.15
USUAL_OPEN_PERCENT = 40.0
_BUSIEST_SHARE = 0.2  # of the taps, open at once
_OPEN_TAP = 1.5  # what one gives through its orifice, against the least that it must


@dataclass(frozen=True)
class TapRule:
    settings: TapSettings = field(default_factory=lambda: TapSettings(rule="none"))
    k_lps: float = USUAL_K_LPS
    givens: tuple[Given, ...] = ()
    # Where random draws showed the rule too small: standard deviations over the mean flow.
    margin: float = 0.0
    weak: frozenset[str] = frozenset()  # the pipes of those taps: only the ways to them get it

    def with_margin(self, margin: float, weak: frozenset[str]) -> "TapRule":
        given = Given(text("taps.given.margin"), margin, "", "designed")
        return replace(self, margin=margin, weak=weak, givens=(*self.givens, given))

    @property
    def tap_m3s(self) -> float:
        return self.settings.flow_lps / LITRES_PER_M3

    def mean_m3s(self, houses: int) -> float:
        """What they draw on average at the busiest time. For a few, the rule's flow is rare."""
        return min(self.flow_m3s(houses), houses * _BUSIEST_SHARE * _OPEN_TAP * self.tap_m3s)

    def exceeded_m3s(self, mean_m3s: float) -> float:
        """With the margin. Open taps are counted as Poisson's, so their variance is their mean."""
        return mean_m3s + self.margin * math.sqrt(mean_m3s * _OPEN_TAP * self.tap_m3s)

    def least_m(self, by_norm_m: float) -> float:
        """The pressure to leave at a house."""
        stated_m = self.settings.min_pressure_m
        return by_norm_m if stated_m is None else stated_m

    def flow_m3s(self, houses: int) -> float:
        """
        >>> [round(1000 * TapRule(TapSettings()).flow_m3s(n), 2) for n in (0, 1, 2, 37)]
        [0.0, 0.1, 0.15, 0.9]
        """
        settings = self.settings
        if not houses or settings.rule == "none":
            return 0.0
        if settings.rule == "root":
            together_lps = self.k_lps * math.sqrt(houses - 1)
            return max(self.tap_m3s, together_lps / LITRES_PER_M3)
        share = (settings.open_percent or USUAL_OPEN_PERCENT) / 100
        return self.tap_m3s * load_factor(houses, share, settings.quality_percent / 100)


def tap_rule_of(
    settings: TapSettings, norm: Pack, facts: dict[str, Fact | None], by_fixtures: bool
) -> TapRule:
    """Fixture units are a rule of simultaneous use already, so they take no other."""

    def given(key: str, value: float, unit: str) -> Given:
        stated = key in settings.model_fields_set
        return Given(text(f"taps.given.{key}"), value, unit, "stated" if stated else "assumed")

    if by_fixtures or settings.rule == "none":
        return TapRule()
    tap = given("flow_lps", settings.flow_lps, "L/s")
    if settings.rule == "binomial":
        share = given("open_percent", settings.open_percent or USUAL_OPEN_PERCENT, "%")
        quality = given("quality_percent", settings.quality_percent, "%")
        return TapRule(settings, givens=(tap, share, quality))
    label = text("taps.given.k_lps")
    found = stated_or_norm(label, "L/s", settings.k_lps, norm, "network.simultaneity", **facts)
    k_lps, k = found or (USUAL_K_LPS, given("k_lps", USUAL_K_LPS, "L/s"))
    return TapRule(settings, k_lps, (tap, k))


def load_factor(taps: int, open_share: float, quality: float) -> float:
    """NeatWork's count of open taps, not exceeded with this `quality` while any is open.

    >>> [round(load_factor(taps, 0.36, 0.65), 1) for taps in (1, 2, 10, 23)]
    [1.0, 1.3, 4.2, 9.2]
    """
    all_shut, mean = (1 - open_share) ** taps, taps * open_share
    z = NormalDist().inv_cdf(quality * (1 - all_shut) + all_shut)
    return min(max(mean + z * math.sqrt(mean * (1 - open_share)), 1.0), float(taps))


@dataclass(frozen=True)
class Houses:
    """How many there are: along each pipe where they are located, else at each node."""

    by_pipe: dict[str, int] = field(default_factory=dict)
    by_node: dict[str, int] = field(default_factory=dict)

    @classmethod
    def of(cls, located: pd.DataFrame, count: float, demands_m3s: Mapping[str, float]) -> "Houses":
        on_pipes = located["pipe"].value_counts(sort=False)
        if on_pipes.sum() and on_pipes.sum() >= round(count):
            return cls(by_pipe={str(pipe): int(n) for pipe, n in on_pipes.items()})
        total_m3s = sum(demands_m3s.values())
        drawing = {node: m3s for node, m3s in demands_m3s.items() if m3s > 0 and count}
        return cls(by_node={n: max(1, round(count * q / total_m3s)) for n, q in drawing.items()})


def together_m3s(
    network: Network, peak_m3s: Mapping[str, float], houses: Houses, rule: TapRule
) -> dict[str, float]:
    """Demands under which each branch carries the greater of its peak-hour flow and the rule's.

    The rule's flows do not add up at a junction, so what a link gains is drawn at its far node and
    put back at its near one. Empty if no link gains anything.
    """
    routes = routes_of(network)
    branches = branches_of(network, routes)
    at_nodes, drawn_m3s = Counter(houses.by_node), defaultdict(float, peak_m3s)
    for pipe in network.pipes:
        at_nodes[branches.get(pipe.id, pipe.from_node)] += houses.by_pipe.get(pipe.id, 0)
    beyond, weak_in_loops = routes.beyond(at_nodes), rule.weak - branches.keys()
    leading = {pipe.from_node for pipe in network.pipes if pipe.id in weak_in_loops}
    each_m3s = rule.mean_m3s(at_nodes.total()) / max(at_nodes.total(), 1)
    demands_m3s, gained = defaultdict(float, peak_m3s), False
    for node, (link, above) in reversed(routes.parent.items()):
        flow_m3s = rule.flow_m3s(beyond[node])
        if link.id in rule.weak or node in leading:
            leading.add(above)
            flow_m3s = max(
                flow_m3s, rule.exceeded_m3s(max(each_m3s * beyond[node], drawn_m3s[node]))
            )
        if link.id in branches and (more := flow_m3s - drawn_m3s[node]) > 0:
            demands_m3s[node] += more
            demands_m3s[above] -= more
            gained = True
        drawn_m3s[above] += drawn_m3s[node]
    tanks = tanks_of(network)
    return {node: m3s for node, m3s in demands_m3s.items() if gained and node not in tanks}
