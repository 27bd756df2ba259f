import csv
import re
from io import BytesIO

import openpyxl
import pytest

from acueducto.campaign.folder import open_campaign
from acueducto.campaign.inputs import InputFile
from acueducto.ingest.census.reader import read_census
from acueducto.outputs.templates.blanks import BLANKS, blank_name
from acueducto.outputs.templates.census_form import census_form
from acueducto.outputs.templates.starter import starter_files
from acueducto.stages.evaluation import Evaluation
from acueducto.words import LANGUAGES, say
from support import GEODATA, edit

VILLAGE = GEODATA / "nuevos-horizontes"
pytestmark = pytest.mark.parametrize("language", LANGUAGES)


def start(folder, language):
    for name, content in starter_files('El "Nuevo" $x\\', language).items():
        (folder / name).write_bytes(content)


def fill(folder, language, role, *rows, sheet=0):
    """Types the rows in under what the blank has."""
    book = openpyxl.load_workbook(folder / blank_name(role, language))
    for row in rows:
        book.worksheets[sheet].append(row)
    book.save(folder / blank_name(role, language))


def rows_of(path):
    return list(csv.reader(path.read_text("utf-8").splitlines()))[1:]


def turn_on(folder, *but):
    path = folder / "campaign.toml"
    lines = re.sub(rf"(?m)^#(?=[\[a-z])(?!{'|'.join(but)})", "", path.read_text("utf-8"))
    path.write_text(lines, encoding="utf-8")


def doubts(evaluation):
    return [(f.check, f.file) for f in evaluation.input_findings if f.status != "pass"]


def test_a_new_campaign_states_nothing_but_its_name_and_says_so(tmp_path, language):
    start(tmp_path, language)
    evaluation = Evaluation(open_campaign(tmp_path))
    assert evaluation.campaign.settings.model_dump(exclude_defaults=True, exclude={"language"}) == {
        "format": 1,
        "name": 'El "Nuevo" $x\\',
    }
    assert doubts(evaluation) == [("campaign.blank", None)]


def test_the_blanks_hold_no_figure(tmp_path, language):
    start(tmp_path, language)
    for role in BLANKS:
        for sheet in openpyxl.load_workbook(tmp_path / blank_name(role, language)):
            assert all(isinstance(cell, str | None) for row in sheet.values for cell in row)
            assert sheet.max_row == 1 or role == "prices"


def test_a_blank_that_is_filled_in_but_not_named_is_noticed(tmp_path, language):
    start(tmp_path, language)
    fill(tmp_path, language, "lab", ["well", None, "pH", None, "7"])
    evaluation = Evaluation(open_campaign(tmp_path))
    assert doubts(evaluation) == [("campaign.unnamed_file", blank_name("lab", language))]


def test_a_blank_that_is_named_but_not_filled_in_says_that(tmp_path, language):
    start(tmp_path, language)
    turn_on(tmp_path, "point")
    findings = Evaluation(open_campaign(tmp_path)).input_findings
    assert {f.file for f in findings if f.text.key == "table.no_rows"} == {
        blank_name(role, language) for role in BLANKS if role != "prices"
    }


@pytest.mark.parametrize("unused", [("streets", "layout"), ("nodes", "pipes")])
def test_filled_in_it_designs_the_village(tmp_path, language, unused):
    start(tmp_path, language)
    turn_on(tmp_path, *unused)
    settings = tmp_path / "campaign.toml"
    well, tank = {"es": ("pozo", "tanque"), "en": ("well", "tank")}[language]
    edit(settings, f'point = "{well.upper()}"', 'point = "30"')
    edit(settings, f'point = "{tank.upper()}"', 'point = "29"')

    def typed(role, rows, sheet=0):
        if role not in unused:
            fill(tmp_path, language, role, *rows, sheet=sheet)

    survey = rows_of(VILLAGE / "topografia.csv")
    typed("survey", ([name, *map(float, xyz), note] for name, *xyz, note in survey))
    typed("census", rows_of(VILLAGE / "censo.csv"))
    typed("lab", ([well, *row[1:]] for row in rows_of(VILLAGE / "laboratorio.csv")))
    readings = rows_of(VILLAGE / "prueba_bombeo.csv")
    typed("pump_test", ([float(t), float(s), float(q) * 0.0630902] for t, s, q in readings))
    typed(
        "nodes",
        ([*row[:2], None, None, None, float(row[2])] for row in rows_of(VILLAGE / "nodos.csv")),
    )
    pipes = rows_of(VILLAGE / "tramos.csv")
    typed("pipes", ([row[0], row[1].replace("tanque", tank), *row[2:6], "no"] for row in pipes))
    typed("streets", rows_of(GEODATA / "nuevos-horizontes-streets" / "calles.csv"))
    typed("prices", [["tank", None, None, 1000], [None, "Cerco", "m", 10, 52, "Otros"]])
    scenario = say("environment.scenario.with", language)
    typed(
        "environment", [[scenario, "Aire", "Polvo", 2, 2, 2, 2, 1, "Regar", "Obra", 90, "Comité"]]
    )
    typed("environment", [["Tanque", "Sismo", "Cerrar la salida", "Comité"]], sheet=1)

    evaluation = Evaluation(open_campaign(tmp_path))
    assert [c for c, _ in doubts(evaluation) if c.endswith((".table", ".skipped", "_file"))] == []
    assert evaluation.result("population").present == 831
    assert len(evaluation.result("survey").points) == 30
    assert len(evaluation.result("lab").results) == 24
    assert evaluation.result("distribution").works
    assert evaluation.result("budget").total == pytest.approx(1520 * 1.25 * 1.15)
    screening = evaluation.result("environment")
    assert [(e.with_project, e.rank, e.cost, e.owner) for e in screening.effects] == [
        (True, 2, 90, "Comité")
    ]
    assert [(c.component, c.hazard, c.owner) for c in screening.contingencies] == [
        ("Tanque", "Sismo", "Comité")
    ]


@pytest.mark.parametrize("export", ["kobo labels", "kobo names", "odk central"])
def test_an_export_of_the_form_reads_as_a_census_with_locations(tmp_path, language, export):
    form = openpyxl.load_workbook(BytesIO(census_form(language)))
    questions = [row[:3] for row in list(form["survey"].values)[1:]]
    choices = list(form["choices"].values)[1:]
    labelled = export == "kobo labels"
    uses, statuses = ([c for c in choices if c[0] == group] for group in ("use", "status"))
    answers = [(use, statuses[0]) for use in uses] + [(uses[0], status) for status in statuses[1:]]
    records = []
    for number, (use, status) in enumerate(answers):
        counts = (2, 3, 5) if status[1] == "occupied" else ("", "", "")
        given = dict(zip(("men", "women", "people"), counts, strict=True))
        given |= {"lot": f"0{number}", "block": "B", "use": use[1 + labelled]}
        given["status"] = status[1 + labelled]
        record = {"start" if "kobo" in export else "SubmissionDate": "2025-03-01T10:00:00.000Z"}
        point = {"latitude": "12.000000", "longitude": "-87.000000", "altitude": "43.2"}
        for kind, name, label in questions:
            head = label if labelled and label else name
            if kind != "geopoint":
                record[head] = given[name]
            elif "kobo" in export:
                record[head] = " ".join((*point.values(), "4.8"))
                record |= {f"_{head}_{part}": value for part, value in point.items()}
            else:
                record |= {f"{head}-{part.title()}": value for part, value in point.items()}
        records.append(record | {"_id" if "kobo" in export else "KEY": 900 + number})
    with (tmp_path / "export.csv").open("w", encoding="utf-8", newline="") as stream:
        writer = csv.DictWriter(stream, records[0], delimiter=";" if "kobo" in export else ",")
        writer.writeheader()
        writer.writerows(records)

    census = read_census(InputFile.at(tmp_path / "export.csv"), "EPSG:32616")
    lots = census.lots
    assert not any(finding.blocking for finding in census.findings)
    assert list(lots["lot"]) == [f"0{number}" for number in range(len(answers))]
    assert list(zip(lots["use"], lots["status"], strict=True)) == [(u[1], s[1]) for u, s in answers]
    assert lots["people"].sum() == 5 * len(uses)
    assert list(lots["x"]) == pytest.approx([500_000] * len(answers))  # the zone's meridian
