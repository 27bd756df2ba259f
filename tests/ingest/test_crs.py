import pytest
from hypothesis import given
from hypothesis import strategies as st

from acueducto.ingest.crs import (
    WGS84,
    crs_fault,
    datum_shift,
    parse_crs,
    parse_degrees,
    parse_latitude_longitude,
    parse_location,
    transform,
)
from surveys import UTM, refusal_of


@pytest.mark.parametrize(
    "name",
    [
        "32616",
        "epsg: 32616",
        "urn:ogc:def:crs:EPSG::32616",
        "WGS 84 / UTM zone 16N",
        "utm zona 16n",
    ],
)
def test_spellings_of_one_system(name):
    assert parse_crs(name).to_epsg() == 32616


@pytest.mark.parametrize(
    ("name", "key"),
    [
        ("UTM", "crs.unknown"),
        ("UTM 16", "crs.unknown"),
        ("EPSG:999999", "crs.unknown"),
        ("EPSG:4326", "crs.not_metres"),
        ("EPSG:2277", "crs.not_metres"),
        ("EPSG:3857", "crs.web_mercator"),
        ("+proj=utm +zone=16 +ellps=clrk66 +nadgrids=grid.gsb", "crs.names_a_file"),
        ("+init=definitions:1", "crs.names_a_file"),
    ],
)
def test_systems_that_a_design_cannot_use(name, key):
    assert crs_fault(name).key == key


def test_gtm_has_its_origin_at_90_30_west():
    x, y = transform([-90.5], [0], WGS84, "GTM")
    assert (x[0], y[0]) == pytest.approx((500_000, 0), abs=0.01)


@pytest.mark.parametrize(
    ("old", "new", "x", "y", "place"),
    [
        ("EPSG:24878", "EPSG:32718", 353_663, 8_541_330, "PSAD56 to WGS 84 (8)"),  # Peru's
        ("EPSG:26716", UTM, 603_930, 1_347_088, "NAD27 to WGS 84 (2)"),  # Central America's
    ],
)
def test_the_datum_shift_is_that_of_the_place(old, new, x, y, place):
    shift = datum_shift(x, y, old, new)
    assert shift.name == place
    assert 5 <= shift.accuracy_m <= 20
    assert 150 < abs(transform([x], [y], old, new)[1][0] - y) < 450


def test_a_projection_alone_is_no_datum_shift():
    assert datum_shift(-86, 12, WGS84, UTM) is None


@given(st.integers(0, 179), st.integers(0, 59), st.integers(0, 5999), st.integers(0, 4))
def test_sexagesimal_angles(degrees, minutes, hundredths, form):
    forms = ["{}°{}'{}\"W", "O {} {} {}", "-{}:{}:{}", "{}º {}′ {}″ O", "S{}° {}´ {}''"]
    angle = forms[form].format(degrees, minutes, f"{hundredths / 100:.2f}")
    assert parse_degrees(angle) == pytest.approx(-degrees - minutes / 60 - hundredths / 360_000)


@pytest.mark.parametrize("angle", ["", "12°75'", "12.5°30'", "200", "-12 N", "N 12 S", "603930.65"])
def test_what_is_no_angle(angle):
    assert parse_degrees(angle) is None


@pytest.mark.parametrize(
    "place",
    [
        "12°30'00\"N 86°15'00\"O",
        "12.5 -86.25",
        "12.5,-86.25",
        "12,5; -86,25",
        "12,5, -86,25",
        "N 12 30 00 W 86 15 00",
        "12 30 00 N 86 15 00 W",
        "86.25W, 12.5N",
    ],
)
def test_locations(place):
    assert parse_latitude_longitude(place) == (12.5, -86.25)


def test_a_location_in_another_zone_is_refused():
    assert parse_location("0, -87", UTM) == pytest.approx((500_000, 0), abs=0.01)
    assert "EPSG:32718" in refusal_of(parse_location, "-13.2, -76.3", UTM)[1]
