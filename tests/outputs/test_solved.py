import pytest
from pytest import approx

from acueducto.campaign.inputs import InputFile
from acueducto.core.findings import InputRefused
from acueducto.ingest.inp.reader import read_inp
from acueducto.outputs.solved import solve_file
from networks import SMALL_INP, inp_file, pressures_by_wntr, solved
from support import PUBLIC, needs_public

AT_B = 60 - 19.06 - 9.53


def added(lines):
    return SMALL_INP.replace("[END]", lines)


@pytest.mark.parametrize(
    ("unit", "ten_lps"),
    [
        ("LPS", 10), ("LPM", 600), ("MLD", 0.864), ("CMH", 36), ("CMD", 864), ("CMS", 0.01),
        ("CFS", 0.353147), ("GPM", 158.503), ("MGD", 0.228245), ("IMGD", 0.190053),
        ("AFD", 0.700456),
    ],
)  # fmt: skip
def test_every_unit_gives_the_same_figures_in_si(tmp_path, unit, ten_lps):
    m, mm = (1, 1) if unit[0] == "L" or unit[:2] in ("CM", "ML") else (1 / 0.3048, 1 / 25.4)
    content = f"[PIPES]\n1 B R {1500 * m} {100 * mm} 130\n[JUNCTIONS]\nB {40 * m} {ten_lps}\n"
    content += f"[RESERVOIRS]\nR {100 * m}\n[OPTIONS]\nUNITS {unit}\nPRESSURE KPA"
    nodes, pipes, _ = solved(tmp_path, content)
    assert nodes.loc["B", ["pressure_m", "static_pressure_m"]].tolist() == approx(
        [AT_B, 60], abs=0.02
    )
    figures = pipes.loc["1", ["length_m", "inner_mm", "flow_lps", "velocity_ms"]].tolist()
    assert figures == approx([1500, 100, -10, 1.2732], rel=1e-4)


def test_ids_that_epanet_cannot_take_are_kept(tmp_path):
    long = "Esquina_de_la_señora_Concepción_número_2"
    nodes, pipes, _ = solved(
        tmp_path, SMALL_INP.replace(" A ", ' "La Peña" ').replace(" B ", f" {long} ")
    )
    assert pipes.loc["2", ["from_node", "to_node"]].tolist() == ["La Peña", long]
    assert nodes.pressure_m[long] == approx(AT_B, abs=0.02)


@pytest.mark.parametrize(
    "link",
    [
        "[PIPES]\n3 A C 10 50 130 0 Closed",
        "[PIPES]\n3 C A 10 50 130 0 CV",
        "[PUMPS]\n3 C A POWER 1\n[STATUS]\n3 Closed",
        "",
    ],
)
def test_a_zone_cut_off_is_reported_and_does_not_distort_the_rest(tmp_path, link):
    zone = f"[JUNCTIONS]\nC 30 0\nD 30 5\n[PIPES]\n4 C D 10 50 130\n{link}"
    nodes, _, faults = solved(tmp_path, added(zone))
    assert faults["network.cut_off", "D"].status == "fail"
    assert faults["network.cut_off", "C"].status == "warn"
    assert nodes.pressure_m[["C", "D"]].isna().all()
    assert nodes.pressure_m["B"] == approx(AT_B, abs=0.02)


def test_a_period_shows_its_peak_and_steady_its_start(tmp_path):
    period = added("[PATTERNS]\n1 0.0 1.0 0.5\n[TIMES]\nDURATION 2")
    figures = solved(tmp_path, period)[0].loc["B", ["pressure_m", "max_pressure_m"]]
    assert figures.tolist() == approx([AT_B, 60], abs=0.02)
    assert solved(tmp_path, period, steady=True)[0].pressure_m["B"] == approx(60)


def test_a_tank_that_empties_cuts_its_nodes_off_from_that_hour(tmp_path):
    tank = added("[TIMES]\nDURATION 5").replace(
        "[RESERVOIRS]\n R  100", "[TANKS]\nR 95 5 0 6 3.568"
    )
    nodes, _, faults = solved(tmp_path, tank)
    # EPANET closes the outlet when the tank empties, or at its next step.
    assert 5 / 3.6 - 0.01 <= faults["network.cut_off", "B"].text.values["hour"] <= 2
    assert nodes.min_pressure_m["B"] > 0


def test_negative_pressure_fails(tmp_path):
    _, _, faults = solved(tmp_path, SMALL_INP.replace("B  40 ", "B  80 "))
    assert faults["network.negative_pressure", "B"].value == approx(AT_B - 40, abs=0.02)


def test_pumps_and_valves_are_links_too(tmp_path):
    pumped = SMALL_INP.replace(" R  100", " W  50\n[JUNCTIONS]\nR 49\nC 30").replace(
        "[END]", "[PUMPS]\nP W R HEAD c\n[CURVES]\nc 10 50\n[VALVES]\nV B C 50 PRV 15"
    )
    nodes, pipes, faults = solved(tmp_path, pumped)
    assert pipes.kind.tolist() == ["pipe", "pipe", "pump", "prv"]
    assert (pipes.headloss_m["P"], nodes.pressure_m["C"]) == approx((-50, 15), abs=0.01)
    assert nodes.static_pressure_m.isna().all()
    assert not faults


def test_nodes_without_coordinates_are_pointed_out(tmp_path):
    inp, _ = read_inp(inp_file(tmp_path, SMALL_INP.replace(" R  0     0", "")))
    faults = [f.check for f in solve_file(inp, steady=True).findings if f.status != "pass"]
    assert faults == ["solve.coordinates"]


def test_a_network_that_never_balances_has_no_results(tmp_path):
    with pytest.raises(InputRefused, match="could not balance"):
        solved(tmp_path, added("[PIPES]\n3 R B 900 80 130\n[OPTIONS]\nTRIALS 1"))


@pytest.mark.parametrize(("then", "key"), [("STOP", "inp.halted"), ("CONTINUE", "inp.unbalanced")])
def test_losing_balance_later_fails_with_the_hour(tmp_path, then, key):
    later = "[PIPES]\n3 R B 900 80 130 0 Closed\n[CONTROLS]\nLINK 3 OPEN AT TIME 2\n[TIMES]\n"
    later += f"DURATION 4\n[OPTIONS]\nTRIALS 2\nUNBALANCED {then}"
    fault = solved(tmp_path, added(later))[2]["solve.balance", ""]
    assert (fault.status, fault.value, fault.text.key) == ("fail", 2, key)


@needs_public
@pytest.mark.slow
@pytest.mark.parametrize("name", ["Net1", "Net3", "Net6", "cl_red_apr", "ky10"])
def test_public_networks_agree_with_wntr(tmp_path, name):
    path = PUBLIC / "networks" / f"{name}.inp"
    result = solve_file(read_inp(InputFile.at(path))[0], steady=True)
    # No equation fixes the pressure of water shut in between two closed links.
    shut_in = [f.subject for f in result.findings if f.text.key == "inp.shut_in"]
    ours = result.layers["nodes"].set_index("id").pressure_m.drop(shut_in).to_dict()
    theirs = pressures_by_wntr(path, tmp_path)
    assert len(shut_in) <= 2
    assert ours == approx({n: p for n, p in theirs.items() if n not in shut_in}, abs=0.01)


@needs_public
@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "halts_at_h"),
    [("Net3", None), ("br_MalhaTeste1-1", None), ("es_Red1_SI", None), ("BWSN_Network_2", 27)],
)
def test_public_periods_finish_or_say_where_they_halt(name, halts_at_h):
    inp, _ = read_inp(InputFile.at(PUBLIC / "networks" / f"{name}.inp"))
    assert solve_file(inp, steady=False).findings[0].value == halts_at_h
