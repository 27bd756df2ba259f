"""The five ways to read a pump test, each fitted by least squares on drawdown."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.optimize import least_squares

from acueducto.campaign.sources import AquiferModel
from acueducto.core.arrays import Floats
from acueducto.core.units import SECONDS_PER_DAY
from acueducto.ingest.pumptest.model import PumpTest
from acueducto.ingest.pumptest.schedule import flow_at, steps_of
from acueducto.source.wells.fit import (
    CannotFit,
    Estimate,
    Fit,
    doubts_about,
    from_log,
    margins,
    r_squared,
)
from acueducto.source.wells.functions import hantush_w, superposed, theis_w
from acueducto.source.wells.readings import (
    Readings,
    aquifer_wells,
    since_change_s,
    while_pumping,
    while_recovering,
)
from acueducto.words import text

COOPER_JACOB_U = 0.05
_LOG_DAY = math.log(SECONDS_PER_DAY)
# Bounds on ln T (m²/s), ln S and ln c (s). S is left very free: in a pumped well it takes up skin.
_LOWER, _UPPER = np.array([-25.0, -300.0, -5.0]), np.array([10.0, 15.0, 320.0])


def fit_model(test: PumpTest, model: AquiferModel) -> Fit:
    """Raises CannotFit where the readings do not allow the model."""
    if not any(period.flow_m3s for period in test.periods):
        raise CannotFit(text("pump_test.cannot.no_rate"))
    if not test.readings:
        raise CannotFit(text("pump_test.cannot.few", count=0, least=4))
    fit = _MODELS[model](test)
    return replace(fit, doubts=doubts_about(fit))


def _theis(test: PumpTest) -> Fit:
    return _type_curve("theis", while_pumping(test, aquifer_wells(test)))


def _hantush(test: PumpTest) -> Fit:
    return _type_curve("hantush", while_pumping(test, aquifer_wells(test)))


def _recovery(test: PumpTest) -> Fit:
    readings = while_recovering(test, aquifer_wells(test))
    if len(readings.time_s):
        return _type_curve("recovery", readings)
    # With no level read at the stop, Theis's s′ = Q·ln(t/t′)/(4πT) still gives T, though not S.
    readings = while_recovering(test, aquifer_wells(test), residual=True)
    _require(readings, 2)
    log_time = -readings.periods[0].flow_m3s * np.log(readings.time_s)
    design = np.column_stack([log_time, np.ones(len(log_time))])
    slope, offset = _linear(design, readings.drawdown_m)
    fitted_m = slope * log_time + offset
    (margin,) = margins(design, fitted_m - readings.drawdown_m, np.array([[1 / slope, 0]]))
    return _fit("recovery", readings, fitted_m, -math.log(4 * math.pi * slope), margin)


def _drawdown_m(readings: Readings, logs: Floats) -> Floats:
    """s = Σ ΔQ·W/(4πT), for ln T, ln S and, in a leaky aquifer, ln c."""
    transmissivity, storativity, *resistance = np.exp(logs)
    distance_m = readings.distance_m

    def well_function(elapsed_s: Floats) -> Floats:
        u = distance_m**2 * storativity / (4 * transmissivity * elapsed_s)
        if resistance:
            return hantush_w(u, distance_m / np.sqrt(transmissivity * resistance[0]))
        return theis_w(u)

    total = superposed(readings.periods, readings.time_s, well_function)
    return np.asarray(total / (4 * math.pi * transmissivity))


def _first_guess(readings: Readings) -> Floats:
    """The best ln T and ln S on a grid of S/T; for each, T follows by linear least squares."""
    scale = float(np.log(np.median(4 * readings.time_s / readings.distance_m**2)))
    guesses = []
    for log_ratio in scale + np.array([-150, -80, -50, -35, *np.arange(-25.0, 3.0)]):
        shape = _drawdown_m(readings, np.array([0.0, log_ratio]))
        factor = float(shape @ readings.drawdown_m) / (float(shape @ shape) or 1.0)
        if factor > 0:
            misfit = float(np.sum((factor * shape - readings.drawdown_m) ** 2))
            guesses.append((misfit, -math.log(factor), log_ratio - math.log(factor)))
    if not guesses:
        raise CannotFit(text("pump_test.cannot.no_trend"))
    return np.array(min(guesses)[1:])


def _type_curve(model: AquiferModel, readings: Readings) -> Fit:
    unknowns = 3 if model == "hantush" else 2
    _require(readings, unknowns)
    starts = [_first_guess(readings)]
    if model == "hantush":
        # Leakage shows from about t = S·c: try that before, near and after the test's end.
        log_t, log_s = starts[0]
        log_end = math.log(readings.time_s.max())
        starts = [np.array([log_t, log_s, log_end - log_s + shift]) for shift in (-3, 0, 3)]
    lower, upper = _LOWER[:unknowns], _UPPER[:unknowns]
    size_m = float(np.abs(readings.drawdown_m).max())
    solutions = (
        least_squares(
            lambda logs: (_drawdown_m(readings, logs) - readings.drawdown_m) / size_m,
            np.clip(start, lower + 1e-6, upper - 1e-6),
            bounds=(lower, upper),
            max_nfev=200,
        )
        for start in starts
    )
    best = min(solutions, key=lambda solution: solution.cost)
    margin = margins(best.jac, best.fun, np.eye(unknowns))
    fit = _fit(model, readings, _drawdown_m(readings, best.x), best.x[0], margin[0])
    if not readings.distances_known:
        return fit
    return replace(
        fit,
        storativity=from_log(best.x[1], margin[1]),
        resistance_d=from_log(best.x[2] - _LOG_DAY, margin[2]) if unknowns == 3 else None,
    )


def _cooper_jacob(test: PumpTest) -> Fit:
    """s = Σ ΔQ·ln(2.25·T·t/(r²S))/(4πT), on the readings with u < 0.05.

    u depends on the fit, so the window starts from Theis's and is narrowed until it holds.
    """
    readings = while_pumping(test, aquifer_wells(test))
    _require(readings, 2)
    log_t, log_s = _first_guess(readings)
    reach = readings.distance_m**2 / (4 * since_change_s(steps_of(test), readings.time_s))
    log_u_over_ratio = np.log(reach / COOPER_JACOB_U)
    valid = log_u_over_ratio + log_s - log_t < 0
    for attempt in range(len(valid) + 10):
        if valid.sum() < 4:
            raise CannotFit(text("pump_test.cannot.no_window", u=COOPER_JACOB_U))
        window = readings.where(valid)
        flow_m3s = flow_at(window.periods, window.time_s)
        log_time = superposed(window.periods, window.time_s, np.log)
        design = np.column_stack([log_time - flow_m3s * np.log(window.distance_m**2), flow_m3s])
        slope, offset = _linear(design, window.drawdown_m)
        log_ratio = math.log(2.25) - offset / slope  # ln(S/T)
        holds = log_u_over_ratio + log_ratio < 0
        # The window may grow at first; later it only shrinks, so that it cannot oscillate.
        holds = holds if attempt < 5 else holds & valid
        if (holds == valid).all():
            break
        valid = holds
    fitted_m = design @ np.array([slope, offset])
    gradients = np.array([[-1 / slope, 0], [offset / slope**2 - 1 / slope, -1 / slope]])
    margin = margins(design, fitted_m - window.drawdown_m, gradients)
    log_t = -math.log(4 * math.pi * slope)
    return replace(
        _fit("cooper-jacob", window, fitted_m, log_t, margin[0]),
        storativity=from_log(log_t + log_ratio, margin[1]) if window.distances_known else None,
        window_min=(float(window.time_s.min()) / 60, float(window.time_s.max()) / 60),
    )


def _step(test: PumpTest) -> Fit:
    """Eden and Hazel: s = Σ ΔQᵢ·ln(t − tᵢ)/(4πT) + bQ + CQ², on all the pumped well's readings."""
    nearest = min(test.series, key=lambda well: well.distance_m or 0)
    readings = while_pumping(test, [nearest])
    _require(readings, 3)
    flow_m3s = flow_at(readings.periods, readings.time_s)
    if rates_tested(test) < 2 or not np.ptp(flow_m3s):
        raise CannotFit(text("pump_test.cannot.one_rate"))
    log_time = superposed(readings.periods, readings.time_s, np.log)
    design = np.column_stack([log_time, flow_m3s, flow_m3s**2])
    slope, linear, quadratic = _linear(design, readings.drawdown_m)
    fitted_m = design @ np.array([slope, linear, quadratic])
    margin = margins(design, fitted_m - readings.drawdown_m, np.diag([1 / slope, 1, 1])).tolist()
    return replace(
        _fit("step", readings, fitted_m, -math.log(4 * math.pi * slope), margin[0]),
        linear_loss_sm2=Estimate(linear, (linear - margin[1], linear + margin[1])),
        well_loss_s2m5=Estimate(quadratic, (quadratic - margin[2], quadratic + margin[2])),
    )


def rates_tested(test: PumpTest) -> int:
    """How many different rates were each held for a fair share of the test."""
    steps = [step for step in steps_of(test) if step.flow_m3s]
    lengths = [step.end_s - step.start_s for step in steps]
    # A few minutes spent setting the valve are not a step.
    least_s = min(0.05 * sum(lengths), 1800)
    flows = sorted(
        s.flow_m3s for s, length in zip(steps, lengths, strict=True) if length >= least_s
    )
    return sum(flow > 1.05 * lower for lower, flow in zip([0.0, *flows], flows, strict=False))


def _linear(design: Floats, drawdown_m: Floats) -> list[float]:
    """The least-squares coefficients, of which the first is the slope against log time."""
    scale = np.linalg.norm(design, axis=0)
    coefficients: list[float] = (np.linalg.lstsq(design / scale, drawdown_m)[0] / scale).tolist()
    if coefficients[0] * scale[0] <= 1e-9 * np.linalg.norm(drawdown_m):
        raise CannotFit(text("pump_test.cannot.no_trend"))
    return coefficients


def _require(readings: Readings, unknowns: int) -> None:
    if len(readings.time_s) < unknowns + 2:
        count = len(readings.time_s)
        raise CannotFit(text("pump_test.cannot.few", count=count, least=unknowns + 2))
    if not np.ptp(readings.drawdown_m):
        raise CannotFit(text("pump_test.cannot.no_trend"))


def _fit(
    model: AquiferModel, readings: Readings, fitted_m: Floats, log_t: float, margin: float
) -> Fit:
    return Fit(
        model,
        from_log(log_t + _LOG_DAY, margin),
        rmse_m=float(np.sqrt(np.mean((fitted_m - readings.drawdown_m) ** 2))),
        r_squared=r_squared(readings.drawdown_m, fitted_m),
        curves=readings.curves(fitted_m),
    )


_MODELS: dict[AquiferModel, Callable[[PumpTest], Fit]] = {
    "theis": _theis,
    "cooper-jacob": _cooper_jacob,
    "hantush": _hantush,
    "recovery": _recovery,
    "step": _step,
}
