import datetime as dt
import math

import pytest
import xlsxwriter

from acueducto.campaign.inputs import InputFile
from acueducto.core.findings import InputRefused
from acueducto.ingest.table.columns import Column
from acueducto.ingest.table.reader import read_table
from support import DATA, remarks

POINTS = (
    Column("id", aliases=("punto", "ponto", "n°"), required=True),
    Column("x", "number", ("este",), "m", required=True),
    Column("y", "number", ("norte", "n"), "m", required=True),
    Column("z", "number", ("cota",), "m", at_most=9000),
    Column("description", aliases=("descripción",)),
)
PIPES = (
    Column("pipe", aliases=("tramo",), required=True),
    Column("length_m", "number", ("longitud", "length"), "m", required=True),
    Column("inner_mm", "number", ("diámetro",), "mm"),
    Column("laid", "date", ("fecha",)),
)
READINGS = (
    Column("time_min", "number", ("tiempo", "hora"), "min", required=True),
    Column("drawdown_m", "number", ("abatimiento",), "m", required=True),
    Column("rate_lps", "number", ("caudal",), "l/s"),
)
RESULTS = (
    Column("parameter", aliases=("análisis",), required=True),
    Column("unit", aliases=("unidad",)),
    Column("result", aliases=("resultado",), required=True),
)


@pytest.fixture
def read(tmp_path):
    def read(content, asked, headerless=None, **settings):
        path = tmp_path / "t.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_table(InputFile.at(path, **settings), asked, "t", headerless=headerless)

    return read


def errors(table):
    return [finding.message("en") for finding in table.findings if finding.blocking]


def warnings(table):
    return [finding.message("en") for finding in table.findings if finding.status == "warn"]


def pnezd(rows):
    return ("id", "y", "x", "z", "description")[: len(rows[0])]


def test_two_panels_are_read_one_after_the_other():
    file = InputFile.at(DATA / "field-files" / "bombeo-dos-paneles.csv")
    table = read_table(file, READINGS, "t")
    assert len(table.frame) == 60
    assert table.frame["time_min"][28:32].tolist() == [120, 140, 160, 180]
    assert table.frame["rate_lps"][0] == pytest.approx(150 * 3.785411784 / 60)
    assert (table.skipped_rows, table.stated(1, "pozo")) == (3, "Pozo 1")


def test_every_sheet_is_read_with_its_letterhead_and_without_its_footer():
    file = InputFile.at(DATA / "field-files" / "laboratorio-informe.xlsx")
    table = read_table(file, RESULTS, "t")
    assert (len(table.frame), table.frame["sheet"].nunique()) == (24, 4)
    assert table.stated(3, "nombre muestra") == "pozo"
    assert (errors(table), warnings(table)) == ([], [])


@pytest.mark.parametrize(
    ("content", "settings", "lengths"),
    [
        ("Tramo;Longitud\na;1.234\nb;12,5\nc;950", {}, [1234, 12.5, 950]),
        ("Tramo;Longitud\na;1,234\nb;12,5", {}, [1.234, 12.5]),
        ("Tramo;Longitud;Diámetro\na;1.234;54,2", {}, [1234]),
        ("Tramo;Longitud\na;1.234\nb;1.234.567", {}, [1234, 1234567]),
        ("Tramo,Longitud\na,1.234", {}, [1.234]),
        ("Tramo;Longitud\na;1.234", {"decimal": ","}, [1234]),
        ("Tramo;Longitud\na;1.234", {"decimal": "."}, [1.234]),
        ("Tramo;Longitud\na;1,5\nb;2.25", {}, [1.5, 2.25]),
        ("Tramo;Longitud\na;1.234 m\nb;912,5 m", {}, [1234, 912.5]),
    ],
)
def test_the_decimal_mark_is_settled_by_the_rest_of_the_file(read, content, settings, lengths):
    assert read(content, PIPES, **settings).frame["length_m"].tolist() == lengths


@pytest.mark.parametrize(
    "content",
    [
        "Tramo;Longitud\na;1.234\nb;950",
        'Tramo,Longitud\na,"1,234"\nb,950',
        "Tramo;Longitud\n1.1;1.234\n1.2;950",
        "Tramo;Longitud\na;1,234\nb;1,5\nc;2.25",
        "Tramo;Longitud\na;1,549\nb;0.864\nc;1.6",
    ],
)
def test_a_mark_that_nothing_settles_names_the_setting(read, content):
    (message,) = errors(read(content, PIPES))
    assert "row 2" in message
    assert 'decimal = ","' in message


def test_a_height_that_cannot_be_thousands_settles_its_column(read):
    table = read("Punto\tEste\tNorte\tCota\n1\t10\t20\t43.125\n2\t11\t21\t8.500", POINTS)
    assert table.frame["z"].tolist() == [43.125, 8.5]


def test_every_bad_cell_is_named_and_the_other_rows_are_kept(read):
    table = read("Tramo,Longitud\na,doce\nb,\nc,7\nd,3 gpm\ne,inf\nf,1e999", PIPES)
    assert table.frame["pipe"].tolist() == ["c"]
    assert [finding.row for finding in remarks(table.findings)] == [2, 3, 5, 6, 7]
    assert errors(table)[0].startswith('t.csv, row 2: column "Longitud": "doce" is not a number')


def test_units_come_from_cells_then_settings_then_headers(read):
    content = 'Tramo,Longitud (ft),Diámetro (pulg)\na,100,1 1/2"\nb,2 km,1½\nc,5\' 6",50 mm'
    frame = read(content, PIPES).frame
    assert frame["length_m"].tolist() == pytest.approx([30.48, 2000, 1.6764])
    assert frame["inner_mm"].tolist() == pytest.approx([38.1, 38.1, 50])
    assert read(content, PIPES, units={"length_m": "m"}).frame["length_m"][0] == 100


@pytest.mark.parametrize("header", ["Longitud (varas)", "Longitud (gpm)", "Longitud (miles de m)"])
def test_a_unit_that_cannot_be_converted_stops_the_run(read, header):
    (message,) = errors(read(f"Tramo,{header}\na,100", PIPES))
    assert "units = { length_m" in message


@pytest.mark.parametrize(
    "header",
    [
        "Punto,Este (X),Norte (Y),Cota (m.s.n.m.)",
        "N°,Coord. Este,N,Z",
        "PUNTOS,coordenada_x,Coordenada (Y),COTA EN METROS",
        "Punto,Coordenadas UTM,,Cota\n,Este,Norte,",
        "Punto,Este,Norte,Cota\n,(m),(m),(msnm)",
        "Punto,X,Y,Z\nPI,Oeste,Norte,m.s.n.m",
    ],
)
def test_headers_are_recognised_however_they_are_written(read, header):
    table = read(f"{header}\n02,10.5,20.5,3.5", POINTS)
    assert table.frame.iloc[0, :4].tolist() == ["02", 10.5, 20.5, 3.5]
    assert remarks(table.findings) == []


def test_a_unit_above_a_group_of_columns_applies_to_each(read):
    frame = read(",Coordenadas (ft),\nPunto,Este,Norte\n1,100,200", POINTS).frame
    assert (frame["x"][0], frame["y"][0]) == pytest.approx((30.48, 60.96))


def test_an_optional_column_is_not_guessed_from_part_of_a_header(read):
    table = read("Tramo,Longitud real,Diámetro exterior\na,5,60", PIPES)
    assert "inner_mm" not in table.frame
    assert table.frame["length_m"].tolist() == [5]
    assert len(warnings(table)) == 2


def test_two_columns_that_could_be_one_are_settled_by_the_setting(read):
    content = "Punto,Este,Norte,Cota,Cota\n1,2,3,4,5"
    assert 'z = "D" } or columns = { z = "E"' in errors(read(content, POINTS))[0]
    assert read(content, POINTS, columns={"z": "E"}).frame["z"].tolist() == [5]


def test_a_missing_column_is_refused_with_the_headers_that_there_are(read):
    with pytest.raises(InputRefused, match=r"No column gives `y`.*Punto, Este, Arriba"):
        read("Punto,Este,Arriba\n1,2,3", POINTS, pnezd)
    table = read("Punto,Este,Arriba\n1,2,3", POINTS, columns={"y": "arriba"})
    assert table.frame["y"].tolist() == [3]


def test_a_file_with_no_header_is_read_by_position(read):
    content = "Libreta de campo\n1 200.5 100.5 5.5 poste de luz\n2 201.5 101.5 6.5 PI\n"
    table = read(content, POINTS, pnezd)
    assert table.headerless
    assert table.frame["description"].tolist() == ["poste de luz", "PI"]
    assert table.frame["y"].tolist() == [200.5, 201.5]
    stated = read(content, POINTS, columns={"id": 1, "x": 2, "y": "C"})
    assert stated.frame["x"].tolist() == [200.5, 201.5]


def test_a_header_that_is_not_understood_is_not_passed_over(read):
    with pytest.raises(InputRefused):
        read("a,b,c,d\n1,200.5,100.5,5.5\n2,201.5,101.5,6.5", POINTS, pnezd)


@pytest.mark.parametrize(
    "content",
    [
        "Punto,Este,Norte,Cota\n1,10.5,20.5,3.5\n2,10.5,20.5,3,5",
        "Punto,Este,Norte,Cota,Descripción\n1,10.5,20.5,3.5,PI\n2,10.5,20.5,3,5,PI",
        "Punto Este Norte Cota\n1 10.5 20.5 3.5\n2 20.5 3.5",
    ],
)
def test_a_row_whose_cells_have_slid_is_refused(read, content):
    (message,) = errors(read(content, POINTS))
    assert "row 3: The row has more or fewer cells" in message


def test_a_gap_in_lined_up_text_is_an_empty_cell(read):
    content = "Tramo   Diámetro (mm)   Longitud (m)\na       50.5            10.5\n"
    frame = read(
        content + "b                       20.5\nc       75.5            30.5", PIPES
    ).frame
    assert frame["length_m"].tolist() == [10.5, 20.5, 30.5]
    assert math.isnan(frame["inner_mm"][1])


def test_ditto_marks_do_not_swallow_a_row_but_a_cell_may_have_two_lines(read):
    content = 'Punto,Este,Norte,Descripción\n1,1,1,"dos\nlíneas"\n2,2,2,"\n3,3,3,"\n4,4,4,a, b'
    frame = read(content, POINTS).frame
    assert frame["description"].tolist() == ["dos\nlíneas", '"', '"', "a, b"]
    assert frame["row"].tolist() == [2, 4, 5, 6]


def test_every_skipped_row_is_counted_and_reported(read):
    lines = ["Red", "Tramo,Longitud", "a,1", "Subtotal,1", "Tramo,Longitud", "b,2", "ver plano"]
    table = read("\n".join([*lines, "c,3", "TOTAL,6", "", "Elaboró:,Ana"]), PIPES)
    assert table.frame["pipe"].tolist() == ["a", "b", "c"]
    assert table.skipped_rows == sum(finding.value for finding in remarks(table.findings)) == 6
    assert warnings(table) == ["t.csv: Rows skipped as a note among the data: 1 (at 7)."]


def test_a_parameter_that_starts_with_total_is_not_a_subtotal(read):
    table = read("Parameter,Unit,Result\nTotal coliforms,,12\nTotal hardness,mg/l,80", RESULTS)
    assert len(table.frame) == 2


def test_a_last_row_of_words_is_an_error_and_no_footer(read):
    assert errors(read("Punto,Este,Norte\n1,2,3\n2,falta,falta", POINTS))


def test_stacked_tables_may_differ_in_order_and_unit(read):
    content = "Tramo,Longitud (m)\na,10\n\nZona alta\nLongitud (km),Tramo\n2,b"
    assert read(content, PIPES).frame["length_m"].tolist() == [10, 2000]


def test_a_panel_may_start_lower_than_its_neighbour(read):
    content = "Tramo,Longitud,,,\na,1,,,\nb,2,,Tramo,Longitud\nc,3,,d,4"
    assert read(content, PIPES).frame["pipe"].tolist() == ["a", "b", "c", "d"]


def test_clock_times_pass_midnight(read):
    table = read("Hora;Abatimiento\n11:50 p.m.;1,5\n00:10;1,6\n13:00;1,7\n0:30;1,8", READINGS)
    assert table.frame["time_min"].tolist() == [1430, 1450, 2220, 2910]
    assert table.clocks == {"time_min"}


@pytest.mark.parametrize(
    ("header", "other", "settings", "month", "warned"),
    [
        ("Fecha", "", {}, 2, False),
        ("laid", "13/02/2024", {}, 2, False),
        ("Fecha", "02/13/2024", {}, 1, False),
        ("laid", "", {"dates": "month-first"}, 1, False),
        ("laid", "", {}, 2, True),
    ],
)
def test_the_order_of_a_date_is_settled_or_said(read, header, other, settings, month, warned):
    table = read(f"pipe,length,{header}\na,1,01/02/2024\nb,1,{other}", PIPES, **settings)
    assert table.frame["laid"][0].month == month
    assert bool(warnings(table)) == warned


def test_lines_left_whole_in_one_column_are_cut_again(read):
    table = read('"Punto,Este,Norte"\n"1,2.5,3.5"\n"2,4.5,5.5"\n', POINTS)
    assert table.frame["y"].tolist() == [3.5, 5.5]


def test_a_workbook_keeps_stored_numbers_merged_cells_and_failed_formulas_apart(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "t.xlsx") as book:
        book.add_worksheet("Portada").write(0, 0, "Informe")
        sheet, old = book.add_worksheet("Red"), book.add_worksheet("Vieja")
        for page in (sheet, old):
            page.write_row(0, 0, ["Tramo", "Longitud", "Diámetro", "Fecha"])
            page.write_row(1, 0, [1, 1.234])
        old.hide()
        sheet.write_row(2, 0, ["02", "12,5"])
        sheet.merge_range(1, 2, 2, 2, 50)
        sheet.write_datetime(1, 3, dt.datetime(2024, 2, 1), book.add_format({"num_format": 14}))
        sheet.write_row(3, 0, ["c", 7])
        sheet.write_formula(3, 2, "=1/0", None, "#DIV/0!")
    table = read_table(InputFile.at(tmp_path / "t.xlsx"), PIPES, "t")
    assert table.frame.iloc[:, :3].to_numpy().tolist() == [["1", 1.234, 50], ["02", 12.5, 50]]
    assert table.frame["laid"][0] == dt.datetime(2024, 2, 1)
    assert "sheet Red, row 4" in errors(table)[0]
    assert "#DIV/0!" in errors(table)[0]
    assert "Vieja" in warnings(table)[0]
    assert len(read_table(InputFile.at(tmp_path / "t.xlsx", sheet="vieja"), PIPES, "t").frame) == 1


@pytest.mark.parametrize(
    "head",
    [
        "Cotas en pies\nPunto,Este,Norte,Cota (m)",
        "Punto,Este,Norte,Cota\n,m,m,varas",
        "Punto,Este,Norte,Cota\n,,,varas",
    ],
)
def test_a_unit_outside_the_header_row_is_not_overlooked(read, head):
    (message,) = errors(read(f"{head}\n1,2,3,4", POINTS))
    assert "units = { z" in message
    assert errors(read(f"{head}\n1,2,3,4", POINTS, units={"z": "ft"})) == []


@pytest.mark.parametrize(
    ("content", "z"),
    [
        ("Unidades,m,m,ft\nPunto,Este,Norte,Cota\n1,2,3,100", 30.48),
        ("# id x y z\n1 2 3 100\n2 3 4 5", 100),
        ("| Punto | Este | Norte | Cota |\n|---|---|---|---|\n| 1 | 2 | 3 | 100 |", 100),
        ("Base,Este,603000,Norte,1347000\nPunto,Este,Norte,Cota\n1,2,3,100", 100),
    ],
)
def test_rows_around_a_header(read, content, z):
    table = read(content, POINTS)
    assert (table.frame["z"][0], errors(table)) == (pytest.approx(z), [])


def test_a_formula_that_was_never_calculated_is_not_zero(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "t.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["Tramo", "Longitud"])
        sheet.write_row(1, 0, ["a", "=2+3"])
    (message,) = errors(read_table(InputFile.at(tmp_path / "t.xlsx"), PIPES, "t"))
    assert "the formula has no result" in message


def test_a_commented_header_with_commas_heads_spaced_figures_and_a_prime_is_another_name(read):
    asked = (Column("t", "number", unit="min"), Column("since_stop", "number", ("t'",), "min"))
    frame = read("# t' (h), t (d)\n0.5 1.0\n1.5 2.0", asked).frame
    assert (frame["t"].tolist(), frame["since_stop"].tolist()) == ([1440, 2880], [30, 90])


def test_full_width_brackets_and_digits(read):
    assert read("Tramo,Longitud （km）\na,１２", PIPES).frame["length_m"].tolist() == [12000]
