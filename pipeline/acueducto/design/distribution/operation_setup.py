"""The designed system as an extended period sees it: vessels, their inflows and a day's demand."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from acueducto.campaign.hydraulics import OperationSettings
from acueducto.design.distribution.model import Distribution
from acueducto.design.mains.model import MainDesign
from acueducto.design.tanks import TankDesign
from acueducto.hydraulics.epanet.extended import Inflow, Operation, Vessel
from acueducto.system.day import HOURS, demand_pattern, running_hours
from acueducto.system.flows import DesignFlows

_BRIM = 0.995  # a float switch acts just under the overflow


@dataclass(frozen=True)
class Feed:
    """A main, at the flow that it would really give."""

    id: str
    from_id: str
    to_id: str
    pumped: bool
    flow_m3s: float
    hours_per_day: float

    @classmethod
    def of(cls, main: MainDesign) -> "Feed":
        flow_m3s = main.flow_m3s
        if main.ram is not None:
            flow_m3s = main.ram.plant.delivery_m3s if main.ram.plant else 0.0
        elif main.pump is not None and main.pump.curve:
            flow_m3s = main.pump.operating_flow_m3s or 0.0  # none if it cannot reach the tank
        elif main.capacity_m3s is not None:
            flow_m3s = min(flow_m3s, main.capacity_m3s)
        pumped = main.kind == "pumped"
        return cls(main.id, main.from_id, main.to_id, pumped, flow_m3s, main.hours_per_day)


def operation_of(
    design: Distribution,
    tanks: Mapping[str, TankDesign],
    feeds: Sequence[Feed],
    demand: DesignFlows,
    settings: OperationSettings,
) -> Operation:
    """Peak days, one after another. Whatever feeds the network's tanks never runs dry."""
    assert design.peak is not None
    # The network's peak is the peak hour's, unless fixture units make it sharper.
    peak_m3s = sum(design.demands_m3s.values())
    day_share = demand.max_day_m3s / max(peak_m3s, demand.max_hour_m3s)
    demands_m3s = {node: day_share * flow for node, flow in design.demands_m3s.items()}
    vessels = []
    for name in design.heads_m:
        onward = [feed for feed in feeds if feed.from_id == name]
        onward_m3s = sum(feed.flow_m3s * feed.hours_per_day / HOURS for feed in onward)
        demands_m3s[name] = demands_m3s.get(name, 0.0) + onward_m3s
        steady_m3s = demands_m3s[name] - day_share * design.peak.demand_m3s[name]
        into = [feed for feed in feeds if feed.to_id == name]
        vessels.append(_vessel(tanks[name], into, steady_m3s, settings))
    return Operation(
        design.network,
        design.friction,
        demands_m3s,
        demand_pattern(settings.pattern, 1 / day_share),
        settings.days * HOURS,
        tuple(vessels),
    )


def _vessel(
    tank: TankDesign, feeds: Sequence[Feed], steady_m3s: float, settings: OperationSettings
) -> Vessel:
    """Only the useful water counts. With no main, its own daily outflow arrives steadily."""
    assert tank.floor_m is not None and tank.water_depth_m and tank.area_m2
    depth_m = tank.water_depth_m - tank.dead_depth_m
    off_m = depth_m * min(_BRIM, settings.pump_off_percent / 100)
    on_m = min(depth_m * settings.pump_on_percent / 100, _BRIM * off_m)

    def inflow(feed: Feed) -> Inflow:
        if not feed.pumped:  # a ram too runs whenever there is room
            return Inflow(feed.id, feed.flow_m3s)
        if settings.pump_start_hour is None:
            return Inflow(feed.id, feed.flow_m3s, switch_levels_m=(on_m, off_m))
        hours = running_hours(feed.hours_per_day, settings.pump_start_hour)
        return Inflow(feed.id, feed.flow_m3s, hours)

    inflows = tuple(inflow(feed) for feed in feeds if feed.flow_m3s > 0)
    if not feeds and steady_m3s > 0:
        inflows = (Inflow(tank.id, steady_m3s),)
    return Vessel(tank.id, tank.floor_m + tank.dead_depth_m, depth_m, tank.area_m2, off_m, inflows)
