import pytest

from acueducto.hydraulics.surge import stop_time_s


@pytest.mark.parametrize(
    ("length_m", "head_m", "slope_c", "length_k"),
    [
        (300, 30, 1, 2),
        (499, 149.7, 0.6, 2),
        (501, 200.4, 0.4, 1.5),
        (1500, 90, 1, 1.5),
        (1501, 900, 0, 1),
    ],
)
def test_the_stopping_time_takes_mendiluces_coefficients(length_m, head_m, slope_c, length_k):
    expected_s = slope_c + length_k * length_m * 1.2 / (9.80665 * head_m)
    assert stop_time_s(length_m, 1.2, head_m) == pytest.approx(expected_s)
