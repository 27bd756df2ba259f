"""What the mains must deliver, and how the mains into one tank share it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from acueducto.campaign.mains import Main
from acueducto.core.findings import InputRefused, setting_problem
from acueducto.core.units import LITRES_PER_M3, SECONDS_PER_HOUR
from acueducto.system.flows import DesignFlows
from acueducto.system.passage import Passage
from acueducto.system.scheme import Scheme
from acueducto.words import text

ASSUMED_PUMPING_HOURS = 16.0
_SPARED = 0.9  # houses are shared out by count, and some draw more than others


@dataclass(frozen=True)
class Capacity:
    """What a source of known yield can be counted on for."""

    flow_m3s: float
    max_day_m3s: float  # the peak day that it may serve, which leaves the norm's margin


@dataclass(frozen=True)
class Duty:
    """The same for the campaign's own mains and for every alternative."""

    scheme: Scheme = field(default_factory=Scheme)
    flows: DesignFlows = field(default_factory=DesignFlows)
    share_by_tank: dict[str, float] = field(default_factory=dict)
    capacities: dict[str, Capacity] = field(default_factory=dict)
    pump_start_hour: float | None = None
    level_switches: bool = False  # the campaign says at what levels its pumps start or stop
    passages: dict[str, Passage] = field(default_factory=dict)  # by plant, or by its source
    dull_days: dict[str, float] = field(default_factory=dict)  # by main that runs on the sun

    def wash_on(self, main: Main) -> float:
        place = self.scheme.treated_as(main.from_id, main.to_id)
        return self.passages.get(place or "", Passage()).wash_on(main)

    @property
    def most_shares(self) -> dict[str, float]:
        """The part of the peak day that each tank's sources could give, where all are known."""
        shares = {}
        for tank in self.scheme.tanks if self.flows.max_day_m3s else ():
            if (sources := self.scheme.sources_of(tank)) and sources <= self.capacities.keys():
                gives = (self.capacities[name] for name in sorted(sources))
                most_m3s = sum(min(each.flow_m3s, each.max_day_m3s) for each in gives)
                shares[tank] = _SPARED * most_m3s / self.flows.max_day_m3s
        return shares


def shared_among(duty: Duty, share_by_tank: dict[str, float], passages: dict[str, Passage]) -> Duty:
    return replace(duty, share_by_tank=share_by_tank, passages=passages)


def parts_m3(feeds: list[Main], need_m3: float, most_m3: Mapping[str, float]) -> dict[str, float]:
    """Each main's part of a tank's day: stated flows first, then by what each can bring."""
    stated = {main.id: _stated_m3(main) for main in feeds if main.flow_lps}
    free = [main.id for main in feeds if main.id not in stated]
    offered_m3 = sum(stated.values())
    met_m3 = min(need_m3, offered_m3) if free else need_m3
    parts = {name: met_m3 * m3 / offered_m3 for name, m3 in stated.items()}
    parts |= _shared(need_m3 - met_m3, free, most_m3)
    if idle := [main for main in feeds if main.id in free and parts[main.id] <= 0]:
        why = "mains.flow.already_met" if need_m3 else "mains.flow.no_demand"
        raise InputRefused(
            setting_problem(f"mains.{m.id}.flow_lps", text(why, tank=m.to_id), subject=m.id)
            for m in idle
        )
    return parts


def _stated_m3(main: Main) -> float:
    hours = main.hours_per_day or (ASSUMED_PUMPING_HOURS if main.kind == "pumped" else 24.0)
    return (main.flow_lps or 0.0) / LITRES_PER_M3 * hours * SECONDS_PER_HOUR


def _shared(need_m3: float, names: list[str], most_m3: Mapping[str, float]) -> dict[str, float]:
    """In proportion to the limits. Where some have none, equally, but no main over its limit.

    >>> _shared(8, ["a", "b"], {"a": 3, "b": 9}), _shared(8, ["a", "b"], {"a": 3})
    ({'a': 2.0, 'b': 6.0}, {'a': 3, 'b': 5.0})
    """
    known = {name: most_m3[name] for name in names if name in most_m3}
    if len(known) == len(names):
        return {name: need_m3 * (m3 / sum(known.values())) for name, m3 in known.items()}
    parts = {name: min(m3, need_m3 / len(names)) for name, m3 in known.items()}
    rest_m3 = (need_m3 - sum(parts.values())) / (len(names) - len(known))
    return {name: parts.get(name, rest_m3) for name in names}
