import os

import pytest
from filelock import FileLock
from hypothesis import HealthCheck, settings

import acueducto
from support import GEODATA

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=40,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _own_home(tmp_path_factory, monkeypatch):
    """No test touches the developer's history or Dagster instance."""
    monkeypatch.setenv("ACUEDUCTO_HOME", str(tmp_path_factory.mktemp("home")))
    monkeypatch.delenv("DAGSTER_HOME", raising=False)


@pytest.fixture(scope="session")
def delivered(tmp_path_factory):
    """`delivered(name)` is the output folder of an example campaign. Leave its files as they are.

    Each is run once, even among parallel workers.
    """
    base = tmp_path_factory.getbasetemp()
    home = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "examples"

    def outputs_of(name):
        with FileLock(home / f"{name}.lock"):
            if not (home / name / "summary.json").exists():
                outcome = acueducto.run_campaign(GEODATA / name, home=home)
                assert outcome.status == "designed", outcome.findings
        return home / name

    return outputs_of
