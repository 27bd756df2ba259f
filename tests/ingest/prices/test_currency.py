import pytest

from acueducto.campaign.inputs import InputFile
from acueducto.ingest.catalogs import read_catalogs
from acueducto.ingest.prices.reader import read_prices


@pytest.mark.parametrize(
    ("content", "stated", "prices", "rows"),
    [
        ("Clave;Precio|excavation;C$ 80.99|tank;US$ 2.50", "NIO", [80.99, None], [3]),
        ("Clave;Precio|excavation;C$ 80.99|tank;US$ 2.50", "USD", [None, 2.5], [2]),
        ("Clave;Precio|excavation;80.99|tank;$ 2.50", "NIO", [80.99, None], [3]),
        ("Clave;Precio|excavation;80.99|tank;$ 2.50", "MXN", [80.99, 2.5], []),
        ("Clave;Precio;Moneda|excavation;80.99;Q|tank;2.50;USD", "GTQ", [80.99, None], [3]),
        ("Precios en dólares|Clave;Precio|excavation;80.99|tank;2.50", "NIO", [80.99, 2.5], [None]),
        ("Clave;Precio (S/)|excavation;80.99|tank;2.50", "PEN", [80.99, 2.5], []),
    ],
)
def test_a_price_in_another_currency_is_never_added_in_silence(
    tmp_path, content, stated, prices, rows
):
    (tmp_path / "p.csv").write_text(content.replace("|", "\n"), "utf-8")
    kept, findings = read_prices(InputFile.at(tmp_path / "p.csv")).in_currency(stated)
    assert [row.price for row in kept] == prices
    assert [(f.check, f.row) for f in findings] == [("budget.currency", row) for row in rows]


def test_a_catalogue_in_two_currencies_is_refused(tmp_path):
    def refused_rows(second):
        content = f"Catálogo;Diámetro nominal;Precio\npvc-sdr26;1;C$ 34\npvc-sdr26;2;{second}"
        (tmp_path / "c.csv").write_text(content, "utf-8")
        findings = read_catalogs((InputFile.at(tmp_path / "c.csv"),)).findings
        return [finding.row for finding in findings if finding.blocking]

    assert (refused_rows("US$ 2.2"), refused_rows("C$ 80")) == ([3], [])
