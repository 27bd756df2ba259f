"""The volume that one tank must hold: to balance its day, in reserve, and against fire."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

from acueducto.campaign.hydraulics import OperationSettings
from acueducto.campaign.tanks import Tank
from acueducto.core.findings import Finding
from acueducto.core.norms import bound, check, stated_or_norm
from acueducto.core.units import LITRES_PER_M3, SECONDS_PER_DAY, SECONDS_PER_HOUR
from acueducto.core.workings import Given, Origin, Working
from acueducto.demand.storage import storage_share
from acueducto.design.storage.mass_curve import MassCurve, deepest_draw_m3, mass_curve
from acueducto.design.storage.model import Need
from acueducto.system.day import HOURS, demand_pattern
from acueducto.system.flows import DesignFlows, MainFlows
from acueducto.words import text
from acueducto_rules import Fact, Pack

# Mains that run in step need no balancing, but a pump must not empty its sump at each start.
LEAST_RETENTION_H = 0.5
USUAL_FIRE_HOURS = 2.0


@dataclass(frozen=True)
class StorageInputs:
    """What every tank is sized for."""

    demand: DesignFlows
    mains: MainFlows
    operation: OperationSettings
    storage_percent: float | None
    norm: Pack
    facts: dict[str, Fact | None]

    def facts_of(self, tank: str) -> dict[str, Fact | None]:
        return {**self.facts, "system": self.mains.scheme.supply_kind(tank)}


@dataclass(frozen=True)
class _Part:
    m3: float = 0.0
    givens: tuple[Given, ...] = ()
    workings: tuple[Working, ...] = ()


def need_of(tank: Tank, inputs: StorageInputs) -> Need | None:
    """None if nothing draws from it."""
    demand, operation, norm = inputs.demand, inputs.operation, inputs.norm
    share, facts = inputs.mains.service_shares.get(tank.id, 0.0), inputs.facts_of(tank.id)
    mean_m3 = share * demand.average_m3s * SECONDS_PER_DAY
    inflow = inputs.mains.inflow_m3(tank.id)
    inflow = inflow if any(inflow) else [1.0] * HOURS
    onward_m3 = inputs.mains.onward_m3(tank.id, demand.max_day_m3s)
    if not mean_m3 and not any(onward_m3):
        return None
    balancing = reserve = fire = transfer = _Part()
    used_m3 = [0.0] * HOURS
    if any(onward_m3):
        transfer = _transfer(mass_curve(inflow, onward_m3), max(onward_m3))
    if mean_m3:
        pattern = demand_pattern(operation.pattern, demand.peak_factor)
        hour_m3 = share * demand.max_day_m3s * SECONDS_PER_HOUR
        used_m3 = [hour_m3 * factor for factor in pattern]
        by_norm = storage_share(inputs.storage_percent, norm, **facts)
        if by_norm and tank.balancing == "norm":
            balancing = _share_of_day("storage.by_share", "Vr", by_norm[0], mean_m3, by_norm[1])
        else:
            balancing = _by_curve(mass_curve(inflow, used_m3), operation)
            reserve = _reserve(mean_m3, norm, facts)
        fire = _fire(demand, norm, facts)
    if (dull_m3 := inputs.mains.dull_m3(tank.id, demand.average_m3s)) > reserve.m3:
        day_m3 = mean_m3 or sum(inputs.mains.onward_m3(tank.id, demand.average_m3s))
        reserve = _share_of_day("power.dull_reserve", "Ve", 100 * dull_m3 / day_m3, day_m3, ())
    parts = (balancing, reserve, fire, transfer)
    total = _total(parts, norm, facts)
    findings: tuple[Finding, ...] = ()
    if mean_m3:
        percent = 100 * (balancing.m3 + reserve.m3) / mean_m3
        findings = check(norm, "storage.total", tank.id, percent, **facts)
        findings += () if fire.m3 else _fire_undecided(tank, norm, facts)
    most_m3 = inputs.mains.inflow_m3(tank.id, called=True)
    outflow_m3 = [used + onward for used, onward in zip(used_m3, onward_m3, strict=True)]
    return Need(
        total.m3,
        balancing.m3,
        mass_curve(inflow, outflow_m3),
        reserve.m3,
        fire.m3,
        deepest_draw_m3(most_m3, outflow_m3) if inputs.mains.scheme.into(tank.id) else None,
        givens=tuple(given for part in (*parts, total) for given in part.givens),
        workings=tuple(working for part in (*parts, total) for working in part.workings),
        findings=findings,
    )


def _share_of_day(
    key: str, symbol: str, percent: float, mean_m3: float, givens: tuple[Given, ...]
) -> _Part:
    m3, terms = percent / 100 * mean_m3, {"p": percent, "Vd": mean_m3}
    return _Part(m3, givens, (Working(text(key), symbol, "{p} / 100 × {Vd}", terms, m3, "m³"),))


def _by_curve(curve: MassCurve, operation: OperationSettings) -> _Part:
    origin: Origin = "stated" if operation.pattern else "assumed"
    given = Given(text("storage.pattern"), text(f"operation.pattern_{origin}"), "", origin)
    terms = {"S": curve.surplus_m3, "D": curve.deficit_m3}
    working = Working(text("storage.by_curve"), "Vr", "{S} + {D}", terms, curve.balancing_m3, "m³")
    return _Part(curve.balancing_m3, (given,), (working,))


def _reserve(mean_m3: float, norm: Pack, facts: Mapping[str, Fact | None]) -> _Part:
    label = text("checks.storage.reserve")
    found = stated_or_norm(label, "%", None, norm, "storage.reserve", **facts)
    if found is None:
        return _Part()
    return _share_of_day("checks.storage.reserve", "Ve", found[0], mean_m3, (found[1],))


def _fire(demand: DesignFlows, norm: Pack, facts: Mapping[str, Fact | None]) -> _Part:
    """Whole in every tank that serves people, since a fire is at one place."""

    def default(rule_id: str, unit: str) -> tuple[float, Given] | None:
        return stated_or_norm(text(f"checks.{rule_id}"), unit, None, norm, rule_id, **facts)

    label, people = text("checks.storage.fire"), facts.get("population")
    if volume := default("storage.fire", "m³"):
        return _Part(volume[0], (volume[1],))
    if (k := default("storage.fire_coefficient", "m³")) and isinstance(people, int | float):
        m3, terms = k[0] * math.sqrt(people / 1000), {"k": k[0], "P": float(people)}
        return _Part(m3, (k[1],), (Working(label, "Vi", "{k} × √({P} / 1000)", terms, m3, "m³"),))
    if not demand.fire_m3s:
        return _Part()
    assumed = Given(text("checks.storage.fire_hours"), USUAL_FIRE_HOURS, "h", "assumed")
    hours, given = default("storage.fire_hours", "h") or (USUAL_FIRE_HOURS, assumed)
    m3 = hours * SECONDS_PER_HOUR * demand.fire_m3s
    terms = {"Qi": demand.fire_m3s * LITRES_PER_M3, "t": hours}
    return _Part(m3, (given,), (Working(label, "Vi", "3.6 × {Qi} × {t}", terms, m3, "m³"),))


def _fire_undecided(
    tank: Tank, norm: Pack, facts: Mapping[str, Fact | None]
) -> tuple[Finding, ...]:
    """The norm asks for a fire reserve in some places, and the campaign does not say which."""
    known = {name: fact for name, fact in facts.items() if fact is not None}
    for rule in norm.rules:
        unstated = tuple(name for name in rule.when if name not in known)
        stated = {name: wanted for name, wanted in rule.when.items() if name in known}
        asks = rule.id in ("storage.fire", "storage.fire_coefficient") and rule.value
        if asks and unstated and replace(rule, when=stated).applies(known):
            words = text("storage.fire_undecided", tank=tank.id, norm=norm.code, facts=unstated)
            return (Finding("storage.fire", "unknown", words, tank.id, norm=norm.id),)
    return ()


def _transfer(curve: MassCurve, hour_m3: float) -> _Part:
    m3 = max(curve.balancing_m3, LEAST_RETENTION_H * hour_m3)
    terms = {"S": curve.surplus_m3, "D": curve.deficit_m3, "t": LEAST_RETENTION_H, "Qs": hour_m3}
    return _Part(
        m3,
        (Given(text("storage.retention"), LEAST_RETENTION_H, "h", "assumed"),),
        (Working(text("storage.transfer"), "Vt", "max({S} + {D}, {t} × {Qs})", terms, m3, "m³"),),
    )


def _total(parts: tuple[_Part, ...], norm: Pack, facts: Mapping[str, Fact | None]) -> _Part:
    symbols = ("Vr", "Ve", "Vi", "Vt")
    terms = {symbol: part.m3 for symbol, part in zip(symbols, parts, strict=True) if part.m3}
    formula, m3 = " + ".join(f"{{{symbol}}}" for symbol in terms) or "0", sum(terms.values(), 0.0)
    givens: tuple[Given, ...] = ()
    smallest = bound(norm.limit("storage.minimum", **facts), "min", "m³", hard=True)
    if smallest and smallest.value > m3:
        formula, m3 = f"max({formula}, {{Vmin}})", smallest.value
        terms["Vmin"] = m3
        givens = (smallest.given(text("storage.smallest")),)
    return _Part(m3, givens, (Working(text("storage.required"), "V", formula, terms, m3, "m³"),))
