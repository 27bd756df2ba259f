import json

import pytest
import typer
from typer.testing import CliRunner

from acueducto.cli.pumptest import command
from support import GEODATA, PUBLIC, needs_public

TESTS = PUBLIC / "pumptests"
LOG = GEODATA / "nuevos-horizontes" / "prueba_bombeo.csv"


def run(*arguments):
    app = typer.Typer()
    app.command()(command)
    return CliRunner().invoke(app, list(map(str, arguments)), env={"ACUEDUCTO_LANGUAGE": "en"})


def fitted(*arguments):
    result = run(*arguments, "--json")
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout)


def wells(name, *distances):
    return [x for r in distances for x in (TESTS / f"{name}_{r}m.txt", "--distance", r)]


def test_a_log_that_goes_flat_is_fitted_with_a_warning():
    fit = fitted(LOG, "--model", "theis")
    assert fit["transmissivity_m2d"] == pytest.approx(738, rel=0.005)
    assert (fit["storativity"], fit["good_fit"]) == (None, False)
    assert any("fit is poor" in warning for warning in fit["warnings"])
    assert len(fit["curves"][0]["fitted_m"]) == 40
    assert fit["derivatives"][0]["regime"] == "flattening"


def test_its_recovery():
    assert fitted(LOG, "--model", "recovery")["transmissivity_m2d"] == pytest.approx(225, rel=0.1)


def test_plain_output_names_the_figures():
    assert "Transmissivity, m²/d: 737.6 (95 %" in run(LOG).stdout


@pytest.mark.parametrize(
    "arguments",
    [
        ("--model", "step"),
        ("--rate", "5 m"),
        ("--rate", "1", "--rate", "2"),
        ("--time-unit", "weeks"),
        (LOG,),
    ],
)
def test_what_cannot_be_fitted_is_refused(arguments):
    assert run(LOG, *arguments).exit_code == 2


@needs_public
def test_oude_korendijk():
    fit = fitted(*wells("oude_korendijk", 30, 90), "--rate", "788 m3/d")
    assert fit["transmissivity_m2d"] == pytest.approx(462.6, rel=0.02)
    assert fit["storativity"] == pytest.approx(1.78e-4, rel=0.05)


@needs_public
def test_dalem():
    fit = fitted(*wells("dalem", 30, 60, 90, 120), "--rate", "761 m3/d", "--model", "hantush")
    assert fit["transmissivity_m2d"] == pytest.approx(1677, rel=0.02)
    assert fit["storativity"] == pytest.approx(1.76e-3, rel=0.05)
    assert fit["resistance_d"] == pytest.approx(331, rel=0.05)


@needs_public
def test_todd():
    setup = "--model recovery --rate 2500m3/d --duration 240 --distance 60 --time-unit s"
    fit = fitted(TESTS / "todd_recovery.dat", *setup.split())
    assert fit["transmissivity_m2d"] == pytest.approx(1120, rel=0.1)
    assert fit["storativity"] == pytest.approx(1.9e-4, rel=0.1)


@needs_public
def test_clark():
    rates = [f"--rate={q}m3/d" for q in (1306, 1693, 2423, 3261, 4094, 5019)]
    fit = fitted(
        TESTS / "clark1977_step.dat", *rates, "--model=step", "--duration=3h", "--time-unit=s"
    )
    assert 980 <= fit["well_loss_s2m5"] <= 1045
    assert 216 <= fit["transmissivity_m2d"] <= 268
