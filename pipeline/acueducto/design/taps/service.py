"""Each tap under the design loading, its orifice, and its chance with taps opened at random."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd

from acueducto.core.findings import Finding, Status, some
from acueducto.core.units import LITRES_PER_M3
from acueducto.core.workings import Given, Origin
from acueducto.design.distribution.between_nodes import sucking_places
from acueducto.design.distribution.households import house_heads_m, reduced_houses
from acueducto.design.distribution.limits import BURIED_M, NetworkLimits
from acueducto.design.distribution.model import Distribution
from acueducto.design.distribution.paths import is_branched
from acueducto.design.taps.model import TAP_TYPES, TapService
from acueducto.design.taps.rule import USUAL_OPEN_PERCENT, TapRule
from acueducto.design.taps.trial import open_at_random
from acueducto.hydraulics.epanet.steady import Solution
from acueducto.hydraulics.friction import hazen_williams_m
from acueducto.hydraulics.taps import TAP_RESISTANCE, orifice_mm, orifice_resistance
from acueducto.words import text

_ORIFICE_MARGIN = 1.25  # on a tap's flow, which it then keeps until a third of its pressure is gone
_WIDEST_USEFUL = 1.3  # times the widest orifice: a tap that wants more is left without
_CONNECTION = 0.0182, 150.0  # the bore and C of 1/2" PVC
_ENOUGH_PERCENT = 80.0


def serve_taps(design: Distribution, rule: TapRule, limits: NetworkLimits, seed: int) -> TapService:
    solution, taps = design.together or design.peak, _taps(design)
    if not design.flows or solution is None or design.static is None or taps.empty:
        return TapService()
    taps["pressure_m"] = house_heads_m(taps, design.network, solution) - taps["ground_m"]
    taps = taps.dropna(subset="pressure_m").reset_index(drop=True)
    service_m = hazen_williams_m(rule.tap_m3s, 1.0, *_CONNECTION) * taps["distance_m"]
    resistance = TAP_RESISTANCE + service_m / rule.tap_m3s**2
    # A valve on the connection holds the pressure, as one more resistance would.
    valved = taps["id"].isin(reduced_houses(design, limits)["lot"]) & (not design.houses.by_node)
    pressure_m = taps["pressure_m"].clip(lower=1e-6)
    after_m = pressure_m.mask(valved, pressure_m.clip(upper=limits.house_valve_m))
    wanted = rule.settings.orifices
    fitted = bool(design.sizing) and is_branched(design.network) if wanted is None else wanted
    taps["orifice_mm"] = [
        _orifice_mm(head_m, r, rule) if fitted and new else np.nan
        for head_m, r, new in zip(after_m, resistance, taps["new"], strict=True)
    ]
    resistance += taps["orifice_mm"].map(orifice_resistance).fillna(0.0)
    taps["coefficient"] = (after_m / pressure_m / resistance) ** 0.5
    share = _open_share(design, taps, rule)
    trial = open_at_random(design, taps, share, rule.tap_m3s, seed)
    taps = taps.assign(chance_percent=100 * trial.chance, mean_lps=trial.mean_m3s * LITRES_PER_M3)
    origin: Origin = "stated" if rule.settings.open_percent else "assumed"
    findings = []
    if design.together:
        sucking = _check_suction(design, design.together)
        each = _check_together(taps, rule.least_m(limits.min_pressure_m))
        findings = [*sucking, *(found for found in each if not sucking or found.status != "pass")]
    return TapService(
        taps[list(TAP_TYPES)].astype(TAP_TYPES),
        100 * share,
        trial.draws,
        (Given(text("taps.given.open_at_random"), 100 * share, "%", origin),),
        (*findings, *_check_chances(taps, rule, 100 * share)),
    )


def _taps(design: Distribution) -> pd.DataFrame:
    """The located houses. Else each node that has some, as the end of one of its pipes."""
    pipes = design.network.pipes
    if design.houses.by_pipe:
        lots = design.ground.houses
        lots = lots[lots["served"] & lots["known"]].rename(columns={"lot": "id"})
        return lots.assign(count=1, new=lots["pipe"].isin([p.id for p in pipes if not p.existing]))
    ends = {end: (p, along) for p in pipes for along, end in enumerate((p.from_node, p.to_node))}
    return pd.DataFrame(
        {
            "id": node.id,
            "x": node.x,
            "y": node.y,
            "ground_m": node.elevation_m,
            "count": design.houses.by_node[node.id],
            "pipe": ends[node.id][0].id,
            "along": float(ends[node.id][1]),
            "distance_m": 0.0,
            "new": not ends[node.id][0].existing,
        }
        for node in design.network.nodes
        if node.id in design.houses.by_node and node.id in ends
    )


def _orifice_mm(pressure_m: float, resistance: float, rule: TapRule) -> float:
    """The narrowest that passes the flow with a margin. NeatWork aims at the flow on average."""
    on_average = rule.settings.rule == "binomial"
    flow_m3s = rule.tap_m3s * (1.0 if on_average else _ORIFICE_MARGIN)
    spare_m, stock_mm = pressure_m - resistance * flow_m3s**2, sorted(rule.settings.orifice_mm)
    ideal_mm = orifice_mm(flow_m3s, spare_m) if spare_m > 0 else math.inf
    if not on_average:
        return next((mm for mm in stock_mm if mm >= ideal_mm), math.nan)
    if ideal_mm > _WIDEST_USEFUL * stock_mm[-1]:
        return math.nan
    return min(stock_mm, key=lambda mm: abs(math.log(mm / ideal_mm)))


def _open_share(design: Distribution, taps: pd.DataFrame, rule: TapRule) -> float:
    """Unless it is stated, the share that on average draws what the busiest time does."""
    if rule.settings.open_percent or rule.settings.rule == "binomial":
        return (rule.settings.open_percent or USUAL_OPEN_PERCENT) / 100
    design_m3s = max(sum(design.demands_m3s.values()), rule.mean_m3s(int(taps["count"].sum())))
    each_m3s = (taps["coefficient"] * taps["pressure_m"].clip(lower=0) ** 0.5).clip(rule.tap_m3s)
    return min(1.0, design_m3s / float((taps["count"] * each_m3s).sum()))


def _check_suction(design: Distribution, together: Solution) -> list[Finding]:
    """At a summit or before a box. The pressures beyond it would then not occur."""
    lacks_m = sucking_places(design, together.head_m)
    if not (places := [name for name in lacks_m if name not in design.houses.by_node]):
        return []
    lack_m = lacks_m[places[0]] + BURIED_M
    words = text("taps.together.suction", places=some(places), lack=lack_m)
    return [Finding("households.simultaneous", "fail", words, places[0], -lack_m, 0.0, "m")]


def _check_together(taps: pd.DataFrame, least_m: float) -> list[Finding]:
    ranked = taps.sort_values("pressure_m", kind="stable").to_dict("records")
    findings = []
    for tap in [tap for tap in ranked if tap["pressure_m"] < least_m] or ranked[:1]:
        pressure_m = tap["pressure_m"]
        status: Status = "fail" if pressure_m <= 0 else "warn" if pressure_m < least_m else "pass"
        words = text(f"taps.together.{status}", place=tap["id"], pressure=pressure_m, least=least_m)
        found = Finding("households.simultaneous", status, words, tap["id"], pressure_m, least_m)
        findings.append(replace(found, unit="m", x=tap["x"], y=tap["y"]))
    return findings


def _check_chances(taps: pd.DataFrame, rule: TapRule, open_percent: float) -> list[Finding]:
    tried = taps.dropna(subset="chance_percent")
    if tried.empty:
        return []
    ranked = tried.sort_values("chance_percent", kind="stable").to_dict("records")
    short = [tap for tap in ranked if tap["chance_percent"] < _ENOUGH_PERCENT]
    status: Status = "warn" if short else "pass"
    figures = {"open": open_percent, "flow": rule.settings.flow_lps}
    return [
        Finding(
            "households.tap_flow",
            status,
            text(f"taps.chance.{status}", place=tap["id"], chance=tap["chance_percent"], **figures),
            tap["id"],
            tap["chance_percent"],
            _ENOUGH_PERCENT,
            "%",
            x=tap["x"],
            y=tap["y"],
        )
        for tap in short or ranked[:1]
    ]
