import math

import numpy as np
import pytest

from acueducto.core.units import GRAVITY
from acueducto.hydraulics.boundaries import AirValve, AirVessel, ReliefValve, RunningPump
from acueducto.hydraulics.pumps import PumpCurve, typical_curve
from acueducto.hydraulics.transient import REACHES, Conduit, simulate

BORE_M, WAVE_MS, HEAD_M = 0.2, 1000.0, 300.0
AREA_M2 = math.pi * BORE_M**2 / 4


def stop(conduits, stop_s, event="valve_closure", profile=None, head_m=HEAD_M, **more):
    """Stops 1 m/s of a 200 mm pipe."""
    level = [(0, 0), (sum(conduit.length_m for conduit in conduits), 0)]
    return simulate(
        event,
        conduits,
        profile or level,
        flow_m3s=AREA_M2,
        fixed_head_m=head_m,
        stop_s=stop_s,
        vapour_pressure_m=-10,
        **more,
    )


@pytest.mark.parametrize("event", ["valve_closure", "pump_trip"])
@pytest.mark.parametrize("stop_s", [0, 1.5])
def test_a_stop_within_a_round_trip_gives_joukowskys_surge(event, stop_s):
    run = stop([Conduit(1000, BORE_M, WAVE_MS)], stop_s, event)
    assert max(run.max_head_m) - HEAD_M == pytest.approx(WAVE_MS / GRAVITY)
    assert HEAD_M - min(run.min_head_m) == pytest.approx(WAVE_MS / GRAVITY)


def test_the_head_swings_with_a_period_of_four_lengths_over_the_wave_speed():
    run = stop([Conduit(1500, BORE_M, WAVE_MS)], 0)
    high = np.array(run.end_head_m) > HEAD_M + 1
    rises = np.array(run.time_s)[1:][high[1:] & ~high[:-1]]
    assert np.diff(rises) == pytest.approx([6, 6, 6], abs=0.1)


@pytest.mark.parametrize(("length_m", "stop_s"), [(1000, 7), (1000, 30), (20, 0.3), (20, 600)])
def test_a_slow_closure_gives_michauds_surge(length_m, stop_s):
    run = stop([Conduit(length_m, BORE_M, WAVE_MS)], stop_s)
    assert max(run.max_head_m) - HEAD_M == pytest.approx(2 * length_m / (GRAVITY * stop_s))
    assert len(run.time_s) <= 400


def test_a_wave_passes_a_change_of_pipe_by_the_ratio_of_impedances():
    # Into four times the area, 2/5 of the wave goes on and 3/5 comes back inverted.
    run = stop([Conduit(9000, 2 * BORE_M, WAVE_MS), Conduit(3000, BORE_M, WAVE_MS)], 0)
    at_valve = np.interp([3, 9], run.time_s, run.end_head_m) - HEAD_M
    assert at_valve * GRAVITY / WAVE_MS == pytest.approx([1, 1 - 2 * 3 / 5])


def test_a_rough_main_packs_up_past_its_static_head_when_closed():
    run = stop([Conduit(8000, BORE_M, 400, headloss_m=200)], 0)
    assert run.steady_head_m[-1] == pytest.approx(HEAD_M - 200)
    assert run.min_head_m[-1] == pytest.approx(HEAD_M - 200)
    assert HEAD_M < max(run.max_head_m) < HEAD_M + 400 / GRAVITY


def test_the_envelopes_settle_as_the_grid_is_refined():
    main = [Conduit(12, 0.1, 1300, 3), Conduit(2500, BORE_M, 420, 12), Conduit(900, 0.15, 500, 16)]
    coarse, usual, fine = (stop(main, 4, "pump_trip", reaches=n) for n in (24, REACHES, 384))

    def error(run):
        peaks = max(run.max_head_m) - max(fine.max_head_m)
        return max(abs(peaks), abs(min(run.min_head_m) - min(fine.min_head_m)))

    assert error(usual) < error(coarse)
    assert error(usual) < 0.01 * (max(fine.max_head_m) - min(fine.min_head_m))


def test_the_column_parts_at_a_summit_between_two_points_of_the_grid():
    main = [Conduit(1000, BORE_M, WAVE_MS)]
    hill = [(0, 0), (500, 0), (510, 70), (520, 0), (1000, 0)]
    assert stop(main, 0, "pump_trip", head_m=150).separation is None
    parted = stop(main, 0, "pump_trip", hill, head_m=150).separation
    assert (parted.chainage_m, parted.time_s) == pytest.approx((510, 0.51), abs=0.05)


def small_main(event, wave_ms, devices, headloss_m=0.0, **more):
    """2,000 m of 80 mm at 5 L/s against 80 m, stopped at once."""
    return simulate(
        event,
        [Conduit(2000, 0.08, wave_ms, headloss_m)],
        [(0, 0), (2000, 0)],
        flow_m3s=0.005,
        fixed_head_m=80,
        stop_s=0,
        vapour_pressure_m=-10,
        devices=devices,
        reaches=24,
        **more,
    )


@pytest.mark.parametrize(
    ("litres", "low_m", "high_m", "most_litres"),
    [(50, 45.0, 146.2, 75.2), (100, 53.2, 122.1, 134.1), (200, 59.9, 107.7, 246.8)],
)
def test_a_vessel_swings_as_the_energy_balance_of_a_rigid_column_says(
    litres, low_m, high_m, most_litres
):
    run = small_main("pump_trip", 1219.2, [AirVessel(0, litres / 1000)])
    found = run.min_head_m[0], run.max_head_m[0], 1000 * run.most_air_m3
    assert found == pytest.approx((low_m, high_m, most_litres), rel=0.03)


def test_a_vessel_on_a_rough_main_agrees_with_another_solver():
    # rthym-moc 0.4.1, with steady friction, gives 65.09 m.
    run = small_main("pump_trip", 1219.2, [AirVessel(0, 0.1)], headloss_m=24.02)
    assert run.min_head_m[0] == pytest.approx(65.09, rel=0.02)


def test_a_relief_valve_cuts_the_first_wave_to_where_its_orifice_takes_the_flow():
    # H = 80 + (a / gA) × (Q − Cd A √(2 g H)).
    assert max(small_main("valve_closure", 400, []).max_head_m) == pytest.approx(120.6, abs=0.05)
    run = small_main("valve_closure", 400, [ReliefValve(2000, 0.0127, 90)])
    assert max(run.max_head_m) == pytest.approx(94.07, abs=0.05)


def test_a_wave_that_reaches_a_running_pump_meets_its_curve():
    # C− is H = 300 + B (Q0 + Q) and the curve is H = 600 − 300 Q / Q0, with B Q0 = a v / g.
    pump = RunningPump(PumpCurve((0.0, 2 * AREA_M2), (600.0, 0.0)), 0.0, 1.0)
    run = stop([Conduit(1000, BORE_M, WAVE_MS)], 0, pump=pump)
    rise_m = WAVE_MS / GRAVITY
    share = (300 - rise_m) / (300 + rise_m)
    assert np.interp(3, run.time_s, run.end_head_m) == pytest.approx(300 + rise_m * (1 + 2 * share))
    assert run.end_head_m[-1] == pytest.approx(600, rel=0.01)


def test_a_light_pump_stops_the_flow_at_once_and_a_heavy_one_follows_the_affinity_laws():
    main, curve = [Conduit(1000, BORE_M, WAVE_MS)], typical_curve(AREA_M2, HEAD_M)
    light = stop(main, 0, "pump_trip", pump=RunningPump(curve, 0.0, 0.01))
    assert light.min_head_m[0] == pytest.approx(HEAD_M - WAVE_MS / GRAVITY)
    heavy = stop(main, 0, "pump_trip", pump=RunningPump(curve, 0.0, 10.0))
    # Before any wave returns: 450 α² − 150 q² = 300 − (a v / g) (1 − q), at α = 1 / 1.1.
    share = max(np.roots([150, WAVE_MS / GRAVITY, 300 - WAVE_MS / GRAVITY - 450 / 1.1**2]))
    expected_m = HEAD_M - WAVE_MS / GRAVITY * (1 - share)
    assert np.interp(1, heavy.time_s, heavy.end_head_m) == pytest.approx(expected_m, abs=0.5)


def test_a_pump_part_way_raises_its_suction_by_as_much_as_it_drops_its_delivery():
    pump = RunningPump(typical_curve(AREA_M2, 250), 150.0, 0.001, chainage_m=400)
    run = stop([Conduit(1000, BORE_M, WAVE_MS)], 0, "pump_trip", head_m=400, pump=pump, reaches=20)
    suction, delivery = np.interp([200, 700], run.chainage_m, run.steady_head_m)
    assert (suction, delivery) == pytest.approx((150, 400))
    assert np.interp(200, run.chainage_m, run.max_head_m) == pytest.approx(150 + WAVE_MS / GRAVITY)
    assert np.interp(700, run.chainage_m, run.min_head_m) == pytest.approx(400 - WAVE_MS / GRAVITY)


def test_a_float_valve_gives_allievis_rise_for_a_slow_closure():
    # ΔH / H0 = K / 2 + √(K + K² / 4), with K = (L v / g H0 T)².
    run = stop([Conduit(1000, BORE_M, WAVE_MS)], 25, "float_closure", float_valve_m=10, reaches=24)
    k = (1000 / (GRAVITY * 10 * 25)) ** 2
    assert max(run.max_head_m) - HEAD_M == pytest.approx(
        10 * (k / 2 + (k + k * k / 4) ** 0.5), 0.03
    )


def test_an_air_valve_keeps_its_summit_at_the_atmosphere():
    hill = [(0, -200), (499, -200), (500, 70), (501, -200), (1000, -200)]
    main = [Conduit(1000, BORE_M, WAVE_MS)]
    run = stop(main, 0, "pump_trip", hill, head_m=150, devices=[AirValve(500)], reaches=24)
    assert run.separation is None
    assert np.interp(500, run.chainage_m, run.min_pressure_m) == pytest.approx(0, abs=1e-6)
