import json
from xml.etree import ElementTree

import geopandas as gpd
import pyogrio
import pytest
from pyproj import Transformer

import acueducto
from maps import NODE, TITLE, mapped, troubled
from support import contents, edit

KML = {"": "http://www.opengis.net/kml/2.2"}
TO_DEGREES = Transformer.from_crs(32616, 4326, always_xy=True)


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    return mapped(troubled(tmp_path_factory.mktemp("exports")), "geopackage", "exports")


def node_in_degrees(out):
    nodes = gpd.read_file(out / "design.gpkg", layer="nodes").set_index("id")
    return TO_DEGREES.transform(*nodes.geometry[NODE].coords[0])


def test_every_layer_is_exported_with_the_rows_and_fields_of_the_geopackage(out):
    names = [name for name, geometry in pyogrio.list_layers(out / "design.gpkg") if geometry]
    assert {"nodes", "pipes", "service_areas", "findings"} <= set(names)
    for name in names:
        layer = gpd.read_file(out / "design.gpkg", layer=name)
        parquet = gpd.read_parquet(out / f"design-{name}.parquet")
        assert parquet.crs == "EPSG:32616"
        assert parquet.get_coordinates().equals(layer.get_coordinates())
        geojson = json.loads((out / f"design-{name}.geojson").read_text("utf-8"))
        assert len(geojson["features"]) == len(layer)
        assert [*geojson["features"][0]["properties"], "geometry"] == list(layer.columns)
        assert "sintéticos" in geojson["description"]


def test_geojson_is_in_longitude_and_latitude(out):
    features = json.loads((out / "design-nodes.geojson").read_text("utf-8"))["features"]
    (node,) = (feature for feature in features if feature["properties"]["id"] == NODE)
    assert node["geometry"]["coordinates"] == pytest.approx(node_in_degrees(out), abs=1e-8)


def test_kml_has_a_folder_a_layer_and_keeps_text_literal(out):
    nodes = gpd.read_file(out / "design.kml", layer="Nodos: presión").set_index("Name")
    assert nodes.geometry[NODE].coords[0][:2] == pytest.approx(node_in_degrees(out), abs=1e-8)
    root = ElementTree.parse(out / "design.kml").getroot()
    assert root.findtext("Document/name", namespaces=KML).startswith(TITLE)
    marks = {m.findtext("name", namespaces=KML): m for m in root.iterfind(".//Placemark", KML)}
    assert "&lt;b&gt;N" in marks[NODE].findtext("description", namespaces=KML)
    styles = {f"#{style.get('id')}" for style in root.iterfind(".//Style", KML)}
    assert {url.text for url in root.iterfind(".//styleUrl", KML)} <= styles


def test_a_local_grid_gets_geoparquet_and_a_warning_for_the_others(tmp_path):
    folder = troubled(tmp_path, "local")
    warned = [f for f in acueducto.check_campaign(folder) if f["check"] == "outputs.formats"]
    assert [(f["status"], f["message"].split()[1]) for f in warned] == [
        ("warn", "geojson"),
        ("warn", "kml"),
    ]
    assert {name.rpartition(".")[2] for name in contents(mapped(folder, "exports"))} == {"parquet"}


def test_an_unknown_format_is_refused_with_the_known_ones(tmp_path):
    folder = troubled(tmp_path)
    edit(folder / "campaign.toml", '"kml"', '"shp"')
    (fault,) = (f for f in acueducto.check_campaign(folder) if f["blocking"])
    assert "geoparquet" in fault["message"]
