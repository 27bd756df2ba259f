import csv
from functools import cache, reduce

import pytest

from acueducto.core.findings import InputRefused, worst
from support import DATA, GEODATA, run_stages

STAGES = ("population", "demand", "sewer")
PUBLISHED = [
    pytest.param(path.stem, row, id=f"{path.stem}:{row['what']}")
    for path in sorted((DATA / "expected").glob("*.csv"))
    for row in csv.DictReader(path.read_text("utf-8").splitlines())
    if row["what"].partition(":")[2].partition(".")[0] in STAGES
]


@cache
def results(name):
    return run_stages(GEODATA / name, *STAGES, "demand_checks")


@pytest.mark.parametrize(("name", "row"), PUBLISHED)
def test_the_published_figures(name, row):
    kind, _, key = row["what"].partition(":")
    result = results(name)[key.partition(".")[0]]
    if kind == "finding":
        assert worst(f.status for f in result.findings if f.check == key) in row["value"].split("|")
    else:
        figure = reduce(dict.__getitem__, key.split("."), result.summary())
        assert figure == pytest.approx(float(row["value"]), abs=float(row["tolerance"]), rel=0)


def run(folder, settings, *stages):
    (folder / "campaign.toml").write_text(f'format = 1\nname = "x"\n{settings}', "utf-8")
    return run_stages(folder, *stages)


PEOPLE = "[population]\npresent = 100\nbase_year = 2020\ndesign_year = 2040\ngrowth_percent = 3\n"
NTON = '[norms]\ndesign = "nton-09001-99"\n'
SEWER = "[sewer]\nper_capita_lpd = 864\npeak_factor = 2\n"


@pytest.mark.parametrize(
    ("settings", "keys"),
    [
        (
            '[population]\npresent = 100\n[[tanks]]\nid = "t"',
            [
                "population.design_year",
                "population.growth_percent",
                "demand.per_capita_lpd",
                "demand.max_day_factor",
                "demand.max_hour_factor",
            ],
        ),
        (NTON + PEOPLE + '[demand]\nservice_level = "IIa"', ["demand.service_level"]),
        (NTON + PEOPLE + '[demand]\nper_capita_lpd = "60"', ["demand.per_capita_lpd"]),
        (NTON + PEOPLE + "[demand]\nper_capita_lpd = { dwelling = -1 }", ["demand.per_capita_lpd"]),
        (PEOPLE.replace("2040", "2010"), ["population"]),
        (PEOPLE.replace("base_year = 2020\n", ""), ["population"]),
        (PEOPLE + "censuses = { 1995 = 80 }", ["population.censuses"]),
        (PEOPLE.replace("= 3", "= 300"), ["population.growth_percent"]),
        (SEWER, ["sewer"]),
        (
            PEOPLE + SEWER + "design_year = 2000\nsaturation = 50\ninfiltration_lpd_per_m = 12",
            ["sewer.design_year", "sewer.saturation", "sewer.length_m"],
        ),
    ],
)
def test_every_gap_is_found_before_anything_is_designed(tmp_path, settings, keys):
    with pytest.raises(InputRefused) as refused:
        run(tmp_path, settings, "demand_checks")
    assert [finding.text.values["key"] for finding in refused.value.findings] == keys
    assert all(finding.message("es") for finding in refused.value.findings)


def test_a_region_that_the_norm_does_not_name_warns(tmp_path):
    settings = f'[norms]\ndesign = "nton-09003-99"\n{PEOPLE}[demand]\nregion = "Mangua"'
    (finding,) = run(tmp_path, settings, "demand_checks")["demand_checks"].findings
    assert (finding.check, finding.status) == ("demand.region", "warn")


def test_a_sewer_follows_the_water_systems_year_and_saturation(tmp_path):
    sewer = run(tmp_path, f"{PEOPLE}saturation = 150\n{SEWER}", "sewer")["sewer"]
    assert (sewer.design_year, sewer.design_m3s) == (2040, pytest.approx(0.003))


def test_a_campaign_with_no_people_has_no_demand(tmp_path):
    empty = run(tmp_path, NTON, *STAGES, "demand_checks")
    assert [empty[stage].summary() for stage in STAGES] == [{}, {}, {}]
