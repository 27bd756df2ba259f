"""Sources as the mains draw on them, in whole campaigns."""

import pytest

from support import run_stages
from waterworks import main, run, spring, status, tank

VILLAGE = {  # a peak day of 1.5 L/s
    "population": {"present": 864, "base_year": 2020, "design_year": 2040, "growth_percent": 0},
    "demand": {"per_capita_lpd": 100, "max_day_factor": 1.5, "max_hour_factor": 2},
    "tanks": [tank("t", 130)],
}
PIPE = {"sections": [{"length_m": 300}]}


def test_springs_share_a_tank_by_their_gauged_yields(tmp_path):
    tables = {
        f"{name}.csv": f"Época,Volumen (L),Tiempo (s)\nseca,20,{seconds}\n"
        for name, seconds in (("a", 50), ("b", 12.5))
    }
    sources = [spring(170, name, gaugings=f"{name}.csv") for name in "ab"]
    mains = [main("gravity", name, name=f"from-{name}", **PIPE) for name in "ab"]
    flows = run(tmp_path, tables, sources=sources, mains=mains, **VILLAGE)["main_flows"].by_main
    assert [flow.flow_m3s for flow in flows.values()] == pytest.approx([0.0003, 0.0012])
    assessed = run_stages(tmp_path, "sources")["sources"]
    assert {finding.status for finding in assessed.findings} == {"pass"}


def test_a_rams_waste_is_drawn_from_its_spring_but_not_chlorinated(tmp_path):
    ram = main("ram", fall_m=10, lift_m=40, **PIPE)
    run(tmp_path, sources=[spring(100, yield_lps=5)], mains=[ram], **VILLAGE)
    results = run_stages(tmp_path, "sources", "treatment")
    assert status(results["running_flows"], "source.draw") == "fail"
    assert results["treatment"].by_source["s"].chlorination.flow_m3s == pytest.approx(0.0015)


def test_two_rams_cannot_both_have_the_whole_spring(tmp_path):
    rams = [main("ram", name=name, fall_m=10, **PIPE) for name in "ab"]  # each takes over 4 L/s
    mains = run(tmp_path, sources=[spring(100, yield_lps=6)], mains=rams, **VILLAGE)["mains"]
    assert status(mains.by_id["b"], "ram.supply") == "fail"
    assert status(run_stages(tmp_path, "running_flows")["running_flows"], "source.draw") == "fail"
