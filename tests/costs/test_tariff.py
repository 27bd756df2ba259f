import pytest

from acueducto.campaign.economics import Economics
from acueducto.costs.tariff import Carrier, Dosing, Service, running_costs, shares_carried
from price_lists import price_list
from support import GEODATA, run_stages

PUMP = Carrier("pump", "well", "tank", 300, 300, kwh_m3=0.5)
# 120 m³ a day is 3650 m³ a month.
SERVICE = Service(120 / 86400, 100, {"tank": 1.0}, (PUMP,), (Dosing("well", 0.002),))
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


def test_a_well_also_lifts_what_a_ram_spills():
    mains = (Carrier("well", "w", "low", 90, 90, 1.0), Carrier("ram", "low", "high", 10, 60, None))
    assert shares_carried(mains, {"low": 0.5, "high": 0.5}) == {"well": 3.5, "ram": 0.5}
    assert shares_carried(mains, {}) == {"well": 6, "ram": 1}


def test_two_mains_share_a_tank_as_they_do_their_flows():
    mains = (Carrier("a", "w", "t", 30, 30, 1.0), Carrier("b", "s", "t", 10, 10, None))
    assert shares_carried(mains, {"t": 1.0}) == {"a": 0.75, "b": 0.25}


def test_an_example_pays_for_todays_water_not_the_design_years():
    tariff = run_stages(GEODATA / "unipampa", "tariff")["tariff"]
    assert tariff.m3_month == pytest.approx(2400 * 0.220 * 365 / 12)
    assert tariff.households == 400
