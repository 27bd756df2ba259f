"""docs/checks.md names every check: those written in the source, and those the examples give."""

import ast
import re

import pytest

from acueducto.campaign.model import Campaign
from acueducto.core.disk import read_json
from acueducto.ingest.lab.parameters import parameters
from acueducto.source.treatment import REMOVES
from acueducto.stages.graph import all_stages
from acueducto.words import has
from acueducto_rules.vocabulary import vocabulary
from support import EXAMPLES, ROOT

PAGE = (ROOT / "docs" / "checks.md").read_text("utf-8")
PACKAGE = ROOT / "pipeline" / "acueducto"
FAMILIES = {family for stage in all_stages().values() for family in stage.checks}
# A command's own refusals, which never reach a findings.json.
COMMANDS = re.compile(r"(run|history|init|demo)\.\w+|\w+\.out")
NOT_CHECKS = re.compile(r".*\.(toml|json|xlsx|inp|tif|csv)|pump\.model")


def listed(pattern):
    sentence = re.search(rf"`{pattern}` is one of (.*?)\.\n", PAGE, re.S)[1]
    return re.findall(r"`(\w+)`", sentence)


def documented():
    words = {"FILE": listed("FILE"), "PROCESS": listed("PROCESS"), "PARAMETER": list(parameters())}
    ids = set(re.findall(r"`(\w+\.\w+)`", PAGE))
    return ids | {i.replace(p, w) for i in ids for p in words if p in i for w in words[p]}


def settings_keys():
    schema = Campaign.model_json_schema()
    return {
        f"{section}.{key}"
        for section, field in schema["properties"].items()
        for model in re.findall(r"#/\$defs/(\w+)", str(field))
        for key in schema["$defs"][model].get("properties", ())
    }


def checks_in(path, others):
    """Ids given to a finding, and any other `family.name` not known to be something else."""
    # The later layers name figures of summary.json in the same way.
    computes = path.relative_to(PACKAGE).parts[0] not in ("outputs", "history", "cli")
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        match node:
            case ast.Call(ast.Name("Finding" | "problem"), [ast.Constant(str(check)), *_]):
                yield check
            case ast.Constant(str(name)) if computes and re.fullmatch(r"\w+\.\w*[a-z]", name):
                known = has(name) or name in others or NOT_CHECKS.fullmatch(name)
                if name.partition(".")[0] in FAMILIES and not known:
                    yield name


def test_every_check_in_the_source_is_on_the_page():
    others = settings_keys() | set(vocabulary().terms)
    found = {check for path in PACKAGE.rglob("*.py") for check in checks_in(path, others)}
    assert {"pump.npsh", "campaign.syntax"} <= found
    assert {check for check in found - documented() if not COMMANDS.fullmatch(check)} == set()
    assert listed("PROCESS") == list(REMOVES)


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_check_of_the_examples_is_on_the_page(delivered, name):
    found = {finding["check"] for finding in read_json(delivered(name) / "findings.json")}
    assert found - documented() == set()
