"""Drawdown in the pumped well at other rates and times than those tested."""

import math
from dataclasses import dataclass, replace

import numpy as np

from acueducto.core.units import SECONDS_PER_DAY, SECONDS_PER_HOUR
from acueducto.ingest.pumptest.model import PumpTest, Series
from acueducto.ingest.pumptest.schedule import flow_at, steps_of
from acueducto.source.wells.derivative import diagnose
from acueducto.source.wells.fit import CannotFit, Fit
from acueducto.source.wells.functions import superposed
from acueducto.source.wells.models import fit_model, rates_tested
from acueducto.source.wells.readings import while_pumping

DRY_SEASON_DAYS = 180.0
# Of a well whose own level was not read: the aquifer's drawdown at its wall over that inside it.
ASSUMED_EFFICIENCY = 0.7
_OUTRUN = 1.15


@dataclass(frozen=True)
class Response:
    """s = Q·(b + m·ln t) + C·Q², with s in m, Q in m³/s and t in s; m is 1/(4πT)."""

    b_sm2: float
    m_sm2: float
    c_s2m5: float = 0.0
    least_time_s: float = 1.0  # shorter runs are taken as this long
    cautious: bool = False  # an envelope of the readings, as no model fits them well

    def drawdown_m(self, flow_m3s: float, time_s: float) -> float:
        """
        >>> round(Response(100.0, 10.0, 1000.0).drawdown_m(0.01, math.e), 3)
        1.2
        """
        return flow_m3s * self._linear_sm2(time_s) + self.c_s2m5 * flow_m3s**2

    def flow_m3s(self, drawdown_m: float, time_s: float) -> float:
        """The flow that gives this drawdown.

        >>> round(Response(100.0, 10.0, 1000.0).flow_m3s(1.2, math.e), 6)
        0.01
        """
        linear = self._linear_sm2(time_s)
        return 2 * drawdown_m / (linear + math.sqrt(linear**2 + 4 * self.c_s2m5 * drawdown_m))

    def _linear_sm2(self, time_s: float) -> float:
        return max(self.b_sm2 + self.m_sm2 * math.log(max(time_s, self.least_time_s)), 1e-9)


def season_time_s(hours_per_day: float) -> float:
    """The single run that draws the level as low as the last daily run of a dry season does.

    The days before act as a steady f·Q, and the last run adds (1 − f)·Q, with f = hours/24.
    So ln t = f·ln(season) + (1 − f)·ln(run).

    >>> round(season_time_s(24) / 86400)
    180
    """
    share = hours_per_day / 24
    season_s, run_s = DRY_SEASON_DAYS * SECONDS_PER_DAY, hours_per_day * SECONDS_PER_HOUR
    return math.exp(share * math.log(season_s) + (1 - share) * math.log(run_s))


def pumped_well_response(test: PumpTest, well: Series) -> Response | None:
    """From the well's own readings; None if it has none that show a drawdown."""
    alone = replace(test, series=(well,))
    readings = while_pumping(alone, [well])
    if readings.drawdown_m.max(initial=0) <= 0:
        return None
    try:
        fit = fit_model(alone, "step" if rates_tested(alone) > 1 else "theis")
    except CannotFit:
        fit = None
    slope = _slope_sm2(fit) if fit else 0.0
    loss = max(fit.well_loss_s2m5.value, 0.0) if fit and fit.well_loss_s2m5 else 0.0
    diagnostic = diagnose(alone, well)
    steps = [step for step in steps_of(alone) if step.flow_m3s]
    late_slope = (diagnostic.late_slope_m or 0.0) / steps[0].flow_m3s
    # A barrier met early leaves a steady late slope that is still steeper than the whole fit's.
    outrun = len(steps) == 1 and diagnostic.regime == "radial" and late_slope > _OUTRUN * slope
    trusted = fit is not None and not (fit.doubts or outrun or diagnostic.regime == "steepening")
    if not trusted:
        slope = max(slope, late_slope)

    drawdown_m = np.array(fit.curves[0].fitted_m) if fit and trusted else readings.drawdown_m
    flow_m3s = flow_at(test.periods, readings.time_s)
    log_time = superposed(test.periods, readings.time_s, np.log)
    intercepts = (drawdown_m - slope * log_time - loss * flow_m3s**2) / flow_m3s
    if trusted:
        return Response(float(intercepts[-1]), slope, loss)
    # The line through the worst reading at the end of a step, never run back to earlier times.
    ends = np.searchsorted(readings.time_s, [step.end_s for step in steps], side="right") - 1
    longest_s = max(step.end_s - step.start_s for step in steps)
    response = Response(float(intercepts[ends].max()), slope, loss, longest_s, cautious=True)
    return response if response.drawdown_m(steps[-1].flow_m3s, longest_s) > 1e-3 else None


def aquifer_response(fit: Fit, radius_m: float) -> Response | None:
    """From observation wells alone: Cooper-Jacob at the well's wall, over an assumed efficiency."""
    if fit.storativity is None:
        return None
    slope = _slope_sm2(fit) / ASSUMED_EFFICIENCY
    transmissivity_m2s = fit.transmissivity_m2d.value / SECONDS_PER_DAY
    log_reach = math.log(2.25 * transmissivity_m2s / radius_m**2) - math.log(fit.storativity.value)
    return Response(slope * log_reach, slope, cautious=True) if log_reach > -5 else None


def _slope_sm2(fit: Fit) -> float:
    return SECONDS_PER_DAY / (4 * math.pi * fit.transmissivity_m2d.value)
