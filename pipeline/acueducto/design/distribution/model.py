"""The network as sized and solved."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any, Literal

from acueducto.core.findings import Finding
from acueducto.core.units import LITRES_PER_M3
from acueducto.core.workings import Given, Working
from acueducto.design.distribution.ground import NetworkGround
from acueducto.design.distribution.limits import BURIED_M
from acueducto.design.taps.model import TapService
from acueducto.design.taps.rule import Houses
from acueducto.hydraulics.epanet.steady import Solution
from acueducto.hydraulics.friction import Friction
from acueducto.hydraulics.network import Network
from acueducto.system.serviceability import stops_water


@dataclass(frozen=True)
class SizingReport:
    pipes: int  # how many were sized
    basis: Literal["price", "weight"]
    pipe_cost: float  # of those pipes: in the campaign's currency, or in kg
    tower_cost: float | None  # where the tower's price was weighed against theirs
    feasible: bool
    proven_optimal: bool
    split_pipes: int = 0
    cost_without_minimum: float | None = None  # were the norm's least diameter waived

    def summary(self) -> dict[str, Any]:
        return {
            "pipes": self.pipes,
            "basis": self.basis,
            "pipe_cost": self.pipe_cost,
            "tower_cost": self.tower_cost,
            "feasible": self.feasible,
            "proven_optimal": self.proven_optimal,
            "split_pipes": self.split_pipes,
            "cost_without_minimum": self.cost_without_minimum,
        }


@dataclass(frozen=True)
class FireCase:
    """The peak day, with the fire flow drawn at one hydrant. Figures are None if unsolved."""

    hydrant: str  # the id of its node
    hydrant_pressure_m: float | None
    min_pressure_m: float | None
    critical_node: str | None  # or the pipe, of a house or of a crest under suction


@dataclass(frozen=True)
class Distribution:
    network: Network = field(default_factory=Network)  # every pipe has its size
    friction: Friction = field(default_factory=Friction)
    heads_m: dict[str, float] = field(default_factory=dict)  # by tank, at peak hour
    demands_m3s: dict[str, float] = field(default_factory=dict)  # at peak hour
    floors_m: dict[str, float] = field(default_factory=dict)  # by tank
    peak: Solution | None = None  # None if there is no network, or it could not be solved
    static: Solution | None = None
    fire: tuple[FireCase, ...] = ()
    # The nodes held to the norm's pressures: all but those that only carry water to others.
    served: tuple[str, ...] = ()
    crest_suction_m: dict[str, float] = field(default_factory=dict)  # by pipe, between its nodes
    min_pressure_m: float = 0.0  # that the design aims for
    sizing: SizingReport | None = None
    # Both for the pipes as they are laid, some of which sizing has cut in two.
    ground: NetworkGround = field(default_factory=NetworkGround)
    houses_by_pipe: dict[str, float] = field(default_factory=dict)
    houses: Houses = field(default_factory=Houses)  # that open taps; empty if that is not known
    together: Solution | None = None  # when they do; None if no branch then carries more
    taps: TapService = field(default_factory=TapService)
    costs: dict[str, float] = field(default_factory=dict)  # by sized pipe, as `sizing` counts it
    givens: tuple[Given, ...] = ()
    workings: tuple[Working, ...] = ()
    findings: tuple[Finding, ...] = ()

    def served_pressures_m(self, solution: Solution) -> dict[str, float]:
        pressure_m = solution.pressure_m
        return {node: pressure_m[node] for node in self.served if node in pressure_m}

    @property
    def suction_m(self) -> dict[str, float]:
        """The pressures at peak hour that are truly negative, the lowest first."""
        served, pressure_m = set(self.served), self.peak.pressure_m if self.peak else {}
        under = (n for n, m in pressure_m.items() if m < (0.0 if n in served else -BURIED_M))
        return {node: pressure_m[node] for node in sorted(under, key=pressure_m.__getitem__)}

    @property
    def flows(self) -> bool:
        """Solved, with every node reached and no suction anywhere."""
        return self.peak is not None and not (
            self.peak.cut_off or self.suction_m or self.crest_suction_m
        )

    @property
    def works(self) -> bool:
        """It flows, and its pipes hold."""
        return self.flows and not any(map(stops_water, self.findings))

    @property
    def critical_node(self) -> str | None:
        """The served node with least pressure at peak hour."""
        pressure_m = self.served_pressures_m(self.peak) if self.peak else {}
        return min(pressure_m, key=pressure_m.__getitem__, default=None)

    def summary(self) -> dict[str, Any]:
        if not self.network.pipes:
            return {}
        lengths: dict[str, float] = defaultdict(float)
        for pipe in self.network.pipes:
            size = f"{pipe.catalog} {pipe.size}" if pipe.catalog else f"{pipe.inner_mm:g} mm"
            lengths[size] += pipe.length_m
        figures: dict[str, Any] = {
            "works": self.works,
            "nodes": len(self.network.nodes),
            "pipes": len(self.network.pipes),
            "length_m": sum(lengths.values()),
            "length_by_pipe_m": dict(sorted(lengths.items())),
            "demand_lps": sum(self.demands_m3s.values()) * LITRES_PER_M3,
        }
        if self.peak and self.static and (critical := self.critical_node):
            figures |= {
                "critical_node": critical,
                "min_pressure_m": self.peak.pressure_m[critical],
                "max_pressure_m": max(self.served_pressures_m(self.peak).values()),
                "max_static_pressure_m": max(self.served_pressures_m(self.static).values()),
                "max_velocity_ms": max(self.peak.velocity_ms[p.id] for p in self.network.pipes),
            }
        if self.fire:
            lowest = [c.min_pressure_m for c in self.fire if c.min_pressure_m is not None]
            figures["hydrants"] = len(self.fire)
            figures["fire_min_pressure_m"] = min(lowest, default=None)
        if self.sizing:
            figures["sizing"] = self.sizing.summary()
        return {"network": figures | self.taps.summary()}
