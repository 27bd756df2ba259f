"""The design flows, and the one statement of each main's flow and hours.

Storage, the simulation, the sources, energy and the tariff all read these, and work none out.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from acueducto.core.findings import Finding
from acueducto.core.units import LITRES_PER_M3, SECONDS_PER_DAY, SECONDS_PER_HOUR
from acueducto.core.workings import Given, Working
from acueducto.system.day import HOURS, running_hours
from acueducto.system.scheme import Scheme

# Flows are stated to three or four figures, so a shortfall smaller than this is rounding.
FLOW_TOLERANCE = 0.005


@dataclass(frozen=True)
class DesignFlows:
    """Of the design year."""

    average_m3s: float = 0.0
    max_day_m3s: float = 0.0
    max_hour_m3s: float = 0.0
    network_m3s: float = 0.0  # what the network carries at peak
    fire_m3s: float = 0.0

    @property
    def peak_factor(self) -> float:
        """The peak hour over its day. Fixture units may make the network's peak the sharper."""
        return max(self.network_m3s, self.max_hour_m3s) / self.max_day_m3s


@dataclass(frozen=True)
class MainFlow:
    flow_m3s: float
    hours_per_day: float
    start_hour: float | None = None  # None centres its run on the middle of the day
    on_call: bool = False  # a level switch starts it, at any hour
    regardless: bool = False  # it runs all its hours, even into a full tank
    window_h: float = 0.0  # that it may run in, where a strong pump needs fewer hours
    met: float = 1.0  # the part of the flow that its pipe, machine and source let through
    mean_share: float = 1.0  # of its day's volume, that it carries on a mean day
    at_least: bool = False  # a ram draws more than this: its drive flow waits for the levels
    wash: float = 0.0  # that it carries besides, over `flow_m3s`, for a plant to wash with
    dull_days: float = 0.0  # that its tank must last, where it runs on the sun
    givens: tuple[Given, ...] = ()
    workings: tuple[Working, ...] = ()

    @property
    def raw_m3s(self) -> float:
        """What its pipe and its pump carry."""
        return self.flow_m3s * (1 + self.wash)

    @property
    def m3_day(self) -> float:
        return self.flow_m3s * self.hours_per_day * SECONDS_PER_HOUR

    @property
    def mean_m3_day(self) -> float:
        return self.mean_share * self.m3_day

    @property
    def timetable(self) -> tuple[float, ...]:
        """The share of each hour from midnight in which it may run."""
        return running_hours(max(self.hours_per_day, self.window_h), self.start_hour)

    def at_rate(self, flow_m3s: float) -> "MainFlow":
        """The same daily volume from a pump that gives another flow, as far as a day allows.

        >>> MainFlow(0.002, 12).at_rate(0.003).hours_per_day
        8.0
        """
        hours = min(float(HOURS), self.hours_per_day * self.flow_m3s / flow_m3s)
        return replace(self, flow_m3s=flow_m3s, hours_per_day=hours, window_h=self.hours_per_day)


@dataclass(frozen=True)
class MainFlows:
    scheme: Scheme = field(default_factory=Scheme)
    share_by_tank: dict[str, float] = field(default_factory=dict)  # of the network's demand
    by_main: dict[str, MainFlow] = field(default_factory=dict)  # what each delivers
    drawn_by_main: dict[str, MainFlow] = field(default_factory=dict)  # a ram draws its drive flow
    findings: tuple[Finding, ...] = ()

    @property
    def service_shares(self) -> dict[str, float]:
        return self.scheme.service_shares(self.share_by_tank)

    @property
    def by_source(self) -> dict[str, MainFlow]:
        """What is drawn from each source that has a main."""
        return self._of_sources(self.drawn_by_main)

    @property
    def delivered_by_source(self) -> dict[str, MainFlow]:
        """The same, less what rams spill."""
        return self._of_sources(self.by_main)

    @property
    def source_shares(self) -> dict[str, float]:
        """Each source's part of the supply. With no mains, each is a candidate for all of it."""
        m3 = {name: flow.m3_day for name, flow in self.delivered_by_source.items()}
        total_m3 = sum(m3.values())
        return {name: m3[name] / total_m3 if m3 else 1.0 for name in self.scheme.sources_in_use}

    def carried_m3(self, demand_m3s: float) -> dict[str, float]:
        """What each main delivers on a day of this demand.

        A tank passes on its share of the village and all that other mains draw from it. What the
        mains that run regardless leave of that, the others divide as they do their design flows.
        """
        carried: dict[str, float] = {}
        for tank in self.scheme.downstream_first():
            need_m3 = self.service_shares.get(tank, 0.0) * demand_m3s * SECONDS_PER_DAY
            need_m3 += sum(carried[m.id] * self.spill(m.id) for m in self.scheme.out_of(tank))
            feeds = {main.id: self.by_main[main.id] for main in self.scheme.into(tank)}
            need_m3 -= sum(flow.m3_day for flow in feeds.values() if flow.regardless)
            free_m3 = sum(flow.m3_day for flow in feeds.values() if not flow.regardless)
            used = min(1.0, max(0.0, need_m3) / free_m3) if free_m3 else 0.0
            carried |= {n: f.m3_day * (1.0 if f.regardless else used) for n, f in feeds.items()}
        return carried

    def inflow_m3(self, tank: str, *, called: bool = False) -> list[float]:
        """What its mains can bring a tank in each hour; if `called`, those on call never stop."""
        feeds = [self.by_main[main.id] for main in self.scheme.into(tank)]
        rates = [
            (f.flow_m3s * SECONDS_PER_HOUR, (1.0,) * HOURS if called and f.on_call else f.timetable)
            for f in feeds
        ]
        return [sum(m3 * on[hour] for m3, on in rates) for hour in range(HOURS)]

    def onward_m3(self, tank: str, demand_m3s: float) -> list[float]:
        """What mains draw from a tank in each hour, on a day of this demand."""
        carried = self.carried_m3(demand_m3s)
        draws = [
            (carried[main.id] * self.spill(main.id), self.by_main[main.id].timetable)
            for main in self.scheme.out_of(tank)
        ]
        return [sum(m3 * on[hour] / sum(on) for m3, on in draws) for hour in range(HOURS)]

    def dull_m3(self, facility: str, demand_m3s: float) -> float:
        """What solar mains fail to bring it through their dull days, past any box or plant."""
        carried, m3 = self.carried_m3(demand_m3s), 0.0
        for main in self.scheme.into(facility):
            own_m3 = self.by_main[main.id].dull_days * carried[main.id]
            if main.from_id not in self.scheme.tanks and carried[main.id]:
                share = carried[main.id] / sum(
                    carried[other.id] for other in self.scheme.out_of(main.from_id)
                )
                own_m3 = max(own_m3, share * self.dull_m3(main.from_id, demand_m3s))
            m3 += own_m3
        return m3

    def wash_of(self, facility: str) -> float:
        """What plants spend of the water that leaves it, over what they deliver."""
        onward = [(self.by_main[main.id], main.to_id) for main in self.scheme.out_of(facility)]
        raw_m3 = sum(flow.m3_day * (1 + flow.wash) for flow, _ in onward)
        net_m3 = sum(flow.m3_day / (1 + self.wash_of(end)) for flow, end in onward)
        return raw_m3 / net_m3 - 1 if net_m3 else 0.0

    def spill(self, main: str) -> float:
        """What a main draws for each m³ that it delivers."""
        return self.drawn_by_main[main].m3_day / self.by_main[main].m3_day

    def summary(self) -> dict[str, Any]:
        mains = {
            name: {"flow_lps": flow.raw_m3s * LITRES_PER_M3, "hours_per_day": flow.hours_per_day}
            for name, flow in self.by_main.items()
        }
        return {"mains": mains} if mains else {}

    def _of_sources(self, flows: Mapping[str, MainFlow]) -> dict[str, MainFlow]:
        return {
            name: _together([flows[main.id] for main in self.scheme.out_of(name)])
            for name in self.scheme.tapped_sources
        }


def _together(flows: list[MainFlow]) -> MainFlow:
    """All the mains of a source running at once, for the hours that give their daily volume."""
    flow_m3s = sum(flow.flow_m3s for flow in flows)
    hours = sum(flow.hours_per_day * (flow.flow_m3s / flow_m3s) for flow in flows)
    return MainFlow(flow_m3s, hours, at_least=any(flow.at_least for flow in flows))
