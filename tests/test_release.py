"""The two promises, held against what release a6f3436 itself wrote. Never write its files again."""

import json
import zipfile

import pytest

from acueducto import run_campaign
from release import surface
from support import DATA, ROOT, acueducto

RELEASE = DATA / "release-a6f3436"
PROMISED = json.loads((RELEASE / "surface.json").read_text("utf-8"))


def test_every_name_of_the_release_is_still_there(delivered):
    examples = {entry.partition(":")[0] for entry in PROMISED["outputs"]}
    page = (ROOT / "docs" / "checks.md").read_text("utf-8")
    today = surface({name: delivered(name) for name in examples}, page)
    gone = {part: sorted(set(names) - set(today[part])) for part, names in PROMISED.items()}
    assert gone == {part: [] for part in PROMISED}


@pytest.fixture
def project(tmp_path):
    """Two campaigns, one with a pack of its own, and the home in which the release ran them."""
    with zipfile.ZipFile(RELEASE / "project.zip") as archive:
        archive.extractall(tmp_path)
    return tmp_path


def test_the_releases_home_opens_whole_and_takes_new_runs(project):
    home = project / "out"

    def ask(query):
        done = acueducto("sql", "--format", "csv", query, ACUEDUCTO_HOME=home)
        assert done.returncode == 0, done.stderr
        return done.stdout.split()[1:]

    runs = "SELECT campaign, count(*) FROM runs GROUP BY 1 ORDER BY 1"
    assert ask(runs) == ["gravity-village,2", "pozo,2"]
    before = json.loads((home / "gravity-village" / "summary.json").read_text("utf-8"))
    outcome = run_campaign(project / "gravity-village", home=home)
    assert (outcome.status, outcome.campaign, outcome.notes) == ("designed", "gravity-village", ())
    assert outcome.summary["demand"] == before["demand"]
    assert ask(runs) == ["gravity-village,3", "pozo,2"]
    assert acueducto("diff", project / "gravity-village", ACUEDUCTO_HOME=home).returncode == 0


def test_a_pack_written_for_the_release_still_decides(project):
    findings = run_campaign(project / "pozo", home=project / "out").findings
    (arsenic,) = (finding for finding in findings if finding["check"] == "water.arsenic")
    assert (arsenic["status"], arsenic["limit"], arsenic["norm"]) == ("fail", 5, "municipal.toml")


@pytest.mark.slow
def test_a_home_may_have_a_percent_sign_in_its_path(project):
    done = acueducto("run", project / "pozo", ACUEDUCTO_HOME=project / "El%20Jicaro")
    assert done.returncode == 0, done.stderr
