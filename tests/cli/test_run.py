import json
import re

import pytest

from acueducto import check_campaign, run_campaign
from acueducto.history.home import Home
from acueducto.history.runs import runs_of
from support import GEODATA, acueducto, contents, copy_of, edit, lab_campaign

VILLAGE = "nuevos-horizontes"
FAULTS = [
    ("campaign.toml", "losses_percent", "loses_percent"),
    ("campaign.toml", "laboratorio.csv", "analisis.csv"),
    ("tramos.csv", "T4,N4,N5", "T4,N4,N9"),
    ("nodos.csv", "N5,21,0.561", "N5,21,0.561\nN6,22,0.1"),
    ("censo.csv", "C-03,1,vivienda,habitada,2,3,5", "C-03,1,vivienda,habitada,2,3,cinco"),
    ("prueba_bombeo.csv", "4,1.651", "4,mucho"),
]
PLACES = {
    ("campaign.toml", 27),
    ("campaign.toml", 14),
    ("tramos.csv", 7),
    ("nodos.csv", 8),
    ("censo.csv", 4),
    ("prueba_bombeo.csv", 6),
}


@pytest.mark.slow
def test_the_run_says_what_the_study_missed_and_bad_input_leaves_its_outputs(tmp_path):
    folder, out = copy_of(VILLAGE, tmp_path), tmp_path / "diseño"
    inputs = contents(folder)
    done = acueducto("run", folder, "--out", out, "--strict")
    assert done.returncode == 3
    for said in ("Arsénico", "0.011 mg/L", "8.89", "8 h no alcanza el mínimo de 24 h", str(out)):
        assert said in done.stdout
    assert contents(folder) == inputs
    assert len(done.stderr.splitlines()) < 12  # progress, by kind of work

    before = contents(out)
    for file, old, new in FAULTS:
        edit(folder / file, old, new)
    refused = acueducto("run", folder, "--out", out)
    assert refused.returncode == 2
    assert "Traceback" not in refused.stderr
    for file, row in PLACES:
        assert f"error: {file}, fila {row}: " in refused.stderr
    assert contents(out) == before


def test_check_finds_the_same_faults_and_no_others(tmp_path):
    findings = check_campaign(copy_of(VILLAGE, tmp_path, *FAULTS))
    assert {(f["file"], f["row"]) for f in findings if f["blocking"]} == PLACES


def test_check_passes_a_sound_campaign_and_says_what_it_read():
    done = acueducto("check", GEODATA / VILLAGE)
    assert done.returncode == 0
    assert "Personas censadas: 831" in done.stdout


@pytest.mark.slow
def test_one_broken_campaign_of_many_fails_alone(tmp_path):
    lab_campaign(tmp_path / "villages" / "norte")
    (lab_campaign(tmp_path / "villages" / "sur") / "campaign.toml").write_bytes(b"name = ")
    done = acueducto("run", tmp_path / "villages", "--jobs", 1, ACUEDUCTO_HOME=tmp_path / "home")
    assert done.returncode == 2
    assert "campaign.toml, row 1" in done.stderr
    assert [line.split()[:2] for line in done.stdout.splitlines()[1:]] == [
        ["norte", "fails"],
        ["sur", "input"],
    ]
    assert (tmp_path / "home" / "norte" / "findings.json").exists()


@pytest.mark.parametrize(
    ("arguments", "said"),
    [(["nowhere"], "acueducto init"), ([GEODATA, "--out", "x"], "one campaign's outputs")],
)
def test_a_wrong_command_line_is_refused(tmp_path, arguments, said):
    done = acueducto("run", *arguments, cwd=tmp_path)
    assert (done.returncode, said in done.stderr) == (2, True)


def test_a_negative_pressure_is_not_a_design_that_works(tmp_path):
    folder = copy_of(
        VILLAGE, tmp_path, ("campaign.toml", 'point = "29"', 'point = "29"\nfloor_m = 44.4')
    )
    outcome = run_campaign(folder)
    assert outcome.summary["network"]["min_pressure_m"] < 0
    assert (outcome.summary["verdict"], outcome.summary["network"]["works"]) == ("fail", False)


def test_a_waived_failure_stays_visible_and_an_idle_waiver_is_reported(tmp_path):
    folder = copy_of(VILLAGE, tmp_path)
    with (folder / "campaign.toml").open("a", encoding="utf-8") as settings:
        settings.write(
            '[[waivers]]\ncheck = "pump_test.duration"\nreason = "Se repetirá en abril"\n'
        )
        settings.write('[[waivers]]\ncheck = "water.iron"\nreason = "No hace falta"\n')
    outcome = run_campaign(folder)
    findings = json.loads((outcome.out / "findings.json").read_text("utf-8"))
    [waived] = [finding for finding in findings if "waiver" in finding]
    assert (waived["check"], waived["status"]) == ("pump_test.duration", "fail")
    assert "Se repetirá en abril" in waived["message"]
    assert "campaign.waiver" in {finding["check"] for finding in findings}


def test_help_imports_nothing_heavy():
    done = acueducto("--help", PYTHONPROFILEIMPORTTIME=1)
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & {"dagster", "numpy", "pandas", "pydantic", "duckdb", "pyproj"}


@pytest.mark.slow
def test_an_unchanged_rerun_is_stored_without_dagster_unless_an_output_is_gone(tmp_path):
    folder, home = lab_campaign(tmp_path / "village"), Home.from_environment()

    def run():
        done = acueducto("run", folder, "--strict", PYTHONPROFILEIMPORTTIME=1)
        return done.returncode, done.stdout, " dagster\n" in done.stderr

    status, screen, with_dagster = run()
    assert (status, with_dagster) == (3, True)
    assert run() == (3, screen, False)
    first, second = runs_of(home, "village")
    assert second.table("findings").equals(first.table("findings"))

    (home.outputs("village") / "report.pdf").unlink()
    assert run() == (3, screen, True)
    assert (home.outputs("village") / "report.pdf").exists()
    lab_campaign(folder, arsenic="0.002")
    assert run()[0] == 0


def test_replacing_another_campaigns_outputs_is_said(tmp_path):
    def notes(name):
        folder = lab_campaign(tmp_path / name)
        settings = folder / "campaign.toml"
        named = re.sub(r"(?m)^name = .*", f'name = "{name}"', settings.read_text("utf-8"))
        settings.write_text(named, "utf-8")
        return run_campaign(folder, out=tmp_path / "shared", home=tmp_path / "home").notes

    assert notes("Norte") == ()
    assert "Norte" in notes("Sur")[0]
    assert (
        run_campaign(tmp_path / "Sur", out=tmp_path / "shared", home=tmp_path / "home").notes == ()
    )


def test_a_campaign_that_is_being_run_is_known_without_waiting(tmp_path):
    home = Home(tmp_path / "home")
    with home.campaign_lock(home.register(tmp_path)):
        assert home.is_being_run(tmp_path)
    assert not home.is_being_run(tmp_path)
