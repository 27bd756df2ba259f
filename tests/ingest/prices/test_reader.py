import pytest

from acueducto.campaign.inputs import InputFile
from acueducto.ingest.prices.reader import read_prices
from price_lists import price_list
from support import DATA, remarks


def test_the_published_budget_reads_whole():
    prices = read_prices(InputFile.at(DATA / "field-files" / "presupuesto.csv"))
    assert (len(prices.rows), prices.skipped_rows, remarks(prices.findings)) == (62, 0, [])
    assert round(sum(row.quantity * row.price for row in prices.rows)) == 2_155_408
    assert (prices.rows[0].code, prices.rows[0].chapter) == ("1.1", "Limpieza inicial")


def test_a_budget_as_an_office_keeps_it(tmp_path):
    lines = (
        "PRESUPUESTO DE OBRA;;;;;",
        "Clave;Descripción;U/M;Cant.;P. Unitario (C$);Importe",
        "A;PRELIMINARES;;;;",
        "A-01;Limpieza;m2;165,00;16,25;2.681,25",
        "B;OBRAS;;;;",
        "B-01;Bloque de reacción;c/u;2;C$ 1.802,48;3.604,96",
        "B-02;Rótulo;c/u;1;;",
        ";TOTAL;;;;6.286,21",
    )
    (tmp_path / "p.csv").write_text("\r\n".join(lines), encoding="cp1252")
    prices = read_prices(InputFile.at(tmp_path / "p.csv"))
    assert [(r.code, r.chapter, r.quantity, r.price) for r in prices.rows] == [
        ("A-01", "PRELIMINARES", 165, 16.25),
        ("B-01", "OBRAS", 2, 1802.48),
        ("B-02", "OBRAS", 1, None),
    ]
    assert {finding.status for finding in prices.findings} <= {"pass"}


def test_an_item_that_sounds_like_a_heading_or_a_sum_is_kept(tmp_path):
    names = ["Cerco", "Bloque de reacción", "Suministro de arena", "Etapa 2", "Caseta"]
    prices = price_list(tmp_path, *(f",{name},c/u,2,5" for name in names))
    assert [row.description for row in prices.rows] == names


@pytest.mark.parametrize(
    ("row", "said"),
    [
        ("exavation,,m3,,1", "Use one of: excavation;"),
        ("pipe:2,,pie,,1", 'not measured in "pie"'),
        ("bedding,,m3,,-1", "negative"),
        ("tank,,c/u,,2", "another price in row 2"),
        ("bedding,,m3,,1,,0", "more than zero"),
        ("pump,,c/u,,1,tank", "only an item of your own"),
        (",,m,4,1", "no description"),
    ],
)
def test_a_fault_stops_the_run_and_names_its_row(tmp_path, row, said):
    (finding,) = remarks(price_list(tmp_path, "tank,,c/u,,1", row).findings)
    assert (finding.blocking, finding.row) == (True, 3)
    assert said in finding.message("en")


def test_a_price_that_nothing_can_use_is_reported(tmp_path):
    prices = price_list(tmp_path, "tank,,c/u,,1", ",Cemento,bolsa,,400")
    assert [(f.check, f.row) for f in remarks(prices.findings)] == [("prices.unused", 3)]
    assert prices.skipped_rows == 1
