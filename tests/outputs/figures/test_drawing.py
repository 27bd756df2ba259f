import re

import matplotlib
import numpy as np
import pytest
import shapely
from defusedxml import ElementTree

from acueducto import run_campaign
from acueducto.campaign.folder import open_campaign
from acueducto.history.home import Home
from acueducto.history.runs import runs_of
from acueducto.outputs.figures.canvas import house_style
from acueducto.outputs.figures.drawing import charts_of
from acueducto.outputs.figures.sheet import MapSheet
from acueducto.stages.evaluation import Evaluation
from reports import example_study
from support import GEODATA, copy_of, edit, lab_campaign


def figures_of(folder, stage="figures"):
    return Evaluation(open_campaign(folder)).result(stage)


def words_in(svg):
    """matplotlib leaves each text in a comment beside its glyphs."""
    return re.findall(r"<!-- (.*?) -->", svg.decode("utf-8"))


def test_a_whole_design_has_every_figure_and_each_stands_alone():
    figures = figures_of(GEODATA / "nuevos-horizontes")
    kinds = "plan network population drawdown plant profile pump mass_curve tank_level gantt"
    assert [figure.kind for figure in figures.items] == kinds.split()
    for figure in figures.items:
        assert ElementTree.fromstring(figure.svg).get("viewBox")
        assert not re.search(rb'<text|<image|href="[^#]', figure.svg)
    assert {"N", "200 m", "pozo", "tanque", "N3"} <= set(words_in(figures.of("plan")[0].svg))
    assert "Derivada ds/d(ln t)" in words_in(figures.of("drawdown", "pozo")[0].svg)
    assert "Envolventes: parada de la bomba" in words_in(figures.of("profile")[0].svg)


def test_a_schematic_has_no_scale_and_a_name_is_no_formula(tmp_path):
    renamed = ("campaign.toml", 'id = "rio-molino"', "id = '$\\frac{$ <b>'")
    folder = copy_of("vistas-de-la-comunidad", tmp_path, renamed)
    plan = figures_of(folder, "map_figures").of("plan")[0]
    words = words_in(plan.svg)
    assert any(said.startswith("Esquema sin escala") for said in words)
    assert "N" not in words
    assert "$\\frac{$ &lt;b&gt;" in words


def test_lab_results_alone_have_no_figure(tmp_path):
    assert figures_of(lab_campaign(tmp_path)).items == ()


def test_a_map_has_one_scale_in_both_directions():
    square = np.array([shapely.box(500_000, 1_300_000, 500_300, 1_300_300)])
    with house_style():
        sheet = MapSheet(square, square, 100)
    west, south, east, north = shapely.total_bounds(sheet.placed(square))
    assert east - west == pytest.approx(north - south) == pytest.approx(300 * sheet.scale)
    assert 0 < west < east < sheet.width
    assert 0 < south < north < sheet.height


def test_the_users_matplotlib_settings_neither_change_a_figure_nor_are_changed():
    study = example_study("gravity-village")
    usual = charts_of(study.population, {}, study.mains, (), "es")
    with matplotlib.rc_context({"text.usetex": True, "figure.facecolor": "black"}):
        assert charts_of(study.population, {}, study.mains, (), "es") == usual
        assert matplotlib.rcParams["text.usetex"]


@pytest.mark.slow
def test_a_change_in_the_lab_sheet_redraws_no_figure(tmp_path):
    folder, home = copy_of("nuevos-horizontes", tmp_path), tmp_path / "home"
    run_campaign(folder, home=home)
    edit(folder / "laboratorio.csv", "0.011", "0.014")  # which takes the same vessels
    outcome = run_campaign(folder, home=home)
    computed = set(runs_of(Home(home), outcome.campaign)[-1].record.computed)
    assert "report" in computed
    assert not computed & {"map_figures", "charts", "figures"}
