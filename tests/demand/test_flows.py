import math
from dataclasses import replace

import pytest

from acueducto.campaign.demand import DemandSettings, PopulationSettings
from acueducto.core.findings import InputRefused
from acueducto.core.units import LPS_PER_GPM
from acueducto.demand.fixtures import probable_flow_gpm
from acueducto.demand.flows import Purpose, design_flows
from acueducto.demand.headcount import Tally
from acueducto.demand.population import Population, project_population
from acueducto.demand.storage import storage_share
from acueducto.ingest.fixtures import Building
from acueducto.system.scheme import Conveyance, Facility, Scheme
from acueducto_rules import Pack, load_pack, parse_pack

SCHEME = Purpose(Scheme((Facility("well", "well"),), (Conveyance("m", "pumped", "well", "t"),)))
BUILDINGS = (
    Building("A", "1", {"toilet": 20, "tap": 0}),
    Building("B", "well", {"toilet": 10, "tap": 5}),
)
UNITS = {"toilet": 3, "Llave de chorro": 2}  # 100 units in all, which is 44 gpm


def flows(norm="nton-09001-99", people=None, buildings=(), scheme=SCHEME, growth=0, **settings):
    """For 1440 residents, whom 60 L a day give 1 L/s."""
    stated = PopulationSettings(
        base_year=2020, design_year=2030, growth_percent=growth, method="arithmetic"
    )
    population = project_population(stated, Tally(people or {"dwelling": 1440}), Pack(""), {})
    pack = load_pack(norm) if isinstance(norm, str) else norm
    return design_flows(DemandSettings(**settings), population, buildings, pack, scheme)


def lps(demand):
    return [1000 * q for q in (demand.average_m3s, demand.max_day_m3s, demand.max_hour_m3s)]


def statuses(demand):
    return {finding.check: finding.status for finding in demand.findings}


def test_the_norm_gives_every_figure():
    demand = flows()
    assert lps(demand) == pytest.approx([1.2, 1.8, 3.0])
    assert {given.origin for given in demand.givens} == {"norm"}


def test_losses_added_after_the_factors_do_not_peak():
    assert lps(flows(losses_after_peaks=True)) == pytest.approx([1.2, 1.7, 2.7])


def test_a_steady_industrial_flow_and_a_fire():
    demand = flows(losses_percent=0, industrial_lps=2, fire_flow_lps=10)
    assert lps(demand) == pytest.approx([3, 3.5, 4.5])
    assert demand.summary()["demand"]["design_lps"] == pytest.approx(14.5)


def test_a_town_takes_its_allowance_other_uses_and_fire_from_its_size():
    demand = flows("nton-09003-99", {"dwelling": 8640})
    assert lps(demand)[0] == pytest.approx(9.5 * 1.16 * 1.2)
    assert demand.fire_m3s == pytest.approx(0.013)


def test_a_town_beyond_the_table_of_fire_flows_is_told_so():
    assert statuses(flows("nton-09003-99", {"dwelling": 60000})) == {"demand.fire_flow": "unknown"}


def test_a_region_and_a_service_level_are_read_in_any_case():
    assert flows("nton-09003-99", region="Managua").criteria.max_hour_factor == 1.5
    demand = flows("inen-cpe5-9.2", service_level="ii b", climate="cold")
    assert (demand.criteria.allowances_lpd, demand.criteria.losses) == ({"dwelling": 75}, 0.2)


def test_stated_figures_are_held_to_a_range_or_to_the_norms_one_value():
    demand = flows(per_capita_lpd=90, losses_percent=30, max_day_factor=1.2, max_hour_factor=3)
    assert statuses(demand) == {
        "demand.per_capita": "warn",
        "demand.losses": "fail",
        "demand.max_day_factor": "warn",
        "demand.max_hour_factor": "pass",
    }


def test_a_figure_whose_limit_depends_on_what_is_unstated_is_unknown():
    demand = flows("inen-cpe5-9.2", per_capita_lpd=60)
    assert statuses(demand) == {"demand.per_capita": "unknown", "demand.losses": "unknown"}


def test_a_range_wins_over_a_bare_default():
    assert statuses(
        flows("infom-2011", per_capita_lpd=90, service_level="yard", max_day_factor=1.6)
    ) == {
        "demand.per_capita": "pass",
        "demand.max_day_factor": "warn",
    }


def test_each_use_has_its_own_allowance():
    people = {"dwelling": 1440, "school": 720, "church": 50}
    demand = flows(people=people, per_capita_lpd={"Escuela": 40, "church": 0}, losses_percent=0)
    assert lps(demand)[0] == pytest.approx(4 / 3)
    assert demand.share_by_use == pytest.approx({"dwelling": 0.75, "school": 0.25})


@pytest.mark.parametrize("allowance", [None, {"dwelling": 60, "school": 40, "scool": 1}])
def test_an_allowance_that_misses_its_use_warns(allowance):
    demand = flows(people={"dwelling": 10, "school": 10}, per_capita_lpd=allowance)
    assert statuses(demand)["demand.uses"] == "warn"


def test_the_year_by_year_table():
    demand = flows(growth=10, losses_percent=0)
    first, middle, last = demand.years[0], demand.years[5], demand.years[-1]
    assert [(y.year, y.people) for y in (first, middle, last)] == [
        (2020, 1440),
        (2025, 2160),
        (2030, 2880),
    ]
    assert lps(middle) == pytest.approx([1.5, 2.25, 3.75])
    assert first.storage_m3 == pytest.approx(0.35 * 86.4)
    assert lps(last) == pytest.approx(lps(demand))


@pytest.mark.parametrize(
    ("norm", "stated", "facts", "percent"),
    [
        ("nton-09001-99", 40, {}, 40),
        ("infom-2011", None, {"system": "pumped"}, 65),
        ("infom-2011", None, {}, None),
        ("inen-cpe5-9.1", None, {"population": 6000}, 31.25),
        ("nton-09003-99", None, {"population": 25000}, None),
    ],
)
def test_the_share_of_storage(norm, stated, facts, percent):
    share = storage_share(stated, load_pack(norm), **facts)
    assert (share and share[0]) == percent


def test_a_users_balancing_volume_beats_an_inherited_total():
    rule = '[[rules]]\nid = "storage.balancing"\nunit = "%"\nvalue = 60'
    pack = parse_pack(f'format = 1\nextends = "inen-cpe5-9.2"\n{rule}', "mine.toml")
    assert storage_share(None, pack)[0] == 60


@pytest.mark.parametrize(
    ("units", "curve", "gpm"),
    [
        (685, "flush-tank", 158.3),
        (1, "flush-tank", 3),
        (3, "flush-valve", 22),
        (90, "flush-valve", 65),
    ],
)
def test_the_fixture_curve(units, curve, gpm):
    assert probable_flow_gpm(units, curve) == pytest.approx(gpm)


def test_a_building_on_a_source_counts_but_draws_nothing_from_the_network():
    demand = flows(buildings=BUILDINGS, fixture_units=UNITS)
    site_m3s = 44 * LPS_PER_GPM / 1000
    assert demand.by_building_m3s == pytest.approx({"A": 0.6 * site_m3s, "B": 0.4 * site_m3s})
    assert demand.network_m3s == pytest.approx(0.6 * site_m3s)
    assert statuses(demand) == {}


def test_a_few_fixtures_do_not_stand_for_a_village_unnoticed():
    village = {"people": {"dwelling": 5000}, "buildings": BUILDINGS, "fixture_units": UNITS}
    assert statuses(flows(**village)) == {"demand.fixtures": "warn"}
    demand = flows(**village, scheme=replace(SCHEME, by_fixtures=False))
    assert demand.network_m3s == demand.max_hour_m3s


def test_fixtures_need_no_population():
    settings = DemandSettings(fixture_units=UNITS)
    demand = design_flows(settings, Population(), BUILDINGS, Pack(""), SCHEME)
    assert demand.empty
    assert demand.summary()["demand"]["fixture_units"] == 100


def test_with_nothing_to_design_a_population_needs_no_allowance():
    demand = flows(Pack(""), scheme=Purpose(needs_flows=False))
    assert (demand.summary(), statuses(demand)) == ({}, {"demand.flows": "unknown"})


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"norm": "inen-cpe5-9.2", "service_level": "Ia"}, "demand.climate (cold | warm)"),
        ({"norm": "inen-cpe5-9.2", "service_level": "Ia", "climate": "temperate"}, "(cold | warm)"),
        ({"people": {"dwelling": 9, "clinic": 3}, "per_capita_lpd": {"dwelling": 60}}, "clinic"),
        ({"per_capita_lpd": {"dwelling": 0}}, "every allowance is zero"),
        ({"max_day_factor": 2.5, "max_hour_factor": 1.5}, "swapped"),
        ({"buildings": BUILDINGS, "fixture_units": {"toilet": 3}}, "have tap"),
        ({"buildings": (Building("A", "1", {"toilet": 4000}),), "fixture_units": UNITS}, "12000"),
    ],
)
def test_what_gives_no_flow_is_refused(settings, words):
    with pytest.raises(InputRefused) as refused:
        flows(**settings)
    (finding,) = refused.value.findings
    assert words in finding.message("en")


@pytest.mark.parametrize("after", [False, True])
def test_every_working_adds_up_to_its_result(after):
    stated = PopulationSettings(
        dwellings=300,
        persons_per_dwelling=5,
        base_year=2020,
        method=["arithmetic", "geometric", "exponential"],
        censuses={"1971": 20315, "1995": 82808, "2005": 101685},
        saturation=2500,
    )
    population = project_population(stated, Tally({"school": 90}), load_pack("nton-09001-99"), {})
    settings = DemandSettings(
        losses_after_peaks=after, floating_percent=5, industrial_lps=1, fixture_units=UNITS
    )
    demand = design_flows(settings, population, BUILDINGS, load_pack("nton-09003-99"), SCHEME)
    for working in (*population.workings, *demand.workings):
        formula = working.in_numbers().replace("×", "*").replace("−", "-").replace("^", "**")
        assert eval(formula, {"e": math.e}) == pytest.approx(working.value, rel=2e-4)
        assert working.label.say("es")
