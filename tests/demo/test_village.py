import io
import re
import tomllib

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import shapely

from acueducto.campaign.model import Campaign
from acueducto.demo.streets import lay_out
from acueducto.demo.village import village_files
from acueducto.stages.stage import findings_of
from support import acueducto, remarks, run_stages


def village(folder, households, seed):
    for name, content in village_files(households, seed, "en").items():
        (folder / name).write_text(content, "utf-8")
    return folder


def test_a_seed_gives_one_village():
    assert village_files(40, 3, "es") == village_files(40, 3, "es") != village_files(40, 4, "es")


@pytest.mark.parametrize("households", [1, 10, 700])
def test_it_has_the_households_asked_for_and_says_that_it_is_invented(households):
    files = village_files(households, 0, "en")
    campaign = Campaign.model_validate(tomllib.loads(files["campaign.toml"]))
    assert campaign.synthetic
    assert campaign.name.startswith("Synthetic")
    assert len(pd.read_csv(io.StringIO(files["censo.csv"]))) == households


@pytest.mark.parametrize("seed", range(4))
def test_streets_are_joined_meet_only_at_corners_and_pass_every_house(seed):
    plan = lay_out(600, np.random.default_rng(seed))
    graph = nx.Graph()
    for street in plan.streets:
        nx.add_path(graph, street)
    reaches = shapely.multilinestrings(plan.points[list(graph.edges)])
    assert nx.is_connected(graph)
    assert nx.cycle_basis(graph)
    assert reaches.is_simple
    assert shapely.distance(reaches, shapely.points(plan.lots)).max() < 15


def test_the_pump_test_gives_back_the_aquifer_that_made_it(tmp_path):
    settings = (village(tmp_path, 150, 2) / "campaign.toml").read_text("utf-8")
    made = re.search(r"T = (\S+) m2/d, S = (\S+)", settings)
    # Cooper-Jacob's straight line through the late readings, which owes nothing to the generator.
    late = pd.read_csv(tmp_path / "prueba_bombeo.csv").tail(8).to_numpy().T
    minutes, drawdown, (rate_lps, *_), (distance, *_) = late
    slope, intercept = np.polyfit(np.log(minutes / 1440), drawdown, 1)
    transmissivity = rate_lps * 86.4 / (4 * np.pi * slope)
    storativity = 2.25 * transmissivity * np.exp(-intercept / slope) / distance**2
    assert transmissivity == pytest.approx(float(made[1]), rel=0.06)
    assert storativity == pytest.approx(float(made[2]), rel=0.25)


@pytest.mark.parametrize(
    ("households", "seed"), [(10, 0), (150, 1), pytest.param(1500, 2, marks=pytest.mark.slow)]
)
def test_it_is_designed_with_no_failed_check(tmp_path, households, seed):
    results = run_stages(village(tmp_path, households, seed), "mains", "water_quality")
    assert remarks(results["survey"].findings) == []
    found = [finding for result in results.values() for finding in findings_of(result)]
    assert [finding.message("en") for finding in found if finding.status == "fail"] == []
    doubts = {finding.check for finding in found if finding.status != "pass"}
    assert not doubts & {"source.drawdown", "water.no_limit"}


@pytest.mark.parametrize("households", [1, 30, 150])
def test_loops_are_asked_for_only_where_the_streets_close_a_block(households):
    graph = nx.Graph()
    for street in lay_out(households, np.random.default_rng(7)).streets:
        nx.add_path(graph, street)
    settings = tomllib.loads(village_files(households, 7, "en")["campaign.toml"])
    assert settings["network"]["layout"] == ("branched" if nx.is_tree(graph) else "looped")


def test_the_command_never_overwrites(tmp_path):
    assert acueducto("demo", tmp_path / "a", "--households", 10).returncode == 0
    before = (tmp_path / "a" / "censo.csv").read_bytes()
    again = acueducto("demo", tmp_path / "a", "--seed", 5)
    assert (again.returncode, "nothing is overwritten" in again.stderr) == (2, True)
    assert (tmp_path / "a" / "censo.csv").read_bytes() == before
