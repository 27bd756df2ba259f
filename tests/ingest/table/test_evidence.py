"""Rival columns, units away from the header, and the account of what was read."""

import unicodedata

import pytest

from acueducto.campaign.files import FileSpec
from acueducto.campaign.folder import resolve_inside
from acueducto.campaign.inputs import InputFile
from acueducto.campaign.tanks import Tank
from acueducto.ingest.table.columns import Column
from acueducto.ingest.table.reader import read_table
from support import remarks

COLUMNS = (
    Column("id", aliases=("punto",), required=True),
    Column("x", "number", ("este", "longitud"), "m"),
    Column("z", "number", ("cota terreno", "cota", "elevación", "altura"), "m"),
    Column("people", "count", ("personas", "mujeres")),
)


@pytest.fixture
def read(tmp_path):
    def read(content, private=False, **settings):
        (tmp_path / "t.csv").write_text(content.replace("|", "\n"), "utf-8")
        file = InputFile.at(tmp_path / "t.csv", **settings)
        return read_table(file, COLUMNS, "t", private=private)

    return read


def statuses(table):
    return [finding.status for finding in remarks(table.findings) if finding.status != "pass"]


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ("Cota;Elevación", ["fail"]),
        ("Cota;Cota corregida", ["fail"]),
        ("Cota;Cota rasante", ["warn"]),
        ("Cota terreno;Cota", []),
        ("Cota;Altura", ["warn"]),
    ],
)
def test_a_second_column_is_settled_by_its_words_or_reported(read, headers, status):
    content = f"Punto;{headers}|A;140;141"
    assert (read(content).frame["z"].tolist(), statuses(read(content))) == ([140], status)
    stated = read(content, columns={"z": "C"})
    assert (stated.frame["z"].tolist(), statuses(stated)) == ([141], [])


def test_copies_and_other_quantities_are_no_rivals(read):
    assert (
        statuses(read("Punto;Este;Longitud;Cota;Elevación;Altura|A;603900;-86,04;140;140;1,5"))
        == []
    )


@pytest.mark.parametrize(
    "content",
    [
        "Cotas en pies|Punto;Este;Cota|A;7;100",
        "Nota: este en metros y cotas en pies|Punto;Este;Cota|A;7;100",
        "Punto;Este;Cota*|A;7;100||* En pies",
        "Punto;Este;Cota;Unidad|A;7;100;ft",
        "Cotas (ft)|Punto;Este;Cota|A;7;100|Punto;Este;Cota|B;7;100",
    ],
)
def test_a_unit_stated_anywhere_beats_the_default(read, content):
    table = read(content)
    assert (table.frame["z"].iloc[-1], table.frame["x"].iloc[-1]) == pytest.approx((30.48, 7))
    assert statuses(table) == []


def test_the_unit_of_another_figure_is_not_the_columns(read):
    table = read("Cota del brocal (pies): 12|Punto;Este;Cota|A;7;100")
    assert (table.frame["z"].tolist(), statuses(table)) == ([100], [])


def test_two_versions_of_a_question_are_one_column(read):
    table = read("Punto;Personas;Personas|A;;4|B;7;")
    assert (table.frame["people"].tolist(), statuses(table)) == ([4, 7], [])


def test_the_ticks_of_a_multiple_choice_count_nobody(read):
    assert "people" not in read("Punto;Cota;Acarrea;Acarrea/Mujeres|A;1;Mujeres;1").frame


def test_a_row_that_lost_a_cell_is_refused_and_one_that_ends_early_is_not(read):
    head = "Punto;Río;Personas;Cuartos;Enviado;Índice|A;0;7;2;2025-03-04T15:00;1"
    table = read(f"{head}|B;4;2;2025-03-04T15:00;2|C;0;5;2")
    assert table.frame["id"].tolist() == ["A", "C"]
    assert [finding.row for finding in table.findings if finding.blocking] == [3]


def test_names_have_one_unicode_form(read):
    apart = unicodedata.normalize("NFD", "El\xa0Peñón")
    assert read(f"Punto;Cota|{apart};1").frame["id"].tolist() == ["El Peñón"]
    assert Tank(id=apart).id == "El Peñón"


def test_the_account_has_every_column_and_quotes_nothing_private(read):
    content = "Punto;Este;Cota (ft);Dueño|A;7;100;x"
    assert read(content).findings[0].text.say("en") == (
        'Read: id from "Punto" (A), x from "Este" (B) [m, by default], '
        'z from "Cota (ft)" (C) [ft]. Not read: "Dueño" (D).'
    )
    private = read(content, private=True).findings[0].message("en")
    assert ('"Punto" (A)' in private, "Dueño" in private) == (True, False)


def test_a_title_that_holds_a_columns_phrase_is_no_header(tmp_path):
    (tmp_path / "t.csv").write_text("Personas por casa, 2025;;\nCasa;Hab.;Gallinas\n1;4;9", "utf-8")
    people = Column("people", "count", ("hab",), required=True, phrases=("personas por",))
    table = read_table(InputFile.at(tmp_path / "t.csv"), [people], "t")
    assert table.frame["people"].tolist() == [4]


def test_a_file_is_found_whichever_form_its_name_has(tmp_path):
    path = tmp_path / unicodedata.normalize("NFD", "topografía.csv")
    path.write_text("", "utf-8")
    assert resolve_inside(tmp_path, FileSpec(path=path.name).path).samefile(path)


@pytest.mark.parametrize(
    "note",
    ["A las cotas hay que sumarles 1200 m", "Distancias en varas", "Nota: 9 = no responde"],
)
def test_a_note_that_changes_what_figures_mean_is_reported(read, note):
    assert statuses(read(f"{note}|Punto;Cota|A;9")) == ["warn"]
