import pytest
from pytest import approx

from acueducto.core.findings import InputRefused
from acueducto.ingest.inp.tables import read_max_pressures, read_prices
from acueducto.words import LANGUAGES
from networks import inp_file


def table(folder, content):
    return inp_file(folder, content, name="tabla.csv")


def priced(folder, content):
    prices, findings = read_prices(table(folder, content))
    return prices, [finding for finding in findings if finding.status != "pass"]


@pytest.mark.parametrize(
    "content",
    [
        "diameter_mm,cost_per_m\n50.8,10\n",
        "Diámetro (pulg);Precio\n2;10,0\n",
        "diameter_in,cost_per_ft\n2,3.048\n",
    ],
)
def test_prices_come_by_the_metre_and_diameters_in_mm(tmp_path, content):
    prices, warnings = priced(tmp_path, content)
    assert list(prices.items()) == [approx((50.8, 10))]
    assert warnings == []


def test_every_bad_price_row_is_named(tmp_path):
    with pytest.raises(InputRefused) as refused:
        read_prices(table(tmp_path, "diameter_mm,cost_per_m\n50,1\n50,2\n0.1,3\n75,-4\n"))
    assert [finding.row for finding in refused.value.findings] == [3, 4, 5]


def test_a_column_that_is_not_used_is_pointed_out(tmp_path):
    _, (warning,) = priced(tmp_path, "diameter_mm,cost_per_m,roughness\n50,1,130\n")
    assert "roughness" in warning.message("en")


def test_a_maximum_pressure_needs_its_node(tmp_path):
    file = table(tmp_path, "node,max_pressure_m\n01,35.5\nZ,40\n")
    assert read_max_pressures(file, {"01", "Z"})[0] == {"01": 35.5, "Z": 40}
    with pytest.raises(InputRefused, match="row 3"):
        read_max_pressures(file, {"01"})


@pytest.mark.parametrize(
    ("header", "price"),
    [
        ("cost ($/100 ft)", 304.8),
        ("cost_per_km", 10_000),
        ("precio por tubo de 6 m", 60),
        ("Precio (US$/5.8 m)", 58),
        ("Precio 2020 ($/m)", 10),
    ],
)
def test_a_price_is_for_the_length_that_its_header_names(tmp_path, header, price):
    prices, _ = read_prices(table(tmp_path, f"diameter_mm,{header}\n100,{price}\n"))
    assert prices == approx({100: 10})


def test_prices_by_the_piece_and_minimum_pressures_are_refused(tmp_path):
    with pytest.raises(InputRefused, match="not for a length"):
        read_prices(table(tmp_path, "diameter_mm,Precio (US$/tubo)\n100,30\n"))
    with pytest.raises(InputRefused, match="minimum pressures"):
        read_max_pressures(table(tmp_path, "node,min_pressure_m\nA,20\n"), {"A"})


def test_diameters_that_look_like_inches_are_queried(tmp_path):
    _, (warning,) = priced(tmp_path, "diameter,cost\n6,10\n24,40\n")
    assert "diameter_in" in warning.message("en")


@pytest.mark.parametrize("content", ["a,b\n1,2\n", 'diameter_mm,cost_per_m\n"1,000",5\n'])
def test_no_remedy_is_a_flag_that_the_command_lacks(tmp_path, content):
    with pytest.raises(InputRefused) as refused:
        read_prices(table(tmp_path, content))
    assert not any(
        "--" in f.message(tongue) for f in refused.value.findings for tongue in LANGUAGES
    )
