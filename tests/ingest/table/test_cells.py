import pytest

from acueducto.ingest.table.dates import parse_date
from acueducto.ingest.table.model import CellError
from acueducto.ingest.table.numbers import parse_number
from acueducto.ingest.table.units import factor


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("1'347,088.94", 1347088.94),
        ("1\xa0347\xa0088,94", 1347088.94),
        ("0,864", 0.864),
        ("1500.000", 1500),
        ("C$ 1,250.50", 1250.5),
        ("1-1/4", 1.25),
        ("¾", 0.75),
        ("6.0000000e+001", 60),
    ],
)
def test_a_number_whose_shape_settles_its_mark(cell, value):
    assert parse_number(cell, None) == value


@pytest.mark.parametrize("cell", ["1.234", "1,23,4", "12 5", "3/2", "11/2", "1.2.3", "nan", "1_0"])
def test_what_is_not_surely_a_number_is_refused(cell):
    with pytest.raises(CellError):
        parse_number(cell, None)


@pytest.mark.parametrize(
    "cell",
    [
        "7-mar-16",
        "martes, 7 de marzo del 2016",
        "March 7th, 2016",
        "07.03.2016",
        "42436",
        "20160307",
    ],
)
def test_dates(cell):
    assert str(parse_date(cell)) == "2016-03-07 00:00:00"


@pytest.mark.parametrize("cell", ["30/02/2016", "13/13/2016", "marzo 2016", "ayer"])
def test_what_is_no_date_is_refused(cell):
    with pytest.raises(CellError):
        parse_date(cell)


@pytest.mark.parametrize(
    ("unit", "to", "size"),
    [
        ("GPM", "l/s", 0.0630902),
        ("m³/día", "l/s", 1 / 86.4),
        ("psi", "m", 0.70307),
        ("Lts/seg.", "l/s", 1),
    ],
)
def test_units(unit, to, size):
    assert factor(unit, to) == pytest.approx(size, rel=1e-5)
