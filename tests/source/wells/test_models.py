import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.special import exp1, k0

from acueducto.ingest.pumptest.model import Period, PumpTest, Series
from acueducto.source.wells.analysis import analyse
from acueducto.source.wells.derivative import diagnose
from acueducto.source.wells.fit import CannotFit
from acueducto.source.wells.forecast import season_time_s
from acueducto.source.wells.functions import hantush_w
from acueducto.source.wells.models import fit_model

DAY = 86400.0
TIMES = np.geomspace(60, DAY, 50)
CONSTANT = (Period(0, 0.01),)


def theis(time_s, t_m2d, s, r, flow=0.01):
    t = t_m2d / DAY
    return flow / (4 * math.pi * t) * exp1(r * r * s / (4 * t * np.maximum(time_s, 1e-30)))


def leaky_w(u, beta):
    def integrand(x):
        return math.exp(-math.exp(x) - beta**2 / 4 * math.exp(-x))

    return quad(integrand, math.log(u), 5, limit=200)[0]


def well(drawdown_m, r=None, time_s=TIMES, noise=0.0, seed=0):
    scatter = np.random.default_rng(seed).normal(0, noise * drawdown_m.max(), len(time_s))
    return Series("", r, tuple(time_s), tuple(drawdown_m + scatter))


def pumping(*series, periods=CONSTANT):
    return PumpTest("", series, periods)


aquifers = given(
    t=st.floats(1.3, 3.5).map(lambda x: 10**x),
    s=st.floats(-5, -3).map(lambda x: 10**x),
    seed=st.integers(0, 10_000),
)


@settings(max_examples=15)
@aquifers
@pytest.mark.parametrize("model", ["theis", "cooper-jacob"])
def test_noisy_tests_give_back_their_aquifer(model, t, s, seed):
    wells = [well(theis(TIMES, t, s, r), r, noise=0.005, seed=seed + r) for r in (10, 30)]
    fit = fit_model(pumping(*wells), model)
    assert fit.transmissivity_m2d.value == pytest.approx(t, rel=0.03)
    assert fit.storativity.value == pytest.approx(s, rel=0.15)
    assert fit.doubts == ()


@settings(max_examples=15)
@aquifers
def test_recovery_gives_back_its_aquifer(t, s, seed):
    time_s = np.concatenate([TIMES, DAY + TIMES / 4])
    drawdown_m = theis(time_s, t, s, 20) - theis(time_s - DAY, t, s, 20)
    periods = (*CONSTANT, Period(DAY, 0))
    series = well(drawdown_m, 20, time_s, 0.002, seed)
    fit = fit_model(pumping(series, periods=periods), "recovery")
    assert fit.transmissivity_m2d.value == pytest.approx(t, rel=0.04)
    assert fit.storativity.value == pytest.approx(s, rel=0.2)


@settings(max_examples=15)
@aquifers
def test_a_variable_rate_gives_back_its_aquifer(t, s, seed):
    drawdown_m = theis(TIMES, t, s, 20) + theis(TIMES - 5000, t, s, 20, -0.004)
    periods = (*CONSTANT, Period(5000, 0.006))
    fit = fit_model(pumping(well(drawdown_m, 20, TIMES, 0.003, seed), periods=periods), "theis")
    assert fit.transmissivity_m2d.value == pytest.approx(t, rel=0.03)
    assert fit.storativity.value == pytest.approx(s, rel=0.15)


@settings(max_examples=5)
@aquifers
def test_a_leaky_aquifer_is_given_back(t, s, seed):
    resistance_d = 0.2 / s  # so that leakage shows well before the day is out
    wells = []
    for r in (10, 40):
        beta = r / math.sqrt(t * resistance_d)
        w = np.array([leaky_w(r * r * s / (4 * t * time / DAY), beta) for time in TIMES])
        wells.append(well(864 / (4 * math.pi * t) * w, r, noise=0.003, seed=seed + r))
    fit = fit_model(pumping(*wells), "hantush")
    assert fit.transmissivity_m2d.value == pytest.approx(t, rel=0.03)
    assert fit.storativity.value == pytest.approx(s, rel=0.1)
    assert fit.resistance_d.value == pytest.approx(resistance_d, rel=0.2)


@pytest.mark.parametrize("beta", [0.001, 0.1, 1, 5])
def test_the_leaky_function_ends_at_de_glees_steady_state(beta):
    assert hantush_w(np.array([1e-14]), np.array([beta]))[0] == pytest.approx(2 * k0(beta), 1e-6)


def test_a_step_test_gives_back_the_well_loss_and_forecasts_other_rates():
    time_s = np.concatenate([3600 * i + np.geomspace(60, 3600, 15) for i in range(4)])
    flow = np.repeat([0.005, 0.010, 0.015, 0.020], 15)
    drawdown_m = 2000 * flow**2
    drawdown_m += sum(theis(time_s - 3600 * i, 150, 1e-4, 0.1, 0.005) for i in range(4))
    periods = tuple(Period(3600.0 * i, 0.005 * (i + 1)) for i in range(4))
    test = pumping(well(drawdown_m, None, time_s, 0.0005), periods=periods)
    analysis = analyse(test, "w", None, None)
    assert analysis.model == "step"
    assert analysis.fit.transmissivity_m2d.value == pytest.approx(150, rel=0.02)
    assert analysis.fit.well_loss_s2m5.value == pytest.approx(2000, rel=0.05)
    wanted_m = theis(57600, 150, 1e-4, 0.1, 0.012) + 2000 * 0.012**2
    assert analysis.response.drawdown_m(0.012, 57600) == pytest.approx(wanted_m, rel=0.01)


def test_about_95_in_100_intervals_hold_the_true_value():
    exact = theis(TIMES, 300, 1e-4, 30)
    fits = [fit_model(pumping(well(exact, 30, noise=0.02, seed=i)), "theis") for i in range(100)]
    intervals = [fit.transmissivity_m2d.interval for fit in fits]
    assert 88 <= sum(low <= 300 <= high for low, high in intervals) <= 99


def test_cooper_jacobs_window_starts_where_u_falls_under_its_limit():
    fit = fit_model(pumping(well(theis(TIMES, 100, 1e-3, 30), 30)), "cooper-jacob")
    valid_from_min = 30**2 * 1e-3 / (4 * 100 * 0.05) * 1440
    assert fit.window_min == pytest.approx((valid_from_min, 1440), rel=0.17)
    with pytest.raises(CannotFit):
        fit_model(pumping(well(theis(TIMES, 100, 1e-3, 300), 300)), "cooper-jacob")


def test_residual_drawdown_alone_gives_transmissivity():
    time_s = DAY + TIMES
    series = well(theis(time_s, 200, 1e-4, 0.1) - theis(TIMES, 200, 1e-4, 0.1), None, time_s)
    fit = fit_model(pumping(series, periods=(*CONSTANT, Period(DAY, 0))), "recovery")
    assert (fit.transmissivity_m2d.value, fit.storativity) == (pytest.approx(200, 1e-3), None)


@pytest.mark.parametrize(
    ("image", "regime"), [(0, "radial"), (1, "steepening"), (-1, "flattening")]
)
def test_the_derivative_shows_a_boundary(image, regime):
    drawdown_m = theis(TIMES, 200, 1e-3, 0.1) + image * theis(TIMES, 200, 1e-3, 400)
    test = pumping(well(drawdown_m, noise=0.001))
    assert diagnose(test, test.series[0]).regime == regime


def test_the_forecast_past_a_barrier_is_cautious():
    def exact(time_s):
        return theis(time_s, 200, 1e-3, 0.1) + theis(time_s, 200, 1e-3, 400)

    response = analyse(pumping(well(exact(TIMES))), "w", None, None).response
    assert response.cautious
    assert response.drawdown_m(0.01, 180 * DAY) == pytest.approx(exact(180 * DAY), rel=0.06)


def test_a_seasons_daily_runs_add_up_to_the_equivalent_time():
    ends_s = np.arange(180) * DAY + 8 * 3600
    summed_m = np.sum(theis(ends_s, 200, 1e-4, 0.1) - theis(ends_s - 8 * 3600, 200, 1e-4, 0.1))
    assert theis(season_time_s(8), 200, 1e-4, 0.1) == pytest.approx(summed_m, rel=0.03)


@pytest.mark.parametrize(
    "drawdown_m",
    [np.zeros(50), np.ones(50), np.linspace(2, 1, 50), np.random.default_rng(1).normal(0, 1, 50)],
)
def test_readings_that_follow_no_model_never_give_a_trusted_answer(drawdown_m):
    analysis = analyse(pumping(well(drawdown_m)), "w", None, None)
    assert analysis.findings[0].status in ("warn", "unknown")
    assert analysis.response is None or analysis.response.cautious
