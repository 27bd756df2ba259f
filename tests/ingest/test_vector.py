import json
import sqlite3
from contextlib import closing

import ezdxf
import geopandas as gpd
import numpy as np
import pytest
import shapely

from acueducto.campaign.inputs import InputFile
from acueducto.ingest.vector import is_vector, read_lines, read_points
from surveys import UTM, VILLAGE, nothing_fetched, refusal_of, survey_of, written

STREET = VILLAGE[["x", "y"]].to_numpy()[:6]
PLACEMARK = "<Placemark><Point><coordinates>-86.04,12.18,43</coordinates></Point></Placemark>"


def streets():
    shapes = [shapely.MultiLineString([STREET[:3], STREET[3:]]), shapely.Point(STREET[0]), None]
    return gpd.GeoDataFrame({"calle": ["Real", "", ""], "d": 1.125}, geometry=shapes, crs=UTM)


@pytest.mark.parametrize("suffix", ["gpkg", "geojson", "kml"])
def test_lines_come_in_the_campaigns_crs_with_their_attributes(tmp_path, suffix):
    driver = "KML" if suffix == "kml" else None
    streets().to_crs(4326).to_file(tmp_path / f"a.{suffix}", driver=driver)
    file = InputFile.at(tmp_path / f"a.{suffix}")
    read = read_lines(file, UTM)
    assert is_vector(file)
    assert np.vstack([line.vertices for line in read.lines]) == pytest.approx(STREET, abs=0.001)
    assert [(line.row, float(line.attributes["d"])) for line in read.lines] == [(1, 1.125)] * 2
    assert [found.value for found in read.findings] == [2]


def test_a_dxf_arc_keeps_its_length(tmp_path):
    drawing = ezdxf.new()
    half_circle = [(0, 0, 1), (100, 0, 0)]
    drawing.modelspace().add_lwpolyline(half_circle, "xyb", dxfattribs={"layer": "RED"})
    drawing.modelspace().add_line((0, 0), (5, 5))
    drawing.saveas(tmp_path / "a.dxf")
    (line,) = read_lines(InputFile.at(tmp_path / "a.dxf", sheet="red"), "local").lines
    assert shapely.LineString(line.vertices).length == pytest.approx(50 * np.pi, rel=1e-3)
    assert refusal_of(read_lines, InputFile.at(tmp_path / "a.dxf"), UTM)[0] == "gis.outside"


def test_a_roof_counts_as_a_point(tmp_path):
    roof = shapely.box(604_000, 1_347_000, 604_010, 1_347_010)
    gpd.GeoDataFrame({"lote": ["02"]}, geometry=[roof], crs=UTM).to_file(tmp_path / "a.shp")
    read = read_points(InputFile.at(tmp_path / "a.shp"), UTM)
    assert read.frame[["x", "y"]].to_numpy().tolist() == [[604_005, 1_347_005]]
    assert read.attributes["lote"].tolist() == ["02"]


@pytest.mark.parametrize("suffix", ["vrt", "shp", "gpkg", "geojson", "kml", "dxf", "csv"])
def test_a_vrt_is_refused_under_any_extension(tmp_path, suffix):
    with nothing_fetched() as address:
        content = (
            f'<OGRVRTDataSource><OGRVRTLayer name="a"><SrcDataSource>/vsicurl/{address}/a.csv'
            "</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>"
        )
        assert refusal_of(survey_of, written(tmp_path / f"a.{suffix}", content))[0] == "gis.vrt"


def test_a_network_link_is_reported_and_not_followed(tmp_path):
    with nothing_fetched() as address:
        link = f"<NetworkLink><Link><href>{address}/a.kml</href></Link></NetworkLink>"
        survey = survey_of(written(tmp_path / "a.kml", f"<kml>{link}{PLACEMARK}</kml>"))
        alone = written(tmp_path / "b.kml", f"<kml>{link}</kml>")
        assert refusal_of(survey_of, alone)[0] == "gis.network_links"
    assert [found.text.key for found in survey.findings] == ["gis.network_links"]


@pytest.mark.parametrize(
    ("member", "key"),
    [
        ('{"type": "link", "properties": {"href": "URL"}}', "gis.crs_link"),
        ('{"type": "name", "properties": {"name": "URL"}}', "crs.unknown"),
        ('{"properties": {"name": "+proj=longlat +nadgrids=URL"}}', "crs.names_a_file"),
    ],
)
def test_a_geojson_crs_opens_nothing(tmp_path, member, key):
    with nothing_fetched() as address:
        crs = json.loads(member.replace("URL", f"{address}/crs"))
        content = json.dumps({"type": "Point", "coordinates": [-86, 12], "crs": crs})
        assert refusal_of(survey_of, written(tmp_path / "a.geojson", content))[0] == key


@pytest.mark.parametrize("root", ["kml", "gpx", "LandXML"])
def test_entities_are_never_expanded(tmp_path, root):
    with nothing_fetched() as address:
        for entity in ('"ha"', f'SYSTEM "{address}/e"'):
            content = f"<!DOCTYPE {root} [<!ENTITY e {entity}>]><{root}>&e;</{root}>"
            path = written(tmp_path / "a.xml", content)
            assert refusal_of(survey_of, path)[0] == "table.xml_entities"


def test_a_geopackage_with_a_virtual_table_is_refused(tmp_path):
    streets().to_file(tmp_path / "a.gpkg")
    with closing(sqlite3.connect(tmp_path / "a.gpkg")) as database:
        database.executescript(
            "PRAGMA writable_schema = ON; INSERT INTO sqlite_master VALUES ('table', 'v', 'v', 0,"
            " 'CREATE VIRTUAL TABLE v USING VirtualOGR(''other.csv'')')"
        )
    assert refusal_of(survey_of, tmp_path / "a.gpkg")[0] == "gis.virtual_table"


@pytest.mark.parametrize("suffix", ["gpkg", "geojson", "kml", "dxf"])
def test_a_file_cut_short_is_refused(tmp_path, suffix):
    path = tmp_path / f"a.{suffix}"
    streets()[["geometry"]][:2].to_file(path, driver="KML" if suffix == "kml" else None)
    content = path.read_bytes()
    assert refusal_of(survey_of, written(path, content[: len(content) // 2]))[1].startswith("a.")
