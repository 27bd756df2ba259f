"""Against the real things: Dagster's daemon, killed processes, a held warehouse, a Dask cluster."""

import json
import random
import subprocess
import sys
import time
from contextlib import ExitStack, suppress
from pathlib import Path
from urllib.request import ProxyHandler, Request, build_opener

import dagster as dg
import duckdb
import psutil
import pytest

from acueducto import run_campaign
from acueducto.core.disk import read_json, sha256
from acueducto.history.home import Home
from acueducto.history.runs import runs_of
from acueducto.stages.graph import all_stages
from acueducto_assets.instance import instance_folder, open_instance
from processes import background, free_port, is_alive, kill, start, wait_for
from support import ROOT, acueducto, contents, copy_of, edit, lab_campaign

pytestmark = pytest.mark.slow


@pytest.fixture
def home():
    return Home.from_environment()


def arsenic(out):
    return next(f for f in read_json(out / "findings.json") if f["check"] == "water.arsenic")[
        "value"
    ]


def stored(home):
    return {(key, run.path.name) for key in home.campaign_keys() for run in runs_of(home, key)}


def in_warehouse(home):
    with duckdb.connect(home.warehouse, read_only=True) as database:
        return sorted(database.sql("SELECT campaign, run_id FROM runs").fetchall())


def test_the_daemon_runs_a_new_campaign_then_a_changed_one_and_a_broken_one_fails_alone(
    tmp_path, home
):
    watched = tmp_path / "campaigns"
    watched.mkdir()
    daemon = background(
        *(Path(sys.executable).with_name("dagster-daemon"), "run", "-w", ROOT / "workspace.yaml"),
        cwd=tmp_path,
        DAGSTER_HOME=instance_folder(home),
        ACUEDUCTO_CAMPAIGNS=watched,
        ACUEDUCTO_SETTLE_SECONDS=1,
    )
    with daemon as process, open_instance(home) as instance:

        def finished():
            assert process.poll() is None
            runs = [run for run in instance.get_runs() if run.is_finished]
            return sorted((run.tags["dagster/partition"], run.status.name) for run in runs)

        lab_campaign(watched / "norte")
        edit(lab_campaign(watched / "rota") / "campaign.toml", "lab.csv", "falta.csv")
        wait_for(lambda: len(finished()) == 2)
        assert finished() == [("norte", "SUCCESS"), ("rota", "FAILURE")]
        assert arsenic(home.outputs("norte")) == 0.011
        [broken] = instance.get_runs(dg.RunsFilter(statuses=[dg.DagsterRunStatus.FAILURE]))
        [failure] = instance.all_logs(broken.run_id, of_type=dg.DagsterEventType.STEP_FAILURE)
        assert "falta.csv does not exist" in failure.dagster_event.step_failure_data.error.message

        lab_campaign(watched / "norte", arsenic="0.004")
        wait_for(lambda: len(finished()) == 3)
        assert arsenic(home.outputs("norte")) == 0.004
        assert len(instance.get_runs()) == 3


def until_written(run, folder):
    """Waits until the run makes this folder anew, or ends."""

    def stamp():
        with suppress(FileNotFoundError):
            return folder.stat().st_mtime_ns

    left_by_a_kill = stamp()
    wait_for(lambda: stamp() not in (None, left_by_a_kill) or run.poll() is not None, pause=0.001)


def test_twenty_kills_lose_nothing(tmp_path, home):
    folder, chance = copy_of("nuevos-horizontes", tmp_path), random.Random(20)
    out, value = home.outputs(folder.name), "0.011"
    assert acueducto("run", folder).returncode == 0
    (out / "notas.txt").write_bytes(b"mine")
    kills = 0
    for attempt in range(60):
        if kills == 20:
            break
        before, history = contents(out), stored(home)
        edit(folder / "laboratorio.csv", f",{value}\n", f",{(value := f'0.0{20 + attempt}')}\n")
        run = start("-m", "acueducto", "run", folder, log=subprocess.PIPE)
        # Half the kills fall among the stages, and half while the results are being written.
        if kills % 2:
            until_written(run, home.history / folder.name / "runs" / ".partial")
            time.sleep(chance.uniform(0, 0.15))
        else:
            for _ in range(chance.randint(1, 9)):  # a line of progress for each group of stages
                run.stderr.readline()
            time.sleep(chance.uniform(0, 1))
        kill(run)
        run.communicate()
        kills += run.returncode != 0  # one that ended first was not killed
        after = contents(out)
        if "summary.json" not in after:  # among the renames, which any next run undoes
            edit(folder / "campaign.toml", "format = 1", "format = 0")
            assert run_campaign(folder).status == "refused"
            edit(folder / "campaign.toml", "format = 0", "format = 1")
            after = contents(out)
        assert after.pop("notas.txt") == before.pop("notas.txt")
        assert after == before or arsenic(out) == float(value)
        assert {n: sha256(c) for n, c in after.items()} == read_json(out / ".acueducto/files.json")
        assert stored(home) >= history

    assert kills == 20
    assert acueducto("run", folder).returncode == 0
    assert arsenic(out) == float(value)
    assert in_warehouse(home) == sorted(stored(home))


def test_eight_runs_at_once_with_the_warehouse_held_open(tmp_path, home):
    folders = [lab_campaign(tmp_path / f"village-{n}", f"0.00{n + 1}") for n in range(6)]
    run_campaign(folders[0])
    with duckdb.connect(home.warehouse) as analyst:
        analyst.execute("CREATE TABLE my_notes AS SELECT 'mine' AS note")
        runs = [start("-m", "acueducto", "run", folder) for folder in folders + folders[:2]]
        assert [run.wait() for run in runs] == [0] * 8
        counted = acueducto("sql", "SELECT count(*) AS n FROM runs", "--format", "json")
        assert json.loads(counted.stdout) == [{"n": 9}]
    assert [arsenic(home.outputs(f.name)) for f in folders] == [(n + 1) / 1000 for n in range(6)]
    run_campaign(folders[0])
    assert len(in_warehouse(home)) == 10
    assert acueducto("sql", "SELECT note FROM my_notes").stdout.split() == ["note", "mine"]


def test_twenty_campaigns_on_dask_survive_a_killed_worker(tmp_path, home):
    folders = []
    for n in range(20):
        growth = ("campaign.toml", "3.28", f"{2.5 + n / 20}")
        folders.append(copy_of("nuevos-horizontes", tmp_path, growth).rename(tmp_path / f"v{n}"))
    port = free_port()
    address, local = f"tcp://127.0.0.1:{port}", ("--host", "127.0.0.1", "--no-dashboard")
    local += ("--dashboard-address", "127.0.0.1:0")
    with ExitStack() as stack:

        def dask(*arguments):
            return stack.enter_context(background("-m", "dask", *arguments, *local, cwd=tmp_path))

        dask("scheduler", "--port", port)
        workers = [dask("worker", address, "--nthreads", 1, "--no-nanny") for _ in range(2)]
        run = stack.enter_context(background("-m", "acueducto", "run", *folders, "--dask", address))
        wait_for(lambda: len(stored(home)) >= 9 or run.poll() is not None)
        assert run.poll() is None
        kill(workers[0])
        assert run.wait() == 0
    for folder in folders:
        here = run_campaign(folder, home=tmp_path / "local")
        for name in ("summary.json", "findings.json", "network.inp"):
            assert (home.outputs(folder.name) / name).read_bytes() == (here.out / name).read_bytes()


@pytest.mark.skipif(sys.platform == "win32", reason="stops the server with SIGTERM")
def test_the_ui_shows_a_run_made_by_the_command_and_stops_whole(tmp_path):
    assert acueducto("run", lab_campaign(tmp_path / "norte")).returncode == 0
    port = free_port()
    query = "{ assetNodes { id } runsOrError { ... on Runs { results { status } } } }"
    request = Request(
        f"http://127.0.0.1:{port}/graphql",
        json.dumps({"query": query}).encode(),
        {"Content-Type": "application/json"},
    )

    def answer():
        assert ui.poll() is None
        with suppress(OSError), build_opener(ProxyHandler({})).open(request) as response:
            return json.load(response)["data"]

    with background("-m", "acueducto", "ui", "--port", port) as ui:
        shown = wait_for(answer)
        assert shown["runsOrError"]["results"] == [{"status": "SUCCESS"}]
        assert len(shown["assetNodes"]) > len(all_stages())
        family = psutil.Process(ui.pid).children(recursive=True)
        ui.terminate()
        ui.wait(timeout=120)
        wait_for(lambda: not any(map(is_alive, family)), seconds=120)
