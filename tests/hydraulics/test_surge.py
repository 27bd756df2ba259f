import pytest

from acueducto.hydraulics.surge import stop_time_s, wave_speed_ms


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


def test_the_wave_speed_of_paraiso_nortes_outlet_line():
    # Its study takes Allievi's k as 18, which is a modulus of 98.1 / 18 GPa, on the outer 90 mm.
    assert wave_speed_ms(90, 4.3, 98.1 / 18) == pytest.approx(480.2, rel=0.002)
