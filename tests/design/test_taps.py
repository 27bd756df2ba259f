"""Branches sized for taps that open together, their orifices, and the random trial."""

import math
import shutil
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from acueducto.campaign.taps import TapSettings
from acueducto.design.taps.rule import Houses, TapRule, together_m3s
from acueducto.hydraulics.epanet.emitters import outflows_m3s
from acueducto.hydraulics.epanet.steady import solve
from acueducto.hydraulics.friction import Friction
from acueducto.hydraulics.network import Network, Node, Pipe
from support import PUBLIC, needs_public, run_stages
from systems import found, reviewed, status_of, system, table
from waterworks import hazen_m

TANK = {"id": "t", "x": 0, "y": 0, "elevation_m": 1000, "floor_m": 1000}
HALF_MM, THREE_QUARTERS_MM, ONE_MM = 18.18, 23.53, 30.35  # of SDR 13.5, 17 and 26
TAP = 1 / 1.83e-8


def branch(folder, houses, length_m, fall_m, size="", norm="infom-2011", **settings):
    """One pipe from the tank to all the houses, whose peak hour is next to nothing."""
    tables = {
        "nodes": table("node,x,y,elevation,weight", ("a", length_m, 0, 1000 - fall_m, 1)),
        "pipes": table("from,to,length,size", ("t", "a", length_m, size)),
    }
    people = {"dwellings": houses, "persons_per_dwelling": 1, "base_year": 2020}
    settings |= {
        "norms": {"design": norm},
        "population": people | {"design_year": 2040, "growth_percent": 0},
        "demand": {"per_capita_lpd": 60, "service_level": "yard"},
        "tanks": [TANK],
    }
    return reviewed(system(folder, tables, **settings))


def sizes(results):
    return [(pipe.catalog, pipe.size) for pipe in results["distribution"].network.pipes]


def test_a_stated_branch_that_runs_dry_when_its_taps_open_fails(tmp_path):
    results = branch(tmp_path, 5, 650, 30, "1/2", network={"catalog": "pvc-sdr13.5"})
    (dry,) = found(results, "households.simultaneous")
    assert dry.value == pytest.approx(30 - hazen_m(0.15 * 4**0.5, 650, HALF_MM), abs=0.1)
    assert (dry.status, status_of(results, "network.pressure_min")) == ("fail", "pass")


@pytest.mark.parametrize(
    ("length_m", "pipe"),
    [(200, ("pvc-sdr13.5", "1/2")), (650, ("pvc-sdr17", "3/4")), (1500, ("pvc-sdr26", "1"))],
)
def test_a_branch_takes_the_narrowest_size_that_keeps_its_pressure(tmp_path, length_m, pipe):
    # 0.3 L/s loses 8.9, 2.5 and 0.73 m in each 100 m of these, and there are 20 m to lose.
    assert sizes(branch(tmp_path, 5, length_m, 30)) == [pipe]


def test_without_the_rule_a_branch_carries_its_share_and_is_no_narrower_than_an_inch(tmp_path):
    results = branch(tmp_path, 5, 200, 30, taps={"rule": "none"})
    assert sizes(results) == [("pvc-sdr26", "1")]
    assert status_of(results, "households.tap_flow") == "absent"


def test_a_split_pipe_spends_the_head_that_it_has_in_whole_lengths(tmp_path):
    results = branch(tmp_path, 5, 400, 30, network={"split_pipes": True})
    narrow, wide = hazen_m(0.3, 1, HALF_MM), hazen_m(0.3, 1, THREE_QUARTERS_MM)
    narrow_m = 6 * math.floor((20 - 400 * wide) / (narrow - wide) / 6)
    first, rest = results["distribution"].network.pipes
    assert (first.id, first.size, first.to_node) == ("t-a", "3/4", rest.from_node)
    assert (rest.size, rest.length_m, rest.to_node) == ("1/2", pytest.approx(narrow_m), "a")
    assert results["summary"].figures["network"]["length_m"] == pytest.approx(400)
    assert {finding.status for finding in results["inspection"].findings} == {"pass"}


def test_a_price_for_a_small_size_reaches_the_budget(tmp_path):
    prices = {"1/2": 1.5, "3/4": 2, "1": 3}
    results = branch(tmp_path, 5, 200, 30, network={"catalog": "pvc-sdr26", "price_per_m": prices})
    (pipe,) = (q for q in results["takeoff"].quantities if q.key.startswith("pipe:"))
    assert (pipe.key, pipe.stated_price) == ("pipe:pvc-sdr13.5:1/2", 1.5)
    assert found(results, "campaign.no_effect") == []


def test_the_cost_of_the_norms_least_diameter_is_told(tmp_path):
    prices = {"1/2": 1, "1": 2, "2": 5}
    results = branch(tmp_path, 2, 200, 30, norm="nton-09001-99", network={"price_per_m": prices})
    (dear,) = found(results, "network.minimum_cost")
    assert dear.value == pytest.approx(5)
    assert "network.diameter_min" in dear.message("en")


def test_an_orifice_holds_a_lone_tap_to_its_flow(tmp_path):
    (tap,) = branch(tmp_path, 1, 10, 40)["distribution"].taps.taps.itertuples()
    # 1.25 times 0.1 L/s under 39 m asks for 0.62·(Q²/h)^¼ = 2.8 mm.
    assert (tap.orifice_mm, tap.chance_percent) == (3, 100)
    resistance = TAP + (0.62 / 0.003) ** 4
    assert tap.mean_lps == pytest.approx(1000 * (40 / resistance) ** 0.5, rel=0.01)


def test_a_tap_is_short_as_often_as_its_neighbour_is_open(tmp_path):
    # With 3 m of fall this pipe passes 0.13 L/s: enough for one tap, and not for two.
    assert 0.1 < (2 / hazen_m(1, 100, HALF_MM)) ** (1 / 1.852) < 0.2
    settings = {"network": {"catalog": "pvc-sdr13.5"}, "taps": {"open_percent": 30}}
    results = branch(tmp_path, 2, 100, 3, "1/2", **settings)
    (short,) = found(results, "households.tap_flow")
    assert (short.status, short.value) == ("warn", pytest.approx(70, abs=5))


def test_only_branches_carry_the_rules_flow():
    links = [("t", "a"), ("a", "b"), ("b", "c"), ("c", "a"), ("c", "d")]
    nodes = (Node(name, 0, 0, 0, "tank" if name == "t" else "junction") for name in "tabcd")
    network = Network(tuple(nodes), tuple(Pipe(a + b, a, b, 100, 50, 150) for a, b in links))
    peak = {"b": 1e-4, "d": 1e-4}
    demands = together_m3s(network, peak, Houses(by_node={"b": 12, "d": 5}), TapRule(TapSettings()))
    flow = solve(network, {"t": 50}, demands, Friction()).flow_m3s
    assert (flow["ta"], flow["cd"]) == pytest.approx((0.15e-3 * 4, 0.15e-3 * 2))
    assert flow["ab"] - flow["ca"] == pytest.approx(2e-4, rel=1e-4)


def el_bihajua(tmp_path, more):
    folder = tmp_path / "village"
    shutil.copytree(PUBLIC / "worked" / "el-bihajua", folder, copy_function=shutil.copyfile)
    folder.chmod(0o755)
    settings = (folder / "campaign.toml").read_text("utf-8").replace('catalog = "rural"', more)
    (folder / "campaign.toml").write_text(settings, "utf-8")
    return folder


@needs_public
def test_el_bihajua_by_our_defaults_seldom_leaves_a_tap_short(tmp_path):
    folder = el_bihajua(tmp_path, 'catalog = "rural"\n[taps]\nopen_percent = 20')
    assert run_stages(folder, "distribution")["distribution"].taps.worst_percent > 80


NEATWORK = """catalog = "26.0"
other_catalogs = ["13.5", "17.0", "32.5", "41.0"]
split_pipes = true
[hydraulics]
headloss = "darcy-weisbach"
water_temperature_c = 15
[taps]
rule = "binomial"
open_percent = 36
min_pressure_m = 0.55
orifice_mm = [2, 3, 4, 5]"""


@needs_public
def test_el_bihajua_by_neatworks_settings_costs_and_serves_as_its_design_does(tmp_path):
    folder = el_bihajua(tmp_path, NEATWORK)
    listed = pd.read_csv(PUBLIC / "worked" / "taps_pipe_catalogue.csv").assign(material="PVC")
    listed.columns = ["size", "catalog", "inner (mm)", "price", "rating (m)", "material"]
    listed.to_csv(folder / "tubos.csv", index=False)
    design = run_stages(folder, "distribution")["distribution"]
    assert design.sizing.pipe_cost == pytest.approx(10_724.12, rel=0.01)

    rows = pd.read_csv(PUBLIC / "worked" / "taps_el_bihajua.csv", dtype={"from": str, "to": str})
    nodes, pipes = {node.id: node for node in design.network.nodes}, []
    for start, end, row in zip(rows["from"], rows["to"], rows.itertuples(), strict=True):
        joint = f"{end}'" if row.length2_m > 0 else end
        pipes.append(Pipe(end, start, joint, row.length1_m, row.bore1_mm, roughness_mm=0.0015))
        if joint != end:
            nodes[joint] = replace(nodes[end], id=joint)
            pipes.append(Pipe(joint, joint, end, row.length2_m, row.bore2_mm, roughness_mm=0.0015))
    joined = {end for pipe in pipes for end in (pipe.from_node, pipe.to_node)}
    theirs = Network(tuple(node for node in nodes.values() if node.id in joined), tuple(pipes))
    taps = design.taps.taps.set_index("id")
    opened = np.random.default_rng(0).random((1000, len(taps))) < 0.4

    def mean_lps(network, orifice_mm):
        coefficient = (TAP + ((620 / orifice_mm[taps.index]) ** 4).fillna(0)).to_numpy() ** -0.5
        drawn, _ = outflows_m3s(
            network, {"1": 0}, design.friction, taps.index, opened * coefficient
        )
        return 1000 * drawn.sum(axis=0) / opened.sum(axis=0)

    by_them = mean_lps(theirs, rows.set_index("to")["fitted_orifice_mm"])
    assert by_them.mean() == pytest.approx(0.101, abs=0.003)
    assert (mean_lps(design.network, taps["orifice_mm"]) > 0.97 * by_them).all()


def test_a_box_that_gets_less_than_its_taps_draw_is_no_siphon(tmp_path):
    tables = {
        "nodes": table("node,elevation,weight,tipo", ("x", 990, 0, "CRP"), ("a", 950, 1, "")),
        "pipes": table("from,to,length,size", ("t", "x", 300, "1/2"), ("x", "a", 100, "1")),
    }
    people = {"dwellings": 6, "persons_per_dwelling": 3, "base_year": 2020, "growth_percent": 0}
    settings = {"network": {"catalog": "pvc-sdr13.5"}, "taps": {"open_percent": 60}}
    results = reviewed(system(tmp_path, tables, tanks=[TANK], population=people, **settings))
    (starved,) = found(results, "households.simultaneous")
    assert starved.value == pytest.approx(10 - hazen_m(0.15 * 5**0.5, 300, HALF_MM), abs=0.1)
    assert (starved.status, status_of(results, "households.tap_flow")) == ("fail", "warn")
