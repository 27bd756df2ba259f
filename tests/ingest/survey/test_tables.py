import pandas as pd
import pytest

from acueducto.campaign.inputs import InputFile
from acueducto.ingest.survey.reader import printed
from support import DATA
from surveys import UTM, VILLAGE, assert_is_village, refusal_of, survey_of, village_in, written

FIELD = DATA / "field-files"
DEGREES = village_in("EPSG:4326")


def bare(frame, order):
    return frame[list(order)].to_csv(index=False, header=False)


def dms(angle, side):
    seconds = round(abs(angle) * 3600, 5)
    return f"{seconds // 3600:.0f}°{seconds % 3600 // 60:02.0f}'{seconds % 60:08.5f}\"{side}"


@pytest.mark.parametrize("crs", [UTM, None])
@pytest.mark.parametrize("name", ["topografia-pnezd.txt", "topografia-oeste-norte.txt"])
def test_field_files(name, crs):
    assert_is_village(survey_of(FIELD / name, crs))


@pytest.mark.parametrize(
    "order", [("id", *"xyz"), ("id", *"yxz", "description"), "xyz", (*"yxz", "description")]
)
def test_headerless_orders(tmp_path, order):
    survey = survey_of(written(tmp_path / "a.txt", bare(VILLAGE, order)))
    assert_is_village(survey, ids="id" in order)


def test_a_point_with_no_id_cannot_be_named_by_its_position(tmp_path):
    assert survey_of(written(tmp_path / "a.xyz", bare(VILLAGE, "xyz"))).point("30") is None


def test_near_the_equator_the_order_must_be_stated(tmp_path):
    colombia = VILLAGE.assign(y=VILLAGE["y"] - 900_000)
    content = bare(colombia, ("id", *"yxz"))
    path = written(tmp_path / "a.txt", content)
    assert refusal_of(survey_of, path, "EPSG:32618")[0] == "survey.axes_unknown"
    stated = survey_of(path, "EPSG:32618", columns={"id": "1", "x": "3", "y": "2", "z": "4"})
    named = survey_of(written(tmp_path / "a_PNEZD.txt", content), "EPSG:32618")
    assert stated.point("1").x == named.point("1").x == 603930.65
    assert stated.point("1").z == 43
    assert [found.check for found in named.findings] == ["survey.axes"]


def test_on_a_local_grid_the_columns_are_stated(tmp_path):
    path = written(tmp_path / "a.txt", bare(VILLAGE, ("id", *"yxz")))
    assert_is_village(survey_of(path, "local", columns={"id": "1", "x": "3", "y": "2", "z": "4"}))


@pytest.mark.parametrize(
    "header",
    [
        "N°,E,N,Z,D",
        "P,Coordenada X,Coordenada Y,Elevación (msnm),Código",
        "Ponto,Leste (m),Norte (m),Altitude,Descrição",
        "Point,Easting,Northing,Elevation,Desc",
        "Nombre,Longitud,Latitud,Altitud,Nota",
    ],
)
def test_headers(tmp_path, header):
    content = f"{header}\n{bare(VILLAGE, VILLAGE.columns)}"
    assert_is_village(survey_of(written(tmp_path / "a.csv", content)))


def test_feet(tmp_path):
    feet = VILLAGE.assign(**{axis: VILLAGE[axis] / 0.3048 for axis in "xyz"})
    content = f"id,x (ft),y (ft),z (ft)\n{bare(feet, ('id', *'xyz'))}"
    assert_is_village(survey_of(written(tmp_path / "a.csv", content)))


WORDED = DEGREES.assign(x=DEGREES["x"].map(lambda a: dms(a, "O")))
WORDED["y"] = DEGREES["y"].map(lambda angle: dms(angle, "N"))


@pytest.mark.parametrize(
    "content",
    [
        DEGREES.rename(columns={"x": "Longitud", "y": "Latitud"}),
        DEGREES.rename(columns={"x": "Longitud (°)", "y": "Latitud (grados)"}),
        DEGREES,
        DEGREES.assign(x=-DEGREES["x"]).rename(columns={"x": "Longitud Oeste", "y": "Latitud N"}),
        DEGREES.rename(columns={"x": "lon", "y": "lat"}).to_csv(sep=";", decimal=",", index=False),
        bare(DEGREES, ("id", *"yxz")),
        WORDED.rename(columns={"x": "Longitud", "y": "Latitud"}),
        bare(WORDED, ("id", *"yxz")),
    ],
    ids=["named", "units", "xy", "west", "commas", "bare", "dms", "bare dms"],
)
def test_degrees(tmp_path, content):
    path = written(tmp_path / "a.csv", content)
    assert_is_village(survey_of(path))
    key, words = refusal_of(survey_of, path, None)
    assert key == "crs.no_target"
    assert "--crs" in words


def test_a_bad_angle_blocks_only_its_row(tmp_path):
    frame = WORDED.copy()
    frame.loc[4, "y"] = "12°75'00\"N"
    survey = survey_of(written(tmp_path / "a.csv", frame))
    assert [(found.row, found.blocking) for found in survey.findings] == [(6, True)]
    assert len(survey.points) == 29


@pytest.mark.parametrize(
    ("frame", "crs", "key"),
    [
        (VILLAGE.rename(columns={"x": "y", "y": "x"}), UTM, "survey.all_swapped"),
        (VILLAGE, "EPSG:32716", "survey.all_polar"),
        (VILLAGE.assign(y=VILLAGE["y"] + 7.2e6), "EPSG:32618", "survey.all_polar"),
        (VILLAGE.assign(y=VILLAGE["y"] + 8.5e6), "EPSG:32617", "survey.all_polar"),
        (VILLAGE.assign(x=VILLAGE["x"] - 6e5, y=VILLAGE["y"] - 1.346e6), UTM, "survey.all_outside"),
        (VILLAGE.assign(zona="17P"), UTM, "survey.all_elsewhere"),
        (VILLAGE.assign(zona="17"), UTM, "survey.other_zone"),
        (DEGREES.assign(x=-DEGREES["x"]), UTM, "survey.all_unsigned"),
        (DEGREES, "EPSG:32618", "survey.all_elsewhere"),
        (VILLAGE.assign(z=VILLAGE["z"] * 1000), UTM, "survey.not_heights"),
        (VILLAGE.head(0), UTM, None),
    ],
)
def test_whole_files_that_are_misplaced(tmp_path, frame, crs, key):
    found, words = refusal_of(survey_of, written(tmp_path / "a.csv", frame), crs)
    assert key in (found, None)
    assert words.startswith("a.csv")


def test_heights_that_are_all_zero_are_no_heights(tmp_path):
    survey = survey_of(written(tmp_path / "a.csv", VILLAGE.assign(z=0)))
    assert survey.point("1").z is None
    assert [found.check for found in survey.findings] == ["survey.no_height"]


def test_what_is_printed_reads_back(tmp_path):
    first, _ = printed(InputFile.at(FIELD / "topografia-con-errores.csv"), UTM)
    second, _ = printed(InputFile.at(written(tmp_path / "a.csv", first)), UTM)
    pd.testing.assert_frame_equal(first, second)


@pytest.mark.parametrize(
    "row", ["{0}.0,{2},{1},{3}", "{0},{2:.10E},{1:.10E},{3}", "{0}.5 {2} {1} {3}"]
)
def test_headerless_figures_however_they_are_spelt(tmp_path, row):
    content = "\n".join(row.format(*point) for point in VILLAGE.itertuples(index=False))
    assert_is_village(survey_of(written(tmp_path / "a.txt", content)), ids=".5" not in row)
