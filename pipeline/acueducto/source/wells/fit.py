"""A model fitted to a pump test: its estimates, its curves and how far to trust it."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import stdtrit

from acueducto.campaign.sources import AquiferModel
from acueducto.core.arrays import Floats
from acueducto.ingest.pumptest.model import WELL_RADIUS_UNDER_M
from acueducto.words import Text, text

CONFIDENCE = 0.95
# A fit is poor past any of these.
_LEAST_EXPLAINED = 0.90
_WIDEST_INTERVAL = 2.0  # its upper end over its lower
_LATE_MISFIT = 0.10  # of the largest drawdown
# No aquifer stores more than its pores hold, or less than water's own compressibility gives.
_STORATIVITY_RANGE = (1e-7, 0.5)


class CannotFit(Exception):
    """The readings do not allow this model; `words` says why."""

    def __init__(self, words: Text) -> None:
        super().__init__(words)
        self.words = words


@dataclass(frozen=True)
class Estimate:
    """A value and its 95 % confidence interval, which is None where the readings set no bound."""

    value: float
    interval: tuple[float, float] | None = None


@dataclass(frozen=True)
class Curve:
    """The readings of one well that were fitted, beside the model's values.

    In a recovery fit, time is Agarwal's and the values are the rise since the stop, or the
    residual drawdown if the level at the stop was not read.
    """

    well: str
    distance_m: float | None
    time_min: tuple[float, ...]
    observed_m: tuple[float, ...]
    fitted_m: tuple[float, ...]


@dataclass(frozen=True)
class Fit:
    model: AquiferModel
    transmissivity_m2d: Estimate
    rmse_m: float
    r_squared: float
    curves: tuple[Curve, ...]
    storativity: Estimate | None = None  # None where the distance is not known
    resistance_d: Estimate | None = None  # of the aquitard
    linear_loss_sm2: Estimate | None = None  # b of a step test, with time in seconds
    well_loss_s2m5: Estimate | None = None  # C
    window_min: tuple[float, float] | None = None  # Cooper-Jacob's valid readings
    doubts: tuple[Text, ...] = ()  # why the fit is poor; none if it is good

    def summary(self) -> dict[str, Any]:
        figures: dict[str, Any] = {"model": self.model, "storativity": None}
        for name in (
            "transmissivity_m2d", "storativity", "resistance_d", "linear_loss_sm2", "well_loss_s2m5"
        ):  # fmt: skip
            estimate: Estimate | None = getattr(self, name)
            if estimate:
                figures[name] = estimate.value
                figures[f"{name}_ci95"] = list(estimate.interval) if estimate.interval else None
        if self.window_min:
            figures["window_min"] = list(self.window_min)
        return figures | {
            "readings": sum(len(curve.time_min) for curve in self.curves),
            "rmse_m": self.rmse_m,
            "r_squared": self.r_squared,
            "good_fit": not self.doubts,
        }


def margins(jacobian: Floats, residuals: Floats, gradients: Floats) -> Floats:
    """Half the confidence interval of each quantity, given its gradient in the parameters.

    Residuals that run in streaks carry less information than their count, so the variance is
    widened by (1 + ρ)/(1 − ρ), ρ being their lag-1 autocorrelation.
    """
    count, unknowns = jacobian.shape
    squares = float(residuals @ residuals)
    streak = float(residuals[1:] @ residuals[:-1]) / squares if squares else 0.0
    streak = min(max(streak, 0.0), 0.95)
    variance = squares / (count - unknowns) * (1 + streak) / (1 - streak)
    scale = np.linalg.norm(jacobian, axis=0) + 1e-300
    _, singular, axes = np.linalg.svd(jacobian / scale, full_matrices=False)
    with np.errstate(over="ignore", invalid="ignore"):
        spread = (gradients / scale) @ axes.T / np.maximum(singular, 1e-14)
        deviation = np.sqrt(variance * np.sum(spread**2, axis=1))
    return np.asarray(stdtrit(count - unknowns, (1 + CONFIDENCE) / 2) * deviation)


def from_log(log_value: float, margin: float) -> Estimate:
    """The estimate of a positive quantity that was fitted as its logarithm."""
    value = math.exp(min(max(log_value, -700), 600))
    if not margin < 30:
        return Estimate(value)
    return Estimate(value, (value * math.exp(-margin), value * math.exp(margin)))


def r_squared(observed: Floats, fitted: Floats) -> float:
    spread = float(np.var(observed))
    return 1 - float(np.mean((observed - fitted) ** 2)) / spread if spread else 0.0


def doubts_about(fit: Fit) -> tuple[Text, ...]:
    doubts = []
    if fit.r_squared < _LEAST_EXPLAINED:
        doubts.append(text("pump_test.doubt.scatter", percent=100 * max(fit.r_squared, 0.0)))
    interval = fit.transmissivity_m2d.interval
    if interval is None or interval[1] > _WIDEST_INTERVAL * interval[0]:
        doubts.append(text("pump_test.doubt.wide", factor=_WIDEST_INTERVAL))
    largest_m = max(abs(value) for curve in fit.curves for value in curve.observed_m)
    if any(_misses_the_end(curve, largest_m) for curve in fit.curves):
        doubts.append(text("pump_test.doubt.late"))
    observed = any((curve.distance_m or 0) >= WELL_RADIUS_UNDER_M for curve in fit.curves)
    least, most = _STORATIVITY_RANGE
    if observed and fit.storativity and not least <= fit.storativity.value <= most:
        doubts.append(text("pump_test.doubt.storativity", value=fit.storativity.value))
    if fit.well_loss_s2m5 and (fit.well_loss_s2m5.interval or (0, 0))[1] < 0:
        doubts.append(text("pump_test.doubt.negative_loss"))
    return tuple(doubts)


def _misses_the_end(curve: Curve, largest_m: float) -> bool:
    """Whether the last readings, on which any forecast rests, lie off the curve beyond noise."""
    residuals = np.array(curve.observed_m) - np.array(curve.fitted_m)
    if len(residuals) < 6:
        return False
    last = max(3, len(residuals) // 10)
    noise = float(np.std(np.diff(residuals))) / math.sqrt(2)
    allowed = max(_LATE_MISFIT * largest_m, 3 * noise / math.sqrt(last))
    return abs(float(residuals[-last:].mean())) > allowed
