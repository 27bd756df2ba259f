import csv
import math

import pytest

from acueducto.campaign.power import Power
from acueducto.core.calculation import Calculation
from acueducto.core.findings import InputRefused
from acueducto.costs.power import plate_of
from acueducto.design.power.motor import size_cable
from acueducto.design.power.solar import check_shared_source, size_array
from acueducto.hydraulics.sun import STEP_H, Plane, on_plane_w_m2
from acueducto.ingest.sunshine import Sunshine
from acueducto_rules import Pack
from support import GEODATA, PUBLIC, copy_of, edit, run_stages

WORKED = PUBLIC / "worked"
CURVES = (
    "curves = [{ head_m = 40, power_w = [400, 3000], flow_lpm = [20, 200] },"
    " { head_m = 70, power_w = [700, 3000], flow_lpm = [20, 120] }]"
)


def record():
    return Calculation(Pack(""), topic="power")


def village(tmp_path, *edits, stages=("power",)):
    folder = copy_of("solar-village", tmp_path)
    for old, new in edits:
        edit(folder / "campaign.toml", old, new)
    return run_stages(folder, *stages)


def supplied(line):
    return "price_per_wp = 30", f"price_per_wp = 30\n{line}"


def statuses(result):
    return {finding.check: finding.status for finding in result.findings}


@pytest.fixture(scope="module")
def designed():
    return run_stages(GEODATA / "solar-village", "power", "alternatives", "budget", "well_works")


@pytest.mark.parametrize("latitude", [-35, 0, 13])
def test_a_level_array_receives_the_months_irradiation(latitude):
    days_wh = on_plane_w_m2(Plane(latitude, 0, 0), 2, 5.0).sum(axis=1) * STEP_H
    assert days_wh.mean() == pytest.approx(5000, rel=0.002)
    assert days_wh.min() < 3500 < 6000 < days_wh.max()


@pytest.mark.skipif(not WORKED.is_dir(), reason="needs the public data")
def test_monthly_values_give_the_worst_month_of_an_hourly_year():
    def rows(name):
        return list(csv.DictReader((WORKED / name).read_text("utf-8").splitlines()))

    def figures(table, name):
        return tuple(float(row[name]) for row in table)

    points = rows("solar_pump_at_25m.csv")
    curve = {"power_w": figures(points, "power_w"), "flow_lpm": figures(points, "flow_l_min")}
    for site, latitude in (("Lima", -12.0), ("Arequipa", -16.32)):
        months = [row for row in rows("solar_two_sites.csv") if row["site"] == site]
        sun = Sunshine(latitude, figures(months, "ghi_kwh_m2_day"), figures(months, "air_c"))
        for wp in (600, 1000):
            power = Power(
                main="m", kind="solar", array_wp=wp, tilt_deg=15, curves=[curve | {"head_m": 25}]
            )
            pump = size_array(power, sun, 25, 0.001, 5, record())
            hourly = min(figures(months, f"hourly_{wp}wp_m3_day"))
            assert pump.marginal == ((site, wp) == ("Lima", 600))
            assert pump.marginal or min(pump.m3_day) == pytest.approx(hourly, rel=0.1)


def test_the_array_is_the_smallest_that_gives_the_peak_day(designed, tmp_path):
    solar = designed["power"].by_id["impulsion"].solar
    assert min(solar.m3_day) >= designed["demand"].max_day_m3s * 86400
    smaller = village(tmp_path, supplied(f"array_wp = {solar.array_wp - 400}"))
    assert statuses(smaller["power"])["pump.capacity"] == "fail"


def test_the_tank_keeps_two_dull_days(designed):
    need = designed["tanks"].by_id["tanque"].need
    assert need.reserve_m3 == pytest.approx(2 * 86400 * designed["demand"].average_m3s)


def test_the_budget_has_the_well_and_the_panels_and_no_electricity(designed):
    items = {item.key: item for item in designed["budget"].items}
    ring_m2 = math.pi / 4 * (0.254**2 - 0.1524**2)
    assert items["gravel_pack@pozo"].quantity == pytest.approx(50 * ring_m2, abs=0.01)
    assert (items["casing@pozo"].quantity, items["cable@impulsion"].quantity) == (42, 40)
    assert items["solar_panel@impulsion"].unit_price == 400 * 30
    assert "kWh" not in [line.unit.say("en") for line in designed["tariff"].lines]


def test_alternatives_pay_for_their_own_power_and_replacements(designed):
    _, grid, diesel = designed["alternatives"].appraisals
    assert statuses(designed["alternatives"])["alternative.storage"] == "warn"
    annuity, pump = (1 - 1.08**-20) / 0.08, grid.mains.by_id["impulsion"].pump
    bill = 7.5 * pump.energy_kwh_year + 12 * 600 * pump.electric_power_kw
    new_pump = 70000 / 1.08**10
    assert grid.present_value - grid.capital == pytest.approx(annuity * bill + new_pump, rel=0.005)
    generators = 90000 * (1.08**-7 + 1.08**-14 - 1.08**-20 / 7)
    fuel = annuity * 48 * 0.4 * diesel.energy_kwh_year
    assert diesel.present_value - diesel.capital == pytest.approx(
        fuel + generators + new_pump, rel=0.001
    )


def test_a_noon_flow_past_the_mains_is_no_pass_until_it_is_stated(tmp_path):
    strong = supplied(f"array_wp = 4000\n{CURVES}")
    power = village(tmp_path / "a", strong)["power"]
    assert statuses(power)["main.surge_envelope"] == "unknown"
    assert statuses(power)["pump.yield"] == "fail"
    noon = math.ceil(power.by_id["impulsion"].solar.noon_m3s * 1e5) / 100
    stated = village(tmp_path / "b", strong, ("route =", f"flow_lps = {noon}\nroute ="))
    assert "main.surge_envelope" not in statuses(stated["power"])


@pytest.mark.parametrize(
    ("change", "says"),
    [
        (("[4.9, 5.6,", "[5.6,"), "has 11 values"),
        (("[4.9,", "[17.6,"), "January has 17.60"),
        (("= 13.1", "= -3.1"), "the site is at 13.1"),
        (('main = "impulsion"\nkind', 'main = "otra"\nkind'), "must be a pumped main"),
        (supplied(CURVES.replace("40,", "10,").replace("70,", "20,")), "Add the curve"),
        (("pump_setting_m = 30", "pump_setting_m = 70"), "do not fit"),
    ],
)
def test_what_cannot_be_so_is_refused(tmp_path, change, says):
    with pytest.raises(InputRefused, match=says):
        village(tmp_path, change)


def test_a_pump_over_the_water_fails_and_a_measured_one_has_its_efficiency(tmp_path):
    measured = supplied("measured_kw = 2\nmeasured_lps = 1\nmeasured_head_m = 51")
    high = ("pump_setting_m = 30", "pump_setting_m = 15")
    results = village(tmp_path, measured, high, stages=("power", "well_works"))
    assert statuses(results["well_works"])["source.available_drawdown"] == "fail"
    assert results["power"].by_id["impulsion"].efficiency_percent == pytest.approx(25, abs=0.05)


def test_a_cable_is_sized_for_its_drop_and_for_its_heat():
    power = Power(main="m", voltage_v=230, current="single-phase")
    # 10 A: 2 × 0.0217 × 100 × 10 / 6.9 V asks for 6.3 mm².
    assert size_cable(power, 1840, 100, record()).awg == "8"
    # 20 A, and a quarter more, over one metre.
    assert size_cable(power, 3680, 1, record()).awg == "10"
    thin = record()
    size_cable(power.model_copy(update={"cable_mm2": 4}), 1840, 100, thin)
    assert statuses(thin) == {"pump.cable": "fail"}


def test_a_priced_pump_is_held_against_the_designed_one():
    plate = plate_of("Bomba de 3 hp, q=85 gpm, ctd=70', 1/60/230 v")
    assert plate == pytest.approx({"hp": 3, "L/s": 5.363, "m": 21.336}, abs=0.001)
    results = run_stages(GEODATA / "nuevos-horizontes", "priced_pumps")
    assert statuses(results["priced_pumps"]) == {"budget.pump": "warn"}


def test_a_price_list_prices_the_well_and_the_cable(tmp_path):
    folder = copy_of("solar-village", tmp_path)
    prices = "key,description,unit,price\ndrilling,Perforar,m,900\ncable,Cable,m,70\n"
    (folder / "precios.csv").write_text(prices, "utf-8")
    edit(folder / "campaign.toml", "[files]", '[files]\nprices = "precios.csv"')
    amounts = {item.key: item.amount for item in run_stages(folder, "budget")["budget"].items}
    assert (amounts["drilling@pozo"], amounts["cable@impulsion"]) == (60 * 900, 40 * 70)


def test_a_solar_pump_does_not_run_at_night(tmp_path):
    hours = ('kind = "pumped"', 'kind = "pumped"\nhours_per_day = 20')
    with pytest.raises(InputRefused, match=r"hours_per_day.*8 hours at most"):
        village(tmp_path, hours, stages=("main_flows",))


def test_the_noon_flows_of_one_source_are_added():
    assert check_shared_source({"a": 0.001, "b": 0.0014}, 0.0025) == ()
    (found,) = check_shared_source({"a": 0.0022, "b": 0.0022}, 0.0025)
    assert (found.status, found.value) == ("fail", pytest.approx(4.4))


def test_the_column_reaches_the_pumps_setting(designed):
    (main,) = designed["mains"].by_id.values()
    assert sum(s.length_m for s in main.stretches if s.column) == pytest.approx(30)
