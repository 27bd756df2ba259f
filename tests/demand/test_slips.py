"""Unlikely settings, and a census of houses that counts nobody, from campaign.toml onwards."""

import json

import pytest

from acueducto.core.findings import InputRefused
from support import run_stages

HOUSES = "Casa;Este;Norte\nC1;603900;1347000\nC2;603950;1347000\nC3;603990;1347020"


@pytest.fixture
def run(tmp_path):
    def run(settings, census=None):
        stated = {
            "format": 1,
            "name": "Caso",
            "crs": "EPSG:32616",
            "norms.design": "nton-09001-99",
            "population.base_year": 2025,
            "population.design_year": 2045,
            "population.growth_percent": 2.5,
            "demand.per_capita_lpd": 60,
        }
        stated |= {"files.census": "c.csv"} if census else {"population.present": 300}
        (tmp_path / "c.csv").write_text(census or "", "utf-8")
        lines = [f"{key} = {json.dumps(value)}" for key, value in (stated | settings).items()]
        (tmp_path / "campaign.toml").write_text("\n".join(lines), "utf-8")
        return run_stages(tmp_path, "population", "demand_checks")

    return run


def unlikely(results):
    findings = results["demand_checks"].findings
    return [f.text.values["key"] for f in findings if f.check == "demand.unlikely"]


@pytest.mark.parametrize(
    ("key", "slip", "meant", "others"),
    [
        (
            "economics.years",
            2037,
            20,
            {"economics.interest_percent": 8, "economics.energy_per_kwh": 1},
        ),
        ("population.design_year", 20, 2045, {}),
        ("sewer.design_year", 20, 2045, {"sewer.per_capita_lpd": 80, "sewer.peak_factor": 3}),
    ],
)
def test_a_year_for_a_period_or_a_period_for_a_year_is_refused(run, key, slip, meant, others):
    with pytest.raises(InputRefused, match=rf"{key}.* {slip} .*period"):
        run(others | {key: slip})
    assert unlikely(run(others | {key: meant})) == []


@pytest.mark.parametrize(
    ("key", "slip", "others"),
    [
        ("population.growth_percent", 0.025, {}),
        ("population.present", 1.250, {}),
        ("population.saturation", 2045, {}),
        ("population.base_year", 1925, {"population.design_year": 1945}),
        ("population.persons_per_dwelling", 45, {}),
        ("population.dwellings", 300, {}),
        ("demand.losses_percent", 0.2, {}),
        ("demand.per_capita_lpd", 0.06, {}),
    ],
)
def test_an_unlikely_figure_is_named(run, key, slip, others):
    assert unlikely(run(others | {key: slip})) == [key]


@pytest.mark.parametrize(
    "census", ["Edad;Total\n0-14;110\n15-64;170\n65+;20", "Sexo;Total\nHombres;140\nMujeres;160"]
)
def test_a_census_with_a_row_for_each_age_band_is_a_figure_to_state(run, census):
    with pytest.raises(InputRefused, match=r"state its total as population\.present"):
        run({}, census)
    assert run({"population.present": 110 + 170 + 20})["population"].present == 300


@pytest.mark.parametrize("norm", ["nton-09001-99", "rne-os"])
def test_houses_with_no_count_need_a_stated_occupancy(run, norm):
    settings = {"norms.design": norm, "demand.climate": "warm"}
    with pytest.raises(InputRefused, match=r"population\.persons_per_dwelling") as refused:
        run(settings, HOUSES)
    assert len(refused.value.findings) == 1
    stated = run(settings | {"population.persons_per_dwelling": 5}, HOUSES)["population"]
    assert (stated.present, stated.dwellings) == (15, 3)
    counted = HOUSES.replace("\n", ";People\n", 1).replace("0\n", "0;4\n") + ";4"
    assert run(settings, counted)["population"].present == 12
