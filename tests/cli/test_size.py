import re

import pytest

from networks import SMALL_INP, inp_file, pressures_by_wntr
from support import PUBLIC, acueducto, needs_public


def size(folder, *options):
    inp_file(folder)
    (folder / "costos.csv").write_text("diameter_mm,cost_per_m\n75,5\n100,8\n150,15\n", "utf-8")
    return acueducto("size", "red.inp", "--costs", "costos.csv", *options, cwd=folder)


def test_only_the_diameters_change(tmp_path):
    result = size(tmp_path, "--min-pressure", 35, "--max-pressure", "70,5", "--out", "nueva.inp")
    assert re.match(r"Cost 19000.00 \(proven optimal\), [\d.]+ s, \d+ solves", result.stdout)
    assert (tmp_path / "nueva.inp").read_text("utf-8") == SMALL_INP.replace(
        "1000  100", "1000  150"
    )


def test_an_impossible_design_writes_nothing(tmp_path):
    result = size(tmp_path, "--min-pressure", 60, "--out", "nueva.inp")
    assert result.returncode == 2
    assert "red.inp, row 5: node B lacks 3.9" in result.stderr
    assert not (tmp_path / "nueva.inp").exists()


def test_an_input_is_never_overwritten(tmp_path):
    assert size(tmp_path, "--min-pressure", 35, "--out", "red.inp").returncode == 2
    assert (tmp_path / "red.inp").read_text("utf-8") == SMALL_INP


@needs_public
@pytest.mark.slow
@pytest.mark.parametrize(("name", "record"), [("twoloop", 419_000), ("hanoi", 6_081_127)])
def test_the_best_known_cost_is_reached(tmp_path, name, record):
    network, costs = (PUBLIC / "sizing" / f"{name}{end}" for end in (".inp", "_costs.csv"))
    out = tmp_path / "sized.inp"
    result = acueducto("size", network, "--costs", costs, "--min-pressure", 30, "--out", out)
    assert float(result.stdout.split()[1]) <= record + 0.5
    assert min(p for node, p in pressures_by_wntr(out, tmp_path).items() if node != "1") >= 30
