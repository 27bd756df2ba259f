import json
import shutil
import subprocess

import openpyxl
import pytest

from acueducto.campaign.folder import open_campaign
from acueducto.stages.evaluation import Evaluation
from support import EACH_EXAMPLE, GEODATA, copy_of, lab_campaign

NAME = '=1+1 <script> "a"; &P\nb'
TEXTS = ("=SUM(A1:A9)", "<r>x</r>", "http://x", "{=1}")
MARKUPS = "[budget]\noverhead_percent = 20\nprofit_percent = 8\ntax_percent = 19\n"
LETTER = '[outputs]\npaper = "letter"\n'
SCORES = (
    "scenario,effect,intensity,extent,recovery,duration,people,measure,cost,hazard,response\n"
    "with,=2+2,1,2,2,2,2,Water the road,500,,\nwithout,Disease,1,1,1,1,,,,,\n"
    ",,,,,,,,,Flood,Boil the water\n"
)


def workbook_of(folder):
    return Evaluation(open_campaign(folder)).result("workbook").contents


def cells(sheet):
    return [cell for row in sheet.iter_rows() for cell in row if cell.value is not None]


def total_of(book):
    ((sheet, cell),) = book.defined_names["total"].destinations
    return book[sheet][cell].value


def row_of(sheet, value):
    return next(cell.row for cell in cells(sheet) if cell.value == value)


@pytest.fixture(scope="module")
def village(tmp_path_factory):
    """Nuevos Horizontes in English, with mark-ups, scores and awkward texts."""
    folder = copy_of(
        "nuevos-horizontes",
        tmp_path_factory.mktemp("village"),
        ("campaign.toml", '"Nuevos Horizontes"', json.dumps(NAME)),
        ("campaign.toml", 'language = "es"', 'language = "en"\nsynthetic = true'),
        (
            "campaign.toml",
            "[population]",
            f'environment = "scores.csv"\n{MARKUPS}{LETTER}[population]',
        ),
    )
    (folder / "scores.csv").write_text(SCORES, encoding="utf-8")
    with (folder / "precios.csv").open("a", encoding="utf-8") as prices:
        prices.writelines(f"9.1,,Extra,{words},c/u,1,10,\n" for words in TEXTS)
    evaluation = Evaluation(open_campaign(folder))
    path = folder / "budget.xlsx"
    path.write_bytes(evaluation.result("workbook").contents["budget.xlsx"])
    return path, evaluation.result("budget")


def test_it_has_every_sheet_and_holds_the_total_as_a_formula_and_a_value(village):
    path, budget = village
    formulas, values = (openpyxl.load_workbook(path, data_only=only) for only in (False, True))
    assert formulas.sheetnames == [
        *("Budget", "Unpriced", "Quantities", "Schedule", "Tariff"),
        *("Environment", "Mitigation", "Contingency", "Nodes", "Pipes", "Hardy Cross"),
    ]
    assert total_of(formulas).startswith("=")
    assert total_of(values) == pytest.approx(budget.direct * 1.28 * 1.19)
    shown = [cell.value for cell in cells(values["Budget"])]
    assert shown.count("unpriced") == len(budget.unpriced) > 0
    assert any(
        str(v).startswith("INCOMPLETE") and v.endswith(f" {len(budget.unpriced)}") for v in shown
    )
    assert all("ynthetic" in sheet["A3"].value for sheet in values)


def test_users_text_stays_text(village):
    book = openpyxl.load_workbook(village[0])
    texts = {cell.value for sheet in book for cell in cells(sheet) if cell.data_type == "s"}
    assert {NAME, "=2+2", *TEXTS} <= texts
    assert not any(cell.hyperlink for cell in cells(book["Budget"]))


def test_the_unpriced_sheet_filled_in_leaves_nothing_unpriced(village, tmp_path):
    folder = shutil.copytree(village[0].parent, tmp_path / "priced")
    sheet = openpyxl.load_workbook(village[0])["Unpriced"]
    rows = sheet.iter_rows(min_row=row_of(sheet, "Key") + 1, values_only=True)
    with (folder / "precios.csv").open("a", encoding="utf-8") as prices:
        prices.writelines(f"9,{key},,,{unit},,1.00,\n" for key, _, unit, _ in rows)
    budget = Evaluation(open_campaign(folder)).result("budget")
    added = sum(item.quantity for item in village[1].unpriced)
    assert (budget.unpriced, budget.direct) == ((), pytest.approx(village[1].direct + added))


def test_the_same_design_gives_the_same_bytes(village):
    assert workbook_of(village[0].parent)["budget.xlsx"] == village[0].read_bytes()


def test_lab_results_alone_give_no_workbook(tmp_path):
    assert workbook_of(lab_campaign(tmp_path)) == {}


def test_a_design_that_fails_with_no_prices_claims_neither_to_work_nor_to_be_free(tmp_path):
    path = tmp_path / "budget.xlsx"
    path.write_bytes(workbook_of(GEODATA / "vistas-de-la-comunidad")["budget.xlsx"])
    book = openpyxl.load_workbook(path, data_only=True)
    assert total_of(book) == "sin determinar"
    assert all("NO FUNCIONA" in sheet["A3"].value for sheet in book)


@pytest.mark.parametrize("name", EACH_EXAMPLE)
def test_each_example_agrees_with_its_summary(delivered, name):
    summary = json.loads((delivered(name) / "summary.json").read_text("utf-8"))
    book = openpyxl.load_workbook(delivered(name) / "budget.xlsx", data_only=True)
    assert total_of(book) == pytest.approx(summary["budget"]["total"] or "sin determinar")
    for title, first, key in (("Nodos", "Nodo", "nodes"), ("Tramos", "Tramo", "pipes")):
        listed = book[title].max_row - row_of(book[title], first) if title in book else None
        breaks = summary.get("layout", {}).get("pressure_breaks", 0) * (key == "pipes")
        assert listed == (summary["network"][key] + breaks if "network" in summary else None)


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_libreoffice_recalculates_every_cell_alike_and_follows_a_change(village, tmp_path):
    path, budget = village
    book = openpyxl.load_workbook(path)  # which saves formulas without their values
    book.save(tmp_path / "same.xlsx")
    sheet = book["Budget"]
    sheet.cell(row_of(sheet, "pipe:pvc-sdr26:2"), 5).value += 10
    sheet.cell(row_of(sheet, "pipe:pvc-sdr26:3"), 5).value = 100  # it had no price
    book.save(tmp_path / "changed.xlsx")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    convert = ["--headless", "--convert-to", "xlsx", "--outdir", "out", "same.xlsx", "changed.xlsx"]
    subprocess.run(["soffice", profile, *convert], cwd=tmp_path, check=True, timeout=300)

    ours, same, changed = (
        openpyxl.load_workbook(file, data_only=True)
        for file in (path, tmp_path / "out" / "same.xlsx", tmp_path / "out" / "changed.xlsx")
    )
    for page in openpyxl.load_workbook(path):
        for at in (cell.coordinate for cell in cells(page) if cell.data_type == "f"):
            cached, worked = (each[page.title][at].value or "" for each in (ours, same))
            assert worked == pytest.approx(cached), (page.title, at)
    assert total_of(same) == pytest.approx(budget.total)
    added = (232.84 + 225.9) * 10 + 123.85 * 100
    assert total_of(changed) == pytest.approx(budget.total + added * 1.28 * 1.19)
    heads = [str(cell.value) for cell in changed["Budget"]["A"][:8]]
    assert any(head.endswith(f" {len(budget.unpriced) - 1}") for head in heads)


def test_a_lab_result_that_calls_for_nothing_new_leaves_it_as_it_was(tmp_path):
    changed = copy_of("nuevos-horizontes", tmp_path, ("laboratorio.csv", "7.34", "7.5"))
    assert workbook_of(changed) == workbook_of(GEODATA / "nuevos-horizontes")


def test_every_hardy_cross_correction_can_be_redone_from_its_sheet(village):
    rows = openpyxl.load_workbook(village[0])["Hardy Cross"].iter_rows(values_only=True)
    sums = [row for row in rows if row[2] == "Σ"]
    iterations = sorted({row[0] for row in sums})
    assert iterations == list(range(1, len(iterations) + 1))
    for *_, lost_m, slope, fall_m, step_lps, _ in sums:
        assert step_lps == pytest.approx(-(lost_m - fall_m) / (2 * slope), abs=1e-9)  # Darcy
    assert abs(sums[-1][4]) < 1e-5


def test_it_prints_on_the_paper_stated_and_shows_no_raw_ids(village):
    book = openpyxl.load_workbook(village[0])
    assert {str(sheet.page_setup.paperSize) for sheet in book} == {book.active.PAPERSIZE_LETTER}
    shown = " ".join(str(c.value) for name in ("Quantities", "Pipes") for c in cells(book[name]))
    assert "PVC SDR 26" in shown
    assert "pvc-sdr" not in shown
    assert "nton-" not in shown
