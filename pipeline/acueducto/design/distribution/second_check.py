"""The peak hour solved again by Hardy Cross, and held against EPANET."""

from dataclasses import dataclass
from typing import Any

from acueducto.core.findings import Finding
from acueducto.core.norms import check
from acueducto.core.units import LITRES_PER_M3
from acueducto.design.distribution.paths import zones_of
from acueducto.hydraulics.epanet.steady import Solution
from acueducto.hydraulics.friction import LAMINAR_REYNOLDS, TURBULENT_REYNOLDS, Friction
from acueducto.hydraulics.hardy_cross import Balance, balance
from acueducto.hydraulics.network import Network, Pipe
from acueducto.words import text
from acueducto_rules import Pack

MOST_LOOPS = 100
_ROUND_OFF_M = 0.01
# EPANET's friction is not quite ours: it rounds Hazen-Williams' constants, takes Swamee-Jain for
# Colebrook, and bridges laminar and turbulent flow with another curve.
_FORMULA_SHARE = {"hazen-williams": 0.003, "darcy-weisbach": 0.03}
_TRANSITION_SHARE = 0.2


@dataclass(frozen=True)
class HardyCross:
    balance: Balance | None = None  # None with no solved network, or one too large
    head_difference_m: float | None = None  # the largest from EPANET
    flow_difference_m3s: float | None = None
    findings: tuple[Finding, ...] = ()

    def summary(self) -> dict[str, Any]:
        if self.balance is None:
            return {}
        figures = {
            "loops": self.balance.loops,
            "iterations": len(self.balance.corrections_m3s),
            "converged": self.balance.converged,
            "head_difference_m": self.head_difference_m,
        }
        return {"network": {"hardy_cross": figures}}


def check_by_hardy_cross(
    network: Network, peak: Solution | None, friction: Friction, norm: Pack
) -> HardyCross:
    """Each pressure zone is balanced alone, with the head and flow at its reducers from EPANET."""
    if peak is None:
        return HardyCross()
    pipes = [pipe for pipe in network.pipes if pipe.from_node in peak.head_m]
    heads_m, demands_m3s = _boundaries(network, peak)
    ends = {end for pipe in pipes for end in (pipe.from_node, pipe.to_node)}
    loops = len(pipes) - len(ends - heads_m.keys())
    if loops > MOST_LOOPS:
        words = text("distribution.hardy_cross_skipped", loops=loops, most=MOST_LOOPS)
        return HardyCross(findings=(Finding("network.hardy_cross", "unknown", words),))
    ours = balance(pipes, heads_m, demands_m3s, friction)
    iterations = len(ours.corrections_m3s)
    if not ours.converged:
        words = text("distribution.hardy_cross_unsettled", iterations=iterations)
        return HardyCross(ours, findings=(Finding("network.hardy_cross", "unknown", words),))
    head_m = max(abs(head - peak.head_m[node]) for node, head in ours.head_m.items())
    flow_m3s = max((abs(q - peak.flow_m3s[p]) for p, q in ours.flow_m3s.items()), default=0.0)
    allowed_m = _allowed_m(network, pipes, peak, friction)
    agrees = head_m <= allowed_m
    agreement = "distribution.hardy_cross_agrees" if loops else "distribution.hardy_cross_branched"
    words = text(
        agreement if agrees else "distribution.hardy_cross_differs",
        loops=loops,
        iterations=iterations,
        head=head_m,
        flow=flow_m3s * LITRES_PER_M3,
    )
    findings = [
        Finding(
            "network.hardy_cross", "pass" if agrees else "warn", words, "", head_m, allowed_m, "m"
        )
    ]
    inflow_m3s = sum(flow for flow in peak.demand_m3s.values() if flow > 0)
    if loops and inflow_m3s:
        percent = 100 * ours.corrections_m3s[-1] / inflow_m3s
        findings += check(norm, "network.loop_closure", "", percent)
    return HardyCross(ours, head_m, flow_m3s, tuple(findings))


def _boundaries(network: Network, peak: Solution) -> tuple[dict[str, float], dict[str, float]]:
    """The heads that are held, and what is drawn at every other node."""
    held = [node.id for node in network.nodes if node.kind == "tank"]
    held += [reducer.to_node for reducer in network.reducers if reducer.to_node in peak.head_m]
    demands_m3s = dict(peak.demand_m3s)
    for reducer in network.reducers:
        demands_m3s[reducer.from_node] += peak.flow_m3s[reducer.id]
    return {node: peak.head_m[node] for node in held}, demands_m3s


def _allowed_m(network: Network, pipes: list[Pipe], peak: Solution, friction: Friction) -> float:
    zone = zones_of(network)
    heads_m: dict[int, list[float]] = {}
    for node, head_m in peak.head_m.items():
        heads_m.setdefault(zone[node], []).append(head_m)
    lost_m = max(max(heads) - min(heads) for heads in heads_m.values())

    def in_transition(pipe: Pipe) -> bool:
        reynolds = peak.velocity_ms[pipe.id] * (pipe.inner_mm or 0) / 1000 / friction.viscosity_m2s
        return LAMINAR_REYNOLDS < reynolds < TURBULENT_REYNOLDS

    allowed_m = _ROUND_OFF_M + _FORMULA_SHARE[friction.formula] * lost_m
    if friction.formula == "darcy-weisbach":
        unsure_m = sum(peak.headloss_m[pipe.id] for pipe in pipes if in_transition(pipe))
        allowed_m += _TRANSITION_SHARE * min(unsure_m, lost_m)
    return allowed_m
