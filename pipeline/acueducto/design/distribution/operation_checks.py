"""What an extended period shows. It rests on an assumed pattern and decay, so it mostly warns."""

from collections.abc import Iterator, Mapping, Sequence

from acueducto.campaign.hydraulics import OperationSettings
from acueducto.core.findings import Finding, Status, some
from acueducto.core.norms import cite, strictest
from acueducto.hydraulics.epanet.extended import STEP_H
from acueducto.words import text
from acueducto_rules import Pack

USUAL_MAX_AGE_H = 72.0
USUAL_MIN_CHLORINE_MGL = 0.2  # where no water norm sets one
_TRACE_MGL = 0.001
_MINUTE_H = 1 / 60
_SETTLED_SHARE = 0.6  # of the run; older water than this is still ageing when it ends


def runs_dry(empty_h: float, days: int) -> bool:
    """A tank that holds just what its day needs touches its floor, and that counts as a step."""
    return empty_h > (STEP_H + _MINUTE_H) * days


def check_level(
    tank: str, lowest_percent: float, empty_h: float, sinking: bool, days: int
) -> Finding:
    if empty_h and not runs_dry(empty_h, days):
        words = text("operation.no_reserve", tank=tank, days=days)
        return Finding("operation.tank_level", "warn", words, tank, 0.0, 0.0, "%")
    if empty_h:
        words = text("operation.runs_dry", tank=tank, hours=empty_h, days=days)
        return Finding("operation.tank_level", "fail", words, tank, empty_h, 0.0, "h")
    key = "operation.sinks" if sinking else "operation.holds"
    words = text(key, tank=tank, percent=lowest_percent, days=days)
    return Finding(
        "operation.tank_level", "warn" if sinking else "pass", words, tank, lowest_percent, 0.0, "%"
    )


def check_pressure(pressure_m: Mapping[str, float], least_m: float) -> Iterator[Finding]:
    low = sorted(
        (n for n, m in pressure_m.items() if m < least_m - 0.01), key=pressure_m.__getitem__
    )
    if low:
        lowest_m = pressure_m[low[0]]
        words = text("operation.low", nodes=some(low), lowest=lowest_m, least=least_m)
        status: Status = "fail" if lowest_m < 0 else "warn"
        yield Finding("operation.pressure", status, words, low[0], lowest_m, least_m, "m")


def check_age(age_h: Mapping[str, float], run_h: int) -> Iterator[Finding]:
    if not age_h:
        return
    node = max(age_h, key=age_h.__getitem__)
    status: Status = "pass" if age_h[node] <= USUAL_MAX_AGE_H else "warn"
    if status == "pass" and age_h[node] > _SETTLED_SHARE * run_h:
        status = "unknown"
    words = text(f"operation.age_{status}", node=node, age=age_h[node], usual=USUAL_MAX_AGE_H)
    yield Finding("operation.water_age", status, words, node, age_h[node], USUAL_MAX_AGE_H, "h")


def check_chlorine(
    residual_mgl: Mapping[str, float],
    dose_mgl: float | None,
    norms: Sequence[Pack],
    settings: OperationSettings,
) -> Iterator[Finding]:
    """Against the strictest of the water norms. Only a measured decay can make it fail."""
    if not residual_mgl or not dose_mgl:
        yield Finding("operation.chlorine", "unknown", text("operation.no_chlorine"))
        return
    rules = [norm.limit("water.free_chlorine") for norm in norms]
    least, binding = strictest(rules, "min", "mg/L"), strictest(rules, "min", "mg/L", hard=True)
    least_mgl = least.value if least else USUAL_MIN_CHLORINE_MGL
    ranked = sorted(residual_mgl, key=residual_mgl.__getitem__)
    low, lowest_mgl = [n for n in ranked if residual_mgl[n] < least_mgl], residual_mgl[ranked[0]]
    measured = settings.bulk_decay_per_day is not None
    status: Status = "warn" if low else "pass"
    if measured and binding and lowest_mgl < binding.value:
        status = binding.rule.severity
    words = text(
        "operation.chlorine_low" if low else "operation.chlorine_holds",
        nodes=some(low or ranked[:1]),
        lowest=lowest_mgl,
        least=least_mgl,
        # Decay is of first order, so every residual is in proportion to the dose.
        needed=dose_mgl * least_mgl / max(lowest_mgl, _TRACE_MGL),
        dose=dose_mgl,
        caveat="" if measured else text("operation.decay_assumed"),
    )
    finding = Finding("operation.chlorine", status, words, ranked[0], lowest_mgl, least_mgl, "mg/L")
    yield cite(finding, least.rule) if least else finding
