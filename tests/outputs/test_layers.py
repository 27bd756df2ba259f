import os
import subprocess
import sys

import geopandas as gpd
import pytest

from acueducto.outputs.glossary import field_alias
from acueducto.outputs.layers import design_extent
from maps import mapped, troubled
from support import ROOT, contents, run_stages
from villages import census_of, survey_of, tank_at, write


@pytest.fixture(scope="module")
def level_village(tmp_path_factory):
    """On level ground, with one house off the survey."""
    places = [(x, y) for x in range(120, 400, 40) for y in (200, 320)] + [(720, 200)]
    files = {"survey": survey_of(lambda x, y: 100.0), "census": census_of(places)}
    folder = write(tmp_path_factory.mktemp("level"), tank_at(100, 260), **files)
    return run_stages(folder, "checked_layers")["checked_layers"]


def test_on_level_ground_a_house_has_a_pressure_between_those_of_its_pipes_ends(level_village):
    lots, pipes, nodes = (level_village.tables[n] for n in ("households", "pipes", "nodes"))
    pressure_m = nodes.set_index("id")["pressure_m"]
    ends = (
        pipes.set_index("id")[["from_node", "to_node"]].map(pressure_m.get).loc[lots["pipe"][:-1]]
    )
    within = lots["pressure_m"][:-1].to_numpy()
    assert (ends.min(axis=1) - 1e-6 <= within).all() and (within <= ends.max(axis=1) + 1e-6).all()
    assert lots["pressure_m"].isna().tolist() == [False] * 14 + [True]


def test_every_field_has_an_alias_and_a_line_in_the_manual(level_village, delivered):
    manual = (ROOT / "docs" / "outputs" / "gis.md").read_text("utf-8")
    mains = gpd.read_file(delivered("gravity-village") / "design.gpkg", layer="mains")
    for name, layer in (level_village.every() | {"mains": mains}).items():
        section = manual.partition(f"### `{name}`")[2].partition("\n#")[0]
        for field in layer.columns.drop("geometry"):
            assert f"`{field}`" in section, (name, field)
            assert "_" not in field_alias(field, "es")


def test_with_no_design_the_extent_is_the_sound_survey():
    points = gpd.GeoDataFrame(
        {"suspect": [False, False, True]}, geometry=gpd.points_from_xy([0, 1000, 9e4], [0, 500, 0])
    )
    assert design_extent({"survey_points": points}) == (-60, -60, 1060, 560)
    assert design_extent({}) is None


@pytest.mark.slow
def test_the_same_campaign_gives_the_same_bytes_in_another_process_and_folder(tmp_path):
    script = "import sys, pathlib, maps; maps.mapped(pathlib.Path(sys.argv[1]))"
    here, there = troubled(tmp_path / "here"), troubled(tmp_path / "there")
    settings = os.environ | {"PYTHONHASHSEED": "7", "PYTHONPATH": str(ROOT / "tests"), "TZ": "PET5"}
    subprocess.run([sys.executable, "-c", script, there], env=settings, check=True)
    ours, theirs = contents(mapped(here)), contents(there / "out")
    assert {"design.gpkg", "project.qgz", "plans.dxf", "design.kml"} <= set(ours)
    assert [name for name in ours if ours[name] != theirs[name]] == []
