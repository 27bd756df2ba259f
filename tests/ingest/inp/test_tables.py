import pytest
from pytest import approx

from acueducto.core.findings import InputRefused
from acueducto.ingest.inp.tables import read_max_pressures, read_prices
from networks import inp_file


def table(folder, content):
    return inp_file(folder, content, name="tabla.csv")


@pytest.mark.parametrize(
    "content",
    [
        "diameter_mm,cost_per_m\n50.8,10\n",
        "Diámetro (pulg);Precio\n2;10,0\n",
        "diameter_in,cost_per_ft\n2,3.048\n",
    ],
)
def test_prices_come_by_the_metre_and_diameters_in_mm(tmp_path, content):
    prices, warnings = read_prices(table(tmp_path, content))
    assert list(prices.items()) == [approx((50.8, 10))]
    assert warnings == ()


def test_every_bad_price_row_is_named(tmp_path):
    with pytest.raises(InputRefused) as refused:
        read_prices(table(tmp_path, "diameter_mm,cost_per_m\n50,1\n50,2\n0.1,3\n75,-4\n"))
    assert [finding.row for finding in refused.value.findings] == [3, 4, 5]


def test_a_column_that_is_not_used_is_pointed_out(tmp_path):
    _, (warning,) = read_prices(table(tmp_path, "diameter_mm,cost_per_m,roughness\n50,1,130\n"))
    assert "roughness" in warning.message("en")


def test_a_maximum_pressure_needs_its_node(tmp_path):
    file = table(tmp_path, "node,max_pressure_m\n01,35.5\nZ,40\n")
    assert read_max_pressures(file, {"01", "Z"})[0] == {"01": 35.5, "Z": 40}
    with pytest.raises(InputRefused, match="row 3"):
        read_max_pressures(file, {"01"})
