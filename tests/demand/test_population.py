import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from acueducto.campaign.demand import PopulationSettings
from acueducto.core.findings import InputRefused
from acueducto.demand.headcount import Tally, tally
from acueducto.demand.population import project_population
from acueducto.demand.projection import apportion
from acueducto.ingest.census.reader import Census
from acueducto_rules import Pack, load_pack

NO_NORM, NTON, NO_CENSUS = Pack(""), load_pack("nton-09001-99"), Tally()
VILLAGE = Tally({"dwelling": 400, "school": 100}, dwellings=80)
TIPITAPA = {"2005": 101685, "1971": 20315, "1995": 82808}


def projected(norm=NO_NORM, census=NO_CENSUS, region=None, **settings):
    stated = PopulationSettings(**{"base_year": 2020, "design_year": 2040, **settings})
    return project_population(stated, census, norm, {"region": region})


def statuses(result):
    return {finding.check: finding.status for finding in result.findings}


@pytest.mark.parametrize(
    ("method", "people"),
    [
        ("arithmetic", 1400),  # 1000 × 1.4
        ("geometric", 1486),  # 1.02^20 = 1.48595
        ("exponential", 1492),  # e^0.4 = 1.49182
        (["arithmetic", "exponential"], 1446),
    ],
)
def test_each_method_and_a_mean(method, people):
    assert projected(present=1000, growth_percent=2, method=method).design == people


def test_the_rates_between_tipitapas_censuses():
    rates = [i.rate_percent for i in projected(present=430, censuses=TIPITAPA).intervals]
    assert rates == pytest.approx([6.03, 2.07], abs=0.006)


def test_the_several_series_method():
    result = projected(NTON, present=430, growth_percent=[6.03, 2.07, 3.44, 1.45, 3.57, 1.67])
    assert result.design == 820
    assert result.growth.rate_percent == pytest.approx(3.28, abs=0.005)


def test_several_series_of_censuses_average_their_projections():
    doubling, steady = {"2000": 100, "2020": 200}, {"1990": 50, "2010": 50}
    assert projected(present=1000, censuses=[doubling, steady]).design == 1500


@pytest.mark.parametrize(
    ("later", "rate", "status"), [(101, 2.5, "warn"), (103, 3, "pass"), (106, 4, "warn")]
)
def test_a_derived_rate_is_clamped_to_the_norm(later, rate, status):
    result = projected(NTON, present=500, censuses={"2000": 100, "2001": later})
    assert result.growth.rate_percent == pytest.approx(rate)
    assert statuses(result)["population.growth_rate"] == status


def test_a_stated_rate_is_used_and_flagged():
    result = projected(NTON, present=500, growth_percent=6, censuses=TIPITAPA)
    assert (result.growth.rate_percent, statuses(result)["population.growth_rate"]) == (6, "warn")


def test_the_norm_gives_the_rate_and_the_period():
    result = projected(load_pack("inen-cpe5-9.2"), region="sierra", present=1000, design_year=None)
    assert (result.design_year, result.design) == (2040, 1220)  # 1.01^20 = 1.2202
    assert {given.origin for given in result.givens if given.norm} == {"norm"}
    assert statuses(result) == {"population.growth_ratio": "pass"}


def test_a_rate_taken_from_the_end_of_a_range_warns():
    assert statuses(projected(NTON, present=500))["population.growth_rate"] == "warn"


def test_saturation_caps_every_year():
    result = projected(present=100, growth_percent=10, method="arithmetic", saturation=125)
    assert [year.people for year in result.years[:5]] == [100, 110, 120, 125, 125]
    assert (result.projected, result.design, result.years[-1].year) == (300, 125, 2040)


def test_a_shrinking_village_is_sized_for_today():
    result = projected(present=500, growth_percent=-10, method="arithmetic")
    assert (result.projected, result.design) == (0, 500)
    assert statuses(result) == {"population.decline": "warn"}


def test_the_scope_and_the_period_are_checked():
    result = projected(load_pack("inen-cpe5-9.1"), present=500, growth_percent=1, design_year=2030)
    assert statuses(result) == {"population.scope": "warn", "population.design_period": "warn"}


def test_the_norm_gives_the_occupancy():
    assert projected(load_pack("rne-os"), dwellings=400, growth_percent=0).present == 2400


@pytest.mark.parametrize(
    ("settings", "residents", "pupils", "warning"),
    [
        ({}, 400, 100, None),
        ({"present": 1000}, 800, 200, "population.count"),
        ({"dwellings": 100, "persons_per_dwelling": 6}, 600, 100, "population.count"),
        ({"dwellings": 90}, 450, 100, "population.uncounted"),
    ],
)
def test_stated_figures_against_a_census(settings, residents, pupils, warning):
    result = projected(census=VILLAGE, growth_percent=0, **settings)
    assert [group.present for group in result.groups.values()] == [residents, pupils]
    assert next(iter(statuses(result)), None) == warning


def test_an_occupied_dwelling_with_no_figure_takes_the_mean():
    lots = pd.DataFrame(
        {
            "use": "dwelling",
            "status": ["occupied", "occupied", "occupied", "vacant"],
            "people": [4, 6, float("nan"), 0],
        }
    )
    result = projected(census=tally(Census(lots)), growth_percent=0)
    assert (result.present, result.dwellings) == (15, 3)


def test_a_census_alone_is_counted_but_not_projected():
    result = project_population(None, VILLAGE, NO_NORM, {}, needed=False)
    assert (result.present, result.design) == (500, None)
    assert statuses(result) == {"population.design": "unknown"}


def test_dwellings_with_no_people_give_no_population():
    result = project_population(None, Tally({}, 9, 9), NO_NORM, {}, needed=False)
    assert (result.present, result.summary()) == (None, {})


@pytest.mark.parametrize(
    ("settings", "key"),
    [
        ({"growth_percent": 2}, "population.present"),
        ({"present": 9}, "population.growth_percent"),
        ({"dwellings": 9, "growth_percent": 2}, "population.persons_per_dwelling"),
        ({"present": 9, "growth_percent": 2, "design_year": None}, "population.design_year"),
        ({"present": 9, "growth_percent": 2, "saturation": 5}, "population.saturation"),
        ({"present": 9, "censuses": {"2000": 10, "2001": 9000}}, "population.censuses"),
    ],
)
def test_what_cannot_be_projected_names_its_key(settings, key):
    with pytest.raises(InputRefused) as refused:
        projected(**settings)
    assert [finding.text.values["key"] for finding in refused.value.findings] == [key]


@given(st.integers(0, 10**6), st.lists(st.integers(1, 10**5), min_size=1, max_size=8))
def test_apportioning_loses_nobody(total, weights):
    shares = apportion(total, weights)
    assert sum(shares) == total
    assert all(abs(s - total * w / sum(weights)) < 1 for s, w in zip(shares, weights, strict=True))
