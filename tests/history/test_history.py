import errno
import json
import os
import shutil
from concurrent.futures import ThreadPoolExecutor
from itertools import count

import duckdb
import pandas as pd
import pytest

from acueducto import run_campaign
from acueducto.core.disk import json_bytes, sha256
from acueducto.history.diff import compare, finding_changes
from acueducto.history.home import Home
from acueducto.history.references import find_run, run_before
from acueducto.history.runs import runs_of
from acueducto.history.warehouse import reading, rebuild_warehouse
from support import DATA, acueducto, contents, copy_of, edit, lab_campaign


@pytest.fixture
def home():
    return Home.from_environment()


def ask(home, query):
    with reading(home) as (database, _):
        return database.sql(query).fetchall()


def last_change(home, name):
    latest = find_run(home, name)
    return compare(run_before(home, latest), latest)


def test_two_folders_of_one_name_keep_separate_histories(tmp_path, home):
    first = run_campaign(lab_campaign(tmp_path / "leon" / "El Roble", "0.02"))
    second = run_campaign(lab_campaign(tmp_path / "rivas" / "El Roble", "0.03"))
    assert first.campaign == "el-roble" != second.campaign
    assert run_campaign(tmp_path / "rivas" / "El Roble").campaign == second.campaign
    arsenic = "SELECT value FROM lab_results JOIN latest_runs USING (campaign, run_id) ORDER BY 1"
    assert ask(home, arsenic) == [(0.02,), (0.03,)]


def test_a_project_moved_whole_keeps_its_history(tmp_path):
    run_campaign(lab_campaign(tmp_path / "a" / "history"), home=tmp_path / "a" / "out")
    moved = (tmp_path / "a").rename(tmp_path / "b")
    outcome = run_campaign(moved / "history", home=moved / "out")
    assert outcome.campaign != "history"  # the name of one of the home's own folders
    assert len(runs_of(Home(moved / "out"), outcome.campaign)) == 2


def test_the_warehouse_is_rebuilt_from_the_history(tmp_path, home):
    run_campaign(lab_campaign(tmp_path / "o'higgins"))
    everything = "SELECT * FROM findings JOIN runs USING (campaign, run_id) ORDER BY ALL"
    before = ask(home, everything)
    home.warehouse.write_bytes(b"damaged")
    assert ask(home, everything) == before != []
    assert rebuild_warehouse(home) == ()
    with duckdb.connect(home.warehouse, read_only=True) as database:
        assert database.sql(everything).fetchall() == before
        described = "SELECT comment FROM duckdb_columns() WHERE table_name = 'nodes'"
        assert all(comment for (comment,) in database.sql(described).fetchall())


def test_a_damaged_run_is_reported_and_fails_no_other(tmp_path, home):
    folder = lab_campaign(tmp_path / "village")
    run_campaign(folder)
    (runs_of(home, "village")[0].path / "findings.parquet").write_bytes(b"")
    home.warehouse.unlink()
    outcome = run_campaign(folder)
    assert "is not in the warehouse" in outcome.notes[0]
    assert ask(home, "SELECT run_id FROM runs") == [(outcome.run_id,)]


@pytest.mark.parametrize("writes", [0, 4, 7])
def test_a_full_disk_leaves_outputs_and_history_as_they_were(tmp_path, home, monkeypatch, writes):
    first = run_campaign(lab_campaign(tmp_path / "village"))
    before, calls, fsync = contents(first.out), count(), os.fsync

    def filling(descriptor):
        if next(calls) >= writes:
            raise OSError(errno.ENOSPC, "No space left on device")
        fsync(descriptor)

    folder = lab_campaign(tmp_path / "village", "0.002")
    with monkeypatch.context() as patch, pytest.raises(OSError, match="No space"):
        patch.setattr(os, "fsync", filling)
        run_campaign(folder)
    assert (contents(first.out), len(runs_of(home, "village"))) == (before, 1)
    assert run_campaign(folder).summary["findings"]["fail"] == 0


def test_an_output_never_replaces_an_input(tmp_path):
    folder = lab_campaign(tmp_path / "village")
    shutil.move(folder / "lab.csv", folder / "summary.json")
    edit(folder / "campaign.toml", "lab.csv", "summary.json")
    before = contents(folder)
    assert run_campaign(folder, out=folder).status == "refused"
    assert contents(folder) == before


@pytest.mark.slow
def test_diff_speaks_of_people_pipes_pressures_and_findings(tmp_path, home):
    folder = copy_of("nuevos-horizontes", tmp_path)
    run_campaign(folder)
    edit(folder / "censo.csv", "C-03,1,vivienda,habitada,2,3,5", "C-03,1,vivienda,habitada,5,4,9")
    edit(folder / "tramos.csv", "267.93,pvc-sdr26,1 1/2", "267.93,pvc-sdr26,2")
    edit(folder / "laboratorio.csv", "0.011", "0.004")
    edit(folder / "laboratorio.csv", "<0.06", "0.9")
    run_campaign(folder)
    run_campaign(folder)  # unchanged, so passed over
    changes = json.loads(acueducto("diff", folder, "--json").stdout)
    assert {c["name"] for c in changes["inputs"]} == {"censo.csv", "tramos.csv", "laboratorio.csv"}
    assert {"name": "population.present", "before": 831, "after": 835} in changes["figures"]
    assert changes["pipes"] == [{"name": "T2", "before": 44.55, "after": 55.7}]
    assert "N1" in {change["name"] for change in changes["pressures"]}
    assert "water.iron" in {change["check"] for change in changes["new_findings"]}
    assert "water.arsenic" in {change["check"] for change in changes["resolved_findings"]}
    assert "Población actual: 831 → 835 (+4)" in acueducto("diff", "nuevos-horizontes").stdout


def test_a_failure_that_is_no_longer_measured_is_not_resolved(tmp_path, home):
    folder = lab_campaign(tmp_path / "village")
    run_campaign(folder)
    edit(folder / "lab.csv", "arsenic", "iron")
    run_campaign(folder)
    difference = last_change(home, "village")
    assert "water.arsenic" in {change.check for change in difference.dropped_findings}
    assert difference.resolved_findings == ()


def test_sql_keeps_users_text_as_text_and_refuses_a_wrong_query(tmp_path):
    edit(
        lab_campaign(tmp_path / "village") / "campaign.toml", '"Pozo"', '"=1+1\'; DROP TABLE runs"'
    )
    run_campaign(tmp_path / "village")
    named = acueducto("sql", "SELECT name FROM runs", "--format", "csv")
    assert named.stdout.splitlines() == ["name", "'=1+1'; DROP TABLE runs"]
    wrong = acueducto("sql", "DELETE FROM runs")
    assert (wrong.returncode, "Traceback" in wrong.stderr) == (2, False)


def test_sql_prints_numbers_as_numbers(tmp_path):
    run_campaign(lab_campaign(tmp_path / "village"))
    query = "SELECT sum(3) AS total, 1.5 AS exact, 1 / 0 AS endless"
    done = acueducto("sql", query, "--format", "json")
    assert json.loads(done.stdout) == [{"total": 3, "exact": 1.5, "endless": None}]
    assert done.stderr == ""


def test_the_frozen_sample_of_format_1_still_opens(home):
    """Never write this sample again: it stands for the histories that users already have."""
    shutil.copytree(DATA / "history-format-1", home.history)
    difference = last_change(home, "village")
    assert [change.name for change in difference.inputs] == ["laboratorio.csv", "tramos.csv"]
    assert [(c.name, c.before, c.after) for c in difference.pipes] == [("T2", 44.55, 55.7)]
    assert "water.arsenic" in {change.check for change in difference.resolved_findings}
    assert ask(home, "SELECT status, people FROM runs ORDER BY run_id") == [
        ("designed", 831),
        ("designed", 831),
        ("refused", None),
    ]
    arsenic = "SELECT value FROM lab_results WHERE parameter = 'arsenic' ORDER BY run_id"
    assert ask(home, arsenic) == [(0.011,), (0.004,)]


def test_a_key_is_never_a_name_that_windows_reserves(tmp_path, home):
    assert home.register(tmp_path / "(Con)").startswith("con-")
    assert home.register(tmp_path / "Concepción") == "concepción"


def test_a_copied_project_runs_its_own_campaigns(tmp_path):
    Home(tmp_path / "a" / "out").register(lab_campaign(tmp_path / "a" / "village"))
    copy = shutil.copytree(tmp_path / "a", tmp_path / "b")
    home = Home(copy / "out")
    assert home.folder_of("village") == copy / "village"
    assert home.register(copy / "village") == "village"
    assert home.register(tmp_path / "a" / "village") != "village"


def test_a_history_tidied_by_hand_breaks_no_run_and_doubles_no_row(tmp_path, home):
    folder = lab_campaign(tmp_path / "village")
    run_campaign(folder)
    [run] = runs_of(home, "village")
    shutil.copytree(run.path, run.path.with_name(f"Copia de {run.path.name}"))
    shutil.copytree(home.history / "village", home.history / "renamed")
    (home.history / "village" / "campaign.json").write_bytes(b"")
    assert run_campaign(folder).notes == ()
    counted = "SELECT campaign, count(*) FROM runs GROUP BY 1 ORDER BY 1"
    assert ask(home, counted) == [("renamed", 1), ("village", 2)]


def test_an_earlier_output_that_became_an_input_is_not_removed(tmp_path):
    folder = lab_campaign(tmp_path / "village")
    (folder / ".acueducto").mkdir()
    ours = {"lab.csv": sha256((folder / "lab.csv").read_bytes())}
    (folder / ".acueducto" / "files.json").write_bytes(json_bytes(ours))
    assert run_campaign(folder, out=folder).status == "refused"
    assert (folder / "lab.csv").exists()


def test_threads_give_the_outputs_of_a_lone_run(tmp_path):
    folders = [lab_campaign(tmp_path / name) for name in ("a", "b")]
    with ThreadPoolExecutor(2) as threads:
        first, second = threads.map(run_campaign, folders)
    assert first.summary == second.summary
    assert (first.out / "report.pdf").read_bytes() == (second.out / "report.pdf").read_bytes()


@pytest.mark.parametrize(("solution", "resolved"), [("pass", ["N1"]), ("fail", [])])
def test_a_node_is_not_resolved_by_a_network_that_cannot_be_solved(solution, resolved):
    def findings(*rows):
        columns = ["check_id", "subject", "status"]
        return pd.DataFrame(rows, columns=columns).assign(message="")

    before = findings(("network.pressure_min", "N1", "fail"))
    after = findings(("network.solution", "", solution), ("network.pressure_min", "", solution))
    assert [change.subject for change in finding_changes(before, after)[1]] == resolved
