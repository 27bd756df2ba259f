import pytest

from acueducto.core.findings import InputRefused
from acueducto.system.serviceability import judge_service
from plants import SPRING, designed, statuses, told, units, village
from support import GEODATA, copy_of, run_stages

STREAM = ["grit_chamber", "dynamic_filter"]
IRON = ["aeration", "oxidation_tank", "iron_removal"]
ON_MAIN = '[[plants]]\nid = "ptap"\nsource = "quebrada"\n'
SLOW = '[[plants.units]]\nprocess = "slow_filtration"\n'
SITED = (
    ('to = "tanque"\nroute = ["E1..E8"]', 'to = "ptap"\nroute = ["E1..E6"]'),
    ("[network]", '[[plants]]\nid = "ptap"\npoint = "E6"\n[network]'),
)
ONWARD = '[[mains]]\nid = "tratada"\nkind = "gravity"\nfrom = "ptap"\nto = "tanque"\n'
SECOND = """
[[sources]]
id = "ojo"
kind = "spring"
point = "E2"
[[mains]]
id = "otra"
kind = "gravity"
from = "ojo"
to = "tanque"
"""


@pytest.mark.parametrize(
    ("edits", "water", "train", "verdict"),
    [
        ([SPRING], {}, [], []),
        ([SPRING], {"Turbiedad": "2 UNT"}, [], []),  # only over a recommended value
        ([], {}, [*STREAM, "slow_filtration"], ["unknown"]),
        (
            [],
            {"Coliformes fecales": "900 NMP/100 ml"},
            [*STREAM, "roughing_filtration", "slow_filtration"],
            ["unknown"],
        ),
        (
            [],
            {"Turbiedad": "65 UNT"},
            ["grit_chamber", "settler", "dynamic_filter"]
            + ["roughing_filtration"] * 3
            + ["slow_filtration"],
            ["unknown"],
        ),
        ([], {"Turbiedad": "400 UNT"}, [], ["fail"]),
        ([], {"Coliformes fecales": "30000 NMP/100 ml"}, [], ["fail"]),
        ([], {"Turbiedad": None}, [], ["unknown"]),
        ([SPRING], {"Hierro": "2 mg/l"}, IRON, ["unknown"]),
        ([SPRING], {"Hierro": "2 mg/l", "pH": "6.2 Unidades"}, [], ["fail"]),
        ([SPRING], {"Arsénico": "0.05 mg/l"}, ["arsenic_removal"], ["unknown"]),
        ([SPRING], {"Arsénico": "2 mg/l"}, [], ["fail"]),
        ([SPRING], {"Giardia": "Presencia "}, ["slow_filtration"], ["unknown"]),
        ([SPRING], {"Plomo": "0.2 mg/l"}, [], ["fail"]),
    ],
)
@pytest.mark.slow
def test_the_train_follows_the_water(tmp_path, edits, water, train, verdict):
    results = designed(village(tmp_path, *edits, quebrada=water))
    assert [unit["process"] for unit in units(results)] == train
    assert statuses(results, "treatment.verdict") == verdict
    assert bool(told(results, "treatment.pilot_study")) == (verdict == ["fail"])


@pytest.mark.slow
def test_a_clean_stream_is_fit_only_on_a_condition(tmp_path):
    results = designed(village(tmp_path, quebrada={}))
    found = [*told(results, "water.verdict"), *told(results, "treatment.verdict")]
    service = judge_service(found, results["scheme"], True)
    assert (service.water, service.drinkable) == ("conditional", None)
    assert "Turbidity (at most 5 NTU)" in found[1].message("en")


def test_the_source_gives_the_wash_water_and_the_main_the_head():
    results = designed(GEODATA / "stream-village", "tariff", "inspection")
    (plant,), main = results["plants"].by_id.values(), results["mains"].by_id["conduccion"]
    raw_m3s = 1.04 * results["demand"].max_day_m3s
    assert results["running_flows"].flows.by_source["quebrada"].flow_m3s == pytest.approx(raw_m3s)
    assert (main.flow_m3s, plant.flow_m3s) == pytest.approx((raw_m3s, raw_m3s))
    assert main.end_level_m == pytest.approx(844 + plant.head_m)
    # By Hazen-Williams, from the intake to the inlet and from the outlet to the overflow.
    cut_m = plant.place.chainage_m
    lost = [
        sum(
            10.67
            * max(0, min(s.end_m, end_m) - max(s.start_m, start_m))
            * (raw_m3s / s.pipe.hazen_c) ** 1.852
            / s.pipe.inner_m**4.87
            for s in main.stretches
        )
        for start_m, end_m in ((0, cut_m), (cut_m, main.length_m))
    ]
    assert 872 - lost[0] >= plant.place.outlet_m + plant.head_m
    assert plant.place.outlet_m - lost[1] >= 844
    assert plant.place.outlet_m == pytest.approx(plant.place.ground_m)
    sand = next(q for q in results["takeoff"].quantities if q.key == "filter_media:sand@quebrada")
    assert sand.measures["m3"] == pytest.approx(2 * plant.units[-1].area_m2 * 0.9)
    assert {finding.status for finding in results["inspection"].findings} <= {"pass"}


@pytest.mark.slow
def test_a_plant_at_a_site_of_its_own_parts_the_main_in_two(tmp_path):
    results = designed(village(tmp_path, *SITED, more=ONWARD), "inspection")
    raw, treated = results["mains"].by_id.values()
    assert (raw.end_level_m, treated.start_level_m) == pytest.approx((849 + 2.1, 849))
    assert raw.flow_m3s / treated.flow_m3s == pytest.approx(1.04)
    assert [unit["plant"] for unit in units(results)] == ["ptap"] * 4
    assert {finding.status for finding in results["inspection"].findings} <= {"pass"}


def test_a_stated_plant_is_checked_and_not_designed(tmp_path):
    bed = "count = 2\nlength_m = 2\nwidth_m = 2\ndepth_m = 0.9\n"
    folder = village(tmp_path, more=f"{ON_MAIN}existing = true\n{SLOW}{bed}")
    results = designed(folder, "takeoff")
    assert [(unit["process"], unit["area_m2"]) for unit in units(results)] == [
        ("slow_filtration", 4)
    ]
    for check in ("unit", "rate", "train", "verdict"):
        assert statuses(results, f"treatment.{check}") == ["fail"]
    assert "Upflow gravel filter" in told(results, "treatment.train")[0].message("en")
    assert not [q for q in results["takeoff"].quantities if q.key.startswith("treatment:slow")]


@pytest.mark.parametrize(
    ("more", "key"),
    [
        ('[[plants]]\nid = "ptap"\n', "plants.ptap"),
        ('[[plants]]\nid = "ptap"\nsource = "rio"\n', "plants.ptap.source"),
        ('[[plants]]\nid = "ptap"\npoint = "E6"\n', "plants.ptap"),
        (f"{ON_MAIN}head_loss_m = 0\n", "plants.ptap.head_loss_m"),
        (f"{ON_MAIN}wash_percent = 0\n", "plants.ptap.wash_percent"),
        (f"{ON_MAIN}wash_percent = 150\n", "plants.ptap.wash_percent"),
        (f"{ON_MAIN}existing = true\n", "plants.ptap"),
        (f"{ON_MAIN}{SLOW}length_m = 3\n", "plants.ptap.units"),
        (f"{ON_MAIN}{SLOW}count = 0\n", "count"),
        ('[treatment]\nblended = "rio"\n', "treatment.blended"),
    ],
)
def test_an_impossible_setting_is_refused_by_its_key(tmp_path, more, key):
    with pytest.raises(InputRefused, match=key):
        run_stages(village(tmp_path, more=more), "plants")


@pytest.mark.parametrize(("mgl", "blend", "listed"), [(2.4, 1.3, True), (4.0, 2.1, False)])
@pytest.mark.slow
def test_a_blend_is_checked_with_each_source_out(tmp_path, mgl, blend, listed):
    waters = {"quebrada": {"Fluoruro": f"{mgl} mg/l"}, "ojo": {"Fluoruro": "0.2 mg/l"}}
    half = ("route = ", "flow_lps = 0.4919\nroute = ")
    results = designed(village(tmp_path, SPRING, half, more=SECOND, **waters))
    (found,) = told(results, "treatment.blending")
    assert (found.status, found.value) == ("warn", pytest.approx(blend, abs=0.01))
    assert ("With ojo out of service" in found.message("en")) == listed
    assert f"{100 * (1.5 - 0.2) / (mgl - 0.2):.0f} % at most" in found.message("en")
    assert (units(results) == [{"process": "blending", "count": 1}]) == listed
    assert statuses(results, "treatment.verdict") == ["unknown" if listed else "fail"]


@pytest.mark.slow
def test_a_proposed_vessel_leaves_a_chosen_main_alone_and_a_stated_one_loads_it(tmp_path):
    vessel = '[[plants.units]]\nprocess = "arsenic_removal"\nmedia_life_months = 24\n'
    stated = f'[[plants]]\nid = "ptap"\nsource = "pozo"\n{vessel}[network]'
    folder = copy_of("nuevos-horizontes", tmp_path, ("campaign.toml", "[network]", stated))
    before, after = (designed(f, "tariff", "takeoff") for f in (GEODATA / folder.name, folder))
    heads = [results["mains"].by_id["impulsion"].total_head_m for results in (before, after)]
    assert heads[1] - heads[0] == pytest.approx(7, abs=0.01)
    keys = [{q.key for q in results["takeoff"].quantities} for results in (before, after)]
    assert keys[0] - keys[1] == {"treatment:pump@pozo"}
    assert {"treatment:arsenic_removal@pozo", "filter_media:adsorbent@pozo"} <= keys[1]
    (line,) = (line for line in after["tariff"].lines if "adsorbent" in line.description.key)
    assert line.quantity == pytest.approx(units(after, "pozo")[0]["media_m3"] / 24, abs=1e-4)


def test_iron_does_not_spare_polluted_water_its_slow_sand(tmp_path):
    water = {"Hierro": "0.35 mg/l", "Turbiedad": "9.5 UNT", "Coliformes fecales": "450 NMP/100 ml"}
    trains = designed(village(tmp_path, SPRING, quebrada=water), "trains")["trains"]
    assert "slow_filtration" in [step.process for step in trains.by_place["quebrada"].steps]


@pytest.mark.slow
def test_a_catalytic_bed_has_chlorine_ahead_of_it(tmp_path):
    results = designed(village(tmp_path, SPRING, quebrada={"Manganeso": "0.9 mg/l"}), "takeoff")
    assert "treatment:prechlorinator@quebrada" in {q.key for q in results["takeoff"].quantities}
