import re
import shutil
import subprocess
from dataclasses import replace

import pytest

from acueducto import run_campaign
from acueducto.core.findings import Finding
from acueducto.outputs.report.document import write_report
from acueducto.outputs.review import Review
from acueducto.words import text
from reports import example_study, study_of
from support import EXAMPLES, copy_of, edit, lab_campaign

needs_poppler = pytest.mark.skipif(
    not shutil.which("pdftotext"), reason="reading a PDF back needs poppler's pdftotext"
)
MARKUP = '=1+1 <script> #import "x.typ"; $x$ *b* _i_ @r \\ // [a] {0} -- ~'


def pages(path):
    read = subprocess.run(["pdftotext", "-raw", path, "-"], capture_output=True, check=True)
    return [" ".join(page.split()) for page in read.stdout.decode("utf-8").split("\f")[:-1]]


def written(study, folder):
    write_report(folder / "report.pdf", study)
    return folder / "report.pdf"


def test_the_same_campaign_gives_the_same_bytes_and_no_date(tmp_path):
    one, other = (lab_campaign(tmp_path / name) for name in "ab")
    first = written(study_of(one), one).read_bytes()
    assert first.startswith(b"%PDF")
    assert first == written(study_of(other), other).read_bytes()
    assert b"CreationDate" not in first


@needs_poppler
def test_a_users_text_is_never_markup(tmp_path):
    folder = lab_campaign(tmp_path)
    edit(folder / "campaign.toml", '"Pozo"', f"'''{MARKUP}\nsecond line'''")
    edit(folder / "lab.csv", "well,", "#panic() $y$,")
    first, _, *rest = pages(written(study_of(folder), folder))
    assert f"{MARKUP} second line" in first
    assert "Water of “#panic() $y$”" in " ".join(rest)


@needs_poppler
def test_the_opening_stays_one_page_under_any_number_of_failures(tmp_path):
    long = text("report.list", items=("WIDE WORDS " * 200,))
    failures = tuple(Finding(f"main.check_{n}", "fail", long, f"M{n}") for n in range(40))
    study = example_study("gravity-village")
    named = study.settings.model_copy(update={"name": "WIDE NAME " * 50})
    first, second, *_ = pages(
        written(replace(study, settings=named, findings=Review(failures)), tmp_path)
    )
    assert all(words in first for words in ("No cumple", "Hay 28 más", "Costo parcial"))
    assert all(words in second for words in ("Firma y sello", "Contenido"))
    assert "Costo parcial" not in second


@pytest.mark.slow
@needs_poppler
@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_reads_as_spanish_with_nothing_raw(delivered, name):
    read = pages(delivered(name) / "report.pdf")
    assert "Cifras principales" in read[0]
    assert "Responsabilidad profesional" in read[1]
    assert all(f"Página {n} de {len(read)}" in page for n, page in enumerate(read, 1))
    stray = r"\b(?:None|nan|the|and|with|steel|pipe|unknown|stated)\b"
    stray += r"|\b(?:report|drawn)\.[a-z_]+\.|[{}]|-s(?:dr|ch)\d"
    assert re.findall(stray, " ".join(read)) == []


@pytest.mark.slow
@needs_poppler
def test_an_english_report_of_synthetic_data_says_so_on_every_page(tmp_path):
    folder = copy_of(
        "gravity-village", tmp_path, ("campaign.toml", 'language = "es"', 'language = "en"')
    )
    run_campaign(folder, home=tmp_path / "home")
    read = pages(tmp_path / "home" / "gravity-village" / "report.pdf")
    assert all("Synthetic data" in page for page in read)
    assert "Figure 2. Profile of main conduccion" in " ".join(read)


@pytest.mark.parametrize(("paper", "size_pt"), [("a4", (595.28, 841.89)), ("letter", (612, 792))])
def test_it_is_set_on_the_paper_stated(tmp_path, paper, size_pt):
    folder = lab_campaign(tmp_path)
    with (folder / "campaign.toml").open("a", encoding="utf-8") as settings:
        settings.write(f'\n[outputs]\npaper = "{paper}"\n')
    pdf = written(study_of(folder), folder).read_bytes()
    box = re.search(rb"/MediaBox\s*\[0 0 ([\d.]+) ([\d.]+)\]", pdf)
    assert tuple(map(float, box.groups())) == pytest.approx(size_pt, abs=0.01)


@needs_poppler
def test_the_matrix_shows_a_failure_that_rests_on_no_norm(tmp_path):
    read = " ".join(pages(written(example_study("rupap"), tmp_path)))
    assert "almacena 32 m³ y necesita 141.7 m³" in read.rpartition("Matriz de cumplimiento")[2]
