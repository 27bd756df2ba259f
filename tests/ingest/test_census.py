import pandas as pd
import pytest
from pyproj import Transformer

from acueducto.campaign.inputs import InputFile
from acueducto.core.findings import InputRefused
from acueducto.ingest.census.reader import printed, read_census
from support import DATA, GEODATA, PUBLIC, needs_public

UTM = "EPSG:32616"


@pytest.fixture
def read(tmp_path):
    def read(content, crs=UTM, uses=(), **settings):
        (tmp_path / "c.csv").write_text(content, "utf-8")
        return read_census(InputFile.at(tmp_path / "c.csv", **settings), crs, uses)

    return read


def faults(census):
    return [(f.check, f.row, f.blocking) for f in census.findings if f.status != "pass"]


def test_the_workbook_by_blocks_is_the_tidy_census():
    tidy = read_census(InputFile.at(GEODATA / "nuevos-horizontes" / "censo.csv"), UTM)
    blocks = read_census(InputFile.at(DATA / "field-files" / "censo-por-bloques.xlsx"), UTM)
    assert (len(blocks.lots), blocks.lots["people"].sum()) == (151, 831)
    pd.testing.assert_frame_equal(blocks.lots.drop(columns="row"), tidy.lots.drop(columns="row"))
    assert (tidy.skipped_rows, blocks.skipped_rows) == (0, 2 + 17 + 8 + 1)
    assert [f[0] for f in faults(blocks)] == ["census.household", "census.uncounted"]


@pytest.mark.parametrize(
    "content",
    [
        "Casa,H,M\n1,2,3",
        "Casa,M,F\n1,2,3",
        "Lote,Adultos,Niños\n1,2,3",
        "Lote,Hombres,Mujeres,Niños,Total\n1,1,1,3,",
        "Domicílio;Nº de moradores\n1;5",
        "Lote,¿Cuántas personas viven en la casa?\n1,5 personas",
        "Lote,Personas con discapacidad,Total de habitantes\n1,1,5",
        "hogar/lote,hogar/num_personas\n1,5",
    ],
)
def test_people_are_counted_however_the_form_asks(read, content):
    assert read(content).lots[["lot", "people"]].to_numpy().tolist() == [["1", 5]]


def test_one_column_for_each_status(read):
    census = read("Lote,H,D,C,V,Personas\n1,X,,,,4\n2,,x,,,0\n3,,,✓,,\n4,0,0,0,1,0")
    assert census.lots["status"].tolist() == [
        "occupied",
        "vacant",
        "under_construction",
        "empty_lot",
    ]
    assert faults(census) == []


def test_totals_are_held_against_their_parts_and_subtotals(read):
    census = read(
        "Lote,Hombres,Mujeres,Total\n1,2,2,4\n2,2,2,5\nSubtotal,4,4,9\n3,1,1,2\nTotal,5,5,12"
    )
    assert census.lots["people"].tolist() == [4, 5, 2]
    assert faults(census) == [("census.subtotal", 6, False), ("census.total", 3, False)]


@pytest.mark.parametrize(
    "content",
    [
        "Lote,Personas\n1,4\n2,5\n,9\n3,2\n4,6\n,8\n,17",
        "Lote,Nombre,Personas\n,Los Ángeles,9\n1,a,4\n2,b,5\n,El Jícaro,8\n3,c,2\n4,d,6",
        "Lote,Personas\nLos Ángeles,9\n1,4\n2,5\nEl Jícaro,8\n3,2\n4,6",
        "Nombre,Personas\nBloque 1,9\na,4\nb,5\nBloque 2,8\nc,2\nd,6",
        "Lote,Personas\n1,4\n2,5\n3,2\n4,6\n\nResumen\nHabitadas,4\nPersonas,17",
    ],
)
def test_a_total_is_never_counted_as_a_lot(read, content):
    census = read(content)
    assert census.lots["people"].tolist() == [4, 5, 2, 6]
    assert census.skipped_rows > 1


def test_a_large_figure_with_no_id_that_is_no_sum_stops_the_run(read):
    assert ("census.id", 5, True) in faults(read("Lote,Personas\n1,14\n2,15\n3,2\n,33"))


def test_a_copied_row_counts_once_and_a_reused_id_stops_the_run(read):
    census = read("Lote,Personas\n1,4\n1,4\n2,3\n2,5")
    assert census.lots["people"].tolist() == [4, 3]
    assert faults(census) == [("census.duplicate", 3, False), ("census.duplicate", 5, True)]


def test_lots_may_be_numbered_afresh_in_each_block(read):
    census = read("Manzana,Lote,Personas\nA,1,4\n,2,4\n,3,1\nB,1,4\n,2,2")
    assert census.lots["lot"].tolist() == ["A-1", "A-2", "A-3", "B-1", "B-2"]
    assert faults(census) == []


def test_implausible_households(read):
    rows = "1,vivienda,habitada,45\n2,vivienda,habitada,450\n3,escuela,,450\n4,,deshabitada,3"
    assert faults(read("Lote,Uso,Estado,Personas\n" + rows)) == [
        ("census.household", 3, True),
        ("census.household", 2, False),
        ("census.household", 5, False),
    ]


def test_a_use_of_ones_own_is_kept_only_if_the_campaign_names_it(read):
    content = "Lote,Uso,Personas\n1,Cuartel,9\n2,Predio vacío,0"
    assert read(content).lots["use"].tolist() == ["other", "dwelling"]
    assert read(content, uses=("cuartel",)).lots["use"].tolist() == ["cuartel", "dwelling"]


@pytest.mark.parametrize("secret", ["Eufrasia Quispe", "Eufrasia 2", "88123456", "8812-3456"])
@pytest.mark.parametrize("position", range(10))
def test_a_name_or_a_phone_number_in_any_column_goes_no_further(read, secret, position):
    header = "Lote,Bloque,Uso,Estado,Hombres,Mujeres,Total,Nombre,Este,Norte"
    row = ["3", "1", "vivienda", "habitada", "1", "1", "2", "", "603900", "1347000"]
    row[position] = secret
    other = ",1,vivienda,habitada,1,1,2,,603910,1347010"
    census = read(
        "\n".join([f"Encuestó: {secret}", header, f"1{other}", f"2{other}", ",".join(row)])
    )
    shown = census.lots.to_csv() + repr(census.findings)
    assert "eufrasia" not in shown.lower()
    assert "3456" not in shown


def test_nor_through_the_refusal_of_a_list_with_no_header(read):
    with pytest.raises(InputRefused) as refusal:
        read("Eufrasia Quispe,88123456,4\nAna Mamani,88123457,5")
    assert "Eufrasia" not in repr(refusal.value.findings)


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Marque el sitio", "{} {} 43.6 4.1"),
        ("_Marque el sitio_latitude,_Marque el sitio_longitude", "{},{}"),
        ("casa-gps-Latitude,casa-gps-Longitude", "{},{}"),
    ],
)
def test_kobo_and_odk_locations_are_projected_and_rejected_forms_left_out(read, header, cells):
    good, impossible = cells.format(12.18, -86.04), cells.format(12.18, -199.05)
    census = read(
        f"casa-personas,casa-estado,{header},_id,Status,ReviewState\n"
        f"4,habitada,{good},254135872,,\n0,predio_vacio,{impossible},254135873,,\n"
        f"9,habitada,{cells.format(12.181, -86.04)},254135874,,rejected"
    )
    expected = Transformer.from_crs(4326, UTM, always_xy=True).transform(-86.04, 12.18)
    assert census.lots[["x", "y"]].iloc[0].tolist() == pytest.approx(expected)
    assert census.lots["status"].tolist() == ["occupied", "empty_lot"]
    assert [fault[0] for fault in faults(census)] == ["census.skipped", "census.location"]


def test_a_lot_with_its_axes_swapped_counts_but_is_not_placed(read):
    census = read("Lote,Personas,Este,Norte\n1,4,603900,1347000\n2,5,1347000,603900")
    assert census.summary()["data"]["census"] == {
        "lots": 2, "people": 9, "located": 1, "skipped_rows": 0,
    }  # fmt: skip


@needs_public
@pytest.mark.parametrize(
    ("name", "stand_in", "latitudes"),
    [("kobo_labels_semicolon.csv", "_index", 2), ("odk_central.csv", "SubmitterID", 2)],
)
def test_public_exports_count_no_people_but_their_locations_read(name, stand_in, latitudes):
    with pytest.raises(InputRefused, match="No column counts the people"):
        printed(InputFile.at(PUBLIC / "census" / name), None)
    frame, _ = printed(InputFile.at(PUBLIC / "census" / name, columns={"people": stand_in}), None)
    assert frame["latitude"].count() == latitudes


def test_adults_and_children_of_each_sex_are_all_added(read):
    header = "Lote,Hombres,,Mujeres,{}\n,Adultos,Niños,Adultas,Niñas\n"
    assert read(header.format("") + "1,1,2,1,1").lots["people"].tolist() == [5]
    with_total = read(header.format(",Total") + "1,1,2,1,1,5")
    assert (with_total.lots["people"].tolist(), faults(with_total)) == ([5], [])


@pytest.mark.parametrize("summary", ["Bloque,Total\n1,9\n2,7", "No.,Bloque,Total\n1,1,9\n2,2,8"])
def test_a_summary_by_block_is_not_more_lots(read, summary):
    census = read("Lote,Bloque,Total\nA1,1,4\nA2,1,5\nB1,2,2\nB2,2,6\n\n" + summary)
    assert census.lots["people"].tolist() == [4, 5, 2, 6]
    assert faults(census) == [("census.skipped", 8, False)]


def test_people_per_family_are_not_taken_for_those_of_a_lot_with_several(read):
    header = "Lote,Familias,Personas por familia"
    assert read(f"{header}\n1,1,4\n2,1,5").lots["people"].sum() == 9
    with pytest.raises(InputRefused, match="per family"):
        read(f"{header}\n1,2,4\n2,1,5")
    assert read(f"{header},Total\n1,2,4,8\n2,1,5,5").lots["people"].sum() == 13
