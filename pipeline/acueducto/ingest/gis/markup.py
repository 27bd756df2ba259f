"""KML, KMZ and GPX. Links, overlays and schemas in them are never fetched."""

import math
import re
import zlib
from collections.abc import Iterator
from xml.etree.ElementTree import Element
from zipfile import BadZipFile

import shapely

from acueducto.campaign.inputs import InputFile
from acueducto.core.findings import Finding
from acueducto.ingest.crs import WGS84
from acueducto.ingest.gis.formats import members
from acueducto.ingest.gis.model import Features, Record, gather, on_chosen_layer, with_findings
from acueducto.ingest.limits import open_zip, parse_xml, read_bytes, refusal
from acueducto.words import text

Vertex = tuple[float, float, float]


def xml_root(data: bytes, file: InputFile, family: str) -> Element:
    """The document with its namespaces dropped, since every version of a format has its own."""
    root = parse_xml(data, file, family)
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root


def read_kml(file: InputFile, family: str) -> Features:
    return _kml([xml_root(read_bytes(file, family), file, family)], file, family)


def read_kmz(file: InputFile, family: str) -> Features:
    with open_zip(file, family) as archive:
        try:
            documents = [archive.read(name) for name in members(archive, ".kml")]
        except (BadZipFile, zlib.error, NotImplementedError, EOFError) as error:
            raise refusal(file, family, text("table.damaged")) from error
    return _kml([xml_root(document, file, family) for document in documents], file, family)


def _kml(roots: list[Element], file: InputFile, family: str) -> Features:
    records = [
        (_kml_shape(mark), _kml_values(mark) | {"layer": folder})
        for root in roots
        for mark, folder in _placemarks(root)
    ]
    features = _chosen(records, file, family)
    links = sum(1 for root in roots for _ in root.iter("NetworkLink"))
    if not links:
        return features
    words = text("gis.network_links", count=links)
    if not records:
        raise refusal(file, family, words)
    return with_findings(features, [Finding(f"{family}.skipped", "warn", words, file=file.name)])


def _chosen(records: list[Record], file: InputFile, family: str) -> Features:
    kept, left = on_chosen_layer(file, family, records)
    return with_findings(gather(kept, WGS84), left)


def _placemarks(root: Element) -> Iterator[tuple[Element, str]]:
    """In the document's order, each with the name of its folder."""
    pending = [(root, "")]
    while pending:
        element, folder = pending.pop()
        if element.tag == "Placemark":
            yield element, folder
        else:
            inner = _child(element, "name") if element.tag == "Folder" else folder
            pending += [(child, inner) for child in reversed(element)]


def _kml_values(mark: Element) -> dict[str, str]:
    values = {"name": _child(mark, "name"), "description": _child(mark, "description")}
    values |= {data.get("name", ""): _child(data, "value") for data in mark.iter("Data")}
    return values | {d.get("name", ""): (d.text or "").strip() for d in mark.iter("SimpleData")}


def _kml_shape(mark: Element) -> shapely.Geometry | None:
    parts: list[shapely.Geometry] = []
    try:
        for element in mark.iter():
            if element.tag == "Point":
                parts += map(shapely.Point, _kml_vertices(element)[:1])
            elif element.tag in ("LineString", "Track"):
                parts.append(shapely.LineString(_kml_vertices(element)))
            elif element.tag == "Polygon":
                parts.append(shapely.Polygon(_kml_vertices(element)))
    except (ValueError, shapely.errors.ShapelyError):
        return None
    return parts[0] if len(parts) == 1 else shapely.GeometryCollection(parts)


def _kml_vertices(element: Element) -> list[Vertex]:
    """Google Earth writes an altitude of 0 for whatever it drapes on its own terrain."""
    written = re.sub(r"\s*,\s*", ",", element.findtext(".//coordinates") or "").split()
    written += [",".join((coord.text or "").split()) for coord in element.iter("coord")]
    mode = _child(element, "altitudeMode")
    vertices = []
    for vertex in written:
        x, y, z, *_ = [*map(float, vertex.strip(",").split(",")), 0.0]
        known = mode == "absolute" or (z != 0 and not mode.startswith("relative"))
        vertices.append((x, y, z if known else math.nan))
    return vertices


def read_gpx(file: InputFile, family: str, dimension: int) -> Features:
    """Where points are wanted, the waypoints; failing those, the points of routes and tracks."""
    root = xml_root(read_bytes(file, family), file, family)
    records = [_gpx_point(point, "waypoints") for point in root.iter("wpt")]
    runs = [(route, route.findall("rtept"), "routes") for route in root.iter("rte")]
    runs += [(t, s.findall("trkpt"), "tracks") for t in root.iter("trk") for s in t.iter("trkseg")]
    if dimension:
        records += [_gpx_line(*run) for run in runs]
        return _chosen(records, file, family)
    walked = [_gpx_point(point, layer) for _, points, layer in runs for point in points]
    if file.spec.sheet or not (records and walked):
        return _chosen(records + walked, file, family)
    words = text("gis.tracks_left", count=len(walked))
    left = Finding(f"{family}.skipped", "warn", words, value=len(walked), file=file.name)
    return with_findings(gather(records, WGS84), [left])


def _gpx_vertex(point: Element) -> Vertex | None:
    try:
        height = float(_child(point, "ele") or "nan")
        return float(point.attrib["lon"]), float(point.attrib["lat"]), height
    except (KeyError, ValueError):
        return None


def _gpx_point(point: Element, layer: str) -> Record:
    vertex, note = _gpx_vertex(point), _child(point, "desc") or _child(point, "cmt")
    values = {"name": _child(point, "name"), "description": note, "layer": layer}
    return shapely.Point(vertex) if vertex else None, values


def _gpx_line(owner: Element, points: list[Element], layer: str) -> Record:
    vertices = [_gpx_vertex(point) for point in points]
    line = shapely.LineString(vertices) if len(vertices) > 1 and all(vertices) else None
    return line, {"name": _child(owner, "name"), "layer": layer}


def _child(element: Element, tag: str) -> str:
    return (element.findtext(tag) or "").strip()
