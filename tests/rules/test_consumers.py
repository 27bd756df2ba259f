"""No rule is decoration: each one ends up cited by a finding, or as the origin of a figure."""

import dataclasses
import shutil
from dataclasses import replace

import pytest

from acueducto.campaign import packs
from acueducto.core.findings import Finding
from acueducto.core.workings import Given
from acueducto.stages.graph import all_stages
from acueducto.words import say
from acueducto_rules import load_pack, shipped_ids
from acueducto_rules.vocabulary import is_water, vocabulary
from plants import village
from support import GEODATA, run_stages

# A town large enough for fire flows, whose well's water needs treatment.
TOWN = """
format = 1
name = "Town"
crs = "EPSG:32616"
norms = {{ design = "{norm}", water = "who" }}
files = {{ survey = "topografia.csv", streets = "calles.csv", lab = "laboratorio.csv" }}
population = {{ dwellings = 1800, base_year = 2020, {population} }}
demand = {{ climate = "warm", service_level = "{level}", region = "costa", {demand} }}
network = {{ layout = "looped", effort = 0.05 }}

[[sources]]
id = "pozo"
kind = "well"
point = "30"
static_depth_m = 1.19
dynamic_depth_m = 3.15
yield_lps = 50
casing_in = 6
pump_test = "prueba_bombeo.csv"

[[mains]]
id = "impulsion"
kind = "pumped"
from = "pozo"
to = "tanque"
{main}

[[tanks]]
id = "tanque"
point = "29"
"""
STATED = {
    "population": "design_year = 2025, growth_percent = 1, persons_per_dwelling = 6",
    "demand": "per_capita_lpd = 20, losses_percent = 5, max_day_factor = 1.3, "
    "max_hour_factor = 2, fire_flow_lps = 5, storage_percent = 30",
    "main": "flow_lps = 5\nhours_per_day = 12\ncover_m = 1",
    "level": "yard",
}
LEFT_OUT = {
    "population": "persons_per_dwelling = 2",
    "demand": "per_capita_lpd = 20",
    "main": "",
    "level": "yard",
}
RUNS = (
    ("nton-09001-99", STATED),
    ("nton-09001-99", LEFT_OUT | {"demand": "floating_percent = 0", "main": "flow_lps = 5"}),
    ("nton-09003-99", STATED),
    ("nton-09003-99", LEFT_OUT | {"population": "design_year = 2025, persons_per_dwelling = 6"}),
    ("inen-cpe5-9.1", LEFT_OUT | {"population": "growth_percent = 1, persons_per_dwelling = 3"}),
    ("inen-cpe5-9.2", LEFT_OUT),
    ("infom-2011", LEFT_OUT | {"population": "growth_percent = 1, persons_per_dwelling = 2"}),
    ("rne-os", LEFT_OUT | {"population": "design_year = 2025, growth_percent = 1"}),
    ("rne-os", STATED),
)
STEP_TEST = "time_min,drawdown_m,rate_lps\n" + "".join(
    f"{minute},{(minute - 1) // 60 + 1 + minute / 1000},{5 * ((minute - 1) // 60 + 1)}\n"
    for minute in range(5, 245, 5)
)


def tagged(pack_id):
    """The pack with limits and defaults apart, each under a clause that tells which it is."""
    pack, rules = load_pack(pack_id), []
    no_bounds = dict.fromkeys(("min", "max", "recommended_min", "recommended_max"))
    for rule in pack.rules:
        if rule.value is not None:
            rules.append(replace(rule, **no_bounds, clause=f"{rule.id} default"))
        if rule.bounds or rule.parameters:
            rules.append(replace(rule, value=None, clause=f"{rule.id} limit"))
    return replace(pack, rules=tuple(rules))


def colombian_stream(into):
    stated = "losses_percent = 20\nmax_day_factor = 1.3\nmax_hour_factor = 2\nstorage_percent = 35"
    edits = (
        ('design = "nton-09001-99"', 'design = "res-0330-2017"'),
        ("losses_percent = 20", stated),
    )
    return village(into, *edits)


def citations(value):
    if isinstance(value, Finding | Given):
        yield value.clause
    elif dataclasses.is_dataclass(value):
        for field in dataclasses.fields(value):
            yield from citations(getattr(value, field.name))
    elif isinstance(value, dict | tuple | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from citations(item)


@pytest.mark.slow
def test_every_design_limit_and_default_is_cited(tmp_path, monkeypatch):
    monkeypatch.setattr(packs, "load_pack", tagged)
    stages = [n for n, s in all_stages().items() if s.group in ("demand", "source", "design")]
    town = shutil.copytree(GEODATA / "nuevos-horizontes-streets", tmp_path / "town")
    (town / "prueba_bombeo.csv").write_text(STEP_TEST, "utf-8")
    cited = set(citations(run_stages(GEODATA / "rupap", *stages)))  # for its booster's suction
    for stream in (colombian_stream(tmp_path), GEODATA / "stream-village"):
        cited.update(citations(run_stages(stream, "contact")))
    for norm, settings in RUNS:
        (town / "campaign.toml").write_text(TOWN.format(norm=norm, **settings), "utf-8")
        cited.update(citations(run_stages(town, *stages)))
    expected = {
        f"{rule_id} {'default' if part == 'default' else 'limit'}"
        for rule_id, term in vocabulary().terms.items()
        if not is_water(rule_id)
        for part in term.takes
    }
    assert sorted(expected - cited) == []


def water_findings(folder, norm, results):
    rows = "".join(f'well,"{name}",{value},{unit}\n' for name, value, unit in results)
    (folder / "lab.csv").write_text(f"source,parameter,value,unit\n{rows}", "utf-8")
    settings = f'format = 1\nname = "x"\nnorms.water = "{norm}"\nfiles.lab = "lab.csv"'
    (folder / "campaign.toml").write_text(settings, "utf-8")
    return run_stages(folder, "water_quality")["water_quality"].findings


def breaking(rule):
    """A lab result over every bound of the rule."""
    name = say(rule.id.replace("water.", "parameter."), "es")
    if rule.unit == "qualitative":
        return name, "Rechazable", ""
    if rule.unit == "presence":
        return name, "Presencia", ""
    return name, 1.5 * max(rule.bounds.values()) or 5, rule.unit


@pytest.mark.parametrize("norm", [i for i in shipped_ids() if load_pack(i).limit("water.nitrate")])
def test_every_water_limit_catches_a_result_that_breaks_it(tmp_path, norm):
    rules = {r.id: r for r in load_pack(norm).rules if is_water(r.id) and r.bounds}
    results = [breaking(rule) for rule in rules.values() if rule.unit != "sum of ratios"]
    broken = {
        finding.check
        for finding in water_findings(tmp_path, norm, results)
        if finding.status in ("warn", "fail") and finding.norm == norm
    }
    assert sorted(rules.keys() - broken) == []


def test_the_required_parameters_are_asked_for(tmp_path):
    findings = water_findings(tmp_path, "nton-09001-99", [("ph", 7, "")])
    (required,) = (finding for finding in findings if finding.check == "water.required")
    assert required.status != "pass"
    assert "Turbidity" in required.message("en")
