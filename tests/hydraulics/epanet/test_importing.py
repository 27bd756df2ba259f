from pytest import approx

from acueducto.hydraulics.epanet.importing import read_network
from acueducto.hydraulics.network import Reducer
from networks import SMALL_INP, inp_file


def test_us_units_come_back_in_si(tmp_path):
    valve = "[JUNCTIONS]\nC 40\n[VALVES]\nV B C 4 PRV 43.33\n[TANKS]\nT 90 5 0 9 4\n[END]"
    content = SMALL_INP.replace("LPS", "GPM\nHEADLOSS D-W").replace("130", "0.5")
    imported = read_network(inp_file(tmp_path, content.replace("[END]", valve)))
    pipe = imported.network.pipes[0]
    assert (pipe.length_m, pipe.inner_mm, pipe.roughness_mm) == approx((304.8, 2540, 0.1524))
    assert imported.network.reducers == (Reducer("V", "reducing_valve", "B", "C", approx(30.48)),)
    assert imported.demands_m3s["B"] == approx(10 * 3.785411784e-3 / 60)
    assert imported.heads_m == approx({"R": 30.48, "T": 95 * 0.3048})
    assert (imported.formula, imported.unplaced) == ("darcy-weisbach", ("C", "T"))


def test_a_pump_blocks_and_a_closed_pipe_is_left_out_with_a_warning(tmp_path):
    more = "[PIPES]\n3 R B 10 50 130 0 Closed\n[PUMPS]\nP R B POWER 1"
    imported = read_network(inp_file(tmp_path, SMALL_INP.replace("[END]", more)))
    assert [pipe.id for pipe in imported.network.pipes] == ["1", "2"]
    assert [(f.subject, f.row, f.blocking) for f in imported.findings] == [
        ("3", 18, False),
        ("P", 20, True),
    ]


def test_emitters_are_left_out_with_a_warning(tmp_path):
    imported = read_network(inp_file(tmp_path, SMALL_INP.replace("[END]", "[EMITTERS]\nB 1")))
    assert [(f.text.key, f.row) for f in imported.findings] == [("inp.left_out", 18)]
