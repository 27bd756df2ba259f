"""The inspection, shown designs that have been tampered with."""

from dataclasses import replace

import pytest

from acueducto.inspection.report import inspect_works
from acueducto.stages.graph import all_stages
from systems import reviewed, strip, system, table
from waterworks import main


@pytest.fixture(scope="module")
def works(tmp_path_factory):
    """A spring over a box-broken main, and a network with a box of its own."""
    tables = {
        "survey": strip((-600, 1130), (0, 1000), (400, 900), (800, 895)),
        "census": table("lot,x,y,people", *((f"L{x}", x, 10, 90) for x in range(440, 790, 45))),
    }
    source = {"id": "s", "kind": "spring", "x": -600, "y": 0, "yield_lps": 9}
    settings = {
        "sources": [source],
        "mains": [main("gravity")],
        "tanks": [{"id": "t", "x": 0, "y": 0}],
    }
    results = reviewed(system(tmp_path_factory.mktemp("sound"), tables, **settings))
    stage = all_stages()["inspection"]
    return stage.bind(**{need: results[need] for need in stage.needs}).args[-1]


def failures(works, **changes):
    findings = inspect_works(replace(works, **changes))
    assert all(finding.message("es") for finding in findings)
    return {(finding.check, finding.subject) for finding in findings if finding.status == "fail"}


def with_pipe(works, **changes):
    first, *rest = works.network.network.pipes
    network = replace(works.network.network, pipes=(replace(first, **changes), *rest))
    return first.id, replace(works.network, network=network)


def raised(works, west_m, east_m, by_m):
    points = works.terrain.points
    return replace(
        works.terrain,
        points=points.assign(z=points["z"] + by_m * points["x"].between(west_m, east_m)),
    )


def test_a_sound_design_passes(works):
    assert [(f.check, f.status) for f in inspect_works(works)] == [("inspection.agreement", "pass")]


def test_water_that_vanishes_at_a_node(works):
    demands_m3s = works.network.demands_m3s
    node = max(demands_m3s, key=demands_m3s.get)
    network = replace(works.network, demands_m3s=demands_m3s | {node: 2 * demands_m3s[node]})
    assert failures(works, network=network) == {("inspection.continuity", node)}


def test_a_pipe_that_is_narrower_or_weaker_than_was_solved(works):
    pipe, narrow = with_pipe(works, inner_mm=20)
    assert failures(works, network=narrow) == {("inspection.energy", pipe)}
    assert failures(works, network=with_pipe(works, rating_m=1)[1]) == {("inspection.ground", pipe)}


def test_a_main_with_less_head_than_its_friction(works):
    mains = {"m": replace(works.mains["m"], start_level_m=1004)}
    assert failures(works, mains=mains) == {("inspection.energy", "m")}


def test_ground_that_the_design_did_not_see(works):
    assert failures(works, terrain=raised(works, -500, -500, 90)) == {("inspection.ground", "m")}
    dry = failures(works, terrain=raised(works, 600, 600, 90))
    assert ("inspection.ground", "L620") in dry


def test_a_main_that_runs_too_few_hours_and_a_tank_too_small(works):
    short = {"m": replace(works.flows.by_main["m"], hours_per_day=12)}
    assert failures(works, flows=replace(works.flows, by_main=short)) == {
        ("inspection.volumes", "t")
    }
    assert failures(works, tanks={"t": replace(works.tanks["t"], volume_m3=5)}) == {
        ("inspection.volumes", "t")
    }
    assert failures(works, yields_m3s={"s": 0.001}) == {("inspection.volumes", "s")}


@pytest.mark.parametrize(
    ("kind", "places"),
    [
        ("float_valve", {"m", "network"}),
        ("break_box", {"m", "network"}),
        ("tank", {"t"}),
        ("chlorinator", {"s"}),
        ("pipe", {"m", "network"}),
    ],
)
def test_a_device_that_nobody_would_buy(works, kind, places):
    kept = tuple(q for q in works.takeoff.quantities if not q.key.startswith(kind))
    missed = failures(works, takeoff=replace(works.takeoff, quantities=kept))
    assert missed == {("inspection.devices", place) for place in places}
