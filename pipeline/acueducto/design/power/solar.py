"""A solar pump: its array, sized for the worst month, and the water that it gives."""

import math
from bisect import bisect_left
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from acueducto.campaign.power import Power
from acueducto.core.calculation import Calculation
from acueducto.core.findings import Finding, InputRefused, Status, problem, setting_problem
from acueducto.core.units import LITRES_PER_M3, SECONDS_PER_HOUR
from acueducto.design.mains.model import MainDesign
from acueducto.hydraulics.sun import STEP_H, Plane, above_air_kwh_m2, on_plane_w_m2, watts_per_wp
from acueducto.ingest.sunshine import Sunshine
from acueducto.system.flows import FLOW_TOLERANCE
from acueducto.words import text

_LPM = 60_000  # in a m³/s
_CLEARNESS = (0.1, 0.85)  # that a month can have
# A month is marginal if a tenth less sun takes more than a fifth of its water.
_DIMMER, _MARGINAL_LOSS = 0.9, 0.2
_MOST_OVERSIZE = 4.0  # of the array over the pump's full power
_HEAD_REACH = 0.1  # how far from its curves a pump's flow is still worked out
_GENERIC_PERCENT = 45.0
_GENERIC = ((0.25, 0.15), (0.5, 0.48), (1.0, 1.0))  # shares of full power and of full flow


@dataclass(frozen=True)
class SolarPump:
    array_wp: float
    panels: int
    ghi_kwh_m2_day: tuple[float, ...]
    tilted_kwh_m2_day: tuple[float, ...]
    m3_day: tuple[float, ...]  # on a mean day of each month
    needed_m3_day: float
    noon_m3s: float
    full_power_w: float
    marginal: bool

    @property
    def worst_month(self) -> int:
        """January is 1."""
        return self.m3_day.index(min(self.m3_day)) + 1


@dataclass(frozen=True)
class Curve:
    """Flow by power at the main's head."""

    power_w: tuple[float, ...]
    flow_m3s: tuple[float, ...]

    def flows_m3s(self, watts: NDArray[np.float64]) -> NDArray[np.float64]:
        return np.interp(watts, self.power_w, self.flow_m3s, left=0.0)

    def m3_day(self, watts: NDArray[np.float64]) -> NDArray[np.float64]:
        """By month, from power by month, day and step."""
        days: NDArray[np.float64] = self.flows_m3s(watts).sum(axis=2).mean(axis=1)
        return days * STEP_H * SECONDS_PER_HOUR

    def is_marginal(self, watts: NDArray[np.float64]) -> bool:
        water = self.m3_day(watts)
        worst = water.argmin()
        return bool(self.m3_day(_DIMMER * watts)[worst] <= (1 - _MARGINAL_LOSS) * water[worst])


def impossible_months(sun: Sunshine) -> tuple[Finding, ...]:
    """Against what reaches the top of the atmosphere, which also catches a wrong unit."""
    found = []
    for month, kwh in enumerate(sun.ghi_kwh_m2_day):
        least, most = (k * above_air_kwh_m2(sun.latitude_deg, month) for k in _CLEARNESS)
        if not least <= kwh <= most:
            name = text(f"power.month.{month + 1}")
            words = text("power.sun.impossible", month=name, value=kwh, least=least, most=most)
            stated = setting_problem("sun.ghi_kwh_m2_day", words)
            found.append(problem("sun.value", words, file=sun.file) if sun.file else stated)
    return tuple(found)


def size_array(
    power: Power, sun: Sunshine, head_m: float, flow_m3s: float, need_m3: float, record: Calculation
) -> SolarPump:
    """The fewest panels that give the need in every month, and are not marginal."""
    latitude = record.given("latitude", sun.latitude_deg, "°", "stated")
    plane = Plane(
        latitude,
        record.stated_or("tilt", power.tilt_deg, max(15, round(abs(latitude))), "°"),
        record.stated_or("azimuth", power.azimuth_deg, 180 if latitude >= 0 else 0, "°"),
    )
    kept = 1 - record.stated_or("losses", power.losses_percent, 10, "%") / 100
    airs_c = sun.air_c or (record.given("air", 25, "°C", "assumed"),) * 12
    tilted = [on_plane_w_m2(plane, month, kwh) for month, kwh in enumerate(sun.ghi_kwh_m2_day)]
    per_wp = kept * np.array([watts_per_wp(*month) for month in zip(tilted, airs_c, strict=True)])
    curve = _stated(power, head_m) if power.curves else _generic(head_m, flow_m3s, record)
    panel_wp = record.stated_or("panel", power.panel_wp, 400, "Wp")

    def suffices(panels: int) -> bool:
        watts = panels * panel_wp * per_wp
        return curve.m3_day(watts).min() >= need_m3 and not curve.is_marginal(watts)

    most = math.ceil(_MOST_OVERSIZE * curve.power_w[-1] / panel_wp)
    array_wp = power.array_wp or panel_wp * (1 + bisect_left(range(1, most), True, key=suffices))
    record.given("array", array_wp, "Wp", "stated" if power.array_wp else "designed")
    watts = array_wp * per_wp
    return SolarPump(
        float(array_wp),
        math.ceil(round(array_wp / panel_wp, 6)),
        sun.ghi_kwh_m2_day,
        tuple(float(month.sum(axis=1).mean() * STEP_H / 1000) for month in tilted),
        tuple(curve.m3_day(watts).tolist()),
        need_m3,
        # Clean panels under a break in the clouds reach their rating, in any month.
        float(curve.flows_m3s(np.append(watts, array_wp)).max()),
        curve.power_w[-1],
        curve.is_marginal(watts),
    )


def _generic(head_m: float, flow_m3s: float, record: Calculation) -> Curve:
    """Its controller holds it to the main's flow."""
    efficiency = record.given("generic", _GENERIC_PERCENT, "%", "assumed") / 100
    full_w = 9807 * flow_m3s * head_m / efficiency
    return Curve(tuple(p * full_w for p, _ in _GENERIC), tuple(q * flow_m3s for _, q in _GENERIC))


def _stated(power: Power, head_m: float) -> Curve:
    """Between the curves on either side of the head; just outside them, at equal efficiency."""
    curves = sorted(power.curves, key=lambda curve: curve.head_m)
    heads_m = [curve.head_m for curve in curves]
    nearest_m = min(max(head_m, heads_m[0]), heads_m[-1])
    if abs(head_m / nearest_m - 1) > _HEAD_REACH:
        words = text("power.solar.off_curves", main=power.main, head=head_m, nearest=nearest_m)
        raise InputRefused([setting_problem("power.curves", words, subject=power.main)])
    shares = np.linspace(0, 1, 101)  # of the way from each curve's start to its end
    watts, flows = np.zeros_like(shares), np.zeros_like(shares)
    for curve, own in zip(curves, np.eye(len(curves)), strict=True):
        weight = np.interp(nearest_m, heads_m, own)
        along_w = curve.power_w[0] + shares * (curve.power_w[-1] - curve.power_w[0])
        watts += weight * along_w
        flows += weight * np.interp(along_w, curve.power_w, curve.flow_lpm) / _LPM
    return Curve(tuple(watts.tolist()), tuple((flows * nearest_m / head_m).tolist()))


def rate_of(main: MainDesign) -> float:
    """The flow that its pipe and its surge were checked at."""
    return (main.pump.operating_flow_m3s if main.pump else None) or main.flow_m3s


def check_solar(
    pump: SolarPump, main: MainDesign, yield_m3s: float | None, generic: bool, record: Calculation
) -> None:
    water, need = min(pump.m3_day), pump.needed_m3_day
    month = text(f"power.month.{pump.worst_month}")
    key = "short" if water < need else "doubtful" if pump.marginal else "enough"
    statuses: dict[str, Status] = {"short": "fail", "doubtful": "unknown", "enough": "pass"}
    words = text(f"power.solar.{key}", wp=pump.array_wp, month=month, water=water, need=need)
    record.find("pump.capacity", statuses[key], words, water, need, "m³/d")
    if pump.marginal:
        record.find("pump.marginal_sun", "warn", text("power.solar.marginal", month=month))
    if generic:
        words = text("power.solar.generic", watts=pump.full_power_w)
        record.find("pump.generic", "warn", words)
    noon, checked = pump.noon_m3s * LITRES_PER_M3, rate_of(main) * LITRES_PER_M3
    if noon > checked * (1 + FLOW_TOLERANCE):
        words = text("power.solar.unchecked", noon=math.ceil(100 * noon) / 100, checked=checked)
        record.find("main.surge_envelope", "unknown", words, noon, checked, "L/s")
    if yield_m3s is not None:
        most = yield_m3s * LITRES_PER_M3
        over = noon > most * (1 + FLOW_TOLERANCE)
        words = text(f"power.solar.{'overdraws' if over else 'within'}", noon=noon, most=most)
        record.find("pump.yield", "fail" if over else "pass", words, noon, most, "L/s")


def check_shared_source(
    noons_m3s: dict[str, float], yield_m3s: float | None
) -> tuple[Finding, ...]:
    """The sun is highest for all of a source's pumps at once."""
    if len(noons_m3s) < 2 or yield_m3s is None:
        return ()
    noon, most = LITRES_PER_M3 * sum(noons_m3s.values()), LITRES_PER_M3 * yield_m3s
    words = text("power.solar.together", mains=tuple(noons_m3s), noon=noon, most=most)
    found = Finding("pump.yield", "fail", words, next(iter(noons_m3s)), noon, most, "L/s")
    return (found,) if noon > most * (1 + FLOW_TOLERANCE) else ()
