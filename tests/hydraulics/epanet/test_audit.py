"""What EPANET warns of, and what it gets wrong without a warning."""

import math
from dataclasses import replace

import pytest
from pytest import approx

from acueducto.hydraulics.epanet.audit import Audit, valve_findings
from acueducto.hydraulics.epanet.codes import Option
from acueducto.hydraulics.epanet.files import open_file
from acueducto.hydraulics.epanet.instants import instants
from acueducto.hydraulics.epanet.project import Project
from acueducto.hydraulics.epanet.steady import open_network
from acueducto.hydraulics.friction import Friction
from acueducto.hydraulics.network import Network, Node, Pipe, Reducer
from acueducto.ingest.inp.reader import read_inp
from networks import PUMPED, VALVED, inp_file, solved

DAY = "\n[TIMES]\nDURATION 3"


@pytest.mark.parametrize(
    ("unit", "ten_lps"),
    [("LPS", 10), ("LPM", 600), ("MLD", 0.864), ("CMH", 36), ("CMD", 864), ("CMS", 0.01)],
)
@pytest.mark.parametrize(("more", "speed"), [("", 1), ("SPEED 0.9", 0.9), ("PATTERN s", 1.1)])
def test_a_pump_gives_its_kilowatts_in_every_metric_unit(tmp_path, unit, ten_lps, more, speed):
    content = PUMPED.format(f"POWER 2.943 {more}\n[PATTERNS]\ns 1.1").replace("LPS", unit)
    nodes, _, faults = solved(tmp_path, content.replace("J2 0 10", f"J2 0 {ten_lps}"))
    assert nodes.pressure_m["J1"] == approx(2.943 * speed**3 / (9.81 * 0.01), abs=0.05)
    assert not faults


def test_a_pump_gives_its_horsepower_in_us_units(tmp_path):
    content = PUMPED.format("POWER 1").replace("LPS", "GPM").replace("J2 0 10", "J2 0 100")
    nodes, _, faults = solved(tmp_path, content)
    assert (nodes.pressure_m["J1"], faults) == (approx(3960 / 100 * 0.3048, abs=0.02), {})


def test_the_check_of_power_catches_the_solvers_double_conversion(tmp_path, monkeypatch):
    monkeypatch.setattr(Project, "_mend_powers", lambda self: None)
    fault = solved(tmp_path, PUMPED.format("POWER 2.943"))[2]["solve.pump", "B"]
    assert (fault.status, fault.value / fault.limit) == ("fail", approx(1.341, abs=0.002))


def test_a_pump_of_constant_power_gives_it_at_any_lift(tmp_path):
    # EPANET halves its first guess of 28.317 L/s; at twice the answer its next trial is zero.
    tank = "[JUNCTIONS]\nJ 0 0\n[RESERVOIRS]\nR 0\nT 50\n[PIPES]\nP J T 1 300 130\n[PUMPS]\n"
    for flow_lps in (28.317 / 2**halvings * 1.0001 for halvings in range(1, 7)):
        power = f"B R J POWER {9.802 * 50 * flow_lps / 1000}\n[OPTIONS]\nUNITS LPS"
        power += "\n[COORDINATES]\nR 0 0\nJ 1 0\nT 2 0"
        assert solved(tmp_path, tank + power)[1].flow_lps["B"] == approx(flow_lps, rel=0.01)


@pytest.mark.parametrize("period", ["", DAY])
@pytest.mark.parametrize(
    ("content", "subject", "key", "status", "remedy"),
    [
        (
            PUMPED.format("HEAD c\n[CURVES]\nc 0 40\nc 2 39\nc 4 37\nc 6 34"),
            "B",
            "past_curve",
            "fail",
            ("c 6 34", "c 6 34\nc 12 20"),
        ),
        (
            PUMPED.format("HEAD c\n[CURVES]\nc 12 50\nc 20 30"),
            "B",
            "no_lift",
            "warn",
            ("c 12", "c 0 60\nc 6 57\nc 12"),
        ),
        (
            PUMPED.format("POWER 70\n[CURVES]\nc 10 30"),
            "B",
            "unlikely_lift",
            "warn",
            ("POWER 70", "HEAD c"),
        ),
        (
            PUMPED.format("POWER 3\n[CURVES]\nc 10 30").replace("J2 0 10", "J2 0 0"),
            "B",
            "stalled",
            "warn",
            ("POWER 3", "HEAD c"),
        ),
        (
            PUMPED.format("HEAD c SPEED 0\n[CURVES]\nc 10 30"),
            "B",
            "closed",
            "warn",
            ("SPEED 0", ""),
        ),
        (VALVED.format("FCV 12"), "V", "flow_unmet", "warn", ("FCV 12", "FCV 10")),
        (VALVED.format("FCV 4"), "V", "starves", "fail", ("FCV 4", "FCV 10")),
        (VALVED.format("PSV 55"), "V", "starves", "fail", ("PSV 55", "PSV 30")),
        (
            VALVED.format("PBV 5").replace("V A B", "V B A"),
            "V",
            "adds_head",
            "fail",
            ("V B A", "V A B"),
        ),
        (
            VALVED.format("PRV 30").replace("V A B", "V B A"),
            "V",
            "closed",
            "warn",
            ("V B A", "V A B"),
        ),
        (
            VALVED.format("TCV 0\n[EMITTERS]\nA 1").replace("A 40", "A 99"),
            "A",
            "sucks",
            "warn",
            ("LPS", "LPS\nBACKFLOW ALLOWED NO"),
        ),
    ],
)
def test_each_fault_names_its_pump_or_valve_and_has_a_remedy(
    tmp_path, content, subject, key, status, remedy, period
):
    def audited(content):
        faults = solved(tmp_path, content + period)[2].values()
        return [(f.subject, f.text.key, f.status) for f in faults if "audit" in f.text.key]

    fault = (subject, f"inp.audit.{key}", status)
    assert audited(content) == [fault]
    assert fault not in audited(content.replace(*remedy))


def test_a_valve_that_would_starve_a_dead_end_is_opened_for_that_instant_only(tmp_path):
    # With 10 L/s A has 40.94 m; with half of that, 54.7 m.
    pattern = "PSV 50\n[PATTERNS]\n1 0.5 1 0.5"
    nodes, pipes, faults = solved(tmp_path, VALVED.format(pattern) + DAY)
    assert nodes.min_pressure_m["B"] == approx(60 - 19.06, abs=0.02)
    assert pipes.loc["V", ["flow_lps", "status"]].tolist() == [approx(10, abs=0.01), "open"]
    assert faults["solve.valve", "V"].text.values["hour"] == 1
    with open_file(read_inp(inp_file(tmp_path, VALVED.format(pattern) + DAY))[0]) as file:
        seen = [(now.starving, now.setting[1]) for _, now in instants(file.project)]
    assert seen == [(valves, approx(50)) for valves in ([], [1], [], [])]


def test_demand_not_delivered_fails_at_its_worst_hour(tmp_path):
    content = VALVED.format("TCV 0\n[PATTERNS]\n1 0.1 0.9 1 0.1") + DAY
    pda = "\n[OPTIONS]\nDEMAND MODEL PDA\nREQUIRED PRESSURE {}"
    fault = solved(tmp_path, content + pda.format(50))[2]["network.unmet_demand", "B"]
    share = fault.value / 10
    assert share == approx(math.sqrt((60 - 19.06 * share**1.852) / 50), abs=0.002)
    assert (fault.status, fault.limit, fault.text.values["hour"]) == ("fail", approx(10), 2)
    assert not solved(tmp_path, content + pda.format(40))[2]


def test_flows_that_do_not_add_up_fail_with_the_links_that_meet_there(tmp_path):
    with open_file(read_inp(inp_file(tmp_path, VALVED.format("TCV 0")))[0]) as file:
        audit, (_, now) = Audit(file), next(instants(file.project))
        audit.see(replace(now, flow_m3s=now.flow_m3s * [0, 1]))
        (fault,) = audit.findings()
    assert (fault.check, fault.subject, fault.value) == ("solve.continuity", "A", approx(-10))
    assert fault.text.values["links"] == ("P", "V")


def test_a_balance_with_frozen_statuses_is_reported(tmp_path):
    loop = "PRV 30\n[PIPES]\nQ R B 3000 50 130\n[OPTIONS]\nUNBALANCED CONTINUE 10\nTRIALS {}"
    fault = solved(tmp_path, VALVED.format(loop.format(1)) + DAY)[2]["solve.stability", ""]
    assert fault.text.values["links"] == ("V",)
    assert not solved(tmp_path, VALVED.format(loop.format(40)) + DAY)[2]


@pytest.mark.parametrize("seconds", [1000.3, 1000.7])
def test_a_tank_gives_no_water_that_it_does_not_hold(tmp_path, seconds):
    tank = f"[TANKS]\nR 99 1 0 2 {math.sqrt(4 * 0.01 * seconds / math.pi)}"
    content = VALVED.format("TCV 0").replace("[RESERVOIRS]\nR 100", tank) + DAY
    fault = solved(tmp_path, content)[2]["network.cut_off", "B"]
    assert fault.text.values["hour"] * 3600 == approx(seconds, abs=1)


def test_a_sustaining_valve_before_a_dead_end_gives_the_pressure_of_epanet_2_2(tmp_path):
    content = "[JUNCTIONS]\nJ1 180 0\nJ2 180 0\nJ3 180 0\nJ4 180 100\n[RESERVOIRS]\nR 250\n"
    content += "[PIPES]\n1 R J1 500 250 100\n2 J1 J2 500 250 100\n3 J3 J4 500 250 100\n"
    nodes, _, faults = solved(
        tmp_path, content + "[VALVES]\nV J2 J3 250 PSV 70\n[OPTIONS]\nUNITS CMH"
    )
    assert nodes.pressure_m["J4"] == approx(66.45, abs=0.02)
    assert list(faults) == [("solve.valve", "V")]


def test_a_campaigns_reducer_is_named_when_epanet_had_to_freeze_it():
    nodes = (Node("T", 100, 0, 0, "tank"), Node("A", 40, 0, 0), Node("B", 40, 0, 0))
    valve = Reducer("la válvula", "reducing_valve", "A", "B", 30)
    network = Network(nodes, (Pipe("P", "T", "A", 1000, 100, 130),), (valve,))
    with open_network(network, {"T": 100}, Friction()) as solver:
        assert solver.solve({"B": 0.01}).troubled == ()
        solver._project.call("setoption", Option.TRIALS, 1)
        (finding,) = valve_findings(solver.solve({"B": 0.01}).troubled)
    assert (finding.check, finding.subject) == ("network.valve", "la válvula")
