import pytest

from acueducto.campaign.inputs import InputFile
from acueducto.ingest.network.rows import read_nodes, read_pipes
from acueducto.ingest.network.streets import read_street_table
from support import GEODATA, remarks


@pytest.fixture
def table(tmp_path):
    def written(content, **options):
        (tmp_path / "t.csv").write_text(content, "utf-8")
        return InputFile.at(tmp_path / "t.csv", **options)

    return written


def test_a_pipe_with_its_lots_and_no_length():
    pipes, findings, _ = read_pipes(
        InputFile.at(GEODATA / "nuevos-horizontes-two-loops/tramos.csv")
    )
    feed, first = pipes[:2]
    assert (feed.from_node, feed.length_m, feed.size, feed.lots) == ("tanque", None, "3", {})
    assert (first.length_m, first.lots) == (108.71, {"dwelling": 18, "church": 1})
    assert remarks(findings) == []


def test_units_come_from_the_headers(table):
    (node,), _, _ = read_nodes(
        table("Node,Elevation (ft),Área (m2),Demanda (gpm)\nA,100,500,10"), None
    )
    assert (node.elevation_m, node.area_m2) == pytest.approx((30.48, 500))
    assert node.demand_m3s == pytest.approx(0.6309e-3, rel=1e-4)


@pytest.mark.parametrize("header", ["De,A", "Nudo inicial,Nudo final", "From node,To node"])
def test_a_pipe_without_a_name_is_named_by_its_ends(table, header):
    (pipe,), _, _ = read_pipes(table(f"{header},L (m)\nA1,B1,20"))
    assert (pipe.id, pipe.length_m) == ("A1-B1", 20)


@pytest.mark.parametrize(
    ("header", "cell", "size", "bare_mm"),
    [
        ("Diámetro", "2", "2", None),
        ("Diámetro (pulg)", "1 1/2", "1 1/2", None),
        ("Diámetro (mm)", "13", None, 13),
        ("Diámetro", "63", None, 63),
        ("Diámetro nominal (mm)", "63", "63", None),
        ("Diámetro nominal", "", None, None),
    ],
)
def test_a_diameter_is_a_size_or_may_be_a_bore(table, header, cell, size, bare_mm):
    (pipe,), _, _ = read_pipes(table(f"Desde,Hasta,Longitud,{header}\nA,B,9,{cell}"))
    assert (pipe.size, pipe.bare_mm) == (size, bare_mm)


def test_existing_is_yes_or_no_and_never_a_guess(table):
    rows = (
        "Desde,Hasta,Existente,Estado\nA,B,Sí,\nB,C,no,\nC,D,,existente\nD,E,,abierta\nE,F,tal vez,"
    )
    pipes, findings, _ = read_pipes(table(rows))
    (finding,) = remarks(findings)
    assert [pipe.existing for pipe in pipes[:4]] == [True, False, True, False]
    assert (finding.row, finding.blocking) == (6, True)


def test_impossible_figures_are_refused_by_row(table):
    rows = "Desde,Hasta,Longitud,Diámetro interior,C\nA,B,-5,50,150\nB,C,5,2,150\nC,D,5,50,0.0015"
    assert [finding.row for finding in remarks(read_pipes(table(rows))[1])] == [2, 3, 4]


def test_latitude_and_longitude_are_projected(table):
    (node,), _, _ = read_nodes(table("Nodo,Latitud,Longitud\nA,0.0,-87.0"), "EPSG:32616")
    assert (node.x, node.y) == pytest.approx((500_000, 0), abs=1e-3)  # the zone's origin


def test_swapped_coordinates_are_refused(table):
    _, findings, _ = read_nodes(table("Nodo,Este,Norte\nA,1347414,603899"), "EPSG:32616")
    (finding,) = remarks(findings)
    assert "swapped" in finding.message("en")


def test_a_street_is_one_row_or_one_row_a_point(table):
    wide = read_street_table(table("Calle,Puntos\nA,1 2 3\nB,3-4"))[0]
    long = read_street_table(table("Calle,Punto\nA,1\nA,2\nA,3\nB,3\nB,4"))[0]
    assert [s.points for s in wide] == [s.points for s in long] == [("1", "2", "3"), ("3", "4")]


def test_a_column_that_is_not_understood_is_reported(table):
    rows = "Desde,Hasta,Diámetro exterior,Observaciones\n1.0,2.0,60.3,bajo el puente"
    (pipe,), findings, _ = read_pipes(table(rows))
    (finding,) = remarks(findings)
    assert (pipe.id, finding.status) == ("1-2", "warn")
    assert finding.text.values["headers"] == ("Diámetro exterior",)
