import numpy as np
import pytest
import rasterio
from pyproj import CRS, Transformer
from rasterio.transform import Affine

from acueducto.campaign.inputs import InputFile
from acueducto.ingest import dem as dem_module
from acueducto.ingest.dem import read_dem
from surveys import UTM, VILLAGE, nothing_fetched, plane, refusal_of, said, write_dem, written

X, Y = VILLAGE["x"].to_numpy(), VILLAGE["y"].to_numpy()
WORKS = (X.min(), Y.min(), X.max(), Y.max())


def read(path, works=WORKS, campaign_crs=UTM, **options):
    return read_dem(InputFile.at(path, **options), campaign_crs, works)


@pytest.mark.parametrize("crs", [UTM, "EPSG:4326", "EPSG:26716", "EPSG:3857"])
def test_a_plane_is_read_exactly_in_any_crs(tmp_path, crs):
    dem = read(write_dem(tmp_path / "a.tif", crs))
    assert dem.heights(X, Y, UTM) == pytest.approx(plane(X, Y), abs=0.002)
    assert dem.cell_m == pytest.approx(30, rel=0.1)


def test_an_ascii_grid_with_voids_and_a_prj(tmp_path):
    header = "ncols 3\nnrows 2\nxllcorner 604000\nyllcorner 1347000\ncellsize 10\nNODATA_value -1\n"
    written(tmp_path / "a.prj", CRS(UTM).to_wkt("WKT1_ESRI"))
    dem = read(written(tmp_path / "a.asc", f"{header}10 20 -1\n30 40 -32768\n"), units={"z": "ft"})
    z = dem.heights(np.array([604_010.0, 604_025, 603_990]), np.full(3, 1_347_010.0), UTM)
    assert z == pytest.approx([25 * 0.3048, np.nan, np.nan], nan_ok=True)


def test_an_srtm_tile_is_placed_by_its_name(tmp_path):
    rows = np.repeat(np.arange(1201, dtype=">i2"), 1201)
    dem = read(written(tmp_path / "n12w087.hgt", rows.tobytes()))
    latitude = Transformer.from_crs(UTM, 4326).transform(X, Y)[0]
    assert dem.heights(X, Y, UTM) == pytest.approx((13 - latitude) * 1200, abs=0.001)


def test_a_large_raster_is_cut_to_the_works(tmp_path, monkeypatch):
    monkeypatch.setattr(dem_module, "_KEPT_WHOLE_CELLS", 0)
    monkeypatch.setattr(dem_module, "MAX_KEPT_CELLS", 2000)
    path = write_dem(tmp_path / "a.tif", "EPSG:4326")
    assert len(read(path).cells) <= 2000
    assert read(path).heights(X, Y, UTM) == pytest.approx(plane(X, Y), abs=0.002)
    assert refusal_of(read, path, None)[0] == "dem.too_fine"


def test_a_raster_of_another_place_names_the_zone(tmp_path):
    path = write_dem(tmp_path / "a.tif", "EPSG:4326")
    assert refusal_of(read, path, WORKS, "EPSG:32617")[0] == "dem.elsewhere"
    assert refusal_of(read, path, None, "EPSG:32718")[0] == "dem.elsewhere"
    assert refusal_of(read, path, WORKS, None)[0] == "crs.no_target"


@pytest.mark.parametrize(
    ("size", "bands", "key"), [(100_000, 1, "dem.too_large"), (8, 3, "dem.picture")]
)
def test_rasters_that_are_refused_unread(tmp_path, size, bands, key):
    profile = {"crs": UTM, "transform": Affine(1, 0, 604_000, 0, -1, 1_347_000), "dtype": "uint8"}
    rasterio.open(
        tmp_path / "a.tif", "w", "GTiff", size, size, bands, sparse_ok=True, tiled=True, **profile
    ).close()
    assert refusal_of(read, tmp_path / "a.tif")[0] == key


def test_no_raster_or_sidecar_opens_an_address(tmp_path):
    with nothing_fetched() as address:
        remote = f"/vsicurl/{address}/a.tif"
        vrt = (
            '<VRTDataset rasterXSize="60" rasterYSize="60"><VRTRasterBand dataType="Byte" band="1">'
            f"<SimpleSource><SourceFilename>{remote}</SourceFilename></SimpleSource>"
            "</VRTRasterBand></VRTDataset>"
        )
        assert refusal_of(read, written(tmp_path / "v.tif", vrt))[0] == "gis.vrt"
        service = f"<GDAL_WMS><Service><ServerUrl>{address}</ServerUrl></Service></GDAL_WMS>"
        assert refusal_of(read, written(tmp_path / "w.tif", service))[0] == "dem.format"
        path = write_dem(tmp_path / "a.tif", UTM)
        for suffix in ("ovr", "msk"):
            written(tmp_path / f"a.tif.{suffix}", vrt)
        assert not read(path).empty
        tagged = write_dem(tmp_path / "b.tif", UTM, OVERVIEW_FILE=remote)
        assert refusal_of(read, tagged)[0] == "gis.vrt"


def grid(tmp_path, *rows, notes=""):
    """Cells of 50 m, whose centres `along` reads."""
    header = (
        f"ncols {len(rows[0].split())}\nnrows {len(rows)}\nxllcorner 604000\nyllcorner 1347000\n"
    )
    band = f'<PAMDataset><PAMRasterBand band="1">{notes}</PAMRasterBand></PAMDataset>'
    written(tmp_path / "a.asc.aux.xml", band)
    return written(tmp_path / "a.asc", header + "cellsize 50\n" + "\n".join(rows))


def along(dem):
    x = 604_025.0 + 50 * np.arange(dem.width)
    return np.nan_to_num(dem.heights(x, np.full(x.size, 1_347_025.0), UTM), nan=-1).tolist()


@pytest.mark.parametrize("fill", [0, -99, 8888])
def test_a_fill_that_ends_in_a_cliff_is_a_void(tmp_path, fill):
    dem = read(grid(tmp_path, *[f"1095 1094 1093 {fill} {fill}"] * 3))
    assert along(dem) == [1095, 1094, 1093, -1, -1]
    assert said(dem) == ["dem.fill"]
    noted = read(grid(tmp_path, f"1095 {fill}", notes=f"<NoDataValue>{fill}</NoDataValue>"))
    assert (along(noted), said(noted)) == ([1095, -1], [])


def test_the_ledge_that_resampling_leaves_goes_with_the_fill(tmp_path):
    ground = " ".join(map(str, range(1100, 1080, -1)))
    assert along(read(grid(tmp_path, *[f"{ground} 540 0 0"] * 3)))[-4:] == [1081, -1, -1, -1]


@pytest.mark.parametrize("row", [[31, 18, 9, 3, 0, 0], [900, 901, 980, 980, 902, 903]])
def test_the_sea_and_a_mesa_are_no_fill(tmp_path, row):
    dem = read(grid(tmp_path, *[" ".join(map(str, row))] * 3))
    assert (along(dem), said(dem)) == (row, [])


def test_the_scale_and_unit_beside_a_raster_are_applied(tmp_path):
    notes = "<Scale>0.1</Scale><Offset>100</Offset><UnitType>{}</UnitType>"
    feet = read(grid(tmp_path, "1000 1010", notes=notes.format("US survey foot")))
    assert along(feet) == pytest.approx([60.96, 61.265], abs=0.001)
    path = grid(tmp_path, "1000 1010", notes=notes.format("varas"))
    assert (said(read(path)), said(read(path, units={"z": "m"}))) == (["dem.odd_unit"], [])


def test_a_raster_and_its_sidecars_at_odds_are_reported(tmp_path):
    path = write_dem(tmp_path / "a.tif", UTM)
    written(tmp_path / "a.prj", CRS("EPSG:26716").to_wkt("WKT1_ESRI"))
    assert (said(read(path)), said(read(path, crs=UTM))) == (["dem.two_systems"], [])
    with rasterio.open(path, "r+") as raster:
        raster.units = ("metre",)
    band = (
        '<PAMDataset><PAMRasterBand band="1"><UnitType>ft</UnitType></PAMRasterBand></PAMDataset>'
    )
    written(tmp_path / "a.tif.aux.xml", band)
    assert refusal_of(read, path)[0] == "dem.two_units"
    assert read(path, units={"z": "m"}).heights(X, Y, UTM) == pytest.approx(plane(X, Y), abs=0.002)


def test_a_grid_in_feet_has_its_heights_in_feet_unless_stated(tmp_path):
    feet = "EPSG:2277"  # Texas Central, in US survey feet
    header = "ncols 2\nnrows 2\nxllcorner 3100000\nyllcorner 10070000\ncellsize 100\n"
    written(tmp_path / "a.prj", CRS(feet).to_wkt())
    path = written(tmp_path / "a.asc", f"{header}500 501\n501 500\n")
    x, y = Transformer.from_crs(feet, 32614, always_xy=True).transform([3100100], [10070100])
    for units, height_m, warnings in (({}, 500.5 * 1200 / 3937, 1), ({"z": "m"}, 500.5, 0)):
        dem = read(path, None, "EPSG:32614", units=units)
        assert dem.heights(np.array(x), np.array(y), "EPSG:32614") == pytest.approx(
            [height_m], abs=0.01
        )
        assert sum(found.check == "dem.unit" for found in dem.findings) == warnings
