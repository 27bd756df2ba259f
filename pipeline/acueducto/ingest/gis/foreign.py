"""Formats that reach us from the field and are not read, each with the way to export it."""

import re

from acueducto.words import Text, text

_XML = rb"(?s)\W*(?:<[?!][^>]*>\s*)*<(?:\w+:)?"
# By the advice that they get: each format's name, and how its first bytes run.
_SIGNATURES: dict[str, dict[str, bytes]] = {
    "job": {
        "Topcon GTS-7": rb"\W*GTS-7\d\d +v\d|(?ms:.*^STN +\S*,.*^(?:SS|FS|BS) +\S*,)",
        "Topcon GTS-6": rb"\W*_['!+][^\n]*_[(+][^\n]*_[)*]",
        "Nikon RAW": rb"(?s).{0,200}CO,Nikon RAW",
        "Carlson / TDS RW5": rb"(?ms).*^(?:JB,NM|MO,AD\d,UN\d)",
        "Trimble DC": rb"\W*00NMSC V\d",
        "Trimble JobXML": _XML + rb"JOBFile\b",
        "Leica IDEX": rb"\W*HEADER\s+VERSION\s+\d",
    },
    "receiver": {
        "RINEX": rb".{60}RINEX VERSION",
        "NMEA": rb"(?ms).{0,200}^\$G[A-Z](?:GGA|RMC|GSA|GSV),",
    },
    "handheld": {
        "Garmin GDB": rb"MsRc[df]\0",
        "Garmin FIT": rb"(?s)[\x0c\x0e].{7}\.FIT",
        "Garmin TCX": _XML + rb"TrainingCenterDatabase\b",
    },
    "cloud": {"LAS / LAZ": rb"LASF", "E57": rb"ASTM-E57", "PLY": rb"ply\s+format "},
    "raster": {
        "ERDAS IMAGINE": rb"EHFA_HEADER_TAG",
        "Surfer GRD": rb"DS(?:AA\s|BB|RB)",
        "NetCDF / HDF": rb"CDF[\x01\x02\x05]|\x89HDF",
        "JPEG 2000": rb"\0\0\0\x0cjP  ",
    },
    "layer": {
        "MapInfo": rb"(?i)\W*(?:!table\s+!version|version \d+\s+charset )",
        "MicroStation DGN": rb"[\x08\xc8]\x09\xfe\x02",
        "FlatGeobuf": rb"fgb\x03fgb",
        "Parquet": rb"PAR1",
        "GML": _XML + rb"FeatureCollection\b",
        "OpenStreetMap": _XML + rb"osm\b|.{4}\n\tOSMHeader",
        "TopoJSON": rb'\W*\{\s*"type"\s*:\s*"Topology"',
        "Esri JSON": rb'(?s)\W*\{.*"geometryType"\s*:\s*"esriGeometry',
        "Esri File Geodatabase": rb"(?s)PK\x03\x04.{26}[^\0]{0,200}\.gdb/",
    },
    "project": {"QGIS": _XML + rb"qgis\b|PK\x03\x04.{26}[^\0]{0,200}\.qg[sd]"},
    "archive": {"RAR": rb"Rar!\x1a", "7-Zip": rb"7z\xbc\xaf", "gzip": rb"\x1f\x8b\x08"},
    "picture": {"JPEG": rb"\xff\xd8\xff", "PNG": rb"\x89PNG"},
}
# Binary files with no signature of their own.
_SUFFIXES = {
    ".job": ("job", "Trimble JOB"),
    ".tsj": ("job", "Topcon TopSURV"),
    ".crd": ("job", "Carlson CRD"),
    ".dgn": ("layer", "MicroStation DGN"),
    ".mdb": ("layer", "Access / Esri Personal Geodatabase"),
    ".mxd": ("project", "ArcMap"),
    ".aprx": ("project", "ArcGIS Pro"),
    ".adf": ("raster", "Esri Grid"),
    ".bil": ("raster", "Esri BIL"),
    ".flt": ("raster", "Esri FLT"),
    ".ecw": ("raster", "ECW"),
}


def foreign_format(head: bytes, suffix: str) -> Text | None:
    """What to tell the user of a file that starts so; None if it is none of these."""
    for advice, formats in _SIGNATURES.items():
        for name, signature in formats.items():
            if re.match(signature, head):
                return text(f"gis.foreign.{advice}", name=name)
    wide = head.startswith((b"\xff\xfe", b"\xfe\xff"))
    if b"\0" in head and not wide and (known := _SUFFIXES.get(suffix.lower())):
        return text(f"gis.foreign.{known[0]}", name=known[1])
    return None
