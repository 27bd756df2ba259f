import math

import numpy as np
import pytest

from acueducto.core.units import GRAVITY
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
