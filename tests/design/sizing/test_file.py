import pytest
from pytest import approx

from acueducto.core.findings import InputRefused
from acueducto.design.sizing.file import Requirements, size_file
from acueducto.ingest.inp.reader import read_inp
from networks import PUMPED, SMALL_INP, VALVED, inp_file

# At 10 L/s these lose 77.4, 19.1 and 2.6 m a kilometre, and run at 2.26, 1.27 and 0.57 m/s.
# With no loss, A would have 49.5 m and B 60 m.
PRICES = {75.0: 5.0, 100.0: 8.0, 150.0: 15.0}


def sized(folder, content=SMALL_INP, least=20, most=None, **limits):
    inp, _ = read_inp(inp_file(folder, content))
    return size_file(inp, Requirements(PRICES, least, most or {}, **limits), 0, 0.1)


def added(lines):
    return SMALL_INP.replace("[END]", lines)


def test_each_limit_decides_in_its_turn(tmp_path):
    loose = sized(tmp_path, least=2)
    assert (loose.diameters, loose.cost, loose.proven_optimal) == ((100, 75), approx(10_500), True)
    assert sized(tmp_path, least=20).diameters == (100, 100)
    assert sized(tmp_path, least=35).diameters == (150, 100)
    assert sized(tmp_path, least=2, max_velocity_ms=2).diameters == (100, 100)
    assert sized(tmp_path, least=2, most={"B": 20}, max_velocity_ms=2.5).diameters == (100, 75)


def test_a_file_in_feet_is_sized_in_metres_and_answered_in_inches(tmp_path):
    us = "[JUNCTIONS]\nA 165.7 0\nB 131.2 158.5\n[RESERVOIRS]\nR 328.1\n[PIPES]\n"
    us += "1 R A 3280.84 1 130\n2 A B 1640.42 1 130\n[OPTIONS]\nUNITS GPM"
    result = sized(tmp_path, us, least=35)
    assert result.diameters == approx((150 / 25.4, 100 / 25.4))
    assert result.cost == approx(19_000, abs=0.01)


def test_a_period_is_sized_for_its_peak_and_not_for_its_first_hour(tmp_path):
    period = added("[PATTERNS]\n1 0.2 1.0 0.5\n[TIMES]\nDURATION 2")
    assert sized(tmp_path, period, least=35).diameters == (150, 100)


def test_a_tank_that_runs_down_is_sized_for_its_lowest_level(tmp_path):
    # The tank falls 3.6 m in the hour, from the reservoir's level.
    tank = added("[TIMES]\nDURATION 1").replace(
        "[RESERVOIRS]\n R  100", "[TANKS]\nR 95 5 0 6 3.568"
    )
    assert sized(tmp_path, least=30).diameters == (100, 100)
    result = sized(tmp_path, tank, least=30)
    assert (result.diameters, result.findings) == ((150, 100), ())


def test_a_pumps_inlet_is_excused_from_the_minimum(tmp_path):
    pumped = SMALL_INP.replace(" R  100", " W  50\n[JUNCTIONS]\nin 49\nR 49")
    pumped = pumped.replace(
        "[END]", "[PIPES]\ns W in 10 1 130\n[PUMPS]\nP in R HEAD c\n[CURVES]\nc 10 50"
    )
    result = sized(tmp_path, pumped)
    assert result.diameters == (100, 100, 75)
    assert [(f.status, f.text.values["nodes"]) for f in result.findings] == [("warn", ("in",))]


def test_an_impossible_pressure_names_the_node_and_the_head_it_lacks(tmp_path):
    with pytest.raises(InputRefused) as refused:
        sized(tmp_path, least=60)
    lacking = refused.value.findings[1]
    assert (lacking.subject, lacking.row) == ("B", 5)
    assert lacking.text.values["value"] == approx(1.5 * 2.644, abs=0.01)


def test_a_demand_behind_a_closed_pipe_is_refused(tmp_path):
    with pytest.raises(InputRefused, match="row 5: node B is cut off"):
        sized(tmp_path, added("[STATUS]\n2 Closed"))


def test_mannings_formula_is_sized_too(tmp_path):
    # h = 10.29 n² L Q² / D^5.33 is 26.8 m a kilometre in 100 mm and 3.1 m in 150 mm.
    manning = SMALL_INP.replace("130", "0.011").replace("LPS", "LPS\nHEADLOSS C-M")
    result = sized(tmp_path, manning, least=21)
    assert (result.diameters, result.proven_optimal) == ((100, 150), True)


def test_no_proof_is_claimed_where_demands_depend_on_pressure(tmp_path):
    result = sized(tmp_path, added("[EMITTERS]\nB 0.01"))
    assert (result.diameters, result.proven_optimal) == ((100, 100), False)


def test_pipes_are_widened_so_that_a_pump_keeps_its_tank_from_running_dry(tmp_path):
    # The tank holds 2.5 h of demand, and the pump gives 10 L/s only if its main loses under 7 m.
    pumped = "[JUNCTIONS]\nA 50 0\nB 40 10\n[RESERVOIRS]\nW 50\n[TANKS]\nT 98 2 0 3 7.5\n"
    pumped += "[PIPES]\n1 A T 1000 1 130\n2 T B 500 1 130\n[PUMPS]\nP W A HEAD c\n"
    pumped += "[CURVES]\nc 10 55\n[TIMES]\nDURATION 48\n[OPTIONS]\nUNITS LPS"
    result = sized(tmp_path, pumped, least=15)
    assert (result.diameters, result.findings) == ((150, 75), ())
    assert sized(tmp_path, pumped.replace("DURATION 48", ""), least=15).diameters == (75, 75)


def test_a_junction_that_narrow_pipes_can_serve_is_not_excused(tmp_path):
    # With equal pipes A stands at 80 m, halfway between the reservoirs. It needs 90.
    between = "[JUNCTIONS]\nA 70 0\n[RESERVOIRS]\nhigh 100\nlow 60\n[PIPES]\n"
    between += "1 high A 1000 1 130\n2 A low 1000 1 130\n[OPTIONS]\nUNITS LPS"
    result = sized(tmp_path, between)
    assert (result.diameters, result.findings) == ((100, 75), ())


def test_a_pump_of_constant_power_is_sized_for_its_true_head(tmp_path):
    # It gives 30 m, and 100 mm would leave 20.5.
    assert sized(tmp_path, PUMPED.format("POWER 2.943"), least=25).diameters == (150,)


@pytest.mark.parametrize(
    ("needed", "diameters", "checks"),
    [
        ("20", (100, 100), []),
        ("35", (100, 150), ["sizing.full_demand"]),
        ("343\nPRESSURE KPA", (100, 150), ["sizing.full_demand"]),
    ],
)
def test_a_pressure_driven_file_is_sized_for_its_full_demand(tmp_path, needed, diameters, checks):
    pda = added(f"[OPTIONS]\nDEMAND MODEL PDA\nREQUIRED PRESSURE {needed}")
    result = sized(tmp_path, pda.replace("A  50.5", "A  30.5"), least=20)
    assert result.diameters == diameters
    assert [finding.check for finding in result.findings] == checks


def test_the_sized_design_names_a_pump_that_is_off_its_curve(tmp_path):
    short = PUMPED.format("HEAD c\n[CURVES]\nc 0 60\nc 2 59\nc 4 57\nc 6 54")
    assert [(f.check, f.subject) for f in sized(tmp_path, short).findings] == [("solve.pump", "B")]


def test_a_valve_that_starves_its_nodes_is_sized_for_or_refused_by_name(tmp_path):
    assert sized(tmp_path, VALVED.format("PSV 50")).diameters == (150,)
    with pytest.raises(InputRefused, match="valve V cannot keep its setting"):
        sized(tmp_path, VALVED.format("FCV 4"))
    late = VALVED.format("FCV 12\n[PATTERNS]\n1 1 1.5\n[TIMES]\nDURATION 1")
    assert sized(tmp_path, late).findings[-1].text.key == "sizing.late_valves"
