"""What the tests share: the sample folders and a way to run the command."""

import os
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from acueducto.campaign.folder import open_campaign
from acueducto.campaign.model import Campaign
from acueducto.core.findings import refuse_if_blocked
from acueducto.stages.evaluation import Evaluation
from acueducto.stages.graph import upstream

ROOT = Path(__file__).resolve().parent.parent
GEODATA = ROOT / "geodata"
DATA = ROOT / "tests" / "data"
EXAMPLES = sorted(path.parent.name for path in GEODATA.glob("*/campaign.toml"))
# For a test that writes an output again: two examples are quick, and the rest are slow.
EACH_EXAMPLE = [
    pytest.param(name, marks=() if name in ("nuevos-horizontes", "unipampa") else pytest.mark.slow)
    for name in EXAMPLES
]
# Third-party files whose licences keep them out of the repository.
PUBLIC = Path(os.environ.get("ACUEDUCTO_PUBLIC_DATA", ROOT.parent / "shared" / "public"))

needs_public = pytest.mark.skipif(
    not PUBLIC.is_dir(), reason="no third-party data: set ACUEDUCTO_PUBLIC_DATA to its folder"
)


def example(name):
    """The settings of one of the example campaigns."""
    settings = (GEODATA / name / "campaign.toml").read_text("utf-8")
    return Campaign.model_validate(tomllib.loads(settings))


def acueducto(*arguments, cwd=None, **environment):
    """Runs the command in a process of its own, as a user would."""
    return subprocess.run(
        [sys.executable, "-m", "acueducto", *map(str, arguments)],
        capture_output=True,
        encoding="utf-8",
        cwd=cwd,
        env={
            **os.environ,
            "ACUEDUCTO_LANGUAGE": "en",
            **{k: str(v) for k, v in environment.items()},
        },
        check=False,
    )


def copy_of(name, into, *edits):
    """A copy of an example campaign, with each (file, old, new) edit made."""
    folder = shutil.copytree(GEODATA / name, into / name)
    for file, old, new in edits:
        edit(folder / file, old, new)
    return folder


def edit(path, old, new):
    before = path.read_text("utf-8")
    assert old in before
    path.write_text(before.replace(old, new, 1), encoding="utf-8")


def contents(folder):
    """The bytes of each file that stands directly in a folder."""
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


def lab_campaign(folder, arsenic="0.011"):
    """The smallest campaign, for tests of what surrounds a design rather than of the design."""
    folder.mkdir(parents=True, exist_ok=True)
    settings = 'format = 1\nname = "Pozo"\nlanguage = "en"\n'
    settings += '[norms]\nwater = "nton-09001-99"\n[files]\nlab = "lab.csv"\n'
    (folder / "campaign.toml").write_text(settings, encoding="utf-8")
    lab = f"source,parameter,unit,value\nwell,arsenic,mg/L,{arsenic}\n"
    (folder / "lab.csv").write_text(lab, encoding="utf-8")
    return folder


def run_stages(folder, *wanted):
    """The results, by name, of the wanted stages and all that they follow. Nothing is stored."""
    evaluation = Evaluation(open_campaign(folder))
    refuse_if_blocked(evaluation.input_findings)
    names = {"campaign"}.union(*map(upstream, wanted))
    return {name: evaluation.result(name) for name in sorted(names)}


def remarks(findings):
    """All but the account of which column gave what, which every table has."""
    return [finding for finding in findings if not finding.check.endswith(".columns")]
