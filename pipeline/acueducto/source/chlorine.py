"""The chlorine dose, the hypochlorite that it takes and the rate at which that is fed."""

import math
from dataclasses import dataclass, replace
from typing import Literal

from acueducto.campaign.treatment import TreatmentSettings
from acueducto.core.findings import Finding, Status
from acueducto.core.norms import bound_or, cite, strictest
from acueducto.core.units import LITRES_PER_M3, SECONDS_PER_HOUR
from acueducto.core.workings import Given, Origin, Working
from acueducto.ingest.lab.model import Result
from acueducto.source.limits import hold
from acueducto.source.water import SourceWater
from acueducto.system.flows import MainFlow
from acueducto.words import Text, text
from acueducto_rules import Pack, Rule

_ASSUMED_RESIDUAL_MGL = 0.5
# The norm's minimum is for the tap. At the usual rate of decay, half is lost in 33 hours.
_DECAY_ALLOWANCE = 2.0
_ASSUMED_PRODUCT_PERCENT = 65.0
_ASSUMED_SOLUTION_PERCENT = 1.0
# Taken by organic matter, which a lab report does not show.
_BASE_DEMAND_MGL = 1.0
# mg of chlorine taken by 1 mg of each, in the parameter's own basis, from the reactions' masses.
# Ammonia's is the breakpoint, 7.6 for each mg of nitrogen.
_DEMAND = {
    "Fe": {"iron": 0.63},
    "Mn": {"manganese": 1.29},
    "NO2": {"nitrite": 1.54},
    "H2S": {"hydrogen_sulfide": 2.08, "sulfide": 2.21},
    "NH3": {"ammonia": 6.25, "ammonium": 5.90},
}
# Past this, the water needs treating before it is chlorinated.
_HIGH_DOSE_MGL = 5.0
_REFILL_DAYS = 7  # a solution loses its strength if it stands much longer
_DRUMS_L = (20, 60, 120, 250, 450, 600, 750, 1100)


@dataclass(frozen=True)
class Chlorination:
    dose_mgl: float
    residual_mgl: float
    # None where no flow is known.
    flow_m3s: float | None = None
    hypochlorite_kg_day: float | None = None
    feed_lph: float | None = None
    hypochlorite_kg_m3: float | None = None
    givens: tuple[Given, ...] = ()
    workings: tuple[Working, ...] = ()
    doser: Literal["dosing_pump", "drip"] | None = None
    solution_tank_l: float | None = None
    # What organic matter may take of the residual, where a stated dose does not allow for it.
    at_risk_mgl: float = 0.0


def hypochlorite_kg_day(dose_mgl: float, m3_day: float, strength_percent: float) -> float:
    """Dose × daily volume / strength; mg/L is g/m³.

    >>> hypochlorite_kg_day(1.3, 100, 65)
    0.2
    """
    return dose_mgl * m3_day / (10 * strength_percent)


def feed_lph(dose_mgl: float, flow_lps: float, solution_percent: float) -> float:
    """Dose × flow / strength of the solution, in which 1 % is 10,000 mg/L.

    >>> feed_lph(2.0, 5.0, 1.0)
    3.6
    """
    return dose_mgl * flow_lps * SECONDS_PER_HOUR / (10_000 * solution_percent)


def chlorinate(
    water: SourceWater, draw: MainFlow | None, settings: TreatmentSettings, norms: tuple[Pack, ...]
) -> tuple[Chlorination, list[Finding]]:
    rules = [rule for norm in norms if (rule := norm.limit("water.free_chlorine"))]
    stated_mgl = settings.chlorine_residual_mgl
    floor_mgl, target_mgl, origins = _residual_range(rules)
    estimate = _estimated_dose(water, stated_mgl or target_mgl)
    dose_mgl = settings.chlorine_dose_mgl or estimate.value
    # Only the demand that the analysis proves, since the base demand is an assumption.
    proven_mgl = estimate.value - estimate.terms["R"] - _BASE_DEMAND_MGL
    least_mgl = proven_mgl + (stated_mgl or floor_mgl)
    residual_mgl = min(stated_mgl or target_mgl, max(0.0, dose_mgl - proven_mgl))
    spare_mgl = dose_mgl - proven_mgl - residual_mgl
    at_risk_mgl = min(residual_mgl, max(0.0, round(_BASE_DEMAND_MGL - spare_mgl, 9)))
    findings = [_check_residual(water.id, stated_mgl, r) for r in rules] if stated_mgl else []
    origin: Origin = "stated" if residual_mgl == stated_mgl else "designed"
    givens = [*origins, Given(text("treatment.label.residual"), residual_mgl, "mg/L", origin)]
    workings = []
    if settings.chlorine_dose_mgl:
        givens.append(Given(estimate.label, dose_mgl, "mg/L", "stated"))
    else:
        givens.append(Given(text("treatment.label.base"), _BASE_DEMAND_MGL, "mg/L", "assumed"))
        workings.append(estimate)
    if draw is None:
        findings.append(_check_dose(water.id, dose_mgl, least_mgl, None))
        return Chlorination(
            dose_mgl,
            residual_mgl,
            givens=(*givens,),
            workings=(*workings,),
            at_risk_mgl=at_risk_mgl,
        ), findings
    product = settings.hypochlorite_percent or _ASSUMED_PRODUCT_PERCENT
    solution = settings.solution_percent or _ASSUMED_SOLUTION_PERCENT
    flow_lps = draw.flow_m3s * LITRES_PER_M3
    kg_day = hypochlorite_kg_day(dose_mgl, draw.m3_day, product)
    feed = feed_lph(dose_mgl, flow_lps, solution)
    givens += [
        Given(
            text("treatment.label.product"), product, "%", _origin(settings.hypochlorite_percent)
        ),
        Given(text("treatment.label.solution"), solution, "%", _origin(settings.solution_percent)),
    ]
    daily, fed = (
        {"D": dose_mgl, "V": draw.m3_day, "p": product},
        {"D": dose_mgl, "Q": flow_lps, "c": solution},
    )
    workings += [
        Working(
            text("treatment.label.daily"), "M", "{D} × {V} / (10 × {p})", daily, kg_day, "kg/d"
        ),
        Working(
            text("treatment.label.feed"), "q", "{D} × {Q} × 3600 / (10000 × {c})", fed, feed, "L/h"
        ),
    ]
    amounts = text(
        "treatment.amounts", kg=kg_day, product=product, feed=feed, solution=solution, flow=flow_lps
    )
    findings.append(_check_dose(water.id, dose_mgl, least_mgl, amounts))
    chlorination = Chlorination(
        dose_mgl,
        residual_mgl,
        draw.flow_m3s,
        kg_day,
        feed,
        hypochlorite_kg_day(dose_mgl, 1.0, product),
        tuple(givens),
        tuple(workings),
        at_risk_mgl=at_risk_mgl,
    )
    return chlorination, findings


def with_doser(
    dosing: Chlorination, subject: str, draw: MainFlow, pumped: bool
) -> tuple[Chlorination, Finding]:
    """A drip cannot follow a pump's starts and stops, and a gravity supply may have no power."""
    daily_l = (dosing.feed_lph or 0.0) * draw.hours_per_day
    largest_l = max(_DRUMS_L[-1], 100 * math.ceil(daily_l / 100))
    tank_l = next((size for size in _DRUMS_L if size >= _REFILL_DAYS * daily_l), largest_l)
    dosing = replace(dosing, doser="dosing_pump" if pumped else "drip", solution_tank_l=tank_l)
    words = text(
        f"treatment.doser.{dosing.doser}",
        feed=dosing.feed_lph or 0.0,
        ml_min=(dosing.feed_lph or 0.0) * 1000 / 60,
        tank=tank_l,
        days=int(min(_REFILL_DAYS, tank_l / daily_l)),
    )
    return dosing, Finding("treatment.chlorinator", "pass", words, subject)


def _origin(stated: float | None) -> Origin:
    return "assumed" if stated is None else "stated"


def _residual_range(rules: list[Rule]) -> tuple[float, float, tuple[Given, ...]]:
    """The least residual at the tap, the one to dose for so that it lasts, and their ground."""
    floor = strictest(rules, "min", "mg/L")
    floor_mgl = floor.value if floor else 0.0
    # A recommended maximum that leaves no room for decay gives way; a limit does not.
    advised = (bound_or(math.inf, rule, "max", "mg/L") for rule in rules)
    ceilings = [mgl for mgl in advised if mgl > floor_mgl]
    ceilings += (bound_or(math.inf, rule, "max", "mg/L", hard=True) for rule in rules)
    target_mgl = min([max(_DECAY_ALLOWANCE * floor_mgl, _ASSUMED_RESIDUAL_MGL), *ceilings])
    if floor is None:
        return target_mgl, target_mgl, ()
    return floor_mgl, target_mgl, (floor.given(text("treatment.label.least_residual")),)


def _estimated_dose(water: SourceWater, residual_mgl: float) -> Working:
    terms, formula = {"R": residual_mgl, "D0": _BASE_DEMAND_MGL}, "{R} + {D0}"
    dose_mgl = residual_mgl + _BASE_DEMAND_MGL
    for symbol, forms in _DEMAND.items():
        # Two forms of one substance are one measurement, reported twice.
        name = max(forms, key=lambda name: forms[name] * water.highest(name))
        if amount := water.highest(name):
            terms[symbol] = amount
            formula += f" + {forms[name]} × {{{symbol}}}"
            dose_mgl += forms[name] * amount
    return Working(text("treatment.label.dose"), "D", formula, terms, dose_mgl, "mg/L")


def _check_residual(subject: str, residual_mgl: float, rule: Rule) -> Finding:
    outcome = hold(Result(subject, "free_chlorine", "", residual_mgl, "mg/L"), rule)
    words = text("treatment.residual", statement=outcome.text)
    found = Finding(
        "treatment.residual", outcome.status, words, subject, outcome.value, outcome.limit
    )
    return cite(found, rule)


def _check_dose(subject: str, dose_mgl: float, least_mgl: float, amounts: Text | None) -> Finding:
    words = text("treatment.dose", dose=dose_mgl, amounts=amounts or text("treatment.no_flow"))
    status: Status = "pass" if amounts else "unknown"
    if dose_mgl < least_mgl:
        status, words = "warn", text("treatment.low_dose", statement=words, least=least_mgl)
    elif dose_mgl > _HIGH_DOSE_MGL:
        status, words = "warn", text("treatment.high_dose", statement=words)
    elif dose_mgl < (enough_mgl := round(least_mgl + _BASE_DEMAND_MGL, 9)) - 1e-6:
        status, words = "unknown", text("treatment.bare_dose", statement=words, enough=enough_mgl)
    return Finding("treatment.chlorine", status, words, subject, dose_mgl, unit="mg/L")
