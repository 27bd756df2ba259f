import json

import pyogrio
from pytest import approx

from networks import SMALL_INP, inp_file
from support import acueducto


def test_results_are_written_and_a_refused_file_leaves_them_as_they_were(tmp_path):
    folder = tmp_path / "diseño ñ"
    folder.mkdir()
    strays = "[REPORT]\nFILE informe.txt\n[OPTIONS]\nHYDRAULICS SAVE red.hyd"
    inp_file(folder, SMALL_INP.replace("[END]", strays), "cp1252")
    assert acueducto("solve", "red.inp", "--out", "out", cwd=folder).returncode == 0
    assert sorted(path.name for path in folder.iterdir()) == ["out", "red.inp"]
    nodes = pyogrio.read_dataframe(folder / "out" / "design.gpkg", layer="nodes").set_index("id")
    assert nodes.pressure_m["A"] == approx(49.5 - 19.06, abs=0.01)
    summary = (folder / "out" / "summary.json").read_bytes()
    assert json.loads(summary)["verdict"] == "pass"

    inp_file(folder, SMALL_INP.replace("A  B", "A  C"))
    refused = acueducto("solve", "red.inp", "--out", "out", cwd=folder)
    assert refused.returncode == 2
    assert "red.inp, row 10" in refused.stderr
    assert (folder / "out" / "summary.json").read_bytes() == summary
