"""What the tests share: the sample folders and a way to run the command."""

import os
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from acueducto.campaign.model import Campaign

ROOT = Path(__file__).resolve().parent.parent
GEODATA = ROOT / "geodata"
DATA = ROOT / "tests" / "data"
EXAMPLES = sorted(path.parent.name for path in GEODATA.glob("*/campaign.toml"))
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
