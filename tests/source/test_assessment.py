import csv
import math

import numpy as np
import pytest
from pydantic import TypeAdapter, ValidationError
from scipy.special import exp1

from acueducto.campaign.sources import Source
from acueducto.ingest.gaugings import Gaugings, Visit
from acueducto.ingest.pumptest.model import Period, PumpTest, Series
from acueducto.ingest.source_tests import SourceTests
from acueducto.source.assessment import SourceAssessments, assess_sources
from acueducto.source.capacity import analyse_tests
from acueducto.source.draws import check_draws
from acueducto.system.flows import DesignFlows, MainFlows
from acueducto.words import LANGUAGES
from acueducto_rules import Pack, load_pack
from support import DATA, GEODATA, run_stages
from waterworks import flows_of, scheme_of

TIMES = np.geomspace(60, 86400, 40)


def theis(time_s, flow_m3s=0.01, r=0.1):
    return flow_m3s / (4 * math.pi * 1e-3) * exp1(r * r * 1e-4 / (4e-3 * time_s))


def log(drawdown_m, distance_m=None):
    series = Series("", distance_m, tuple(TIMES.tolist()), tuple(drawdown_m.tolist()))
    return SourceTests({"s": PumpTest("", (series,), (Period(0, 0.01),))})


def assess(tests=None, draw_lps=4, hours=16, max_day_lps=2, norm=None, kind="well", **keys):
    sources, tests = (Source(id="s", kind=kind, **keys),), tests or SourceTests()
    flows = flows_of(("s", "t", draw_lps, hours)) if draw_lps else MainFlows(scheme_of(s=kind))
    assessed = assess_sources(
        sources,
        {"s": 100.0},
        tests.gaugings,
        analyse_tests(sources, tests.pump_tests).by_id,
        flows,
        DesignFlows(max_day_lps / 1500, max_day_lps / 1000),
        500.0,
        load_pack(norm) if norm else Pack(""),
    )
    assert all(f.message(language) for f in assessed.findings for language in LANGUAGES)
    stored = TypeAdapter(SourceAssessments)
    assert stored.validate_json(stored.dump_json(assessed)) == assessed
    findings = (*assessed.findings, *check_draws(flows, assessed.by_id, max_day_lps / 1000))
    return assessed.by_id["s"], {finding.check: finding.status for finding in findings}


@pytest.mark.parametrize("campaign", ["nuevos-horizontes", "paraiso-norte"])
def test_the_studies_sources(campaign):
    assessed = run_stages(GEODATA / campaign, "sources")["sources"]
    statuses = {finding.check: finding.status for finding in assessed.findings}
    rows = csv.DictReader((DATA / "expected" / f"{campaign}.csv").read_text("utf-8").splitlines())
    own = [r for r in rows if r["what"].split(":")[1].startswith(("source", "pump_test."))]
    assert own
    for row in own:
        kind, key = row["what"].split(":")
        if kind == "finding":
            assert statuses[key] == row["value"]
        else:
            _, source, figure = key.split(".")
            wanted = pytest.approx(float(row["value"]), abs=float(row["tolerance"]))
            assert assessed.summary()["sources"][source][figure] == wanted


def test_the_dynamic_level_comes_from_the_test_at_the_design_flow_and_hours():
    source, statuses = assess(log(theis(TIMES)), static_depth_m=10)
    assert source.level_m == pytest.approx(90 - theis(16 * 3600, 0.004), abs=0.01)
    assert statuses["source.drawdown"] == statuses["source.yield"] == "pass"


def test_a_stated_dynamic_depth_is_used_and_checked():
    source, statuses = assess(log(theis(TIMES)), static_depth_m=10, dynamic_depth_m=11)
    assert (source.level_m, statuses["source.dynamic_level"]) == (89, "warn")


@pytest.mark.parametrize("tests", [None, log(theis(TIMES))])
def test_a_level_that_nothing_gives_is_unknown(tests):
    source, statuses = assess(tests)
    assert (source.level_m, statuses["source.dynamic_level"]) == (None, "unknown")


@pytest.mark.parametrize(
    "tests", [log(np.minimum(theis(TIMES), 13.0)), log(theis(TIMES, r=30), 30.0)]
)
def test_a_poor_fit_or_an_unread_well_gives_nothing_with_confidence(tests):
    source, statuses = assess(tests, static_depth_m=10, available_drawdown_m=30)
    assert statuses["source.drawdown"] == statuses["source.yield"] == "warn"
    assert source.drawdown_m >= 13.0 * 0.4


def test_the_safe_yield_uses_70_percent_of_the_available_drawdown_in_a_dry_season():
    source, statuses = assess(log(theis(TIMES)), hours=24, available_drawdown_m=3, yield_lps=9)
    assert theis(180 * 86400, source.safe_yield_m3s) == pytest.approx(2.1, rel=1e-3)
    assert source.yield_m3s == source.safe_yield_m3s
    assert statuses["source.stated_yield"] == "warn"
    assert statuses["source.yield"] == statuses["source.available_drawdown"] == "fail"


def test_a_yield_over_the_rate_tested_is_never_claimed():
    source, statuses = assess(log(theis(TIMES)), 20, 24, 20, available_drawdown_m=500)
    assert source.yield_m3s == 0.01
    assert (statuses["source.yield"], statuses["source.drawdown"]) == ("unknown", "warn")


def test_a_pump_may_outrun_a_source_that_meets_the_day():
    _, statuses = assess(yield_lps=3)
    assert (statuses["source.yield"], statuses["source.draw"]) == ("pass", "fail")


@pytest.mark.parametrize(
    ("visits", "status"),
    [
        ({"lluviosa": 9, "seca": 5}, "pass"),
        ({"lluviosa": 9, "seca": 3}, "fail"),
        ({"lluviosa": 9, "seca": 0}, "fail"),
        ({"lluviosa": 9}, "warn"),
    ],
)
def test_the_lowest_season_governs(visits, status):
    gauged = Gaugings(tuple(Visit("", season, lps / 1000, 1) for season, lps in visits.items()))
    source, statuses = assess(SourceTests({}, {"s": gauged}), kind="spring", norm="inen-cpe5-9.2")
    assert (source.level_m, source.required_m3s) == (100, 0.004)
    assert (source.yield_m3s, statuses["source.yield"]) == (min(visits.values()) / 1000, status)


def test_a_connection_starts_from_its_lowest_pressure():
    source, _ = assess(kind="connection", pressures_psi=(44, 19))
    assert source.level_m == pytest.approx(100 + 19 * 0.70307)


@pytest.mark.parametrize(
    "keys",
    [
        {"kind": "spring", "casing_in": 6},
        {"kind": "well", "static_depth_m": 9, "dynamic_depth_m": 3},
    ],
)
def test_keys_that_contradict_each_other_are_refused(keys):
    with pytest.raises(ValidationError):
        Source(id="s", **keys)


def test_a_well_with_no_main_yet_is_tried_at_the_peak_day():
    source, _ = assess(log(theis(TIMES)), draw_lps=0, static_depth_m=10)
    assert source.drawdown_m == pytest.approx(theis(86400, 0.002), abs=0.01)


def test_a_leaky_model_on_a_confined_aquifer_says_that_it_finds_no_leak():
    noise = np.random.default_rng(1).normal(0, 0.005, TIMES.size)
    _, statuses = assess(log(theis(TIMES, r=30) + noise, 30.0), pump_test_model="hantush")
    assert statuses["pump_test.leakage"] == "warn"
