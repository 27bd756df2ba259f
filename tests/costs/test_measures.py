import math

import pytest

from acueducto.costs.measures import Trench, pressure_tests, stock_lengths, trench_width_m


@pytest.mark.parametrize(("length_m", "lengths"), [(99.09, 18), (278.67, 50), (590.52, 105)])
def test_published_counts_of_lengths(length_m, lengths):
    assert stock_lengths(length_m) == lengths


def test_an_exact_count_gains_no_length():
    assert stock_lengths(300) == 53


@pytest.mark.parametrize(
    ("inches", "width_m"),
    [(0.5, 0.4), (1, 0.4), (1.25, 0.55), (1.5, 0.55), (2, 0.6), (8, 0.6), (10, 0.754)],
)
def test_trench_widths(inches, width_m):
    assert trench_width_m(inches * 25.4) == pytest.approx(width_m)


def test_one_pressure_test_for_each_300_m_or_part():
    assert [pressure_tests(m) for m in (13.3, 300, 300.1, 3300)] == [1, 1, 2, 11]


def test_what_is_dug_is_filled_with_bedding_pipe_and_backfill():
    trench = Trench(250, 0.6, cover_m=1.2, outer_m=0.2, bedding_m=0.1)
    assert trench.excavation_m3 == pytest.approx(250 * 0.6 * 1.5)
    assert trench.backfill_m3 == pytest.approx(225 - 15 - 250 * math.pi * 0.01)
