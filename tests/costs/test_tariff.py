import pytest

from acueducto.campaign.economics import Economics
from acueducto.costs.tariff import Service, running_costs
from price_lists import price_list
from support import GEODATA, run_stages
from waterworks import flows_of

# 120 m³ a day is 3650 m³ a month.
SERVICE = Service(
    120 / 86400, 100, flows_of(("well", "tank", 7, 12)), {"well-tank": 0.5}, {"well": 0.002}
)
ECONOMICS = Economics(interest_percent=5, years=9, energy_per_kwh=0.2, maintenance_per_year=600)


def test_the_tariff_shares_energy_chlorine_upkeep_and_wages(tmp_path):
    rows = price_list(tmp_path, "hypochlorite,,kg,,10").rows
    tariff = running_costs(SERVICE, ECONOMICS, {"Operador": 212}, rows)
    assert [line.amount for line in tariff.lines] == pytest.approx([365, 73, 50, 212])
    assert (tariff.per_household, tariff.per_m3) == pytest.approx((7, 700 / 3650))
    assert tariff.unpriced == ()


def test_with_no_prices_it_is_unknown_and_the_operator_is_not_forgotten():
    tariff = running_costs(SERVICE, None, {}, ())
    assert (tariff.monthly, tariff.per_household, len(tariff.unpriced)) == (None, None, 3)


def test_an_example_pays_for_todays_water_not_the_design_years():
    tariff = run_stages(GEODATA / "unipampa", "tariff")["tariff"]
    assert tariff.m3_month == pytest.approx(2400 * 0.220 * 365 / 12)
    assert tariff.households == 400
