"""What the tests share: the sample folders and a way to run the command."""

import os
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from acueducto.campaign.model import Campaign

ROOT = Path(__file__).resolve().parent.parent
GEODATA = ROOT / "geodata"
DATA = ROOT / "tests" / "data"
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
