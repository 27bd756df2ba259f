import errno
import json
import os
import shutil
from itertools import count

import duckdb
import pytest

from acueducto import run_campaign
from acueducto.history.diff import compare
from acueducto.history.home import Home
from acueducto.history.references import find_run, run_before
from acueducto.history.runs import runs_of
from acueducto.history.warehouse import reading, rebuild_warehouse
from support import acueducto, contents, copy_of, edit, lab_campaign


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
