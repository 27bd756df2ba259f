from dataclasses import replace

import pytest

from acueducto.core.findings import Finding
from acueducto.core.workings import Given, Working
from acueducto.outputs.digest import SECTIONS
from acueducto.outputs.report.blocks import Banner, Cell, Equation, Heading, Remark, Table
from acueducto.outputs.report.document import compose
from acueducto.outputs.report.sections import network
from acueducto.outputs.review import Review
from acueducto.words import Text, text
from reports import example_study, study_of, within, worth
from support import copy_of, lab_campaign

# Between them: a well and a pump, a ram and alternatives, and a gravity main.
VARIED = ["nuevos-horizontes", "vistas-de-la-comunidad", "gravity-village"]
OTHERS = [pytest.param(n, marks=pytest.mark.slow) for n in ("paraiso-norte", "rupap", "unipampa")]


def sections(report):
    return [h.words.key.rpartition(".")[2] for h in within(report.blocks, Heading) if h.level == 1]


def said(cell):
    words = cell.words if isinstance(cell, Cell) else cell
    return words.say("en") if isinstance(words, Text) else words


def tables(report, caption):
    return [t for t in within(report.blocks, Table) if t.caption.key == f"report.caption.{caption}"]


def rows(report, caption):
    return [[said(cell) for cell in row] for t in tables(report, caption) for row in t.rows]


@pytest.mark.parametrize("name", VARIED + OTHERS)
def test_every_formula_gives_its_result_from_the_figures_printed(name):
    equations = [e for e in within(compose(example_study(name)).blocks, Equation) if e.steps[1:]]
    assert len(equations) > 20
    for equation in equations:
        expected = pytest.approx(worth(equation.value), rel=2e-3, abs=1e-9)
        assert worth(equation.steps[1]) == expected, equation.label


@pytest.mark.parametrize("name", VARIED + OTHERS)
def test_no_formula_or_input_of_the_design_is_left_out(name):
    study = example_study(name)
    report, skip = compose(study), ("alternatives", "proposal")
    printed = {e.label.key for e in within(report.blocks, Equation)}
    assert {working.label.key for working in within(study, Working, skip)} <= printed
    listed = {row[0].words.key for table in tables(report, "inputs") for row in table.rows}
    # Hazen's C plays no part where the network is solved by Darcy-Weisbach.
    assert {g.label.key for g in within(study, Given, skip)} - {"materials.hazen_c"} <= listed


@pytest.mark.parametrize("name", VARIED)
def test_rows_fill_their_tables_and_every_text_is_worded(name):
    report = compose(example_study(name))
    for table in within(report.blocks, Table):
        spans = {sum(getattr(cell, "span", 1) for cell in row) for row in table.rows}
        assert spans == {len(table.columns)}, table.caption
    assert all("None" not in t.say(tongue) for t in within(report, Text) for tongue in ("es", "en"))


def test_sections_keep_their_order_and_those_without_a_subject_are_left_out(tmp_path):
    lacking = ("alternatives", "environment")
    expected = [name for name in SECTIONS if name not in lacking]
    assert sections(compose(example_study("nuevos-horizontes"))) == expected
    assert "pumps" not in sections(compose(example_study("gravity-village")))
    assert sections(compose(study_of(lab_campaign(tmp_path)))) == ["data", "water", "compliance"]


def test_inputs_say_where_they_came_from():
    found = {row[0]: row[1:] for row in rows(compose(example_study("nuevos-horizontes")), "inputs")}
    assert found["Losses"][:3] == ["20", "%", "stated"]
    assert found["Peak-hour factor"] == ["2.5", "", "from the norm", "NTON 09 001-99"]
    assert found["People in the census"][0::2] == ["831", "field data"]
    assert (found["Floor level"][2], found["Motor efficiency"][2]) == ("designed", "assumed")


def test_the_hardy_cross_table_can_be_redone_by_hand():
    table = rows(compose(example_study("nuevos-horizontes")), "hardy_cross")
    figures = [[float(c.replace("−", "-")) for c in row[1:] if c] for row in table if row[1:]]
    *pipes, (lost, slope) = figures[:6]
    assert sum(pipe[1] for pipe in pipes) == pytest.approx(lost, abs=3e-4)
    for flow, _, _, correction, corrected in pipes:
        assert correction == pytest.approx(-lost / (2 * slope), abs=1e-4)
        assert corrected == pytest.approx(flow + correction, abs=2e-4)
    assert figures[-1][0] == 0


def test_norms_stand_side_by_side_and_waivers_and_unverified_rules_are_marked(tmp_path):
    waiver = '[[waivers]]\ncheck = "pump_test.duration"\nreason = "No generator"\n[hydraulics]'
    folder = copy_of(
        "nuevos-horizontes",
        tmp_path,
        ("campaign.toml", 'water = "nton-09001-99"', 'water = ["nton-09001-99", "ds-031-2010"]'),
        ("campaign.toml", "[hydraulics]", waiver),
    )
    report = compose(study_of(folder))
    (water,) = tables(report, "water")
    assert [column.title for column in water.columns[2:]] == ["NTON 09 001-99", "DS 031-2010-SA"]
    assert ["Arsenic", "0.011 mg/L", "fails", "fails"] in rows(report, "water")
    matrix = {row[0]: row[1:] for row in reversed(rows(report, "compliance"))}
    assert matrix["Duration of the pump test (pozo)"][-1] == "fails, waived"
    assert matrix["Fluoride"][-2] == "unverified"
    assert matrix["Iron"][0] == "<0.06 mg/L"
    assert rows(report, "waivers")[0][-1] == "No generator"
    assert "report.about.caveat" in {b.words.key for b in within(report.blocks, Banner)}


def test_a_main_that_cannot_work_is_not_shown_as_working():
    report = compose(example_study("vistas-de-la-comunidad"))
    assert (report.opening.tone, said(report.opening.verdict)) == (
        "fail",
        "Does not work as it stands",
    )
    assert "does not work" in [said(figure) for _, figure in report.opening.figures]
    assert "report.about.broken_main" in {b.words.key for b in within(report.blocks, Banner)}


def test_a_partial_cost_says_so():
    assert said(compose(example_study("gravity-village")).opening.cost_title) == "Partial cost"
    assert said(compose(example_study("vistas-de-la-comunidad")).opening.cost) == "unknown"


def test_a_large_network_gets_its_extremes(monkeypatch):
    monkeypatch.setattr(network, "MOST_PIPES", 5)
    study = example_study("vistas-de-la-comunidad")
    report = compose(study)
    assert not tables(report, "all_pipes")
    assert rows(report, "extreme_nodes")[0][0] == study.distribution.critical_node


def test_a_finding_of_any_family_is_told_and_a_crowd_is_counted(tmp_path):
    crowd = tuple(
        Finding("novel.check", "fail", text("report.list", items=(f"N{n}",)), f"N{n}", n, 0)
        for n in range(1, 101)
    )
    report = compose(replace(study_of(lab_campaign(tmp_path)), findings=Review(crowd)))
    (remark,) = (said(remark.words) for remark in within(report.blocks, Remark))
    assert remark.startswith("N100 That is the worst of 100")
    cells = [
        cell
        for table in within(report.blocks, Table)
        if table.caption.key.endswith("crowd")
        for row in table.rows
        for cell in row
    ]
    assert cells == [part for n in range(100, 0, -1) for part in (f"N{n}", str(n))]
