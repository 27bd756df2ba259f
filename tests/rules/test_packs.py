import re

import pytest

from acueducto.core.norms import check
from acueducto.words import has
from acueducto_rules import judge, load_pack, parse_pack, shipped_ids
from acueducto_rules.vocabulary import is_water, vocabulary
from acueducto_rules.writing import pack_text
from support import ROOT

RULES = [rule for pack_id in shipped_ids() for rule in load_pack(pack_id).rules]


def ids_with(water):
    return {rule.norm for rule in RULES if is_water(rule.id) == water}


def test_the_packs_that_ship():
    assert ids_with(water=False) == {
        "nton-09001-99", "nton-09003-99", "inen-cpe5-9.2", "inen-cpe5-9.1", "infom-2011", "rne-os",
        "res-0330-2017",
    }  # fmt: skip
    assert ids_with(water=True) == {
        "nton-09001-99", "capre", "inen-1108", "coguanor-ngo-29001", "coguanor-ntg-29001",
        "ds-031-2010", "who", "res-2115-2007", "nom-127-2021",
    }  # fmt: skip


def test_every_rule_has_a_source_and_only_a_document_is_quoted():
    assert all(rule.source for rule in RULES)
    weak = re.compile("recollection|github|not identified", re.IGNORECASE)
    quoted = [rule for rule in RULES if rule.evidence == "quoted" or rule.quoted_bounds]
    assert [r for r in quoted if weak.search(r.source)] == []


def test_a_minimum_velocity_and_a_doubtful_diameter_only_warn():
    soft = [
        rule
        for rule in RULES
        if rule.id.endswith("velocity_min")
        or (rule.id.endswith("diameter_min") and rule.evidence_of(rule.min) == "unverified")
    ]
    assert {judge(rule, 0).status for rule in soft} == {"warn"}


def test_no_floor_is_loaded_as_a_ceiling():
    chlorine = [rule for rule in RULES if rule.id == "water.free_chlorine"]
    assert {judge(rule, 0.8).status for rule in chlorine} == {"pass"}
    assert "pass" not in {judge(rule, 0.1).status for rule in chlorine}
    floored = {rule.id for rule in RULES if is_water(rule.id) and judge_nil(rule) != "pass"}
    assert floored == {"water.free_chlorine", "water.ph", "water.temperature"}


def judge_nil(rule):
    return judge(rule, 0).status if rule.bounds else "pass"


def test_every_doubt_is_in_both_languages():
    assert {tuple(sorted(rule.doubt)) for rule in RULES} == {(), ("en", "es")}


@pytest.mark.parametrize("pack_id", shipped_ids())
def test_a_pack_reads_back_as_it_is_written(pack_id):
    assert parse_pack(pack_text(load_pack(pack_id)), pack_id) == load_pack(pack_id)


def test_every_default_meets_the_limit_beside_it():
    both = [rule for rule in RULES if rule.bounds and rule.value is not None]
    assert {judge(rule, rule.value).status for rule in both} == {"pass"}


def test_every_rule_has_a_name_for_users():
    unnamed = [
        rule_id
        for rule_id in vocabulary().terms
        if not has(f"checks.{rule_id}") and not has(rule_id.replace("water.", "parameter."))
    ]
    assert unnamed == []


def test_every_design_rule_of_the_vocabulary_is_in_some_pack():
    design = {rule_id for rule_id in vocabulary().terms if not is_water(rule_id)}
    assert design - {rule.id for rule in RULES} == set()


@pytest.mark.parametrize(
    ("value", "status", "evidence"),
    [(0.3, "pass", "unverified"), (1.06, "warn", "unverified"), (1.6, "fail", "quoted")],
)
def test_ntons_fluoride_is_a_maximum_with_a_band_that_is_only_recalled(value, status, evidence):
    rule = load_pack("nton-09001-99").limit("water.fluoride")
    verdict = judge(rule, value)
    assert (verdict.status, rule.evidence_of(verdict.limit)) == (status, evidence)


@pytest.mark.parametrize(
    ("pack_id", "rule_id", "facts", "field", "figure", "evidence"),
    [
        # Misprints are left out, and the recalled figure stands in.
        ("nton-09003-99", "demand.per_capita", {"population": 40000}, "value", 170, "unverified"),
        ("coguanor-ngo-29001", "water.fluoride", {}, "max", 1.7, "unverified"),
        # A quoted figure wins over a recalled one.
        ("inen-cpe5-9.2", "population.growth_ratio", {}, "max", 1.35, "quoted"),
        ("coguanor-ngo-29001", "water.temperature", {}, "max", 34.5, "quoted"),
        ("rne-os", "demand.per_capita", {"climate": "cold"}, "value", 200, "quoted"),
        # Two quoted figures disagree.
        ("infom-2011", "network.pressure_max", {}, "max", 60, "quoted"),
        ("inen-cpe5-9.2", "network.diameter_min", {}, "min", 19, "quoted"),
        # Doubtful, or from software.
        ("nton-09001-99", "water.cadmium", {}, "max", 0.05, "unverified"),
        ("who", "water.fluoride", {}, "max", 1.5, "unverified"),
        ("who", "water.arsenic", {}, "max", 0.01, "quoted"),
        ("ds-031-2010", "water.atrazine", {}, "max", 0.002, "unverified"),
        ("res-2115-2007", "water.nitrate", {}, "max", 10, "primary"),
        ("nom-127-2021", "water.arsenic", {}, "max", 0.025, "primary"),
        ("rne-os", "main.velocity_max", {"kind": "pumped"}, "max", 2, "quoted"),
        ("infom-2011", "main.velocity_max", {"kind": "ram"}, "max", 3, "unverified"),
        ("nton-09001-99", "main.velocity_max", {"kind": "ram"}, "max", 2, "quoted"),
    ],
)
def test_the_evidence_policy(pack_id, rule_id, facts, field, figure, evidence):
    pack = load_pack(pack_id)
    rule = (pack.default if field == "value" else pack.limit)(rule_id, **facts)
    assert (getattr(rule, field), rule.evidence) == (figure, evidence)


def test_a_recalled_bound_beside_a_quoted_one_is_reported_as_unverified():
    (finding,) = check(load_pack("nton-09003-99"), "network.diameter_min", "T1", 40)
    assert (finding.status, finding.limit, finding.evidence) == ("warn", 50, "unverified")


def test_the_pack_in_the_manual_loads():
    manual = (ROOT / "docs" / "norms.md").read_text("utf-8")
    (source,) = re.findall(r"```toml\n(format = 1.*?)```", manual, re.DOTALL)
    assert parse_pack(source, "mine.toml").limit("network.pressure_min").min == 10
