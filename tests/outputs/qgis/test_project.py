"""The project and the styles, as real QGIS reads them."""

import json
import os
import shutil
import subprocess
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import geopandas as gpd
import pytest

from maps import NODE, TANK, TITLE, mapped, troubled
from support import EXAMPLES, acueducto, contents, example, lab_campaign

SYSTEM_PYTHON = Path("/usr/bin/python3")
needs_qgis = pytest.mark.skipif(
    not (SYSTEM_PYTHON.exists() and Path("/usr/lib/python3/dist-packages/qgis").is_dir()),
    reason="no QGIS: install python3-qgis and qgis-providers",
)


def in_qgis(paths, scratch):
    settings = {"QT_QPA_PLATFORM": "offscreen", "HOME": str(scratch), "LC_ALL": "C.UTF-8"}
    done = subprocess.run(
        [SYSTEM_PYTHON, Path(__file__).with_name("probe.py"), *paths],
        env={"PATH": os.defpath, "XDG_RUNTIME_DIR": str(scratch), **settings},
        capture_output=True,
        encoding="utf-8",
        check=False,
    )
    assert (done.returncode, done.stderr) == (0, "")
    return [json.loads(done.stdout)[str(path)] for path in paths]


def assert_finished(layers):
    for name, layer in layers.items():
        assert layer["valid"], name
        if name not in ("terrain", "hillshade"):
            assert layer["renderer"] == "RuleRenderer", name
            assert all(layer["aliases"].values()), name
            assert (layer["errors"], layer["undrawn"]) == ([], []), name


def assert_opens_cleanly(project):
    assert project["read"]
    assert project["warnings"] + project["log"] + project["drawing_errors"] == []
    assert project["crs_valid"] and project["metres"]
    assert all(layer["crs"] for layer in project["layers"].values())
    assert project["colours"] > 200
    assert_finished(project["layers"])


@pytest.fixture(scope="module")
def trouble(tmp_path_factory):
    return mapped(troubled(tmp_path_factory.mktemp("troubled")))


@pytest.mark.slow
@needs_qgis
def test_every_example_opens_as_a_finished_map_after_its_folder_is_moved(delivered, tmp_path):
    folders = [shutil.copytree(delivered(name), tmp_path / f"año {name}") for name in EXAMPLES]
    before = [contents(folder) for folder in folders]
    projects = in_qgis([folder / "project.qgz" for folder in folders], tmp_path)
    packages = in_qgis([folder / "design.gpkg" for folder in folders], tmp_path)
    for name, folder, project, package in zip(EXAMPLES, folders, projects, packages, strict=True):
        assert_opens_cleanly(project)
        assert project["crs"] == example(name).crs
        assert project["title"].startswith(example(name).name)
        assert all(layer["source"].startswith(str(folder)) for layer in project["layers"].values())
        assert package["log"] == []
        assert_finished(package["layers"])
        assert set(package["layers"]) <= set(project["layers"])
    assert [contents(folder) for folder in folders] == before
    village = projects[EXAMPLES.index("nuevos-horizontes")]
    assert village["groups"] == ["Revisión", "Sistema", "Comunidad", "Terreno"]
    assert list(village["layers"])[-2:] == ["hillshade", "terrain"]
    assert projects[EXAMPLES.index("rupap")]["title"].endswith("esquema")


@pytest.mark.slow
@needs_qgis
def test_failures_stand_out_and_users_text_stays_literal(trouble, tmp_path):
    (project,) = in_qgis([trouble / "project.qgz"], tmp_path)
    assert_opens_cleanly(project)
    assert project["title"] == project["printed_title"] == f"{TITLE} · datos sintéticos"
    layers, nodes = project["layers"], gpd.read_file(trouble / "design.gpkg", layer="nodes")
    low = nodes.query("served and pressure_m < 5")["id"].tolist()  # the norm's minimum
    assert low and layers["nodes"]["rules"]["Menos de 5 m (mínima)"] == low
    assert sum(map(len, layers["nodes"]["rules"].values())) == len(nodes)
    assert any(label.startswith(f"{NODE}\n") for label in layers["nodes"]["labels"])
    assert any(label.startswith(TANK) for label in layers["facilities"]["labels"])
    assert any("Arsénico" in label for label in layers["findings"]["labels"])
    assert layers["pipes"]["rules"]["Ø 2″ (55.7 mm)"] == ["T1", "T5"]
    assert layers["pipes"]["aliases"]["flow_lps"] == "Caudal (L/s)"
    first = layers["pipes"]["first"]
    assert [first[field] for field in ("material", "existing", "length_m")] == [
        "Hierro galvanizado",
        "No",
        "7.90",
    ]
    west, _, east, _ = project["extent"]
    assert west < nodes.geometry.x.min() and nodes.geometry.x.max() < east < west + 1000


@pytest.mark.slow
@needs_qgis
def test_a_local_grid_and_a_crs_with_no_epsg_code_open_in_metres(tmp_path):
    outs = [mapped(troubled(tmp_path / name, name)) for name in ("local", "GTM")]
    local, guatemala = in_qgis([out / "project.qgz" for out in outs], tmp_path)
    assert_opens_cleanly(local)
    assert_opens_cleanly(guatemala)
    assert (local["crs"], guatemala["crs"]) == ("", "ESRI:103598")


@pytest.mark.slow
@needs_qgis
def test_a_large_solved_file_is_styled_and_labelled_only_close_up(tmp_path):
    count = 140
    sections = {
        "JUNCTIONS": [f"J{n} 0 0.01" for n in range(1, count + 1)],
        "RESERVOIRS": ["J0 30"],
        "PIPES": [f"P{n} J{n} J{n + 1} 50 {80 + n % 20} 140" for n in range(count)],
        "COORDINATES": [f"J{n} {50 * n} 0" for n in range(count + 1)],
        "OPTIONS": ["UNITS LPS"],
    }
    text = "".join(f"[{name}]\n" + "\n".join(rows) + "\n" for name, rows in sections.items())
    (tmp_path / "line.inp").write_text(text, encoding="utf-8")
    assert acueducto("solve", tmp_path / "line.inp", "--out", tmp_path / "out").returncode == 0
    (package,) = in_qgis([tmp_path / "out" / "design.gpkg"], tmp_path)
    assert_finished(package["layers"])
    for layer in package["layers"].values():
        assert layer["labels"] and not layer["labelled_afar"]
    assert package["layers"]["pipes"]["aliases"]["flow_lps"] == "Flow (L/s)"


def test_the_desktops_canvas_opens_on_the_design_and_every_path_is_relative(trouble):
    with zipfile.ZipFile(trouble / "project.qgz") as archive:
        project = ElementTree.fromstring(archive.read("project.qgs"))
    assert 603_700 < float(project.findtext("mapcanvas/extent/xmax")) < 604_400
    files = {source.text.partition("|")[0] for source in project.iter("datasource")}
    assert files == {"./design.gpkg", "./terrain.tif", "./hillshade.tif"}
    assert all((trouble / file).exists() for file in files)


def test_lab_results_alone_give_a_table_of_findings_and_no_map(tmp_path):
    assert list(contents(mapped(lab_campaign(tmp_path)))) == ["design.gpkg"]
