"""What a list of points says of itself: its system, its layout, its accuracy."""

import pytest

from acueducto.ingest.crs import parse_crs
from acueducto.ingest.survey.blunders import Known
from surveys import (
    UTM,
    VILLAGE,
    assert_is_village,
    refusal_of,
    said,
    survey_of,
    suspects,
    village_in,
    written,
)

HEADER = "Punto;Este;Norte;Cota"


def sheet(header, frame=VILLAGE, row="{id};{x:.9f};{y:.9f};{z}", foot=""):
    return "\n".join([header, *(row.format(**p) for p in frame.to_dict("records")), foot])


def read(tmp_path, content, crs=UTM, **options):
    return survey_of(written(tmp_path / "a.csv", content), crs, **options)


@pytest.mark.parametrize(
    ("name", "code"),
    [
        ("16P", 32616),
        ("UTM 18N", 32618),
        ("UTM 17S", 32717),
        ("UTM zona 17 M", 32717),
        ("UTM WGS84 zona 16 norte", 32616),
        ("PSAD56 UTM 18L", 24878),
        ("SIRGAS 2000 / UTM fuso 23 Sul", 31983),
    ],
)
def test_zones_by_name(name, code):
    assert parse_crs(name).to_epsg() == code


@pytest.mark.parametrize(
    ("header", "foot", "own"),
    [
        ("Punto;Este (UTM 17N);Norte (UTM 17N);Cota", "", "EPSG:32617"),
        ("Punto;X 17P;Y 17P;Cota", "", "EPSG:32617"),
        ("Punto;Coordenadas UTM zona 17;;Cota\n;Este;Norte;", "", "EPSG:32617"),
        (f"Coordenadas UTM WGS-84, zona 17 Norte\n{HEADER}", "", "EPSG:32617"),
        (f"Datum:;NAD 1927\n{HEADER}", "", "EPSG:26716"),
        (HEADER, "Nota: datum NAD27, zona 16P", "EPSG:26716"),
        (f"Sistema EPSG:32617\n{HEADER}", "", "EPSG:32617"),
        ("Punto;X GTM;Y GTM;Cota", "", "ESRI:103598"),
        ("Punto;Longitud (NAD27);Latitud (NAD27);Cota", "", "EPSG:4267"),
    ],
)
def test_a_system_stated_anywhere_is_applied_and_told(tmp_path, header, foot, own):
    survey = read(tmp_path, sheet(header, village_in(own), foot=foot))
    assert_is_village(survey, within_m=0.01)
    assert "survey.own_system" in said(survey)
    confirmed = survey_of(tmp_path / "a.csv", crs=own)
    assert "survey.crs" not in {found.check for found in confirmed.findings}


@pytest.mark.parametrize(
    "title", ["UTM WGS84 zona 16P", "Colonia Vista Hermosa, zona 15", "SIRGAS, UTM", "Zona 3 Sur"]
)
def test_titles_that_change_nothing(tmp_path, title):
    survey = read(tmp_path, sheet(f"{title}\n{HEADER}"))
    assert_is_village(survey)
    assert said(survey) == []


@pytest.mark.parametrize(
    ("north", "crs"), [(8.0e6, "EPSG:32717"), (2.5e6, "EPSG:32617")], ids=["hemisphere", "band"]
)
def test_s_is_a_hemisphere_or_a_band(tmp_path, north, crs):
    moved = VILLAGE.assign(y=VILLAGE["y"] + north)
    survey = read(tmp_path, sheet(f"UTM 17S\n{HEADER}", moved), crs)
    assert survey.points["y"].tolist() == pytest.approx(moved["y"].tolist())
    assert said(survey) == []


def test_rows_of_two_zones(tmp_path):
    mixed = VILLAGE.assign(zone="16P")
    mixed[20:] = village_in("EPSG:32617").assign(zone="17P")[20:]
    survey = read(tmp_path, sheet(f"{HEADER};Zona", mixed, "{id};{x};{y};{z};{zone}"))
    assert_is_village(survey)
    assert said(survey) == ["survey.zone_by_zone"]


@pytest.mark.parametrize(
    ("header", "row", "crs", "key"),
    [
        ("UTM zona 17P\nPunto;Este (16P);Norte (16P);Cota", "", UTM, "two_systems"),
        (f"Datum NAD27\n{HEADER};Datum", ";WGS84", UTM, "two_systems"),
        ("Coordenadas UTM 16N\nPunto;X GTM;Y GTM;Cota", "", UTM, "two_systems"),
        (f"Coordenadas UTM\n{HEADER}", "", "GTM", "which_zone"),
        (f"{HEADER};Zona", ";15", UTM, "other_zone"),
    ],
)
def test_a_conflict_is_refused_until_the_files_crs_is_stated(tmp_path, header, row, crs, key):
    there = VILLAGE.assign(x=VILLAGE["x"] - 3e5, y=VILLAGE["y"] + 3e5)  # in Guatemala
    path = written(tmp_path / "a.csv", sheet(header, there, "{id};{x};{y};{z}" + row))
    assert refusal_of(survey_of, path, crs)[0] == f"survey.{key}"
    assert survey_of(path, UTM, crs=UTM).point("1").x == pytest.approx(303_930.65)
    assert len(survey_of(path, crs, crs=UTM).points) == 30


def test_a_stated_crs_wins_and_the_conflict_is_told(tmp_path):
    survey = survey_of(written(tmp_path / "a.csv", sheet(f"NAD27\n{HEADER}")), crs=UTM)
    assert_is_village(survey)
    assert said(survey) == ["gis.other_crs"]


def sexagesimal(angle):
    minutes, seconds = divmod(round(abs(angle) * 3600, 5), 60)
    return f"{minutes // 60:.0f};{minutes % 60:.0f};{seconds:.5f}"


DEGREES = village_in("EPSG:4326")
DEGREES = DEGREES.assign(
    lat=DEGREES["y"].map(sexagesimal),
    lon=DEGREES["x"].map(sexagesimal),
    lat2=DEGREES["y"].map(lambda angle: f"12;{(angle - 12) * 60:.7f}"),
    lon2=DEGREES["x"].map(lambda angle: f"86;{(-angle - 86) * 60:.7f}"),
)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Punto;Latitud N;;;Longitud O;;;Cota\n;Grados;Min;Seg;Grados;Min;Seg;", "{lat};{lon}"),
        ("Punto;Latitud;;;Longitud;;;Cota\n;G;M;?;G;M;sgs;", "{lat};-{lon}"),
        ("Punto;Latitud;;;Longitud;;;Cota", "{lat};-{lon}"),
        ("Punto;Lat_G;Lat_M;Lat_S;Lon_G;Lon_M;Lon_S;Cota", "{lat};-{lon}"),
        ("Punto;Lat (°);Lat (');Lat (seg);N/S;Lon (°);Lon (');Lon (seg);E/W;Z", "{lat};N;{lon};W"),
        ("Punto;Latitud;;;Longitud;;;Cota\n;;Grados;Minutos;;Grados;Minutos;", "N;{lat2};O;{lon2}"),
        ("Punto;LatD;LatM;LatS;LonD;LonM;LonS;Cota", "{lat};-{lon}"),
        ("Punto;Grados lat;Minutos lat;Grados long;Minutos long;Cota", "{lat2};-{lon2}"),
        ("Punto;Norte;;;Oeste;;;Cota\n;°;';'';°;';'';", "{lat};{lon}"),
        ("Punto;Coordenadas;Cota", "{y:.9f}, {x:.9f}"),
        ("Punto;WKT;Cota", "POINT ({x:.9f} {y:.9f})"),
    ],
)
def test_degrees_over_several_columns_or_in_one(tmp_path, header, row):
    survey = read(tmp_path, sheet(header, DEGREES, f"{{id}};{row};{{z}}"))
    assert_is_village(survey)
    assert said(survey) == []


def test_whole_degrees_are_refused_until_their_minutes_are_headed(tmp_path):
    content = sheet("Punto;Latitud;a;b;Longitud;c;d;Cota", DEGREES, "{id};{lat};-{lon};{z}")
    assert refusal_of(read, tmp_path, content)[0] == "survey.whole_degrees"
    assert_is_village(read(tmp_path, content.replace("a;b", "Min;Seg").replace("c;d", "Min;Seg")))


def test_a_zone_in_the_places_cell_in_a_remark_or_only_perhaps(tmp_path):
    there = village_in("EPSG:32617")
    assert_is_village(read(tmp_path, sheet("Name;Position;Z", there, "{id};17 P {x} {y};{z}")))
    assert_is_village(read(tmp_path, sheet(f"{HEADER};Obs", there, "{id};{x};{y};{z};UTM 17P")))
    assert said(read(tmp_path, sheet(f"Zona: 17\n{HEADER}"))) == ["survey.maybe_zone"]


def test_projections_are_not_taken_for_coordinates(tmp_path):
    content = "Punto;Distancia;X;Y;Cota\n1;50;30;40;9\n2;13;-5;12;8\n"
    assert refusal_of(read, tmp_path, content, "local")[0] == "survey.projections"
    assert read(tmp_path, content, "local", columns={"x": "X", "y": "Y"}).point("2").x == -5


def test_wkt(tmp_path):
    content = sheet("geom,id", village_in("EPSG:32617"), '"SRID=32617;POINT Z ({x} {y} {z})",{id}')
    assert_is_village(read(tmp_path, content))
    line = 'WKT,Cota\n"LINESTRING (603900 1347400, 603950 1347400)",42\n"POINT (603900)",43\n'
    survey = read(tmp_path, line)
    assert survey.points[["x", "z"]].to_numpy().tolist() == [[603_900, 42], [603_950, 42]]
    assert [(f.text.key, f.row) for f in survey.findings if f.blocking] == [("survey.bad_place", 3)]


def test_feet_and_inches(tmp_path):
    content = f"{HEADER}\n1;603930;1347088;141' 6\"\n2;603940;1347098;140'-3 1/2\"\n"
    assert read(tmp_path, content).points["z"].tolist() == pytest.approx([43.1292, 42.7609])


@pytest.mark.parametrize("prism", ["Altura", "H (m)", "Altura prisma"])
def test_a_prisms_height_is_not_the_level(tmp_path, prism):
    survey = read(tmp_path, sheet(f"Punto;Este;Norte;{prism};Nivel", row="{id};{x};{y};1.5;{z}"))
    assert_is_village(survey)
    assert said(survey) == []


def test_a_prisms_height_alone_is_doubted(tmp_path):
    content = sheet("Punto;Este;Norte;Altura;TN", row="{id};{x};{y};1.5;{z}")
    assert said(read(tmp_path, content)) == ["survey.like_a_prism"]
    assert_is_village(read(tmp_path, content, columns={"z": "TN"}))


def test_a_point_is_named_as_observed_and_placed_by_its_totals(tmp_path):
    header = "Estación;P.O.;X;Y;X total;Y total;Cota"
    assert_is_village(read(tmp_path, sheet(header, row="E-0;{id};3.2;4.1;{x};{y};{z}")))


@pytest.mark.parametrize("axes", ["X UTM 16P;Y UTM 16P", "Abscisa;Ordenada"])
def test_a_station_column_does_not_make_a_field_book(tmp_path, axes):
    content = sheet(f"Estación;Punto;{axes};Cota", row="E-0;{id};{x};{y};{z}")
    assert_is_village(read(tmp_path, content))


def test_a_fix_of_poor_stated_accuracy(tmp_path):
    fixes = VILLAGE.assign(accuracy=[3000, 4, *[0.02] * 28])
    content = sheet(f"{HEADER};Precisión (m)", fixes, "{id};{x};{y};{z};{accuracy}")
    survey = read(tmp_path, content)
    assert suspects(survey) == {"1": "poor_fix"}
    assert said(survey) == ["survey.poor_fix", "survey.rough_fixes"]
    assert suspects(read(tmp_path, content, known=Known(waived=(("survey.poor_fix", "1"),)))) == {}
