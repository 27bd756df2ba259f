import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from acueducto.campaign.plants import PlantUnit
from acueducto.core.calculation import Calculation
from acueducto.design.plant.units import unit_for
from acueducto.source.processes import PRACTICE
from acueducto.source.train import Step
from acueducto_rules import Pack, load_pack


def unit(process, lps, norm=None, ntu=0, **stated):
    record = Calculation(load_pack(norm) if norm else Pack(""), topic="plant")
    step = Step(process, stated=PlantUnit(process=process, **stated))
    return unit_for(step, lps / 1000, ntu, record), record.findings


def test_a_litre_a_second_takes_two_slow_filters_of_four_by_three():
    slow, _ = unit("slow_filtration", 1)
    assert (slow.count, slow.length_m, slow.width_m) == (2, 4.0, 3.0)
    assert (slow.rate_mh, slow.one_out_mh) == pytest.approx((0.15, 0.3))
    assert (slow.water_m, slow.layers[0].depth_m) == (1.2, 0.9)


def test_a_litre_a_second_takes_a_settler_of_5_88_square_metres():
    settler, _ = unit("settler", 1)
    assert settler.area_m2 == pytest.approx(5.88, abs=0.1 * settler.width_m)
    assert 2.8 <= settler.length_m / settler.width_m <= 6
    assert 90 <= settler.minutes <= 240


def test_a_horizontal_filter_is_as_long_as_its_three_stages():
    gravel, _ = unit("horizontal_filter", 1, ntu=150)
    assert gravel.length_m == pytest.approx(1.5 + 1.3 + 1.0)  # 1.48, 1.26 and 0.92, as built
    assert gravel.count * gravel.width_m * gravel.depth_m == pytest.approx(3.6 / 0.4)


def test_the_epas_two_vessels_give_four_minutes_at_seven_gallons_a_square_foot():
    # EPA/600/R-09/017: 36 in across, 27 ft³ in each, 100 gpm.
    depth_m = 27 / (math.pi * 1.5**2) * 0.3048
    vessels, found = unit("arsenic_removal", 6.309, count=2, diameter_m=0.9144, depth_m=depth_m)
    assert vessels.minutes == pytest.approx(4.0, abs=0.05)
    assert vessels.rate_mh / 2.445 == pytest.approx(7, abs=0.1)
    assert [finding.status for finding in found] == ["pass"]


@given(
    st.sampled_from(sorted(PRACTICE)),
    st.floats(0.02, 60),
    st.sampled_from([None, "nton-09001-99", "rne-os", "res-0330-2017"]),
)
def test_what_is_designed_breaks_no_rule(process, lps, norm):
    sized, found = unit(process, lps, norm, ntu=60)
    assert "fail" not in {finding.status for finding in found}
    assert found[0].status == "pass"
    assert sized.rate_mh <= PRACTICE[process].rate_mh * 1.000001


def test_a_stated_filter_that_is_too_small_fails_until_it_has_the_area_that_is_named():
    stated = {"count": 2, "depth_m": 0.9, "width_m": 2}
    _, (own, by_norm, _) = unit("slow_filtration", 1, "nton-09001-99", length_m=2, **stated)
    assert (own.status, by_norm.status, by_norm.limit) == ("fail", "fail", 0.2)
    assert "each needs 6 m²" in own.message("en")
    assert unit("slow_filtration", 1, length_m=3, **stated)[1][0].status == "warn"  # with one out


@pytest.mark.parametrize(("length_m", "status"), [(0.2, "fail"), (1.8, "pass")])
def test_a_horizontal_filter_needs_its_three_gravels_in_clear_water_too(length_m, status):
    sides = {"count": 2, "length_m": length_m, "width_m": 4, "depth_m": 1.5}
    assert unit("horizontal_filter", 1, ntu=20, **sides)[1][0].status == status
