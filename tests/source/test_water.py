import csv
from dataclasses import replace

import pytest

from acueducto.campaign.treatment import TreatmentSettings
from acueducto.core.findings import worst
from acueducto.ingest.lab.model import Result
from acueducto.ingest.lab.parameters import parameters
from acueducto.ingest.lab.units import conversion
from acueducto.source.limits import SUM_OF_RATIOS
from acueducto.source.treatment import Abstraction, plan_treatment, processes_for
from acueducto.source.water import Sampled, assess_water, check_lab_sources
from acueducto.system.flows import MainFlow
from acueducto.words import LANGUAGES, in_each
from acueducto_rules import Pack, load_pack
from support import DATA, GEODATA, run_stages

NTON, WHO, INEN, NTG = "nton-09001-99", "who", "inen-1108", "coguanor-ntg-29001"
WATER_PACKS = (NTON, WHO, INEN, NTG, "capre", "coguanor-ngo-29001", "ds-031-2010")
WATER_PACKS += ("res-2115-2007", "nom-127-2021")


def result(parameter, value=None, qualifier="", **more):
    return replace(
        Result("w", parameter, qualifier, value, parameters()[parameter].full_unit), **more
    )


CLEAN = (
    *(result(name, 0) for name in ("total_coliforms", "faecal_coliforms", "colour", "turbidity")),
    *(result(name, None, "acceptable") for name in ("odour", "taste")),
    result("temperature", 22),
    result("ph", 7.2),
    result("conductivity", 300),
    *(result(name, 0.001) for name in ("arsenic", "fluoride", "nitrate")),
)


def assess(results, *norms, sources=()):
    quality = assess_water(tuple(results), sources, tuple(map(load_pack, norms)), load_pack(WHO))
    for finding in quality.findings:
        assert all(finding.message(language) for language in LANGUAGES)
    return quality


def found(quality, check):
    return [finding for finding in quality.findings if finding.check == check]


def expected_rows():
    for path in sorted((DATA / "expected").glob("*.csv")):
        rows = csv.DictReader(path.read_text("utf-8").splitlines())
        if wanted := [row for row in rows if row["what"].startswith("finding:water.")]:
            yield pytest.param(path.stem, wanted, id=path.stem)


@pytest.mark.parametrize(("campaign", "rows"), list(expected_rows()))
def test_the_studies_water(campaign, rows):
    quality = run_stages(GEODATA / campaign, "water_quality")["water_quality"]
    for row in rows:
        _, check, *subject = row["what"].split(":")
        statuses = [f.status for f in found(quality, check) if subject in ([], [f.subject])]
        assert statuses
        assert worst(statuses) == row["value"], row["what"]


@pytest.mark.parametrize("pack", WATER_PACKS)
def test_every_limit_of_every_pack_can_be_evaluated(pack):
    for rule in load_pack(pack).rules:
        if rule.id.startswith("water.") and rule.bounds:
            parameter = parameters()[rule.id.removeprefix("water.")]
            summed = rule.unit == SUM_OF_RATIOS
            assert parameter.members if summed else conversion(parameter, rule.unit), rule.id


@pytest.mark.parametrize(
    ("norm", "parameter", "qualifier", "value", "status"),
    [
        (NTON, "arsenic", "", 0.01, "pass"),
        (NTON, "arsenic", "<", 0.01, "pass"),
        (NTON, "arsenic", "<", 0.05, "unknown"),
        (NTON, "arsenic", "ND", None, "unknown"),
        (NTON, "arsenic", "absent", None, "unknown"),
        (NTON, "arsenic", "present", None, "unknown"),
        (NTON, "arsenic", ">", 0.01, "fail"),
        (NTON, "arsenic", ">", 0.005, "unknown"),
        *((NTON, "faecal_coliforms", "<", floor, "pass") for floor in (1, 1.1, 1.8, 2, 2.2)),
        (NTON, "faecal_coliforms", "<", 3, "unknown"),
        (NTON, "faecal_coliforms", "absent", None, "pass"),
        (NTON, "faecal_coliforms", "ND", None, "unknown"),
        (NTON, "faecal_coliforms", "present", None, "fail"),
        (NTON, "total_coliforms", ">", 1600, "fail"),
        (NTON, "total_coliforms", "", 3, "warn"),
        (NTON, "e_coli", "", 1, "fail"),
        (WHO, "faecal_coliforms", "", 1, "fail"),
        (NTON, "chromium_vi", "", 0.06, "fail"),
        (NTON, "magnesium", "", 13, "fail"),  # 53.5 as CaCO3, against 50
        (NTG, "magnesium", "", 13, "pass"),
        (NTON, "ammonia", "", 0.48, "fail"),  # 0.508 as NH4, against 0.5
        (NTON, "odour", "objectionable", None, "fail"),
        (NTON, "odour", "", 4, "fail"),
        (NTG, "odour", "acceptable", None, "pass"),
        (NTG, "odour", "", 2, "unknown"),
        (INEN, "free_chlorine", "<", 0.1, "fail"),
        (INEN, "free_chlorine", "ND", None, "fail"),
        (INEN, "free_chlorine", "<", 1, "unknown"),
    ],
)
def test_one_result(norm, parameter, qualifier, value, status):
    (finding,) = found(assess([result(parameter, value, qualifier)], norm), f"water.{parameter}")
    assert (finding.status, finding.subject, finding.norm) == (status, "w", norm)


def test_a_lax_limit_is_not_trusted_and_its_doubt_is_told():
    quality = assess([*CLEAN, result("cadmium", 0.04)], NTON)
    (finding,) = found(quality, "water.cadmium")
    assert (finding.status, finding.limit) == ("warn", 0.05)
    assert "13 times WHO's health value of 0.003 mg/L" in finding.message("en")
    assert "misprint" in finding.message("en")
    assert "errata" in finding.message("es")
    assert quality.by_source["w"].verdict == "unknown"
    assert [p.id for p in processes_for(quality.by_source["w"], False)] == ["specific_removal"]


def test_what_the_norm_does_not_limit_is_told_from_what_the_pack_lacks():
    quality = assess([result("sodium", 20), result("cobalt", 0.001)], "res-2115-2007")
    by_norm, by_pack = (finding.message("en") for finding in found(quality, "water.no_limit"))
    assert "the norm sets no limit for them: Sodium." in by_norm
    assert "pack lacks a rule for them: Cobalt." in by_pack


@pytest.mark.parametrize(
    ("norm", "value", "status", "told", "verdict"),
    [
        (INEN, 5, "pass", False, "fit"),
        (INEN, 14.2, "unknown", True, "unknown"),  # 62.9 as NO3, over 50
        (NTON, 30, "warn", True, "unknown"),
        (INEN, 60, "fail", True, "unfit"),
    ],
)
def test_a_second_reading_that_is_worse_keeps_a_result_from_passing(
    norm, value, status, told, verdict
):
    doubted = result("nitrate", value, otherwise=value * 4.427, doubt=in_each({"": "As N?"}))
    quality = assess([*CLEAN[:-1], doubted], norm)
    (finding,) = found(quality, "water.nitrate")
    assert (finding.status, "As N?" in finding.message("en")) == (status, told)
    assert quality.by_source["w"].verdict == verdict


def test_norms_side_by_side_and_the_worst_governs():
    quality = assess([*CLEAN, result("nitrate", 47)], NTON, INEN)
    statuses = {finding.norm: finding.status for finding in found(quality, "water.nitrate")}
    assert statuses == {NTON: "fail", INEN: "pass"}
    assert quality.by_source["w"].verdict == "unfit"
    assert quality.by_source["w"].by_norm[INEN].verdict == "fit"


def test_the_worst_sample_governs_and_keeps_its_date():
    dated = {"2023-01-05": 0.02, "2023-06-05": 0.04, "2024-01-05": 0.001}
    quality = assess([result("arsenic", v, date=day) for day, v in dated.items()], NTON)
    (finding,) = found(quality, "water.arsenic")
    assert (finding.status, finding.value) == ("fail", 0.04)
    assert "2023-06-05" in finding.message("en")


@pytest.mark.parametrize(
    ("nitrate", "nitrite", "status", "total"), [(40, 1.5, "fail", 1.3), (10, 0.3, "pass", 0.3)]
)
def test_a_sum_of_ratios(nitrate, nitrite, status, total):
    quality = assess([result("nitrate", nitrate), result("nitrite", nitrite)], WHO)
    (finding,) = found(quality, "water.nitrate_plus_nitrite")
    assert (finding.status, finding.value) == (status, pytest.approx(total))


def test_compounds_with_one_limit_are_added():
    quality = assess([result("aldrin", 0.02), result("dieldrin", 0.02)], NTON)
    assert found(quality, "water.aldrin_and_dieldrin")[0].status == "fail"


@pytest.mark.parametrize(
    ("results", "norms", "verdict"),
    [
        (CLEAN, [NTON], "fit"),
        (CLEAN[:-3], [NTON], "fit_with_warnings"),  # arsenic was never looked for
        ([*CLEAN, result("sodium", 30)], [NTON], "fit_with_warnings"),
        ([*CLEAN, result("lead", 0.001, dissolved=True)], [NTON], "fit_with_warnings"),
        (CLEAN, [], "unknown"),
        (CLEAN[1:], [NTON], "unknown"),
        ([result("ph", 7)], [WHO], "unknown"),
        ([*CLEAN, result("lead", 0.05, "<")], [NTON], "unknown"),
        ([*CLEAN, result("iron", 0.1), result("iron", 1, fault="unit")], [NTON], "unknown"),
        ([*CLEAN, result("uranium", 1, fault="unit")], [NTON], "unknown"),
        ([*CLEAN, Result("w", "Torio", "", 1.0, "mg/L", fault="parameter")], [NTON], "unknown"),
        ([*CLEAN, result("uranium", 1)], [NTON], "unknown"),
        ([*CLEAN, result("giardia", None, "present")], [NTON], "unknown"),
        ([*CLEAN, result("atrazine", 500)], [INEN], "unknown"),
        ([result("arsenic", 1)], [NTON], "unfit"),
    ],
)
def test_verdicts(results, norms, verdict):
    assert assess(results, *norms).by_source["w"].verdict == verdict


def test_results_go_to_their_source_and_a_supply_with_none_is_unknown():
    sources = (Sampled("pozo", ("W",), True), Sampled("ojo", (), True), Sampled("río", (), False))
    results = (*CLEAN, result("ph", 7, source="Vecino"))
    quality = assess(results, NTON, sources=sources)
    verdicts = {name: water.verdict for name, water in quality.by_source.items()}
    assert verdicts == {"pozo": "fit", "ojo": "unknown", "Vecino": "unknown"}
    assert "Vecino" in check_lab_sources(results, sources)[0].message("en")


def test_lab_results_alone_make_a_campaign(tmp_path):
    settings = 'format = 1\nname = "x"\n[norms]\nwater = "who"\n[files]\nlab = "lab.csv"\n'
    (tmp_path / "campaign.toml").write_text(settings, "utf-8")
    (tmp_path / "lab.csv").write_text("Parameter,Result\nArsenic,50 ug/L\n", "utf-8")
    results = run_stages(tmp_path, "treatment", "sources")
    assert found(results["water_quality"], "water.arsenic")[0].status == "fail"
    assert found(results["treatment"], "treatment.arsenic_removal")


@pytest.mark.parametrize(
    ("check", "values", "status"),
    [
        # 2 + 1 + 1 meq/L against 2 + 1 + 1, and then against 2 + 3 + 1.
        ("ion_balance", {"chloride": 35.5}, "pass"),
        ("ion_balance", {"chloride": 106.4}, "warn"),
        ("hardness", {"total_hardness": 150}, "pass"),
        ("hardness", {"total_hardness": 60}, "warn"),
        ("dissolved_solids", {"total_dissolved_solids": 260, "conductivity": 400}, "pass"),
        ("dissolved_solids", {"total_dissolved_solids": 26, "conductivity": 400}, "warn"),
        ("coliforms", {"total_coliforms": 2, "e_coli": 20}, "warn"),
    ],
)
def test_the_report_against_itself(check, values, status):
    ions = {"calcium": 40, "magnesium": 12.2, "sodium": 23, "alkalinity": 100, "sulfate": 48}
    quality = assess([result(name, value) for name, value in (ions | values).items()], NTON)
    assert [finding.status for finding in found(quality, f"lab.{check}")] == [status]


def treat(results, kind="well", **settings):
    supplies = {"w": Abstraction(kind, MainFlow(0.005, 12), 0.0025)}
    waters, norms = assess(results, INEN).by_source, (load_pack(INEN),)
    treatment = plan_treatment(waters, supplies, TreatmentSettings(**settings), norms, Pack(""))
    assert all(f.message(language) for f in treatment.findings for language in LANGUAGES)
    return treatment


@pytest.mark.parametrize(
    ("parameter", "value", "process"),
    [
        ("free_chlorine", 0, "chlorination"),
        ("free_chlorine", 3, "less_chlorine"),
        ("e_coli", 5, "chlorination"),
        ("giardia", 1, "slow_filtration"),
        ("turbidity", 8, "slow_filtration"),
        ("turbidity", 30, "roughing_filtration"),
        ("turbidity", 300, "coagulation"),
        ("ph", 5, "raise_ph"),
        ("ph", 10, "lower_ph"),
        ("lead", 1, "specific_removal"),
    ],
)
def test_each_failure_calls_for_its_treatment(parameter, value, process):
    assert [p.id for p in treat([result(parameter, value)]).by_source["w"].processes] == [process]


def test_a_river_is_filtered_however_clean_and_a_utilitys_water_is_left_alone():
    assert [p.id for p in treat(CLEAN, "river").by_source["w"].processes] == ["slow_filtration"]
    assert treat(CLEAN, "connection").by_source == {}


def test_chlorine_amounts():
    # 216 m³ a day at 2 g/m³ is 432 g of chlorine; 36 g an hour is 7.2 L at 5 g/L.
    treatment = treat(CLEAN, chlorine_dose_mgl=2, hypochlorite_percent=12, solution_percent=0.5)
    dosing = treatment.by_source["w"].chlorination
    assert (dosing.hypochlorite_kg_day, dosing.feed_lph) == pytest.approx((3.6, 7.2))


def test_manganese_takes_one_mole_of_chlorine_for_each_of_its_own():
    # Mn²⁺ + Cl₂ + 2 H₂O → MnO₂ + 2 Cl⁻ + 4 H⁺, with 70.906 g of chlorine to 54.938 of manganese.
    dosing = treat([result("manganese", 2)]).by_source["w"].chlorination
    assert dosing.dose_mgl == pytest.approx(0.6 + 1 + 2 * 70.906 / 54.938, abs=0.005)


def test_a_colour_that_breaks_no_limit_calls_for_no_coagulation():
    waters = assess([result("colour", 2)], "nton-09001-99").by_source
    assert processes_for(waters["w"], surface=False) == ()


def test_iron_raises_the_dose_and_a_stated_dose_is_checked():
    iron = [result("iron", 2)]
    assert treat(iron).by_source["w"].chlorination.dose_mgl == pytest.approx(0.6 + 1 + 1.26)
    assert found(treat(iron, chlorine_dose_mgl=1), "treatment.chlorine")[0].status == "warn"
    assert found(treat(iron, chlorine_residual_mgl=0.1), "treatment.residual")[0].status == "fail"


@pytest.mark.parametrize(
    ("norms", "residual_mgl"),
    [([NTON], 1.0), ([INEN], 0.6), ([WHO], 0.5), ([WHO, NTG], 1.0), ([], 0.5)],
)
def test_the_residual_leaves_room_for_decay_within_every_norm(norms, residual_mgl):
    waters, packs = assess(CLEAN, *norms).by_source, tuple(map(load_pack, norms))
    supplies = {"w": Abstraction("well", MainFlow(0.005, 12), 0.0025)}
    treatment = plan_treatment(waters, supplies, TreatmentSettings(), packs, Pack(""))
    assert treatment.by_source["w"].chlorination.residual_mgl == residual_mgl


@pytest.mark.parametrize(("dose_mgl", "residual_mgl"), [(1.0, 0.0), (1.46, 0.2), (3.0, 0.6)])
def test_a_stated_dose_leaves_no_more_than_the_iron_spares(dose_mgl, residual_mgl):
    dosing = treat([result("iron", 2)], chlorine_dose_mgl=dose_mgl).by_source["w"].chlorination
    assert dosing.residual_mgl == pytest.approx(residual_mgl)


def test_a_message_names_its_source_and_among_several_its_norm():
    arsenic = [result("arsenic", 0.02)]
    assert found(assess(arsenic, NTON), "water.arsenic")[0].message("en").startswith("Source w. ")
    messages = [f.message("es") for f in found(assess(arsenic, WHO, INEN), "water.arsenic")]
    openings = [message.split(". ")[0] for message in messages]
    assert openings == ["Fuente w, según WHO", "Fuente w, según NTE INEN 1108"]


@pytest.mark.parametrize(
    ("norm", "values", "check"),
    [
        (INEN, {"nitrate": 49, "nitrite": 2.9}, "nitrate_plus_nitrite"),  # 49/50 + 2.9/3
        (NTON, {"chloroform": 190, "bromoform": 90}, "total_trihalomethanes"),  # 0.63 + 0.9
    ],
)
def test_a_sum_over_whos_is_not_fit_under_another_norm(norm, values, check):
    others = [one for one in CLEAN if one.parameter not in values]
    quality = assess([*others, *(result(*pair) for pair in values.items())], norm)
    assert quality.by_source["w"].verdict == "unknown"
    (finding,) = found(quality, f"water.{check}")
    assert finding.status == "warn"
    assert "WHO" in finding.message("en")


@pytest.mark.parametrize(
    ("name", "bound", "who"), [("cadmium", 0.04, 0.003), ("uranium", 0.5, 0.03)]
)
def test_a_detection_limit_over_whos_value_decides_nothing(name, bound, who):
    coarse = assess([*CLEAN, result(name, bound, "<")], NTON)
    assert coarse.by_source["w"].verdict == "unknown"
    assert str(who) in found(coarse, f"water.{name}")[0].message("en")
    assert assess([*CLEAN, result(name, who, "<")], NTON).by_source["w"].verdict == "fit"
