"""Lab reports as Word files and as PDFs."""

import zipfile

import openpyxl
import pytest
import typst
from PIL import Image

from acueducto.campaign.inputs import InputFile
from acueducto.core.findings import InputRefused
from acueducto.ingest.lab.reader import read_lab
from acueducto.ingest.table.extract import extracted
from acueducto.ingest.table.pdf import pdf_rows
from support import acueducto

TRUTH = [("Pozo 1", "arsenic", 0.045), ("Pozo 1", "total_coliforms", 2400)]


def results(path):
    return [(r.source, r.parameter, r.value) for r in read_lab(InputFile.at(path)).results]


def run(words, style=""):
    return f"<w:r><w:rPr>{style}</w:rPr><w:t>{words}</w:t></w:r>"


def row(*cells):
    cells = (cell if cell.startswith("<w:") else run(cell) for cell in cells)
    return "<w:tr>" + "".join(f"<w:tc><w:p>{cell}</w:p></w:tc>" for cell in cells) + "</w:tr>"


def word_file(path, body):
    space = "http://schemas.openxmlformats.org/wordprocessingml/2006/main"
    with zipfile.ZipFile(path, "w") as archive:
        document = f'<w:document xmlns:w="{space}"><w:body>{body}</w:body></w:document>'
        archive.writestr("word/document.xml", document)
    return path


def test_word_keeps_powers_the_symbol_font_and_tracked_changes(tmp_path):
    micro = run("m", '<w:rFonts w:ascii="Symbol"/>') + run("g/L")
    corrected = f"<w:del>{run('4')}</w:del><w:ins>{run('45')}</w:ins>"
    power = run("2,4 x 10") + run("3", '<w:vertAlign w:val="superscript"/>')
    rows = row("Parámetro", "Unidad", "Resultado") + row("Arsénico", micro, corrected)
    rows += row("Coliformes totales", "NMP/100 mL", power)
    body = f"<w:p>{run('Punto de muestreo: Pozo 1')}</w:p><w:tbl>{rows}</w:tbl>"
    assert results(word_file(tmp_path / "a.docx", body)) == TRUTH


def test_a_word_file_with_no_table_says_so(tmp_path):
    with pytest.raises(InputRefused, match="has no table"):
        results(word_file(tmp_path / "a.docx", f"<w:p>{run('Informe')}</w:p>"))


def pdf(folder, source):
    (folder / "a.typ").write_text(source, "utf-8")
    typst.compile(folder / "a.typ", folder / "a.pdf", ignore_system_fonts=True)
    return folder / "a.pdf"


REPORT = """Punto de muestreo: Pozo 1
#table(columns: 4, stroke: {stroke}, inset: 7pt,
  [Parámetro], [Unidad], [Resultado], [Límite],
  [Arsénico], [mg/L], [0,045], [0,01],
  [Plomo], [mg/L], [], [0,01],
  [Coliformes totales], [NMP/100 mL], [2,4 × 10#super(typographic: false)[3]], [0],
)"""


@pytest.mark.parametrize("stroke", ["0.5pt", "none"])
def test_a_pdf_is_judged_only_once_its_sheet_is_confirmed(tmp_path, stroke):
    path, sheet = pdf(tmp_path, REPORT.format(stroke=stroke)), tmp_path / "a.xlsx"
    with pytest.raises(InputRefused, match="--extract"):
        results(path)
    sheet.write_bytes(extracted(pdf_rows(InputFile.at(path), "lab"), "es"))
    with pytest.raises(InputRefused, match="cell B1"):
        results(sheet)
    book = openpyxl.load_workbook(sheet)
    book.active["B1"] = "sí"
    book.save(sheet)
    assert results(sheet) == TRUTH  # and lead's limit has not slid into its blank result


def test_a_scan_is_refused(tmp_path):
    Image.new("L", (60, 85), 200).save(tmp_path / "page.png")
    path = pdf(tmp_path, '#set page(margin: 0pt)\n#image("page.png", width: 95%)')
    with pytest.raises(InputRefused, match="is a scan"):
        pdf_rows(InputFile.at(path), "lab")


@pytest.mark.slow
def test_the_command_writes_text_cells_and_never_over_a_sheet(tmp_path):
    pdf(tmp_path, REPORT.format(stroke="0.5pt").replace("[Plomo]", "[\\=1+1]"))
    command = ("read", "lab", "a.pdf", "--extract", "a.xlsx")
    assert acueducto(*command, cwd=tmp_path).returncode == 0
    cells = [cell for line in openpyxl.load_workbook(tmp_path / "a.xlsx").active for cell in line]
    assert [cell.data_type for cell in cells if cell.value == "=1+1"] == ["s"]
    assert acueducto(*command, cwd=tmp_path).returncode == 2
