import pytest

from acueducto.campaign.folder import open_campaign
from acueducto.core.findings import InputRefused
from acueducto.stages.norms import design_norm, water_norms
from support import run_stages

OWN = """format = 1
extends = "nton-09001-99"
[[rules]]
id = "water.arsenic"
unit = "mg/L"
max = {arsenic}
"""


def campaign(folder, norms):
    (folder / "campaign.toml").write_text(f'format = 1\nname = "x"\n[norms]\n{norms}', "utf-8")
    return folder


def test_each_stage_holds_only_its_part_of_a_pack(tmp_path):
    norms = 'design = "NTON-09001-99"\nwater = ["nton-09001-99", "who", "who"]'
    results = run_stages(campaign(tmp_path, norms), "design_norm", "water_norms")
    assert results["design_norm"].limit("water.arsenic") is None
    assert results["design_norm"].limit("network.pressure_min").min == 5
    assert [pack.id for pack in results["water_norms"]] == ["nton-09001-99", "who"]
    assert results["water_norms"][0].limit("network.pressure_min") is None


def test_no_norm_is_no_rules(tmp_path):
    results = run_stages(campaign(tmp_path, ""), "design_norm", "water_norms")
    assert (results["design_norm"].rules, results["water_norms"]) == ((), ())


def test_a_changed_water_rule_leaves_the_design_norm_as_it_was(tmp_path):
    campaign(tmp_path, 'design = "mine.toml"\nwater = "mine.toml"')
    bound = []
    for arsenic in (0.01, 0.005):
        (tmp_path / "mine.toml").write_text(OWN.format(arsenic=arsenic), "utf-8")
        bound.append([s.bind(open_campaign(tmp_path)).args for s in (design_norm, water_norms)])
    assert bound[0][0] == bound[1][0]
    assert bound[0][1] != bound[1][1]


@pytest.mark.parametrize(
    ("norms", "words"),
    [
        ('design = "infom-2012"', ["Did you mean infom-2011?"]),
        ('design = "who"', ["no design rules"]),
        ('water = ["rne-os", "oms"]', ["no drinking-water rules", "no norm is called oms"]),
        ('water = "absent.toml"', ["does not exist"]),
    ],
)
def test_a_wrong_norm_is_refused_at_its_row(tmp_path, norms, words):
    with pytest.raises(InputRefused) as refused:
        run_stages(campaign(tmp_path, norms), "design_norm", "water_norms")
    for finding, expected in zip(refused.value.findings, words, strict=True):
        assert expected in finding.message("en")
        assert finding.row == 4
