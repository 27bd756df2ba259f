"""GeoPackage and Shapefile, through GDAL.

GDAL picks a driver by name and content, and reads whatever lies beside a file. So it is shown only
a copy, under a name of ours, of files whose first bytes have been checked.
"""

import re
import shutil
import sqlite3
import warnings
import zlib
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import BadZipFile

import numpy as np
import pandas as pd
import shapely

from acueducto.campaign.inputs import InputFile
from acueducto.core.findings import some
from acueducto.ingest.gis.formats import members
from acueducto.ingest.gis.model import Features, as_text, chosen_layer, layers_left, with_findings
from acueducto.ingest.limits import check_grid, open_zip, refusal
from acueducto.words import text

_PARTS = (".dbf", ".shx", ".prj", ".cpg")
_REGISTERS = ("gpkg_contents", "gpkg_geometry_columns", "gpkg_spatial_ref_sys", "gpkg_extensions")
_VIRTUAL = re.compile(r"(?is)\bvirtual\b.*\busing\b")
_SPATIAL_INDEX = re.compile(r'(?i)create virtual table ("[^"]*"|\w+) using rtree ?\([\w, ]*\)')


def sidecar(path: Path, suffix: str) -> Path | None:
    """The file beside `path` with that suffix in either case, unless it is a link to elsewhere."""
    beside = (path.with_suffix(ending) for ending in (suffix, suffix.upper()))
    return next(
        (p for p in beside if p.resolve().parent == path.resolve().parent and p.is_file()), None
    )


def read_geopackage(file: InputFile, family: str, dimension: int) -> Features:
    """`dimension` is that of the layer wanted among several: 0 points, 1 lines, 2 areas."""
    with TemporaryDirectory() as scratch:
        copy = shutil.copyfile(file.path, Path(scratch) / "data.gpkg")
        if journal := sidecar(file.path, ".gpkg-wal"):
            shutil.copyfile(journal, copy.with_suffix(".gpkg-wal"))
        layers = _layers(copy, file, family)
        word = ("POINT", "LINE|CURVE", "POLYGON|SURFACE")[dimension].split("|")
        suited = [name for name, kind in layers.items() if any(part in kind for part in word)]
        layer = _only(file, family, list(layers), suited)
        left = layers_left(file, family, layer, list(layers))
        return with_findings(_read(copy, layer, file, family), left)


def read_shapefile(file: InputFile, family: str) -> Features:
    with TemporaryDirectory() as scratch:
        copy = shutil.copyfile(file.path, Path(scratch) / "data.shp")
        for suffix in _PARTS:
            if part := sidecar(file.path, suffix):
                shutil.copyfile(part, copy.with_suffix(suffix))
        return _read_shapefile(copy, file, family)


def read_zipped_shapefile(file: InputFile, family: str) -> Features:
    with open_zip(file, family) as archive, TemporaryDirectory() as scratch:
        stems = {Path(name).stem: name[:-4].lower() for name in members(archive, ".shp")}
        layer = _only(file, family, list(stems), list(stems))
        stem, left = stems[layer], layers_left(file, family, layer, list(stems))
        copy = Path(scratch) / "data.shp"
        try:
            for name in archive.namelist():
                if name[:-4].lower() == stem and name[-4:].lower() in (".shp", *_PARTS):
                    copy.with_suffix(name[-4:].lower()).write_bytes(archive.read(name))
        except (BadZipFile, zlib.error, NotImplementedError, EOFError) as error:
            raise refusal(file, family, text("table.damaged")) from error
        with copy.open("rb") as stream:
            if stream.read(4) != b"\0\0\x27\x0a":
                raise refusal(file, family, text("gis.not_its_format", suffix=".shp"))
        return with_findings(_read_shapefile(copy, file, family), left)


def _only(file: InputFile, family: str, layers: list[str], suited: list[str]) -> str:
    if chosen := chosen_layer(file, family, layers):
        return chosen
    if not layers:
        raise refusal(file, family, text("gis.no_features"))
    if len(suited or layers) > 1:
        raise refusal(file, family, text("gis.which_layer", layers=some(suited or layers)))
    return (suited or layers)[0]


def _layers(path: Path, file: InputFile, family: str) -> dict[str, str]:
    """Each stored layer's type. A virtual table could read any path, and a view never end."""
    try:
        with closing(sqlite3.connect(path)) as database:
            schema = database.execute("SELECT type, name, sql FROM sqlite_master")
            stored = set()
            for kind, name, sql in (map(str, entry) for entry in schema.fetchall()):
                virtual = _VIRTUAL.search(sql) and not _SPATIAL_INDEX.fullmatch(sql)
                if virtual or (kind == "view" and name.lower() in _REGISTERS):
                    raise refusal(file, family, text("gis.virtual_table", name=name))
                stored |= {name.lower()} if kind == "table" else set()
            listed = database.execute(
                "SELECT table_name, geometry_type_name FROM gpkg_geometry_columns ORDER BY 1"
            ).fetchall()
    except (sqlite3.Error, UnicodeError) as error:
        raise refusal(file, family, text("gis.damaged", why=str(error))) from error
    return {str(name): str(kind).upper() for name, kind in listed if str(name).lower() in stored}


def _read_shapefile(path: Path, file: InputFile, family: str) -> Features:
    missing = tuple(part for part in (".shx", ".dbf") if not path.with_suffix(part).is_file())
    if missing:
        raise refusal(file, family, text("gis.missing_parts", parts=missing))
    projection, crs = path.with_suffix(".prj"), None
    if projection.is_file():
        crs = projection.read_text("utf-8-sig", errors="replace").strip() or None
        projection.unlink()  # it is parsed by `parse_crs`, which opens no file that it names
    return replace(_read(path, None, file, family), crs=crs)


def _read(path: Path, layer: str | None, file: InputFile, family: str) -> Features:
    from pyogrio import errors, raw, read_info

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about measures, which are not used
            check_grid(file, family, read_info(path, layer, force_feature_count=True)["features"])
            encoding = None if layer else file.spec.encoding
            meta, _, geometry, fields = raw.read(
                path, layer=layer, encoding=encoding, datetime_as_string=True
            )
    except (errors.DataSourceError, errors.DataLayerError, UnicodeError, LookupError) as error:
        why = str(error).replace(str(path), file.name)
        raise refusal(file, family, text("gis.damaged", why=why)) from error
    if geometry is None:
        raise refusal(file, family, text("gis.no_features"))
    cells = {
        str(name): [as_text(value) for value in values.tolist()]
        for name, values in zip(meta["fields"], fields, strict=True)
    }
    attributes = pd.DataFrame(cells, index=range(len(geometry)), dtype="str")
    undefined = meta["crs"] is None or "undefined" in meta["crs"][:60].lower()
    shapes = np.asarray(shapely.from_wkb(geometry, on_invalid="ignore"))
    return Features(shapes, attributes, None if undefined else meta["crs"])
