import json
import zipfile

import ezdxf
import geopandas as gpd
import pytest
import shapely

from acueducto.campaign.inputs import InputFile
from acueducto.ingest.survey.blunders import Known
from acueducto.ingest.survey.model import check_point
from acueducto.ingest.survey.reader import read_survey
from support import PUBLIC, needs_public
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

DEGREES = village_in("EPSG:4326")


def layer(crs=UTM, flat=False):
    moved = village_in(crs)
    shapes = shapely.points(moved[["x", "y"] if flat else [*"xyz"]])
    fields = {"Punto": moved["id"].astype(int)} | ({"Cota": moved["z"]} if flat else {})
    return gpd.GeoDataFrame(fields, geometry=shapes, crs=crs)


def rows(template, frame=VILLAGE):
    return "".join(template.format(**row) for row in frame.to_dict("records"))


KML = '<kml xmlns="http://www.opengis.net/kml/2.2"><Folder>{}</Folder></kml>'.format(
    rows(
        "<Placemark><name>{id}</name><Point><coordinates>{x}, {y},{z}</coordinates></Point>"
        "</Placemark>",
        DEGREES,
    )
)


@pytest.mark.parametrize("flat", [False, True])
@pytest.mark.parametrize("crs", [UTM, "EPSG:4326", "ESRI:103598"])
@pytest.mark.parametrize("suffix", ["gpkg", "shp"])
def test_gis_layers(tmp_path, suffix, crs, flat):
    layer(crs, flat).to_file(path := tmp_path / f"año 1.{suffix}")
    assert_is_village(survey_of(path), within_m=0.01)


@pytest.mark.parametrize("crs", [UTM, "EPSG:4326"])
def test_geojson(tmp_path, crs):
    layer(crs).to_file(tmp_path / "a.geojson")
    assert_is_village(survey_of(tmp_path / "a.geojson"))
    document = json.loads((tmp_path / "a.geojson").read_text("utf-8"))
    del document["crs"]
    assert_is_village(survey_of(written(tmp_path / "a.txt", json.dumps(document))))


def test_shapefiles_zipped_in_capitals_or_incomplete(tmp_path):
    layer().to_file(tmp_path / "a.shp")
    with zipfile.ZipFile(tmp_path / "b.zip", "w") as archive:
        for part in list(tmp_path.glob("a.*")):
            archive.write(part, f"topo/{part.name}")
            part.rename(tmp_path / f"C{part.suffix.upper()}")
    assert_is_village(survey_of(tmp_path / "b.zip"))
    assert_is_village(survey_of(tmp_path / "C.SHP", None))
    (tmp_path / "C.DBF").unlink()
    assert ".dbf" in refusal_of(survey_of, tmp_path / "C.SHP")[1]


def test_one_of_several_layers_must_be_named(tmp_path):
    for name, count in (("pozos", 2), ("puntos", 30)):
        layer().head(count).to_file(tmp_path / "a.gpkg", layer=name)
    assert "pozos, puntos" in refusal_of(survey_of, tmp_path / "a.gpkg")[1]
    assert_is_village(survey_of(tmp_path / "a.gpkg", sheet="Puntos"))


def test_contours_take_their_height_from_an_attribute(tmp_path):
    lines = [shapely.LineString([(0, y), (50, y), (100, y)]) for y in (0, 40)]
    contours = gpd.GeoDataFrame({"ELEV_ft": [100.0, 110.0]}, geometry=lines)
    path = written(tmp_path / "a.json", contours.to_json())
    assert survey_of(path, "local", crs="local").points["z"].tolist() == pytest.approx(
        [30.48] * 3 + [33.528] * 3
    )


def test_kml_and_kmz(tmp_path):
    assert_is_village(survey_of(written(tmp_path / "a.kml", KML)))
    with zipfile.ZipFile(tmp_path / "a.kmz", "w") as archive:
        archive.writestr("doc.kml", KML)
    assert_is_village(survey_of(tmp_path / "a.kmz"))


def test_a_placemark_on_the_ground_has_no_height(tmp_path):
    survey = survey_of(written(tmp_path / "a.kml", KML.replace(",44.15<", ",0<")))
    assert check_point(survey, "30").key == "survey.point_no_height"


def test_gpx_reads_waypoints_and_reports_the_track(tmp_path):
    marks = rows('<wpt lat="{y}" lon="{x}"><ele>{z}</ele><name>{id}</name></wpt>', DEGREES)
    track = rows('<trkpt lat="{y}" lon="{x}"><ele>{z}</ele></trkpt>', DEGREES.head(4))
    path = written(tmp_path / "a.gpx", f"<gpx>{marks}<trk><trkseg>{track}</trkseg></trk></gpx>")
    assert_is_village(survey_of(path))
    assert survey_of(path).summary()["data"]["survey"]["skipped_rows"] == 4
    assert len(survey_of(path, sheet="tracks").points) == 4


@pytest.mark.parametrize("style", ["points", "flat", "blocks", "feet", "imperial template"])
def test_dxf(tmp_path, style):
    drawing = ezdxf.new(units=2 if style in ("feet", "imperial template") else 6)
    drawing.blocks.new("MARK")
    space, scale = drawing.modelspace(), 1 / 0.3048 if style == "feet" else 1
    space.add_lwpolyline([(0, 0), (297, 0), (297, 210)])  # the sheet's frame
    for name, x, y, z, _ in VILLAGE.itertuples(index=False):
        place = (x * scale, y * scale, 0 if style == "flat" else z * scale)
        if style == "blocks":
            space.add_blockref("MARK", place).add_attrib("PUNTO", name)
        else:
            space.add_point(place)
            space.add_text(name).set_placement((place[0] + 4, place[1] + 1))
            space.add_text(f"{z:.2f}").set_placement((place[0] + 4, place[1] - 1))
    drawing.saveas(tmp_path / "a.dxf", fmt="bin" if style == "blocks" else "asc")
    survey = survey_of(tmp_path / "a.dxf")
    assert_is_village(survey)
    assert survey.files[0].skipped_rows == 1


def test_landxml_in_feet(tmp_path):
    feet = VILLAGE.assign(**{axis: VILLAGE[axis] * 3937 / 1200 for axis in "xyz"})
    content = (
        '<LandXML><Units><Imperial linearUnit="USSurveyFoot"/></Units>'
        '<CoordinateSystem epsgCode="32616"/><CgPoints>'
        + rows('<CgPoint name="{id}">{y} {x} {z}</CgPoint>', feet)
        + '<CgPoint pntRef="1"/></CgPoints><Surfaces><Surface><Definition><Pnts>'
        + rows('<P id="{id}">{y} {x} {z}</P>', feet)
        + "</Pnts></Definition></Surface></Surfaces></LandXML>"
    )
    assert_is_village(survey_of(written(tmp_path / "a.xml", content)))


def test_gsi(tmp_path):
    tenths = VILLAGE.assign(**{axis: VILLAGE[axis] * 10_000 for axis in "xyz"})
    content = rows(
        "*110001+{id:0>16} 81..06+{x:016.0f} 82..06+{y:016.0f} 83..06+{z:016.0f} \r\n", tenths
    )
    shot = "110031+00000031 21.324+12345678 22.324+09000000 31..00+00012345 \r\n"
    survey = survey_of(written(tmp_path / "a.txt", content + shot))
    assert_is_village(survey)
    assert survey.files[0].skipped_rows == 1
    assert refusal_of(survey_of, written(tmp_path / "b.gsi", shot))[0] == "survey.unreduced"
    cut = survey_of(written(tmp_path / "c.gsi", content[:-12]))
    assert [(found.row, found.blocking) for found in cut.findings] == [(30, True)]


@pytest.mark.parametrize(
    ("header", "record"),
    [
        ("SDR33 V04-04.02     01-Jan-24 08:00 113111", "08TP{id:>16}{y:<16}{x:<16}{z:<16}PI\n"),
        ("SDR33 V04-04.02     01-Jan-24 08:00 113121", "08TP{id:>16}{x:<16}{y:<16}{z:<16}PI\n"),
        ("SDR20 V03-05        01-Jan-24 08:00 113111", "08KI{id:0>4}{y:.2f}{x:.3f}{z:<10}PI\n"),
    ],
)
def test_sdr(tmp_path, header, record):
    path = written(tmp_path / "a.sdr", f"\x02\n00NM{header}\n10NMJOB\n{rows(record)}\x0312345\n")
    assert_is_village(survey_of(path), within_m=0.006)


def test_files_in_different_systems_are_joined_and_the_shift_recorded(tmp_path):
    files = (
        InputFile.at(written(tmp_path / "a.csv", VILLAGE[:10])),
        InputFile.at(written(tmp_path / "b.csv", village_in("EPSG:26716")[10:20]), crs="26716"),
        InputFile.at(written(tmp_path / "c.csv", village_in("EPSG:4267")[20:25]), crs="NAD27"),
        InputFile.at(written(tmp_path / "d.csv", village_in("ESRI:103598")[25:]), crs="GTM"),
    )
    survey = read_survey(files, UTM, Known())
    assert_is_village(survey, within_m=0.01)
    shift = survey.summary()["data"]["survey"]["datum_shifts"]["b.csv"]
    assert shift == {"name": "NAD27 to WGS 84 (2)", "accuracy_m": 10}
    assert {found.file for found in survey.findings if found.status == "warn"} == {"b.csv", "c.csv"}


def test_a_local_grid_cannot_join_a_projected_campaign(tmp_path):
    path = written(tmp_path / "a.csv", VILLAGE)
    assert refusal_of(survey_of, path, UTM, crs="local")[0] == "crs.local_file"


@needs_public
@pytest.mark.parametrize(
    ("name", "crs", "count", "point", "expected"),
    [
        ("pe_PENZD.csv", "EPSG:32718", 15, "1", (810785.120, 8527995.188, 2883.886)),
        ("pe_PENZD.csv", None, 15, "1", (810785.120, 8527995.188, 2883.886)),
        ("br_PTS-0001.csv", "local", 337, "02", (1500, 500, 0)),
        ("leica_gsi16_coords.gsi", None, 48, "9003", (698434.703, 173455.364, -0.194)),
        ("sokkia_sdr33.sdr", None, 13, "00000009", (908.838, 510.504, 19.699)),
        ("civil3d_landxml.xml", None, 2896, "1", (9882.607, 10140.153, 245.538)),
    ],
)
def test_public_files(name, crs, count, point, expected):
    survey = survey_of(PUBLIC / "survey" / name, crs)
    found = survey.point(point)
    assert len(survey.points) == count
    assert (found.x, found.y, found.z) == pytest.approx(expected, abs=0.001)
    assert set(suspects(survey)) == ({"9001", "9005", "9006"} if "gsi" in name else set())


@needs_public
def test_public_files_in_degrees():
    folder = PUBLIC / "survey"
    assert "EPSG:32613" in refusal_of(survey_of, folder / "garmin_basecamp.gpx", None)[1]
    assert survey_of(folder / "garmin_basecamp.gpx", "EPSG:32613").point("Hwy 72").z is None
    contours = survey_of(folder / "br_contours.kml", "EPSG:31985")
    assert (contours.points["z"][0], suspects(contours)) == (4, {})
    assert refusal_of(survey_of, folder / "br_recife_dem.tif")[0] == "survey.is_raster"


def test_the_objects_of_cad_add_ons_are_counted_as_skipped(tmp_path):
    point = "0\nPOINT\n8\nTOPO\n10\n604000\n20\n1347000\n30\n43\n"
    content = f"0\nSECTION\n2\nENTITIES\n0\nAECC_COGO_POINT\n8\nTOPO\n{point}0\nENDSEC\n0\nEOF\n"
    (record,) = survey_of(written(tmp_path / "a.dxf", content)).files
    assert (record.points, record.skipped_rows) == (1, 1)


def test_on_a_local_grid_an_east_first_sdr_takes_the_order_that_is_stated(tmp_path):
    record = f"08KI{1:>16}{1012:<16}{5003:<16}{100.4:<16}TN\n"
    content = f"00NMSDR33 V04-04.02     04-Mar-25 10:00 113121\n{record}"
    path = written(tmp_path / "a.sdr", content)
    assert refusal_of(survey_of, path, "local")[0] == "survey.axes_unknown"
    assert refusal_of(survey_of, path, "local", columns={"x": "E"})[0] == "survey.sdr_columns"
    columns = {"id": "1", "x": "2", "y": "3", "z": "4"}
    assert survey_of(path, "local", columns=columns).point("1").x == 1012
    assert survey_of(path, "local", columns={"x": "3"}).point("1").x == 5003
    assert survey_of(written(tmp_path / "PENZD.sdr", content), "local").point("1").x == 1012


@pytest.mark.parametrize(
    ("order", "notes", "sure"),
    [("CPP", ["POZO", ""], True), ("PPC", ["", "POZO"], True), ("PCP", ["", "POZO"], False)],
)
def test_gsi_code_blocks_describe_their_shots(tmp_path, order, notes, sure):
    shot = "*110003+{0:016d} 81..00+00000006039{0}0000 82..00+0000001347420000 \n"
    lines = (
        "*410002+000000000000POZO \n" if k == "C" else shot.format(n) for n, k in enumerate(order)
    )
    last = shot.format(7).replace("\n", "41....+0000000000TANQUE \n") * (order[0] == "C")
    survey = survey_of(written(tmp_path / "a.gsi", "".join(lines) + last))
    assert survey.points["description"].tolist() == notes + ["TANQUE"] * bool(last)
    assert ("survey.codes_assumed" not in said(survey)) == sure


def landxml(**surfaces):
    parts = (
        f'<Surface name="{name}"><Definition><Pnts>{rows("<P>{y} {x} {z}</P>", frame)}'
        "</Pnts></Definition></Surface>"
        for name, frame in surfaces.items()
    )
    units = '<Units><Metric linearUnit="meter"/></Units>'
    return f"<LandXML>{units}<Surfaces>{''.join(parts)}</Surfaces></LandXML>"


def test_of_two_landxml_surfaces_one_must_be_chosen(tmp_path):
    path = written(tmp_path / "a.xml", landxml(TN=VILLAGE, RASANTE=VILLAGE.assign(z=40)))
    key, words = refusal_of(survey_of, path)
    assert (key, "TN, RASANTE" in words) == ("survey.which_surface", True)
    survey = survey_of(path, sheet="tn")
    assert_is_village(survey, ids=False)
    assert said(survey, "pass") == ["gis.layers_left"]


def test_a_designed_surface_and_parts_not_read_are_reported(tmp_path):
    content = landxml(RASANTE=VILLAGE).replace("</Units>", "</Units><Parcels><Parcel/></Parcels>")
    path = written(tmp_path / "a.xml", content)
    assert said(survey_of(path)) == ["survey.designed", "survey.parts_left"]
    assert said(survey_of(path, sheet="RASANTE")) == ["survey.parts_left"]


def test_every_layer_is_read_or_reported(tmp_path):
    path, marks = tmp_path / "a.gpkg", gpd.points_from_xy(*(VILLAGE[axis] for axis in "xyz"))
    names = {"id": ["Can\u0303o", *VILLAGE["id"][1:]], "precision": [500, *[0.1] * 29]}
    points = gpd.GeoDataFrame(names, geometry=marks, crs=UTM)
    points.to_file(path, layer="puntos")
    points.head(1).set_geometry(marks[:1].buffer(5).boundary).to_file(path, layer="curvas")
    survey = survey_of(path)
    assert said(survey) == ["gis.layers_left", "survey.poor_fix"]
    assert survey.point("Caño").suspect
    assert said(survey_of(path, sheet="puntos", crs="EPSG:26716"))[0] == "gis.other_crs"
    assert refusal_of(survey_of, path, origin={"z": 1})[0] == "book.not_a_book"

    drawing = ezdxf.new(units=6)
    for point in VILLAGE.itertuples():
        drawing.modelspace().add_point((point.x, point.y, point.z), {"layer": "TN"})
    drawing.modelspace().add_point((603_900, 1_347_200, 42), {"layer": "C-RASANTE"})
    drawing.saveas(path := tmp_path / "a.dxf")
    assert said(survey_of(path), "pass", "warn") == ["survey.layers_joined", "survey.designed"]
    assert_is_village(survey_of(path, sheet="TN"), ids=False)


@pytest.mark.parametrize(
    ("name", "content", "called"),
    [
        ("a.gt7", b"GTS-700 v3.0\nJOB     ALDEA,\nXYZ     1.0,2.0,3.0\n", "Topcon GTS-7"),
        ("a.txt", b"JOB     A,\nSTN     E1,1.500,\nSS      1,1.600,\n", "Topcon GTS-7"),
        ("a.raw", b"CO,Nikon RAW data format V2.00\nUP,1,,10,20,30\n", "Nikon RAW"),
        ("a.rw5", b"JB,NMALDEA,DT07-22-2004\nMO,AD0,UN1,SF1.0\n", "RW5"),
        ("a.dc", b"00NMSC V10-70       000001-Jan-26 08:00 113111\n", "Trimble DC"),
        ("a.jxl", b'<?xml version="1.0"?>\n<JOBFile jobName="a"/>', "JobXML"),
        ("a.job", b"\x01\0\0\0", "Trimble JOB"),
        ("a.laz", b"LASF\0\0", "LAS / LAZ"),
        ("a.json", b'{"geometryType": "esriGeometryPoint", "features": []}', "Esri JSON"),
        ("a.shp", b"Rar!\x1a\x07\0", "RAR"),
    ],
)
def test_a_format_that_is_not_read_is_called_by_its_name(tmp_path, name, content, called):
    key, words = refusal_of(survey_of, written(tmp_path / name, content))
    assert key.startswith("gis.foreign.")
    assert called in words
