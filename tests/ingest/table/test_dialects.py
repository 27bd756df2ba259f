"""A table written in a random dialect reads back as the values that were written."""

import csv
import datetime as dt
import io
import random
import zipfile
from xml.sax.saxutils import escape

import pandas as pd
import pytest
import xlsxwriter
from hypothesis import given
from hypothesis import strategies as st

from acueducto.campaign.inputs import InputFile
from acueducto.core.findings import InputRefused
from acueducto.ingest.table import delimited
from acueducto.ingest.table.columns import Column
from acueducto.ingest.table.folding import unaccented
from acueducto.ingest.table.reader import read_table
from acueducto.ingest.table.writing import write_csv

COLUMNS = (
    Column("id", aliases=("punto", "ponto", "point"), required=True),
    Column("x", "number", ("este", "leste", "easting"), "m", required=True),
    Column("z", "number", ("elevación", "elevação", "elevation"), "m", required=True),
    Column("day", "date", ("fecha", "data", "date")),
    Column("note", aliases=("descripción", "descrição", "description")),
)
NOTES = ("Árbol", "cañería rota", "poste, esquina", 'tubo 2"', "a;b", "", "São João", "PI")
MONTHS = ("enero", "fev", "March", "abr.", "mayo", "junho", "jul", "agosto", "sept", "oct", "nov")


def records(rng, count):
    return [
        (
            rng.choice(["{:02}", "P-{}", "{}"]).format(n),
            round(rng.uniform(1e3, 2e6), 2),
            round(rng.uniform(-50, 3000), 3),
            dt.datetime(2024, rng.randint(1, 11), 28 if n == 1 else rng.randint(1, 28)),
            rng.choice(NOTES),
        )
        for n in range(1, count + 1)
    ]


def laid_out(rng, rows, stored):
    """The table's cells, with a title, a footer, subtotals, repeated headers or two panels."""
    point, thousands = rng.choice([(".", ""), (".", ","), (",", ""), (",", "."), (",", " ")])
    unit, size = rng.choice([("m", 1), ("ft", 0.3048), ("pies", 0.3048)])
    unit_in = rng.choice(["header", "second row", "cell"])
    date = rng.choice(["%Y-%m-%d", "%d/%m/%Y", "%d-%m-%y", "%m/%d/%Y", "worded"])
    language, case = rng.randrange(3), rng.choice([str.upper, str.title, unaccented])
    order = [0, *rng.sample(range(1, 5), 4)]

    def figure(value, digits):
        marks = str.maketrans({",": thousands, ".": point})
        return value if stored else f"{value:,.{digits}f}".translate(marks)

    def cells(name, x, z, day, note):
        height = figure(z / size, 3 if size == 1 else 5)
        worded = f"{day.day} de {MONTHS[day.month - 1]} de {day.year}"
        written = worded if date == "worded" else day.strftime(date)
        height = f"{height:.5f} {unit}" if stored and unit_in == "cell" else height
        height = f"{height} {unit}" if not stored and unit_in == "cell" else height
        return [name, figure(x, 2), height, written, note]

    header = [[case(column.aliases[language]) for column in COLUMNS]]
    if unit_in == "header":
        header[0][2] += rng.choice([" ({})", " [{}]", "_{}"]).format(unit)
    elif unit_in == "second row":
        header.append(["", "m", unit, "", ""])
    body = [cells(*row) for row in rows]
    shape, half = rng.choice(["plain", "pages", "subtotal", "panels"]), (len(rows) + 1) // 2
    between = {"pages": header, "subtotal": [["Subtotal", figure(1.5, 2), "", "", ""]]}
    lines = [*header, *body[:half], *between.get(shape, []), *body[half:]]
    lines = [[line[at] for at in order] for line in lines]
    if shape == "panels":
        top, gap = len(header) + half, [""] * rng.randrange(2)
        right = [*lines[: len(header)], *lines[top:], []]
        lines = [left + gap + right[at] for at, left in enumerate(lines[:top])]
    title = rng.choice([[], [["Levantamiento, año 2024"]], [["Obra:", "El Jícaro"], []]])
    return title + lines + rng.choice([[], [[], ["Elaborado por la brigada"]]])


def write_text(rng, path, lines):
    stream = io.StringIO()
    quoting = rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    end = rng.choice(["\n", "\r\n", "\r", "\n\r"])
    width = rng.choice([0, max(map(len, lines))])
    padded = [line + [""] * (width - len(line)) for line in lines]
    separator = rng.choice(",;\t|")
    csv.writer(stream, delimiter=separator, quoting=quoting, lineterminator=end).writerows(padded)
    encoding = rng.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252", "cp850"])
    path.write_bytes(stream.getvalue().encode(encoding))


def write_xlsx(rng, path, lines):
    top, left = rng.randrange(3), rng.randrange(3)
    with xlsxwriter.Workbook(path, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for row, line in enumerate(lines, start=top):
            sheet.write_row(row, left, line)


def write_ods(_, path, lines):
    def cell(value):
        kind = "string" if isinstance(value, str) else f'float" office:value="{value}'
        content = f"<text:p>{escape(str(value))}</text:p>"
        return f'<table:table-cell office:value-type="{kind}">{content}</table:table-cell>'

    rows = "".join(
        f"<table:table-row>{''.join(map(cell, line or ['']))}</table:table-row>" for line in lines
    )
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr(
            "content.xml",
            '<office:document-content><office:body><office:spreadsheet><table:table table:name="a">'
            f"{rows}</table:table></office:spreadsheet></office:body></office:document-content>",
        )


def assert_reads_back(path, rows):
    table = read_table(InputFile.at(path), COLUMNS, "t")
    assert [finding.message("en") for finding in table.findings if finding.blocking] == []
    names, x, z, days, notes = zip(*rows, strict=True)
    assert table.frame["id"].tolist() == list(names)
    assert table.frame["x"].tolist() == pytest.approx(x, abs=1e-9)
    assert table.frame["z"].tolist() == pytest.approx(z, abs=1e-5)
    assert table.frame["day"].tolist() == list(days)
    assert table.frame["note"].tolist() == list(notes)
    return table


@pytest.mark.parametrize("seed", range(100))
def test_any_dialect_reads_back(tmp_path, seed):
    rng = random.Random(seed)
    write = rng.choice([write_text] * 4 + [write_xlsx, write_ods])
    rows = records(rng, rng.randint(2, 12))
    write(rng, tmp_path / "t", laid_out(rng, rows, write != write_text and rng.random() < 0.7))
    assert_reads_back(tmp_path / "t", rows)


@pytest.mark.parametrize("seed", range(8))
def test_a_file_cut_in_bulk_reads_as_it_does_line_by_line(tmp_path, monkeypatch, seed):
    rng = random.Random(seed)
    rows = records(rng, 500)
    write_text(rng, tmp_path / "t", laid_out(rng, rows, stored=False))
    by_line = assert_reads_back(tmp_path / "t", rows)
    monkeypatch.setattr(delimited, "BULK_FROM_BYTES", 5000)
    in_bulk = assert_reads_back(tmp_path / "t", rows)
    pd.testing.assert_frame_equal(in_bulk.frame, by_line.frame)
    assert in_bulk.findings == by_line.findings


@given(st.lists(st.text("=+-@'\",;1aé ", min_size=1).map(str.strip).filter(bool), min_size=1))
def test_what_is_printed_reads_back_and_runs_no_formula(tmp_path_factory, notes):
    path = tmp_path_factory.getbasetemp() / "printed.csv"
    with path.open("w", encoding="utf-8", newline="") as stream:
        write_csv(pd.DataFrame({"id": "1", "x": 1.234, "z": -2.0, "note": notes}), stream)
    printed = [row[3] for row in csv.reader(path.read_text("utf-8").splitlines())]
    assert all(c[0] not in "=+-@" or c[1:].isdigit() or len(c) == 1 for c in printed)
    frame = read_table(InputFile.at(path), COLUMNS, "t").frame
    assert (frame["note"].tolist(), frame["x"][0]) == (notes, 1.234)


@pytest.mark.parametrize("seed", range(60))
def test_a_damaged_file_is_read_or_refused_and_never_crashes(tmp_path, seed):
    rng = random.Random(seed)
    write = rng.choice([write_text] * 4 + [write_xlsx, write_ods])
    write(rng, tmp_path / "t", laid_out(rng, records(rng, 4), stored=False))
    data = bytearray((tmp_path / "t").read_bytes())
    for _ in range(rng.randint(1, 8)):
        at = rng.randrange(len(data) + 1)
        data[at : at + rng.choice([0, 1, 30, 10**6])] = rng.choice(
            [b'"', b"\n", b";", b"\xff", b""]
        )
    (tmp_path / "t").write_bytes(data)
    try:
        findings = read_table(InputFile.at(tmp_path / "t"), COLUMNS, "t").findings
    except InputRefused as refusal:
        findings = refusal.findings
        assert findings
    assert all(finding.message("es").startswith("t") for finding in findings)


@pytest.mark.parametrize(
    ("separator", "ragged"), [(" ", False), (" ", True), ("   ", False), (",", True), ("\t", True)]
)
def test_so_does_one_with_spaces_or_lines_of_uneven_length(
    tmp_path, monkeypatch, separator, ragged
):
    lines = [["Punto", "Este", "Elevación", "Descripción"]]
    lines += [[n, n + 0.5, -n, "PI"][: 3 if ragged and n % 7 == 0 else 4] for n in range(1, 501)]
    (tmp_path / "t").write_text("\n".join(separator.join(map(str, x)) for x in lines), "utf-8")
    by_line = read_table(InputFile.at(tmp_path / "t"), COLUMNS, "t").frame
    monkeypatch.setattr(delimited, "BULK_FROM_BYTES", 5000)
    in_bulk = read_table(InputFile.at(tmp_path / "t"), COLUMNS, "t").frame
    pd.testing.assert_frame_equal(in_bulk, by_line)
    assert in_bulk["z"].tolist() == [-n for n in range(1, 501)]
