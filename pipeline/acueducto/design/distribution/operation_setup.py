"""The designed system as an extended period sees it: vessels, their mains and a day's demand."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from acueducto.campaign.hydraulics import OperationSettings
from acueducto.core.units import SECONDS_PER_HOUR
from acueducto.design.distribution.model import Distribution
from acueducto.design.tanks import TankDesign
from acueducto.hydraulics.epanet.extended import Inflow, Operation, Vessel
from acueducto.system.day import HOURS, demand_pattern
from acueducto.system.flows import DesignFlows, MainFlow, MainFlows

_BRIM = 0.995  # a float switch acts just under the overflow


@dataclass(frozen=True)
class OperatedSystem:
    design: Distribution
    tanks: Mapping[str, TankDesign]
    mains: MainFlows  # as they really run
    demand: DesignFlows
    settings: OperationSettings


def days_of(system: OperatedSystem, day_m3s: float) -> Operation:
    """Days of this demand, one after another. Whatever feeds the network's tanks never runs dry."""
    design, demand = system.design, system.demand
    assert design.peak is not None
    share = day_m3s / demand.max_day_m3s / demand.peak_factor  # of the peak hour
    demands_m3s = {node: share * flow for node, flow in design.demands_m3s.items()}
    vessels = []
    for name in design.heads_m:
        onward_m3s = [m3 / SECONDS_PER_HOUR for m3 in system.mains.onward_m3(name, day_m3s)]
        peak_m3s = design.demands_m3s.get(name, 0.0) - design.peak.demand_m3s[name]
        steady_m3s = peak_m3s / demand.peak_factor + sum(onward_m3s) / HOURS
        vessels.append(replace(_vessel(system, name, steady_m3s), onward_m3s=tuple(onward_m3s)))
    return Operation(
        design.network,
        design.friction,
        demands_m3s,
        demand_pattern(system.settings.pattern, demand.peak_factor),
        system.settings.days * HOURS,
        tuple(vessels),
    )


def _vessel(system: OperatedSystem, name: str, steady_m3s: float) -> Vessel:
    """Only the useful water counts. With no main, its own peak day arrives steadily."""
    tank = system.tanks[name]
    assert tank.floor_m is not None and tank.water_depth_m and tank.area_m2
    depth_m = tank.water_depth_m - tank.dead_depth_m
    feeds = {main.id: system.mains.by_main[main.id] for main in system.mains.scheme.into(name)}
    on_percent, off_percent = system.settings.switch_percents
    switched = any(flow.on_call for flow in feeds.values())
    off_m = depth_m * (min(_BRIM, off_percent / 100) if switched else _BRIM)
    on_m = min(depth_m * on_percent / 100, _BRIM * off_m)

    def inflow(main: str, flow: MainFlow) -> Inflow:
        if flow.on_call:
            return Inflow(main, flow.met * flow.flow_m3s, switch_levels_m=(on_m, off_m))
        return Inflow(main, flow.met * flow.flow_m3s, flow.timetable)

    inflows = tuple(inflow(main, flow) for main, flow in feeds.items() if flow.met)
    if not feeds and steady_m3s > 0:
        inflows = (Inflow(name, steady_m3s),)
    return Vessel(name, tank.floor_m + tank.dead_depth_m, depth_m, tank.area_m2, off_m, inflows)
