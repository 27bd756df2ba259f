"""The volume that one tank must hold: to balance its day, in reserve, and against fire."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

from acueducto.campaign.hydraulics import OperationSettings
from acueducto.campaign.tanks import Tank
from acueducto.core.findings import Finding
from acueducto.core.norms import check, stated_or_norm
from acueducto.core.units import LITRES_PER_M3, SECONDS_PER_DAY, SECONDS_PER_HOUR
from acueducto.core.workings import Given, Origin, Working
from acueducto.demand.conveyance import MainFlow
from acueducto.demand.storage import storage_share
from acueducto.design.storage.day import HOURS, MassCurve, demand_pattern, mass_curve, running_hours
from acueducto.design.storage.model import Need
from acueducto.words import text
from acueducto_rules import Fact, Pack

# Mains that run in step need no balancing, but a pump must not empty its sump at each start.
LEAST_RETENTION_H = 0.5
USUAL_FIRE_HOURS = 2.0


@dataclass(frozen=True)
class Use:
    """The village's demand, and what the campaign says of storing it."""

    average_m3s: float
    max_day_m3s: float
    max_hour_m3s: float
    fire_m3s: float
    storage_percent: float | None
    facts: dict[str, Fact | None]


@dataclass(frozen=True)
class Transfer:
    """A main as the tanks at its ends see it."""

    from_id: str
    to_id: str
    kind: str
    drawn: MainFlow


@dataclass(frozen=True)
class _Part:
    m3: float = 0.0
    givens: tuple[Given, ...] = ()
    workings: tuple[Working, ...] = ()


def need_of(
    tank: Tank,
    share: float,
    use: Use,
    transfers: tuple[Transfer, ...],
    operation: OperationSettings,
    norm: Pack,
    facts: Mapping[str, Fact | None],
) -> Need | None:
    """`share` is the tank's part of the village's demand. None if nothing draws from it."""
    mean_m3 = share * use.average_m3s * SECONDS_PER_DAY
    inflow = _hourly_m3([t for t in transfers if t.to_id == tank.id], operation)
    inflow = inflow if any(inflow) else [1.0] * HOURS
    onward_m3 = _hourly_m3([t for t in transfers if t.from_id == tank.id], operation)
    if not mean_m3 and not any(onward_m3):
        return None
    balancing = reserve = fire = transfer = _Part()
    curve = None
    if any(onward_m3):
        curve = mass_curve(inflow, onward_m3)
        transfer = _transfer(curve, max(onward_m3))
    if mean_m3:
        pattern = demand_pattern(operation.pattern, use.max_hour_m3s / use.max_day_m3s)
        hour_m3 = share * use.max_day_m3s * SECONDS_PER_HOUR
        curve = mass_curve(inflow, [hour_m3 * factor for factor in pattern])
        by_norm = storage_share(use.storage_percent, norm, **facts)
        if by_norm and tank.balancing == "norm":
            balancing = _share_of_day("storage.by_share", "Vr", by_norm[0], mean_m3, by_norm[1])
        else:
            balancing = _by_curve(curve, operation)
            reserve = _reserve(mean_m3, norm, facts)
        fire = _fire(use, norm, facts)
    parts = (balancing, reserve, fire, transfer)
    total = _total(parts, norm, facts)
    findings: tuple[Finding, ...] = ()
    if mean_m3:
        percent = 100 * (balancing.m3 + reserve.m3) / mean_m3
        findings = check(norm, "storage.total", tank.id, percent, **facts)
        findings += () if fire.m3 else _fire_undecided(tank, norm, facts)
    return Need(
        total.m3,
        balancing.m3,
        reserve.m3,
        mass_curve=curve,
        givens=tuple(given for part in (*parts, total) for given in part.givens),
        workings=tuple(working for part in (*parts, total) for working in part.workings),
        findings=findings,
    )


def _hourly_m3(transfers: list[Transfer], operation: OperationSettings) -> list[float]:
    hourly = [0.0] * HOURS
    for transfer in transfers:
        start = operation.pump_start_hour if transfer.kind == "pumped" else None
        for hour, on in enumerate(running_hours(transfer.drawn.hours_per_day, start)):
            hourly[hour] += on * transfer.drawn.flow_m3s * SECONDS_PER_HOUR
    return hourly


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


def _fire(use: Use, norm: Pack, facts: Mapping[str, Fact | None]) -> _Part:
    """Whole in every tank that serves people, since a fire is at one place."""

    def default(rule_id: str, unit: str) -> tuple[float, Given] | None:
        return stated_or_norm(text(f"checks.{rule_id}"), unit, None, norm, rule_id, **facts)

    label, people = text("checks.storage.fire"), facts.get("population")
    if volume := default("storage.fire", "m³"):
        return _Part(volume[0], (volume[1],))
    if (k := default("storage.fire_coefficient", "m³")) and isinstance(people, int | float):
        m3, terms = k[0] * math.sqrt(people / 1000), {"k": k[0], "P": float(people)}
        return _Part(m3, (k[1],), (Working(label, "Vi", "{k} × √({P} / 1000)", terms, m3, "m³"),))
    if not use.fire_m3s:
        return _Part()
    assumed = Given(text("checks.storage.fire_hours"), USUAL_FIRE_HOURS, "h", "assumed")
    hours, given = default("storage.fire_hours", "h") or (USUAL_FIRE_HOURS, assumed)
    m3 = hours * SECONDS_PER_HOUR * use.fire_m3s
    terms = {"Qi": use.fire_m3s * LITRES_PER_M3, "t": hours}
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
    rule = norm.limit("storage.minimum", **facts)
    if rule is not None and rule.min is not None and rule.min > m3:
        formula, m3 = f"max({formula}, {{Vmin}})", rule.min
        terms["Vmin"] = rule.min
        givens = (Given.from_rule(text("storage.smallest"), rule.min, "m³", rule),)
    return _Part(m3, givens, (Working(text("storage.required"), "V", formula, terms, m3, "m³"),))
