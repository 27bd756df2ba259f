"""Reading an elevation raster: GeoTIFF, ESRI ASCII grid or SRTM .hgt.

GDAL is given one driver, a copy of the file and its world file, and nothing else: its other
drivers and sidecars can name any path or address.
"""

import math
import re
import shutil
import warnings
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np
import pandas as pd

from acueducto.campaign.inputs import InputFile
from acueducto.core.findings import Finding, InputRefused, setting_problem
from acueducto.ingest.crs import (
    WGS84,
    crs_fault,
    crs_label,
    fits,
    is_placed,
    parse_crs,
    same_crs,
    transform,
)
from acueducto.ingest.dem_fill import find_fill
from acueducto.ingest.dem_model import Bounds, Dem
from acueducto.ingest.gis.dxf import US_SURVEY_FOOT_M
from acueducto.ingest.gis.formats import TIFF_MARKS, first_bytes, format_of
from acueducto.ingest.gis.ogr import sidecar
from acueducto.ingest.limits import MAX_RASTER_CELLS, parse_xml, refusal
from acueducto.ingest.survey.model import LAND_M
from acueducto.ingest.table.units import factor
from acueducto.ingest.vector import about, overruled, stated_length
from acueducto.words import text

MAX_KEPT_CELLS = 25_000_000
_KEPT_WHOLE_CELLS = 4_000_000
_SURROUNDINGS_M = (5000.0, 1000.0, 200.0)  # kept round the works: the widest that fits
_M_PER_DEGREE = 111_200.0
_BAND = "PAMRasterBand[@band='1']"


def read_dem(file: InputFile | None, crs: str | None, works: Bounds | None) -> Dem:
    """The raster round `works`, the bounds of all that the campaign locates."""
    if file is None:
        return Dem()
    if fault := crs_fault(crs):
        raise InputRefused([setting_problem("crs", fault)])
    import rasterio

    alone = rasterio.Env(GDAL_PAM_ENABLED="NO", GDAL_DISABLE_READDIR_ON_OPEN="FALSE")
    with TemporaryDirectory() as scratch, alone, warnings.catch_warnings(), about(file, "dem"):
        warnings.simplefilter("ignore", rasterio.errors.NotGeoreferencedWarning)
        driver, copy = _copied(file, Path(scratch))
        try:
            with rasterio.open(copy, driver=driver) as raster:
                return _read(raster, file, crs, works)
        except (rasterio.errors.RasterioError, rasterio.errors.CRSError) as error:
            why = str(error.__cause__ or error).replace(str(copy), file.name)
            raise refusal(file, "dem", text("gis.damaged", why=why)) from error


def _copied(file: InputFile, folder: Path) -> tuple[str, Path]:
    tile = re.match(r"[NS]\d\d[EW]\d{3}(?=.*\.HGT$)", file.path.name.upper())
    if first_bytes(file, "dem", 4) in TIFF_MARKS:
        driver, name = "GTiff", "data.tif"
        if world := sidecar(file.path, ".tfw"):
            shutil.copyfile(world, folder / "data.tfw")
    elif format_of(file, "dem") == "raster":
        driver, name = "AAIGrid", "data.asc"
    elif tile:
        driver, name = "SRTMHGT", f"{tile[0]}.hgt"
    else:
        raise refusal(file, "dem", text("dem.format"))
    return driver, Path(shutil.copyfile(file.path, folder / name))


def _read(raster: Any, file: InputFile, crs: str | None, works: Bounds | None) -> Dem:
    _check(raster, file)
    beside = sidecar(file.path, f"{file.path.suffix}.aux.xml")
    notes = parse_xml(beside.read_bytes(), file, "dem") if beside else Element("PAMDataset")
    declared = _declared(raster, file, notes)
    own = _own_crs(raster, file.spec.crs or next(iter(declared), None), crs)
    cell_m = math.sqrt(abs(raster.transform.determinant)) * _metres_per_unit(raster, own or crs)
    (top, bottom), (left, right) = window = _window(raster, file, own, crs, works)
    z = raster.read(1, window=window, masked=True, out_dtype="float32").filled(np.nan)
    z[z == np.float32(_noted(notes, "NoDataValue", math.nan, file))] = np.nan
    unit, findings = _unit(raster, file, notes, own)
    scale = _noted(notes, "Scale", raster.scales[0], file)
    z = (z * scale + _noted(notes, "Offset", raster.offsets[0], file)) * unit
    z[~((z > LAND_M[0]) & (z < LAND_M[1]))] = np.nan  # a void, whether or not the file says so
    if np.isnan(z).all():
        raise refusal(file, "dem", text("dem.all_void"))
    if found := find_fill(z):
        z[found[1]] = np.nan
        words = text("dem.fill", count=int(found[1].sum()), value=found[0])
        findings.append(Finding("dem.fill", "warn", words, file=file.name))
    if raster.dtypes[0] == "uint8":
        findings.append(Finding("dem.unit", "warn", text("dem.bytes"), file=file.name))
    findings += _crs_findings(file, declared)
    a, b, c, d, e, f = raster.transform[:6]
    affine = (a, b, c + a * left + b * top, d, e, f + d * left + e * top)
    bounds = _bounds(raster, (left, top, right, bottom), own, crs)
    cells = pd.DataFrame({"z": z.astype(np.float32).ravel()})
    cell_m = float(f"{cell_m:.3g}")
    return Dem(cells, right - left, affine, own, bounds, works, cell_m, file.name, tuple(findings))


def _noted(notes: Element, name: str, default: float, file: InputFile) -> float:
    """A figure of the first band in the .aux.xml, where QGIS and ArcGIS keep what is set later."""
    written = notes.findtext(f"{_BAND}/{name}")
    try:
        return float(written) if written else default
    except ValueError:
        raise refusal(file, "dem", text("gis.damaged", why=f".aux.xml: {name}")) from None


def _unit(
    raster: Any, file: InputFile, notes: Element, own: str | None
) -> tuple[float, list[Finding]]:
    """Metres in the unit of the heights."""
    if stated := stated_length(file, "dem", "z"):
        return stated, []
    named = [unit for unit in (notes.findtext(f"{_BAND}/UnitType"), raster.units[0]) if unit]
    sizes = {US_SURVEY_FOOT_M if "survey f" in u.lower() else factor(u, "m") for u in named}
    if len(sizes) > 1:
        raise refusal(file, "dem", text("dem.two_units", units=tuple(named)))
    if size := next(iter(sizes), None):
        return size, []
    projected = own is not None and is_placed(own) and parse_crs(own).is_projected
    size = _metres_per_unit(raster, own) if projected and not named else 1.0
    if size == 1 and not named:
        return size, []
    words = text("dem.odd_unit", unit=named[0]) if named else text("survey.feet")
    return size, [Finding("dem.unit", "warn", words, file=file.name)]


def _check(raster: Any, file: InputFile) -> None:
    blocks = math.prod(raster.block_shapes[0]) * raster.count
    if raster.width * raster.height > MAX_RASTER_CELLS or blocks > MAX_RASTER_CELLS:
        words = text("dem.too_large", cells=raster.width * raster.height, limit=MAX_RASTER_CELLS)
    elif raster.tags(ns="OVERVIEWS"):  # GDAL would open the file that it names to look for a mask
        words = text("gis.vrt")
    elif (
        raster.count > 2 or raster.colorinterp[0].name == "palette" or "complex" in raster.dtypes[0]
    ):
        words = text("dem.picture")
    elif raster.transform.is_identity or not abs(raster.transform.determinant) > 0:
        words = text("dem.not_placed")
    else:
        return
    raise refusal(file, "dem", words)


def _own_crs(raster: Any, own: str | None, crs: str | None) -> str | None:
    """None where the raster is on the campaign's own grid."""
    if own is None:
        degrees = max(map(abs, raster.bounds)) <= 360 and max(raster.res) < 0.05
        return WGS84 if degrees and crs != "local" else None
    return None if same_crs(own, crs or "local") or (crs is None and not crs_fault(own)) else own


def _declared(raster: Any, file: InputFile, notes: Element) -> list[str]:
    """The systems that the raster, its .aux.xml and its .prj name, in that order."""
    placed = raster.crs and (raster.crs.is_projected or raster.crs.is_geographic)
    projection = sidecar(file.path, ".prj")
    written = projection.read_text("utf-8-sig", errors="replace").strip() if projection else None
    return list(filter(None, (placed and raster.crs.to_wkt(), notes.findtext("SRS"), written)))


def _crs_findings(file: InputFile, declared: list[str]) -> Iterator[Finding]:
    yield from overruled(file, "dem", next(iter(declared), None))
    for other in () if file.spec.crs else declared[1:]:
        with suppress(InputRefused):  # a sidecar that is not used need not be readable
            if not same_crs(declared[0], other):
                words = text("dem.two_systems", used=crs_label(declared[0]), other=crs_label(other))
                yield Finding("dem.crs", "warn", words, file=file.name)


def _metres_per_unit(raster: Any, crs: str | None) -> float:
    if crs is None or not is_placed(crs):
        return 1.0
    if parse_crs(crs).is_geographic:
        latitude = math.radians((raster.bounds.top + raster.bounds.bottom) / 2)
        return _M_PER_DEGREE * math.sqrt(abs(math.cos(latitude)))
    return parse_crs(crs).axis_info[0].unit_conversion_factor


def _outline(west: float, south: float, east: float, north: float) -> tuple[np.ndarray, np.ndarray]:
    """A lattice over a rectangle, whose sides bend in another CRS."""
    x, y = np.meshgrid(np.linspace(west, east, 9), np.linspace(south, north, 9))
    return x.ravel(), y.ravel()


def _bounds(raster: Any, cells: Bounds, own: str | None, crs: str | None) -> Bounds:
    (column, row), (a, b, c, d, e, f) = _outline(*cells), raster.transform[:6]
    x, y = transform(a * column + b * row + c, d * column + e * row + f, own, crs)
    return float(np.nanmin(x)), float(np.nanmin(y)), float(np.nanmax(x)), float(np.nanmax(y))


def _window(
    raster: Any, file: InputFile, own: str | None, crs: str | None, works: Bounds | None
) -> tuple[tuple[int, int], tuple[int, int]]:
    cells = raster.width * raster.height
    whole = (0, raster.height), (0, raster.width)
    elsewhere = text("dem.elsewhere", name=crs_label(own or crs or "local"))
    x, y = transform(*_outline(*raster.bounds), own, crs)
    if works is None and crs and is_placed(crs) and not fits(x, y, crs).any():
        raise refusal(file, "dem", elsewhere)
    if works is None and cells <= MAX_KEPT_CELLS:
        return whole
    west, south, east, north = works or (0, 0, 0, 0)
    a, b, c, d, e, f = (~raster.transform)[:6]
    for margin in _SURROUNDINGS_M if works else ():
        x, y = _outline(west - margin, south - margin, east + margin, north + margin)
        x, y = transform(x, y, crs, own) if own else (x, y)
        (top, bottom), (left, right) = window = (
            _span(d * x + e * y + f, raster.height),
            _span(a * x + b * y + c, raster.width),
        )
        kept = (bottom - top) * (right - left)
        if not kept:
            raise refusal(file, "dem", elsewhere)
        if kept <= MAX_KEPT_CELLS:
            return whole if cells <= _KEPT_WHOLE_CELLS else window
    raise refusal(file, "dem", text("dem.too_fine", limit=MAX_KEPT_CELLS))


def _span(positions: np.ndarray, size: int) -> tuple[int, int]:
    known = np.nan_to_num(positions, nan=-2)
    return int(np.clip(known.min() - 1, 0, size)), int(np.clip(known.max() + 2, 0, size))
