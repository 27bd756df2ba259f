"""The pressure at each house, which may stand well above or below the pipe that serves it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import takewhile
from typing import Any

import numpy as np
import pandas as pd

from acueducto.core.arrays import Floats
from acueducto.core.findings import Finding, Status, some
from acueducto.core.norms import cite
from acueducto.design.distribution.ground import head_along
from acueducto.design.distribution.limits import NetworkLimits
from acueducto.design.distribution.model import Distribution
from acueducto.hydraulics.epanet.steady import Solution
from acueducto.hydraulics.network import Network
from acueducto.words import text
from acueducto_rules import Rule, judge


def house_heads_m(houses: pd.DataFrame, network: Network, solution: Solution | None) -> Floats:
    """Where each joins its `pipe`, `along` it; NaN for a house on no wet pipe."""

    def column(values: "pd.Series[Any]") -> Floats:
        return np.asarray(values, np.float64)

    head_m, pipes = solution.head_m if solution else {}, network.pipes
    start_m = houses["pipe"].map({pipe.id: head_m.get(pipe.from_node) for pipe in pipes})
    end_m = houses["pipe"].map({pipe.id: head_m.get(pipe.to_node) for pipe in pipes})
    return head_along(column(start_m), column(end_m), column(houses["along"]))


def house_pressures(houses: pd.DataFrame, design: Distribution) -> pd.DataFrame:
    """With `pressure_m` at peak hour and `static_pressure_m`."""
    return houses.assign(
        pressure_m=house_heads_m(houses, design.network, design.peak) - houses["ground_m"],
        static_pressure_m=house_heads_m(houses, design.network, design.static) - houses["ground_m"],
    )


def reduced_houses(design: Distribution, limits: NetworkLimits) -> pd.DataFrame:
    """Those on a new pipe that stand too far under its head. Each gets a reducing valve."""
    houses = house_pressures(design.ground.houses, design)
    new = houses["pipe"].isin([pipe.id for pipe in design.network.pipes if not pipe.existing])
    over = houses["static_pressure_m"] > limits.max_static_m
    over |= houses["pressure_m"] > (limits.most("network.pressure_max", "m") or np.inf)
    return houses[new & houses["known"] & over]


def check_house_pressures(
    design: Distribution, limits: NetworkLimits, laid_out: bool
) -> tuple[Finding, ...]:
    """A finding for each house outside either limit, or one for them all if none is."""
    served = design.ground.houses[design.ground.houses["served"]]
    if served.empty or design.peak is None:
        return design.taps.findings
    if served["ground_m"].isna().all():
        return (Finding("households.pressure", "unknown", text("households.no_levels")),)
    houses = house_pressures(served, design).dropna(subset="pressure_m")
    findings = []
    if outside := served["lot"][~served["known"]].tolist():
        words = text("households.outside", count=len(outside), lots=some(outside))
        findings.append(Finding("households.outside_survey", "warn", words, value=len(outside)))
    (least, most), reduced = _limits(limits), reduced_houses(design, limits)
    findings += _against(houses, least, all_known=not outside)
    findings += _against(houses.drop(reduced.index, errors="ignore"), most, all_known=not outside)
    findings += (_valved(house, limits, laid_out) for house in reduced.to_dict("records"))
    return (*findings, *design.taps.findings)


def _valved(house: Mapping[Any, Any], limits: NetworkLimits, laid_out: bool) -> Finding:
    """In a network that the engineer drew, the valve is an addition that they must hear of."""
    lot, pressure_m, limit_m = house["lot"], house["static_pressure_m"], limits.max_static_m
    key = "valved" if pressure_m > limit_m else "valved_at_peak"
    if key == "valved_at_peak":
        pressure_m, limit_m = house["pressure_m"], limits.most("network.pressure_max", "m") or 0.0
    words = text(f"households.{key}", lot=lot, pressure=pressure_m, limit=limit_m)
    status: Status = "pass" if laid_out else "warn"
    found = Finding("households.reducing_valve", status, words, lot, pressure_m, limit_m, "m")
    return replace(found, x=house["x"], y=house["y"])


@dataclass(frozen=True)
class _Limit:
    check: str
    column: str
    rule: Rule
    usual: bool  # the norm has none, so the rule is the product's own
    low: bool


def _limits(limits: NetworkLimits) -> tuple[_Limit, _Limit]:
    least, most = limits.rule("network.pressure_min"), limits.static_rule
    usual_least = Rule("network.pressure_min", "m", recommended_min=limits.min_pressure_m)
    usual_most = Rule("network.static_pressure_max", "m", recommended_max=limits.max_static_m)
    return (
        _Limit("households.pressure", "pressure_m", least or usual_least, not least, low=True),
        _Limit(
            "households.static_pressure",
            "static_pressure_m",
            most or usual_most,
            not most,
            low=False,
        ),
    )


def _against(houses: pd.DataFrame, limit: _Limit, *, all_known: bool) -> list[Finding]:
    ranked = houses.sort_values(limit.column, ascending=limit.low, kind="stable").to_dict("records")
    judged = (_judged(house, limit) for house in ranked)
    if outside := list(takewhile(lambda finding: finding.status != "pass", judged)):
        return outside
    nearest = [_judged(house, limit) for house in ranked[:1]]
    return nearest if all_known else [replace(found, status="unknown") for found in nearest]


def _judged(house: Mapping[Any, Any], limit: _Limit) -> Finding:
    pressure_m = float(house[limit.column])
    verdict, side = judge(limit.rule, pressure_m), "low" if limit.low else "high"
    status: Status = verdict.status
    key, limit_m = f"all_{side}" if status == "pass" else side, verdict.limit
    if dry := limit.low and pressure_m <= 0:
        status, key, limit_m = "fail", "dry", 0.0
    words = text(
        f"households.{key}",
        lot=house["lot"],
        pipe=house["pipe"],
        pressure=abs(pressure_m),
        limit=limit_m,
    )
    if status != "pass" and not house["known"]:
        words = text("households.if_level", finding=words)
    found = Finding(limit.check, status, words, house["lot"], pressure_m, limit_m, "m")
    found = replace(found, x=house["x"], y=house["y"])
    return found if dry or limit.usual else cite(found, limit.rule)
